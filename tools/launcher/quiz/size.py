"""The problem `size`: what page tables take on a drawn machine."""
from ..output.tables import Lines, Paragraph
from ..translation.geometry import Geometry, bits_for, levels_that_fit
from ..translation.sizes import sizes_of
from .problem import Dice, Problem, Wishes, count

KIB, MIB = 1 << 10, 1 << 20


def size(dice: Dice, wishes: Wishes) -> Problem:
    page_size, entry_size = KIB << dice.below(5), dice.pick([4, 8])
    virtual_bits, memory = 32 + dice.below(17), 256 * MIB << dice.below(8)
    levels = levels_that_fit(virtual_bits - bits_for(page_size), page_size // entry_size)
    geometry = Geometry(page_size, levels, entry_size, memory // page_size)
    span = geometry.entry_span(len(levels) - 2)  # what one of the lowest tables maps
    program = (2 + dice.below(6)) * span + (1 + dice.below(3)) * span // 4
    stack = page_size * (2 + dice.below(30))
    used = [(0, program), ((1 << virtual_bits) - stack, stack)]
    sizes = sizes_of(geometry, used)
    found = {name: value for name, value in sizes.values.items() if value is not None}

    task = (f"A machine has virtual addresses of {virtual_bits} bits, pages of {page_size // KIB} "
            f"KiB, entries of {entry_size} bytes, and {memory // MIB:,} MiB of physical memory. "
            "Its tables have as few levels as let each table fit in a page. Each table below the "
            "top fills a page, and the top one has only the entries that it needs. A process "
            f"uses the lowest {program // KIB:,} KiB of its address space, and the highest "
            f"{stack // KIB} KiB. A KiB is 1,024 bytes, and a MiB 1,024 KiB.")
    answers = [count("the bits of a page number", geometry.page_bits),
               count("the size of one flat table, in MiB", found["flat_table_bytes"] // MIB),
               count("the number of levels", len(levels)),
               count("the size of all this process's tables, in bytes", found["table_bytes"]),
               count("the size of an inverted table of such entries, in KiB",
                     found["inverted_table_bytes"] // KIB)]
    return Problem({**found, "entry_size": entry_size, "levels": list(levels), "used": used},
                   [Paragraph(task)], answers, [Lines(sizes.working, listed=True)])
