"""Each policy as a slow model that follows its definition, for tests/sim/test_sim_models.py."""
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Dict, Iterator, List, Optional

from simulate import Reference


@dataclass(eq=False)
class Page:
    name: str
    loaded: int
    stamp: int
    used: bool = True
    dirty: bool = False
    starred: bool = False
    last_use: int = 0
    value: int = 0


class Model:
    """Numbered frames and a hand. A subclass gives rank(), victim(), or the whole of load()."""

    def __init__(self, settings: Dict[str, Any]) -> None:
        self.settings = settings
        self.size: int = settings["frames"]
        self.frames: List[Page] = []
        self.resident: Dict[str, Page] = {}
        self.hand = self.now = self.pages_out = 0

    def run(self, references: List[Reference]) -> Dict[str, Any]:
        self.references, fault_at, resident = references, [], []
        for self.now, (name, write) in enumerate(references, 1):
            page = self.resident.get(name)
            if page:
                self.hit(page)
            else:
                fault_at.append(self.now)
                page = self.resident[name] = Page(name, loaded=self.now, stamp=self.now)
                self.load(page)
            page.dirty |= write
            page.last_use = self.now
            self.after_reference(page)
            if self.settings["uses_ticks"] and self.now % self.settings["tick"] == 0:
                for page in self.frames:
                    page.value, page.used = self.value_after_tick(page), False
            resident.append(len(self.frames))
        return {"fault_at": fault_at, "resident": resident, "pages_out": self.pages_out}

    def hit(self, page: Page) -> None:
        page.used = True

    def after_reference(self, page: Page) -> None:
        pass

    def value_after_tick(self, page: Page) -> int:
        return 0

    def load(self, page: Page) -> None:
        if len(self.frames) < self.size:
            self.frames.append(page)
            return
        place = self.frames.index(self.victim())
        self.write(self.resident.pop(self.frames[place].name))
        self.frames[place] = page
        self.hand = (place + 1) % self.size

    def victim(self) -> Page:
        """The lowest in rank. min() takes the first of equals, which is in the lowest frame."""
        if self.settings["ties"] == "frame":
            return min(self.frames, key=self.rank)
        return min(self.frames, key=lambda page: (self.rank(page), page.loaded))

    def rank(self, page: Page) -> Any:
        raise NotImplementedError

    def lap(self) -> Iterator[Page]:
        return (self.frames[(self.hand + step) % self.size] for step in range(self.size))

    def write(self, page: Page) -> None:
        self.pages_out += page.dirty or page.starred
        page.dirty = page.starred = False

    def evict(self, page: Page) -> None:
        self.write(page)
        self.frames.remove(self.resident.pop(page.name))


class FIFO(Model):
    def rank(self, page: Page) -> int:
        return page.loaded


class LIFO(Model):
    def rank(self, page: Page) -> int:
        return -page.loaded


class LRU(Model):
    def rank(self, page: Page) -> int:
        return page.last_use


class MRU(Model):
    def rank(self, page: Page) -> int:
        return -page.last_use


class Optimum(Model):
    names: List[str] = []

    def after_reference(self, page: Page) -> None:
        self.names = self.names or [name for name, _ in self.references]
        try:
            page.value = self.names.index(page.name, self.now)
        except ValueError:
            page.value = len(self.names)

    def rank(self, page: Page) -> int:
        return -page.value


class NRU(Model):
    def rank(self, page: Page) -> Any:
        return page.used, page.dirty


class Aging(Model):
    def value_after_tick(self, page: Page) -> int:
        return page.value // 2 + 128 * page.used

    def rank(self, page: Page) -> Any:
        return page.used, page.value


class IdleTime(Model):
    def value_after_tick(self, page: Page) -> int:
        return 0 if page.used else page.value + 1

    def rank(self, page: Page) -> int:
        return -page.value


