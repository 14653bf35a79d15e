"""`vm break` and `vm watch`: breakpoints on the marks of mm/watch/debugger.h."""
from typing import Dict, Optional

import gdb

from . import fault, kernel, pages
from .addresses import address_and_pid
from .command import optional_pid, serves_an_ide
from .kernel import KERNEL_BASE, PAGE_SIZE
from .whereabouts import describe_frame


class Mark(gdb.Breakpoint):  # type: ignore[misc]
    """Several processes or pages share a mark, and the condition tells them apart."""

    def __init__(self, row: str, mark: int, condition: Optional[str]) -> None:
        super().__init__(f"*{kernel.mark(row, mark):#x}")
        self.condition = condition

    def news(self) -> str:
        """What has happened, when the machine is stopped here."""
        raise NotImplementedError


class FaultMark(Mark):
    def __init__(self, kind: Optional[int], pid: Optional[int]) -> None:
        marks = kernel.constant("PID_MARKS")
        row = kernel.constant("ANY_KIND") if kind is None else kind
        column = kernel.constant("ANY_PID") if pid is None else 1 + pid % (marks - 1)
        super().__init__("fault_marks", row * marks + column,
                         None if pid is None else f"fault->space->task->pid == {pid}")

    def news(self) -> str:
        return fault.headline(gdb.newest_frame().read_var("fault"))


class PageMark(Mark):
    def __init__(self, page: int, pid: Optional[int]) -> None:
        whose = "" if pid is None else f" && moving_page.space->task->pid == {pid}"
        mark = page // PAGE_SIZE % kernel.constant("PAGE_MARKS")
        super().__init__("leaving_marks", mark, f"moving_page.address == {page:#x}{whose}")
        self.twins = [Twin(self, "arrived_marks", mark)]

    def news(self) -> str:
        moving = kernel.variable("moving_page")
        space, address = moving["space"], int(moving["address"])
        page = f"Page {address:#010x} of {kernel.name_of(space['task'])}"
        frame = pages.tables_of(space).entry(address).number
        if moving["move"] == kernel.constant("PAGE_LEAVING"):
            return f"{page} is about to be evicted from frame {frame}."
        return f"{page} has come into {describe_frame(frame)}."


class Twin(gdb.Breakpoint):  # type: ignore[misc]
    """A page leaves in one function, and arrives in another. This hidden breakpoint stops in the
    second, on behalf of the one that the user sees."""

    def __init__(self, owner: Mark, row: str, mark: int) -> None:
        super().__init__(f"*{kernel.mark(row, mark):#x}", internal=True)
        self.owner, self.silent = owner, not serves_an_ide()

    def stop(self) -> bool:
        owner = self.owner
        if not owner.is_valid() or not owner.enabled:
            return False
        if owner.condition and not gdb.parse_and_eval(owner.condition):
            return False
        if not owner.ignore_count:
            return True
        owner.ignore_count -= 1
        return False


def update_twins(point: gdb.Breakpoint, deleted: bool = False) -> None:
    for twin in getattr(point, "twins", ()):
        if twin.enabled != (wanted := point.enabled and not deleted):
            twin.enabled = wanted
        if twin.commands != point.commands:
            twin.commands = point.commands or ""


def fault_kinds() -> Dict[str, int]:
    return {word: kind for kind, word in kernel.enum_words("FAULT_ZERO").items() if word != "none"}


def vm_break(argument: str) -> None:
    """Stop at page faults: all, or those of one kind or one process.
    Usage: vm break [zero|file|swap|soft|cow|segv] [PID]

    The machine stops when the fault's kind is known and nothing has been done about it.
    The process need not exist yet. `delete`, `disable` and `ignore` work as on any breakpoint."""
    kernel.require_on()
    words, kinds = argument.split(), fault_kinds()
    kind = words.pop(0) if words and not words[0].isdecimal() else None
    if len(words) > 1 or (kind and kind not in kinds):
        raise gdb.GdbError(f"Usage: vm break [{'|'.join(kinds)}] [PID]")
    pid = optional_pid("".join(words))
    FaultMark(kinds[kind] if kind else None, pid)
    print(f"It stops at every {kind or 'page'} fault{f' of process {pid}' if pid else ''}.")


def vm_watch(argument: str) -> None:
    """Stop when a page is evicted, and when it comes back.
    Usage: vm watch ADDRESS [PID]

    ADDRESS is any expression. With no PID the page is the running process's,
    or any process's if none is running. `delete` ends the watch."""
    kernel.require_on()
    address, pid = address_and_pid(argument)
    if address >= KERNEL_BASE:
        raise gdb.GdbError(f"{address:#x} is in the kernel's memory, which is never paged.")
    if pid is None and kernel.variable("current")["space"]:
        pid = int(kernel.variable("current")["pid"])
    page = address - address % PAGE_SIZE
    PageMark(page, pid)
    print(f"It stops when page {page:#010x} of {f'process {pid}' if pid else 'any process'} "
          "leaves or joins the resident set.")


def announce(event: gdb.StopEvent) -> None:
    points = [point.owner if isinstance(point, Twin) else point
              for point in getattr(event, "breakpoints", ())]
    marks = [point for point in points if isinstance(point, Mark)]
    if not marks or (marks[0].is_valid() and marks[0].silent):
        return
    if marks[0] not in event.breakpoints:
        print(f"\nBreakpoint {marks[0].number}:")
        gdb.execute("frame")
    print(marks[0].news())


def install() -> None:
    gdb.events.stop.connect(announce)
    gdb.events.breakpoint_modified.connect(update_twins)
    gdb.events.breakpoint_deleted.connect(lambda point: update_twins(point, deleted=True))
