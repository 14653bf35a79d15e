"""Known answers: the textbooks', published traces', and a case worked out for each policy."""
import os
import random
from pathlib import Path
from typing import Any, Dict

import pytest

from simulate import ROOT, play, sanitized, textbook_cases  # noqa: F401
from launcher.simulator import simulation

pytestmark = pytest.mark.usefixtures("sanitized")

# policy: (settings, string, the positions that fault, write-backs)
WORKED = {
    # d replaces a although a was just used; a then replaces b, and b replaces c.
    "fifo": ("frames=3", "a b c a d a b", [1, 2, 3, 5, 6, 7], 0),
    # At d the order of use is b c a, so b goes and a stays.
    "lru": ("frames=3", "a b c a d a b", [1, 2, 3, 5, 7], 0),
    # At d the next uses are a 5, b 6, c 7, so c goes.
    "opt": ("frames=3", "a b c d a b c", [1, 2, 3, 4, 7], 0),
    # d: the hand clears a b c, takes a, and rests on b. b is used. e: it clears b and takes c.
    "clock": ("frames=3", "a b c d b e b c", [1, 2, 3, 4, 6, 8], 0),
    # d: a b c each go round once, and a goes. Queue b c d. e: b, used, goes to the tail; c goes.
    "second-chance": ("frames=3", "a b c d b e b c", [1, 2, 3, 4, 6, 8], 0),
    # e: the leading hand clears a b, the other takes a. f: clears c, takes b. b: clears d, and
    # takes c, whose use at 6 came before the leading hand. One hand would have spared it.
    "two-handed": ("frames=4 spread=1", "a b c d e c f b c", [1, 2, 3, 4, 5, 7, 8, 9], 0),
    # d: lap 1 finds nothing, lap 2 clears every U, lap 1 passes a (01) and takes b (00).
    # b: the hand is on c (00). The dirty a is never written.
    "enhanced-clock": ("frames=3", "a:w b c d a b", [1, 2, 3, 4, 6], 0),
    # c: a 11->01, b 10->00, a 01->00*, b goes. a is read: 10*. d: a->00*, c->00, a goes, and the
    # star has it written.
    "third-chance": ("frames=2", "a:w b c a d a", [1, 2, 3, 5, 6], 1),
    # The tick after 3 clears U. d: a 01, b 10, c 00, so c goes. c: a 01, b 10, d 10, so a goes.
    "nru": ("frames=3 tick=3", "a:w b c b d c a", [1, 2, 3, 5, 6, 7], 1),
    # Registers after 2: a 100, b 100. After 4: a 110, b 010, c 100. After 6: a 011, b 101, c 110.
    # d replaces a. At 8 d's register is 0, but its U outranks that, so b goes.
    "aging": ("frames=3 tick=2", "a b a c b c d a d b", [1, 2, 4, 7, 8, 10], 0),
    # Idle ticks after 4: a 0, b 2, c 1, so d replaces b. After 5: a 1, c 2, d 0, so b replaces c.
    "idle-time": ("frames=3 tick=1", "a b c a d b a", [1, 2, 3, 5, 6], 0),
    # a counts 3 and each newcomer 1, so the newcomers replace each other.
    "lfu": ("frames=2 tick=1", "a a a b c b a", [1, 4, 5, 6], 0),
    # a leaves the window at 4, c at 6, and d, which was written, at 7. So d faults again.
    "ws": ("frames=8 window=3", "a b c d:w b b b d", [1, 2, 3, 4, 8], 1),
    # a is in T2. c: |T1| = 1 > p = 0, so b goes to B1. b: p = 1, so T2's a goes to B2.
    # a: p = 0, so T1's c goes, and b is still there.
    "arc": ("frames=2", "a a b c b a b", [1, 3, 4, 5, 6], 0),
    # c: a, used again, moves to T2, and b, loaded with U clear, goes to B1. b: c goes, and b enters
    # T2. d: T1 is empty; a, used, goes to T2's tail, and b goes.
    "car": ("frames=2", "a b a c a b d a", [1, 2, 4, 6, 7], 0),
    # d: a b c get stars, and a goes. e: b, used again, turns active, and c goes. c: d and e get
    # stars, and d goes. d: e goes. So b outlasts the rest, though it has not been used since.
    "two-list": ("frames=3", "a b c d b e c d b", [1, 2, 3, 4, 6, 7, 8], 0),
    # d: a b c are in generation 1; aging clears U and opens 2 and 3; a goes, and d joins 3. e: b,
    # used, moves to 3, and c goes. f: only 2 and 3 are left; aging opens 4, then 5, and d goes.
    "mglru": ("frames=3", "a b c d b e f b d", [1, 2, 3, 4, 6, 7, 9], 0),
    # d: all are used and stamped 4; no candidate, so the oldest, a, goes. e at 7: b is 3 old but
    # dirty, so its write is queued; c is 3 old and clean, and goes. b is still resident at 8.
    "wsclock": ("frames=3 window=2", "a b:w c d d d e b c", [1, 2, 3, 4, 7, 9], 1),
    # The rate is 1/interval. a b c come 1 apart: each adds a frame. d comes 3 later, between the
    # thresholds, and replaces a. e comes 6 later: b and c, unused since d, go, and b faults again.
    "pff": ("frames=8 pff-alpha=100 pff-grow=2 pff-shrink=4", "a b c c c d d d d d d e d b",
            [1, 2, 3, 6, 12, 14], 0),
}

