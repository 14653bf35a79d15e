"""Whatever `refs --explain` says must agree with the table above it, under every policy.

This reads the printed sheet as a student would: it starts from one column, does what the sentences
say, and must arrive at the next column.
"""
import csv
import io
import re
from dataclasses import dataclass
from fractions import Fraction

import pytest

import simulate
from harness import faultline, policies

PAGE = r"p\d+"
VISIT = re.compile(rf"({PAGE}) \(([^()]*)\)")
CELL = re.compile(rf"(>?)({PAGE}) ([01])([01]) ?(.*?) ?(-?\d+)?")

LISTS = ("inactive", "active", "youngest", "1 older", "2 older", "3 older")

# The rule that is printed above the table, for each policy that compares all pages: lowest goes.
RANKS = {
    "nru": lambda cell: (cell.used, cell.dirty),
    "aging": lambda cell: (cell.used, cell.value),
    "idle-time": lambda cell: -int(cell.value),
    "lfu": lambda cell: int(cell.value),
    "mfu": lambda cell: -int(cell.value),
}


@dataclass
class Cell:
    row: int
    hand: bool
    used: int
    dirty: int
    mark: str
    value: str


class Sheet:
    def __init__(self, output):
        lines = list(csv.reader(io.StringIO(output)))
        self.rule = lines[1][0]
        self.rows = {line[0]: line[1:] for line in lines if any(line[1:]) or line[0] in LISTS}
        self.reasons = {int(found[1]): found[2] for line in lines
                        if (found := re.fullmatch(r"Time (\d+), page \S+: (.*)", line[0]))}

    def column(self, at):
        cells = {}
        for title, row in self.rows.items():
            if at >= 0 and title.startswith("frame ") and row[at] != ".":
                text = re.sub(r"\b(T\d)$", r"\1.", row[at])  # a list's name is not a value
                hand, page, used, dirty, mark, value = CELL.fullmatch(text).groups()
                cells[page] = Cell(int(title.split()[1]), bool(hand), int(used), int(dirty),
                                   mark.rstrip("."), value)
        return cells

    def lists(self, at):
        return {title: self.rows[title][at].split() if at >= 0 else []
                for title in LISTS if title in self.rows}


