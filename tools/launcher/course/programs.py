"""Checks that run programs. A test program says what it missed, as kernel/lib/expect.h has it.

The kernel on trial can print what it likes, and send any record. So a run passes only with a
receipt, which is drawn afresh for each submission, and which the program prints at its very end.
"""
import operator
import re
from typing import Any, Dict, Optional

from ..errors import Failure
from ..guest import session
from .assignment import Check
from .verdict import Miss, NoMark, flags_of, machine_for, seed_for
from .workshop import Workshop

CONSOLE_KEPT = 1 << 16
COMPARISONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}
FINISHES = "every program runs to its end with its data intact, and the audit finds nothing"


def unmet(expectations: str, report: Dict[str, Any]) -> Optional[Miss]:
    """For `expect = suspensions >= 1, faults <= 900`."""
    for expectation in filter(None, map(str.strip, expectations.split(","))):
        parts = re.fullmatch(r"(\w+) ?([<>=]=) ?([0-9]+)", expectation)
        if not parts:
            raise Failure(f"expect = {expectation}: write a field, then <=, >= or ==, and a number")
        found = report.get(parts[1])
        if not isinstance(found, int) or not COMPARISONS[parts[2]](found, int(parts[3])):
            return Miss(f"the report has {expectation}", f"it has {parts[1]} = {found}", [])
    return None


def last_lines(console: str) -> str:
    """What was said between the banner and the summary."""
    lines = console.partition("\n---- ")[0].splitlines()[2:]
    said = [line for line in lines if line.strip() and not line.startswith(("load: ", "receipt"))]
    return "".join(f"\n  {line}" for line in said[-4:])


def judge(check: Check, result: session.Result, console: str, receipt: str) -> Optional[Miss]:
    if said := re.search(r"^expected: (.*)\nhappened: (.*)\nlikely cause: (.*)$", console, re.M):
        if said[1] == "the name of a test":
            raise NoMark(f"[check {check.name}] is at fault: in this release {said[2]}")
        return Miss(said[1], said[2], [], said[3])
    # With check=off a check is about its own idea alone, and leaks are left to the other checks.
    is_only_a_leak = ("check=off" in check.keys.get("options", "") and receipt in console
                      and result.problem.startswith("kernel panic: leak at power-off"))
    if is_only_a_leak:
        return unmet(check.keys.get("expect", ""), result.report or {})
    if result.problem:
        return Miss(FINISHES, result.problem, [])
    if result.status == 124:
        return Miss(FINISHES, "the run was still going when limit= ended it", [])
    if result.status:
        return Miss(FINISHES, f"a program ended with status {result.status}{last_lines(console)}",
                    [])
    if receipt not in console or len(result.records.by_tag["report"]) != 1:
        return Miss(FINISHES, "the kernel claimed success, but the test program did not finish", [])
    return unmet(check.keys.get("expect", ""), result.report or {})


def run(check: Check, seed: str, workshop: Workshop) -> Optional[Miss]:
    machine = machine_for(check, workshop.build)
    machine.settings["run"] = check.keys["run"].replace("SEED", str(seed_for(check, seed)))
    if not re.search(r"\b(check|probe|hidden) ", machine.settings["run"]):
        machine.settings["run"] += "; check done"
    console = bytearray()

    def keep(text: bytes) -> None:
        console.extend(text)
        del console[CONSOLE_KEPT:-CONSOLE_KEPT]

    try:
        miss = judge(check, session.boot(machine, keep), console.decode(errors="replace"),
                     workshop.receipt.decode())
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        miss = Miss(FINISHES, "the kernel's records were garbled", [])
    if miss:
        miss.replay = ["run", *flags_of(machine)]
    return miss
