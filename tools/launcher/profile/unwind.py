"""The copy of a program that is profiled: it has a table for the kernel to find callers with.

The compiler's unwind tables (DWARF's call frame information) say how to restore every register at
every instruction. The kernel needs only the return address and EBP, so each row becomes one
`struct rule` of mm/watch/profile.c. Nothing in the program moves, so it pages as it did.
"""
import re
import struct
from pathlib import Path
from typing import Dict, Iterator, List, NamedTuple, Optional, Tuple

from ..guest.disks import BLOCK, PAGE
from . import binutils
from .binutils import Symbol
from .program import Program

UNKNOWN, OWN_CODE, OUTERMOST, FROM_ESP, FROM_EBP = range(5)
IN_MALLOC = 0x80
TRAP = 0x6e  # outsb: one byte like `ret`, and forbidden to a program

# In glibc 2.43, malloc and calloc may end with a jump to a second half, such as __libc_malloc2.
RETURNS_A_BLOCK = re.compile(r"(__libc_)?(malloc|calloc|realloc)2?|_mid_memalign(\..*)?")
# These are in assembly. glibc 2.36's tables miscount what the first two push. Our runtime's has no
# table, and nor has glibc 2.31's _exit.
MISCOUNTED = ("memcpy", "__strchr_ia32", "system_call", "_exit")
ENDS = ("_init", "_fini")  # like all of crtstuff.c, these run only before main() or after it
FRAME = re.compile(r"(esp|ebp)\+(\d+)")
SAVED = re.compile(r"c-(\d+)")
FUNCTION_ROWS = re.compile(r" FDE cie=(\w+) pc=(\w+)\.\.(\w+)\n((?:.+\n)*)")
COMMON_ROWS = re.compile(r"(?m)^(\w+) \w+ \w+ CIE .*\n((?:.+\n)*)")


class Rule(NamedTuple):
    type: int
    frame_words: int = 0
    ebp_words: int = 0


JUST_CALLED = Rule(FROM_ESP, 1)


def rule_of(frame: str, ebp: str, return_address: str) -> Rule:
    """From three cells of a row that readelf prints, such as esp+16, c-8 and c-4."""
    if return_address == "u":
        return Rule(OUTERMOST)
    based, saved = FRAME.fullmatch(frame), SAVED.fullmatch(ebp)
    if not based or return_address != "c-4" or not (saved or ebp in ("u", "s")):
        return Rule(UNKNOWN)
    frame_words, ebp_words = int(based[2]) // 4, int(saved[1]) // 4 if saved else 0
    if frame_words > 0xffff or ebp_words > 0xff:
        return Rule(UNKNOWN)
    return Rule(FROM_ESP if based[1] == "esp" else FROM_EBP, frame_words, ebp_words)


def read_rows(text: str, known: Dict[Tuple[str, str, str], Rule]) -> Iterator[Tuple[int, Rule]]:
    """`text` is a line of titles, and then the rows. `known` saves reading equal rows twice."""
    titles, *rows = re.sub(r" \(\w+\)", "", text).splitlines()  # a register is "r1 (ecx)"
    ebp = titles.split().index("ebp") if "ebp" in titles else 0
    for cells in map(str.split, rows):
        if len(cells) > max(ebp, 2) and len(cells[0]) == 8:
            key = cells[1], cells[ebp] if ebp else "u", cells[-1]
            if key not in known:
                known[key] = rule_of(*key)
            yield int(cells[0], 16), known[key]


def library_rules(program: Program) -> Dict[int, Rule]:
    rules: Dict[int, Rule] = {}
    known: Dict[Tuple[str, str, str], Rule] = {}
    said = binutils.run("readelf", "--debug-dump=frames-interp", program.path)
    initial = {offset: rule for offset, rows in COMMON_ROWS.findall(said) if rows
               for _, rule in read_rows(rows, known)}
    for common, first, end, rows in FUNCTION_ROWS.findall(said):
        start = int(first, 16)
        if start and not program.is_own_code(start):  # 0 is a function that the linker dropped
            rules[start] = initial.get(common, Rule(UNKNOWN))
            rules.update(read_rows(rows, known) if rows else ())
            rules.setdefault(int(end, 16), Rule(UNKNOWN))
    return rules


