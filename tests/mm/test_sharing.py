"""Shared mappings, mremap, msync, madvise and mlockall."""
import random
import re

import pytest

from harness import policies, program, run, run_test_program
from real import on_linux
from simulate import simulation

AS_ON_LINUX = ["add_up 240", "outlives_its_mappings", "huge_and_sparse", "many_aliases", "remap",
               "regrow 100", "sync_errors", "lock_all", "advice_keeps_contents", "traceable",
               "range_errors", "populated_copy"]


def test_calls_behave_as_on_linux():
    done = run_test_program(" ; ".join(f"sharing {case}" for case in AS_ON_LINUX), "frames=48")
    assert done.ok().out.count(" ok\n") == len(AS_ON_LINUX)


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").write_bytes(random.Random(1).randbytes(50000))
    return tmp_path / "data"


@pytest.mark.slow
def test_linux_agrees(data):
    jumble = "jumble alone 1 3000"
    *results, steps = on_linux([*(f"/sharing {case}" for case in AS_ON_LINUX), f"/{jumble}"],
                               [program("sharing"), program("jumble"), data])
    assert [each.output for each in results] == [f"{case.split()[0]} ok\n" for case in AS_ON_LINUX]

    done = run_test_program(jumble, "frames=64", "disk=ssd", "announce=off", "--add", data).ok()
    assert done["pages_out"] > 0 and steps.output.endswith("alone ok\n")
    assert re.findall(r"^\d+ \d -?\d+$", done.out, re.M) == steps.output.splitlines()[:-1]


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["load=off", "policy=pff", "scope=local quota=16"])
def test_audit_holds_while_processes_rearrange_the_same_files(settings, data):
    run_test_program("jumble crowd 1 500", "frames=56", "disk=ssd", *settings.split(),
                     "--add", data, "--memory", 8).ok()


@pytest.mark.slow
@pytest.mark.parametrize("policy", [name for name, policy in policies().items()
                                    if not policy["needs_future"]])
def test_sums_in_five_times_memory_under_every_policy(policy):
    done = run_test_program("sharing add_up 120", f"policy={policy}", "frames=24", "--memory", 8)
    assert done.ok()["pages_out"] > 120


@pytest.mark.parametrize("case, frames", [("advice_steers_reads", 512),
                                          ("freed_pages_are_not_written", 64),
                                          ("cold_pages_go_first", 512)])
def test_advice_is_heeded(case, frames):
    run_test_program(f"sharing {case}", f"frames={frames}").ok()


def test_page_out_returns_although_the_disk_is_never_idle():
    run_test_program("sharing page_out_beside_thrashing", "frames=48", "load=off", "limit=30s",
                     "--memory", 8).ok()


def test_growing_a_block_moves_no_page():
    assert run_test_program("sharing regrow 1024", "frames=1500").ok()["pages_out"] == 0


@pytest.mark.parametrize("policy", ["lru", "opt"])
def test_trace_is_exact_with_aliases_copies_and_moves(policy, tmp_path):
    done = run_test_program("sharing traceable", f"policy={policy}", "frames=30",
                            "--trace", tmp_path / "trace").ok()
    (played,) = simulation.simulate(tmp_path / "trace", [f"policy={policy}", "frames=30"])
    assert done["evictions"] > 30 and done["faults"] == played["faults"]


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["lru", "opt"])
def test_trace_is_exact_through_truncations_locks_and_advice(policy, data, tmp_path):
    done = run("jumble childless 3 300", f"policy={policy}", "frames=48", "--memory", 8,
               "--add", program("jumble"), "--add", data, "--trace", tmp_path / "trace").ok()
    (played,) = simulation.simulate(tmp_path / "trace", [f"policy={policy}", "frames=48"])
    assert done["evictions"] > 30 and done["faults"] == played["faults"]
