"""Lists and ranges in KEY=VALUE settings, and the grid of all their combinations.

    frames=3,4,8    frames=1..10    frames=1-10    frames=10..100:10    window=10ms..50ms:10ms
    policy=fifo,lru    policy=all

Whether a single value is valid is left to the code that reads boot options.
"""
import itertools
import math
import re
from typing import Dict, List, Sequence

from ..errors import Failure
from ..spelling import check_keys
from . import engine

COMBINATIONS_MAX = 4096
FREE_TEXT = ("run",)  # options whose commas and dashes are their own

MICROSECONDS = {"s": 1000000, "ms": 1000, "us": 1}
AMOUNT = r"([0-9]{1,18})(us|ms|s|)"
RANGE = re.compile(rf"{AMOUNT}(?:\.\.|-){AMOUNT}(?::{AMOUNT})?")

MOST_JOBS = 1000

# One of the parts of run= that `;` separates.
STAGE = re.compile(r"""(?:\\.|"(?:\\.|[^"\\])*"|'[^']*'|[^;])+""", re.DOTALL)

Axes = Dict[str, List[str]]
Settings = Dict[str, str]


def parse_settings(words: List[str]) -> Dict[str, str]:
    """KEY=VALUE words. The kernel checks them, so that there is one list of what is valid."""
    settings = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise Failure(f"'{word}' is not KEY=VALUE. Programs go in run=, quoted as one word: "
                          'run="thrash 200 3". `faultline run --help` lists the options')
        settings[key] = value
    return settings


def check_count(count: int, what: str) -> None:
    if count > COMBINATIONS_MAX:
        raise Failure(f"{what} {count:,} combinations, and the limit is {COMBINATIONS_MAX:,}; "
                      "a range takes a step, as in frames=100..10000:100")


def expand_range(key: str, item: str) -> List[str]:
    """A number with no unit takes that of the range's end. Values come in the finest unit used."""
    match = RANGE.fullmatch(item)
    if not match:
        return [item]
    numbers = [int(number or 1) for number in match.group(1, 3, 5)]
    units = [unit or match[4] for unit in match.group(2, 4, 6)]
    if any(units) and not all(units):
        raise Failure(f"{key}={item} needs a unit on its end, as in 10ms..50ms")
    sizes = [MICROSECONDS.get(unit, 1) for unit in units]
    first, last, step = (number * size // min(sizes) for number, size in zip(numbers, sizes))
    if first > last or step == 0:
        raise Failure(f"{key}={item} is an empty range; write LOW..HIGH or LOW..HIGH:STEP")
    check_count((last - first) // step + 1, f"{key}={item} makes")
    unit = units[sizes.index(min(sizes))]
    return [f"{value}{unit}" for value in range(first, last + 1, step)]


def expand_values(key: str, text: str) -> List[str]:
    """The values that one setting stands for, each once, in the order written."""
    if key in FREE_TEXT:
        return [text]
    values: List[str] = []
    for item in text.split(","):
        if (key, item.strip().lower()) == ("policy", "all"):
            values += [policy["name"] for policy in engine.describe()["policies"]]
        else:
            values += expand_range(key, item.strip())
    return list(dict.fromkeys(values))


def axes_of(words: Sequence[str]) -> Axes:
    """Each key with its values. As on the kernel's command line, a key's last setting wins."""
    axes = {key: expand_values(key, text) for key, text in parse_settings(list(words)).items()}
    check_count(math.prod(map(len, axes.values())), "these lists make")
    return axes


def option_names() -> List[str]:
    return [option["name"] for option in engine.describe()["options"]]


def read_axes(words: Sequence[str]) -> Axes:
    """Each key with its values. Every run= adds a workload; of other keys the last setting wins."""
    check_keys(parse_settings(list(words)),
               [*option_names(), *engine.describe()["own_options"], "jobs"])
    axes = axes_of(words)
    if "run" in axes:
        axes["run"] = list(dict.fromkeys(word[4:] for word in words if word.startswith("run=")))
    for jobs in axes.get("jobs", []):
        if not re.fullmatch("[0-9]{1,9}", jobs) or not 1 <= int(jobs) <= MOST_JOBS:
            raise Failure(f"jobs={jobs} is not valid; jobs takes 1..{MOST_JOBS}")
    check_count(math.prod(map(len, axes.values())), "these lists make")
    return axes


def varying(axes: Axes) -> List[str]:
    return [key for key, values in axes.items() if len(values) > 1]


def shared(axes: Axes) -> Settings:
    return {key: values[0] for key, values in axes.items() if len(values) == 1}


def points(axes: Axes) -> List[Settings]:
    """Every combination. The last key varies fastest."""
    return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]


def words_of(settings: Settings) -> List[str]:
    return [f"{key}={value}" for key, value in settings.items()]


def expand(words: Sequence[str]) -> List[List[str]]:
    """Every combination, as plain KEY=VALUE words."""
    return [words_of(point) for point in points(axes_of(words))]


def side_by_side(programs: str, copies: int) -> str:
    """Two copies of `a ; b` are `a & a ; b & b`."""
    stages = [stage.strip(" &") for stage in STAGE.findall(programs)]
    return " ; ".join(" & ".join([stage] * copies) for stage in stages if stage)


def boot_options(settings: Settings) -> Settings:
    """The kernel knows nothing of jobs=."""
    options = dict(settings)
    if "jobs" in options:
        options["run"] = side_by_side(options["run"], int(options.pop("jobs")))
    return options
