"""All that it takes to mark one assignment: its skeleton, its checks and the right answers.

Faultline itself makes a kit from its source, for any seed. A student's tree, or a Gradescope
bundle, is a kit that was made earlier: it has what our kernel did, and not how. It also keeps
the files that the student edits, as they were given.
"""
import contextlib
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Dict, List, Optional, Tuple

from ..errors import Failure
from ..guest import batch
from ..paths import BUILD, ROOT
from . import assignment as assignments, cache, strings, tree as trees
from .assignment import HIDDEN, Assignment, Check
from .tree import OWN_FOLDER, Tree
from .verdict import DEFAULT_SEED, NoMark, Refused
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
    _skeleton_builds: bool = False

    def build(self, top: Path, submitted: Tree, cache_folder: Path) -> Tuple[Workshop, str]:
        """Also returns the compiler's warnings."""
        workshop = Workshop(top.resolve(), self.skeleton, submitted)
        return workshop, workshop.make_kernel(cache_folder, self.hidden_program(),
                                              self.assignment.keys.get("calls") == "policy")

    def _suspects(self) -> str:
        if self.assignment.folder.parent == assignments.BUNDLED:
            return "This computer's tools are at fault."
        if self.assignment.folder.parent == ROOT:
            return f"The fault is in this computer's tools, or in the tree at {ROOT}."
        return (f"The fault is in this computer's tools, or in {self.assignment.folder}. If that "
                f"was written for a release before {trees.this_release()}, use that release.")

    def check_skeleton_builds(self, cache_folder: Path) -> None:
        """If it does not, then a build that fails says nothing about the student's code."""
        if self._skeleton_builds:
            return
        given = {name: self.skeleton[name] for name in self.assignment.files}
        with tempfile.TemporaryDirectory(prefix="faultline-") as top:
            try:
                self.build(Path(top), given, cache_folder)
            except Refused as refusal:
                raise NoMark(f"even the skeleton cannot be built. {self._suspects()} {refusal}"
                             ) from None
        self._skeleton_builds = True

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
            raise trees.misfit(self.assignment, f"its files/ cannot be built. {refusal}") from None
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
        answers = {"version": ANSWERS_VERSION, "seed": self.seed, "answers": self.answers,
                   "skeleton": {name: trees.text_of(self.skeleton, name)
                                for name in self.assignment.files}}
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
        given = {**trees.read(ROOT, [*trees.TO_BUILD, "tools/rules/grade.mk"]),
                 **{name: text.encode() for name, text in stored["skeleton"].items()}}
        return Kit(assignments.load(ROOT / OWN_FOLDER, ROOT / OWN_FOLDER), stored["seed"], given,
                   stored["answers"])
    except (ValueError, KeyError):
        raise Failure(f"{ROOT / ANSWERS} is damaged: take it from a fresh tree") from None
