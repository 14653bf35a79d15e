"""Compiling a student's files without trusting them.

The compiler is all that touches them on the host. It can be told to read any file, by #include or
by the assembler's .incbin, and to quote it in an error. So it is asked which files it read, and
nothing that it made or said is used unless all of them are the tree's own.
"""
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path
from typing import List, Tuple

from . import host
from .verdict import NoMark, Refused

MOST_LINES = 40

# Only a file that is made to choke the compiler comes near these. The time is the processor's.
LIMITS = ["--cpu=60:70", f"--as={3 << 29}", f"--fsize={64 << 20}"]
STALLED_SECONDS = 900


def shortened(text: str) -> str:
    lines = [line[:300] for line in text.strip().splitlines()]
    return "\n".join(lines[:MOST_LINES] + ["..."] * (len(lines) > MOST_LINES))


def run_limited(command: List[str], top: Path) -> "subprocess.CompletedProcess[str]":
    limits = ["prlimit", *LIMITS] if shutil.which("prlimit") else []
    ours = {key: value for key, value in os.environ.items()
            if not key.startswith(("MAKE", "MFLAGS", "FAULTLINE_"))}
    try:
        done = subprocess.run([*limits, *command], cwd=top, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace",
                              env={**ours, "LC_ALL": "C", "PWD": str(top)}, timeout=STALLED_SECONDS,
                              start_new_session=True)  # with no terminal to read
    except subprocess.TimeoutExpired:
        raise NoMark(f"{command[0]} stalled for {STALLED_SECONDS // 60} minutes") from None
    if done.returncode == -signal.SIGKILL:
        raise NoMark(f"{command[0]} was killed, perhaps for lack of memory")
    if done.returncode:  # a remark on a line of C could quote the submission's own words
        host.check(re.sub(r"(?m)^\S+\.[ch]:\d+:\d+: (?!fatal).*", "", done.stderr))
    return done


def prerequisites(rule: Path) -> List[str]:
    return rule.read_text(errors="replace").partition(":")[2].replace("\\\n", " ").split()


class Compiler:
    """Compiles in the tree at `top`, with the command that the tree's own rules give."""

    def __init__(self, command: List[str], top: Path) -> None:
        self.top = top
        self.is_clang = "clang" in command[0]
        # With a caret goes a line of whatever file a #line names. The macro stops gcc's own
        # <limits.h> from going on to the C library's.
        self.command = [*command, "-D_LIBC_LIMITS_H_", "-fno-caret-diagnostics" if self.is_clang
                        else "-fno-diagnostics-show-caret"]
        headers = Path(self._run("-print-file-name=include").stdout.strip()).resolve()
        self.readable = [top.resolve(), headers, headers.with_name("include-fixed")]

    def _run(self, *words: str) -> "subprocess.CompletedProcess[str]":
        return run_limited([*self.command, *words], self.top)

    def _check_read(self, names: List[str], source: str) -> None:
        for name in names:
            path = Path(os.path.realpath(self.top / name))
            if not any(map(path.is_relative_to, self.readable)):
                raise Refused(f"{source} includes {name}, which is not part of the kernel. It has "
                              "no C library: only such headers as <stdint.h> and <limits.h>.")

    def _preprocess(self, source: str, stem: str) -> List[str]:
        done = self._run("-E", "-H", "-MD", "-MF", f"{stem}.read", source, "-o", f"{stem}.i")
        self._check_read(re.findall(r"^\.+[!x]? (.*)", done.stderr, re.M), source)
        if done.returncode:
            errors = [line for line in done.stderr.splitlines() if "error" in line]
            raise Refused(f"{source} does not compile:\n" + shortened("\n".join(errors)))
        read = prerequisites(self.top / f"{stem}.read")
        self._check_read(read, source)
        return [os.path.normpath(name) for name in read
                if (self.top / name).resolve().is_relative_to(self.top)]

    def _assemble(self, source: str, stem: str) -> None:
        """Its errors are not shown, since it does not say what it has read when it fails."""
        gnu_as = ["-fno-integrated-as"] if self.is_clang else []
        if self._run("-c", *gnu_as, f"-Wa,--MD,{stem}.read", f"{stem}.s", "-o",
                     f"{stem}.o").returncode:
            raise Refused(f"{source} does not compile: the assembler refuses it. `make` says why.")
        for name in prerequisites(self.top / f"{stem}.read"):
            if name not in (f"{stem}.s", Path(source).name, source):
                raise Refused(f"{source} has the assembler read {name}, which is not allowed.")

    def compile(self, source: str, stem: str) -> Tuple[str, List[str]]:
        """Makes STEM.o. Returns the warnings, and the tree's files that it is made from."""
        (self.top / stem).parent.mkdir(parents=True, exist_ok=True)
        read = self._preprocess(source, stem)
        done = self._run("-S", f"{stem}.i", "-o", f"{stem}.s")
        if done.returncode:
            raise Refused(f"{source} does not compile:\n{shortened(done.stderr)}")
        self._assemble(source, stem)
        return shortened(done.stderr), read
