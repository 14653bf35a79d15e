"""All that it takes to mark one assignment: its skeleton, its checks and the right answers.

Faultline itself makes a kit from its source, for any seed. A student's tree, or a Gradescope
bundle, is a kit that was made earlier: it has what our kernel did, and not how.
"""
import contextlib
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Dict, List, Optional

from ..errors import Failure
from ..guest import batch
from ..paths import BUILD, ROOT
from . import assignment as assignments, cache, strings, tree as trees
from .assignment import HIDDEN, Assignment, Check
from .submission import Refused
from .tree import OWN_FOLDER, Tree
from .verdict import DEFAULT_SEED
from .workshop import Workshop

ANSWERS = f"{OWN_FOLDER}/expected.json"
ANSWERS_VERSION = 1
HIDDEN_PROGRAM = "hidden.c"


@dataclass
class Kit:
    assignment: Assignment
    seed: str
    skeleton: Tree
    answers: Dict[str, strings.Answer] = field(default_factory=dict)  # by check

    def _finished_build(self, stack: contextlib.ExitStack) -> Path:
        """Ours, unless the assignment lays files of its own over our tree."""
        folder = self.assignment.folder / "files"
        if not folder.is_dir():
            return BUILD
        top = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="faultline-"))).resolve()
        workshop = Workshop(top, trees.finished(self.assignment, trees.TO_BUILD), {})
        try:
            workshop.make_kernel(cache.open_folder(stack), {}, policy_only=False)
        except Refused as refusal:
            raise Failure(f"{folder}: {refusal}") from None
        return workshop.build

    def prepare(self, checks: List[Check]) -> None:
        lacking = [check for check in checks
                   if "run" not in check.keys and check.name not in self.answers]
        with contextlib.ExitStack() as stack:
            compared = any("rival" not in check.keys for check in lacking)
            build = self._finished_build(stack) if compared else BUILD
            found = batch.run_all("playing the finished kernel",
                                  lambda check: strings.right_answer(check, self.seed, build),
                                  lacking)
        self.answers.update(zip((check.name for check in lacking), found))

    def hidden(self, *names: str) -> Tree:
        folder = self.assignment.hidden_folder
        return trees.read(folder, list(names)) if folder else {}

    def hidden_program(self) -> Tree:
        return {f"user/{name}": text for name, text in self.hidden(HIDDEN_PROGRAM).items()}

    def as_tree(self, solved: bool = False) -> Tree:
        self.prepare(self.assignment.checks)
        answers = {"version": ANSWERS_VERSION, "seed": self.seed, "answers": self.answers}
        return {**trees.for_student(self.assignment, solved),
                **{f"{OWN_FOLDER}/{name}": text
                   for name, text in self.hidden(HIDDEN, HIDDEN_PROGRAM).items()},
                ANSWERS: json.dumps(answers, separators=(",", ":")).encode()}


def from_source(assignment: Assignment, seed: Optional[str]) -> Kit:
    return Kit(assignment, DEFAULT_SEED if seed is None else seed,
               trees.emptied(trees.finished(assignment, trees.TO_BUILD), assignment.holes))


def of_this_tree() -> Kit:
    try:
        stored = json.loads((ROOT / ANSWERS).read_bytes())
        return Kit(assignments.load(ROOT / OWN_FOLDER, ROOT / OWN_FOLDER), stored["seed"],
                   trees.read(ROOT, [*trees.TO_BUILD, "tools/rules/grade.mk"]), stored["answers"])
    except (ValueError, KeyError):
        raise Failure(f"{ROOT / ANSWERS} is damaged: take it from a fresh tree") from None


def changed_elsewhere(folder: Path, assignment: Assignment) -> List[str]:
    """Kernel files of a student's tree that have been edited, and that marking will not take."""
    try:
        given = json.loads((folder / trees.CHECKSUMS).read_bytes())
        now = trees.checksums(trees.read(folder, ["kernel", "mm", "drivers"]), assignment)
        return [name for name in now if now[name] != given.get(name)]
    except (OSError, ValueError, AttributeError):
        return []
