"""Reads the manual's examples, and types them as a reader would."""
import json
import os
import re
import subprocess

from harness import ROOT, Run

DOCS = ROOT / "docs"

# These wait for a second terminal, write into the manual, or need files that the reader brings.
NOT_TO_BE_TYPED = ("--wait", "docs/thrashing", "ls.trace", "handed-in/", "submissions.zip",
                   "sorter.c")


def page_text(name):
    """A page of the manual, in whichever of its folders that is."""
    (page,) = DOCS.rglob(name)
    return page.read_text()


def blocks(text, language=""):
    return [body for tag, body in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S)
            if tag == language]


def commands_of(text):
    """Those that end by themselves, and need nothing from outside the project."""
    lines = [re.sub(r" +# .*", "", line).removeprefix("$ ").removeprefix("tools/")
             for block in blocks(text) for line in block.splitlines()]
    return [line for line in lines if line.startswith(("faultline ", "i686-linux-gnu-gcc ", "seq "))
            and not any(word in line for word in NOT_TO_BE_TYPED)]


def save_programs(text, folder):
    """Each listing that follows the words "Save this as"."""
    for name, source in re.findall(r"Save this as\s`(\w+\.c)`:\n\n```c\n(.*?)^```", text,
                                   re.M | re.S):
        (folder / name).write_text(source)


def shell(command, folder):
    path = f"{ROOT / 'tools'}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(command, shell=True, cwd=folder, env={**os.environ, "PATH": path},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)


def usual_status(command):
    return 124 if command.startswith("faultline run") and "limit=" in command else 0


def follow(text, folder):
    """Types each command, and what the text has gdb told. Gives a Run for each of Faultline's."""
    save_programs(text, folder)
    (folder / "typed").write_text("".join(blocks(text, "gdb")))
    runs = []
    for command in commands_of(text):
        ours = command.startswith("faultline ")
        more = " -- -nx -batch -x typed" if " debug " in command else " --json report.json"
        (folder / "report.json").write_text("null")
        done = shell(command + more if ours else command, folder)
        assert done.returncode == usual_status(command), f"{command}\n{done.stdout}{done.stderr}"
        if ours:
            runs.append(Run(done.returncode, done.stdout, done.stderr,
                            json.loads((folder / "report.json").read_text())))
    return runs
