"""`faultline quiz`: problems that are worth setting, and answers that hold."""
import json
import os
import re
import subprocess

import pytest

import simulate
from harness import FAULTLINE


def call(*words):
    return subprocess.run([FAULTLINE, "quiz", *map(str, words)], capture_output=True, text=True,
                          timeout=300)


def quiz(folder, *words):
    done = call("--json", folder / "quiz.json", *words)
    assert done.returncode == 0, done.stderr
    return done.stdout, json.loads((folder / "quiz.json").read_text())


def test_a_table_has_no_answers_until_they_are_asked_for(tmp_path):
    sheet, problem = quiz(tmp_path, "seed=7", "policy=clock")
    answers, again = quiz(tmp_path, "seed=7", "policy=clock", "--answers")
    assert problem == again and problem["string"] in sheet
    assert "frame 2  ____" in sheet and "replaces" not in sheet and "clock looks at" in answers
    own, *rivals = simulate.play(problem["string"], "policy=clock,fifo,lru,opt frames=3")
    assert (problem["faults"], problem["fault_at"]) == (own["faults"], own["fault_at"])
    assert len({report["faults"] for report in [own, *rivals]}) >= 3


def test_beladys_anomaly(tmp_path):
    _, problem = quiz(tmp_path, "seed=2", "kind=belady", "frames=4")
    fewer, more = simulate.play(problem["string"], "policy=fifo frames=4,5")
    assert [table["faults"] for table in problem["tables"]] == [fewer["faults"], more["faults"]]
    assert more["faults"] > fewer["faults"]


def test_a_translation_can_be_worked_from_the_sheet_alone(tmp_path):
    sheet, problem = quiz(tmp_path, "seed=5", "kind=translate")
    rows = [line.split() for line in sheet.splitlines()]
    numbers = [[int(word, 16) for word in row] for row in rows if row and row[0].startswith("0x")]
    directory = {row[0]: row[1] for row in numbers if len(row) == 2}
    tables = {(row[0], row[1]): row[2] for row in numbers if len(row) == 3}
    asked = [int(row[1], 16) for row in rows if row[:1] in (["read"], ["write"])]
    assert len(asked) == 4 and {access["fault"] for access in problem["accesses"]} == {False, True}
    for address, access in zip(asked, problem["accesses"]):
        entry = tables[directory[address >> 22] & ~0xfff, address >> 12 & 0x3ff]
        assert access["physical"] == (entry & ~0xfff | address & 0xfff if entry & 1 else None)
        assert access["fault"] or access["entry_after"] == entry | 0x20 | 0x40 * access["write"]


def test_each_student_has_a_sheet_that_follows_from_the_name(tmp_path):
    (tmp_path / "all").write_text('Name;\r\nZoë;\r\n"../x_y";\r\n', encoding="utf-16")
    (tmp_path / "one").write_text("../x_y\n")
    words = ["seed=1", "policy=lru", "--table", "latex", "--out", tmp_path / "sheets"]
    _, both = quiz(tmp_path, *words, "--class", tmp_path / "all")
    assert sorted(path.name for path in (tmp_path / "sheets").iterdir()) == [
        "001-Zoë.tex", "002-x_y.tex"]
    sheet = (tmp_path / "sheets/002-x_y.tex").read_text()
    assert r"Quiz for ../x\_y" in sheet and sheet.startswith(r"\documentclass")
    assert both["sheets"][0]["string"] != both["sheets"][1]["string"]
    assert quiz(tmp_path, *words, "--class", tmp_path / "one")[1] == both["sheets"][1]


@pytest.mark.parametrize("words, strings", [
    ("seed=1..2", ["6 3 2 4 2 5 2 4 6 5 4 2 4 5", "1 6 4 1 6 3 4 1 5 3 5 3 5 6"]),
    ("seed=2 kind=belady frames=4", ["2 8 5 3 6 2 8 6 7 2 8 2 6 5 2 3 6 7"]),
    ("seed=5 policy=nru,clock --class 2", ["6 2 6 1 6 4 6:w 2:w 3 6 2:w 6 3:w 2",
                                           "1 6 4:w 1 6 1 3:w 6 5 2:w 4 5 3 5"])])
def test_seeds_give_the_problems_of_release_1_0(tmp_path, words, strings):
    _, facts = quiz(tmp_path, *words.split())
    assert [sheet["string"] for sheet in facts.get("sheets", [facts])] == strings


def test_a_translation_has_the_physical_addresses_of_release_1_1(tmp_path):
    _, problem = quiz(tmp_path, "seed=2", "kind=translate")
    assert problem["cr3"] == 0x7f88000
    assert [entries for _, *entries in problem["entries"]] == [
        [0x7f82027, 0x1604], [0x7f82027, 0x3e602], [0x7f81027, 0x3f427],
        [0x7f81027, 0x40467], [0x7f80027, 0x3d467], [0x7f80027, 0x3e427]]


