"""--html and --plot: what a command must do before its run, so that it can draw afterwards.

The drawing is in report/pages.py. A command imports that only when it has a page to draw, since
matplotlib is slow to load and need not be installed.
"""
import argparse
import importlib.util
import os
from typing import Optional

from ..errors import Failure
from ..output.files import check_distinct, check_writable
from ..simulator import engine

IMAGE_KINDS = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--html", metavar="FILE", help=f"plot {what}, on one self-contained page")
    parser.add_argument("--plot", metavar="FILE",
                        help="save that page's first plot as .png, .svg or .pdf")


def wanted(arguments: argparse.Namespace) -> bool:
    return arguments.html is not None or arguments.plot is not None


def check(arguments: argparse.Namespace, *other_files: Optional[str]) -> None:
    """`other_files` are those that the command reads or writes besides."""
    if "" in (arguments.html, arguments.plot):
        raise Failure("--html and --plot each need the name of a file")
    if arguments.plot and not arguments.plot.lower().endswith(IMAGE_KINDS):
        raise Failure(f"--plot {arguments.plot}: the name must end in {' or '.join(IMAGE_KINDS)}")
    check_writable(arguments.html, arguments.plot)
    check_distinct(*other_files, arguments.html, arguments.plot)
    if wanted(arguments) and importlib.util.find_spec("matplotlib") is None:
        raise Failure("plots need matplotlib; on Debian and Ubuntu it is in python3-matplotlib")


def rereadable(source: engine.Source) -> engine.Source:
    """The source in a form that can be read more than once, which a pipe cannot."""
    if isinstance(source, bytes) or (source != "-" and os.path.isfile(source)):
        return source
    with engine.opened(source) as (file, _):
        return file.read()
