"""`faultline profile`: which line faults, on which data, and how many frames the run needs."""
import argparse
import os
import shutil
import sys
import textwrap
from typing import BinaryIO, Optional

from ..common import plots, running
from ..errors import Failure
from ..experiments.results import Table
from ..guest import session
from ..guest.boot import attended, boot
from ..guest.keyboard import STDIN, Keyboard, Replay
from ..guest.machine import Machine
from ..output.files import check_distinct, check_writable, write_json, write_text
from ..output.tables import print_table
from ..profile import binutils, curve, export, finding, record, tables
from ..profile.costs import Costs
from ..profile.curve import Curve
from ..profile.record import Profile

USAGE = "[FLAG...] [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline profile --add mine.c frames=64 run=mine
  faultline profile --add mine.c frames=64 run=mine --html mine.html
  faultline profile frames=64 run="matrix columns 300" --callgrind callgrind.out

The exit status is as for `faultline run`.
"""

LINES, FUNCTIONS, THINGS = 6, 4, 6  # rows on the screen
WIDEST_NAME = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    running.add_arguments(parser)
    flag = parser.add_argument
    flag("--json", metavar="FILE", help="write the whole profile there")
    plots.add_arguments(parser, "the source, the address space over time and the curve")
    flag("--callgrind", metavar="FILE", help="write it for KCachegrind or callgrind_annotate")
    flag("--curve", choices=("references", "faults"),
         help="find the frames needed from a second, traced run, or estimate them from the faults "
              "of the first (default: references, unless the run is long and far short of frames)")


def screen_width() -> int:
    return min(shutil.get_terminal_size((100, 24)).columns, 120)


def say(text: str) -> None:
    print(textwrap.fill(text, screen_width(), break_on_hyphens=False), flush=True)


def show(rows: Table) -> None:
    """The last column is cut to fit the screen."""
    rows = [[tables.shortened(cell, WIDEST_NAME) for cell in row[:-1]] + row[-1:] for row in rows]
    room = screen_width() - sum(max(map(len, column)) + 2 for column in list(zip(*rows))[:-1])
    print_table([row[:-1] + [tables.shortened(row[-1], max(room, 12))] for row in rows])
    print()


def show_costs(profile: Profile) -> None:
    costs = profile.costs
    print(f"\n---- profile of {tables.headline(costs)}")
    if tables.has_lines(costs):
        show(tables.by_line(costs, LINES))
    show(tables.by_function(costs, FUNCTIONS if tables.has_lines(costs) else LINES + FUNCTIONS))
    show(tables.by_data(costs, THINGS))
    for sentence in (*profile.notes, profile.finding):
        say(sentence)


def find_curve(machine: Machine, result: session.Result, source: Optional[str]) -> Curve:
    tally, report = record.tally_of(result), result.report or {}
    was_typed_at = result.records.last("input") and (os.isatty(STDIN)
                                                     or "run" not in machine.settings)
    if source is None and (was_typed_at or curve.faults_suffice(tally, report)):
        source = "faults"
    traced = curve.of_references(machine, tally, report) if source != "faults" else None
    return traced or curve.of_faults(tally, report)


def conclude(arguments: argparse.Namespace, machine: Machine, result: session.Result) -> None:
    """The tables are shown before the curve is sought, which may take a second run."""
    if not result.report:
        return
    tally = record.tally_of(result)
    costs = Costs(tally)
    profile = Profile(result.report, costs, finding.describe(costs, result.report),
                      record.notes_on(tally, costs))
    if costs.entries:
        show_costs(profile)
        profile.curve = find_curve(machine, result, arguments.curve)
        say(tables.on_frames(profile.curve))
    else:
        print("faultline: no program ran, so there is nothing to profile", file=sys.stderr)
    if arguments.json:
        write_json(arguments.json, export.as_json(profile))
    if arguments.callgrind:
        write_text(arguments.callgrind, export.as_callgrind(profile, arguments.command_line))
    if plots.wanted(arguments):
        from report import profile as page
        page.of_profile(profile, machine.settings).save(arguments)


def boot_keeping_input(machine: Machine, trace: Optional[BinaryIO]) -> session.Result:
    """A second run is to read what the first did."""
    with attended(machine):
        return boot(machine, session.to_stdout, Keyboard() if os.isatty(STDIN) else Replay(), trace)


def main(arguments: argparse.Namespace) -> int:
    if lacking := binutils.missing():
        raise Failure(f"there is no {lacking[0]} to read programs with. On Debian and Ubuntu: "
                      "sudo apt-get install binutils-i686-linux-gnu")
    check_writable(arguments.callgrind)
    for other in (arguments.json, arguments.trace, arguments.html, arguments.plot,
                  arguments.swap_image, *arguments.add):
        check_distinct(other, arguments.callgrind)
    machine = running.machine_from(arguments)
    with record.profiled(machine) as profiled:
        return running.run(arguments, profiled, boot_keeping_input,
                           lambda result: conclude(arguments, machine, result))
