"""The command line: picks the subcommand, and turns failures and signals into exit statuses.

A subcommand is a module of commands/ with `USAGE`, `EXAMPLES`, `add_arguments(parser)` and
`main(arguments) -> int`. Only the one in use is imported, so that a short run starts quickly.
"""
import argparse
import importlib
import os
import re
import signal
import sys
import tempfile
from pathlib import Path
from types import FrameType
from typing import List, NoReturn, Optional

from . import spelling
from .errors import WRONG_USE, Failure, Shown
from .output import files

VERSION = "1.2.0"

COMMANDS = {
    "run": "boot the kernel and run programs; with no run=, a shell",
    "profile": "find which line of a program faults, on which data, and what it needs",
    "refs": "play a reference string on the real MMU, and print the lecture's table",
    "sim": "play a string or trace through the same policy code on the host",
    "translate": "walk the page tables of any machine on paper, or find their sizes",
    "quiz": "set seeded papers, with their keys, to print or for Moodle and Canvas",
    "compare": "run every combination of options, as a table, CSV or page of plots",
    "rank": "audit a policy, and rank it against all the others",
    "debug": "boot the kernel under gdb, with the vm commands loaded",
    "web": "write a page that runs the kernel in a browser, with your own programs",
    "assign": "write a student's tree, with part of the kernel left to write",
    "grade": "mark a student's tree, or a whole class's",
    "demo": "show thrashing and its cure; then, on a terminal, a shell",
}

OVERVIEW = """\
usage: faultline COMMAND [FLAG...] [KEY=VALUE...]

Faultline is a small x86 kernel with real demand paging, for learning virtual memory.

commands:
{commands}

examples:
  faultline run frames=64 policy=clock run="thrash 200 3"
  faultline refs policy=fifo frames=3 '1 2 3 4 1 2 5 1 2 3 4 5'
  faultline compare policy=fifo,clock frames=32,64 run="hotscan 40 400 5"

`faultline COMMAND --help` lists a command's flags, and `faultline run --help` the boot options.
`faultline --version` prints the version.

The manual is in {docs}. If you are new, start with learn/first-steps.md."""


def overview() -> str:
    return OVERVIEW.format(
        docs=Path(__file__).resolve().parents[2] / "docs",
        commands="\n".join(f"  {name:<11}{summary}" for name, summary in COMMANDS.items()))


def join_dashed_values(words: List[str]) -> List[str]:
    """argparse would take the value of `--fields -,page` for a flag."""
    joined: List[str] = []
    for word in words:
        if joined[-1:] == ["--fields"] and word.startswith("-,") and "--" not in joined:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


class Parser(argparse.ArgumentParser):
    def flags(self) -> List[str]:
        return [flag for action in self._actions if action.help != argparse.SUPPRESS
                for flag in action.option_strings if flag.startswith("--")]

    def error(self, message: str) -> NoReturn:
        if choice := re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message):
            message += spelling.suggestion(choice[1], re.findall(r"[\w-]+", choice[2]))
        super().error(message)

    def refuse_flag(self, flag: str, takes_options: bool) -> NoReturn:
        from .simulator.grid import option_names
        name = flag.lstrip("-")
        hint = (f"\nDid you mean {name}=?" if takes_options and name in option_names()
                else spelling.suggestion(flag, self.flags()))
        self.error(f"unknown flag {flag}; the flags are: {' '.join(self.flags())}{hint}")


def run_command(name: str, words: List[str]) -> int:
    module = importlib.import_module(f".commands.{name}", __package__)
    parser = Parser(
        prog=f"faultline {name}", usage=f"%(prog)s {module.USAGE}", description=COMMANDS[name],
        epilog=module.EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False, conflict_handler="resolve")
    module.add_arguments(parser)
    words = join_dashed_values(words)
    split = words.index("--") if "--" in words else len(words)
    arguments, unknown = parser.parse_known_intermixed_args(words[:split])
    for word in unknown:
        if word.startswith("-"):
            parser.refuse_flag(word.partition("=")[0], "KEY=" in module.USAGE)
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    arguments.after_dashes = words[split + 1:]
    arguments.command_line = ["faultline", name, *words]
    try:
        return int(module.main(arguments))
    except Failure as failure:
        hint = spelling.suggestion_for(str(failure), parser.flags())
        if not isinstance(failure, Shown):
            raise Failure(f"{failure}{hint}", failure.status) from None
        if hint:
            print(hint.strip(), file=sys.stderr)
        return failure.status


def leave(number: int, _frame: Optional[FrameType]) -> NoReturn:
    """Unwinds the stack, so that every QEMU and scratch file is cleaned up on the way out."""
    raise SystemExit(128 + number)


def main(words: List[str]) -> int:
    if words[:1] == ["--version"]:
        print(f"faultline {VERSION}")
        return 0
    if words[:1] in (["--help"], ["-h"], ["help"]):
        print(overview())
        return 0
    if not words or words[0] not in COMMANDS:
        if words:
            print(f"faultline: no command '{words[0]}'; there are: {' '.join(COMMANDS)}"
                  + spelling.suggestion(words[0], [*COMMANDS, "--help", "--version"],
                                        "`faultline {}`"), file=sys.stderr)
        else:
            print(overview(), file=sys.stderr)
        return WRONG_USE
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(number, leave)
    files.blame_standard_output()
    try:
        status = run_command(words[0], words[1:])
        sys.stdout.flush()
        return status
    except Failure as failure:
        print(f"faultline: {failure}", file=sys.stderr)
        return failure.status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except OSError as error:
        written = error.filename2 or error.filename  # a failed copy names its source first
        in_scratch = str(written or tempfile.gettempdir()).startswith(tempfile.gettempdir())
        if error.errno in files.NO_ROOM and in_scratch:  # files.py names the user's own outputs
            print(f"faultline: the scratch folder {tempfile.gettempdir()} is full "
                  f"({error.strerror}); make room there, or choose another with TMPDIR=",
                  file=sys.stderr)
            return WRONG_USE
        subject = f"{error.filename}: " if error.filename else ""
        print(f"faultline: {subject}{error.strerror or error}", file=sys.stderr)
        return WRONG_USE
