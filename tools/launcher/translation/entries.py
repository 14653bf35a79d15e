"""What the bits of a page-table entry mean."""
import re
from typing import Dict, List, NamedTuple, Optional, Tuple

from ..errors import Failure
from .geometry import X86, X86_64, Geometry

BITS = ("valid", "read", "write", "execute", "no-execute", "user", "accessed", "dirty", "large")

# For each right that an access may need: the bit and the value that deny it, and what to call that.
DENIALS = (("r", "read", 0, "not readable"), ("w", "write", 0, "read-only"),
           ("x", "execute", 0, "not executable"), ("x", "no-execute", 1, "not executable"),
           ("u", "user", 0, "kernel-only"))


class Layout(NamedTuple):
    bits: Dict[str, int]  # the place of each of BITS that the entry has
    frame: Tuple[int, int]  # the lowest and highest bit of the frame's number
    machine: Optional[Geometry] = None  # for an x86, on which every level's rights count

    def has(self, entry: int, name: str) -> bool:
        return name in self.bits and bool(entry >> self.bits[name] & 1)

    def frame_of(self, entry: int) -> int:
        low, high = self.frame
        return entry % (2 << high) >> low

    def denials(self, entry: int) -> List[Tuple[str, str]]:
        """Each right that the entry withholds, with the word for that."""
        return [(right, word) for right, name, value, word in DENIALS
                if name in self.bits and self.has(entry, name) == value]


# Intel SDM vol. 3, sections 4.3 and 4.5.
X86_BITS = {"valid": 0, "write": 1, "user": 2, "accessed": 5, "dirty": 6, "large": 7}
NAMED = {"x86": Layout(X86_BITS, (12, 31), X86),
         "x86-64": Layout({**X86_BITS, "no-execute": 63}, (12, 51), X86_64)}


def plain_layout(entry_size: int) -> Layout:
    """The top bit is the valid bit, and the rest are the frame."""
    top = 8 * entry_size - 1
    return Layout({"valid": top}, (0, top - 1))


def read_layout(text: str, entry_size: int) -> Layout:
    """As in "valid=0,write=1,frame=12-31"."""
    if text in NAMED:
        return NAMED[text]
    wrong = Failure(f"--entry {text} is not valid; it takes {', '.join(NAMED)}, or the bits, as in "
                    f"valid=7,write=6,frame=0-5. Beside frame, there are {', '.join(BITS)}")
    fields: Dict[str, List[int]] = {}
    for word in text.replace(",", " ").split():
        found = re.fullmatch(r"([a-z-]+)=([0-9]{1,3})(?:(?:-|\.\.|:)([0-9]{1,3}))?", word)
        if not found or found[1] in fields or found[1] not in ("frame", *BITS * (not found[3])):
            raise wrong
        low, high = sorted(int(end or found[2]) for end in found.group(2, 3))
        fields[found[1]] = list(range(low, high + 1))
    if not {"valid", "frame"} <= fields.keys():
        raise wrong
    places = [place for field in fields.values() for place in field]
    if max(places) >= 8 * entry_size:
        raise Failure(f"--entry names bit {max(places)}, but --entry-size {entry_size} has only "
                      f"bits 0 to {8 * entry_size - 1}")
    if len(set(places)) < len(places):
        raise Failure(f"--entry {text} gives one bit two meanings")
    frame = fields.pop("frame")
    return Layout({name: field[0] for name, field in fields.items()}, (frame[0], frame[-1]))
