"""Booting, the launcher's flags and exit statuses, and how failures are reported."""
import os
import re
import shutil
import signal
import subprocess

import pytest

from harness import BUILD, FAULTLINE, ROOT, faultline, plain_qemu, run, together

needs_grub = pytest.mark.skipif(not (BUILD / "faultline.iso").exists(),
                                reason="GRUB's PC files are not installed")
KINDS = ("zero_faults", "file_faults", "swap_faults", "soft_faults", "cow_faults")
BUSY = together("thrash 100 2", "worker 30 40", "hotscan 10 60 2")


def test_report_has_every_promised_field():
    result = run("thrash 100 2 & true ; worker 8 5", "frames=32").ok()
    assert (result["version"], result["policy"], result["frames"]) == (1, "clock", 32)
    assert result["faults"] == sum(result[kind] for kind in KINDS)
    assert result["faults"] == sum(process["faults"] for process in result["processes"])
    assert result["evictions"] >= result["pages_out"] >= result["disk_writes"] > 0
    assert result["pages_in"] >= result["disk_reads"] > 0 == result["suspensions"]
    assert result["elapsed_us"] > result["user_us"] >= result["processes"][2]["user_us"] >= 5000
    assert [(each["name"], each["status"]) for each in result["processes"]] == [
        ("thrash", 0), ("true", 0), ("worker", 0)]
    assert f"faults     {result['faults']}: zero {result['zero_faults']}," in result.out


@needs_grub
def test_grub_boots_with_the_same_options_and_result():
    assert run(BUSY, "frames=48", "--iso").ok().report == run(BUSY, "frames=48").ok().report


@needs_grub
def test_image_is_multiboot():
    subprocess.run(["grub-file", "--is-x86-multiboot", BUILD / "faultline.elf"], check=True)


@pytest.mark.parametrize("flags", [[], pytest.param(["--iso"], marks=needs_grub)])
def test_quotes_and_odd_names_reach_the_program(flags, tmp_path):
    name = 'it\'s "a&b", é\\$x'
    shutil.copy(BUILD / "bin" / "true", tmp_path / name)
    quoted = '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
    result = run(quoted, "--add", tmp_path / name, *flags).ok()
    assert result["processes"][0]["name"] == name


def test_plain_qemu_boots_it(tmp_path):
    out = plain_qemu(tmp_path, 'policy=fifo frames=32 disk=raw run="thrash 90 2 ; true"')
    assert "policy=fifo frames=32" in out and "  2 true         0" in out


@pytest.mark.parametrize("processor", ["486", "pentium", "pentium2", "qemu32,-pse"])
def test_processor_that_is_too_old_is_told_so(processor, tmp_path):
    assert "this processor lacks" in plain_qemu(tmp_path, "run=true", "-cpu", processor)


def test_oldest_processor_that_the_message_names_will_do(tmp_path):
    assert "  1 true         0" in plain_qemu(tmp_path, "run=true", "-cpu", "pentium3")


def test_ahci_is_named(tmp_path):
    assert "machine's AHCI" in plain_qemu(tmp_path, "run=true", "-machine", "q35")


def test_wrong_first_disk_is_named(tmp_path):
    (tmp_path / "first").write_bytes(bytes(2**20))
    assert "holds no programs" in plain_qemu(tmp_path, "run=true", programs=tmp_path / "first")
    with open(BUILD / "swap.img", "rb") as swap, open(tmp_path / "first", "r+b") as first:
        first.write(swap.read(4096))
    assert "may be swapped" in plain_qemu(tmp_path, "run=true", programs=tmp_path / "first")


@pytest.mark.slow
def test_runs_repeat_exactly_on_a_loaded_host():
    load = [subprocess.Popen(["timeout", "60", "sh", "-c", "while :; do :; done"])
            for _ in range(3)]
    try:
        loaded = run(BUSY, "frames=48").ok()
    finally:
        for process in load:
            process.terminate()
            process.wait()
    assert loaded.report == run(BUSY, "frames=48").ok().report
    assert loaded["suspensions"] > 0


def test_smallest_machine_pages():
    result = run("thrash 1500 2", "--memory", 4, "check=on").ok()
    assert result["frames"] < 1024 < result["pages_out"]


