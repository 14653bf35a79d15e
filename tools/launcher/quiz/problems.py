"""The quiz's problems about replacement: a table to fill in, and Belady's anomaly.

The simulator searches for a string that is worth setting, and the answers come from the MMU.
"""
import random
from dataclasses import dataclass
from typing import Any, Dict, List, Sequence, Set

from ..errors import Failure
from ..experiments import lecture
from ..guest import play
from ..guest.machine import Machine
from ..output.tables import Heading, Paragraph, Part, Table
from ..simulator import engine, grid, simulation

USUAL_POLICIES = ("fifo", "lru", "opt")
DRAWS = 200


class Dice:
    """Only random.random() is used, since it alone is the same in every release of Python."""

    def __init__(self, seed: str) -> None:
        self._generator = random.Random(seed)

    def below(self, limit: int) -> int:
        return int(self._generator.random() * limit)

    def shuffled(self, values: Sequence[int]) -> List[int]:
        return sorted(values, key=lambda _: self._generator.random())


@dataclass
class Wishes:
    """What the user has asked for."""
    settings: Dict[str, str]  # boot options; a list of values gives a table for each
    length: int               # 0, here and for `pages`, leaves it to the problem
    pages: int
    writes: int               # percent of the references; -1 leaves it to the problem
    answers: bool
    machine: Machine


@dataclass
class Problem:
    facts: Dict[str, Any]  # for the JSON
    parts: List[Part]


def words_of(settings: Dict[str, str]) -> List[str]:
    return [f"{key}={value}" for key, value in settings.items()]


def simulate(string: str, settings: Dict[str, str]) -> List[play.Report]:
    return simulation.simulate(string.encode(), words_of(settings), "string")


def blank_table(played: play.Played) -> Table:
    """The answer's table, with only what is given, and room to write."""
    time, page, *rest = lecture.grid(played)
    width = max(len(cell) for row in rest for cell in row[1:])
    frames = [f"frame {number}" for number in range(played.report["frames"])]
    labels = frames + [row[0] for row in rest if not row[0].startswith("frame ")]
    blanks = [" " + "_" * (width - 1)] * len(time[1:])
    given = {row[0]: row for row in rest if row[0] == "tick"}
    return Table([time, page, *(given.get(label, [label, *blanks]) for label in labels)])


def tables(string: str, settings: Dict[str, str], wishes: Wishes, task: str) -> Problem:
    """Even a blank table is made from a real one, so that it has the rows and the conventions."""
    script = play.read_script(string.encode(), "string")
    varying = grid.varying(grid.axes_of(words_of(settings)))
    plays = play.play_each(wishes.machine, script, words_of(settings), len(string.split()))
    parts: List[Part] = [Paragraph(task), Paragraph(f"String: {string}")]
    for played in plays:
        if wishes.answers:
            parts += lecture.parts(played, varying, explain=True)
        else:
            parts += [Heading(lecture.title(played.report, varying)),
                      Paragraph(lecture.conventions(played)), blank_table(played),
                      Paragraph("Faults: ____")]
    runs = [{**lecture.settings_of(played.report, varying),
             **{key: played.report[key] for key in ("frames", "faults", "fault_at", "pages_out")}}
            for played in plays]
    return Problem({"string": string, **runs[0], "tables": runs}, parts)


def draw_string(dice: Dice, length: int, pages: int, writes: int) -> str:
    """With some locality, and never the same page twice running."""
    string = [dice.below(pages)]
    while len(string) < length:
        recent = string[-5:]
        page = recent[dice.below(len(recent))] if dice.below(3) == 0 else dice.below(pages)
        if page != string[-1]:
            string.append(page)
    return " ".join(str(page + 1) + ":w" * (dice.below(100) < writes) for page in string)


def differences(string: str, settings: Dict[str, str]) -> int:
    """How many different counts the policies get, in the size of memory where they get fewest."""
    counts: Dict[int, Set[int]] = {}
    for report in simulate(string, settings):
        counts.setdefault(report["frames"], set()).add(report["faults"])
    return min(map(len, counts.values()))


