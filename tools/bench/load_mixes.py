"""Mixes of jobs with load control off and on: does it ever harm, and is the cure fair?

Guest time repeats, but a short run is chaotic: a few frames more can change whose pages are taken,
and the time by a fifth. So each mix is timed in three sizes of memory, and the times are summed.
One that seems to lose is timed in six more, and judged on all nine.
The exit status is 1 if a crowd is not cured, a job starves, or the mixes lose more than is allowed.
"""
import argparse
import math
import random
import statistics
import sys
from pathlib import Path
from typing import Any, Dict, Iterator, List, NamedTuple, Sequence

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from launcher import paths  # noqa: E402
from launcher.errors import TIMED_OUT  # noqa: E402
from launcher.guest import batch, session  # noqa: E402
from launcher.guest.machine import Machine  # noqa: E402
from launcher.simulator.grid import parse_settings  # noqa: E402
from peer import programs  # noqa: E402

Report = Dict[str, Any]

FOR_EVER = 10**6
MORE_FRAMES = (1, 1.03, 1.06)
FURTHER_FRAMES = (0.94, 0.955, 0.97, 0.985, 1.015, 1.045)
NOISE = 1.1  # a ratio of times up to this is no loss
MOST_LOSS = 7 / 6  # the most for any one mix
MOST_LOSERS = 0.1  # the share of the mixes that may be between the two
LEAST_CPU_USE = 0.83
LEAST_SHARE = 0.5
SCRIPTS = Path(__file__).resolve().with_name("workloads")


class Mix(NamedTuple):
    settings: str
    jobs: Sequence[str]


def crowd(frames: int, jobs: int, more: str = "") -> Mix:
    return Mix(f"frames={frames} {more}", [f"worker {frames * 2 // 5} {FOR_EVER}"] * jobs)


CROWDS = [crowd(64, 3), crowd(64, 16), crowd(256, 8), crowd(512, 16), crowd(1024, 8),
          crowd(2048, 12), crowd(4096, 16), crowd(8192, 8),
          Mix("frames=256", [f"worker {size} {FOR_EVER}"
                             for size in (20, 160, 60, 100, 200, 40, 120)])]

CHOSEN = [
    Mix("frames=256", ["thrash 1000 6", "worker 100 4000"]),
    Mix("frames=256", ["worker 190 4000", "thrash 400 15 read"]),
    Mix("frames=256", ["hotscan 40 1000 5", "worker 100 4000"]),
    Mix("frames=256", ["thrash 600 5"] * 2),
    Mix("frames=256", ["hotscan 150 1000 3"] * 2),
    Mix("frames=2048", ["thrash 5000 2", "worker 1500 4000"]),
    Mix("frames=256", ["worker 150 500 0 100", "worker 120 4000"]),
    Mix("frames=256 disk=ssd", ["worker 150 400 0 100", "worker 150 4000"]),
    Mix("frames=256", ["worker 100 1000 0 30"] * 4),
    Mix("frames=256", ["worker 100 2000", "worker 100 2000", "again 100 300 6"]),
    Mix("frames=300 scope=local", ["worker 110 2000"] * 6),
]


def any_job(draw: random.Random, frames: int) -> str:
    """About three seconds of one kind of work."""
    fits, large = int(frames * draw.uniform(0.15, 0.75)), int(frames * draw.uniform(1.2, 4))
    wait = draw.choice([10, 30, 100, 300])
    return draw.choice([
        f"worker {fits} {draw.randint(1000, 4000)}",
        f"worker {fits} {draw.randint(1000, 4000)}",
        f"worker {fits} {30000 // (10 + wait)} 0 {wait}",
        f"thrash {large} {max(4000 // large, 2)}{draw.choice(['', ' read'])}",
        f"thrash {fits} {10000 // fits}",
        f"hotscan {fits // 2} {large} {max(3000 // large, 1)}",
        f"phases {fits} 500",
        f"again {fits} {draw.choice([30, 100, 300])} 8",
        f"lua tree.lua {fits // 3}",
        f"busybox awk -v frames={fits // 3} -f count.awk"])


def drawn(seed: int, count: int) -> Iterator[Mix]:
    draw = random.Random(seed)
    for _ in range(count):
        frames = draw.choice([256, 256, 512, 1024])
        policy = draw.choice(["clock", "clock", "clock-pro", "wsclock", "pff", "fifo"])
        yield Mix(f"frames={frames} policy={policy} disk={draw.choice(['hdd', 'hdd', 'ssd'])}",
                  [any_job(draw, frames) for _ in range(draw.choice([2, 2, 3, 3, 4]))])


