"""What an assignment is: a folder with assignment.ini, a handout and its test programs."""
import configparser
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Dict, List, Optional, Tuple

from ..errors import Failure
from ..paths import ROOT
from ..spelling import suggestion

FORMAT_VERSION = "1"
BUNDLED = ROOT / "tools" / "assignments"
DESCRIPTION = "assignment.ini"
HIDDEN = "hidden.ini"

# Each kind of section: the keys that it must have, and those that it may.
KEYS = {
    "assignment": ("version summary", "name order omit calls"),
    "empty": ("file step", "contract helpers"),
    "step": ("points title", "visibility"),
    "check": ("cause", "options string random same rival percent run expect instructions unless"),
    "cause": ("when says", ""),
}
VISIBILITIES = ("visible", "hidden", "after_due_date", "after_published")

Keys = Dict[str, str]


@dataclass
class Hole:
    """A function that the student writes. Its helpers are part of the answer, and are cut out."""
    function: str
    file: str
    step: str
    contract: str
    helpers: List[str]


@dataclass
class Check:
    name: str  # STEP/NAME
    keys: Keys


@dataclass
class Step:
    name: str
    title: str
    points: int
    visibility: str
    hidden: bool
    checks: List[Check] = field(default_factory=list)


@dataclass
class Assignment:
    name: str
    folder: Path
    keys: Keys = field(default_factory=dict)
    holes: List[Hole] = field(default_factory=list)
    steps: List[Step] = field(default_factory=list)
    causes: List[Tuple[str, str]] = field(default_factory=list)  # a pattern, and what it suggests
    hidden_folder: Optional[Path] = None

    @property
    def files(self) -> List[str]:
        """All that is taken from a submission."""
        return sorted({hole.file for hole in self.holes})

    @property
    def functions(self) -> Dict[str, List[str]]:
        """Those that the student writes, by file."""
        return {file: [hole.function for hole in self.holes if hole.file == file]
                for file in self.files}

    @property
    def checks(self) -> List[Check]:
        return [check for step in self.steps for check in step.checks]


def read_ini(path: Path) -> configparser.ConfigParser:
    parser = configparser.ConfigParser(interpolation=None, comment_prefixes=("#",))
    try:
        parser.read_string(path.read_text(encoding="utf-8-sig"), str(path))
    except (configparser.Error, UnicodeError) as error:
        raise Failure(f"{path}: {error}") from None
    return parser


def check_keys(kind: str, keys: Keys) -> None:
    if kind not in KEYS:
        raise ValueError(f"a section is one of: {' '.join(KEYS)}")
    needed, allowed = (names.split() for names in KEYS[kind])
    if lacking := [key for key in needed if key not in keys]:
        raise ValueError(f"it needs {lacking[0]} =")
    if unknown := [key for key in keys if key not in needed + allowed]:
        raise ValueError(f"there is no key {unknown[0]}; there are: {' '.join(needed + allowed)}")
    for key in ("points", "order", "percent", "instructions"):
        if not re.fullmatch("[0-9]{1,6}", keys.get(key, "0")):
            raise ValueError(f"{key} must be a whole number")


def find_step(assignment: Assignment, name: str) -> Step:
    for step in assignment.steps:
        if step.name == name:
            return step
    raise ValueError(f"no [step {name}] comes before it")


def add_check(assignment: Assignment, name: str, keys: Keys, hidden: bool) -> None:
    if sum(key in keys for key in ("string", "random", "run")) != 1:
        raise ValueError("it needs one of string =, random = and run =")
    if not all("=" in word for word in keys.get("options", "").split()):
        raise ValueError("options are KEY=VALUE words")
    step = find_step(assignment, name.partition("/")[0])
    if step.hidden != hidden:
        raise ValueError("a hidden check belongs to a hidden step")
    if step in [find_step(assignment, other) for other in keys.get("unless", "").split()]:
        raise ValueError("unless = names other steps")
    step.checks.append(Check(name, keys))


def add_section(assignment: Assignment, kind: str, name: str, keys: Keys, hidden: bool) -> None:
    check_keys(kind, keys)
    if hidden and kind in ("assignment", "empty"):
        raise ValueError("hidden tests have only steps, checks and causes")
    if kind == "assignment":
        if keys["version"] != FORMAT_VERSION:
            raise ValueError(f"this release reads version {FORMAT_VERSION}")
        assignment.keys, assignment.name = keys, keys.get("name", assignment.name)
    elif kind == "step":
        visibility = keys.get("visibility", "after_published" if hidden else "visible")
        if visibility not in VISIBILITIES:
            raise ValueError(f"visibility is one of: {' '.join(VISIBILITIES)}")
        if any(step.name == name for step in assignment.steps):
            raise ValueError("there is a step of that name already")
        assignment.steps.append(Step(name, keys["title"], int(keys["points"]), visibility, hidden))
    elif kind == "empty":
        path = PurePosixPath(keys["file"])
        if path.is_absolute() or ".." in path.parts or path.suffix not in (".c", ".h"):
            raise ValueError("file is a .c or .h file, named from the top of the tree")
        assignment.holes.append(Hole(name, str(path), find_step(assignment, keys["step"]).name,
                                     keys.get("contract", ""), keys.get("helpers", "").split()))
    elif kind == "check":
        add_check(assignment, name, keys, hidden)
    else:
        assignment.causes.append((re.compile(keys["when"]).pattern, keys["says"]))


def add_file(assignment: Assignment, path: Path, hidden: bool = False) -> None:
    parser = read_ini(path)
    for title in parser.sections():
        kind, _, name = title.partition(" ")
        keys = {key: " ".join(value.split()) for key, value in parser[title].items()}
        try:
            add_section(assignment, kind, name, keys, hidden)
        except (ValueError, re.error) as error:
            raise Failure(f"{path}: [{title}]: {error}") from None
    if not assignment.keys or not assignment.holes:
        raise Failure(f"{path} needs an [assignment] section, and an [empty FUNCTION]")
    for step in assignment.steps:
        if not step.checks:
            raise Failure(f"{path}: [step {step.name}] has no [check {step.name}/NAME]")


def load(folder: Path, hidden_folder: Optional[Path] = None) -> Assignment:
    assignment = Assignment(folder.name, folder)
    add_file(assignment, folder / DESCRIPTION)
    if hidden_folder and (hidden_folder / HIDDEN).exists():
        assignment.hidden_folder = hidden_folder
        add_file(assignment, hidden_folder / HIDDEN, hidden=True)
    return assignment


def catalogue(course: Optional[str]) -> Dict[str, Path]:
    """Each assignment's folder. One in the course's folder hides ours of the same name."""
    places = [BUNDLED, *([Path(course)] if course else [])]
    found = {path.parent.name: path.parent
             for place in places for path in sorted(place.glob(f"*/{DESCRIPTION}"))}
    if course:
        hidden = [path.parent for path in Path(course).glob(f"*/{HIDDEN}")]
        if not hidden and not any(Path(course).glob(f"*/{DESCRIPTION}")):
            raise Failure(f"--course {course}: it has no NAME/{DESCRIPTION} and no NAME/{HIDDEN}")
        for folder in hidden:
            if folder.name not in found:
                raise Failure(f"{folder / HIDDEN}: there is no assignment '{folder.name}'")
    return found


def find(name: str, course: Optional[str]) -> Assignment:
    folders = catalogue(course)
    if name not in folders:
        raise Failure(f"no assignment '{name}'. There are: {' '.join(folders)}"
                      + suggestion(name, folders))
    return load(folders[name], Path(course) / name if course else None)
