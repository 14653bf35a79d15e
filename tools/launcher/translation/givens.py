"""A question's givens, read from flags. Where they conflict, or leave it open, it says which."""
import re
from typing import Dict, List, Optional, Tuple

from ..errors import Failure
from ..spelling import check_keys
from ..output.words import plural
from . import entries
from .geometry import Geometry, Range, Tlb, bits_for, is_power_of_two, levels_that_fit
from .numbers import read_address, read_number
from .walk import Access, PageMap, Segment, Segments

Flags = Dict[str, str]  # by name, without the dashes
Claims = Dict[str, int]  # what each given makes of one quantity

VIRTUAL = ("virtual-bits", "virtual-size", "pages")
PHYSICAL = ("physical-bits", "physical-size", "frames")


def items_of(text: str) -> List[str]:
    """Of a list. Spaces beside an item's own signs do not end it."""
    return re.sub(r"\s*([:+])\s*", r"\1", text).replace(",", " ").replace(";", " ").split()


def agreed(claims: Claims, quantity: str) -> Optional[int]:
    """None if no given states it."""
    first = next(iter(claims), "")
    for other, value in claims.items():
        if value != claims[first]:
            raise Failure(f"the givens disagree: by {first}, {quantity.format(claims[first])}; "
                          f"by {other}, {quantity.format(value)}")
    return claims.get(first)


def claim(flags: Flags, name: str, high: int = 2**64) -> Claims:
    if name not in flags:
        return {}
    return {f"--{name} {flags[name]}": read_number(flags[name], f"--{name}", 1, high)}


def space_claims(flags: Flags, names: Tuple[str, str, str], page_size: int = 0) -> Claims:
    """In bytes. A space may be given by its bits, by its size, or by its count of pages."""
    bits, size, count = names
    return {**{given: 1 << value for given, value in claim(flags, bits, 64).items()},
            **claim(flags, size),
            **{given: value * page_size for given, value in claim(flags, count).items()
               if page_size}}


def virtual_size(claims: Claims) -> Optional[int]:
    size = agreed(claims, "the virtual address space is {:,} bytes")
    if size is not None and (not is_power_of_two(size) or size > 2**64):
        raise Failure(f"by {next(iter(claims))}, the virtual address space is {size:,} bytes; it "
                      "must be a power of two, up to 2^64")
    return size


def physical_size(flags: Flags, page_size: int = 0) -> Optional[int]:
    return agreed(space_claims(flags, PHYSICAL, page_size), "physical memory is {:,} bytes")


def read_page_size(flags: Flags, levels: Tuple[int, ...]) -> int:
    """If it is not stated, it may follow from a space and its number of pages."""
    for given in claim(flags, "page-size").values():
        return given
    virtual, physical = virtual_size(space_claims(flags, VIRTUAL)), physical_size(flags)
    pages = {f"--levels {flags['levels']}": 1 << sum(levels)} if levels else claim(flags, "pages")
    for size, counts in ((virtual, pages), (physical, claim(flags, "frames"))):
        for source, count in counts.items():
            if size and size % count:
                raise Failure(f"{size:,} bytes cannot be {count:,} whole pages, as {source} needs")
            if size:
                return size // count
    raise Failure("the givens do not settle the size of a page: give --page-size")


def with_named_machine(flags: Flags) -> Flags:
    """--entry x86 stands for the rest of that machine too."""
    named = entries.NAMED.get(flags.get("entry", ""))
    if not named or not named.machine:
        return flags
    machine = named.machine
    for name, size in (("page-size", machine.page_size), ("entry-size", machine.entry_size or 0)):
        agreed({f"--entry {flags['entry']}": size, **claim(flags, name)}, f"--{name} is {{}}")
    return {"page-size": str(machine.page_size), "entry-size": str(machine.entry_size),
            "levels": ",".join(map(str, machine.levels)), **flags}


