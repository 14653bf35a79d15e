"""Each command on a disk that is full: its scratch folder's, its swap image's or an output's."""
import os
import shlex
import subprocess

import pytest

from harness import BUILD, FAULTLINE
from launcher.guest import disks

# The disk is a tmpfs in a mount namespace of the command's own.
UNSHARE = ["unshare", "--map-root-user", "--mount"]
ROOM_TO_BOOT = (BUILD / "programs.tar").stat().st_size // 1024 + 200

slow = pytest.mark.slow
needs_page = pytest.mark.skipif(not (BUILD / "faultline.html").exists(), reason="no `make web`")


@pytest.fixture
def on_small_disk(tmp_path):
    """Runs a command in a folder of `kib`. Returns its errors, and the words of the files left."""
    def run(kib, command, before="true"):
        script = (f"mount -t tmpfs -o size={kib}k small disk && cd disk && {before} || exit 99\n"
                  f"{shlex.quote(FAULTLINE)} {command}\nstatus=$?\n"
                  "for name in $(ls -A); do echo $name $(head -c 3 $name); done >../left\n"
                  "exit $status")
        done = subprocess.run([*UNSHARE, "sh", "-c", script], cwd=tmp_path, text=True, timeout=300,
                              stdin=subprocess.DEVNULL, capture_output=True)
        assert done.returncode == 2, done.stdout + done.stderr
        return done.stderr, (tmp_path / "left").read_text().split()

    (tmp_path / "disk").mkdir()
    (tmp_path / "mine.c").write_text("int main(void) { return 0; }\n")
    if subprocess.run(shlex.join([*UNSHARE, "mount", "-t", "tmpfs", "small", "disk"]), shell=True,
                      cwd=tmp_path, capture_output=True).returncode:
        pytest.skip("this host lets us mount no tmpfs")
    return run


def slowly(*cases):
    return [pytest.param(*case, marks=slow) for case in cases]


@pytest.mark.parametrize("kib, command", [
    (100, "run run=true"), (ROOM_TO_BOOT, "run frames=32 run='thrash 900 1'"), *slowly(
        (100, "run --add ../mine.c run=mine"), (100, "refs a"), (100, "quiz"), (100, "rank fifo"),
        (100, "profile run=true"), (100, "debug run=true -- -batch"), (100, "demo"),
        (ROOM_TO_BOOT, "refs frames=2 '1..99:w'"),
        (ROOM_TO_BOOT, "run policy=opt frames=20 run='sort 30'"),
        (2 * ROOM_TO_BOOT, "compare frames=32,33 run='thrash 900 1'"))])
def test_a_full_scratch_folder_is_named(on_small_disk, tmp_path, kib, command):
    said, left = on_small_disk(kib, command, before="export TMPDIR=$PWD")
    assert said.startswith(f"faultline: the scratch folder {tmp_path}/disk is full") and not left


@slow
def test_the_kernels_records_need_no_room(on_small_disk, tmp_path):
    """They are many, and the last of them says that the program ended with status 2."""
    said, _ = on_small_disk(ROOM_TO_BOOT, "run --trace ../trace run='sort 30 ; sort'",
                            before="export TMPDIR=$PWD")
    assert not said and (tmp_path / "trace").read_text().count("\n") > 200 * 1024


def test_a_swap_image_that_fills_its_disk_is_named(on_small_disk, tmp_path):
    disks.make_swap(tmp_path / "swap", 8)
    said, _ = on_small_disk(100, "run --swap-image swap frames=32 run='thrash 900 1'",
                            before="cp --sparse=always ../swap .")
    assert said == f"faultline: cannot write swap: {os.strerror(28)}\n"


def test_standard_output_is_named(on_small_disk):
    said, _ = on_small_disk(4, "sim frames=1 --string a >out", before="echo >filler")
    assert said == f"faultline: cannot write standard output: {os.strerror(28)}\n"


RUN = "frames=16 run='thrash 20 1'"
STRING = "frames=1,2 --string 'a b a'"


# One function saves every command's --html and --plot.
@slow
@pytest.mark.parametrize("command", [
    *(f"run {RUN} {flag} out.svg" for flag in ("--json", "--trace")),
    "run --add ../out.svg run=true --save out.svg",
    *(f"profile {RUN} {flag} out.svg" for flag in ("--json", "--callgrind")),
    f"sim {STRING} --json out.svg",
    *(f"compare {STRING} {flag} out.svg" for flag in ("--json", "--html", "--plot", "--csv")),
    *(f"quiz kind=size {flag} out.svg" for flag in ("--json", "--pdf", "--moodle", "--canvas")),
    "refs a --json out.svg", "translate --page-size 4096 --json out.svg 0x1234",
    "debug run=true --json out.svg -- -batch -ex continue", "debug --attach-file out.gdb",
    "quiz kind=size --out out", "assign clock out", "assign clock --gradescope out.svg",
    "assign --list --json out.svg", pytest.param("web out.svg", marks=needs_page)])
def test_an_output_is_named_and_the_old_one_kept(on_small_disk, tmp_path, command):
    (tmp_path / "out.svg").write_text("new")
    said, left = on_small_disk(4, command, before="echo old >out.svg")
    assert said.splitlines()[-1].startswith("faultline: cannot write ") and "out" in said
    assert left == ["out.svg", "old"]
