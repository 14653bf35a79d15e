"""A misspelt word is refused with that command's own list, and the nearest in it."""
import subprocess

import pytest

from harness import BUILD, FAULTLINE
from launcher.spelling import nearest

needs_page = pytest.mark.skipif(not (BUILD / "faultline.html").exists(), reason="no `make web`")


def refusal(command, folder, **streams):
    done = subprocess.run([FAULTLINE, *command.split()], cwd=folder, stdin=subprocess.DEVNULL,
                          text=True, timeout=120, **(streams or {"capture_output": True}))
    assert done.returncode == 2
    return done.stderr or done.stdout


@pytest.mark.parametrize("command, meant, own, foreign", [
    ("run frame=3", "frames=", "limit", "jobs"),
    ("profile polcy=lru", "policy=", "run", "jobs"),
    ("refs frams=3 a", "frames=", "buffer", "run"),
    ("sim fault_time=8ms --string a", "fault-time=", "tlb-hits", "run"),
    ("compare job=2 run=true", "jobs=", "run", "kind"),
    ("quiz kinds=walk", "kind=", "length", "run"),
    ("rank fifo windw=3", "window=", "tick", "frames"),
    ("translate tlb-way=2 0", "tlb-ways=", "tlb", "frames"),
    pytest.param("debug Frames=3 -- -batch -ex continue", "frames=", "run", "jobs",
                 marks=pytest.mark.slow),
    pytest.param("web page.html sceen=shell", "scene=", "run", "jobs", marks=needs_page),
    ("run --jsno x", "--json", "--save", "--csv"),
    ("sim --strng=a", "--string", "--steps", "--explain"),
    ("rnu", "`faultline run`", "quiz", "frames"),
])
def test_the_list_is_the_commands_own(command, meant, own, foreign, tmp_path):
    *_, listing, last = refusal(command, tmp_path).splitlines()
    listed = listing.rpartition(":")[2].split()
    assert last == f"Did you mean {meant}?" and own in listed and foreign not in listed


@pytest.mark.parametrize("command, meant", [
    ("run policy=lur", "policy=lru"), ("refs policy=fifo,clok a", "policy=clock"),
    ("sim policy=second_chance frames=1 --string a", "policy=second-chance"),
    ("compare disk=sdd run=true", "disk=ssd"), ("rank wsclok", "wsclock"),
    ("quiz kind=tabel", "kind=table"), ("refs --table latx a", "latex"),
    ("assign clok tree", "clock"), ("run --frames 3", "frames="), ("run swap=0", "--swap")])
def test_the_nearest_is_suggested(command, meant, tmp_path):
    assert refusal(command, tmp_path).endswith(f"\nDid you mean {meant}?\n")


def test_a_terminal_is_told_once(tmp_path):
    said = refusal("run frame=3", tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert said.count("unknown option") == 1 and said.endswith("\nDid you mean frames=?\n")


def test_nothing_is_suggested_for_a_word_that_is_near_none():
    assert nearest("colour", ["policy", "frames", "cluster", "compress", "load"]) is None
