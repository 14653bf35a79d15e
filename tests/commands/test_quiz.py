"""`faultline quiz`: problems that are worth setting, and answers that hold."""
import json
import subprocess

import pytest

import simulate
from harness import FAULTLINE


def quiz(folder, *words):
    done = subprocess.run([FAULTLINE, "quiz", "--json", folder / "quiz.json", *map(str, words)],
                          capture_output=True, text=True, timeout=300)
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
    assert [access["fault"] for access in problem["accesses"]] == [False, False, False, True]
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


@pytest.mark.parametrize("words, told", [
    (["kind=essay"], "table|belady|translate"), (["seed=x"], "seed takes"),
    (["frames=9", "pages=4"], "frames < pages"), (["kind=belady", "frames=2"], "from 3 to 12"),
    (["policy=lur"], "|lru|")])
def test_wrong_use(words, told):
    done = subprocess.run([FAULTLINE, "quiz", *words], capture_output=True, text=True)
    assert done.returncode == 2 and told in done.stderr
