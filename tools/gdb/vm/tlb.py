"""`vm tlb`: the entries of the TLB that tlb=N gives the machine (mm/watch/tlb.h)."""
from typing import Iterator, List

import gdb

from . import kernel, pages
from .command import no_arguments, plural, print_table
from .kernel import PAGE_SIZE


def rows_of(tlb: gdb.Value, number: int) -> Iterator[List[object]]:
    one_set = tlb["sets"][number]
    has_order = tlb["settings"]["policy"] != kernel.constant("TLB_RANDOM")
    is_full = one_set["empty"]["next"] == one_set["empty"].address
    for place, entry in enumerate(kernel.items(one_set["filled"], "tlb_entry", "in_set")):
        space = entry["tag"]["space"].cast(kernel.struct("space").pointer())
        address = int(entry["tag"]["page"]) * PAGE_SIZE
        yield [number, int(entry - one_set["entries"]), kernel.name_of(space["task"]),
               f"{address:#010x}", pages.tables_of(space).entry(address).number,
               "next to go" if is_full and has_order and place == 0 else ""]


def vm_tlb(argument: str) -> None:
    """List the entries of the TLB that tlb=N gives the machine.
    Usage: vm tlb

    Each set's are listed oldest first, or under tlb-policy=lru by their latest use. The
    processor's own TLB cannot be read."""
    no_arguments(argument)
    kernel.require_paging()
    tlb = kernel.variable("machine_tlb")
    if not tlb:
        raise gdb.GdbError("The processor's own TLB cannot be read. Boot with tlb=16, say, for "
                           "one that can.")
    settings = tlb["settings"]
    rows = [row for number in range(int(settings["sets"])) for row in rows_of(tlb, number)]
    print(f"{len(rows)} of {int(tlb['size'])} entries in use, in "
          f"{plural(int(settings['sets']), 'set')} of {int(settings['ways'])}; "
          f"tlb-policy={kernel.enum_words('TLB_FIFO')[int(settings['policy'])]} "
          f"tlb-flush={'on' if settings['flush'] else 'off'}; "
          f"misses so far: {int(kernel.variable('system_counters')['tlb_misses'])}")
    print_table(["set", "way", "process", "page", "frame", " "], rows)