class Reader:
    """Follows one sheet. Each method that starts with `check` takes one kind of claim."""

    def __init__(self, sheet, options):
        self.sheet, self.options, self.policy = sheet, options, options["policy"]
        self.string = [text.split(":")[0] for text in sheet.rows["page"] if text not in ("", "|")]
        self.loaded, self.last_fault, self.rate = {}, 0, Fraction(0)

    def follow(self):
        for at, time in enumerate(self.sheet.rows["time"]):
            if time.isdigit():
                self.follow_reference(at, int(time))

    def follow_reference(self, at, time):
        rows, page = self.sheet.rows, self.string[time - 1]
        self.time, self.cells, after = time, self.sheet.column(at - 1), self.sheet.column(at)
        self.queue = rows["queue"][at - 1].split() if "queue" in rows and at else []
        self.lists = self.sheet.lists(at - 1)
        self.seen, self.victim, size = set(), None, len(self.cells)
        self.reason = reason = self.sheet.reasons.get(time, "")
        faulted = bool(rows["fault"][at])
        assert faulted == (page not in self.cells), reason
        for sentence in re.split(r"(?<=\.) ", reason):
            self.check_sentence(sentence)
        assert ("an empty frame" in reason) == (faulted and " replaces " not in reason), reason
        assert set(after) == set(self.cells) | {page}, reason
        if faulted:
            if self.policy.startswith("pff"):
                self.check_fault_rate(len(after) - size)
            self.loaded[page] = self.last_fault = time
        if self.lists:
            self.check_lists(page if faulted else None, after, self.sheet.lists(at))
        if self.victim and self.victim.replaced:
            assert after[page].row == self.victim.row, reason
            hands = [cell.row for cell in after.values() if cell.hand]
            assert hands in ([], [(self.victim.row + 1) % len(after)]), reason
        if not rows.get("tick", [""] * (at + 1))[at]:
            for name, cell in self.cells.items():
                assert name == page or (cell.used, cell.dirty) == (
                    after[name].used, after[name].dirty), (name, reason)

    def check_sentence(self, sentence):
        visited = [name for name, facts in VISIT.findall(sentence)]
        leaving = re.search(rf"(replaces|gives up) ({PAGE})", sentence)
        if leaving and ("cleared" in sentence or any(cell.hand for cell in self.cells.values())):
            self.check_sweep(visited)
        for name, facts in VISIT.findall(sentence):
            self.check_visit(name, facts)
        if " opens." in sentence:
            assert not self.lists["3 older"], self.reason
            self.lists = dict(zip(self.lists, [[], *self.lists.values()]))
        if "clears every use bit" in sentence:
            for cell in self.cells.values():
                cell.used = 0
        if start := re.search(r"window now starts at time (-?\d+)", sentence):
            assert int(start[1]) == self.time - int(self.options["window"]) + 1
        if "does not fit" in sentence:
            self.check_overcommitted()
        if leaving:
            self.check_victim(sentence, leaving[2], leaving[1] == "replaces")

    def check_sweep(self, visited):
        """A hand goes forwards, from where the table has it, and passes over no page."""
        circle = self.queue or sorted(self.cells, key=lambda name: self.cells[name].row)
        hands = [name for name in circle if self.cells[name].hand] or self.queue[:1]
        if hands and self.policy != "two-handed":
            start = circle.index(hands[0])
            assert visited == [circle[(start + step) % len(circle)]
                               for step in range(len(visited))], self.reason
            if self.queue:
                turn = len(visited) % len(circle)
                self.queue = circle[turn:] + circle[:turn]

    def check_visit(self, name, facts):
        cell = self.cells[name]
        for bit, field in (("U", "used"), ("D", "dirty")):
            if found := re.search(rf"{bit}=([01])(, cleared)?", facts):
                assert getattr(cell, field) == int(found[1]), (name, self.reason)
                setattr(cell, field, 0 if found[2] else int(found[1]))
        cell.dirty &= "write started" not in facts
        if "used again" in facts or "next used" in facts:
            later = [at for at, page in enumerate(self.string, 1)
                     if page == name and at > self.time]
            assert facts == (f"next used at time {later[0]}" if later else "never used again")
        elif found := re.search(r"[a-z] (-?\d+)(?: to (-?\d+))?(?:,|$)", facts):
            assert cell.value == found[1], (name, self.reason)
            cell.value = found[2] or found[1]
        mark = facts.split(", ")[0]
        if name not in self.seen and not re.search(r"=| ", mark):
            assert cell.mark == mark, (name, self.reason)
        self.seen.add(name)
        if self.policy == "two-list":
            assert self.lists[mark.rstrip("*")].pop(0) == name, self.reason
            cell.mark = facts.partition("now ")[2] or mark
            if cell.mark != mark:
                self.lists[cell.mark.rstrip("*")].append(name)
        elif self.lists and " to " in facts:
            self.lists = {title: [page for page in pages if page != name]
                          for title, pages in self.lists.items()}
            self.lists["youngest"].append(name)

    def check_lists(self, loaded, after, shown):
        assert all((cell.mark, cell.value) == (after[name].mark, after[name].value)
                   for name, cell in self.cells.items()), self.reason
        if self.policy == "mglru":
            if self.victim:
                oldest = [pages for pages in self.lists.values() if pages][-1]
                assert oldest.pop(0) not in after, self.reason
            self.lists["youngest"] += [loaded] if loaded else []
        elif loaded:
            told = re.search(r"distance is (\d+) .* holds (\d+), so .* (\w+)\.", self.reason)
            assert not told or int(told[2]) == len(self.lists["active"]), self.reason
            assert not told or (int(told[1]) <= int(told[2])) == (told[3] == "active")
            self.lists[told[3] if told else "inactive"].append(loaded)
        assert self.lists == shown, self.reason

    def check_victim(self, sentence, name, replaced):
        cell = self.cells[name]
        if "write started" not in sentence:
            assert ("it is dirty" in sentence) == bool(cell.dirty), sentence
        if found := re.search(r"last used at time (\d+)", sentence):
            assert int(found[1]) == max(at for at, page in enumerate(self.string[:self.time], 1)
                                        if page == name)
        if found := re.search(r"loaded at time (\d+)", sentence):
            assert int(found[1]) == self.loaded[name]
        if " compares " in sentence and self.policy in RANKS:
            self.check_rank(sentence, name)
        self.victim = self.cells.pop(name)
        self.victim.replaced = replaced
        self.queue = [page for page in self.queue if page != name]

    def check_rank(self, sentence, victim):
        rank = RANKS[self.policy]
        by_frame = "lowest frame goes" in self.sheet.rule
        assert by_frame or "loaded first goes" in self.sheet.rule
        assert self.policy != "aging" or "U=0 before one with U=1" in self.sheet.rule
        lowest = [name for name, cell in self.cells.items()
                  if rank(cell) == min(map(rank, self.cells.values()))]
        assert victim == min(lowest, key=lambda name: self.cells[name].row if by_frame
                             else self.loaded[name]), sentence
        tie = re.search(rf"ties with ({PAGE}) but (.*?)[;.]", sentence)
        assert bool(tie) == (len(lowest) > 1), sentence
        assert not tie or (tie[1] in lowest and ("frame" in tie[2]) == by_frame), sentence

    def check_overcommitted(self):
        frames, window = int(self.options["frames"]), int(self.options["window"])
        assert len(self.cells) == frames, self.reason
        if self.policy == "ws":
            assert len(set(self.string[max(self.time - window, 0):self.time])) > frames, self.reason

    def check_fault_rate(self, growth):
        gap = self.time - self.last_fault
        assert f"The gap since the last fault is {gap}," in self.reason
        if self.policy == "pff-classic":
            assert ("at least" in self.reason) == (gap >= int(self.options["pff-grow"]))
            assert "at least" in self.reason or "gives up" not in self.reason
            return
        alpha = Fraction(int(self.options["pff-alpha"]), 100)
        self.rate = alpha / gap + (1 - alpha) * self.rate
        shown, side, low, high = re.search(r"rate (\S+) is (\w+) the band from (\S+) to (\S+)\.",
                                           self.reason).groups()
        assert abs(Fraction(shown) - self.rate) <= Fraction(1, 1000)
        assert side == ("below" if self.rate < Fraction(low) else
                        "above" if self.rate > Fraction(high) else "within")
        if side == "above":
            assert growth == ("does not fit" not in self.reason)
        elif self.time > 1:
            assert growth == 0 if side == "within" else growth < 0 or not self.cells


