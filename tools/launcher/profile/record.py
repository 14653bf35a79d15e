"""Running a machine under the profiler, and all that is known of the run afterwards."""
import contextlib
import dataclasses
import itertools
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, List, Optional

from ..guest.machine import Machine
from ..guest.session import Result
from ..output.words import plural
from .costs import NOT_UNWOUND, Costs, Line
from .curve import Curve, Report
from .programs import Programs
from .tally import Tally


@dataclass
class Profile:
    report: Report
    costs: Costs
    finding: str
    notes: List[str]
    curve: Optional[Curve] = None


@contextlib.contextmanager
def profiled(machine: Machine, every_program: bool = True) -> Iterator[Machine]:
    """The machine to boot in its place. Read its result before the block ends."""
    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        programs = Programs(machine, Path(scratch))
        yield dataclasses.replace(programs.machine(every_program),
                                  listener=lambda: Tally(programs))


def tally_of(result: Result) -> Tally:
    tally = result.records.listener
    assert isinstance(tally, Tally)
    tally.finish()
    return tally


def notes_on(tally: Tally, costs: Costs) -> List[str]:
    """What the profile cannot tell, and why."""
    notes = []
    for name, program in {site.name: site.program for site, _ in tally.charges}.items():
        if not program:
            notes.append(f"{name} is not a file that was added, so nothing in it has a name.")
        elif not program.functions:
            notes.append(f"{name} has no symbols, so its faults are by region only. "
                         "Build it with -g, and do not strip it.")
        elif not program.has_lines:
            notes.append(f"{name} lacks line numbers, so its faults are by function, and its small "
                         "blocks are one heap. Build all of it with -g.")
        elif name not in tally.programs.with_blocks and any(
                function.name == "malloc" for function in program.functions):
            notes.append(f"{name}'s malloc is not glibc's, so its blocks are not told apart.")
    if unknown := costs.lines.get(Line(instead=NOT_UNWOUND)):
        if unknown.faults:
            notes.append(f"For {plural(unknown.faults, 'fault', ',')} the caller is unknown: the "
                         "code has no unwind table.")
    return notes


def page_labels(tally: Tally) -> Iterator[bytes]:
    """Comments for the end of a trace, which say what its pages hold (report/places.py)."""
    costs = Costs(tally)

    def label(page: int, space: int) -> str:
        data = tally.page_data[space, page]
        if data.kind in ("global", "static"):
            data = tally.spaces[space].main_data_of(page)
        return " ".join(costs.thing_of(data).name.split())

    labelled = enumerate((space, page, label(page, space))
                         for space, page in sorted(tally.page_data))
    for (space, _, name), run in itertools.groupby(
            labelled, lambda each: (each[1][0], each[1][1] - each[0], each[1][2])):
        pages = [page for _, (_, page, _) in run]
        yield f"# {space}:{pages[0]:05x} to {pages[-1]:05x} hold {name}\n".encode(errors="replace")
