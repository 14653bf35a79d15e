"""Marking a class: a row for each hand-in, whatever goes wrong with the others."""
import contextlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, List, Optional

from ..errors import Failure
from ..guest import batch
from . import host, marks as marking, releases, submission as submissions
from .archives import ARCHIVE, Unreadable
from .assignment import Step
from .downloads import HandIn, Owner
from .kit import Kit
from .marks import Marks
from .submission import Submission
from .verdict import NoMark, Refused


@dataclass
class Row:
    label: str
    owner: Owner
    submission: Submission = field(default_factory=Submission)
    release: Optional[str] = None  # that it was written for, if that matters and is not this one
    marks: Optional[Marks] = None
    failure: str = ""  # why it has no marks, or why it could not be looked at

    @property
    def short_label(self) -> str:
        return str(self.owner) or ARCHIVE.sub("", os.path.basename(os.path.abspath(self.label)))

    @property
    def remark(self) -> str:
        """What a person should look at."""
        return self.failure or " ".join(self.submission.doubts)

    @property
    def flag(self) -> str:
        return "no mark" if not self.marks else "check" if self.remark else ""


@contextlib.contextmanager
def contained(row: Row, steps: List[Step]) -> Iterator[None]:
    """Whatever goes wrong in the block ends up in this row alone."""
    try:
        try:
            yield
        except (Failure, OSError):
            host.check()  # which may know a better reason
            raise
    except Refused as refusal:
        row.marks = marking.unmarked(steps, refusal)
        row.failure = row.marks.note
    except Failure as failure:
        row.failure = f"No mark: {str(failure).rstrip('.')}."
    except Exception as error:
        row.failure = f"No mark: the grader failed, with {type(error).__name__}: {error}."


def collect(kit: Kit, hand_in: HandIn, steps: List[Step]) -> Row:
    """Takes its files. The row is then settled already if they cannot be marked."""
    row, assignment = Row(hand_in.label, hand_in.owner), kit.assignment
    with contained(row, steps):
        if isinstance(hand_in.problem, Unreadable):
            raise Refused(f"{hand_in.label} {hand_in.problem}.")
        if hand_in.problem:
            raise NoMark(f"it cannot be read: {hand_in.problem}")
        try:
            row.submission = submissions.take(hand_in.files, assignment.functions, kit.skeleton)
        except Refused:
            with contextlib.suppress(Refused):
                if moved := releases.past_files(assignment):
                    old = submissions.take(hand_in.files, moved, {})
                    if release := releases.release_of(old, assignment, kit.skeleton):
                        raise releases.refusal(release) from None
            raise
        row.release = releases.release_of(row.submission, assignment, kit.skeleton)
        if row.release and releases.has_changed(assignment, row.release, kit.skeleton):
            raise releases.refusal(row.release)
    return row


def mark_row(kit: Kit, row: Row, steps: List[Step], cache: Path) -> None:
    with contained(row, steps):
        marks = marking.mark(kit, row.submission.files, steps, cache)
        if row.release and not marks.score:
            raise releases.refusal(row.release)
        if row.release and marks.score < marks.most:
            row.submission.doubts.append(f"It was written for Faultline {row.release}, which may "
                                         "give it more.")
        row.marks = marks


def mark_all(kit: Kit, hand_ins: List[HandIn], steps: List[Step], cache: Path) -> List[Row]:
    """A class has a core for each hand-in, and a lone hand-in has one for each step."""
    rows = [collect(kit, hand_in, steps) for hand_in in hand_ins]
    waiting = [row for row in rows if not row.failure]
    if len(waiting) == 1:
        mark_row(kit, waiting[0], steps, cache)
    elif waiting:
        host.check()
        kit.check_skeleton_builds(cache)  # which fills the cache for them all
        kit.prepare([check for step in steps for check in step.checks])
        batch.run_all("marking", lambda row: mark_row(kit, row, steps, cache), waiting)
    return rows
