"""Reads the running process's pages wherever they are: in a frame, in swap or in a file."""
import functools
from typing import Optional

from launcher.translation.geometry import X86

from . import compressed
from .machine import KERNEL_BASE, PAGE_SIZE, Machine, Unreadable

SECTOR_SIZE = 512
IN_FRAME = 2**31  # marks a frame's number in an object's entry; without it the entry is a slot's


def read_disk(image: Optional[str], position: int, size: int) -> bytes:
    if image is None:
        raise Unreadable
    with open(image, "rb") as disk:
        disk.seek(position)
        return disk.read(size)


class UserMemory:
    def __init__(self, machine: Machine, programs: Optional[str], swap: Optional[str]) -> None:
        self._machine, self._programs, self._swap = machine, programs, swap

    def answer(self, packet: bytes) -> bytes:
        """The reply to `mADDRESS,SIZE`. If it is short, gdb asks for the rest."""
        reply = self._machine.ask(packet)
        address, size = (int(number, 16) for number in packet[1:].split(b","))
        if not reply.startswith(b"E") or address >= KERNEL_BASE:
            return reply
        try:
            return self._read(address, min(size, PAGE_SIZE - address % PAGE_SIZE)).hex().encode()
        except (Unreadable, OSError):
            return reply

    def _read(self, address: int, size: int) -> bytes:
        machine, layout = self._machine, self._machine.layout
        space = machine.field(machine.current_process(), "task.space")
        if not space:
            raise Unreadable
        entry = self._entry(space, address)
        state = layout["PAGE_PRESENT"] if entry & 1 else entry >> 1 & 7
        position = entry - entry % PAGE_SIZE + address % PAGE_SIZE
        if state >= layout["PAGE_BUFFERED"]:
            return machine.read(KERNEL_BASE + position, size)
        if state == layout["PAGE_SWAPPED"]:
            return self._from_swap(position, size)
        return self._from_region(self._region(space, address), address, size)

    def _from_swap(self, position: int, size: int) -> bytes:
        machine, (slot, offset) = self._machine, divmod(position, PAGE_SIZE)
        index = slot - max(machine.word(machine.layout["swap_slots"]), 1)
        if index < 0:
            return read_disk(self._swap, position, size)
        page = compressed.read_page(machine, index, functools.partial(read_disk, self._swap))
        return page[offset:offset + size]

    def _entry(self, space: int, address: int) -> int:
        machine, (upper, lower) = self._machine, X86.indexes(address)
        table = machine.word(machine.field(space, "space.directory") + 4 * upper)
        if not table & 1:
            return 0
        return machine.word(KERNEL_BASE + table - table % PAGE_SIZE + 4 * lower)

    def _region(self, space: int, address: int) -> int:
        machine, layout = self._machine, self._machine.layout
        head = link = space + layout["space.regions"] + layout["regions.list"]
        while (link := machine.field(link, "link.next")) != head:
            region = link - layout["region.link"]
            start, end = machine.field(region, "region.start"), machine.field(region, "region.end")
            if start <= address < end:
                return region
        raise Unreadable

    def _from_region(self, region: int, address: int, size: int) -> bytes:
        """For a page that the page table knows nothing of."""
        field = self._machine.field
        held = field(region, "region.object")
        if not held:
            return bytes(size)
        offset = (field(region, "region.first_page") * PAGE_SIZE
                  + address - field(region, "region.start"))
        zeros_from = field(region, "region.zeros_from")
        kept = max(0, zeros_from - address) if zeros_from else size
        return self._from_object(held, offset, size)[:kept].ljust(size, b"\0")

    def _from_object(self, held: int, offset: int, size: int) -> bytes:
        """May leave out zeros at the end."""
        machine = self._machine
        length = int.from_bytes(machine.read(held + machine.layout["object.size"], 8), "little")
        if offset - offset % PAGE_SIZE >= length:
            raise Unreadable
        entry = self._object_entry(held, offset // PAGE_SIZE)
        position = entry % IN_FRAME * PAGE_SIZE + offset % PAGE_SIZE
        if entry & IN_FRAME:
            return machine.read(KERNEL_BASE + position, size)
        if entry:
            return self._from_swap(position, size)
        in_archive = min(size, machine.field(held, "object.archive_size") - offset)
        position = machine.field(held, "object.archive_sector") * SECTOR_SIZE + offset
        return read_disk(self._programs, position, in_archive) if in_archive > 0 else b""

    def _object_entry(self, held: int, index: int) -> int:
        machine, width = self._machine, self._machine.layout["NODE_ENTRIES"]
        node = machine.field(held, "object.root")
        span = width ** machine.field(held, "object.height")
        if index >= span:
            return 0
        while node and span > 1:
            span //= width
            node = machine.word(node + 4 * (index // span % width))
        return node
