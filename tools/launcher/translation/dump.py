"""Physical memory from text: lines of `ADDRESS: BYTES` or `page N: BYTES`."""
import re
from dataclasses import dataclass, field
from typing import Dict, Optional

from ..errors import Failure
from .walk import Memory

LINE = re.compile(r"(?:(?:page|frame) *(0x[0-9a-f]{1,16}|[0-9]{1,19})|(?:0x)?([0-9a-f]{1,16}))"
                  r" *(?:<[^>]*> *)?:(.*)", re.IGNORECASE)  # gdb puts a symbol in <>

Lines = Dict[int, str]  # by their numbers in the file


@dataclass
class Dump:
    memory: Memory = field(default_factory=dict)
    passed_over: Lines = field(default_factory=dict)
    grouped: bool = False  # whether it has groups of digits that might have been meant as numbers


def read_bytes(text: str, big_endian: bool) -> Optional[bytes]:
    """Bare digits are bytes in order. A word with 0x is one number, as gdb and QEMU print them."""
    data = b""
    for word in text.lower().replace(",", " ").split():
        if not re.fullmatch("(0x)?([0-9a-f]{2})+", word):
            return None
        piece = bytes.fromhex(word.removeprefix("0x"))
        data += piece[::-1] if word.startswith("0x") and not big_endian else piece
    return data or None


def without_characters(text: str) -> str:
    """xxd ends a line with the same bytes as characters."""
    digits, _, rest = text.strip().partition("  ")
    data = read_bytes(digits, True) or b""
    shown = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)
    return digits if rest.strip() == shown.strip() else text


def read_dump(lines: Lines, name: str, page_size: int, big_endian: bool) -> Dump:
    dump = Dump()
    for number, line in lines.items():
        found = LINE.fullmatch(line)
        text = without_characters(found[3]).partition("#")[0].removesuffix("...") if found else ""
        data = read_bytes(text, big_endian)
        if not found or not data:
            dump.passed_over[number] = line
            continue
        if found[1] and len(data) > page_size:
            raise Failure(f"{name}:{number}: this page has {len(data)} bytes, but --page-size is "
                          f"{page_size}")
        start = (int(found[2], 16) if found[2]
                 else int(found[1], 16 if "x" in found[1].lower() else 10) * page_size)
        words = text.lower().split()
        dump.grouped |= len(words) > 1 and any(word[2:] and "x" not in word for word in words)
        for address, byte in enumerate(data, start):
            if dump.memory.setdefault(address, byte) != byte:
                raise Failure(f"{name}:{number}: the byte at {address:#x} is {byte:02x} here, and "
                              f"{dump.memory[address]:02x} on an earlier line. An address before "
                              "the colon is in hex")
    return dump
