"""The plots of a comparison: faults against frames, CPU use against processes, and the rest."""
from dataclasses import dataclass
from typing import Any, Callable, Dict, List, Set

from launcher.experiments.optimum import pages_loaded
from launcher.experiments.results import KERNEL, Report, cpu_use
from launcher.simulator.grid import Settings

from . import style
from .layout import Chart

MOST_MARKERS = 24
WIDE_RANGE = 16  # of x, from which uneven steps get a logarithmic axis


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    of: Callable[[Report], float]


FAULTS = Measure("Faults", "page faults", lambda report: int(report["faults"]))
LOADED = Measure("pages loaded", "pages loaded into frames", pages_loaded)
CPU_USE = Measure("CPU use", "CPU use (% of time in programs)",
                  lambda report: 100 * cpu_use(report))
STARVED = Measure("starvation", "jobs that starve (under a tenth of a fair share of the CPU)",
                  lambda report: int(report.get("starved_jobs", 0)))
TLB_MISSES = Measure("TLB misses", "TLB misses", lambda report: int(report["tlb_misses"]))
READS = Measure("Disk reads", "read commands", lambda report: int(report["disk_reads"]))
TIME = Measure("time", "guest time (s)", lambda report: int(report["elapsed_us"]) / 1e6)


def measures_for(chart: Chart, source: str) -> List[Measure]:
    """One for each panel. Against frames, the last is the one that opt is a floor for."""
    reports = [trial.report for trial in chart.trials]
    if chart.x != "frames" and all(trial.settings.get("tlb", "default") != "default"
                                   for trial in chart.trials):
        return [TLB_MISSES, TIME] if source == KERNEL else [FAULTS, TLB_MISSES]
    if chart.x == "compress" and source == KERNEL:  # there are more faults, and cheaper ones
        return [READS, TIME]
    if chart.x == "jobs":
        return [CPU_USE, STARVED]  # one job can keep the CPU busy while the rest get none
    if chart.x == "frames" or source != KERNEL:
        textbook = all(pages_loaded(report) == report["faults"] for report in reports)
        return [FAULTS] if textbook else [FAULTS, LOADED]
    return [FAULTS, CPU_USE if any(trial.limited for trial in chart.trials) else TIME]


def x_name(chart: Chart) -> str:
    if chart.x == "jobs":
        single = all(len(trial.report["processes"]) == int(trial.settings["jobs"])
                     for trial in chart.trials)
        return "number of processes" if single else "copies of the workload"
    if chart.argument:
        words = chart.trials[0].settings["run"].split()
        words[chart.argument] = "N"
        return style.literal(f'N in "{" ".join(words)}"')
    assert chart.x
    return chart.x + (" (ms)" if chart.trials[0].settings[chart.x].endswith("s") else "")


def series_name(chart: Chart, settings: Settings) -> str:
    if not settings:
        return str(chart.trials[0].report["policy"])
    return ", ".join(style.literal(value if key in ("policy", "run") else f"{key}={value}")
                     for key, value in settings.items())


def scale_x(panel: Any, values: List[float]) -> None:
    """Values that double, as sizes often do, are spread out evenly."""
    steps = [high - low for low, high in zip(values, values[1:])]
    if (3 < len(values) <= 12 and 0 < WIDE_RANGE * values[0] <= values[-1]
            and max(steps) >= 8 * min(steps)):
        panel.set_xscale("log")
        panel.set_xticks(values)
        panel.minorticks_off()
        panel.set_xlabel(panel.get_xlabel() + ", on a log scale")
    elif all(value == int(value) for value in values):
        style.count_along(panel.xaxis, 10)
    panel.xaxis.set_major_formatter(style.WITH_COMMAS)


def draw_lines(panel: Any, chart: Chart, measure: Measure) -> None:
    seen: Set[float] = set()
    for number, (settings, trials) in enumerate(chart.series):
        xs, ys = zip(*sorted((chart.x_of(trial), measure.of(trial.report)) for trial in trials))
        panel.plot(xs, ys, label=series_name(chart, settings), clip_on=False,
                   markevery=len(xs) // MOST_MARKERS + 1, **style.line(number))
        seen.update(xs)
    panel.set(xlabel=x_name(chart), ylabel=measure.label)
    scale_x(panel, sorted(seen))
    panel.set_ylim(0, 100 if measure is CPU_USE else 1.05 * panel.dataLim.ymax or 1)
    if measure is STARVED:
        panel.set_ylim(0, 1.05 * max(len(trial.report["processes"]) for trial in chart.trials))
    if measure is not TIME:
        style.count_along(panel.yaxis)


def draw_floor(panel: Any, floor: Dict[int, int]) -> None:
    panel.plot(list(floor), list(floor.values()), color="black", linestyle=(0, (4, 2)),
               marker=".", markevery=len(floor) // MOST_MARKERS + 1, linewidth=1.2,
               label="opt, the floor\n(simulator)")
    panel.fill_between(list(floor), list(floor.values()), color="black", alpha=0.06, linewidth=0)


def draw_bars(panel: Any, chart: Chart, measure: Measure) -> None:
    values = [measure.of(trials[0].report) for _, trials in chart.series]
    places = range(len(values))
    bars = panel.barh(places, values, color=style.BLUE, height=0.6)
    panel.bar_label(bars, [f"{value:,}" if isinstance(value, int) else f"{value:,.3f}"
                           for value in values], padding=3, fontsize=9)
    panel.set_yticks(places)
    panel.set_yticklabels([series_name(chart, settings) for settings, _ in chart.series])
    panel.set(xlabel=measure.label, xlim=(0, 1.2 * max(values) or 1))
    panel.set_ylim(len(values) - 0.4, -0.6)
    panel.grid(False, axis="y")
    panel.locator_params(axis="x", nbins=4)
    panel.xaxis.set_major_formatter(style.WITH_COMMAS)


def title_of(measures: List[Measure]) -> str:
    return " and ".join(measure.name for measure in measures)


def bar_chart(chart: Chart, measures: List[Measure], origin: str) -> Any:
    figure = style.new_figure(title_of(measures), origin, 1.8 + 0.3 * len(chart.series))
    panels = figure.subplots(1, len(measures), sharey=True, squeeze=False)[0]
    for panel, measure in zip(panels, measures):
        draw_bars(panel, chart, measure)
    panels[0].set_ylabel(", ".join(chart.series[0][0]) or "policy")
    return figure


def line_chart(chart: Chart, measures: List[Measure], origin: str, floor: Dict[int, int]) -> Any:
    figure = style.new_figure(f"{title_of(measures)} against {x_name(chart)}", origin,
                              max(5, 1.6 + 0.21 * len(chart.series)))
    panels = figure.subplots(1, len(measures), squeeze=False)[0]
    for panel, measure in zip(panels, measures):
        draw_lines(panel, chart, measure)
    if LOADED in measures:  # two counts of pages, to be read on one scale
        top = max(panel.get_ylim()[1] for panel in panels)
        for panel in panels:
            panel.set_ylim(0, top)
    if floor:
        draw_floor(panels[-1], floor)
    style.legend_beside(panels[-1])
    return figure
