"""Where in memory the pages of the kernel's own traces lie, and what they are to the program.

A trace names a page OWNER:PLACE. For a page of a process, PLACE is its virtual page number. For a
page of a file, such as the program's code, it is the page's number in that file, and a comment in
the trace says where the file was mapped. Comments at its end say what the profiler found each page
to hold (launcher/profile/record.py).
"""
import re
from typing import Dict, Iterator, NamedTuple, Optional, Sequence

from launcher.guest.records import TRACE_HEADER
from launcher.simulator import engine, unpack

FIRST_OBJECT = 3000  # mm/core/space.h
STACK_PAGE, PROGRAM_PAGES = 0xbf800, 0x40000  # kernel/x86/layout.h; programs lie below the second
NAME = re.compile("([0-9]+):([0-9a-f]{5})")
MAPPED = re.compile(rb"# ([0-9]+):([0-9a-f]{5}) is (code|file|shared), at page ([0-9a-f]{5})")
HOLD = re.compile(rb"# ([0-9]+):([0-9a-f]{5}) to ([0-9a-f]{5}) hold (.+)")

Labels = Dict[int, Dict[int, str]]  # by virtual page, and then by owner


class Place(NamedTuple):
    """Places sort by address, with each process's pages together."""
    process: int  # 0 if there is only one, and for what several share
    page: int     # its virtual number, or -1 for a page of a file that is not mapped
    part: str
    owner: int
    in_owner: int  # the PLACE of its name

    def __str__(self) -> str:
        where = (f"{self.page << 12:#010x}" if self.page >= 0
                 else f"{self.owner}, page {self.in_owner}")
        return f"{self.part}{f' of {self.process}' if self.process else ''} {where}"


class Mapping(NamedTuple):
    part: str
    first_page: int  # the virtual page at which the file's page 0 would be


def comments(source: engine.Source) -> Iterator[bytes]:
    with engine.opened(source) as (file, name):
        rest = b""
        for chunk in unpack.plain_text(file, name):
            whole, _, rest = (rest + chunk).rpartition(b"\n")
            yield from re.findall(rb"(?m)^#[^\r\n]*", whole)


def labels_in(lines: Sequence[bytes]) -> Labels:
    labels: Labels = {}
    for said in filter(None, map(HOLD.fullmatch, lines)):
        for page in range(int(said[2], 16), int(said[3], 16) + 1):
            labels.setdefault(page, {})[int(said[1])] = said[4].decode(errors="replace")
    return labels


def label_of(owner: int, page: int, labels: Labels, otherwise: str) -> str:
    """A page that several processes share has the label on which they agree."""
    by_owner = labels.get(page, {})
    names = {by_owner[owner]} if owner in by_owner else set(by_owner.values())
    return names.pop() if len(names) == 1 else otherwise


def place_of(owner: int, index: int, mappings: Dict[int, Mapping], labels: Labels,
             several: bool) -> Place:
    if owner < FIRST_OBJECT:
        part = label_of(owner, index, labels, "stack" if index >= STACK_PAGE else "data")
        return Place(owner if several else 0, index, part, owner, index)
    if owner in mappings:
        page = mappings[owner].first_page + index
        return Place(0, page, label_of(owner, page, labels, mappings[owner].part), owner, index)
    if mappings:
        return Place(0, -1, "file", owner, index)
    # A trace with no such comments names a file's pages by address too.
    return Place(0, index, "code" if index < PROGRAM_PAGES else "file", owner, index)


def find(source: engine.Source, names: Sequence[str]) -> Optional[Dict[str, Place]]:
    """The place of each page, or None if this is not a trace that the kernel recorded."""
    matches = [match for match in map(NAME.fullmatch, names) if match]
    if len(matches) < len(names):
        return None
    lines = list(comments(source))
    if lines[:1] != [TRACE_HEADER.strip()]:
        return None
    mappings = {int(said[1]): Mapping(said[3].decode(), int(said[4], 16) - int(said[2], 16))
                for said in map(MAPPED.fullmatch, lines) if said}
    several = len({int(match[1]) for match in matches if int(match[1]) < FIRST_OBJECT}) > 1
    labels = labels_in(lines)
    return {match[0]: place_of(int(match[1]), int(match[2], 16), mappings, labels, several)
            for match in matches}
