"""The manual: its commands work, its lists are whole, and what it names exists."""
import json
import re
import subprocess

import pytest

from harness import BUILD, ROOT, changed_build, faultline, policies, run
from manual import DOCS, blocks, commands_of, page_text, save_programs, shell, usual_status

README = ROOT / "README.md"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
FOLLOWED_BY_TEST_LABS = ("first-steps.md", "labs.md")
SOURCE = "".join(path.read_text() for folder in ("boot", "kernel", "mm", "drivers")
                 for path in sorted((ROOT / folder).rglob("*.*")))

MINE = '#include <stdio.h>\nint main(void) { puts("mine"); }\n'


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page.read_text())
                                  and page.name not in FOLLOWED_BY_TEST_LABS],
                         ids=lambda page: page.name)
def test_commands_work(page, tmp_path):
    (tmp_path / "mine.c").write_text(MINE)
    save_programs(page.read_text(), tmp_path)
    for command in commands_of(page.read_text()):
        done = shell(command, tmp_path)
        assert done.returncode == usual_status(command), f"{command}\n{done.stdout}{done.stderr}"


def test_readme_shows_the_real_table(tmp_path):
    (command,) = [each for each in commands_of(README.read_text()) if " refs " in each]
    (table,) = [block for block in blocks(README.read_text()) if block.startswith("time ")]
    assert table in shell(command, tmp_path).stdout


def test_the_contents_list_every_page():
    contents = (DOCS / "README.md").read_text()
    pages = [page.relative_to(DOCS) for page in DOCS.glob("*/*.md")]
    assert pages and [page for page in pages if f"({page})" not in contents] == []


def test_readme_counts_the_policies():
    assert f" {len(policies())} replacement policies" in README.read_text()


def test_debugging_transcript_can_be_typed(tmp_path):
    transcript = blocks(page_text("debugging.md"))[0]
    (tmp_path / "typed").write_text("\n".join(re.findall(r"^\(gdb\) (.*)", transcript, re.M)))
    done = shell(transcript.splitlines()[0][2:] + " -- -batch -x typed", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    for phrase in ("Page fault (swap): thrash[1]", "in swap, slot", "<trap>", "hand ->",
                   "has come into frame"):
        assert phrase in transcript and phrase in done.stdout


@pytest.mark.slow
def test_example_policy_needs_only_its_own_file(tmp_path):
    source = blocks(page_text("writing-a-policy.md"), "c")[0]
    with_it = changed_build(tmp_path, "mm/policy/gclock.c", "", source)
    result = faultline("refs", "policy=gclock", "frames=2", "a b a c a b", env=with_it).ok()
    assert result["fault_at"] == [1, 2, 4, 5, 6] and "laps" in result.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text()
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-")
                              for each in headings]
    paths = re.findall(r"`((?:boot|kernel|mm|drivers|user|tools|tests)/[\w./*-]*)`", text)
    assert [path for path in paths if not list(ROOT.glob(path))
            and not path.endswith(("gclock.c", "mine.c"))] == []


@pytest.mark.parametrize("name", ["tour.md", "architecture.md", "writing-a-policy.md"])
def test_functions_that_are_named_exist(name):
    names = re.findall(r"`([a-z]+_\w+)`", page_text(name))
    assert names and [each for each in names if not re.search(rf"\b{each}\b", SOURCE)] == []


def test_the_tour_finds_each_function_in_its_file():
    places = re.findall(r"`([a-z]+_\w+)`,? in `([\w/.]+)`", page_text("tour.md"))
    assert len(places) >= 10
    assert [name for name, path in places if name not in (ROOT / path).read_text()] == []


def test_lists_are_whole():
    described = json.loads(subprocess.check_output([BUILD / "faultline-sim", "--describe"],
                                                   stdin=subprocess.DEVNULL))
    counters = re.findall(r"^COUNTER\((\w+)", (ROOT / "kernel/base/counters.def").read_text(), re.M)
    calls = re.findall(r"^    SYS_(\w+)", (ROOT / "kernel/abi.h").read_text(), re.M)
    states = re.findall(r'\[WAIT_\w+\] = "(\w+)"', (ROOT / "kernel/sched/task.c").read_text())
    bundled = [path.stem for path in (ROOT / "user").glob("*.c")]
    wanted = [("running.md", [f"`{option['name']}=" for option in described["options"]]),
              ("running.md", [f"`{state}`" for state in states]),
              ("running.md", [f"| `{name}" for name in bundled if name not in ("shell", "refs")]),
              ("reports.md", [f"`{counter}`" for counter in counters]),
              ("system-calls.md", [f"{call}`" for call in calls]),
              ("policies.md", [f"| `{name}`" for name in policies()])]
    for page, names in wanted:
        assert names and [name for name in names if name not in page_text(page)] == []
    documented = re.findall(r"^\| `([a-z-]+)`", page_text("policies.md"), re.M)
    assert set(documented) <= set(policies())


def test_stated_defaults_are_the_kernels():
    stated = dict(re.findall(r"^\| `([a-z-]+)=.* \| `?(\w+)`?(?: \[.*\])? \|$",
                             page_text("running.md"), re.M))
    actual = run("true").ok()["options"]
    both = stated.keys() & actual.keys() - {"open"}
    assert len(both) >= 12
    assert {key: stated[key] for key in both} == {key: actual[key] for key in both}


@pytest.mark.parametrize("frames, buffer, prepage", [(15, 0, 0), (64, 16, 8), (400, 32, 16),
                                                     (1600, 100, 50), (8000, 256, 63)])
def test_the_buffers_default_is_as_stated(frames, buffer, prepage):
    options = run("true", f"frames={frames}").ok()["options"]
    assert (options["buffer"], options["prepage"]) == (str(buffer), str(prepage))


def test_the_shells_headings_are_the_real_ones():
    out = faultline("run", stdin="ps\nvmstat 1ms 1\ntop 1ms 1\n").ok().out
    headings = re.findall(r"^ *(?:PID|run wait) .*", page_text("running.md"), re.M)
    assert len(headings) == 3 and [heading for heading in headings if heading not in out] == []


def paths_in_rows(text):
    """For each row of the tables, the paths in the first of its cells that begins with one."""
    return [re.findall(r"`([\w/.*-]+)`", cell)
            for cell in re.findall(r"^(?:\| \d* )?\| (\**`[\w.]+/[^|]*)\|", text, re.M)]


def test_plain_paging_stays_short():
    order = page_text("tour.md").partition("## A reading order")[2].partition("| Topic")[0]
    files = [path for row in paths_in_rows(order) for name in row for path in ROOT.glob(name)]
    assert len(files) > 20 and sum(path.read_text().count("\n") for path in files) < 2100


def test_the_folders_are_listed_in_the_order_that_lint_checks():
    order = (ROOT / "tools/layers/order.txt").read_text().split("[kernel]")[1].split("[")[0]
    levels = [set(re.findall(r"(\S+/)(?=\s)", line.split("#")[0] + " "))
              for line in order.strip().splitlines()]
    table = page_text("architecture.md").partition("The folders in bold")[0]
    assert [set(row) for row in paths_in_rows(table)] == levels
