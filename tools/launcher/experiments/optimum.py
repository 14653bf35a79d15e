"""The floor under a plot of faults against frames: what opt would take, by the simulator.

Opt's faults are the fewest pages that any policy must load into that many frames. So they bound
pages_loaded(), which is the same as `faults` only with no page buffer and no prepaging.
"""
import dataclasses
import filecmp
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Dict, List

from ..errors import Failure
from ..guest import batch
from ..guest.machine import Machine
from ..guest.records import TRACE_HEADER
from ..simulator import engine, simulation
from ..simulator.reading import Form
from . import trials
from .trials import Trial

RECORDING_LIMIT = "60s"  # of guest time: about a million moves from page to page
FAST_RECORDING_LIMIT = "600s"
MOST_USER_US_FOR_EXACT = 200_000  # a real program makes about a million moves in that time
FEWEST_OPEN, MOST_OPEN = 8, 1024
TWICE_AS_FAST = ["-icount", "shift=4"]


@dataclass
class Floor:
    faults: Dict[int, int] = field(default_factory=dict)  # by frames
    why_not: str = ""
    open: int = 0  # the trace's open=, if it is not exact


def pages_loaded(report: Dict[str, Any]) -> int:
    if "pages_in" in report:
        return int(report["zero_faults"] + report["cow_copies"] + report["pages_in"])
    return int(report["faults"] - report["soft_faults"])


def of_trace(source: engine.Source, results: List[Trial], form: Form = None) -> Floor:
    sizes = ",".join(str(size) for size in sorted({trial.report["frames"] for trial in results}))
    try:
        reports = simulation.simulate(source, ["policy=opt", f"frames={sizes}"], form)
    except Failure as failure:
        return Floor(why_not=str(failure))
    faults = {report["frames"]: report["faults"] for report in reports}
    if any(pages_loaded(trial.report) < faults[trial.report["frames"]] for trial in results):
        return Floor(why_not="some runs loaded fewer pages than opt does on the recording, as when "
                             "a program locks pages or adapts to its faults")
    return Floor(faults, open=reports[0].get("open", 0))


def obstacle(results: List[Trial]) -> str:
    """Why these runs of one workload need not have made the same references, if so."""
    if any(trial.limited for trial in results):
        return "limit= ended the runs at different places in the program"
    for processes in (trial.report["processes"] for trial in results):
        if len(processes) != 1 or processes[0]["children_faults"]:
            return ("there are several processes, and the order of their references depends on "
                    "the faults that they take")
    return ""


def record(machine: Machine, program: str, path: Path, open_pages: int = 0) -> Trial:
    """In plenty of frames, which is quickest."""
    settings = {"run": program, "trace": "on", "limit": RECORDING_LIMIT}
    if open_pages:
        settings.update(open=str(open_pages), limit=FAST_RECORDING_LIMIT)
    with open(path, "wb") as trace:
        trace.write(TRACE_HEADER)
        return trials.boot(dataclasses.replace(machine, realtime=False), settings, trace)


def ways_to_record(results: List[Trial]) -> List[int]:
    """Values of open= to try. The largest that keeps the figures close is a third of the frames."""
    fast = min(max(min(trial.report["frames"] for trial in results) // 3, FEWEST_OPEN), MOST_OPEN)
    is_short = min(trial.report["user_us"] for trial in results) <= MOST_USER_US_FOR_EXACT
    return [0, fast] if is_short else [fast]


def is_same_string(trace: Path, again: Path, exact: bool) -> bool:
    """A real program may seed a hash table from the clock, and so differ a little each time."""
    if exact:
        return filecmp.cmp(trace, again, shallow=False)
    return abs(trace.stat().st_size - again.stat().st_size) <= trace.stat().st_size // 50


def of_program(machine: Machine, results: List[Trial]) -> Floor:
    """For runs of one workload. A program that watches the clock has no one string of references,
    and gives itself away when it is recorded again on a faster processor."""
    if why_not := obstacle(results):
        return Floor(why_not=why_not)
    program = results[0].settings["run"]
    faster = dataclasses.replace(machine, qemu_arguments=TWICE_AS_FAST)
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        trace, again = Path(folder) / "trace", Path(folder) / "again"
        for open_pages in ways_to_record(results):
            recordings = batch.run_all("recording for opt", lambda task: record(*task),
                                       [(machine, program, trace, open_pages),
                                        (faster, program, again, open_pages)])
            for recording in recordings:
                if recording.problem:
                    return Floor(why_not=f"recording the program failed: {recording.problem}")
            if not any(recording.limited for recording in recordings):
                break
        else:
            return Floor(why_not="the program is too long to record unasked; record it with "
                                 "`faultline run --trace FILE`, and give compare that --trace")
        if not is_same_string(trace, again, exact=not open_pages):
            return Floor(why_not="the program's references depend on the clock, so they differ "
                                 "from run to run")
        return of_trace(trace, results)