def counted_rules(program: Program, function: Symbol) -> Dict[int, Rule]:
    """From the pushes and pops of a function. Empty if it moves ESP in any other way."""
    rules: Dict[int, Rule] = {}
    rule: Optional[Rule] = JUST_CALLED
    for address, name, operands in binutils.instructions(program.path, function):
        if operands.endswith(",%esp") or name == "leave":
            return {}
        rule = rules[address] = rules.get(address) or rule or Rule(UNKNOWN)
        if name in ("push", "pop"):
            words = rule.frame_words + (1 if name == "push" else -1)
            ebp_words = (words if name == "push" else 0) if operands == "%ebp" else rule.ebp_words
            rule = Rule(rule.type, max(words, 0), ebp_words)
        elif name.startswith("j") and not operands.startswith("*"):
            if address < int(operands, 16) < function.start + function.size:
                rules[int(operands, 16)] = rule
        if name in ("jmp", "ret"):
            rule = None
    return rules


def all_rules(program: Program) -> Dict[int, Rule]:
    if not program.functions:
        return {0: Rule(OWN_CODE)}
    rules = {0: Rule(UNKNOWN), **library_rules(program)}
    for function in program.functions:
        start = function.start
        if start not in program.library:
            continue
        if start == program.entry or function.origin == "crtstuff.c" or function.name in ENDS:
            rules[start] = Rule(OUTERMOST)
        elif function.name in MISCOUNTED:
            rules.update(counted_rules(program, function))
        elif rules.get(start, Rule(UNKNOWN)).type == UNKNOWN:
            rules[start] = JUST_CALLED  # which holds at the first instruction of any function
            rules.setdefault(start + 1, Rule(UNKNOWN))
    for section in program.sections:
        if "X" in section.flags:
            rules.setdefault(section.start + section.size, Rule(UNKNOWN))
        if section.name in (".plt", ".iplt"):  # in a static program, each entry is just a jump
            rules[section.start] = JUST_CALLED
    rules.update((function.start, Rule(OWN_CODE)) for function in program.functions
                 if function.start not in program.library)
    return rules


def allocators(program: Program) -> List[Symbol]:
    """Only glibc's, whose blocks begin with their size."""
    if not any(function.name == "_int_malloc" for function in program.functions):
        return []
    return list({function.start: function for function in program.functions
                 if RETURNS_A_BLOCK.fullmatch(function.name)
                 and function.start in program.library}.values())


def table(program: Program) -> bytes:
    """The rules from the start of a sector, and then a sector that counts them."""
    rules = all_rules(program)
    in_malloc = {address for function in allocators(program)
                 for address in range(function.start, function.start + function.size)}
    packed, previous = [], None
    for address, rule in sorted(rules.items()):
        fields = rule.frame_words, rule.ebp_words, rule.type | IN_MALLOC * (address in in_malloc)
        if fields != previous:
            packed.append(struct.pack("<IHBB", address + program.base & 0xffffffff, *fields))
        previous = fields
    return padded(b"".join(packed), BLOCK) + padded(b"UNWIND 1" + struct.pack("<I", len(packed)),
                                                    BLOCK)


def padded(data: bytes, unit: int) -> bytes:
    return data + bytes(-len(data) % unit)


def write_copy(program: Program, path: Path) -> bool:
    """Returns whether the copy reports malloc's blocks. They are of use only with lines."""
    image = bytearray(program.path.read_bytes())
    returns = [address for function in (allocators(program) if program.has_lines else ())
               for address, name, operands in binutils.instructions(program.path, function)
               if name == "ret" and not operands]
    for address in returns:
        if section := program.section_at(address):
            image[section.offset + address - section.start] = TRAP
    path.write_bytes(padded(bytes(image), PAGE) + table(program))
    return bool(returns)
