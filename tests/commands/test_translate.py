"""`faultline translate`: the answers to exam questions, and refusals that name their cause."""
import json
import random
import shlex
import subprocess

import pytest

from harness import FAULTLINE

SMALL = "--page-size 32 --levels 5,5 --entry-size 1"


def call(words, *more):
    return subprocess.run([FAULTLINE, "translate", *shlex.split(words), *map(str, more)],
                          capture_output=True, text=True, timeout=60)


def translate(words, *more):
    done = call(words, *more, "--json", "-")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def each(answer, key="physical"):
    return [access[key] for access in answer["accesses"]]


@pytest.mark.parametrize("words, wanted", [
    ("--pages 64 --page-size 1K --frames 32", {"virtual_bits": 16, "physical_bits": 15}),
    ("--virtual-bits 32 --page-size 4KB --physical-size 512M --entry-size 4",
     {"pages": 2**20, "frames": 2**17, "levels": [20], "flat_table_bytes": 4 << 20,
      "inverted_table_bytes": 512 << 10, "table_bytes": None}),
    ("--virtual-bits 64 --page-size 4K --entry-size 8 --levels fit",
     {"levels": [7, 9, 9, 9, 9, 9], "flat_table_bytes": 2**55}),
    ("--virtual-bits 32 --levels 9,11", {"page_size": 4096, "flat_table_bytes": None}),
    ("--entry x86 --used 0+8K,0x400000+8K,4K+4K", {"table_bytes": 3 * 4096}),
    ("--page-size 4K --levels 2,9,9 --entry-size 8 --used 0x3ffff000+8K",
     {"table_bytes": 32 + 4 * 4096}),
    ("--entry x86-64 --used 0+256T", {"table_bytes": 4096 * (1 + 512 + 512**2 + 512**3)}),
    ("--virtual-bits 14 --page-size 64 tlb=16 tlb-ways=4",
     {"tlb_tag_bits": 6, "tlb_sets": 4, "tlb_reach_bytes": 1024})])
def test_sizes(words, wanted):
    answer = translate(words)
    assert {key: answer[key] for key in wanted} == wanted


def test_a_list_of_pages():
    answer = translate("--page-size 1K --map '0:4 1:7:r 2:-' tlb=4 tlb-ways=2 "
                       "1052 1052:w 2221 0x10:w 5499")
    assert each(answer) == [7196, None, None, 4112, None]
    assert each(answer, "page") == [1, 1, 2, 0, 5] and each(answer, "offset")[:3] == [28, 28, 173]
    assert each(answer, "tlb_set") == [1, 1, 0, 0, 1] and each(answer, "tlb_tag") == [0, 0, 1, 0, 2]
    assert "no right to write" in each(answer, "fault")[1]
    assert each(translate("--page-size 100 --map 3:9 0345")) == [945]


def test_segments():
    assert each(translate("--segments '219:600 2300:14:r' 0:430 0:599 0:600 1:10 1:10:w 2:0")) == [
        649, 818, None, 2310, None, None]
    assert each(translate("--virtual-bits 14 --segments '32K:2K 34K:3K - 28K:-2K' "
                          "100 4200 8192 15K 14K 14335")) == [
        32868, 34920, None, 27648, 26624, None]


