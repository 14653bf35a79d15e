"""Files as courses hand them out: each is read rightly, or refused with the flag that mends it."""
import pytest

from harness import faultline
from simulate import ROOT, read

CASES = ROOT / "tests/sim/cases"
SOURCE = {"sim": [], "refs": ["--file"], "compare": ["--trace"]}
COMMANDS = ["sim", *(pytest.param(name, marks=pytest.mark.slow) for name in ("refs", "compare"))]
START_STOP = "--fields pid,op,address,- --radix 16"


def played(command, name, flags):
    return faultline(command, "policy=fifo", "frames=2", *flags.split(), *SOURCE[command],
                     CASES / name)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("name, flags, counts, note", [
    ("dirty-header.csv", "", (6, 6, 2), "1 is a write"),
    ("rw-header.csv", "", (3, 3, 1), "1 is a write"),
    ("frames-first.txt", "", (7, 7, 0), "equals frames=; if it counts the frames, leave it out "
                                        "with --skip-lines 1"),
    ("frames-first.txt", "--skip-lines 1", (6, 6, 0), ""),
    ("start-stop.trace", f"{START_STOP} --skip ^ST", (5, 4, 1), ""),
    ("start-stop.trace", f"{START_STOP} --skip START --skip STOP", (5, 4, 1), ""),
    ("ends-minus-one.txt", "--skip ^-1", (4, 4, 0), ""),
    ("binary-addresses.txt", "--page-size 256 --radix 2", (4, 2, 0), ""),
])
def test_file_is_read(command, name, flags, counts, note):
    result = played(command, name, flags).ok()
    report = result.report.get("runs", [result.report])[0]
    assert (report["references"], report["faults"], report["pages_out"]) == counts
    assert note in result.err if note else "line" not in result.err


@pytest.mark.parametrize("name, flags, told", [
    ("header-only.csv", "", "a header with no references"),
    ("spaced-hex.txt", "--page-size 4K", "'0x0001 2000' may be one address with a space"),
    ("start-stop.trace", START_STOP, "--skip PATTERN"),
    ("ends-minus-one.txt", "", "end mark; leave its line out with --skip"),
    ("binary-addresses.txt", "", "--radix 2"),
])
def test_file_is_refused(name, flags, told):
    result = played("sim", name, flags)
    assert result.status == 2 and told in result.err


@pytest.mark.parametrize("text, flags, pages", [
    ("a\r\nEND\r\nb\r\n", ["--skip", "^END$"], "a b"),
    ("run 12\n1\n2\n", ["--skip", r"run \d+"], "1 2"),
    ("3 2\n0041f7a0 W\n", ["--skip-lines", "1"], "0x41f:w"),
    ("x\n" * 200_000 + "1\n", ["--skip-lines", "200000"], "1"),
    ("0101 1100 0b11", ["--radix", "2", "--page-size", "4"], "1 3 0"),
    (f"{1 << 31:b} W\n{4096:032b} R\n", ["--radix", "2"], "524288:w 1"),
    ("W,110\nR,001\n", ["--fields", "op,address", "--radix", "2", "--page-size", "2"], "3:w 0"),
    ("0110, 0000 | { 1001 }2.", ["--format", "bits"], "1 2 0 3 0 3"),
    ("0x1000 4096 0x3000 0x4000", ["--radix", "10"], "0x1 0x1 0x3 0x4"),
], ids=lambda value: str(value)[:20])
def test_flag_reads_it(text, flags, pages):
    assert read(text, *flags) == (pages, "")


@pytest.mark.parametrize("text, pages, note", [
    ("Page# dirty?\n1 1\n2 0\n", "1:w 2", "1 is a write"),
    ("page;Modified (?)\n1;Y\n2;N\n", "1:w 2", "page,op"),
    ("page,flag\n1,1\n2,0\n", "1 2", "'flag' marks writes, they are lost"),
    ("t,page,type\n5,1,RFO\n6,2,PREFETCH\n", "1 2", "'type' marks writes, they are lost"),
    ("page,what\n1,store\n2,prefetch\n", "1 2", "'what' marks writes, they are lost"),
    ("time,page\n0,1\n1,2\n2,1\n", "1 2 1", "--fields -,page\n"),
])
def test_a_header_says_what_becomes_of_the_writes(text, pages, note):
    found, said = read(text)
    assert found == pages and note in said


@pytest.mark.parametrize("text, flags, told", [
    ("Trace of a run\nPage#,dirty?\n", [], "no references below"),
    ("pid page\n", ["--fields", "pid,page"], "no references below"),
    ("5 6 7 -1", ["--pasted"], "end mark"),
    ("1 5\n" * 100 + "-1 -1\n", ["--fields", "pid,page"], "101: '-1' is not a page, but may be an"),
    ("0x0001 2000\n0x0003 2000\n", ["--page-size", "4K"], "a space"),
    ("0001 A000, 0003 2000", ["--radix", "16"], "a space"),
    ("0000 0001 0000 0100\n", ["--radix", "2", "--page-size", "256"], "a space"),
    ("0101 0121", ["--radix", "2", "--page-size", "4"], "not a binary address"),
    ("0110 101", ["--format", "bits"], "does not have 4 bits"),
    ("0 1 1 0\n1 0 1 0\n", ["--format", "bits"], "cannot read '0'"),
    ("0110 0120", ["--format", "bits"], "cannot read '0120'"),
    ("1 2", ["--skip", "("], "not a regular expression"),
    ("1 2", ["--skip-lines", "1"], "lines that are not skipped"),
    ("x\n1\n2 ?\n", ["--skip", "x"], "line 3:"),
], ids=lambda value: str(value)[:20])
def test_refusal_names_the_cause(text, flags, told):
    found, said = read(text, *flags)
    assert found is None and told in said


def test_a_pattern_that_matches_nothing_is_noted():
    found, said = read("1 2", "--skip", "^STOP")
    assert found == "1 2" and "no line matches --skip" in said
