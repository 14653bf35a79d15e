"""LRU's faults in every number of frames, from one pass over the references (Mattson and others).

Keep the pages in a stack, the latest used on top. With N frames LRU holds just the top N. So a
reference to the page at depth D, its "stack distance", faults whenever there are fewer than D.
"""
import bisect
from collections import Counter
from typing import Dict, Hashable, List


class Stack:
    def __init__(self) -> None:
        self.first_touches = 0
        self.distances: Dict[int, int] = Counter()  # how many references had each
        self._now = 0
        self._used: Dict[Hashable, int] = {}  # when each page was last
        self._times: List[int] = []           # the same times in order, which is the stack
        self._holes: List[int] = []           # those of them whose pages have been freed

    def free(self, page: Hashable) -> None:
        """Its frame stands empty: the pages below it do not move up."""
        if page in self._used:
            bisect.insort(self._holes, self._used.pop(page))

    def touch(self, page: Hashable) -> None:
        times, holes = self._times, self._holes
        vacated = self._used.get(page, 0)
        if vacated:
            self.distances[len(times) - bisect.bisect_left(times, vacated)] += 1
        else:
            self.first_touches += 1
        if holes and holes[-1] > vacated:  # the page takes the empty frame, and evicts nothing
            if vacated:
                bisect.insort(holes, vacated)
            vacated = holes.pop()
        if vacated:
            del times[bisect.bisect_left(times, vacated)]
        self._used[page] = self._now = self._now + 1
        times.append(self._now)

    def refaults(self) -> List[int]:
        """The faults that are not first touches, with 0 frames, 1, 2 and so on until none."""
        counts = [sum(self.distances.values())]
        while counts[-1]:
            counts.append(counts[-1] - self.distances.get(len(counts), 0))
        return counts
