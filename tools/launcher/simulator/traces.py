"""Reference strings and traces as Python lists. The simulator does the parsing, so all agree."""
import io
import os
from typing import Dict, List, Tuple

from . import engine, reading

# A page's name, and whether it is written.
Reference = Tuple[str, bool]


def read_string(text: str) -> List[Reference]:
    """The references of a string such as `a b:w { c d }5`. No line is taken for a title."""
    return read_file(os.fsencode(text), "string")


def read_file(path: engine.Source, format: reading.Form = None) -> List[Reference]:
    """The references of a trace in any form; "-" is standard input. Frees are left out."""
    known: Dict[bytes, Reference] = {}  # one tuple for all equal references, to save memory
    references = []
    for line in io.BytesIO(engine.run(["--dump"], path, format)):
        if line.startswith(b"F"):
            continue
        if line not in known:
            known[line] = (line[2:-1].decode(), line.startswith(b"W"))
        references.append(known[line])
    return references
