"""Telling a failure of the host from a student's mistake, so that it never becomes a mark."""
import errno
import os
import re
import shutil
import tempfile

from ..guest import batch
from .verdict import NoMark

ROOM_FOR_ONE = 16 << 20  # bytes of scratch files while one hand-in is marked, with a margin

# As the tools say it under LC_ALL=C. A compiler that uses up our own limits gets another signal.
SYMPTOMS = re.compile("|".join([
    *(os.strerror(number) for number in (errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.EMFILE,
                                         errno.EAGAIN, errno.EROFS)),
    "Killed signal terminated", r"\] Killed$"]))


def check(said: str = "") -> None:
    """To be called whenever something fails, with what the failing tool said. Raises NoMark.

    A full disk can look like anything, even like a kernel's triple fault. So while the scratch
    folder is close to full, no failure is believed.
    """
    scratch, needed = tempfile.gettempdir(), ROOM_FOR_ONE * (batch.cores() + 1)
    free, inodes = shutil.disk_usage(scratch).free, os.statvfs(scratch)
    if free < needed or inodes.f_favail < min(1000 * batch.cores(), inodes.f_files):
        raise NoMark(f"the scratch folder {scratch} is full, or nearly: it has {free >> 20} MB "
                     f"free, and marking needs {needed >> 20} MB. TMPDIR= chooses another")
    for line in said.splitlines():
        if SYMPTOMS.search(line):
            raise NoMark(f"this computer failed: {line.strip()}")


def check_run(happened: str) -> None:
    """For a check that failed. What the kernel on trial said is no evidence against the host."""
    check()
    if happened.startswith(("QEMU ", "qemu-")):
        raise NoMark(f"this computer failed: {happened}")
