"""`faultline quiz`: a seeded problem for one student, or a different one for each of a class."""
import argparse
import csv
import random
import re
import sys
from pathlib import Path
from typing import Dict, List, Tuple

from ..errors import Failure
from ..guest import machine as machines
from ..guest.play import check_settings
from ..output import tables
from ..output.files import check_distinct, check_writable, write_json
from ..quiz import problems, translation
from ..quiz.problems import Dice, Problem, Wishes
from ..simulator import grid, unpack

USAGE = "[FLAG...] [seed=N] [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline quiz seed=7                          # then again with --answers
  faultline quiz seed=7 policy=clock,aging frames=4 tick=3 length=20
  faultline quiz kind=belady
  faultline quiz kind=translate --answers
  faultline quiz seed=7 --class names.txt --table latex --out sheets

kind= is table (the default), belady or translate. seed= picks the problem, and a range such as
seed=1..30 gives a sheet for each. length=, pages= and writes= (a percentage) shape the string.
Other options are those of `faultline refs`.
"""

KINDS = {"table": problems.fill_in, "belady": problems.belady, "translate": translation.translate}
ENDINGS = {"text": "txt", "markdown": "md", "latex": "tex", "csv": "csv"}
JSON_VERSION = 1
MOST_SHEETS = 1000
HEADING = re.compile(r"(?i)((full|first|last|student|user)[ _]?)?(names?|id|e-?mail)|students?")

# The seed, and the student's name or "".
Sheet = Tuple[int, str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("settings", metavar="KEY=VALUE", nargs="*", help="see below")
    flag("--answers", action="store_true", help="solve it on the MMU, with the reasons")
    flag("--class", dest="students", metavar="N|FILE",
         help="a different sheet for each of N students, or for each name in a file")
    flag("--table", choices=tables.FORMS, default="text", help="the sheets' form")
    flag("--out", metavar="FOLDER", help="write each sheet to a file of its own there")
    flag("--json", metavar="FILE", help="write the problem there, with its answers")


def number(key: str, text: str, low: int, high: int) -> int:
    if not re.fullmatch("[0-9]{1,10}", text) or not low <= int(text) <= high:
        raise Failure(f"{key}={text} is not valid; {key} takes {low}..{high}")
    return int(text)


def cells_of(line: str) -> List[str]:
    try:
        cells = next(csv.reader([re.sub("[;\t]", ",", line)], skipinitialspace=True))
    except csv.Error:
        raise Failure(f"{line[:40]!r} cannot be a student's name") from None
    return [" ".join(cell.split()) for cell in cells if cell.strip()]


def read_students(given: str) -> List[str]:
    """A file has a student on each line: a name, or a spreadsheet's row."""
    if re.fullmatch("[0-9]+", given):
        return [f"student {n}" for n in range(1, number("--class", given, 1, MOST_SHEETS) + 1)]
    with open(given, "rb") as file:
        data = b"".join(unpack.plain_text(file, given))
    try:
        lines = data.decode("utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise Failure(f"{given} is not UTF-8 or UTF-16; save it as one of those") from None
    rows = [cells for line in lines
            if not line.lstrip().startswith("#") and (cells := cells_of(line))]
    if rows and any(HEADING.fullmatch(cell) for cell in rows[0]):
        header = ", ".join(rows.pop(0))
        print(f"faultline: {given}: skipped {header!r} as a header", file=sys.stderr)
    names = [", ".join(cells) for cells in rows]
    for at, name in enumerate(names[:MOST_SHEETS]):
        if name in names[:at] or not name.isprintable():
            raise Failure(f"{given}: {name!r} comes twice or cannot be printed; a sheet follows "
                          "from its name, so each line needs one of its own")
    if not names:
        raise Failure(f"{given} has no names")
    return names


def list_sheets(seed: str, students: List[str]) -> List[Sheet]:
    seeds = [number("seed", each, 0, 2**32 - 1)
             for each in grid.expand_values("seed", seed)]
    if len(seeds) * len(students) > MOST_SHEETS:
        raise Failure(f"one command makes at most {MOST_SHEETS} sheets")
    return [(each, student) for each in seeds for student in students]


def read_wishes(settings: Dict[str, str], answers: bool) -> Wishes:
    shape = {key: number(key, settings.pop(key), low, high) if key in settings else unset
             for key, low, high, unset in (("length", 2, 200, 0), ("pages", 2, 100, 0),
                                           ("writes", 0, 100, -1))}
    check_settings(problems.words_of(settings))
    return Wishes(settings, shape["length"], shape["pages"], shape["writes"], answers,
                  machines.Machine())


def pose(kind: str, sheet: Sheet, wishes: Wishes, new_page: bool) -> Problem:
    seed, student = sheet
    problem = KINDS[kind](Dice(f"{kind} {seed} {student}"), wishes)
    title = f"{'Answers' if wishes.answers else 'Quiz'}{' for ' * bool(student)}{student}"
    return Problem({"version": JSON_VERSION, "kind": kind, "seed": seed, "student": student or None,
                    **problem.facts},
                   [tables.Heading(f"{title} (kind={kind} seed={seed})", new_page), *problem.parts])


def file_name(place: int, sheet: Sheet, arguments: argparse.Namespace) -> str:
    """The place keeps apart names that differ only in what a file's name cannot have."""
    seed, student = sheet
    name = re.sub(r"\W+", "-", student).strip("-")[:40] or f"seed-{seed}"
    return f"{place:03}-{name}{'-answers' * arguments.answers}.{ENDINGS[arguments.table]}"


def main(arguments: argparse.Namespace) -> int:
    settings = grid.parse_settings(arguments.settings + arguments.after_dashes)
    kind = settings.pop("kind", "table")
    if kind not in KINDS:
        raise Failure(f"kind={kind} is not valid; kind takes {'|'.join(KINDS)}")
    students = [""] if arguments.students is None else read_students(arguments.students)
    wanted = list_sheets(settings.pop("seed", str(random.randrange(1, 100000))), students)
    wishes = read_wishes(settings, arguments.answers)
    check_writable(arguments.json)
    check_distinct(arguments.students, arguments.json)
    if arguments.out is not None:
        Path(arguments.out).mkdir(parents=True, exist_ok=True)

    posed = [pose(kind, sheet, wishes, at > 0 and arguments.out is None)
             for at, sheet in enumerate(wanted)]
    if arguments.json:
        facts = [problem.facts for problem in posed]
        write_json(arguments.json,
                   {"version": JSON_VERSION, "sheets": facts} if facts[1:] else facts[0])
    if arguments.out is None:
        parts = [part for problem in posed for part in problem.parts]
        print(tables.document(parts, arguments.table), end="")
        return 0
    for place, (sheet, problem) in enumerate(zip(wanted, posed), 1):
        path = Path(arguments.out) / file_name(place, sheet, arguments)
        path.write_text(tables.document(problem.parts, arguments.table), encoding="utf-8")
        print(path)
    return 0