class LFU(Model):
    def after_reference(self, page: Page) -> None:
        page.value += not self.settings["uses_ticks"]

    def value_after_tick(self, page: Page) -> int:
        return page.value + page.used

    def rank(self, page: Page) -> int:
        return page.value


class MFU(LFU):
    def rank(self, page: Page) -> int:
        return -page.value


class Random(Model):
    """Draws a place in `frames`, whose last page then fills the gap."""
    state = None

    def load(self, page: Page) -> None:
        if len(self.frames) == self.size:
            place = self.draw() % self.size
            self.frames[place], self.frames[-1] = self.frames[-1], self.frames[place]
            self.evict(self.frames[-1])
        self.frames.append(page)

    def draw(self) -> int:
        self.state = ((self.settings["seed"] if self.state is None else self.state)
                      + 0x9e3779b9) % 2**32
        mixed = (self.state ^ self.state >> 16) * 0x85ebca6b % 2**32
        mixed = (mixed ^ mixed >> 13) * 0xc2b2ae35 % 2**32
        return mixed ^ mixed >> 16


class WorkingSet(LRU):
    def slide(self) -> None:
        for page in [page for page in self.frames
                     if self.now - page.last_use >= self.settings["window"]]:
            self.evict(page)

    def load(self, page: Page) -> None:
        self.slide()
        super().load(page)

    def after_reference(self, page: Page) -> None:
        self.slide()


class Clock(Model):
    def victim(self) -> Page:
        while True:
            for page in self.lap():
                if not page.used:
                    return page
                page.used = False


class EnhancedClock(Model):
    def victim(self) -> Page:
        while True:
            for page in self.lap():
                if not page.used and not page.dirty:
                    return page
            for page in self.lap():
                if not page.used and page.dirty:
                    return page
                page.used = False


class ThirdChance(Model):
    def victim(self) -> Page:
        while True:
            for page in self.lap():
                if page.used:
                    page.used = False
                elif page.dirty:
                    page.dirty, page.starred = False, True
                else:
                    return page


