"""One program: which of its code is its own and not a library's, and what lies at an address."""
import bisect
import functools
import math
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Dict, FrozenSet, List, Optional, Sequence, Set

from ..paths import ROOT
from . import binutils
from .binutils import Location, Section, Symbol

I386_HEADER = re.compile(rb"\x7fELF\x01\x01.{10}([\x02\x03])\x00\x03\x00", re.S)
MOVABLE, MOVABLE_BASE = b"\x03", 0x400000  # kernel/process/elf.c

LIBRARIES = ("libc.a", "libm.a", "libgcc.a", "libgcc_eh.a", "libstdc++.a")
# The system's headers, and the bundled programs' runtime.
LIBRARY_SOURCE = re.compile(r"^/usr/(local/|[^/]+-linux-[^/]+/)?include/|/include/c\+\+/|/lib/gcc"
                            r"|^(user|kernel)/lib/")
# C keeps names that start with _ for its library, and C++ keeps namespace std, new and delete.
RESERVED_NAME = re.compile(r"_(?!Z)|_ZZ?N?K?(S[tabsiod]|9__gnu_cxx|10__cxxabiv1)|_Z(n[wa]|d[la])")


@functools.lru_cache(maxsize=None)
def library_names() -> FrozenSet[str]:
    """The symbols and the object files of the C and C++ libraries, if the compiler is here."""
    names = {"crtstuff.c", "abort"}  # the linker puts that first, as code that seldom runs
    compiler = shutil.which(os.environ.get("CROSS", "i686-linux-gnu-") + "gcc")
    for library in LIBRARIES if compiler else ():
        path = subprocess.run([str(compiler), f"-print-file-name={library}"], text=True,
                              stdin=subprocess.DEVNULL, capture_output=True).stdout.strip()
        if os.path.isabs(path):
            names.update(*binutils.archive_index(path))
    return frozenset(names)


def is_program(path: Path) -> bool:
    with open(path, "rb") as file:
        return bool(I386_HEADER.match(file.read(20)))


def source_path(path: str) -> str:
    """The bundled programs name their sources from the top of the tree."""
    return str(ROOT / path) if path.startswith("user/") else path


def is_library(function: Symbol, where: Location, libc_start: float) -> bool:
    """A name alone does not settle it, since a program may have a `qsort` of its own.

    The program's C library may not be this host's. But the linker puts it last, and its static
    functions name an object file as their origin, where a compiler would name the source.
    """
    if where.path and LIBRARY_SOURCE.search(where.path):
        return True
    if where.path and os.path.isfile(source_path(where.path)):
        return False
    return bool(function.start >= libc_start or RESERVED_NAME.match(function.name)
                or function.origin.endswith(".o") or function.origin in library_names()
                or function.name.partition(".")[0] in library_names())


def is_minor(variable: Symbol) -> bool:
    """A library's small variables are not worth a name each."""
    return variable.size < 4096 and (variable.origin in library_names() or (
        variable.name in library_names() and variable.name.startswith("_")))


class Program:
    """Its addresses are those of the file. Add `base` for those of a process."""

    def __init__(self, name: str, path: Path) -> None:
        self.name = name
        self.path = path.absolute()
        with open(path, "rb") as file:
            header = file.read(28)
        self.base = MOVABLE_BASE if header[16:17] == MOVABLE else 0
        self.entry = int.from_bytes(header[24:], "little")
        self.sections = binutils.sections(self.path)
        symbols = binutils.symbols(self.path)
        self.functions = [symbol for symbol in symbols if symbol.is_code]
        self.variables = [symbol for symbol in symbols if not symbol.is_code and symbol.size
                          and not is_minor(symbol)]
        self._function_starts = [symbol.start for symbol in self.functions]
        self._variable_starts = [symbol.start for symbol in self.variables]

        inlined = binutils.locations(self.path, sorted(set(self._function_starts)))
        where = {start: (inlined.get(start) or [Location()])[-1] for start in self._function_starts}
        libc_start = next((function.start for function in self.functions
                           if function.name == "__libc_start_main"), math.inf)
        self.library: Set[int] = {function.start for function in self.functions
                                  if is_library(function, where[function.start], libc_start)}
        own = [place for start, place in where.items() if start not in self.library]
        self.has_lines = 2 * sum(bool(place.line) for place in own) > len(own)

    def function_at(self, address: int) -> Optional[Symbol]:
        """Of several names for one function, the plainest."""
        end = bisect.bisect(self._function_starts, address)
        if not end:
            return None
        first = bisect.bisect_left(self._function_starts, self._function_starts[end - 1])
        return min(self.functions[first:end],
                   key=lambda symbol: (symbol.name.startswith("_"), len(symbol.name)))

    def is_own_code(self, address: int) -> bool:
        """In a stripped program, all code is taken to be."""
        index = bisect.bisect(self._function_starts, address)
        if not index:
            return not self.functions
        return self._function_starts[index - 1] not in self.library

    def variable_at(self, address: int) -> Optional[Symbol]:
        index = bisect.bisect(self._variable_starts, address)
        symbol = self.variables[index - 1] if index else None
        return symbol if symbol and address < symbol.start + symbol.size else None

    def section_at(self, address: int) -> Optional[Section]:
        """A gap belongs to the section before it, and the ELF header to the first."""
        if not self.sections or not self.sections[0].start & ~0xfff <= address < self.end:
            return None
        return max((section for section in self.sections if section.start <= address),
                   default=self.sections[0])

    @functools.cached_property
    def end(self) -> int:
        """Of the page where its variables end. The heap comes next."""
        return max((section.start + section.size + 0xfff & ~0xfff for section in self.sections),
                   default=0)

    def locate(self, addresses: Sequence[int]) -> Dict[int, Location]:
        """Each one's line. Code that was inlined from a system header has its caller's."""
        if not self.functions:
            return dict.fromkeys(addresses, Location())
        inlined = binutils.locations(self.path, addresses)
        found = {}
        for address in addresses:
            chain: List[Location] = inlined.get(address) or [Location()]
            own = [place._replace(path=source_path(place.path)) for place in chain
                   if place.path and not LIBRARY_SOURCE.search(place.path)]
            found[address] = own[0] if own else Location(chain[-1].function)
        return found