def read_levels(flags: Flags, page_size: int, pages: Optional[int],
                entry_size: Optional[int]) -> Tuple[int, ...]:
    """Where --levels does not list them."""
    if "levels" not in flags:
        return (bits_for(pages),) if pages else ()
    if not pages or not entry_size:
        raise Failure(f"--levels fit needs {'--entry-size' if pages else '--virtual-bits'}")
    if page_size < 2 * entry_size:
        raise Failure(f"--levels fit needs a page to hold two entries, but --page-size is "
                      f"{page_size} and --entry-size {entry_size}")
    return levels_that_fit(bits_for(pages), page_size // entry_size)


def read_geometry(flags: Flags) -> Geometry:
    flags = with_named_machine(flags)
    listed = flags.get("levels", "fit") != "fit"
    levels = tuple(read_number(bits, "--levels", 1, 64) for bits in
                   items_of(flags["levels"].replace("+", ",")) or [""]) if listed else ()
    page_size = read_page_size(flags, levels)
    virtual = space_claims(flags, VIRTUAL, page_size)
    if (virtual or levels) and not is_power_of_two(page_size):
        raise Failure(f"--page-size {page_size} is not a power of two, so an address has no bits "
                      "that are its offset; leave out the levels and the virtual address space")
    if levels:
        bits = " + ".join(map(str, [*levels, bits_for(page_size)]))
        source = f"--levels {flags['levels']} and the offset ({bits} bits)"
        virtual[source] = page_size << sum(levels)
    space, memory = virtual_size(virtual), physical_size(flags, page_size)
    for size, claims in ((space, virtual), (memory, space_claims(flags, PHYSICAL))):
        if size and size % page_size:
            raise Failure(f"{next(iter(claims))} gives {size:,} bytes, which is not a whole number "
                          f"of pages of --page-size {page_size}")
    entry_size = agreed(claim(flags, "entry-size", 1024), "")
    frames = memory // page_size if memory else None
    if frames and entry_size and bits_for(frames) > 8 * entry_size:
        raise Failure(f"{frames:,} frames need {bits_for(frames)} bits to number them, but "
                      f"--entry-size {entry_size} has {8 * entry_size}")
    levels = levels or read_levels(flags, page_size, space and space // page_size, entry_size)
    return Geometry(page_size, levels, entry_size, frames)


def check_tables_are_known(geometry: Geometry, flag: str) -> int:
    """Returns the size of an entry."""
    if not geometry.levels or not geometry.entry_size:
        missing = ["--virtual-bits or --levels"] * (not geometry.levels)
        missing += ["--entry-size"] * (not geometry.entry_size)
        raise Failure(f"the givens do not settle the tables: {flag} needs {', and '.join(missing)}")
    return geometry.entry_size


def read_used(text: str, geometry: Geometry) -> List[Range]:
    check_tables_are_known(geometry, "--used")
    used = []
    for item in items_of(text) or [""]:
        start, plus, size = item.partition("+")
        if not plus:
            raise Failure(f"--used: {item!r} is not START+SIZE, as in 0x400000+8K")
        used.append((read_address(start, "--used"), read_number(size, "--used", 1)))
        if sum(used[-1]) > 1 << geometry.virtual_bits:
            raise Failure(f"--used {item} ends beyond the virtual address space, which has "
                          f"{geometry.virtual_bits} bits")
    return used


def read_tlb(settings: Flags) -> Optional[Tlb]:
    check_keys(settings, ["tlb", "tlb-ways"])
    if "tlb" not in settings:
        if settings:
            raise Failure("tlb-ways= needs tlb=, the number of entries in the TLB")
        return None
    count = read_number(settings["tlb"], "tlb=", 1)
    ways = read_number(settings.get("tlb-ways", settings["tlb"]), "tlb-ways=", 1)
    if count % ways:
        raise Failure(f"tlb={count} is not a whole number of sets of tlb-ways={ways}")
    return Tlb(count, ways)


def read_fields(item: str, flag: str, form: str) -> Tuple[str, str, str]:
    """Two fields, and the letters of the rights, which are all by default."""
    found = re.fullmatch("([^:]+):([^:]+)(?::([rwx-]+))?", item.lower())
    if not found:
        raise Failure(f"{flag}: {item!r} is not {form}, or that with rights, as in {form}:rx")
    return found[1], found[2], found[3] or "rwx"


def read_map(text: str, geometry: Geometry) -> PageMap:
    frames: Dict[int, Tuple[int, str]] = {}
    seen = set()
    for item in items_of(text):
        page_text, frame_text, rights = read_fields(item, "--map", "PAGE:FRAME")
        page = read_address(page_text, "--map")
        if page in seen:
            raise Failure(f"--map has page {page} twice")
        seen.add(page)
        if frame_text == "-":
            continue
        frames[page] = (read_address(frame_text, "--map"), rights)
        for noun, number, count in (("page", page, geometry.pages),
                                    ("frame", frames[page][0], geometry.frames)):
            if count and number >= count:
                raise Failure(f"--map {item} names {noun} {number}, but the machine has only "
                              f"{plural(count, noun)}, from 0")
    return PageMap(geometry, frames)


def read_segments(flags: Flags) -> Segments:
    for name in sorted(flags.keys() - {"segments", "dump", *VIRTUAL[:2], *PHYSICAL[:2]}):
        raise Failure(f"--{name} is about pages, and --segments has none")
    segments: List[Optional[Segment]] = []
    memory = physical_size(flags)
    for item in items_of(flags["segments"]) or [""]:
        if item == "-":
            segments.append(None)
            continue
        base_text, length_text, rights = read_fields(item, "--segments", "BASE:LENGTH")
        base = read_address(base_text, "--segments")
        length = read_number(length_text.removeprefix("-"), "--segments")
        length *= -1 if length_text.startswith("-") else 1
        if base + length < 0 or memory and max(base, base + length) > memory:
            raise Failure(f"--segments {item} does not lie within physical memory")
        segments.append(Segment(base, length, rights))
    space = virtual_size(space_claims(flags, VIRTUAL))
    return Segments(segments, bits_for(space) if space else None)


def read_access(text: str, user: bool, virtual_bits: Optional[int], signed: bool) -> Access:
    """`signed`: the top half of the space is written with all its upper bits set, as on x86-64."""
    found = re.fullmatch("(?:([^:]+):)??([^:]+)(?::([rwx]))?", text.lower())
    if not found:
        raise Failure(f"{text!r} is not ADDRESS or SEGMENT:OFFSET, with :r, :w or :x if you like")
    segment = read_number(found[1], "a segment") if found[1] else None
    address = read_address(found[2], "an address")
    if signed and virtual_bits:
        half = 1 << virtual_bits - 1
        if half <= address < 2**64 - half or address >= 2**64:
            raise Failure(f"{text} is not canonical: bits {virtual_bits - 1} to 63 must be alike")
        address %= 2 * half
    if address >> (virtual_bits or 64):
        raise Failure(f"the address {text} needs {address.bit_length()} bits, but a virtual "
                      f"address has {virtual_bits or 'at most 64'}")
    return Access(address, found[3] or "r", user, segment)
