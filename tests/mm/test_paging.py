"""Demand paging: what is read, what is written, and that no byte is lost on the way."""
import pytest

from harness import PLAIN, changed_build, faultline, policies, run, together

PAIR = together("thrash 80 3", "thrash 80 3")  # five times the frames, at the same addresses
EVERY_POLICY = [name for name, policy in policies().items() if not policy["needs_future"]]


@pytest.mark.parametrize("policy", ["fifo", "clock", "enhanced-clock"])
class TestBasicPolicy:
    def test_two_processes_keep_their_data(self, policy):
        result = run(PAIR, f"policy={policy}", "frames=32", "check=on", *PLAIN).ok()
        assert result["swap_faults"] >= 2 * 2 * (80 - 32)

    def test_nothing_is_written_with_room_to_spare(self, policy):
        result = run(PAIR, f"policy={policy}", "frames=180").ok()
        assert result["pages_out"] == result["evictions"] == result["swap_faults"] == 0

    def test_reading_writes_no_page_twice(self, policy):
        once = run("thrash 100 2 read", f"policy={policy}", "frames=20", *PLAIN).ok()
        often = run("thrash 100 6 read", f"policy={policy}", "frames=20", *PLAIN).ok()
        assert often["swap_faults"] >= once["swap_faults"] + 4 * 80
        stack_writes = often["evictions"] // 19 + 3  # it is dirtied again on each lap of the frames
        assert 80 <= often["pages_out"] <= 100 + stack_writes


@pytest.mark.parametrize("policy", EVERY_POLICY)
def test_every_policy_runs_programs_with_its_defaults(policy):
    result = run(together("thrash 60 2", "hotscan 8 40 2"), f"policy={policy}", "frames=24",
                 "check=on", "--memory", 8).ok()
    assert result["policy"] == policy and result["pages_in"] > 60


@pytest.mark.slow
@pytest.mark.parametrize("command", ["matrix rows 256", "matrix columns 128", "sort 20",
                                     "sort 14 heap", "hotscan 6 40 3", "phases 16 30",
                                     "worker 30 2"])
def test_bundled_program_survives_paging(command):
    assert run(command, "frames=14", "disk=raw").ok()["pages_out"] > 0


def test_nothing_is_loaded_ahead():
    result = run("pagebench", *PLAIN)  # which prints its usage, out of some 190 pages
    assert result["pages_in"] == result["disk_reads"] == result["file_faults"] < 120


def test_columns_fault_far_more_than_rows():
    rows, columns = (run(f"matrix {order} 160", "frames=16", *PLAIN).ok()["faults"]
                     for order in ("rows", "columns"))
    assert columns > 40 * rows


def test_others_run_while_one_waits_for_the_disk():
    alone = run("thrash 60 3", "frames=64", "quota=20", *PLAIN).ok()
    both = run("thrash 60 3 & worker 4 1500", "frames=64", "quota=20", *PLAIN).ok()
    assert alone["elapsed_us"] > 2_000_000 and both["elapsed_us"] < alone["elapsed_us"] + 300_000


@pytest.mark.parametrize("disk, per_command, per_page", [("hdd", 8000, 40), ("ssd", 100, 8)])
def test_disk_takes_its_modelled_time(disk, per_command, per_page):
    result = run("thrash 60 3", "frames=20", f"disk={disk}", *PLAIN).ok()
    commands = result["disk_reads"] + result["disk_writes"] + result["file_reads"]
    modelled = commands * (per_command + per_page)
    assert result["idle_us"] <= modelled <= result["elapsed_us"]
    assert result["idle_us"] > modelled - 40 * commands


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--realtime"]])
def test_pio_does_what_dma_does(flags):
    result = run(PAIR, "frames=32", "dma=off", "check=on", *flags).ok()
    assert "PIO" in result.out and result["pages_in"] > result["disk_reads"]


def test_processes_of_one_program_share_its_text():
    one = run("pagebench loop 8 1000", *PLAIN).ok()
    five = run(together(*["pagebench loop 8 1000"] * 5), *PLAIN).ok()
    assert five["pages_in"] < one["pages_in"] + 4 * 8 < 2 * one["pages_in"]


@pytest.mark.slow
@pytest.mark.parametrize("path, old, new", [
    ("mm/core/pagetable.h", "invlpg(pte.address);", ";"),
    ("mm/core/reverse_map.c", "frame->dirty = frame->owes_write = true;", "frame->dirty = true;"),
], ids=["no TLB flush", "no write-back"])
def test_these_tests_notice_a_broken_kernel(path, old, new, tmp_path):
    broken = changed_build(tmp_path, path, old, new)
    result = run("worker 30 5", "policy=fifo", "frames=16", "disk=raw", *PLAIN, env=broken)
    assert result.status in (1, 128 + 11) and result.report is not None


@pytest.mark.slow
def test_these_tests_notice_a_dirty_bit_cleared_with_no_flush(tmp_path):
    """The policy clears D on a page that stays mapped; only a flush lets the MMU set it again."""
    policy = '''#include "mm/policy/policy.h"
static void clean_all(struct pool *pool)
{
    for_each_page (page, &pool->pages)
        if (page_dirty(page))
            page_queue_write(page);
}
static struct page *oldest(struct pool *pool) { return first_page(&pool->pages); }
const struct policy eager_policy = {.name = "eager", .victim = oldest, .tick = clean_all};
'''
    words = ("policy=eager", "tick=1", "frames=2", "a:w a:w b c a")
    right = changed_build(tmp_path, "mm/policy/eager.c", "", policy)
    assert faultline("refs", *words, env=right).ok()["pages_out"] == 2
    wrong = changed_build(tmp_path, "mm/core/pagetable.h", "pte_store(pte, *pte.word & ~bit);",
                          "*pte.word &= ~bit;")
    result = faultline("refs", *words, env=wrong)
    assert result.status == 1 and "corrupt" in result.err
