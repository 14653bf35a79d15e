"""`--add mine.c`: a source file is compiled, and the program joins it on the disk as /mine."""
import atexit
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Dict, NamedTuple

from ..errors import Failure
from ..output.files import raise_if_no_room


class Language(NamedTuple):
    compiler: str
    library: str
    packages: str


C = Language("gcc", "libc.a", "gcc-i686-linux-gnu libc6-dev-i386-cross")
CXX = Language("g++", "libstdc++.a", "g++-i686-linux-gnu")
LANGUAGES = {".c": C, ".cc": CXX, ".cpp": CXX, ".cxx": CXX}

# An optimiser would drop the loops that only touch memory, and hide variables from gdb.
FLAGS = ["-static", "-g", "-O0", "-Wall"]


def find_compiler(source: Path) -> str:
    language = LANGUAGES[source.suffix]
    compiler = os.environ.get("CROSS", "i686-linux-gnu-") + language.compiler
    if not shutil.which(compiler):
        lacking = f"there is no {compiler}"
    elif not subprocess.run([compiler, f"-print-file-name={language.library}"],
                            stdin=subprocess.DEVNULL, capture_output=True).stdout.startswith(b"/"):
        lacking = f"{compiler} has no {language.library}"
    else:
        return compiler
    raise Failure(f"--add {source}: {lacking} to compile it with. On Debian and Ubuntu: "
                  f"sudo apt-get install {language.packages}")


def compile_source(source: Path) -> Path:
    """The program, which lasts until the launcher ends. The compiler's messages are shown."""
    compiler = find_compiler(source)
    folder = Path(tempfile.mkdtemp(prefix="faultline-")).absolute()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    program = folder / source.stem
    # In its own folder, or __FILE__ would make the program depend on where it is kept.
    name = f"./{source.name}" if source.name.startswith(("-", "@")) else source.name
    colour = ["-fdiagnostics-color"] if sys.stderr.isatty() else []
    done = subprocess.run([compiler, *FLAGS, *colour, name, "-o", program, "-lm"],
                          cwd=source.parent, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")
    if done.returncode:
        raise_if_no_room(done.stdout)
    sys.stderr.write(done.stdout)
    if done.returncode:
        raise Failure(f"--add {source}: it does not compile")
    return program


def is_named(program: str, commands: str) -> bool:
    return bool(re.search(rf"(?<![\w.-]){re.escape(program)}(?![\w.-])", commands))


def with_programs(files: Dict[str, Path], commands: str) -> Dict[str, Path]:
    """The added files, and the program of each source among them.

    A source may be there only as text to read. So one that cannot be compiled stops the run only
    if `commands`, the value of run=, names its program. A file that has that name already is kept.
    """
    sources: Dict[str, Path] = {}
    programs = {}
    for source in files.values():
        if source.suffix not in LANGUAGES or source.stem in files:
            continue
        try:
            if sources.setdefault(source.stem, source) != source:
                raise Failure(f"--add {source} and {sources[source.stem]} would both be compiled "
                              f"to /{source.stem}")
            programs[source.stem] = compile_source(source)
        except Failure as failure:
            if is_named(source.stem, commands):
                raise
            print(f"faultline: {failure}. Only its text is added.", file=sys.stderr)
    return {**files, **programs}
