"""Real programs and real Linux, from tools/peer.

A test that uses them is skipped where Debian's packages cannot be fetched, but fails so in CI.
"""
import os
import sys

import pytest

from harness import ROOT

sys.path.append(str(ROOT / "tools"))

from peer import linux, packages, programs  # noqa: E402

WORKLOADS = ROOT / "tools" / "bench" / "workloads"  # scripts for the real programs


def if_available(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except packages.Unavailable as reason:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(reason))


def real_program(name):
    """The path of a static busybox, lua, sqlite or xzip."""
    return if_available(programs.path, name)


def on_linux(commands, files=(), **keywords):
    """One result for each shell command, all from one boot: see tools/peer/linux.py."""
    return if_available(linux.run, commands, files, **keywords)
