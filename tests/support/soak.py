"""The soak: many boots of the stress programs, each with settings drawn from its number.

    make soak                       1,000 boots, and on until 10 million faults
    make soak SOAK='--first 417 --boots 1 --faults 0'
"""
import argparse
import itertools
import os
import random
import shlex
import sys
import threading
import time

import harness

STEPS = 2200
REPORT_EVERY = 100
COMPANIONS = {"model": "model {seed} {steps}", "awkward": "awkward anywhere {seed} {steps}"}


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
    if draw.random() < 0.12:
        entries = draw.choice([4, 16, 64])
        settings += [f"tlb={entries}", f"tlb-ways={draw.choice([2, entries])}",
                     "tlb-policy=" + draw.choice(["fifo", "lru", "random"]),
                     "tlb-flush=" + draw.choice(["on", "off"])]
    return settings


def number_of(name, settings, default=0):
    values = dict(word.split("=") for word in settings)
    return int(values.get(name, default))


def steps_for_each(steps, copies, settings):
    """Fewer where a step is slow: in a handful of frames most instructions fault."""
    frames = number_of("frames", settings)
    if frames - number_of("buffer", settings) <= 2 + 2 * copies:
        steps //= 16
    elif frames < 4 + 3 * copies or "dma=off" in settings:
        steps //= 10
    elif number_of("tlb", settings):  # each miss is a trap
        steps //= 4
    return steps // copies


def may_be_exact(policy, programs):
    return policy["exact"] or programs[0].endswith("switch")


def draw_companion(draw, policy, frames, settings, programs):
    """Where there is room for the C library, `model` or `awkward` runs beside `stress`.

    Returns the flags that add it. Its steps are few if every reference may trap.
    """
    if number_of("quota", settings, frames) < 12 + 4 * len(programs) or "dma=off" in settings:
        return []
    name = draw.choice(list(COMPANIONS))
    watched = may_be_exact(policy, programs) or number_of("tlb", settings)
    steps = (150 if name == "model" else 500) // (10 if watched else 1)
    programs.append(COMPANIONS[name].format(seed=draw.randint(1, 10**6), steps=steps))
    return ["--add", str(harness.program(name))]


def draw_noise(draw, steps, pages, percents):
    """The pages of `stress` shrink to almost nothing. These fill the compressed pool."""
    order = draw.choice(["", " loop"])
    return f"noise {pages} {steps // 8} {draw.choice(percents)}{order}"


def draw_jobs(draw, policy, frames, settings, steps):
    """With plenty of swap. Returns the flags, and the programs."""
    copies = draw.randint(1, 3)
    each = steps_for_each(steps, copies, settings)
    programs = [f"stress {draw.randint(1, 10**6)} {each} {draw.choice([12, 40, 100])}"
                for _ in range(copies)]
    if draw.random() < 0.3:
        programs[0] += " switch"
    if number_of("compress", settings) and draw.random() < 0.6:
        programs.append(draw_noise(draw, steps, 3 * frames, [10, 30, 45, 70, 100]))
    return [*draw_companion(draw, policy, frames, settings, programs), "--swap", "32"], programs


def draw_small_jobs(draw, settings, steps):
    """With little swap or none. They fit only when compressed, but then with room to spare."""
    stress = f"stress {draw.randint(1, 10**6)} {steps_for_each(steps, 1, settings)} 12"
    if draw.random() < 0.3:  # without `stress`, since a file may not grow into the pool
        return ["--swap", "0"], [draw_noise(draw, steps, 40, [0, 4]) for _ in range(3)]
    return ["--swap", "1"], [stress, draw_noise(draw, steps, 300, [10, 20])]


def boot_words(number, policies, steps=STEPS):
    """What follows `faultline run`. Every policy takes its turn, but those that need the future."""
    draw = random.Random(number)
    usable = [policy for policy in policies.values() if not policy["needs_future"]]
    policy = usable[number % len(usable)]
    compress = draw.choice([0, draw.randint(20, 90)])
    # The pool leaves 8 frames and the buffer, which may be half of them all.
    frames = draw.choice([20, 24, 40, 64] if compress else [4, 5, 6, 8, 12, 16, 24, 40])
    pio = ["dma=off"] if draw.random() < 0.05 else []
    host_time = ["--realtime"] if draw.random() < 0.15 else []
    settings = [*draw_settings(draw, policy, frames), f"compress={compress}", *pio]
    if host_time:  # where a modelled disk's waits would be real
        settings = [word for word in settings if word != "disk=hdd"]
    if frames == 64 and compress >= 40 and draw.random() < 0.7:
        flags, programs = draw_small_jobs(draw, settings, steps)
    else:
        flags, programs = draw_jobs(draw, policy, frames, settings, steps)
    if any(program.startswith("noise") for program in programs) and may_be_exact(policy, programs):
        # Or each word that `noise` checks would trap. open= does not go with tlb=.
        settings = [word for word in settings if not word.startswith("tlb")] + ["open=6"]
    return [*host_time, *flags, "--memory", "8", "check=on", *settings,
            f"run={harness.together(*programs)}"]


def boot(words):
    """The faults taken, and what went wrong or None. An orphan has no status, only a voice."""
    run = harness.faultline("run", *words, timeout=600)
    complaints = [line for line in run.out.splitlines()
                  if line.startswith(("stress[", "noise[")) or "failed: " in line]
    if run.status == 0 and not complaints:
        return run["faults"], None
    return 0, "\n".join([f"status {run.status}", *complaints, run.err.strip(),
                         "replay: tools/faultline run " + shlex.join(words)])


class Soak:
    """Hands out boots to workers until there have been enough, and keeps the totals."""

    def __init__(self, first, least_boots, least_faults):
        self.numbers = itertools.count(first)
        self.least_boots, self.least_faults = least_boots, least_faults
        self.started = self.boots = self.faults = self.failures = 0
        self.policies = harness.policies()
        self.began = time.monotonic()
        self.lock = threading.Lock()

    def next_number(self):
        with self.lock:
            if self.started >= self.least_boots and (self.faults >= self.least_faults
                                                     or self.failures):
                return None
            self.started += 1
            return next(self.numbers)

    def report(self):
        print(f"{self.boots} boots, {self.faults:,} faults, {self.failures} failures, "
              f"{time.monotonic() - self.began:.0f} s", flush=True)

    def work(self, core):
        """QEMU's threads wake each other for each disk command, which is cheapest on one core."""
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {core})
        for number in iter(self.next_number, None):
            taken, problem = boot(boot_words(number, self.policies))
            with self.lock:
                self.boots += 1
                self.faults += taken
                self.failures += problem is not None
                if problem:
                    print(f"FAILED: boot {number}: {problem}\n", flush=True)
                if self.boots % REPORT_EVERY == 0:
                    self.report()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--boots", type=int, default=1000)
    parser.add_argument("--faults", type=int, default=10_000_000)
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each boot compiles the launcher
    soak = Soak(arguments.first, arguments.boots, arguments.faults)
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count())
    # Two to a core, since a boot in host time spends part of it asleep.
    workers = [threading.Thread(target=soak.work, args=[core], daemon=True)
               for core in [*cores, *cores]]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    if soak.boots % REPORT_EVERY:
        soak.report()
    return 1 if soak.failures or soak.boots < soak.started else 0


if __name__ == "__main__":
    sys.exit(main())
