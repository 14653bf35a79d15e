"""Reads a page that the kernel has compressed (mm/compress/), with the host's LZ4 library."""
import ctypes
import ctypes.util
import struct
from typing import Callable

from .machine import PAGE_SIZE, Machine, Unreadable

NEAR = 1 << 16  # as in mm/compress/pointers.c


def expand(data: bytes) -> bytes:
    library = ctypes.util.find_library("lz4")
    page = ctypes.create_string_buffer(PAGE_SIZE)
    if not library or ctypes.CDLL(library).LZ4_decompress_safe(data, page, len(data),
                                                               PAGE_SIZE) != PAGE_SIZE:
        raise Unreadable
    return page.raw


def make_absolute(page: bytes, address: int) -> bytes:
    lowest = address - NEAR // 2
    return b"".join(
        struct.pack("<I", (lowest + (word - lowest + 4 * place) % NEAR) % 2**32
                    if (word - lowest) % 2**32 < NEAR else word)
        for place, (word,) in enumerate(struct.iter_unpack("<I", page)))


def read_page(machine: Machine, index: int, read_swap: Callable[[int, int], bytes]) -> bytes:
    """The page in the `index`th of the compressed slots."""
    layout = machine.layout
    table, place = divmod(index, PAGE_SIZE // layout["sizeof compressed_page"])
    stored = (machine.word(machine.word(layout["compressed_tables"]) + 4 * table)
              + place * layout["sizeof compressed_page"])
    how = stored + layout["compressed_page.how"]
    size = machine.field(how, "compression.size") & 0xffff
    where = machine.field(stored, "compressed_page.where")
    if not size:
        return struct.pack("<I", where) * (PAGE_SIZE // 4)
    data, chunk = b"", machine.field(stored, "compressed_page.chunks")
    while chunk:
        data += machine.read(chunk + layout["chunk.bytes"], layout["CHUNK_BYTES"])
        chunk = machine.field(chunk, "chunk.next")
    page = expand(data[:size] or read_swap(where, size))
    if machine.read(how + layout["compression.has_pointers"], 1) == b"\0":
        return page
    return make_absolute(page, machine.field(how, "compression.id") * PAGE_SIZE % 2**32)
