"""Load control. tools/bench/load_mixes.py tries many more mixes, and for longer."""
import re
from itertools import accumulate

import pytest

from harness import program, run, together

FOR_EVER = 10**6
slow = pytest.mark.slow


def crowd(sizes, *words, seconds):
    result = run(together(*(f"worker {pages} {FOR_EVER}" for pages in sizes)), f"limit={seconds}s",
                 *words)
    assert result.status == 124, result.out + result.err
    return result


def cpu_use(result):
    return result["user_us"] / result["elapsed_us"]


def assert_cured(result):
    """Thrashing gives under a fifth of the CPU, and a starved job under a tenth of its share."""
    shares = [process["user_us"] for process in result["processes"]]
    assert cpu_use(result) > 0.7
    assert min(shares) > sum(shares) / len(shares) / 3
    assert result["starved_jobs"] == 0 and "starved" not in result.out


def off_and_on(jobs, *words):
    return [run(together(*jobs), *words, f"load={load}") for load in ("off", "on")]


def test_without_it_the_system_thrashes():
    result = crowd([100] * 8, "frames=256", "load=off", seconds=5)
    assert cpu_use(result) < 0.2 and result["suspensions"] == 0


def test_starvation_is_named_though_the_cpu_is_busy():
    result = crowd([20] + [150] * 4, "frames=256", "policy=pff", "load=off", seconds=4)
    starved = [job["starved"] for job in result["processes"]]
    assert cpu_use(result) > 0.7 and not starved[0] and sum(starved) == result["starved_jobs"] >= 3
    assert f"starved    {sum(starved)} of 5 jobs" in result.out
    assert result.out.count("% starved") == sum(starved)
    assert all(job["memory_wait_us"] > result["elapsed_us"] / 2
               for job in result["processes"] if job["starved"])


def test_job_that_sleeps_or_pages_alone_is_not_called_starved():
    result = run("worker 300 20 ; worker 10 20 0 2000 & worker 10 20", "frames=256", "load=off",
                 "limit=20s")
    assert result["processes"][0]["memory_wait_us"] > 2_000_000 and result["starved_jobs"] == 0


def test_scan_is_not_called_starved():
    result = run("hotscan 40 1000 5 & worker 100 4000", "frames=256", "load=off").ok()
    scan = result["processes"][0]
    assert scan["memory_wait_us"] > 2_000_000 and scan["user_us"] < result["user_us"] / 20
    assert result["starved_jobs"] == 0


def test_job_that_waits_for_its_first_turn_is_not_called_starved():
    result = crowd([100] * 8, "frames=256", seconds=3)
    last = result["processes"][-1]
    assert last["memory_wait_us"] > 2_000_000 and last["user_us"] < result["user_us"] / 100
    assert result["starved_jobs"] == 0


@pytest.mark.parametrize("policy, frames, sizes, seconds", [
    ("clock", 64, [25] * 3, 6),
    pytest.param("clock", 256, [100] * 8, 30, marks=slow),
    pytest.param("wsclock", 256, [100] * 8, 30, marks=slow),
    pytest.param("pff", 256, [100] * 8, 30, marks=slow),
    pytest.param("wsclock", 4096, [1640] * 16, 60, marks=slow),
    pytest.param("pff", 256, [20, 160, 60, 100, 200, 40, 120], 40, marks=slow),
], ids=lambda value: f"{len(value)} jobs" if isinstance(value, list) else value)
def test_with_it_the_cpu_is_busy_and_none_starves(policy, frames, sizes, seconds):
    assert_cured(crowd(sizes, f"policy={policy}", f"frames={frames}", seconds=seconds))


@slow
@pytest.mark.parametrize("settings", ["disk=ssd", "disk=raw", "policy=fifo", "policy=clock-pro",
                                      "policy=aging", "quota=110"])
def test_it_needs_no_tuning(settings):
    assert_cured(crowd([100] * 4, "frames=256", settings, seconds=12))


def test_equal_shares_are_among_the_jobs_that_are_active():
    result = crowd([50] * 4, "frames=160", "scope=local", "check=on", seconds=8)
    assert_cured(result)
    assert result["options"]["quota"] == "32"


def test_quota_that_was_given_stays():
    """No job fits, even if it has the whole page buffer besides."""
    result = crowd([90] * 4, "frames=160", "quota=32", seconds=3)
    assert result["suspensions"] == 0 and result["starved_jobs"] == 4


