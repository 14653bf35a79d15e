"""Drives a real gdb in batch mode, and checks its answers against the kernel's own."""
import re
import shlex
import subprocess
from pathlib import Path

import pexpect
import pytest

from debugger import FOREVER, answers, debug, hits, rows
from harness import BUILD, FAULTLINE, PLAIN, program, run

THRASH = ("frames=16", "run=thrash 40 2")
SUBJECT = ("--add", program("gdb_subject"))


def test_break_stops_at_just_the_faults_that_the_kernel_counts():
    breaks = ["zero", "file", "swap", "soft", "2", "swap 1", "swap 64"]
    done = debug(["frames=12", *PLAIN, "run=thrash 12 2 ; thrash 14 2 & thrash 1 1"],
                 *(f"vm break {which}" for which in breaks),
                 *(f"ignore {number + 1} {FOREVER}" for number in range(len(breaks))),
                 "continue", "info breakpoints").ok()
    first, second, _ = done["processes"]
    assert hits(done.out) == [done["zero_faults"], done["file_faults"], done["swap_faults"],
                              done["soft_faults"], second["faults"], first["swap_faults"]]


@pytest.mark.parametrize("loader", [[], pytest.param(["--iso"], marks=pytest.mark.slow)])
def test_looking_changes_nothing(loader):
    if loader and not (BUILD / "faultline.iso").exists():
        pytest.skip("no GRUB image was built")
    programs, words = "worker 14 30 & thrash 20 2", ["frames=24", *loader]
    looks = ["vm fault", "bt full", "vm frames", "vm lists", "vm policy", "vm maps", "vm ps",
             "vm stats", "vm translate 0xb6fff000 1", "output *(int (*)[2048]) 0xb6ffd000"]
    done = debug([*words, f"run={programs}"], "break in_no_program", "vm break swap",
                 "vm watch 0xb6fff000 1", *(["continue", *looks] * 2), f"ignore 2 {FOREVER}",
                 f"ignore 3 {FOREVER}", "continue", "info breakpoints").ok()
    assert len(hits(done.out)) == 2
    assert done.report == run(programs, *words).report


def test_a_swap_fault_is_told_and_its_page_followed():
    _, (*_, story, backtrace, before, old_word, _, _, arrival, after, new_word) = answers(
        ["frames=16", *PLAIN, "policy=fifo", "run=thrash 40 2"], "vm break swap",
        "condition 1 fault->address / 4096 == 0xb6fd8", "continue", "vm fault", "bt",
        "vm translate fault->address", "x/x 0xb6fd8000", "delete", "vm watch 0xb6fd8000",
        "continue", "vm translate 0xb6fd8000", "x/x 0xb6fd8000")
    assert "Page fault (swap): thrash[1] reads 0xb6fd80" in story
    assert "0x4: page not present, read, user mode" in story
    assert "rw- anonymous memory" in story and "fifo picks a victim" in story
    assert re.search(r"fault_serve .*<trap>.*main .* at \S+:\d+\n$", backtrace, re.DOTALL)
    slot = re.search(r"in swap, slot (\d+)", story)[1]
    assert "not present" in before and f"in swap, slot {slot}\n" in before
    frame = int(re.search(r"has come into frame (\d+)", arrival)[1])
    assert f"physical   {frame * 4096:#010x}" in after and f"is slot {slot}\n" in after
    assert old_word == new_word and int(old_word.split()[1], 16) != 0


def test_watch_sees_every_eviction_and_return():
    done = debug(["frames=16", *PLAIN, "policy=fifo", "run=thrash 40 3"], "vm watch 0xb6fd8123 1",
                 *["continue"] * 7).ok()
    assert re.findall(r"Page 0xb6fd8000 of thrash\[1\] (has come|is about)", done.out) == [
        "has come", "is about"] * 3


