"""The shell, through a terminal, a pipe, and the PC's own keyboard and screen.

The guest runs on while a test types, so each check must hold however late a key arrives.
"""
import os
import re
import shutil
import socket
import subprocess
import tarfile
import time

import pexpect
import pytest

from harness import BUILD, FAULTLINE, faultline, program

PROMPT = "faultline> "


class Terminal:
    def __init__(self, *words):
        self.child = pexpect.spawn(FAULTLINE, [*words, "--timeout", "120"], encoding="utf-8",
                                   timeout=100)
        self.child.expect_exact(PROMPT)

    def type(self, line):
        self.child.sendline(line)
        self.child.expect_exact(PROMPT)
        return self.child.before.replace("\r", "")

    def leave(self):
        self.child.sendline("poweroff")
        self.child.expect(pexpect.EOF)
        self.child.close()
        return self.child.exitstatus


@pytest.fixture
def shell():
    terminal = Terminal("run", "frames=128", "check=on", "--memory", "16",
                        "--add", str(program("processes")))
    yield terminal
    assert terminal.leave() == 0


def test_commands(shell):
    assert re.search(r"^vmstat .*switch off\s+^Try: .*tells why", shell.type("help"), re.M | re.S)
    assert re.search(r"^thrash +\d+", shell.type("ls"), re.M)
    assert "no such program" in shell.type("nothing")
    assert "usage: thrash" in shell.type("true ; thrash")
    assert "there is no &&" in shell.type("true && true")
    assert "never closed" in shell.type("true 'x")
    assert re.search(r"1 shell +running", shell.type("lx\b\bps"))


@pytest.mark.parametrize("endless, says", [("spin", "spinning"), ("wait_for_input", "waiting")])
def test_ctrl_c_stops_the_foreground_and_not_the_background(shell, endless, says):
    shell.type("worker 5 10000000 &")
    shell.child.sendline(f"processes {endless} ; thrash")
    shell.child.expect(says)
    shell.child.sendintr()
    shell.child.expect_exact(PROMPT)
    assert "killed by signal 2" in shell.child.before and "usage" not in shell.child.before
    listing = shell.type("ps")
    assert "worker" in listing and "processes" not in listing


def test_ctrl_c_in_wait_spares_a_shell_that_is_not_process_1():
    shell = Terminal("run", "first-pid=2")
    shell.type("worker 5 10000000 &")
    shell.child.sendline("wait")
    while shell.child.expect_exact(["killed by signal", pexpect.TIMEOUT], timeout=0.5):
        shell.child.sendintr()  # one that comes before `wait` has begun is ignored
    shell.child.expect_exact(PROMPT)
    assert shell.leave() == 0


@pytest.mark.slow
def test_it_answers_while_the_system_thrashes_and_changes_its_settings(shell):
    """No job fits in 128 frames, so they must thrash. In 256, one fits and two do not."""
    shell.type("set load=off")
    shell.type("worker 180 10000000 & " * 6)
    *_, thrashing = re.findall(r"(\d+)% +\d+%", shell.type("vmstat 500ms 4"))
    assert int(thrashing) < 20
    assert "policy=wsclock" in shell.type("policy wsclock")
    assert "fixed quota= has no meaning" in shell.type("set quota=9")
    assert "only at boot" in shell.type("set limit=1s")
    assert "load=on" in shell.type("set frames=256 load=on window=50ms")
    cured = re.findall(r"(\d+)% +\d+%", shell.type("vmstat 2 4"))
    assert int(cured[-1]) > 50
    assert shell.type("ps").count("suspended") >= 3


def test_guest_time_never_runs_ahead_of_the_hosts(shell):
    shell.type("worker 5 10000000 & " * 5)
    began = time.monotonic()
    shell.type("vmstat 500ms 2")
    assert time.monotonic() - began > 0.9


@pytest.mark.parametrize("asked", [False, True])
def test_load_control_is_quiet_at_the_shell_unless_asked(asked):
    script = "set announce=on\n" * asked + "lookup 40 & lookup 40 &\nvmstat 2 1\npoweroff\n"
    result = faultline("run", "frames=64", "policy=random", "buffer=0", stdin=script).ok()
    assert result["suspensions"] > 0 and ("load: " in result.out) == asked


