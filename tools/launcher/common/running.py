"""The flags and the output files of a run of programs, with gdb or without."""
import argparse
import contextlib
import os
from typing import Any, BinaryIO, Callable, ContextManager, Optional

from ..errors import WRONG_USE, Failure, Shown
from ..guest import machine as machines, saving, session
from ..guest.boot import attended, boot
from ..guest.keyboard import Keyboard
from ..guest.machine import Machine
from ..guest.records import TRACE_HEADER
from ..output.files import check_writable, replaced_when_done, write_json
from ..simulator import engine
from . import plots

Boot = Callable[[Machine, Optional[BinaryIO]], session.Result]


def describe_boot_options() -> str:
    described = engine.describe()
    lines = ["boot options:"]
    for option in described["options"]:
        syntax = "TIME" if option["syntax"].startswith("a time") else option["syntax"]
        usage = f"{option['name']}={'NAME' if option['name'] == 'policy' else syntax}"
        lines.append(f"  {usage:<24} {option['help']}" if len(usage) <= 24
                     else f"  {usage}\n  {'':<24} {option['help']}")
    lines += ["  TIME is 500us, 20ms or 2s; in refs and sim, a number of references.", "",
              "policies:"]
    lines += [f"  {policy['name']:<24} {policy['summary']}"
              for policy in described["policies"]]
    return "\n".join(lines) + "\n\n"


class HelpWithOptions(argparse.Action):
    """The options' table is fetched only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        parser.epilog = describe_boot_options() + str(parser.epilog)
        parser.print_help()
        parser.exit()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("-h", "--help", action=HelpWithOptions, nargs=0, help="show this help")
    flag("settings", metavar="KEY=VALUE", nargs="*", help="boot options")
    flag("--json", metavar="FILE", help="write the report there")
    plots.add_arguments(parser, "the run over time")
    flag("--trace", metavar="FILE", help="record every page reference, for `faultline sim`")
    saving.add_arguments(parser)
    machines.add_arguments(parser)


def boot_at_terminal(machine: Machine, trace: Optional[BinaryIO]) -> session.Result:
    with attended(machine):
        return boot(machine, session.to_stdout, Keyboard(), trace)


def machine_from(arguments: argparse.Namespace) -> Machine:
    """Also checks that the output files can be written."""
    machine = machines.from_arguments(arguments, arguments.settings + arguments.after_dashes)
    check_writable(arguments.json, arguments.trace)
    plots.check(arguments, arguments.json, arguments.trace)
    return machine


def run(arguments: argparse.Namespace, machine: Machine, boot_once: Boot,
        conclude: Callable[[session.Result], None]) -> int:
    """`conclude` writes the command's own files, even if the run has failed."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(saving.asked_of(machine, arguments))
        trace = None
        if arguments.trace:
            machine.settings["trace"] = "on"
            trace = stack.enter_context(replaced_when_done(arguments.trace))
            trace.write(TRACE_HEADER)
        result = boot_once(machine, trace)
        if result.records.last("refused"):
            if os.path.sameopenfile(1, 2):  # the console has just said why
                raise Shown(result.problem, result.status)
            raise Failure(result.problem)
        if trace and machine.listener:
            from ..profile import record
            trace.writelines(record.page_labels(record.tally_of(result)))

    unsaved = saving.write_files(result.records, arguments)
    conclude(result)
    if result.problem:
        raise Failure(result.problem, result.status)
    if unsaved:
        raise Failure(unsaved, result.status or WRONG_USE)
    return result.status


def naming_pages(machine: Machine) -> ContextManager[Machine]:
    """The profiler names the pages of a trace, on a host that has its tools."""
    from ..profile import binutils, record
    if binutils.missing():
        return contextlib.nullcontext(machine)
    return record.profiled(machine, every_program=False)  # the others may be there to be read


def main(arguments: argparse.Namespace, boot_once: Boot = boot_at_terminal) -> int:
    machine = machine_from(arguments)
    settings = dict(machine.settings)
    if plots.wanted(arguments):
        machine.settings["sample"] = "on"

    def conclude(result: session.Result) -> None:
        if arguments.json and result.report:
            write_json(arguments.json, result.report)
        if plots.wanted(arguments):
            from report import pages
            pages.of_run(result, settings, arguments.trace).save(arguments)

    if arguments.trace and boot_once is boot_at_terminal:
        with naming_pages(machine) as profiled:
            return run(arguments, profiled, boot_once, conclude)
    return run(arguments, machine, boot_once, conclude)
