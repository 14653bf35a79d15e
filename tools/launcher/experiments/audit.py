"""Is a policy sound? Checks in the simulator and on the kernel, each of which can be replayed."""
import dataclasses
import random
from dataclasses import dataclass
from typing import Any, Callable, Dict, List, Optional, Tuple

from ..errors import Failure
from ..guest import batch, play
from ..guest.batch import Task
from ..guest.machine import Machine, limit_flags
from ..simulator import grid
from ..simulator.grid import Settings
from . import trials

STRING_FRAMES = (3, 5, 8, 13)
STRING_LENGTH = 120

Policy = Dict[str, Any]  # as engine.describe() gives it


@dataclass
class Flaw:
    problem: str
    replay: List[List[str]]  # commands, each the words after `faultline`


@dataclass
class Case:
    """A reference string, and the memory to play it in."""
    settings: Settings
    string: List[Tuple[int, bool]]  # a page's number, and whether it is written

    @property
    def text(self) -> str:
        return " ".join(f"{page}:w" if write else str(page) for page, write in self.string)

    def command(self, name: str) -> List[str]:
        return [name, *grid.words_of(self.settings), *(["--string"] * (name == "sim")), self.text]


def make_case(policy: Policy, frames: int) -> Case:
    """Half the references go to a recent page. Pages are numbered by first use, as refs does."""
    dice = random.Random(frames)
    pages = [0]
    while len(pages) < STRING_LENGTH:
        choices = pages[-frames:] if dice.random() < 0.5 else range(2 * frames + 1)
        pages.append(choices[int(dice.random() * len(choices))])
    numbers: Dict[int, int] = {}
    return Case({"policy": policy["name"], "frames": str(frames)},
                [(numbers.setdefault(page, len(numbers)), dice.random() < 0.3) for page in pages])


def simulate(case: Case) -> trials.Trial:
    return trials.simulate_one(case.text.encode(), case.settings, "string", steps=True)


def check_rules(case: Case) -> Optional[Flaw]:
    problem = simulate(case).problem
    return Flaw(problem, [case.command("sim")]) if problem else None


def check_floor(case: Case) -> Optional[Flaw]:
    report = simulate(case).report
    if report["faults"] >= report["opt_faults"]:
        return None
    return Flaw(f"it takes {report['faults']} faults and opt takes {report['opt_faults']}, which "
                "is the least possible", [case.command("sim")])


def check_agreement(machine: Machine, case: Case) -> Optional[Flaw]:
    script = play.read_script(case.text.encode(), "string")
    machine = dataclasses.replace(machine, settings={**case.settings, "check": "on"}, files={})
    try:
        kernel = set(play.play(machine, script, 1).report["fault_at"])
    except Failure as failure:
        return Flaw(str(failure), [[*case.command("refs"), "check=on", *limit_flags(machine)]])
    differences = kernel ^ set(simulate(case).report["fault_at"])
    if not differences:
        return None
    first = min(differences)
    return Flaw(f"reference {first} is a fault only in the "
                f"{'kernel' if first in kernel else 'simulator'}. A policy's choice must not "
                "depend on addresses, on the values of page ids, or on memory that it has not set",
                [case.command("refs"), [*case.command("sim"), "--steps", "--json", "-"]])


def hard_runs(policy: Policy) -> List[Settings]:
    """Programs that check their own data, in few frames, in each scope that the policy allows."""
    scopes = ["global", "local"] if policy["allocation"] == "any_scope" else ["local"]
    if policy["needs_future"]:  # which can be recorded only for one process
        workloads = [("12", "thrash 40 3")]
    else:
        workloads = [("16", "stress 1 400 48"), ("24", "stress 2 300 40 & thrash 40 3")]
    return [{"policy": policy["name"], "scope": scope, "frames": frames, "check": "on", "run": run}
            for scope in scopes for frames, run in workloads]


def check_run(machine: Machine, settings: Settings) -> Optional[Flaw]:
    problem = trials.boot(machine, settings).problem
    replay = ["run", *grid.words_of(settings), *limit_flags(machine)]
    return Flaw(problem, [replay]) if problem else None


def verdict(claim: str, check: Callable[[Task], Optional[Flaw]],
            tasks: List[Task]) -> Optional[Flaw]:
    """Prints whether the claim holds, and returns the first flaw."""
    flaw = next(filter(None, batch.run_all("auditing", check, tasks)), None)
    print(f"  {'FAILED' if flaw else 'ok':<8}{claim}", flush=True)
    return flaw


def first_flaw(machine: Machine, policy: Policy) -> Optional[Flaw]:
    """The simulator goes first: it is quickest, and explains best."""
    cases = [make_case(policy, frames) for frames in STRING_FRAMES]
    runs = hard_runs(policy)
    programs = "thrash" if policy["needs_future"] else "stress and thrash"
    scopes = " and ".join(dict.fromkeys(settings["scope"] for settings in runs))
    fixed = policy["allocation"] == "any_scope"
    return (verdict(f"keeps the simulator's rules on {len(cases)} strings", check_rules, cases)
            or (verdict("never beats opt", check_floor, cases) if fixed else None)
            or verdict("kernel and simulator agree, fault for fault",
                       lambda case: check_agreement(machine, case), cases)
            or verdict(f"runs {programs} under check=on, in {scopes} scope",
                       lambda settings: check_run(machine, settings), runs))
