"""Checks that play a reference string on the submitted kernel, and compare it with ours.

What is compared is which pages are in memory after each reference. How a policy keeps its books,
and where it leaves its hand, is its own affair.
"""
import dataclasses
from pathlib import Path
from typing import Any, Dict, List, Optional, Set, Tuple

from ..errors import Failure
from ..experiments import lecture
from ..experiments.lecture import Cell
from ..guest import play as player
from ..guest.machine import Machine
from ..simulator import simulation
from . import workloads
from .assignment import Check
from .verdict import Miss, flags_of, machine_for, seed_for
from .workshop import Workshop

Answer = Dict[str, Any]  # what our kernel does with a string, in a form that JSON can hold

COLUMNS_COMPARED = 1000
CELLS_IN_A_LINE = 8
PLAYS = "the string is played to its end, and the audit finds nothing"
NO_HOOK = "The `reference` hook is not allowed here: no MMU offers it."


def recipe_of(check: Check, seed: str) -> str:
    return f"{check.keys['random']} {seed_for(check, seed)}"


def words_of(check: Check, seed: str) -> List[str]:
    if "string" in check.keys:
        return workloads.written(check.keys["string"])
    words = workloads.drawn(recipe_of(check, seed))
    if len(words) > COLUMNS_COMPARED and "rival" not in check.keys:
        raise Failure(f"[check {check.name}]: at most {COLUMNS_COMPARED} references are compared")
    return words


def names_of(words: List[str]) -> List[str]:
    return list(dict.fromkeys(word.removesuffix(":w") for word in words))


def play(check: Check, machine: Machine, words: List[str]) -> Answer:
    numbers = {name: number for number, name in enumerate(names_of(words))}
    string = [(numbers[word.removesuffix(":w")], word.endswith(":w")) for word in words]
    result = player.play(dataclasses.replace(machine, files={}),
                         player.make_script(string, list(numbers)),
                         1 if "rival" in check.keys else len(words))
    steps, report = result.records.by_tag["step"], result.report
    columns = result.records.by_tag["column"]
    if "rival" not in check.keys and len(columns) != len(words):
        raise Failure("the kernel claimed success, but did not show its frames")
    if len(steps) != len(words) or len(result.records.by_tag["report"]) != 1:
        raise Failure("the kernel claimed success, but did not play the string")
    return {"legend": result.records.last("legend"),
            "frames": [[cell[:len(Cell._fields)] for cell in column["cell"]]
                       for column in columns],
            "counts": {key: int(report[key]) for key in
                       ["faults", "observation_traps", *check.keys.get("same", "").split()]}}


def right_answer(check: Check, seed: str, build: Path) -> Answer:
    machine, words = machine_for(check, build), words_of(check, seed)
    try:
        if "rival" not in check.keys:
            return play(check, machine, words)
        (rival,) = simulation.simulate(" ".join(words).encode(), [
            f"policy={check.keys['rival']}", f"frames={machine.settings['frames']}"], "string")
        return {"rival": rival["faults"], "opt": rival["opt_faults"]}
    except (Failure, KeyError) as failure:
        raise Failure(f"[check {check.name}] fails on the finished kernel: {failure}") from None


def places(cells: List[Any], names: List[str]) -> Set[Tuple[str, bool]]:
    """Each page in memory, and whether it is resident or only in the buffer."""
    return {(names[cell.page], cell.state == "resident") for cell in map(Cell._make, cells)}


def change(before: Set[Tuple[str, bool]], after: Set[Tuple[str, bool]]) -> str:
    was, now = dict(before), dict(after)
    moves = [f"{name} leaves {'memory' if was[name] else 'the buffer'}"
             for name in sorted(was) if name not in now]
    moves += [f"{name} goes to the buffer" for name in sorted(now)
              if not now[name] and was.get(name, True)]
    return " and ".join(moves) or "no page leaves"


def first_difference(words: List[str], right: Answer, found: Answer) -> Optional[Tuple[int, Miss]]:
    names = names_of(words)
    cells_before: List[Any] = []
    for time, (wanted, got) in enumerate(zip(right["frames"], found["frames"]), 1):
        if places(wanted, names) != places(got, names):
            before = places(cells_before, names)
            cells = [lecture.cell_text(cell, names, right["legend"]).strip()
                     for cell in sorted(map(Cell._make, cells_before))]
            shown = "\n  ".join("  ".join(cells[at:at + CELLS_IN_A_LINE])
                                for at in range(0, len(cells), CELLS_IN_A_LINE))
            value = f", {right['legend']['value']}" if right["legend"]["value"] else ""
            return time, Miss(
                f"at reference {time} ({words[time - 1]}), {change(before, places(wanted, names))}."
                f" Just before it the frames should be (page, U and D{value}; > is the hand):"
                f"\n  {shown or 'empty'}", change(before, places(got, names)), [])
        cells_before = wanted
    for key, count in right["counts"].items():
        if found["counts"][key] != count:
            return len(words), Miss(f"{key} = {count} at the end of the string",
                                    f"{key} = {found['counts'][key]}", [],
                                    NO_HOOK if key == "observation_traps" else "")
    return None


def against_rival(check: Check, right: Answer, found: Answer) -> Optional[Miss]:
    percent, faults = int(check.keys.get("percent", "100")), found["counts"]["faults"]
    most = right["rival"] * percent // 100
    if found["counts"]["observation_traps"]:
        return Miss("a policy that works from the use and dirty bits", "it saw every reference", [],
                    NO_HOOK)
    if faults < right["opt"]:
        return Miss(f"at least {right['opt']} faults, as opt takes", f"{faults} were counted", [],
                    "The kernel's counters have been changed.")
    if faults > most:
        return Miss(f"at most {most} faults, {percent}% of {check.keys['rival']}'s {right['rival']}"
                    f" (opt takes {right['opt']})", f"{faults} faults", [])
    return None


def run(check: Check, seed: str, workshop: Workshop, right: Answer,
        ratios: Dict[str, float]) -> Optional[Miss]:
    """Against a rival, it notes the faults over opt's in `ratios`."""
    machine, words = machine_for(check, workshop.build), words_of(check, seed)
    length, miss = len(words), None
    try:
        found = play(check, machine, words)
        if "rival" in check.keys:
            miss = against_rival(check, right, found)
            if not (miss and miss.cause):
                ratios[check.name] = found["counts"]["faults"] / right["opt"]
        elif difference := first_difference(words, right, found):
            length, miss = difference
    except Failure as failure:
        miss = Miss(PLAYS, str(failure), [])
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        miss = Miss(PLAYS, "the kernel's records were garbled", [])
    if miss and "random" in check.keys and length > 60:
        kind, _, rest = recipe_of(check, seed).split(" ", 2)
        miss.piped_from = ["assign", "--string", f"{kind} {length} {rest}"]
    if miss:
        miss.replay = ["refs", *flags_of(machine),
                       "-" if miss.piped_from else " ".join(words[:length])]
    return miss
