"""Every output is whole or absent, and a failure names it."""
import os
import resource
import signal
import subprocess
import sys

import pytest

from harness import FAULTLINE, ROOT

sys.path.insert(0, str(ROOT / "tools"))

from launcher.errors import Failure  # noqa: E402
from launcher.output import files  # noqa: E402

LIMIT = 4096


@pytest.fixture
def small_disk():
    """No file may grow past LIMIT."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)

    def run(write, *arguments):
        resource.setrlimit(resource.RLIMIT_FSIZE, (LIMIT, before[1]))
        try:
            with pytest.raises(Failure) as failure:
                write(*arguments)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
        return str(failure.value)
    return run


@pytest.mark.parametrize("size", [LIMIT + 1, 1 << 20])
def test_a_full_disk_keeps_the_old_file(tmp_path, small_disk, size):
    (tmp_path / "out").write_text("old")
    said = small_disk(files.write_bytes, tmp_path / "out", bytes(size))
    assert said == f"cannot write {tmp_path}/out: File too large"
    assert os.listdir(tmp_path) == ["out"] and (tmp_path / "out").read_text() == "old"


@pytest.mark.parametrize("folder", [".", "new/tree"])
def test_a_full_disk_leaves_no_part_of_a_folder(tmp_path, small_disk, folder):
    said = small_disk(files.write_folder, tmp_path / folder, {"a": b"a", "b/c": bytes(LIMIT + 1)})
    assert said == f"cannot write {tmp_path / folder}/b/c: File too large"
    assert os.listdir(tmp_path) == []
    files.write_folder(tmp_path / folder, {"a": b"#!", "b/c": b"c"})
    assert sorted(os.listdir(tmp_path / folder)) == ["a", "b"]
    assert os.access(tmp_path / folder / "a", os.X_OK)


def test_ctrl_c_leaves_no_part_of_a_folder(tmp_path):
    class Interrupted(dict):
        def items(self):
            yield "first", b"1"
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        files.write_folder(tmp_path / "tree", Interrupted())
    signal.signal(signal.SIGINT, before)
    assert os.listdir(tmp_path) == []


def test_another_failure_is_not_blamed_on_the_output(tmp_path):
    with pytest.raises(FileNotFoundError), files.replaced_when_done(tmp_path / "out"):
        open(tmp_path / "input")
    assert os.listdir(tmp_path) == []


def test_a_link_and_a_mode_are_kept(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    files.write_text(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new" and (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_standard_output_can_be_named():
    done = subprocess.run([FAULTLINE, "sim", "frames=1", "--string", "a b", "--json",
                           "/dev/stdout"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0 and '"faults": 2' in done.stdout, done.stderr
