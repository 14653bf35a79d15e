"""Signals, files, pipes and /proc, for which Linux's behaviour is the specification."""
import os
import random
import re
import shutil
import sqlite3
import tarfile
from pathlib import Path

import pexpect
import pytest

from harness import (BUILD, FAULTLINE, faultline, plain_qemu, policies, program, run,
                     run_test_program)
from real import on_linux, real_program

AS_ON_LINUX = {
    "signals": ["faults", "pager", "single_step", "overflow", "registers", "masks", "queued",
                "interruptions", "children", "across_exec", "contexts", "alarms_while_paging"],
    "files": ["contents", "every_stat", "names", "listing", "descriptors", "locks", "pipes",
              "named_pipe", "readiness"],
    "mapped_files": ["edges", "change_archive", "agree 60 200", "race 100 3", "cut_while_in_use",
                     "run_a_copy", "from_itself", "by_name"],
    "library": ["answers", "terminal", "long_arguments 40", "long_arguments 500", "orphan",
                "borrowing", "maps", "pagemap", "sizes"],
}


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").write_bytes(b"\1" * 4096 + b"\2" * 4096 + b"\3" * 4096 + b"\4" * 100)
    return tmp_path / "data"


def passes(name, cases, *words):
    done = run_test_program(" ; ".join(f"{name} {case}" for case in cases), *words).ok()
    assert re.findall(r"^(\w+) ok$", done.out, re.M) == [case.split()[0] for case in cases]
    return done


@pytest.mark.parametrize("name", AS_ON_LINUX)
def test_calls_behave_as_on_linux(name, data):
    frames = 1024 if name == "library" else 48
    passes(name, AS_ON_LINUX[name], f"frames={frames}", "--add", data, "--memory", 64, "disk=ssd")


@pytest.mark.slow
def test_linux_agrees(data):
    cases = [(name, case) for name in AS_ON_LINUX for case in AS_ON_LINUX[name]]
    results = on_linux([f"/{name} {case}" for name, case in cases],
                       [data, *map(program, AS_ON_LINUX)])
    wrong = [(case, each.status, each.output) for (_, case), each in zip(cases, results)
             if each.output != f"{case.split()[0]} ok\n"]
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.slow
@pytest.mark.parametrize("policy", [name for name, policy in policies().items()
                                    if not policy["needs_future"]])
def test_files_and_mappings_agree_under_every_policy(policy):
    done = passes("mapped_files", ["agree 20 40", "race 40 2"], f"policy={policy}", "frames=24",
                  "--memory", 8, "disk=ssd")
    assert done["pages_out"] > 40


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["frames=12 load=off", "policy=ws frames=40",
                                      "policy=pff frames=40", "scope=local quota=16 frames=64"])
def test_handlers_and_vfork_with_few_frames(settings):
    words = [*settings.split(), "--memory", 8, "disk=ssd"]
    passes("signals", ["pager", "single_step", "registers", "children"], *words)
    passes("library", ["borrowing"], *words)


def test_runs_with_signals_and_pipes_repeat_exactly():
    first, second = (run("signals interruptions & files named_pipe", "frames=60", "--add",
                         program("signals"), "--add", program("files")).ok() for _ in range(2))
    assert first.report == second.report


@pytest.mark.slow
@pytest.mark.parametrize("case", ["deep_directories", "full_pipes", "many_locks", "sparse_file"])
def test_a_program_can_start_after_one_that_takes_all_it_can(case):
    run_test_program(f"unruly_unix {case} ; thrash 10 2", "--memory", 4, "disk=ssd").ok()


def test_write_to_a_file_fails_when_swap_is_full_and_nobody_is_killed():
    done = passes("unruly_unix", ["fill_swap", "clear_up", "fill_swap"], "--swap", 1, "frames=64",
                  "--memory", 8, "disk=ssd")
    assert done["oom_kills"] == 0


def test_write_over_a_file_of_the_archive_leaves_frames_for_programs(tmp_path):
    (tmp_path / "large").write_bytes(b"\1" * 2**20)
    done = run_test_program("unruly_unix overwrite ; thrash 32 2", "--swap", 0, "frames=200",
                            "--add", tmp_path / "large", "--memory", 8, "disk=ssd")
    assert done.ok()["oom_kills"] == 0


