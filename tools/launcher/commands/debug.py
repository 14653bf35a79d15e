"""`faultline debug`: a run under gdb. What gdb then does is in tools/gdb."""
import argparse
import contextlib
import dataclasses
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, BinaryIO, Dict, Iterator, List, Optional

from ..common import running
from ..errors import CRASHED, Failure
from ..guest import future, session
from ..guest.beside_gdb import ConsoleThroughGdb, LentKeyboard, NoKeyboard
from ..guest.boot import attended
from ..guest.keyboard import Keyboard, at_terminal
from ..guest.machine import Machine
from ..guest.records import TRACE_HEADER
from ..guest.session import Result, Session
from ..output.files import write_text
from ..paths import BUILD, ROOT, built

OURS = "# Written by `faultline debug`, and removed when that run ends.\n"

USAGE = "[FLAG...] [KEY=VALUE...] [-- GDB_ARGUMENT...]"
EXAMPLES = """\
examples:
  faultline debug frames=16 run="thrash 40 2"         # then: vm break swap, continue, vm fault
  faultline debug frames=16 run="thrash 40 2" -- -batch -ex 'vm break swap' -ex continue -ex bt
  faultline debug --unoptimized frames=16 run="thrash 40 2"  # to go through the kernel by line
  faultline debug --add mine.c run=mine               # then: break main, continue
  faultline debug --wait frames=64                    # the shell here, and gdb somewhere else

`faultline run --help` lists the boot options, and `help vm` in gdb the commands.
exit status: as for `faultline run`; or gdb's own, if the run is cut short from gdb.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    running.add_arguments(parser)
    parser.add_argument("-h", "--help", action="help", help="show this help")
    parser.add_argument("--unoptimized", action="store_true",
                        help="boot a slower kernel, in which gdb can print every variable and "
                             "`next` goes line by line")
    parser.add_argument("--wait", action="store_true",
                        help="start no gdb: print the command for one, or for an IDE, and wait")
    parser.add_argument("--attach-file", metavar="FILE",
                        help="as --wait, and until the run ends gdb's `source FILE` attaches: "
                             "a fixed name for an IDE's launch file")


def find_gdb() -> str:
    """A host's plain gdb knows only the host's own processor."""
    on_x86 = re.fullmatch(r"x86_64|amd64|i.86", os.uname().machine)
    names = ["gdb", "gdb-multiarch"] if on_x86 else ["gdb-multiarch", "i386-elf-gdb", "gdb"]
    for name in filter(shutil.which, names):
        return name
    raise Failure(f"{names[0]} is not installed; on Debian and Ubuntu it is in {names[0]}")


def supply_future(machine: Machine, scratch: Path) -> None:
    """Records the run without gdb, for a policy that must know what comes."""
    with open(scratch / "trace", "wb") as trace:
        trace.write(TRACE_HEADER)
        future.boot_with_future(machine, lambda text: None, trace)
    ran = (scratch / "trace").stat().st_size > len(TRACE_HEADER)
    (scratch / "future").write_bytes(future.of_trace(scratch / "trace") if ran else b"")
    machine.settings["trace"] = "on"
    machine.files[".future"] = scratch / "future"


def start_stopped(machine: Machine, scratch: Path, stack: contextlib.ExitStack,
                  trace: Optional[BinaryIO]) -> Session:
    """Returns when QEMU is waiting for gdb, on a socket that only this user can reach."""
    if future.is_needed(machine):
        supply_future(machine, scratch)
    machine.timeout = machine.timeout or session.INTERACTIVE_TIMEOUT
    path = str(scratch / "gdb").replace(",", ",,")
    machine.qemu_arguments += ["-S", "-gdb", "chardev:gdb",
                               "-chardev", f"socket,id=gdb,path={path},server=on,wait=off"]
    booted = Session(machine, scratch, stack, trace, copy_of_records=scratch / "records")
    while not (scratch / "gdb").exists():
        if booted.qemu.poll() is not None:
            failed = booted.finish(session.to_stdout)
            raise Failure(failed.problem, failed.status)
        time.sleep(0.005)
    return booted


def settings_for_gdb(machine: Machine, scratch: Path, console: Optional[int] = None,
                     interactive: bool = False) -> Dict[str, Any]:
    programs = {**{path.name: path for path in (BUILD / "bin").glob("*")}, **machine.files}
    first = re.search(r"[^\s&;'\"/]+", machine.settings.get("run", "shell"))
    on_screen = interactive and sys.stdout.isatty()
    return {
        "kernel": str(built(machine.kernel)), "sources": str(ROOT), "python": sys.executable,
        "programs": {name: str(path.resolve()) for name, path in programs.items()},
        "first_program": first and first[0], "shell": "run" not in machine.settings,
        "keys_flag": str(scratch / "keys") if interactive else None,
        "relay": {"stub": str(scratch / "gdb"), "console_pipe": console,
                  "records": str(scratch / "records"),
                  "console_socket": str(scratch / "console") if on_screen else None,
                  "disks": [str(scratch / "programs.tar"),
                            os.path.abspath(machine.swap_image or scratch / "swap.img")]},
    }


def gdb_command(scratch: Path, settings: Dict[str, Any], arguments: List[str]) -> List[str]:
    script = scratch / "attach.py"
    script.write_text(f"import sys\nsys.path.insert(0, {ascii(str(ROOT / 'tools' / 'gdb'))})\n"
                      f"from vm.attach import attach\nattach({ascii(settings)})\n")
    return [find_gdb(), "-q", "-x", str(script), *arguments]


@contextlib.contextmanager
def running_gdb(command: List[str], booted: Session,
                console: int) -> Iterator["subprocess.Popen[bytes]"]:
    """Ctrl-C is left to gdb, and the machine ends when gdb does."""
    signal.signal(signal.SIGINT, lambda *_: None)
    with subprocess.Popen(session.tied_to_us(command), pass_fds=[console]) as gdb:

        def end_machine_after_gdb() -> None:
            gdb.wait()
            booted.qemu.kill()

        threading.Thread(target=end_machine_after_gdb, daemon=True).start()
        try:
            yield gdb
        finally:
            gdb.terminate()  # on which it puts the terminal right
            with contextlib.suppress(subprocess.TimeoutExpired):
                gdb.wait(2)
            gdb.kill()


def was_cut_short(booted: Session, scratch: Path, result: Result) -> bool:
    """Whether gdb ended the machine, by `kill` or by quitting, before the kernel had its say."""
    if result.records.last("exit") is not None or result.records.last("panic"):
        return False
    return booted.qemu.poll() == -signal.SIGKILL or b"GDBstub" in (scratch / "errors").read_bytes()


def boot_beside_gdb(arguments: List[str], machine: Machine, trace: Optional[BinaryIO]) -> Result:
    batch = any(re.fullmatch(r"--?batch(-silent)?", word) for word in arguments)
    interactive = at_terminal() and not batch
    machine.paced = interactive and "run" not in machine.settings
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="faultline-")))
        booted = start_stopped(machine, scratch, stack, trace)
        assert booted.qemu.stdout
        pipe = booted.qemu.stdout.fileno()
        console = stack.enter_context(contextlib.closing(ConsoleThroughGdb(scratch / "console")))
        settings = settings_for_gdb(machine, scratch, pipe, interactive)
        gdb = stack.enter_context(
            running_gdb(gdb_command(scratch, settings, arguments), booted, pipe))

        keyboard = (LentKeyboard(scratch / "keys") if interactive
                    else Keyboard() if batch else NoKeyboard())
        result = booted.finish(console, keyboard)
        if was_cut_short(booted, scratch, result):
            console.close()
            status = gdb.wait()
            raise SystemExit(status if status >= 0 else 128 - status)
        booted.qemu.kill()
        if result.problem and not result.records.last("refused"):  # now, not when gdb is quit
            if interactive and result.status == CRASHED:
                console(os.fsencode(f"faultline: {result.problem}\n"))
            else:
                print(f"faultline: {result.problem}", file=sys.stderr)
            result = dataclasses.replace(result, problem="")
        console.close()
        gdb.wait()
    return result


def check_attach_file(path: Path) -> None:
    """One of ours may be left from a run that was killed. Any other file is the user's."""
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(OURS.encode())):
        raise Failure(f"--attach-file {path}: that exists, and is not from `faultline debug`")


