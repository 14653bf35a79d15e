#!/usr/bin/python3
"""Checks that includes and imports run downwards through the folders of order.txt.

    tools/layers/check.py [TOP OF THE TREE]
"""
import ast
import re
import sys
from pathlib import Path
from typing import Dict, Iterator, List, Optional, Tuple

Lines = List[List[str]]
Use = Tuple[str, int, str]  # a file, one of its lines, and the path that it uses there


def read_sections(path: Path) -> Dict[str, Lines]:
    sections: Dict[str, Lines] = {}
    section: Lines = []
    for line in path.read_text().splitlines():
        words = line.partition("#")[0].split()
        if line.startswith("["):
            section = sections.setdefault(words[0].strip("[]"), [])
        elif words:
            section.append(words)
    return sections


def depth_of(path: str, order: Lines) -> Optional[int]:
    """None for a path outside this order, or in a folder that the order does not name."""
    folder = path.rpartition("/")[0] + "/"
    for wanted in (path, folder):
        for depth, names in enumerate(order):
            if wanted in names:
                return depth
    return None


def includes(top: Path, file: Path) -> Iterator[Tuple[int, str]]:
    for number, line in enumerate(file.read_text(errors="replace").splitlines(), 1):
        if found := re.match(r'\s*#\s*include\s*["<](.*?)[">]', line):
            for named in (file.parent / found[1], top / found[1]):
                if named.is_file():
                    yield number, named.resolve().relative_to(top).as_posix()
                    break


def imports(top: Path, file: Path) -> Iterator[Tuple[int, str]]:
    for node in ast.walk(ast.parse(file.read_text())):
        base = top / "tools"
        names = node.names if isinstance(node, (ast.Import, ast.ImportFrom)) else []
        if isinstance(node, ast.ImportFrom):
            base = file.parents[node.level - 1] if node.level else base
            base = base.joinpath(*(node.module or "").split("."))
        for name in names:
            named = base.joinpath(*name.name.split("."))
            for module in (named.with_suffix(".py"), named / "__init__.py",
                           base.with_suffix(".py")):
                if module.is_file():
                    yield node.lineno, module.relative_to(top).as_posix()
                    break


def sources(top: Path, order: Lines) -> List[Path]:
    return sorted({file for names in order for name in names for file in (top / name).rglob("*")
                   if file.suffix in (".c", ".h", ".def", ".py")})


def upward_uses(top: Path, order: Lines) -> Iterator[Use]:
    for file in sources(top, order):
        name = file.relative_to(top).as_posix()
        depth = depth_of(name, order)
        if depth is None:
            sys.exit(f"{name}: its folder has no place in tools/layers/order.txt")
        for line, used in imports(top, file) if file.suffix == ".py" else includes(top, file):
            used_depth = depth_of(used, order)
            if used_depth is not None and used_depth < depth:
                yield name, line, used


def problems(top: Path) -> Iterator[str]:
    sections = read_sections(top / "tools/layers/order.txt")
    exceptions = sections.pop("exceptions")
    unused = list(exceptions)
    for order in sections.values():
        for name, line, used in upward_uses(top, order):
            excuses = [each for each in exceptions if name.startswith(each[0]) and used == each[1]]
            unused = [each for each in unused if each not in excuses]
            if not excuses:
                yield f"{name}:{line}: uses {used}, which is above it in tools/layers/order.txt"
    for user, used in unused:
        yield f"tools/layers/order.txt: {user} no longer uses {used}; remove the exception"


if __name__ == "__main__":
    tree = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parents[2]).resolve()
    sys.exit("\n".join(problems(tree)) or 0)
