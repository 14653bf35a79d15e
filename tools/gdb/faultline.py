"""Gives the `vm` commands to a gdb that `faultline debug` did not start.

    (gdb) source tools/gdb/faultline.py
    (gdb) vm connect localhost:1234

docs/learn/debugging.md has the command for QEMU.
"""
import sys
from pathlib import Path


def main() -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parent))
    from vm.plain import install
    install()


main()
