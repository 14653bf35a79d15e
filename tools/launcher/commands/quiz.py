"""`faultline quiz`: a seeded paper for one student, or a different one for each of a class."""
import argparse
import functools
import os
import random
import re
import sys
from pathlib import Path
from typing import Dict, List, Tuple

from ..errors import Failure
from ..guest import batch
from ..guest.play import check_settings, option_names
from ..output import files, pdf, tables
from ..quiz import canvas, moodle
from ..quiz.paper import JSON_VERSION, KINDS, Paper, Plan, set_paper, share_options
from ..quiz.problem import Wishes
from ..quiz.students import can_be_printed, read_students
from ..simulator import engine, grid
from ..spelling import check_keys

USAGE = "[FLAG...] [kind=A,B,...] [seed=N] [KEY=VALUE...]"
EXAMPLES = f"""\
examples:
  faultline quiz seed=7                          # then again with --answers
  faultline quiz seed=7 policy=clock,aging frames=4 tick=3 length=20
  faultline quiz kind=walk,tlb,size marks=8,4,5 seed=7 --class names.txt --pdf sheets.pdf
  faultline quiz kind=table,walk seed=1..30 --secret "$SECRET" --title 'Week 5' --moodle week5.xml

kinds: {' '.join(KINDS)}. The default is table.
seed= picks the paper, and a range such as seed=1..30 gives a sheet for each. length=, pages= and
writes= (a percentage) shape a string. Other options are those of `faultline refs`.
"""

ENDINGS = {"text": "txt", "markdown": "md", "latex": "tex", "csv": "csv"}
OWN_OPTIONS = ("kind", "seed", "marks", "length", "pages", "writes")
MOST_SHEETS, MOST_QUESTIONS, LONGEST_TITLE = 1000, 50, 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("settings", metavar="KEY=VALUE", nargs="*", help="see below")
    flag("--answers", action="store_true", help="give the key, with its working")
    flag("--class", dest="students", metavar="N|FILE",
         help="a different sheet for each of N students, or for each name in a file")
    flag("--title", metavar="TEXT", help="the paper's heading")
    flag("--secret", metavar="TEXT",
         help="goes into every problem and is never printed, so the seed alone gives no key")
    flag("--table", choices=tables.FORMS, default="text", help="the sheets' form")
    flag("--out", metavar="FOLDER", help="write each sheet to a file of its own there")
    flag("--pdf", metavar="FILE", help="write all the sheets there, to print")
    flag("--moodle", metavar="FILE.xml", help="write a question bank: a variant for each sheet")
    flag("--canvas", metavar="FILE.zip", help="the same, as a quiz in QTI")
    flag("--json", metavar="FILE", help="write the problems there, with their answers")


def note(text: str) -> None:
    print(f"faultline: {text}", file=sys.stderr)


def number(key: str, text: str, low: int, high: int) -> int:
    if not re.fullmatch("[0-9]{1,10}", text) or not low <= int(text) <= high:
        raise Failure(f"{key}={text} is not valid; {key} takes {low}..{high}")
    return int(text)


def list_sheets(seed: str, group: str) -> List[Tuple[int, str]]:
    """The seed and the student of each. `group` is what --class gives, or ""."""
    if re.fullmatch("[0-9]+", group):
        students = [f"student {n + 1}" for n in range(number("--class", group, 1, MOST_SHEETS))]
    else:
        students = read_students(group) if group else [""]
    seeds = [number("seed", each, 0, 2**32 - 1) for each in grid.expand_values("seed", seed)]
    if len(seeds) * len(students) > MOST_SHEETS:
        raise Failure(f"one command makes at most {MOST_SHEETS} sheets")
    return [(each, student) for each in seeds for student in students]


def read_wishes(settings: grid.Settings, working: bool) -> Wishes:
    shape = {key: number(key, settings.pop(key), low, high) if key in settings else unset
             for key, low, high, unset in (("length", 2, 200, 0), ("pages", 2, 100, 0),
                                           ("writes", 0, 100, -1))}
    check_settings(grid.words_of(settings))
    return Wishes(settings, shape["length"], shape["pages"], shape["writes"], working)


def read_plan(settings: grid.Settings, arguments: argparse.Namespace) -> Plan:
    kinds = [kind.strip() for kind in settings.pop("kind", "table").split(",")]
    for kind in kinds:
        if kind not in KINDS:
            raise Failure(f"kind={kind} is not valid; kind takes {'|'.join(KINDS)}")
    if len(kinds) > MOST_QUESTIONS:
        raise Failure(f"a paper has at most {MOST_QUESTIONS} questions")
    marks = [number("marks", each, 1, 1000) for each in settings.pop("marks").split(",")
             ] if "marks" in settings else []
    if len(marks) not in (0, 1, len(kinds)):
        raise Failure(f"marks= has {len(marks)} numbers, and kind= {len(kinds)}")
    title = " ".join((arguments.title or "").split())
    if not can_be_printed(title) or len(title) > LONGEST_TITLE:
        raise Failure(f"--title takes at most {LONGEST_TITLE} characters, which can be printed")
    for flag in ("secret", "students", "out", "pdf", "moodle", "canvas"):
        if getattr(arguments, flag) == "":  # as from a shell's variable that is not set
            raise Failure(f"--{flag.replace('students', 'class')} is empty")
    working = bool(arguments.answers or arguments.moodle or arguments.canvas)
    wishes = {kind: read_wishes(share, working)
              for kind, share in share_options(kinds, settings).items()}
    secret = arguments.secret and os.fsencode(arguments.secret).hex()
    return Plan(kinds, wishes, marks * len(kinds) if len(marks) == 1 else marks, title or None,
                secret)


