"""The pages of plots: what they say, and that the numbers behind them are right."""
import html
import re
import shlex
import subprocess
import sys

import numpy
import pytest

from harness import PLAIN, ROOT, faultline, run, together
from simulate import as_string, command, play, random_references

from launcher.experiments import optimum, trials
from launcher.experiments.results import KERNEL, Comparison
from launcher.guest import session
from launcher.guest.machine import Machine
from launcher.output import words
from launcher.simulator import grid
from report import history, layout, locality, pages, timeline

CROWD = together(*["worker 40 150"] * 3)


def text_of(path):
    return html.unescape(re.sub("<[^>]*>", "", path.read_text()))


def kernel_trials(*words):
    axes = grid.read_axes(words)
    machine = Machine(timeout=120)
    return Comparison(KERNEL, axes, [trials.boot(machine, point) for point in grid.points(axes)])


def page_of(comparison):
    return pages.of_comparison(
        comparison, lambda results: optimum.of_program(Machine(timeout=120), results))


def curves_of(panel):
    return {line.get_label(): list(line.get_ydata()) for line in panel.get_lines()}


def sampled(**settings):
    return session.boot(Machine({**settings, "sample": "on"}, timeout=120), lambda text: None)


def test_a_page_stands_alone_escapes_text_and_gives_its_command(tmp_path):
    page, image = tmp_path / "a page.html", tmp_path / "a.png"
    program = "true <script>alert(1)</script> $\\frac$ '&amp;'"
    faultline("compare", "jobs=1,2", "load=off,on", f"run={program}", "--html", page,
              "--plot", image).ok()
    source, text = page.read_text(), text_of(page)
    assert "<script" not in source and "http:" not in source
    assert all(target.startswith(("#", "data:"))
               for target in re.findall(r'(?:href="|src="|url\()([^")]*)', source))
    words = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", source)[1]))
    assert words[:2] == ["faultline", "compare"] and {f"run={program}", str(page)} <= set(words)
    for label in ("CPU use and starvation against number of processes", "data from the kernel",
                  "load=off"):
        assert label in text
    assert image.read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_simulated_floor_is_what_opt_takes_in_the_kernel():
    comparison = kernel_trials("policy=fifo,opt", "frames=8,16", "run=thrash 20 3", *PLAIN)
    (panel,) = page_of(comparison).figures[0].axes
    fifo, opt, simulated = curves_of(panel).values()
    assert simulated == opt and all(low < high for low, high in zip(opt, fifo))
    assert fifo == [trial.report["faults"] for trial in comparison.trials[:2]]


def test_runs_that_differ_in_one_number_show_the_tlbs_cliff():
    comparison = kernel_trials("tlb=16", *(f"run=stride {pages} 20" for pages in (24, 4, 8, 20)))
    (line,) = page_of(comparison).figures[0].axes[0].get_lines()
    assert list(line.get_xdata()) == [4, 8, 20, 24]
    assert [misses > 20 * 20 for misses in line.get_ydata()] == [False, False, True, True]


def test_with_prepaging_the_floor_is_under_pages_loaded_and_not_under_faults():
    comparison = kernel_trials("frames=32,48", "buffer=16", "prepage=8", "run=thrash 100 4")
    faults, loaded = map(curves_of, page_of(comparison).figures[0].axes)
    assert list(faults) == ["clock"]
    clock, opt = loaded.values()
    assert all(low <= high for low, high in zip(opt, clock))


@pytest.mark.slow
@pytest.mark.parametrize("words, reason", [
    (["run=worker 8 20"], "depend on the clock"),
    (["run=true & true"], "several processes"),
    (["run=worker 8 9000", "limit=50ms"], "limit= ended"),
])
def test_where_there_can_be_no_floor_the_page_says_why(words, reason):
    page = page_of(kernel_trials("frames=12,14", *words))
    assert list(curves_of(page.figures[0].axes[-1])) == ["clock"]
    assert re.search(f"no floor from opt: [^<]*{reason}", page.as_html([]))


def test_a_floor_that_a_run_is_below_is_not_drawn():
    too_good = trials.Trial({}, {"frames": 2, "faults": 2, "soft_faults": 0})
    found = optimum.of_trace(b"a b c", [too_good], "string")
    assert not found.faults and "fewer pages than opt" in found.why_not


@pytest.mark.parametrize("words, x, charts, series", [
    (["policy=fifo,lru", "frames=1..4"], "frames", 1, 2),
    (["frames=8,16", "jobs=1..4", "load=off,on"], "jobs", 1, 4),
    (["window=1ms,2ms,1s", "run=a", "run=b"], "window", 2, 1),
    (["frames=1..9", "seed=1..3", "policy=fifo,lru,clock"], "frames", 3, 3),
    (["policy=fifo,lru", "run=a", "run=b"], None, 1, 4),
    (["frames=1,2", "seed=1..48"], "frames", 2, 24),
])
def test_each_axis_finds_a_place(words, x, charts, series):
    arranged = layout.arrange([trials.Trial(point) for point in grid.points(grid.read_axes(words))])
    assert [(chart.x, len(chart.series)) for chart in arranged] == [(x, series)] * charts


@pytest.mark.slow
def test_plotting_a_run_changes_nothing_in_it(tmp_path):
    plain = run(CROWD, "frames=64").ok()
    plotted = run(CROWD, "frames=64", "--html", tmp_path / "run.html").ok()
    assert plain["suspensions"] > 0
    assert (plotted.report, plotted.out, plotted.err) == (plain.report, plain.out, "")
    for label in ("worker[3]", "resident set", "fault rate", "modified list", "suspended"):
        assert label in text_of(tmp_path / "run.html")


