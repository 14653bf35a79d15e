"""Hand-ins as they arrive: in archives, in downloads of a class, and on a host that fails."""
import contextlib
import csv
import gzip
import io
import json
import os
import random
import shutil
import tarfile
import zipfile

import pytest

from course import CLOCK, ENHANCED, find, hand_in, kit, launch
from harness import ROOT
from launcher.course import archives, downloads, host, roll, sheets, verdict

RIGHT, OTHER = (ROOT / CLOCK).read_bytes(), (ROOT / ENHANCED).read_bytes()
WRONG = RIGHT.replace(b"!page_test_and_clear_used(page)", b"page")


@pytest.fixture(scope="module")
def clock():
    return kit.from_source(find("clock"), None)


def zipped(files):
    contents = io.BytesIO()
    with zipfile.ZipFile(contents, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return contents.getvalue()


def tarred(files, compression="gz"):
    contents = io.BytesIO()
    with tarfile.open(fileobj=contents, mode=f"w:{compression}") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text))
    return contents.getvalue()


def lay_out(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text)
    return folder


def collected(clock, *paths):
    with contextlib.ExitStack() as stack:
        found, _ = downloads.hand_ins(paths, clock.assignment.files, stack)
        return [roll.collect(clock, each, clock.assignment.steps) for each in found]


@pytest.mark.parametrize("files", [
    {"a/b/c/d/clock.c": RIGHT},
    {"work.zip": zipped({"w/mm/policy/clock.c": RIGHT, "__MACOSX/w/mm/policy/clock.c": WRONG})},
    {"work.zip": zipped({"w\\mm\\policy\\clock.c": RIGHT})},
    {"work.tar-1.gz": tarred({"./inner.zip": zipped({"clock.c": RIGHT})})},
    {"work.tar.xz": tarred({"../../clock.c": RIGHT}, "xz")},
    {"really-a-tar.zip": tarred({"/clock.c": RIGHT}, "")},
    {"byronada_1234_5678_clock-1.c": RIGHT, "shot_2025_01_a.png": b""},
    {"Clock (2).c.txt": RIGHT.decode().encode("utf-16")},
    {"src/clock.c": RIGHT, "build/clock.c": WRONG, "old/clock.c": WRONG, "clock.c~": WRONG,
     "clock.c.orig": WRONG, "my backup.zip": zipped({"clock.c": WRONG}), ".git/clock.c": WRONG},
    {"clock.c": RIGHT, "again/clock.c": RIGHT.replace(b"\n", b"\r\n")},
    {"clock.c": b"int wall_clock;", "a/clock.c": RIGHT},
], ids=lambda files: next(iter(files)))
def test_the_file_is_found_without_doubt(clock, tmp_path, files):
    (row,) = collected(clock, lay_out(tmp_path / "in", files))
    assert (row.submission.files, row.remark) == ({CLOCK: RIGHT}, "")
    assert os.listdir(tmp_path) == ["in"]


def test_an_untouched_skeleton_is_not_a_rival(clock, tmp_path):
    (row,) = collected(clock, lay_out(tmp_path, {CLOCK: clock.skeleton[CLOCK], "x/clock.c": RIGHT}))
    assert (row.submission.taken_from, row.remark) == ({CLOCK: "x/clock.c"}, "")


@pytest.mark.parametrize("files, remark", [
    ({"a/clock.c": WRONG, CLOCK: RIGHT}, f"{CLOCK} is marked, and not a/clock.c"),
    ({"clock.c": WRONG, "clock-1.c": RIGHT}, "2 different copies"),
    ({"final.c": RIGHT}, "final.c is taken for"),
    ({"old/clock.c": RIGHT, "notes.txt": b""}, "may be a backup"),
    ({"clock.c": RIGHT, "newer.rar": b"Rar!"}, "newer.rar is damaged, or is not a zip or tar"),
])
def test_a_guess_is_flagged(clock, tmp_path, files, remark):
    (row,) = collected(clock, lay_out(tmp_path, files))
    assert row.submission.files == {CLOCK: RIGHT} and remark in row.remark