def file_name(place: int, paper: Paper, arguments: argparse.Namespace) -> str:
    """The place keeps apart names that differ only in what a file's name cannot have."""
    name = re.sub(r"\W+", "-", paper.student).strip("-")[:40] or f"seed-{paper.seed}"
    return f"{place:03}-{name}{'-answers' * arguments.answers}.{ENDINGS[arguments.table]}"


def write_sheets(papers: List[Paper], arguments: argparse.Namespace) -> List[str]:
    """All of them or none, and never over a different sheet. Returns their paths."""
    folder = Path(arguments.out)
    sheets = {file_name(place, paper, arguments):
              tables.document(paper.parts(arguments.answers), arguments.table).encode()
              for place, paper in enumerate(papers, 1)}
    for name, contents in sheets.items():
        if (folder / name).exists() and (folder / name).read_bytes() != contents:
            raise Failure(f"{folder / name} is there already, and differs. Nothing was written: "
                          "give --out another folder, or remove the old sheets")
    files.write_folder(folder, sheets)
    return [str(folder / name) for name in sheets]


def as_pdf(papers: List[Paper], with_key: bool) -> bytes:
    printer = pdf.Printer()
    for paper in papers:
        printer.add_sheet(paper.title(with_key), paper.subtitle(), paper.body(with_key),
                          paper.student or f"seed={paper.seed}")
    for heading in sorted(printer.without_font):
        note(f"no font has every letter of {heading!r}, so the PDF shows boxes; on Debian and "
             "Ubuntu, install fonts-noto-core and fonts-noto-cjk")
    return printer.finish()


def documents_of(papers: List[Paper], arguments: argparse.Namespace) -> Dict[str, bytes]:
    """By path, the files that each hold all the papers."""
    documents = {}
    if arguments.pdf:
        documents[arguments.pdf] = as_pdf(papers, arguments.answers)
    if arguments.moodle:
        documents[arguments.moodle] = moodle.bank(papers)
        for caution in moodle.cautions(papers):
            note(caution)
    if arguments.canvas:
        documents[arguments.canvas] = canvas.bank(papers)
    if (arguments.moodle or arguments.canvas) and len(papers) == 1:
        note("every student will get the same variant; for more, give a range, as in seed=1..30")
    return documents


def check_outputs(arguments: argparse.Namespace) -> None:
    """Before the work. A file may go into the folder that --out is about to make."""
    paths = [arguments.json, arguments.pdf, arguments.moodle, arguments.canvas]
    files.check_distinct(arguments.students, arguments.out, *paths)
    coming = arguments.out and not os.path.exists(arguments.out) and Path(arguments.out).resolve()
    files.check_writable(*(path for path in paths
                           if path and Path(path).resolve().parent != coming))
    if arguments.pdf:
        pdf.libraries()


def main(arguments: argparse.Namespace) -> int:
    settings = grid.parse_settings(arguments.settings + arguments.after_dashes)
    check_keys(settings, list(dict.fromkeys([*OWN_OPTIONS, *option_names()])),
               [*grid.option_names(), *engine.describe()["own_options"]])
    seed = settings.pop("seed", str(random.randrange(1, 100000)))
    plan = read_plan(settings, arguments)
    sheets = list_sheets(seed, arguments.students or "")
    check_outputs(arguments)

    papers = batch.run_all("setting", functools.partial(set_paper, plan), sheets)
    documents = documents_of(papers, arguments)
    written = write_sheets(papers, arguments) if arguments.out else []
    for path, contents in documents.items():
        files.write_bytes(path, contents)
    if arguments.json:
        facts = [paper.facts() for paper in papers]
        files.write_json(arguments.json,
                         {"version": JSON_VERSION, "sheets": facts} if facts[1:] else facts[0])
    if arguments.table == "latex":
        for text in [text for text in (plan.title or "", *(paper.student for paper in papers))
                     if not tables.suits_pdflatex(text)][:1]:
            note(f"pdflatex has no letters for {text!r}; use --pdf, or lualatex and another font")
    if written or documents:
        print(*written, *documents, sep="\n")
    else:
        parts = [part for at, paper in enumerate(papers)
                 for part in paper.parts(arguments.answers, new_page=at > 0)]
        print(tables.document(parts, arguments.table), end="")
    return 0
