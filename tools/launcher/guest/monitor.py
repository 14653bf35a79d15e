"""QEMU's monitor, in its machine protocol (QMP), used without ever waiting for an answer."""
import contextlib
import json
import socket
from typing import List


class Monitor:
    def __init__(self, stack: contextlib.ExitStack) -> None:
        self._socket, self.theirs = socket.socketpair()
        stack.enter_context(self._socket).setblocking(False)
        self._unread = b""
        self.send("qmp_capabilities")  # after which QEMU tells us of events

    def qemu_arguments(self) -> List[str]:
        return ["-chardev", f"socket,id=monitor,fd={self.theirs.fileno()}",
                "-mon", "chardev=monitor,mode=control"]

    def send(self, command: str) -> None:
        with contextlib.suppress(OSError):  # QEMU has ended, and the session sees why
            self._socket.sendall(json.dumps({"execute": command}).encode())

    def disk_errors(self) -> List[str]:
        """The host's words for each read or write of a disk that has failed since the last call."""
        with contextlib.suppress(OSError):
            while more := self._socket.recv(1 << 16):
                self._unread += more
        *lines, self._unread = self._unread.split(b"\n")
        return [event["data"]["reason"] for event in map(json.loads, lines)
                if event.get("event") == "BLOCK_IO_ERROR"]
