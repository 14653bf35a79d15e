"""For a QEMU that the user has started with `-s -S`, and a gdb that has sourced ../faultline.py."""
import os
import re
import sys
from pathlib import Path
from typing import Dict

import gdb

from . import attach, kernel, programs
from .command import Command

ROOT = Path(__file__).resolve().parents[3]
USUAL_STUB = "localhost:1234"  # where `qemu -s` listens


def require_kernel() -> None:
    """gdb's own file, if it has been given one."""
    if not gdb.current_progspace().filename:
        attach.load_kernel(Path(os.environ.get("FAULTLINE_BUILD") or ROOT / "build")
                           / "faultline.elf")
    kernel.symbol("fault_serve")


def programs_beside_kernel() -> Dict[str, str]:
    folder = Path(gdb.current_progspace().filename).parent / "bin"
    return {path.name: str(path) for path in folder.glob("*")}


def find_python() -> str:
    """Inside gdb, sys.executable may name a program that does not exist."""
    return "/usr/bin/python3" if os.path.exists("/usr/bin/python3") else sys.executable


def vm_connect(argument: str) -> None:
    """Connect to a QEMU that was started with -s -S, and run to kernel_main.
    Usage: vm connect [HOST:PORT | SOCKET]

    The default is localhost:1234. This is `target remote` with two things more: pages that are not
    present can be read, and a step in a program passes over its page faults."""
    if kernel.is_on():
        raise gdb.GdbError("gdb is connected already. `disconnect` first.")
    port = re.fullmatch(r"([^/]*):(\d+)", argument or USUAL_STUB)
    stub = [port[1] or "localhost", int(port[2])] if port else os.path.expanduser(argument)
    try:
        attach.start(find_python(), {"stub": stub})
    except gdb.error:
        if kernel.is_on():
            raise
        raise gdb.GdbError(f"No QEMU answers at {argument or USUAL_STUB}. Start it with -s -S, "
                           "and detach any other gdb.") from None


def vm_add(argument: str) -> None:
    """Say where on the host a program of your own is, so that gdb has its symbols.
    Usage: vm add FILE

    It must have the same name on the program disk. `faultline debug --add` does this for you."""
    path = Path(" ".join(gdb.string_to_argv(argument))).expanduser()
    if not argument or not path.is_file():
        raise gdb.GdbError(f"There is no file '{argument}'. Usage: vm add FILE")
    programs.add(path.name, str(path.resolve()))


def install() -> None:
    if attach.is_set_up:
        return
    require_kernel()
    attach.set_up(str(ROOT), programs_beside_kernel(), None)
    Command("connect", vm_connect, gdb.COMPLETE_FILENAME)
    Command("add", vm_add, gdb.COMPLETE_FILENAME)
    print("The `vm` commands are loaded; `help vm` lists them."
          + ("" if kernel.is_on() else " `vm connect` connects to QEMU."))
