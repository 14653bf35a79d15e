"""`vm translate`: the walk that the MMU makes, and what the kernel knows where that ends."""
import gdb
from launcher.translation.geometry import X86

from . import frames, kernel, objects, pages
from .addresses import address_and_pid
from .kernel import KERNEL_BASE, PAGE_SIZE
from .pages import HARDWARE_BITS, TABLE_SPAN, Entry
from .whereabouts import describe_page


def name_bits(entry: Entry) -> str:
    """Of an entry that is not present, the hardware reads no other bit."""
    if not entry.has("present"):
        return "not present"
    when_clear = {"writable": "read-only", "user": "kernel-only"}
    words = (bit if entry.has(bit) else when_clear.get(bit) for bit in HARDWARE_BITS)
    return " ".join(filter(None, words))


def name_notes(entry: Entry) -> str:
    """The bits that the hardware leaves to the kernel."""
    notes = [word for bit, word in kernel.enum_words("NOTE_SEEN").items()
             if entry.word & bit and bit & (bit - 1) == 0]
    state = [] if entry.has("present") else [entry.state]
    return f"; the kernel's notes: {' '.join(state + notes)}" if state or notes else ""


def show_frame(number: int) -> None:
    spaces, frame = frames.Spaces(), frames.frame_at(number)
    used, dirty = spaces.use_and_dirty(frame)
    users = spaces.page_in(frame)
    home, holds = frames.home_of(frame), frames.object_page_in(frame)
    print(f"  frame      {number}: U={used} D={dirty}, "
          + (f"{'mapped' if frames.mappings_of(frame) else 'owned'} by {users}" if users
             else "mapped by no one")
          + (f"; it holds {holds}" if holds else "")
          + (f"; its home on disk is {home}" if home else ""))


def show_walk(tables: pages.Tables, address: int) -> Entry:
    """Returns the last entry that the MMU would read."""
    upper, lower = X86.indexes(address)
    print(f"  address    directory index {upper}, table index {lower}, "
          f"offset {address % PAGE_SIZE:#05x}")
    table = tables.directory_entry(address)
    print(f"  directory  frame {tables.frame} [{upper}] = {table.word:#010x}: {name_bits(table)}")
    if table.has("large"):
        print(f"  physical   {table.word - table.word % TABLE_SPAN + address % TABLE_SPAN:#010x}")
    if table.has("large") or not table.has("present"):
        return table
    entry = tables.entry(address)
    print(f"  table      frame {table.number} [{lower}] = {entry.word:#010x}: {name_bits(entry)}"
          + (name_notes(entry) if address < KERNEL_BASE else ""))
    if entry.has_frame:
        print(f"  physical   {entry.number * PAGE_SIZE + address % PAGE_SIZE:#010x}")
    return entry


def show_user_page(space: gdb.Value, address: int) -> None:
    entry = show_walk(pages.tables_of(space), address)
    region = pages.region_at(space, address)
    print(f"  region     {pages.describe_region(region, space)}")
    print(f"  page       {describe_page(entry, region, address)}")
    if entry.has_frame:
        show_frame(entry.number)
    elif region is not None and region["object"] and not entry.knows_the_page:
        place = objects.place_of(region["object"], pages.index_at(region, address))
        if place.kind == "frame":
            show_frame(place.number)


def vm_translate(argument: str) -> None:
    """Walk the page tables for an address, naming every bit that is set.
    Usage: vm translate ADDRESS [PID]

    ADDRESS is any expression: 0x8048000, $esp, &table[3], main. It may use the variables of
    the user function that trapped. For a page that is not in a frame, this shows the swap slot
    or the place in the file."""
    kernel.require_paging()
    address, pid = address_and_pid(argument)
    if address >= KERNEL_BASE and pid is None:
        print(f"{address:#010x} in the kernel")
        show_walk(pages.Tables(KERNEL_BASE + int(gdb.parse_and_eval("(unsigned) $cr3"))), address)
        return
    process = kernel.process_with_space(pid)
    print(f"{address:#010x} in {kernel.name_of(process)}")
    if address >= KERNEL_BASE:
        show_walk(pages.tables_of(process["space"]), address)
    else:
        show_user_page(process["space"], address)
