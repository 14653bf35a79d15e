"""Records again the traces on which `faultline rank` compares the policies."""
import gzip
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Dict, Iterable, List, Tuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import real_programs  # noqa: E402
from launcher.experiments.scores import recording_of  # noqa: E402
from launcher.guest.records import TRACE_HEADER  # noqa: E402
from launcher.paths import ROOT  # noqa: E402
from measure import Workload  # noqa: E402

BUNDLED = ["hotscan 24 100 3", "phases 48 10", "matrix columns 160", "stress 1 400 64"]
REAL = {"lua": 1024, "sqlite": 768, "awk": 640, "xz": 16}  # the frames that each is scaled to
BUNDLED_BURST, REAL_BURST = 4, 128


def fold(lines: Iterable[bytes], burst: int) -> List[bytes]:
    """Drops a reference to a page that is among the last `burst` kept, but keeps its write.

    The kernel, too, takes the run of accesses that follows a fault for one use. Left in, they make
    every page look reused to a policy that tells one use from two.
    """
    kept: List[bytes] = []
    recent: Dict[bytes, int] = {}  # each page's place in `kept`, oldest first
    for line in lines:
        kind, page = line[:1], line[2:]
        if kind == b"F":
            recent.pop(page, None)
            kept.append(line)
        elif kind == b"W" and page in recent:
            kept[recent[page]] = line
        elif kind != b"#" and page not in recent:
            recent[page] = len(kept)
            kept.append(line)
            if len(recent) > burst:
                del recent[next(iter(recent))]
    return kept


def record(work: Workload, burst: int, scratch: Path) -> None:
    trace = scratch / "trace"
    fast = [f"open={burst}"] if burst == REAL_BURST else []
    subprocess.run([ROOT / "tools" / "faultline", "run", "--trace", trace, *fast,
                    *(f"--add={file}" for file in work.files), f"run={work.command}"],
                   stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=True)
    with open(trace, "rb") as lines:
        kept = fold(lines, burst)
    heading = f"# open={burst}\n# {work.command}\n".encode()
    recording_of(work.name).write_bytes(
        gzip.compress(TRACE_HEADER + heading + b"".join(kept), mtime=0))
    pages = len({line[2:] for line in kept})
    print(f"{work.name:<8}{len(kept):>8,} references to {pages:,} pages", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        scratch = Path(folder)
        works: List[Tuple[Workload, int]] = [
            *((Workload(command.split()[0], command, []), BUNDLED_BURST) for command in BUNDLED),
            *((real_programs.workload(name, frames, scratch), REAL_BURST)
              for name, frames in REAL.items())]
        for work, burst in works:
            record(work, burst, scratch)


if __name__ == "__main__":
    main()
