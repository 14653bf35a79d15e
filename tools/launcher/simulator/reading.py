"""The flags that say how a string or a trace is written, which sim, refs and compare share."""
import argparse
import os
import re
from dataclasses import dataclass, field
from typing import List, Optional, Set, Union

from ..errors import Failure
from . import unpack

STATE_BYTES_MAX = 120_000  # Linux allows an argument 128 KiB
FLAGS = ("format", "fields", "page_size", "radix", "skip", "skip_lines", "start", "state")


@dataclass
class Reading:
    """Flags for faultline-sim, which does all the parsing."""
    flags: List[str]
    noted: Set[str] = field(default_factory=set)  # a trace may be read twice; a note is given once


# A Reading, the name of a form, or None to have the form detected.
Form = Union[Reading, str, None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("how the references are written").add_argument
    flag("--format", metavar="FORM",
         help="string, chars, bits, pages, address, address-list, load-store, lackey, dinero, pin "
              "or faultline; detected if not given")
    flag("--fields", metavar="A,B,...",
         help="what each column is: page, address, op, pid, count, or - to skip it")
    flag("--page-size", metavar="N", help="the values are addresses, in pages of N bytes: 100, 8K")
    flag("--radix", metavar="2|10|16", help="how addresses with no 0x are written")
    flag("--skip", metavar="PATTERN", action="append",
         help="leave out the lines that match this regular expression, such as '^START'")
    flag("--skip-lines", metavar="N", help="leave out the first N lines")
    flag("--start", metavar="'a/10 >b/01 c'",
         help="frames that are full at the start, oldest first, with U and D; > is the hand")
    flag("--state", metavar="FILE",
         help="or a table of them, with the columns page, frame, loaded, used, R, M or register")


def first_given(arguments: argparse.Namespace) -> Optional[str]:
    return next((f"--{name.replace('_', '-')}" for name in FLAGS
                 if getattr(arguments, name) is not None), None)


def read_state(path: str) -> str:
    """The table's text, which faultline-sim takes as an argument."""
    text = b""
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            for chunk in unpack.plain_text(file, path):
                text += re.sub(rb"[ \t]+", b" ", chunk)
                if len(text) > STATE_BYTES_MAX or b"\0" in text:
                    raise Failure(f"{path}: --state takes a table of frames, as text of at most "
                                  f"{STATE_BYTES_MAX:,} bytes")
    except OSError as error:
        raise Failure(f"{path}: {error.strerror}") from None
    return os.fsdecode(text)


def from_arguments(arguments: argparse.Namespace, pasted: bool) -> Reading:
    """`pasted`: the references are on the command line, and not in a file."""
    flags = ["--pasted"] if pasted else []
    for name in FLAGS:
        value = getattr(arguments, name)
        if value is not None:
            flags += [f"--{name.replace('_', '-')}",
                      "|".join(value) if name == "skip" else
                      read_state(value) if name == "state" else value]
    return Reading(flags)


def of_form(form: Form) -> Reading:
    if isinstance(form, Reading):
        return form
    return Reading([] if form is None else ["--format", form])
