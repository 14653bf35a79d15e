"""`quiz --moodle` and `--canvas`, read and marked by the rules that those systems' sources have."""
import html
import json
import re
import subprocess
import zipfile
from xml.etree import ElementTree

import pytest

from harness import FAULTLINE

TITLE = "<b>A/B</b> & {1:SA:=x} [blank1] ]]> /"
KINDS = ["table", "translate", "walk", "size", "tlb", "access-time", "working-set"]
NO_TAGS_BUT = {"p", "h4", "br", "table", "tr", "td", "div"}


@pytest.fixture(scope="module")
def banks(tmp_path_factory):
    """The folder, and for each question the answers of each variant."""
    folder = tmp_path_factory.mktemp("banks")
    subprocess.run([FAULTLINE, "quiz", f"kind={','.join(KINDS)}", "policy=lru", "seed=1..2",
                    "--title", TITLE, "--secret", "swordfish", "--moodle", "m.xml", "--canvas",
                    "c.zip", "--json", "q.json"], cwd=folder, check=True, timeout=300)
    sheets = json.loads((folder / "q.json").read_text())["sheets"]
    return folder, [[[each["answer"] for each in sheet["questions"][at]["answers"]]
                     for sheet in sheets] for at in range(len(KINDS))]


def check_html(question, feedback, key):
    assert set(re.findall(r"</?(\w+)", question + feedback)) <= NO_TAGS_BUT
    assert "___" not in question and "swordfish" not in question + feedback
    assert all(f"<td>{answer}</td>" in feedback for answer in key)


def wrong(answer):
    return str(int(answer) + 3) if answer.isdecimal() else "0x1" + answer[2:]


def moodle_accepts(kind, alternatives, response):
    """Alternatives are split at ~, and = marks a right one. # } * and & have meanings too."""
    assert not set(alternatives) & set("#}*&\\")
    right = [each[1:] for each in alternatives.split("~") if each.startswith("=")]
    if kind == "SHORTANSWER":
        return response.lower() in map(str.lower, right)
    (number, margin), = [re.fullmatch(r"([0-9.]+):([0-9.]+)", each).groups() for each in right]
    return abs(float(response) - float(number)) <= float(margin)


def test_moodle(banks):
    folder, keys = banks
    groups = []
    for question in ElementTree.parse(folder / "m.xml").getroot().findall("question"):
        if question.get("type") == "category":
            path = re.split("(?<!/)/(?!/)", question.findtext("category/text"))
            _, top, title, _ = [name.replace("//", "/").strip() for name in path]
            assert (top, html.unescape(title)) == ("top", TITLE) and "<" not in title
            groups.append([])
        else:
            assert question.get("type") == "cloze" and question.findtext("name/text")
            groups[-1].append(question)
    assert [len(group) for group in groups] == [2] * len(KINDS)
    for group, variants in zip(groups, keys):
        widths = set()
        for question, key in zip(group, variants):
            text = question.findtext("questiontext/text")
            check_html(text, question.findtext("generalfeedback/text"), key)
            blanks = re.findall(r"\{1:(NUMERICAL|SHORTANSWER):(.+?)\}", text)
            assert len(blanks) == len(key) == text.count("{")
            for blank, answer in zip(blanks, key):
                assert moodle_accepts(*blank, answer.upper())
                assert not moodle_accepts(*blank, wrong(answer))
            widths.add(tuple(max(len(each.lstrip("=")) for each in alternatives.split("~"))
                             for kind, alternatives in blanks if kind == "SHORTANSWER"))
        assert len(widths) == 1, "the width of a box gives its answer away"


def test_canvas(banks):
    folder, keys = banks
    with zipfile.ZipFile(folder / "c.zip") as archive:
        manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
        questions, settings = (ElementTree.fromstring(archive.read(file.get("href")))
                               for file in manifest.findall(".//{*}file"))
    assessment = questions.find("{*}assessment")
    assert assessment.get("title") == settings.findtext("{*}title") == TITLE
    assert assessment.get("ident") == settings.get("identifier")
    for tag in ("item", "response_label"):
        idents = [each.get("ident") for each in assessment.findall(f".//{{*}}{tag}")]
        assert len(set(idents)) == len(idents)
    groups = assessment.findall("{*}section/{*}section")
    assert [len(group.findall("{*}item")) for group in groups] == [2] * len(KINDS)
    for group, variants in zip(groups, keys):
        assert group.findtext(".//{*}selection_number") == "1"
        assert group.findtext(".//{*}points_per_item") == str(len(variants[0]))
        for item, key in zip(group.findall("{*}item"), variants):
            assert item.findtext(".//{*}fieldentry") == "fill_in_multiple_blanks_question"
            text = item.findtext("{*}presentation/{*}material/{*}mattext")
            feedback = item.findtext("{*}itemfeedback[@ident='general_fb']//{*}mattext")
            check_html(text, feedback, key)
            assert max(len(text), len(feedback)) < 16384, "too long for Canvas to edit"
            # A blank is named by its response, and any of that one's choices is right.
            accepted = {response.get("ident").removeprefix("response_"):
                        [choice.text.lower() for choice in
                         response.findall(".//{*}response_label//{*}mattext")]
                        for response in item.findall(".//{*}response_lid")}
            assert re.findall(r"\[(\w+)\]", text) == list(accepted) and len(accepted) == len(key)
            for choices, answer in zip(accepted.values(), key):
                assert answer in choices and wrong(answer) not in choices
                assert answer.removeprefix("0x").lstrip("0") in [*choices, ""]
