"""two-list and mglru beside the same policies in Linux: pages read, with no read-ahead."""
import hashlib
import json
import statistics
from typing import Dict, List

import pagebench
from launcher import paths
from measure import Workload, boot
from peer import linux, packages

FRAMES = 1024
OUR_NAMES = {"classic": "two-list", "mglru": "mglru"}
NO_READ_AHEAD = "echo 0 >/proc/sys/vm/page-cluster"
LINUX_ROUNDS = 3
# Linux holds fewer of a program's pages in as many frames, and frees a clean victim at once.
LIKE_LINUX = {"frames": "980", "buffer": "0"}


def workloads() -> List[Workload]:
    return [work for work in pagebench.workloads(FRAMES) if not work.name.startswith("zero")]


def read_by_linux(lru: str) -> List[List[int]]:
    """For each workload, the pages read in each round. One boot, which is remembered."""
    works, program = workloads(), paths.built("bin/pagebench")
    commands = [NO_READ_AHEAD, *(f"/{work.command}" for work in works * LINUX_ROUNDS)]

    def measure() -> List[int]:
        results = linux.run(commands, [program], FRAMES, lru)
        for command, result in zip(commands, results):
            if result.status:
                raise SystemExit(f"{command} failed on Linux:\n{result.output}")
        return [result.pages_in for result in results[1:]]

    key = hashlib.sha256(repr((commands, FRAMES, lru)).encode() + program.read_bytes()).hexdigest()
    folder = packages.cached(f"measures/{key[:16]}",
                             lambda empty: (empty / "json").write_text(json.dumps(measure())))
    counts = json.loads((folder / "json").read_text())
    return [counts[at::len(works)] for at in range(len(works))]


def read_by_faultline(work: Workload, policy: str, settings: Dict[str, str]) -> int:
    """From swap alone, since Linux has the program in its RAM disk."""
    _, report = boot(work.command, {"policy": policy, "prepage": "0", **settings})
    if report["status"]:
        raise SystemExit(f"{work.command} did not finish under {policy}")
    return int(report["swap_faults"])


def side_by_side() -> None:
    print(f"\n{f'pages read, {FRAMES} frames':<26}{'policy':<10}{'Linux':>7}{'range':>13}"
          f"{'Faultline':>14}{'like Linux':>14}")
    for lru, policy in OUR_NAMES.items():
        for work, counts in zip(workloads(), read_by_linux(lru)):
            theirs = statistics.median(counts)
            ours = [read_by_faultline(work, policy, settings)
                    for settings in ({"frames": str(FRAMES)}, LIKE_LINUX)]
            print(f"{work.name:<26}{policy:<10}{theirs:>7.0f}{f'{min(counts)}-{max(counts)}':>13}"
                  + "".join(f"{each:>8}{each / theirs - 1:>+6.0%}" for each in ours), flush=True)
