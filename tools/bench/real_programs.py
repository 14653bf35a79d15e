"""Real programs on Faultline and on Linux, in turn: their speed, and their time on a hard disk."""
import random
import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Dict, List, Sequence

from measure import (LINUX_LRUS, Measure, Workload, median, on_faultline, on_linux,
                     on_linux_once)
from peer import programs

NAMES = ("lua", "sqlite", "xz", "awk")
SCRIPTS = Path(__file__).resolve().with_name("workloads")


def write_text(path: Path, size: int) -> None:
    """Made-up words, of which the common ones are as common as in prose (Zipf's law)."""
    draw = random.Random(1)
    words = ["".join(draw.choices("etaoinshrdlucmfwypvbgk", k=draw.randint(2, 9)))
             for _ in range(5000)]
    chosen = draw.choices(words, [1 / rank for rank in range(1, len(words) + 1)], k=size // 3)
    path.write_text(" ".join(chosen)[:size])


def workload(name: str, frames: int, scratch: Path) -> Workload:
    if name == "lua":
        return Workload(name, f"lua tree.lua {frames}",
                        [programs.path("lua"), SCRIPTS / "tree.lua"])
    if name == "large-lua":
        return Workload(name, f"lua tree.lua {2 * frames}",
                        [programs.path("lua"), SCRIPTS / "tree.lua"])
    if name in ("sqlite", "blobs"):
        script = SCRIPTS / ("table.sql" if name == "sqlite" else "blobs.sql")
        return Workload(name, f"sqlite :memory: 'CREATE TABLE size AS SELECT {frames} AS frames' "
                        f"@{script.name}", [programs.path("sqlite"), script])
    if name == "xz":
        write_text(scratch / "words", frames * 512)
        return Workload(name, "xzip 3 words", [programs.path("xzip"), scratch / "words"])
    return Workload(name, f"busybox awk -v frames={frames} -f count.awk",
                    [programs.path("busybox"), SCRIPTS / "count.awk"])


def print_titles(heading: str) -> None:
    print(f"\n{heading:<26}{'seconds':>8}{'reads':>8}{'pages':>8}{'writes':>8}{'pages':>8}"
          f"{'disk s':>8}{'both':>8}", flush=True)


def print_row(name: str, system: str, cost: Measure) -> None:
    print(f"{name:<11}{system:<15}{cost.seconds:>8.2f}{cost.reads:>8.0f}{cost.pages_in:>8.0f}"
          f"{cost.writes:>8.0f}{cost.pages_out:>8.0f}{cost.disk_seconds:>8.1f}"
          f"{cost.total_seconds:>8.1f}", flush=True)


def require_same_output(work: Workload, on_linux: str, console: str) -> None:
    if not on_linux or f"\n{on_linux}" not in console:
        sys.exit(f"{work.command} printed this on Linux:\n{on_linux}and here:\n{console}")


def measure_all(work: Workload, frames: int, settings: Dict[str, str], rounds: int,
                quick: bool) -> Dict[str, Measure]:
    """Each system's medians. Every run must print what Linux's did."""
    measures: Dict[str, List[Measure]] = defaultdict(list)
    for _ in range(rounds):
        console, ours = on_faultline(work, {"frames": str(frames), **settings})
        for lru in LINUX_LRUS:
            output, theirs = (on_linux_once if quick else on_linux)(work, frames, lru)
            require_same_output(work, output, console)
            measures[f"Linux, {lru}"].append(theirs)
        measures["Faultline"].append(ours)
    return {system: median(each) for system, each in measures.items()}


def against_linux(names: Sequence[str], frames: int, settings: Dict[str, str], rounds: int,
                  quick: bool) -> None:
    print_titles(f"{frames} frames")
    speeds, disk_times = {}, {}
    for name in names:
        with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
            costs = measure_all(workload(name, frames, Path(scratch)), frames, settings, rounds,
                                quick)
        for system, cost in costs.items():
            print_row(name, system, cost)
        ours = costs.pop("Faultline")
        speeds[name] = min(cost.seconds for cost in costs.values()) / ours.seconds
        if least := min(cost.disk_seconds for cost in costs.values()):  # or Linux did not page
            disk_times[name] = ours.disk_seconds / least
    for ratios in filter(None, (speeds, disk_times)):
        ratios["geometric mean"] = statistics.geometric_mean(list(ratios.values()))
    print(f"\n{'against the better Linux':<25}{'speed':>6}{'disk time':>11}")
    for name, speed in speeds.items():
        print(f"{name:<25}{speed:>5.1f}x"
              + (f"{disk_times[name]:>11.2f}" if name in disk_times else f"{'-':>11}"))