@pytest.mark.slow
def test_the_most_files_that_there_can_be_are_made_and_listed_without_a_stall():
    done = run("unruly_unix many_files", "frames=256", "--add", program("unruly_unix")).ok()
    assert done["elapsed_us"] < 30_000_000


@pytest.mark.parametrize("seeds", ["1 8", pytest.param("9 200", marks=pytest.mark.slow)])
def test_kernel_outlives_random_calls_on_files(seeds):
    passes("unruly_unix", [f"random_calls {seeds}"], "--memory", 8, "frames=100", "disk=ssd")


def test_deadlock_is_named_and_the_run_goes_on():
    done = run_test_program("unruly_unix deadlock ; true", "--memory", 8)
    assert [process["status"] for process in done["processes"]] == [128 + 9, 0]
    assert done.out.count("killed by signal 9: deadlock") == 2


def test_failure_is_blamed_on_a_refused_call_only_if_the_program_fails():
    out = run_test_program("unruly_unix unknown_call 0 ; unruly_unix unknown_call 1 ; "
                           "unruly_unix thread", "--memory", 8).out
    assert re.findall(r"\[(\d)\] failed.* system call (\d+ \(\w+\))", out) == [
        ("2", "291 (inotify_init)"), ("3", "120 (clone)")]


def test_archive_keeps_its_links_and_folders_and_is_not_written(tmp_path):
    shutil.copy(BUILD / "programs.tar", tmp_path / "links.tar")
    with tarfile.open(tmp_path / "links.tar", "a", format=tarfile.USTAR_FORMAT) as archive:
        archive.add(program("mapped_files"), "./a/b/program")
        for name, kind, target in [("empty/", tarfile.DIRTYPE, ""),
                                   ("bin/hard", tarfile.LNKTYPE, "./a/b/program"),
                                   ("bin/soft", tarfile.SYMTYPE, "../empty/../a/b/program"),
                                   ("broken", tarfile.LNKTYPE, "nothing")]:
            member = tarfile.TarInfo(name)
            member.type, member.linkname = kind, target
            archive.addfile(member)
    out = plain_qemu(tmp_path, 'disk=raw run="bin/hard edges ; /bin/soft by_name"', "-m", "8",
                     programs=tmp_path / "links.tar")
    assert "edges ok" in out and "by_name ok" in out
    assert (tmp_path / "disk.tar").read_bytes() == (tmp_path / "links.tar").read_bytes()


def test_small_files_side_by_side_in_the_archive_are_each_read_as_themselves(tmp_path):
    sizes = [5, 600, 1, 4097, 3000, 40000, 7]
    paths = [tmp_path / f"file{number}" for number in range(len(sizes))]
    for path, size in zip(paths, sizes):
        path.write_bytes(random.Random(size).randbytes(size))
    done = run_test_program("files join /tmp/all " + " ".join(path.name for path in paths),
                            *(f"--add={path}" for path in paths), "--save=/tmp/all", cwd=tmp_path)
    assert done.ok() and (tmp_path / "all").read_bytes() == b"".join(map(Path.read_bytes, paths))


