"""A quiz for Canvas, as a zip of QTI 1.2: for each question, a group that picks one variant.

It has the form that Canvas exports (lib/cc/qti/), and reads in gems/plugins/qti_exporter/. Each
variant is a question with several blanks, which Canvas marks by comparing text.
"""
import hashlib
import io
import itertools
import zipfile
from typing import Iterator, Sequence
from xml.etree.ElementTree import Element

from .bank import Variant, add, as_bytes, groups_of, title_of
from .paper import Paper

QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
MANIFEST = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
CANVAS = "http://canvas.instructure.com/xsd/cccv1p0"


def add_item(section: Element, ident: str, variant: Variant, marks: int,
             numbers: Iterator[int]) -> None:
    answers = variant.problem.answers
    names = [f"blank{number}" for number in range(1, len(answers) + 1)]
    item = add(section, "item", ident=ident, title=variant.name)
    about = add(item, "itemmetadata/qtimetadata")
    for label, entry in (("question_type", "fill_in_multiple_blanks_question"),
                         ("points_possible", str(marks))):
        field = add(about, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", entry)

    shown, marking = add(item, "presentation"), add(item, "resprocessing")
    question = variant.question([f"[{name}]" for name in names])
    add(shown, "material/mattext", f"<div>{question}</div>", texttype="text/html")
    add(marking, "outcomes/decvar", maxvalue="100", minvalue="0", varname="SCORE",
        vartype="Decimal")
    always = add(marking, "respcondition", **{"continue": "Yes"})
    add(always, "conditionvar/other")
    add(always, "displayfeedback", feedbacktype="Response", linkrefid="general_fb")
    for name, answer in zip(names, answers):
        response = add(shown, "response_lid", ident=f"response_{name}")
        add(response, "material/mattext", name)
        choices = add(response, "render_choice")
        for spelling in answer.accepted:  # Canvas takes every one of them as right
            add(add(choices, "response_label", ident=str(next(numbers))), "material/mattext",
                spelling, texttype="text/plain")
        right = add(marking, "respcondition")
        add(right, "conditionvar/varequal", choices[0].get("ident"), respident=f"response_{name}")
        add(right, "setvar", f"{100 / len(answers):.2f}", varname="SCORE", action="Add")
    add(add(item, "itemfeedback", ident="general_fb"), "flow_mat/material/mattext",
        variant.feedback(), texttype="text/html")


def assessment(papers: Sequence[Paper], ident: str) -> Element:
    root = Element("questestinterop", xmlns=QTI)
    sections = add(add(root, "assessment", ident=ident, title=title_of(papers)), "section",
                   ident="root_section")
    numbers = itertools.count(1)
    for place, group in enumerate(groups_of(papers), 1):
        section = add(sections, "section", ident=f"{ident}_{place}", title=group.name)
        selection = add(section, "selection_ordering/selection")
        add(selection, "selection_number", "1")
        add(selection, "selection_extension/points_per_item", str(group.marks))
        for at, variant in enumerate(group.variants, 1):
            add_item(section, f"{ident}_{place}_{at}", variant, group.marks, numbers)
    return root


def bank(papers: Sequence[Paper]) -> bytes:
    """An import replaces what has the same identifiers, so they follow from the contents."""
    ident = "g" + hashlib.sha256(as_bytes(assessment(papers, ""))).hexdigest()[:32]
    questions, settings = f"{ident}/{ident}.xml", f"{ident}/assessment_meta.xml"

    quiz = Element("quiz", xmlns=CANVAS, identifier=ident)
    add(quiz, "title", title_of(papers))
    add(quiz, "quiz_type", "assignment")
    add(quiz, "points_possible", str(papers[0].marks))

    manifest = Element("manifest", xmlns=MANIFEST, identifier=f"{ident}_manifest")
    about = add(manifest, "metadata")
    add(about, "schema", "IMS Content")
    add(about, "schemaversion", "1.1.3")
    add(manifest, "organizations")
    resources = add(manifest, "resources")
    resource = add(resources, "resource", identifier=ident, type="imsqti_xmlv1p2")
    add(resource, "file", href=questions)
    add(resource, "dependency", identifierref=f"{ident}_meta")
    add(add(resources, "resource", identifier=f"{ident}_meta", href=settings,
            type="associatedcontent/imscc_xmlv1p1/learning-application-resource"),
        "file", href=settings)

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, root in (("imsmanifest.xml", manifest), (questions, assessment(papers, ident)),
                           (settings, quiz)):
            member = zipfile.ZipInfo(name)  # with no date, so that the same quiz is the same file
            member.external_attr = 0o100644 << 16
            archive.writestr(member, as_bytes(root), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
