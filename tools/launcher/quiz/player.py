"""Boots for a quiz. A class needs hundreds, each of them mostly the PC's own start."""
import functools
import os
import shutil
import subprocess
from typing import List

from ..guest import play
from ..guest.machine import QEMU, Machine
from ..simulator.grid import Settings

QUICK_BIOS = "qboot.rom"


@functools.lru_cache(maxsize=None)
def shortcuts() -> List[str]:
    """No screen, and QEMU's smallest firmware if it has that. Together they halve a boot."""
    folders = subprocess.run([QEMU, "-L", "help"], stdin=subprocess.DEVNULL, capture_output=True,
                             timeout=60).stdout.splitlines() if shutil.which(QEMU) else []
    found = any(os.path.exists(os.path.join(os.fsdecode(each), QUICK_BIOS)) for each in folders)
    return ["-vga", "none", *["-bios", QUICK_BIOS] * found]


def play_string(string: str, settings: Settings) -> play.Played:
    machine = Machine(settings=settings, memory=16, swap=4, qemu_arguments=shortcuts())
    return play.play(machine, play.read_script(string.encode(), "string"), len(string.split()))
