"""The vm commands on shared memory, mapped files, and files that are only read and written."""
import re

from debugger import answers
from harness import PLAIN, program

SHARER = ("--add", program("gdb_sharer"), "frames=32", *PLAIN, "policy=fifo", "run=gdb_sharer")
PAGES = 48


def numbers_after(label, table):
    return [int(each) for each in re.search(rf"{label}((?: +\d+)+)", table)[1].split()]


def test_pages_of_objects_are_read_and_counted_wherever_they_are():
    values = ["shared[0][0]", "shared[47][0]", "shared[48][0]", "mapped[0][0]", "private[5][0]",
              "archived[0][0]"]
    done, (_, _, objects, maps, frames, past_end, in_swap, *printed) = answers(
        SHARER, "break checkpoint", "continue", "vm objects", "vm maps", "vm frames",
        "vm translate mapped[47]", "vm translate shared[0]",
        *(f"output {value}" for value in values), "output mapped[47][0]")
    elf_magic = int.from_bytes(b"\x7fELF", "little")
    assert printed == [*map(str, (1000, 1047, 0, 2001, 2005, elf_magic)), ""]
    assert "Cannot access memory" in done.err and "past the end of file" in past_end
    assert re.search(r"page 0 of shared memory \d+ is in swap, slot", in_swap)

    for label, size in ((r"shared memory \d+", PAGES + 1), (r"file \S*log", PAGES),
                        (r"file \S*data", PAGES)):
        pages, resident, buffered, swapped, in_archive = numbers_after(label, objects)
        assert (pages, resident + buffered + swapped, in_archive) == (size, PAGES, 0)
        assert resident == len(re.findall(rf"resident .* of {label}", frames))
    (shared,) = [line for line in maps.splitlines() if "shared memory" in line]
    assert sum(numbers_after("rw-", shared)[1:]) == PAGES


def test_faults_on_objects_are_told():
    _, (*_, stop, by_read, _, _, shared, policy) = answers(
        SHARER, "tbreak checkpoint", "continue", "vm break swap",
        "condition 2 fault->object && !fault->region", "continue", "vm fault",
        "condition 2 fault->region && fault->region->shared", "continue", "vm fault",
        "vm policy")
    assert re.search(r"Breakpoint 2, .* in fault_serve .* at mm/fault.c", stop)
    by_read, shared = (" ".join(story.split()) for story in (by_read, shared))
    assert re.search(r"the kernel, for gdb_sharer\[1\], reads page 0 of file \S*log", by_read)
    assert "if (pread(log" in by_read and "needs no mapping" in by_read
    for story in (by_read, shared):
        assert re.search(r"is in swap, slot (\d+) .* read from swap slot \1\.", story)
    assert re.search(r"page 0 of file \S*log +gdb_sharer\[1\] unmapped", policy)
