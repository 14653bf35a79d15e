"""A student's tree: our own source with holes in it, and without all that would fill them."""
import configparser
import hashlib
import io
import json
import re
import sys
from pathlib import Path
from typing import Dict, Iterator, List, Optional, Set

from ..errors import Failure
from ..paths import ROOT
from . import skeleton
from .assignment import BUNDLED, DESCRIPTION, Assignment, Hole, read_ini

Tree = Dict[str, bytes]  # by path

VERSION_FILE = "tools/launcher/cli.py"

# The tests are not among these: they hold models of the policies, and the usual mistakes.
TO_BUILD = ["Makefile", "linker.ld", "boot", "kernel", "mm", "drivers", "user",
            "tools/rules/machine.mk", "tools/rules/use.mk", "tools/rules/relative_folder.py",
            "tools/rules/list_policies.py", "tools/need", VERSION_FILE]
TO_USE = ["docs", "tools/faultline", "tools/launcher", "tools/gdb", "tools/report", "tools/sim",
          "tools/rules/sim.mk", "tools/rules/rank.mk"]
NOT_FOR_STUDENTS = ["docs/teach/lab-answers.md", "docs/teach/assignments.md"]

OWN_FOLDER = "assignment"  # in a student's tree
CHECKSUMS = f"{OWN_FOLDER}/given.json"
PROGRAMS = {"check.c": "user/check.c", "probe.c": "kernel/check/probe.c"}
LITTER = r"(^|/)(\.|__pycache__)|(~|\.orig|\.rej)$"
TELLING_LENGTH = 24  # a shorter line of C could be anybody's

# For a tree that has a probe: the linker sends the kernel's calls of these functions there.
PROBE_RULE = "\n$(BUILD)/%.elf: override TARGET_LD += {}\n"
TRIALS = "kernel/check/trial.h"


def files_under(top: Path, parts: List[str]) -> Iterator[str]:
    for part in parts:
        for path in sorted((top / part).rglob("*")) if (top / part).is_dir() else [top / part]:
            name = path.relative_to(top).as_posix()
            if path.is_file() and not re.search(LITTER, name):
                yield name


def read(top: Path, parts: List[str]) -> Tree:
    return {name: (top / name).read_bytes() for name in files_under(top, parts)}


def release_in(version_file: bytes) -> str:
    found = re.search(rb'^VERSION = "([0-9.]+)"', version_file, re.M)
    return found[1].decode() if found else ""


def this_release() -> str:
    return release_in((ROOT / VERSION_FILE).read_bytes())


def is_kernel_source(name: str) -> bool:
    return name.startswith(("kernel/", "mm/", "drivers/")) and not re.search(LITTER, name)


def misfit(assignment: Assignment, what: str) -> Failure:
    """For an instructor's assignment that names something that the kernel does not have."""
    return Failure(f"{assignment.folder / DESCRIPTION}: {what}. This is Faultline "
                   f"{this_release()}. If the assignment was written for an earlier release, "
                   "bring it up to date, or set and mark it with that release")


def check_fits(assignment: Assignment, tree: Tree) -> None:
    """A helper that is gone leaves nothing to cut out, and is dropped with a note."""
    for hole in assignment.holes:
        source = text_of(tree, hole.file) if hole.file in tree else ""
        if not skeleton.has(source, hole.function, skeleton.FUNCTION):
            homes = [name for name in tree if is_kernel_source(name)
                     and hole.function.encode() in tree[name]
                     and skeleton.has(text_of(tree, name), hole.function, skeleton.FUNCTION)]
            raise misfit(assignment, f"[empty {hole.function}]: " + (
                f"it is now in {' and '.join(homes)}, and not in {hole.file}" if homes
                else f"{hole.file} does not exist" if not source
                else f"{hole.file} has no definition of it that starts in the first column and "
                "ends with a } there"))
        for name in [name for name in hole.helpers if not skeleton.has(source, name)]:
            print(f"faultline: {assignment.folder / DESCRIPTION}: {hole.file} has no {name}, so "
                  "that helper is not cut out", file=sys.stderr)
            hole.helpers.remove(name)


def probe_rule(tree: Tree) -> bytes:
    wrapped = ["jobs_run"]
    if TRIALS.encode() in tree[PROGRAMS["probe.c"]]:
        wrapped += re.findall(r"^STAND_IN\(\w+, (\w+)", text_of(tree, TRIALS), re.M)
    return PROBE_RULE.format(" ".join(f"--wrap={name}" for name in wrapped)).encode()


def finished(assignment: Assignment, parts: List[str]) -> Tree:
    """With the assignment's test programs, and any files that it adds to ours."""
    tree = {**read(ROOT, parts), **read(BUNDLED / "common", ["."]),
            **read(assignment.folder / "files", ["."])}
    for name, place in PROGRAMS.items():
        if (assignment.folder / name).exists():
            tree[place] = (assignment.folder / name).read_bytes()
    if PROGRAMS["probe.c"] in tree:
        tree["tools/rules/grade.mk"] += probe_rule(tree)
    check_fits(assignment, tree)
    for name in assignment.keys.get("omit", "").split() + NOT_FOR_STUDENTS:
        tree.pop(name, None)
    return tree


