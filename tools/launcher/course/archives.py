"""The files in a folder, a zip file or a tar file, and in the archives among those.

Nothing is ever unpacked onto the disk, so no name in an archive can lead anywhere.
"""
import bz2
import contextlib
import functools
import gzip
import io
import lzma
import os
import re
import stat
import tarfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Callable, Dict, Iterator, List, Optional, Tuple

# For one hand-in.
MOST_UNPACKED = 512 << 20
MOST_FILES = 100_000
MOST_NESTED = 3

# Canvas renames a second work.tar.gz to work.tar-1.gz. The last two kinds cannot be read.
ARCHIVE = re.compile(r"(?i)\.(zip|tar|t[gbx]z2?|tar([-_ ]?\(?\d+\)?)?\.(gz|bz2|xz)|rar|7z)$")
CLUTTER = re.compile(r"(^|/)(__MACOSX|\.git|\.hg|\.svn|\.DS_Store|\._[^/]*)(/|$)")
DECOMPRESSORS: Dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, ValueError,
          NotImplementedError, OverflowError, RecursionError, OSError)


class Unreadable(Exception):
    """The fault of what was handed in. The message follows the file's name."""


@dataclass
class File:
    path: str  # with / between folders; an archive counts as a folder
    open: Callable[[], IO[bytes]]

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    def read(self, most: int) -> bytes:
        with damage_reported(), self.open() as stream:
            return read_at_most(stream, most)


@contextlib.contextmanager
def damage_reported() -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        if isinstance(error, OSError) and error.errno:  # the host's, and not a decompressor's
            raise
        raise Unreadable(f"is damaged, or is not a zip or tar file ({error})") from None


def read_at_most(stream: IO[bytes], most: int) -> bytes:
    contents = io.BytesIO()
    while contents.tell() <= most and (more := stream.read(1 << 20)):
        contents.write(more)
    if contents.tell() > most:
        raise Unreadable(f"holds more than {most:,} bytes")
    return contents.getvalue()


def tidy(name: str) -> str:
    """Some of Windows's tools write \\ between folders."""
    return "/".join(part for part in re.split(r"[/\\]", name) if part not in ("", "."))


def open_within(top: Path, path: Path) -> IO[bytes]:
    if not Path(os.path.realpath(path)).is_relative_to(top.resolve()):
        raise Unreadable("is a link to a file outside the submission")
    if not path.is_file():
        raise Unreadable("is not an ordinary file")
    return open(path, "rb")


def in_folder(top: Path) -> Iterator[File]:
    def stop(error: OSError) -> None:
        raise error

    for folder, folders, names in os.walk(top, onerror=stop):
        folders[:] = sorted(name for name in folders if not CLUTTER.search(name))
        for path in (Path(folder, name) for name in sorted(names)):
            yield File(path.relative_to(top).as_posix(), functools.partial(open_within, top, path))


def open_in_zip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise Unreadable("needs a password")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("is compressed by an unusual method")  # whose output has no bound
    if member.header_offset < 0:
        raise Unreadable("is damaged")
    return archive.open(member)


def in_zip(stream: IO[bytes]) -> Iterator[File]:
    archive = zipfile.ZipFile(stream)
    for member in archive.infolist():
        name = member.filename
        if not member.flag_bits & 0x800:  # many tools write UTF-8 without this flag
            with contextlib.suppress(UnicodeError):
                name = name.encode("cp437").decode()
        if not name.endswith(("/", "\\")) and not stat.S_ISLNK(member.external_attr >> 16):
            yield File(tidy(name), functools.partial(open_in_zip, archive, member))


def open_in_tar(archive: tarfile.TarFile, member: tarfile.TarInfo) -> IO[bytes]:
    with contextlib.suppress(KeyError):
        if stream := archive.extractfile(member):
            return stream
    raise Unreadable("is a link to a file outside the submission")


def in_tar(contents: bytes) -> Iterator[File]:
    archive = tarfile.open(fileobj=io.BytesIO(contents), mode="r:")
    for member in archive:
        if member.isfile() or member.islnk() or member.issym():
            yield File(tidy(member.name), functools.partial(open_in_tar, archive, member))


def listed(files: Iterator[File]) -> List[File]:
    found = []
    for number, file in enumerate(files):
        if number == MOST_FILES:
            raise Unreadable(f"holds more than {MOST_FILES:,} files")
        if not CLUTTER.search(file.path):
            found.append(file)
    return found


def in_archive(stream: IO[bytes], most: int) -> Tuple[List[File], int]:
    """Its files, and the bytes unpacked to list them. Its kind is told by content, not by name."""
    with damage_reported():
        start = stream.read(8)
        stream.seek(0)
        if start.startswith((b"PK\3\4", b"PK\5\6")):
            return listed(in_zip(stream)), 0
        for magic, decompressor in DECOMPRESSORS.items():
            if start.startswith(magic):
                stream = decompressor(stream)
        contents = read_at_most(stream, most)
        return listed(in_tar(contents)), len(contents)


class Unpacker:
    """Opens the archives of one hand-in, within the limits. `problems` has those it could not."""

    def __init__(self) -> None:
        self.problems: Dict[str, str] = {}
        self._bytes_left, self._files_left = MOST_UNPACKED, MOST_FILES

    def _open(self, archive: File, depth: int) -> Optional[List[File]]:
        allowed = self._bytes_left
        try:
            if depth == MOST_NESTED:
                raise Unreadable(f"is an archive within {MOST_NESTED} others")
            if self._files_left <= 0:
                raise Unreadable(f"comes after {MOST_FILES:,} other files")
            contents = archive.read(allowed)
            files, unpacked = in_archive(io.BytesIO(contents), allowed)
        except Unreadable as problem:
            self.problems[archive.path] = f"{archive.path} {problem}."
            self._bytes_left -= allowed // 4  # or each of many such could take the whole limit
            return None
        self._bytes_left -= min(allowed, max(len(contents), unpacked))
        self._files_left -= len(files)
        return [File(f"{archive.path}/{file.path}", file.open) for file in files]

    def unpack(self, files: List[File], depth: int = 0) -> List[File]:
        """Each archive is replaced by its files."""
        found = []
        for file in files:
            if ARCHIVE.search(file.path):
                found += self.unpack(self._open(file, depth) or [], depth + 1)
            else:
                found.append(file)
        return found
