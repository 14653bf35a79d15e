"""Adds up the kernel's records as they come (docs/internals/architecture.md), and keeps none."""
from dataclasses import dataclass, field
from typing import Any, Dict, List, NamedTuple, Optional, Tuple

from . import lru, memory
from .memory import Data, Space
from .program import Program
from .programs import Programs

TAGS = ("running", "forked", "mapping", "block", "file", "stack", "at")
KIND, EVICTED, IN_MALLOC, IN_FILE, NO_CALLER, ONE_TLB_MISS = 7, 8, 16, 32, 64, 128
NO_FAULT = 6  # as a kind
WORD = 0xffffffff

COLUMNS = 256  # of time, at most
MOST_STEPS = 64


class Site(NamedTuple):
    """Where in the code a fault was taken."""
    name: str  # of the program
    program: Optional[Program]
    caller: int   # the innermost instruction that is the program's own, or 0
    library: int  # the instruction that faulted, if it is not that one
    has_no_caller: bool  # as in the C library before main(). Otherwise a `caller` of 0 is unknown


@dataclass
class Cost:
    first_touches: int = 0
    refaults: int = 0  # on pages that had been evicted
    wait_us: int = 0
    tlb_misses: int = 0

    @property
    def faults(self) -> int:
        return self.first_touches + self.refaults

    def add(self, other: "Cost") -> None:
        self.first_touches += other.first_touches
        self.refaults += other.refaults
        self.wait_us += other.wait_us
        self.tlb_misses += other.tlb_misses


@dataclass
class Walk:
    """How one instruction's faults, or its TLB misses, moved through one thing."""
    count: int = 0
    latest: int = 0
    steps: Dict[int, int] = field(default_factory=dict)  # how often by each number of bytes
    jumps: int = 0  # steps of more than two pages
    lowest_offset: int = 0xfff  # within a page
    highest_offset: int = 0

    def go_to(self, address: int) -> None:
        if self.count:
            step, steps = address - self.latest, self.steps
            steps[step] = steps.get(step, 0) + 1
            self.jumps += abs(step) > 0x2000
            if len(steps) > MOST_STEPS:
                self.steps = dict(sorted(steps.items(), key=lambda s: -s[1])[:MOST_STEPS // 2])
        self.count += 1
        self.latest = address
        offset = address & 0xfff
        if offset > self.highest_offset:
            self.highest_offset = offset
        if offset < self.lowest_offset:
            self.lowest_offset = offset


@dataclass
class Charge:
    """What one site did to one thing."""
    cost: Cost = field(default_factory=Cost)
    faults: Walk = field(default_factory=Walk)
    misses: Walk = field(default_factory=Walk)


@dataclass
class Timeline:
    """For each page of each thing, a bit for each column of time: of first touches, of refaults."""
    column_ms: int = 1
    pages: Dict[Data, Dict[int, List[int]]] = field(default_factory=dict)

    def mark(self, data: Data, page: int, ms: int, is_refault: bool) -> None:
        while ms >= COLUMNS * self.column_ms:
            self._halve()
        self.pages.setdefault(data, {}).setdefault(page, [0, 0])[is_refault] |= (
            1 << ms // self.column_ms)

    def _halve(self) -> None:
        self.column_ms *= 2
        for pages in self.pages.values():
            for row in pages.values():
                row[:] = [bits and int(f"{bits | bits >> 1:0{COLUMNS}b}"[1::2], 2) for bits in row]


def apply_changes(values: List[int], changes: List[int]) -> None:
    for index, change in enumerate(changes):
        values[index] = values[index] + change & WORD


class Tally:
    tags = TAGS

    def __init__(self, programs: Programs) -> None:
        self.charges: Dict[Tuple[Site, Data], Charge] = {}
        self.timeline = Timeline()
        self.stack = lru.Stack()  # of the faults alone
        self.spaces: Dict[int, Space] = {}
        self.page_data: Dict[Tuple[int, int], Data] = {}  # by space and page, at its latest fault
        self.programs = programs
        self._number = 0
        self._space = Space("", None)
        self._file = ""
        self._fault = [0] * 6
        self._block = [0] * 4
        self._in_malloc: List[Tuple[int, ...]] = []  # faults whose block is yet to be reported
        self._blocks: Dict[Tuple[Optional[Program], int], Data] = {}

    def take(self, tag: str, value: Any) -> None:
        if tag == "at":
            apply_changes(self._fault, value)
            if self._fault[4] & IN_MALLOC and self._space.name in self.programs.with_blocks:
                self._in_malloc.append(tuple(self._fault))
            else:
                self.finish()
                self._charge(*self._fault)
        elif tag == "block":
            apply_changes(self._block, value)
            start, size, caller, _ = self._block
            self._space.add(start, size, self._heap_of(caller))
            self.finish()
        elif tag == "mapping":
            self._map(*value)
        elif tag == "file":
            self._file = value
        elif tag == "forked":
            self.spaces[value] = self._space.forked()
        elif tag == "running":
            self.finish()
            _, self._number, name = value
            if self._number not in self.spaces or self.spaces[self._number].name != name:
                self.spaces[self._number] = Space(name, self.programs.find(name))
            self._space = self.spaces[self._number]

    def finish(self) -> None:
        """Charges the faults that were waiting for their block."""
        if self._in_malloc:
            for fault in self._in_malloc:
                self._charge(*fault)
            self._in_malloc.clear()

    def _allocated(self, kind: str, name: str, caller: int) -> Data:
        program = self._space.program
        if not caller or not program or not program.functions:
            return Data(kind, name or kind)
        return Data(kind, name, program, caller - program.base)

    def _heap_of(self, caller: int) -> Data:
        key = self._space.program, caller
        if key not in self._blocks:
            self._blocks[key] = self._allocated("heap", "", caller)
        return self._blocks[key]

    def _map(self, start: int, size: int, caller: int, flags: int, file: str) -> None:
        kind = "file" if file else "heap" if flags & IN_MALLOC else "mapping"
        self._space.add(start, size, self._allocated(kind, file, caller))

    def _charge(self, address: int, wait_us: int, ms: int, caller: int, flags: int,
                library: int) -> None:
        space = self._space
        data = Data("file", self._file) if flags & IN_FILE else space.data_at(address)
        if data is memory.HEAP and flags & IN_MALLOC and space.name in self.programs.with_blocks:
            data = self._heap_of(caller)  # malloc has begun a page, for the header after its block
        site = Site(space.name, space.program, caller, library, bool(flags & NO_CALLER))
        charge = self.charges.get((site, data))
        if not charge:
            charge = self.charges[site, data] = Charge()
        if flags >= ONE_TLB_MISS:
            charge.cost.tlb_misses += flags // ONE_TLB_MISS
            charge.misses.go_to(address)
        if flags & KIND == NO_FAULT:
            return
        page = (data.name if flags & IN_FILE else self._number, address >> 12)
        if flags & EVICTED:
            charge.cost.refaults += 1
        else:
            charge.cost.first_touches += 1
            self.stack.free(page)
        charge.cost.wait_us += wait_us
        charge.faults.go_to(address)
        self.stack.touch(page)
        self.timeline.mark(data, address >> 12, ms, bool(flags & EVICTED))
        if not flags & IN_FILE:
            self.page_data[self._number, address >> 12] = data