PUBLIC = Path(os.environ.get("LIRS_TRACES") or ROOT.parent / "shared/traces")

# (trace, references, frames, faults of fifo, lru, clock and opt, percent hits of arc and car)
PUBLISHED = [
    ("cpp", 9047, 50, [8078, 8209, 8097, 3369], [33.82, 37.21]),
    ("cpp", 9047, 100, [4086, 2740, 3164, 1582], [77.04, 77.04]),
    ("cpp", 9047, 300, [1878, 1494, 1590, 1223], [85.55, 85.55]),
    ("gli", 6015, 1000, [5345, 5341, 5345, 2819], [21.31, 31.34]),
    ("gli", 6015, 1250, [5345, 4737, 5345, 2569], [34.43, 34.41]),
    ("cs", 6781, 1000, [6657, 6657, 6657, 2657], None),
]


@pytest.mark.parametrize("case", textbook_cases(), ids=lambda case: case["policy"])
def test_textbook(case: Dict[str, Any]) -> None:
    keys = [key for key in ("policy", "frames", "window") if key in case]
    settings = " ".join(f"{key}={case[key]}" for key in keys)
    report, = play(case["string"], settings)
    expected = {key: value for key, value in case.items() if key != "string"}
    assert {key: report[key] for key in expected} == expected


@pytest.mark.parametrize("policy", WORKED)
def test_worked_case(policy: str) -> None:
    settings, string, fault_at, pages_out = WORKED[policy]
    report, = play(string, f"policy={policy} {settings}")
    assert (report["fault_at"], report["pages_out"]) == (fault_at, pages_out)


@pytest.mark.parametrize("policy", ["arc", "car", "clock-pro", "two-list"])
@pytest.mark.parametrize("buffer", [0, 2])
def test_a_freed_page_comes_back_as_a_new_one(policy: str, buffer: int, tmp_path: Path) -> None:
    """So it makes no difference whether it comes back under the same name."""
    def faults(renames: bool) -> Any:
        generator, names, lines = random.Random(1), list(range(14)), ["# faultline trace 1"]
        for step in range(2000):
            page = min(generator.randrange(14), generator.randrange(14))
            lines.append(f"{'R' if step % 7 else 'F'} 1:{names[page]:05x}")
            names[page] += 14 * (renames and step % 7 == 0)
        (tmp_path / "trace").write_text("\n".join(lines) + "\n")
        report, = simulation.simulate(tmp_path / "trace",
                                      [f"policy={policy}", "frames=6", f"buffer={buffer}"])
        return report["faults"], report["evictions"]
    assert faults(renames=False) == faults(renames=True)


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="LIRS_TRACES names no folder of the LIRS traces")
@pytest.mark.parametrize("name, references, frames, faults, hits", PUBLISHED)
def test_public_trace(name: str, references: int, frames: int, faults: Any, hits: Any) -> None:
    reports = simulation.simulate(PUBLIC / f"{name}.trace",
                                  ["policy=fifo,lru,clock,opt,arc,car", f"frames={frames}"])
    assert reports[0]["references"] == references
    assert [report["faults"] for report in reports[:4]] == faults
    if hits:
        percentages = [100 * report["hit_ratio"] for report in reports[4:]]
        assert percentages == pytest.approx(hits, abs=0.3)
