"""Disks that fail, stall or lie, and disks that are not what they should be."""
import re
import shutil
import subprocess
import sys
import tarfile

import pytest

from harness import BUILD, FAULTLINE, PLAIN, ROOT, plain_qemu, run

sys.path.insert(0, str(ROOT / "tools"))

from launcher.guest import disks, machine, session  # noqa: E402


def failing_swap(folder, event, slots, mib=1):
    """The flags for a swap disk on which every read_aio or write_aio of some slots fails."""
    disks.make_swap(folder / "swap.img", mib)
    kind = event.split("_")[0]
    (folder / "rules").write_text("".join(
        f'[inject-error]\nevent = "{event}"\niotype = "{kind}"\nerrno = "5"\n'
        f'sector = "{8 * slot}"\n' for slot in slots))
    return ["--swap-image", f"blkdebug:{folder}/rules:{folder}/swap.img", "check=on", "frames=32"]


@pytest.mark.slow
@pytest.mark.parametrize("words", [[], PLAIN, ["dma=off"], ["policy=wsclock", "window=1ms"],
                                   ["--realtime"]], ids=lambda words: " ".join(words))
def test_failed_write_keeps_the_page_and_retires_the_slot(words, tmp_path):
    result = run("thrash 100 6", *failing_swap(tmp_path, "write_aio", [5, 200]), *words).ok()
    assert result["pages_out"] > 2 * 256  # so the allocator has been round the disk again
    assert result["disk_errors"] == result.out.count("are retired") == 2


def test_swap_that_takes_no_write_is_given_up(tmp_path):
    result = run("thrash 200 2 ; thrash 10 2",
                 *failing_swap(tmp_path, "write_aio", range(1, 1024), mib=4))
    assert [process["status"] for process in result["processes"]] == [128 + 9, 0]
    assert "no more are tried" in result.out


@pytest.mark.parametrize("words", [[], PLAIN, ["dma=off"]], ids=lambda words: " ".join(words))
def test_failed_read_kills_only_who_needs_the_page(words, tmp_path):
    result = run("thrash 100 2 ; thrash 100 2", *failing_swap(tmp_path, "read_aio", [20]), *words)
    assert [process["status"] for process in result["processes"]] == [128 + 7, 0]
    assert re.search(r"thrash\[1\] killed by signal 7: the page at 0x\w+ cannot be read from swap",
                     result.out)


@pytest.mark.slow
def test_command_that_stalls_times_out_and_the_drive_is_reset(tmp_path):
    """At one byte a second QEMU holds the second write back, until a reset drains its queue."""
    disks.make_swap(tmp_path / "swap.img", 4)
    slow = ["-drive", f"file={tmp_path}/swap.img,format=raw,index=1,throttling.bps-write=1"]
    console = bytearray()
    settings = {"run": "thrash 84 2 read", "frames": "80", "buffer": "40", "limit": "100s"}
    with session.start(machine.Machine(settings, swap=0, qemu_arguments=slow)) as running:
        for _ in range(600):
            if running.relay(console.extend, 0.1) or b"resetting it\n" in console:
                break
    assert re.search(rb"ata: disk 1 timed out at sector \d+; resetting it\n", console)
    assert b"PANIC" not in console


def test_page_that_comes_back_changed_is_never_given_to_a_program(tmp_path):
    """The program waits for input while the host changes one bit of the disk under it."""
    image = tmp_path / "swap.img"
    disks.make_swap(image, 4)
    words = ["--timeout", "60", "--swap-image", image, "--add", BUILD / "test-bin/processes"]
    with subprocess.Popen([FAULTLINE, "run", *words, "check=on", "frames=32",
                           "run=processes wait_for_input"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as launcher:
        while launcher.stdout.readline() not in ("waiting\n", ""):
            pass
        with open(image, "r+b") as disk:
            disk.seek(image.read_bytes().index(b"\xf0" * 4096) + 1000)
            disk.write(b"\xf1")
        out = launcher.communicate("go\n")[0]
    assert launcher.returncode == 128 + 7 and "came back changed from swap" in out


@pytest.mark.parametrize("header, told", [(b"", "no swap signature"), (b"SWAPSPACE2", "damaged")])
def test_disk_that_is_not_swap_is_never_written(header, told, tmp_path):
    precious = b"thesis. " * 510 + b"......" + header.ljust(10) + b"thesis. " * 130560
    (tmp_path / "disk").write_bytes(precious)
    result = run("thrash 200 2", "frames=32", "--swap-image", tmp_path / "disk")
    assert result.status == 128 + 9 and told in result.out
    assert (tmp_path / "disk").read_bytes() == precious


@pytest.mark.skipif(not shutil.which("mkswap"), reason="mkswap is not on PATH")
def test_disk_from_mkswap_is_used_and_keeps_its_header(tmp_path):
    image = tmp_path / "a disk, with a comma"
    image.write_bytes(bytes(2**20))
    subprocess.run(["mkswap", image], check=True, capture_output=True)
    header = image.read_bytes()[:4096]
    assert run("thrash 200 4", "frames=32", "--swap-image", image).ok()["pages_out"] > 500
    assert image.read_bytes()[:4096] == header


@pytest.mark.parametrize("damage, cause", [
    (lambda tar: tar[:10] + b"X" + tar[11:], "at sector 0: the header's checksum is wrong"),
    (lambda tar: tar[:4096], "the archive is truncated"),
    (lambda tar: b"something else".ljust(4096), "not a ustar header"),
], ids=["checksum", "truncated", "no archive"])
def test_damaged_archive_is_refused_with_the_cause(damage, cause, tmp_path):
    (tmp_path / "bad.tar").write_bytes(damage((BUILD / "programs.tar").read_bytes()))
    out = plain_qemu(tmp_path, "run=true", programs=tmp_path / "bad.tar")
    assert cause in out and "summary" not in out


def test_more_files_than_the_kernels_share_can_list_are_refused(tmp_path):
    shutil.copy(BUILD / "programs.tar", tmp_path / "many.tar")
    with tarfile.open(tmp_path / "many.tar", "a", format=tarfile.USTAR_FORMAT) as archive:
        for number in range(3000):
            archive.addfile(tarfile.TarInfo(f"{'d' * 150}/{number:099}"))
    out = plain_qemu(tmp_path, 'run="thrash 1500 1"', "-m", "4", programs=tmp_path / "many.tar")
    assert "too many files for this memory" in out and "PANIC" not in out
