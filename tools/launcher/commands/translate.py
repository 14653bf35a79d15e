"""`faultline translate`: a question about page tables, on any machine, with its working."""
import argparse
import dataclasses
import json
import re
import sys
from typing import Any, Dict, List, Optional, Union

from ..errors import Failure
from ..output.files import check_distinct, check_writable, write_json
from ..output.words import plural
from ..simulator import engine, grid, unpack
from ..translation import entries, givens, homework
from ..translation.dump import Lines, read_dump
from ..translation.geometry import Geometry, Tlb
from ..translation.numbers import read_address
from ..translation.sizes import Sizes, sizes_of
from ..translation.walk import ACTIONS, Access, PageMap, Segments, Tables, split

USAGE = "[FLAG...] [tlb=N [tlb-ways=W]] [ADDRESS...]"
EXAMPLES = """\
examples:
  faultline translate --virtual-bits 48 --page-size 4K --entry-size 8 --levels fit tlb=64 tlb-ways=4
  faultline translate --entry x86 --used 0+8K,0xbffff000+4K
  faultline translate --page-size 1K --map '0:4 1:7:r' 1052 1052:w 2221
  faultline translate --segments '219:600 2300:14' 0:430 1:20
  faultline translate --page-size 32 --levels 5,5 --entry-size 1 --dump mem.txt --root 0xd80 0x611c
  faultline translate --dump ostep-homework.txt

Numbers are decimal, 0x hex, 0b binary or 2^N, and may end in K, M, G or T. An address with :w is
written, and one with :x executed. With no address, it gives the sizes."""

JSON_VERSION = 1
LARGEST_DUMP = 16 << 20

MACHINE = {
    "page-size": ("SIZE", "of a page"),
    "virtual-bits": ("N", "of a virtual address"),
    "virtual-size": ("SIZE", "or the size of the address space"),
    "pages": ("N", "or how many pages it has"),
    "physical-bits": ("N", "of a physical address"),
    "physical-size": ("SIZE", "or the size of memory"),
    "frames": ("N", "or how many frames it has"),
    "entry-size": ("BYTES", "of a page-table entry"),
    "levels": ("10,10|fit", "each level's index bits, top first; or as many as make each table "
               "fit a page. One level by default"),
    "entry": ("LAYOUT", "x86, x86-64, or an entry's bits, as in valid=7,write=6,frame=0-5. By "
              "default the top bit is valid, and the rest are the frame"),
}
MAPPINGS = {
    "map": ("'0:4 1:7:r'", "page:frame, and its rights if it lacks some; other pages are absent"),
    "dump": ("FILE", "physical memory, as lines of ADDRESS: BYTES or page N: BYTES; or a printout "
             "of OSTEP's homework, which needs no other flag"),
    "root": ("ADDRESS", "where the dump's top table is; or its page, as in 'page 108'"),
    "byte-order": ("little|big", "of the dump's entries; little by default, as on x86"),
    "segments": ("'219:600 2300:14'", "base:length of segments 0, 1 and so on; an address is then "
                 "SEGMENT:OFFSET. A negative length grows down"),
    "used": ("0+8K,0x400000+8K", "the ranges that are mapped, to find what their tables take"),
}

Mappings = Union[PageMap, Tables, Segments]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="ADDRESS", help="a virtual address")
    parser.add_argument("--user", action="store_true",
                        help="the accesses are made in user mode, so kernel-only pages fault")
    parser.add_argument("--json", metavar="FILE",
                        help="write the answers there; - prints them in place of the working")
    for title, flags in (("the machine", MACHINE), ("what is mapped", MAPPINGS)):
        group = parser.add_argument_group(title)
        for name, (form, meaning) in flags.items():
            group.add_argument(f"--{name}", dest=name, metavar=form, help=meaning)


def note(text: str) -> None:
    print(f"faultline: {text}", file=sys.stderr)


def read_lines(path: str) -> Lines:
    data = b""
    with engine.opened(path) as (file, name):
        for chunk in unpack.plain_text(file, name):
            data += chunk
            if len(data) > LARGEST_DUMP:
                raise Failure(f"{name}: a dump may have at most {LARGEST_DUMP >> 20} MiB of text")
    text = re.sub(r"\x1b\[[0-9;]*[mK]", "", data.decode("utf-8-sig", "replace"))  # colours
    lines = re.sub(r"[^\S\r\n]", " ", text).splitlines()
    return {number: line.strip() for number, line in enumerate(lines, 1) if line.strip()}


def read_root(text: str, page_size: int) -> int:
    if found := re.fullmatch(r"(?:page|frame)[ :=]*(.+)", text):
        return read_address(found[1], "--root") * page_size
    return read_address(text, "--root")


