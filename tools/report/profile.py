"""The page of `faultline profile`: the data over time, the curve, the tables and the source."""
from collections import defaultdict
from typing import Any, Dict, List, Tuple

import numpy
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from launcher.experiments import results
from launcher.profile import tables
from launcher.profile.costs import Costs, source_lines
from launcher.profile.curve import Curve
from launcher.profile.record import Profile
from launcher.profile.tally import COLUMNS, Cost
from launcher.simulator.grid import Settings

from . import style
from .document import Document

MOST_BANDS, MOST_ROWS_IN_BAND = 12, 120
SMALLEST_BAND = 0.045  # of the pages drawn, so that each has room for its name
MOST_TABLE_ROWS, MOST_FILES = 25, 20
WHOLE_FILE, CONTEXT = 300, 3  # lines

Pages = Dict[int, Tuple[int, int]]


def band(pages: Pages) -> Any:
    """A row for each page, or for each few: 1 where it was first touched, 2 where it came back."""
    rows = min(len(pages), MOST_ROWS_IN_BAND)
    cells = numpy.zeros((rows, COLUMNS), numpy.uint8)
    for rank, page in enumerate(sorted(pages)):
        row = cells[rank * rows // len(pages)]
        for mark, bits in enumerate(pages[page], 1):
            marked = numpy.unpackbits(numpy.frombuffer(bits.to_bytes(COLUMNS // 8, "little"), "u1"),
                                      bitorder="little")
            numpy.maximum(row, mark * marked, out=row)
    return cells


def bands(costs: Costs) -> List[Tuple[str, Pages]]:
    """The things with most faults, by address, above one band for all the others."""
    things = [thing for thing, cost in costs.things.items()
              if len(costs.pages[thing]) > 1 or 100 * cost.faults > costs.total.faults][:MOST_BANDS]
    named = [(thing.name, costs.pages[thing]) for thing in things]
    rest = dict(enumerate(row for thing in costs.things if thing not in things
                          for row in costs.pages[thing].values()))
    return [("all the rest", rest)] * bool(rest) + sorted(named, key=lambda each: min(each[1]))


def draw_data(costs: Costs, end_us: int, origin: str) -> Any:
    figure = style.new_figure("The address space over time", origin, 6.4)
    panel = figure.subplots()
    shown = bands(costs)
    least = SMALLEST_BAND * sum(len(pages) for _, pages in shown)
    edges = numpy.cumsum([0] + [max(len(pages), least) for _, pages in shown])
    for (_, pages), low, high in zip(shown, edges, edges[1:]):
        panel.imshow(band(pages), origin="lower", aspect="auto", interpolation="nearest",
                     extent=(0, COLUMNS * costs.column_ms / 1000, low, high), vmin=0, vmax=2,
                     cmap=ListedColormap(["white", style.BLUE, style.VERMILION]))
        panel.axhline(high, color=style.GREY, linewidth=0.6)
    panel.set_yticks((edges[1:] + edges[:-1]) / 2)
    panel.set_yticklabels([f"{style.literal(name, 32)} ({len(pages):,})" for name, pages in shown],
                          fontsize=9)
    panel.set(xlabel="time (s)", ylabel="data (pages that faulted), low addresses first",
              xlim=(0, end_us / 1e6 + costs.column_ms / 1000), ylim=(0, edges[-1]))
    panel.grid(False)
    style.legend_beside(panel, [Patch(color=style.BLUE), Patch(color=style.VERMILION)],
                        ["first touch", "fault on an\nevicted page"])
    return figure


def draw_curve(curve: Curve, frames: int, faults: int, origin: str) -> Any:
    figure = style.new_figure("Faults against frames" + ", estimated" * bool(curve.caveat),
                              origin, 4.4)
    panel = figure.subplots()
    needed, points = curve.frames_needed, curve.points()
    end = max(int(1.15 * max(needed, *points)), needed + 2)
    points = sorted({*points, needed, end})
    panel.plot(points, [curve.faults(size) for size in points], color=style.BLUE, label="LRU")
    panel.axhline(curve.first_touches, color=style.GREY, linestyle="--", linewidth=1,
                  label=f"first touches: {curve.first_touches:,}")
    panel.axvline(needed, color=style.GREEN, linestyle=":", label=f"frames needed: {needed:,}")
    if knees := curve.knees():
        panel.plot([knee.frames for knee in knees], [knee.faults for knee in knees], label="knee",
                   **{**style.line(0), "linestyle": ""})
    if frames <= 2 * end:
        panel.plot([frames], [faults], label="this run", **{**style.line(1), "linestyle": ""})
    panel.set(xlabel="frames", ylabel="faults")
    panel.set_xlim(left=0)
    panel.set_ylim(bottom=0)
    style.count_along(panel.xaxis)
    style.count_along(panel.yaxis)
    style.legend_beside(panel)
    return figure


def add_source(page: Document, path: str, margin: Dict[int, Cost], total: Cost) -> None:
    """Of a long file, only the lines near those that faulted."""
    lines = source_lines(path)
    near = {number + offset for number in margin for offset in range(-CONTEXT, CONTEXT + 1)}
    blank = [""] * len(tables.titles(total))
    rows, shares = [tables.titles(total) + ["line", ""]], []
    for number, text in enumerate(lines, 1):
        if len(lines) <= WHOLE_FILE or number in near:
            cost = margin.get(number)
            rows.append((tables.figures(cost, total) if cost else blank) + [str(number), text])
            shares.append(tables.share(cost, total) if cost else 0)
    page.listing(rows, shares)


def add_sources(page: Document, costs: Costs) -> None:
    margins: Dict[Tuple[str, str], Dict[int, Cost]] = defaultdict(lambda: defaultdict(Cost))
    for line, cost in costs.lines.items():
        if line.path and line.file and line.line:
            margins[line.file, line.path][line.line].add(cost)
    for (file, path), margin in list(margins.items())[:MOST_FILES]:
        page.heading(file)
        if source_lines(path):
            add_source(page, path, margin, costs.total)
        else:
            page.note(f"The source is not at {path}, where it was compiled.")


def of_profile(profile: Profile, settings: Settings) -> Document:
    page = Document("Faultline: a profile")
    costs, report = profile.costs, profile.report
    for sentence in (f"{tables.headline(costs)}.", profile.finding, *profile.notes):
        page.note(sentence)
    if not profile.curve:
        return page
    shown = {"policy": report["policy"], "frames": str(report["frames"]), **settings}
    origin = results.headline(results.KERNEL, {key: style.shortened(value)
                                               for key, value in shown.items()})
    page.plot(draw_data(costs, report["elapsed_us"], origin))
    add_sources(page, costs)
    page.heading("How many frames it needs")
    page.note(tables.on_frames(profile.curve))
    page.plot(draw_curve(profile.curve, report["frames"], costs.total.faults, origin))
    for title, table in (("line", tables.by_line), ("function", tables.by_function),
                         ("data", tables.by_data)):
        if title != "line" or tables.has_lines(costs):
            page.heading(f"By {title}")
            page.table(table(costs, MOST_TABLE_ROWS))
    return page
