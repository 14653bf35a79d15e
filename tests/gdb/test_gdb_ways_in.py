"""The ways to reach the machine with gdb: its TUI, an IDE's protocol, and plain QEMU."""
import contextlib
import re
import shutil
import subprocess
import time

import pexpect
import pytest

from harness import BUILD, FAULTLINE, ROOT, faultline, program


def wait_for(path):
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextlib.contextmanager
def waiting_qemu(folder, options, kernel="faultline.elf"):
    """As with -s -S, but on the Unix socket `stub`. Time is the host's."""
    shutil.copy(BUILD / "programs.tar", folder)
    subprocess.run(["tar", "--format=ustar", "--owner=0", "--group=0", "-rf",
                    folder / "programs.tar", "-C", BUILD / "test-bin", "gdb_subject"], check=True)
    subprocess.run(["cp", "--sparse=always", BUILD / "swap.img", folder], check=True)
    with subprocess.Popen(
            ["timeout", "90", "qemu-system-i386", "-nic", "none", "-display", "none", "-no-reboot",
             "-S", "-gdb", "unix:stub,server=on,wait=off", "-kernel", BUILD / kernel,
             "-drive", "file=programs.tar,format=raw,index=0",
             "-drive", "file=swap.img,format=raw,index=1", "-append", options],
            cwd=folder, stdin=subprocess.DEVNULL) as qemu:
        try:
            wait_for(folder / "stub")
            yield
        finally:
            qemu.terminate()


def plain_gdb(folder, *commands):
    gdb = shutil.which("gdb-multiarch") or "gdb"
    said = subprocess.run([gdb, "-nx", "-batch", *(f"-ex={command}" for command in commands)],
                          cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=60).stdout
    assert not re.search("Python Exception|Traceback", said), said
    return said


SOURCE_VM = f"source {ROOT / 'tools/gdb/faultline.py'}"


def test_vm_can_be_added_to_a_gdb_that_is_attached(tmp_path):
    with waiting_qemu(tmp_path, 'frames=8 buffer=0 run="thrash 12 2"', "faultline-unoptimized.elf"):
        said = plain_gdb(tmp_path, f"file '{BUILD / 'faultline-unoptimized.elf'}'",
                         "target remote stub", SOURCE_VM, "vm break swap", "continue", "vm fault",
                         "bt")
    assert "Page fault (swap): thrash[1]" in said and "in swap, slot" in said
    assert re.search(r"<trap>.*main \(", said, re.DOTALL)


def test_vm_connect_reads_pages_that_are_not_present(tmp_path):
    with waiting_qemu(tmp_path, "prepage=0 run=gdb_subject"):
        said = plain_gdb(tmp_path, SOURCE_VM, f"vm add '{program('gdb_subject')}'",
                         "vm connect nowhere", "vm connect stub", "break overwrite", "continue",
                         "print primes[2000]", "finish", "print primes[2000]")
    assert "No QEMU answers at nowhere" in said
    assert re.findall(r"^\$\d = (.*)", said, re.MULTILINE) == ["7919", "2"]


@pytest.mark.parametrize("name", ["attach.gdb", pytest.param("attach.py", marks=pytest.mark.slow)])
def test_an_ide_attaches_by_a_fixed_file(tmp_path, name):
    with subprocess.Popen([FAULTLINE, "debug", "--attach-file", name, "--timeout", "60", "frames=8",
                           "run=thrash 12 2"], cwd=tmp_path, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, text=True) as launcher:
        assert any(f"source {tmp_path / name}" in line for line in launcher.stdout)
        ide = pexpect.spawn(shutil.which("gdb-multiarch") or "gdb", ["-nx", "--interpreter=mi"],
                            encoding="utf-8", timeout=60)
        for command, answer in [
                ("-gdb-set mi-async on", r"\^done"),
                (f'1-interpreter-exec console "source {tmp_path / name}"', r"1\^(done|conn)"),
                ("2-break-insert -f zero_fill", r"2\^done"),
                ("3-exec-continue", r'\*stopped,reason="breakpoint-hit".*?fullname="[^"]*fault.c"'),
                ("4-break-delete", r"4\^done"), ("5-exec-continue", "exited-normally"),
                ("-gdb-exit", pexpect.EOF)]:
            ide.sendline(command)
            ide.expect(answer)
        assert "---- summary ----" in launcher.stdout.read()
    assert launcher.returncode == 0 and not (tmp_path / name).exists()


def test_the_attach_file_never_replaces_a_users(tmp_path):
    (tmp_path / "mine").write_text("break main\n")
    done = faultline("debug", "--attach-file", tmp_path / "mine")
    assert done.status == 2 and "that exists" in done.err
    assert (tmp_path / "mine").read_text() == "break main\n"


def test_at_a_terminal_it_is_gdb_that_prints_the_guests_output(tmp_path, monkeypatch):
    """So its TUI can keep that in the command window. What is in gdb's log, gdb has printed."""
    monkeypatch.setenv("TERM", "dumb")
    child = pexpect.spawn(FAULTLINE, [
        "debug", "--timeout", "60", "run=true", "--", "-nx", "-ex", "set pagination off",
        "-ex", "set logging on", "-ex", "continue", "-ex", "quit"],
        cwd=tmp_path, encoding="utf-8", timeout=60)
    assert child.read().count("---- summary ----") == 1 and child.wait() == 0
    assert re.search("MiB of RAM.*---- summary ----.* true .*exited normally",
                     (tmp_path / "gdb.txt").read_text(), re.DOTALL)
