"""`faultline web`: a copy of the page, with an instructor's own programs and options in it."""
import argparse
import base64
import gzip
import json
import os
import re
import sys
from pathlib import Path
from typing import Dict, Optional

from ..errors import Failure
from ..guest import compiler, disks, rehearsal
from ..guest.machine import Machine
from ..output.files import check_distinct, check_writable, write_bytes, write_json
from ..paths import BUILD, ROOT
from ..simulator import grid
from ..spelling import check_keys, suggestion

USAGE = "FILE [--add FILE] [--edit FILE.c] [KEY=VALUE...]"
EXAMPLES = """\
examples:
  faultline web lecture.html                                   # the page as it is
  faultline web lab.html --add mine.c frames=64 run=mine       # runs that as soon as it is opened
  faultline web lab.html --edit start.c frames=32              # opens the editor with that text
  faultline web quiz.html policy=fifo,clock frames=3 string='1 2 3 1 4'

The options are those of a link to the page: see docs/teach/page.md.
"""

OWN = re.compile(rb'(?<=<script type="application/json" id="own">).*?(?=</script>)')
SCENE = re.compile(rb'"#scene=([\w-]+)"')
PAGE_KEYS = {"scene", "step", "type", "do", "memory", "swap", "string", "at", "turn", "source",
             "policy-source"}
NUMBERS = {"memory": (4, 512), "swap": (0, 1024), "step": (1, 99), "at": (0, 10**9)}
MOST_MIB = 256


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument
    flag("file", metavar="FILE", help="the HTML file to write")
    flag("settings", metavar="KEY=VALUE", nargs="*", help="what it does when it is opened")
    flag("--add", metavar="FILE", action="append", default=[],
         help="put a file on the program disk as /NAME; a C or C++ source is compiled; repeatable")
    flag("--edit", metavar="FILE.c", action="append", default=[],
         help="the text with which the editor starts: a program, a policy, or one of each")
    flag("--json", metavar="FILE", help="write there what was put in the page")


def as_text(word: str) -> str:
    try:
        return os.fsencode(word).decode()
    except UnicodeDecodeError:
        raise Failure(f"{word!r} is not UTF-8, which a page needs") from None


def add_starting_text(name: str, settings: Dict[str, str]) -> None:
    try:
        contents = Path(name).read_bytes()
        is_wide = contents[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = contents.decode("utf-16" if is_wide else "utf-8-sig")
    except OSError as error:
        raise Failure(f"--edit {name}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise Failure(f"--edit {name}: that is not text in UTF-8") from None
    is_policy = re.search(r'^\s*#\s*include\s*"mm/policy/', text, re.MULTILINE)
    key = "policy-source" if is_policy else "source"
    if key in settings:
        raise Failure(f"--edit {name}: the editor holds only one program and one policy")
    settings[key] = text


def check_settings(settings: Dict[str, str], page: bytes) -> None:
    known = [*sorted(PAGE_KEYS), *grid.option_names()]
    if "string" in settings or settings.get("scene") == "exercise":
        known += rehearsal.READING_KEYS
    check_keys(settings, known)
    for key, (least, most) in NUMBERS.items():
        text = settings.get(key, str(least))
        if not re.fullmatch("[0-9]+", text) or not least <= int(text) <= most:
            raise Failure(f"{key}={text} is not a number from {least} to {most}")
    scenes = sorted({name.decode() for name in SCENE.findall(page)})
    if settings.get("scene", "shell") not in scenes:
        raise Failure(f"there is no scene={settings['scene']}; there are: {', '.join(scenes)}"
                      + suggestion(settings["scene"], scenes, "scene={}"))


def rehearse(settings: Dict[str, str], files: Dict[str, Path]) -> None:
    """The editor's texts are not tried: they may be unfinished on purpose."""
    def size(key: str) -> Optional[int]:
        return int(settings[key]) if key in settings else None

    options = {key: value for key, value in settings.items() if key not in PAGE_KEYS}
    if "policy" in options:
        options["policy"] = ",".join(
            "clock" if f'"{name}"'.lower() in settings.get("policy-source", "").lower() else name
            for name in options["policy"].split(","))
    machine = Machine(options, files, memory=size("memory"), swap=size("swap"))
    if "string" in settings or settings.get("scene") == "exercise":
        rehearsal.check_string(machine, settings.get("string", "1"))
    elif "source" in settings or settings.get("scene") == "write":
        options.setdefault("run", "program")
        rehearsal.check_run(machine, compiled_by_page="program")
    else:
        rehearsal.check_run(machine)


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
    check_writable(arguments.file, arguments.json)
    for other in (str(template), *arguments.add, *arguments.edit):
        check_distinct(other, arguments.file, arguments.json)
    words = arguments.settings + arguments.after_dashes
    settings = grid.parse_settings([as_text(word) for word in words])
    for name in arguments.edit:
        add_starting_text(name, settings)
    page = template.read_bytes()
    check_settings(settings, page)
    files = compiler.with_programs(disks.files_by_name(arguments.add), settings.get("run", ""))
    rehearse(settings, files)
    if template.stat().st_mtime < (BUILD / "faultline.elf").stat().st_mtime - 60:
        print("faultline: the page is older than the kernel; `make web` brings it up to date",
              file=sys.stderr)

    own = json.dumps({"settings": settings, "files": packed(files)})
    page = OWN.sub(lambda _: own.replace("<", "\\u003c").encode(), page, 1)
    write_bytes(arguments.file, page)
    if arguments.json:
        write_json(arguments.json, {"version": 1, "file": arguments.file, "bytes": len(page),
                                    "settings": settings, "files": list(files)})
    print(f"Wrote {arguments.file}: {len(page) / 1e6:.1f} MB. Open it in a browser.")
    return 0
