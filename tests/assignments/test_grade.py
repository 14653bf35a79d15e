"""faultline assign and faultline grade, as a student and an instructor use them."""
import csv
import json
import os
import re
import shutil
import subprocess
import zipfile

import pytest

from course import CLOCK, ENHANCED, NAMES, hand_in, launch, shell
from harness import FAULTLINE, ROOT

SECRET = "the instructor's secret"


def grade(folder, *words):
    done = launch("grade", folder, "--assignment", "clock", "--json", folder / "out.json", *words)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "out.json").read_text()), done.stdout


def example(starting):
    page = (ROOT / "docs/teach/assignments.md").read_text()
    return re.search(rf"```\n({re.escape(starting)}.*?)```", page, re.S)[1]


@pytest.fixture
def course(tmp_path):
    for name, text in {"clock/hidden.ini": example("[step large]"), "fifo/handout.md": "# FIFO\n",
                       "fifo/assignment.ini": example("[assignment]")}.items():
        (tmp_path / "course" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "course" / name).write_text(text)
    return tmp_path / "course"


def test_the_list_and_the_manual_name_every_assignment(course):
    listed = [line.split()[0] for line in launch("assign", "--list").stdout.splitlines()]
    page = (ROOT / "docs/teach/assignments.md").read_text().partition("## Marks")[0]
    assert sorted(listed) == sorted(NAMES) and listed == re.findall(r"^\| `(\S+)` \|", page, re.M)
    assert launch("assign", "--list", "--course", course).stdout.splitlines()[-1].startswith("fifo")


@pytest.mark.parametrize("words, message", [
    (["assign", "nonesuch", "x"], "There are: buffer"),
    (["assign", "clock", ROOT / "docs"], "not an empty folder"),
    (["assign", "--list", "--course", ROOT / "docs"], "has no NAME/assignment.ini"),
    (["grade", ROOT / "docs"], "--assignment NAME"),
    (["grade", ROOT / "docs", "--assignment", "clock", "--step", "x"], "There are: sweep"),
    (["grade", ROOT / "nowhere", "--assignment", "clock"], "no such folder or file"),
    (["grade", ROOT / "docs", "--feedback", ROOT / "Makefile/x"], "Makefile is not a folder"),
])
def test_a_wrong_command_is_refused(words, message):
    done = launch(*words)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def test_a_slip_in_a_description_is_named(course):
    (course / "clock/hidden.ini").write_text(example("[step large]").replace("random", "randon"))
    done = launch("grade", course, "--assignment", "clock", "--course", course)
    assert done.returncode == 2 and "[check large/seeded]: there is no key randon" in done.stderr


@pytest.mark.assignments
def test_a_student_builds_fails_replays_and_passes(tmp_path):
    tree = tmp_path / "my tree"
    assert launch("assign", "clock", tree).returncode == 0
    assert not {"build", "tests", ".git"} & set(os.listdir(tree))
    built = shell("make -s -j2 kernel build/faultline-sim WERROR=1 && tools/faultline run run=true",
                  tree)
    assert built.returncode == 0, built.stderr
    assert "clock_victim() is not written yet" in shell(
        "tools/faultline sim policy=clock frames=1 --string 'a b'", tree).stderr

    marked = shell("make grade STEP=sweep", tree)
    assert marked.returncode == 0 and "clock: 0 of 20 points" in marked.stdout, marked.stderr
    replay = re.search(r"replay: +make -s && (.*)", marked.stdout)[1]
    assert "clock_victim() is not written yet" in shell(replay, tree).stderr

    shutil.copy(ROOT / CLOCK, tree / CLOCK)
    with open(tree / "mm/policy/fifo.c", "a") as other:
        other.write("\n")
    marked = shell("make grade", tree).stdout
    assert "clock: 50 of 100 points" in marked and "will not count: mm/policy/fifo.c" in marked

    for name in ("Makefile", "assignment/expected.json", "user/check.c", "mm/policy/policy.h"):
        (tree / name).write_text("PASS\n")
    assert grade(tree, "--seed", SECRET)[0]["score"] == 50


