"""The quiz's problem about page tables: translating addresses through those of a real process."""
import dataclasses
from typing import Any, Dict, List, Tuple

from ..errors import Failure
from ..guest import play
from ..output.tables import Heading, Lines, Paragraph, Part, Table
from .problems import Dice, Problem, Wishes

FRAMES, PAGES = 4, 6
PAGE_SIZE, ENTRIES = 4096, 1024
ACCESSED, DIRTY = 0x20, 0x40

Entries = Dict[int, Tuple[int, int]]  # by page address: the directory's entry, and the table's

TASK = ("These are entries of a real process's page directory and page tables on a 32-bit x86. An "
        "address has 10 bits of directory index, 10 of table index and 12 of offset. In an entry, "
        "bit 0 is present, bit 5 accessed and bit 6 dirty, and the top 20 bits are those of a "
        "physical address. For each access, in order, find the physical address and the table's "
        "entry afterwards, or say that it is a page fault.")


def indexes(address: int) -> Tuple[int, int]:
    return divmod(address // PAGE_SIZE, ENTRIES)


def address_of(page: int) -> int:
    return play.PAGES_AT + page * PAGE_SIZE


def entries_of(record: Dict[str, Any]) -> Entries:
    return {address: (outer, inner) for address, outer, inner in record["entries"]}


def given_tables(cr3: int, entries: Entries) -> List[Part]:
    directory = {indexes(address)[0]: outer for address, (outer, _) in entries.items()}
    inner = sorted((outer & -PAGE_SIZE, indexes(address)[1], entry)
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
    steps = (f"{address:#010x} is directory index {indexes(address)[0]:#05x}, table index "
             f"{indexes(address)[1]:#05x} and offset {address % PAGE_SIZE:#05x}. The table is at "
             f"{outer & -PAGE_SIZE:#010x}, and the entry is {entry:#010x}. ")
    if access["fault"]:
        return steps + "Its present bit is clear, so this is a page fault."
    changed = " and ".join(name for name, bit in (("accessed", ACCESSED), ("dirty", DIRTY))
                           if access["entry_after"] & ~entry & bit)
    return steps + (f"So the frame is at {entry & -PAGE_SIZE:#010x}. "
                    + (f"The MMU sets {changed}." if changed else "The entry does not change."))


def translate(dice: Dice, wishes: Wishes) -> Problem:
    """FIFO leaves the last pages resident. The accesses hit three of those, and then miss."""
    if wishes.settings or wishes.length or wishes.pages or wishes.writes >= 0:
        raise Failure("kind=translate takes no option but seed=")
    tables, places = dice.shuffled(range(ENTRIES // 4))[:3], dice.shuffled(range(ENTRIES))
    pages = dice.shuffled([tables[at % 3] * ENTRIES + places[at] for at in range(PAGES)])
    loads = list(zip(pages, [play.WRITE, play.WRITE, play.READ, play.WRITE, play.READ, play.READ]))
    hits = dice.shuffled(pages[-FRAMES:])[:3]
    asked = [(page, dice.below(2) if at else play.WRITE) for at, page in enumerate(hits)]
    asked.append((pages[dice.below(PAGES - FRAMES)], play.READ))
    steps = [*loads, (0, play.TABLES), *(step for access in asked
                                         for step in (access, (0, play.TABLES)))]
    machine = dataclasses.replace(wishes.machine,
                                  settings={"policy": "fifo", "frames": str(FRAMES)})
    played = play.play(machine, play.make_script(steps, [""] * (max(pages) + 1)))

    states = [entries_of(record) for record in played.records.by_tag["tables"]]
    accesses, workings, rows = [], [], [["access", " address", " physical", " entry afterwards"]]
    for time, ((page, flag), before, after) in enumerate(zip(asked, states, states[1:]), PAGES + 1):
        offset, entry = dice.below(PAGE_SIZE), after[address_of(page)][1]
        fault = time in played.report["fault_at"]
        access = {"address": address_of(page) + offset, "write": flag == play.WRITE, "fault": fault,
                  "physical": None if fault else (entry & -PAGE_SIZE) + offset,
                  "entry_after": None if fault else entry}
        answer = ["page fault", ""] if fault else [f"{access['physical']:#010x}", f"{entry:#010x}"]
        rows.append(["write" if access["write"] else "read", f" {access['address']:#010x}",
                     *(f" {text if wishes.answers else '_' * 10}" for text in answer)])
        accesses.append(access)
        workings.append(working(access, before[address_of(page)]))

    cr3 = played.records.last("tables")["cr3"]
    shown = {address_of(page): states[0][address_of(page)] for page in pages}
    parts = [Paragraph(TASK), *given_tables(cr3, shown), Heading("The accesses"), Table(rows),
             Lines(workings * wishes.answers, listed=True)]
    string = " ".join(f"{address_of(page) // PAGE_SIZE:#x}" + ":w" * flag
                      for page, flag in loads + asked)
    return Problem({"string": string, "policy": "fifo", "frames": FRAMES,
                    "faults": played.report["faults"], "cr3": cr3, "accesses": accesses,
                    "entries": [[address, *pair] for address, pair in shown.items()]}, parts)
