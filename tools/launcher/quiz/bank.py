"""What Moodle's and Canvas's banks share: a question's variants, each as HTML with blanks in it."""
import html
from typing import List, NamedTuple, Optional, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..output.tables import as_html
from .paper import Paper
from .problem import Problem, answer_table


class Variant(NamedTuple):
    name: str
    problem: Problem

    def question(self, blanks: Sequence[str]) -> str:
        """`blanks` has the system's own notation for each answer. No user's text is in this."""
        rows = [f"<p>{html.escape(answer.label)}: {blank}</p>"
                for answer, blank in zip(self.problem.answers, blanks)]
        return as_html(self.problem.online or self.problem.given) + "\n".join(rows)

    def feedback(self) -> str:
        return as_html([answer_table(self.problem.answers, filled=True), *self.problem.working])


class Group(NamedTuple):
    """One question of the paper. Each student is to get one of its variants."""
    name: str
    marks: int
    variants: List[Variant]


def title_of(papers: Sequence[Paper]) -> str:
    return papers[0].plan.title or "Faultline quiz"


def groups_of(papers: Sequence[Paper]) -> List[Group]:
    return [Group(f"Question {at + 1} ({question.kind})", question.marks,
                  [Variant(f"{question.kind} seed={paper.seed} {paper.student}".strip(),
                           paper.questions[at].problem) for paper in papers])
            for at, question in enumerate(papers[0].questions)]


def add(parent: Element, path: str, text: Optional[str] = None, /, **attributes: str) -> Element:
    """Nested elements, as in "name/text". The innermost has the text and the attributes."""
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def as_bytes(root: Element) -> bytes:
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"