def test_more_memory_than_it_can_use_is_reported():
    result = run("true", "--memory", 1024).ok()
    assert "512 MiB of RAM" in result.out and "512 MiB more is left unused" in result.out
    assert result["frames"] > 110_000


@pytest.mark.parametrize("setting, told", [
    ("policy=filo", "enhanced-clock|fifo"),
    ("disk=tape", "raw|ssd|hdd"),
    ("frames=0", "frames takes 1.."),
    ("frames=12x", "frames takes 1.."),
    ("frames=9999999", "more than this memory can offer"),
    ("limit=5", "needs a unit"),
    ("colour=red", "policy frames scope"),
    ("thrash", "not KEY=VALUE"),
    ("run=true 'x", "never closed"),
    ("run=true && true", "has no &&"),
    ("run=" + "x" * 20000, "at most"),
], ids=lambda text: text[:20])
def test_wrong_option_names_the_valid_choices(setting, told):
    result = run("true", setting)
    assert (result.status, result.report) == (2, None)
    assert told in result.err


@pytest.mark.parametrize("flags, told", [
    (["--add", "/no/such/file"], "no such file"),
    (["--memory", "many"], "not a number"),
    (["--swap-image", "/no/such/image"], "No such file"),
    (["--trace", "/no/such/folder/t"], "there is no folder"),
])
def test_wrong_flag_is_explained(flags, told):
    result = run("true", *flags)
    assert result.status == 2 and told in result.err and "Traceback" not in result.err


def test_status_is_that_of_the_first_to_fail():
    result = run("true ; thrash ; nothing")
    assert result.status == 2 and "usage: thrash" in result.out and "no such program" in result.out
    assert [process["status"] for process in result["processes"]] == [0, 2, 127]


def test_limit_ends_the_run_and_still_reports():
    result = run("worker 10 100000 ; true", "limit=300ms")
    assert result.status == 124 and 300_000 <= result["elapsed_us"] < 320_000
    assert [process["status"] for process in result["processes"]] == [124]


def test_panic_is_shown_with_function_names():
    result = run("true", "crash=panic")
    assert result.status == 125 and "PANIC: crash=panic asked for this" in result.out
    assert "kernel_main+0x" in result.err
    line = int(re.search(r" kernel/main.c:(\d+)", result.err)[1])
    assert 'panic("crash=panic' in (ROOT / "kernel/main.c").read_text().splitlines()[line - 1]


def test_panic_has_names_on_a_host_without_addr2line(tmp_path):
    (tmp_path / "qemu-system-i386").symlink_to(shutil.which("qemu-system-i386"))
    result = run("true", "crash=panic", env={**os.environ, "PATH": str(tmp_path)})
    assert result.status == 125 and re.search(r"kernel_main\+0x\w+$", result.err, re.MULTILINE)


def test_triple_fault_is_named():
    result = run("true", "crash=triple-fault")
    assert result.status == 125 and "triple fault" in result.err


def test_output_may_not_overwrite_an_input(tmp_path):
    mine = tmp_path / "mine"
    mine.write_text("precious")
    result = run("true", "--add", mine, "--trace", mine)
    assert result.status == 2 and "overwrite" in result.err and mine.read_text() == "precious"


def test_hang_is_named():
    result = faultline("run", "crash=hang", timeout=3)
    assert result.status == 124 and "a hang" in result.err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interrupt_leaves_no_qemu_and_no_file(number, tmp_path):
    launcher = subprocess.Popen([FAULTLINE, "run", "--timeout", "60", "run=worker 10 10000000"],
                                env={**os.environ, "TMPDIR": str(tmp_path)},
                                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    with launcher:
        assert launcher.stdout.readline().startswith(b"Faultline")
        with open(f"/proc/{launcher.pid}/task/{launcher.pid}/children") as children:
            qemu = int(children.read())
        launcher.send_signal(number)
        assert launcher.wait(60) == 128 + number
    assert not os.path.exists(f"/proc/{qemu}") and not os.listdir(tmp_path)


def test_demonstration_tells_its_story_and_ends():
    done = subprocess.run([FAULTLINE, "demo", "--timeout", "120"], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, check=True)
    assert "0 of 6 jobs done" in done.stdout and "6 of 6 jobs done" in done.stdout
