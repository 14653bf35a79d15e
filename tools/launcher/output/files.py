"""The files that a command is asked to write."""
import contextlib
import itertools
import json
import os
import tempfile
from typing import Any, BinaryIO, Iterator, Optional, cast

from ..errors import Failure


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


def are_one_file(one: str, other: str) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other)
    return os.path.realpath(one) == os.path.realpath(other)


def check_distinct(*paths: Optional[str]) -> None:
    for one, other in itertools.combinations(filter(None, paths), 2):
        special = os.path.exists(one) and not os.path.isfile(one)
        if one != "-" and not special and are_one_file(one, other):
            raise Failure(f"{other} is named twice, and one use would overwrite the other")


def write_json(path: str, value: Any) -> None:
    with open(path, "w", encoding="utf-8") as file:
        json.dump(value, file, indent=2)
        file.write("\n")


@contextlib.contextmanager
def replaced_when_done(path: str) -> Iterator[BinaryIO]:
    """A file to write to. What was at `path` is kept if the command fails meanwhile."""
    with tempfile.TemporaryFile(prefix="faultline-") as draft:
        yield cast(BinaryIO, draft)
        draft.seek(0)
        with open(path, "wb") as final:
            final.writelines(iter(lambda: draft.read(1 << 20), b""))
