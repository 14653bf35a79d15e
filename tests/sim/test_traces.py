"""Reading traces: every form, files as people bring them, doubtful ones, and the limits."""
import gzip
from pathlib import Path
from typing import Callable, Dict, Optional

import pytest

from simulate import optimised, sanitized  # noqa: F401
from launcher.errors import Failure
from launcher.simulator import simulation
from launcher.simulator.traces import read_file, read_string

pytestmark = pytest.mark.usefixtures("sanitized")

Capture = pytest.CaptureFixture[str]

# Each is: read x, write y, read x, write z.
SAMPLES = {
    "string": ("7 12:w\n7\n300:w\n", "7 12 7 300"),
    "address": ("0041f7a0 R\n13f5e2c0 W\n0041fffc R\n7ffd1234abcd W\n",
                "0x41f 0x13f5e 0x41f 0x7ffd1234a"),
    "load-store": ("l 0x1fffff58 1\ns 0x30031f10 3\nl 0x1ffff000 0\ns 0xffffffff1fffff58 12\n",
                   "0x1ffff 0x30031 0x1ffff 0xffffffff1ffff"),
    "lackey": ("I  0400d7d4,8\n S 00600aa0,1\n L 0400dff8,8\n M 1ffefffd38,4\n",
               "0x400d 0x600 0x400d 0x1ffefff"),
    "faultline": ("# faultline trace 1\nR 1:0804a\nW 12:0804a\nF 1:bffff\nR 1:0804a\nW 1:bffff\n",
                  "1:0804a 12:0804a 1:0804a 1:bffff"),
}

VARIANTS: Dict[str, Callable[[str], bytes]] = {
    "clean": str.encode,
    "crlf and mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "other case": lambda text: text.swapcase().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "semicolons": lambda text: text.replace(" ", ";").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "remarks": lambda text: ("==12== Lackey\n" + text.replace(
        "\n", " # caf\xe9\n\n,,\n# 1 2\n==12== \n--12-- x\n")).encode("latin-1"),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip in two parts": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:3], text[3:])),
}


def names(data: bytes, form: Optional[str] = None) -> str:
    return " ".join(name + ":w" * write for name, write in read_file(data, form))


def refusal(data: bytes, form: Optional[str] = None) -> str:
    with pytest.raises(Failure) as failure:
        read_file(data, form)
    assert failure.value.status == 2
    return str(failure.value)


@pytest.mark.usefixtures("optimised")
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("form", SAMPLES)
def test_variant(form: str, variant: str, tmp_path: Path, capsys: Capture) -> None:
    text, pages = SAMPLES[form]
    path = tmp_path / "a trace"
    path.write_bytes(VARIANTS[variant](text))
    assert read_file(path) == list(zip(pages.split(), [False, True, False, True]))
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("form", SAMPLES)
def test_titles_are_skipped_aloud(form: str, capsys: Capture) -> None:
    text = SAMPLES[form][0].encode()
    assert simulation.simulate(text, ["frames=1"])[0]["format"] == form
    assert read_file(b"Trace of gcc, run 2\n\nreference\n" + text) == read_file(text)
    notes = capsys.readouterr().err
    assert "line 1: skipped 'Trace of gcc, run 2'" in notes and "line 3: skipped" in notes


@pytest.mark.parametrize("text, expected", [
    ("a,b, c;d", "a b c d"),
    ("a:w A:W a:r", "a:w A:w a"),
    ("07 7 0x7 18446744073709551615", "7 7 7 18446744073709551615"),
    ("x {a{b:w}2}2 y", "x a b:w b:w a b:w b:w y"),
    ("{ 1\n2 }2", "1 2 1 2"),
    ("main\n1 2", "main 1 2"),
    ("0041f7a0 R", "0041f7a0 R"),
    ("α 页 stack-1 lib.so", "α 页 stack-1 lib.so"),
])
def test_string(text: str, expected: str, capsys: Capture) -> None:
    assert read_string(text) == [(word.replace(":w", ""), word.endswith(":w"))
                                 for word in expected.split()]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("data, form, expected, note", [
    (b"Reference string\na b c\n", None, "a b c", "line 1: skipped 'Reference string'"),
    (b"My trace\nheap stack heap\n", None, "My trace heap stack heap", "if it is a title"),
    (b"heap stack\nheap code\n", None, "heap stack heap code", ""),
    (b"a b c\n1 2\n", None, "a b c 1 2", "line 1: 'a' is read as a page"),
    (b"1\n2\nTotal\n", None, "1 2 Total", "line 3: 'Total' is read as a page"),
    (b"page\nNaN\n2\n", None, "NaN 2", "line 2: 'NaN' is read as a page"),
    (b"Page references\n1 2 3\n", None, "1 2 3", "line 1: skipped"),
    (b"1\n*\n2\n", None, "1 2", "line 2: skipped: a lone *"),
    (b"A R W B R\n", None, "A R W B R", ""),
    (b'page,op\n"1","R"\n2,write\n', None, "1 2:w", "skipped 'page,op'"),
    (b",page\n0,7\n1,0\n", None, "7 0", "--fields -,page"),
    (b'"","page"\n"1",7\n"2",0\n', None, "7 0", "--fields -,page"),
    (b"time,page\n1,5\n2,6\n", None, "5 6", "--fields -,page"),
    (b"page,note\n1,first one\n2,second\n", None, "1 2", "--fields page,-"),
    (b"1,R\nb,W\n", "pages", "1 b:w", ""),
    (b"1000 R\n2000 W\n", "address", "0x1 0x2:w", ""),
    (b"R 0x1000\nW 0x2000\n", None, "0x1 0x2:w", ""),
    (b"0 R\n0041f7a0 W\n", None, "0x0 0x41f:w", ""),
    (b"134512640 R\n", None, "0x134512", "read as a hex address"),
    (b"0041f7a0\n0041f7a4\n", "address-list", "0x41f 0x41f", ""),
])
def test_doubtful_file_is_read(data: bytes, form: Optional[str], expected: str, note: str,
                               capsys: Capture) -> None:
    assert names(data, form) == expected
    notes = capsys.readouterr().err
    assert note in notes if note else not notes


