"""The lecture's table: a column for each reference, a row for each frame, as the kernel told it."""
from typing import Any, Dict, Iterable, Iterator, List, NamedTuple, Sequence, Tuple

from ..guest.play import Played, Report
from ..guest.records import Column
from ..output.tables import Heading, Lines, Paragraph, Part, Table
from ..output.words import plural
from ..simulator.summary import NAMED_PAGES

MOST_EMPTY_ROWS = 16  # of a larger TLB, only the entries that get filled are shown


class Cell(NamedTuple):
    """One frame after one reference: a `cell` record of mm/watch/refs_table.c."""
    frame: int
    page: int
    state: str
    used: int
    dirty: int
    hand: int
    value: int
    mark: int
    shown_value: str


def cell_text(cell: Cell, names: List[str], legend: Dict[str, Any]) -> str:
    if cell.state != "resident":
        return f" ({names[cell.page]})"
    mark = legend["marks"][cell.mark] if cell.mark < len(legend["marks"]) else str(cell.mark)
    parts = [names[cell.page], f"{cell.used}{cell.dirty}", mark, cell.shown_value]
    return (">" if cell.hand else " ") + " ".join(filter(None, parts))


def timed(played: Played) -> Iterator[Tuple[int, Column]]:
    """Each column, with the time of the latest reference."""
    for column in played.records.by_tag["column"]:
        yield column["time"], column


def reference_text(column: Column, names: List[str]) -> str:
    if column["kind"] != "reference":
        return "|" if column["kind"] == "tick" else ""
    return str(names[column["page"]] + ":w" * column["write"])


def frame_rows(played: Played) -> List[List[str]]:
    """Physical frames are numbered in the order that they were filled."""
    names, legend = played.script.names, played.records.last("legend")
    columns = played.records.by_tag["column"]
    rows: Dict[int, List[str]] = {}
    for at, column in enumerate(columns):
        for cell in sorted(map(Cell._make, column["cell"]), key=lambda cell: cell.page):
            row = rows.setdefault(cell.frame, [" ."] * len(columns))
            row[at] = cell_text(cell, names, legend)
    return [[f"frame {number}", *row] for number, row in enumerate(rows.values())]


def pool_rows(played: Played) -> List[List[str]]:
    """The queue, lists, ghosts and gauge. Where each process has a pool, a cell has them all."""
    names, legend = played.script.names, played.records.last("legend")
    columns = played.records.by_tag["column"]
    rows = []

    def pools_text(pools: Iterable[List[int]]) -> str:
        return " " + " / ".join(" ".join(names[page] for page in pool) for pool in pools if pool)
    if any(column["queue"] for column in columns):
        rows.append(["queue", *(pools_text(column["queue"]) for column in columns)])
    rows += [[title, *(pools_text(pool[which] for pool in column["lists"]) for column in columns)]
             for which, title in enumerate(legend["lists"]) if title]
    for queue, title in enumerate(legend["ghosts"]):
        ghosts = [[names[page] for pool in column["ghosts"] for page in pool[queue]
                   if page < len(names)] for column in columns]
        if title or any(ghosts):
            rows.append([title or f"ghosts {queue}", *(" " + " ".join(each) for each in ghosts)])
    if legend["gauge"]:
        gauges = [" ".join(f"{value / 100:g}" for value in column["gauge"]) for column in columns]
        rows.append([legend["gauge"], *(f" {text}" for text in gauges)])
    return rows


def tlb_rows(played: Played) -> List[List[str]]:
    """A row for each entry that is ever filled, and one for the hits and misses."""
    names, columns = played.script.names, played.records.by_tag["column"]
    if not columns[0]["tlb"]:
        return []
    size, ways = (int(played.report["options"][name]) for name in ("tlb", "tlb-ways"))
    states = [column["tlb"][0] for column in columns]
    held = [dict(state["entries"]) for state in states]
    rows = []
    for place in range(size) if size <= MOST_EMPTY_ROWS else sorted(set().union(*held)):
        title = (f"TLB {place}" if ways == size else f"TLB set {place}" if ways == 1
                 else f"TLB set {place // ways} way {place % ways}")
        rows.append([title, *(f" {names[now[place]]}" if place in now else " ." for now in held)])
    results = [" miss" if state["miss"] else " hit" if column["kind"] == "reference" else ""
               for column, state in zip(columns, states)]
    return rows + [["TLB", *results]]


def grid(played: Played) -> List[List[str]]:
    names, columns = played.script.names, played.records.by_tag["column"]
    rows = [["time", *(f" {time if column['kind'] == 'reference' else column['kind']}"
                       for time, column in timed(played))],
            ["page", *(f" {reference_text(column, names)}" for column in columns)],
            *frame_rows(played), *pool_rows(played), *tlb_rows(played)]
    if any(column["tick"] and column["kind"] == "reference" for column in columns):
        rows.append(["tick", *(" |" * column["tick"] for column in columns)])
    return rows + [["fault", *((" f" if column["first"] else " F") * column["fault"]
                               for column in columns)]]


