"""The simulator's reports as a table, with the conventions that a reader could not know."""
from typing import Callable, List, Tuple

from ..output import tables
from . import engine
from .access_time import MEMORY_NS
from .simulation import TIMES, Report

MOST_FRAMES_SHOWN = 32

Column = Tuple[str, Callable[[Report], str]]


def show_time(nanoseconds: float) -> str:
    for unit, size in (("ms", 1e6), ("us", 1e3)):
        if nanoseconds >= size:
            return f"{nanoseconds / size:.2f} {unit}"
    return f"{nanoseconds:.2f}".rstrip("0").rstrip(".") + " ns"


ACCESS_TIME: Column = ("access time", lambda report: show_time(report["effective_access_ns"]))


def column(title: str, key: str, style: str = "") -> Column:
    return title, lambda report: "-" if report[key] is None else format(report[key], style)


TLB_COUNTS = [column("TLB hits", "tlb_hits", ","), column("TLB misses", "tlb_misses", ",")]
NAMED_PAGES = "For the TLB's sets, pages with names are numbered from 0 as they first appear."


def setting_columns(reports: List[Report], varying: List[str]) -> List[Column]:
    def of(key: str) -> Column:
        field = key.replace("-", "_")
        if key in TIMES:
            return key, lambda report: show_time(report[field])
        return column(key, field)

    return [of(key) for key in dict.fromkeys(["policy", "frames", *varying])
            if key.replace("-", "_") in reports[0]]


def columns_for(reports: List[Report], varying: List[str]) -> List[Column]:
    """Columns that would say nothing about these runs are left out."""
    columns = setting_columns(reports, varying)
    columns.append(column("faults", "faults", ","))
    if any(report["buffer"] for report in reports):
        columns.append(column("soft faults", "soft_faults", ","))
    columns += [column("first touches", "first_touches", ","),
                column("write-backs", "pages_out", ","), column("hit ratio", "hit_ratio", ".2%"),
                column("ratio to opt", "opt_ratio", ".3f")]
    variable = {policy["name"] for policy in engine.describe()["policies"]
                if policy["allocation"] == "variable_local"}
    if any(report["policy"] in variable for report in reports):
        columns.append(column("mean resident", "mean_resident", ".1f"))
    if "tlb" in reports[0]:
        columns += TLB_COUNTS
    return columns + [ACCESS_TIME]


def print_columns(columns: List[Column], reports: List[Report]) -> None:
    tables.print_table([[title for title, _ in columns],
                        *([cell(report) for _, cell in columns] for report in reports)], labels=1)


def heading(first: Report, varying: List[str]) -> str:
    """What was read, and those terms of the effective access time that all rows share."""
    terms = {"memory-time": f"{show_time(first.get('memory_time', MEMORY_NS))} memory"}
    if "tlb" in first:
        terms["tlb-time"] = f"{show_time(first.get('tlb_time', 0))} TLB"
        terms["levels"] = f"levels={first.get('levels', 1)}"
    if "write_time" in first:
        terms["write-time"] = f"{show_time(first['write_time'])} a write-back"
    if "fault_time" in first:
        terms["fault-time"] = f"{show_time(first['fault_time'])} a fault"
    else:
        terms["disk"] = f"disk={first['disk']}"
    shared = " and ".join(text for key, text in terms.items() if key not in varying)
    size = first.get("page_size")
    return (f"references: {first['references']:,} ({first['format']} form"
            + (f", pages of {size:,} bytes)" if size else ")")
            + (f"; effective access time with {shared}" if shared else ""))


def conventions(reports: List[Report], varying: List[str]) -> List[str]:
    """Those that a reader of the table could not know."""
    first, said = reports[0], []
    ticking = [report for report in reports if report["uses_ticks"]]
    if ticking and first.get("stated_ticks"):
        said.append("A tick comes at each |, and nowhere else.")
    elif ticking and "tick" not in varying:
        names = ", ".join(dict.fromkeys(report["policy"] for report in ticking))
        period = "reference" if first["tick"] == 1 else f"{first['tick']} references"
        said.append(f"A tick follows every {period} ({names}).")
    if first["use_on_load"] == "off" and "use-on-load" not in varying:
        said.append("A page is loaded with U clear.")
    if first["ties"] == "frame" and "ties" not in varying:
        said.append("Of equal pages, the one in the lowest frame goes.")
    if "start_frames" in first:
        said.append("The frames that are full at the start count in no total.")
    if any(report.get("named_pages") and report["tlb_ways"] < report["tlb"] for report in reports):
        said.append(NAMED_PAGES)
    if "processes" not in first and any(report.get("tlb_flush") == "on" for report in reports):
        said.append("The trace marks no switch of process, so tlb-flush=on changes nothing.")
    if "open" in first:
        said.append(f"These figures come from an inexact trace (open={first['open']}).")
    return said


def show_frame(frame: Report) -> str:
    return f"{frame['page']} {frame['used']}{frame['dirty']} {frame['value'] or ''}".rstrip()


def print_details(reports: List[Report], varying: List[str]) -> None:
    """What goes below the table: the conventions, and a row for each process."""
    if not reports:
        return
    for sentence in conventions(reports, varying):
        print(sentence)
    if 0 < len(reports[0].get("final_frames", [])) <= MOST_FRAMES_SHOWN:
        print("\nThe frames at the end (page, use and dirty bits, and the policy's value):")
        for report in reports:
            settings = " ".join(f"{key}={cell(report)}"
                                for key, cell in setting_columns(reports, varying))
            print(f"{settings}: {', '.join(map(show_frame, report['final_frames']))}")
    if "processes" in reports[0]:
        columns = [*setting_columns(reports, varying), column("process", "pid")]
        columns += [column("quota", "quota")] * ("quota" not in varying
                                                 and any(report["quota"] for report in reports))
        columns += [column("references", "references", ","), column("faults", "faults", ","),
                    column("first touches", "first_touches", ","),
                    column("write-backs", "pages_out", ",")]
        columns += TLB_COUNTS * ("tlb" in reports[0])
        print()
        print_columns(columns, [{**report, "quota": report["quota"] or None, **process}
                                for report in reports for process in report["processes"]])


def print_table(reports: List[Report], varying: List[str]) -> None:
    print(heading(reports[0], varying))
    print_columns(columns_for(reports, varying), reports)
    print_details(reports, varying)
