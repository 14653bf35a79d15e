"""The files and folders that a command is asked to write. Each ends up whole, or as it was.

The work goes into a draft on the same disk, which is renamed when it is complete. So a full disk or
Ctrl-C leaves nothing half written, and a failure names the output and not the draft.
"""
import contextlib
import errno
import io
import itertools
import json
import os
import secrets
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any, BinaryIO, Iterator, Mapping, Optional, Union, cast

from ..errors import Failure

Name = Union[str, Path]

DRAFT_PREFIX = ".faultline-draft-"
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def raise_if_no_room(said: str) -> None:
    """For what another program said when it could not write.

    It raises an OSError, since a Failure could be taken for the result of a run. cli.py blames one
    that no output has claimed on the scratch folder.
    """
    for number in NO_ROOM:
        if os.strerror(number) in said:
            raise OSError(number, os.strerror(number))


def check_writable(*paths: Optional[str]) -> None:
    """To be called before a long run, so that its result is not lost at the end."""
    for path in filter(None, paths):
        folder = os.path.dirname(path) or "."
        if os.path.isdir(path):
            raise Failure(f"cannot write {path}: it is a folder")
        if not os.path.isdir(folder):
            raise Failure(f"cannot write {path}: there is no folder {folder}")
        if not os.access(path if os.path.exists(path) else folder, os.W_OK):
            raise Failure(f"cannot write {path}: permission denied")


def nearest_existing(path: Path) -> Path:
    return next(place for place in (path, *path.parents) if place.exists())


def check_folder_writable(folder: Name) -> None:
    """It need not exist yet."""
    nearest = nearest_existing(Path(os.path.realpath(folder)))
    if not nearest.is_dir():
        raise Failure(f"cannot write {folder}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK):
        raise Failure(f"cannot write {folder}: permission denied")


def are_one_file(one: str, other: str) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other)
    return os.path.realpath(one) == os.path.realpath(other)


def check_distinct(*paths: Optional[str]) -> None:
    for one, other in itertools.combinations(filter(None, paths), 2):
        special = os.path.exists(one) and not os.path.isfile(one)
        if one != "-" and not special and are_one_file(one, other):
            raise Failure(f"{other} is named twice, and one use would overwrite the other")


def check_empty(folder: Name) -> None:
    """It may also be absent, or hold a draft that a killed command left."""
    if os.path.lexists(folder) and not (os.path.isdir(folder) and all(
            name.startswith(DRAFT_PREFIX) for name in os.listdir(folder))):
        raise Failure(f"{folder} is not an empty folder, and nothing in it has been touched")


@contextlib.contextmanager
def blamed_on(path: Name) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror or error}") from None


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that would end the command waits until the block is over."""
    before = signal.pthread_sigmask(
        signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Draft(io.FileIO):
    """A new file, whose errors are reported as those of `output`."""

    def __init__(self, path: Path, output: Name) -> None:
        self.output = output
        with blamed_on(output):
            super().__init__(path, "x+")

    def write(self, data: Any) -> int:
        with blamed_on(self.output):
            return super().write(data)

    def truncate(self, size: Optional[int] = None) -> int:
        with blamed_on(self.output):
            return super().truncate(size)


class StandardOutput(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            with blamed_on("standard output"):
                return super().write(data)
        except Failure:  # once is enough: Python would try again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            raise


def blame_standard_output() -> None:
    """From now on, a failure to print names standard output."""
    old = sys.stdout
    if isinstance(old, io.TextIOWrapper):
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(StandardOutput(old.fileno(), "w", closefd=False)), old.encoding,
            old.errors, line_buffering=old.line_buffering or old.write_through)


def can_be_replaced(path: Name) -> bool:
    """A pipe, a device, /dev/stdout or a file in a read-only folder can only be written into."""
    if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return False
    return not os.path.exists(path) or (
        os.path.isfile(path) and os.access(os.path.dirname(os.path.realpath(path)), os.W_OK))


@contextlib.contextmanager
def replaced_when_done(path: Name) -> Iterator[BinaryIO]:
    """A file to write to. What was at `path` is kept if the command fails meanwhile."""
    final, renamed = Path(os.path.realpath(path)), can_be_replaced(path)
    folder = final.parent if renamed else Path(tempfile.gettempdir())
    draft = folder / (DRAFT_PREFIX + secrets.token_hex(8))
    name = path if renamed else f"a draft of {path} in the scratch folder {folder}"
    try:
        with io.BufferedRandom(Draft(draft, name)) as file:
            yield cast(BinaryIO, file)
        with blamed_on(path):
            if not renamed:
                with open(draft, "rb") as source, open(path, "wb") as stream:
                    shutil.copyfileobj(source, stream)
                return
            if final.exists():
                os.close(os.open(final, os.O_WRONLY))  # a rename would not respect its mode
                with contextlib.suppress(OSError):  # as on FAT, which has no modes
                    shutil.copymode(final, draft)
            draft.replace(final)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_bytes(path: Name, contents: bytes) -> None:
    with replaced_when_done(path) as file:
        file.write(contents)


def write_text(path: Name, text: str) -> None:
    """In UTF-8, with its line endings as they are."""
    write_bytes(path, text.encode(errors="replace"))


def write_json(path: Name, value: Any) -> None:
    write_text(path, json.dumps(value, indent=2) + "\n")


def fill_folder(folder: Path, files: Mapping[str, bytes], shown_as: Optional[Name] = None) -> None:
    """With no draft, so for scratch folders. A script is made executable."""
    for name, contents in files.items():
        path = folder / name
        with blamed_on(Path(shown_as or folder) / name):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(contents)
            if contents.startswith(b"#!"):
                path.chmod(0o755)


def write_folder(folder: Name, files: Mapping[str, bytes]) -> None:
    """Writes all of `files`, by their paths within `folder`, or none.

    The folder is made if need be. Files of the same names at its top are replaced, and any others
    are kept: call check_empty() first to refuse that.
    """
    final = Path(os.path.realpath(folder))
    nearest = nearest_existing(final)
    draft = nearest / (DRAFT_PREFIX + secrets.token_hex(8))
    try:
        with blamed_on(folder):
            draft.mkdir()
        fill_folder(draft, files, folder)
        with blamed_on(folder), uninterrupted():
            if nearest == final:  # it stays where it is, since it may be a shell's current folder
                for entry in list(draft.iterdir()):
                    entry.replace(final / entry.name)
            else:
                final.parent.mkdir(parents=True, exist_ok=True)
                draft.rename(final)
    finally:
        with uninterrupted():
            shutil.rmtree(draft, ignore_errors=True)
