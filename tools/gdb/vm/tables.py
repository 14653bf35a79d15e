"""`vm tables` and `vm dump`: a process's page directory and page tables, whole."""
import itertools
import os
import shlex
from typing import Iterator, List, Sequence, Tuple

import gdb
from launcher.errors import Failure
from launcher.output.files import write_text

from . import kernel, pages
from .command import optional_pid, plural, print_table
from .kernel import KERNEL_BASE, PAGE_SIZE
from .pages import ENTRIES, TABLE_SPAN, Entry
from .translate import name_bits

MOST_NUMBERS_SHOWN = 3
BYTES_PER_LINE = 32

Run = List[Tuple[int, Entry]]  # neighbouring entries, each with its index


def meaning(entry: Entry) -> str:
    return name_bits(entry) if entry.has("present") else f"not present: {entry.state}"


def runs_of(entries: Sequence[Entry], first: int = 0) -> Iterator[Run]:
    """Neighbours that differ only in their frames or slots. Empty entries are left out."""
    for alike, run in itertools.groupby(enumerate(entries, first),
                                        lambda each: each[1].word and meaning(each[1])):
        if alike:
            yield list(run)


def span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}-{high}"


def where(run: Run) -> str:
    """As in "frames 4-9, 2"."""
    first = run[0][1]
    if not first.knows_the_page:
        return ""
    step = ENTRIES if first.has("large") else 1
    stretches = [[entry.number for _, entry in stretch] for _, stretch in itertools.groupby(
        run, lambda each: each[1].number - each[0] * step)]
    shown = [span(numbers[0], numbers[-1] + step - 1) for numbers in stretches]
    if shown[MOST_NUMBERS_SHOWN:]:
        shown[MOST_NUMBERS_SHOWN:] = ["..."]
    noun = "frame" if first.has_frame else "slot"
    return f"{noun}{'s' * (len(run) * step > 1)} {', '.join(shown)}"


def row(run: Run, base: int, size: int) -> List[str]:
    """For entries that each cover `size` bytes, of which entry 0 starts at `base`."""
    low, high = run[0][0], run[-1][0]
    if size == PAGE_SIZE:
        places, holds = ["", span(low, high)], where(run)
    else:
        kind = "" if run[0][1].has("large") else "table in " if low == high else "tables in "
        places, holds = [span(low, high), ""], kind + where(run)
    return [*places, f"{base + low * size:#010x}-{base + (high + 1) * size - 1:#010x}", holds,
            meaning(run[0][1])]


def directory_of(tables: pages.Tables) -> List[Entry]:
    return [tables.directory_entry(index * TABLE_SPAN) for index in range(ENTRIES)]


def vm_tables(argument: str) -> None:
    """List a process's page directory and page tables.
    Usage: vm tables [PID]

    Each directory entry is followed by the entries of its table. Neighbours with the same bits
    share a line, and empty entries are left out. The last lines are the kernel's entries, which
    are the same in every directory."""
    process = kernel.process_with_space(optional_pid(argument))
    tables = pages.tables_of(process["space"])
    directory, user_entries = directory_of(tables), KERNEL_BASE // TABLE_SPAN
    rows, table_count, used = [], 0, 0
    for index, upper in enumerate(directory[:user_entries]):
        if upper.has("present"):
            base = index * TABLE_SPAN
            entries = [tables.entry(base + page * PAGE_SIZE) for page in range(ENTRIES)]
            rows.append(row([(index, upper)], 0, TABLE_SPAN))
            rows += [row(run, base, PAGE_SIZE) for run in runs_of(entries)]
            table_count += 1
            used += sum(bool(entry.word) for entry in entries)
    rows += [row(run, 0, TABLE_SPAN) for run in runs_of(directory[user_entries:], user_entries)]
    print(f"{kernel.name_of(process)}: the directory is in frame {tables.frame}")
    print_table(["directory", "table", "addresses", "leads to", "bits"], rows)
    print(f"The directory and {plural(table_count, 'table')} of its own take "
          f"{(table_count + 1) * PAGE_SIZE // 1024} KiB, and describe {plural(used, 'page')}.")


def dump_lines(frame: int) -> Iterator[str]:
    contents = kernel.read(KERNEL_BASE + frame * PAGE_SIZE, PAGE_SIZE)
    for at in range(0, PAGE_SIZE, BYTES_PER_LINE):
        yield f"{frame * PAGE_SIZE + at:#010x}: {contents[at:at + BYTES_PER_LINE].hex(' ')}\n"


def vm_dump(argument: str) -> None:
    """Write a process's page directory and page tables to a file, for `faultline translate`.
    Usage: vm dump FILE [PID]

    Each line is a physical address and the bytes there. The pages themselves are left out."""
    words = gdb.string_to_argv(argument) if argument else []
    if not 1 <= len(words) <= 2:
        raise gdb.GdbError("Usage: vm dump FILE [PID]")
    process = kernel.process_with_space(optional_pid("".join(words[1:])))
    tables, path = pages.tables_of(process["space"]), os.path.expanduser(words[0])
    frames = [tables.frame, *(entry.number for entry in directory_of(tables)
                              if entry.has("present") and not entry.has("large"))]
    text = "".join(line for frame in frames for line in dump_lines(frame))
    try:
        write_text(path, text)
    except Failure as failure:
        raise gdb.GdbError(str(failure)) from None
    print(f"Wrote the tables of {kernel.name_of(process)}. To walk them:\n"
          f"  faultline translate --entry x86 --dump {shlex.quote(path)} "
          f"--root {tables.frame * PAGE_SIZE:#x} ADDRESS")
