"""One boot: starts QEMU, relays its console, keeps its time limit, and leaves nothing behind."""
import contextlib
import os
import select
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Callable, Dict, Iterator, List, Optional

from ..errors import CRASHED, TIMED_OUT, WRONG_USE
from ..output.files import blamed_on, raise_if_no_room
from ..paths import built
from .keyboard import Keyboard, Replay
from .machine import Machine, qemu_command
from .meter import Meter
from .monitor import Monitor
from .records import Records
from .symbols import name_addresses

DEFAULT_TIMEOUT = 600.0
INTERACTIVE_TIMEOUT = 24 * 3600.0
POLL_SECONDS = 0.02
ANSWER_SECONDS = 3.0
PIPE_SIZE = 1 << 20  # or less
HARMLESS = ("icount sleep disabled and no active timers", "terminating on signal")

Console = Callable[[bytes], None]

# A signal unwinds only the main thread. That sets this, to unwind the boots in the others.
abandoned = threading.Event()


@dataclass
class Result:
    status: int
    records: Records
    problem: str = ""  # why the kernel did not finish its run, for the user

    @property
    def report(self) -> Optional[Dict[str, Any]]:
        report: Optional[Dict[str, Any]] = self.records.last("report")
        return report


def to_stdout(text: bytes) -> None:
    sys.stdout.buffer.write(text)
    sys.stdout.buffer.flush()


def tied_to_us(command: List[str]) -> List[str]:
    """Where util-linux can arrange it, QEMU dies with us even if we are killed outright."""
    setpriv = "/usr/bin/setpriv"
    return [setpriv, "--pdeathsig", "KILL", *command] if os.path.exists(setpriv) else command


