"""`faultline grade`: mark one student's work, or a whole class's."""
import argparse
import contextlib
import shutil
import sys
from pathlib import Path
from typing import List

from ..course import (assignment as assignments, cache as caches, downloads, gradescope,
                      kit as kits, roll, sheets, tree as trees)
from ..course.assignment import Step
from ..course.kit import Kit
from ..course.marks import printable
from ..errors import WRONG_USE, Failure
from ..guest.machine import QEMU
from ..output import files
from ..output.words import plural
from ..paths import ROOT

USAGE = "[FLAG...] PATH..."
EXAMPLES = """\
examples:
  faultline grade mine
  faultline grade mine --step enhanced --json results.json
  faultline grade --assignment clock --seed 'our secret' --csv marks.csv handed-in/*
  faultline grade --assignment clock --csv marks.csv --feedback feedback submissions.zip

Only the assignment's own files are taken from a hand-in, and they run only inside QEMU.

exit status: 0 if every hand-in was marked, whatever the marks; 2 if one got no mark, or for a
wrong option.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("paths", metavar="PATH", nargs="+", type=Path,
         help="a student's folder, zip or tar file; or Moodle's or Canvas's download of a class")
    flag("--assignment", metavar="NAME", help="the one that was set (default: as the trees say)")
    flag("--step", metavar="NAME", action="append", help="mark only this step; repeatable")
    flag("--json", metavar="FILE", help="write the results there, in Gradescope's form")
    flag("--csv", metavar="FILE", help="write a row of marks for each student there")
    flag("--feedback", metavar="FOLDER", help="write each student's explanation there")
    flag("--seed", metavar="TEXT", help="for the strings and workloads (default 1)")
    flag("--course", metavar="FOLDER", help="your own assignments and hidden tests")


def choose_kit(arguments: argparse.Namespace) -> Kit:
    if own := trees.assignment_of(ROOT):
        is_other = arguments.assignment not in (None, own)
        if is_other or arguments.seed is not None or arguments.course:
            raise Failure(f"this tree can mark only {own}, with the strings that came with it")
        return kits.of_this_tree()
    named = {arguments.assignment or trees.assignment_of(path) for path in arguments.paths}
    names = sorted(filter(None, named))
    if len(names) != 1:
        doubt = f"the trees are for {printable(' and '.join(names))}" if names else (
            f"{arguments.paths[0]} is not a tree from `faultline assign`")
        raise Failure(f"{doubt}; --assignment NAME says which to mark")
    return kits.from_source(assignments.find(names[0], arguments.course), arguments.seed)


def choose_steps(kit: Kit, names: List[str]) -> List[Step]:
    known = [step.name for step in kit.assignment.steps]
    for name in names:
        if name not in known:
            raise Failure(f"no step '{name}'. There are: {' '.join(known)}")
    return [step for step in kit.assignment.steps if step.name in (names or known)]


def check_outputs(arguments: argparse.Namespace) -> None:
    files.check_writable(arguments.json, arguments.csv)
    files.check_distinct(arguments.json, arguments.csv, arguments.feedback)
    for path in arguments.paths:
        for output in (arguments.json, arguments.csv, arguments.feedback):
            files.check_distinct(str(path), output)
    if arguments.feedback:
        files.check_folder_writable(arguments.feedback)


def show(kit: Kit, rows: List[roll.Row]) -> None:
    if len(rows) == 1:
        print(sheets.explanation(kit.assignment, rows[0]), end="")
        return
    print("\n".join(map(sheets.summary_line, rows)))
    if flagged := sum(row.flag == "check" for row in rows):
        print(f"\nPlease look at the {plural(flagged, 'hand-in')} with a mark and a remark.")


def save(arguments: argparse.Namespace, kit: Kit, steps: List[Step], rows: List[roll.Row]) -> None:
    assignment = kit.assignment
    if arguments.csv:
        files.write_text(arguments.csv, sheets.as_csv(assignment, steps, rows))
    if arguments.json:
        files.write_json(arguments.json, gradescope.results(assignment, rows[0]) if len(rows) == 1
                         else gradescope.results_of_class(assignment, rows))
    if arguments.feedback:
        files.write_folder(arguments.feedback, sheets.feedback(assignment, rows))


def main(arguments: argparse.Namespace) -> int:
    check_outputs(arguments)
    if not shutil.which(QEMU):
        raise Failure(f"{QEMU} is not installed; on Debian and Ubuntu it is in qemu-system-x86")
    kit = choose_kit(arguments)
    steps = choose_steps(kit, arguments.step or [])
    with contextlib.ExitStack() as stack:
        hand_ins, strays = downloads.hand_ins(arguments.paths, kit.assignment.files, stack,
                                              may_be_classes=not trees.assignment_of(ROOT))
        for stray in strays:
            print(f"faultline: {printable(stray)} is no student's, and is passed over",
                  file=sys.stderr)
        rows = roll.mark_all(kit, hand_ins, steps, caches.open_folder(stack))
    try:
        save(arguments, kit, steps, rows)
    finally:
        show(kit, rows)
    unmarked = [row for row in rows if not row.marks]
    if unmarked:
        print(f"faultline: {plural(len(unmarked), 'hand-in')} left unmarked. "
              + sheets.one_line(unmarked[0].failure), file=sys.stderr)
    return WRONG_USE if unmarked else 0