@pytest.mark.parametrize("data, message", [
    (b"1,R\n2,W\n", "line 1: '1,R' may be a page and R or W"),
    (b"page,op\n0x41f,R\n", "line 2: '0x41f,R' looks like an address"),
    (b"l 1000 4\n", "--format lackey"),
    (b"0041f7a0\n0041f7a4\n", "--format address-list"),
    (b"0x1040\n0x1044\n", "--format address-list"),
    (b"00401000\n00401004\n", "--format address-list"),
    (b"page,op\n", "a header with no references"),
    (b'page\n1\n"2,000"\n', "line 3: this comma in quotes"),
    (b"page\n1\n#N/A\n", "line 3: '#N/A' is a spreadsheet's error"),
    (b"1,5,R\n2,6,W\n", "row of a table"),
    (b"0041f7a0 R 4\n", "not in a known form"),
    (b"0041f7a0 R\r\n\r\n0041f7a0 X\r\n", "line 3: cannot read '0041f7a0 X'"),
    (b"0041f7a0 Rread\n0041f7a0 R\n", "line 1: cannot read"),
    (b"0041f7a0 R\n0041f7", "line 2: cannot read"),
    (b"0041f7a0 R\n10000000000000000 R\n", "up to 64 bits"),
    (b"# faultline trace 1\nR 1:0804", "line 2: cannot read"),
    (b"# faultline trace 2\nR 1:08048\n", "line 1: this trace is of version 2"),
    (b"1 2\n3 -1\n", "line 2: '-1' is not a page"),
    (b"1 2.5", "'2.5' is not a page"),
    (b"a:x", "'a:x' is not a page"),
    ("1 \u2460".encode(), "'\u2460' is not a page"),
    (b"1\xa3\xac2", r"'1\xa3\xac2' is not a page"),
    (b"a \x1b[2J", r"'\x1b' is not a page"),
    (b"a\nb\nc\0", "line 3: a zero byte"),
    ("a\nb".encode("utf-16")[:-1], "line 2: "),
    (gzip.compress(b"1 2 3")[:-4], "gzip file is damaged"),
    (gzip.compress(b"1 2 3") + b"more", "gzip file is damaged"),
    (b"PK\x03\x04....", "a spreadsheet"),
    (b"", "no references"),
    (b"# faultline trace 1\nF 1:08048\n", "no references"),
    (b"a\n{ b\nc", "line 2: this { is never closed"),
    (b"a }2", "has no {"),
    (b"{ a } 2", "needs a count"),
    (b"{a}2b", "'}2b' needs a count"),
    (b"{ a }0", "needs a count"),
    (b"{ }2", "nothing between"),
    (b"{ a }100000001", "from 1 to 100000000"),
    (b"{{{ a }1000 }1000 }1000", "at most 100000000 references"),
    (b"{ a }2 { a }99999999", "at most 100000000 references"),
    (b"{" * 33, "at most 32 deep"),
    (b"a " + b"n" * 65, "longer than 64 bytes"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refused(data: bytes, message: str) -> None:
    assert message in refusal(data)


def test_just_within_the_limits() -> None:
    assert names(b"{" * 32 + b"n" * 64 + b" }1" * 32) == "n" * 64


@pytest.mark.parametrize("shift", range(3))
def test_lines_are_counted_across_blocks(shift: int) -> None:
    assert "line 200001:" in refusal(b" " * shift + b"1\r\n" * 200_000 + b"?")


def test_many_pages_stay_apart() -> None:
    """Low numbers index an array; high ones and names go through a hash table."""
    pages = [page for number in range(9000)
             for page in (str(number), f"p{number}", str((number + 1) << 40))] * 2
    assert names(" ".join(pages).encode()).split() == pages


def test_a_title_above_one_long_line() -> None:
    assert len(read_file(b"A long string\n" + b"12 " * 200_000)) == 200_000


@pytest.mark.usefixtures("optimised")
def test_limits_on_size() -> None:
    assert "line 2: too long" in refusal(b"a\n" + b" " * (64 << 20))
    assert "more than 1000000 pages and groups" in refusal(b"{" + b" 1" * 1_000_000)
    assert "more than 20000000 references" in refusal(b"{ a }30000000")
