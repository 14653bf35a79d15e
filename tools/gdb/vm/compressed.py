"""Swap slots, of which those after the disk's hold compressed pages (mm/compress/compress.h)."""
from typing import Optional

import gdb

from . import kernel
from .command import plural


def page_in(slot: int) -> Optional[gdb.Value]:
    """Its `struct compressed_page`, unless the slot is one of the disk's."""
    index = slot - max(int(kernel.variable("swap_slots")), 1)
    if index < 0:
        return None
    table, place = divmod(index, kernel.PAGE_SIZE // kernel.struct("compressed_page").sizeof)
    return kernel.variable("compressed_tables")[table][place]


def is_in_memory(slot: int) -> bool:
    stored = page_in(slot)
    return stored is not None and bool(stored["chunks"] or not stored["how"]["size"])


def describe_slot(slot: int) -> str:
    stored = page_in(slot)
    if stored is None:
        return f"in swap, slot {slot}"
    size, where = int(stored["how"]["size"]), int(stored["where"])
    place = (f"as the word {where:#x}, repeated" if not size
             else f"to {size} bytes, in the pool" if stored["chunks"]
             else f"to {size} bytes, on the disk in slot {where // kernel.PAGE_SIZE}")
    return f"in swap, slot {slot}: compressed {place}"


def describe_pool(frames: int) -> str:
    pages = int(kernel.variable("compressed_slots_in_use"))
    return (f"Compressed: {plural(pages, 'page')}; those in memory take {plural(frames, 'frame')}"
            if pages else "")
