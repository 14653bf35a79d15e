"""The problem `walk`: addresses through tables in a dump of memory, on a small drawn machine."""
from typing import List

from ..output.tables import Lines, Paragraph, Part, Table
from ..translation.entries import plain_layout
from ..translation.geometry import Geometry, bits_for
from ..translation.walk import Access, Memory, Tables
from .problem import Dice, Problem, Wishes, hex_or_fault

FRAMES, VALID = 128, 0x80
ACCESSES, DECOYS = 4, 3
SHAPES = [(8, (3, 3)), (8, (2, 3, 3)), (8, (3, 3, 3)), (16, (3, 4)), (16, (4, 4)), (16, (2, 4, 4))]


def draw_tables(dice: Dice, geometry: Geometry, addresses: List[int]) -> Tables:
    """A path that faults still leads to a byte, for a student who overlooks the valid bit."""
    free, size = dice.shuffled(range(FRAMES)), geometry.page_size
    memory: Memory = {}

    def new_page() -> int:
        start = free.pop() * size
        memory.update((start + offset, dice.below(256)) for offset in range(size))
        return start

    root = new_page()
    faulting = dice.shuffled(addresses)[:dice.pick([1, 1, 1, 2])]
    for address in addresses:
        table, stop = root, dice.below(len(geometry.levels)) if address in faulting else None
        for level, index in enumerate(geometry.indexes(address)):
            below = new_page()
            memory[table + index] = below // size + VALID * (level != stop)
            table = below
    for _ in range(DECOYS):
        new_page()
    return Tables(geometry, plain_layout(1), memory, root)


def walk(dice: Dice, wishes: Wishes) -> Problem:
    size, levels = dice.pick(SHAPES)
    geometry = Geometry(size, levels, 1, FRAMES)
    span = geometry.entry_span(0)
    addresses = [top * span + dice.below(span)
                 for top in dice.shuffled(range(1 << levels[0]))[:ACCESSES]]
    tables = draw_tables(dice, geometry, addresses)
    rows = [[f"page {start // size}:", *(f" {tables.memory[start + at]:02x}" for at in range(size))]
            for start in sorted(tables.memory)[::size]]
    given: List[Part] = [
        Paragraph(f"A machine has pages of {size} bytes, and {FRAMES} frames. A virtual address "
                  f"has {geometry.virtual_bits} bits: {' + '.join(map(str, levels))} of indexes "
                  f"into {len(levels)} levels of tables, top first, and {geometry.offset_bits} of "
                  "offset. An entry is one byte: its top bit is the valid bit, and the rest are "
                  f"the number of a physical page. The top table is in page {tables.root // size}."
                  ),
        Paragraph("Here is part of physical memory. Pages and offsets are numbered in decimal, and "
                  "the bytes are in hex. For each virtual address, find the physical address and "
                  "the byte there, in hex, or write \"fault\" for both."),
        Table([["offset", *(f" {at}" for at in range(size))], *rows])]

    problem = Problem({"page_size": size, "levels": list(levels), "entry_size": 1,
                       "root": tables.root, "dump": ["".join(row) for row in rows],
                       "accesses": []}, given, [], [])
    for address in addresses:
        done, name = tables.walk(Access(address)), f"{address:#05x}"
        problem.facts["accesses"].append({"address": address, "fault": bool(done.fault),
                                          "physical": done.physical, "value": done.value})
        problem.answers += [
            hex_or_fault(f"{name}: the physical address", done.physical,
                         (bits_for(FRAMES * size) + 3) // 4),
            hex_or_fault(f"{name}: the byte", done.value, 2)]
        problem.working.append(Lines([f"{name} has the {done.steps[0]}", *done.steps[2:]],
                                     listed=True))
    return problem
