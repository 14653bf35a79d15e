"""gdb with a program that catches its faults, or is killed by one."""
import re

import pytest

from debugger import answers, debug
from harness import program, run

CATCHER = ("--add", program("gdb_catcher"))


def test_a_bad_access_stops_at_its_line_and_the_run_is_the_same():
    words = ("--add", program("gdb_subject"), "frames=24")
    done, (stop, variable, story, end) = answers(
        [*words, "run=gdb_subject & worker 8 300"], "continue", "output current", "vm fault",
        "continue")
    assert re.search(r'gdb_subject\[1\] is about to be killed by SIGSEGV.*\n#\d+ .*main .*\n'
                     r'.*"constant" = 0', stop)
    assert variable == "7" and "rights are r--. The process is killed." in " ".join(story.split())
    assert done.report == run("gdb_subject & worker 8 300", *words).report and done.status == 139
    assert f"exited with code 0{139:o}" in end


@pytest.mark.slow
def test_other_deaths_stop_too_unless_that_is_turned_off():
    done, (divided, aborted, backtrace, _, last) = answers(
        [*CATCHER, "run=gdb_catcher divide ; gdb_catcher abort ; gdb_catcher divide"], "continue",
        "continue", "bt", "vm fatal off", "continue")
    assert "killed by SIGFPE" in divided and "return stage / zero" in divided
    assert "killed by SIGABRT" in aborted and re.search(r"abort .*\n.* main ", backtrace)
    assert "about to be killed" not in last
    assert [process["status"] for process in done["processes"]] == [136, 134, 136]


def test_next_passes_over_faults_that_are_handled():
    done = debug([*CATCHER, "run=gdb_catcher"], "break take_faults", "continue", *["next"] * 10,
                 "continue").ok()
    assert re.findall(r"^\d+\t +stage = (\d);", done.out, re.MULTILINE) == list("1234")
    assert "about to be killed" not in done.out


def test_a_handler_has_a_backtrace_and_can_be_stepped_out_of():
    _, (_, _, story, _, _, _, plain, _, with_info, *steps) = answers(
        [*CATCHER, "run=gdb_catcher"], "vm break segv", "continue", "vm fault", "break unprotect",
        "break skip", "continue", "bt", "continue", "bt", *["next"] * 4)
    assert "handler runs" in " ".join(story.split())
    for backtrace in (plain, with_info):
        assert re.search(r"#1 .*signal handler called.*\n#2 .*take_faults.*\n#3 .*main", backtrace)
    assert "stage = 3;" in "".join(steps)
