"""`vm frames`, `vm lists` and `vm objects`: what is in physical memory, and whose it is."""
from collections import Counter
from typing import Iterable, List

import gdb

from . import compressed, frames, kernel, objects, pages
from .command import no_arguments, plural, print_table
from .frames import FrameTable


def frame_row(table: FrameTable, number: int) -> List[object]:
    frame = table[number]
    if frame["state"] == kernel.constant("FRAME_COMPRESSED"):
        return [number, "compressed", "", "", "", "", "parts of many pages", "-"]
    notes = [note.replace("_", " ") for note in ("prepaged", "in_flight", "cold") if frame[note]]
    return [number, frames.state_word(int(frame["state"])), *table.spaces.use_and_dirty(frame),
            frames.home_of(frame), " ".join(notes), frames.object_page_in(frame),
            table.spaces.page_in(frame) or "-"]


def print_frames(table: FrameTable, numbers: Iterable[int]) -> None:
    print_table(["frame", "state", "U", "D", "home", "notes", "holds", "page"],
                [frame_row(table, number) for number in numbers])


def vm_frames(argument: str) -> None:
    """List the frames that hold user pages.
    Usage: vm frames

    U and D are the use and dirty bits as a policy sees them. They can be set when the page
    table's are clear, since the kernel moves those into the frame, as when it samples a working
    set. A frame's home is the swap slot, or the sector of the program disk, that it came from.
    `holds` names a page of a file or of shared memory. `page` lists who maps the frame, the owner
    first; an owner that has only used read() or write() on it is marked `unmapped`."""
    no_arguments(argument)
    table = FrameTable()
    print_frames(table, table.pageable())
    counts = ", ".join(f"{count} {state}" for state, count in frames.frames_by_state().items()
                       if count)
    print(f"frames={int(kernel.variable('options')['frames'])}; all memory: {counts}")


def vm_lists(argument: str) -> None:
    """Show the page buffer: the free list and the modified list, oldest first.
    Usage: vm lists

    Their pages have been evicted or prepaged, and a soft fault can still take them. Under
    compress=, a last line gives the size of the compressed pool."""
    no_arguments(argument)
    table = FrameTable()
    heads = kernel.variable("frame_lists")
    writing = [number for number in table.pageable()
               if table[number]["state"] == kernel.constant("FRAME_WRITING")]
    for title, numbers in (
            ("Free list", list(table.on_list(heads[kernel.constant("FRAME_CLEAN")]))),
            ("Modified list", list(table.on_list(heads[kernel.constant("FRAME_MODIFIED")]))),
            ("Being written", writing)):
        print(f"{title}: {plural(len(numbers), 'frame')}")
        print_frames(table, numbers)
    if pool := compressed.describe_pool(frames.frames_by_state()["compressed"]):
        print(pool)


def object_row(held: gdb.Value, mappers: List[str], table: FrameTable) -> List[object]:
    places = dict(objects.stored(held))
    counts = Counter(map(table.column_for, places.values()))
    in_archive = objects.pages_in(held["archive_size"])
    return [objects.name_of(held), objects.pages_in(held["size"]), counts["resident"],
            counts["buffered"], counts["swapped"],
            in_archive - sum(index < in_archive for index in places), ", ".join(mappers) or "-"]


def vm_objects(argument: str) -> None:
    """List the files and the shared memory that are in use, and how many pages of each are where.
    Usage: vm objects

    `in archive` counts the pages that have not been taken from the program disk. The pages that are
    in no column are zeros. A private copy of a page belongs to its process, and is not counted."""
    no_arguments(argument)
    table = FrameTable()
    mapped = {kernel.name_of(process): {int(region["object"])
                                        for region in pages.regions_of(process["space"])}
              for process in kernel.processes() if process["space"]}
    rows = []
    for held in objects.all_objects():
        mappers = [name for name, addresses in mapped.items() if int(held) in addresses]
        if mappers or held["root"] or held["size"] > held["archive_size"]:
            rows.append(object_row(held, mappers, table))
    print_table(["object", "pages", "resident", "buffered", "in swap", "in archive", "mapped by"],
                rows)
    if not rows:
        print("No file or shared memory is in use.")