def test_tables_agree_with_each_other_and_with_the_report():
    done, (*_, frames, lists, policy, maps, ps, _, _, _, stats, _) = answers(
        THRASH, "vm break swap", "ignore 1 3", "continue", "vm frames", "vm lists", "vm policy",
        "vm maps", "vm ps", "delete", "break report_send", "continue", "vm stats", "continue")
    resident = [line for line in rows(frames) if " resident " in line]
    assert len(rows(frames)) == done["frames"] == len(resident) + len(rows(lists))
    assert sorted(line.split()[-1] for line in rows(policy)) == sorted(
        line.split()[-1] for line in resident)
    assert sum(int(line.split()[4]) for line in maps.splitlines()[2:]) == len(resident)
    assert re.search(rf"\* +1 +0 +thrash +running +{len(resident)} ", ps)
    counters = {name: int(count) for name, count in map(str.split, stats.splitlines()[1:])}
    assert "faults" in counters and counters.items() <= done.report.items()


def test_the_hand_points_at_the_next_victim():
    words = ["frames=16", *PLAIN, "policy=clock", "run=thrash 40 2"]
    table = debug(words, "vm break swap", "continue", "vm policy").out.partition("Pool")[2]
    circle = rows(table)
    hand = next(place for place, line in enumerate(circle) if line.startswith("hand ->"))
    sweep = [line.replace("hand ->", "").split() for line in circle[hand:] + circle[:hand]]
    expected = next((cells for cells in sweep if cells[1] == "0"), sweep[0])
    done = debug(words, "vm break swap", "continue", "delete", f"vm watch {expected[-1]}",
                 "continue", "print system_counters.swap_faults")
    assert f"about to be evicted from frame {expected[0]}.\n$1 = 0\n" in done.out


@pytest.mark.slow
@pytest.mark.parametrize("policy, shown", [
    ("car", r"ghosts.count = .*lists\[0\] .* T1 "), ("ws", r"Pool of thrash\[1\].* last use "),
    ("two-handed", r"last_cleared = frame \d+.* gap "), ("opt", "heap = "),
    ("two-list", r"departures = \d+.*\ninactive .* inactive\* "),
    ("mglru", r"youngest = \d+.* generation .*generations\[\d\].pages ")])
def test_policy_shows_what_a_policy_declares(policy, shown):
    table = debug(["frames=8", f"policy={policy}", "run=thrash 12 2"], "vm break swap", "continue",
                  "vm policy").ok().out.partition("Pool")
    assert re.search(shown, "".join(table[1:]), re.DOTALL)
    assert len(rows(table[2])) == int(re.search(r"(\d+) of at most", table[2])[1]) > 0


@pytest.mark.slow
def test_policy_keeps_its_state_when_its_share_grows():
    """The share doubles when the second job ends."""
    out = debug(["frames=40", "buffer=0", "scope=local", "disk=ssd", "policy=two-list",
                 "run=worker 60 1000 & worker 2 100"],
                "break ghosts_resize if pool->capacity == 40", "continue", "vm policy 1", "delete",
                "break sets_share_out", "continue", "vm policy 1").ok().out
    before, after = map(int, re.findall(r"departures = (\d+)", out))
    assert after >= before > 20 and out.count("of at most 40 pages") == 2


def test_breakpoints_stop_once_and_only_in_their_own_program():
    done = debug([*SUBJECT, "frames=24", "run=worker 8 50 & thrash 3 2 & gdb_subject"],
                 "vm fatal off", "break main", "break overwrite", "break map_pages",
                 *(f"ignore {number} {FOREVER}" for number in (1, 2, 3)), "continue",
                 "info breakpoints")
    assert hits(done.out) == [3, 2, 2]
    assert [process["status"] for process in done["processes"]] == [0, 0, 139]


@pytest.mark.slow
def test_finish_outlasts_the_turns_of_another_program():
    done = debug([*SUBJECT, "run=gdb_subject & worker 8 400"], "break wait", "continue",
                 "finish").ok()
    assert re.search(r"main .*gdb_subject.c:\d+", done.out.rpartition("Breakpoint 1,")[2])


