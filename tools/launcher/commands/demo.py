"""`faultline demo`, which `make run` runs: the same jobs thrash, and then do not."""
import argparse
import dataclasses
import os
from typing import Any, Dict

from ..errors import TIMED_OUT, Failure
from ..guest import machine as machines, session
from ..guest.boot import attended, boot
from ..guest.keyboard import Keyboard, at_terminal
from ..guest.machine import Machine
from ..paths import BUILD

USAGE = "[FLAG...] [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline demo
  faultline demo policy=wsclock frames=64
  faultline demo run="thrash 200 3"       # with run=, just that run
"""

FRAMES = "256"
JOBS = 6
JOB_MS = 2000
LIMIT = "20s"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("settings", metavar="KEY=VALUE", nargs="*", help="boot options")
    machines.add_arguments(parser)


def act(machine: Machine, title: str, **settings: str) -> Dict[str, Any]:
    print(f"\n======== {title} ========", flush=True)
    result = boot(dataclasses.replace(machine, settings={**machine.settings, **settings}),
                  session.to_stdout)
    if result.problem or not result.report:
        raise Failure(result.problem, result.status)
    if result.status not in (0, TIMED_OUT):
        raise Failure("a job failed", result.status)
    return result.report


def outcome(report: Dict[str, Any]) -> str:
    finished = sum(process["status"] == 0 for process in report["processes"])
    return (f"CPU use {report['user_us'] / report['elapsed_us']:6.1%}, {finished} of {JOBS} jobs "
            f"done in {report['elapsed_us'] / 1e6:.1f} s, {report['disk_reads']} disk reads")


def tell_story(machine: Machine) -> None:
    frames = machine.settings["frames"]
    pages = max(int(frames) * 2 // 5, 1) if frames.isdecimal() else 1
    jobs = {"run": " & ".join([f"worker {pages} {JOB_MS}"] * JOBS),
            "limit": machine.settings.get("limit", LIMIT)}
    print(f"{JOBS} jobs each use {pages} pages, and there are {frames} frames.")
    thrashing = act(machine, "1. Without load control", **jobs, load="off")
    cured = act(machine, "2. With load control", **jobs, load="on")
    print(f"\nload=off: {outcome(thrashing)}\nload=on:  {outcome(cured)}", flush=True)


def main(arguments: argparse.Namespace) -> int:
    machine = machines.from_arguments(arguments, arguments.settings)
    machine.iso = machine.iso or (BUILD / "faultline.iso").exists()
    if "run" not in machine.settings:
        machine.settings.setdefault("frames", FRAMES)
        tell_story(machine)
        if not (at_terminal() and os.isatty(1)):
            return 0
        print("\n======== 3. Your turn ========", flush=True)
    with attended(machine):
        result = boot(machine, session.to_stdout, Keyboard())
    if result.problem:
        raise Failure(result.problem, result.status)
    return result.status
