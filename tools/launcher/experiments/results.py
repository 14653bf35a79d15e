"""A finished comparison, and its three plain forms: a table, CSV and JSON."""
import csv
import io
import re
from dataclasses import dataclass
from typing import Any, Callable, Dict, List, Tuple

from ..output import files
from ..output.tables import inert
from ..output.words import seconds
from ..simulator import grid, simulation, summary
from .trials import Trial

KERNEL, SIMULATOR = "kernel", "simulator"
JSON_VERSION = 1

Report = Dict[str, Any]
Column = Tuple[str, Callable[[Report], str]]
Table = List[List[str]]  # the first row is the titles


@dataclass
class Comparison:
    source: str  # KERNEL or SIMULATOR
    axes: grid.Axes
    trials: List[Trial]

    @property
    def results(self) -> List[Trial]:
        return [trial for trial in self.trials if not trial.problem]


def cpu_use(report: Report) -> float:
    return float(report["user_us"] / max(report["elapsed_us"], 1))


def count(title: str, key: str) -> Column:
    return title, lambda report: f"{report[key]:,}"


COLUMNS: Dict[str, List[Column]] = {
    KERNEL: [count("faults", "faults"), count("soft", "soft_faults"), count("pages in", "pages_in"),
             count("pages out", "pages_out"), count("suspensions", "suspensions"),
             ("time", lambda report: seconds(report["elapsed_us"])),
             ("CPU use", lambda report: f"{cpu_use(report):.1%}")],
    SIMULATOR: [count("faults", "faults"), count("soft", "soft_faults"),
                count("write-backs", "pages_out"),
                ("hit ratio", lambda report: f"{report['hit_ratio']:.2%}"),
                ("ratio to opt", lambda report: f"{report['opt_ratio']:.3f}"
                 if report["opt_ratio"] else "-"),
                ("mean resident", lambda report: f"{report['mean_resident']:.1f}")],
}


def describe(settings: grid.Settings) -> str:
    return " ".join(f'{key}="{value}"' if " " in value else f"{key}={value}"
                    for key, value in settings.items())


def headline(source: str, settings: grid.Settings) -> str:
    return f"data from the {source}" + (f"; {describe(settings)}" if settings else "")


def remark(trial: Trial) -> str:
    if trial.problem:
        return "FAILED: " + trial.problem.splitlines()[0]
    inexact = f"not exact (open={trial.report['open']})" if "open" in trial.report else ""
    return "; ".join(filter(None, ["ended by limit=" if trial.limited else "", inexact]))


def table(comparison: Comparison) -> Table:
    """The settings that vary, the counts, and a last column for remarks."""
    keys = grid.varying(comparison.axes) or list(comparison.axes)
    columns = COLUMNS[comparison.source]
    if comparison.source == KERNEL and "compress" in comparison.axes:
        columns = [*columns, count("compressed faults", "compressed_faults"),
                   count("compressed frames", "compressed_frames")]
    if "tlb" in comparison.axes:
        hits = [count("TLB hits", "tlb_hits")] * (comparison.source == SIMULATOR)
        columns = [*columns, *hits, count("TLB misses", "tlb_misses")]
    if comparison.source == SIMULATOR and any(key in comparison.axes for key in simulation.TIMES):
        columns = [*columns, summary.ACCESS_TIME]
    rows = [[*keys, *(title for title, _ in columns), ""]]
    for trial in comparison.trials:
        counts = ["-" if trial.problem else show(trial.report) for _, show in columns]
        rows.append([*(trial.settings[key] for key in keys), *counts, remark(trial)])
    return rows


def typed(settings: grid.Settings) -> Report:
    return {key: int(value) if key != "run" and re.fullmatch("[0-9]{1,18}", value) else value
            for key, value in settings.items()}


def record(comparison: Comparison, trial: Trial) -> Report:
    """The settings as given, then the report, then how the run ended."""
    given = typed(trial.settings)
    return {**given, **trial.report, **given, "source": comparison.source, "status": trial.status,
            "problem": trial.problem}


def write_json(path: str, comparison: Comparison) -> None:
    files.write_json(path, {"version": JSON_VERSION,
                            "runs": [record(comparison, trial) for trial in comparison.trials]})


def flat_record(comparison: Comparison, trial: Trial) -> Report:
    """With a column for every option too, since many defaults depend on frames=."""
    names = {name.replace("-", "_"): name for name in grid.option_names()}
    fields = {names.get(key, key): value for key, value in record(comparison, trial).items()
              if key not in ("version", "options", "processes", "fault_at", "resident",
                             "final_frames")}
    return {**fields, **typed(trial.report.get("options", {})), **fields}


def write_csv(path: str, comparison: Comparison) -> None:
    rows = [flat_record(comparison, trial) for trial in comparison.trials]
    fullest = max(rows, key=len)  # a run that made no report has only some of the columns
    text = io.StringIO()
    writer = csv.DictWriter(text, list(fullest))
    writer.writeheader()
    writer.writerows({key: inert(value) if isinstance(value, str) else value
                      for key, value in row.items()} for row in rows)
    files.write_text(path, text.getvalue())
