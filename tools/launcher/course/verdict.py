"""What a check is given, and what it finds."""
import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import List, Optional

from ..errors import Failure
from ..guest.machine import MILLION, Machine
from ..paths import BUILD
from ..simulator.grid import parse_settings
from .assignment import Check

DEFAULT_SEED = "1"
DEFAULT_INSTRUCTIONS = 300  # millions


class Refused(Exception):
    """A submission that cannot be run. It gets no points, and this as the reason."""


class NoMark(Failure):
    """What stops the marking is not the student's fault, so there is no mark, not even 0."""


@dataclass
class Miss:
    """A check that failed."""
    expected: str
    happened: str
    replay: List[str]  # the words after `faultline`
    cause: str = ""    # if the run itself has suggested one
    piped_from: Optional[List[str]] = None  # a command that feeds the replay


def seed_for(check: Check, seed: str) -> int:
    """A failure shows this number, and the instructor's seed cannot be worked out from it."""
    digest = hashlib.sha256(f"{seed} {check.name}".encode(errors="surrogateescape")).digest()
    return 1 + int.from_bytes(digest[:4], "big") % 999_999


def machine_for(check: Check, build: Path = BUILD) -> Machine:
    millions = int(check.keys.get("instructions", DEFAULT_INSTRUCTIONS))
    settings = parse_settings(["check=on", *check.keys.get("options", "").split()])
    return Machine(settings, memory=32, swap=16, instructions=millions * MILLION, build=build)


def flags_of(machine: Machine) -> List[str]:
    """The words that make the same machine again."""
    return [*(f"{key}={value}" for key, value in machine.settings.items()),
            "--memory", str(machine.memory), "--swap", str(machine.swap),
            "--instructions", str((machine.instructions or 0) // MILLION)]
