"""The programs of one run, and the machine that has their copies for profiling on its disk."""
import dataclasses
import os
import re
import tarfile
from pathlib import Path
from typing import Dict, Optional, Set

from ..guest.machine import Machine
from ..paths import built
from . import unwind
from .program import Program, is_program

FIRST_WORD = re.compile(r"""(?:^|[&;])[\s'"]*([^\s'"&;]+)""")


class Programs:
    """Each is read when it is first asked for. `scratch` must last as long as they are used."""

    def __init__(self, machine: Machine, scratch: Path) -> None:
        self._machine = machine
        self._scratch = scratch
        self._read: Dict[str, Optional[Program]] = {}
        self.with_blocks: Set[str] = set()  # those whose calls of malloc are reported
        with tarfile.open(built("programs.tar", machine.build)) as archive:
            self._bundled = archive.getnames()

    def _file(self, name: str) -> Optional[Path]:
        if name in self._machine.files or name not in self._bundled:
            return self._machine.files.get(name)
        path = self._scratch / f"bundled-{name}"
        with tarfile.open(built("programs.tar", self._machine.build)) as archive:
            member = archive.extractfile(name)
            path.write_bytes(member.read() if member else b"")
        return path

    def find(self, name: str) -> Optional[Program]:
        """None for one that was made inside the machine."""
        if name not in self._read:
            path = self._file(name)
            self._read[name] = Program(name, path) if path and is_program(path) else None
        return self._read[name]

    def machine(self, every_program: bool) -> Machine:
        """Copies the programs that run= starts, and with `every_program` all that were added.

        One with no sections is left alone: it may be truncated, and the kernel is to say so.
        """
        commands = self._machine.settings.get("run")
        started = [os.path.basename(word) for word in FIRST_WORD.findall(commands or "")]
        files = dict(self._machine.files)
        names = (started or self._bundled) + list(files) * (every_program or not started)
        for number, name in enumerate(dict.fromkeys(names)):
            if (program := self.find(name)) and program.sections:
                files[name] = self._scratch / str(number)
                if unwind.write_copy(program, files[name]):
                    self.with_blocks.add(name)
        return dataclasses.replace(self._machine, files=files,
                                   settings={**self._machine.settings, "profile": "on"})
