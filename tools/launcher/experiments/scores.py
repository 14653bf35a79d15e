"""Every policy's faults over opt's, in the simulator, on stored traces of programs."""
import statistics
from pathlib import Path
from typing import Any, Dict, List

from ..guest import batch
from ..simulator import grid
from . import trials
from .results import Table
from .trials import Trial

# Each trace, numbers of frames that are too few for it, and what it shows.
WORKLOADS = {
    "hotscan": (["20", "32", "64"], "a hot set, and a scan"),
    "phases": (["16", "28", "40"], "a working set that moves"),
    "matrix": (["12", "16", "20"], "a loop"),
    "stress": (["12", "24", "48"], "skewed, with forks and frees"),
    "lua": (["600", "1000", "1400"], "Lua builds a tree and collects garbage"),
    "sqlite": (["500", "800", "1100"], "SQLite fills, indexes and scans a table"),
    "awk": (["400", "550", "700"], "awk groups records by a random key"),
    "xz": (["400", "700", "1000"], "xz compresses text"),
}

# In references. The simulator's defaults suit a string on a blackboard, and these are longer.
TIMES = {"tick": "50", "window": "2000", "pff-grow": "50", "pff-shrink": "100"}

Scores = Dict[str, List[Trial]]  # one policy's trials, by program


def recording_of(program: str) -> Path:
    """`make recordings` writes these."""
    return Path(__file__).resolve().with_name("recordings") / f"{program}.trace.gz"


def measure(policies: List[str], times: grid.Settings) -> Dict[str, Scores]:
    axes = {"policy": policies, **{key: [value] for key, value in times.items()}}

    def play(program: str) -> List[Trial]:
        return trials.simulate(recording_of(program), {**axes, "frames": WORKLOADS[program][0]})

    played = batch.run_all("ranking", play, list(WORKLOADS))
    return {policy: {program: [trial for trial in results if trial.settings["policy"] == policy]
                     for program, results in zip(WORKLOADS, played)} for policy in policies}


def all_trials(scores: Scores) -> List[Trial]:
    return [trial for results in scores.values() for trial in results]


def ratio(results: List[Trial]) -> float:
    """A geometric mean, so that no one workload or size outweighs the others."""
    return statistics.geometric_mean(trial.report["opt_ratio"] for trial in results)


def frames_used(results: List[Trial]) -> float:
    return float(statistics.mean(trial.report["mean_resident"] / trial.report["frames"]
                                 for trial in results))


def standings(policies: Dict[str, Scores]) -> List[Dict[str, Any]]:
    """Best first. Policies with the same score share a place."""
    overall = {name: round(ratio(all_trials(scores)), 3) for name, scores in policies.items()}
    return [{"rank": 1 + sum(score < overall[name] for score in overall.values()),
             "policy": name, "overall": overall[name],
             "programs": {program: ratio(results) for program, results in policies[name].items()},
             "frames_used": frames_used(all_trials(policies[name]))}
            for name in sorted(policies, key=lambda name: (overall[name], name))]


def table(policies: Dict[str, Scores], chosen: str) -> Table:
    rows = [["rank", "policy", "overall", *WORKLOADS, "frames used", ""]]
    for standing in standings(policies):
        rows.append([str(standing["rank"]), standing["policy"], f"{standing['overall']:.3f}",
                     *(f"{score:.2f}" for score in standing["programs"].values()),
                     f"{standing['frames_used']:.0%}",
                     "<--" if standing["policy"] == chosen else ""])
    return rows
