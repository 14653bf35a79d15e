"""`faultline rank`: audit one policy, and then rank it against all the others."""
import argparse
import shlex
from typing import Any, Dict, List, Optional

from ..errors import Failure
from ..experiments import audit, scores as scoring
from ..experiments.audit import Flaw, Policy
from ..experiments.results import describe
from ..experiments.scores import Scores
from ..guest import machine as machines
from ..guest.machine import MILLION, Machine
from ..output.files import check_writable, write_json
from ..output.tables import print_table
from ..paths import launcher_name
from ..simulator import engine, grid, simulation
from ..spelling import check_keys, suggestion

USAGE = "[FLAG...] POLICY [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline rank clock
  faultline rank aging tick=20
  make rank POLICY=mine          # builds mm/policy/mine.c first

exit status: 0 if the policy passes the audit, wherever it ranks; 1 if not; 2 for a wrong option.
"""

FLAWED = 1
JSON_VERSION = 1

# In millions. The audit's longest boot, under the slowest bundled policy, takes under a fifth.
DEFAULT_INSTRUCTIONS = 2000

TITLES = {"fixed": "Fixed allocation:",
          "variable": "Variable allocation, which may take more faults to hold fewer frames:"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("policy", metavar="POLICY", help="the policy's name")
    flag("times", metavar="KEY=VALUE", nargs="*",
         help=f"for the ranking, in references (default {describe(scoring.TIMES)})")
    flag("--json", metavar="FILE", help="write the audit's verdict and the ranking there")
    flag("--instructions", metavar="MILLIONS", type=machines.number_from(1, 10**7),
         default=DEFAULT_INSTRUCTIONS,
         help=f"after which a boot of the audit counts as hung (default {DEFAULT_INSTRUCTIONS})")
    flag("--timeout", metavar="SECONDS", type=machines.seconds,
         help="also end a boot after this much host time")


def find_policy(name: str) -> Policy:
    policies: List[Policy] = engine.describe()["policies"]
    for policy in policies:
        if engine.is_called(policy, name):
            return policy
    names = [policy["name"] for policy in policies]
    raise Failure(f"no policy '{name}'; a new one is a file in mm/policy/, built by `make`. "
                  f"There are: {' '.join(names)}{suggestion(name, names)}")


def read_times(words: List[str]) -> grid.Settings:
    times = {**scoring.TIMES, **grid.parse_settings(words)}
    check_keys(times, scoring.TIMES)
    if len(grid.points(grid.read_axes(words))) > 1:
        raise Failure(f"rank takes one value for each of: {' '.join(scoring.TIMES)}")
    simulation.simulate(b"a", ["frames=1", *grid.words_of(times)], "string")  # refuses wrong values
    return times


def flaw_on_traces(scores: Scores) -> Optional[Flaw]:
    """Long traces, and pages that are freed, can break a policy that short strings did not."""
    for program, results in scores.items():
        for trial in results:
            if trial.problem:
                return Flaw(trial.problem, [["sim", *grid.words_of(trial.settings),
                                             str(scoring.recording_of(program))]])
    return None


def explain(flaw: Flaw) -> None:
    print(f"\n{flaw.problem}\n\nTo see it again:")
    for words in flaw.replay:
        print(f"  {shlex.join([launcher_name(), *words])}")


def leagues(scores: Dict[str, Scores]) -> Dict[str, Dict[str, Scores]]:
    """The sound policies, by their kind of allocation."""
    found: Dict[str, Dict[str, Scores]] = {"fixed": {}, "variable": {}}
    for name in scores:
        if not flaw_on_traces(scores[name]):
            fixed = find_policy(name)["allocation"] == "any_scope"
            found["fixed" if fixed else "variable"][name] = scores[name]
    return found


def print_ranking(scores: Dict[str, Scores], chosen: str, times: grid.Settings) -> None:
    print(f"\nFaults over opt's, in the simulator, with {describe(times)}.\n"
          "Each figure is a geometric mean over these recorded programs and sizes:")
    for program, (sizes, about) in scoring.WORKLOADS.items():
        print(f"  {program:<8} frames={','.join(sizes):<14} {about}")
    print("The traces are not exact: a burst of accesses to a page is one reference in them, and\n"
          "the last four were recorded with open=128.")
    for allocation, league in leagues(scores).items():
        print(f"\n{TITLES[allocation]}")
        print_table(scoring.table(league, chosen))
    if broken := [name for name in scores if flaw_on_traces(scores[name])]:
        print(f"\nLeft out, because they fail in the simulator: {' '.join(broken)}")


def as_json(name: str, flaw: Optional[Flaw], scores: Dict[str, Scores],
            times: grid.Settings) -> Dict[str, Any]:
    return {"version": JSON_VERSION, "policy": name, "passed": not flaw,
            "problem": flaw.problem if flaw else None,
            "replay": [shlex.join(["faultline", *words]) for words in flaw.replay] if flaw else [],
            "times": {key: int(value) for key, value in times.items()},
            "ranking": [{**standing, "allocation": allocation}
                        for allocation, league in leagues({} if flaw else scores).items()
                        for standing in scoring.standings(league)]}


def main(arguments: argparse.Namespace) -> int:
    policy, times = find_policy(arguments.policy), read_times(arguments.times)
    check_writable(arguments.json)
    print(f"Audit of {policy['name']}: {policy['summary']}", flush=True)
    scores: Dict[str, Scores] = {}
    flaw = audit.first_flaw(
        Machine(timeout=arguments.timeout, instructions=arguments.instructions * MILLION), policy)
    if not flaw:
        names = [other["name"] for other in engine.describe()["policies"]]
        scores = scoring.measure(names, times)
        flaw = audit.verdict("plays the traces of programs", flaw_on_traces,
                             [scores[policy["name"]]])
    if arguments.json:
        write_json(arguments.json, as_json(policy["name"], flaw, scores, times))
    if flaw:
        explain(flaw)
        return FLAWED
    print_ranking(scores, policy["name"], times)
    return 0
