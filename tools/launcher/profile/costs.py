"""A run's tally in the programmer's terms: its costs by line, by function and by data."""
import functools
import os
import re
from collections import Counter, defaultdict
from typing import Callable, Dict, Hashable, List, NamedTuple, Optional, Set, Tuple, TypeVar

from ..guest.disks import PAGE
from . import binutils
from .binutils import Location
from .memory import Data
from .program import Program
from .tally import Charge, Cost, Site, Tally

Key = TypeVar("Key", bound=Hashable)

NO_CALLER = "(start-up and exit)"
NOT_UNWOUND = "(unknown)"
OPTIMIZERS_SUFFIX = re.compile(r"(\.(constprop|isra|part|cold|\d+))+$| \[clone .*")


def short_name(function: str) -> str:
    """A C++ name without its types: `int f<int>(char)` is `f`."""
    name = OPTIMIZERS_SUFFIX.sub("", function).replace("(anonymous namespace)::", "")
    if "operator" in name:
        head, _, tail = name.rpartition("operator")
        return short_name(head + "_")[:-1] + "operator" + re.sub(r"(?<=.)\(.*", "", tail)
    while (shorter := re.sub(r"<[^<>]*>|\([^()]*\)( const)?", "", name)) != name:
        name = shorter
    return name.split()[-1] if name.split() else function


class Line(NamedTuple):
    """Any of the first four may be unknown."""
    function: Optional[str] = None
    path: Optional[str] = None
    file: Optional[str] = None  # as short as tells it from the others
    line: Optional[int] = None
    instead: str = ""  # what to show if there is no function

    @property
    def place(self) -> str:
        if self.line:
            return f"{self.file}:{self.line}"
        return short_name(self.function) if self.function else self.instead

    @property
    def text(self) -> str:
        lines = source_lines(self.path) if self.path else []
        return lines[self.line - 1].strip() if self.line and self.line <= len(lines) else ""

    @property
    def whole_function(self) -> "Line":
        return self._replace(line=None)


class Thing(NamedTuple):
    kind: str
    name: str
    allocated_at: Optional[Line] = None
    size: int = 0  # of a global


class Entry(NamedTuple):
    line: Line
    thing: Thing
    inside: str  # the library's function that faulted, if it was not the line itself
    charge: Charge


@functools.lru_cache(maxsize=None)
def source_lines(path: str) -> List[str]:
    """Empty if the file is not here. As for the compiler, a form feed ends no line."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return []
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        return [line.rstrip("\n") for line in file]


def own_address(site: Site) -> int:
    """In the program's file, or 0. With no table, the kernel gave only the faulting instruction."""
    if not site.program or site.has_no_caller:
        return 0
    address = (site.caller or site.library) - site.program.base
    return address if site.caller or site.program.is_own_code(address) else 0


class Costs:
    def __init__(self, tally: Tally) -> None:
        self._locations = self._locate(tally)
        paths = {place.path for place in self._locations.values() if place.path}
        self._namesakes = Counter(os.path.basename(path) for path in paths)
        self._several = len({site.name for site, _ in tally.charges}) > 1
        self._inside = {site: self._library_function(site) for site, _ in tally.charges}
        self._names = binutils.demangled(
            [*self._inside.values(), *(data.name for _, data in tally.charges)])

        self.entries = [Entry(self._line_of(site), self.thing_of(data),
                              self._names[self._inside[site]], charge)
                        for (site, data), charge in tally.charges.items()]
        self.lines = self.by(lambda entry: entry.line)
        self.functions = self.by(lambda entry: entry.line.whole_function)
        self.things = self.by(lambda entry: entry.thing)
        self.total = self.by(lambda entry: None).get(None, Cost())

        self.column_ms = tally.timeline.column_ms
        self.pages: Dict[Thing, Dict[int, Tuple[int, int]]] = defaultdict(dict)  # see Timeline
        for data, pages in tally.timeline.pages.items():
            merged = self.pages[self.thing_of(data)]
            for page, (first, again) in pages.items():
                before = merged.get(page, (0, 0))
                merged[page] = before[0] | first, before[1] | again

    def by(self, key: Callable[[Entry], Key]) -> Dict[Key, Cost]:
        """Sums, the most faults first."""
        sums: Dict[Key, Cost] = defaultdict(Cost)
        for entry in self.entries:
            sums[key(entry)].add(entry.charge.cost)
        return dict(sorted(sums.items(), key=lambda pair: (-pair[1].faults, -pair[1].tlb_misses)))

    def size_in_pages(self, thing: Thing) -> int:
        """Those that faulted. A global counts by its size, as it may share a page at each end."""
        pages, whole = len(self.pages[thing]), -(-thing.size // PAGE)
        return whole if whole and pages >= whole - 1 else pages

    @staticmethod
    def _locate(tally: Tally) -> Dict[Tuple[Program, int], Location]:
        wanted: Dict[Program, Set[int]] = defaultdict(set)
        for site, data in tally.charges:
            if site.program and own_address(site):
                wanted[site.program].add(own_address(site))
            if data.program and data.allocated_by:
                wanted[data.program].add(data.allocated_by)
        return {(program, address): place for program, addresses in wanted.items()
                for address, place in program.locate(sorted(addresses)).items()}

    @staticmethod
    def _library_function(site: Site) -> str:
        if not site.program or not site.library or not site.caller:
            return ""
        function = site.program.function_at(site.library - site.program.base)
        return function.name if function else ""

    def _line_at(self, program: Program, address: int) -> Line:
        function, path, line = self._locations[program, address]
        function = function and OPTIMIZERS_SUFFIX.sub("", function)
        if not path:
            return Line(function, instead=f"(all of {program.name})")
        name = os.path.basename(path)
        return Line(function, path, name if self._namesakes[name] == 1 else path, line)

    def _line_of(self, site: Site) -> Line:
        if site.program and own_address(site):
            return self._line_at(site.program, own_address(site))
        return Line(instead=NO_CALLER if site.has_no_caller else NOT_UNWOUND)

    def thing_of(self, data: Data) -> Thing:
        if data.program and data.allocated_by:
            line = self._line_at(data.program, data.allocated_by)
            return Thing(data.kind, data.name or f"{data.kind} from {line.place}", line)
        if data.kind == "global":  # gcc calls a function's static variable NAME.0
            name = re.sub(r"\.\d+$", "", self._names.get(data.name, data.name))
            return Thing(data.kind, name, size=data.size)
        whose = f" of {data.program.name}" if data.program and self._several else ""
        return Thing(data.kind, data.name + whose)