def test_a_glibc_program_is_stepped_through_its_faults():
    _, said = answers(
        [*SUBJECT, "policy=lru", "run=gdb_subject"], "tbreak overwrite", "continue",
        "output primes[2000]", "vm translate &primes[2000] 1", "next", "next",
        "output primes[2000]",
        *(command for which in ("zero", "cow 2", "segv")
          for command in (f"vm break {which}", "continue", "vm fault", "delete")))
    untouched, where, *steps, written = said[2:7]
    in_call, copied, fatal = said[9::4]
    assert (untouched, written) == ("7919", "2")
    offset = int(re.search(r"in the file gdb_subject at offset (\w+)", where)[1], 16)
    offset += int(where.split()[0], 16) % 4096
    assert program("gdb_subject").read_bytes()[offset:offset + 4] == (7919).to_bytes(4, "little")
    assert "kernel" not in "".join(steps)
    assert "the kernel, for gdb_subject[1], writes" in in_call and "if (read(" in in_call
    assert "(cow)" in copied and "is copied" in copied
    assert "hidden" in fatal and "is killed" in fatal and '"constant" = 0' in fatal


def test_mistakes_get_a_message():
    early = ["vm fault", "vm translate 0", "vm maps", "vm frames", "vm lists", "vm policy", "vm ps",
             "vm stats"]
    wrong = {"vm break hard": "Usage: vm break [zero|file|swap|soft|cow|segv] [PID]",
             "vm translate": "Give an address", "vm translate nothing": 'No symbol "nothing"',
             "vm translate 0 9": "no process 9", "vm maps me": "not a process id",
             "vm watch &current": "never paged", "vm ps 1": "no arguments",
             "vm dance": "`help vm` lists", "vm fault": "not in a page fault"}
    done = debug(THRASH, *early, "tbreak main", "continue", *wrong, "continue", *early).ok()
    expected = (["Paging has not started"] * len(early) + list(wrong.values())
                + ["The machine is off"] * len(early))
    said = done.err.splitlines()
    assert len(said) == len(expected) and all(map(str.__contains__, said, expected)), done.err


def test_a_panic_can_be_looked_at():
    done = debug(["crash=panic"], "continue", "bt")
    assert done.status == 125 and re.search(r"#\d+ .*kernel_main", done.out)


def test_batch_mode_gives_the_shell_our_input():
    done = debug([], "vm break zero 2", "continue", "vm ps", "delete", "continue",
                 stdin="thrash 3 1\n").ok()
    assert re.search(r"shell +waits for child.*\n\* +2 +1 +thrash +running", done.out)


def users_of(folder):
    """The command lines that mention it."""
    listing = subprocess.run(["ps", "-eww", "-o", "args"], capture_output=True, text=True).stdout
    return [line for line in listing.splitlines() if f"{folder}/" in line]


def test_at_a_terminal_keys_are_shared_and_quitting_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("TERM", "dumb")
    child = pexpect.spawn(FAULTLINE, ["debug", "--timeout", "60", "--", "-nx"], encoding="utf-8",
                          timeout=60)
    for awaited, keys in [("(gdb) ", "continue\n"), ("faultline> ", "no_such\n"),
                          ("no_such: ", ""), ("faultline> ", "\x03"), ("SIGINT", ""),
                          ("(gdb) ", "vm ps\n"), ("waits for input", "quit\n"),
                          ("(y or n)", "y\n")]:
        child.expect_exact(awaited)
        child.send(keys)
    child.expect(pexpect.EOF)
    assert child.wait() == 0 and child.before.strip() == "y"
    assert not list(tmp_path.iterdir()) and not users_of(tmp_path)


def test_wait_prints_a_command_that_attaches():
    with subprocess.Popen([FAULTLINE, "debug", "--wait", "--timeout", "60", *THRASH], text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as launcher:
        command = shlex.split(next(line for line in launcher.stdout if " -x " in line))
        gdb = subprocess.run([*command, "-nx", "-batch", "-ex", "vm break swap", "-ex", "continue",
                              "-ex", "delete", "-ex", "continue"], capture_output=True, text=True,
                             stdin=subprocess.DEVNULL, timeout=60)
        console = launcher.stdout.read()
    assert "Page fault (swap)" in gdb.stdout and "---- summary ----" in console
    assert launcher.returncode == 0 and not Path(command[-1]).exists()


def test_kernels_names_do_not_hide_the_programs_and_nothing_is_called():
    done, (*_, value, _, _, in_kernel, _) = answers(
        [*SUBJECT, "run=gdb_subject"], "break main", "continue", "output current", "vm break cow",
        "continue", "vm translate &current 1", "print (int) getpid()")
    assert value == "7" and in_kernel.startswith("0x08")
    assert "Cannot call functions" in done.err
