"""A profile for other programs: as JSON, and in the format of Valgrind's callgrind."""
import dataclasses
import shlex
from typing import Any, Dict, List

from ..output.tables import printable
from .costs import Line
from .curve import Curve
from .record import Profile
from .tally import Cost

EVENTS = (("Faults", "page faults", "faults"),
          ("First", "first touches", "first_touches"),
          ("Again", "faults on evicted pages", "refaults"),
          ("WaitUs", "microseconds spent in faults", "wait_us"),
          ("TLB", "TLB misses", "tlb_misses"))


def counts(cost: Cost) -> Dict[str, int]:
    return {"faults": cost.faults, **dataclasses.asdict(cost)}


def place(line: Line) -> Dict[str, Any]:
    return {"file": line.file, "line": line.line, "function": line.function, "path": line.path,
            **({} if line.function else {"instead": line.instead})}


def curve_json(curve: Curve) -> Dict[str, Any]:
    return {"source": curve.source, "exact": not curve.caveat, "caveat": curve.caveat,
            "first_touches": curve.first_touches,
            "points": [[frames, curve.faults(frames)] for frames in curve.points()],
            "knees": [knee._asdict() for knee in curve.knees()]}


def as_json(profile: Profile) -> Dict[str, Any]:
    costs, curve = profile.costs, profile.curve
    return {
        "version": 1, **counts(costs.total),
        "lines": [{**place(line), **counts(cost)} for line, cost in costs.lines.items()],
        "functions": [{**place(line), **counts(cost)} for line, cost in costs.functions.items()],
        "data": [{"name": thing.name, "kind": thing.kind, "pages": costs.size_in_pages(thing),
                  **({"allocated_at": place(thing.allocated_at)} if thing.allocated_at else {}),
                  **counts(cost)} for thing, cost in costs.things.items()],
        "frames_needed": curve and curve.frames_needed, "curve": curve and curve_json(curve),
        "finding": profile.finding, "notes": profile.notes, "report": profile.report}


def as_callgrind(profile: Profile, command: List[str]) -> str:
    """Each name has a number before it, so that one which starts with ( is not taken for that."""
    events = EVENTS if profile.costs.total.tlb_misses else EVENTS[:-1]
    numbers: Dict[str, int] = {}

    def named(key: str, name: str) -> str:
        is_new = f"{key} {name}" not in numbers
        number = numbers.setdefault(f"{key} {name}", len(numbers) + 1)
        return f"{key}=({number})" + f" {printable(name)}" * is_new

    def figures(cost: Cost) -> str:
        return " ".join(str(getattr(cost, field)) for _, _, field in events)

    rows = ["# callgrind format", "version: 1", "creator: faultline profile",
            f"cmd: {printable(shlex.join(command))}", "positions: line",
            *(f"event: {short} : {long}" for short, long, _ in events),
            "events: " + " ".join(short for short, _, _ in events),
            f"summary: {figures(profile.costs.total)}"]
    for line, cost in profile.costs.lines.items():
        rows += ["", named("fl", line.path or "???"), named("fn", line.function or line.instead),
                 f"{line.line or 0} {figures(cost)}"]
    return "\n".join(rows) + "\n"
