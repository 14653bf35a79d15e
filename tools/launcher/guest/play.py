"""Playing a string on the kernel: the script that faultline-sim makes of it, and one boot."""
import dataclasses
import json
import struct
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple

from ..errors import CRASHED, Failure
from ..simulator import engine, grid, reading
from ..spelling import check_keys
from . import batch, future, machine as machines, session
from .machine import Machine
from .records import Records

FOR_PROGRAMS = ("run", "limit", "announce", "enosys", "first-pid", "trace", "open", "sample",
                "profile", "gdb", "refs", "crash")
DEFAULT_COLUMNS = 200
MOST_CELLS = 20000
MOST_TABLES = 256

# Of mm/watch/refs_script.h
PAGES_AT = 0x40000000
READ, WRITE, TABLES = 0, 1, 16

Report = Dict[str, Any]


@dataclass
class Script:
    """See tools/sim/script.h."""
    about: Dict[str, Any]
    string: bytes
    future: Callable[[], bytes]

    @property
    def names(self) -> List[str]:
        return list(self.about["pages"])


@dataclass
class Played:
    script: Script
    records: Records
    report: Report


def read_script(source: engine.Source, form: reading.Form, frames: Sequence[str] = ()) -> Script:
    """`frames`: the values of frames=, in case the first line of a file is one of them."""
    line, _, files = engine.run(["--script", *frames], source, form).partition(b"\n")
    about = json.loads(line)
    return Script(about, files[:about["string_bytes"]], lambda: files[about["string_bytes"]:])


def make_script(steps: Sequence[Tuple[int, int]], names: List[str]) -> Script:
    """For a string that needs no parsing: each step is a page and a flag."""
    words = [len(steps), len(names), 1, 0, 0, *(page << 14 | flag for page, flag in steps)]
    trace = b"".join(b"R 1:%05x\n" % ((PAGES_AT >> 12) + page)
                     for page, flag in steps if flag != TABLES)
    return Script({"pages": names, "processes": [], "start_frames": 0, "page_size": 0, "open": 0},
                  struct.pack(f"<{len(words)}I", *words), lambda: future.of_trace(trace))


def report_of(result: session.Result, script: Script) -> Report:
    steps, about = result.records.by_tag["step"], script.about
    report = {key: value for key, value in (result.report or {}).items()
              if key != "processes" and not key.endswith("_us")}
    report.update(first_touches=len(about["pages"]) - about["start_frames"],
                  fault_at=[at for at, (faulted, _) in enumerate(steps, 1) if faulted],
                  resident=[resident for _, resident in steps])
    report.update((key, about[key]) for key in ("start_frames", "page_size", "open") if about[key])
    if about["processes"]:
        report["processes"] = [{**process, **tally} for process, tally
                               in zip(about["processes"], result.records.by_tag["tally"])]
    return report


def add_tlb_hits(report: Report) -> None:
    """As in the simulator, tlb=0 is a TLB in which every reference misses."""
    for counts in [report, *report.get("processes", [])]:
        if report["options"]["tlb"] == "0":
            counts["tlb_misses"] = counts["references"]
        counts["tlb_hits"] = counts["references"] - counts["tlb_misses"]


def play(machine: Machine, script: Script, columns: Optional[int] = None) -> Played:
    """Safe to call from several threads at once."""
    pages = len(script.about["pages"])
    machine = dataclasses.replace(machine, settings=dict(machine.settings),
                                  files=dict(machine.files))
    frames = machine.settings.setdefault("frames", str(pages))
    rows = min(pages, int(frames)) if frames.isdecimal() else 1
    columns = columns or max(min(DEFAULT_COLUMNS, MOST_CELLS // max(rows, 1)), 1)
    if machine.swap is None and machine.swap_image is None:
        machine.swap = max(machines.DEFAULT_SWAP, pages // 200)
    machine.settings.update(refs="on", run=f"refs {columns}")

    files = {".string": script.string}
    if future.is_needed(machine):
        files[".future"] = script.future()
    console = bytearray()
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        for name, contents in files.items():
            machine.files[name] = Path(folder) / name
            machine.files[name].write_bytes(contents)
        result = session.boot(machine, console.extend)
    if result.records.last("crowded"):
        raise Failure(f"the start fills more frames than its pages may have with frames={frames}")
    if result.records.last("refused"):
        raise Failure(result.records.last("refused"))
    if result.problem:
        raise Failure(result.problem, result.status)
    if result.status != 0:
        raise Failure(f"the string was not finished:\n{console.decode(errors='replace')}",
                      result.status or CRASHED)
    report = report_of(result, script)
    if machine.settings.get("tlb", "default") != "default":
        add_tlb_hits(report)
    return Played(script, result.records, report)


def option_names() -> List[str]:
    """The boot options that bear on a string."""
    return [name for name in grid.option_names() if name not in FOR_PROGRAMS]


def check_settings(settings: List[str]) -> None:
    for key in grid.parse_settings(settings):
        if key in ("run", "limit"):
            raise Failure(f"{key}= has no meaning for refs, which plays one string to its end")
        if key in engine.describe()["own_options"]:
            raise Failure(f"{key}= is for `faultline sim`, which works out the access time")
        check_keys([key], option_names(), FOR_PROGRAMS)


def play_each(machine: Machine, script: Script, settings: List[str],
              columns: Optional[int]) -> List[Played]:
    """Once for each combination of the settings."""
    runs = [dataclasses.replace(machine, settings=grid.parse_settings(words))
            for words in grid.expand(settings)]
    if len(runs) > MOST_TABLES:
        raise Failure(f"these lists make {len(runs)} tables, and the limit is {MOST_TABLES}; "
                      "`faultline sim` gives the counts alone")
    if len(runs) == 1:
        return [play(runs[0], script, columns)]
    if machine.swap_image is not None:
        raise Failure("several tables cannot share a --swap-image")
    return batch.run_all("playing", lambda run: play(run, script, columns), runs)
