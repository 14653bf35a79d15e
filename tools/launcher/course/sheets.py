"""Marks as people get them: one student's explanation, and a class's CSV file."""
import csv
import io
import re
import textwrap
from typing import Dict, List

from ..output.tables import inert
from .assignment import Assignment, Step
from .marks import WIDTH, Marks, printable
from .roll import Row


def steps_explained(marks: Marks) -> List[str]:
    lines = [f"{marks.note}\n"] if marks.note else []
    width = max(len(mark.step.name) for mark in marks.steps)
    for mark in marks.steps:
        lines.append(f"{'FAILED' if mark.output else 'ok':<7}{mark.points:>3}/{mark.step.points:<4}"
                     f"{mark.step.name:<{width}}  {mark.step.title}")
        if mark.failed_check:
            lines.append(textwrap.indent(mark.output, "    ") + "\n")
        if mark.excused:
            lines.append(f"    Not counted until the steps above pass: {' '.join(mark.excused)}")
    if marks.standing:
        lines.append(f"\nFaults over opt's: {marks.standing:.4f} "
                     "(a geometric mean; lower is better)")
    return lines


def what_was_taken(row: Row) -> List[str]:
    return [f"Taken: {path}" + f", as {name}" * (path != name)
            for name, path in row.submission.taken_from.items()] + row.submission.doubts


def explanation(assignment: Assignment, row: Row) -> str:
    lines = [*taken, ""] if (taken := what_was_taken(row)) else []
    if not row.marks:
        return printable("\n".join([*lines, textwrap.fill(row.remark, WIDTH), ""]))
    lines += steps_explained(row.marks)
    if changed := row.submission.edited_elsewhere:
        lines.append(f"\nOnly {' and '.join(assignment.files)} can be handed in. Changes to these "
                     f"will not count: {' '.join(changed)}")
    lines.append(f"\n{assignment.name}: {row.marks.score} of {row.marks.most} points\n")
    return printable("\n".join(lines))


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def summary_line(row: Row) -> str:
    score = f"{row.marks.score:>4}/{row.marks.most}" if row.marks else " no mark"
    return f"{score}  {one_line(row.label)}" + f"  ({one_line(row.remark)})" * bool(row.flag)


def feedback(assignment: Assignment, rows: List[Row]) -> Dict[str, bytes]:
    """A file for each student. Names differ even where letter case does not count."""
    files: Dict[str, bytes] = {}
    for row in rows:
        stem = re.sub(r"[^\w .-]", "_", row.short_label).strip(". -")[:60] or "hand-in"
        used = {name.casefold() for name in files}
        names = (f"{stem}{f'-{copy}' * (copy > 1)}.txt" for copy in range(1, len(rows) + 1))
        name = next(name for name in names if name.casefold() not in used)
        files[name] = explanation(assignment, row).encode()
    return files


def as_csv(assignment: Assignment, steps: List[Step], rows: List[Row]) -> str:
    contest = any("rival" in check.keys for step in steps for check in step.checks)
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["folder", "assignment", "score", "max_score", *(step.name for step in steps),
                    *["opt_ratio"] * contest, "note", "name", "id", "late", "flag", "taken"])
    for row in rows:
        marks = row.marks
        failed = [mark.failed_check for mark in marks.steps if mark.failed_check] if marks else []
        note = [row.remark, f"First failed check: {failed[0]}." if failed else "",
                marks.note if marks and marks.note != row.remark else ""]
        words = [" ".join(note), row.owner.name, row.owner.id, "late" * row.owner.late, row.flag,
                 "; ".join(row.submission.taken_from.values())]
        points = [str(mark.points) for mark in marks.steps] if marks else [""] * len(steps)
        table.writerow([inert(printable(row.label)), assignment.name, marks.score if marks else "",
                        sum(step.points for step in steps), *points,
                        *[marks.standing if marks else ""] * contest,
                        *(inert(one_line(each)) for each in words)])
    return text.getvalue()
