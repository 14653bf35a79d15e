"""Broken and greedy programs: each ends alone, with a message, and the rest go on."""
import re

import pytest

import soak
from harness import policies, program, run, run_test_program

POLICIES = policies()
BYSTANDER = "worker 8 300"


def beside_a_bystander(case, *words):
    result = run_test_program(f"unruly {case} & {BYSTANDER} ; thrash 10 2", *words)
    assert result.report, result.out + result.err
    assert [process["status"] for process in result["processes"][1:]] == [0, 0], result.out
    return result


@pytest.mark.parametrize("case, line", [
    ("write_null", r"write at address 0x00000000 by instruction 0x080\w+: .*null pointer"),
    ("read_kernel", r"read at address 0xc0100000 by instruction 0x080\w+: .*the kernel's memory"),
    ("write_code", r"write at address 0x080\w+ by instruction 0x080\w+: the page is read-only"),
    ("jump_wild", r"execute at address 0x12345678 by instruction 0x12345678: nothing is mapped"),
    ("use_port", r"general protection fault .* at instruction 0x080"),
])
def test_bad_access_kills_with_one_line(case, line):
    result = beside_a_bystander(case)
    assert result.status == 128 + 11
    assert re.search(rf"^unruly\[1\] killed by signal 11: {line}", result.out, re.M)


@pytest.mark.parametrize("case", ["privileged", "strange_state", "many_regions", "lock_everything",
                                  "fork_bomb", "random_calls 40"])
@pytest.mark.parametrize("memory", [4, pytest.param(64, marks=pytest.mark.slow)])
def test_kernel_outlives(case, memory):
    result = beside_a_bystander(case, "--memory", memory, "disk=ssd")
    assert result.status == 0 or "out of memory" in result.out


def test_one_page_mapped_a_thousand_times_and_forked_does_not_stall_the_kernel():
    result = run("unruly aliases", "--add", program("unruly"), "disk=raw").ok()
    assert result["elapsed_us"] - result["idle_us"] < 5_000_000


def test_huge_sparse_mapping_is_killed_when_page_tables_run_out():
    result = beside_a_bystander("sparse", "--memory", 4)
    assert result.status == 128 + 9 and "the kernel's share is used up" in result.out


@pytest.mark.slow
@pytest.mark.parametrize("swap, cause", [(0, "there is no swap"), (1, "swap is full")])
@pytest.mark.parametrize("settings", ["buffer=0", "policy=wsclock", "policy=pff", "quota=40"])
def test_hog_is_killed_when_swap_runs_out(swap, cause, settings):
    result = beside_a_bystander("hog", "--swap", swap, "frames=100", settings)
    assert result.status == 128 + 9 and result["oom_kills"] == 1
    assert f"unruly[1] killed by signal 9: out of memory: {cause}" in result.out


def test_memory_and_swap_together_can_be_filled():
    run("thrash 300 3", "--swap", 1, "frames=64", "check=on").ok()  # 255 slots


@pytest.mark.parametrize("settings", ["frames=5", "frames=50 quota=5"])
def test_instruction_that_needs_too_many_frames_is_reported(settings):
    result = run_test_program("unruly six_pages", "disk=raw", *settings.split())
    assert result.status == 128 + 9 and "needs more than 5 frames at once" in result.out


def test_one_frame_is_reported_and_not_retried_for_ever():
    result = run("true & true", "frames=1")
    assert result.status == 128 + 9 and result.out.count("needs more than 1 frame at") == 2


def test_no_old_data_shows_in_fresh_pages_or_recycled_slots():
    run_test_program("unruly look_for_old_data & thrash 100 3 ; unruly look_for_old_data",
                     "frames=32", "--swap", 2, "load=off").ok()


def test_spinning_program_does_not_keep_the_cpu():
    result = run_test_program(f"unruly spin & {BYSTANDER}", "limit=1s")
    assert [process["status"] for process in result["processes"]] == [124, 0]


def test_more_programs_than_processes():
    result = run(" & ".join(["true"] * 260), "disk=ssd")
    assert result.out.count("too many processes") == 10
    assert [process["status"] for process in result["processes"]] == [0] * 250 + [126] * 10


@pytest.mark.parametrize("number", [
    *range(4), *(pytest.param(number, marks=pytest.mark.slow) for number in range(4, 18))])
def test_stress(number):
    faults, problem = soak.boot(soak.boot_words(number, POLICIES, steps=400))
    assert problem is None and faults > 0


@pytest.mark.slow
@pytest.mark.parametrize("seed, swap, policy", [(1, 0, "clock"), (2, 1, "wsclock"), (3, 1, "pff")])
def test_stress_until_memory_runs_out(seed, swap, policy):
    """A write to a file then gets ENOSPC, and a store to a mapped one SIGBUS. No data is wrong."""
    programs = f"thrash 1000 2 & stress {seed} 1500 400 & stress {seed + 9} 1500 400"
    result = run(programs, "--memory", 4, "--swap", swap, "frames=64", f"policy={policy}",
                 "disk=ssd", "check=on")
    assert result.status == 128 + 9 and result["oom_kills"] > 0
    complaints = re.findall(r"^stress\[\d+\]: (.*)", result.out, re.M)
    assert [line for line in complaints
            if not re.search(r"status 0x(9|7|100)$|file returned -28,", line)] == []
