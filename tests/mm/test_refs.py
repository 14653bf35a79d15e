"""Reference strings on the real MMU, and the exact references of real programs."""
import pytest

import simulate
from harness import faultline, policies, program, run, run_test_program
from simulate import simulation

POLICIES = policies()


def refs(string, *words):
    return faultline("refs", "-", "--memory", 8, *words, stdin=string)


@pytest.mark.parametrize("case", simulate.textbook_cases(),
                         ids=lambda case: f"{case['policy']}-{case['frames']}-{case['string'][:5]}")
def test_hardware_gives_the_lectures_answer(case):
    settings = [f"{key}={case[key]}" for key in ("policy", "frames", "window") if key in case]
    result = faultline("refs", *settings, case["string"]).ok()
    for field in ("faults", "fault_at", "resident"):
        if field in case:
            assert result[field] == case[field]
    assert result["references"] == len(case["string"].split())


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed, settings", [
    (1, "frames=3"),
    pytest.param(3, "frames=9 seed=5 tick=10 window=25 pff-grow=2 pff-shrink=3 pff-alpha=100 "
                 "spread=2", marks=pytest.mark.slow)])
def test_kernel_and_simulator_agree_fault_for_fault(policy, seed, settings):
    string = simulate.as_string(simulate.random_references(seed))
    kernel = refs(string, f"policy={policy}", "check=on", *settings.split()).ok()
    (simulated,) = simulate.play(string, f"policy={policy} {settings}")
    for field in ("fault_at", "resident", "evictions", "pages_out", "first_touches"):
        assert kernel[field] == simulated[field], field


def test_table_shows_the_kernels_bits_and_hand():
    out = faultline("refs", "policy=clock", "frames=2", "a b:w c a").ok().out
    assert ("time     1     2     3     4\n"
            "page     a     b:w   c     a\n"
            "frame 0 >a 10 >a 10  c 10 >c 10\n"
            "frame 1  .     b 11 >b 01  a 10\n"
            "fault    f     f     f     F\n") in out
    assert "4 faults: 3 first touches and 1 more; 2 evictions, 1 written to swap" in out


def test_written_pages_go_through_real_swap():
    result = faultline("refs", "policy=fifo", "frames=1", "a:w b:w a b a").ok()
    assert (result["pages_out"], result["swap_faults"], result["zero_faults"]) == (2, 3, 2)


@pytest.mark.slow
def test_long_string():
    result = faultline("refs", "policy=opt", "frames=9", "{ { 1 2 3 4 5 }9 6 7 8 9 10 }2000").ok()
    (simulated,) = simulate.play("{ { 1 2 3 4 5 }9 6 7 8 9 10 }2000", "policy=opt frames=9")
    assert result["references"] == len(result["resident"]) == 100_000
    assert result["fault_at"] == simulated["fault_at"]


@pytest.mark.parametrize("words, told", [
    (["{ a b"], "never closed"), ([], "give one reference string"),
    (["window=5ms", "a"], "plain number of references"), (["policy=lur", "a"], "|lru|")])
def test_bad_string_or_option_is_explained(words, told):
    result = faultline("refs", "frames=2", *words)
    assert result.status == 2 and told in result.err


FRESH_PAGES = """\
#include <stdio.h>
#include <sys/mman.h>
int main(void)
{
    for (int round = 0; round < 4; round++) {
        char *pages = mmap(0, 10 * 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        for (int page = 0; page < 10; page++)
            pages[page * 4096] = 1;
        printf("round %d: %d\\n", round, munmap(pages, 10 * 4096));
    }
}
"""


@pytest.mark.parametrize("policy", ["lru", "opt"])
@pytest.mark.parametrize("command, frames", [("hotscan 6 30 2", 8), ("fresh", 12)])
def test_real_program_faults_as_its_trace_does(policy, command, frames, tmp_path):
    trace = tmp_path / "trace"
    (tmp_path / "fresh.c").write_text(FRESH_PAGES)
    kernel = run(command, "--add", tmp_path / "fresh.c", f"policy={policy}", f"frames={frames}",
                 "--trace", trace).ok()
    (simulated,) = simulation.simulate(trace, [f"policy={policy}", f"frames={frames}"])
    assert (kernel["faults"], kernel["pages_out"]) == (simulated["faults"], simulated["pages_out"])
    assert kernel["observation_traps"] > kernel["faults"] > 2 * frames


def test_so_does_one_that_prints_its_time_and_strays_from_its_recording(tmp_path):
    """Its writes may differ, since `opt` may take any of the pages that are never used again."""
    words = ["policy=opt", "frames=12"]
    kernel = run("pagebench zero 10 40", *words, "--trace", tmp_path / "trace").ok()
    assert kernel["faults"] == simulation.simulate(tmp_path / "trace", words)[0]["faults"]


@pytest.mark.parametrize("policy", ["arc", "two-list"])
def test_so_does_one_that_frees_pages_which_have_ghosts(policy, tmp_path):
    words = [f"policy={policy}", "frames=12"]
    kernel = run("pagebench zero 12 240", *words, "--trace", tmp_path / "trace").ok()
    assert kernel["faults"] == simulation.simulate(tmp_path / "trace", words)[0]["faults"]


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["lru", "opt"])
@pytest.mark.parametrize("case", ["lock_by_turns", "rename_pages"])
def test_so_does_one_that_locks_pages_or_maps_a_file_twice(policy, case, tmp_path):
    words = [f"policy={policy}", "frames=10"]
    kernel = run_test_program(f"memory {case}", *words, "--trace", tmp_path / "trace").ok()
    assert kernel["faults"] == simulation.simulate(tmp_path / "trace", words)[0]["faults"]


def test_trace_does_not_depend_on_the_policy_that_recorded_it(tmp_path):
    for policy, frames in (("clock", 500), ("lru", 5)):
        run("matrix columns 64 ; hotscan 4 9 2", f"policy={policy}", f"frames={frames}", "--trace",
            tmp_path / policy).ok()
    assert (tmp_path / "clock").read_text() == (tmp_path / "lru").read_text()
    assert (tmp_path / "lru").read_text().startswith("# faultline trace 1\n")


@pytest.mark.parametrize("policy", ["lru", "arc", "ws", "lfu"])
def test_instruction_with_six_pages_finishes(policy):
    run("unruly six_pages", "--add", program("unruly"), f"policy={policy}", "frames=6",
        "disk=raw").ok()


@pytest.mark.parametrize("command, why", [("true & true", "a single program"),
                                          ("stress 1 300 8", "it forks")])
def test_opt_says_why_it_cannot_know_the_future(command, why):
    result = run(command, "policy=opt", "frames=12")
    assert result.status == 2 and why in result.err


def test_string_that_runs_out_of_swap_says_so():
    result = faultline("refs", "policy=fifo", "frames=2", "--swap", "0", "1:w 2:w 3:w 1 2 3")
    assert result.status == 128 + 9 and "there is no swap" in result.err