def test_memory_never_caps_a_working_set_in_silence(tmp_path):
    words = ["seed=3", "policy=ws", "window=4", "--answers"]
    key, free = quiz(tmp_path, *words)
    assert (free["string"], free["faults"]) == ("2 5 1 5 1 2 4 6 5 3 4 5 3 4", 8)
    assert "Memory has only" not in key
    key, capped = quiz(tmp_path, *words, "frames=3")
    assert capped["faults"] == 9 and "Memory has only 3 frames" in key


@pytest.mark.parametrize("kind", [pytest.param("translate", marks=pytest.mark.slow), "walk"])
def test_any_access_may_be_the_one_that_faults(tmp_path, kind):
    _, facts = quiz(tmp_path, f"kind={kind}", "seed=1..16")
    for column in zip(*(sheet["accesses"] for sheet in facts["sheets"])):
        assert {access["fault"] for access in column} == {False, True}
        assert kind == "walk" or {access["write"] for access in column} == {False, True}


def solve_walk(text):
    size, levels, root = re.search(r"pages of (\d+) bytes.*bits: ([\d +]+) of.*is in page (\d+)",
                                   text).groups()
    size, levels = int(size), [int(bits) for bits in levels.split("+")]
    pages = {int(page): bytes.fromhex(data)
             for page, data in re.findall(r"page (\d+):((?: \w\w\b)+)", text)}
    for address in re.findall(r"(0x\w+): the byte", text):
        page, offset = divmod(int(address, 16), size)
        frame = int(root)
        for level, bits in enumerate(levels):
            if frame >= 0:
                frame = pages[frame][(page >> sum(levels[level + 1:])) % 2**bits] - 128
        yield from ([f"{frame * size + offset:#05x}", f"{pages[frame][offset]:#04x}"]
                    if frame >= 0 else ["page fault"] * 2)


def numbers_in(text, pattern):
    return [int(each.replace(",", "")) for each in re.search(pattern, text).groups()]