@pytest.mark.parametrize("policy", ["clock", pytest.param("wsclock", marks=slow),
                                    pytest.param("pff", marks=slow)])
def test_it_does_nothing_when_all_fit(policy):
    """Though the pages that the phases have left behind do not."""
    result = run(together("phases 90 400", "phases 90 400"), "frames=256", f"policy={policy}",
                 "limit=3s")
    assert result["evictions"] > 0 == result["suspensions"] and "load:" not in result.out


def test_it_does_nothing_while_none_stalls_though_the_working_sets_do_not_fit():
    result = run("thrash 1000 3 read & worker 8 1500", "frames=256", "disk=ssd").ok()
    assert result["evictions"] > 2000 and result["suspensions"] == 0


def test_pages_that_are_no_longer_used_leave_the_working_set():
    """Each job has touched 140 pages once, and then uses 100 of them."""
    result = run(together(*["unruly narrows"] * 3), "--add", program("unruly"), "frames=256",
                 "disk=ssd", "limit=3s")
    sizes = re.findall(r"resume unruly.* working set (?:of )?(\d+)", result.out)
    assert len(sizes) > 3 and all(100 <= int(size) < 130 for size in sizes[-3:])


@pytest.mark.parametrize("other, worker, sizes", [
    ("thrash 1000 3 read", "worker {} 1500", (30, 40, 50, 60, 80)),
    pytest.param("hotscan 40 1000 5", "worker {} 4000", (60,), marks=slow),
    pytest.param("worker 150 300 0 100", "worker {} 3000", (120,), marks=slow),
], ids=["scan", "hotscan", "naps"])
def test_it_does_no_harm(other, worker, sizes):
    """Short runs are summed, since one loses or gains a fifth by whose pages are taken."""
    pairs = [off_and_on((other, worker.format(pages)), "frames=256") for pages in sizes]
    assert all(off["pages_in"] > 256 for off, _ in pairs)
    off, on = (sum(result.ok()["elapsed_us"] for result in runs) for runs in zip(*pairs))
    assert on < 1.1 * off


def test_last_runnable_process_is_never_suspended():
    """The worker has the lowest priority, but the other is asleep by then. Each is over quota."""
    result = run(f"unruly dozes & unruly later worker 250 {FOR_EVER} 9", "--add", program("unruly"),
                 "frames=300", "quota=160", "window=10s", "disk=ssd", "limit=2s")
    assert re.search(r"suspend (\w+)\[\d+\]: working sets need", result.out)[1] == "unruly"


@slow
def test_process_larger_than_memory_runs_beside_the_rest():
    large, *small = crowd([400, 30, 30], "frames=128", seconds=12)["processes"]
    assert large["swap_faults"] > 100
    assert all(process["user_us"] > 2_000_000 for process in small)


@slow
def test_stream_of_new_processes_does_not_starve_a_suspended_one():
    result = run(together(f"worker 150 {FOR_EVER}", *["again 70 60 1000"] * 2), "--add",
                 program("again"), "frames=256", "disk=ssd", "limit=8s")
    worker = result["processes"][0]
    assert worker["suspensions"] >= 2 and worker["user_us"] > result["user_us"] / 3 / 3


@slow
@pytest.mark.parametrize("sleepers", [1, 2])
def test_jobs_that_sleep_now_and_then_neither_starve_nor_leave_the_cpu_idle(sleepers):
    """Alone, such a job would compute for an eighth of the time."""
    jobs = [f"worker 90 {FOR_EVER} 0 70"] * sleepers + [f"worker 100 {FOR_EVER}"] * 2
    result = run(together(*jobs), "frames=256", "disk=ssd", "limit=8s")
    shares = [process["user_us"] / result["elapsed_us"] for process in result["processes"]]
    assert result["idle_us"] < result["elapsed_us"] / 8
    assert min(shares[:sleepers]) > 1 / 8 / 5 and min(shares[sleepers:]) > 0.15


@slow
def test_pages_that_a_sleeper_no_longer_uses_stop_counting():
    result = run(together("unruly dozes", *[f"worker 100 {FOR_EVER}"] * 3), "--add",
                 program("unruly"), "frames=256", "limit=20s")
    sizes = re.findall(r"resume unruly.* working set (?:of )?(\d+)", result.out)
    assert int(sizes[-1]) < 20 and cpu_use(result) > 0.7


