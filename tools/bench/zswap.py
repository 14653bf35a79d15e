"""Real programs with compressed memory: on Faultline, and on Linux with zswap at its best."""
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Dict, List, Sequence

import real_programs
from measure import LINUX_LRUS, Measure, Workload, median, on_faultline, on_linux, on_linux_once

# The last two overflow the pool, and do not compress.
NAMES = (*real_programs.NAMES, "large-lua", "blobs")
LINUX_POOLS = (25, 50, 75)  # percent of the frames
OUR_POOL = "75"


def measure_all(work: Workload, frames: int, settings: Dict[str, str], rounds: int,
                quick: bool) -> Dict[str, Measure]:
    """Each system's medians. Every run must print what Linux's did."""
    measures: Dict[str, List[Measure]] = defaultdict(list)
    for _ in range(rounds):
        for lru in LINUX_LRUS:
            console, ours = on_faultline(
                work, {"frames": str(frames), "compress": OUR_POOL, **settings})
            measures["Faultline"].append(ours)
            for pool in LINUX_POOLS:
                output, theirs = (on_linux_once if quick else on_linux)(work, frames, lru,
                                                                        frames * pool // 100)
                real_programs.require_same_output(work, output, console)
                measures[f"{lru}, {pool}%"].append(theirs)
    return {system: median(each) for system, each in measures.items()}


def against_linux(names: Sequence[str], frames: int, settings: Dict[str, str], rounds: int,
                  quick: bool) -> None:
    real_programs.print_titles(f"zswap, {frames} frames")
    speeds = {}
    for name in names:
        with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
            costs = measure_all(real_programs.workload(name, frames, Path(scratch)), frames,
                                settings, rounds, quick)
        for system, cost in costs.items():
            real_programs.print_row(name, system, cost)
        ours = costs.pop("Faultline").total_seconds
        speeds[name] = min(cost.total_seconds for cost in costs.values()) / ours
    speeds["geometric mean"] = statistics.geometric_mean(list(speeds.values()))
    print("\nspeed against the best Linux with zswap, counting disk time")
    for name, speed in speeds.items():
        print(f"{name:<25}{speed:>5.2f}x")
