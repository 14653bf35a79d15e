"""The C policies, which take short cuts, against slow models that follow the definitions."""
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Dict, Iterator, List, Optional, Type

import pytest

from simulate import Reference, as_string, play, random_references, sanitized  # noqa: F401

pytestmark = pytest.mark.usefixtures("sanitized")


@dataclass
class Page:
    name: str
    loaded: int
    stamp: int
    used: bool = True
    dirty: bool = False
    starred: bool = False


class Model:
    """Numbered frames and a hand. A subclass gives victim(), or the whole of load()."""

    def __init__(self, settings: Dict[str, Any]) -> None:
        self.settings = settings
        self.size: int = settings["frames"]
        self.frames: List[Page] = []
        self.hand = self.now = self.pages_out = 0

    def run(self, references: List[Reference]) -> Dict[str, Any]:
        fault_at, resident = [], []
        for self.now, (name, write) in enumerate(references, 1):
            page = next((page for page in self.frames if page.name == name), None)
            if page:
                self.hit(page)
            else:
                fault_at.append(self.now)
                page = Page(name, loaded=self.now, stamp=self.now)
                self.load(page)
            page.dirty |= write
            resident.append(len(self.frames))
        return {"fault_at": fault_at, "resident": resident, "pages_out": self.pages_out}

    def hit(self, page: Page) -> None:
        page.used = True

    def load(self, page: Page) -> None:
        if len(self.frames) < self.size:
            self.frames.append(page)
            return
        place = self.frames.index(self.victim())
        self.write(self.frames[place])
        self.frames[place] = page
        self.hand = (place + 1) % self.size

    def victim(self) -> Page:
        raise NotImplementedError

    def lap(self) -> Iterator[Page]:
        return (self.frames[(self.hand + step) % self.size] for step in range(self.size))

    def write(self, page: Page) -> None:
        self.pages_out += page.dirty or page.starred
        page.dirty = page.starred = False

    def evict(self, page: Page) -> None:
        self.write(page)
        self.frames.remove(page)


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
            if self.pages_out == written:
                return min(self.frames, key=lambda page: (page.stamp, page.loaded))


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


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model, settings", [
    (EnhancedClock, "policy=enhanced-clock"),
    (ThirdChance, "policy=third-chance"),
    (TwoHanded, "policy=two-handed spread=default,1,3,50"),
    (WSClock, "policy=wsclock window=1,5,20"),
    (PFF, "policy=pff pff-alpha=100,73 pff-grow=2,3 pff-shrink=7"),
    (ARC, "policy=arc"),
    (CAR, "policy=car"),
])
def test_agrees_with_model(model: Type[Model], settings: str, seed: int) -> None:
    references = random_references(seed)
    reports = play(as_string(references), f"{settings} frames=1,2,3,5,8,13")
    assert len(reports) >= 6
    for report in reports:
        expected = model(report).run(references)
        assert {key: report[key] for key in expected} == expected, f"frames={report['frames']}"
