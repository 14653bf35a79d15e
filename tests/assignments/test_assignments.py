"""Every assignment fits the source; and, in `make test-assignments`, marks as it should."""
import re

import pytest

from course import NAMES, find, mark, mistakes_of, said, skeleton, solution, tree, with_mistake

each = pytest.mark.parametrize("name", NAMES)
MISTAKES = [(name, title) for name in NAMES for title in mistakes_of(name)]


@each
def test_its_functions_and_mistakes_match_the_source(name):
    assignment = find(name)
    empty = solution(assignment, assignment.holes)
    assert b"".join(empty.values()).count(b" unwritten();") == len(assignment.holes)
    mistakes = mistakes_of(name).values()
    for mistake in mistakes:
        assert ("also" in mistake) == ("because" in mistake)
        assert with_mistake(assignment, mistake) != solution(assignment)
    assert sum("step" in mistake for mistake in mistakes) >= 3
    assert sum(step.points for step in assignment.steps) == 100


@each
def test_its_handout_explains_all_that_its_skeleton_leaves(name):
    """That is all of a policy's file, and in any other file what only the answer would use."""
    assignment = find(name)
    handout = (assignment.folder / "handout.md").read_text()
    for file, text in solution(assignment, assignment.holes).items():
        code = skeleton.without_comments(text.decode())
        parameters = re.findall(r"(\w+)[,)]", " ".join(
            skeleton.function(code, function, file)["head"]
            for function in assignment.functions[file]))
        left = set(re.findall(r"\(void\)(\w+);", code)) - set(parameters)
        if file.startswith("mm/policy/"):
            left.update(re.findall(r"^(?:static [^(=;]*?|struct |#define |POLICY_\w+\(|enum \{\s*)"
                                   r"(\w+)(?:[(,;]| [{=(])", code, re.M))
        assert [word for word in left if not re.search(rf"`(struct )?{word}\b", handout)] == []


@each
def test_its_tree_does_not_give_the_answer_away(name):
    assignment = find(name)
    lines = tree.telling_lines(tree.finished(assignment, tree.TO_BUILD), assignment)
    files = tree.for_student(assignment, solved=False)
    assert lines and not any(path.startswith(("tests/", "tools/assignments/")) for path in files)
    assert [(path, line) for path, text in files.items() for line in lines
            if line.encode() in text] == []


@each
def test_its_handout_is_whole_and_names_what_exists(name):
    assignment = find(name)
    files = tree.for_student(assignment, solved=False)
    handout = (assignment.folder / "handout.md").read_text()
    for part in ("## What to read", "## In gdb", "## Questions",
                 *(f"**{step.name}.**" for step in assignment.steps),
                 *(f"`{hole.function}`" for hole in assignment.holes)):
        assert part in handout
    assert set(re.findall(r"`(\w+/[\w/.-]+\.\w+)`", handout)) <= set(files)
    assert b"## Where to look a function up" in files["HANDOUT.md"]
    code = b"".join(text for path, text in files.items()
                    if path.endswith((".c", ".h", ".def")) and path not in tree.PROGRAMS.values())
    causes = "".join(path.read_text() for path in assignment.folder.glob("*.[ci]*"))
    told = handout + files.get("HINTS.md", b"").decode()
    named = re.findall(r"`(\w+_\w+)[`(]", told) + re.findall(r"(\w+_\w+)\(\)[ .,:]", causes)
    assert [word for word in named if word.encode() not in code] == []


@pytest.mark.assignments
@each
def test_the_skeleton_gets_at_most_a_fifth_and_names_what_is_missing(name):
    assignment = find(name)
    result = mark(name, solution(assignment, assignment.holes))
    assert result.score <= result.most / 5 and result.note == "", said(result)
    for step in result.steps:
        assert step.points or "() is not written yet" in step.output, step.output


@pytest.mark.assignments
@each
def test_the_solution_gets_all(name):
    result = mark(name, solution(find(name)))
    assert (result.score, result.note) == (result.most, ""), said(result)


@pytest.mark.assignments
@each
def test_no_step_needs_a_later_one(name):
    assignment = find(name)
    order = [step.name for step in assignment.steps]
    for place, step in enumerate(order):
        if later := [hole for hole in assignment.holes if order.index(hole.step) > place]:
            result = mark(name, solution(assignment, later), [step])
            assert result.score == result.most, said(result)


@pytest.mark.assignments
@pytest.mark.parametrize("name, title", MISTAKES)
def test_a_mistake_loses_its_own_step_and_another_right_answer_none(name, title):
    mistake = mistakes_of(name)[title]
    own, also = mistake.get("step", "").split(), mistake.get("also", "").split()
    steps = [step.name for step in find(name).steps if step.name not in also]
    result = mark(name, with_mistake(find(name), mistake), steps)
    lost = [each for each in result.steps if not each.points]
    assert [each.step.name for each in lost] == own, said(result)
    for each in lost:
        told = " ".join(f"{result.note} {each.output}".split())
        assert re.search(mistake["says"], told), told
        keys = {check.name: check.keys for check in each.step.checks}.get(each.failed_check, {})
        by_luck = ("random" in keys and "rival" not in keys or "stress SEED" in keys.get("run", "")
                   or "drawn from the seed" in told)
        assert not by_luck, f"another seed might let this pass: {told}"