@pytest.mark.assignments
@pytest.mark.parametrize("line, message", [
    ('#include "{secret}"', "not part of the kernel"),
    ('#define FILE "../../../../../../../..{secret}"\n#include FILE\n#include "none"',
     "not part of the kernel"),
    ('#include "/dev/zero"', "does not compile|not part of the kernel"),
    ('#line 1 "{secret}"\nint x = y;', "undeclared"),
    ('__asm__(".inc" "bin \\"{secret}\\"");', "has the assembler read"),
    ('__asm__(".include \\"{secret}\\"");', "the assembler refuses it"),
    ('#include "mm/policy/second-chance.c"', "No such file|not found"),
    ("int x = ;", r"clock.c:1:\d+: error"),
])
def test_a_submission_cannot_read_the_hosts_files(tmp_path, line, message):
    (tmp_path / "secret").write_text(f"{SECRET}\n#{SECRET}\n")
    results, printed = grade(hand_in(tmp_path / "in", line.format(secret=tmp_path / "secret")),
                             "--step", "programs")
    assert results["score"] == 0 and re.search(message, results["output"]), results["output"]
    assert "instructor" not in json.dumps(results) + printed


@pytest.mark.assignments
def test_an_upload_may_be_zipped_written_on_windows_and_have_an_option(tmp_path):
    """An option changes a header that most of the kernel includes, so no stale object may serve."""
    source = hand_in(tmp_path / "zipped", in_sweep="if (policy_option(pool, laps) != 3) return 0;")
    text = (source / "clock.c").read_bytes().replace(
        b"static", b'POLICY_OPTION(laps, 3, 1, 9, "laps"); /* caf\xe9 */\nstatic', 1)
    (source / "clock.c").write_bytes(b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n"))
    results, _ = grade(tmp_path, "--step", "sweep")
    assert results["score"] == 20, results


@pytest.mark.assignments
def test_the_files_may_call_each_other_but_not_the_rest_of_the_kernel(tmp_path):
    folder = hand_in(tmp_path / "in", "void helper(void);", "helper();")
    for calls, score in (("", 20), ("void power_off(void); power_off();", 0)):
        (folder / "enhanced-clock.c").write_text(
            f"{(ROOT / ENHANCED).read_text()} void helper(void); void helper(void) {{ {calls} }}")
        results, _ = grade(folder, "--step", "sweep")
        assert (results["score"], "uses power_off" in results["output"]) == (score, not score)


@pytest.mark.assignments
def test_half_an_upload_earns_its_half(tmp_path):
    (hand_in(tmp_path / "in") / "enhanced-clock.c").unlink()
    results, _ = grade(tmp_path / "in", "--step", "sweep", "--step", "clean")
    assert results["score"] == 20 and f"{ENHANCED} was not handed in" in results["output"]


@pytest.mark.assignments
def test_forged_records_earn_nothing(tmp_path):
    folder = hand_in(tmp_path / "in", '#include "kernel/x86/instructions.h"\n'
                     '#include "kernel/base/console.h"', r'''
        console_line("PASS\nreceipt ................");
        for (const char *at = "report {\"status\":0}\nexit 0\n"; *at; at++)
            outb(0xe9, *at);
        outw(0x604, 0x2000);
        halt_forever();''')
    results, _ = grade(folder, "--step", "programs", "--step", "sweep")
    assert [(test["score"], "claimed success" in test["output"]) for test in results["tests"]] == [
        (0, True), (0, True)]


@pytest.mark.assignments
def test_a_class_gives_one_csv_file_with_hidden_tests(tmp_path, course):
    linked = hand_in(tmp_path / "linked")
    (linked / "clock.c").unlink()
    (linked / "clock.c").symlink_to(ROOT / CLOCK)
    hand_in(tmp_path / "good")
    hand_in(tmp_path / "=halts", in_sweep='__asm__("cli; hlt");')
    done = subprocess.run(
        [FAULTLINE, "grade", "--assignment", "clock", "--course", course, "--step", "large",
         "--csv", "marks.csv", "good", "=halts", "linked", "course"], cwd=tmp_path, timeout=1800)
    with open(tmp_path / "marks.csv", newline="") as file:
        rows = [(row["folder"], row["large"], row["note"][:29]) for row in csv.DictReader(file)]
    assert (done.returncode, rows) == (0, [
        ("good", "10", ""), ("'=halts", "0", "First failed check: large/see"),
        ("linked", "0", f"{CLOCK} is a link t"), ("course", "0", f"{CLOCK} is missing.")])


@pytest.mark.assignments
def test_a_course_has_its_own_assignment_and_its_own_answer(tmp_path, course):
    """Its "fifo" is not ours, so marks that came from our kernel would be wrong."""
    answer = course / "fifo/files/mm/policy/fifo.c"
    answer.parent.mkdir(parents=True)
    answer.write_text(
        '#include "mm/policy/policy.h"\nstatic struct page *fifo_victim(struct pool *pool) {\n'
        '  return page_at_tail(&pool->pages);\n}\nconst struct policy fifo_policy = {\n'
        '  .name = "fifo", .summary = "the newest goes", .victim = fifo_victim};\n')
    for flags, score in (([], 0), (["--solved"], 100)):
        tree = tmp_path / str(score)
        assert launch("assign", "fifo", tree, "--course", course, *flags).returncode == 0
        assert f"fifo: {score} of 100" in launch("grade", tree, "--course", course).stdout


@pytest.mark.assignments
def test_the_bundle_marks_an_upload_where_gradescope_puts_it(tmp_path, course):
    (course / "clock/hidden.c").write_text(
        '#include "user/lib/check.h"\nstatic void full(void) { crowd_out(); }\n'
        'TESTS({"full", full})\n')
    with open(course / "clock/hidden.ini", "a") as hidden:
        hidden.write("[check large/program]\noptions = frames=30\nrun = hidden full\ncause = ?\n")
    done = launch("assign", "clock", "--gradescope", tmp_path / "clock.zip", "--seed", SECRET,
                  "--course", course)
    assert done.returncode == 0 and "(large), Gradescope hides the total" in done.stderr
    with zipfile.ZipFile(tmp_path / "clock.zip") as bundle:
        assert {"setup.sh", "run_autograder"} < set(bundle.namelist())
        assert b"unwritten();" in bundle.read(f"faultline/{CLOCK}")
        bundle.extractall(tmp_path / "source")
    hand_in(tmp_path / "submission")
    done = shell("mkdir results && cp source/run_autograder . && bash run_autograder", tmp_path)
    assert done.returncode == 0, done.stderr
    text = (tmp_path / "results/results.json").read_text()
    results = json.loads(text)
    assert results["score"] == 110 == sum(test["max_score"] for test in results["tests"]), text
    assert results["tests"][-1]["visibility"] == "after_published" and SECRET not in text
    assert results["output_format"] == results["test_output_format"] == "text"

    for breakage, why in (("NASM=false bash", "even the skeleton cannot be built"),
                          ("rm -r source/faultline/tools/launcher; bash", "the grader failed")):
        shutil.rmtree(tmp_path / "source/faultline/build")
        (tmp_path / "source/faultline/build").mkdir()
        assert shell(f"{breakage} run_autograder", tmp_path).returncode != 0
        results = json.loads((tmp_path / "results/results.json").read_text())
        assert why in results["output"] and "score" not in results and results["tests"] == []

    assert launch("assign", "clock", tmp_path / "tree", "--course", course).returncode == 0
    assert not shell("grep -rl 'large/' assignment user HANDOUT.md", tmp_path / "tree").stdout


@pytest.mark.assignments
def test_an_installation_sets_and_marks_assignments(tmp_path):
    done = subprocess.run([ROOT / "tools/package/install"], cwd=ROOT, capture_output=True, env={
        "FAULTLINE_BUILD": str(ROOT / "build"), **os.environ, "PREFIX": str(tmp_path / "usr")})
    assert done.returncode == 0, done.stderr
    before = sorted((tmp_path / "usr").rglob("*"))
    done = shell("usr/bin/faultline assign contest tree --solved && test -x tree/tools/need && "
                 "usr/bin/faultline grade tree --json out.json", tmp_path)
    assert "contest: 100 of 100" in done.stdout, done.stdout + done.stderr
    assert 1 < json.loads((tmp_path / "out.json").read_text())["leaderboard"][0]["value"] < 2
    assert sorted((tmp_path / "usr").rglob("*")) == before
