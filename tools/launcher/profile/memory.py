"""What lies at each address of a process: a variable, a block from malloc, a mapping, the stack."""
import bisect
from array import array
from typing import List, NamedTuple, Optional

from ..guest.disks import PAGE
from .program import Program

STACK_BOTTOM = 0xbf800000  # kernel/x86/layout.h


class Data(NamedTuple):
    """One thing that faults are charged to."""
    kind: str  # global, static, code, stack, heap, mapping or file
    name: str = ""
    program: Optional[Program] = None
    allocated_by: int = 0  # an instruction of that program
    size: int = 0          # of a global


STACK = Data("stack", "stack")
HEAP = Data("heap", "heap")
UNKNOWN = Data("unknown", "unknown")


def variable_at(program: Program, address: int) -> Optional[Data]:
    variable = program.variable_at(address)
    return Data("global", variable.name, program, size=variable.size) if variable else None


def section_at(program: Program, address: int) -> Data:
    section = program.section_at(address)
    if not section:
        return UNKNOWN
    if "X" in section.flags:
        return Data("code", "code", program)
    return Data("static", "static data" if "W" in section.flags else "constants", program)


class Blocks:
    """Ranges of addresses. A new one replaces what it overlaps, so nobody need report a free()."""

    def __init__(self, model: Optional["Blocks"] = None) -> None:
        self._starts: "array[int]" = array("L", model._starts if model else ())
        self._ends: "array[int]" = array("L", model._ends if model else ())
        self._data: List[Data] = list(model._data if model else ())

    def find(self, address: int) -> Optional[Data]:
        index = bisect.bisect(self._starts, address) - 1
        return self._data[index] if index >= 0 and address < self._ends[index] else None

    def add(self, start: int, end: int, data: Data) -> None:
        first, last = bisect.bisect(self._ends, start), bisect.bisect_left(self._starts, end)
        pieces = [(start, end, data)]
        if first < last and self._starts[first] < start:
            pieces.insert(0, (self._starts[first], start, self._data[first]))
        if first < last and self._ends[last - 1] > end:
            pieces.append((end, self._ends[last - 1], self._data[last - 1]))
        starts, ends, things = zip(*pieces)
        self._starts[first:last] = array("L", starts)
        self._ends[first:last] = array("L", ends)
        self._data[first:last] = things


class Space:
    """One address space. After a fork, two share their blocks until either adds one."""

    def __init__(self, name: str, program: Optional[Program]) -> None:
        self.name = name
        self.program = program
        self._blocks = Blocks()
        self._shared = False

    def forked(self) -> "Space":
        child = Space(self.name, self.program)
        child._blocks = self._blocks
        child._shared = self._shared = True
        return child

    def add(self, start: int, size: int, data: Data) -> None:
        if self._shared:
            self._blocks, self._shared = Blocks(self._blocks), False
        self._blocks.add(start, start + size, data)

    def data_at(self, address: int) -> Data:
        if address >= STACK_BOTTOM:
            return STACK
        if data := self._blocks.find(address):
            return data
        program = self.program
        if not program or not program.sections:
            return UNKNOWN
        address -= program.base
        if address >= program.end:
            return HEAP
        return variable_at(program, address) or section_at(program, address)

    def main_data_of(self, page: int) -> Data:
        """For a page of the program's file. One of small variables is named for none of them."""
        if not self.program:
            return UNKNOWN
        start = page * PAGE - self.program.base
        variable = variable_at(self.program, start + PAGE // 2)
        if variable and variable.size >= PAGE:
            return variable
        return section_at(self.program, start + PAGE - 1)
