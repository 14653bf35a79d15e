"""Building a submission into a kernel, with our own rules, in a scratch copy of the skeleton."""
import os
import re
import secrets
import shlex
import shutil
from pathlib import Path
from typing import Dict, List

from ..errors import Failure
from ..guest import batch, symbols
from ..output.files import fill_folder
from . import compiling, tree as trees
from .cache import GENERATED, Cache
from .compiling import Compiler
from .tree import Tree
from .verdict import Refused

BLANK_RECEIPT = b"receipt ................"  # as in kernel/lib/expect.h
PROBE = trees.PROGRAMS["probe.c"]
SETTINGS = ("CROSS", "TARGET_CC", "TARGET_LD", "NASM")
PACKAGES = "make nasm gcc gcc-i686-linux-gnu"
SHOW_RULES = b"""
show:
\t@: $(info $(TARGET_CC) $(FREESTANDING) $(WARNINGS))
\t@: $(info $(KERNEL_SOURCES))
\t@: $(info $(RUNTIME_SOURCES) $(SMALL_SOURCES))
\t@: $(info $(shell $(NEED) --list))
"""

# What a policy may take from the rest of the kernel, and what the compiler may call for it.
POLICY_CALLS = (r"page_\w+|pool_alloc|lowest_page|faulting_time|memory_overcommitted|ghosts?_\w+|"
                r"policy_(print|explain|onlooker|listener|option_\w+)|adaptive_\w+|panic|"
                r"console_(printf|line)|mem(set|cpy|move|cmp)|str(len|n?cmp|chr)|__\w+[sd]i[234]")


def objects(kind: str, sources: List[str]) -> Dict[str, List[str]]:
    """Each one's path in build/, and its source."""
    return {f"{kind}/{os.path.splitext(source)[0]}.o": [source] for source in sources}


class Workshop:
    """`given` is all that the build needs. `submitted` replaces some of it."""

    def __init__(self, top: Path, given: Tree, submitted: Tree) -> None:
        self.top, self.build = top, top / "build"
        self.tree, self.submitted = {**given, **submitted}, submitted
        self.receipt = b"receipt " + secrets.token_hex(8).encode()

    def _make(self, *words: str) -> str:
        if not shutil.which("make"):
            raise Failure(f"grading builds a kernel. On Debian and Ubuntu it needs: {PACKAGES}")
        chosen = [f"{key}={os.environ[key]}" for key in SETTINGS if key in os.environ]
        done = compiling.run_limited(["make", "-s", f"-j{batch.cores()}", "BUILD=build", "WERROR=",
                                      "HAVE_LIBC=", *chosen, *words], self.top)
        if done.returncode:
            raise Refused(f"The build fails:\n{compiling.shortened(done.stderr)}")
        return done.stdout

    def _rules(self) -> List[List[str]]:
        """The compiler's command, the kernel's sources and the programs'."""
        fill_folder(self.top, {"show.mk": SHOW_RULES})
        lines = self._make("-f", "Makefile", "-f", "show.mk", f"{GENERATED}/policies.inc", "show")
        *rules, missing = (shlex.split(line.replace("$PWD", str(self.top)))
                           for line in lines.splitlines())
        if missing:
            raise Failure("grading builds a kernel. On Debian and Ubuntu: "
                          f"sudo apt-get install {' '.join(missing)}")
        return rules

    def _compile(self, compiler: Compiler, cache: Cache, source: str) -> str:
        """For a source that a submitted file is part of. Returns the warnings."""
        (product,) = objects("kernel", [source])
        warnings = ""
        if source in self.submitted or not cache.fetch(product, [source], self.build):
            warnings, read = compiler.compile(source, f"build/{product.removesuffix('.o')}")
            if source not in self.submitted and cache.made_from([source]).issuperset(read):
                cache.keep(product, [source], self.build)
        return warnings if source in self.submitted else ""

    def _check_policy_calls(self) -> None:
        """The submitted files may also call each other."""
        sources = [name for name in self.submitted if name.endswith(".c")]
        images = {source: (self.build / product).read_bytes()
                  for product, (source,) in objects("kernel", sources).items()}
        own = {name for image in images.values() for name in symbols.exported(image)}
        for source, image in images.items():
            for name in symbols.undefined(image):
                if name not in own and not re.fullmatch(POLICY_CALLS, name):
                    raise Refused(f"{source} uses {name}. A policy may use only its own functions "
                                  "and those of mm/policy/policy.h and the headers beside it.")

    def _compile_all(self, compiler: Compiler, cache: Cache, sources: List[str]) -> str:
        """The submitted files go first, so that an error in a header is told once."""
        refusals: Dict[str, Refused] = {}

        def attempt(source: str) -> str:
            try:
                if source in self.submitted or not refusals:
                    return self._compile(compiler, cache, source)
            except Refused as refusal:
                refusals[source] = refusal
            return ""

        sources = sorted(sources, key=lambda source: source not in self.submitted)
        warnings = batch.run_all("compiling", attempt, sources)
        for source in sources:
            if source in refusals:
                raise refusals[source]
        return "\n".join(filter(None, warnings))

    def _make_product(self, cache: Cache, target: str, parts: Dict[str, List[str]]) -> None:
        lacking = [part for part in parts if not cache.fetch(part, parts[part], self.build)]
        self._make(f"build/{target}")
        for part in lacking:
            cache.keep(part, parts[part], self.build)

    def _sign(self, product: str) -> None:
        path = self.build / product
        path.write_bytes(path.read_bytes().replace(BLANK_RECEIPT, self.receipt))

    def make_kernel(self, cache_folder: Path, hidden: Tree, policy_only: bool) -> str:
        """Returns the compiler's warnings. The hidden files arrive when it has done its reading."""
        fill_folder(self.top, self.tree)
        command, kernel, programs = self._rules()
        generated = trees.read(self.top, [GENERATED])  # in part, from the submission's own text
        self.tree.update(generated)
        tainted = {*self.submitted, *generated}
        version = compiling.run_limited([command[0], "--version"], self.top).stdout
        cache = Cache(cache_folder, self.tree,
                      shlex.join(command).replace(str(self.top), ".") + version)
        if cache.made_from(programs) & tainted:
            raise Failure("an assignment's files may not be ones that user programs are built from")
        theirs = [source for source in kernel if cache.made_from([source]) & tainted]
        warnings = self._compile_all(Compiler(command, self.top), cache, theirs)
        if policy_only:
            self._check_policy_calls()
        ours = objects("kernel", [name for name in kernel if name not in theirs])
        if PROBE in kernel:  # signed before it is linked, or a submission's own blank would be too
            (probe,) = objects("kernel", [PROBE])
            if probe in ours:
                self._make_product(cache, probe, {probe: ours.pop(probe)})
            self._sign(probe)
        self._make_product(cache, "faultline.elf", ours)

        fill_folder(self.top, hidden)
        self.tree.update(hidden)
        if not cache.fetch("programs.tar", [*programs, *hidden], self.build):
            try:
                self._make_product(cache, "programs.tar", objects("user", programs))
            except Refused as refusal:
                raise Failure(f"the assignment's own test programs are at fault. {refusal}")
            cache.keep("programs.tar", [*programs, *hidden], self.build)
        self._sign("programs.tar")
        return warnings