def read_tables(flags: givens.Flags, geometry: Geometry, printout: homework.Printout) -> Tables:
    name, order = flags["dump"], flags.get("byte-order", "little")
    entry_size = givens.check_tables_are_known(geometry, "--dump")
    layout = (entries.read_layout(flags["entry"], entry_size) if "entry" in flags
              else entries.plain_layout(entry_size))
    if order not in ("little", "big"):
        raise Failure(f"--byte-order {order} is not valid; it takes little or big")
    dump = read_dump(printout.rest, name, geometry.page_size, order == "big")
    if not dump.memory:
        raise Failure(f"{name} has no line of ADDRESS: BYTES or page N: BYTES, in hex")
    for number, line in list(dump.passed_over.items())[:1]:
        note(f"{name}: passed over {plural(len(dump.passed_over), 'line')} with no memory, from "
             f"line {number}: {line[:40]!r}")
    if dump.grouped and entry_size > 1 and "byte-order" not in flags:
        note(f"{name}: digits with no 0x are bytes in order, and an entry's low byte is first; if "
             "each group is an entry as it reads, give --byte-order big")
    if "root" not in flags:
        raise Failure("--dump needs --root, the address of the top table")
    root = read_root(flags["root"], geometry.page_size)
    if "root" in printout.flags:
        stated = read_root(printout.flags["root"], geometry.page_size)
        givens.agreed({f"--root {flags['root']}": root,
                       f"{name} ({printout.flags['root']})": stated},
                      "the top table is at address {:#x}")
    if layout.machine:
        root -= root % geometry.page_size  # CR3's low bits are flags
    elif geometry.levels[1:] and root % min(geometry.page_size, entry_size << geometry.levels[0]):
        note(f"--root is an address, and {root:#x} is not aligned; for a page, write "
             f"--root 'page {root}'")
    return Tables(geometry, layout, dump.memory, root, order == "big", not printout.table_only)


def read_mappings(flags: givens.Flags, geometry: Optional[Geometry],
                  printout: homework.Printout) -> Optional[Mappings]:
    if geometry is None:
        return givens.read_segments(flags)
    if "dump" in flags and "map" in flags:
        raise Failure("--map and --dump each say where the pages are; give one of them")
    if "dump" in flags:
        return read_tables(flags, geometry, printout)
    for name in flags.keys() & {"root", "byte-order"}:
        raise Failure(f"--{name} needs --dump, the memory that holds the tables")
    if "entry" in flags:
        entries.read_layout(flags["entry"], geometry.entry_size or 8)
    return givens.read_map(flags["map"], geometry) if "map" in flags else None


def answer(access: Access, geometry: Optional[Geometry], mappings: Optional[Mappings],
           tlb: Optional[Tlb]) -> Dict[str, Any]:
    if geometry and access.segment is not None:
        raise Failure(f"{access.segment}:{access.address} is SEGMENT:OFFSET, and needs --segments")
    if mappings:
        walk = mappings.walk(access)
    else:
        assert geometry
        walk = split(geometry, access.address)
        if geometry.levels[1:]:
            walk.steps.append(f"indexes: {', '.join(map(str, geometry.indexes(access.address)))}")
    tag = chosen = None
    if tlb and walk.page is not None:
        tag, chosen = tlb.tag_and_set(walk.page)
        walk.steps.append(f"TLB: {walk.page} = {tag} * {tlb.sets} + {chosen}: tag {tag:#x}, "
                          f"set {chosen}")
    return {"address": access.address, "action": ACTIONS[access.action],
            **dataclasses.asdict(walk), "tlb_set": chosen, "tlb_tag": tag,
            "indexes": geometry.indexes(access.address) if geometry else []}


def main(arguments: argparse.Namespace) -> int:
    words: List[str] = arguments.words + arguments.after_dashes
    flags = {name: value for name in (*MACHINE, *MAPPINGS)
             if (value := getattr(arguments, name)) is not None}
    tlb = givens.read_tlb(grid.parse_settings([word for word in words if "=" in word]))
    asked = [each.rstrip(",") for word in words if "=" not in word for each in word.split()]
    if arguments.json != "-":
        check_writable(arguments.json)
        check_distinct(flags.get("dump"), arguments.json)

    printout = homework.Printout()
    if "dump" in flags:
        printout = homework.read_printout(read_lines(flags["dump"]), flags["dump"])
        if taken := [f"--{name} '{value}'" if " " in value else f"--{name} {value}"
                     for name, value in printout.flags.items() if name not in flags]:
            note(f"{flags['dump']} is read as OSTEP's homework, with {' '.join(taken)}")
        if "segments" in flags and "segments" not in printout.flags:
            raise Failure("--dump holds page tables, and --segments has none")
        flags, asked = {**printout.flags, **flags}, asked or printout.addresses
    geometry = None if "segments" in flags else givens.read_geometry(flags)
    mappings = read_mappings(flags, geometry, printout)

    sizes, bits = Sizes(), mappings.virtual_bits if isinstance(mappings, Segments) else None
    if geometry:
        used = givens.read_used(flags["used"], geometry) if "used" in flags else []
        sizes = sizes_of(geometry, used, tlb)
        bits = sizes.values["virtual_bits"]
    elif tlb or not asked:
        raise Failure("--segments needs an address, as in 0:430, and takes no tlb=")
    signed = flags.get("entry") == "x86-64"
    accesses = [answer(givens.read_access(word, arguments.user, bits, signed),
                       geometry, mappings, tlb) for word in asked]
    if not accesses and not sizes.working:
        raise Failure("the givens settle nothing: give an address, or more of the machine")

    document = {"version": JSON_VERSION, **sizes.values,
                "levels": list(geometry.levels) if geometry and geometry.levels else None,
                "working": sizes.working, "accesses": accesses}
    if arguments.json == "-":
        print(json.dumps(document, indent=2))
        return 0
    if arguments.json is not None:
        write_json(arguments.json, document)
    blocks = ["\n".join(sizes.working)] if "used" in flags or not accesses else []
    blocks += ["\n  ".join([f"{access['action']} {word}", *access["steps"]])
               for word, access in zip(asked, accesses)]
    print("\n\n".join(blocks))
    return 0
