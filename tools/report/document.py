"""One self-contained HTML page of plots, notes and tables. All text is escaped here."""
import argparse
import html
import io
import re
import shlex
import sys
import warnings
from typing import Any, List

from launcher.experiments.results import Table
from launcher.output.files import replaced_when_done, write_text
from launcher.output.tables import holds_numbers

# Tells the browser to fetch nothing and run nothing.
CONTENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem }
h2 { font-size: 1.2rem; margin-top: 2rem }
p { overflow-wrap: anywhere }
pre { background: #f3f3f3; padding: .7rem 1rem; white-space: pre-wrap; overflow-wrap: anywhere }
figure { margin: 2rem 0 .5rem }
svg { width: 100%; height: auto }
.scrolls { overflow-x: auto }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: left; border-bottom: 1px solid #ddd }
.number { text-align: right; white-space: nowrap }
.listing td { border: 0; padding: 0 .7rem; text-align: right; white-space: nowrap }
.listing th { text-align: right }
.listing td:last-child { font-family: monospace; white-space: pre; text-align: left; width: 100% }
"""

# A name in another alphabet is drawn by the browser, with fonts that matplotlib need not have.
warnings.filterwarnings("ignore", "Glyph .* missing from")


def inline_svg(figure: Any) -> str:
    """Inside HTML, SVG needs no prologue and no namespaces."""
    drawing = io.StringIO()
    figure.savefig(drawing, format="svg",
                   metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    tag, _, rest = drawing.getvalue().partition("<svg")[2].partition(">")
    tag = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag)
    return f"<svg{tag}>{rest}"


def row_of(tag: str, cells: List[str], numeric: List[bool], attributes: str = "") -> str:
    openings = [f'<{tag} class="number">' if number else f"<{tag}>" for number in numeric]
    return f"<tr{attributes}>" + "".join(f"{opening}{html.escape(cell)}</{tag}>"
                                         for opening, cell in zip(openings, cells)) + "</tr>"


class Document:
    def __init__(self, title: str) -> None:
        self.title = title
        self.figures: List[Any] = []
        self._parts: List[Any] = []  # HTML, or a figure that is yet to be drawn

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{html.escape(text)}</h2>")

    def note(self, text: str) -> None:
        self._parts.append(f"<p>{html.escape(text)}</p>")

    def plot(self, figure: Any) -> None:
        self.figures.append(figure)
        self._parts.append(figure)

    def table(self, rows: Table) -> None:
        numeric = [holds_numbers(column) for column in zip(*rows)]
        lines = [row_of("th", rows[0], numeric), *(row_of("td", row, numeric) for row in rows[1:])]
        self._parts += ['<div class="scrolls"><table>', *lines, "</table></div>"]

    def listing(self, rows: Table, shares: List[float]) -> None:
        """The last column is source text. Each line is shaded by its share, from 0 to 1."""
        plain = [False] * len(rows[0])
        lines = [row_of("td", row, plain, f' style="background: rgba(213,94,0,{shade:.2f})"'
                        if (shade := 0.5 * share ** 0.5) else "")
                 for row, share in zip(rows[1:], shares)]
        self._parts += ['<div class="scrolls"><table class="listing">',
                        row_of("th", rows[0], plain), *lines, "</table></div>"]

    def as_html(self, command: List[str]) -> str:
        title = html.escape(self.title)
        body = (part if isinstance(part, str) else f"<figure>{inline_svg(part)}</figure>"
                for part in self._parts)
        return "\n".join([
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{CONTENT_POLICY}">',
            f"<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
            f"<pre>{html.escape(shlex.join(command))}</pre>", *body, "</body>\n</html>\n"])

    def save(self, arguments: argparse.Namespace) -> None:
        """Writes the files that --html and --plot name."""
        if arguments.html:
            write_text(arguments.html, self.as_html(arguments.command_line))
        if arguments.plot and self.figures:
            with replaced_when_done(arguments.plot) as file:
                self.figures[0].savefig(file, format=arguments.plot[-3:].lower())
        elif arguments.plot:
            print(f"faultline: no plot, so {arguments.plot} is not written", file=sys.stderr)
