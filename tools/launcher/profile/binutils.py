"""Reading ELF and DWARF, which GNU binutils does for us."""
import bisect
import functools
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Dict, Iterable, List, NamedTuple, Optional, Sequence, Tuple

TOOLS = ("readelf", "addr2line", "objdump", "c++filt")

SECTION = re.compile(r"^ *\[ *\d+\] (\S+) +\w+ +(\w{8}) (\w+) (\w+) \w\w +(\w*A\w*) ", re.M)
SYMBOL = re.compile(r"(?m)^ *\d+: (\w{8}) +(\w+) (I?FUNC|OBJECT|FILE) +(\w+) +\w+ +\w+ ?(.*)$")
SOURCE_LINE = re.compile(r"(.+):([1-9]\d*)(?: \(discriminator \d+\))?")


class Section(NamedTuple):
    start: int
    size: int
    name: str
    offset: int  # in the file
    flags: str   # W if it is writable, X if it is code


class Symbol(NamedTuple):
    start: int
    size: int
    name: str
    is_code: bool
    origin: str  # for a local symbol, the file that it came from, as in malloc.o


class Instruction(NamedTuple):
    address: int
    name: str
    operands: str


class Location(NamedTuple):
    function: Optional[str] = None
    path: Optional[str] = None
    line: Optional[int] = None


@functools.lru_cache(maxsize=None)
def find(tool: str) -> Optional[str]:
    return shutil.which(os.environ.get("CROSS", "i686-linux-gnu-") + tool) or shutil.which(tool)


def missing() -> List[str]:
    return [tool for tool in TOOLS if not find(tool)]


def run(tool: str, *arguments: object, words: Iterable[str] = ()) -> str:
    """What the tool prints, which for a damaged file may be nothing. `words` are its input."""
    return subprocess.run([str(find(tool)), *map(str, arguments)], input="\n".join([*words, ""]),
                          capture_output=True, encoding="utf-8", errors="replace",
                          env={**os.environ, "LC_ALL": "C", "DEBUGINFOD_URLS": ""}).stdout


def sections(program: Path) -> List[Section]:
    """Those that are in memory, by address."""
    rows = SECTION.findall(run("readelf", "-SW", program))
    return sorted(Section(int(start, 16), int(size, 16), name, int(offset, 16), flags)
                  for name, start, offset, size, flags in rows if name != ".tbss")


def symbols(program: Path) -> List[Symbol]:
    """Functions and variables, by address."""
    found, origin = [], ""
    for start, size, kind, binding, name in SYMBOL.findall(run("readelf", "-sW", program)):
        if kind == "FILE":
            origin = name
        elif int(start, 16):
            found.append(Symbol(int(start, 16), int(size, 0), name, kind != "OBJECT",
                                origin if binding == "LOCAL" else ""))
    return sorted(found)


def first_rows(sequence: str) -> range:
    """The addresses of a sequence's rows, as readelf prints it, before it first names a file."""
    end = re.search(r"Set File Name[\s\S]*?(Special opcode.*|Copy)|\Z", sequence)
    addresses = re.findall(r" to 0x(\w+)", sequence[:end.end()] if end else "") or ["0"]
    return range(int(addresses[0], 16), int(addresses[-1], 16))


@functools.lru_cache(maxsize=None)
def misfiled(program: Path) -> List[Tuple[int, int, str]]:
    """Ranges of code for which addr2line 2.40 gives the wrong file, in order, with the right one.

    A DWARF 5 line table starts in file 1, and it takes that for file 0. The two differ when a
    unit's first code is from a header, as a template's is.
    """
    ranges = []
    for unit in run("readelf", "--debug-dump=rawline", program).split("The Directory Table")[1:]:
        tables, _, statements = unit.partition("Line Number Statements")
        folders = dict(re.findall(r"(?m)^  (\d+)\t(?:\(indirect.*?\): )?([^\t\n]*)$", tables))
        files = {entry: os.path.join(folders.get("0", ""), folders.get(folder, ""), name)
                 for entry, folder, name in re.findall(
                     r"(?m)^  ([01])\t(\d+)\t(?:\(indirect.*?\): )?([^\t\n]*)$", tables)}
        if len(set(files.values())) == 2:
            ranges += [(rows.start, rows.stop, os.path.normpath(files["1"]))
                       for rows in map(first_rows, statements.split("End of Sequence")) if rows]
    return sorted(ranges)


def locations(program: Path, addresses: Sequence[int]) -> Dict[int, List[Location]]:
    """For each address: where it is, and then each place that its code was inlined at."""
    said = run("addr2line", "-a", "-f", "-i", "-C", "-e", program, words=map(hex, addresses))
    found, ranges = {}, misfiled(program)
    for address, answer in zip(addresses, re.split(r"(?m)^0x[0-9a-f]+\n", said)[1:]):
        rows = answer.split("\n")
        found[address] = [
            Location(function, os.path.normpath(known[1]), int(known[2]))
            if (known := SOURCE_LINE.fullmatch(place)) else Location(function)
            for function, place in zip(rows[::2], rows[1::2])]
        index = bisect.bisect(ranges, (address + 1,))
        if index and address < ranges[index - 1][1] and found[address][0].path:
            found[address][0] = found[address][0]._replace(path=ranges[index - 1][2])
    return found


def demangled(names: Sequence[str]) -> Dict[str, str]:
    """C++'s names as the programmer wrote them. Others are as they were."""
    mangled = [name for name in names if name.startswith("_Z")]
    plain = run("c++filt", words=mangled).splitlines() if mangled else []
    return {**{name: name for name in names}, **dict(zip(mangled, plain))}


def archive_index(archive: str) -> Tuple[List[str], List[str]]:
    """A static library's object files, and the symbols that they define."""
    said = run("readelf", "-c", archive)
    return re.findall(r"\(([^()]+)\) at offset", said), re.findall(r"(?m)^\t(\S+)$", said)


def instructions(program: Path, function: Symbol) -> List[Instruction]:
    said = run("objdump", "-d", "--no-show-raw-insn", f"--start-address={function.start}",
               f"--stop-address={function.start + function.size}", program)
    return [Instruction(int(address, 16), name, operands)
            for address, name, operands in re.findall(r"(?m)^ *(\w+):\t(\S+) *(\S*)", said)]
