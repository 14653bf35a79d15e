"""One run of one workload, on Faultline or on Linux, and what it cost."""
import hashlib
import json
import statistics
import sys
from pathlib import Path
from typing import Any, Dict, NamedTuple, Sequence, Tuple

from launcher.errors import TIMED_OUT
from launcher.guest import session
from launcher.guest.machine import Machine
from peer import linux, packages

LINUX_LRUS = ("classic", "mglru")
CONTENDER = "clock-pro"

# The prices of disk=hdd, in seconds.
PER_COMMAND = 8e-3
PER_PAGE = 40e-6


class Workload(NamedTuple):
    name: str
    command: str
    files: Sequence[Path]


class Measure(NamedTuple):
    seconds: float
    reads: float  # commands
    pages_in: float
    writes: float
    pages_out: float

    @property
    def total_seconds(self) -> float:
        return self.seconds + self.disk_seconds

    @property
    def disk_seconds(self) -> float:
        return ((self.reads + self.writes) * PER_COMMAND
                + (self.pages_in + self.pages_out) * PER_PAGE)


def median(measures: Sequence[Measure]) -> Measure:
    return Measure(*(statistics.median(column) for column in zip(*measures)))


def boot(programs: str, settings: Dict[str, str],
         files: Sequence[Path] = ()) -> Tuple[str, Dict[str, Any]]:
    """The console and the report of a run in host time."""
    console = bytearray()
    machine = Machine({"run": programs, **settings}, {file.name: file for file in files},
                      realtime=True)
    result = session.boot(machine, console.extend)
    if not result.report or result.status not in (0, TIMED_OUT):
        sys.exit(f"{programs} failed: {result.problem}\n{console.decode(errors='replace')}")
    return console.decode(errors="replace"), result.report


def on_faultline(workload: Workload, settings: Dict[str, str]) -> Tuple[str, Measure]:
    """The console, and the cost. Reading the program and its input counts too."""
    console, report = boot(workload.command, settings, workload.files)
    if report["status"]:
        sys.exit(f"{workload.command} did not finish:\n{console}")
    return console, Measure(report["elapsed_us"] / 1e6, report["disk_reads"] + report["file_reads"],
                            report["pages_in"], report["disk_writes"], report["pages_out"])


def on_linux(workload: Workload, frames: int, lru: str, zswap: int = 0) -> Tuple[str, Measure]:
    """The output, and the cost. The program and its input are in a RAM disk, and cost nothing."""
    [result] = linux.run([f"/{workload.command}"], workload.files, frames, lru,
                         timeout=1800, zswap_frames=zswap)
    if result.status:
        sys.exit(f"{workload.command} failed on Linux, with status {result.status}:\n"
                 f"{result.output}")
    return result.output, Measure(result.seconds, result.disk_reads, result.pages_in,
                                  result.disk_writes, result.pages_out)


def on_linux_once(workload: Workload, frames: int, lru: str,
                  zswap: int = 0) -> Tuple[str, Measure]:
    """The same, but remembered for as long as the workload stays as it is."""
    key = hashlib.sha256(repr((workload.command, frames, lru, zswap)).encode()
                         + b"".join(file.read_bytes() for file in workload.files)).hexdigest()
    folder = packages.cached(f"measures/{key[:16]}", lambda empty: (empty / "json").write_text(
        json.dumps(on_linux(workload, frames, lru, zswap))))
    output, figures = json.loads((folder / "json").read_text())
    return output, Measure(*figures)
