"""A file as people bring it, compressed or in UTF-16, as a stream of plain UTF-8."""
import codecs
import itertools
import zlib
from typing import BinaryIO, Iterator, Optional, Tuple

from ..errors import Failure

CHUNK = 1 << 18
HEAD = 8  # bytes that are enough to tell a file's kind
GZIP = b"\x1f\x8b"

# UTF-32's marks come first, since one of them starts with UTF-16's.
MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))

UNREADABLE = {b"PK\x03\x04": "a zip archive or a spreadsheet", b"\xfd7zXZ": "compressed with xz",
              b"BZh91AY&": "compressed with bzip2", b"\x28\xb5\x2f\xfd": "compressed with zstd"}


def wide_encoding(head: bytes) -> Optional[str]:
    """Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character."""
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def is_plain(head: bytes) -> bool:
    return not head.startswith((GZIP, *UNREADABLE)) and not wide_encoding(head)


def peek(chunks: Iterator[bytes]) -> Tuple[bytes, Iterator[bytes]]:
    """The first bytes, and the stream with them put back."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= HEAD:
            break
    return head, itertools.chain([head], chunks)


def gunzip(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yields at most CHUNK at a time, however well the file was compressed."""
    member = zlib.decompressobj(zlib.MAX_WBITS + 16)
    for chunk in chunks:
        while chunk:
            if member.eof:
                member = zlib.decompressobj(zlib.MAX_WBITS + 16)
            yield member.decompress(chunk, CHUNK)
            chunk = member.unused_data if member.eof else member.unconsumed_tail
    if not member.eof:
        raise zlib.error("it is cut short")


def plain_text(file: BinaryIO, name: str) -> Iterator[bytes]:
    """What cannot be decoded becomes U+FFFD, which the parser refuses with its line number."""
    try:
        head, chunks = peek(iter(lambda: file.read(CHUNK), b""))
        if head.startswith(GZIP):
            head, chunks = peek(gunzip(chunks))
        for mark, kind in UNREADABLE.items():
            if head.startswith(mark):
                raise Failure(f"{name}: this is {kind}; give the trace as text, or gzipped text")
        encoding = wide_encoding(head)
        if encoding:
            chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
        yield from chunks
    except zlib.error as error:
        raise Failure(f"{name}: the gzip file is damaged: {error}") from None
