"""Exercises with their course's conventions, in the simulator and on the MMU."""
import csv
import io
import json
import random
import re

import pytest

import simulate
from harness import faultline, policies, run
from manual import blocks, page_text, shell
from simulate import ROOT, simulation
from launcher.errors import Failure
from launcher.simulator.reading import Reading

CASES = [json.loads(line) for line in (ROOT / "tests/sim/exercises.jsonl").read_text().splitlines()]
COUNTS = ("references", "faults", "pages_out")
ALL_POLICIES = ",".join(policies())


def simulated(text, settings, *flags):
    return simulation.simulate(text.encode(), settings.split(), Reading(["--pasted", *flags]),
                               steps=True)


def refs(*words, **keywords):
    return faultline("refs", "--memory", 8, *words, **keywords)


def split_arguments(arguments):
    return ([word for word in arguments if "=" in word],
            [word for word in arguments if "=" not in word])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["what"])
def test_case_in_the_simulator(case):
    settings, flags = split_arguments(case["args"])
    text = case.get("string", case.get("file")).encode()
    flags += ["--pasted"] * ("string" in case)
    if case.get("may_refuse"):
        with pytest.raises(Failure) as refusal:
            simulation.simulate(text, settings, Reading(flags))
        flags += str(refusal.value).partition("perhaps with ")[2].split()[:2]
    (report,) = simulation.simulate(text, settings, Reading(flags))
    assert [report[count] for count in COUNTS] == [case[count] for count in COUNTS]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["refs", "compare"])
@pytest.mark.parametrize("case", [case for case in CASES if not case.get("may_refuse")],
                         ids=lambda case: case["what"])
def test_case_by_the_other_commands(case, command):
    source = ["--string", case["string"]] if "string" in case else [
        "--file" if command == "refs" else "--trace", "-"]
    result = faultline(command, *case["args"], *source, stdin=case.get("file", "")).ok()
    report = result.report.get("runs", [result.report])[0]
    assert [report[count] for count in COUNTS] == [case[count] for count in COUNTS]


def processes_trace(seed):
    generator = random.Random(seed)
    lines, process = [], 0
    for page, write in simulate.random_references(seed, 300):
        process = generator.choice([process] * 4 + [7, 0, 31])
        lines.append(f"{process} {page} {'RW'[write]}\n")
    return "".join(lines)


def with_ticks(seed):
    generator = random.Random(seed)
    return " ".join(page + ":w" * write + " |" * generator.choice([0, 0, 0, 0, 1, 2])
                    for page, write in simulate.random_references(seed, 200))


STRING = simulate.as_string(simulate.random_references(5, 200))
BY_PROCESS = ["--fields", "pid,page,op"]
CONVENTIONS = {
    "start": (STRING, "frames=5 window=6", ["--start", "3/01 9/00 >4/11 x"]),
    "loaded unused": (STRING, "frames=4 use-on-load=off", ["--start", "1/10 2/00"]),
    "stated ticks": (with_ticks(6), "frames=4", []),
    "processes": (processes_trace(7), "frames=9 window=5", BY_PROCESS),
    "shares": (processes_trace(8), "frames=10 scope=local window=4", BY_PROCESS),
}


def check_agreement(names, text, settings, flags):
    kernel = refs("-", f"policy={names}", "check=on", *settings.split(), *flags, stdin=text).ok()
    reports = simulated(text, f"policy={names} {settings}", *flags)
    assert len(kernel["runs"]) == len(reports)
    for played, expected in zip(kernel["runs"], reports):
        for field in ("policy", "fault_at", "resident", "evictions", "pages_out", "first_touches"):
            assert played[field] == expected[field], (played["policy"], field)
        assert len(played.get("processes", [])) == len(expected.get("processes", []))
        for real, process in zip(played.get("processes", []), expected.get("processes", [])):
            assert {key: real[key] for key in process} == process, played["policy"]


@pytest.mark.slow
@pytest.mark.parametrize("convention", CONVENTIONS)
def test_they_agree_under_every_policy(convention):
    check_agreement(ALL_POLICIES, *CONVENTIONS[convention])


def test_they_agree_when_quotas_want_more_than_there_is():
    check_agreement("lru,aging", processes_trace(9), "frames=7 quota=4", BY_PROCESS)


@pytest.mark.parametrize("policy", ["lru", "opt", "aging", "ws", "arc"])
def test_a_local_process_faults_as_it_would_alone(policy):
    trace = processes_trace(3)
    frames = 200 if policy == "ws" else 4
    (together,) = simulated(trace, f"policy={policy} scope=local frames={3 * frames}", *BY_PROCESS)
    assert [process["pid"] for process in together["processes"]] == list(
        dict.fromkeys(line.split()[0] for line in trace.splitlines()))
    for process in together["processes"]:
        own = "\n".join(line for line in trace.splitlines() if line.split()[0] == process["pid"])
        (alone,) = simulated(own, f"policy={policy} frames={frames}", "--fields", "-,page,op")
        assert {key: alone.get(key, process["pid"]) for key in process} == process


