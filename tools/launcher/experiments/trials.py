"""Trying one combination of options, on the kernel or in the simulator. A failure is a result."""
import dataclasses
from dataclasses import dataclass, field
from typing import Any, BinaryIO, Dict, List, Optional

from ..errors import TIMED_OUT, Failure
from ..guest.boot import boot as boot_once
from ..guest.machine import Machine
from ..simulator import engine, grid, simulation
from ..simulator.grid import Axes, Settings
from ..simulator.reading import Form

CONSOLE_KEPT = 1 << 18
BANNER_LINES = 2


@dataclass
class Trial:
    settings: Settings
    report: Dict[str, Any] = field(default_factory=dict)  # empty if the run made none
    status: int = 0    # what `faultline run` or `faultline sim` would exit with
    problem: str = ""  # empty for a normal result

    @property
    def limited(self) -> bool:
        """Whether limit= ended the run."""
        return "limit" in self.settings and self.report.get("status") == TIMED_OUT


def last_words(console: bytes) -> str:
    """The last line before the kernel's summary, which is where a failing program says why."""
    lines = console.decode(errors="replace").rpartition("\n---- ")[0].splitlines()[BANNER_LINES:]
    said = [line for line in lines if line.strip() and not line.startswith("load: ")]
    return said[-1] if said else ""


def program_failure(trial: Trial, console: bytes) -> str:
    normal = (0, TIMED_OUT) if trial.limited else (0,)
    for process in trial.report.get("processes", []):
        if process["status"] not in normal:
            said = last_words(console)
            return (f"{process['name']} ended with status {process['status']}"
                    + (f": {said}" if said else ""))
    return "" if trial.status in normal else f"the run ended with status {trial.status}"


def boot(machine: Machine, settings: Settings, trace: Optional[BinaryIO] = None) -> Trial:
    """Safe to call from several threads at once."""
    console = bytearray()

    def keep(text: bytes) -> None:
        console.extend(text)
        del console[:-CONSOLE_KEPT]

    machine = dataclasses.replace(machine, settings=grid.boot_options(settings))
    try:
        result = boot_once(machine, keep, trace=trace)
    except Failure as failure:
        return Trial(settings, {}, failure.status, str(failure))
    trial = Trial(settings, result.report or {}, result.status)
    trial.problem = result.problem or program_failure(trial, console)
    return trial


def simulate_one(source: engine.Source, settings: Settings, form: Form = None,
                 steps: bool = False) -> Trial:
    try:
        return Trial(settings, simulation.simulate(source, grid.words_of(settings), form, steps)[0])
    except Failure as failure:
        return Trial(settings, {}, failure.status, str(failure))


def simulate(source: engine.Source, axes: Axes, form: Form = None) -> List[Trial]:
    """All from one reading of the trace; if that fails, one by one, to see which are to blame."""
    words = [f"{key}={','.join(values)}" for key, values in axes.items()]
    try:
        return list(map(Trial, grid.points(axes), simulation.simulate(source, words, form)))
    except Failure:
        return [simulate_one(source, settings, form) for settings in grid.points(axes)]
