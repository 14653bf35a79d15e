"""`faultline sim` as people use it: options, the table, the report, long traces, bad policies."""
import gzip
import json
import subprocess
from pathlib import Path
from typing import List

import pytest

from simulate import ROOT, as_string, command, optimised, play, random_references  # noqa: F401
from launcher.errors import Failure
from launcher.simulator import engine, grid, simulation

pytestmark = pytest.mark.usefixtures("optimised")

BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


def test_table() -> None:
    status, output, errors = command("policy=fifo", "frames=3,4", "--string", BELADY)
    assert (status, errors) == (0, "")
    assert output.splitlines()[1:] == [
        "policy  frames  faults  first touches  write-backs  hit ratio  ratio to opt  access time",
        "fifo         3       9              5            0     25.00%         1.286      6.03 ms",
        "fifo         4      10              5            0     16.67%         1.667      6.70 ms"]


def test_report_of_one_run_and_of_several(tmp_path: Path) -> None:
    path = tmp_path / "report.json"
    command("policy=fifo", "frames=3", "--json", path, "-", stdin=BELADY.encode())
    one = json.loads(path.read_text())
    expected = {"version": 1, "policy": "fifo", "frames": 3, "faults": 9, "evictions": 6,
                "pages_out": 0, "references": 12, "first_touches": 5, "hit_ratio": 0.25}
    assert {key: one[key] for key in expected} == expected
    several = json.loads(command("policy=fifo", "frames=3-4", "--json", "-", "--string", BELADY)[1])
    assert (several["version"], len(several["runs"]), several["runs"][0]) == (1, 2, one)


def test_access_time_for_each_disk() -> None:
    reports = play("a a a a", "frames=1 disk=raw,ssd,hdd")
    times = [report["effective_access_ns"] for report in reports]
    assert times == [100, 75 + 108_000 / 4, 75 + 8_040_000 / 4]


def test_packed_standard_input() -> None:
    packed = gzip.compress(BELADY.encode("utf-16"))
    _, output, _ = command("policy=fifo", "frames=3", "--json", "-", "-", stdin=packed)
    assert json.loads(output)["faults"] == 9


@pytest.mark.parametrize("words, message", [
    (["frames=3", "no-such.trace"], "no-such.trace: No such file"),
    (["frames=3", "a b c"], "use --string"),
    (["frames=3"], "takes one trace"),
    (["frames=3", "--format", "csv", "-"], "string pages address"),
    (["frames=3", "--json", "no/such/folder", "-"], "there is no folder no/such"),
    (["frames=3", "--steps", "-"], "needs --json"),
])
def test_wrong_use(words: List[str], message: str) -> None:
    status, output, errors = command(*words)
    assert (status, output) == (2, "") and message in errors


def test_the_report_never_overwrites_the_trace(tmp_path: Path) -> None:
    path = tmp_path / "trace"
    path.write_text(BELADY)
    assert command("frames=3", "--json", path, path)[0] == 2
    assert path.read_text() == BELADY


@pytest.mark.parametrize("settings, message", [
    ("policy=lru", "frames= is needed"),
    ("frames=0", "takes 1.."),
    ("frames=3,", "frames= is not valid"),
    ("frames=3 policy=lur", "|lru|"),
    ("frames=3 colour=red", "unknown option 'colour'"),
    ("frames=3 window=10ms", "plain number of references"),
    ("frames=3 prepage=1", "neighbours on disk"),
    ("frames=3 load=on", "none to suspend"),
    ("frames=3 run=thrash", "runs no program"),
    ("frames=3 limit=5", "played to its end"),
    ("frames=3 refs=off", "refs= cannot be simulated"),
    ("frames=3 refs=default", "refs= cannot be simulated"),
    ("frames=3 dma=off", "only the kernel"),
    ("frames=3 buffer=1 quota=3", "together are more than"),
    ("frames=9..3", "empty range"),
    ("frames=1..9:0", "empty range"),
    ("frames=3 window=1ms..5", "needs a unit"),
    ("frames=1..999999999999", "the limit is 4,096"),
    ("frames=1..100 seed=1..100", "the limit is 4,096"),
])
def test_refused_settings(settings: str, message: str) -> None:
    with pytest.raises(Failure) as failure:
        play("a", settings)
    assert failure.value.status == 2 and message in str(failure.value)


def test_settings_that_say_what_happens_anyway() -> None:
    assert play("a b", "frames=1 prepage=0 load=off clean=demand") == play("a b", "frames=1")


