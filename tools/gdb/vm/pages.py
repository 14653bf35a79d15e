"""Page tables and regions (mm/core/pagetable.h, mm/core/region.h), of any process.

The tables are read where the kernel maps physical memory, so no accessed bit is set.
"""
import struct
from typing import Dict, Iterator, NamedTuple, Optional, Tuple

import gdb
from launcher.translation.geometry import X86

from . import kernel, objects
from .kernel import KERNEL_BASE, PAGE_SIZE

ENTRIES = 1 << X86.levels[1]
TABLE_SPAN = X86.entry_span(0)

# Intel SDM vol. 3, tables 4-4 to 4-6.
HARDWARE_BITS = ("present", "writable", "user", "write-through", "uncached", "accessed", "dirty",
                 "large", "global")


class Entry(NamedTuple):
    word: int

    def has(self, bit: str) -> bool:
        return bool(self.word & 1 and self.word >> HARDWARE_BITS.index(bit) & 1)

    @property
    def state(self) -> str:
        """One of enum pte_state."""
        if self.has("present"):
            return "present"
        return kernel.enum_words("PAGE_PRESENT").get(self.word >> 1 & 7, "corrupt")

    @property
    def number(self) -> int:
        """The frame or the slot, according to the state."""
        return self.word // PAGE_SIZE

    @property
    def has_frame(self) -> bool:
        return self.state in ("present", "hidden", "buffered")

    @property
    def knows_the_page(self) -> bool:
        """If not, the page is the region's object's, or else zeros."""
        return self.has_frame or self.state == "swapped"


class Tables:
    """One page directory and its tables. Each is read once, so keep this for one command only."""

    def __init__(self, directory: int) -> None:
        self.frame = (directory - KERNEL_BASE) // PAGE_SIZE
        self._read: Dict[int, Tuple[int, ...]] = {}

    def _words(self, frame: int) -> Tuple[int, ...]:
        if frame not in self._read:
            contents = kernel.read(KERNEL_BASE + frame * PAGE_SIZE, PAGE_SIZE)
            self._read[frame] = struct.unpack(f"<{ENTRIES}I", contents)
        return self._read[frame]

    def directory_entry(self, address: int) -> Entry:
        return Entry(self._words(self.frame)[address // TABLE_SPAN])

    def entry(self, address: int) -> Entry:
        table = self.directory_entry(address)
        if not table.has("present"):
            return Entry(0)
        return Entry(self._words(table.number)[address // PAGE_SIZE % ENTRIES])

    def entries(self, start: int, end: int) -> Iterator[Entry]:
        """Those of start .. end that are not empty."""
        for base in range(start - start % TABLE_SPAN, end, TABLE_SPAN):
            if self.directory_entry(base).has("present"):
                pages = range(max(start, base), min(end, base + TABLE_SPAN), PAGE_SIZE)
                yield from (entry for entry in map(self.entry, pages) if entry.word)


def tables_of(space: gdb.Value) -> Tables:
    return Tables(int(space["directory"]))


def regions_of(space: gdb.Value) -> Iterator[gdb.Value]:
    return kernel.items(space["regions"]["list"], "region")


def region_at(space: gdb.Value, address: int) -> Optional[gdb.Value]:
    return next((region for region in regions_of(space)
                 if int(region["start"]) <= address < int(region["end"])), None)


def index_at(region: gdb.Value, address: int) -> int:
    """The page of the region's object that belongs there."""
    return int(region["first_page"]) + (address - int(region["start"])) // PAGE_SIZE


def rights_of(region: gdb.Value) -> str:
    """MAY_READ, MAY_WRITE and MAY_EXECUTE, in the manner of `ls`."""
    return "".join(letter if int(region["rights"]) >> bit & 1 else "-"
                   for bit, letter in enumerate("rwx"))


def purpose_of(region: gdb.Value, space: gdb.Value) -> str:
    held = region["object"]
    if held and not held["name"]:
        return objects.name_of(held)
    if held and held == space["task"]["program"] and region["start"] < space["heap_start"]:
        return f"{'code' if 'x' in rights_of(region) else 'data'} of {kernel.text(held['name'])}"
    if held:
        return f"{objects.name_of(held)}, {'shared' if region['shared'] else 'private'}"
    if int(region["end"]) == KERNEL_BASE:
        return "stack"
    if region["start"] < space["heap_start"]:
        return "bss and heap" if region["end"] > space["heap_start"] else "bss"
    return "heap" if region["start"] < space["heap_end"] else "anonymous memory"


def describe_region(region: Optional[gdb.Value], space: gdb.Value) -> str:
    if region is None:
        return "none: nothing is mapped there"
    return (f"{int(region['start']):#010x}-{int(region['end']):#010x} {rights_of(region)} "
            f"{purpose_of(region, space)}")
