"""The plot of one run over time: a row for each process, and a last one for the whole machine."""
from typing import Any, List, Sequence, Tuple

import numpy
from matplotlib.patches import Patch

from . import style
from .history import History, Process

MOST_ROWS = 8     # more processes than this are drawn as maps
MOST_NAMES = 25   # on a map's axis
MOST_INTERVALS = 160
ROW_HEIGHT = 1.15  # inches

SUSPENDED = {"facecolor": "#fbe9c8", "edgecolor": style.ORANGE, "hatch": "///", "linewidth": 0}


def intervals(history: History) -> Any:
    """The edges of the intervals over which rates are taken: every so many samples."""
    step = len(history.times) // MOST_INTERVALS + 1
    return numpy.unique([0, *history.times[step - 1:-step:step], history.end])


def rate(totals: Sequence[Tuple[float, float]], edges: Any) -> Any:
    """How fast a running total grows in each interval, per second."""
    times, values = zip(*totals)
    return numpy.diff(numpy.interp(edges, times, values)) / numpy.diff(edges)


def draw_process(sets: Any, faults: Any, process: Process, edges: Any) -> None:
    """Each sample stands until the next."""
    until = [*process.times, process.ended]
    sets.stairs(process.resident, until, fill=True, color=style.SKY, label="resident set")
    sets.stairs(process.working_set, until, baseline=None, color="black", linewidth=1,
                linestyle="--", label="working set")
    faults.stairs(rate(process.faults, edges), edges, fill=True, color=style.VERMILION)
    sets.set_ylabel(f"{style.literal(process.name, 16)}\npages")
    faults.set_ylabel("faults / s")
    for panel in (sets, faults):
        panel.broken_barh([(start, end - start) for start, end in process.suspended], (0, 1),
                          transform=panel.get_xaxis_transform(), zorder=0.7, **SUSPENDED)
        style.count_along(panel.yaxis, 4)


def draw_rows(panels: Any, processes: List[Process], edges: Any) -> None:
    for (sets, faults), process in zip(panels, processes):
        draw_process(sets, faults, process, edges)
    most_pages = max(max(process.resident + process.working_set) for process in processes)
    most_faults = max(rate(process.faults, edges).max() for process in processes)
    for sets, faults in panels:
        sets.set_ylim(0, 1.1 * most_pages or 1)
        faults.set_ylim(0, 1.1 * most_faults or 1)
    legend_above(panels[0][0], panels[0][0].get_legend_handles_labels()[0], processes)
    panels[0][1].set_title("fault rate")


def draw_map(panel: Any, processes: List[Process], edges: Any, rows: List[Any], label: str) -> None:
    """A strip for each process, coloured while it lives."""
    dead = [(edges[1:] <= process.faults[0][0]) | (edges[:-1] >= process.ended)
            for process in processes]
    mesh = panel.pcolormesh(edges, numpy.arange(len(rows) + 1) - 0.5,
                            numpy.where(dead, numpy.nan, rows), vmin=0, cmap=style.SHADES,
                            rasterized=True)
    panel.figure.colorbar(mesh, ax=panel, label=label, location="top", aspect=35, pad=0.01)
    for place, process in enumerate(processes):
        if process.suspended:
            panel.broken_barh([(start, end - start) for start, end in process.suspended],
                              (place - 0.5, 1), facecolor="#d9d9d9", linewidth=0, rasterized=True)
    named = range(0, len(processes), (len(processes) - 1) // MOST_NAMES + 1)
    panel.set_yticks(named)
    panel.set_yticklabels([style.literal(processes[at].name, 16) for at in named], fontsize=8)
    panel.set(ylim=(len(rows) - 0.5, -0.5), ylabel="process")
    panel.grid(False)


def draw_maps(panels: Any, processes: List[Process], edges: Any) -> None:
    middles = (edges[1:] + edges[:-1]) / 2
    grey = "; grey is suspended" if any(process.suspended for process in processes) else ""
    draw_map(panels[0], processes, edges,
             [numpy.interp(middles, process.times, process.resident) for process in processes],
             f"resident set (pages){grey}")
    draw_map(panels[1], processes, edges, [rate(process.faults, edges) for process in processes],
             f"faults per second{grey}")


def legend_above(panel: Any, handles: List[Any], processes: Sequence[Process] = ()) -> None:
    if any(process.suspended for process in processes):
        handles = [*handles, Patch(label="suspended", **SUSPENDED)]
    panel.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=len(handles),
                 borderaxespad=0.1, columnspacing=1.2)


def draw_machine(lists: Any, cpu: Any, history: History, edges: Any) -> None:
    until = [*history.times, history.end]
    handles = [lists.stairs(history.free, until, baseline=None, color=style.GREEN, linewidth=1.6,
                            label="free list"),
               lists.stairs(history.modified, until, baseline=None, color="black", linewidth=0.7,
                            label="modified list")]
    if any(history.compressed):
        handles.append(lists.stairs(history.compressed, until, baseline=None, color=style.BLUE,
                                    linewidth=1.6, label="compressed"))
    lists.set_yscale("symlog", linthresh=1, linscale=0.4)
    lists.yaxis.set_major_formatter(style.WITH_COMMAS)
    longest = max(*history.free, *history.modified, *history.compressed, 5)
    lists.set(ylabel="frames (log scale)", ylim=(-0.3, 2 * longest))
    legend_above(lists, handles)
    cpu.stairs(100 * rate(history.user_time, edges), edges, fill=True, color=style.BLUE)
    cpu.set(title="CPU use", ylabel="% of time", ylim=(0, 100))
    for panel in (lists, cpu):
        panel.set(xlabel="guest time (s)", xlim=(0, history.end))


def draw(history: History, origin: str) -> Any:
    """The history has at least one process."""
    processes = [process for _, process in sorted(history.processes.items())]
    few = len(processes) <= MOST_ROWS
    heights = [max(ROW_HEIGHT, 2.6 / len(processes))] * len(processes) if few else [5.5]
    heights.append(1.7)
    figure = style.new_figure("One run over time", origin, sum(heights) + 1.5)
    panels = figure.subplots(len(heights), 2, sharex=True, gridspec_kw={"height_ratios": heights})
    edges = intervals(history)
    if few:
        draw_rows(panels[:-1], processes, edges)
    else:
        draw_maps(panels[0], processes, edges)
    draw_machine(panels[-1][0], panels[-1][1], history, edges)
    return figure
