"""Marking one submission: build it, and run each step's checks until one fails."""
import re
import shlex
import statistics
import tempfile
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Dict, List, Optional, Tuple

from ..guest import batch
from . import host, programs, strings
from .assignment import Assignment, Check, Step
from .kit import Kit
from .tree import Tree
from .verdict import Miss, Refused
from .workshop import Workshop

WIDTH = 100
INDENT = 14
LONGEST_REMARK = 1500

Misses = List[Tuple[Check, Miss]]


@dataclass
class StepMark:
    step: Step
    points: int
    output: str = ""
    failed_check: str = ""
    excused: List[str] = field(default_factory=list)  # checks that failed, and do not count


@dataclass
class Marks:
    steps: List[StepMark]
    note: str = ""  # about the whole submission, such as the compiler's errors
    standing: Optional[float] = None  # in a contest: faults over opt's, if every string was played

    @property
    def score(self) -> int:
        return sum(mark.points for mark in self.steps)

    @property
    def most(self) -> int:
        return sum(mark.step.points for mark in self.steps)


def printable(text: str) -> str:
    """A submission's words must not steer the instructor's terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)


def likely_cause(assignment: Assignment, check: Check, miss: Miss) -> str:
    if unwritten := re.search(r"(\w+)\(\) is not written yet", miss.happened):
        return f"This check needs {unwritten[1]}(), which still calls unwritten()."
    suggested = (says for when, says in assignment.causes if re.search(when, miss.happened))
    if cause := miss.cause or next(suggested, ""):
        return cause
    for file, line in re.findall(r"(\S+):(\d+)$", miss.happened, re.M):  # innermost first
        if file in assignment.files:
            return (f"The kernel stopped at {file}:{line}, or in a call made there. If that line "
                    f"is not at fault: {check.keys['cause']}")
    return check.keys["cause"]


def paragraph(label: str, text: str) -> str:
    if len(text) > LONGEST_REMARK:
        text = text[:LONGEST_REMARK].rsplit("\n", 1)[0]
    first, *rest = printable(text).split("\n")
    return "\n".join([textwrap.fill(first, WIDTH, initial_indent=label.ljust(INDENT),
                                    subsequent_indent=" " * INDENT, break_on_hyphens=False),
                      *(" " * INDENT + line for line in rest)])


def explain(assignment: Assignment, check: Check, miss: Miss) -> str:
    replay = " | ".join(shlex.join(["tools/faultline", *words])
                        for words in (miss.piped_from, miss.replay) if words)
    return "\n".join([paragraph("check:", check.name), paragraph("expected:", miss.expected),
                      paragraph("happened:", miss.happened.partition("\n")[0]
                                if "not written yet" in miss.happened else miss.happened),
                      paragraph("likely cause:", likely_cause(assignment, check, miss)),
                      f"{'replay:':<{INDENT}}make -s && {replay}"])


def try_step(kit: Kit, step: Step, workshop: Workshop, ratios: Dict[str, float]) -> Misses:
    """It goes on after a miss that may be excused, and in a contest, which needs every string."""
    misses: Misses = []
    for check in step.checks:
        if "run" in check.keys:
            miss = programs.run(check, kit.seed, workshop)
        else:
            miss = strings.run(check, kit.seed, workshop, kit.answers[check.name], ratios)
        if miss:
            host.check_run(miss.happened)
            misses.append((check, miss))
            if check.name not in ratios and "unless" not in check.keys:
                break
    return misses


def mark_step(assignment: Assignment, step: Step, misses_of: Callable[[Step], Misses]) -> StepMark:
    """One slip costs one step.

    So a check does not count if its `unless` names an earlier step, whose work it needs, and that
    has failed. But a step earns nothing if none of its checks pass.
    """
    misses = misses_of(step)
    earlier = assignment.steps[:assignment.steps.index(step)]
    for check, miss in misses:
        needed = [other for other in earlier if other.name in check.keys.get("unless", "").split()]
        if len(misses) == len(step.checks) or not any(
                mark_step(assignment, other, misses_of).failed_check for other in needed):
            return StepMark(step, 0, explain(assignment, check, miss), check.name)
    return StepMark(step, step.points, excused=[check.name for check, _ in misses])


def unmarked(steps: List[Step], refusal: Refused) -> Marks:
    why = printable(str(refusal))
    return Marks([StepMark(step, 0, f"Not run. {why}") for step in steps], why)


def mark(kit: Kit, submitted: Tree, steps: List[Step], cache: Path) -> Marks:
    """Raises NoMark, or another Failure, if something other than `submitted` is at fault."""
    kit.prepare([check for step in steps for check in step.checks])
    ratios: Dict[str, float] = {}
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        try:
            workshop, warnings = kit.build(Path(folder), submitted, cache)
        except Refused as refusal:
            kit.check_skeleton_builds(cache)
            return unmarked(steps, refusal)
        notes = [f"{name} was not handed in, so it is marked as it was given."
                 for name in kit.assignment.files if name not in submitted]
        notes += [f"The compiler warns:\n{warnings}"] if warnings else []
        marks = Marks([], printable("\n".join(notes)))
        tried = dict(zip((step.name for step in steps), batch.run_all(
            "grading", lambda step: try_step(kit, step, workshop, ratios), steps)))

        def misses_of(step: Step) -> Misses:
            if step.name not in tried:  # it was not asked for, but a mark depends on it
                kit.prepare(step.checks)
                tried[step.name] = try_step(kit, step, workshop, {})
            return tried[step.name]

        marks.steps = [mark_step(kit.assignment, step, misses_of) for step in steps]
    if ratios and len(ratios) == sum("rival" in check.keys for check in kit.assignment.checks):
        marks.standing = round(statistics.geometric_mean(sorted(ratios.values())), 4)
    return marks
