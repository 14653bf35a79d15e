"""The problem `working-set`: a string's sets at drawn times, and the faults of keeping them."""
from ..errors import Failure
from ..output.tables import Lines, Paragraph, Table
from ..simulator.simulation import simulate
from .problem import Dice, Problem, Wishes, count, listing

TIMES_ASKED = 3
DRAWS = 200


def working_set(dice: Dice, wishes: Wishes) -> Problem:
    length, pages = wishes.length or 16, wishes.pages or 7
    text = wishes.settings.get("window", str(3 + dice.below(4)))
    if not text.isdecimal() or not 2 <= int(text) <= length - TIMES_ASKED:
        raise Failure(f"kind=working-set takes one window=, from 2 to length - {TIMES_ASKED}, and "
                      f"has window={text} length={length}")
    window = int(text)
    for _ in range(DRAWS):  # until the answers differ, and a window that is out by one fails
        string = [page + 1 for page in dice.string(length, pages)]
        times = sorted(dice.shuffled(range(window + 1, length + 1))[:TIMES_ASKED])
        shorter, sets, longer = ([sorted(set(string[max(time - size, 0):time]))
                                  for time in range(1, length + 1)]
                                 for size in (window - 1, window, window + 1))
        asked = {time - 1: tuple(sets[time - 1]) for time in times}
        if len(set(asked.values())) == len(times) and all(
                any(sets[at] != wrong[at] for at in asked) for wrong in (shorter, longer)):
            break
    words = " ".join(map(str, string))
    (report,) = simulate(words.encode(), ["policy=ws", f"frames={pages}", f"window={window}"],
                         "string", steps=True)

    task = (f"The working set at a time is the pages of the last {window} references, counting the "
            "one at that time. Memory starts empty, and after each reference it holds exactly the "
            "working set. So a reference faults if its page was not in the set at the time before.")
    rows = [["time", *(f" {time}" for time in range(1, length + 1))],
            ["page", *(f" {page}" for page in string)]]
    members = [[f"holds {page}", *(f" {page if page in each else '.'}" for each in sets)]
               for page in sorted(set(string))]
    working = Table([*rows, *members, ["size", *(f" {len(each)}" for each in sets)],
                     ["fault", *(" F" * (time in report["fault_at"])
                                 for time in range(1, length + 1))]])
    answers = [listing(f"the working set at time {time}", sets[time - 1]) for time in times]
    reasons = [f"Time {time}: the window is times {time - window + 1} to {time}, with pages "
               f"{' '.join(map(str, string[time - window:time]))}." for time in times]
    return Problem({"string": words, "policy": "ws", "window": window, "faults": report["faults"],
                    "fault_at": report["fault_at"], "times": times, "working_sets": sets},
                   [Paragraph(task), Table(rows)],
                   [*answers, count("the number of faults", report["faults"])],
                   [working, Lines(reasons, listed=True)])
