"""The check that dependencies run downwards."""
import re
import shutil
import subprocess

import pytest

from harness import BUILD, ROOT
from layers import check as layers


def check(tree):
    return subprocess.run([ROOT / "tools/layers/check.py", tree], capture_output=True, text=True)


def test_the_tree_is_in_order():
    done = check(ROOT)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("path, line, complaint", [
    ("mm/core/frame.c", '#include "mm/io/buffer.h"', "uses mm/io/buffer.h"),
    ("mm/core/frame.c", '#include "../fault.h"', "uses mm/fault.h"),
    ("mm/fetch/fetch.h", '#include <kernel/process/process.h>', "uses kernel/process/process.h"),
    ("mm/policy/mine.c", '#include "kernel/x86/layout.h"', "uses kernel/x86/layout.h"),
    ("mm/new/mine.c", "", "has no place"),
    ("tools/launcher/mine.py", "def f():\n    from report import pages", "uses tools/report/"),
    ("tools/launcher/guest/mine.py", "from ..commands import run", "uses tools/launcher/commands"),
    ("tools/launcher/output/mine.py", "from ..guest.machine import QEMU", "guest/machine.py")])
def test_an_upward_use_is_named(tmp_path, path, line, complaint):
    for part in ("boot", "kernel", "mm", "drivers", "tools/layers", "tools/launcher",
                 "tools/report"):
        shutil.copytree(ROOT / part, tmp_path / part)
    (tmp_path / path).parent.mkdir(exist_ok=True)
    with open(tmp_path / path, "a") as source:
        print(line, file=source)
    done = check(tmp_path)
    assert done.returncode == 1 and done.stderr.startswith(path) and complaint in done.stderr


def symbols_of(source):
    """The functions that a C file of the kernel defines, and the names that it uses."""
    listed = subprocess.run(["nm", "-g", BUILD / "kernel" / source.with_suffix(".o")], check=True,
                            capture_output=True, text=True).stdout
    pairs = [line.split()[-2:] for line in listed.splitlines()]
    return ({name for kind, name in pairs if kind == "T"},
            {name for kind, name in pairs if kind == "U"})


def test_every_upward_call_is_in_an_upcalls_header():
    order = layers.read_sections(ROOT / "tools/layers/order.txt")["kernel"]
    sources = [path.relative_to(ROOT) for top in ("kernel", "mm")
               for path in (ROOT / top).rglob("*.c")]
    depths = {source: layers.depth_of(str(source), order) for source in sources}
    symbols = {source: symbols_of(source) for source in sources}
    defined_at = {name: depths[source] for source in sources for name in symbols[source][0]}
    upward = {name for source in sources if source.parent.name != "policy"
              for name in symbols[source][1] if defined_at.get(name, 99) < depths[source]}
    declared = "".join(path.read_text() for path in ROOT.glob("[km]*/*/upcalls.h"))
    assert len(upward) > 10 and upward - set(re.findall(r"\w+", declared)) == set()
