"""What the kernel tells the launcher through the debug port (kernel/base/host.h)."""
import json
import re
import struct
from collections import defaultdict
from typing import Any, BinaryIO, Dict, List, Optional, Protocol, Sequence, Set

TRACE_HEADER = b"# faultline trace 1\n"

# A record is a line of ASCII. Between records, each byte above ASCII is one page reference,
# and a byte 1 starts six that say which page such a byte stands for (mm/watch/trace.c).
# A panic can cut a record short, and that one is dropped.
PIECE = re.compile(rb'([\x80-\xff]+)|\x01([\s\S]{5})'
                   rb'|(?:.*(?=panic \{"reason":))?([a-z]+) (.*)\n')

# A column of the lecture's table: its own record, with a list of each kind that came before it.
Column = Dict[str, Any]
COLUMN_PARTS = ("cell", "ghosts", "gauge", "lists", "queue", "tlb", "why")


def page_name(page_id: int) -> bytes:
    return b"%d:%05x\n" % (page_id >> 20, page_id & 0xfffff)


def decode(text: bytes) -> Any:
    """The kernel sends each byte of a string as a character; they are UTF-8."""
    if b"\\u00" in text:
        text = re.sub(rb"\\u00([89a-f][0-9a-f])", lambda byte: bytes([int(byte[1], 16)]), text)
    return json.loads(text.decode(errors="replace"))


class Listener(Protocol):
    """Takes the records that have its tags, of which there may be too many to keep."""

    @property
    def tags(self) -> Sequence[str]: ...

    def take(self, tag: str, value: Any) -> None: ...


class Records:
    """The records so far, by tag. References go to `trace`, in the form that `sim` reads."""

    def __init__(self, trace: Optional[BinaryIO] = None,
                 listener: Optional[Listener] = None) -> None:
        self.listener = listener
        self.by_tag: Dict[str, List[Any]] = defaultdict(list)
        self._trace = trace
        self._lines = [b""] * 256  # the trace's line for each reference byte
        self._rest = b""
        self._mapped: Set[int] = set()  # the files whose addresses the trace has given
        self._column: Column = defaultdict(list)

    def last(self, tag: str) -> Any:
        values = self.by_tag.get(tag)
        return values[-1] if values else None

    def feed(self, data: bytes) -> None:
        data = self._rest + data
        at = 0
        while piece := PIECE.match(data, at):
            at = piece.end()
            if piece[1]:
                self._write(b"".join([self._lines[code] for code in piece[1]]))
            elif piece[2]:
                self._name_page(*struct.unpack("<BI", piece[2]))
            else:
                self._take(piece[3].decode(), decode(piece[4]))
        self._rest = data[at:]

    def _write(self, lines: bytes) -> None:
        if self._trace:
            self._trace.write(lines)

    def _name_page(self, place: int, page_id: int) -> None:
        self._lines[0x80 | place] = b"R " + page_name(page_id)
        self._lines[0xc0 | place] = b"W " + page_name(page_id)

    def _note_mapping(self, page_id: int, part: str, page: int) -> None:
        """The first word of where a file lies is enough for a plot (report/places.py)."""
        if page_id >> 20 not in self._mapped:
            self._mapped.add(page_id >> 20)
            self._write(b"# %s is %s, at page %05x\n"
                        % (page_name(page_id).strip(), part.encode(), page))

    def _take(self, tag: str, value: Any) -> None:
        if self.listener and tag in self.listener.tags:
            self.listener.take(tag, value)
        elif tag == "open":
            self._write(b"# open=%d\n" % value)
        elif tag == "mapped":
            self._note_mapping(*value)
        elif tag == "freed":
            self._write(b"F " + page_name(value))
        elif tag in COLUMN_PARTS:
            self._column[tag].append(value)
        elif tag == "column":
            self._column.update(value)
            self.by_tag[tag].append(self._column)
            self._column = defaultdict(list)
        elif tag == "printed":
            if "legend" in self.by_tag:  # before that, the policy was serving the program itself
                self.by_tag[tag].append((len(self.by_tag["step"]) + 1, value))
        else:
            self.by_tag[tag].append(value)
