"""`sim` with no string: the effective access time from rates, or the fault rate from a target."""
import functools
import re
import sys
from fractions import Fraction
from typing import List, Tuple

from ..errors import Failure
from . import grid
from .access_time import FAULT_NS, MEMORY_NS, AccessTime, figure
from .simulation import REPORT_VERSION, TIMES, Report, simulate

RATES = ("tlb-hits", "fault-rate", "dirty-rate")
ASKING = (*RATES, "target-time")
KEYS = (*ASKING, *TIMES, "levels", "disk")

# A given, what must come with it if it is to count, and what to say otherwise.
IDLE = (("dirty-rate", ["write-time"], "write-time=, the time of a write-back"),
        ("dirty-rate", ["fault-rate", "target-time"], "fault-rate="),
        ("write-time", ["dirty-rate"], "dirty-rate="),
        ("fault-time", ["fault-rate", "target-time"], "fault-rate="),
        ("tlb-time", ["tlb-hits"], "tlb-hits="),
        ("levels", ["tlb-hits"], "tlb-hits=, which is 0 for a machine with no TLB"))


def are_asked_for(words: List[str]) -> bool:
    return any(word.partition("=")[0] in ASKING and "=" in word for word in words)


def read_rate(key: str, text: str) -> float:
    found = re.fullmatch(r"(?!00)([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,2})?)(%|/[1-9][0-9]*)?", text)
    if found and len(text) < 40:
        rate = Fraction(found[1]) / int((found[2] or "/1").replace("%", "/100")[1:])
        if rate <= 1:
            return float(rate)
    raise Failure(f"{key}={text} is not valid; it takes a share from 0 to 1, as in 80%, 0.8, 1e-6 "
                  "or 1/1000")


@functools.lru_cache(maxsize=None)
def read_setting(key: str, text: str) -> float:
    """A time or the levels. The simulator reads it, so that it means what it does with a string."""
    name = key if key == "levels" else "memory-time"
    try:
        (report,) = simulate(b"1", ["frames=1", "tlb=1", f"{name}={text}"], "string")
    except Failure as refusal:
        raise Failure(str(refusal).replace(name, key), refusal.status) from None
    return float(report[name.replace("-", "_")])


def read_formula(settings: grid.Settings) -> AccessTime:
    disk = settings.get("disk", "hdd")
    if disk not in FAULT_NS:
        raise Failure(f"disk={disk} has no time of its own; give disk=ssd, disk=hdd or fault-time=")
    given = {key: read_rate(key, text) if key in RATES else read_setting(key, text)
             for key, text in settings.items() if key != "disk"}
    return AccessTime(given.get("memory-time", MEMORY_NS), given.get("fault-time", FAULT_NS[disk]),
                      given.get("write-time", 0), given.get("tlb-time", 0),
                      int(given.get("levels", 1)), *map(given.get, RATES))


def solve(formula: AccessTime, target: float) -> Tuple[AccessTime, List[str]]:
    """For the highest fault rate that keeps to the target. The time is linear in that rate."""
    best, worst = (formula._replace(fault_rate=rate).nanoseconds for rate in (0, 1))
    if worst <= target:
        return formula._replace(fault_rate=1), ["fault rate = 1: every reference may fault"]
    if target < best * (1 - 1e-12):
        raise Failure(f"no fault rate allows target-time={figure(target)}ns: with no faults at "
                      f"all, a reference takes {figure(best)} ns")
    rate = max(target - best, 0) / (worst - best)
    return formula._replace(fault_rate=rate), [
        "fault rate = (target - time with no faults) / (time if all fault - time with no faults)",
        f"  = ({figure(target)} - {figure(best)}) / ({figure(worst)} - {figure(best)})",
        f"  = {rate:.6g}" + (f", or one reference in {1 / rate:,.1f}" if rate else "")]


def answer(settings: grid.Settings) -> Report:
    formula = read_formula(settings)
    working: List[str] = []
    if "target-time" in settings:
        formula, working = solve(formula, read_setting("target-time", settings["target-time"]))
    return {"version": REPORT_VERSION, **formula._asdict(),
            "effective_access_ns": formula.nanoseconds, "working": working + formula.working()}


def answer_all(words: List[str], show: bool) -> List[Report]:
    """One report for each combination of the settings."""
    axes = grid.axes_of(words)
    for key in axes.keys() - KEYS:
        raise Failure(f"{key}= needs a string; with rates, sim takes only {'= '.join(KEYS)}=")
    if "target-time" in axes and "fault-rate" in axes:
        raise Failure("target-time= asks for the fault rate, and fault-rate= gives it; leave one "
                      "out")
    points = grid.points(axes)
    reports = [answer(point) for point in points]
    for key, partners, wanted in IDLE:
        if key in axes and not axes.keys() & partners:
            print(f"faultline: {key}= adds nothing without {wanted}", file=sys.stderr)
    for at, (point, report) in enumerate(zip(points, reports) if show else []):
        title = " ".join(f"{key}={point[key]}" for key in grid.varying(axes))
        print(*[""] * (at > 0), *filter(None, [title]), *report["working"], sep="\n")
    return reports
