"""What every kind of problem is made from, and what it gives back."""
import random
from dataclasses import dataclass, field
from typing import Any, Dict, List, NamedTuple, Optional, Sequence, TypeVar

from ..output.tables import Part, Table

Item = TypeVar("Item")

BLANK = " " + "_" * 10


class Dice:
    """Only random.random() is used, since it alone is the same in every release of Python."""

    def __init__(self, seed: str) -> None:
        self._generator = random.Random(seed)

    def below(self, limit: int) -> int:
        return int(self._generator.random() * limit)

    def pick(self, values: Sequence[Item]) -> Item:
        return values[self.below(len(values))]

    def shuffled(self, values: Sequence[Item]) -> List[Item]:
        return sorted(values, key=lambda _: self._generator.random())

    def string(self, length: int, pages: int) -> List[int]:
        """Of pages from 0, with some locality, and never the same page twice running."""
        string = [self.below(pages)]
        while len(string) < length:
            page = self.pick(string[-5:]) if self.below(3) == 0 else self.below(pages)
            if page != string[-1]:
                string.append(page)
        return string


@dataclass
class Wishes:
    """What the user has asked of one problem."""
    settings: Dict[str, str]  # boot options; a list of values gives a table for each
    length: int               # 0, here and for `pages`, leaves it to the problem
    pages: int
    writes: int               # percent of the references; -1 leaves it to the problem
    working: bool             # whether the working will be shown


class Answer(NamedTuple):
    """One thing that a machine can mark."""
    label: str
    accepted: List[str]  # its spellings, in either case; a key shows the first
    number: Optional[float] = None
    tolerance: int = 0


def count(label: str, number: int) -> Answer:
    return Answer(label, list(dict.fromkeys([str(number), f"{number:,}"])), number)


def about(label: str, number: float) -> Answer:
    """It may be rounded either way, or not at all."""
    whole = range(int(number) - 1, int(number) + 2)
    spellings = [f"{number:.0f}", *(f"{each:{form}}" for each in whole for form in ("", ",")
                                    if abs(each - number) <= 1),
                 *(f"{number:.{places}f}" for places in (1, 2, 3))]
    return Answer(label, list(dict.fromkeys(spellings)), round(number, 3), 1)


def hex_or_fault(label: str, number: Optional[int], digits: int) -> Answer:
    """None stands for a page fault. The 0x and any zeros in front may be left out."""
    if number is None:
        return Answer(label, ["page fault", "fault"])
    return Answer(label, list(dict.fromkeys(f"{prefix}{number:0{width}x}" for prefix in ("0x", "")
                                            for width in range(digits, 0, -1))))


def listing(label: str, numbers: Sequence[int]) -> Answer:
    return Answer(f"{label} (in rising order, with spaces)", list(dict.fromkeys(
        gap.join(map(str, sorted(numbers))) for gap in (" ", ", ", ","))))


def answer_table(answers: Sequence[Answer], filled: bool) -> Table:
    return Table([["find", " answer"], *([answer.label, f" {answer.accepted[0]}" if filled
                                          else BLANK + "_" * 10] for answer in answers)])


@dataclass
class Problem:
    facts: Dict[str, Any]  # for the JSON
    given: List[Part]      # the question, which a sheet and its key both begin with
    answers: List[Answer]  # each is worth a mark
    working: List[Part]    # may be empty unless Wishes.working
    blanks: List[Part] = field(default_factory=list)  # to write in; by default, for each answer
    online: List[Part] = field(default_factory=list)  # for a bank, if `given` needs the blanks

    def on_paper(self, with_key: bool) -> List[Part]:
        if self.blanks:
            return self.given + (self.working if with_key else self.blanks)
        return [*self.given, answer_table(self.answers, with_key), *self.working * with_key]
