"""A backtrace in words.

Function names come from the kernel's own symbol table. Files, lines and inlined functions come from
addr2line, and are left out on a host that has none.
"""
import os
import re
import shutil
import struct
import subprocess
from pathlib import Path
from typing import Iterator, List, NamedTuple, Tuple

SYMBOL_TABLE = 2
FUNCTION_OR_LABEL = (0, 2)
GLOBAL = 1


def symbols(image: bytes) -> Iterator[Tuple[int, str, int, int]]:
    """Each one's address, name, type and binding in one byte, and section."""
    (offset,) = struct.unpack_from("<I", image, 32)
    entry_size, count = struct.unpack_from("<HH", image, 46)
    sections = [struct.unpack_from("<7I", image, offset + i * entry_size) for i in range(count)]
    for _, kind, _, _, start, size, link in sections:
        if kind != SYMBOL_TABLE:
            continue
        names = sections[link][4]
        for name, address, _, info, section in struct.iter_unpack("<IIIBxH",
                                                                  image[start:start + size]):
            if name:
                text = image[names + name:image.index(b"\0", names + name)]
                yield address, text.decode(errors="replace"), info, section


def functions(image: bytes) -> Iterator[Tuple[int, str]]:
    return ((address, name) for address, name, info, _ in symbols(image)
            if info & 0xf in FUNCTION_OR_LABEL)


def undefined(image: bytes) -> List[str]:
    """What an object file takes from others."""
    return [name for _, name, _, section in symbols(image) if section == 0]


def exported(image: bytes) -> List[str]:
    """What it gives to others."""
    return [name for _, name, info, section in symbols(image) if section and info >> 4 == GLOBAL]


class Place(NamedTuple):
    function: str
    line: str  # as in mm/fault.c:160


def places_in(answer: str) -> List[Place]:
    """addr2line gives each as two lines. Files are named from the top of the tree."""
    pairs = re.findall(r"^(.*)\n[./]*(.*:[1-9]\d*)\b.*$", answer, re.MULTILINE)
    return [Place(*pair) for pair in pairs]


def source_places(kernel: Path, addresses: List[int]) -> List[List[Place]]:
    """For each address: where it is, and then each place that its code was inlined at."""
    cross = os.environ.get("CROSS", "i686-linux-gnu-")
    for tool in filter(shutil.which, (f"{cross}addr2line", "addr2line", "llvm-addr2line")):
        said = subprocess.run([tool, "-a", "-f", "-i", "-e", str(kernel), *map(hex, addresses)],
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace").stdout
        answers = re.split(r"^0x[0-9a-f]+\n", said, flags=re.MULTILINE)[1:]
        if len(answers) == len(addresses):
            return [places_in(answer) for answer in answers]
    return [[] for _ in addresses]


def name_addresses(kernel: Path, addresses: List[int]) -> List[str]:
    """The first address is an instruction's. Each of the others follows a call."""
    table = sorted(functions(kernel.read_bytes()))
    within = addresses[:1] + [max(address - 1, 0) for address in addresses[1:]]
    rows = []
    for address, inside, places in zip(addresses, within, source_places(kernel, within)):
        start, name = max((entry for entry in table if entry[0] <= inside), default=(0, "?"))
        rows += [(address, f"{place.function} (inlined)", place.line) for place in places[:-1]]
        rows.append((address, f"{name}+0x{address - start:x}", places[-1].line if places else ""))
    width = max(len(name) for _, name, _ in rows)
    return [f"{address:08x}  {name:<{width}}  {line}".rstrip() for address, name, line in rows]