@pytest.mark.parametrize("settings, start, string, fault_at", [
    # d fills frame 3 though the hand is on b. So b, c and d go in turn, and a is still there.
    ("policy=clock frames=4", "a >b c", "d e f g a d", [1, 2, 3, 4, 6]),
    ("policy=second-chance frames=4", "a/00 >b/00 c d", "e a b", [1, 3]),
    # The start's pages have a future too: c is needed last.
    ("policy=opt frames=3", "a b c", "d a b c", [1, 4]),
    # With one tick, a counts 1 and b 2. Counted by references, b would go.
    ("policy=lfu frames=2", None, "a a a b | b | c b a", [1, 4, 6, 8]),
    # No tick comes after the fourth reference, so the registers stay equal and a goes.
    ("policy=aging frames=2", None, "| a b a a a c a", [1, 2, 6, 7]),
    # b is loaded 00, so lap 1 takes it.
    ("policy=enhanced-clock frames=2 use-on-load=off", None, "a:w x:w b c x", [1, 2, 3, 4]),
])
def test_worked_convention(settings, start, string, fault_at):
    (report,) = simulated(string, settings, *(["--start", start] if start else []))
    assert report["fault_at"] == fault_at


@pytest.mark.parametrize("start, told", [
    ("a b c", "more frames"), ("a a", "in two frames"), ("a/2", "two bits"),
    (">a >b", "second hand"), ("a >", "a page after it"), ("a:w", "not a page"),
    ("1W", "given as 7/11")])
def test_a_wrong_start_is_refused(start, told):
    with pytest.raises(Failure, match=told):
        simulated("a b", "frames=2", "--start", start)


def test_refs_refuses_too_full_a_start():
    result = refs("frames=2", "--start", "a b c", "d")
    assert result.status == 2 and "more frames" in result.err


def test_tlb_is_fifo_and_loses_an_evicted_page():
    # c pushes a out of the TLB although a has just hit there; so only two references hit.
    assert simulated("a b a c a c", "frames=3 tlb=2")[0]["tlb_hits"] == 2
    assert simulated("a b a b b", "frames=1 tlb=4")[0]["tlb_hits"] == 1


def test_access_time_takes_the_users_times():
    string = "{ a }5 { b }5"  # 8 of 10 hit the TLB
    (report,) = simulated(string, "frames=2 tlb=1 tlb-time=20ns memory-time=0.1us",
                          "--start", "a b")
    assert report["effective_access_ns"] == pytest.approx(0.8 * 120 + 0.2 * 220)
    (report,) = simulated("a:w { b }999",
                          "frames=1 memory-time=200ns fault-time=8ms write-time=1ms")
    assert report["effective_access_ns"] == pytest.approx(0.998 * 200 + 0.002 * 8e6 + 0.001 * 1e6)


def test_an_inexact_trace_says_so(tmp_path):
    trace = b"# faultline trace 1\n# open=16\nR 1:08048\n# region 1 2 3\nW 1:08049\n"
    status, output, _ = simulate.command("frames=1", "--json", tmp_path / "r", "-", stdin=trace)
    assert status == 0 and "inexact trace" in output
    assert json.loads((tmp_path / "r").read_text())["open"] == 16


def test_each_victim_is_explained():
    out = refs("policy=Clock,LRU,opt,lfu,wsclock", "frames=2", "--explain",
               "a:w b a c b").ok().out
    for sentence in (
            "Time 1, page a:w: The page takes an empty frame.",
            "Time 4, page c: clock looks at a (U=1, cleared), b (U=1, cleared), a (U=0), and "
            "replaces a; it is dirty, and is written to swap.",
            "Time 4, page c: lru replaces b, the first in its list, last used at time 2.",
            "opt knows a (never used again), b (next used at time 5), and replaces a",
            "and, finding that the working set does not fit, replaces a;",
            "lfu compares a (count 2), b (count 1), and replaces b."):
        assert sentence in out
    assert "opt     2       5           3" in out


def test_registers_ghosts_and_target_as_csv():
    out = refs("policy=aging,arc", "frames=2", "--table", "csv", "a a | b c b").ok().out
    rows = list(csv.reader(io.StringIO(out)))
    assert len(set(map(len, rows))) == 1
    labelled = {row[0]: row[1:] for row in reversed(rows)}
    assert labelled["frame 0"][1:3] == ["a 10 00000000", "a 00 10000000"]
    assert (labelled["B1"][4], labelled["B2"][5]) == ("b", "a")
    assert labelled["target p"][4:] == ["0", "1"]
    assert "A tick comes at each |" in rows[1][0]


@pytest.mark.parametrize("form, cell", [("markdown", r"| frame 0 | \>a\_b 10 |"),
                                        ("latex", r"frame 0 & \textgreater{}a\_b 10 \\ \hline")])
def test_a_pages_name_stays_text(form, cell):
    assert cell in refs("--table", form, "a_b").ok().out


def test_mru_spares_the_pages_of_the_faulting_instruction(tmp_path):
    """If it did not, each fault would take two or three more to finish its instruction."""
    words = ["policy=mru", "frames=24"]
    kernel = run("thrash 40 6", *words, "disk=raw").ok()
    run("thrash 40 6", "--trace", tmp_path / "trace").ok()
    best, on_paper = simulation.simulate(tmp_path / "trace", ["policy=opt,mru", "frames=24"])
    assert best["faults"] <= kernel["faults"] < 1.5 * on_paper["faults"]


@pytest.mark.slow
@pytest.mark.parametrize("page", ["exercises.md", "simulator.md"])
def test_the_manual_shows_real_output(page, tmp_path):
    shown = [found.groups() for block in blocks(page_text(page))
             if (found := re.fullmatch(r"(?s)\$ (.*?)\n(.*)", block))]
    assert shown
    for command, output in shown:
        assert shell(f"COLUMNS=100 {command} 2>&1", tmp_path).stdout == output
