"""A second opinion: another emulator's MMU, IDE controller and BIOS."""
import os
import shutil
import subprocess
import tarfile

import pexpect
import pytest

from harness import BUILD

pytestmark = pytest.mark.slow

CYLINDER = 16 * 63 * 512

CONFIGURATION = """
megs: 16
display_library: term
clock: sync=none
pci: enabled=1, chipset=i440fx
ata0-master: type=disk, path=programs.img, mode=flat
ata0-slave: type=disk, path=swap.img, mode=flat
ata1-master: type=cdrom, path=faultline.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=console
log: log
sound: driver=dummy
speaker: enabled=0
panic: action=fatal
"""


def pad_to_cylinders(path):
    os.truncate(path, -(-path.stat().st_size // CYLINDER) * CYLINDER)


@pytest.mark.skipif(not shutil.which("bochs") or not (BUILD / "faultline.iso").exists(),
                    reason="needs the ISO, and bochs, bochs-term, bochsbios and vgabios")
@pytest.mark.parametrize("dma, driver", [("on", "DMA"), ("off", "PIO")])
def test_bochs_boots_the_iso_and_swaps(dma, driver, tmp_path):
    shutil.copy(BUILD / "programs.tar", tmp_path / "programs.img")
    shutil.copy(BUILD / "faultline.iso", tmp_path)
    subprocess.run(["cp", "--sparse=always", BUILD / "swap.img", tmp_path], check=True)
    (tmp_path / "script").write_text(f"multiboot /boot/faultline.elf frames=32 check=on dma={dma} "
                                     "disk=ssd 'run=thrash 80 3 & stress 1 200 30'\nboot\n")
    with tarfile.open(tmp_path / "programs.img", "a", format=tarfile.USTAR_FORMAT) as disk:
        disk.add(tmp_path / "script", ".options.cfg")
    pad_to_cylinders(tmp_path / "programs.img")
    pad_to_cylinders(tmp_path / "swap.img")
    (tmp_path / "bochsrc").write_text(CONFIGURATION)
    (tmp_path / "commands").write_text("continue\nquit\n")  # Debian's Bochs starts in its debugger

    pexpect.run("timeout -s KILL 120 bochs -q -f bochsrc -rc commands", cwd=tmp_path, timeout=130,
                env={**os.environ, "TERM": "vt100"})
    console = (tmp_path / "console").read_text()
    assert f"of swap, {driver}" in console and "PANIC" not in console
    assert "  1 thrash       0" in console and "  2 stress       0" in console
    assert "soft power off" in (tmp_path / "log").read_text()
