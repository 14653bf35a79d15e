"""Emptying functions in C source. They are found by name, so the source needs no markers.

This leans on the project's layout: a definition starts in the first column, and so does its end.
"""
import re
import textwrap
from typing import List, Match

from ..errors import Failure
from .assignment import Hole

COLUMNS = 100
INCLUDE = '#include "kernel/lib/unwritten.h" /* set by Faultline {release} */\n'
STAMP = r'#include "kernel/lib/unwritten\.h"(?:\s*/\* set by Faultline ([0-9.]+))?'

COMMENT = r"(?:^/\*(?:(?!\*/).)*\*/\n)?"
FUNCTION = r"^(?P<head>\w[^;{{}}=/#]*?\b{0}\([^;{{}}]*\))\s*\{{ *\n(?P<body>.*?)^\}}\n"
STRUCT = r"^struct {0} \{{\n.*?^\}};\n"
ONE_LINE = r"^(?:static|enum|\#define) [^\n(]*\b{0}\b[^\n]*\n"


def has(source: str, name: str, *forms: str) -> bool:
    return any(re.search(form.format(re.escape(name)), source, re.M | re.S)
               for form in forms or (FUNCTION, STRUCT, ONE_LINE))


def locate(source: str, name: str, file: str, *forms: str) -> Match[str]:
    """The definition, with the comment above it."""
    for form in forms:
        if found := re.search(COMMENT + form.format(re.escape(name)), source, re.M | re.S):
            return found
    raise Failure(f"the assignment names {name}, and {file} has no definition of it")


def function(source: str, name: str, file: str) -> Match[str]:
    return locate(source, name, file, FUNCTION)


def helper(source: str, name: str, file: str) -> Match[str]:
    return locate(source, name, file, FUNCTION, STRUCT, ONE_LINE)


def answer_of(source: str, hole: Hole) -> str:
    """All the text that empty() takes away."""
    return function(source, hole.function, hole.file)["body"] + "".join(
        helper(source, name, hole.file)[0] for name in hole.helpers)


def as_comment(text: str) -> str:
    if len(text) <= COLUMNS - len("/*  */"):
        return f"/* {text} */\n"
    return "/*\n" + textwrap.fill(text, COLUMNS, initial_indent=" * ",
                                  subsequent_indent=" * ") + "\n */\n"


def without_comments(source: str) -> str:
    return re.sub(r"/\*.*?\*/", "", source, flags=re.S)


def orphans(rest: str, answer: str) -> List[str]:
    """What is private to the file, and was used by the answer alone."""
    rest, answer = (re.sub(r'"(?:[^"\\\n]|\\.)*"', '""', without_comments(text))
                    for text in (rest, answer))
    names = re.findall(r"^static (?!inline)[^=;(\[]*?(\w+) ?[=;(\[]", rest, re.M)
    return [name for name in names if re.search(rf"\b{name}\b", answer)
            and len(re.findall(rf"(?<![.>])\b{name}\b", rest)) == 1]


def empty(source: str, hole: Hole) -> str:
    answer = answer_of(source, hole)
    for name in hole.helpers:
        found = helper(source, name, hole.file)
        source = source[:found.start()] + source[found.end():].removeprefix("\n")
        source = re.sub(rf" *(POLICY_STATE\(struct {name}\)|\.\w+ = {name}),\n", "", source)

    found = function(source, hole.function, hole.file)
    before, head, after = source[:found.start()], found["head"], source[found.end():]
    comment = source[found.start():found.start("head")]
    unused = re.findall(r"(\w+)[,)]", head.replace("(void)", "()"))
    unused += orphans(before + after, answer)
    body = "".join(f"    (void){name};\n" for name in unused)
    return (f"{before}{as_comment(hole.contract) if hole.contract else comment}{head}\n{{\n{body}"
            f'    unwritten(); /* HANDOUT.md, step "{hole.step}" */\n}}\n{after}')


def of_file(source: str, holes: List[Hole], release: str) -> str:
    """The release is named so that the file can be handed in alone, and still be recognised."""
    for hole in holes:
        source = empty(source, hole)
    includes = list(re.finditer(r"^#include .*\n", source, re.M))
    at = includes[-1].end() if includes else 0
    return source[:at] + INCLUDE.format(release=release) + source[at:] if holes else source
