"""Gradescope's results file and autograder bundle, as its "Autograder Specifications" give them."""
import json
import stat
import zipfile
from typing import Any, BinaryIO, Dict, List

from .assignment import Assignment
from .kit import Kit
from .marks import printable
from .roll import Row

RESULTS_VERSION = 1

# Run once, as root, when Gradescope builds its Ubuntu image. Grading the skeleton fills the cache
# of objects, and shows at once if the image cannot grade.
SETUP = """\
#!/usr/bin/env bash
set -eu
export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y --no-install-recommends make nasm gcc libc6-dev gcc-i686-linux-gnu \\
    python3 qemu-system-x86 util-linux
cd "$(dirname "$0")/faultline"
chmod +x tools/need
/usr/bin/python3 tools/faultline grade .
"""

# Gradescope copies this to /autograder/run_autograder, beside source, submission and results.
# The first results file is what stays if the grader cannot write its own.
RUN = """\
#!/usr/bin/env bash
set -eu
cd "$(dirname "$0")"
mkdir -p results
cat >results/results.json <<'END'
{failed}
END
exec /usr/bin/python3 source/faultline/tools/faultline grade submission --json results/results.json
"""

ASK_AGAIN = "Please tell your instructor, who can run the grader again."


def without_marks(assignment: Assignment, output: str) -> Dict[str, Any]:
    """It has no score, not even 0. Unless told, Gradescope would take the output for HTML."""
    return {"output": printable(output), "output_format": "text", "test_output_format": "text",
            "test_name_format": "text", "tests": [],
            "extra_data": {"version": RESULTS_VERSION, "assignment": assignment.name}}


def results(assignment: Assignment, row: Row) -> Dict[str, Any]:
    """The seed is left out, since students see this."""
    marks = row.marks
    said = [marks.note, *row.submission.doubts] if marks else [row.failure, ASK_AGAIN]
    document = without_marks(assignment, "\n".join(filter(None, said)))
    document["extra_data"].update(folder=row.label, name=row.owner.name, id=row.owner.id,
                                  flag=row.flag, taken=row.submission.taken_from)
    if marks:
        document["score"] = marks.score
        document["tests"] = [
            {"name": f"{mark.step.name}: {mark.step.title}", "score": mark.points,
             "max_score": mark.step.points, "output": mark.output, "output_format": "text",
             "visibility": mark.step.visibility} for mark in marks.steps]
    if marks and marks.standing:
        document["leaderboard"] = [
            {"name": "Faults over opt's", "value": marks.standing, "order": "asc"}]
    return document


def results_of_class(assignment: Assignment, rows: List[Row]) -> Dict[str, Any]:
    return {"version": RESULTS_VERSION, "assignment": assignment.name,
            "students": [results(assignment, row) for row in rows]}


def warning(assignment: Assignment) -> str:
    unseen = [step.name for step in assignment.steps if step.visibility != "visible"]
    return (f"While a step is hidden ({', '.join(unseen)}), Gradescope hides the total from "
            "students too. They still see the other steps.") if unseen else ""


def write_bundle(kit: Kit, file: BinaryIO) -> None:
    failed = json.dumps(without_marks(kit.assignment, f"No mark: the grader failed. {ASK_AGAIN}"))
    files = {"setup.sh": SETUP.encode(), "run_autograder": RUN.format(failed=failed).encode(),
             **{f"faultline/{name}": text for name, text in kit.as_tree().items()}}
    with zipfile.ZipFile(file, "w") as bundle:
        for name, text in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (stat.S_IFREG | (0o755 if text[:2] == b"#!" else 0o644)) << 16
            bundle.writestr(member, text, zipfile.ZIP_DEFLATED)