def small_machine():
    """Drawn tables of two levels: memory, the directory's page, and the mappings."""
    draw = random.Random(5)
    free = draw.sample(range(128), 128)
    memory, root = bytearray(draw.randrange(128) for _ in range(4096)), free.pop()
    mapped = {page: free.pop() for page in draw.sample(range(1024), 20)}
    for page, frame in mapped.items():
        if memory[root * 32 + page // 32] < 128:
            memory[root * 32 + page // 32] = 128 + free.pop()
        memory[(memory[root * 32 + page // 32] - 128) * 32 + page % 32] = 128 + frame
    return memory, root, mapped


FORMS = {"pages": lambda at, data: f"page {at // 32:3}:{data.hex()}",
         "spaced": lambda at, data: f"page {at // 32}: {data.hex(' ').upper()} ",
         "addresses": lambda at, data: f"{at:x}: {data.hex(' ')}",
         "gdb": lambda at, data: f"{at:#x} <memory+{at}>:\t" + "\t".join(
             f"{int.from_bytes(data[n:n + 4], 'little'):#010x}" for n in range(0, 32, 4)),
         "xxd": lambda at, data: f"{at:08x}: {data.hex(' ', 2)}  " + "".join(
             chr(byte) if 32 <= byte < 127 else "." for byte in data)}


def lines_of(memory, form="pages"):
    return [FORMS[form](at, memory[at:at + 32]) for at in range(0, len(memory), 32)]


@pytest.mark.parametrize("form", FORMS)
def test_every_page_of_a_dump(tmp_path, form):
    memory, root, mapped = small_machine()
    (tmp_path / "dump").write_text("\r\n".join(["Memory", *lines_of(memory, form)]), "utf-16")
    answer = translate(f"{SMALL} --root {root * 32} --dump", tmp_path / "dump",
                       *range(7, 32768, 32))
    wanted = [mapped[page] * 32 + 7 if page in mapped else None for page in range(1024)]
    assert each(answer) == wanted
    assert each(answer, "value") == [place and memory[place] for place in wanted]
    assert {None, "the level 1 entry is not valid",
            "the level 2 entry is not valid"} == set(each(answer, "fault"))


def test_osteps_multilevel_printout_needs_no_flag(tmp_path):
    memory, root, mapped = small_machine()
    (tmp_path / "saved").write_text("\n".join([
        "ARG seed 0", "ARG allocated 20", "", *lines_of(memory), "",
        f"PDBR: {root}  (decimal) [This means the page directory is held in this page]",
        *(f"Virtual Address {page * 32 + 1:04x}: Translates To What?" for page in mapped)]))
    assert each(translate("--dump", tmp_path / "saved")) == [
        frame * 32 + 1 for frame in mapped.values()]
    mistaken = call(f"{SMALL} --root {root} --dump", tmp_path / "saved")
    assert mistaken.returncode == 2 and f"{root * 32:#x}" in mistaken.stderr


def test_osteps_other_printouts(tmp_path):
    (tmp_path / "linear").write_text(
        "ARG address space size 16k\nARG phys mem size 64k\nARG page size 4k\n"
        "Page Table (from entry 0 down to the max size)\n"
        "  [       0]  0x80000000\n  [       1]  0x00000000\n  0x8000000c\n  0x00000000\n"
        "  VA 0x00002229 (decimal: 8745) --> PA?\n  VA 0x00001369 (decimal: 4969) --> PA?\n"
        "  VA 0x00000003 (decimal: 3) --> PA?\n")
    answer = translate("--dump", tmp_path / "linear")
    assert each(answer) == [0xc229, None, 3] and each(answer, "value") == [None] * 3
    (tmp_path / "segments").write_text(
        "ARG address space size 1k\nARG phys mem size 16k\n"
        "  Segment 0 base  (grows positive) : 0x00001000 (decimal 4096)\n  Segment 0 limit  : 400\n"
        "  Segment 1 base  (grows negative) : 0x00003000 (decimal 12288)\n  Segment 1 limit : 300\n"
        "  VA  0: 0x00000010 (decimal:   16) --> PA?\n  VA  1: 0x000003ff (decimal: 1023) --> PA?\n"
        "  VA  2: 0x00000200 (decimal:  512) --> PA?\n")
    assert each(translate("--dump", tmp_path / "segments")) == [4112, 12287, None]


def test_x86_entries_have_rights_at_each_level_and_large_pages(tmp_path):
    (tmp_path / "dump").write_text("1000: 0x00002007 0x00002005 0x00c00083 0x00002006\n"
                                   "2000: 27500000 05600000 03700000\n")
    words = f"--entry x86 --root 0x1018 --dump {tmp_path / 'dump'}"
    assert each(translate(words, "4:w", "0x1004", "0x1004:w", "0x2004", "0x400004", "0x400004:w",
                          "0x812345", "0xc00000")) == [
        0x5004, 0x6004, None, 0x7004, 0x5004, None, 0xc12345, None]
    assert each(translate(words, "--user", "4", "0x2004"), "fault") == [
        None, "the level 2 entry is kernel-only"]
    lacking = call(words, "0x3000")
    assert lacking.returncode == 2 and "lacks 0x200c" in lacking.stderr


def test_entries_of_the_questions_own_design(tmp_path):
    (tmp_path / "dump").write_text("0: 0031 0053\nzero: 00\n")
    done = call("--page-size 16 --pages 2 --entry-size 2 --entry valid=0,write=1,frame=4-11 "
                "--byte-order big --root 0 1:w 0x11:w --dump", tmp_path / "dump")
    assert "level 1 entry is read-only" in done.stdout and "5 * 16 + 1 = 0x51" in done.stdout
    assert "passed over 1 line" in done.stderr


@pytest.mark.parametrize("words, told", [
    ("--virtual-bits 32", "give --page-size"),
    ("--page-size 4K --virtual-bits 32 --levels 10,9", "by --levels 10,9"),
    ("--page-size 4K --physical-bits 30 --physical-size 2G", "by --physical-size 2G"),
    ("--page-size 3000 --virtual-bits 32", "not a power of two"),
    ("--page-size 4K --virtual-bits 8", "whole number of pages"),
    ("--page-size 4K --virtual-bits 32 --levels fit", "needs --entry-size"),
    ("--page-size 4K --virtual-bits 16 0x10000", "needs 17 bits"),
    ("--page-size 4K 611c", "write 0x611c"),
    ("--page-size 4K --frames 4 --map 0:4", "only 4 frames"),
    ("--page-size 4K tlb=6 tlb-ways=4", "whole number of sets"),
    ("--entry x86 --page-size 8K", "by --entry x86"),
    ("--segments 0:10 5", "SEGMENT:OFFSET")])
def test_givens_that_conflict_or_settle_nothing(words, told):
    done = call(words)
    assert done.returncode == 2 and told in done.stderr and not done.stdout
