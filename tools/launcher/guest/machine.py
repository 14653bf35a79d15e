"""What to boot, as the user's flags give it, and the QEMU command line for that."""
import argparse
import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Dict, List, Optional

from ..errors import Failure
from ..output.files import check_distinct
from ..paths import BUILD, built
from ..simulator.grid import parse_settings
from . import compiler, disks
from .records import Listener

QEMU = "qemu-system-i386"
USUAL_KERNEL = "faultline.elf"
DEFAULT_MEMORY = 128
MOST_USABLE_MEMORY = 512
DEFAULT_SWAP = 256
LONGEST_COMMAND_LINE = 16000
MILLION = 10**6


@dataclass
class Machine:
    settings: Dict[str, str] = field(default_factory=dict)  # the boot options
    files: Dict[str, Path] = field(default_factory=dict)    # added to the program disk
    kernel: str = USUAL_KERNEL
    iso: bool = False
    memory: Optional[int] = None
    swap: Optional[int] = None
    swap_image: Optional[str] = None
    realtime: bool = False
    paced: bool = False  # idle guest time takes host time, as someone at a terminal expects
    timeout: Optional[float] = None
    instructions: Optional[int] = None  # after which the run counts as hung
    build: Path = BUILD  # where the kernel and the bundled programs are
    qemu_arguments: List[str] = field(default_factory=list)
    listener: Optional[Callable[[], Listener]] = None  # makes one for each boot


def number_from(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low} to {high}")
        return int(text)
    return read


