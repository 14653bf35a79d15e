"""What is on each command's page: which plots, and what a reader must know to trust them."""
import os
from typing import Callable, Dict, List, Optional, Sequence, Tuple

from launcher.errors import TIMED_OUT, Failure
from launcher.experiments import optimum, results
from launcher.experiments.optimum import Floor
from launcher.experiments.results import KERNEL, SIMULATOR, Comparison, Report, Table
from launcher.experiments.trials import Trial
from launcher.guest.session import Result
from launcher.output.words import plural
from launcher.simulator import engine, grid
from launcher.simulator.reading import Form

from . import curves, history as histories, layout, locality, timeline
from .document import Document
from .style import shortened

MOST_CHARTS = 12
PROCESS_FIELDS = ("pid", "name", "status", "faults", "zero_faults", "file_faults", "swap_faults",
                  "soft_faults", "cow_faults", "pages_in", "pages_out", "suspensions")

LOADS_DIFFER = (
    "Faults and pages loaded differ here: a soft fault takes a page back from the buffer and loads "
    "nothing, and prepaging loads pages with no fault. Opt is a floor only for pages loaded. With "
    "buffer=0 prepage=0, one program's faults and loads are the same, as in the textbook.")
LIMITED = "limit= ended some of these runs, so their counts are for different amounts of work."

FindFloor = Callable[[List[Trial]], Floor]


def origin_of(source: str, settings: grid.Settings) -> str:
    return results.headline(source, {key: shortened(value) for key, value in settings.items()})


def workload(trial: Trial) -> Tuple[Optional[str], Optional[str]]:
    return trial.settings.get("run"), trial.settings.get("jobs")


def floor_under(chart: layout.Chart, comparison: Comparison, find_floor: FindFloor,
                known: Dict[object, Floor]) -> Floor:
    """Each workload's floor is found once, for all of its charts."""
    workloads = {workload(trial) for trial in chart.trials}
    if len(workloads) > 1:
        return Floor(why_not="these lines are of different workloads")
    key = workloads.pop()
    if key not in known:
        known[key] = find_floor([trial for trial in comparison.results if workload(trial) == key])
    sizes = {trial.report["frames"] for trial in chart.trials}
    return Floor({size: faults for size, faults in known[key].faults.items() if size in sizes},
                 known[key].why_not, known[key].open)


def add_chart(page: Document, chart: layout.Chart, comparison: Comparison, opt: Floor) -> None:
    measures = curves.measures_for(chart, comparison.source)
    origin = origin_of(comparison.source, chart.shared)
    page.plot(curves.line_chart(chart, measures, origin, opt.faults) if chart.x
              else curves.bar_chart(chart, measures, origin))
    if opt.why_not:
        page.note(f"There is no floor from opt: {opt.why_not}.")
    elif opt.faults and comparison.source == KERNEL:
        page.note("The floor is the simulator's: opt on a trace recorded from this program.")
    if opt.faults and opt.open:
        page.note(f"That trace is not exact (open={opt.open}), so the floor is an estimate. It is "
                  f"close from {3 * opt.open} frames up.")
    if curves.LOADED in measures:
        page.note(LOADS_DIFFER)
    if curves.FAULTS in measures and any(trial.limited for trial in chart.trials):
        page.note(LIMITED)


def add_charts(page: Document, comparison: Comparison, find_floor: FindFloor) -> None:
    charts = layout.arrange(comparison.results)
    known: Dict[object, Floor] = {}
    for chart in charts[:MOST_CHARTS]:
        opt = floor_under(chart, comparison, find_floor, known) if chart.x == "frames" else Floor()
        add_chart(page, chart, comparison, opt)
    if charts[MOST_CHARTS:]:
        page.note(f"These are the first {MOST_CHARTS} of {len(charts)} plots.")


def add_runs(page: Document, comparison: Comparison) -> None:
    page.heading(f"Every run, from the {comparison.source}")
    page.table(results.table(comparison))


def add_locality(page: Document, source: engine.Source, form: Form, whose: str) -> None:
    try:
        trace = locality.read(source, form)
    except Failure as failure:
        page.note(f"The trace is not plotted: {failure}.")
        return
    origin = (f"data from {whose}: {plural(len(trace.pages), 'reference', ',')} to "
              f"{plural(len(trace.names), 'page', ',')}")
    page.plot(locality.draw_pages(trace, origin))
    page.plot(locality.draw_working_sets(trace, origin))
    page.note("The working set is the pages among the latest window of references. Its mean stays "
              "below all pages, as early references have less than a window behind them.")


def add_timeline(page: Document, result: Result, origin: str) -> None:
    history = histories.read(result.records)
    if not history.processes or len(history.times) < 2:
        page.note("The run was too short to plot: the kernel takes a sample every 10 ms at most.")
        return
    page.plot(timeline.draw(history, origin))
    page.note("The free list is the empty frames and the clean ones that a soft fault can take "
              "back. The modified list includes pages that are being written. A shared page counts "
              "in the resident set of just one of the processes that map it. A process that came "
              "and went between two samples is not drawn.")


def process_table(report: Report) -> Table:
    rows = [[field.replace("_faults", "").replace("_", " ") for field in PROCESS_FIELDS]]
    for job in report["processes"]:
        rows.append([job[field] if field == "name" else f"{job[field]:,}"
                     for field in PROCESS_FIELDS])
    return rows


def of_comparison(comparison: Comparison, find_floor: FindFloor) -> Document:
    page = Document("Faultline: a comparison")
    if failed := len(comparison.trials) - len(comparison.results):
        page.note(f"{failed} of {plural(len(comparison.trials), 'run')} failed. The plots leave "
                  "failures out, and the table gives their reasons.")
    if comparison.results:
        add_charts(page, comparison, find_floor)
    add_runs(page, comparison)
    return page


def of_simulation(source: engine.Source, form: Form, settings: Sequence[str],
                  reports: List[Report]) -> Document:
    page = Document("Faultline: a trace")
    axes = grid.axes_of(settings)
    comparison = Comparison(SIMULATOR, axes, list(map(Trial, grid.points(axes), reports)))
    add_locality(page, source, form, "the trace itself")
    if reports[1:]:
        add_charts(page, comparison, lambda trials: optimum.of_trace(source, trials, form))
    add_runs(page, comparison)
    return page


def of_run(result: Result, settings: grid.Settings, trace: Optional[str]) -> Document:
    page = Document("Faultline: one run")
    report = result.report
    shown = {key: str(report[key]) for key in ("policy", "frames")} if report else {}
    shown.update(settings)
    if result.problem:
        page.note(f"The run failed: {result.problem}")
    elif result.status == TIMED_OUT and "limit" in settings:
        page.note("limit= ended the run.")
    add_timeline(page, result, origin_of(KERNEL, shown))
    if trace and os.path.isfile(trace):
        add_locality(page, trace, None, "the kernel's trace")
    if report:
        page.heading("The kernel's report")
        columns = results.COLUMNS[KERNEL]
        page.table([[title for title, _ in columns], [show(report) for _, show in columns]])
        page.heading("Each program, and its faults by kind")
        page.table(process_table(report))
    return page
