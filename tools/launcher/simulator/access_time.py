"""The effective access time: the mean time of one reference, with TLB misses and faults."""
from typing import List, NamedTuple, Optional, Tuple

MEMORY_NS = 100
FAULT_NS = {"ssd": 108_000, "hdd": 8_040_000}  # one command for one page

Term = Tuple[str, str, float]  # in words, with the numbers put in, and in nanoseconds


def figure(number: float) -> str:
    return f"{number:,.10g}" if number < 1e10 else f"{number:,.0f}"


class AccessTime(NamedTuple):
    """Times are in nanoseconds. A rate that is None has no term."""
    memory_time: float
    fault_time: float = 0  # all that a reference which faults takes
    write_time: float = 0
    tlb_time: float = 0
    levels: int = 1
    tlb_hits: Optional[float] = None
    fault_rate: Optional[float] = None
    dirty_rate: Optional[float] = None  # write-backs for each fault

    def terms(self) -> List[Term]:
        memory, rate = figure(self.memory_time), self.fault_rate
        terms: List[Term] = [("memory", memory, self.memory_time)]
        if rate is not None:
            terms = [("(1 - fault rate) * memory", f"(1 - {figure(rate)}) * {memory}",
                      (1 - rate) * self.memory_time),
                     ("fault rate * fault", f"{figure(rate)} * {figure(self.fault_time)}",
                      rate * self.fault_time)]
        if rate is not None and self.dirty_rate is not None:
            terms.append(("fault rate * dirty rate * write",
                          " * ".join(map(figure, (rate, self.dirty_rate, self.write_time))),
                          rate * self.dirty_rate * self.write_time))
        if self.tlb_hits is not None:
            terms += [("TLB", figure(self.tlb_time), self.tlb_time),
                      ("(1 - TLB hits) * levels * memory",
                       f"(1 - {figure(self.tlb_hits)}) * {self.levels} * {memory}",
                       (1 - self.tlb_hits) * self.levels * self.memory_time)]
        return terms

    @property
    def nanoseconds(self) -> float:
        return float(sum(value for _, _, value in self.terms()))

    def working(self) -> List[str]:
        terms = self.terms()
        sums = [" + ".join(words for words, _, _ in terms),
                " + ".join(numbers for _, numbers, _ in terms),
                " + ".join(figure(value) for _, _, value in terms), figure(self.nanoseconds)]
        first, *rest = dict.fromkeys(sums)
        return [f"access time = {first}", *(f"  = {each}" for each in rest[:-1]),
                f"  = {rest[-1]} ns"]
