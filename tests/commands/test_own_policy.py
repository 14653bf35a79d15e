"""A policy of the user's own: its options, its printing, its name, and a build that lacks it."""
import os
import subprocess
import sys

import pytest

from harness import ROOT, copy_tree

FIFO = (ROOT / "mm/policy/fifo.c").read_text()

SKIPPER = """#include "mm/policy/policy.h"

POLICY_OPTION(pages_passed, 0, 0, 9,
              "how many pages (the oldest) are spared; /* no comment */");

static struct page *skipper_victim(struct pool *pool)
{
    for (uint32_t i = 0; i < policy_option(pool, pages_passed); i++)
        page_used(hand_advance(pool));
    policy_print("passing %u\\n", policy_option(pool, pages_passed));
    return hand_advance(pool);
}

const struct policy skipper_policy = {.name = "skipper", .victim = skipper_victim};
"""


def list_policies(folder, text):
    (folder / "mine.c").write_text(text)
    return subprocess.run([sys.executable, "tools/rules/list_policies.py", folder,
                           "mm/policy/fifo.c", "mm/policy/lfu.c", folder / "mine.c"],
                          cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize("text, told", [
    (FIFO.replace("fifo_", "mine_"), 'the name "fifo" is taken already, by mm/policy/fifo.c'),
    (FIFO.replace("fifo_", "mine_").replace('"fifo"', '"NFU"'), 'the name "nfu"'),
    (FIFO.replace("fifo_", "mine_").replace('"fifo"', '"a", .alias = "lfu"'), 'the name "lfu"'),
    (FIFO.replace('"fifo"', '"mine"'), "the definition fifo_policy"),
    (SKIPPER.replace("pages_passed", "window"), "the option window")])
def test_a_name_that_is_taken_fails_the_build(text, told, tmp_path):
    done = list_policies(tmp_path, text)
    assert done.returncode and told in done.stderr and "mine.c: error" in done.stderr


def test_a_name_in_a_comment_is_no_name(tmp_path):
    text = FIFO.replace("fifo_", "mine_").replace('"fifo",', '"mine", // .alias = "fifo",')
    assert list_policies(tmp_path, text).returncode == 0


@pytest.mark.slow
def test_from_a_new_file_to_its_option_and_its_printing(tmp_path):
    copy_tree(tmp_path)
    clean = {key: value for key, value in os.environ.items()
             if not key.startswith(("MAKE", "FAULTLINE"))}

    def launch(*words):
        return subprocess.run([tmp_path / "tools/faultline", *words], env=clean, text=True,
                              capture_output=True, stdin=subprocess.DEVNULL, timeout=300)

    source = tmp_path / "mm/policy/skipper.c"
    source.write_text(SKIPPER)
    os.utime(source, (1, 1))
    assert "the build is older than the source" in launch("sim", "frames=1", "--string", "a").stderr
    subprocess.run(["make", "-s", "-j2", "kernel", "build/faultline-sim", "BUILD=build"],
                   cwd=tmp_path, env=clean, check=True, capture_output=True)

    words = ["policy=SKIPPER", "frames=3", "pages-passed=1"]
    assert launch("sim", *words, "--string", "a b c d a").stderr == "passing 1\n"
    played = launch("refs", *words, "--explain", "a b c d a")
    assert played.stderr == "skipper, time 4: passing 1\n"
    assert "skipper looks at a (U=1), and replaces b." in played.stdout
    assert "(pages-passed=1)" in played.stdout
    assert "passing 0" in launch("run", "policy=skipper", "frames=16", "run=thrash 20 1").stdout
    assert "pages-passed takes 0..9" in launch("run", "pages-passed=10", "run=true").stderr
    assert "/* no comment */" in launch("run", "--help").stdout

    source.touch()
    assert "(mm/policy/skipper.c); run `make`" in launch("run", "run=true").stderr
