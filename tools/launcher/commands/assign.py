"""`faultline assign`: write a student's tree, in which part of the kernel is left to write."""
import argparse
import dataclasses
import sys
from pathlib import Path
from typing import Any, Dict, Optional

from ..course import assignment as assignments, gradescope, kit as kits, tree as trees, workloads
from ..errors import Failure
from ..output.files import (check_distinct, check_empty, check_writable, replaced_when_done,
                            write_folder, write_json)
from ..paths import ROOT

USAGE = "[FLAG...] NAME FOLDER"
EXAMPLES = """\
examples:
  faultline assign --list
  faultline assign clock mine                     # then read mine/HANDOUT.md
  faultline assign clock finished --solved
  faultline assign clock --gradescope clock.zip --seed 'our secret' --course ~/os101

docs/teach/assignments.md has the rest, and how to add assignments and hidden tests of your own.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("name", metavar="NAME", nargs="?", help="the assignment")
    flag("folder", metavar="FOLDER", nargs="?", help="where the tree goes; new, or empty")
    flag("--list", action="store_true", help="list the assignments")
    flag("--solved", action="store_true", help="write the finished tree")
    flag("--gradescope", metavar="ZIP", help="write an autograder bundle in place of a tree")
    flag("--seed", metavar="TEXT", help="for the strings and workloads of the tree or the bundle")
    flag("--course", metavar="FOLDER", help="your own assignments and hidden tests")
    flag("--json", metavar="FILE", help="write the assignment's files and steps there")
    flag("--string", metavar="RECIPE",
         help="only print a check's string, from 'KIND LENGTH PAGES SEED'")


def about(assignment: assignments.Assignment) -> Dict[str, Any]:
    return {"name": assignment.name, "summary": assignment.keys["summary"],
            "files": assignment.files,
            "steps": [{"name": step.name, "title": step.title, "points": step.points,
                       "visibility": step.visibility} for step in assignment.steps]}


def print_list(course: Optional[str]) -> Dict[str, Any]:
    found = [assignments.load(folder) for folder in assignments.catalogue(course).values()]
    found.sort(key=lambda each: int(each.keys.get("order", "1000")))
    for each in found:
        print(f"{each.name:<14} {each.keys['summary']}")
    return {"assignments": [about(each) for each in found]}


def write_tree(arguments: argparse.Namespace, assignment: assignments.Assignment) -> None:
    folder = Path(arguments.folder)
    check_empty(folder)
    public = dataclasses.replace(assignment, hidden_folder=None,
                                 steps=[step for step in assignment.steps if not step.hidden])
    write_folder(folder, kits.from_source(public, arguments.seed).as_tree(arguments.solved))
    print(f"Wrote {folder}. Read {folder / 'HANDOUT.md'}; `make grade` there gives the marks.")


def write_bundle(arguments: argparse.Namespace, assignment: assignments.Assignment) -> None:
    if arguments.solved:
        raise Failure("a bundle never holds the answers, so --solved has no meaning for it")
    check_writable(arguments.gradescope)
    with replaced_when_done(arguments.gradescope) as file:
        gradescope.write_bundle(kits.from_source(assignment, arguments.seed), file)
    print(f"Wrote {arguments.gradescope}. Students upload: {' '.join(assignment.files)}")
    if warning := gradescope.warning(assignment):
        print(f"faultline: {warning}", file=sys.stderr)


def carry_out(arguments: argparse.Namespace) -> Dict[str, Any]:
    """Returns what --json writes."""
    if arguments.string is not None:
        words = workloads.drawn(arguments.string)
        print(" ".join(words))
        return {"string": words}
    if trees.assignment_of(ROOT):
        raise Failure("this is a student's tree; only the whole of Faultline can set assignments")
    if arguments.list:
        return print_list(arguments.course)
    if not arguments.name or bool(arguments.folder) == bool(arguments.gradescope):
        raise Failure("give an assignment's name, and a folder or --gradescope ZIP; "
                      "`faultline assign --list` has the names")
    assignment = assignments.find(arguments.name, arguments.course)
    (write_bundle if arguments.gradescope else write_tree)(arguments, assignment)
    return {"assignments": [about(assignment)]}


def main(arguments: argparse.Namespace) -> int:
    check_writable(arguments.json)
    check_distinct(arguments.json, arguments.gradescope, arguments.folder)
    done = carry_out(arguments)
    if arguments.json:
        write_json(arguments.json, {"version": 1, **done})
    return 0
