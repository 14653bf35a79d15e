"""`faultline grade`: mark one student's tree, or a whole class's."""
import argparse
import contextlib
import csv
import shutil
import textwrap
from pathlib import Path
from typing import List, Tuple

from ..course import (assignment as assignments, cache as caches, gradescope, kit as kits,
                      marks as marking, submission, tree as trees)
from ..course.assignment import Step
from ..course.kit import Kit
from ..course.marks import Marks, printable
from ..errors import Failure
from ..guest.machine import QEMU
from ..output.files import check_distinct, check_writable, write_json
from ..paths import ROOT

USAGE = "[FLAG...] FOLDER..."
EXAMPLES = """\
examples:
  faultline grade mine
  faultline grade mine --step enhanced --json results.json
  faultline grade --assignment clock --seed 'our secret' --csv marks.csv handed-in/*

Only the assignment's own files are taken from a folder, and they run only inside QEMU.

exit status: 0 if every folder was marked, whatever the marks; 2 for a wrong option.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("folders", metavar="FOLDER", nargs="+", type=Path,
         help="a student's tree, or a folder with just the assignment's files")
    flag("--assignment", metavar="NAME", help="the one that was set (default: as the trees say)")
    flag("--step", metavar="NAME", action="append", help="mark only this step; repeatable")
    flag("--json", metavar="FILE", help="write one folder's results there, in Gradescope's form")
    flag("--csv", metavar="FILE", help="write a row of marks for each folder there")
    flag("--seed", metavar="TEXT", help="for the strings and workloads (default 1)")
    flag("--course", metavar="FOLDER", help="your own assignments and hidden tests")


def choose_kit(arguments: argparse.Namespace) -> Kit:
    if own := trees.assignment_of(ROOT):
        is_other = arguments.assignment not in (None, own)
        if is_other or arguments.seed is not None or arguments.course:
            raise Failure(f"this tree can mark only {own}, with the strings that came with it")
        return kits.of_this_tree()
    named = {arguments.assignment or trees.assignment_of(folder) for folder in arguments.folders}
    names = sorted(filter(None, named))
    if len(names) != 1:
        doubt = f"the trees are for {printable(' and '.join(names))}" if names else (
            f"{arguments.folders[0]} is not a tree from `faultline assign`")
        raise Failure(f"{doubt}; --assignment NAME says which to mark")
    return kits.from_source(assignments.find(names[0], arguments.course), arguments.seed)


def choose_steps(kit: Kit, names: List[str]) -> List[Step]:
    known = [step.name for step in kit.assignment.steps]
    for name in names:
        if name not in known:
            raise Failure(f"no step '{name}'. There are: {' '.join(known)}")
    return [step for step in kit.assignment.steps if step.name in (names or known)]


def mark_folder(kit: Kit, folder: Path, steps: List[Step], cache: Path) -> Marks:
    try:
        return marking.mark(kit, submission.take(folder, kit.assignment.files), steps, cache)
    except submission.Refused as refusal:
        return marking.unmarked(steps, refusal)


def print_marks(kit: Kit, folder: Path, marks: Marks) -> None:
    if marks.note:
        print(f"{marks.note}\n")
    width = max(len(mark.step.name) for mark in marks.steps)
    for mark in marks.steps:
        print(f"{'FAILED' if mark.output else 'ok':<7}{mark.points:>3}/{mark.step.points:<4}"
              f"{mark.step.name:<{width}}  {mark.step.title}")
        if mark.output and not mark.output.startswith("Not run."):
            print(textwrap.indent(mark.output, "    ") + "\n")
    if marks.standing:
        print(f"\nFaults over opt's: {marks.standing:.4f} (a geometric mean; lower is better)")
    if changed := kits.changed_elsewhere(folder, kit.assignment):
        print(f"\nOnly {' and '.join(kit.assignment.files)} can be handed in. Changes to these "
              f"will not count: {printable(' '.join(changed))}")
    print(f"\n{kit.assignment.name}: {marks.score} of {marks.most} points")


def as_text(cell: str) -> str:
    """A spreadsheet would take a cell that starts with one of these for a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in tuple("=+-@") else cell


def write_csv(path: str, kit: Kit, steps: List[Step], rows: List[Tuple[Path, Marks]]) -> None:
    contest = any("rival" in check.keys for step in steps for check in step.checks)
    with open(path, "w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["folder", "assignment", "score", "max_score",
                        *(step.name for step in steps), *["opt_ratio"] * contest, "note"])
        for folder, marks in rows:
            table.writerow([as_text(printable(str(folder))), kit.assignment.name, marks.score,
                            marks.most, *(mark.points for mark in marks.steps),
                            *[marks.standing] * contest, as_text(" ".join(marks.note.split()))])


def main(arguments: argparse.Namespace) -> int:
    folders: List[Path] = arguments.folders
    for folder in folders:
        if not folder.is_dir():
            raise Failure(f"{folder} is not a folder")
    if arguments.json and len(folders) > 1:
        raise Failure("--json holds one folder's results; for several, use --csv")
    check_writable(arguments.json, arguments.csv)
    check_distinct(arguments.json, arguments.csv)
    if not shutil.which(QEMU):  # which must not pass for the submission's fault
        raise Failure(f"{QEMU} is not installed; on Debian and Ubuntu it is in qemu-system-x86")
    kit = choose_kit(arguments)
    steps = choose_steps(kit, arguments.step or [])

    rows = []
    with contextlib.ExitStack() as stack:
        cache = caches.open_folder(stack)
        for folder in folders:
            marks = mark_folder(kit, folder, steps, cache)
            rows.append((folder, marks))
            if len(folders) > 1:
                print(f"{marks.score:>4}/{marks.most}  {printable(str(folder))}", flush=True)
    if arguments.json:
        write_json(arguments.json, gradescope.results(kit, rows[0][1]))
    if arguments.csv:
        write_csv(arguments.csv, kit, steps, rows)
    if len(folders) == 1:
        print_marks(kit, *rows[0])
    return 0
