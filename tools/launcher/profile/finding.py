"""One sentence on the worst offender. Each clause is said only if the measurements show it."""
import math
from typing import Callable, List, Optional, Tuple

from ..guest.disks import PAGE
from ..output.words import plural
from .costs import NO_CALLER, NOT_UNWOUND, Costs, Entry, Line, Thing, short_name
from .curve import Report
from .tally import Cost, Walk

FEWEST_STEPS = 8


def stride(walk: Walk) -> Optional[int]:
    """The bytes from one access to the next; 0 if only that it goes page by page; None if neither.

    Most accesses do not trap. But the distances between those that do are multiples of the stride.
    Distances of just one page could come from any stride that divides a page, unless the traps fall
    deeper into their pages than a shorter stride would first reach.
    """
    common = {step: count for step, count in walk.steps.items()
              if step and 10 * count >= walk.count}
    if walk.count <= FEWEST_STEPS or 10 * sum(common.values()) < 7 * (walk.count - 1):
        return None
    if min(common) < 0 < max(common):
        return None
    step = math.gcd(*common)
    if step == PAGE:
        depth = walk.highest_offset if min(common) > 0 else PAGE - 1 - walk.lowest_offset
        return PAGE if depth >= PAGE // 2 else 0
    if step < PAGE // 16:
        return 0 if max(abs(each) for each in common) < 2 * PAGE else None
    return step


def subject(line: Line) -> str:
    if line.line:
        return f"Line {line.line} of {line.file}"
    if line.function:
        return f"Function {short_name(line.function)}"
    return {NO_CALLER: "The program's start-up and exit code",
            NOT_UNWOUND: "Code whose caller is unknown"}.get(line.instead, "The program")


def name_of(thing: Thing) -> str:
    if thing.kind in ("global", "file"):
        return f"`{thing.name}`"
    return f"the {thing.name}" if thing.kind != "unknown" else "unknown memory"


def movement(entries: List[Entry], walk_of: Callable[[Entry], Walk]) -> str:
    """What a line does to a thing, going by the instruction that trapped most."""
    entry = max(entries, key=lambda each: walk_of(each).count)
    walk, thing = walk_of(entry), name_of(entry.thing)
    step = stride(walk)
    who = subject(entry.line) + (f", in {short_name(entry.inside)}," if entry.inside else "")
    if step is None:
        return f"{who} {'jumps about in' if 2 * walk.jumps > walk.count else 'uses'} {thing}"
    if step == 0 or entry.inside:
        return f"{who} goes page by page through {thing}"
    return f"{who} steps {step:,} bytes at a time through {thing}"


def worst(costs: Costs, measure: Callable[[Cost], int]) -> Tuple[List[Entry], Cost]:
    """The entries of the pair of a line and a thing that has most, and their sum."""
    pairs = costs.by(lambda entry: (entry.line, entry.thing))
    pair = max(pairs, key=lambda each: measure(pairs[each]))
    return [entry for entry in costs.entries if (entry.line, entry.thing) == pair], pairs[pair]


def share(part: int, whole: int, noun: str) -> str:
    return f"{part:,} of the {plural(whole, noun, ',')}"


def fits(total: Cost) -> bool:
    return 10 * total.refaults <= total.first_touches


def on_faults(costs: Costs, report: Report) -> str:
    total = costs.total
    if not total.faults:
        return "There were no faults."
    entries, cost = worst(costs, lambda cost: cost.faults)
    if fits(total) or (2 * total.refaults <= total.first_touches
                       and cost.refaults < cost.first_touches):
        opening = ("Most faults are first touches, so more frames would help little"
                   if total.refaults else "Every fault is a first touch, which no frames can save")
        return (f"{opening}. {subject(entries[0].line)} takes the most, {cost.faults:,}, on "
                f"{name_of(entries[0].thing)}.")
    entries, cost = worst(costs, lambda cost: cost.refaults)
    pages = costs.size_in_pages(entries[0].thing)
    frames = int(report["options"]["quota"]) or report["frames"]
    others = sum(map(len, costs.pages.values())) - len(costs.pages[entries[0].thing])
    if pages >= frames:
        room = f", whose {pages:,} pages do not fit in {plural(frames, 'frame', ',')}"
    elif pages + others > frames:
        room = (f", whose {plural(pages, 'page', ',')} must share {plural(frames, 'frame', ',')} "
                f"with {others:,} others")
    else:
        room = f", which has {plural(pages, 'page', ',')}"
    return (f"{movement(entries, lambda entry: entry.charge.faults)}{room}: that takes "
            f"{share(cost.faults, total.faults, 'fault')}.")


def on_tlb_misses(costs: Costs, report: Report) -> str:
    entries, cost = worst(costs, lambda cost: cost.tlb_misses)
    pages, size = costs.size_in_pages(entries[0].thing), int(report["options"]["tlb"])
    room = f", whose {pages:,} pages do not fit in a TLB of {size:,}" if pages >= size else ""
    return (f"{movement(entries, lambda entry: entry.charge.misses)}{room}: that takes "
            f"{share(cost.tlb_misses, costs.total.tlb_misses, 'TLB miss')}.")


def describe(costs: Costs, report: Report) -> str:
    """A fault misses the TLB too, so misses are spoken of only if they far outnumber the faults."""
    total = costs.total
    if total.tlb_misses <= 2 * total.faults:
        return on_faults(costs, report)
    if fits(total):
        return f"The program fits in memory. {on_tlb_misses(costs, report)}"
    return f"{on_faults(costs, report)} {on_tlb_misses(costs, report)}"
