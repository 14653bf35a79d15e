"""Questions as exams print them: a table of frames, vectors of use bits, and rules for ties."""
import random

import pytest

import simulate
from harness import faultline, policies
from simulate import ROOT, simulation
from launcher.errors import Failure
from launcher.simulator.reading import Reading

CASES = ROOT / "tests/sim/cases"
COMMANDS = ["sim", *(pytest.param(name, marks=pytest.mark.slow) for name in ("refs", "compare"))]


def reports_of(command, settings, string, *flags):
    result = faultline(command, *settings.split(), *flags, "--string", string).ok()
    return result.report.get("runs", [result.report])


def simulated(string, settings, *flags):
    return simulation.simulate(string.encode(), settings.split(), Reading(["--pasted", *flags]),
                               steps=True)


def last_cells(output):
    """For each table in CSV, the last cell of each frame's row."""
    tables = []
    for line in output.splitlines():
        if line.startswith("frame 0,"):
            tables.append([])
        if line.startswith("frame "):
            tables[-1].append(line.rstrip(",").split(",")[-1].lstrip(">"))
    return tables


def final_pages(report):
    return " ".join(frame["page"] for frame in report["final_frames"])


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("settings, flags, string, faults, evictions", [
    ("policy=ws window=3 frames=8", ["--start", "a b c"], "d a", 2, 2),
    ("policy=nru frames=2 ties=frame", [], (CASES / "tie.txt").read_text(), 4, 2),
    ("policy=nru frames=2 ties=loaded", [], (CASES / "tie.txt").read_text(), 5, 3),
    ("policy=pff-classic frames=8 pff-grow=4", [], "a b c a b c a b c d", 4, 0),
    # d replaces the clean b, so a is a hit; by the other rule it replaces a, the oldest.
    ("policy=wsclock frames=3 window=100 fallback=clean", [], "a:w b c d a c", 4, 1),
    ("policy=wsclock frames=3 window=100", [], "a:w b c d a c", 5, 2),
])
def test_counts(command, settings, flags, string, faults, evictions):
    (report,) = reports_of(command, settings, string, *flags)
    assert (report["faults"], report["evictions"]) == (faults, evictions)


@pytest.mark.parametrize("start, string, fault_at, resident", [
    ("a b c", "d a", [1, 2], [3, 3]), ("a b c d e", "a e", [1], [3, 2]), ("a b c", "a", [], [3])])
def test_a_start_never_leaves_ws_more_than_its_window(start, string, fault_at, resident):
    for report in (*simulated(string, "policy=ws window=3 frames=8", "--start", start),
                   *reports_of("refs", "policy=ws window=3 frames=8", string, "--start", start)):
        assert (report["fault_at"], report["resident"]) == (fault_at, resident)


@pytest.mark.parametrize("settings, flags, string, ends", [
    ("policy=fifo,lru frames=3", ["--state", CASES / "load-table.txt"], "4",
     [["4 10", "8 01", "9 00"], ["7 10", "4 10", "9 00"]]),
    ("policy=aging frames=4", ["--format", "bits"], (CASES / "aging-vectors.txt").read_text(),
     [["1 00 00100000", "2 00 11100000", "0 00 01000000", "3 00 10000000"]]),
])
def test_the_frames_at_the_end(settings, flags, string, ends):
    words = [*settings.split(), *flags, "--string", string]
    assert last_cells(faultline("refs", "--table", "csv", *words).ok().out) == ends
    for command in ("sim", "compare"):
        output = faultline(command, *words).ok().out
        assert all(f": {', '.join(frames)}\n" in output for frames in ends)


# Loaded in the order c d a b; last used in the order d b a c.
EXAM = """\
| Page # | Page frame | Time loaded | Last ref. | R bit | M bit |
|---|---|---|---|---|---|
| a | 2 | 30 | 70 | 0 | 1 |
| b | 0 | 40 | 60 | 0 | 0 |
| c | 1 | 10 | 80 | 1 | 0 |
| d | 3 | 20 | 50 | 1 | 1 |
"""


