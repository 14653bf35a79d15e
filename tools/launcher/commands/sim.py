"""`faultline sim`: a string or a trace through the kernel's policy code, on the host."""
import argparse
import json
import os
import re
import sys
from typing import List, Tuple

from ..common import plots
from ..errors import Failure
from ..output.files import check_writable, write_json
from ..simulator import engine, grid, rates, reading
from ..simulator.simulation import REPORT_VERSION, Report, simulate
from ..simulator.summary import print_table
from ..spelling import check_keys

USAGE = "[FLAG...] [KEY=VALUE...] FILE"
EXAMPLES = """\
examples:
  faultline sim policy=fifo frames=3,4 --string '1 2 3 4 1 2 5 1 2 3 4 5'
  faultline sim policy=all frames=64 disk=ssd program.trace
  faultline sim policy=lru,clock,opt frames=10..100:10 --json curve.json gcc.trace.gz
  faultline sim policy=lru frames=4 scope=local --fields pid,page - <two-processes.txt
  faultline sim frames=8 tlb=4 tlb-time=20ns fault-time=8ms --page-size 256 addresses.txt
  faultline sim tlb-hits=80% fault-rate=1e-6 tlb-time=20ns fault-time=8ms

options: policy frames scope quota buffer use-on-load tick window fallback lap pff-grow pff-shrink
pff-alpha spread ties now disk seed, whose times are in references; and for the effective access
time, tlb levels memory-time tlb-time fault-time write-time. Each takes a list, and numbers a range.
frames= is needed. With no string, tlb-hits fault-rate and dirty-rate give the access time, and
target-time gives the highest fault rate that allows it."""

SETTING = re.compile(r"[\w-]+=")


def write_report(path: str, reports: List[Report]) -> None:
    document = reports[0] if len(reports) == 1 else {"version": REPORT_VERSION, "runs": reports}
    if path == "-":
        print(json.dumps(document, indent=2))
    else:
        write_json(path, document)


def check_options(words: List[str]) -> None:
    """The simulator says why it cannot honour one of the kernel's."""
    described = engine.describe()
    simulated = [option["name"] for option in described["options"] if option["simulated"]]
    check_keys([word.partition("=")[0] for word in words if SETTING.match(word)],
               [*simulated, *described["own_options"], *rates.ASKING], grid.option_names())


def split_words(arguments: argparse.Namespace) -> Tuple[List[str], engine.Source]:
    settings = [word for word in arguments.words if SETTING.match(word)]
    files: List[str] = [word for word in arguments.words if word not in settings]
    files += arguments.after_dashes
    if arguments.string is not None and not files:
        return settings, os.fsencode(arguments.string)
    if arguments.string is not None or len(files) != 1:
        given = f" (given: {' '.join(files)})" if files else ""
        raise Failure(f"sim takes one trace: a FILE, - for standard input, or --string 'a b c'"
                      f"{given}")
    if files[0] != "-" and not os.path.lexists(files[0]) and re.search("[ ,]", files[0]):
        raise Failure(f"{files[0]}: No such file; to give the references themselves, use --string")
    return settings, files[0]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="KEY=VALUE... FILE",
                        help="options, and the trace; - is standard input")
    parser.add_argument("--string", metavar="'a b c'", help="a reference string in place of FILE")
    parser.add_argument("--json", metavar="FILE",
                        help="write the report there; - prints it in place of the table")
    parser.add_argument("--steps", action="store_true",
                        help="add fault_at and resident, reference by reference, to the report")
    parser.add_argument("--explain", "--table", nargs="?", const=True, help=argparse.SUPPRESS)
    plots.add_arguments(parser, "the trace's locality, and the faults")
    reading.add_arguments(parser)


def answer_from_rates(arguments: argparse.Namespace) -> int:
    words = arguments.words + arguments.after_dashes
    if (arguments.string is not None or not all("=" in word for word in words) or arguments.steps
            or reading.first_given(arguments) or plots.wanted(arguments)):
        raise Failure(f"{'=, '.join(rates.ASKING)}= stand in place of a string or a trace, so they "
                      "take none, and no flag but --json")
    reports = rates.answer_all(words, show=arguments.json != "-")
    if arguments.json is not None:
        write_report(arguments.json, reports)
    return 0


def main(arguments: argparse.Namespace) -> int:
    if arguments.explain is not None:
        raise Failure("--explain and --table are for `faultline refs`, which shows each step")
    check_options(arguments.words)
    if rates.are_asked_for(arguments.words):
        return answer_from_rates(arguments)
    settings, source = split_words(arguments)
    if arguments.json != "-":
        check_writable(arguments.json)
    if arguments.json is None and arguments.steps:
        raise Failure("--steps adds to the report, so it needs --json FILE")
    form = reading.from_arguments(arguments, isinstance(source, bytes))
    plots.check(arguments, source if isinstance(source, str) else None, arguments.state,
                arguments.json)
    if plots.wanted(arguments):
        source = plots.rereadable(source)
    reports = simulate(source, settings, form, arguments.steps)
    if arguments.json is not None:
        write_report(arguments.json, reports)
    if arguments.json != "-":
        print_table(reports, grid.varying(grid.axes_of(settings)))
    if reports[0]["opt_faults"] is None:
        print("faultline: the trace is too long to hold, so the ratio to opt is left out; "
              "add opt to policy= to have it", file=sys.stderr)
    if plots.wanted(arguments):
        from report import pages
        pages.of_simulation(source, form, settings, reports).save(arguments)
    return 0
