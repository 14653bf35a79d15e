"""A profile as tables and sentences, for the screen and for the page."""
from typing import Callable, Dict, List, TypeVar

from ..experiments.results import Table
from ..output.words import plural, seconds
from .costs import Costs, Line
from .curve import Curve
from .tally import Cost

Key = TypeVar("Key")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[:most - 3] + "..."


def titles(total: Cost) -> List[str]:
    return ["faults", "first", "again", "waited"] + ["TLB misses"] * bool(total.tlb_misses)


def share(cost: Cost, total: Cost) -> float:
    """Of the faults, or of the TLB misses if that is larger."""
    return max(cost.faults / (total.faults or 1), cost.tlb_misses / (total.tlb_misses or 1))


def figures(cost: Cost, total: Cost) -> List[str]:
    cells = [f"{cost.faults:,}", f"{cost.first_touches:,}", f"{cost.refaults:,}",
             seconds(cost.wait_us)]
    return cells + [f"{cost.tlb_misses:,}"] * bool(total.tlb_misses)


def table(sums: Dict[Key, Cost], total: Cost, most: int, names: List[str],
          cells: Callable[[Key], List[str]]) -> Table:
    """At most `most` rows: those with the largest shares, and then the sum of the rest."""
    keys = sorted(sums, key=lambda key: -share(sums[key], total))
    most -= len(keys) > most
    rows = [titles(total) + names]
    rows += [figures(sums[key], total) + cells(key) for key in keys[:most]]
    if keys[most:]:
        rest = Cost()
        for key in keys[most:]:
            rest.add(sums[key])
        more = f"({len(keys) - most:,} more)"
        labels = [{"pages": "-", "": ""}.get(name, more) for name in names]
        rows.append(figures(rest, total) + labels)
    return rows


def by_line(costs: Costs, most: int) -> Table:
    return table(costs.lines, costs.total, most, ["line", ""], lambda line: [line.place, line.text])


def by_function(costs: Costs, most: int) -> Table:
    return table(costs.functions, costs.total, most, ["function"], lambda line: [line.place])


def by_data(costs: Costs, most: int) -> Table:
    return table(costs.things, costs.total, most, ["pages", "data", ""], lambda thing: [
        f"{costs.size_in_pages(thing):,}", thing.name,
        (thing.allocated_at or Line()).text or thing.kind * (thing.kind in ("global", "file"))])


def has_lines(costs: Costs) -> bool:
    """Whether a table by line would say more than one by function."""
    with_lines = costs.by(lambda entry: bool(entry.line.line)).get(True, Cost())
    nameless = costs.by(lambda entry: bool(entry.line.function and not entry.line.line))
    return 2 * with_lines.faults > nameless.get(True, Cost()).faults


def headline(costs: Costs) -> str:
    total = costs.total
    return (f"{plural(total.faults, 'fault', ',')}: {total.first_touches:,} on first touch, "
            f"{total.refaults:,} again after eviction")


def on_frames(curve: Curve) -> str:
    about = "at most " if curve.may_need_fewer else "about " if curve.caveat else ""
    needed = curve.frames_needed
    said = (f"It needs {about}{plural(needed, 'frame', ',')}, in which LRU would take "
            f"{plural(curve.faults(needed), 'fault', ',')}.")
    if knees := curve.knees():
        said += " The curve falls " + "; ".join(
            f"from {knee.faults_before:,} faults in {plural(knee.frames_before, 'frame', ',')} to "
            f"{knee.faults:,} in {knee.frames:,}" for knee in knees) + "."
    return f"{said} This is {curve.caveat or 'from a second run, which traced every reference'}."
