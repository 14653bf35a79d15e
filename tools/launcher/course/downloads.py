"""Whose files are whose, in a download of a whole class.

The names are those that Moodle's mod/assign/classes/downloader.php and Canvas's
lib/content_zipper.rb give:

    Ada Byron_71_assignsubmission_file/clock.c    Moodle, with a folder for each student
    Ada Byron_71_assignsubmission_file_clock.c    Moodle, without
    byronada_LATE_71_5678_clock-1.c               Canvas; 5678 numbers the file

Marked anonymously, she is Participant_71 or anon_Xy3Zq. In Moodle a group has a name and an id too.
"""
import contextlib
import functools
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Dict, List, NamedTuple, Optional, Tuple

from ..errors import Failure
from . import archives
from .archives import ARCHIVE, File, Unreadable

MOODLE = re.compile(r"(?P<name>[^/]*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+_?/?(?P<rest>.*)",
                    re.S)
CANVAS = re.compile(r"(?:(?P<name>\w*?)_)??(?P<late>(?i:LATE)_)?(?P<id>\d+|anon_[A-Za-z0-9]{5})_"
                    r"(?:\d+_|(?=(?:text|link)\.html$))(?P<rest>[^/]+)")


class Owner(NamedTuple):
    name: str = ""
    id: str = ""
    late: bool = False

    def __str__(self) -> str:
        return "_".join(filter(None, (self.name, self.id)))


@dataclass
class HandIn:
    label: str  # its path, or the download's and then the student's name
    owner: Owner = Owner()
    files: List[File] = field(default_factory=list)
    problem: Optional[Exception] = None  # why its files could not be listed


def owner_of(path: str) -> Tuple[Optional[Owner], str]:
    """By the start of the path. Also gives the rest, which is what the student called the file."""
    if found := MOODLE.fullmatch(path):
        return Owner(found["name"], found["id"] or ""), found["rest"]
    if found := CANVAS.fullmatch(path):
        return Owner(found["name"] or "", found["id"], bool(found["late"])), found["rest"]
    return None, path


def by_owner(files: List[File]) -> Dict[Optional[Owner], List[File]]:
    """Folders that hold everything are looked through, as when a download was zipped again."""
    top = os.path.commonprefix([file.path.split("/")[:-1] for file in files])
    skipped = next((at for at, name in enumerate(top) if MOODLE.fullmatch(name)), len(top))
    groups: Dict[Optional[Owner], List[File]] = {}
    for file in files:
        groups.setdefault(owner_of(file.path.split("/", skipped)[-1])[0], []).append(file)
    return groups


def is_class(groups: Dict[Optional[Owner], List[File]], wanted: List[str]) -> bool:
    """A student's own notes_2025_01_a.txt looks like Canvas's work, so that needs more evidence."""
    owned = [(owner, file) for owner, files in groups.items() if owner for file in files
             if not file.name.lower().endswith((".png", ".jpg"))]
    if len({owner for owner, _ in owned}) < 2:
        return False
    if any("_assignsubmission_" in file.path for _, file in owned):
        return True
    with_work = {owner.name or owner.id for owner, file in owned
                 if file.name.endswith((".c", ".h")) or ARCHIVE.search(file.name)}
    plain = {file.name for file in groups.get(None, [])} & {Path(name).name for name in wanted}
    return len(with_work) > (2 if plain else 0)


def files_at(path: Path) -> List[File]:
    if path.is_dir():
        return archives.listed(archives.in_folder(path))
    return [File(path.name, functools.partial(archives.open_within, path.resolve().parent, path))]


def students_in(path: Path, files: List[File], wanted: List[str],
                stack: contextlib.ExitStack) -> Tuple[List[HandIn], List[str]]:
    """If this is a class's download: its hand-ins, and the files that are nobody's."""
    inside = files
    if len(files) == 1 and ARCHIVE.search(files[0].path):
        with contextlib.suppress(Unreadable), contextlib.ExitStack() as opened:
            inside, _ = archives.in_archive(opened.enter_context(files[0].open()),
                                            archives.MOST_UNPACKED)
            if is_class(by_owner(inside), wanted):
                stack.push(opened.pop_all())
    groups = by_owner(inside)
    if not is_class(groups, wanted):
        owners = [owner for owner, own in groups.items() if owner and (
            None not in groups or any("_assignsubmission_" in file.path for file in own))]
        return [HandIn(str(path), owners[0] if len(owners) == 1 else Owner(), files)], []
    strays = [f"{path}/{file.path}" for file in groups.pop(None, [])]
    return [HandIn(f"{path}/{owner}", owner, own) for owner, own in groups.items() if owner], strays


def hand_ins(paths: List[Path], wanted: List[str], stack: contextlib.ExitStack,
             may_be_classes: bool = True) -> Tuple[List[HandIn], List[str]]:
    """One for each student, and the files of a download that are nobody's.

    `wanted` has the assignment's files. Those of the hand-ins can be read until `stack` closes.
    """
    found: List[HandIn] = []
    strays: List[str] = []
    named: Dict[Tuple[Path, Owner], HandIn] = {}  # for `download/*`, where a student has many paths
    for path in paths:
        if not os.path.lexists(path):
            raise Failure(f"{path}: there is no such folder or file")
        owner = owner_of(path.name)[0]
        try:
            files = files_at(path)
            if owner and (MOODLE.fullmatch(path.name) or not path.is_dir()):
                if (path.parent, owner) not in named:
                    named[path.parent, owner] = HandIn(str(path), owner)
                    found.append(named[path.parent, owner])
                named[path.parent, owner].files += files
            elif may_be_classes:
                students, others = students_in(path, files, wanted, stack)
                found += students
                strays += others
            else:
                found.append(HandIn(str(path), files=files))
        except (Unreadable, OSError) as problem:
            found.append(HandIn(str(path), owner or Owner(), problem=problem))
    return found, strays
