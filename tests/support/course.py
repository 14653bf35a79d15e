"""For the tests of assignments: their solutions, and the usual mistakes.

A mistake replaces `old` by `new` in one function, spaces aside. Its `step` must then fail with a
message that matches `says`, and no other step may. `also` lists any that cannot be spared, and
`because` says why. With no `old`, the whole body is replaced. An entry with no step is another
right answer, and must get full marks.
"""
import os
import re
import shutil
import subprocess
import sys

from harness import BUILD, FAULTLINE, ROOT

sys.path.insert(0, str(ROOT / "tools"))

from launcher.course import assignment as assignments, kit, marks, skeleton, tree  # noqa: E402
from launcher.guest import session  # noqa: E402

NAMES = list(assignments.catalogue(None))
CLOCK, ENHANCED = "mm/policy/clock.c", "mm/policy/enhanced-clock.c"
SWEEP = "for (;;) {"

# What a student's shell has: nothing that leads to our build.
PLAIN = {key: value for key, value in os.environ.items()
         if not key.startswith(("MAKE", "FAULTLINE_"))}


def launch(*words, **more):
    return subprocess.run([FAULTLINE, *words], capture_output=True, text=True, timeout=1800,
                          stdin=subprocess.DEVNULL, **more)


def shell(command, folder):
    return subprocess.run(command, shell=True, cwd=folder, env=PLAIN, capture_output=True,
                          text=True, timeout=1800, stdin=subprocess.DEVNULL)


def hand_in(folder, before="", in_sweep=""):
    """Our two files of `clock`, loose, with additions to the first."""
    folder.mkdir()
    shutil.copy(ROOT / ENHANCED, folder)
    (folder / "clock.c").write_text(
        before + "\n" + (ROOT / CLOCK).read_text().replace(SWEEP, SWEEP + in_sweep))
    return folder


def find(name):
    return assignments.find(name, None)


def mistakes_of(name):
    parser = assignments.read_ini(ROOT / "tests/assignments/mistakes" / f"{name}.ini")
    return {title: dict(parser[title]) for title in parser.sections()}


def solution(assignment, unwritten=()):
    """The files to hand in, with these holes left in them."""
    files = tree.emptied(tree.finished(assignment, tree.TO_BUILD), list(unwritten))
    return {name: files[name] for name in assignment.files}


def with_mistake(assignment, mistake):
    files = solution(assignment)
    name = mistake["function"]
    (file,) = {hole.file for hole in assignment.holes if name in (hole.function, *hole.helpers)}
    source = files[file].decode()
    found = skeleton.function(source, name, file)
    old = r"\s+".join(map(re.escape, mistake["old"].split())) if "old" in mistake else r"(?s).+"
    body, count = re.subn(old, lambda _: mistake["new"], found["body"])
    assert count == 1, f"{name} has `{mistake['old']}` {count} times"
    changed = source[:found.start("body")] + body + source[found.end("body"):]
    return {**files, file: changed.encode()}


_kits = {}


def mark(name, files, steps=None):
    session.abandoned.clear()  # or one failure would end every later test's boots
    if name not in _kits:
        _kits[name] = kit.from_source(find(name), None)
    chosen = [step for step in _kits[name].assignment.steps if not steps or step.name in steps]
    (BUILD / "grading").mkdir(exist_ok=True)
    return marks.mark(_kits[name], files, chosen, BUILD / "grading")


def said(result):
    return "\n".join([result.note, *(mark.output for mark in result.steps)])
