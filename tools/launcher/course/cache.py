"""What has been compiled for one submission is kept for the next, named by all it is made from."""
import contextlib
import hashlib
import os
import re
import secrets
import shutil
import tempfile
import time
from pathlib import Path
from typing import Dict, List, Set

from ..paths import BUILD, ROOT
from .tree import Tree, assignment_of

UNUSED_SECONDS = 24 * 3600
RULES = "tools/rules/machine.mk"
GENERATED = "build/generated"


def open_folder(stack: contextlib.ExitStack) -> Path:
    """In build/. An installation is never written to, so there it lasts only for this command."""
    folder = BUILD / "grading"
    with contextlib.suppress(OSError):
        if (ROOT / "tests").exists() or assignment_of(ROOT):
            folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            now = max([path.stat().st_mtime for path in folder.iterdir()], default=time.time())
            for path in folder.iterdir():
                if now - path.stat().st_mtime > UNUSED_SECONDS:
                    path.unlink()
            return folder
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="faultline-")))


class Cache:
    """For the objects of `tree`. `recipe` names the compiler and its flags."""

    def __init__(self, folder: Path, tree: Tree, recipe: str) -> None:
        self.folder, self.tree, self.recipe = folder, tree, recipe
        self._includes: Dict[str, List[str]] = {}

    def made_from(self, sources: List[str]) -> Set[str]:
        """As far as plain #include lines tell, which is all the way for our own files."""
        found, waiting = set(sources), list(sources)
        while waiting:
            name = waiting.pop()
            if name not in self._includes:
                text = self.tree.get(name, b"").decode(errors="replace")
                self._includes[name] = [
                    path for each in re.findall(r'^[#%]include "(.*?)"', text, re.M)
                    for folder in (os.path.dirname(name), "", GENERATED)
                    if (path := os.path.normpath(os.path.join(folder, each))) in self.tree]
            waiting += set(self._includes[name]) - found
            found.update(self._includes[name])
        return found

    def _entry(self, product: str, sources: List[str]) -> Path:
        digest = hashlib.sha256(f"{product} {self.recipe}".encode())
        for name in sorted(self.made_from(sources) | {RULES}):
            digest.update(name.encode() + hashlib.sha256(self.tree.get(name, b"")).digest())
        return self.folder / digest.hexdigest()

    def _make_has_built(self, product: str, sources: List[str]) -> bool:
        """Whether our own build has it, up to date and from the very same files."""
        built = (BUILD / product).stat().st_mtime
        ours = {name: BUILD / name.removeprefix("build/") if name.startswith(GENERATED)
                else ROOT / name for name in self.made_from(sources) | {RULES}}
        return product.endswith(".o") and all(
            path.stat().st_mtime < built and path.read_bytes() == self.tree[name]
            for name, path in ours.items())

    def fetch(self, product: str, sources: List[str], build: Path) -> bool:
        (build / product).parent.mkdir(parents=True, exist_ok=True)
        entry = self._entry(product, sources)
        with contextlib.suppress(OSError):
            if entry.exists():
                entry.touch()
                return bool(shutil.copyfile(entry, build / product))
            if self._make_has_built(product, sources):
                return bool(shutil.copyfile(BUILD / product, build / product))
        (build / product).unlink(missing_ok=True)  # make would take half a copy for a whole one
        return False

    def keep(self, product: str, sources: List[str], build: Path) -> None:
        draft = self.folder / secrets.token_hex(8)
        with contextlib.suppress(OSError):
            shutil.copyfile(build / product, draft)
            draft.replace(self._entry(product, sources))
        with contextlib.suppress(OSError):
            draft.unlink()
