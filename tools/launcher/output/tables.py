"""Headings, paragraphs and tables, as text, Markdown, LaTeX, HTML or CSV.

Users' text stays text.
"""
import csv
import html
import io
import re
import shutil
import textwrap
import unicodedata
from dataclasses import dataclass
from typing import Callable, Dict, Iterator, List, Optional, Sequence, Union

Rows = List[List[str]]

LATEX_WIDTH = 68  # characters of the small typewriter font that fit an article's line
DOCUMENT_WIDTH = 96  # and the line of this one:
DOCUMENT_START = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\renewcommand{\arraystretch}{1.4}
\pagestyle{empty}
\begin{document}
"""
LATEX_SIGNS = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
               "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}",
               "]": "{]}", "*": "{*}", **{sign: "\\" + sign for sign in "#$%&_{}"}}


@dataclass
class Heading:
    text: str
    new_page: bool = False


@dataclass
class Paragraph:
    text: str


@dataclass
class Lines:
    lines: List[str]
    listed: bool = False


@dataclass
class Table:
    """The first row and the first column are labels. Text keeps a cell's leading space."""
    rows: Rows


Part = Union[Heading, Paragraph, Lines, Table]


def width_of(text: str) -> int:
    """On a terminal, an ideograph takes two places."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " if letter.isspace() else "?"
                   for letter in text)


def holds_numbers(column: Sequence[str]) -> bool:
    """Whether a column, title first, is to be aligned to the right."""
    return all(re.fullmatch(r"-|[0-9][0-9,.]*(%| ?[mun]?s)?", cell) for cell in column[1:])


def pad(column: Sequence[str], to_the_right: bool = False) -> List[str]:
    widest = max(map(width_of, column))
    spaces = (" " * (widest - width_of(text)) for text in column)
    return [space + text if to_the_right else text + space for text, space in zip(column, spaces)]


def print_table(rows: Rows, labels: Optional[int] = None) -> None:
    """Results, for a terminal. The first row is the titles, and lines are never cut.

    Columns of numbers are aligned to the right; or, given `labels`, all but the first that many.
    """
    columns = [pad([printable(cell) for cell in column],
                   holds_numbers(column) if labels is None else at >= labels)
               for at, column in enumerate(zip(*rows))]
    for row in zip(*columns):
        print("  ".join(row).rstrip())


def blocks(rows: Rows, width: int, gap: int) -> Iterator[Rows]:
    """The table, padded, in pieces that fit the width, each with the labels."""
    columns = [pad(column) for column in zip(*rows)]
    block = columns[:1]
    for padded in columns[1:]:
        used = sum(width_of(each[0]) + gap for each in block)
        if len(block) > 1 and used + width_of(padded[0]) > width:
            yield [list(row) for row in zip(*block)]
            block = columns[:1]
        block.append(padded)
    yield [list(row) for row in zip(*block)]


def as_text(part: Part) -> str:
    width = shutil.get_terminal_size((100, 24)).columns
    if isinstance(part, Heading):
        return "\f" * part.new_page + part.text
    if isinstance(part, Paragraph):
        return textwrap.fill(part.text, min(width, 100), break_on_hyphens=False)
    if isinstance(part, Lines):
        return "\n".join(part.lines)
    return "\n\n".join("\n".join(" ".join(row).rstrip() for row in block)
                       for block in blocks(part.rows, width, 1))


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_|<>\[\]&~$#])", r"\\\1", text.strip())


def as_markdown(part: Part) -> str:
    if isinstance(part, Heading):
        return f"{'##' if part.new_page else '###'} {markdown_text(part.text)}"
    if isinstance(part, Paragraph):
        return markdown_text(part.text)
    if isinstance(part, Lines):
        return ("\n" if part.listed else "\n\n").join("- " * part.listed + markdown_text(line)
                                                      for line in part.lines)
    rows = [[markdown_text(cell) for cell in row] for row in part.rows]
    rows.insert(1, ["---"] * len(rows[0]))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def latex_text(text: str) -> str:
    return "".join(LATEX_SIGNS.get(letter, letter) for letter in text.strip())


def latex_cell(text: str) -> str:
    """A blank to write in needs no line under it, since the cell has a box."""
    return "~" * text.count("_") if set(text) <= set(" _") else latex_text(text)


def latex_table(rows: Rows) -> str:
    lines = [" & ".join(map(latex_cell, row)) + r" \\ \hline" for row in rows]
    return "\n".join([r"\noindent{\small\ttfamily\setlength{\tabcolsep}{3pt}%",
                      rf"\begin{{tabular}}{{|{'l|' * len(rows[0])}}} \hline", *lines,
                      r"\end{tabular}}\medskip"])


def as_latex(part: Part, width: int = LATEX_WIDTH) -> str:
    if isinstance(part, Heading):
        return "\\clearpage\n" * part.new_page + rf"\subsection*{{{latex_text(part.text)}}}"
    if isinstance(part, Paragraph):
        return rf"\noindent {latex_text(part.text)}\medskip"
    if isinstance(part, Lines):
        return "\n\n".join(rf"\noindent {latex_text(line)}" for line in part.lines) + r"\medskip"
    return "\n\n".join(map(latex_table, blocks(part.rows, width, 1)))


def suits_pdflatex(text: str) -> bool:
    """Whether its default fonts have every letter: Latin ones, with at most one usual accent."""
    return all(letter in "ßæÆøØłŁœŒı‘’“”–—" or letter < "\u0180" and re.fullmatch(
        "[ -~][\u0300-\u030c\u0327]?", unicodedata.normalize("NFD", letter)) for letter in text)


def html_part(part: Part) -> str:
    """Moodle and Canvas keep no style sheet, so a table carries its own look."""
    if isinstance(part, Heading):
        return f"<h4>{html.escape(part.text)}</h4>"
    if isinstance(part, Paragraph):
        return f"<p>{html.escape(part.text)}</p>"
    if isinstance(part, Lines):
        return f"<p>{'<br>'.join(map(html.escape, part.lines))}</p>"
    return "".join('<table border="1" cellpadding="4" style="font-family: monospace">' + "".join(
        "<tr>" + "".join(f"<td>{html.escape(cell.strip())}</td>" for cell in row) + "</tr>"
        for row in block) + "</table><br>" for block in blocks(part.rows, DOCUMENT_WIDTH, 1))


def as_html(parts: Sequence[Part]) -> str:
    return "".join(html_part(part) + "\n" for part in worth_printing(parts))


def inert(text: str) -> str:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    return "'" + text if re.match(r"\s*[-=+@]|[\t\r]", text) else text


def as_csv(parts: Sequence[Part]) -> str:
    """Every row is as wide as the widest, and a sentence is a row's first cell."""
    rows: Rows = []
    for part in parts:
        if isinstance(part, Table):
            rows += part.rows
        else:
            rows += [[line] for line in (part.lines if isinstance(part, Lines) else [part.text])]
    width = max(map(len, rows))
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [inert(cell.strip()) for cell in row] + [""] * (width - len(row)) for row in rows)
    return out.getvalue()


WRITERS: Dict[str, Callable[[Part], str]] = {"text": as_text, "markdown": as_markdown,
                                             "latex": as_latex}
FORMS = (*WRITERS, "csv")


def worth_printing(parts: Sequence[Part]) -> List[Part]:
    return [part for part in parts if not isinstance(part, Lines) or part.lines]


def render(parts: Sequence[Part], form: str) -> str:
    parts = worth_printing(parts)
    if form == "csv":
        return as_csv(parts)
    text = ""
    for part, before in zip(parts, [None, *parts]):
        close = form == "text" and isinstance(before, Heading) and isinstance(part, Paragraph)
        text += "\n" * (before is not None and not close) + WRITERS[form](part) + "\n"
    return text


def document(parts: Sequence[Part], form: str) -> str:
    """As render(), but ready to print: LaTeX gets its preamble."""
    if form != "latex":
        return render(parts, form)
    body = [as_latex(part, DOCUMENT_WIDTH) for part in worth_printing(parts)]
    return "\n\n".join([DOCUMENT_START, *body, "\\end{document}\n"])
