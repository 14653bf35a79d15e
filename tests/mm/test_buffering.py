"""Page buffering, clustering, prepaging and resident sets."""
import re

import pytest

from harness import PLAIN, program, run, run_test_program, together
from real import WORKLOADS, real_program


def test_a_buffer_rescues_fifo():
    without, buffered = (run("hotscan 24 300 3", "policy=fifo", "frames=64", "prepage=0",
                             f"buffer={pages}").ok() for pages in (0, 16))
    assert without["soft_faults"] == 0 < buffered["soft_faults"]
    assert buffered["pages_in"] < 0.8 * without["pages_in"]


@pytest.mark.parametrize("buffer", [0, 16])
def test_a_page_is_taken_back_while_its_write_is_in_flight(buffer):
    """The program checks that its store came during the write, and that it was not lost."""
    run_test_program("sharing stores_during_writes", "disk=hdd", f"buffer={buffer}").ok()


@pytest.mark.slow
@pytest.mark.parametrize("clean", ["demand", "ahead"])
@pytest.mark.parametrize("frames", [64, 256])
def test_clusters_cut_write_commands_eightfold(frames, clean):
    single, clustered = (run(f"thrash {4 * frames} 3", f"frames={frames}", f"clean={clean}",
                             *more).ok() for more in (["cluster=1"], []))
    assert single["disk_writes"] == single["pages_out"]
    assert clustered["disk_writes"] * 8 <= single["disk_writes"]


def test_cluster_is_a_limit():
    result = run("thrash 300 2", "frames=128", "cluster=5").ok()
    assert 4 * result["disk_writes"] < result["pages_out"] <= 5 * result["disk_writes"]


def test_cleaning_ahead_overlaps_writes_with_work():
    demand, ahead = (run("thrash 2000 1", "frames=512", "buffer=128", f"clean={clean}").ok()
                     for clean in ("demand", "ahead"))
    assert ahead["elapsed_us"] < 0.8 * demand["elapsed_us"]


@pytest.mark.parametrize("buffer", [0, 16])
def test_prepaging_saves_reads_on_a_scan(buffer):
    none, some = (run("thrash 300 4 read", "frames=64", f"buffer={buffer}", f"prepage={pages}").ok()
                  for pages in (0, 7))
    assert none["prepaged"] == 0 and none["pages_in"] == none["disk_reads"]
    assert some["disk_reads"] * 4 < none["disk_reads"]
    assert some["pages_in"] <= 8 * some["disk_reads"]
    assert some["prepaged"] == some["prepaged_used"] + some["prepaged_wasted"]
    # With no buffer, a prepaged page lasts only until the next fault that needs a frame.
    assert some["prepaged_used"] > (20 if buffer else 4) * some["prepaged_wasted"]


@pytest.mark.slow
@pytest.mark.parametrize("case", ["down", "three_at_once"])
def test_prepaging_follows_streams_downwards_and_side_by_side(case):
    none, some = (run_test_program(f"scans {case}", "frames=1024", "disk=raw", *more).ok()
                  for more in (["prepage=0"], []))
    assert some["disk_reads"] * 4 < none["disk_reads"]
    assert some["pages_in"] < 2.5 * none["pages_in"]


def test_prepaging_backs_off_when_it_is_wasted():
    """If it did not, each of these random faults would waste most of 16 pages."""
    result = run("worker 2000 40", "frames=256", "prepage=16", "disk=raw").ok()
    assert result["swap_faults"] > 2000
    assert 0 < result["prepaged_wasted"] < result["swap_faults"] / 10


@pytest.mark.parametrize("policy", ["wsclock", "pff"])
def test_resident_set_follows_the_phases(policy):
    out = run("phases 200 600", f"policy={policy}", "frames=1024").ok().out
    large, small, large_again, small_again = map(int, re.findall(r"holds (\d+)", out))
    assert min(large, large_again) >= 190 and max(small, small_again) <= 50


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["clock", "fifo", "car"])
def test_local_scope_shields_a_neighbour_from_a_hog(policy):
    def neighbours_faults(programs, *words):
        result = run(programs, f"policy={policy}", "frames=96", "load=off", "disk=ssd", *words).ok()
        return result["processes"][0]["faults"]

    alone = neighbours_faults("worker 30 300", "quota=40")
    with_hog = together("worker 30 300", "thrash 500 3")
    assert neighbours_faults(with_hog, "scope=local", "quota=40") == alone
    assert neighbours_faults(with_hog, "scope=local") == alone
    if policy == "fifo":
        assert neighbours_faults(with_hog, "scope=global") > 2 * alone


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["clock", "wsclock", "pff"])
@pytest.mark.parametrize("hog", ["thrash 1000 2", "unruly hog_family"])
def test_hog_that_forks_or_has_no_quota_takes_nothing_either(policy, hog):
    result = run(together("worker 70 1000", hog), "--add", program("unruly"), f"policy={policy}",
                 "scope=local", "frames=200", "load=off", "disk=ssd").ok()
    neighbour = result["processes"][0]
    assert neighbour["swap_faults"] == 0 and neighbour["soft_faults"] < 5 < result["swap_faults"]


def test_nor_does_it_take_from_a_neighbour_that_sleeps():
    """Only a job within its share is shielded, and the C library adds up to 90 pages to its 30."""
    result = run(together("unruly naps 30 1000", "thrash 1000 9"), "--add", program("unruly"),
                 "policy=pff", "frames=512", "load=off", "disk=ssd", "limit=3s")
    sleeper, hog = result["processes"]
    assert sleeper["evictions"] == sleeper["swap_faults"] == 0 and hog["evictions"] > 2000


def test_quota_binds_though_frames_are_spare():
    assert run("thrash 50 3", "frames=500", "quota=20", *PLAIN).ok()["swap_faults"] >= 100


@pytest.mark.parametrize("settings, reason", [
    ("scope=global quota=8", "would change a fixed allocation"),
    ("policy=pff scope=global", "scope=global has no meaning"),
    ("policy=ws quota=8", "fixed quota= has no meaning"),
    ("policy=wsclock quota=8", "fixed quota= has no meaning"),
    ("frames=8 quota=9", "more than frames"),
    ("frames=8 buffer=8", "leaves no resident page"),
    ("buffer=0 clean=ahead", "there is none"),
    ("pff-grow=9ms pff-shrink=2ms", "both add frames and remove them"),
])
def test_combination_with_no_meaning_is_refused(settings, reason):
    result = run("true", *settings.split())
    assert result.status == 2 and reason in result.err


@pytest.mark.slow
@pytest.mark.parametrize("frames", [256, 1024])
def test_wsclock_costs_little_more_than_clock_on_a_real_program(frames):
    command = f"sqlite :memory: 'CREATE TABLE size AS SELECT {frames} AS frames' @table.sql"
    clock, wsclock = (run(command, "--add", real_program("sqlite"), "--add",
                          WORKLOADS / "table.sql", f"frames={frames}", f"policy={policy}").ok()
                      for policy in ("clock", "wsclock"))
    assert 100 < wsclock["disk_writes"] < 1.5 * clock["disk_writes"]
    assert wsclock["processes"][0]["system_us"] < 2 * clock["processes"][0]["system_us"]
