"""Runs faultline-sim, the C program that parses traces and plays them through the policies."""
import contextlib
import functools
import io
import json
import os
import subprocess
import sys
import tempfile
from typing import Any, BinaryIO, Dict, Iterable, Iterator, List, Set, Tuple, Union

from ..errors import CRASHED, WRONG_USE, Failure
from ..paths import built
from . import reading, unpack

PREFIX = "faultline-sim: "

# A file's path, "-" for standard input, or the text itself as bytes.
Source = Union[str, "os.PathLike[str]", bytes]


def program() -> str:
    return os.environ.get("FAULTLINE_SIM") or str(built("faultline-sim"))


@functools.lru_cache(maxsize=None)
def describe() -> Dict[str, Any]:
    """The boot `options`, the `policies` and the trace `formats`, as the C code declares them."""
    description: Dict[str, Any] = json.loads(run(["--describe"], b""))
    return description


def is_called(policy: Dict[str, Any], name: str) -> bool:
    """Whether that is its name or its alias, in either case."""
    return name.lower() in [known.lower() for known in (policy["name"], policy["alias"]) if known]


@contextlib.contextmanager
def opened(source: Source) -> Iterator[Tuple[BinaryIO, str]]:
    """The source as a file, and what messages call it."""
    if isinstance(source, bytes):
        yield io.BytesIO(source), "the string"
    elif source == "-":
        with open(0, "rb", closefd=False) as file:
            yield file, "standard input"
    else:
        try:
            file = open(source, "rb")
        except OSError as error:
            raise Failure(f"{os.fspath(source)}: {error.strerror}") from None
        with file:
            yield file, os.fspath(source)


def needs_no_help(file: BinaryIO) -> bool:
    """Whether the program can be given the file itself, which is faster than a pipe."""
    if isinstance(file, io.BytesIO) or not file.seekable():
        return False
    return unpack.is_plain(os.pread(file.fileno(), unpack.HEAD, file.tell()))


def feed(process: "subprocess.Popen[bytes]", chunks: Iterator[bytes]) -> None:
    """The program prints little until its input ends, so this cannot block on its output."""
    if process.stdin:
        with contextlib.suppress(BrokenPipeError):  # it has refused the input, and will say why
            for chunk in chunks:
                process.stdin.write(chunk)
                process.stdin.flush()


def pass_on(status: int, errors: Iterable[bytes], noted: Set[str]) -> None:
    """Prints the program's notes and what policies printed; raises its last words if it failed."""
    refused = status in (WRONG_USE, CRASHED)
    reason = ""
    for line in (raw.decode(errors="replace").rstrip("\n") for raw in errors):
        if reason:
            print(f"faultline: {reason}", file=sys.stderr)
        reason = line[len(PREFIX):] if refused and line.startswith(PREFIX) else ""
        if not line.startswith(PREFIX):
            print(line, file=sys.stderr)
        elif not refused and line not in noted:
            noted.add(line)
            print(f"faultline: {line[len(PREFIX):]}", file=sys.stderr)
    if reason:
        raise Failure(reason, status)
    if status:
        how = f"signal {-status}" if status < 0 else f"status {status}"
        raise Failure(f"the simulator ended with {how}", CRASHED)


def run(words: List[str], source: Source, format: reading.Form = None) -> bytes:
    """What the program prints for `source`. Raises Failure with its message if it refuses."""
    how = reading.of_form(format)
    with opened(source) as (file, name), tempfile.TemporaryFile(prefix="faultline-") as errors:
        if isinstance(source, bytes) and isinstance(format, reading.Reading):
            name = name if "--pasted" in how.flags else "the trace"
        with subprocess.Popen([program(), "--name", name.replace("\n", " "), *how.flags, *words],
                              stdin=file if needs_no_help(file) else subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=errors) as process:
            try:
                feed(process, unpack.plain_text(file, name))
                output, _ = process.communicate()
            finally:
                process.kill()
        errors.seek(0)
        pass_on(process.returncode, errors, how.noted)
    return output
