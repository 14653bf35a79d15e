"""Shares one terminal between the guest and gdb, for `faultline debug`."""
import contextlib
import socket
from pathlib import Path
from typing import Optional

from .keyboard import Keyboard
from .session import to_stdout


class LentKeyboard(Keyboard):
    """The terminal is gdb's, which lends it to the guest by making a file (gdb/vm/terminal.py)."""

    def __init__(self, flag: Path) -> None:
        super().__init__()
        self._flag = flag

    def _read(self) -> Optional[bytes]:
        return super()._read() if self._flag.exists() else b""


class NoKeyboard(Keyboard):
    """Our input is gdb's commands, so the guest finds its own at an end."""

    def _read(self) -> Optional[bytes]:
        return None


class ConsoleThroughGdb:
    """Has gdb print the guest's output (gdb/relay/console.py), for as long as gdb is attached."""

    def __init__(self, path: Path) -> None:
        self._relay: Optional[socket.socket] = None
        self._listener = socket.socket(socket.AF_UNIX)
        self._listener.bind(str(path))
        self._listener.listen()
        self._listener.setblocking(False)

    def __call__(self, text: bytes) -> None:
        with contextlib.suppress(OSError):
            self._relay = self._relay or self._listener.accept()[0]
            self._relay.sendall(text)
            return
        self._hang_up()
        to_stdout(text)

    def _hang_up(self) -> None:
        if self._relay:
            self._relay.close()
        self._relay = None

    def close(self) -> None:
        self._hang_up()
        self._listener.close()
