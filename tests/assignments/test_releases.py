"""Hand-ins and course folders that were made with earlier releases."""
import contextlib
import shutil

import pytest

from course import NAMES, find, kit, launch, solution
from harness import ROOT
from launcher.course import downloads, releases, roll, submission, tree

OLD = ROOT / "tests/assignments/release-1.0.0"
BARE_INCLUDE = b'#include "kernel/lib/unwritten.h"\n'


@pytest.mark.assignments
def test_a_policy_is_still_marked():
    done = launch("grade", "--assignment", "wsclock", OLD / "wsclock.c.txt")
    assert done.returncode == 0 and "wsclock: 100 of 100" in done.stdout, done.stdout


def test_a_kernel_file_gets_no_mark_and_its_release_is_named(tmp_path):
    done = launch("grade", "--assignment", "cow", OLD / "fork.c.txt", "--csv", tmp_path / "m.csv")
    assert done.returncode == 2 and "Mark it with Faultline 1.0.0" in done.stderr
    assert ",cow,,100," in (tmp_path / "m.csv").read_text()


def test_a_stamped_file_that_has_changed_since_names_its_release(tmp_path):
    for file, text in solution(find("buffer"), find("buffer").holes[:1]).items():
        (tmp_path / file.rpartition("/")[2]).write_bytes(
            text.replace(tree.this_release().encode(), b"1.1.0"))
    done = launch("grade", "--assignment", "buffer", tmp_path)
    assert done.returncode == 2 and "Mark it with Faultline 1.1.0" in done.stderr


def test_a_file_that_the_assignment_no_longer_has_names_its_release(tmp_path):
    (tmp_path / "resident.c").write_bytes(BARE_INCLUDE + b"void resident_send_away(void) {}")
    eviction = kit.from_source(find("eviction"), None)
    with contextlib.ExitStack() as stack:
        (hand_in,), _ = downloads.hand_ins([tmp_path], eviction.assignment.files, stack)
        row = roll.collect(eviction, hand_in, eviction.assignment.steps)
    assert row.marks is None and "Mark it with Faultline 1.0.0" in row.failure


@pytest.mark.parametrize("name", NAMES)
def test_no_file_of_this_release_is_taken_for_an_old_one(name):
    assignment = find(name)
    given = solution(assignment, assignment.holes)
    for files in (given, solution(assignment)):
        for file, text in files.items():
            assert releases.release_of(submission.Submission({file: text}), assignment,
                                       given) is None, file


def test_a_file_that_lacks_only_what_was_added_since_is_an_old_one(monkeypatch):
    cow = find("cow")
    old = solution(cow, cow.holes)
    monkeypatch.setattr(releases, "past", lambda _: {"0.9": releases.describe(old, cow.functions)})
    given = {file: text + b"int a_line_that_was_added_since;\n" for file, text in old.items()}
    assert releases.release_of(submission.Submission(solution(cow)), cow, given) == "0.9"


def test_a_skeleton_names_its_release():
    cow = find("cow")
    given = solution(cow, cow.holes)
    later = {file: text.replace(tree.this_release().encode(), b"9.0.0")
             for file, text in given.items()}
    assert releases.release_of(submission.Submission(later), cow, given) == "9.0.0"


@pytest.mark.parametrize("now, then, message", [
    ("mm/space/lifetime.c", "mm/space/fork.c", "it is now in mm/space/lifetime.c"),
    ("mm/space/lifetime.c", "mm/space/gone.c", "it is now in mm/space/lifetime.c"),
    ("[empty share_page]", "[empty gone]", "has no definition of it"),
])
def test_a_course_is_told_what_has_moved(tmp_path, now, then, message):
    path = shutil.copytree(find("cow").folder, tmp_path / "ours") / "assignment.ini"
    path.write_text(path.read_text().replace(now, then))
    done = launch("assign", "ours", tmp_path / "tree", "--course", tmp_path)
    assert done.returncode == 2 and message in done.stderr and "earlier release" in done.stderr


@pytest.mark.assignments
def test_a_course_whose_probe_no_longer_builds_gives_no_mark(tmp_path):
    folder = shutil.copytree(find("pff").folder, tmp_path / "pff")
    (folder / "probe.c").write_text('#include "mm/io/prepage.h"\n')
    done = launch("grade", "--assignment", "pff", "--course", tmp_path, ROOT / "mm/policy/pff.c")
    assert done.returncode == 2 and "mm/io/prepage.h" in done.stderr and "No mark" in done.stdout
