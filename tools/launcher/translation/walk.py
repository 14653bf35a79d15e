"""One access, translated a step at a time: through a list of pages, tables in memory, or segments.
"""
from dataclasses import dataclass, field
from typing import Dict, List, NamedTuple, Optional, Tuple

from ..errors import Failure
from .entries import Layout
from .geometry import Geometry, bits_for
from .numbers import both

ACTIONS = {"r": "read", "w": "write", "x": "execute"}

Memory = Dict[int, int]  # the bytes that are known, by physical address


class Access(NamedTuple):
    address: int
    action: str = "r"  # one of ACTIONS
    user: bool = False  # whether it is made in user mode
    segment: Optional[int] = None  # if stated, `address` is the offset in it


@dataclass
class Walk:
    offset: int
    page: Optional[int] = None
    segment: Optional[int] = None
    physical: Optional[int] = None
    value: Optional[int] = None
    fault: Optional[str] = None  # why it stopped
    steps: List[str] = field(default_factory=list)

    def stop(self, kind: str, why: str) -> "Walk":
        self.fault = why
        self.steps.append(f"{kind} fault: {why}")
        return self

    def arrive(self, start: int, working: str) -> "Walk":
        self.physical = start + self.offset
        self.steps.append(f"physical address: {working} = {both(self.physical)}")
        return self


def split(geometry: Geometry, address: int) -> Walk:
    """How every walk through pages begins."""
    page, offset = divmod(address, geometry.page_size)
    walk = Walk(offset, page)
    if geometry.levels:
        fields = zip([*geometry.indexes(address), offset], [*geometry.levels, geometry.offset_bits])
        digits = [f"{value:0{bits}b}" for value, bits in fields if bits]
        walk.steps.append(f"bits: {' '.join(digits)}")
    walk.steps.append(f"{address} = {page} * {geometry.page_size} + {offset}: page {both(page)}, "
                      f"offset {both(offset)}")
    return walk


def arrive_in_frame(walk: Walk, geometry: Geometry, frame: int) -> Walk:
    return walk.arrive(frame * geometry.page_size,
                       f"{frame} * {geometry.page_size} + {walk.offset}")


class PageMap(NamedTuple):
    geometry: Geometry
    frames: Dict[int, Tuple[int, str]]  # by page: the frame, and the letters of its rights

    def walk(self, access: Access) -> Walk:
        walk, page = split(self.geometry, access.address), access.address // self.geometry.page_size
        if page not in self.frames:
            return walk.stop("page", f"page {page} has no frame")
        frame, rights = self.frames[page]
        walk.steps.append(f"page {page} is in frame {both(frame)}")
        if access.action not in rights:
            return walk.stop("protection",
                             f"page {page} gives no right to {ACTIONS[access.action]}")
        return arrive_in_frame(walk, self.geometry, frame)


class Tables(NamedTuple):
    """Page tables in physical memory. The geometry must have its levels and its entry's size."""
    geometry: Geometry
    layout: Layout
    memory: Memory
    root: int
    big_endian: bool = False
    holds_data: bool = True  # False if `memory` is a table alone, whose real place is unknown

    def entry_at(self, address: int, size: int) -> Optional[int]:
        places = range(address, address + size)
        if not all(place in self.memory for place in places):
            return None
        return int.from_bytes(bytes(self.memory[place] for place in places),
                              "big" if self.big_endian else "little")

    def walk(self, access: Access) -> Walk:
        geometry, layout = self.geometry, self.layout
        assert geometry.levels and geometry.entry_size
        walk, table, size = split(geometry, access.address), self.root, geometry.entry_size
        denied = []
        for level, index in enumerate(geometry.indexes(access.address)):
            place, name = table + index * size, f"level {level + 1}"
            entry = self.entry_at(place, size)
            if entry is None:
                raise Failure(f"the dump does not settle {access.address:#x}: it lacks {place:#x}, "
                              f"which is entry {index} of the {name} table at {table:#x}")
            step = (f"{name}: entry {index} of the table at {table:#x} is at {place:#x}, and holds "
                    f"{entry:#0{2 + 2 * size}x}")
            if not layout.has(entry, "valid"):
                walk.steps.append(step)
                return walk.stop("page", f"the {name} entry is not valid")
            last = level == len(geometry.levels) - 1 or layout.has(entry, "large")
            denials = layout.denials(entry) if last or layout.machine else []
            frame = layout.frame_of(entry)
            walk.steps.append(", ".join([f"{step}: valid", *(word for _, word in denials),
                                         f"frame {both(frame)}"]))
            if geometry.frames is not None and frame >= geometry.frames:
                raise Failure(f"the entry at {place:#x} names frame {frame}, but physical memory "
                              f"has {geometry.frames} frames; if it has other bits, give --entry")
            denied += [f"the {name} entry is {word}" for right, word in denials
                       if right in access.action + "u" * access.user]
            table = frame * geometry.page_size
            if last:
                break
        if denied:
            return walk.stop("protection", denied[0])
        if (span := geometry.entry_span(level)) > geometry.page_size:
            walk.steps.append(f"that entry maps one large page, of {span:,} bytes")
            frame = (table - table % span + access.address % span) // geometry.page_size
        arrive_in_frame(walk, geometry, frame)
        if self.holds_data and walk.physical in self.memory:
            walk.value = self.memory[walk.physical]
            walk.steps.append(f"the byte there is {walk.value:#04x} ({walk.value})")
        return walk


class Segment(NamedTuple):
    base: int
    length: int  # negative if it grows down from its base, as a stack does
    rights: str


class Segments(NamedTuple):
    segments: List[Optional[Segment]]
    virtual_bits: Optional[int]  # if known, an address's top bits can choose its segment

    @property
    def offset_bits(self) -> int:
        if self.virtual_bits is None:
            raise Failure("with --segments, write an address as SEGMENT:OFFSET; or give "
                          "--virtual-bits, which places each segment in the address space")
        if self.virtual_bits < bits_for(len(self.segments)):
            raise Failure(f"{self.virtual_bits} bits cannot number {len(self.segments)} segments")
        return self.virtual_bits - bits_for(len(self.segments))

    def walk(self, access: Access) -> Walk:
        number, offset, steps = access.segment, access.address, []
        if number is None:
            number, offset = divmod(access.address, 1 << self.offset_bits)
            steps = [f"{access.address} = {number} * {1 << self.offset_bits} + {offset}: "
                     f"segment {number}, offset {both(offset)}"]
        walk = Walk(offset, segment=number, steps=steps)
        segment = self.segments[number] if number < len(self.segments) else None
        if segment is None:
            return walk.stop("segmentation", f"there is no segment {number}")
        length = abs(segment.length)
        steps.append(f"segment {number} has base {both(segment.base)} and length {both(length)}")
        start, working = segment.base, f"{segment.base} + {offset}"
        if segment.length < 0:
            span = 1 << self.offset_bits
            steps.append(f"it grows down, so the offset is {offset} - {span} = {offset - span}")
            start, working = segment.base - span, f"{segment.base} - {span - offset}"
            if not 0 < span - offset <= length:
                return walk.stop("segmentation", f"{offset - span} is not from -{length} to -1")
        elif offset >= length:
            return walk.stop("segmentation", f"offset {offset} is not below the length, {length}")
        if access.action not in segment.rights:
            return walk.stop("protection",
                             f"segment {number} gives no right to {ACTIONS[access.action]}")
        return walk.arrive(start, working)
