"""Runs the launcher as a user would."""
import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FAULTLINE_BUILD") or ROOT / "build")
FAULTLINE = str(ROOT / "tools" / "faultline")

# The textbook's machine: nothing between the policy and the disk.
PLAIN = ("buffer=0", "prepage=0", "load=off")


@dataclass
class Run:
    status: int
    out: str
    err: str
    report: dict

    def __getitem__(self, field):
        return self.report[field]

    def ok(self):
        assert self.status == 0, self.out + self.err
        return self


def faultline(command, *words, stdin="", timeout=120, **popen):
    """A command that boots and takes --json."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        limit = ["--timeout", str(timeout)] if command != "sim" else []
        done = subprocess.run(
            [FAULTLINE, command, "--json", report, *limit, *map(str, words)],
            input=stdin, capture_output=True, text=True, errors="replace", timeout=6 * timeout + 30,
            **popen)
        return Run(done.returncode, done.stdout, done.stderr,
                   json.loads(report.read_text()) if report.exists() else None)


def run(programs, *words, **keywords):
    return faultline("run", f"run={programs}", *words, **keywords)


def program(name):
    """The path of one of tests/programs, built."""
    return BUILD / "test-bin" / name


def run_test_program(command, *words, **keywords):
    """Runs a command whose first word names one of tests/programs, with the audit on."""
    return run(command, "--add", program(command.split()[0]), "check=on", *words, **keywords)


def together(*programs):
    return " & ".join(programs)


def policies():
    described = subprocess.run([BUILD / "faultline-sim", "--describe"], capture_output=True,
                               check=True, stdin=subprocess.DEVNULL)
    return {policy["name"]: policy for policy in json.loads(described.stdout)["policies"]}


def plain_qemu(folder, command_line, *more, programs=BUILD / "programs.tar"):
    """The console of a boot that does without the launcher."""
    shutil.copy(programs, folder / "disk.tar")
    subprocess.run(["cp", "--sparse=always", BUILD / "swap.img", folder], check=True)
    return subprocess.run(
        ["qemu-system-i386", "-nic", "none", "-display", "none", "-serial", "stdio", "-no-reboot",
         "-drive", "file=disk.tar,format=raw,index=0", "-drive", "file=swap.img,format=raw,index=1",
         "-kernel", BUILD / "faultline.elf", "-append", command_line, *more],
        cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120,
        check=True).stdout


def copy_tree(folder):
    """With its objects, so that only what is then changed is compiled again."""
    for part in ("Makefile", "linker.ld", "boot", "kernel", "mm", "drivers", "user", "tools"):
        subprocess.run(["cp", "-a", ROOT / part, folder], check=True)
    (folder / "build").mkdir()
    for part in ("generated", "kernel", "user", "bin", "sim", "programs.tar", "faultline-sim"):
        subprocess.run(["cp", "-a", BUILD / part, folder / "build"], check=True)
    for rules in (folder / "build").rglob("*.d"):
        rules.write_text(rules.read_text().replace(f"{BUILD}/", "build/"))


def changed_build(folder, path, old, new):
    """The environment for a build of a copy of the tree, with one file changed or added."""
    if not (folder / "Makefile").exists():
        copy_tree(folder)
    source = folder / path
    text = source.read_text() if old else ""
    assert text.count(old) == 1
    source.write_text(text.replace(old, new))
    clean = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    subprocess.run(["make", "-s", "kernel", "BUILD=build", "WERROR="], cwd=folder, env=clean,
                   check=True, capture_output=True)
    return {**os.environ, "FAULTLINE_BUILD": str(folder / "build")}
