"""The shape of a paged machine: how an address splits, and how large its tables and TLB are."""
from typing import List, NamedTuple, Optional, Sequence, Tuple

Range = Tuple[int, int]  # the first address, and the number of bytes


def bits_for(count: int) -> int:
    """How many bits it takes to number that many things."""
    return (count - 1).bit_length()


def is_power_of_two(number: int) -> bool:
    return number > 0 and number & (number - 1) == 0


def levels_that_fit(page_bits: int, entries_in_page: int) -> Tuple[int, ...]:
    """Each lower table fills a page, and the top one takes the bits that are left."""
    full = entries_in_page.bit_length() - 1
    below = max(page_bits - 1, 0) // full
    return (page_bits - below * full, *[full] * below)


class Geometry(NamedTuple):
    """What a question does not state is None, or for `levels`, empty."""
    page_size: int
    levels: Tuple[int, ...] = ()  # each level's index bits, top first
    entry_size: Optional[int] = None
    frames: Optional[int] = None

    @property
    def offset_bits(self) -> int:
        return bits_for(self.page_size)

    @property
    def page_bits(self) -> int:
        return sum(self.levels)

    @property
    def virtual_bits(self) -> int:
        return self.page_bits + self.offset_bits

    @property
    def pages(self) -> Optional[int]:
        return 1 << self.page_bits if self.levels else None

    def entry_span(self, level: int) -> int:
        """The bytes that one entry maps. The top level is 0."""
        return self.page_size << sum(self.levels[level + 1:])

    def indexes(self, address: int) -> List[int]:
        return [address // self.entry_span(level) % (1 << bits)
                for level, bits in enumerate(self.levels)]

    def tables_needed(self, used: Sequence[Range]) -> List[int]:
        """For each level. Below the top, there is a table for each entry above that is in use."""
        counts = [1]
        for level in range(len(self.levels) - 1):
            span, count, uncounted = self.entry_span(level), 0, 0
            for start, size in sorted(used):
                first, end = max(start // span, uncounted), (start + size - 1) // span + 1
                if end > first:
                    count, uncounted = count + end - first, end
            counts.append(count)
        return counts


class Tlb(NamedTuple):
    entries: int
    ways: int

    @property
    def sets(self) -> int:
        return self.entries // self.ways

    def tag_and_set(self, page: int) -> Tuple[int, int]:
        return divmod(page, self.sets)

    def tag_bits(self, pages: int) -> int:
        return ((pages - 1) // self.sets).bit_length()


X86 = Geometry(page_size=4096, levels=(10, 10), entry_size=4)
X86_64 = Geometry(page_size=4096, levels=(9, 9, 9, 9), entry_size=8)
