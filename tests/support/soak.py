"""The soak: many boots of the stress program, each with settings drawn from its number.

    make soak                       1,000 boots, and on until 10 million faults
    make soak SOAK='--first 417 --boots 1 --faults 0'
"""
import argparse
import itertools
import os
import random
import shlex
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import harness

STEPS = 2200
BATCH = 100


def draw_settings(draw, policy, frames):
    settings = [f"policy={policy['name']}", f"frames={frames}",
                f"cluster={draw.choice([1, 3, 32])}",
                f"prepage={draw.choice([0, 0, 2, 8])}", f"load={draw.choice(['on', 'off'])}",
                f"disk={draw.choice(['raw', 'ssd', 'hdd'])}",
                f"window={draw.choice(['200us', '5ms', '100ms'])}",
                "suspend=" + draw.choice(
                    ["priority", "faulting", "newest", "smallest", "largest", "window"])]
    buffer = draw.choice([0, 1, frames // 4, frames // 2])
    clean = draw.choice(["demand", "ahead"]) if buffer else "demand"
    settings += [f"buffer={buffer}", f"clean={clean}"]
    if policy["allocation"] == "any_scope" and draw.random() < 0.3:
        settings.append(f"quota={draw.randint(4, frames)}")
    return settings


def boot_words(number, policies, steps=STEPS):
    """What follows `faultline run`. Every policy takes its turn, but those that need the future."""
    draw = random.Random(number)
    usable = [policy for policy in policies.values() if not policy["needs_future"]]
    copies = draw.randint(1, 3)
    frames = draw.choice([4, 5, 6, 8, 12, 16, 24, 40])
    pio = ["dma=off"] if draw.random() < 0.05 else []
    if pio or frames < 4 + 3 * copies:  # where a page is slow, or most instructions fault
        steps //= 10
    programs = [f"stress {draw.randint(1, 10**6)} {steps // copies} {draw.choice([12, 40, 100])}"
                for _ in range(copies)]
    if draw.random() < 0.3:
        programs[0] += " switch"
    host_time = ["--realtime"] if draw.random() < 0.15 else []
    settings = draw_settings(draw, usable[number % len(usable)], frames)
    if host_time:  # where a modelled disk's waits would be real
        settings = [word for word in settings if word != "disk=hdd"]
    return [*host_time, "--memory", "8", "--swap", "32", "check=on", *settings, *pio,
            f"run={harness.together(*programs)}"]


def boot(words):
    """The faults taken, and what went wrong or None. An orphan has no status, only a voice."""
    run = harness.faultline("run", *words, timeout=600)
    complaints = [line for line in run.out.splitlines() if line.startswith("stress[")]
    if run.status == 0 and not complaints:
        return run["faults"], None
    return 0, "\n".join([f"status {run.status}", *complaints, run.err.strip(),
                         "replay: tools/faultline run " + shlex.join(words)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--boots", type=int, default=1000)
    parser.add_argument("--faults", type=int, default=10_000_000)
    arguments = parser.parse_args()
    policies = harness.policies()
    numbers = itertools.count(arguments.first)
    boots = faults = failures = 0
    began = time.monotonic()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        while boots < arguments.boots or (faults < arguments.faults and not failures):
            batch = min(BATCH, arguments.boots - boots) if boots < arguments.boots else BATCH
            plans = [boot_words(number, policies) for number in itertools.islice(numbers, batch)]
            for taken, problem in pool.map(boot, plans):
                boots += 1
                faults += taken
                failures += problem is not None
                if problem:
                    print(f"FAILED: {problem}\n", flush=True)
            print(f"{boots} boots, {faults:,} faults, {failures} failures, "
                  f"{time.monotonic() - began:.0f} s", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
