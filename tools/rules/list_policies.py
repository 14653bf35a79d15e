"""list_policies.py FOLDER SOURCE...: finds the policies, and their options, for the build.

It writes policies.inc, policy_options.def and policy_interface.inc in FOLDER, and fails if a name
is taken twice.
"""
import re
import sys
from pathlib import Path
from typing import Dict, Iterator, List, Tuple

STRING = r'"(?:\\.|[^"\\\n])*"'
COMMENT = re.compile(rf"({STRING}|'(?:\\.|[^'\\\n])*')|/\*.*?\*/|//[^\n]*", re.DOTALL)
POLICY = re.compile(rf'^const\s+struct\s+policy\s+(\w+)\s*=((?:{STRING}|[^";])*);', re.MULTILINE)
OPTION = re.compile(rf'^\s*POLICY_OPTION\s*\(\s*(\w+)\s*,((?:{STRING}|[^";])*)\)\s*;', re.MULTILINE)
DECLARATION = re.compile(r"^(?!static|typedef)(?:PRINTF_LIKE\(\d\) )?\w[^;{}#=]*?\b(\w+)\)?"
                         r"\([^;{}]*\);", re.MULTILINE)
BUILT_IN_OPTIONS = Path("kernel/base/options.def")


def code_of(source: str) -> str:
    text = Path(source).read_text(encoding="utf-8-sig", errors="replace")
    return COMMENT.sub(lambda match: match[1] or " ", text)


def names_of(symbol: str, fields: str, code: str) -> Iterator[str]:
    """A name may be written out, or be a macro of the same file."""
    yield f"the definition {symbol}"
    names = set()
    for word in re.findall(rf"\.(?:name|alias)\s*=\s*({STRING}|\w+)", fields):
        macro = re.search(rf"#\s*define\s+{re.escape(word)}\s+({STRING})", code)
        names.add((macro[1] if macro else word).lower())
    yield from (f"the name {name}" for name in sorted(names) if name.startswith('"'))


def claim(owners: Dict[str, str], what: str, source: str) -> None:
    if what in owners:
        sys.exit(f"{source}: error: {what} is taken already, by {owners[what]}; choose another")
    owners[what] = source


def read_sources(sources: List[str]) -> Tuple[List[str], List[str]]:
    """The lines of the two files. Several policies may declare an option, if they do so alike."""
    built_in = re.findall(r"^OPTION\((\w+)", BUILT_IN_OPTIONS.read_text(), re.MULTILINE)
    owners = {f"the option {field}": str(BUILT_IN_OPTIONS) for field in built_in}
    policies: List[str] = []
    options: List[str] = []
    for source in sources:
        code = code_of(source)
        for symbol, fields in POLICY.findall(code):
            for what in reversed(list(names_of(symbol, fields, code))):
                claim(owners, what, source)
            policies.append(f"POLICY({symbol})\n")
        for field, rest in OPTION.findall(code):
            line = f'DECLARED({field}, "{field.replace("_", "-")}", {" ".join(rest.split())})\n'
            if line not in options:
                claim(owners, f"the option {field}", source)
                options.append(line)
    return policies, options


def interface(policies: List[str]) -> str:
    """What a policy that is linked at boot may use (mm/policy_loader.c)."""
    headers = [path for path in sorted(Path("mm/policy").glob("*.h")) if path.name != "pool.h"]
    names = {name for header in (*headers, Path("kernel/lib/string.h"))
             for name in DECLARATION.findall(code_of(str(header)))}
    return "".join([*(f"EXPORT({name})\n" for name in sorted(names)),
                    *(line.replace("POLICY", "EXPORT", 1) for line in policies)])


def main(folder: str, *sources: str) -> None:
    policies, options = read_sources(list(sources))
    definitions = Path(folder) / "policy_options.def"
    # Most of the kernel includes this one, so it is left alone unless it has changed.
    if not definitions.exists() or definitions.read_text(encoding="utf-8") != "".join(options):
        definitions.write_text("".join(options), encoding="utf-8")
    (Path(folder) / "policy_interface.inc").write_text(interface(policies), encoding="utf-8")
    (Path(folder) / "policies.inc").write_text("".join(policies), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