class TwoHanded(Model):
    leading = trailing = 0  # how many frames each hand has passed

    def victim(self) -> Page:
        spread = min(self.settings["spread"] or self.size // 2, self.size - 1)
        while True:
            while self.leading <= self.trailing + spread:
                self.frames[self.leading % self.size].used = False
                self.leading += 1
            page = self.frames[self.trailing % self.size]
            self.trailing += 1
            if not page.used:
                return page


class WSClock(Model):
    def victim(self) -> Page:
        while True:
            written = self.pages_out
            for page in self.lap():
                if page.used:
                    page.used, page.stamp = False, self.now
                elif self.now - page.stamp > self.settings["window"]:
                    if not page.dirty:
                        return page
                    self.write(page)
            if self.pages_out == written and self.settings["fallback"] == "clean":
                return next((page for page in self.lap() if not page.dirty), self.frames[self.hand])
            if self.pages_out == written:
                return super().victim()

    def rank(self, page: Page) -> int:
        return page.stamp


class PFF(Model):
    """Its own pages are replaced by second chance, so `frames` is a queue here."""
    rate = Fraction(0)
    last_fault = 0

    def replace_own(self) -> None:
        while self.frames[0].used:
            self.frames[0].used = False
            self.frames.append(self.frames.pop(0))
        self.evict(self.frames[0])

    def shrink(self) -> None:
        at_most = max(len(self.frames) - 2, 0)
        for page in [page for page in self.frames if not page.used]:
            self.evict(page)
        while len(self.frames) > at_most:
            self.replace_own()

    def load(self, page: Page) -> None:
        alpha = Fraction(self.settings["pff_alpha"], 100)
        lower = Fraction(1, self.settings["pff_shrink"])
        self.rate = alpha / (self.now - self.last_fault) + (1 - alpha) * self.rate
        self.last_fault = self.now
        if self.rate < lower:
            self.shrink()
        elif self.rate <= Fraction(1, self.settings["pff_grow"]) and self.frames:
            self.replace_own()
        if (1 - alpha) * self.rate < lower:  # the next fault may ask what was used since this one
            for other in self.frames:
                other.used = False
        if len(self.frames) == self.size:
            self.replace_own()
        self.frames.append(page)


class ClassicPFF(FIFO):
    last_fault = 0

    def load(self, page: Page) -> None:
        for other in list(self.frames):
            if self.now - self.last_fault >= self.settings["pff_grow"] and not other.used:
                self.evict(other)
            other.used = False
        self.last_fault = self.now
        super().load(page)


class ClockPro(Model):
    """With the departures that the manual lists. A page's `value` is its place in the circle."""

    def __init__(self, settings: Dict[str, Any]) -> None:
        super().__init__(settings)
        self.hot: List[Page] = []
        self.cold: List[Page] = []
        self.tests: Dict[str, int] = {}  # where each began; resident pages have theirs here too
        self.ghosts: List[str] = []
        self.target = self.places = self.hot_hand = 0
        self.was_full = False
        self.adapt(0)

    def adapt(self, step: int) -> None:
        self.target = max(min(self.target + step, self.size * 3 // 4), self.size // 100, 1)

    def enqueue(self, page: Page, hot: bool) -> None:
        page.value = self.places = self.places + 1
        (self.hot if hot else self.cold).append(page)
        if not hot:
            self.tests[page.name] = page.value

    def cool(self) -> None:
        while self.hot and len(self.cold) < self.target:
            page = self.hot.pop(0)
            self.hot_hand = page.value
            if page.used:
                self.enqueue(page, hot=True)
            else:
                self.cold.insert(0, page)
            page.used = False

    def victim(self) -> Page:
        while True:
            self.cool()
            page = self.cold.pop(0)
            on_test = self.tests.pop(page.name, -1) >= self.hot_hand
            if not page.used:
                break
            page.used = False
            self.adapt(max(self.size // 128, 1) if on_test else 0)
            self.enqueue(page, hot=on_test)
        if on_test:
            self.ghosts.append(page.name)
            self.tests[page.name] = page.value
        while self.ghosts and (len(self.ghosts) > self.size
                               or self.tests[self.ghosts[0]] < self.hot_hand):
            del self.tests[self.ghosts.pop(0)]
            self.adapt(-1)
        return page

    def load(self, page: Page) -> None:
        self.was_full = len(self.frames) == self.size
        super().load(page)
        remembered = self.tests.pop(page.name, None) is not None
        if remembered:
            self.ghosts.remove(page.name)
            self.adapt(1)
        self.enqueue(page, hot=remembered or not self.was_full)
        page.used = not self.was_full


class TwoList(Model):
    """A page's `value` is whether it has a star. Like Linux, this keeps every ghost."""

    def __init__(self, settings: Dict[str, Any]) -> None:
        super().__init__(settings)
        self.inactive: List[Page] = []
        self.active: List[Page] = []
        self.departed: List[Optional[str]] = []  # a name for an eviction, None for an activation

    def activate(self, page: Page) -> None:
        self.active.append(page)
        self.departed.append(None)

    def victim(self) -> Page:
        while True:
            while len(self.active) > len(self.inactive):
                self.active[0].used = False
                self.inactive.append(self.active.pop(0))
            page = self.inactive.pop(0)
            if not page.used:
                self.departed.append(page.name)
                return page
            (self.activate if page.value else self.inactive.append)(page)
            page.used, page.value = False, 1

    def load(self, page: Page) -> None:
        super().load(page)
        lately = self.departed[max(len(self.departed) - len(self.active), 0):]
        (self.activate if page.name in lately else self.inactive.append)(page)


class MGLRU(Model):
    def __init__(self, settings: Dict[str, Any]) -> None:
        super().__init__(settings)
        self.generations: List[List[Page]] = [[], []]  # oldest first

    def victim(self) -> Page:
        while True:
            oldest, *_, youngest = generations = self.generations
            uneven = len(youngest) > self.size / 2 or len(oldest) < self.size / 4
            if len(generations) > 2 and not oldest:
                del generations[0]
            elif len(generations) == 2 or (len(generations) == 3 and uneven):
                for older in generations[:-1]:
                    youngest += [page for page in older if page.used]
                    older[:] = [page for page in older if not page.used]
                for page in youngest:
                    page.used = False
                generations.append([])
            elif oldest[0].used:
                oldest[0].used = False
                youngest.append(oldest.pop(0))
            else:
                return oldest.pop(0)

    def load(self, page: Page) -> None:
        super().load(page)
        self.generations[-1].append(page)


class Adaptive(Model):
    """The lists of ARC and CAR, oldest first."""

    def __init__(self, settings: Dict[str, Any]) -> None:
        super().__init__(settings)
        self.t1: List[Page] = []
        self.t2: List[Page] = []
        self.b1: List[str] = []
        self.b2: List[str] = []
        self.p = Fraction(0)

    def adapt(self, name: str) -> None:
        # Steps are rounded down to 32 binary places, as in the C, since ties with |T1| matter.
        def step(own: List[str], other: List[str]) -> Fraction:
            return max(Fraction((len(other) << 32) // len(own), 1 << 32), Fraction(1))
        if name in self.b1:
            self.p = min(self.p + step(self.b1, self.b2), Fraction(self.size))
        else:
            self.p = max(self.p - step(self.b2, self.b1), Fraction(0))

    def demote(self, pages: List[Page], ghosts: Optional[List[str]]) -> None:
        page = pages.pop(0)
        self.evict(page)
        if ghosts is not None:
            ghosts.append(page.name)

    def total(self) -> int:
        return len(self.t1) + len(self.t2) + len(self.b1) + len(self.b2)

    def enter(self, page: Page) -> None:
        ghosts = next((ghosts for ghosts in (self.b1, self.b2) if page.name in ghosts), [])
        (self.t2 if ghosts else self.t1).append(page)
        if ghosts:
            ghosts.remove(page.name)
        self.frames.append(page)


class ARC(Adaptive):
    def hit(self, page: Page) -> None:
        (self.t1 if page in self.t1 else self.t2).remove(page)
        self.t2.append(page)

    def replace(self, name: str) -> None:
        if self.t1 and (len(self.t1) > self.p or (len(self.t1) == self.p and name in self.b2)):
            self.demote(self.t1, self.b1)
        else:
            self.demote(self.t2, self.b2)

    def load(self, page: Page) -> None:
        if page.name in self.b1 + self.b2:
            self.adapt(page.name)
            self.replace(page.name)
        elif len(self.t1) == self.size:
            self.demote(self.t1, None)
        elif len(self.t1) + len(self.b1) == self.size:
            self.b1.pop(0)
            self.replace(page.name)
        elif len(self.frames) == self.size:
            if self.total() == 2 * self.size:
                self.b2.pop(0)
            self.replace(page.name)
        self.enter(page)


class CAR(Adaptive):
    def replace(self) -> None:
        while True:
            from_t1 = len(self.t1) >= max(1, self.p)
            pages, ghosts = (self.t1, self.b1) if from_t1 else (self.t2, self.b2)
            if not pages[0].used:
                return self.demote(pages, ghosts)
            pages[0].used = False
            self.t2.append(pages.pop(0))

    def load(self, page: Page) -> None:
        if len(self.frames) == self.size:
            self.replace()
        if page.name in self.b1 + self.b2:
            self.adapt(page.name)
        elif len(self.t1) + len(self.b1) == self.size:
            self.b1.pop(0)
        elif self.total() == 2 * self.size:
            self.b2.pop(0)
        page.used = False
        self.enter(page)
