"""Finding the assignment's files among all that one student handed in."""
import codecs
import contextlib
import json
import os
import re
from dataclasses import dataclass, field
from typing import Dict, List, NamedTuple, Tuple

from . import downloads, tree as trees
from .archives import File, Unpacker, Unreadable
from .tree import Tree
from .verdict import Refused

LARGEST_FILE = 1 << 20
MOST_READ = 2000  # files, in a search by content
MOST_NAMED = 3

BACKUP = re.compile(r"(?i)(^|/)(build|old|bak|orig(inal)?|[^/]*backups?[^/]*|\.[^/]+)(\.\w+)*/")
# What browsers and learning systems add to a second file of one name, and Notepad to any.
COPY = re.compile(r"(?:-(\d+)| ?\((\d+)\))*(\.[ch])(?:\.txt)?$")


@dataclass
class Submission:
    files: Tree = field(default_factory=dict)
    taken_from: Dict[str, str] = field(default_factory=dict)
    doubts: List[str] = field(default_factory=list)  # guesses that a person should look at
    edited_elsewhere: List[str] = field(default_factory=list)  # in a tree, and so not counted
    tree_release: str = ""  # if it is a whole tree


class Candidate(NamedTuple):
    path: str
    text: bytes


def plain_name(file: File) -> Tuple[str, int]:
    """Its name before anything was added to it, and which copy it is."""
    name = downloads.owner_of(file.name)[1].lower()
    copy = COPY.search(name)
    return (name[:copy.start()] + copy[3], int(copy[1] or copy[2] or 0)) if copy else (name, 0)


def source_of(file: File) -> bytes:
    """The compiler cannot read UTF-16, which Windows's editors may write."""
    text = file.read(LARGEST_FILE)
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return text.decode("utf-16", errors="replace").encode()
    return text


def defines(text: bytes, functions: List[str]) -> bool:
    names = "|".join(map(re.escape, functions)).encode()
    return bool(re.search(rb"\b(%s)\s*\([^;{}()]*\)\s*\{" % names, text))


def readable(files: List[File], problems: List[str], name: str) -> List[Candidate]:
    found = []
    for file in files[:MOST_READ]:
        try:
            found.append(Candidate(file.path, source_of(file)))
        except Unreadable as problem:
            problems.append(f"{name} {problem}.")
    return found


def candidates(files: List[File], name: str, functions: List[str], given: Tree,
               problems: List[str]) -> List[Candidate]:
    """Those that could be the file `name`, the likeliest first. No two have the same words."""
    base = os.path.basename(name).lower()
    elsewhere = tuple(f"/{other}" for other in given if other != name and "/" in other)
    files = [file for file in files if not f"/{file.path}".endswith(elsewhere)]
    named = sorted((file for file in files if plain_name(file)[0] == base), key=lambda file: (
        not f"/{file.path}".endswith(f"/{name}"), file.path.count("/"), -plain_name(file)[1]))
    found = readable(named, problems, name)
    if not named:
        renamed = [file for file in files if plain_name(file)[0].endswith(base[-2:])]
        found = [each for each in readable(renamed, [], name) if defines(each.text, functions)]
    for is_likelier in (lambda each: defines(each.text, functions),
                        lambda each: not BACKUP.search(each.path),
                        lambda each: each.text.split() != given.get(name, b"").split()):
        found = list(filter(is_likelier, found)) or found
    distinct: Dict[bytes, Candidate] = {}
    for each in found:
        distinct.setdefault(b" ".join(each.text.split()), each)
    return list(distinct.values())


def doubt_about(name: str, found: List[Candidate], files: List[File]) -> str:
    first, *others = (each.path for each in found)
    if others:
        more = f" and {len(others) - MOST_NAMED} more" * (len(others) > MOST_NAMED)
        return (f"There are {len(found)} different copies of {name}. {first} is marked, and not "
                f"{' or '.join(others[:MOST_NAMED])}{more}.")
    if BACKUP.search(first) and any(not BACKUP.search(file.path) for file in files):
        return f"The only copy of {name} is {first}, which may be a backup."
    if not any(plain_name(file)[0] == os.path.basename(name).lower() for file in files):
        return f"{first} is taken for {name}, since it has that file's functions."
    return ""


def look_at_tree(submission: Submission, files: List[File], wanted: List[str]) -> None:
    """If the files were taken from a whole tree: its release, and what else was edited in it."""
    name, path = next(iter(submission.taken_from.items()))
    top = path.removesuffix(name)
    tree = {file.path.removeprefix(top): file for file in files if file.path.startswith(top)}
    with contextlib.suppress(KeyError, Unreadable):
        submission.tree_release = trees.release_in(source_of(tree[trees.VERSION_FILE]))
    with contextlib.suppress(KeyError, Unreadable, ValueError, AttributeError, RecursionError):
        given = json.loads(source_of(tree[trees.CHECKSUMS]))
        now = trees.checksums({name: file.read(LARGEST_FILE) for name, file in tree.items()
                               if trees.is_kernel_source(name)}, wanted)
        submission.edited_elsewhere = [name for name in now if now[name] != given.get(name)]


def take(files: List[File], wanted: Dict[str, List[str]], given: Tree) -> Submission:
    """`wanted` has the functions that the student writes, by file. `given` is the skeleton.

    Raises Refused if none of the files is there.
    """
    unpacker, submission = Unpacker(), Submission()
    files = unpacker.unpack(files)
    problems = [said for path, said in unpacker.problems.items() if not BACKUP.search(path)]
    for name, functions in wanted.items():
        if found := candidates(files, name, functions, given, problems):
            submission.taken_from[name], submission.files[name] = found[0]
            submission.doubts += filter(None, [doubt_about(name, found, files)])
    if not submission.files:
        raise Refused(" ".join(problems[:MOST_NAMED]) or f"{next(iter(wanted))} is missing. "
                      f"The assignment's files are: {' '.join(wanted)}")
    submission.doubts += problems[:MOST_NAMED]
    look_at_tree(submission, files, list(wanted))
    return submission
