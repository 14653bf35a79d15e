"""What watching every reference costs, and how open=N cuts that."""
import pytest

from harness import PLAIN, faultline, run
from real import WORKLOADS, real_program

from launcher.experiments import optimum, trials
from launcher.guest.machine import Machine
from launcher.simulator import simulation

HOT_AND_COLD = "hotscan 8 70 3"


def faults(trace, sizes):
    words = ["policy=lru,opt", f"frames={','.join(map(str, sizes))}"]
    return [report["faults"] for report in simulation.simulate(trace, words)]


def assert_fast_and_close(folder, command, pages, sizes, *words):
    exact = run(command, *words, "--trace", folder / "exact", timeout=900).ok()
    fast = run(command, *words, "--trace", folder / "fast", f"open={pages}").ok()
    assert fast["observation_traps"] * 10 < exact["observation_traps"]
    assert faults(folder / "fast", sizes) == pytest.approx(faults(folder / "exact", sizes), rel=.05)
    assert "open" not in exact.report and "inexact" not in exact.out
    assert fast["open"] == pages and f"inexact    with open={pages}," in fast.out


def test_open_pages_save_traps_and_change_counts_little(tmp_path):
    assert_fast_and_close(tmp_path, HOT_AND_COLD, 16, [48, 64])


@pytest.mark.slow
def test_so_they_do_for_a_real_program(tmp_path):
    assert_fast_and_close(tmp_path, "lua tree.lua 3", 32, [96, 128], "--add", real_program("lua"),
                          "--add", WORKLOADS / "tree.lua")


@pytest.mark.parametrize("policy", ["lru", pytest.param("opt", marks=pytest.mark.slow)])
def test_exact_policy_runs_with_open_pages(policy):
    exact, fast = (run(HOT_AND_COLD, f"policy={policy}", "frames=48", "check=on", *more).ok()
                   for more in ([], ["open=16"]))
    assert fast["faults"] == pytest.approx(exact["faults"], rel=.05) and exact["swap_faults"] > 20


def test_a_table_says_which_rows_are_not_exact():
    out = faultline("compare", f"run={HOT_AND_COLD}", "frames=48", "policy=lru,fifo",
                    "open=16").ok().out
    marked = [line.split()[0] for line in out.splitlines() if "not exact (open=16)" in line]
    assert marked == ["lru"]


def test_the_floor_of_a_long_program_comes_from_a_fast_trace():
    machine = Machine(timeout=120)
    results = [trials.boot(machine, {"run": "sort 100", "frames": "48"})]
    assert results[0].report["user_us"] > 2 * optimum.MOST_USER_US_FOR_EXACT
    found = optimum.of_program(machine, results)
    assert found.open == 16 and 100 < found.faults[48] < optimum.pages_loaded(results[0].report)


def test_watching_does_not_age_a_process(tmp_path):
    """A pass fits the window. It would not if the traps were charged as the program's own time."""
    plain, watched = (run("hotscan 12 60 4", "policy=wsclock", "window=10ms", "frames=200", *PLAIN,
                          *more).ok() for more in ([], ["--trace", tmp_path / "trace"]))
    assert plain["user_us"] / 4 < 10_000 < watched["processes"][0]["system_us"] / 4
    assert watched["user_us"] == pytest.approx(plain["user_us"], rel=.25)
    assert watched["faults"] == pytest.approx(plain["faults"], rel=.25)


# Exits with 1 if pages that it has left unused after its exec have not been trimmed.
AFTER_EXEC = """\
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
volatile char pages[100][4096] __attribute__((aligned(4096)));
int main(int argc, char **argv)
{
    for (int i = 0; i < (argc == 1 ? 6000 : 100); i++)
        pages[i % 100][0] = 1;
    for (volatile int i = 0; i < (argc == 1 ? 20000000 : 1000000); i++)
        ;
    if (argc == 1)
        execl("/mine", "mine", "again", NULL);
    unsigned char resident[100];
    mincore((void *)pages, sizeof pages, resident);
    return resident[50];
}
"""


def test_a_policy_gets_its_ticks_after_a_watched_program_execs(tmp_path):
    (tmp_path / "mine.c").write_text(AFTER_EXEC)
    run("mine", "--add", tmp_path / "mine.c", "policy=wsclock", "window=10ms", "tlb=8",
        "tlb-policy=lru", "disk=raw").ok()
