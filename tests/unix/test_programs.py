"""Students' own programs, built with the whole C library."""
import lzma
import os
import random
import struct
import subprocess

import pytest

from harness import BUILD, PLAIN, changed_build, program, run, run_test_program
from real import real_program


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "data"
    path.write_bytes(b"\1" * 4096 + b"\2" * 4096 + b"\3" * 4096 + b"\4" * 100)
    (tmp_path / "next").write_bytes(b"\xff" * 8192)  # what follows it on the disk
    return ["--add", path, "--add", tmp_path / "next"]


@pytest.mark.parametrize("case", ["heap", "unmap_part", "fixed", "protect_part", "discard", "lock",
                                  "map_flags", "stack", "map_file", "read_file", "library",
                                  "bad_pointers"])
def test_memory_call(case, data):
    assert f"{case} ok" in run_test_program(f"memory {case}", "frames=48", *data).ok().out


@pytest.mark.parametrize("case", ["fork_and_race", "kernel_writes_shared_page", "exec_and_wait",
                                  "signals", "floating_point"])
def test_process_call(case):
    assert f"{case} ok" in run_test_program(f"processes {case}", "frames=48", "load=off").ok().out


def test_clocks_and_fault_counts_are_true():
    run_test_program("processes accounting", "frames=256").ok()


def test_fork_of_four_times_memory_copies_only_what_is_written():
    large = run_test_program("processes fork_idle 4096", "--memory", 4, "frames=256").ok()
    assert large["cow_copies"] <= 8  # of stack and library data
    assert large["swap_faults"] < 10
    none, some = (run_test_program(f"processes fork_big 190 {writes}", "frames=48").ok()
                  for writes in (0, 100))
    assert none["cow_faults"] < 16 and 100 <= some["cow_faults"] < 116


def test_shared_page_in_swap_is_read_once():
    one, four = (run_test_program(f"processes read_shared_swap {children}", "frames=100",
                                  *PLAIN).ok() for children in (1, 4))
    assert 16 <= one["swap_faults"] <= four["swap_faults"] < one["swap_faults"] + 16


def test_unknown_call_is_logged_on_request(data):
    quiet, logged = (run_test_program("memory bad_pointers", *data, *more).ok().out
                     for more in ([], ["enosys=log"]))
    assert "system call 999 is not" in logged and "is not implemented" not in quiet


@pytest.mark.parametrize("pattern", ["zero", "loop", "uniform", "hotscan", "phases"])
def test_pagebench(pattern):
    result = run(f"pagebench {pattern} 200 1000", "frames=64", "policy=clock-pro", "--realtime")
    assert f"pagebench {pattern} ok" in result.ok().out


def test_orphan_may_finish_and_one_that_never_would_is_killed():
    result = run_test_program("processes orphans", "frames=64").ok()
    assert "late\n" in result.out and "the last program of run= ended: 1\n" in result.out
    assert run_test_program("processes orphans", "limit=1s").status == 124


def test_standard_input_reaches_a_program_and_a_file_in_user_is_built(tmp_path):
    source = ('#include <stdio.h>\nint main(void) { int n, sum = 0; '
              'while (scanf("%d", &n) == 1) sum += n; printf("sum %d\\n", sum); }\n')
    with_it = changed_build(tmp_path, "user/adder.c", "", source)
    numbers = "\n".join(map(str, range(1000)))
    assert "sum 499500\n" in run("adder", stdin=numbers, env=with_it).ok().out


def damaged(offset, form, value):
    image = bytearray((BUILD / "bin" / "true").read_bytes())
    struct.pack_into(form, image, offset, value)
    return image


@pytest.mark.parametrize("contents, cause", [
    (b"", "not an ELF program"),
    (b"#!/bin/sh\n", "not an ELF program"),
    (damaged(4, "B", 2), "64-bit"),
    (damaged(18, "<H", 40), "not for the 32-bit x86"),
    (damaged(52, "<I", 3), "dynamically linked"),
    (damaged(52 + 8, "<I", 0xc0000000), "outside the addresses"),
    (program("memory").read_bytes()[:20000], "truncated"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_file_that_cannot_run_is_refused_with_the_cause(contents, cause, tmp_path):
    (tmp_path / "mine").write_bytes(contents)
    result = run("mine ; true", "--add", tmp_path / "mine")
    assert result.status == 126 and result["processes"][1]["status"] == 0
    assert cause in result.out and "i686-linux-gnu-gcc -static" in result.out


@pytest.mark.parametrize("command", ["sort words", "sha256sum words", "xzcat words.xz",
                                     "awk '{ n[$2] += $1 } END { print n[\"k7\"], NR }' words"])
def test_busybox_in_64_frames_gives_the_hosts_output(command, tmp_path):
    draw = random.Random(1)
    text = "".join(f"{draw.randrange(10**6)} k{draw.randrange(900)}\n" for _ in range(4000))
    (tmp_path / "words").write_text(text)
    (tmp_path / "words.xz").write_bytes(lzma.compress(text.encode()))
    expected = subprocess.run(command, shell=True, cwd=tmp_path, env={**os.environ, "LC_ALL": "C"},
                              capture_output=True, text=True, check=True).stdout
    result = run(f"busybox {command}", "frames=64", "--add", real_program("busybox"),
                 "--add", tmp_path / "words", "--add", tmp_path / "words.xz").ok()
    assert expected in result.out and result["evictions"] > 0