@pytest.mark.parametrize("settings, table, string, pages", [
    ("policy=fifo", EXAM, "x", "b x a d"),
    ("policy=lifo", EXAM, "x", "x c a d"),
    ("policy=lru", EXAM, "x y", "y c a x"),
    ("policy=mru", EXAM, "x", "b x a d"),
    ("policy=nru", EXAM, "x", "x c a d"),
    ("policy=opt", EXAM, "x d c b", "b c x d"),
    ("policy=second-chance", EXAM, "x y", "y c x d"),
    # The hand starts at c, the oldest, and goes by frames: c, then a.
    ("policy=clock", EXAM, "x", "b c x d"),
    ("policy=clock", EXAM.replace("| d", "| > d"), "x", "x c a d"),
    # At time 81 a is 11 old and b 21. At 100 both are outside the window, but a is dirty.
    ("policy=wsclock window=15", EXAM.replace("0 | 1 |\n| b", "0 | 0 |\n| b"), "x", "x c a d"),
    ("policy=wsclock window=15 now=100", EXAM.replace("0 | 1 |\n| b", "0 | 0 |\n| b"), "x",
     "b c x d"),
    ("policy=ws window=12", EXAM, "a", "c a"),
    ("policy=pff-classic pff-grow=41", EXAM, "x", "x c d"),
    ("policy=aging", "PAGE,u,d,Register\na,0,0,1000\nb,1,0,0001\nc,0,0,01111111\nd,0,0,1", "x",
     "a b x d"),
    ("policy=lfu", "page count\na 12\nb 3\nc 2\nd 9", "c c x", "a x c d"),
    ("policy=nru ties=frame", "frame page loaded\n1 a 1\n0 b 2\n2 c 3\n3 d 4", "x", "x a c d"),
    ("policy=opt ties=frame", "frame page loaded\n1 a 1\n0 b 2\n2 c 3\n3 d 4", "x", "x a c d"),
    ("policy=opt", "frame page loaded\n1 a 1\n0 b 2\n2 c 3\n3 d 4", "x", "b x c d"),
], ids=lambda value: value[:24])
def test_a_table_of_frames(settings, table, string, pages):
    (report,) = simulated(string, f"frames=4 {settings}", "--state", table)
    assert sorted(final_pages(report)) == sorted(pages)
    if "pff" not in settings:
        assert final_pages(report) == pages


@pytest.mark.parametrize("table, told", [
    ("", "empty"), ("page loaded", "needs a header"), ("1 2\n3 4", "does not name"),
    ("page colour\n1 2", "does not name"), ("page R U\n1 1 1", "does not name"),
    ("page R\n1 1\n2", "line 3: '2' does not have"), ("page R\n1 2", "not a bit"),
    ("page loaded\n1 -4", "under loaded"), ("page loaded used\n1 9 1", "the use bit is R or U"),
    ("page frame\n1 0\n2 0", "frame 0 has two pages"), ("page\n1\n01", "in two frames"),
    ("page\n>1\n>2", "second hand"), ("page register\n1 128", "decimal numbers count"),
    ("page count\n1 01000000", "looks binary"), ("page\n1\n2\n3\n4\n5", "more frames"),
    ("page R\n1 1\n#N/A 0", "line 3"), ("page used\n1 51", "now=50 is before")])
def test_a_wrong_table_is_refused(table, told):
    with pytest.raises(Failure, match=told):
        simulated("a", "frames=4 now=50", "--state", table)


def test_refs_tells_the_tables_times_and_what_it_assumed(tmp_path):
    (tmp_path / "state").write_text("page\tused\r\n7\t95\r\n8\t60\r\n", encoding="utf-16")
    words = ["policy=lru", "frames=2", "--state", tmp_path / "state", "--explain", "4 5"]
    result = faultline("refs", *words).ok()
    assert "no loaded" in result.err and "no R" in result.err
    assert "Time 96, page 4: lru replaces 8, the first in its list, last used at time 60." \
        in result.out
    early = faultline("refs", "now=94", *words)
    assert early.status == 2 and "now=94 is before" in early.err


def seeded_table(seed):
    generator = random.Random(seed)
    rows = ["frame page loaded used R M register"]
    for frame, page, loaded in zip(*(generator.sample(range(top), 5) for top in (5, 20, 12))):
        rows.append(f"{frame} {page} {loaded} {loaded + generator.randrange(9)} "
                    f"{generator.randrange(2)} {generator.randrange(2)} "
                    f"{generator.randrange(8):03b}")
    return "\n".join(rows)


@pytest.mark.parametrize("names, seed, settings", [
    ("clock,opt,ws,nru", 1, "frames=6 ties=frame"),
    *(pytest.param(",".join(policies()), seed, settings, marks=pytest.mark.slow)
      for seed, settings in ((2, "frames=5 ties=frame window=7"), (3, "frames=7 now=25")))])
def test_kernel_and_simulator_agree_on_a_table(names, seed, settings, tmp_path):
    (tmp_path / "state").write_text(seeded_table(seed))
    string = simulate.as_string(simulate.random_references(seed, 120))
    kernel = reports_of("refs", f"policy={names} check=on {settings}", string, "--memory", 8,
                        "--state", tmp_path / "state")
    expected = simulated(string, f"policy={names} {settings}", "--state", seeded_table(seed))
    assert len(kernel) == len(expected)
    for played, report in zip(kernel, expected):
        for field in ("policy", "fault_at", "resident", "evictions", "pages_out", "first_touches"):
            assert played[field] == report[field], (played["policy"], field)
