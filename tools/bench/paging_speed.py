"""Paging speed: against i386 Linux, with the same binaries, QEMU and disk; and at scale."""
import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import linux_policies  # noqa: E402
import pagebench  # noqa: E402
import real_programs  # noqa: E402
import zswap  # noqa: E402
from launcher import paths  # noqa: E402
from launcher.errors import Failure  # noqa: E402
from launcher.guest.machine import number_from  # noqa: E402
from launcher.simulator.grid import parse_settings  # noqa: E402
from measure import CONTENDER, boot  # noqa: E402
from peer.packages import Unavailable  # noqa: E402

FRAMES = 4096
ZSWAP_PARTS = {f"zswap-{name}": name for name in zswap.NAMES}
GROUPS = {"real": real_programs.NAMES, "linux": ("pagebench", "policies"),
          "zswap": tuple(ZSWAP_PARTS)}
PARTS = (*real_programs.NAMES, *ZSWAP_PARTS, "pagebench", "policies", "linux-policies", "scale",
         "overheads")


def fault_time(policy: str, frames: int, processes: int) -> float:
    """Microseconds outside user mode for each fault, with twice the frames touched at random."""
    _, report = boot(" & ".join([f"worker {2 * frames // processes} 1000000"] * processes),
                     {"policy": policy, "frames": str(frames), "load": "off",
                      "limit": f"{frames // 5}ms"})
    return float((report["elapsed_us"] - report["user_us"]) / report["faults"])


def scale(rounds: int) -> None:
    cases = [(FRAMES, 1), (10 * FRAMES, 1), (10 * FRAMES, 200)]
    print(f"\n{'us for a fault':<16}"
          + "".join(f"{f'{frames} frames, {processes} proc':>26}" for frames, processes in cases))
    for policy in ("clock", "two-handed", "third-chance", "enhanced-clock", "car", CONTENDER,
                   "wsclock"):
        times = [[fault_time(policy, *case) for case in cases] for _ in range(rounds)]
        medians = [statistics.median(each) for each in zip(*times)]
        print(f"{policy:<16}" + "".join(f"{each:>26.1f}" for each in medians), flush=True)


def overheads() -> None:
    _, report = boot("true", {"policy": CONTENDER})
    print(f"\nkernel memory for paging, of 128 MiB: {report['paging_bytes'] / 2**27:.2%}")
    times = []
    for _ in range(11):
        began = time.perf_counter()
        subprocess.run([paths.ROOT / "tools/faultline", "run", "run=true"], check=True,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - began)
    print(f"launcher start to a finished program: {statistics.median(times):.2f} s")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    flag = parser.add_argument
    flag("settings", metavar="KEY=VALUE", nargs="*",
         help=f"Faultline's boot options against Linux (default policy={CONTENDER})")
    flag("--only", choices=[*PARTS, *GROUPS], action="append",
         help="repeatable. real is the four programs, zswap is all that compress, and linux is "
              "pagebench and policies")
    flag("--quick", action="store_true",
         help="use Linux's figures from the last --quick, and run only the comparisons, once")
    flag("--rounds", type=number_from(1, 100), help="default 3, and 1 with zswap")
    flag("--frames", type=number_from(256, 16384), default=FRAMES,
         help="the workloads scale with it")
    return parser.parse_intermixed_args()


def main() -> None:
    arguments = read_arguments()
    settings = {"policy": CONTENDER, **parse_settings(arguments.settings)}
    if "frames" in settings:
        raise Failure("use --frames, so that Linux has as many")
    frames, quick = arguments.frames, arguments.quick
    rounds = arguments.rounds or (1 if quick else 3)
    asked = arguments.only or (("real", "pagebench") if quick else PARTS)
    parts = {part for name in asked for part in GROUPS.get(name, [name])}
    if names := [name for name in real_programs.NAMES if name in parts]:
        real_programs.against_linux(names, frames, settings, rounds, quick)
    if names := [name for part, name in ZSWAP_PARTS.items() if part in parts]:
        zswap.against_linux(names, frames, settings, arguments.rounds or 1, quick)
    if "pagebench" in parts:
        pagebench.against_linux(frames, settings, rounds, quick)
    if "policies" in parts:
        pagebench.other_policies(frames)
    if "linux-policies" in parts:
        linux_policies.side_by_side()
    if "scale" in parts:
        scale(rounds)
    if "overheads" in parts:
        overheads()


if __name__ == "__main__":
    try:
        main()
    except (Failure, Unavailable) as reason:
        sys.exit(str(reason))