def solve_size(text):
    bits, page, entry, memory, low, high = numbers_in(
        text, r"(\d+) bits, pages of (\d+) .*? (\d) bytes, and (\S+) "
              r".*lowest (\S+) .*highest (\d+)")
    pages, fanout = 2**bits // (page * 1024), page * 1024 // entry
    used = {*range(-(-low // page)), *range(pages - high // page, pages)}
    top, levels, total = pages, 1, 0
    while top > fanout:
        used, top, levels = {each // fanout for each in used}, top // fanout, levels + 1
        total += len(used) * page * 1024
    return [pages.bit_length() - 1, pages * entry >> 20, levels, total + top * entry,
            memory * entry // page]


def solve_access_time(text):
    tlb, memory, hits, levels, fault, write, dirty, faults, target = numbers_in(
        text, r"(\d+) ns.*?(\d+) ns. (\d+)%.*?(\d) levels.*?(\d+) ms.*?(\d+) ms.*?(\d+)%"
              r".*with (\d+) faults.*to (\d+) ns")
    plain = tlb + memory + (100 - hits) * levels * memory / 100
    cost = (fault + write * dirty / 100) * 1e6 - memory
    return [pytest.approx(each, abs=0.501)
            for each in (plain, plain + faults * cost / 1e6, (target - plain) / cost * 1e8)]


def solve_working_set(text):
    (window,) = numbers_in(text, r"last (\d+) references")
    string = [int(page) for page in re.search(r" page((?: \d+)+)", text)[1].split()]
    sets = [set(string[max(time - window, 0):time]) for time in range(len(string) + 1)]
    return [*(" ".join(map(str, sorted(sets[int(time)])))
              for time in re.findall(r"set at time (\d+)", text)),
            sum(page not in before for page, before in zip(string, sets))]


def solve_tlb(text):
    entries, ways = numbers_in(text, r"has (\d+) entries, (\d+) to a set")
    sets, misses = [[] for _ in range(entries // ways)], []
    for time, address in enumerate(re.findall(r"0x\w{4}", text), 1):
        tag, chosen = divmod(int(address, 16) // 256, len(sets))
        if tag not in sets[chosen]:
            misses.append(time)
        if tag not in sets[chosen] or "least recently used" in text:
            sets[chosen] = ([each for each in sets[chosen] if each != tag] + [tag])[-ways:]
    return [len(misses), " ".join(map(str, misses)), chosen, tag]


@pytest.mark.parametrize("kind, solve, seeds", [
    ("walk", solve_walk, 30), ("size", solve_size, 30), ("access-time", solve_access_time, 30),
    ("working-set", solve_working_set, 10), ("tlb", solve_tlb, 5),
    pytest.param("tlb", solve_tlb, 30, marks=pytest.mark.slow)])
def test_the_sheet_alone_leads_to_the_key(tmp_path, kind, solve, seeds):
    text, facts = quiz(tmp_path, f"kind={kind}", f"seed=1..{seeds}")
    keys = [[int(each["answer"]) if each["answer"].isdecimal() else each["answer"]
             for each in sheet["answers"]] for sheet in facts["sheets"]]
    assert [list(solve(" ".join(sheet.split()))) for sheet in text.split("\f")] == keys
    assert len({str(key) for key in keys}) == seeds


def test_a_paper_has_numbered_questions_with_marks(tmp_path):
    text, paper = quiz(tmp_path, "seed=4", "kind=size,walk,size", "marks=2,10,3", "--title", "Test")
    assert text.startswith("Test (15 marks") and "Question 2 (10 marks)" in text
    first, walk, second = paper["questions"]
    assert first["answers"] != second["answers"]
    assert walk["accesses"] == quiz(tmp_path, "seed=4", "kind=walk")[1]["accesses"]


def test_a_secret_changes_every_problem_and_is_never_shown(tmp_path):
    words = ["seed=4", "kind=walk,size,working-set"]
    sheet, paper = quiz(tmp_path, *words, "--secret", "swordfish")
    key, again = quiz(tmp_path, *words, "--secret", "swordfish", "--answers")
    assert paper == again and f"code {paper['code']}" in sheet and f"code {paper['code']}" in key
    assert not re.search(f"swordfish|{b'swordfish'.hex()}", sheet + key + json.dumps(paper))
    for other in ([], ["--secret", "swordfisH"]):
        for one, two in zip(paper["questions"], quiz(tmp_path, *words, *other)[1]["questions"]):
            assert one["answers"] != two["answers"]


def test_out_never_replaces_a_different_sheet(tmp_path):
    words = ["kind=size", "--out", tmp_path / "week"]
    quiz(tmp_path, *words, "seed=1", "--class", 2)
    before = {path: path.read_bytes() for path in (tmp_path / "week").iterdir()}
    quiz(tmp_path, *words, "seed=1", "--class", 2)
    done = call(*words, "seed=2", "--class", 3)
    assert done.returncode == 2 and "001-student-1.txt is there already" in done.stderr
    assert {path: path.read_bytes() for path in (tmp_path / "week").iterdir()} == before


def test_a_pdf_has_every_name_and_says_which_it_cannot_show(tmp_path, monkeypatch):
    names = ["Nguyễn Thị Hạnh", "王小明", "김민준", "Σοφία <b>&"]
    (tmp_path / "class").write_text("\n".join(names), encoding="utf-8")
    words = ["seed=1", "kind=walk", "--class", tmp_path / "class"]
    done = call(*words, "--pdf", tmp_path / "all.pdf")
    assert (done.returncode, done.stderr) == (0, "")
    pages = subprocess.check_output(["pdftotext", "-layout", tmp_path / "all.pdf", "-"],
                                    encoding="utf-8").split("\f")[:-1]
    assert len(pages) == len(names)
    for name, page, sheet in zip(names, pages, quiz(tmp_path, *words)[1]["sheets"]):
        assert name in page and sheet["dump"][-1] in " ".join(page.split())
    assert "pdflatex has no letters for 'Nguyễn" in call(*words, "--table", "latex").stderr

    latin = os.path.dirname(subprocess.check_output(["fc-match", "-f%{file}", "DejaVu Sans"],
                                                    text=True))
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><dir>{latin}</dir><cachedir>{tmp_path}</cachedir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    warned = call(*words, "--pdf", tmp_path / "all.pdf").stderr
    assert [name for name in names if name in warned] == ["王小明", "김민준"]


@pytest.mark.parametrize("words, told", [
    (["kind=essay"], "table|belady|translate"), (["seed=x"], "seed takes"),
    (["frames=9", "pages=4"], "frames < pages"), (["kind=belady", "frames=2"], "from 3 to 12"),
    (["policy=lur"], "|lru|"), (["kind=walk,size", "frames=4"], "takes no option"),
    (["kind=walk,size", "marks=1,2,3"], "marks= has 3"), (["--secret", ""], "is empty"),
    (["kind=tlb", "tlb-policy=random"], "tlb-policy=lru"), (["--title", "\x1b"], "printed")])
def test_wrong_use(words, told):
    done = call(*words)
    assert done.returncode == 2 and told in done.stderr
