"""The problem `tlb`: hits and misses in a small TLB with sets, as the kernel's own has them."""
from typing import List

from ..errors import Failure
from ..experiments import lecture
from ..output.tables import Lines, Paragraph, Table
from ..simulator import grid
from ..simulator.simulation import simulate
from ..translation.geometry import Tlb
from .player import play_string
from .problem import Dice, Problem, Wishes, count, listing

PAGE_SIZE, PAGES = 256, 256
SHAPES = [Tlb(4, 1), Tlb(4, 2), Tlb(4, 2), Tlb(4, 4), Tlb(8, 2)]
VICTIMS = {"fifo": "the entry that came first", "lru": "the least recently used entry"}
DRAWS = 50


def draw_settings(dice: Dice, given: grid.Settings) -> grid.Settings:
    shape = dice.pick(SHAPES)
    drawn = {"tlb-policy": dice.pick(list(VICTIMS))}
    if not given.keys() & {"tlb", "tlb-ways"}:
        drawn.update({"tlb": str(shape.entries), "tlb-ways": str(shape.ways)})
    settings = {"tlb": "8", "tlb-ways": given.get("tlb", ""), **drawn, **given}
    if not (settings["tlb"].isdecimal() and 1 <= int(settings["tlb"]) <= 16
            and settings["tlb-ways"].isdecimal() and settings["tlb-policy"] in VICTIMS):
        raise Failure("kind=tlb takes one tlb= from 1 to 16, one tlb-ways=, and tlb-policy=fifo or "
                      "tlb-policy=lru")
    return settings


def draw_string(dice: Dice, length: int, pages: int, settings: grid.Settings) -> List[int]:
    """With hits, and with misses that another shape or policy would not have."""
    rivals = {**settings, "frames": str(pages), "tlb-policy": ",".join(VICTIMS),
              "tlb-ways": f"{settings['tlb-ways']},1,{settings['tlb']}"}
    best: List[int] = []
    most = 0
    for _ in range(DRAWS):
        names = dice.shuffled(range(PAGES))
        string = [names[page] for page in dice.string(length, pages)]
        reports = simulate(" ".join(map(str, string)).encode(), grid.words_of(rivals), "string")
        (own,) = [report["tlb_misses"] for report in reports
                  if (report["tlb_ways"], report["tlb_policy"])
                  == (int(settings["tlb-ways"]), settings["tlb-policy"])]
        alike = sum(report["tlb_misses"] == own for report in reports)
        alone = alike <= (len(VICTIMS) if settings["tlb-ways"] == "1" else 1)
        merit = 1 + alone + (own > len(set(string))) + (own <= length - 3)
        if merit > most:
            best, most = string, merit
        if most == 4:
            break
    return best


def tlb(dice: Dice, wishes: Wishes) -> Problem:
    settings = draw_settings(dice, wishes.settings)
    shape = Tlb(int(settings["tlb"]), int(settings["tlb-ways"]))
    length, pages = wishes.length or 12, wishes.pages or max(shape.entries, 4) + 2
    string = draw_string(dice, length, pages, settings)
    addresses = [page * PAGE_SIZE + dice.below(PAGE_SIZE) for page in string]
    words = " ".join(map(str, string))
    played = play_string(words, {**settings, "frames": str(pages)})
    *entries, outcomes = lecture.tlb_rows(played)
    misses = [time for time, cell in enumerate(outcomes) if cell == " miss"]

    task = (f"Pages are {PAGE_SIZE} bytes, and all are in memory. The TLB starts empty, and has "
            f"{shape.entries} entries, {shape.ways} to a set. A page's set is its number modulo "
            "the number of sets, and its tag is its number divided by that, rounded down. A miss "
            f"in a full set replaces {VICTIMS[settings['tlb-policy']]}. Which references miss?")
    given = [["time", *(f" {time}" for time in range(1, length + 1))],
             ["address", *(f" {address:#06x}" for address in addresses)]]
    tags, sets = zip(*map(shape.tag_and_set, string))
    found = [[label, *(f" {value}" for value in values)]
             for label, values in (("page", string), ("set", sets), ("tag", tags))]
    found += [*entries, ["hit or miss", *outcomes[1:]]]
    answers = [count("the number of misses", len(misses)),
               listing("the times of the misses", misses),
               count("the set of the last reference", sets[-1]),
               count("its tag, in decimal", tags[-1])]
    reasons = [line.replace(" The page takes an empty frame.", "")
               for line in lecture.reasons(played)]
    return Problem(
        {"string": words, "addresses": addresses, "page_size": PAGE_SIZE, "tlb": shape.entries,
         "tlb_ways": shape.ways, "tlb_policy": settings["tlb-policy"], "tlb_misses": len(misses),
         "miss_at": misses},
        [Paragraph(task), Paragraph("Fill in the table, with the page that each entry holds after "
                                    "each reference. A miss takes its set's lowest empty entry.")],
        answers, working=[Table(given + found), Lines(reasons, listed=True),
                          Paragraph(f"Misses: {len(misses)}")],
        blanks=[Table(given + [[label, *[" ____"] * length] for label, *_ in found]),
                Paragraph("Misses: ____")],
        online=[Paragraph(task), Table(given)])