def seconds(text: str) -> float:
    if not 0 < float(text) < 1e7:
        raise ValueError(text)
    return float(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of every command that boots."""
    flag = parser.add_argument
    flag("--iso", action="store_true", help="boot through GRUB, not QEMU's own multiboot loader")
    flag("--add", metavar="FILE", action="append", default=[],
         help="put a file on the program disk as /NAME; repeatable. "
              "NAME.c or NAME.cc is also compiled, to /NAME")
    flag("--memory", metavar="MIB", type=number_from(2, 3584),
         help=f"size of RAM (default {DEFAULT_MEMORY}, or what frames= needs)")
    flag("--swap", metavar="MIB", type=number_from(0, 4096),
         help=f"size of the scratch swap disk; 0 for none (default {DEFAULT_SWAP}, or twice RAM)")
    flag("--swap-image", metavar="FILE", help="use this swap image as it is")
    flag("--realtime", action="store_true",
         help="host time and disk=raw: fastest, but not repeatable")
    flag("--timeout", metavar="SECONDS", type=seconds,
         help="host time after which QEMU is ended (default 600; a day at a terminal or in gdb)")
    flag("--instructions", metavar="MILLIONS", type=number_from(1, 10**7),
         help="end the run after this many instructions, which is the same on any host")


def from_arguments(arguments: argparse.Namespace, words: List[str]) -> Machine:
    for flag in ("json", "csv", "html", "plot", "trace"):
        for given in (arguments.swap_image, *(arguments.add or ())):
            check_distinct(given, getattr(arguments, flag, None))
    if arguments.swap_image is not None:
        if arguments.swap is not None:
            raise Failure("--swap makes a scratch disk and --swap-image uses yours: give only one")
        if not arguments.swap_image.startswith("blkdebug:"):
            open(arguments.swap_image, "r+b").close()
    if arguments.instructions and arguments.realtime:
        raise Failure("--instructions needs the counting that --realtime turns off")
    settings = parse_settings(words)
    files = compiler.with_programs(disks.files_by_name(arguments.add), settings.get("run", ""))
    return Machine(settings=settings, files=files,
                   iso=arguments.iso, memory=arguments.memory, swap=arguments.swap,
                   swap_image=arguments.swap_image, realtime=arguments.realtime,
                   timeout=arguments.timeout,
                   instructions=arguments.instructions and arguments.instructions * MILLION)


def limit_flags(machine: Machine) -> List[str]:
    """For a command that replays a run, so that a hang ends there too."""
    return ["--instructions", str(machine.instructions // MILLION)] if machine.instructions else []


def memory_size(machine: Machine) -> int:
    if machine.memory:
        return machine.memory
    frames = machine.settings.get("frames", "")
    needed = int(frames) // 224 + 4 if frames.isdecimal() else 0  # the kernel keeps a share
    return min(max(DEFAULT_MEMORY, needed), MOST_USABLE_MEMORY)


def boot_options(machine: Machine) -> List[str]:
    settings = {"disk": "raw", **machine.settings} if machine.realtime else machine.settings
    words = [f"{key}={value}" for key, value in settings.items()]
    if sum(len(os.fsencode(word)) + 3 for word in words) > LONGEST_COMMAND_LINE:
        raise Failure(f"the boot options may have at most {LONGEST_COMMAND_LINE} characters")
    return words


def quote_for_kernel(word: str) -> str:
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'


def quote_for_grub(word: str) -> str:
    """GRUB quotes it again for the kernel, if it has a space."""
    spaced = word.translate({ord(blank): " " for blank in "\t\r\n"})
    return "'" + spaced.replace("'", "'\\''") + "'"


def drive(path: str, index: int) -> List[str]:
    return ["-drive", f"file={path.replace(',', ',,')},format=raw,if=ide,index={index},"
                      "cache=unsafe,rerror=report,werror=report"]


def swap_drive(machine: Machine, scratch: Path) -> List[str]:
    image = machine.swap_image
    if image is not None:
        return drive(image if image.startswith("blkdebug:") else os.path.abspath(image), 1)
    mib = max(DEFAULT_SWAP, 2 * memory_size(machine)) if machine.swap is None else machine.swap
    if mib == 0:
        return []
    disks.make_swap(scratch / "swap.img", mib)
    return drive(str(scratch / "swap.img"), 1)


def boot_drives(machine: Machine, scratch: Path) -> List[str]:
    words = boot_options(machine)
    # GRUB's script. It is on the disk with either loader, so that both give the same run.
    files = {**machine.files, ".options.cfg": scratch / "options.cfg"}
    image = "/boot/faultline.elf"
    if machine.kernel != USUAL_KERNEL:  # which alone is on GRUB's CD
        image, files[".kernel"] = "(hd0)/.kernel", built(machine.kernel)
    files[".options.cfg"].write_bytes(os.fsencode(
        f"multiboot {image} " + " ".join(map(quote_for_grub, words)) + "\nboot\n"))
    if machine.iso:
        if not (BUILD / "faultline.iso").exists():
            raise Failure("--iso needs faultline.iso, which `make` builds where GRUB's PC files "
                          "and xorriso are installed")
        loader = ["-cdrom", str(built("faultline.iso")), "-boot", "order=d"]
    else:
        # A name of our own: QEMU puts it on the command line, where a user's path could mislead.
        (scratch / "faultline.elf").symlink_to(built(machine.kernel, machine.build))
        loader = ["-kernel", str(scratch / "faultline.elf"),
                  "-append", " ".join(map(quote_for_kernel, words))]
    disks.make_program_disk(scratch / "programs.tar", files, machine.build)
    return loader + drive(str(scratch / "programs.tar"), 0)


def qemu_command(machine: Machine, scratch: Path) -> List[str]:
    """Makes the disks in `scratch`. The caller adds where the serial and debug ports lead."""
    if not shutil.which(QEMU):
        raise Failure(f"{QEMU} is not installed; on Debian and Ubuntu it is in qemu-system-x86")
    command = [QEMU, "-m", str(memory_size(machine)), "-nodefaults", "-nic", "none",
               "-display", "none", "-vga", "std", "-no-reboot"]
    if not machine.realtime:
        command += ["-icount", f"shift=5,sleep={'on' if machine.paced else 'off'}"]
    return (command + boot_drives(machine, scratch) + swap_drive(machine, scratch)
            + machine.qemu_arguments)
