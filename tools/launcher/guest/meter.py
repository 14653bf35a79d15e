"""A limit on a boot that no host can change: the number of instructions that the guest has run.

QEMU does the counting, so the limit holds for a kernel that loops with interrupts off. A machine
that has stopped is kept until its last count is read, so a run that was over the limit is found
out even if it ended between two looks.
"""
import contextlib
import json
import re
import socket
import time
from typing import Any, List

INTERRUPTS_ON = 1 << 9
PATIENCE = 120.0  # seconds of host time in which the guest runs no instruction at all


class Meter:
    """Speaks QMP, QEMU's machine protocol, to one QEMU."""

    def __init__(self, limit: int, stack: contextlib.ExitStack) -> None:
        self.limit = limit
        self.count = 0
        self.problem = ""  # why the run must be ended, once it must
        self._socket, self.theirs = socket.socketpair()
        stack.enter_context(self._socket).settimeout(PATIENCE)
        self._answers = stack.enter_context(self._socket.makefile("rb"))
        self._greeted = False
        self._last_progress = time.monotonic()
        self._seen_halted = False

    def qemu_arguments(self) -> List[str]:
        return ["-no-shutdown", "-chardev", f"socket,id=meter,fd={self.theirs.fileno()}",
                "-mon", "chardev=meter,mode=control"]

    def _ask(self, command: str, **arguments: str) -> Any:
        self._socket.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        for line in self._answers:
            answer = json.loads(line)
            if "error" in answer:
                raise OSError(f"QEMU refuses {command}; counting instructions needs QEMU 5.2")
            if "return" in answer:
                return answer["return"]
        raise ConnectionError

    def _is_halted_for_good(self) -> bool:
        registers = self._ask("human-monitor-command", **{"command-line": "info registers"})
        flags = re.search(r"EFL=(\w+).*HLT=1", registers)
        return bool(flags and not int(flags[1], 16) & INTERRUPTS_ON)

    def _read(self) -> None:
        if not self._greeted:
            self._ask("qmp_capabilities")
            self._greeted = True
        stopped = self._ask("query-status")["status"] == "shutdown"
        before, self.count = self.count, self._ask("query-replay")["icount"]
        if self.count > self.limit:
            self.problem = f"the run was not over after {self.limit:,} instructions"
        elif stopped:
            self._ask("quit")
        elif self.count != before:
            self._last_progress, self._seen_halted = time.monotonic(), False
        elif self._seen_halted:  # and not on its way to power off, or it would have stopped by now
            self.problem = "the processor halted with interrupts off"
        elif time.monotonic() - self._last_progress > PATIENCE:
            self.problem = "the processor waits for an interrupt that never comes"
        else:
            self._seen_halted = self._is_halted_for_good()

    def is_exceeded(self) -> bool:
        """To be called often while QEMU runs. It also ends a QEMU whose machine has stopped."""
        if not self.problem:
            with contextlib.suppress(ConnectionError):  # QEMU has ended, and the session sees why
                self._read()
        return bool(self.problem)