def text_of(tree: Tree, name: str) -> str:
    return tree[name].decode("utf-8-sig", errors="replace").replace("\r\n", "\n")


def emptied(tree: Tree, holes: List[Hole]) -> Tree:
    return {**tree, **{
        name: skeleton.of_file(text_of(tree, name),
                               [hole for hole in holes if hole.file == name],
                               this_release()).encode()
        for name in {hole.file for hole in holes}}}


def telling_lines(solved: Tree, assignment: Assignment) -> Set[str]:
    """The lines of the answer that no code of the student's tree has."""
    answer = "".join(skeleton.answer_of(text_of(solved, hole.file), hole)
                     for hole in assignment.holes)
    code = b"".join(text for name, text in emptied(solved, assignment.holes).items()
                    if name.startswith(("kernel/", "mm/"))).decode(errors="replace")
    lines = map(str.strip, skeleton.without_comments(answer).splitlines())
    return {line for line in lines if len(line) >= TELLING_LENGTH and line not in code}


def redacted(page: str, lines: Set[str]) -> str:
    """Without the examples that quote the answer."""
    return re.sub(r"^```.*?^```\n",
                  lambda example: "(An example is left out here: it is part of your assignment.)\n"
                  if any(line in example[0] for line in lines) else example[0],
                  page, flags=re.M | re.S)


def public_description(assignment: Assignment) -> bytes:
    parser: configparser.ConfigParser = read_ini(assignment.folder / DESCRIPTION)
    parser["assignment"]["name"] = assignment.name
    for section in parser.sections():
        parser.remove_option(section, "helpers")
    text = io.StringIO()
    parser.write(text)
    return text.getvalue().encode()


def checksums(tree: Tree, students_files: List[str]) -> Dict[str, str]:
    """Of the code that is not the student's to change."""
    return {name: hashlib.sha256(text).hexdigest()[:16] for name, text in tree.items()
            if is_kernel_source(name) and name not in students_files}


def index(text: str, tree: Tree) -> str:
    """A table of the headers that declare the functions and macros that a handout names."""
    names = sorted(set(re.findall(r"`(\w+)[`(]", text)))
    rows = ""
    for header in sorted(name for name in tree if re.fullmatch(r"(kernel|mm)/.*\.h", name)):
        declared = re.findall(r"^(?:#define |\w[\w *]*?[ *])(\w+)\(", text_of(tree, header), re.M)
        if found := [f"`{name}`" for name in names if name in declared]:
            rows += f"| `{header}` | {', '.join(found)} |\n"
    return rows and f"## Where to look a function up\n\n| Header | Declares |\n|---|---|\n{rows}\n"


def handout(assignment: Assignment, tree: Tree) -> bytes:
    text = (assignment.folder / "handout.md").read_bytes()
    *others, last = (f"`{name}`" for name in assignment.files)
    steps = "".join(
        f"| `{step.name}` | {step.title} | "
        + ", ".join(f"`{hole.function}`" for hole in assignment.holes if hole.step == step.name)
        + f" | {step.points} |\n" for step in assignment.steps if not step.hidden)
    footer = (BUNDLED / "marking.md").read_text(encoding="utf-8").format(
        steps=steps, first=assignment.steps[0].name,
        index=index(text.decode(errors="replace"), tree),
        files=f"{', '.join(others)} and {last}" if others else last)
    return text + b"\n" + footer.encode()


def for_student(assignment: Assignment, solved: bool) -> Tree:
    tree = finished(assignment, TO_BUILD + TO_USE)
    if not solved:
        lines = telling_lines(tree, assignment)
        tree = {name: redacted(text.decode(), lines).encode() if name.endswith(".md") else text
                for name, text in emptied(tree, assignment.holes).items()}
    if (hints := assignment.folder / "hints.md").exists():
        text = hints.read_bytes()
        tree["HINTS.md"] = text + b"\n" + index(text.decode(errors="replace"), tree).encode()
    return {**tree, ".gitignore": b"/build/\n__pycache__/\n",
            "HANDOUT.md": handout(assignment, tree),
            f"{OWN_FOLDER}/{DESCRIPTION}": public_description(assignment),
            CHECKSUMS: json.dumps(checksums(tree, assignment.files), indent=0).encode()}


def assignment_of(folder: Path) -> Optional[str]:
    """The name of the assignment that a student's tree says it is for."""
    path = folder / OWN_FOLDER / DESCRIPTION
    found = path.is_file() and re.search(rb"^name = ([\w.-]+)", path.read_bytes(), re.M)
    return found[1].decode(errors="replace") if found else None
