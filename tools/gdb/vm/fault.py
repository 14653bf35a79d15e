"""`vm fault`: the story of the page fault that the machine is stopped in."""
import contextlib
import textwrap
from typing import Tuple

import gdb

from . import compressed, frames, kernel, objects, pages, stack
from .command import no_arguments
from .whereabouts import describe_frame, describe_object_page, describe_page

# Intel SDM vol. 3, section 4.7: what each bit of the error code says when clear, and when set.
ERROR_BITS = (("page not present", "protection violation"), ("read", "write"),
              ("kernel mode", "user mode"))
LONGEST_INSTRUCTION = 15


def is_at_a_mark(frame: gdb.Frame) -> bool:
    first = kernel.mark("fault_marks")
    return bool(first <= frame.pc() < kernel.mark("fault_marks", kernel.constant("FAULT_MARKS")))


def find_fault() -> Tuple[gdb.Value, bool]:
    """The fault that the running process is in, and whether it has just been classified."""
    for frame in stack.kernel_frames():
        with contextlib.suppress(ValueError, RuntimeError):  # no such variable here
            fault = frame.read_var("fault")
            if not fault.is_optimized_out:
                return fault, is_at_a_mark(frame)
    raise gdb.GdbError("The machine is not in a page fault. Try `vm break` and then `continue`.")


def kind_of(fault: gdb.Value) -> str:
    return kernel.enum_words("FAULT_ZERO")[int(fault["kind"])]


def is_file_access(fault: gdb.Value) -> bool:
    """read() and write() fault on a page of an object, which has no address."""
    return bool(fault["object"]) and not fault["region"]


def access_of(fault: gdb.Value) -> str:
    """The error code does not tell a fetch from a read, but the address does."""
    address = int(fault["address"])
    ahead = address - int(fault["trap"]["eip"]) if fault["trap"] else -1
    fetch = ahead == 0 or (0 < ahead < LONGEST_INSTRUCTION and address % kernel.PAGE_SIZE == 0)
    verb = "writes" if fault["write"] else "executes" if fetch else "reads"
    process = kernel.name_of(fault["space"]["task"])
    page = (f"page {int(fault['index'])} of {objects.name_of(fault['object'])}"
            if is_file_access(fault) else f"{address:#010x}")
    return f"{process if fault['trap'] else f'the kernel, for {process},'} {verb} {page}"


def headline(fault: gdb.Value) -> str:
    return f"Page fault ({kind_of(fault)}): {access_of(fault)}."


def decode_error(fault: gdb.Value) -> str:
    if not fault["trap"]:
        return "none: the kernel looked for the page before making the access, so nothing trapped"
    error = int(fault["trap"]["error"])
    return f"{error:#x}: " + ", ".join(
        meanings[error >> bit & 1] for bit, meanings in enumerate(ERROR_BITS))


def source_line(place: gdb.Symtab_and_line) -> str:
    try:
        with open(place.symtab.fullname(), errors="replace") as source:
            return source.readlines()[int(place.line) - 1].strip()
    except (OSError, IndexError):
        return ""


def describe_source() -> str:
    frame = stack.user_frame()
    if frame is None:
        return "none: the program is being loaded"
    place = frame.find_sal()
    if not place.symtab:
        return f"{frame.name() or 'unknown code'} at {frame.pc():#010x}, with no line numbers"
    return f"{frame.name()} at {place.symtab.filename}:{place.line}\n{source_line(place)}"


def how_a_frame_is_found(fault: gdb.Value) -> str:
    pool = fault["space"]["set"]["pool"]
    policy = kernel.text(pool["policy"]["name"])
    counts = frames.frames_by_state()
    spent = sum(count for state, count in counts.items()
                if state not in (*frames.NOT_PAGEABLE, "locked"))
    if pool["size"] >= pool["capacity"]:
        return f"The resident set is full, so {policy} picks a victim."
    if spent < kernel.variable("options")["frames"]:
        return "An empty frame is taken."
    if counts["clean"]:
        return f"The free list's oldest frame is reused; {policy} refills the buffer if need be."
    return f"No frame is free: the process waits for one of {policy}'s victims to be written."


def rights_allow(fault: gdb.Value) -> bool:
    """As mm/space/segv.c decides it."""
    rights = pages.rights_of(fault["region"]) if fault["region"] else "---"
    return "w" in rights if fault["write"] else rights != "---"


def why_forbidden(fault: gdb.Value) -> str:
    if rights_allow(fault):
        return "The access is not allowed: the file has no such page, or no room for it."
    if not fault["region"]:
        return "The access is not allowed: no region has that address."
    return f"The access is not allowed: the region's rights are {pages.rights_of(fault['region'])}."


