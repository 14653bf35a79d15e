"""The C policies, which take short cuts, against slow models, in small memories and in large."""
import random

import pytest

import models
from simulate import as_string, play, random_references, sanitized  # noqa: F401

pytestmark = pytest.mark.usefixtures("sanitized")

TIES = "ties=loaded,frame"

# policy: its model, its settings in a small memory, and those in a large one of N frames
POLICIES = {
    "fifo": (models.FIFO, "", ""),
    "lifo": (models.LIFO, "", ""),
    "lru": (models.LRU, "", ""),
    "mru": (models.MRU, "", ""),
    "random": (models.Random, "seed=1,7", ""),
    "opt": (models.Optimum, TIES, ""),
    "nru": (models.NRU, f"tick=3,10 {TIES}", "tick=200"),
    "aging": (models.Aging, f"tick=1,5 {TIES}", "tick=100"),
    "idle-time": (models.IdleTime, f"tick=4 {TIES}", "tick=100"),
    "lfu": (models.LFU, f"tick=default,4 {TIES}", "tick=100"),
    "mfu": (models.MFU, f"tick=default,4 {TIES}", ""),
    "clock": (models.Clock, "", ""),
    "second-chance": (models.Clock, "", ""),
    "enhanced-clock": (models.EnhancedClock, "", ""),
    "third-chance": (models.ThirdChance, "", ""),
    "two-handed": (models.TwoHanded, "spread=default,1,3,50", "spread=default,70"),
    "ws": (models.WorkingSet, "window=1,5,20", "window={n}0"),
    "wsclock": (models.WSClock, f"window=1,5,20 fallback=oldest,clean {TIES}",
                "window=40,{n} fallback=oldest,clean"),
    "pff": (models.PFF, "pff-alpha=100,73 pff-grow=2,3 pff-shrink=7",
            "pff-alpha=100 pff-grow=9 pff-shrink=40"),
    "pff-classic": (models.ClassicPFF, "pff-grow=1,3,9", "pff-grow=40"),
    "arc": (models.ARC, "", ""),
    "car": (models.CAR, "", ""),
    "clock-pro": (models.ClockPro, "", ""),
    "two-list": (models.TwoList, "", ""),
    "mglru": (models.MGLRU, "", ""),
}


def large_references(frames):
    """A hot set that moves, a loop and strays, over three times as many pages as frames."""
    generator = random.Random(frames)
    references = []
    for at in range(7 * frames):
        kind = generator.random()
        page = (at // 9 + generator.randrange(frames // 3) if kind < 0.55 else
                2 * frames + at % frames if kind < 0.8 else generator.randrange(3 * frames))
        pause = 50 if at == 5 * frames else 1  # so that a fault rate falls
        references += [(str(page), generator.random() < 0.3)] * pause
    return references


def check(model, references, settings):
    reports = play(as_string(references), settings)
    for report in reports:
        expected = model(report).run(references)
        assert {key: report[key] for key in expected} == expected, {
            key: value for key, value in report.items() if key not in expected}
    return reports


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow)
                                       for seed in (1, 2, 3))])
@pytest.mark.parametrize("policy", POLICIES)
def test_in_a_small_memory(policy, seed):
    model, settings, _ = POLICIES[policy]
    check(model, random_references(seed), f"policy={policy} {settings} frames=1,2,3,5,8,13")


@pytest.mark.parametrize("frames", [513, pytest.param(65, marks=pytest.mark.slow),
                                    pytest.param(1100, marks=pytest.mark.slow)])
@pytest.mark.parametrize("policy", POLICIES)
def test_in_a_large_memory(policy, frames):
    model, _, settings = POLICIES[policy]
    for report in check(model, large_references(frames),
                        f"policy={policy} {settings.format(n=frames)} frames={frames}"):
        assert max(report["resident"]) == frames and report["evictions"] > frames
