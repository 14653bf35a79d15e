"""`faultline run`: boot the kernel, run programs, and report what the paging cost."""
import argparse

from ..common import running

USAGE = "[FLAG...] [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline run frames=64 policy=fifo run="thrash 200 3"
  faultline run frames=256 load=off limit=10s run="worker 100 900 & worker 100 900 & worker 100 900"
  faultline run --add ./mine frames=64 run=mine       # built by i686-linux-gnu-gcc -static
  faultline run --trace sort.trace run="sort 8"       # for `faultline sim`
  faultline run frames=256                            # a shell

exit status: 0, or that of the first program that failed (128 + signal if killed); 2 for a wrong
option; 124 when limit= or --timeout ended the run; 125 for a kernel panic or triple fault.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    running.add_arguments(parser)


def main(arguments: argparse.Namespace) -> int:
    return running.main(arguments)