def test_save_brings_files_out_and_names_one_that_is_missing(data, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/missing").write_text("kept")
    done = run_test_program("mapped_files change_archive", "frames=48", "--add", data,
                            "--save", "missing", "--save", "/data", "--save", "true",
                            cwd=tmp_path / "out")
    assert done.status == 2 and "--save missing: the run left no such file" in done.err
    assert (tmp_path / "out/missing").read_text() == "kept"
    assert (tmp_path / "out/true").read_bytes() == (BUILD / "bin/true").read_bytes()
    assert (tmp_path / "out/data").read_bytes() == (
        b"\1" * 4095 + b"new" + b"\2" * 4094 + b"m" + b"\3" * 4095 + b"\4" * 100 + bytes(3996) +
        b"end")


@pytest.mark.parametrize("names, cause", [(["a/x", "b/x"], "x is named twice"),
                                          (["/tmp/"], "not the name of a file")])
def test_save_refuses_before_the_run(names, cause, tmp_path):
    done = run("true", *(f"--save={name}" for name in names), cwd=tmp_path)
    assert done.status == 2 and cause in done.err and not os.listdir(tmp_path)


SCRIPT = """
mkdir -p /tmp/work/deep && cd /tmp/work || exit
seq 1 3000 | sed 's/$/ word/' | busybox sort -rn | tee deep/list | gzip | gunzip | md5sum
yes | head -2
trap 'echo caught' USR1; kill -USR1 $$
(sleep 1; echo late >>deep/list) & wait; tail -2 deep/list
tar cf all.tar deep && rm -r deep && tar xf all.tar && find . -type f | busybox sort
ln -s deep/list short; cp short copy; mv copy moved; cmp moved deep/list && stat -c '%s %a' moved
echo "$(wc -l <short) lines" | { read -r count rest; echo "$rest: $count"; }
timeout 1 sleep 100 2>/dev/null; echo "status $?"
"""


@pytest.mark.slow
def test_busybox_script_says_what_it_does_on_linux(tmp_path):
    (tmp_path / "script").write_text("{" + SCRIPT + "} >/tmp/said 2>&1")
    (linux,) = on_linux(["sh /script; cat /tmp/said"], [tmp_path / "script"])
    for frames in (64, 256):
        run("busybox sh script", f"frames={frames}", "check=on", "disk=ssd", "--memory", 16,
            "--add", real_program("busybox"), "--add", tmp_path / "script", "--save", "/tmp/said",
            cwd=tmp_path).ok()
        assert (tmp_path / "said").read_text() == linux.output and "lines: 3001" in linux.output


@pytest.mark.slow
def test_ctrl_c_can_be_caught_but_the_third_kills():
    shell = pexpect.spawn(FAULTLINE, ["run", "--add", str(program("unruly_unix")), "--timeout",
                                      "120"], encoding="utf-8", timeout=100)
    shell.expect_exact("faultline> ")
    shell.sendline("unruly_unix stubborn")
    for answer in ("try me", "no\r", "no\r"):
        shell.expect_exact(answer)
        shell.send("\x03")
    shell.expect_exact("killed by signal 9")
    shell.sendline("poweroff")
    shell.expect(pexpect.EOF)


@pytest.mark.slow
def test_busybox_shell_at_the_terminal():
    done = faultline("run", "--add", real_program("busybox"), "--memory", 16,
                     stdin="busybox sh\necho $((6 * 7)) | tr 4 5\nexit\npoweroff\n").ok()
    assert "\n52\n" in done.out


@pytest.mark.slow
@pytest.mark.parametrize("journal, frames", [("delete", 128), ("wal", 256)])
def test_two_sqlites_share_a_mapped_file(journal, frames, tmp_path):
    draw = random.Random(1)
    with sqlite3.connect(tmp_path / "db") as database:
        database.execute(f"pragma journal_mode={journal}")
        database.execute("create table t(a, b)")
        database.execute("create index by_b on t(b)")
        database.executemany("insert into t values (?, ?)",
                             [(1, f"{draw.random():0200}") for _ in range(1500)])
    database.close()
    (tmp_path / "add").write_text(
        "pragma busy_timeout=1000000; pragma mmap_size=100000000; pragma cache_size=10;" +
        2 * "begin immediate; update t set a = a + 1; commit;" +
        "insert into t select 0, b || 'x' from t limit 200;")
    done = run("sqlite db @add & sqlite db @add ; sqlite db 'pragma wal_checkpoint(truncate)'",
               f"frames={frames}", "check=on", "disk=ssd", "--memory", 16, "--add",
               real_program("sqlite"), "--add", tmp_path / "db", "--add", tmp_path / "add",
               "--save", "db", cwd=tmp_path).ok()
    assert done.out.split().count("100000000") == 2 and done["pages_out"] > 0
    database = sqlite3.connect(tmp_path / "db")
    assert database.execute("pragma integrity_check").fetchall() == [("ok",)]
    assert database.execute("select count(*), sum(a = 5) from t").fetchall() == [(1900, 1500)]


@pytest.mark.slow
def test_cpp_with_streams_and_exceptions(tmp_path):
    (tmp_path / "mine.cc").write_text("""
#include <fstream>
#include <iostream>
#include <map>
struct Noisy { ~Noisy() { std::cout << "unwound\\n"; } };
int main() {
    std::ofstream("/tmp/number") << 42;
    int number = 0;
    std::ifstream("/tmp/number") >> number;
    try {
        Noisy noisy;
        return std::map<int, int>().at(number);
    } catch (const std::out_of_range &) {
        std::cout << "caught " << number << std::endl;
    }
}
""")
    done = run("mine", "frames=64", "check=on", "--add", tmp_path / "mine.cc").ok()
    assert "unwound\ncaught 42\n" in done.out
