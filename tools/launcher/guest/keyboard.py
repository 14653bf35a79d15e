"""Our standard input, passed on to the guest once a program there asks for it."""
import contextlib
import os
import re
import select
import termios
import threading
from typing import Iterator, Optional

STDIN = 0
END_OF_INPUT = b"\x04"  # Ctrl-D
QUOTE = b"\x16"         # Ctrl-V
EDITING_KEY = re.compile(b"[\x03\x04\b\r\x15\x16\x1b\x7f]")


def at_terminal() -> bool:
    """Whether someone can type to us. A background job is stopped if it tries to read."""
    try:
        return os.tcgetpgrp(STDIN) == os.getpgrp()
    except OSError:
        return os.isatty(STDIN)  # a terminal that does not control us, if it is one at all


class Keyboard:
    def __init__(self) -> None:
        self._waiting = b""
        self._ended = False

    def forward(self, guest: int, verbatim: bool) -> None:
        """Never blocks. Unless `verbatim`, the guest's line editing acts on the text."""
        if not self._waiting:
            text = self._read()
            if text is None:
                self._waiting = END_OF_INPUT  # again and again: each read in the guest takes one
            else:
                self._waiting = EDITING_KEY.sub(QUOTE + rb"\g<0>", text) if verbatim else text
        if self._waiting and select.select([], [guest], [], 0)[1]:
            with contextlib.suppress(BrokenPipeError):
                self._waiting = self._waiting[os.write(guest, self._waiting[:select.PIPE_BUF]):]

    def _read(self) -> Optional[bytes]:
        """What there is for now; None at the end."""
        if self._ended or (os.isatty(STDIN) and not at_terminal()):
            return None
        try:
            if not select.select([STDIN], [], [], 0)[0]:
                return b""
            text = os.read(STDIN, select.PIPE_BUF)
        except OSError:
            text = b""
        self._ended = not text and not os.isatty(STDIN)
        return text or None


class Replay(Keyboard):
    """For a boot that nobody watches, of which there may be many: each gets the whole input."""

    _so_far = bytearray()
    _lock = threading.Lock()

    def __init__(self) -> None:
        super().__init__()
        self._taken = 0

    def _read(self) -> Optional[bytes]:
        with self._lock:
            if self._taken == len(self._so_far):
                more = None if os.isatty(STDIN) else super()._read()
                if not more:
                    return more
                self._so_far.extend(more)
            text = bytes(self._so_far[self._taken:self._taken + select.PIPE_BUF])
        self._taken += len(text)
        return text


@contextlib.contextmanager
def keys_go_to_guest() -> Iterator[None]:
    """For the shell, which echoes and takes Ctrl-C. Ctrl-\\ still ends the launcher."""
    saved = termios.tcgetattr(STDIN)
    raw = termios.tcgetattr(STDIN)
    raw[3] &= ~(termios.ICANON | termios.ECHO)
    raw[6][termios.VINTR] = raw[6][termios.VSUSP] = os.fpathconf(STDIN, "PC_VDISABLE")
    raw[6][termios.VMIN], raw[6][termios.VTIME] = 1, 0
    termios.tcsetattr(STDIN, termios.TCSANOW, raw)
    try:
        yield
    finally:
        with contextlib.suppress(termios.error):
            termios.tcsetattr(STDIN, termios.TCSANOW, saved)
