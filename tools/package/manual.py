"""manual.py FOLDER: prints the man page for an installation in that folder.

The prose is in faultline.1.in. The lists come from where --help gets them, so the two agree.
"""
import argparse
import importlib
import os
import re
import sys
import time
from pathlib import Path
from typing import Callable, Dict, Iterable, List

from launcher import cli
from launcher.guest import machine
from launcher.simulator import engine

TEMPLATE = Path(__file__).with_name("faultline.1.in")
ESCAPES = {"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", '"': r"\(dq"}


def roff(text: str) -> str:
    return r"\&" + "".join(ESCAPES.get(letter, letter) if letter.isascii()
                           else rf"\[u{ord(letter):04X}]" for letter in text)


def entry(term: str, value: str, meaning: str) -> str:
    value = roff(value).replace("|", r"|\:")
    return f".TP\n\\fB{roff(term)}\\fI{value}\\fR\n{roff(meaning)}"


def flags_of(add_arguments: Callable[[argparse.ArgumentParser], None]) -> Dict[str, str]:
    """The entry for each flag, by its name."""
    parser = argparse.ArgumentParser(conflict_handler="resolve")
    add_arguments(parser)
    return {action.option_strings[-1]:
            entry(action.option_strings[-1], f" {action.metavar}" if action.metavar else "",
                  action.help or "")
            for action in parser._actions
            if action.option_strings and action.dest != "help" and action.help != argparse.SUPPRESS}


def notes(epilog: str) -> Iterable[str]:
    """A command's --help ends with examples, one a line, and then paragraphs."""
    examples, *paragraphs = epilog.strip().split("\n\n")
    yield ".PP\nExamples:"
    for example in examples.splitlines()[1:]:
        yield f".IP \"\" 4\n{roff(re.sub(' +', ' ', example.strip()))}"
    for paragraph in paragraphs:
        yield f".PP\n{roff(' '.join(paragraph.split()))}"


def command(name: str, summary: str) -> Iterable[str]:
    module = importlib.import_module(f"launcher.commands.{name}")
    flags, machine_flags = flags_of(module.add_arguments), flags_of(machine.add_arguments)
    shared = [flag for flag in flags if flags[flag] == machine_flags.get(flag)]
    yield f".SS {roff(f'faultline {name} {module.USAGE}')}"
    yield roff(f"{summary[0].upper()}{summary[1:]}.")
    if shared:
        yield roff(f"It takes the machine flags {', '.join(shared)}.")
    yield from (flags[flag] for flag in flags if flag not in shared)
    yield from notes(module.EXAMPLES)


def options() -> Iterable[str]:
    for option in engine.describe()["options"]:
        syntax = "TIME" if option["syntax"].startswith("a time") else option["syntax"]
        yield entry(f"{option['name']}=", "NAME" if option["name"] == "policy" else syntax,
                    option["help"])


def policies() -> Iterable[str]:
    for policy in engine.describe()["policies"]:
        yield entry(", ".join(filter(None, (policy["name"], policy["alias"]))), "",
                    policy["summary"])


def main(home: str) -> None:
    today = time.gmtime(float(os.environ.get("SOURCE_DATE_EPOCH") or time.time()))
    parts: Dict[str, List[str]] = {
        "DATE": [time.strftime("%Y-%m-%d", today)],
        "VERSION": [cli.VERSION],
        "HOME": [roff(home).replace(" ", r"\ ").replace("/", r"/\:")],
        "COMMANDS": [line for name in cli.COMMANDS for line in command(name, cli.COMMANDS[name])],
        "MACHINE_FLAGS": list(flags_of(machine.add_arguments).values()),
        "OPTIONS": list(options()),
        "POLICIES": list(policies()),
    }
    page = TEMPLATE.read_text()
    for name, lines in parts.items():
        page = page.replace(f"@{name}@", "\n".join(lines))
    print(page, end="")


if __name__ == "__main__":
    main(sys.argv[1])