@contextlib.contextmanager
def attach_file(path: Path, script: Path) -> Iterator[None]:
    """gdb takes a file for Python or for commands of its own, according to its name."""
    python = f"import runpy; runpy.run_path({ascii(str(script))})"
    text = f"{OURS}{'' if path.suffix == '.py' else 'python '}{python}\n"
    write_text(path, text)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            if path.read_text() == text:  # or a later run has taken it over
                path.unlink()


def boot_and_wait(arguments: List[str], machine: Machine, trace: Optional[BinaryIO],
                  fixed: Optional[Path]) -> Result:
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="faultline-")))
        stack.enter_context(attended(machine))
        booted = start_stopped(machine, scratch, stack, trace)
        command = gdb_command(scratch, settings_for_gdb(machine, scratch), arguments)
        if fixed:
            stack.enter_context(attach_file(fixed, scratch / "attach.py"))
        print(f"The machine is waiting. In another terminal, run\n\n  {shlex.join(command)}\n\n"
              f"or have your IDE's gdb run: source {fixed or scratch / 'attach.py'}", flush=True)
        result = booted.finish(session.to_stdout, Keyboard())
        if was_cut_short(booted, scratch, result):
            raise SystemExit(0)
    return result


def main(arguments: argparse.Namespace) -> int:
    find_gdb()
    for_gdb, arguments.after_dashes = arguments.after_dashes, []
    fixed = arguments.attach_file and Path(arguments.attach_file).absolute()
    if fixed:
        check_attach_file(fixed)

    def boot(machine: Machine, trace: Optional[BinaryIO]) -> Result:
        if arguments.unoptimized:
            machine.kernel = "faultline-unoptimized.elf"
        if arguments.wait or fixed:
            return boot_and_wait(for_gdb, machine, trace, fixed)
        return boot_beside_gdb(for_gdb, machine, trace)

    return running.main(arguments, boot)
