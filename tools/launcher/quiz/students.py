"""A class's names, from a list or a spreadsheet's export."""
import collections
import csv
import re
import sys
from typing import List

from ..errors import Failure
from ..simulator import unpack

HEADING = re.compile(r"(?i)((full|first|last|student|user)[ _]?)?(names?|id|e-?mail)|students?")


def can_be_printed(text: str) -> bool:
    """Persian and Indic names need the two joiners, which Python does not count as printable."""
    return re.sub("[\u200c\u200d]", "", text).isprintable()


def cells_of(line: str) -> List[str]:
    try:
        cells = next(csv.reader([re.sub("[;\t]", ",", line)], skipinitialspace=True))
    except csv.Error:
        raise Failure(f"{line[:40]!r} cannot be a student's name") from None
    return [" ".join(cell.split()) for cell in cells if cell.strip()]


def read_students(path: str) -> List[str]:
    """A file has a student on each line: a name, or a spreadsheet's row."""
    with open(path, "rb") as file:
        data = b"".join(unpack.plain_text(file, path))
    try:
        lines = data.decode("utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise Failure(f"{path} is not UTF-8 or UTF-16; save it as one of those") from None
    rows = [cells for line in lines
            if not line.lstrip().startswith("#") and (cells := cells_of(line))]
    if rows and any(HEADING.fullmatch(cell) for cell in rows[0]):
        header = ", ".join(rows.pop(0))
        print(f"faultline: {path}: skipped {header!r} as a header", file=sys.stderr)
    names = [", ".join(cells) for cells in rows]
    for name, times in collections.Counter(names).items():
        if times > 1 or not can_be_printed(name):
            raise Failure(f"{path}: {name!r} comes twice or cannot be printed; a sheet follows "
                          "from its name, so each line needs one of its own")
    if not names:
        raise Failure(f"{path} has no names")
    return names