@pytest.mark.parametrize("setting, values", [
    ("frames=3,4,8,4", ["3", "4", "8"]),
    ("frames=1..3,7-8", ["1", "2", "3", "7", "8"]),
    ("frames=10..35:10", ["10", "20", "30"]),
    ("window=10ms,20ms", ["10ms", "20ms"]),
    ("window=10..30ms:10", ["10ms", "20ms", "30ms"]),
    ("window=500ms..1s:250ms", ["500ms", "750ms", "1000ms"]),
    ("policy=second-chance,two-handed", ["second-chance", "two-handed"]),
    ("run=a 1,2 & b 1..3", ["a 1,2 & b 1..3"]),
])
def test_lists_and_ranges(setting: str, values: List[str]) -> None:
    key = setting.partition("=")[0]
    assert grid.expand([setting]) == [[f"{key}={value}"] for value in values]


def test_order_of_combinations() -> None:
    settings = ["frames=9", "policy=a,b", "seed=5", "frames=1,2"]
    assert [" ".join(words) for words in grid.expand(settings)] == [
        f"frames={frames} policy={policy} seed=5" for frames in "12" for policy in "ab"]
    assert grid.varying(grid.axes_of(settings)) == ["frames", "policy"]


def test_description() -> None:
    description = engine.describe()
    policies = {policy["name"]: policy for policy in description["policies"]}
    options = {option["name"]: option for option in description["options"]}
    assert policies["opt"]["needs_future"] and policies["lru"]["exact"]
    assert (policies["lfu"]["alias"], policies["clock"]["alias"]) == ("nfu", None)
    assert options["disk"]["syntax"] == "raw|ssd|hdd" and options["run"]["boot_only"]


def test_runs_count_the_same_side_by_side_and_in_turn() -> None:
    """A few runs play while the trace is read, and more wait for its end."""
    text = "{ " + as_string(random_references(1, 7001)) + " 9999999999 }100"
    few, many = (simulation.simulate(text.encode(), ["policy=arc", f"frames=9..{last}"])
                 for last in (9, 13))
    assert few[0] == many[0] and few[0]["references"] == 700_200 and few[0]["opt_faults"]


def test_a_long_trace_is_streamed_unless_opt_is_named() -> None:
    loop = "{ a:w b c }1400000"
    _, output, errors = command("policy=lru,fifo", "frames=2", "--json", "-", "--string", loop)
    streamed = json.loads(output)["runs"][0]
    assert "ratio to opt is left out" in errors
    held = simulation.simulate(loop.encode(), ["policy=lru,opt", "frames=2"])[0]
    assert (held["faults"], held["opt_faults"]) == (4_200_000, 2_100_001)
    assert streamed == {**held, "opt_faults": None, "opt_ratio": None}


def test_memory_does_not_grow_with_the_trace() -> None:
    """With a second arena, glibc now and then sets aside 64 MiB of addresses that it never uses."""
    script = 'ulimit -v 80000; MALLOC_ARENA_MAX=1 exec "$0" --run frames=4'
    result = subprocess.run(["sh", "-c", script, engine.program()], input=b"{ a b c d }7500000",
                            capture_output=True)
    assert json.loads(result.stdout)[0]["references"] == 30_000_000


BROKEN = {
    "null": ("return NULL;", "its victim is NULL"),
    "stranger": ("static struct page other; return &other;", "not a resident page"),
    "head": ("return (struct page *)&pool->pages;", "not a resident page"),
    "released": ("struct page *page = first_page(&pool->pages); page_release(pool, page);"
                 "return page;", "not a resident page"),
    "circling": ("while (page_used(hand_advance(pool))) {} return NULL;", "without choosing"),
    "prophet": ("page_next_use(); return NULL;", "needs .needs_future"),
    "crashing": ("return *(struct page **)pool->state;", "it crashed"),
    "spinning": ("for (volatile int spin = 1; spin;) {} return NULL;", "without returning"),
}


@pytest.fixture(scope="module")
def with_broken_policies(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("broken")
    (folder / "broken.c").write_text('#include "mm/policy/policy.h"\n' + "".join(
        f"static struct page *{name}(struct pool *pool) {{ (void)pool; {body} }}\n"
        f'const struct policy {name}_policy = {{.name = "{name}", .victim = {name}}};\n'
        for name, (body, _) in BROKEN.items()))
    sources = f"mm/policy/pool.c mm/policy/ghost.c mm/policy/clock.c {folder}/broken.c"
    subprocess.run(["make", "-s", "-j2", f"BUILD={folder}", f"POLICY_SOURCES={sources}",
                    "SIM_OPTIMISE=-O0", f"{folder}/faultline-sim"], cwd=ROOT, check=True)
    return folder / "faultline-sim"


@pytest.mark.slow
@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_policy_is_explained(name: str, with_broken_policies: Path,
                                      monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("FAULTLINE_SIM", str(with_broken_policies))
    with pytest.raises(Failure) as failure:
        play("a b c", f"policy={name} frames=2")
    assert failure.value.status == 125
    assert str(failure.value).startswith(f"policy={name} is broken at reference 3")
    assert BROKEN[name][1] in str(failure.value)
