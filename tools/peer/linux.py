"""Runs shell commands on Debian's i386 Linux, in the same QEMU as Faultline.

    [result] = linux.run(["/lua /tree.lua"], files=[programs.path("lua"), script], frames=4096)

The commands run in turn in one boot, as root, under busybox's sh, in the folder /. Each file is
/NAME, as with `faultline run --add`. /tmp and /dev/shm are tmpfs, and swap is an IDE disk.
"""
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import Iterable, List, NamedTuple, Optional, Sequence, Union

from launcher.guest.machine import QEMU
from launcher.guest.session import tied_to_us

from . import packages, programs

# What an IDE disk needs, each after those that it uses; and zswap's allocator.
MODULES = ("scsi_common scsi_mod libata ata_piix crct10dif_common crct10dif_generic crc-t10dif "
           "crc64 crc64_rocksoft_generic crc64-rocksoft t10-pi sd_mod").split() + ["zsmalloc"]
DISK_BYTES = 256 * 2**20
SECTORS_IN_PAGE = 8


class Result(NamedTuple):
    data: bytes  # standard output and standard error, together
    status: int  # as a shell gives it: 128 + N after signal N
    seconds: float
    disk_reads: int  # commands to the swap disk
    pages_in: int
    disk_writes: int
    pages_out: int

    @property
    def output(self) -> str:
        return self.data.decode(errors="replace")


def fetch_kernel(folder: Path) -> None:
    """Keeps only the kernel and the modules that we load, numbered in that order."""
    depends = packages.apt("apt-cache", "depends", "linux-image-686")
    package = folder / "package"
    package.mkdir()
    packages.unpack(re.findall(r"Depends: (linux-image-\S+)", depends)[0], package)
    next(package.glob("boot/vmlinuz-*")).rename(folder / "vmlinuz")
    (folder / "modules").mkdir()
    for number, module in enumerate(MODULES):
        next(package.rglob(f"{module}.ko")).rename(folder / f"modules/{number:02}-{module}.ko")
    shutil.rmtree(package)


def make_ram_disk(scratch: Path, modules: Path, commands: Sequence[str],
                  files: Iterable[Path]) -> None:
    root = scratch / "root"
    shutil.copytree(modules, root / "peer/modules")
    shutil.copy(Path(__file__).with_name("init"), root / "peer")
    (root / "peer/commands").mkdir()
    for number, command in enumerate(commands):
        (root / f"peer/commands/{number}").write_bytes(os.fsencode(command))
    (root / "bin").mkdir()
    shutil.copy(programs.path("busybox"), root / "bin")
    (root / "bin/sh").symlink_to("busybox")
    for file in files:
        shutil.copyfile(file, root / file.name)
        (root / file.name).chmod(0o755)
    names = b"".join(os.fsencode(path.relative_to(root)) + b"\0"
                     for path in sorted(root.rglob("*")))
    subprocess.run(["cpio", "--create", "--null", "--quiet", "--format=newc", "--owner=0:0",
                    "-O", scratch / "initrd"], input=names, cwd=root, check=True)


def empty_disk(scratch: Path, name: str, bus: int) -> List[str]:
    with open(scratch / name, "wb") as image:
        image.truncate(DISK_BYTES)
    return ["-drive", f"file={name},id={name},format=raw,if=none,cache=unsafe",
            "-device", f"ide-hd,drive={name},model={name},bus=ide.{bus}"]


def read_result(archive: tarfile.TarFile, number: int) -> Result:
    def part(ending: str) -> bytes:
        file = archive.extractfile(f"./{number}.{ending}")
        assert file
        return file.read()

    # /proc/uptime's two figures, and then those of Linux's Documentation/block/stat.rst.
    seconds, _, reads, _, sectors_in, _, writes, _, sectors_out, *_ = (
        float(after) - float(before)
        for before, after in zip(part("before").split(), part("after").split()))
    return Result(part("output"), int(part("status")), seconds,
                  int(reads), int(sectors_in) // SECTORS_IN_PAGE,
                  int(writes), int(sectors_out) // SECTORS_IN_PAGE)


def run(commands: Sequence[str], files: Iterable[Union[str, Path]] = (),
        frames: Optional[int] = None, lru: str = "classic", timeout: float = 600,
        zswap_frames: int = 0) -> List[Result]:
    """One result for each command. What a command leaves running is killed when it ends.

    `frames` limits the commands' memory, by a cgroup; `files` do not count towards it.
    `lru` is "classic", or "mglru" for the multi-generational one.
    `zswap_frames` of the frames may hold pages compressed by zswap, with LZO and zsmalloc.
    """
    kernel = packages.cached(f"kernel-with-{len(MODULES)}-modules", fetch_kernel)
    options = ("console=ttyS0 loglevel=1 mitigations=off cryptomgr.notests panic=-1 "
               f"rdinit=/peer/init FRAMES={frames or 0} LRU_GEN={dict(classic=0, mglru=7)[lru]} "
               f"ZSWAP_FRAMES={zswap_frames}")
    with tempfile.TemporaryDirectory(prefix="faultline-peer-") as folder:
        scratch = Path(folder)
        make_ram_disk(scratch, kernel / "modules", commands, map(Path, files))
        mib = 128 + (frames or 0) // 256 + 3 * (scratch / "initrd").stat().st_size // 2**20
        done = subprocess.run(
            tied_to_us([QEMU, "-m", str(mib), "-nodefaults", "-nic", "none", "-display", "none",
                        "-serial", "stdio", "-no-reboot", "-kernel", str(kernel / "vmlinuz"),
                        "-initrd", "initrd", "-append", options,
                        *empty_disk(scratch, "swap", 0), *empty_disk(scratch, "results", 1)]),
            cwd=scratch, stdin=subprocess.DEVNULL, capture_output=True, text=True,
            errors="replace", timeout=timeout)
        with tarfile.open(scratch / "results", "r:") as archive:
            if not archive.getnames():
                raise RuntimeError(f"Linux did not finish:\n{done.stdout}{done.stderr}")
            return [read_result(archive, number) for number in range(len(commands))]
