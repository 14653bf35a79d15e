"""Sets gdb up, connects it to the machine, and runs that to the kernel's first line of C.

`faultline debug` writes a script that calls attach(), and has gdb run it.
"""
import contextlib
import json
import shlex
from pathlib import Path
from typing import Any, Dict, Iterator, Optional

import gdb

from . import (fault, kernel, memory, policy, processes, programs, stack, stops, tables, terminal,
               tlb, translate)
from .command import Command, Prefix, serves_an_ide
from .fatal import FatalStop

SETTINGS = (
    "breakpoint pending on",        # for a program that has not been loaded yet
    "trust-readonly-sections on",   # code is read from its file
    "print symbol-loading off",
    "remotetimeout 120",            # on a busy host the relay can take seconds to answer
    "may-call-functions off",       # gdb would run user code in ring 0, or the kernel's in ring 3
    "osabi none",                   # the kernel is no Linux process
)

RELAY_NEEDS = {
    "task": ["space"], "space": ["directory", "regions"], "regions": ["list"], "link": ["next"],
    "region": ["link", "start", "end", "object", "first_page", "zeros_from"],
    "object": ["size", "root", "height", "archive_sector", "archive_size"],
    "compressed_page": ["how", "chunks", "where"], "compression": ["id", "size", "has_pointers"],
    "chunk": ["next", "bytes"],
}

is_set_up = False


def add_commands() -> None:
    Prefix()
    for name, action in (("break", stops.vm_break), ("fault", fault.vm_fault),
                         ("maps", processes.vm_maps), ("ps", processes.vm_ps),
                         ("stats", processes.vm_stats), ("frames", memory.vm_frames),
                         ("lists", memory.vm_lists), ("objects", memory.vm_objects),
                         ("policy", policy.vm_policy), ("tables", tables.vm_tables),
                         ("tlb", tlb.vm_tlb)):
        Command(name, action, gdb.COMPLETE_NONE)
    Command("dump", tables.vm_dump, gdb.COMPLETE_FILENAME)
    for name, action in (("translate", translate.vm_translate), ("watch", stops.vm_watch)):
        Command(name, action, gdb.COMPLETE_EXPRESSION)


def layout_for_relay() -> Dict[str, int]:
    layout = {f"{struct}.{member}": kernel.offset_of(struct, member)
              for struct, members in RELAY_NEEDS.items() for member in members}
    layout.update(current=int(kernel.variable("current").address),
                  program_marks=kernel.mark("program_marks"),
                  handler_return=int(kernel.variable("handler_return").address),
                  trap_return=int(gdb.parse_and_eval("(unsigned) &trap_return")))
    layout.update({name: kernel.constant(name)
                   for name in ("PAGE_SWAPPED", "PAGE_BUFFERED", "PAGE_PRESENT", "NODE_ENTRIES",
                                "CHUNK_BYTES")})
    layout.update({name: int(kernel.variable(name).address)
                   for name in ("swap_slots", "compressed_tables")})
    layout["sizeof compressed_page"] = kernel.struct("compressed_page").sizeof
    return layout


@contextlib.contextmanager
def unannounced() -> Iterator[None]:
    """A stop in the BIOS would only confuse. Before version 12, gdb cannot keep quiet about it."""
    programs.quietly("set suppress-cli-notifications on")
    try:
        yield
    finally:
        programs.quietly("set suppress-cli-notifications off")


def connect(python: str, relay_settings: Dict[str, Any]) -> None:
    program = (f"import sys; sys.path.insert(0, {str(Path(__file__).parents[1])!r}); "
               "from relay.serve import main; main(sys.argv[1])")
    settings = json.dumps({**relay_settings, "layout": layout_for_relay()})
    gdb.execute("target remote | exec " + shlex.join([python, "-I", "-c", program, settings]),
                to_string=True)


def run_to_kernel_main() -> None:
    """A machine that an earlier gdb has let go is past that already, and stays where it is."""
    if kernel.has_started():
        return
    start = gdb.Breakpoint("kernel_main", internal=True)
    start.silent = True
    gdb.execute("continue", to_string=True)
    start.delete()


class PanicStop(gdb.Breakpoint):  # type: ignore[misc]
    """Keeps the machine on after a panic, so that it can be looked at."""

    def __init__(self) -> None:
        super().__init__("power_off", internal=True)

    def stop(self) -> bool:
        panicked = any(frame.name() == "panic_at" for frame in stack.kernel_frames())
        if panicked:
            print("The kernel has panicked. `bt` shows where, and `continue` powers off.")
        return panicked


class Listening(gdb.Breakpoint):  # type: ignore[misc]
    """Where time is the host's, the kernel skips its stopping places unless gdb=on. This sets that
    option once the others have been read, or at the first stop if gdb comes later."""

    def __init__(self) -> None:
        super().__init__("paging_start", internal=True)
        gdb.events.stop.connect(self.set_option)
        self.set_option()

    def stop(self) -> bool:
        self.set_option()
        return False

    @staticmethod
    def set_option(*_: object) -> None:
        if kernel.has_started() and not kernel.variable("time_repeatable"):
            option = kernel.variable("options")["gdb"]
            if not option:
                gdb.selected_inferior().write_memory(option.address, b"\1")


def load_kernel(path: Path) -> None:
    gdb.execute(f"file {shlex.quote(str(path))}", to_string=True)


def set_up(sources: str, program_paths: Dict[str, str], first_program: Optional[str]) -> None:
    """With the kernel's symbols loaded, and the machine connected or not."""
    global is_set_up
    for setting in SETTINGS:
        gdb.execute(f"set {setting}")
    gdb.execute(f"directory {shlex.quote(sources)}", to_string=True)
    gdb.execute("skip file mm/watch/debugger.c", to_string=True)  # for `step` at a `vm break`
    add_commands()
    stack.install()
    PanicStop()
    Command("fatal", FatalStop().vm_fatal, gdb.COMPLETE_NONE)
    Listening()
    programs.install(program_paths, first_program)
    stops.install()
    is_set_up = True


def start(python: str, relay_settings: Dict[str, Any]) -> None:
    with unannounced():
        connect(python, relay_settings)
        programs.tell_relay()
        if serves_an_ide():  # which expects to start the machine itself
            return
        run_to_kernel_main()
    if not kernel.is_on():
        raise gdb.GdbError("The machine went off before the kernel started.")
    print(f"Stopped in {gdb.newest_frame().name()}. Try `vm break`, `continue`, `vm fault`; "
          "`help vm` lists the rest.")


def attach(settings: Dict[str, Any]) -> None:
    if not is_set_up:
        load_kernel(Path(settings["kernel"]))
        set_up(settings["sources"], settings["programs"], settings["first_program"])
    start(settings["python"], settings["relay"])
    if settings["keys_flag"]:
        terminal.Loan(settings["keys_flag"], settings["shell"])
    if settings["keys_flag"] and settings["shell"]:
        print("While the machine runs, your keys go to its shell; Ctrl-C comes back to gdb.")