def test_the_history_adds_up_to_the_report():
    result = sampled(run=CROWD, frames="64", limit="1s")
    story = history.read(result.records)
    edges = timeline.intervals(story)
    assert result.report["suspensions"] > 0
    for job in result.report["processes"]:
        process = story.processes[job["pid"]]
        assert len(process.suspended) == job["suspensions"]
        assert all(0 <= start <= end <= story.end for start, end in process.suspended)
        area = numpy.sum(timeline.rate(process.faults, edges) * numpy.diff(edges))
        assert area == pytest.approx(job["faults"])


@pytest.mark.parametrize("settings, expected", [
    ({"run": together(*["worker 8 10"] * 50), "frames": "200"}, "faults per second"),
    ({"run": "true", "disk": "raw"}, "too short to plot"),
    ({"run": "true", "crash": "panic"}, "kernel panic"),
])
def test_unusual_runs_get_a_page(settings, expected):
    assert expected in pages.of_run(sampled(**settings), settings, None).as_html([])


def test_a_recorded_run_shows_its_locality(tmp_path):
    run("thrash 20 2", "--trace", tmp_path / "trace", "--html", tmp_path / "run.html").ok()
    assert "Pages against time" in text_of(tmp_path / "run.html")
    trace = locality.read(tmp_path / "trace")
    assert re.fullmatch(r"code;(\w+ ?\w*;)?mapping from thrash.c:\d+;stack", ";".join(
        trace.names[part[0]].rpartition(" ")[0] for part in trace.parts))
    addresses = [int(name.split()[-1], 16) for name in trace.names]
    assert addresses[0] == 0x08048000 and addresses == sorted(addresses)


@pytest.mark.parametrize("lines, names", [
    ("R 1:bffff;R 3000:08048;W 1:08049", "code 0x08048000;data 0x08049000;stack 0xbffff000"),
    ("# 3001:00002 is file, at page b6000;R 3001:00003;R 1:bffff;R 3002:00007;W 1:08049",
     "file 3002, page 7;data 0x08049000;file 0xb6001000;stack 0xbffff000"),
    ("R 2:08049;R 1:bffff;R 1:08049", "data of 1 0x08049000;stack of 1 0xbffff000;"
                                      "data of 2 0x08049000")])
def test_a_traces_pages_are_labelled_in_order_of_address(lines, names):
    trace = "\n".join(["# faultline trace 1", *lines.split(";"), ""])
    assert locality.read(trace.encode()).names == names.split(";")


@pytest.mark.slow
def test_a_page_has_the_consoles_time(tmp_path):
    result = run("thrash 20 2", "frames=16", "--html", tmp_path / "run.html").ok()
    assert re.search(r"^time +([\d.]+ s);", result.out, re.M)[1] in text_of(tmp_path / "run.html")
    assert words.seconds(1_818_999) == "1.818 s"


def test_one_of_a_thing_is_singular(tmp_path):
    page = pages.of_simulation(b"a", None, ["frames=1"], play("a", "frames=1")).as_html([])
    assert "1 reference to 1 page<" in page
    assert "1 reference, 1 fault: 1 first touch and" in faultline("refs", "frames=1", "a").ok().out
    assert not re.search(r"\b1 (pages|reads|writes)", run("true").ok().out)


@pytest.mark.slow
def test_sim_plots_a_trace_from_a_pipe(tmp_path):
    status, _, errors = command("policy=fifo,lru", "frames=1..4", "--html", tmp_path / "a.html",
                                "-", stdin=b"1 2 3 4 1 2 5 1 2 3 4 5")
    assert (status, errors) == (0, "")
    for label in ("Pages against time", "Working-set size against the window", "opt, the floor",
                  "Faults against frames", "data from the simulator"):
        assert label in text_of(tmp_path / "a.html")


def test_the_working_set_curve_is_what_the_ws_policy_holds():
    string = as_string(random_references(1))
    reports = play(string, "policy=ws frames=64 window=1,2,7,50,600")
    means = locality.mean_working_sets(locality.read(string.encode()),
                                       numpy.array([report["window"] for report in reports]))
    assert list(means) == pytest.approx([report["mean_resident"] for report in reports])


def test_sparse_addresses_are_ordered_by_value():
    trace = locality.read(b"ffffffffffffffff R\n9000 W\n10000 R\n9fff R\n", "address")
    assert trace.names == ["0x9", "0x10", "0xfffffffffffff"]
    assert list(trace.pages) == [2, 0, 1, 0]


def test_a_long_trace_loses_no_reference_in_the_picture():
    counts, _, _ = locality.density(locality.Trace(["page"] * 9973, numpy.arange(2000003) % 9973))
    assert counts.sum() == 2000003 and counts.size <= locality.MOST_ROWS * locality.MOST_COLUMNS


def test_matplotlib_is_needed_only_for_plots(tmp_path):
    def without_matplotlib(*words):
        script = ("import sys; sys.modules['matplotlib'] = None; from launcher.cli import main; "
                  "sys.exit(main(['compare', 'frames=1,2', '--string', 'a', *sys.argv[1:]]))")
        return subprocess.run([sys.executable, "-c", script, *words], cwd=ROOT / "tools",
                              capture_output=True, text=True, timeout=120)

    assert without_matplotlib().returncode == 0
    refused = without_matplotlib("--html", tmp_path / "a.html")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "python3-matplotlib" in refused.stderr