@slow
def test_job_that_runs_one_child_after_another_gets_its_share():
    result = run(together(*[f"worker 100 {FOR_EVER}"] * 5, "unruly child_after_child"), "--add",
                 program("unruly"), "frames=256", "limit=50s")
    fair_share = result["user_us"] / 6
    assert fair_share / 3 < result["processes"][-1]["children_user_us"] < 2 * fair_share


@slow
def test_parent_is_charged_for_the_turns_that_its_children_use():
    """No child lasts a whole turn. If each began afresh, the job would get three shares."""
    result = run(together("again 400 1200 1000", *[f"worker 400 {FOR_EVER}"] * 7), "--add",
                 program("again"), "frames=1024", "limit=60s")
    fair_share = result["user_us"] / 8
    assert fair_share / 2 < result["processes"][0]["children_user_us"] < 1.5 * fair_share


@pytest.mark.parametrize("setting", ["prepage=0", "policy=ws", "tlb=16"])
def test_working_set_is_read_back_in_clusters_whatever_else_is_set(setting):
    result = crowd([100] * 4, "frames=256", "check=on", setting, seconds=4)
    assert result["pages_restored"] > 2 * result["disk_reads"]


def test_each_decision_is_a_line_and_working_sets_move_in_clusters():
    result = crowd([100] * 4, "frames=256", seconds=12)
    decisions = re.findall(r"^load: \d+\.\d+s (suspend|resume) worker\[\d\]: \w+", result.out, re.M)
    assert decisions.count("suspend") == result["suspensions"] > 5
    assert result["pages_restored"] > 3 * result["disk_reads"]
    assert result["pages_out"] > 10 * result["disk_writes"]


@slow
@pytest.mark.parametrize("rule", ["priority", "faulting", "newest", "smallest", "largest",
                                  "window"])
def test_each_rule_picks_its_own_victim(rule, tmp_path):
    (tmp_path / "data").write_bytes(bytes(400 * 4096))
    out = run("rivals", "--add", program("rivals"), "--add", tmp_path / "data", "frames=700",
              "limit=5s", f"suspend={rule}").out
    expected = re.search(rf"^{rule} is (\d+)", out, re.M)[1]
    assert re.search(r"suspend rivals\[(\d+)\]", out)[1] == expected


@pytest.mark.parametrize("how", [pytest.param("private", marks=slow), "shared"])
def test_shared_page_counts_once_and_comes_back_in_clusters(how):
    """
    If their pages counted for each, no two of the four readers would be active together.
    The run is long, because the first turns fault until the working sets are known.
    """
    result = run(f"readers {how} 150 4 & worker 150 {FOR_EVER}", "--add", program("readers"),
                 "frames=256", "limit=24s", "check=on")
    active = list(accumulate((1 if verb == "resume" else -1 for verb in
                              re.findall(r"(suspend|resume) readers\[[3-6]\]", result.out)),
                             initial=4))
    assert max(active[len(active) // 2:]) >= 3
    assert "killed" not in result.out and cpu_use(result) > 0.6
    assert result["swap_faults"] < result["pages_restored"] / 2


def test_a_job_is_resumed_though_the_compressed_pool_leaves_less_than_its_quota():
    result = run("worker 40 300 & worker 100 20 & noise 100 100 30", "frames=64", "quota=64",
                 "compress=30", "limit=30s").ok()
    assert result["suspensions"] > 0


def test_it_leaves_jobs_that_run_well_from_the_pool_and_cures_those_on_the_disk():
    """The working sets fit in neither run. Only the second's pages are too random to compress."""
    pool, disk = (run(together(*[f"noise 100 {FOR_EVER} {percent}"] * 4), "frames=256",
                      "compress=50", "window=1s", "limit=4s") for percent in (15, 100))
    assert pool["compressed_faults"] > 1000 and pool["suspensions"] == 0
    assert disk["suspensions"] > 0 and cpu_use(disk) > 0.7


def test_scan_is_suspended_before_the_process_that_it_harms():
    """By `suspend=` alone, the worker would go."""
    out = run("thrash 1000 9 & worker 150 9000 9", "frames=256", "limit=2s").out
    assert re.search(r"suspend .*", out)[0].endswith("it is larger than memory")
