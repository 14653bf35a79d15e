"""The kernel's variables, constants and lists, as its debug information describes them."""
import functools
from typing import Dict, Iterator, Optional

import gdb

# Macros leave no debug information, so these two repeat kernel/x86/layout.h.
PAGE_SIZE = 4096
KERNEL_BASE = 0xc0000000


@functools.lru_cache(maxsize=None)
def symbol(name: str) -> gdb.Symbol:
    """The kernel's, even if the user's program has one of the same name."""
    image = gdb.lookup_objfile(gdb.current_progspace().filename)
    found = image.lookup_global_symbol(name) or image.lookup_static_symbol(name)
    if found is None:
        raise gdb.GdbError(f"The kernel has no '{name}', which the vm commands need.")
    return found


def variable(name: str) -> gdb.Value:
    return symbol(name).value()


def constant(name: str) -> int:
    return int(variable(name))


def mark(row: str, number: int = 0) -> int:
    """The address of one of kernel/x86/marks.h's two-byte marks."""
    return int(gdb.parse_and_eval(f"*(unsigned *) &{row}")) + 2 * number


@functools.lru_cache(maxsize=None)
def struct(name: str) -> gdb.Type:
    """Looked up from a file of the kernel's that knows it, for the same reason."""
    beside = "tlb_create" if name.startswith("tlb") else "fault_serve"
    return gdb.lookup_type(f"struct {name}", symbol(beside).symtab.static_block())


@functools.lru_cache(maxsize=None)
def enum_words(member: str) -> Dict[int, str]:
    """The words of the enum that has `member`: FAULT_ZERO and its like give "zero" and so on."""
    return {field.enumval: field.name.partition("_")[2].lower()
            for field in symbol(member).type.fields()}


@functools.lru_cache(maxsize=None)
def offset_of(type_name: str, member: str) -> int:
    return int(struct(type_name)[member].bitpos) // 8


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size))


def items(head: gdb.Value, type_name: str, member: str = "link") -> Iterator[gdb.Value]:
    """Pointers to the structures on a list, which they join by that member."""
    seen = {int(head.address)}
    link = head["next"]
    while int(link) not in seen:  # which also ends a list that is caught half changed
        seen.add(int(link))
        yield gdb.Value(int(link) - offset_of(type_name, member)).cast(struct(type_name).pointer())
        link = link["next"]


def text(string: gdb.Value) -> str:
    """A char pointer or array, which may be NULL, or of no declared length."""
    if string.type.strip_typedefs().code == gdb.TYPE_CODE_ARRAY:
        string = string[0].address
    return str(string.string(errors="replace")) if string else ""


def is_on() -> bool:
    return bool(gdb.selected_inferior().pid)


def has_started() -> bool:
    """Whether the processor has left the BIOS and the loader, so that variables can be read."""
    return is_on() and bool(int(gdb.parse_and_eval("(unsigned) $cr3")))


def require_on() -> None:
    if not is_on():
        raise gdb.GdbError("The machine is off.")


def require_paging() -> None:
    require_on()
    if not has_started() or not variable("frame_table") or not variable("options")["frames"]:
        raise gdb.GdbError("Paging has not started yet. Try `vm break` and then `continue`.")


def processes() -> Iterator[gdb.Value]:
    return items(variable("all_tasks"), "task")


def name_of(process: gdb.Value) -> str:
    return f"{text(process['name'])}[{int(process['pid'])}]"


def process_with_space(pid: Optional[int]) -> gdb.Value:
    """The process of that id, or with None the one that is running."""
    require_paging()
    if pid is None:
        if not variable("current")["space"]:
            raise gdb.GdbError("No program is running just now. Give a PID; `vm ps` lists them.")
        return variable("current")
    for process in processes():
        if process["pid"] == pid:
            if not process["space"]:
                raise gdb.GdbError(f"Process {pid} has no address space just now.")
            return process
    raise gdb.GdbError(f"There is no process {pid}; `vm ps` lists them.")
