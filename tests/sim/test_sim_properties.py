"""What must hold on any string, and the simulator's own rules: frees, quotas, the buffer."""
import random

import pytest

from simulate import as_string, play, random_references, sanitized  # noqa: F401

pytestmark = pytest.mark.usefixtures("sanitized")
seeded = pytest.mark.parametrize("seed", range(4))


@seeded
def test_no_policy_beats_opt_and_the_counts_add_up(seed: int) -> None:
    references = random_references(seed)
    reports = play(as_string(references), "policy=all frames=1,2,4,7,12,40")
    opt = {report["frames"]: report["faults"] for report in reports if report["policy"] == "opt"}
    for report in reports:
        assert report["faults"] >= report["opt_faults"] == opt[report["frames"]]
        assert report["first_touches"] == len({page for page, _ in references})
        assert report["faults"] - report["evictions"] == report["resident"][-1]
        assert max(report["resident"]) <= report["frames"]


@seeded
@pytest.mark.parametrize("policy", ["lru", "opt"])
def test_more_frames_never_fault_more(policy: str, seed: int) -> None:
    reports = play(as_string(random_references(seed)), f"policy={policy} frames=1..30")
    faults = [report["faults"] for report in reports]
    assert faults == sorted(faults, reverse=True)
    assert faults[-1] == reports[-1]["first_touches"]


@seeded
def test_second_chance_is_clock(seed: int) -> None:
    reports = play(as_string(random_references(seed)), "policy=clock,second-chance frames=1..15")
    outcomes = [(report["fault_at"], report["pages_out"]) for report in reports]
    assert outcomes[:15] == outcomes[15:]


@seeded
def test_every_policy_survives_frees_and_a_buffer(seed: int) -> None:
    generator = random.Random(seed)
    lines = [f"{generator.choice('RRRRWWF')} 1:{int(page):05x}\n"
             for page, _ in random_references(seed)]
    for report in play("".join(lines), "policy=all frames=3,9 buffer=0,2"):
        assert report["references"] == sum(line[0] != "F" for line in lines)
        assert report["faults"] - report["soft_faults"] >= report["opt_faults"]
        assert report["opt_faults"] >= report["first_touches"]


def test_random_follows_its_seed_and_favours_no_page() -> None:
    reports = play("a b c d a", "policy=random frames=3 seed=1..300")
    assert reports == play("a b c d a", "policy=random frames=3 seed=1..300")
    assert 70 <= sum(report["faults"] == 5 for report in reports) <= 130  # d took a: 1 in 3


def test_a_freed_page_is_neither_evicted_nor_written() -> None:
    report, = play("W 1:00001\nR 2:00001\nF 1:00001\nF 9:00009\nR 1:00001\nR 2:00001\n", "frames=2")
    assert (report["references"], report["fault_at"], report["first_touches"]) == (4, [1, 2, 3], 3)
    assert (report["evictions"], report["pages_out"]) == (0, 0)


def test_opt_knows_that_a_page_will_be_freed() -> None:
    # Page 1 is next touched before page 2, but only after it is freed, so it is the one to go.
    trace = "R 1:00001\nR 1:00002\nR 1:00003\nF 1:00001\nF 1:00003\nR 1:00001\nR 1:00002\n"
    assert play(trace, "policy=opt frames=2")[0]["fault_at"] == [1, 2, 3, 4]


def test_the_buffer_gives_pages_back_and_writes_them_as_they_leave() -> None:
    # Two are resident and one is buffered. a comes back at 4, still dirty; d loses b; e buffers a,
    # and only f pushes it out.
    report, = play("a:w b c a d e", "policy=fifo frames=3 buffer=1")
    assert (report["faults"], report["soft_faults"], report["pages_out"]) == (6, 1, 0)
    assert play("a:w b c a d e f", "policy=fifo frames=3 buffer=1")[0]["pages_out"] == 1


def test_quota_is_the_capacity() -> None:
    report, = play("a b c a", "policy=lru frames=9 quota=2")
    assert (report["faults"], report["opt_faults"]) == (4, 3)
