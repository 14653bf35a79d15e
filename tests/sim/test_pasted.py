"""Strings as they are pasted, addresses and columns; and that no guess about them is silent."""
import random
import re

import pytest

from simulate import command, read

PASTED = ["--pasted"]


@pytest.mark.parametrize("expected, texts", [
    ("7 0 1", ["7-0-1", "7 - 0 - 1", "7–0–1", "7 → 0 → 1", "7->0=>1", "7、0、1。", "（７，０；１）",
               "【7 0 1】", "[7, 0, 1]", "{7,0,1}.", "<7, 0, 1>", "“7 0 1”", "7, 0, and 1.",
               "7\u200b\u30000\u2009·\u20091", "{7, 0}{1}", "| 7 | 0 | 1 |", "7~0~1",
               "7,~0,~1", "- 7\n- 0\n- 1", "7 ► 0 ► 1"]),
    ("1 2:w 1", ["1R 2W 1r", "R1 W2 R1", "1 R 2 W 1 R", "read 1, write 2, read 1", "1 2W 1",
                 "1(R) 2(W) 1", "R(1) W(2) R(1)", "1/R 2/W 1", "1-R 2-W 1-R", "R:1 W:2 R:1",
                 "[(1, 'R'), (2, 'W'), (1, 'R')]", "1 2:write 1", "1_r 2_w 1"]),
    ("1 2 3 5 6 7", ["1…3, 5…7"]),
    ("2 3 4 5", ["2..5", "2 .. 5", "2~5", "2, 3, …, 5", "2,...,5", "2 3 . . . 5", "2 to 5",
                 "2, 3, · · · , 5", "2，3，……，5"]),
    ("5 4 3 2", ["5..2", "5, 4, ..., 2."]),
    ("e d c", ["e..c", "['e', 'd', 'c']"]),
    ("P08 P09 P10", ["P08..P10"]),
    ("1:w 2:w 3:w 1:w 2:w 3:w", ["{1..3:w}2"]),
    ("heap page page code", ["heap page\npage code"]),
    ("A R W B R", ["A R W B R"]),
    ("P1 R1 W1", ["P1 R1 W1"]),
    ("1A 1R 1W", ["1A 1R 1W"]),
])
def test_beyond_doubt(expected, texts):
    for text in texts:
        assert read(text, *PASTED) == (expected, ""), text


@pytest.mark.parametrize("text, expected, named", [
    ("70120.", "7 0 1 2 0", "--format string"),
    ("A-B-A", "A B A", "--format string"),
    ("1R2W3", "1 2:w 3", "--format string"),
    ("42", "42", "--format chars"),
    ("7012 3042", "7012 3042", "--format chars"),
    ("10, 104, 170, 309", "10 104 170 309", "--page-size"),
    ("0120 0120 0120", "120 120 120", "--page-size"),
    ("a W b R", "a:w b", "--format string"),
    ("aR bW a", "a b:w a", "--format string"),
    ("1-3", "1 2 3", "a range"),
    ("2, 4, ..., 8", "2 4 6 8", "counting up by 2"),
    ("2,4…8", "2 4 6 8", "counting up by 2"),
    ("W1R2W1", "1:w 2 1:w", "--format string"),
    ("AwBr", "A:w B", "--format string"),
    ("RA WB RA", "A B:w A", "--format string"),
    ("A-R B-W", "A B:w", "--format string"),
    ("ABCD ABE ABCDE", "ABCD ABE ABCDE", "--format chars"),
    ("0x10 0x14", "16 20", "--page-size"),
    ("1) 7 0", "7 0", "as a label"),
    ("Take the reference string 7, 0", "7 0", "as a label"),
    ("np.array([7, 0])", "7 0", "as a label"),
    ("Frames: 3\nn = 2\n7 0", "7 0", "as a title"),
    ("3\n7 0 1 2", "3 7 0 1 2", "if it counts the frames"),
    ("5\n7\n0\n1\n2\n0", "5 7 0 1 2 0", "if it counts the frames"),
    ("8,192, 12,288", "8 192 12 288", "if it is one"),
    ("P1 A\nP2 A\nP1 B", "P1 A P2 A P1 B", "--fields"),
    ("3 ← 2", "3 2", "left to right"),
    ("Reference string: 7 0", "7 0", "as a label"),
    ("[(0, 5), (1, 5)]", "0 5 1 5", "--fields"),
    ("1 2 3 4\n1 2 5 1\n2 3 4 5", "1 2 3 4 1 2 5 1 2 3 4 5", "--fields"),
    ("l 0x7000 0\ns 0x7004 1\nl 0x7008 0\n", "0x7 0x7:w 0x7", "--fields op,address,pid"),
])
def test_a_guess_is_told(text, expected, named):
    pages, said = read(text, *PASTED)
    assert pages == expected and named in said


