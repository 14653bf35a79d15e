"""faultline rank: a sound policy is ranked, and a broken one is explained."""
import json
import os
import shlex
import subprocess

import pytest

from harness import FAULTLINE, ROOT, policies

# The simulator's `fifo` takes the newest page, so it disagrees with the kernel's.
BROKEN = """\
#include "mm/policy/policy.h"
static struct page *nothing(struct pool *pool) { (void)pool; return NULL; }
static struct page *newest(struct pool *pool)
{
    return container_of(pool->pages.prev, struct page, link);
}
const struct policy careless_policy = {.name = "careless", .summary = "", .victim = nothing};
const struct policy fifo_policy = {.name = "fifo", .summary = "", .victim = newest};
"""


def launch(*words, **environment):
    return subprocess.run([FAULTLINE, *words], capture_output=True, text=True, timeout=600,
                          stdin=subprocess.DEVNULL, env={**os.environ, **environment})


def rank(*words, **environment):
    return launch("rank", *words, **environment)


def replays(output):
    return [shlex.split(line)[1:] for line in output.partition("again:\n")[2].splitlines()]


@pytest.fixture(scope="module")
def broken_simulator(tmp_path_factory):
    folder = tmp_path_factory.mktemp("broken")
    (folder / "broken.c").write_text(BROKEN)
    sources = ("mm/policy/pool.c mm/policy/ghost.c mm/policy/clock.c mm/policy/opt.c "
               f"{folder}/broken.c")
    subprocess.run(["make", "-s", "-j2", f"BUILD={folder}", f"POLICY_SOURCES={sources}",
                    "SIM_OPTIMISE=-O0", f"{folder}/faultline-sim"], cwd=ROOT, check=True)
    return {"FAULTLINE_SIM": str(folder / "faultline-sim")}


@pytest.mark.slow
def test_a_sound_policy_is_ranked_among_all(tmp_path):
    done = rank("clock", "--json", tmp_path / "rank.json")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "in global and local scope" in done.stdout and "FAILED" not in done.stdout
    fixed, variable = (
        {words[1]: words for words in map(str.split, part.splitlines())
         if words and words[0].isdigit()}
        for part in done.stdout.split("Variable allocation"))
    assert {*fixed, *variable} == set(policies()) and {"pff", "ws", "wsclock"} <= set(variable)
    scores = [float(row[2]) for row in fixed.values()]
    assert scores == sorted(scores) and fixed["opt"][:3] == ["1", "opt", "1.000"]
    assert [name for name, row in fixed.items() if row[-1] == "<--"] == ["clock"]
    assert fixed["clock"][0] == fixed["second-chance"][0]
    assert float(fixed["clock-pro"][2]) < 0.95 * float(fixed["clock"][2])
    assert all(name in done.stdout for name in ("lua", "sqlite", "awk", "xz", "not exact"))
    document = json.loads((tmp_path / "rank.json").read_text())
    assert document["passed"] and {
        entry["policy"]: [str(entry["rank"]), entry["policy"], f"{entry['overall']:.3f}"]
        for entry in document["ranking"] if entry["allocation"] == "fixed"
    } == {name: row[:3] for name, row in fixed.items()}


@pytest.mark.slow
def test_a_broken_rule_is_explained_and_can_be_replayed(broken_simulator, tmp_path):
    done = rank("careless", "--json", tmp_path / "rank.json", **broken_simulator)
    document = json.loads((tmp_path / "rank.json").read_text())
    assert not document["passed"] and document["problem"] in done.stdout
    assert done.returncode == 1 and "overall" not in done.stdout
    (replay,) = replays(done.stdout)
    reason = launch(*replay, **broken_simulator).stderr.removeprefix("faultline: ")
    assert "is NULL" in reason and reason in done.stdout


@pytest.mark.slow
def test_a_disagreement_with_the_kernel_is_found(broken_simulator):
    done = rank("fifo", **broken_simulator)
    assert done.returncode == 1 and "is a fault only in the" in done.stdout
    assert [(words[0], launch(*words).returncode) for words in replays(done.stdout)] == [
        ("refs", 0), ("sim", 0)]


@pytest.mark.parametrize("option, message", [
    ("crash=hang", "halted with interrupts off. The kernel was in:"),
    ("run=thrash 20 1000000", "not over after 50,000,000 instructions"),
])
def test_a_hang_is_ended_without_the_hosts_clock(option, message):
    done = launch("run", "--instructions", "50", option)
    assert done.returncode == 124 and message in done.stderr


@pytest.mark.parametrize("words, message", [
    (["nonesuch"], "mm/policy/"),
    (["clock", "frames=3"], "one of: tick window"),
    (["clock", "tick=1,2"], "one value for each of"),
    (["clock", "tick=5ms"], "plain number of references"),
])
def test_a_wrong_command_is_refused_before_the_audit(words, message):
    done = rank(*words)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr
