"""--save: files that the guest sends out when its run is over (kernel/unix/tree.c)."""
import argparse
import base64
import contextlib
import os
import tempfile
from pathlib import Path
from typing import Iterator, List

from ..errors import Failure
from ..output.files import check_distinct, check_writable, replaced_when_done
from .disks import PAGE
from .machine import Machine
from .records import Records

LIST_NAME = ".files-to-save"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--save", metavar="NAME", action="append", default=[],
                        help="after the run, copy that file of the guest to the current folder; "
                             "repeatable")


def names_of(arguments: argparse.Namespace) -> List[str]:
    return list(dict.fromkeys(arguments.save))


@contextlib.contextmanager
def asked_of(machine: Machine, arguments: argparse.Namespace) -> Iterator[None]:
    """Checks the names before the run, and puts their list on its program disk."""
    names = names_of(arguments)
    if not names:
        yield
        return
    for name in names:
        if os.path.basename(name) in ("", ".", ".."):
            raise Failure(f"--save '{name}': that is not the name of a file")
    copies = [os.path.basename(name) for name in names]
    check_writable(*copies)
    check_distinct(*copies, arguments.json, arguments.trace, arguments.html, arguments.plot,
                   arguments.swap_image)
    text = b"".join(os.fsencode(name) + b"\0" for name in names)
    if len(text) >= PAGE:
        raise Failure(f"the names of --save may have at most {PAGE - 1} bytes in all")
    with tempfile.NamedTemporaryFile(prefix="faultline-") as file:
        file.write(text)
        file.flush()
        machine.files[LIST_NAME] = Path(file.name)
        yield


def write_files(records: Records, arguments: argparse.Namespace) -> str:
    """Writes those that arrived whole. Returns what is wrong with the others, or ""."""
    problems = []
    outcomes = records.by_tag["saved"]
    for number, name in enumerate(names_of(arguments)):
        size, problem = outcomes[number] if number < len(outcomes) else (0, "the run did not end")
        if problem:
            problems.append(f"--save {name}: {problem}")
            continue
        with replaced_when_done(os.path.basename(name)) as copy:
            for owner, page, text in records.by_tag["part"]:
                if owner == number:
                    copy.seek(page * PAGE)
                    copy.write(base64.b64decode(text + "=="))
            copy.truncate(size)
    return "; ".join(problems)
