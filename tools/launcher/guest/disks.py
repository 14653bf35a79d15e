"""The two disks of a run: a tar archive of programs, and swap."""
import os
import shutil
import struct
import tarfile
from pathlib import Path
from typing import BinaryIO, Dict, List, Union

from ..errors import Failure
from ..paths import BUILD, built

PAGE = 4096
BLOCK = tarfile.BLOCKSIZE
LONGEST_NAME = 100
LARGEST_FILE = 2**31 - 1


def make_swap(path: Union[str, Path], mib: int) -> None:
    """A sparse image with the header that mkswap writes."""
    pages = mib * 2**20 // PAGE
    header = bytearray(PAGE)
    struct.pack_into("<II", header, 1024, 1, pages - 1)
    header[-10:] = b"SWAPSPACE2"
    with open(path, "wb") as image:
        image.write(header)
        image.truncate(pages * PAGE)


def files_by_name(paths: List[str]) -> Dict[str, Path]:
    """The files of --add, under the names that they will have on the disk."""
    files: Dict[str, Path] = {}
    for path in map(Path, paths):
        if not path.is_file():
            raise Failure(f"--add {path}: " + ("not a file" if path.exists() else "no such file"))
        if len(os.fsencode(path.name)) > LONGEST_NAME:
            raise Failure(f"--add {path}: a name may have at most {LONGEST_NAME} bytes")
        if path.stat().st_size > LARGEST_FILE:
            raise Failure(f"--add {path}: a file must be smaller than 2 GiB")
        if not files.setdefault(path.name, path).samefile(path):
            raise Failure(f"--add {path} and {files[path.name]} would both be /{path.name}")
    return files


def append_file(disk: BinaryIO, name: str, path: Path) -> None:
    member = tarfile.TarInfo(name)
    member.size = path.stat().st_size
    disk.write(member.tobuf(tarfile.USTAR_FORMAT, errors="surrogateescape"))
    with open(path, "rb") as contents:
        shutil.copyfileobj(contents, disk)
    disk.write(bytes(-member.size % BLOCK))


def make_program_disk(path: Path, added: Dict[str, Path], build: Path = BUILD) -> None:
    """The bundled programs, and then the added files, which hide any of the same name."""
    with tarfile.open(built("programs.tar", build)) as bundled:
        bundled.getmembers()
        end = bundled.offset
    shutil.copyfile(built("programs.tar", build), path)
    with open(path, "r+b") as disk:
        disk.seek(end)
        for name, source in added.items():
            append_file(disk, name, source)
        disk.write(bytes(2 * BLOCK))
        disk.truncate()
