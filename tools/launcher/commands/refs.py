"""`faultline refs`: a process touches real pages in the order of a string."""
import argparse
import os
import re
import sys
from typing import List

from ..errors import Failure
from ..experiments import lecture
from ..guest import machine as machines
from ..guest.play import DEFAULT_COLUMNS, Script, check_settings, play_each, read_script
from ..output import tables
from ..output.files import check_distinct, check_writable, write_json
from ..simulator import grid, reading
from ..simulator.simulation import REPORT_VERSION

USAGE = "[FLAG...] [KEY=VALUE...] 'STRING'"
EXAMPLES = """\
examples:
  faultline refs policy=fifo,lru frames=3 '1 2 3 4 1 2 5 1 2 3 4 5'
  faultline refs policy=clock frames=3 --start 'a/10 >b/01 c' --explain 'd a:w e b'
  faultline refs policy=aging frames=3 --table latex '0 2 | 0 1 | 0 3 |'
  faultline refs policy=lru frames=2 --page-size 100 '0120, 0150, 0310, 0199'
  faultline refs policy=fifo,lru,nru frames=4 ties=frame --state exam.txt --explain 4
  faultline refs policy=lru frames=50 --file long.txt

A string is names or numbers. a:w writes, { 2 3 }5 repeats, 1..6 is a range and | is a tick. Times
such as tick= and window= are numbers of references. A list of values gives a table for each.
`faultline run --help` lists the options and policies.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("words", metavar="KEY=VALUE... STRING", nargs="*",
         help="boot options, and the string; - reads it from standard input")
    flag("--string", metavar="'a b c'", help="the string, as `faultline sim` takes it")
    flag("--file", metavar="FILE", help="read the string, or a trace in any form, from a file")
    flag("--table", choices=tables.FORMS, default="text", help="the table's form")
    flag("--explain", action="store_true", help="say why each victim was chosen")
    flag("--columns", metavar="N", type=machines.number_from(1, 10**6),
         help=f"show this many references in the table (default up to {DEFAULT_COLUMNS})")
    flag("--json", metavar="FILE", help="write the report there")
    reading.add_arguments(parser)
    machines.add_arguments(parser)


def read_references(arguments: argparse.Namespace, words: List[str], frames: List[str]) -> Script:
    if bool(words) + bool(arguments.file) + (arguments.string is not None) != 1:
        raise Failure("give one reference string, such as '1 2 3 1 4', or --file FILE")
    if arguments.file or words == ["-"]:
        return read_script(arguments.file or "-", reading.from_arguments(arguments, False), frames)
    if len(words) == 1 and re.search("[./]", words[0]) and os.path.isfile(words[0]):
        raise Failure(f"{words[0]} is a file; give it with --file, or --string if it is a page")
    text = " ".join(words) or arguments.string
    return read_script(os.fsencode(text), reading.from_arguments(arguments, True), frames)


def main(arguments: argparse.Namespace) -> int:
    words = arguments.words + arguments.after_dashes
    settings = [word for word in words if re.fullmatch(r"[A-Za-z_][\w-]*=[^\s\[{(]*", word)]
    check_settings(settings)
    machine = machines.from_arguments(arguments, [])
    check_writable(arguments.json)
    check_distinct(arguments.file, arguments.json)
    check_distinct(arguments.state, arguments.json)
    script = read_references(arguments, [word for word in words if word not in settings],
                             list(grid.axes_of(settings).get("frames", [])))
    plays = play_each(machine, script, settings, arguments.columns)

    reports = [played.report for played in plays]
    if arguments.json:
        write_json(arguments.json,
                   {"version": REPORT_VERSION, "runs": reports} if reports[1:] else reports[0])
    varying = grid.varying(grid.axes_of(settings))
    parts = [part for played in plays for part in lecture.parts(played, varying, arguments.explain)]
    if plays[1:]:
        parts += lecture.summary(reports, varying)
    print(tables.render(parts, arguments.table), end="")
    sys.stdout.flush()
    for played in plays:
        for line in lecture.printed_lines(played):
            print(line, file=sys.stderr)
    return 0
