"""`faultline compare`: every combination of some options, as a table, as data and as plots."""
import argparse
import os
import sys
from typing import Callable, List, Tuple

from ..common import plots
from ..errors import WRONG_USE, Failure
from ..experiments import optimum, results, trials
from ..experiments.results import KERNEL, SIMULATOR, Comparison
from ..experiments.trials import Trial
from ..guest import batch, machine as machines
from ..output.files import check_writable
from ..output.tables import print_table, printable
from ..output.words import plural
from ..simulator import engine, grid, reading, summary

USAGE = "[FLAG...] [KEY=A,B,C...]"
EXAMPLES = """\
examples:
  faultline compare policy=fifo,clock,car frames=24..72:8 run="hotscan 40 100 3" --html faults.html
  faultline compare frames=256 jobs=1..8 load=off,on limit=20s run="worker 100 60000" --plot cpu.png
  faultline compare frames=32 run="matrix rows 200" run="matrix columns 200" --csv matrix.csv
  faultline compare policy=fifo,lru frames=1..5 --string '1 2 3 4 1 2 5 1 2 3 4 5'

Any boot option takes a list (a,b,c), a number takes a range (1..8, 10..100:10), and policy= takes
`all`. Each run= is a workload; jobs=N runs N copies of it side by side. With --trace or --string
in place of run=, the simulator is used. `faultline run --help` lists the options.

exit status: 0 if every run gave a result, as one ended by limit= does; 1 if some failed; 2 if the
options are wrong for all of them.
"""

SOME_FAILED = 1
NO_SUCH_PROGRAM = 127
MACHINE_FLAGS = ("iso", "add", "memory", "swap", "realtime")

# The runs, and a way to find the floor under some of them.
Measured = Tuple[Comparison, Callable[[List[Trial]], optimum.Floor]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("settings", metavar="KEY=A,B,C", nargs="*", help="boot options, and jobs=")
    flag("--csv", metavar="FILE", help="write a row for each run there")
    flag("--json", metavar="FILE", help="write each run's report there")
    plots.add_arguments(parser, "the results")
    flag("--trace", metavar="FILE", help="simulate this trace; - is standard input")
    flag("--string", metavar="'a b c'", help="simulate this reference string")
    reading.add_arguments(parser)
    machines.add_arguments(parser)
    flag("--swap-image", help=argparse.SUPPRESS)


def on_kernel(arguments: argparse.Namespace, axes: grid.Axes) -> Measured:
    if not all(programs.strip(" \t\n&;") for programs in axes["run"]):
        raise Failure('run= names no program; give one, as in run="thrash 200 3"')
    for key in engine.describe()["own_options"]:
        if key in axes:
            raise Failure(f"{key}= is for a --trace or a --string, and has no meaning with run=")
    if flag := reading.first_given(arguments):
        raise Failure(f"{flag} describes a --trace, and has no meaning with run=")
    machine = machines.from_arguments(arguments, [])
    invalid_for_all = tuple(f"{word} is not valid" for word in grid.words_of(grid.shared(axes)))

    def boot(settings: grid.Settings) -> Trial:
        trial = trials.boot(machine, settings)
        if trial.problem.startswith(invalid_for_all):
            raise Failure(trial.problem)
        return trial

    comparison = Comparison(KERNEL, axes, batch.run_all("booting", boot, grid.points(axes)))
    return comparison, lambda done: optimum.of_program(machine, done)


def on_simulator(arguments: argparse.Namespace, axes: grid.Axes) -> Measured:
    for flag in MACHINE_FLAGS:
        if getattr(arguments, flag):
            raise Failure(f"--{flag} concerns the kernel, and a trace or string is simulated")
    if "jobs" in axes:
        raise Failure("jobs= makes copies of run=; a trace or string has its own processes")
    pasted = arguments.string is not None
    source = os.fsencode(arguments.string) if pasted else plots.rereadable(arguments.trace)
    form = reading.from_arguments(arguments, pasted)
    comparison = Comparison(SIMULATOR, axes, trials.simulate(source, axes, form))
    return comparison, lambda done: optimum.of_trace(source, done, form)


def measure(arguments: argparse.Namespace) -> Measured:
    axes = grid.read_axes(arguments.settings + arguments.after_dashes)
    if arguments.swap_image is not None:
        raise Failure("runs side by side cannot share a --swap-image; --swap MIB gives each a disk")
    if ("run" in axes) + (arguments.trace is not None) + (arguments.string is not None) != 1:
        raise Failure('compare takes one of these: run="thrash 200 3" for the kernel, or '
                      "--trace FILE or --string 'a b c' for the simulator")
    return on_kernel(arguments, axes) if "run" in axes else on_simulator(arguments, axes)


def refuse_if_none_started(comparison: Comparison) -> None:
    """Then the command is at fault, and a table would only say so many times over."""
    if all(trial.status in (WRONG_USE, NO_SUCH_PROGRAM) for trial in comparison.trials):
        reasons = list(dict.fromkeys(trial.problem for trial in comparison.trials))
        others = f" (no run could start; {plural(len(reasons) - 1, 'more reason')})"
        raise Failure(reasons[0] + (others if reasons[1:] else ""))


def main(arguments: argparse.Namespace) -> int:
    check_writable(arguments.csv, arguments.json)
    plots.check(arguments, arguments.trace, arguments.state, arguments.csv, arguments.json)
    comparison, find_floor = measure(arguments)
    refuse_if_none_started(comparison)

    if arguments.csv:
        results.write_csv(arguments.csv, comparison)
    if arguments.json:
        results.write_json(arguments.json, comparison)
    shared = grid.shared(comparison.axes)
    print(printable(results.headline(comparison.source, shared)))
    print_table(results.table(comparison))
    if comparison.source == SIMULATOR:
        reports = [trial.report for trial in comparison.results]
        summary.print_details(reports, grid.varying(comparison.axes))
    sys.stdout.flush()
    if plots.wanted(arguments):
        from report import pages
        pages.of_comparison(comparison, find_floor).save(arguments)

    failed = len(comparison.trials) - len(comparison.results)
    if failed:
        raise Failure(f"{failed} of {plural(len(comparison.trials), 'run')} failed", SOME_FAILED)
    return 0