def test_vmstat_starts_with_the_present():
    result = faultline("run", "frames=64", stdin="thrash 200 2\nvmstat\n").ok()
    heading, line = re.search(r"(run wait .*)\n(.*)", result.out).groups()
    assert result["faults"] > 400 and dict(zip(heading.split(), line.split()))["faults"] == "0"


def test_top_shares_out_the_frames_as_its_table_does():
    script = "worker 50 10000000 & worker 20 10000000 &\ntop 1 1\nkill 2 ; kill 3\n"
    screen = faultline("run", "frames=128", stdin=script).ok().out.partition("\x1b[H")[2]
    lines = re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", screen).splitlines()
    cells = "".join(lines[2:4])
    rows = [line.split() for line in lines if " worker " in line]
    assert len(cells) == 128 and [row[:2] for row in rows] == [["a", "2"], ["b", "3"]]
    assert [cells.count(row[0]) for row in rows] == [int(row[5]) for row in rows]
    assert int(rows[0][5]) >= 50 > int(rows[1][5]) >= 20


def test_qemu_is_idle_at_the_prompt(shell):
    """Not a matter of speed: an idle QEMU uses no CPU at all, and a spinning one all it can get."""
    def cpu_ticks():
        with open(f"/proc/{shell.child.pid}/task/{shell.child.pid}/children") as children:
            fields = open(f"/proc/{int(children.read())}/stat").read().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    shell.type("thrash 200 1")
    before = cpu_ticks()
    time.sleep(1)
    assert cpu_ticks() - before < 0.1 * os.sysconf("SC_CLK_TCK")


def test_script_on_standard_input_runs_to_its_end():
    result = faultline("run", "frames=32", stdin="policy fifo\r\nthrash 99 2 &\nphases 4 1").ok()
    assert result["policy"] == "fifo" and result["pages_out"] > 99 and "phase 4" in result.out


@pytest.mark.skipif(not (BUILD / "faultline.iso").exists(),
                    reason="GRUB's PC files are not installed")
def test_grub_menu_keyboard_and_screen(tmp_path):
    shutil.copy(BUILD / "programs.tar", tmp_path)
    (tmp_path / "script").write_text("set timeout=-1\n")  # so that the menu waits for the test
    with tarfile.open(tmp_path / "programs.tar", "a", format=tarfile.USTAR_FORMAT) as disk:
        disk.add(tmp_path / "script", ".options.cfg")
    ours, theirs = socket.socketpair()
    qemu = subprocess.Popen(
        ["timeout", "100", "qemu-system-i386", "-nic", "none", "-display", "none",
         "-serial", "none", "-no-reboot", "-cdrom", BUILD / "faultline.iso", "-boot", "order=d",
         "-drive", "file=programs.tar,format=raw,index=0",
         "-chardev", f"socket,id=m,fd={theirs.fileno()}", "-mon", "chardev=m"],
        pass_fds=[theirs.fileno()], cwd=tmp_path)

    def monitor(command):
        ours.sendall(command.encode() + b"\n")
        reply = b""
        while not reply.endswith(b"(qemu) "):
            reply += ours.recv(4096) or pytest.fail("QEMU ended")

    def press_when_shown(text, *keys):
        while True:
            monitor("pmemsave 0xb8000 4000 screen")
            if text.encode() in (tmp_path / "screen").read_bytes()[::2]:
                break
            time.sleep(0.05)
        for key in keys:
            monitor(f"sendkey {key} 10")

    with qemu, ours:
        theirs.close()
        try:
            while not ours.recv(4096).endswith(b"(qemu) "):
                pass
            press_when_shown("policy=wsclock", "down", "ret")
            press_when_shown(PROMPT, "p", "s", "spc", "shift-7", "ret")
            press_when_shown("WORKING-SET")
            press_when_shown("policy=fifo frames=256", "ctrl-d")
            assert qemu.wait() == 0
        finally:
            qemu.terminate()
