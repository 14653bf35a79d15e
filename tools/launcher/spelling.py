"""Suggesting what a misspelt command, flag, option or value was meant to be."""
import difflib
import re
from typing import Collection, Iterable, Optional

from .errors import Failure

# How the kernel (kernel/base/options.c), the simulator and we all refuse a key, and a value.
WRONG_KEY = re.compile(r"unknown option '(.*)'; write KEY=VALUE with one of: ([\w -]+)")
WRONG_VALUE = re.compile(r"([\w-]+)=(.*) is not valid; \1 takes ([\w-]+(?:\|[\w-]+)+)")


def nearest(word: str, known: Iterable[str]) -> Optional[str]:
    """None if nothing is near. Case counts for nothing, and the order of letters for little."""
    def plain(name: str) -> str:
        return name.lower().replace("_", "-").strip("-")

    def likeness(name: str) -> float:
        matcher = difflib.SequenceMatcher(None, plain(word), plain(name))
        if len(plain(word)) >= 3 and plain(name).startswith(plain(word)):
            return max(matcher.ratio(), 0.7)
        return (matcher.ratio() + matcher.quick_ratio()) / 2

    best = max(known, key=likeness, default=None)
    return best if best is not None and likeness(best) >= 0.65 else None


def suggestion(word: str, known: Iterable[str], form: str = "{}") -> str:
    """A line to add to a message, or ""."""
    meant = nearest(word, known)
    return f"\nDid you mean {form.format(meant)}?" if meant else ""


def check_keys(keys: Iterable[str], own: Collection[str], others: Collection[str] = ()) -> None:
    """`own` are the command's options. The `others` pass, but are not listed."""
    for key in keys:
        if key not in own and key not in others:
            raise Failure(f"unknown option '{key}'; write KEY=VALUE with one of: {' '.join(own)}")


def suggestion_for(refusal: str, flags: Collection[str]) -> str:
    """For the refusal of an option, whoever made it. One of the command's `flags` may be meant."""
    if found := WRONG_KEY.match(refusal):
        if f"--{found[1]}" in flags:
            return f"\nDid you mean --{found[1]}?"
        return suggestion(found[1], found[2].split(), "{}=")
    if found := WRONG_VALUE.match(refusal):
        return suggestion(found[2], found[3].split("|"), found[1] + "={}")
    return ""
