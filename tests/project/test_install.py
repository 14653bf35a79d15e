"""An installation, as someone uses it who cannot write to it and has no compiler."""
import json
import os
import re
import shutil
import stat
import subprocess
import tarfile
import tempfile
from pathlib import Path

import pexpect
import pytest

from harness import BUILD, ROOT, policies

PREFIX = "/opt/it's a course, year 2"
NOBODY = 65534
AS_STUDENT = ([shutil.which("setpriv"), f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
              if os.getuid() == 0 else [])
BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"

pytestmark = pytest.mark.slow
needs_iso = pytest.mark.skipif(not (BUILD / "faultline.iso").exists(), reason="no GRUB here")


def make(*words):
    build = BUILD.relative_to(ROOT) if ROOT in BUILD.parents else BUILD
    return subprocess.run(["make", "-s", f"BUILD={build}", *words], cwd=ROOT, umask=0o077,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)


def output_of(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]


class Installation:
    """Staged with DESTDIR, and so used far from the PREFIX that it was made for."""

    def __init__(self, top):
        self.stage = top / "staged here"
        self.prefix = Path(f"{self.stage}{PREFIX}")
        self.home = self.prefix / "lib/faultline"
        self.work, tools = top / "my work, week 1", top / "tools"
        output_of(make("install", f"DESTDIR={self.stage}", f"PREFIX={PREFIX}"))
        for folder, mode in ((top, 0o755), (tools, 0o755), (self.work, 0o777)):
            folder.mkdir(exist_ok=True)
            folder.chmod(mode)
        for name in ("qemu-system-i386", "gdb", "gdb-multiarch"):
            if shutil.which(name):
                (tools / name).symlink_to(shutil.which(name))
        self.environment = {"PATH": str(tools), "HOME": str(self.work), "TMPDIR": str(self.work)}

    def faultline(self, *words):
        return output_of(subprocess.run(
            [*AS_STUDENT, self.prefix / "bin/faultline", *words], cwd=self.work,
            env=self.environment, stdin=subprocess.DEVNULL, capture_output=True, text=True,
            timeout=120))

    def report(self, command, *words):
        self.faultline(command, "--json", "report.json", *words)
        return json.loads((self.work / "report.json").read_text())

    def shell_command(self, command):
        words = [*AS_STUDENT, "/bin/sh", "-c", f"exec {command}"]
        return pexpect.spawn(words[0], words[1:], cwd=self.home / "build", env=self.environment,
                             timeout=60, encoding="latin-1")


@pytest.fixture(scope="module")
def installed():
    with tempfile.TemporaryDirectory() as top:  # pytest's own folders are closed to other users
        installation = Installation(Path(top))
        subprocess.run(["chmod", "-R", "u-w", installation.home], check=True)
        yield installation


def test_everyone_can_read_it_and_nobody_else_can_write(installed):
    for path in installed.stage.rglob("*"):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 in (0o044, 0o055), path
    assert os.readlink(installed.prefix / "bin/faultline") == "../lib/faultline/tools/faultline"


def test_no_path_of_the_builder_is_in_it(installed):
    folders = b"|".join(re.escape(bytes(path)) for path in (ROOT, BUILD, installed.stage))
    for path in [*files_in(installed.home / "build"), *installed.home.rglob("*.pyc")]:
        if path.name != "swap.img":
            assert not re.search(b"\0(%s)[/\0]" % folders, path.read_bytes()), path
            assert bytes(installed.stage) not in path.read_bytes(), path


@pytest.mark.parametrize("loader", [[], pytest.param(["--iso"], marks=needs_iso)])
def test_run(installed, loader):
    report = installed.report("run", "--timeout", "60", *loader, "frames=16", "run=thrash 40 2")
    assert report["swap_faults"] > 0


def test_refs_and_sim(installed):
    options = ["policy=fifo", "frames=4"]
    assert installed.report("refs", "--timeout", "60", *options, BELADY)["faults"] == 10
    assert installed.report("sim", *options, "--string", BELADY)["faults"] == 10


def test_compare_draws_a_page(installed):
    installed.faultline("compare", "--timeout", "60", "policy=fifo,clock", "frames=16",
                        "run=thrash 20 1", "--html", "a page.html")
    assert "<svg" in (installed.work / "a page.html").read_text()


def test_gdb_shows_source_lines(installed):
    files = ("mm/fault.c", "kernel/x86/switch.asm", "user/thrash.c")
    commands = ["vm break swap", "continue", *(f"list {name}:1,1" for name in files)]
    shown = installed.faultline("debug", "--timeout", "60", "--unoptimized", "frames=16",
                                "run=thrash 40 2", "--", "-batch",
                                *(f"-ex={command}" for command in commands))
    for name in files:
        assert "1\t" + (ROOT / name).read_text().splitlines()[0] in shown


def test_the_man_page_has_all_that_help_has(installed):
    page = (installed.prefix / "share/man/man1/faultline.1").read_text()
    page = re.sub(r"\\(&|:|f[BIR])", "", page).replace(r"\-", "-")
    assert installed.faultline("--version").split()[1] in page.splitlines()[0]
    commands = re.findall(r"^  (\w+)  ", installed.faultline("--help"), re.MULTILINE)
    assert {"run", "refs", "sim", "compare", "debug"} <= set(commands)
    for command in commands:
        text = installed.faultline(command, "--help")
        assert f"\n  faultline {command}" in text.split("examples:")[1]
        section = page.split(f"\n.SS faultline {command} ")[1].split("\n.S")[0]
        for flag in re.findall(r"^  (--[\w-]+)", text, re.MULTILINE):
            assert flag in section and f".TP\n{flag}" in page
        for option in re.findall(r"^  ([a-z-]+=)", text, re.MULTILINE):
            assert f".TP\n{option}" in page
    for policy in policies():
        assert re.search(rf"\.TP\n{policy}[,\n]", page)


def documented_qemu_commands():
    text = (ROOT / "docs/teach/install.md").read_text()
    return re.findall(r"```sh\n(qemu-system-i386 .*?)\n```", text, re.DOTALL)


def expect_paging_and_power_off(qemu):
    qemu.expect(r" [1-9]\d* pages out")
    qemu.expect(pexpect.EOF)


@needs_iso
def test_plain_qemu_boots_the_iso(installed):
    terminal, _ = documented_qemu_commands()
    with installed.shell_command(terminal) as qemu:
        # GRUB's menu. The BIOS may break any one phrase with a move of the cursor.
        qemu.expect("Press enter|highlighted|automatically")
        qemu.send("\r")
        for line in ("thrash 400 1", "poweroff"):
            qemu.expect("faultline> ")
            qemu.send(line + "\r")
        expect_paging_and_power_off(qemu)


def test_plain_qemu_boots_without_grub(installed):
    with installed.shell_command(documented_qemu_commands()[-1]) as qemu:
        qemu.expect("policy=fifo frames=64")
        expect_paging_and_power_off(qemu)


def test_installing_again_replaces_and_uninstalling_leaves_only_what_was_there(tmp_path):
    where = [f"DESTDIR={tmp_path}", "PREFIX=/usr"]
    other, stale = tmp_path / "usr/bin/other", tmp_path / "usr/lib/faultline/mm/stale.c"
    output_of(make("install", *where))
    other.touch()
    stale.touch()
    output_of(make("install", *where))
    assert not stale.exists()
    output_of(make("uninstall", *where))
    assert files_in(tmp_path) == [other]


@pytest.mark.parametrize("target", ["install", "uninstall"])
def test_a_folder_of_the_same_name_is_not_deleted(tmp_path, target):
    mine = tmp_path / "lib/faultline/Makefile"
    mine.parent.mkdir(parents=True)
    mine.touch()
    done = make(target, f"PREFIX={tmp_path}")
    assert done.returncode != 0 and "left as it is" in done.stderr
    assert files_in(tmp_path) == [mine]


def test_plain_make_names_a_missing_tool(tmp_path):
    for name in ("make", "sh", "sed", "grep", "find"):
        (tmp_path / name).symlink_to(shutil.which(name))
    done = subprocess.run(["make", f"BUILD={tmp_path}/build"], cwd=ROOT, capture_output=True,
                          env={"PATH": str(tmp_path)}, text=True, timeout=60)
    assert done.returncode != 0 and not (tmp_path / "build").exists()
    assert re.search("missing: .*nasm.*gcc-i686-linux-gnu.*`make run` installs", done.stderr)


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="no dpkg here")
def test_the_debian_package():
    package = re.search(r"Made (.*\.deb)\. ", output_of(make("deb")))[1]
    assert Path(package).parent.samefile(BUILD)
    depends = subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
    assert re.match(r"libc6 \(>= 2\.\d+", depends) and "gcc" not in depends
    assert all(name in depends for name in ("qemu-system-x86", "gdb", "python3-matplotlib"))

    with subprocess.Popen(["dpkg-deb", "--fsys-tarfile", package], stdout=subprocess.PIPE) as deb:
        members = {member.name: member for member in tarfile.open(fileobj=deb.stdout, mode="r|")}
    assert {"./usr/bin/faultline", "./usr/lib/faultline/build/faultline.elf",
            "./usr/share/man/man1/faultline.1.gz"} <= members.keys()
    assert all(member.uid == 0 and member.mode & 0o004 for member in members.values())
    assert sum(member.size for member in members.values()) < 32 << 20
