"""faultline compare: its table, its files, runs that fail, and being interrupted."""
import csv
import os
import signal
import subprocess
import sys

import pexpect
import pytest

from harness import BUILD, FAULTLINE, PLAIN, ROOT, faultline, run

BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


def compare(*words, **keywords):
    return faultline("compare", *words, **keywords)


def column(done, field):
    return [record.get(field) for record in done["runs"]]


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_combination_is_run_in_order_and_counts_as_run_does(tmp_path):
    done = compare("policy=fifo,clock", "frames=8,64", "run=thrash 20 2", *PLAIN,
                   "--csv", tmp_path / "a.csv").ok()
    order = [("fifo", "8"), ("fifo", "64"), ("clock", "8"), ("clock", "64")]
    rows = read_csv(tmp_path / "a.csv")
    assert [(row["policy"], row["frames"]) for row in rows] == order
    assert [tuple(line.split()[:2]) for line in done.out.splitlines()[2:]] == order
    assert [int(row["faults"]) for row in rows] == column(done, "faults")
    assert done.out.startswith("data from the kernel") and done.err == ""
    alone = run("thrash 20 2", "policy=clock", "frames=8", *PLAIN).ok()
    assert alone.report.items() <= done["runs"][2].items()


def test_failures_are_marked_and_the_rest_go_on():
    done = compare("crash=panic,no", "run=true", "run=thrash")
    assert done.status == 1 and "3 of 4 runs failed" in done.err
    assert column(done, "status") == [125, 125, 0, 2]
    lines = done.out.splitlines()[2:]
    assert "FAILED: kernel panic" in lines[0] and "FAILED" not in lines[2]
    assert "thrash ended with status 2: usage: thrash PAGES" in lines[3]


def test_a_wrong_combination_fails_alone():
    done = compare("policy=pff", "scope=global,local", "run=true")
    assert (done.status, column(done, "status")) == (1, [2, 0])
    assert "has no meaning" in done["runs"][0]["problem"]


def test_a_hang_is_a_failure():
    done = compare("crash=hang", "run=true", timeout=0.3)
    assert done.status == 1 and "FAILED: timed out" in done.out


def test_limit_is_a_normal_end_but_hides_no_failure():
    done = compare("limit=100ms", "run=worker 4 9000", "run=worker 4 9000 & thrash")
    assert [bool(problem) for problem in column(done, "problem")] == [False, True]
    assert "ended by limit=" in done.out.splitlines()[2]


def test_jobs_copies_each_stage_of_the_workload():
    done = compare("jobs=1,3", "run=thrash 2 1 ; true 'a;b'").ok()
    assert [[job["name"] for job in jobs] for jobs in column(done, "processes")] == [
        ["thrash", "true"], ["thrash"] * 3 + ["true"] * 3]


@pytest.mark.parametrize("words, message", [
    (["polcy=fifo,lru", "run=true"], "unknown option 'polcy'"),
    (["policy=fifi", "frames=1..500", "run=true"], "policy=fifi is not valid"),
    (["frames=8,16", "run=thrsh"], "no such program"),
    (["jobs=0..2", "run=true"], "jobs=0 is not valid"),
    (["frames=8,16"], "compare takes one of these"),
    (["run=true", "--string", "a"], "compare takes one of these"),
    (["run= "], "names no program"),
    (["run=true", "--swap-image", "x"], "cannot share"),
    (["run=true", "--csv", "/no/such/folder/a.csv"], "there is no folder"),
    (["run=true", "--plot", "a.jpg"], "must end in .png"),
    (["frames=2,3", "--string", "a {"], "the string"),
    (["frames=2,3", "--string", "a", "--iso"], "concerns the kernel"),
])
def test_a_wrong_command_is_reported_once(words, message):
    done = compare(*words)
    assert (done.status, done.out, done.report) == (2, "", None)
    assert done.err.count(message) == 1


def test_no_output_may_overwrite_the_trace(tmp_path):
    trace = tmp_path / "trace"
    trace.write_text(BELADY)
    assert compare("frames=3", "--trace", trace, "--csv", trace).status == 2
    assert trace.read_text() == BELADY


def test_a_trace_goes_to_the_simulator_where_runs_also_fail_alone():
    done = compare("policy=fifo,nonesuch", "frames=3,4", "--trace", "-", stdin=BELADY)
    assert done.status == 1 and done.out.startswith("data from the simulator")
    assert column(done, "faults") == [9, 10, None, None]


def test_added_programs_run_and_their_names_stay_text_in_csv(tmp_path):
    names = ["=1+1", "@sum", "007", "a,b"]
    words = []
    for name in names:
        (tmp_path / name).write_bytes((BUILD / "bin/true").read_bytes())
        words += ["--add", tmp_path / name, f"run={name}"]
    compare(*words, "--csv", tmp_path / "a.csv").ok()
    assert [row["run"] for row in read_csv(tmp_path / "a.csv")] == ["'=1+1", "'@sum", "007", "a,b"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_nothing_behind(number, tmp_path):
    """QEMU is wrapped, to say through a pipe when it starts and what its process id is."""
    scratch, started, wrapper = (tmp_path / name for name in ("tmp", "pipe", "qemu-system-i386"))
    scratch.mkdir()
    os.mkfifo(started)
    wrapper.write_text(f'#!/bin/sh\necho $$ >"{started}"\nPATH="${{PATH#*:}}"\n'
                       'exec qemu-system-i386 "$@"\n')
    wrapper.chmod(0o755)
    environment = {**os.environ, "TMPDIR": str(scratch), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    with open(started, "r+b", buffering=0) as pipe, subprocess.Popen(
            [FAULTLINE, "compare", "seed=1..500", "crash=hang", "run=true", "--timeout", "60"],
            env=environment, stderr=subprocess.PIPE) as process:
        qemu = int(pipe.readline())
        process.send_signal(number)
        assert process.communicate(timeout=50)[1] == b""
    assert process.returncode == 128 + number
    assert list(scratch.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.kill(qemu, 0)


@pytest.mark.parametrize("has_tqdm", [True, False])
def test_a_terminal_gets_a_progress_bar_if_there_is_tqdm(has_tqdm):
    hide = "" if has_tqdm else "sys.modules['tqdm'] = None; "
    script = (f"import sys; {hide}from launcher.cli import main; "
              "sys.exit(main(['compare', 'seed=1,2', 'run=true', '--timeout', '60']))")
    output, status = pexpect.run(f'{sys.executable} -c "{script}"', cwd=ROOT / "tools",
                                 withexitstatus=True, timeout=120)
    assert status == 0 and (b"booting" in output) == has_tqdm