def boot(mix: Mix, more: str) -> Report:
    files: Dict[str, Path] = {}
    for word in " ".join(mix.jobs).split():
        if word in ("busybox", "lua"):
            files[word] = programs.path(word)
        elif word == "again":
            files[word] = paths.built("test-bin/again")
        elif (SCRIPTS / word).is_file():
            files[word] = SCRIPTS / word
    settings = {"run": " & ".join(mix.jobs), **parse_settings(mix.settings.split()),
                **parse_settings(more.split())}
    console = bytearray()
    result = session.boot(Machine(settings, files, memory=256, swap=512), console.extend)
    if not result.report or result.status not in (0, TIMED_OUT):
        sys.exit(f"{settings} failed: {result.problem}\n{console.decode(errors='replace')}")
    return result.report


def show(figures: str, good: bool, mix: Mix) -> bool:
    jobs = (f"{len(mix.jobs)} x {mix.jobs[0]}" if len(set(mix.jobs)) == 1
            else " & ".join(mix.jobs))
    print(f"{figures} {'' if good else 'MISS':<4} {mix.settings.strip()}: {jobs}", flush=True)
    return good


def judge_crowd(mix: Mix) -> bool:
    report = boot(mix, "limit=60s")
    times = [job["user_us"] for job in report["processes"]]
    use, share = report["user_us"] / report["elapsed_us"], min(times) * len(times) / sum(times)
    return show(f"{use:>7.1%} {share:>11.2f}", use >= LEAST_CPU_USE and share >= LEAST_SHARE, mix)


class Harm(NamedTuple):
    ratio: float  # the time with load control, over the time without
    good: bool


def judge_harm(mix: Mix) -> Harm:
    """Without load control a mix may never end, so each run is given up at 30 s."""
    frames = int(parse_settings(mix.settings.split())["frames"])
    off: List[Report] = []
    on: List[Report] = []

    def total(reports: Sequence[Report], field: str) -> int:
        return sum(report[field] for report in reports)

    for sizes in (MORE_FRAMES, FURTHER_FRAMES):
        for load, reports in (("off", off), ("on", on)):
            reports += [boot(mix, f"frames={int(frames * more)} load={load} limit=30s")
                        for more in sizes]
        ratio = total(on, "elapsed_us") / total(off, "elapsed_us")
        if ratio <= NOISE:
            break
    each = sorted(one["elapsed_us"] / other["elapsed_us"] for one, other in zip(on, off))
    return Harm(ratio, show(
        f"{total(off, 'elapsed_us') / 1e6:>6.1f} {total(on, 'elapsed_us') / 1e6:>6.1f} "
        f"{ratio:>6.2f} {each[0]:>5.2f}-{each[-1]:.2f} "
        f"{total(off, 'starved_jobs'):>6},{total(on, 'starved_jobs')} "
        f"{total(on, 'suspensions'):>11}",
        ratio <= MOST_LOSS and not total(on, "starved_jobs"), mix))


def judge_losses(ratios: Sequence[float]) -> bool:
    losers, allowed = sum(ratio > NOISE for ratio in ratios), math.ceil(MOST_LOSERS * len(ratios))
    print(f"{losers} of {len(ratios)} mixes take over {NOISE} times as long, and {allowed} may"
          f"{'' if losers <= allowed else ': MISS'}. "
          f"The geometric mean of the ratios is {statistics.geometric_mean(ratios):.2f}")
    return losers <= allowed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="crowds|chosen|drawn", help="default: all")
    parser.add_argument("--seed", type=int, default=1, help="for the mixes drawn at random")
    parser.add_argument("--count", type=int, default=30, help="how many of them")
    parser.add_argument("--policies", default="clock,wsclock,pff", help="for the crowds")
    arguments = parser.parse_args()
    parts = set(arguments.parts or ("crowds", "chosen", "drawn"))
    if parts - {"crowds", "chosen", "drawn"}:
        parser.error("the parts are crowds, chosen and drawn")
    paths.built("faultline.elf")

    verdicts: List[bool] = []
    if "crowds" in parts:
        print("CPU use least share")
        verdicts += batch.run_all("crowds", judge_crowd, [
            Mix(f"policy={policy} {mix.settings}", mix.jobs)
            for mix in CROWDS for policy in arguments.policies.split(",")])
    mixes = [*(CHOSEN if "chosen" in parts else []),
             *(drawn(arguments.seed, arguments.count) if "drawn" in parts else [])]
    if mixes:
        print(" off s   on s  ratio  each run  starved suspensions")
        harms = batch.run_all("mixes", judge_harm, mixes)
        verdicts += [harm.good for harm in harms]
        verdicts.append(judge_losses([harm.ratio for harm in harms]))
    print(f"{sum(verdicts)} of {len(verdicts)} marks are met")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
