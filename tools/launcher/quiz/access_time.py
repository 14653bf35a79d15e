"""The problem `access-time`: the effective access time from rates, and a fault rate from it."""
from ..output.tables import Lines, Paragraph
from ..simulator.access_time import AccessTime
from ..simulator.rates import solve
from .problem import Dice, Problem, Wishes, about

MS = 10**6
REFERENCES = 10**8


def access_time(dice: Dice, wishes: Wishes) -> Problem:
    memory, tlb, levels = 50 + 10 * dice.below(16), 2 + dice.below(19), 2 + dice.below(3)
    hits, dirty = 75 + dice.below(22), 10 * (2 + dice.below(7))
    fault, write, faults = 2 + dice.below(9), 3 + dice.below(10), 2 + dice.below(18)
    resident = AccessTime(memory, fault * MS, write * MS, tlb, levels, hits / 100)
    paging = resident._replace(fault_rate=faults / 10**6, dirty_rate=dirty / 100)
    target = (int(resident.nanoseconds) // 10 + 3 + dice.below(20)) * 10
    allowed, solving = solve(paging, target)
    assert allowed.fault_rate is not None

    task = (f"Every reference looks in the TLB, which takes {tlb} ns, and then reads memory, which "
            f"takes {memory} ns. {hits}% of references hit in the TLB. A miss first reads memory "
            f"once for each of {levels} levels of page tables. A page fault takes {fault} ms, and "
            f"{write} ms more if its victim is dirty, as {dirty}% are. Round each answer to a "
            "whole number.")
    answers = [about("the effective access time with no faults, in ns", resident.nanoseconds),
               about(f"and with {faults} faults in a million references, in ns",
                     paging.nanoseconds),
               about(f"the most faults in 100 million references that keep it to {target} ns",
                     allowed.fault_rate * REFERENCES)]
    return Problem({**paging._asdict(), "resident_access_ns": resident.nanoseconds,
                    "effective_access_ns": paging.nanoseconds, "target_time": target,
                    "highest_fault_rate": allowed.fault_rate}, [Paragraph(task)], answers,
                   [Lines(lines, listed=True)
                    for lines in (resident.working(), paging.working(), solving)])