def fill_in(dice: Dice, wishes: Wishes) -> Problem:
    """A policy that is set alone has the usual ones as rivals, so that their answers are wrong."""
    settings = {"policy": ",".join(USUAL_POLICIES), "frames": "3", **wishes.settings}
    asked = simulate("1", settings)
    policies = list(dict.fromkeys(report["policy"] for report in asked))
    rivals = policies if policies[1:] else list(dict.fromkeys([*policies, *USUAL_POLICIES]))
    frames = max(report["frames"] for report in asked)
    pages, length = wishes.pages or frames + 3, wishes.length or 3 * frames + 5
    if not frames < pages <= length:
        raise Failure(f"a quiz needs frames < pages <= length, and has frames={frames} "
                      f"pages={pages} length={length}")
    dirt_matters = any("dirty" in policy["summary"] for policy in engine.describe()["policies"]
                       if policy["name"] in policies and policy["summary"])
    writes = wishes.writes if wishes.writes >= 0 else 30 * dirt_matters
    contest = {**settings, "policy": ",".join(rivals)}
    best, most = "", 0
    for draw in range(DRAWS):
        string = draw_string(dice, length, pages, writes)
        if (found := differences(string, contest)) > most:
            best, most = string, found
        if most >= min(len(rivals), 4 if draw < DRAWS // 4 else 3 if draw < DRAWS // 2 else 2):
            break
    task = ("Memory starts empty. Fill in each table with what every frame holds after each "
            "reference, and mark the faults." + " A page with :w is written." * (":w" in best))
    problem = tables(best, settings, wishes, task)
    if most < 2:
        problem.parts.insert(2, Paragraph("No string was found on which the policies differ."))
    return problem


def fifo_faults(string: List[int], frames: int) -> int:
    """Only to sift strings, of which thousands are needed. The answers come from the kernel."""
    loaded: List[int] = []
    for page in string:
        if page not in loaded[-frames:]:
            loaded.append(page)
    return len(loaded)


def anomalous_string(dice: Dice, frames: int, length: int) -> str:
    """Belady's own string for these frames, changed at random for as long as it stays anomalous."""
    pages = frames + 2
    cycle = list(range(pages))
    string = [*cycle[:-1], *cycle[:frames - 1], cycle[-1], *cycle]
    for _ in range(300 * length):
        changed = list(string)
        at = dice.below(len(changed))
        changed[at:at + (len(string) >= length)] = []
        changed.insert(dice.below(len(changed) + 1), dice.below(pages))
        if (fifo_faults(changed, frames + 1) > fifo_faults(changed, frames)
                and all(one != other for one, other in zip(changed, changed[1:]))):
            string = changed
    names = dice.shuffled(range(1, max(pages + 1, 10)))
    return " ".join(str(names[page]) for page in string)


def belady(dice: Dice, wishes: Wishes) -> Problem:
    settings = {"policy": "fifo", "frames": "3", **wishes.settings}
    asked = simulate("1", settings)
    frames = asked[0]["frames"]
    shortest = 3 * frames + 3
    if asked[1:] or not 3 <= frames <= 12 or 0 < wishes.length < shortest or wishes.pages:
        raise Failure("kind=belady takes one policy and one frames= from 3 to 12, no pages=, and a "
                      "length= of at least 3 * frames + 3")
    settings["frames"] = f"{frames},{frames + 1}"
    for _ in range(DRAWS // 4):
        string = anomalous_string(dice, frames, wishes.length or shortest + 3)
        fewer, more = simulate(string, settings)
        if more["faults"] > fewer["faults"]:
            break
    else:
        raise Failure(f"no string was found on which policy={settings['policy']} faults more with "
                      "more frames; lru, opt and other stack algorithms never do")
    problem = tables(string, settings, wishes,
                     f"Memory starts empty. Fill in the table for {frames} frames and for "
                     f"{frames + 1}. Which takes more faults, and how can that be?")
    if wishes.answers:
        problem.parts.append(Paragraph(
            f"{frames + 1} frames take {more['faults']} faults, and {frames} only "
            f"{fewer['faults']}. This is Belady's anomaly: the larger memory does not always hold "
            "all the pages that the smaller one holds."))
    return problem