@pytest.mark.parametrize("name, contents, remark", [
    ("cut.zip", zipped({"clock.c": RIGHT})[:-30], "is damaged"),
    ("huge.zip", zipped({"clock.c": bytes(2 << 20)}), "more than 1,048,576 bytes"),
    ("bomb.tgz", gzip.compress(bytes(9 << 20)), "more than 8,388,608 bytes"),
    ("many.zip", zipped({str(number): b"" for number in range(101)}), "more than 100 files"),
    ("deep.zip", zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": zipped({"clock.c": b""})})})}),
     "within 3 others"),
    ("essay.pdf", b"%PDF", "is missing"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_archive_gets_a_flagged_row(clock, tmp_path, monkeypatch, name, contents, remark):
    monkeypatch.setattr(archives, "MOST_UNPACKED", 8 << 20)
    monkeypatch.setattr(archives, "MOST_FILES", 100)
    (row,) = collected(clock, lay_out(tmp_path, {name: contents}) / name)
    assert (row.marks.score, row.flag) == (0, "check") and remark in row.remark


def test_no_damage_to_an_archive_gets_past_its_row(clock, tmp_path):
    dice = random.Random(1)
    for whole in (zipped({"a/clock.c": RIGHT}), tarred({"clock.c": RIGHT}),
                  tarred({"clock.c": RIGHT}, "bz2"), tarred({"clock.c": RIGHT}, "")[:1500]):
        for _ in range(100):
            damaged = bytearray(whole)
            damaged[dice.randrange(len(whole))] = dice.randrange(256)
            (row,) = collected(clock, lay_out(tmp_path, {"a.zip": damaged}) / "a.zip")
            assert "No mark" not in row.failure


def two_students(first, second):
    return {f"{first}clock.c": RIGHT, f"{first}enhanced-clock.c": OTHER,
            f"{second}work.zip": zipped({"w/clock.c": WRONG})}


DOWNLOADS = {
    "Moodle": ({**two_students("Nguyễn An_71_assignsubmission_file/",
                               "A B_72_assignsubmission_file/"),
                "A B_72_assignsubmission_onlinetext/onlinetext.html": b""},
               [("A B", "72", False), ("Nguyễn An", "71", False)]),
    "Moodle 3": (two_students("C D_71_assignsubmission_file_/", "A B_72_assignsubmission_file_/"),
                 [("A B", "72", False), ("C D", "71", False)]),
    "Moodle, flat": (two_students("C D_7_assignsubmission_file_", "C D_6_assignsubmission_file_"),
                     [("C D", "6", False), ("C D", "7", False)]),
    "Canvas": (two_students("nguyễnan_71_900_", "de_la_b_LATE_72_901_"),
               [("de_la_b", "72", True), ("nguyễnan", "71", False)]),
    "Canvas, anonymous": (two_students("anon_zZ9zZ_900_", "LATE_anon_12345_901_"),
                          [("", "anon_12345", True), ("", "anon_zZ9zZ", False)]),
}


@pytest.mark.parametrize("form", ["zip", "folder", "each path", "zipped again"])
@pytest.mark.parametrize("system", DOWNLOADS)
def test_a_download_has_a_row_for_each_student(clock, tmp_path, system, form):
    files, owners = DOWNLOADS[system]
    if form in ("folder", "each path"):
        lay_out(tmp_path, files)
        paths = [tmp_path] if form == "folder" else sorted(tmp_path.iterdir())
    else:
        top = "class/" * (form == "zipped again")
        paths = [tmp_path / "all.zip"]
        paths[0].write_bytes(zipped({top + name: text for name, text in files.items()}))
    rows = sorted(collected(clock, *paths), key=lambda row: row.owner)
    assert [(row.owner, row.submission.files, row.remark) for row in rows] == [
        (owners[0], {CLOCK: WRONG}, ""), (owners[1], {CLOCK: RIGHT, ENHANCED: OTHER}, "")]


def test_feedback_names_are_safe_and_distinct(clock):
    rows = [roll.Row("x", downloads.Owner(name)) for name in ("../a", "../A", "..")]
    assert list(sheets.feedback(clock.assignment, rows)) == ["_a.txt", "_A-2.txt", "hand-in.txt"]


def test_no_failure_is_believed_while_the_scratch_folder_is_full(monkeypatch):
    host.check_run("triple fault")
    with pytest.raises(verdict.NoMark, match="No space left"):
        host.check("ld: final link failed: No space left on device")
    usage = shutil.disk_usage(ROOT)._replace(free=1 << 20)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(verdict.NoMark, match="scratch folder .* is full"):
        host.check_run("triple fault")


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.assignments
def test_a_class_is_marked_past_its_bad_hand_ins(tmp_path):
    headers = "float iso646 limits stdalign stdarg stdbool stddef stdint stdnoreturn".split()
    with_headers = "".join(f"#include <{name}.h>\n" for name in headers).encode() + RIGHT
    (tmp_path / "all.zip").write_bytes(zipped({
        "=A_1_assignsubmission_file/clock.c": with_headers + b'_Static_assert(INT_MAX > 1, "");',
        "B_2_assignsubmission_file/a.zip": b"PK\3\4",
        "C_3_assignsubmission_file/a.tgz": tarred({"clock.c": WRONG}),
        "D_4_assignsubmission_file/clock.c": b"#error No space left on device"}))
    done = launch("grade", "--assignment", "clock", "--step", "sweep", "all.zip", "--csv", "m.csv",
                  "--feedback", "notes", "--json", "m.json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    rows = table(tmp_path / "m.csv")
    assert [(row["name"], row["id"], row["score"], row["flag"]) for row in rows] == [
        ("'=A", "1", "20", ""), ("B", "2", "0", "check"), ("C", "3", "0", ""), ("D", "4", "0", "")]
    assert rows[2]["note"].startswith("First failed check: sweep/")
    told = (tmp_path / "notes/C_3.txt").read_text()
    assert f"a.tgz/clock.c, as {CLOCK}" in told and "use bit is ignored" in told
    students = json.loads((tmp_path / "m.json").read_text())["students"]
    assert [student["score"] for student in students] == [20, 0, 0, 0]


@pytest.mark.assignments
@pytest.mark.parametrize("tool, script, why", [
    ("make", "echo 'make: unrecognized option' >&2; exit 2", "unrecognized option"),
    ("i686-linux-gnu-gcc", 'case "$*" in *" -S "*) kill -9 $$;; esac; exec {real} "$@"', "killed"),
    ("qemu-system-i386", "echo 'cannot set up guest memory' >&2; exit 1", "guest memory"),
])
def test_a_failing_host_gives_no_mark(tmp_path, tool, script, why):
    (tmp_path / tool).write_text(f"#!/bin/sh\n{script.format(real=shutil.which(tool))}\n")
    (tmp_path / tool).chmod(0o755)
    done = launch("grade", "--assignment", "clock", "--step", "programs", hand_in(tmp_path / "in"),
                  "--csv", tmp_path / "m.csv",
                  env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"})
    (row,) = table(tmp_path / "m.csv")
    assert (done.returncode, row["score"], row["flag"]) == (2, "", "no mark")
    assert why in done.stderr and "points" not in done.stdout
