"""How many frames a run needs: LRU's faults against frames, and where that curve falls steeply."""
import dataclasses
import io
import itertools
from dataclasses import dataclass
from typing import Any, BinaryIO, Dict, List, NamedTuple, Optional, cast

from ..errors import TIMED_OUT
from ..experiments import trials
from ..guest.machine import Machine, memory_size
from . import lru
from .tally import Tally

Report = Dict[str, Any]

MOST_USER_US_FOR_EXACT = 20_000
FEWEST_OPEN, MOST_OPEN = 4, 1024
LONG_RUN_US = 10_000_000  # of user time: a second run would take some seconds of the host's
SPARE_US = 30_000_000     # of guest time, for a second run
MOST_KNEES = 3
FEWEST_FRAMES = 8  # one instruction can need six
KEPT_SETTINGS = ("run", "seed", "first-pid")


class Knee(NamedTuple):
    frames: int
    faults: int
    frames_before: int  # where the fall begins
    faults_before: int


@dataclass
class Curve:
    first_touches: int
    refaults: List[int]  # with each number of frames, from 0 until there are none
    fewest_frames: int   # with fewer, the curve is not to be trusted
    source: str          # faults or references
    caveat: str = ""     # empty if the curve is exact

    def faults(self, frames: int) -> int:
        return self.first_touches + self.refaults[min(frames, len(self.refaults) - 1)]

    @property
    def frames_needed(self) -> int:
        """The fewest in which LRU takes at most a tenth more faults than first touches."""
        return next(frames for frames in itertools.count(self.fewest_frames)
                    if 10 * self.faults(frames) <= 11 * self.first_touches)

    @property
    def may_need_fewer(self) -> bool:
        return self.source == "faults" and self.frames_needed == self.fewest_frames

    def raise_to(self, stack: lru.Stack) -> None:
        """For another view of the same run. What a view misses can only lower its curve."""
        self.first_touches = max(self.first_touches, stack.first_touches)
        self.refaults = [max(pair) for pair in
                         itertools.zip_longest(self.refaults, stack.refaults(), fillvalue=0)]

    def points(self) -> List[int]:
        """The numbers of frames that draw it: both ends of every step."""
        counts = self.refaults + [0]
        return [self.fewest_frames] + [
            frames for frames in range(self.fewest_frames + 1, len(self.refaults))
            if counts[frames - 1] != counts[frames + 1]]

    def knees(self) -> List[Knee]:
        """Where a fifth more frames takes away a third of the faults. The steepest, in order."""
        falls = sorted((self.faults(frames + frames // 5 + 1) / self.faults(frames), frames)
                       for frames in range(self.fewest_frames, len(self.refaults)))
        knees: List[Knee] = []
        for share, start in falls:
            end = start + start // 5 + 1
            if share <= 2 / 3 and all(end <= knee.frames_before or start >= knee.frames
                                      for knee in knees):
                knees.append(self._tightened(start, end))
        return sorted(knees[:MOST_KNEES])

    def _tightened(self, start: int, end: int) -> Knee:
        """Without the nearly level parts at either end."""
        top, bottom = self.faults(start), self.faults(end)
        while self.faults(start + 1) >= top - (top - bottom) / 20:
            start += 1
        while self.faults(end - 1) <= bottom + min(top - bottom, 2 * bottom) / 20:
            end -= 1
        return Knee(end, self.faults(end), start, self.faults(start))


class TraceReader(io.RawIOBase):
    """Takes the place of a trace's file, and keeps only the stack distances."""

    def __init__(self) -> None:
        self.stack = lru.Stack()

    def write(self, lines: Any) -> int:
        for line in lines.splitlines():
            if line[0] in b"RW":
                self.stack.touch(line[2:])
            elif line[0] in b"F":
                self.stack.free(line[2:])
        return len(lines)


def of_faults(tally: Tally, report: Report) -> Curve:
    """The faults are the references that the run's own frames could not hide."""
    frames = max(min(report["frames"], tally.stack.first_touches), 1)
    return Curve(tally.stack.first_touches, tally.stack.refaults(), frames, "faults",
                 "an estimate from this run's faults alone, which say little of fewer than "
                 f"{frames:,} frames")


def faults_suffice(tally: Tally, report: Report) -> bool:
    """For one long program that needs far more frames than it had."""
    return bool(report["user_us"] > LONG_RUN_US and len(tally.spaces) == 1
                and of_faults(tally, report).frames_needed > 1.5 * report["frames"])


def time_allowed(tally: Tally, report: Report) -> int:
    """The first run's sleeps, and a few times its work."""
    waited = sum(charge.cost.wait_us for charge in tally.charges.values())
    spare = SPARE_US // 10 if report["status"] == TIMED_OUT else SPARE_US  # it may never end
    return int(3 * (report["elapsed_us"] - report["idle_us"])
               + max(report["idle_us"] - waited, 0) + spare)


def of_references(machine: Machine, tally: Tally, report: Report) -> Optional[Curve]:
    """Runs the programs again, traced and in plenty of frames. None if that fails.

    A trace with open=N is quick, and close from 3N frames up. So N starts large, and shrinks for as
    long as the answer lies below that.
    """
    machine = dataclasses.replace(machine, realtime=False, memory=memory_size(machine))
    settings = {key: value for key, value in machine.settings.items() if key in KEPT_SETTINGS}
    settings.update(trace="on", disk="raw", limit=f"{time_allowed(tally, report) // 1000}ms")
    open_pages = max(min(len(tally.page_data) // 8, report["frames"] // 3, MOST_OPEN), FEWEST_OPEN)
    if report["user_us"] <= MOST_USER_US_FOR_EXACT:
        open_pages = 0
    curve = Curve(0, [0], 1, "references")
    while True:
        reader = TraceReader()
        trial = trials.boot(machine, {**settings, "open": str(open_pages)} if open_pages
                            else settings, cast(BinaryIO, reader))
        if not trial.report or not (trial.limited or trial.status == report["status"]):
            return None
        curve.raise_to(reader.stack)
        if trial.limited:
            curve.raise_to(tally.stack)
        needed = curve.frames_needed
        if trial.limited or open_pages <= FEWEST_OPEN or needed >= 3 * open_pages:
            break
        open_pages = max(max(needed, open_pages) // 4, FEWEST_OPEN)
    curve.fewest_frames = min(max(3 * open_pages, FEWEST_FRAMES), needed)
    if trial.limited:
        curve.caveat = "a rough estimate, from a second run that was too long to trace to its end"
    elif len(tally.spaces) > 1:
        curve.caveat = ("an estimate from a second run, in which the processes took their turns "
                        "differently")
    elif open_pages:
        curve.caveat = f"an estimate from a second run, traced with open={open_pages}"
    return curve
