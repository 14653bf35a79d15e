"""What `faultline profile` costs beside a plain run: host time, faults and memory."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import List, NamedTuple

TOOLS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TOOLS))

from real_programs import workload  # noqa: E402

FRAMES = 4096
MOST_TIME, MOST_FAULTS, MOST_MEMORY = 2.0, 0.03, 1.1  # the targets

# The launcher, which then prints its own peak memory. The system's figure would be QEMU's.
LAUNCHER = """import resource, sys
from launcher import cli
status = cli.main(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
sys.exit(status)"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # of the launcher and all that it started
    faults: float
    kib: float


def measure(words: List[str], scratch: Path) -> Cost:
    began, before = time.monotonic(), os.times()
    done = subprocess.run([sys.executable, "-c", LAUNCHER, *words, "--json", scratch / "json"],
                          cwd=TOOLS, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return Cost(time.monotonic() - began, sum(os.times()[2:4]) - sum(before[2:4]),
                json.loads((scratch / "json").read_text())["faults"], int(done.stdout.split()[-1]))


def median(costs: List[Cost]) -> Cost:
    return Cost(*(statistics.median(column) for column in zip(*costs)))


def print_row(name: str, cost: Cost) -> None:
    print(f"{name:<24}{cost.seconds:>8.1f}{cost.cpu_seconds:>8.1f}{cost.faults:>10,.0f}"
          f"{cost.kib / 1024:>8.1f}", flush=True)


def is_quick_and_faithful(name: str, rounds: int, scratch: Path) -> bool:
    work = workload(name, FRAMES, scratch)
    words = [f"frames={FRAMES}", f"run={work.command}", *(f"--add={file}" for file in work.files)]
    pairs = [(measure(["run", *words], scratch), measure(["profile", *words], scratch))
             for _ in range(rounds)]
    plain, profiled = (median(list(costs)) for costs in zip(*pairs))
    print_row(f"{name}, run", plain)
    print_row(f"{name}, profile", profiled)
    slower, more = profiled.seconds / plain.seconds, profiled.faults / plain.faults - 1
    print(f"{'':<24}{slower:>7.2f}x{profiled.cpu_seconds / plain.cpu_seconds:>7.2f}x{more:>+10.1%}")
    return slower <= MOST_TIME and abs(more) <= MOST_FAULTS


def memory_is_bounded(scratch: Path) -> bool:
    """The same pages, with ten times the faults."""
    costs = []
    for passes in (100, 1000):
        command = f"thrash 200 {passes}"
        costs.append(measure(["profile", "frames=64", f"run={command}"], scratch))
        print_row(command, costs[-1])
    return costs[1].kib <= MOST_MEMORY * costs[0].kib


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="of each, for a median (default 3)")
    rounds = parser.parse_args().rounds
    print(f"{'':<24}{'seconds':>8}{'CPU s':>8}{'faults':>10}{'MiB':>8}")
    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        met = [is_quick_and_faithful(name, rounds, Path(scratch)) for name in ("lua", "sqlite")]
        met.append(memory_is_bounded(Path(scratch)))
    print("Every target is met." if all(met) else "A target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