def key(rows: List[List[str]], legend: Dict[str, Any]) -> str:
    texts = [text for row in rows for text in row[1:]]
    cell = ["page", "use and dirty bits"]
    cell += ["mark"] if any(legend["marks"]) else []
    cell += [legend["value"]] if legend["value"] else []
    whose = " of a frame" if any(row[0] == "TLB" for row in rows) else ""
    notes = [f"Each cell{whose}: {', '.join(cell)}."]
    notes += ["> is the hand."] if any(text.startswith(">") for text in texts) else []
    notes += ["(x) is in the buffer."] if any(text.startswith(" (") for text in texts) else []
    notes += ["Each list has its oldest page first."] if any(legend["lists"]) else []
    notes += ["Ghosts are oldest first."] if any(legend["ghosts"]) else []
    notes += ["A column with | is after its tick."] if " |" in texts else []
    return " ".join(notes + ["F is a fault, and f a first touch."])


def reasons(played: Played) -> List[str]:
    """A line for each fault or look in the TLB, and for any other moment at which a page left."""
    names = played.script.names
    return [(f"Time {time}, page {reference_text(column, names)}: "
             if column["kind"] == "reference" else f"Tick after time {time}: ")
            + " ".join("".join(piece if isinstance(piece, str) else names[piece] for piece in why)
                       for why in column["why"])
            for time, column in timed(played) if column["why"]]


def printed_lines(played: Played) -> List[str]:
    """What the policy printed, with the time at which it did."""
    start = int(played.report["options"]["now"]) - 1
    return [f"{played.report['policy']}, time {start + step}: {text}"
            for step, text in played.records.by_tag["printed"]]


def conventions(played: Played) -> str:
    about = played.script.about
    sentences = list(played.records.by_tag["convention"])
    options = played.report["options"]
    if about.get("named_pages") and options["tlb"] not in ("0", options["tlb-ways"]):
        sentences.append(NAMED_PAGES)
    if about["page_size"]:
        sentences.append(f"A page is {about['page_size']} bytes.")
    if about["open"]:
        sentences.append(f"The trace is inexact: it was recorded with open={about['open']}.")
    return " ".join(sentences)


def totals(report: Report) -> str:
    faults, first = report["faults"], report["first_touches"]
    soft = f" ({report['soft_faults']} from the buffer)" if report["soft_faults"] else ""
    tlb = (f"; TLB hits {report['tlb_hits']}, misses {report['tlb_misses']}"
           if "tlb_hits" in report else "")
    return (f"{plural(report['references'], 'reference')}, {plural(faults, 'fault')}: "
            f"{plural(first, 'first touch')} and {faults - first} more{soft}; "
            f"{plural(report['evictions'], 'eviction')}, "
            f"{report['pages_out']} written to swap{tlb}")


def counts_table(titles: Sequence[str], rows: List[Tuple[Sequence[str], Report]]) -> Table:
    counts = {"references": "references", "faults": "faults", "first touches": "first_touches",
              "evictions": "evictions", "write-backs": "pages_out"}
    if all("tlb_hits" in report for _, report in rows):
        counts.update({"TLB hits": "tlb_hits", "TLB misses": "tlb_misses"})
    return Table([[*titles, *(f" {title}" for title in counts)],
                  *([*labels, *(f" {report[field]}" for field in counts.values())]
                    for labels, report in rows)])


def settings_of(report: Report, varying: Sequence[str]) -> Dict[str, str]:
    return {name: str(report["options"][name]) for name in ["policy", "frames", *varying]}


def title(report: Report, varying: Sequence[str]) -> str:
    return " ".join(f"{name}={value}" for name, value in settings_of(report, varying).items())


def parts(played: Played, varying: Sequence[str], explain: bool) -> List[Part]:
    report, rows = played.report, grid(played)
    shown = sum(column["kind"] == "reference" for _, column in timed(played))
    notes = [key(rows, played.records.last("legend"))]
    if shown < report["references"]:
        notes.append(f"The table shows the first {plural(shown, 'reference')}; "
                     "--columns N shows more.")
    sheet: List[Part] = [Heading(f"{title(report, varying)}, on the MMU"),
                         Paragraph(conventions(played)), Table(rows)]
    if explain:
        sheet.append(Lines(reasons(played), listed=True))
    sheet.append(Lines([*notes, totals(report)]))
    if "processes" in report:
        sheet.append(counts_table(["process"], [([process["pid"]], process)
                                                for process in report["processes"]]))
    return sheet


def summary(reports: List[Report], varying: Sequence[str]) -> List[Part]:
    return [Heading("All together"),
            counts_table(list(settings_of(reports[0], varying)),
                         [(list(settings_of(report, varying).values()), report)
                          for report in reports])]
