"""The problem `translate`: addresses through the page tables of a real process."""
import math
from typing import Any, Dict, List, Tuple

from ..guest import play
from ..guest.machine import Machine
from ..output.tables import Heading, Lines, Paragraph, Part, Table
from ..translation.entries import X86_BITS
from ..translation.geometry import X86
from .problem import BLANK, Dice, Problem, Wishes, hex_or_fault

FRAMES, PAGES, ACCESSES = 4, 6, 4
PAGE_SIZE, ENTRIES = X86.page_size, 1 << X86.levels[1]
STATE_BITS, SWAPPED = 0xf, 0x4  # such an entry names a swap slot: see mm/core/pagetable.h

Entries = Dict[int, Tuple[int, int]]  # by page address: the directory's entry, and the table's
Step = Tuple[int, int]  # a page of the script, and play.READ or play.WRITE

TASK = ("These are entries of a real process's page directory and page tables on a 32-bit x86. An "
        f"address has {X86.levels[0]} bits of directory index, {X86.levels[1]} of table index and "
        f"{X86.offset_bits} of offset. In an entry, bit 0 is present, bit 5 accessed and bit 6 "
        "dirty, and the top 20 bits are those of a physical address. Each access starts from these "
        "tables. For each, find the physical address and the table's entry afterwards, in hex, or "
        "say that it is a page fault.")


def address_of(page: int) -> int:
    return play.PAGES_AT + page * PAGE_SIZE


def renumbered(records: List[Dict[str, Any]], pages: List[int]) -> Tuple[int, List[Entries]]:
    """CR3, and the entries of `pages` in each record, with the physical pages numbered afresh.

    Which frames a process gets changes with the kernel and its compiler, and a seed's sheet must
    not. The numbers chosen here are those that release 1.1.0 printed.
    """
    size = max(pages) + 1
    directory = 0x7fca - math.ceil(max(256, size // 200) / 16)
    first_frame = 9 + math.ceil(size / PAGE_SIZE)
    real = [{address: (outer, inner) for address, outer, inner in record["entries"]}
            for record in records]
    loaded = [real[0][address_of(page)] for page in pages]
    tables = dict.fromkeys(outer // PAGE_SIZE for outer, _ in loaded)
    numbers = {table: directory - 6 - at for at, table in enumerate(tables)}
    numbers.update((loaded[at][1] // PAGE_SIZE, first_frame + at % FRAMES)
                   for at in range(PAGES - FRAMES, PAGES))

    def move(entry: int) -> int:
        number, bits = divmod(entry, PAGE_SIZE)
        return entry if bits & STATE_BITS == SWAPPED else numbers[number] * PAGE_SIZE + bits

    return directory * PAGE_SIZE, [
        {address: (move(entries[address][0]), move(entries[address][1]))
         for address in map(address_of, pages)} for entries in real]


def given_tables(cr3: int, entries: Entries) -> List[Part]:
    directory = {X86.indexes(address)[0]: outer for address, (outer, _) in entries.items()}
    inner = sorted((outer & -PAGE_SIZE, X86.indexes(address)[1], entry)
                   for address, (outer, entry) in entries.items())
    return [Heading(f"The page directory, at CR3 = {cr3:#010x}"),
            Table([["index", " entry"], *([f"{index:#05x}", f" {entry:#010x}"]
                                          for index, entry in sorted(directory.items()))]),
            Heading("The page tables"),
            Table([["table at", " index", " entry"],
                   *([f"{table:#010x}", f" {index:#05x}", f" {entry:#010x}"]
                     for table, index, entry in inner)])]


def working(access: Dict[str, Any], before: Tuple[int, int]) -> str:
    address, (outer, entry) = access["address"], before
    upper, lower = X86.indexes(address)
    steps = (f"{address:#010x} is directory index {upper:#05x}, table index {lower:#05x} and "
             f"offset {address % PAGE_SIZE:#05x}. The table is at {outer & -PAGE_SIZE:#010x}, and "
             f"the entry is {entry:#010x}. ")
    if access["fault"]:
        return steps + "Its present bit is clear, so this is a page fault."
    changed = " and ".join(name for name in ("accessed", "dirty")
                           if (access["entry_after"] & ~entry) >> X86_BITS[name] & 1)
    return steps + (f"So the frame is at {entry & -PAGE_SIZE:#010x}. "
                    + (f"The MMU sets {changed}." if changed else "The entry does not change."))


def draw_steps(dice: Dice, pages: List[int]) -> Tuple[List[Step], List[Step]]:
    """Those that fill the tables, and those that are asked: some fault, and some dirty a page."""
    while True:
        loads = [(page, dice.below(2)) for page in pages]
        asked = [(page, dice.below(2)) for page in dice.shuffled(pages)[:ACCESSES]]
        resident = dict(loads[-FRAMES:])  # under FIFO
        if (any(page not in resident for page, _ in asked)
                and any(resident.get(page) == play.READ != flag for page, flag in asked)):
            return loads, asked


def translate(dice: Dice, wishes: Wishes) -> Problem:
    tables, places = dice.shuffled(range(ENTRIES // 4))[:3], dice.shuffled(range(ENTRIES))
    pages = dice.shuffled([tables[at % 3] * ENTRIES + places[at] for at in range(PAGES)])
    loads, asked = draw_steps(dice, pages)
    # The faults are played last, since serving one changes the tables.
    order = sorted(asked, key=lambda step: step[0] not in pages[-FRAMES:])
    steps = [*loads, (0, play.TABLES), *(step for access in order
                                         for step in (access, (0, play.TABLES)))]
    played = play.play(Machine(settings={"policy": "fifo", "frames": str(FRAMES)}),
                       play.make_script(steps, [""] * (max(pages) + 1)))

    cr3, (start, *states) = renumbered(played.records.by_tag["tables"], pages)
    accesses: List[Dict[str, Any]] = []
    answers, rows = [], []
    for page, flag in asked:
        turn, offset = order.index((page, flag)), dice.below(PAGE_SIZE)
        address, entry = address_of(page) + offset, states[turn][address_of(page)][1]
        fault = PAGES + 1 + turn in played.report["fault_at"]
        physical, after = (None, None) if fault else ((entry & -PAGE_SIZE) + offset, entry)
        accesses.append({"address": address, "write": flag == play.WRITE, "fault": fault,
                         "physical": physical, "entry_after": after})
        action = "write" if flag == play.WRITE else "read"
        name = f"{action} {address:#010x}"
        answers += [hex_or_fault(f"{name}: the physical address, or fault", physical, 8),
                    hex_or_fault(f"{name}: the entry afterwards, or fault", after, 8)]
        found = [" page fault", ""] if fault else [f" {physical:#010x}", f" {entry:#010x}"]
        rows.append([action, f" {address:#010x}", *found])

    string = " ".join(f"{address_of(page) // PAGE_SIZE:#x}" + ":w" * flag
                      for page, flag in loads + order)
    titles = ["access", " address", " physical", " entry afterwards"]
    workings = [working(access, start[access["address"] & -PAGE_SIZE]) for access in accesses]
    return Problem({"string": string, "policy": "fifo", "frames": FRAMES,
                    "faults": played.report["faults"], "cr3": cr3, "accesses": accesses,
                    "entries": [[address, *pair] for address, pair in start.items()]},
                   [Paragraph(TASK), *given_tables(cr3, start), Heading("The accesses")], answers,
                   working=[Table([titles, *rows]), Lines(workings, listed=True)],
                   blanks=[Table([titles, *([*row[:2], BLANK, BLANK] for row in rows)])])
