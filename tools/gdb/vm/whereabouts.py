"""Where a page is, in words."""
from typing import Optional

import gdb

from . import frames, kernel, objects, pages
from .compressed import describe_slot
from .pages import Entry

SECTORS_PER_PAGE = 8

PLACES = {
    "modified": "on the modified list",
    "writing": "being written to swap",
    "clean": "on the free list",
    "loading": "being filled",
    "held": "pinned until an instruction finishes",
    "locked": "locked by mlock",
}


def describe_frame(number: int) -> str:
    state = frames.state_word(int(frames.frame_at(number)["state"]))
    return f"frame {number} ({PLACES.get(state, state)})"


def copy_in_memory(home: int) -> str:
    """A page that is on disk may have been prepaged, or read for another process."""
    number = frames.FrameTable().with_home(home)
    return "" if number is None else f", and in {describe_frame(number)}"


def describe_object_page(held: gdb.Value, index: int) -> str:
    page, place = f"page {index} of {objects.name_of(held)}", objects.place_of(held, index)
    if place.kind == "frame":
        return f"{page} is in {describe_frame(place.number)}"
    if place.kind == "slot":
        return f"{page} is {describe_slot(place.number)}{copy_in_memory(place.number)}"
    if place.kind == "archive":
        sector = int(held["archive_sector"]) + index * SECTORS_PER_PAGE
        return (f"it is in the {objects.name_of(held)} at offset {index * kernel.PAGE_SIZE:#x}"
                + copy_in_memory(frames.HOME_IN_FILE + sector))
    if index >= objects.pages_in(held["size"]):
        return f"it is past the end of {objects.name_of(held)}"
    return f"{page} is all zeros"


def describe_page(entry: Entry, region: Optional[gdb.Value], address: int) -> str:
    if entry.state == "present":
        return f"in {describe_frame(entry.number)}" + (
            "" if entry.has("writable") else ", mapped read-only")
    if entry.state == "hidden":
        return f"in {describe_frame(entry.number)}, but hidden so that the next access traps"
    if entry.state == "buffered":
        return f"evicted, but still in {describe_frame(entry.number)}"
    if entry.state == "swapped":
        return describe_slot(entry.number) + copy_in_memory(entry.number)
    if region is None:
        return "nowhere"
    if not region["object"]:
        past = "never touched" if entry.state == "untouched" else "dropped, with no write to swap"
        return f"{past}; it is all zeros"
    where = describe_object_page(region["object"], pages.index_at(region, address))
    return f"{'not mapped yet' if entry.state == 'untouched' else 'no longer mapped'}; {where}"
