"""What a saved printout of OSTEP's homework states, as the flags that would say the same.

The programs are paging-multilevel-translate.py, paging-linear-translate.py and segmentation.py.
"""
import re
from dataclasses import dataclass, field
from typing import Dict, List

from ..errors import Failure
from .dump import Lines

SIZES = {"address space size": "virtual-size", "phys mem size": "physical-size",
         "page size": "page-size"}
MULTILEVEL = {"page-size": "32", "levels": "5,5", "entry-size": "1"}  # which it does not print
ASKED = re.compile(r"(?:Virtual Address (?:0x)?|VA +(?:[0-9]+: )?0x)([0-9a-f]+)[: ]")
ENTRY = re.compile(r"(?:\[ *([0-9]{1,9})\] *)?(0x[0-9a-f]{8})")


@dataclass
class Printout:
    flags: Dict[str, str] = field(default_factory=dict)
    addresses: List[str] = field(default_factory=list)
    rest: Lines = field(default_factory=dict)  # the other lines; a linear table becomes a dump
    table_only: bool = False  # if so, that dump has no real place in memory


def read_printout(lines: Lines, name: str) -> Printout:
    printout, segments, entries = Printout(), [], 0
    for number, line in lines.items():
        if found := re.fullmatch(rf"ARG ({'|'.join(SIZES)}) +(\w+)", line):
            printout.flags[SIZES[found[1]]] = found[2]
        elif line.startswith("ARG allocated"):
            printout.flags.update(MULTILEVEL)
        elif found := re.match(r"PDBR: *([0-9]+) +\(decimal\).*in this page", line):
            printout.flags["root"] = f"page {found[1]}"
        elif found := ASKED.match(line):
            printout.addresses.append(f"0x{found[1]}")
        elif found := re.match(r"Segment \d+ base +\(grows (\w+)\) *: *(\w+)", line):
            segments.append(f"{found[2]}:{'-' * (found[1] == 'negative')}")
        elif segments and (found := re.fullmatch(r"Segment \d+ limit *: *(\d+)", line)):
            segments[-1] += found[1]
            printout.flags["segments"] = " ".join(segments)
        elif line.startswith("Page Table (from entry 0"):
            printout.flags.update({"entry-size": "4", "root": "0"})
            printout.table_only = True
        elif printout.table_only and (found := ENTRY.fullmatch(line)):
            if found[1] and int(found[1]) != entries:
                raise Failure(f"{name}:{number}: entry {entries} should come here")
            printout.rest[number] = f"{4 * entries:x}: {found[2]}"
            entries += 1
        else:
            printout.rest[number] = line
    return printout