@pytest.mark.parametrize("text, flags, expected", [
    ("52415", "--format string", "52415"),
    ("ab\nc页", "--format chars", "a b c 页"),
    ("0099 0100 250W", "--page-size 100", "0 1 2:w"),
    ("8191 8192", "--page-size 8K", "0 1"),
    ("1048576", "--page-size 1MiB", "1"),
    ("0x1ff, 0200H", "--page-size 0x100", "0x1 0x2"),
    ("0b0110 0b1000", "--page-size 4", "0x1 0x2"),
    ("[(1, 5, 'W'), (2, 5, 'R')]", "--fields pid,page,op", "1:5:w 2:5"),
    ("(1, 5)\n(2, 5)\n", "--fields pid,page", "1:5 2:5"),
    ("A:5 B:5, A:6", "--fields pid,page", "A:5 B:5 A:6"),
    ("1|5\n2|5\n", "--fields pid,page", "1:5 2:5"),
    ("1 5W\n2 5:w\n2 6\n", "--fields pid,page", "1:5:w 2:5:w 2:6"),
    ("ff\n100\n", "--radix 16 --page-size 256", "0x0 0x1"),
    ("1030 R\n2040 W\n", "--page-size 512", "2 3:w"),
    ("0041f7a0 R\n", "--page-size 8K", "0x20f"),
    ("18446744073709551615 W\n", "--format address --radix 10", "4503599627370495:w"),
    ("0 1000\n1 2000 4\n", "--format dinero", "0x1 0x2:w"),
    ("0x400500: W 0x3000 8\n", "--format pin", "0x3:w"),
    ("7 2 x y\n3 0\n", "--fields page,count,-", "7 8"),
    ("A,,05,store\nB,a note,5,load\n", "--fields pid,-,page,op", "A:5:w B:5"),
    (" S 00600aa0,1\n", "--fields op,address,pid", "1:0x600:w"),
])
def test_flags_settle_it(text, flags, expected):
    assert read(text, *flags.split()) == (expected, "")


@pytest.mark.parametrize("text, flags, expected", [
    ("PID PAGE\n1 2\n2 2\n", "", "1:2 2:2"),
    ("A trace\nTime\tPage No.\tR/W\n0.5\t5\tW\n", "", "5:w"),
    ("time;address;op\n1;00401000;W\n2;00401004;R\n", "", "0x401:w 0x401"),
    ('page,note,type\n4,"a, b",heap\n', "", "4"),
    ("My trace\nProcess,VPN\nA,x\n", "--fields pid,page", "A:x"),
    ("| time | page |\n|---|---|\n| 1 | 7 |\n", "", "7"),
    ("step,page,action\n1,5,write\n2,6,read\n", "", "5:w 6"),
    ("job,page,dirty\nA,5,True\nB,5,False\n", "", "A:5:w B:5"),
    ("who,what\n1,5\n2,6\n", "--fields pid,page", "1:5 2:6"),
])
def test_a_header_is_read_aloud(text, flags, expected):
    pages, said = read(text, *flags.split())
    assert pages == expected and "header" in said


