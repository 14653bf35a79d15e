"""A bank in Moodle XML: a category for each question, with a cloze question for each variant.

Moodle reads it in question/format/xml/format.php, and the blanks in
question/type/multianswer/questiontype.php.
"""
import html
from typing import List, Sequence
from xml.etree.ElementTree import Element

from .bank import Group, add, as_bytes, groups_of, title_of
from .paper import Paper
from .problem import Answer


def plain(text: str) -> str:
    """Moodle strips tags from a name, and then shows the name as HTML."""
    return html.escape(text, quote=False)


def weight_of(group: Group) -> int:
    """Of each blank. It must be whole, and a question's default mark is the sum of its blanks'."""
    return max(group.marks // len(group.variants[0].problem.answers), 1)


def blank(answer: Answer, weight: int, width: int) -> str:
    """A box is as wide as its longest answer, so a wrong one keeps that from being a clue."""
    if answer.number is not None:
        return f"{{{weight}:NUMERICAL:={answer.number}:{answer.tolerance}}}"
    right = "~".join(f"={spelling}" for spelling in answer.accepted)
    return f"{{{weight}:SHORTANSWER:{right}~{'-' * width}}}"


def widths_of(group: Group) -> List[int]:
    columns = zip(*(variant.problem.answers for variant in group.variants))
    return [max(12, *(len(spelling) for answer in column for spelling in answer.accepted))
            for column in columns]


def bank(papers: Sequence[Paper]) -> bytes:
    root = Element("quiz")
    for group in groups_of(papers):
        # A slash within a name is doubled, and spaces keep it apart from those between names.
        title = plain(title_of(papers)).replace("/", "//")
        title = " " * title.startswith("/") + title + " " * title.endswith("/")
        add(add(root, "question", type="category"), "category/text",
            f"$course$/top/{title}/{group.name}")
        widths = widths_of(group)
        for variant in group.variants:
            blanks = [blank(answer, weight_of(group), width)
                      for answer, width in zip(variant.problem.answers, widths)]
            question = add(root, "question", type="cloze")
            add(question, "name/text", plain(variant.name))
            add(add(question, "questiontext", format="html"), "text", variant.question(blanks))
            add(add(question, "generalfeedback", format="html"), "text", variant.feedback())
    return as_bytes(root)


def cautions(papers: Sequence[Paper]) -> List[str]:
    return [f"Moodle will give {group.name} {mark} marks by default; set {group.marks} in the quiz"
            for group in groups_of(papers)
            if (mark := weight_of(group) * len(group.variants[0].problem.answers)) != group.marks]
