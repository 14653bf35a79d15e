"""A paper: a question of each kind that is asked for, for one seed and one student."""
import collections
from dataclasses import dataclass
from typing import Any, Callable, Dict, List, NamedTuple, Optional, Tuple

from ..errors import Failure
from ..output.tables import Heading, Part
from ..output.words import plural
from ..simulator.grid import Settings
from . import access_time, replacement, size, tlb, translation, walk, working_set
from .problem import Dice, Problem, Wishes

JSON_VERSION = 1

Kind = Callable[[Dice, Wishes], Problem]

KINDS: Dict[str, Kind] = {
    "table": replacement.fill_in, "belady": replacement.belady, "translate": translation.translate,
    "walk": walk.walk, "size": size.size, "tlb": tlb.tlb, "access-time": access_time.access_time,
    "working-set": working_set.working_set}

# The options that a kind takes. `table` and `belady` take any, and the kinds not here take none.
OPTIONS = {"tlb": ("tlb", "tlb-ways", "tlb-policy", "length", "pages"),
           "working-set": ("window", "length", "pages")}


def share_options(kinds: List[str], settings: Settings) -> Dict[str, Settings]:
    """By kind. Beside a table, `belady` gets none, since few of a table's options would suit it."""
    shares = {kind: {key: settings[key] for key in OPTIONS.get(kind, ()) if key in settings}
              for kind in kinds}
    for kind in [each for each in ("table", "belady") if each in kinds][:1]:
        shares[kind] = {key: value for key, value in settings.items()
                        if not (key.startswith("tlb") and "tlb" in kinds)}
    for key in settings:
        if not any(key in share for share in shares.values()):
            taken = dict.fromkeys(name for kind in kinds for name in OPTIONS.get(kind, ()))
            raise Failure(f"kind={','.join(kinds)} takes no option but "
                          f"{' '.join(f'{name}=' for name in ['seed', 'marks', *taken])}")
    return shares


class Plan(NamedTuple):
    """What all the papers of one command share."""
    kinds: List[str]
    wishes: Dict[str, Wishes]  # by kind
    marks: List[int]  # for each question; if empty, a mark for each answer
    title: Optional[str]
    secret: Optional[str]


class Question(NamedTuple):
    kind: str
    marks: int
    problem: Problem

    def facts(self) -> Dict[str, Any]:
        answers = [{"label": answer.label, "answer": answer.accepted[0]}
                   for answer in self.problem.answers]
        return {"kind": self.kind, **self.problem.facts, "marks": self.marks, "answers": answers}


@dataclass
class Paper:
    plan: Plan
    seed: int
    student: str  # or ""
    code: Optional[str]  # with a secret, what shows that a key belongs to a sheet
    questions: List[Question]

    @property
    def marks(self) -> int:
        return sum(question.marks for question in self.questions)

    def facts(self) -> Dict[str, Any]:
        facts = {"version": JSON_VERSION, "kind": ",".join(self.plan.kinds), "seed": self.seed,
                 "student": self.student or None, "title": self.plan.title, "code": self.code,
                 "marks": self.marks}
        each = [question.facts() for question in self.questions]
        return {**facts, "questions": each} if each[1:] else {**facts, **each[0]}

    @property
    def shows_marks(self) -> bool:
        """A lone problem with no title and no marks= is for practice."""
        return bool(self.plan.kinds[1:] or self.plan.title or self.plan.marks)

    def title(self, with_key: bool) -> str:
        given = self.plan.title
        name = f"{given}{': answers' * with_key}" if given else "Answers" if with_key else "Quiz"
        return f"{name} for {self.student}" if self.student else name

    def subtitle(self) -> str:
        return " ".join([*[f"{plural(self.marks, 'mark')},"] * self.shows_marks,
                         f"kind={','.join(self.plan.kinds)}", f"seed={self.seed}",
                         *[f"code {self.code}"] * bool(self.code)])

    def body(self, with_key: bool) -> List[Part]:
        parts: List[Part] = []
        for number, question in enumerate(self.questions, 1):
            if self.shows_marks:
                parts.append(Heading(f"Question {number} ({plural(question.marks, 'mark')})"))
            parts += question.problem.on_paper(with_key)
        return parts

    def parts(self, with_key: bool, new_page: bool = False) -> List[Part]:
        return [Heading(f"{self.title(with_key)} ({self.subtitle()})", new_page),
                *self.body(with_key)]


def set_paper(plan: Plan, sheet: Tuple[int, str]) -> Paper:
    """A question is the one that its kind gives alone, whatever else is on the paper."""
    seed, student = sheet
    source = f"{seed} {student}" + (f"\nsecret {plan.secret}" if plan.secret else "")
    earlier: Dict[str, int] = collections.Counter()
    questions = []
    for at, kind in enumerate(plan.kinds):
        dice = Dice(f"{kind} {source}" + f"\nagain {earlier[kind]}" * bool(earlier[kind]))
        earlier[kind] += 1
        problem = KINDS[kind](dice, plan.wishes[kind])
        questions.append(Question(kind, plan.marks[at] if plan.marks else len(problem.answers),
                                  problem))
    code = f"{Dice(f'code {source}').below(10**4):04}" if plan.secret else None
    return Paper(plan, seed, student, code, questions)