def check(policy, seed, settings, ticks=False):
    references = simulate.random_references(seed, 190)
    string = " ".join(f"p{page}" + ":w" * write + " |" * (ticks and at % 5 == 2)
                      for at, (page, write) in enumerate(references))
    result = faultline("refs", f"policy={policy}", *settings.split(), "--memory", 8, "--explain",
                       "--table", "csv", string).ok()
    sheet = Sheet(result.out)
    assert len(sheet.reasons) >= result["faults"] > 20 and result["evictions"] > 10
    Reader(sheet, result["options"]).follow()


@pytest.mark.parametrize("policy, settings", [
    ("pff", "frames=6 pff-grow=2 pff-shrink=3"), ("pff-classic", "frames=6"),
    ("aging", "frames=4"), ("ws", "frames=3 window=3"), ("third-chance", "frames=4"),
    ("wsclock", "frames=4 window=12 fallback=clean"), ("two-list", "frames=5"),
    ("mglru", "frames=5")])
def test_those_with_most_to_explain(policy, settings):
    check(policy, 1, settings)


@pytest.mark.slow
@pytest.mark.parametrize("policy", policies())
@pytest.mark.parametrize("seed, settings, ticks", [
    (2, "frames=4 window=6", False),
    (3, "frames=6 window=9 ties=frame use-on-load=off pff-alpha=100 pff-grow=2 pff-shrink=4",
     True)])
def test_every_policy(policy, seed, settings, ticks):
    check(policy, seed, settings, ticks)
