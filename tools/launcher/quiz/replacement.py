"""The problems about replacement: a table to fill in, and Belady's anomaly.

The simulator searches for a string that is worth setting, and the key comes from the MMU.
"""
import functools
from typing import Dict, List, Set, Tuple

from ..errors import Failure
from ..experiments import lecture
from ..guest import play
from ..output.tables import Heading, Paragraph, Part, Table
from ..simulator import engine, grid, simulation
from .player import play_string
from .problem import Dice, Problem, Wishes, count, listing

USUAL_POLICIES = ("fifo", "lru", "opt")
DRAWS = 200


def simulate(string: str, settings: grid.Settings) -> List[play.Report]:
    return simulation.simulate(string.encode(), grid.words_of(settings), "string")


@functools.lru_cache(maxsize=None)
def specimen(length: int, pages: int, words: Tuple[str, ...]) -> play.Played:
    """A real table, for its rows and its conventions. A whole class's blank ones can share it."""
    string = " ".join(str(time % pages + 1) for time in range(length))
    return play_string(string, grid.parse_settings(list(words)))


def blank_table(string: str, like: play.Played) -> Table:
    """With only what is given, and room to write."""
    time, (label, *_), *rest = lecture.grid(like)
    page = [label, *(f" {reference}" for reference in string.split())]
    width = max(len(cell) for row in rest for cell in row[1:])
    frames = [f"frame {number}" for number in range(like.report["frames"])]
    labels = frames + [row[0] for row in rest if not row[0].startswith("frame ")]
    blanks = [" " + "_" * (width - 1)] * len(time[1:])
    given = {row[0]: row for row in rest if row[0] == "tick"}
    return Table([time, page, *(given.get(label, [label, *blanks]) for label in labels)])


def is_cramped(string: str, pages: int, point: grid.Settings, report: play.Report) -> bool:
    """Whether a policy that chooses its own number of frames wanted more than memory has."""
    if not any(policy["allocation"] == "variable_local" and policy["name"] == report["policy"]
               for policy in engine.describe()["policies"]):
        return False
    (roomy,) = simulation.simulate(string.encode(), [*grid.words_of(point), f"frames={pages}"],
                                   "string", steps=True)
    return bool(max(roomy["resident"]) > report["frames"])


def tables(string: str, pages: int, settings: grid.Settings, wishes: Wishes, task: str) -> Problem:
    """A table for each combination of the settings. The string draws on that many `pages`."""
    axes = grid.axes_of(grid.words_of(settings))
    varying, points = grid.varying(axes), grid.points(axes)
    if len(points) > play.MOST_TABLES:
        raise Failure(f"these lists make {len(points)} tables, and the limit is {play.MOST_TABLES}")
    problem = Problem({}, [Paragraph(task), Paragraph(f"String: {string}")], [], [])
    problem.online = [Paragraph("Memory starts empty, and the first reference is at time 1."
                                + " A page with :w is written." * (":w" in string)),
                      problem.given[1]]
    runs = []
    reports = simulation.simulate(string.encode(), grid.words_of(settings), "string", steps=True)
    for point, report in zip(points, reports):
        limit: List[Part] = []
        if is_cramped(string, pages, point, report):
            if "frames" in wishes.settings:
                victim = "the least recently used" if report["policy"] == "ws" else "another"
                limit = [Paragraph(f"Memory has only {report['frames']} frames. When the rule "
                                   f"would need more, the new page replaces {victim}.")]
            else:
                point = {**point, "frames": str(pages)}
                (report,) = simulation.simulate(string.encode(), grid.words_of(point), "string",
                                                steps=True)
        if wishes.working:
            played = play_string(string, point)
            report = played.report
            shown = lecture.parts(played, varying, explain=True)
            problem.working += shown[:2] + limit + shown[2:]
        else:
            played = specimen(len(string.split()), pages, tuple(grid.words_of(point)))
        title = lecture.title(played.report, varying)
        rules: List[Part] = [Heading(title), Paragraph(lecture.conventions(played)), *limit]
        problem.online += rules
        problem.blanks += [*rules, blank_table(string, played), Paragraph("Faults: ____")]
        problem.answers += [count(f"{title}: the number of faults", report["faults"]),
                            listing(f"{title}: the times of the faults", report["fault_at"])]
        runs.append({**lecture.settings_of(played.report, varying),
                     **{key: report[key] for key in ("frames", "faults", "fault_at", "pages_out")}})
    problem.facts = {"string": string, **runs[0], "tables": runs}
    return problem


def draw_string(dice: Dice, length: int, pages: int, writes: int) -> str:
    return " ".join(str(page + 1) + ":w" * (dice.below(100) < writes)
                    for page in dice.string(length, pages))


def differences(string: str, settings: grid.Settings) -> int:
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
    problem = tables(best, pages, settings, wishes, task)
    if most < 2:
        problem.given.append(Paragraph("No string was found on which the policies differ."))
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
    problem = tables(string, frames + 2, settings, wishes,
                     f"Memory starts empty. Fill in the table for {frames} frames and for "
                     f"{frames + 1}. Which takes more faults, and how can that be?")
    if wishes.working:
        problem.working.append(Paragraph(
            f"{frames + 1} frames take {more['faults']} faults, and {frames} only "
            f"{fewer['faults']}. This is Belady's anomaly: the larger memory does not always hold "
            "all the pages that the smaller one holds."))
    return problem
