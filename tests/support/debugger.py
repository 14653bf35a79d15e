"""Drives a real gdb in batch mode, for the tests of `faultline debug`."""
import re

from harness import faultline

FOREVER = 1_000_000


def debug(words, *commands, **keywords):
    done = faultline("debug", *words, "--", "-nx", "-batch",
                     *(word for command in commands for word in ("-ex", command)),
                     timeout=60, **keywords)
    assert not re.search("Python Exception|Traceback", done.out + done.err), done.out + done.err
    return done


def answers(words, *commands):
    """The run, and what each command printed, in order."""
    done = debug(words, *(each for command in commands for each in (r"echo @@\n", command)))
    return done, done.out.split("@@\n")[1:]


def hits(listing):
    return [int(count) for count in re.findall(r"already hit (\d+) time", listing)]


def rows(table):
    """The lines that have a page of some process in them."""
    return [line for line in table.splitlines() if re.search(r"\[\d+\] 0x", line)]