class Session:
    """A running QEMU. Use it through start()."""

    def __init__(self, machine: Machine, scratch: Path, stack: contextlib.ExitStack,
                 trace: Optional[BinaryIO], copy_of_records: Optional[Path] = None) -> None:
        self.machine = machine
        self.records = Records(trace, machine.listener() if machine.listener else None)
        self._held = b""  # a CR, until the next byte tells whose it is
        has_other_end = machine.paced or machine.instructions
        usual_timeout = INTERACTIVE_TIMEOUT if has_other_end else DEFAULT_TIMEOUT
        self.timeout = machine.timeout or usual_timeout
        # A pipe, since QEMU would drop in silence what a full disk had no room for.
        ours, their_records = (open(end, mode, buffering=0)
                               for end, mode in zip(os.pipe(), ("rb", "wb")))
        self._record_pipe = stack.enter_context(ours)
        os.set_blocking(ours.fileno(), False)
        self._errors = stack.enter_context(open(scratch / "errors", "w+", errors="replace"))
        self._monitor = Monitor(stack)
        copy = f",logfile={str(copy_of_records).replace(',', ',,')}" if copy_of_records else ""
        command = qemu_command(machine, scratch) + self._monitor.qemu_arguments() + [
            "-chardev", "stdio,id=console,signal=off", "-serial", "chardev:console",
            "-chardev", f"file,id=records,path=/dev/fd/{their_records.fileno()}{copy}",
            "-device", "isa-debugcon,chardev=records"]
        passed = [self._monitor.theirs]
        self.meter = Meter(machine.instructions, stack) if machine.instructions else None
        if self.meter:
            command += self.meter.qemu_arguments()
            passed.append(self.meter.theirs)
        with their_records, passed[0], passed[-1]:
            self.qemu = subprocess.Popen(
                tied_to_us(command), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                stderr=self._errors, start_new_session=True,
                pass_fds=[their_records.fileno(), *(end.fileno() for end in passed)])
        stack.enter_context(self.qemu)
        stack.callback(self.qemu.kill)

    def _without_added_returns(self, more: bytes) -> bytes:
        """The kernel sends a CR before each LF. Any other is a program's own."""
        text = self._held + more
        self._held = b"\r" if more.endswith(b"\r") else b""
        return text[:len(text) - len(self._held)].replace(b"\r\n", b"\n")

    def relay(self, console: Console, seconds: float, keyboard: Optional[Keyboard] = None) -> bool:
        """Passes input and output on until QEMU ends (True) or reaches a limit (False)."""
        assert self.qemu.stdin and self.qemu.stdout
        output = self.qemu.stdout.fileno()
        deadline = time.monotonic() + seconds
        running = True
        while running and time.monotonic() < deadline:
            if abandoned.is_set():
                raise SystemExit
            if self.meter and self.meter.is_exceeded():
                break
            if keyboard and self.records.last("input"):
                keyboard.forward(self.qemu.stdin.fileno(), "run" in self.machine.settings)
            if select.select([output], [], [], POLL_SECONDS)[0]:
                text = os.read(output, 65536)
                console(self._without_added_returns(text))
                running = bool(text)
                time.sleep(0.002)  # the port sends a byte at a time; let some gather
            self.records.feed(self._record_pipe.read(PIPE_SIZE) or b"")
            self._check_swap_has_room()
        return not running

    def _check_swap_has_room(self) -> None:
        """The image is sparse. The kernel would take a full host for a broken disk."""
        image = self.machine.swap_image
        for why in self._monitor.disk_errors():
            if image is None:
                raise_if_no_room(why)
            elif not image.startswith("blkdebug:"):  # whose errors are made on purpose
                with blamed_on(image):
                    raise_if_no_room(why)

    def finish(self, console: Console, keyboard: Optional[Keyboard] = None) -> Result:
        if self.relay(console, self.timeout, keyboard or Replay()):
            return self._explain_end()
        why = (f"timed out after {self.timeout:g} s of host time: a hang, or a long run that "
               "needs a larger --timeout or a limit=.")
        if self.meter and self.meter.problem:
            why = f"{self.meter.problem}."
        self.meter = None
        # A non-maskable interrupt makes even a kernel that hangs say where it is.
        self._monitor.send("inject-nmi")
        for _ in range(round(ANSWER_SECONDS / POLL_SECONDS)):
            if self.relay(lambda text: None, POLL_SECONDS) or self.records.last("panic"):
                break
        return Result(TIMED_OUT, self.records, why + self._whereabouts())

    def _backtrace(self) -> str:
        kernel = built(self.machine.kernel, self.machine.build)
        lines = name_addresses(kernel, self.records.last("panic")["backtrace"])
        return "".join(f"\n  {line}" for line in lines)

    def _whereabouts(self) -> str:
        panic = self.records.last("panic")
        if not panic:
            return ""
        if panic["backtrace"][0] < 0xc0000000:
            return f" A program was running, at 0x{panic['backtrace'][0]:08x}."
        backtrace = self._backtrace()
        if "terminal_read" in backtrace:
            return " A program was waiting for standard input."
        return " The kernel was in:" + backtrace

    def _explain_end(self) -> Result:
        records = self.records
        if records.last("panic"):
            return Result(CRASHED, records,
                          f"kernel panic: {records.last('panic')['reason']}{self._backtrace()}")
        if records.last("exit") is not None:
            return Result(records.last("exit"), records, records.last("refused") or "")
        if self.qemu.wait() == 0:
            return Result(CRASHED, records,
                          "triple fault: the processor reset itself. In the kernel that is most "
                          "often a stack overflow, from deep recursion or a large local array")
        self._errors.seek(0)
        said = "".join(line for line in self._errors if not any(map(line.__contains__, HARMLESS)))
        return Result(WRONG_USE if self.qemu.returncode > 0 else CRASHED, records,
                      f"QEMU failed with status {self.qemu.returncode}: {said.strip()}")


@contextlib.contextmanager
def start(machine: Machine, trace: Optional[BinaryIO] = None) -> Iterator[Session]:
    with contextlib.ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="faultline-"))
        yield Session(machine, Path(scratch), stack, trace)


def boot(machine: Machine, console: Console = to_stdout, keyboard: Optional[Keyboard] = None,
         trace: Optional[BinaryIO] = None) -> Result:
    with start(machine, trace) as session:
        return session.finish(console, keyboard)
