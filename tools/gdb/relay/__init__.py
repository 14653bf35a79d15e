"""Sits between gdb and QEMU, so that a paged program can be debugged as any other.

QEMU knows only the hardware. It cannot read a page that is not present, and its single step stops
in the kernel whenever the instruction faults. memory.py and stepping.py mend those two things, and
every other packet of gdb's remote protocol passes through. This runs in a process of its own.
"""
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2]))  # for the launcher's modules
