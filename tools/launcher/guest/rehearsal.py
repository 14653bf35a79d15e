"""For `faultline web`: trying in QEMU what a page will do when it is opened."""
import dataclasses
import re
from pathlib import Path
from typing import Dict, List

from ..errors import Failure
from ..simulator import grid, reading
from . import future, play, session
from .machine import Machine

MOST_TABLES = 4
READING_KEYS = [name.replace("_", "-") for name in reading.FLAGS]
COMMAND = re.compile(r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^&;])+""")
NOT_STARTED = re.compile(r"^.*: (?:no such program|cannot be run).*", re.MULTILINE)


def console_of(machine: Machine, settings: Dict[str, str]) -> str:
    """What one boot prints. A refusal of the kernel's is raised."""
    output = bytearray()
    result = session.boot(dataclasses.replace(machine, settings=settings), output.extend)
    refusal = result.records.last("refused")
    if refusal or result.problem:
        raise Failure(refusal or result.problem)
    return output.decode(errors="replace")


def check_options(machine: Machine) -> None:
    settings = {**machine.settings, "limit": "1us"}
    if future.is_needed(machine):
        if len(COMMAND.findall(settings.get("run", ""))) != 1:
            raise Failure(f"policy={settings['policy']} needs the future, which the page can know "
                          "only of one program in run=")
        settings["policy"] = "lru"  # as when the page records that future
    console_of(machine, settings)


def is_program(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def check_programs(machine: Machine, commands: List[str]) -> None:
    """Starts them side by side, for a moment. At a shell, any added program may be wanted."""
    if "run" not in machine.settings:
        commands = ['"/' + re.sub(r'(["\\])', r"\\\1", name) + '"'
                    for name, path in machine.files.items() if is_program(path)]
    if commands:
        settings = {"run": "&".join(commands), "disk": "raw", "load": "off",
                    "limit": f"{30 * len(commands)}ms"}
        problem = NOT_STARTED.search(console_of(machine, settings))
        if problem:
            raise Failure(problem[0].strip().replace("faultline run", "faultline web"))


def check_run(machine: Machine, compiled_by_page: str = "") -> None:
    """`compiled_by_page` names a program that will be on the disk only then."""
    check_options(machine)
    commands = COMMAND.findall(machine.settings.get("run", ""))
    check_programs(machine, [command for command in commands if command.strip()
                             and command.split()[0].lstrip("/") != compiled_by_page])


def check_string(machine: Machine, string: str) -> None:
    settings = machine.settings
    flags = [word for key in READING_KEYS if key in settings
             for word in (f"--{key}", settings[key])]
    words = grid.words_of({key: settings[key] for key in settings if key not in READING_KEYS})
    if len(grid.expand(words)) > MOST_TABLES:
        raise Failure(f"the page shows at most {MOST_TABLES} tables")
    script = play.read_script(string.encode(), reading.Reading(["--pasted", *flags]))
    play.play_each(dataclasses.replace(machine, settings={}), script, words, 1)
