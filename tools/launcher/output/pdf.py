"""Headings, paragraphs and tables as a PDF. Pango finds a font for any script, and shapes it."""
import io
from typing import Any, Callable, List, NamedTuple, Sequence, Set, Tuple

from ..errors import Failure
from .tables import (DOCUMENT_WIDTH, Heading, Lines, Paragraph, Part, Rows, Table, blocks,
                     worth_printing)

WIDTH, HEIGHT, MARGIN = 595, 842, 50  # A4, in points
GAP, ROW, ROW_TO_WRITE_IN = 7, 13, 19
TITLE, HEADING, BODY, SMALL = "Sans Bold 13px", "Sans Bold 10px", "Sans 9.5px", "Sans 8px"
FIXED = "Monospace 8.3px"
MOST_SQUEEZED = 125  # characters; a table up to this wide is made smaller, and a wider one cut


class Box(NamedTuple):
    """What is never cut by the end of a page."""
    height: float
    draw: Callable[[float], None]  # given the place of its top
    keep_with_next: bool = False


def libraries() -> Tuple[Any, Any, Any]:
    """cairo, Pango and PangoCairo. Call it early, so that no work is lost for want of them."""
    try:
        import cairo
        import gi
        gi.require_versions({"Pango": "1.0", "PangoCairo": "1.0"})
        gi.require_foreign("cairo")
        from gi.repository import Pango, PangoCairo
    except (ImportError, ValueError):
        raise Failure("--pdf needs Pango and cairo for Python; on Debian and Ubuntu, install "
                      "python3-gi-cairo and gir1.2-pango-1.0") from None
    return cairo, Pango, PangoCairo


class Printer:
    """Give it each sheet, and then finish()."""

    def __init__(self) -> None:
        cairo, self._pango, self._painter = libraries()
        self._file = io.BytesIO()
        self._surface = cairo.PDFSurface(self._file, WIDTH, HEIGHT)
        self._page = cairo.Context(self._surface)
        self._page.set_line_width(0.4)
        self._context = self._painter.create_context(self._page)
        self._context.set_round_glyph_positions(False)
        self.without_font: Set[str] = set()  # texts with a letter that no installed font has

    def _layout(self, text: str, font: str) -> Any:
        layout = self._pango.Layout(self._context)
        layout.set_font_description(self._pango.FontDescription(font))
        layout.set_auto_dir(False)
        layout.set_width((WIDTH - 2 * MARGIN) * self._pango.SCALE if font != FIXED else -1)
        layout.set_wrap(self._pango.WrapMode.WORD_CHAR)
        layout.set_text(text, -1)
        return layout

    def _show(self, layout: Any, top: float) -> None:
        self._page.move_to(MARGIN, top)
        self._painter.show_layout(self._page, layout)

    def _text(self, text: str, font: str, above: float = GAP, keep: bool = False) -> Box:
        layout = self._layout(text, font)
        if font == TITLE and layout.get_unknown_glyphs_count():
            self.without_font.add(text)
        return Box(above + layout.get_size()[1] / self._pango.SCALE,
                   lambda top: self._show(layout, top + above), keep)

    def _row(self, cells: List[str], height: float, keep: bool) -> Box:
        """The cells are padded, so one line of a fixed-width font sets them all."""
        line = "".join(f" {cell}" for cell in cells)
        layout = self._layout(line.replace("_", " "), FIXED)
        width, tall = (size / self._pango.SCALE for size in layout.get_size())
        scale = min((WIDTH - 2 * MARGIN) * len(line) / (len(line) + 1) / width, 1)

        def draw(top: float) -> None:
            self._page.save()
            self._page.translate(MARGIN, top + (height - tall * scale) / 2)
            self._page.scale(scale, scale)
            self._page.move_to(0, 0)
            self._painter.show_layout(self._page, layout)
            self._page.restore()
            left: float = MARGIN
            for at, cell in enumerate(cells):
                wide = (len(cell) + 1 + (at == 0)) * width * scale / len(line)
                self._page.rectangle(left, top, wide, height)
                left += wide
            self._page.stroke()

        return Box(height, draw, keep)

    def _table(self, rows: Rows) -> List[Box]:
        boxes = []
        whole = list(blocks(rows, MOST_SQUEEZED, 1))
        for block in blocks(rows, DOCUMENT_WIDTH, 1) if whole[1:] else whole:
            boxes.append(Box(GAP, lambda top: None, True))
            boxes += [self._row(cells, ROW_TO_WRITE_IN if "__" in cells[-1] else ROW,
                                at < len(block)) for at, cells in enumerate(block, 1)]
        return boxes

    def _boxes(self, part: Part, after_table: bool) -> List[Box]:
        if isinstance(part, Heading):
            return [self._text(part.text, HEADING, 2 * GAP, keep=True)]
        if isinstance(part, Paragraph):
            return [self._text(part.text, BODY, keep=not after_table)]
        if isinstance(part, Lines):
            return [self._text(line, SMALL, 1 if at else GAP) for at, line in enumerate(part.lines)]
        return self._table(part.rows)

    def add_sheet(self, title: str, subtitle: str, parts: Sequence[Part], owner: str) -> None:
        """It starts a new page, and the foot of each page names `owner`."""
        boxes = [self._text(title, TITLE, 0), self._text(subtitle, SMALL, 1)]
        parts = worth_printing(parts)
        for before, part in zip([None, *parts], parts):
            boxes += self._boxes(part, isinstance(before, (Table, Lines)))
        pages = paginate(boxes)
        for number, page in enumerate(pages, 1):
            top: float = MARGIN
            for box in page:
                box.draw(top)
                top += box.height
            self._show(self._layout(f"Page {number} of {len(pages)}: {owner}", SMALL),
                       HEIGHT - MARGIN + GAP)
            self._page.show_page()

    def finish(self) -> bytes:
        self._surface.finish()
        return self._file.getvalue()


def paginate(boxes: List[Box]) -> List[List[Box]]:
    """Boxes that belong together go on one page, unless no page could hold them."""
    room = HEIGHT - 2 * MARGIN
    runs: List[List[Box]] = [[]]
    for box in boxes:
        runs[-1].append(box)
        if not box.keep_with_next:
            runs.append([])
    pages: List[List[Box]] = [[]]
    for run in runs:
        for piece in [run] if sum(box.height for box in run) <= room else [[box] for box in run]:
            if sum(box.height for box in pages[-1] + piece) > room:
                pages.append([])
            pages[-1] += piece
    return pages
