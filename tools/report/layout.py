"""Gives each axis of a comparison its place: along x, a line for each value, or a plot for each."""
import math
import re
from dataclasses import dataclass
from typing import Dict, List, Optional, Sequence, Tuple

from launcher.experiments.trials import Trial
from launcher.simulator import grid
from launcher.simulator.grid import AMOUNT, MICROSECONDS, Axes, Settings

from .style import MOST_LINES

COMFORTABLE_LINES = 8
FEWEST_RUNS_FOR_A_LINE = 4
NOT_QUANTITIES = ("run", "seed")

Group = Tuple[Settings, List[Trial]]  # some trials, and the settings that they share


@dataclass
class Chart:
    shared: Settings    # by all of its runs
    x: Optional[str]    # with no quantity to go along x, each series is one bar
    series: List[Group]
    argument: int = 0   # where x is run=: the place of the one word in which the runs differ

    def x_of(self, trial: Trial) -> float:
        assert self.x
        return quantity(trial.settings[self.x].split()[self.argument]) or 0

    @property
    def trials(self) -> List[Trial]:
        return [trial for _, trials in self.series for trial in trials]


def quantity(value: str) -> Optional[float]:
    """A number as it is, and a time in milliseconds."""
    match = re.fullmatch(AMOUNT, value)
    if not match:
        return None
    return int(match[1]) * MICROSECONDS[match[2]] / 1000 if match[2] else int(match[1])


def swept_argument(runs: Sequence[str]) -> int:
    """If the runs are one command but for one number, that number's place. Otherwise 0."""
    commands = [run.split() for run in runs]
    if len(commands) < FEWEST_RUNS_FOR_A_LINE or len({len(words) for words in commands}) > 1:
        return 0
    places = [place for place, words in enumerate(zip(*commands)) if len(set(words)) > 1]
    is_sweep = len(places) == 1 and all(words[places[0]].isdecimal() for words in commands)
    return places[0] if is_sweep else 0


def choose_x(axes: Axes) -> Optional[str]:
    """The quantity with the most values; of equals, frames or else jobs."""
    keys = [key for key in grid.varying(axes) if key not in NOT_QUANTITIES
            and all(quantity(value) is not None for value in axes[key])]
    keys.sort(key=lambda key: (-len(axes[key]), key != "frames", key != "jobs"))
    return keys[0] if keys else None


def choose_series(axes: Axes, x: Optional[str]) -> List[str]:
    """As many keys as can be told apart. Each workload has curves of its own."""
    keys = [key for key in grid.varying(axes) if key != x]
    if x is None:
        return keys
    keys = sorted((key for key in keys if key != "run"), key=lambda key: key != "policy")
    while keys[1:] and math.prod(len(axes[key]) for key in keys) > COMFORTABLE_LINES:
        keys.pop()
    return keys


def group(trials: List[Trial], keys: Sequence[str]) -> List[Group]:
    groups: Dict[Tuple[str, ...], List[Trial]] = {}
    for trial in trials:
        groups.setdefault(tuple(trial.settings[key] for key in keys), []).append(trial)
    return [(dict(zip(keys, values)), members) for values, members in groups.items()]


def arrange(results: List[Trial]) -> List[Chart]:
    """Only the values that gave a result count, so a misspelt one does not spoil its axis."""
    axes = {key: list(dict.fromkeys(trial.settings[key] for trial in results))
            for key in results[0].settings}
    x = choose_x(axes)
    argument = 0 if x else swept_argument(axes.get("run", []))
    x = "run" if argument else x
    series_keys = choose_series(axes, x)
    others = [key for key in axes if key != x and key not in series_keys]
    charts = []
    for shared, trials in group(results, others):
        series = group(trials, series_keys)
        charts += [Chart(shared, x, series[first:first + MOST_LINES], argument)
                   for first in range(0, len(series), MOST_LINES)]
    return charts
