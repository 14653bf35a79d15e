"""The sizes that follow from a geometry, each with its working."""
from dataclasses import dataclass, field
from typing import Dict, List, Optional, Sequence

from ..output.words import plural
from .geometry import Geometry, Range, Tlb, bits_for, is_power_of_two
from .numbers import show_bytes

FIELDS = ("page_size", "offset_bits", "virtual_bits", "pages", "physical_bits", "frames",
          "frame_bits", "flat_table_bytes", "table_bytes", "inverted_table_bytes", "tlb_sets",
          "tlb_tag_bits", "tlb_reach_bytes")


@dataclass
class Sizes:
    values: Dict[str, Optional[int]] = field(default_factory=lambda: dict.fromkeys(FIELDS))
    working: List[str] = field(default_factory=list)

    def add(self, line: str, **values: int) -> None:
        self.working.append(line)
        self.values.update(values)


def add_addresses(sizes: Sizes, geometry: Geometry) -> None:
    page_size, offset, frames = geometry.page_size, geometry.offset_bits, geometry.frames
    sizes.values.update(page_size=page_size, frames=frames)
    if is_power_of_two(page_size):
        sizes.add(f"offset: a page is {show_bytes(page_size)} = 2^{offset}, so "
                  f"{plural(offset, 'bit')}", offset_bits=offset)
    if geometry.pages:
        bits = geometry.page_bits
        sizes.add(f"page number: {geometry.virtual_bits} bits of virtual address - {offset} = "
                  f"{plural(bits, 'bit')}, so 2^{bits} = {plural(geometry.pages, 'page', ',')}",
                  virtual_bits=geometry.virtual_bits, pages=geometry.pages)
    if frames:
        bits, physical_bits = bits_for(frames), bits_for(frames * page_size)
        sizes.add(f"frames: {show_bytes(frames * page_size)} / {page_size:,} = {frames:,}, so "
                  f"{plural(bits, 'bit')} of frame number, and {physical_bits} of physical address",
                  frame_bits=bits, physical_bits=physical_bits)
    if geometry.levels[1:]:
        sizes.add(f"levels: {geometry.page_bits} = {' + '.join(map(str, geometry.levels))} index "
                  "bits, top first")


def add_tables(sizes: Sizes, geometry: Geometry, entry_size: int, used: Sequence[Range]) -> None:
    each = plural(entry_size, "byte")
    table_sizes = [entry_size << bits for bits in geometry.levels]
    if geometry.levels[1:]:
        sizes.add(f"  a page holds {geometry.page_size:,} / {entry_size} = "
                  f"{geometry.page_size // entry_size:,} entries")
        for level, bits in enumerate(geometry.levels):
            sizes.add(f"  level {level + 1}: a table is 2^{bits} * {each} = "
                      f"{show_bytes(table_sizes[level])}; an entry maps "
                      f"{show_bytes(geometry.entry_span(level))}")
    if geometry.pages:
        flat = geometry.pages * entry_size
        sizes.add(f"flat table: {geometry.pages:,} pages * {each} = {show_bytes(flat)}",
                  flat_table_bytes=flat)
    if used:
        counts = geometry.tables_needed(used)
        terms = [f"{count:,} * {size:,}" for count, size in zip(counts, table_sizes)]
        total = sum(count * size for count, size in zip(counts, table_sizes))
        sizes.add(f"tables in use: {' + '.join(terms)} = {show_bytes(total)}", table_bytes=total)
        for level, count in enumerate(counts[1:]):
            sizes.add(f"  level {level + 2} has {plural(count, 'table', ',')}, one for each level "
                      f"{level + 1} entry that the ranges touch")
    if geometry.frames:
        inverted = geometry.frames * entry_size
        sizes.add(f"inverted table: {geometry.frames:,} frames * {each} = {show_bytes(inverted)}",
                  inverted_table_bytes=inverted)


def add_tlb(sizes: Sizes, geometry: Geometry, tlb: Tlb) -> None:
    sizes.add(f"TLB sets: {tlb.entries:,} entries / {tlb.ways:,} to a set = {tlb.sets:,}",
              tlb_sets=tlb.sets)
    if geometry.pages:
        bits = tlb.tag_bits(geometry.pages)
        how = (f"{geometry.page_bits} bits of page number - {geometry.page_bits - bits} of set ="
               if is_power_of_two(tlb.sets) else f"page number / {tlb.sets} needs")
        sizes.add(f"TLB tag: {how} {plural(bits, 'bit')}", tlb_tag_bits=bits)
    reach = tlb.entries * geometry.page_size
    sizes.add(f"TLB reach: {tlb.entries:,} entries * {geometry.page_size:,} = {show_bytes(reach)}",
              tlb_reach_bytes=reach)


def sizes_of(geometry: Geometry, used: Sequence[Range] = (), tlb: Optional[Tlb] = None) -> Sizes:
    """Those that the givens settle. `used` needs the levels and the entry's size."""
    sizes = Sizes()
    add_addresses(sizes, geometry)
    if geometry.entry_size:
        add_tables(sizes, geometry, geometry.entry_size, used)
    if tlb:
        add_tlb(sizes, geometry, tlb)
    return sizes
