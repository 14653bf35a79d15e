"""The plots of a trace by itself: pages against time, and working set against the window."""
import itertools
import re
from dataclasses import dataclass, field
from typing import Any, List, Tuple

import numpy
from matplotlib.colors import LogNorm

from launcher.simulator import engine, traces
from launcher.simulator.reading import Form

from . import places, style

MOST_COLUMNS, MOST_ROWS = 500, 250
MOST_NAMES = 16
WINDOWS = 200


@dataclass
class Trace:
    names: List[str]  # of the pages, in order
    pages: Any        # for each reference, an index into `names`
    parts: List[range] = field(default_factory=list)  # of `names`: code, heap and so on, if known


def address_order(name: str) -> Tuple[int, int, int, str]:
    """Numbers go by value, an owner's pages stay together, and words come last."""
    if match := re.fullmatch("(?:([0-9]+):|0x)([0-9a-f]+)", name):
        return 0, int(match[1] or 0), int(match[2], 16), ""
    return (0, 0, int(name), "") if re.fullmatch("[0-9]+", name) else (1, 0, 0, name)


def read(source: engine.Source, form: Form = None) -> Trace:
    """Pages are numbered without gaps, so a sparse address space costs nothing."""
    references = traces.read_file(source, form)
    names = sorted({name for name, _ in references}, key=address_order)
    known = places.find(source, names)
    if known:
        names.sort(key=known.__getitem__)
    rows = {name: row for row, name in enumerate(names)}
    pages = numpy.fromiter((rows[name] for name, _ in references), numpy.int32, len(references))
    if not known:
        return Trace(names, pages)
    in_order = [known[name] for name in names]
    return Trace(list(map(str, in_order)), pages, parts_of(in_order))


def parts_of(in_order: List[places.Place]) -> List[range]:
    parts, start = [], 0
    for _, members in itertools.groupby(in_order, lambda place: (place.process, place.part)):
        parts.append(range(start, start + len(list(members))))
        start = parts[-1].stop
    return parts


def rows_to_name(trace: Trace) -> List[int]:
    """The ends, the middle of each part, largest first, and even steps. None crowds another."""
    last = len(trace.names) - 1
    steps = numpy.linspace(0, last, MOST_NAMES).round().astype(int)
    chosen: List[int] = []
    middles = [part[len(part) // 2] for part in sorted(trace.parts, key=len, reverse=True)]
    for row in (0, last, *middles, *steps):
        if all(abs(row - other) > last / (2 * MOST_NAMES) for other in chosen):
            chosen.append(int(row))
    return sorted(chosen)


def mean_working_sets(trace: Trace, windows: Any) -> Any:
    """For each window, the mean over all references of the pages among that many latest.

    A reference keeps its page in the working set until the page's next reference, the end of the
    trace or the end of the window, whichever comes first. The sum of those stays is the sum of the
    set's sizes.
    """
    length = len(trace.pages)
    by_page = numpy.argsort(trace.pages, kind="stable")
    again = trace.pages[by_page[1:]] == trace.pages[by_page[:-1]]
    stays = length - by_page
    stays[:-1][again] = numpy.diff(by_page)[again]
    at_least = numpy.cumsum(numpy.bincount(stays, minlength=length + 1)[::-1])[::-1]
    return numpy.cumsum(at_least[1:])[windows - 1] / length


def density(trace: Trace) -> Tuple[Any, int, int]:
    """References in each cell of a grid, and how many pages high and references wide a cell is."""
    high = (len(trace.names) - 1) // MOST_ROWS + 1
    wide = (len(trace.pages) - 1) // MOST_COLUMNS + 1
    rows, columns = (len(trace.names) - 1) // high + 1, (len(trace.pages) - 1) // wide + 1
    cells = trace.pages // high * columns + numpy.arange(len(trace.pages)) // wide
    return numpy.bincount(cells, minlength=rows * columns).reshape(rows, columns), high, wide


def draw_pages(trace: Trace, origin: str) -> Any:
    figure = style.new_figure("Pages against time", origin, 5.6)
    panel = figure.subplots()
    counts, high, wide = density(trace)
    rows, columns = counts.shape
    image = panel.imshow(numpy.where(counts, counts, numpy.nan), origin="lower", aspect="auto",
                         extent=(0.5, columns * wide + 0.5, -0.5, rows * high - 0.5),
                         norm=LogNorm(1, max(counts.max(), 2)), cmap=style.SHADES,
                         interpolation="nearest")
    if counts.max() > 1:
        bar = figure.colorbar(image, format=style.WITH_COMMAS, aspect=30, pad=0.02,
                              label=f"references in a cell of {high:,} × {wide:,}")
        bar.minorticks_off()
    named = rows_to_name(trace)
    panel.set_yticks(named)
    panel.set_yticklabels([style.literal(trace.names[at], 40) for at in named], fontsize=9)
    for below, part in zip(trace.parts, trace.parts[1:]):
        if max(len(below), len(part)) > len(trace.names) / (2 * MOST_NAMES):
            panel.axhline(part.start - 0.5, color=style.GREY, linewidth=0.6)
    panel.set(xlabel="time (references)", ylabel="pages used, in order, with gaps closed")
    panel.grid(False)
    style.count_along(panel.xaxis, 6)
    return figure


def draw_working_sets(trace: Trace, origin: str) -> Any:
    figure = style.new_figure("Working-set size against the window", origin, 4.4)
    panel = figure.subplots()
    windows = numpy.unique(numpy.geomspace(1, len(trace.pages), WINDOWS).round().astype(int))
    panel.plot(windows, mean_working_sets(trace, windows), label="mean working set",
               markevery=len(windows) // 20 + 1, **style.line(0))
    panel.axhline(len(trace.names), color=style.GREY, linestyle="--", linewidth=1,
                  label=f"all pages: {len(trace.names):,}")
    panel.set(xlabel="window (references)", ylabel="working-set size (pages)",
              ylim=(0, 1.05 * len(trace.names)))
    style.count_along(panel.xaxis)
    if len(trace.pages) > WINDOWS:
        panel.set(xscale="log", xlabel="window (references), on a log scale")
        panel.xaxis.set_major_formatter(style.WITH_COMMAS)
        panel.minorticks_off()
    style.count_along(panel.yaxis)
    style.legend_beside(panel)
    return figure
