"""A run over time, put together from the samples of kernel/report/sample.c. Times are seconds."""
from dataclasses import dataclass, field
from typing import Dict, List, Tuple

from launcher.guest.records import Records

SECOND = 1e6  # the kernel's times are microseconds


@dataclass
class Process:
    name: str
    times: List[float] = field(default_factory=list)
    resident: List[int] = field(default_factory=list)
    working_set: List[int] = field(default_factory=list)
    faults: List[Tuple[float, int]] = field(default_factory=list)  # so far, at each time
    suspended: List[Tuple[float, float]] = field(default_factory=list)
    ended: float = 0  # by this time


@dataclass
class History:
    end: float
    processes: Dict[int, Process] = field(default_factory=dict)  # those seen in some sample
    times: List[float] = field(default_factory=list)
    free: List[int] = field(default_factory=list)
    modified: List[int] = field(default_factory=list)
    compressed: List[int] = field(default_factory=list)
    user_time: List[Tuple[float, float]] = field(default_factory=lambda: [(0, 0)])


def add_samples(history: History, records: Records) -> None:
    names = dict(records.by_tag["name"])
    alive: List[Process] = []
    for at, user, empty, clean, modified, compressed, spaces in records.by_tag["sample"]:
        now = at / SECOND
        if now > history.end:
            break
        for process in alive:
            process.ended = now
        alive = []
        for pid, resident, working_set, faults in spaces:
            if pid not in history.processes:  # it began since the sample before
                history.processes[pid] = Process(f"{names.get(pid, 'forked')}[{pid}]",
                                                 faults=[(history.user_time[-1][0], 0)])
            process = history.processes[pid]
            process.times.append(now)
            process.resident.append(resident)
            process.working_set.append(working_set)
            process.faults.append((now, faults))
            alive.append(process)
        history.times.append(now)
        history.free.append(empty + clean)
        history.modified.append(modified)
        history.compressed.append(compressed)
        history.user_time.append((now, user / SECOND))
    for process in alive:
        process.ended = history.end


def add_totals(history: History, records: Records) -> None:
    """What happened after the last sample is in the report."""
    if report := records.last("report"):
        history.user_time.append((history.end, report["user_us"] / SECOND))
        for job in report["processes"]:
            if process := history.processes.get(job["pid"]):
                process.faults.append((process.ended, job["faults"]))


def add_suspensions(history: History, records: Records) -> None:
    for pid, process in history.processes.items():
        starts, ends = ([min(at / SECOND, process.ended) for at, whom in records.by_tag[tag]
                         if whom == pid] for tag in ("suspend", "resume"))
        process.suspended = list(zip(starts, [*ends, process.ended]))


def read(records: Records) -> History:
    """A run that made no report ends at its last sample."""
    report, sample = records.last("report"), records.last("sample")
    history = History((report["elapsed_us"] if report else sample[0] if sample else 0) / SECOND)
    add_samples(history, records)
    add_totals(history, records)
    add_suspensions(history, records)
    return history
