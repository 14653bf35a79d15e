"""Corners of the system calls, and the summary's notes on what may have gone wrong in silence."""
import re

import pytest

from harness import faultline, program, run_test_program
from real import on_linux

WITH_FEW_FRAMES = ["replace_itself", "windows", "offset_overflows", "lock_on_fault",
                   "stopped_process", "x87_codes", "empty_ranges", "second_names",
                   "short_transfers", "temporary_mask"]
WITH_MANY_FRAMES = ["largest_resident_set", "cold_pages", "error_codes", "long_maps"]
SMALL = ("--memory", 16, "disk=ssd")


@pytest.mark.parametrize("cases, frames", [(WITH_FEW_FRAMES, 64), (WITH_MANY_FRAMES, 1024)])
def test_corners_behave_as_on_linux(cases, frames):
    done = run_test_program(" ; ".join(f"corners {case}" for case in cases), f"frames={frames}",
                            *SMALL).ok()
    assert re.findall(r"^(\w+) ok$", done.out, re.M) == cases
    assert "refused" not in done.out and "refused_calls" not in done.report


@pytest.mark.slow
def test_linux_agrees_on_the_corners_the_model_and_awkward_calls():
    checks = [f"corners {case}" for case in WITH_FEW_FRAMES + WITH_MANY_FRAMES]
    checks += [f"model {seed} 1000" for seed in range(4)]
    listings = [f"awkward arena {seed} 1000" for seed in range(3)]
    results = on_linux([f"/{command}" for command in checks + listings],
                       map(program, ["corners", "model", "awkward"]))
    assert not [(command, each.output) for command, each in zip(checks, results) if each.status]
    for command, linux in zip(listings, results[len(checks):]):
        ours = re.findall(r"^\d+ \w+ \w+: .*", run_test_program(command, *SMALL).ok().out, re.M)
        assert [*ours, "arena ok"] == linux.output.splitlines()


@pytest.mark.parametrize("command", ["model {} 200", "awkward anywhere {} 500"])
def test_seeded_programs_of_the_soak(command):
    done = run_test_program(" & ".join(map(command.format, (1, 2))), "frames=40", "--memory", 8,
                            "disk=ssd").ok()
    assert done.out.count(" ok\n") == 2 and done["pages_out"] > 0


def test_truncation_makes_room_in_a_full_file_system():
    run_test_program("corners room_after_truncation", "--memory", 4, "disk=raw").ok()


def test_summary_names_each_refused_call_once_although_the_program_succeeds():
    done = run_test_program("corners unheeded_refusals", *SMALL).ok()
    assert re.findall(r"^refused .*\((\w+)\) of corners\[1\]", done.out, re.M) == [
        "inotify_init", "madvise"]
    assert done["refused_calls"] == [291, 219]


def test_child_of_pid_1_gets_a_note_and_first_pid_avoids_it():
    usual, moved = (run_test_program("corners worker", *SMALL, *more).ok()
                    for more in ([], ["first-pid=2"]))
    assert "orphaned\n" in usual.out and "first-pid=2 avoids" in usual.out
    assert "working\n" in moved.out and "avoids" not in moved.out
    assert [done["processes"][0]["pid"] for done in (usual, moved)] == [1, 2]


def test_ids_wrap_round_past_1():
    done = faultline("run", "run=true ; true", "first-pid=32767", *SMALL).ok()
    assert [process["pid"] for process in done["processes"]] == [32767, 2]
