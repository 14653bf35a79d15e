"""A string or a trace through the kernel's policy code, on the host: settings in, reports out."""
import json
from typing import Any, Dict, List, Sequence

from . import engine, grid, reading
from .access_time import FAULT_NS, MEMORY_NS, AccessTime

REPORT_VERSION = 1
TIMES = ("memory-time", "tlb-time", "fault-time", "write-time")

Report = Dict[str, Any]


def access_time(report: Report) -> float:
    """In nanoseconds. A soft fault needs no disk, so it is not charged."""
    memory = report.get("memory_time", MEMORY_NS)
    fault = report.get("fault_time", FAULT_NS.get(report["disk"], memory))
    references, disk_faults = report["references"], report["faults"] - report["soft_faults"]
    formula = AccessTime(memory, fault, fault_rate=disk_faults / references,
                         tlb_time=report.get("tlb_time", 0), levels=report.get("levels", 1),
                         tlb_hits=report["tlb_hits"] / references if "tlb" in report else None)
    return float(formula.nanoseconds
                 + report["pages_out"] / references * report.get("write_time", 0))


def complete(counts: Report) -> Report:
    """Adds what follows from the counts."""
    report = {"version": REPORT_VERSION}
    report.update((key.replace("-", "_"), value) for key, value in counts.items())
    references, opt_faults = counts["references"], counts["opt_faults"]
    disk_faults = counts["faults"] - counts["soft_faults"]
    return {
        **report,
        "hit_ratio": (references - counts["faults"]) / references,
        "mean_resident": counts["resident_sum"] / references,
        "opt_ratio": disk_faults / opt_faults if opt_faults else None,
        "effective_access_ns": access_time(report),
    }


def simulate(path: engine.Source, settings: Sequence[str], format: reading.Form = None,
             steps: bool = False) -> List[Report]:
    """One report for each of grid.expand(settings), in that order, from one reading.

    With `steps`, each has `fault_at` and `resident` too.
    """
    words = ["--steps"] if steps else []
    for combination in grid.expand(settings):
        words += ["--run", *combination]
    return [complete(counts) for counts in json.loads(engine.run(words, path, format))]
