"""Hand-ins that were written in a tree of another release.

A policy needs only the headers of mm/policy/, which every release keeps. Any other file of the
kernel fits the release that it came from, and may not fit this one.

releases.json describes the skeletons of past releases, as describe() gives them. Before VERSION
is raised, add those of the release that it names.
"""
import functools
import hashlib
import json
import re
from pathlib import Path
from typing import Any, Dict, List, Optional, Set

from ..paths import ROOT
from . import skeleton, tree as trees
from .assignment import BUNDLED, Assignment
from .submission import Submission
from .tree import Tree
from .verdict import NoMark

UNSTAMPED = "1.0.0"  # the one release whose skeletons do not name it


def digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def line_digests(text: str) -> Set[str]:
    lines = (" ".join(line.split()) for line in text.splitlines())
    return {digest(line, 5) for line in lines if len(line) >= trees.TELLING_LENGTH}


def describe(given: Tree, wanted: Dict[str, List[str]]) -> Dict[str, Any]:
    """For each file of a skeleton: the student's functions, and digests of its code and lines."""
    texts = {name: trees.text_of(given, name) for name in wanted}
    return {name: {"functions": wanted[name],
                   "code": digest("".join(skeleton.without_comments(text).split()), 16),
                   "lines": " ".join(sorted(line_digests(text)))} for name, text in texts.items()}


@functools.lru_cache(maxsize=None)
def recorded() -> Any:
    return json.loads(Path(__file__).with_suffix(".json").read_bytes())["releases"]


def past(assignment: Assignment) -> Dict[str, Any]:
    """Its skeleton in each past release, if it is one of ours."""
    return {release: known[assignment.name] for release, known in recorded().items()
            if assignment.name in known and assignment.folder.parent in (BUNDLED, ROOT)}


def past_files(assignment: Assignment) -> Dict[str, List[str]]:
    """Files that it once had and has no longer, with their functions."""
    return {name: about["functions"] for files in past(assignment).values()
            for name, about in files.items() if name not in assignment.files}


def likeness(submission: Submission, files: Dict[str, Any]) -> int:
    """The lines of a skeleton that it has, less those that it lacks.

    Each file is set against the one that it is most like, since names change between releases.
    """
    skeletons = [set(about["lines"].split()) for about in files.values()]
    handed_in = [line_digests(trees.text_of(submission.files, name)) for name in submission.files]
    return sum(max(len(lines & theirs) - len(lines - theirs) for lines in skeletons)
               for theirs in handed_in)


def release_of(submission: Submission, assignment: Assignment, given: Tree) -> Optional[str]:
    """The release that a kernel assignment's hand-in was written for, if that is not this one.

    A skeleton's stamp tells. Without one, it is the release whose skeleton it is most like.
    """
    if all(name.startswith("mm/policy/") for name in assignment.files):
        return None
    ours = trees.this_release()
    stamps = [stamp for name in submission.files
              for stamp in re.findall(skeleton.STAMP, trees.text_of(submission.files, name))]
    skeletons = {ours: describe(given, assignment.functions), **past(assignment)}
    hint = UNSTAMPED if stamps else submission.tree_release or ours
    skeletons.setdefault(hint, skeletons[ours])
    scores = {release: likeness(submission, files) for release, files in skeletons.items()}
    if stamps and not any(stamps):  # a later release's file may have lost its stamp
        scores = {release: score for release, score in scores.items()
                  if score > 0 or release == UNSTAMPED}
    told: List[str] = list(filter(None, stamps)) or [
        max(scores, key=lambda release: (scores[release], release == hint))]
    return next((release for release in told if release != ours), None)


def has_changed(assignment: Assignment, release: str, given: Tree) -> bool:
    """Whether its skeleton is known to differ from that release's, in more than comments."""
    def code(files: Dict[str, Any]) -> Dict[str, str]:
        return {name: about["code"] for name, about in files.items()}

    then = past(assignment).get(release)
    return bool(then and code(then) != code(describe(given, assignment.functions)))


def refusal(release: str) -> NoMark:
    return NoMark(f"it was written for Faultline {release}, and the kernel is not the same in this "
                  f"release, {trees.this_release()}. Mark it with Faultline {release}")