@pytest.mark.parametrize("text, flags, told", [
    ("1 2 W 3", "", "before them or the one after"),
    ("(1 2)3", "", "a repeat needs"),
    ("[1, 2] × 3", "", "'] × 3'"),
    ("1 2 ...", "", "needs a last page"),
    ("... 2", "", "needs a first page"),
    ("1..c", "", "of one kind"),
    ("1:w, ..., 4", "", "a read and the other a write"),
    ("0..16777216", "", "at most 16777216 pages"),
    ("3\n2\n-1\n", "", "line 3: '-1' is not a page"),
    ("7, 0, 1 (3 frames)", "", "'frames' looks like a word of the question"),
    ("1) 7 0\n2) 3 4 5\n", "", "line 2: '2) 3 4 5' looks like an item"),
    ("Time,1,2,3\nPage,A,B,A\n", "", "runs across"),
    ("2 20d\n2 211\n0 1fc780\n1 7ffccb0\n", "", "--format dinero"),
    ("8,192, 12,288", "--page-size 4K", "'8,192' may be one number"),
    ("512 2 048", "--page-size 1K", "'2 048' may be one number"),
    ("1:5 2:5", "", "--fields pid,page"),
    ("1 2. 3", "", "'2.' is not a page"),
    ("page,op\n1,Wrte\n2,R\n3,W\n", "", "line 2: cannot read '1,Wrte'"),
    ("address,op\nzzzz,R\n0041f7a0,R\n", "", "line 2: cannot read"),
    ("page,op,note\n4,X,first\n7,W,\n", "", "line 2: 'X' is not R or W"),
    ("1 2 3\n", "--fields pid,page", "does not have the columns pid,page"),
    ("1 1000001\n", "--fields page,count", "from 0 to 1000000"),
    ("a 2\n", "--fields page,count", "cannot count on"),
    ("".join(f"{pid} 1\n" for pid in range(4097)), "--fields pid,page", "more than 4096 processes"),
    ("1\n" * 200_000 + "|", "", "line 200001: this is the first |"),
    ("10 1f", "--page-size 16 --radix 10", "--radix 16 reads hex"),
    ("R 1:08048\n", "--page-size 8K", "cannot change"),
    ("1", "--page-size 0", "1 to 1024G"),
    ("1", "--page-size 4Q", "1 to 1024G"),
    ("1", "--fields pid,op", "page or address"),
    ("1", "--fields page,time", "has no 'time'"),
    ("1", "--fields page --format pin", "only one"),
], ids=lambda value: value[:20])
def test_refused(text, flags, told):
    pages, said = read(text, *flags.split())
    assert pages is None and told in said


def random_column(generator, rows):
    kind = generator.choice(["ids", "pages", "blocks", "time", "constant", "hex", "padded"])
    ids = [generator.choice([0, 1, 2, 3, 1234, 5678]) for _ in range(3)]
    draw = {"ids": lambda _: generator.choice(ids), "pages": lambda _: generator.randrange(12),
            "blocks": lambda _: generator.randrange(10**6), "time": lambda row: row,
            "constant": lambda _: ids[0], "hex": lambda _: hex(generator.randrange(2**20)),
            "padded": lambda _: f"{generator.randrange(500):04}"}[kind]
    return [str(draw(row)) for row in range(rows)]


@pytest.mark.parametrize("seed", range(4))
def test_no_table_is_read_as_a_string_without_a_word(seed):
    """It is refused, with flags that do read it, or else read with a note that names --fields."""
    generator = random.Random(seed)
    refused = 0
    for _ in range(60):
        rows = generator.choice([2, 3, 5, 20, 100])
        columns = [random_column(generator, rows) for _ in range(generator.choice([2, 2, 3, 4, 9]))]
        gap, end = generator.choice([" ", "\t", ",", "; ", " | "]), generator.choice(["\n", "\r\n"])
        text = "".join(gap.join(row) + end for row in zip(*columns))
        flags = generator.choice([[], PASTED, ["--page-size", "256"]])
        pages, said = read(text, *flags)
        assert "--fields" in said, text
        if pages is None:
            refused += 1
            for suggestion in re.findall(r"--format dinero|--fields [a-z,-]*[a-z-]", said):
                assert read(text, *flags, *suggestion.split())[0], (text, suggestion)
    assert refused > 20


def test_a_string_wrapped_evenly_is_read():
    generator = random.Random(1)
    for _ in range(150):
        width, rows = generator.randint(2, 20), generator.randint(2, 30)
        pages = [str(generator.randrange(10)) for _ in range(width * rows)]
        text = "\n".join(" ".join(pages[at:at + width]) for at in range(0, len(pages), width))
        assert read(text)[0] == " ".join(pages)


def test_fields_may_start_with_a_dash():
    status, output, _ = command("frames=1", "--fields", "-,page", "-", stdin=b"1 7\n2 7\n")
    assert status == 0 and "references: 2 " in output