def is_caught(fault: gdb.Value) -> bool:
    number = kernel.constant("SIGBUS" if rights_allow(fault) else "SIGSEGV")
    process = kernel.variable("kernel_process").type
    start = int(fault["space"]["task"]) - int(process["task"].bitpos) // 8
    signals = gdb.Value(start).cast(process.pointer())["signals"]
    return (int(signals["actions"][number - 1]["handler"]) > kernel.constant("SIG_IGN")
            and not int(signals["blocked"]) >> (number - 1) & 1)


def how_it_is_filled(fault: gdb.Value, entry: pages.Entry) -> str:
    if kind_of(fault) == "zero":
        return "The frame is filled with zeros."
    disk = "the program disk"
    if kind_of(fault) == "swap":
        slot = (entry.number if entry.state == "swapped"
                else objects.place_of(fault["object"], int(fault["index"])).number)
        if compressed.is_in_memory(slot):
            return "The page is expanded into it, with no disk and no sleep."
        disk = f"swap slot {slot}"
    return f"The process sleeps while the page is read from {disk}."


def what_happens_next(fault: gdb.Value, entry: pages.Entry) -> str:
    kind = kind_of(fault)
    again = "the instruction runs again" if fault["trap"] else "the kernel carries on"
    if kind == "segv":
        end = ("The system call fails with EFAULT." if not fault["trap"]
               else "The program's signal handler runs." if is_caught(fault)
               else "The process is killed.")
        return f"{why_forbidden(fault)} {end}"
    if kind in ("zero", "file", "swap"):
        then = ("Then the kernel copies the bytes; the page needs no mapping."
                if is_file_access(fault) else f"Then the page is mapped, and {again}.")
        return f"{how_a_frame_is_found(fault)} {how_it_is_filled(fault, entry)} {then}"
    frame = fault["frame"]
    number = int(frame - kernel.variable("frame_table"))
    if kind == "soft":
        verb = "taken" if is_file_access(fault) else "mapped"
        return f"The page is {verb} from {describe_frame(number)} with no new read, and {again}."
    if not frame["mapping"]["next"] and not frame["object"]:
        return f"No one else maps frame {number} now, so it is made writable, and {again}."
    why = f"holds {frames.object_page_in(frame)}" if frame["object"] else "is shared"
    return (f"{how_a_frame_is_found(fault)} Frame {number}, which {why}, is copied. "
            f"The copy is mapped writable, and {again}.")


def needs_a_table(fault: gdb.Value) -> bool:
    return kind_of(fault) != "segv" and not is_file_access(fault) and not fault["pte"]["word"]


def describe_new_table(address: int) -> str:
    index = address // pages.TABLE_SPAN
    start = index * pages.TABLE_SPAN
    return (f"Directory entry {index} is not present, so this fault also makes a new page table, "
            f"for {start:#010x}-{start + pages.TABLE_SPAN - 1:#010x}.")


def tell(heading: str, text: str) -> None:
    for line in (line for part in text.splitlines() for line in textwrap.wrap(part, 86)):
        print(f"  {heading:<12}{line}")
        heading = ""


def vm_fault(argument: str) -> None:
    """Tell the story of the page fault that the machine is stopped in.
    Usage: vm fault

    Shows the process, the address and its region, the error code, the program's source line,
    where the page is now and what happens next. `vm break` stops at a fault."""
    no_arguments(argument)
    kernel.require_paging()
    fault, just_classified = find_fault()
    space, address = fault["space"], int(fault["address"])
    region, entry = pages.region_at(space, address), pages.tables_of(space).entry(address)
    is_fatal = any(frame.name() == "segv_kill" for frame in stack.kernel_frames())
    print(headline(fault) if is_fatal or just_classified
          else f"Partway through a fault: {access_of(fault)}.")
    in_kernel = address >= kernel.KERNEL_BASE
    if not is_file_access(fault):
        tell("region",
             "the kernel's memory" if in_kernel else pages.describe_region(region, space))
    tell("error code", decode_error(fault))
    tell("source", describe_source())
    if is_file_access(fault):
        tell("page", describe_object_page(fault["object"], int(fault["index"])))
    elif not in_kernel:
        tell("page", describe_page(entry, region, address))
    if just_classified and needs_a_table(fault):
        tell("table", describe_new_table(address))
    if just_classified:
        tell("next", what_happens_next(fault, entry))
    elif is_fatal:
        tell("next", f"{why_forbidden(fault)} The process is killed.")
