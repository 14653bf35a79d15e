"""One run under any policy, and the terminal of someone who is about to type at its shell."""
import contextlib
from typing import BinaryIO, ContextManager, Optional

from . import future, session
from .keyboard import Keyboard, at_terminal, keys_go_to_guest
from .machine import Machine


def boot(machine: Machine, console: session.Console, keyboard: Optional[Keyboard] = None,
         trace: Optional[BinaryIO] = None) -> session.Result:
    """One run under any policy, whether or not it needs the future."""
    if future.is_needed(machine):
        return future.boot_with_future(machine, console, trace)
    return session.boot(machine, console, keyboard, trace)


def attended(machine: Machine) -> ContextManager[None]:
    """Readies the machine and our terminal for the shell, if someone is about to type at one."""
    if "run" in machine.settings or not at_terminal():
        return contextlib.nullcontext()
    machine.paced = True
    if not machine.realtime and not machine.instructions:
        # A clock that counts instructions would race. The disk stays as slow as in any other run.
        machine.realtime = True
        machine.settings.setdefault("disk", "hdd")
    return keys_go_to_guest()
