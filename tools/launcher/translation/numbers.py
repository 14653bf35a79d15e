"""Sizes and addresses, as questions write them."""
import re

from ..errors import Failure

UNITS = "KMGTPE"
NUMBER = re.compile(r"(?:(0x[0-9a-f]{1,32}|0b[01]{1,128})|([0-9]{1,30})|2(?:\^|\*\*)([0-9]{1,2}))"
                    r" ?(?:([kmgtpe])(?:i?b)?)?")


def read_number(text: str, what: str, low: int = 0, high: int = 2**64) -> int:
    """`what` names the flag, for the message."""
    found = NUMBER.fullmatch(text.strip().lower().replace("_", ""))
    if not found:
        hint = f"; in hex, write 0x{text}" if re.fullmatch("[0-9a-fA-F]+", text) else ""
        raise Failure(f"{what}: {text[:40]!r} is not a number such as 4096, 0x1000, 4K or 2^12"
                      + hint)
    prefixed, decimal, power, unit = found.groups()
    number = int(prefixed, 0) if prefixed else int(decimal) if decimal else 1 << int(power)
    number <<= 10 * (UNITS.index(unit.upper()) + 1) if unit else 0
    if not low <= number <= high:
        raise Failure(f"{what}: {text} is not from {low} to {'2^64' if high == 2**64 else high}")
    return number


def read_address(text: str, what: str) -> int:
    """As read_number(), but for one such as 12e, which is hex without its 0x and not 12 EiB."""
    if re.fullmatch("[0-9]+[eE][bB]?", text):
        raise Failure(f"{what}: {text} is not decimal; in hex, write 0x{text}")
    return read_number(text, what)


def show_bytes(size: int) -> str:
    """As in "12,288 bytes (12 KiB)"."""
    exact = f"{size:,} byte{'s' * (size != 1)}"
    steps = min((size.bit_length() - 1) // 10, len(UNITS))
    if steps < 1:
        return exact
    unit = 1 << 10 * steps
    rounded = f"about {size / unit:,.1f}" if size % unit else f"{size // unit:,}"
    return f"{exact} ({rounded} {UNITS[steps - 1]}iB)"


def both(number: int) -> str:
    """In hex and in decimal, since questions use either."""
    return str(number) if number < 10 else f"{number:#x} ({number})"
