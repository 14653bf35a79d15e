"""Giving a policy the future: of a string, or of a program that is recorded and run again."""
import dataclasses
import filecmp
import shlex
import shutil
import tempfile
from pathlib import Path
from typing import BinaryIO, Optional, Tuple

from ..errors import Failure
from ..paths import BUILD
from ..simulator import engine, simulation
from . import session
from .machine import Machine
from .records import TRACE_HEADER

ATTEMPTS = 4


def is_needed(machine: Machine) -> bool:
    """Only our own build is asked: to ask another would be to run its code on the host."""
    name = machine.settings.get("policy")
    return name is not None and machine.build == BUILD and any(
        policy["needs_future"] and engine.is_called(policy, name)
        for policy in engine.describe()["policies"])


def of_trace(trace: engine.Source) -> bytes:
    """The file /.future: for each reference, its page and the position of that page's next."""
    return engine.run(["--future"], trace, "faultline")


def check_single_program(machine: Machine) -> None:
    lexer = shlex.shlex(machine.settings.get("run", ""), posix=True, punctuation_chars="&;")
    lexer.commenters = ""
    try:
        words = list(lexer)
    except ValueError as error:
        raise Failure(f"run=: {error}") from error
    if not words or any(word and not word.strip("&;") for word in words[:-1]):
        raise Failure(f"policy={machine.settings['policy']} needs the future, which can be "
                      "recorded only for a single program in run=: the order in which several "
                      "would run depends on the faults that they take")


def traced_boot(machine: Machine, trace: Path) -> Tuple[session.Result, bytes]:
    console = bytearray()
    with open(trace, "wb") as file:
        file.write(TRACE_HEADER)
        result = session.boot(machine, console.extend, trace=file)
    return result, bytes(console)


def is_optimal(result: session.Result, trace: Path) -> bool:
    """Whether a run that strayed from its recording has the optimum's count for what it did do."""
    report = result.report or {}
    frames = report["options"]["quota"] if report["options"]["quota"] != "0" else report["frames"]
    (best,) = simulation.simulate(trace, [f"policy={report['policy']}", f"frames={frames}"])
    return bool(report["faults"] == best["faults"])


def forked(result: session.Result) -> bool:
    return any(process["children_faults"] for process in (result.report or {})["processes"])


def boot_with_future(machine: Machine, console: session.Console,
                     trace: Optional[BinaryIO]) -> session.Result:
    """Replays until a run follows the trace that it was given, or does as well as if it had.

    One replay is usually enough. A program that prints its time or its faults takes another, since
    the digits that it prints under this policy are not those of the recording.
    """
    check_single_program(machine)
    settings = {**machine.settings, "trace": "on"}
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        future, given, seen = (Path(folder) / name for name in ("future", "given", "seen"))
        # The first run only records. LRU never takes a page from the instruction under way, whose
        # restart would add references that no replay makes.
        recorder = dataclasses.replace(machine, settings={**settings, "policy": "lru"})
        replay = dataclasses.replace(machine, settings=settings,
                                     files={**machine.files, ".future": future})
        cannot = f"policy={settings['policy']} cannot know this program's future"
        for attempt in range(1 + ATTEMPTS):
            result, output = traced_boot(replay if attempt else recorder, seen)
            if result.problem or not result.report or not result.report["faults"]:
                break
            if forked(result):
                raise Failure(f"{cannot}: it forks, and the order in which its processes run "
                              "depends on their faults")
            filecmp.clear_cache()
            if attempt and (filecmp.cmp(given, seen, shallow=False) or is_optimal(result, seen)):
                break
            seen.replace(given)
            future.write_bytes(of_trace(given))
        else:
            raise Failure(f"{cannot}: its references change from run to run, as they do when a "
                          "program reads the clock or its own fault counts, or has too few frames "
                          "for one instruction")
        console(output)
        if trace:
            with open(seen, "rb") as lines:
                lines.seek(len(TRACE_HEADER))
                shutil.copyfileobj(lines, trace)
    return result
