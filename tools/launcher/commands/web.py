"""`faultline web`: a copy of the page, with an instructor's own programs and options in it."""
import argparse
import base64
import gzip
import json
import os
import re
import sys
from pathlib import Path
from typing import Dict

from ..errors import Failure
from ..guest import compiler, disks
from ..output.files import check_distinct, check_writable, replaced_when_done
from ..paths import BUILD, ROOT
from ..simulator import engine, grid

USAGE = "FILE [--add FILE] [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline web lecture.html                                   # the page as it is
  faultline web lab.html --add mine.c frames=64 run=mine       # runs that as soon as it is opened
  faultline web quiz.html policy=fifo,clock frames=3 string='1 2 3 1 4'

The options are those of a link to the page: see docs/teach/page.md.
"""

OWN = re.compile(rb'(?<=<script type="application/json" id="own">).*?(?=</script>)')
PAGE_KEYS = {"scene", "step", "type", "memory", "swap", "string", "at", "format", "fields",
             "page-size", "radix", "start"}
MOST_MIB = 256


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("file", metavar="FILE", help="the HTML file to write")
    flag("settings", metavar="KEY=VALUE", nargs="*", help="what it does when it is opened")
    flag("--add", metavar="FILE", action="append", default=[],
         help="put a file on the program disk as /NAME; a C or C++ source is compiled; repeatable")


def as_text(word: str) -> str:
    try:
        return os.fsencode(word).decode()
    except UnicodeDecodeError:
        raise Failure(f"{word!r} is not UTF-8, which a page needs") from None


def check_keys(settings: Dict[str, str]) -> None:
    """The kernel checks the values when the page is opened, and the page shows what it says."""
    known = PAGE_KEYS | {option["name"] for option in engine.describe()["options"]}
    for key in settings:
        if key not in known:
            raise Failure(f"there is no option {key}=. `faultline run --help` lists the boot "
                          "options, and docs/teach/page.md the page's own")


def packed(files: Dict[str, Path]) -> Dict[str, str]:
    if sum(path.stat().st_size for path in files.values()) > MOST_MIB * 2**20:
        raise Failure(f"a page may hold at most {MOST_MIB} MiB of added files")
    return {as_text(name): base64.b64encode(gzip.compress(path.read_bytes(), mtime=0)).decode()
            for name, path in files.items()}


def main(arguments: argparse.Namespace) -> int:
    template = BUILD / "faultline.html"
    if not template.exists():
        where = ROOT if (ROOT / "tools/web").exists() else "a checkout, and install again"
        raise Failure(f"the page is not built: run `make web` in {where}")
    if re.match(r"[a-z-]+=", arguments.file):
        raise Failure(f"name the file to write before the options: faultline web page.html "
                      f"{arguments.file}")
    check_writable(arguments.file)
    for other in (str(template), *arguments.add):
        check_distinct(other, arguments.file)
    settings = grid.parse_settings(arguments.settings + arguments.after_dashes)
    check_keys(settings)
    files = compiler.with_programs(disks.files_by_name(arguments.add), settings.get("run", ""))
    if template.stat().st_mtime < (BUILD / "faultline.elf").stat().st_mtime - 60:
        print("faultline: the page is older than the kernel; `make web` brings it up to date",
              file=sys.stderr)

    own = json.dumps({"settings": {key: as_text(value) for key, value in settings.items()},
                      "files": packed(files)})
    page = OWN.sub(lambda _: own.replace("<", "\\u003c").encode(), template.read_bytes(), 1)
    with replaced_when_done(arguments.file) as file:
        file.write(page)
    print(f"Wrote {arguments.file}: {len(page) / 1e6:.1f} MB. Open it in a browser.")
    return 0
