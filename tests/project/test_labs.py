"""The labs are done as they are written, and what their answers claim must come out."""
import re

import pytest
from pytest import approx

from harness import PLAIN, run
from manual import follow, page_text
from simulate import play

LABS = re.split(r"^## \d+\. ", page_text("labs.md"), flags=re.M)
slow = pytest.mark.slow


@pytest.fixture
def lab(request, tmp_path):
    """What the commands gave, of the lab whose number is in the test's name."""
    return follow(LABS[int(request.node.name.split("_")[1])], tmp_path)


def table(result, *keys):
    """The reports of a `sim` or a `compare`, by the values of those settings."""
    found = {}
    for each in result["runs"]:
        report = each.get("report", each)
        values = tuple(str({**report, **each.get("settings", {})}[key]) for key in keys)
        found[values if keys[1:] else values[0]] = report
    return found


def cpu_use(report):
    return report["user_us"] / report["elapsed_us"]


def test_every_lab_has_an_answer_a_chapter_and_a_test():
    titles = [text.splitlines()[0] for text in LABS[1:]]
    assert re.findall(r"^## \d+\. (.*)", page_text("lab-answers.md"), re.M) == titles
    numbers = [str(number) for number in range(1, len(LABS))]
    assert re.findall(r"^\| \[(\d+)\. ", LABS[0], re.M) == numbers
    assert re.findall(r"\btest_(\d+)_", " ".join(globals())) == numbers


@slow
def test_first_steps(tmp_path):
    text = page_text("first-steps.md")
    fits, thrashes, clock, mine, sizes, profile = follow(text, tmp_path)
    for result, shown in zip((fits, thrashes), re.findall(r"^faults +(\d+):", text, re.M)):
        assert result["faults"] == approx(int(shown), abs=4)
    assert fits["evictions"] == 0 and thrashes["swap_faults"] >= 100
    assert 20 < thrashes["elapsed_us"] / fits["elapsed_us"] < 80
    assert re.search(r"```\n(time  .*?)```", text, re.S)[1] in clock.out
    assert "touched 2 times" in mine.out
    sizes = table(sizes, "frames")
    assert 100 < sizes["256"]["faults"] <= sizes["64"]["faults"] - 100
    *shown, place = re.search(r"^ +(\d+) +(\d+) +(\d+) .* (mine.c:\d+)", text, re.M).groups()
    worst = profile["lines"][0]
    assert place == f"{worst['file']}:{worst['line']}" and "It needs" in profile.out
    assert [worst[key] for key in ("faults", "first_touches", "refaults")] == approx(
        list(map(int, shown)), abs=8)


def test_1_more_frames_take_more_faults(lab):
    three, four = lab
    assert (three["faults"], four["faults"]) == (9, 10)
    assert 8 in four["fault_at"] and 8 not in three["fault_at"]


@slow
def test_2_columns_fault_on_every_page_of_every_column(lab):
    rows, columns = table(lab[0], "run").values()
    assert rows["faults"] == approx(50, abs=10) and columns["faults"] == approx(4000, rel=0.05)
    assert columns["elapsed_us"] > 100 * rows["elapsed_us"]
    assert run("matrix columns 160", "frames=28", *PLAIN).ok()["faults"] < 35


@slow
def test_3_one_bit_buys_most_of_what_the_order_does(lab):
    _, simulated, exact = lab
    ratio = {key: it["opt_ratio"] for key, it in table(simulated, "policy", "frames").items()}
    assert [ratio[policy, "32"] for policy in ("fifo", "clock", "lru")] == approx(
        [2.3, 1.5, 1.25], rel=0.1)
    assert [ratio["clock", "64"], ratio["lru", "64"]] == approx([2, 2], rel=0.15)
    assert exact["faults"] == approx(350, rel=0.1)
    assert exact["observation_traps"] == approx(15000, rel=0.5)


@slow
def test_4_a_clean_page_is_not_written_again(lab):
    writer, reader = table(lab[0], "run").values()
    assert [writer["faults"], reader["faults"], writer["pages_out"], reader["pages_out"]] == approx(
        [500, 500, 470, 100], rel=0.1)
    assert 0.5 < reader["elapsed_us"] / writer["elapsed_us"] < 0.7


@slow
def test_5_a_buffer_makes_fifo_read_as_little_as_clock(lab):
    it = table(lab[0], "policy", "buffer")
    assert [it[key]["pages_in"] for key in (("fifo", "0"), ("fifo", "16"), ("clock", "0"))] == (
        approx([1450, 900, 900], rel=0.1))
    assert it["fifo", "16"]["faults"] > it["fifo", "0"]["faults"]
    assert 0.4 < it["clock", "16"]["elapsed_us"] / it["clock", "0"]["elapsed_us"] < 0.7
    assert it["clock", "32"]["soft_faults"] > 4 * it["clock", "16"]["soft_faults"]


@slow
def test_6_the_window_stops_paying_once_it_holds_the_hot_pages(lab):
    *_, short, knee, long = table(lab[1], "window").values()
    assert (knee["window"], knee["mean_resident"]) == (1000, approx(30, abs=6))
    assert short["faults"] - knee["faults"] > 3 * (knee["faults"] - long["faults"])
    assert long["mean_resident"] - knee["mean_resident"] == approx(15, abs=6)


@slow
def test_7_pff_follows_the_phases_unless_it_is_slow_to_forget(lab):
    quick, sluggish = ([int(pages) for pages in re.findall(r"holds (\d+)", it.out)] for it in lab)
    assert quick == approx([205, 30, 205, 30], abs=12)
    assert lab[0]["soft_faults"] == approx(425, rel=0.2) and lab[0]["swap_faults"] < 40
    assert sluggish[1] > 200 and sluggish[3] > 400


@slow
def test_8_load_control_keeps_the_cpu_busy(lab):
    curve, three, *rules = lab
    use = {key: cpu_use(it) for key, it in table(curve, "jobs", "load").items()}
    assert use["2", "off"] > 0.9 and use["3", "off"] > 0.7 and use["6", "off"] < 0.03
    assert min(use[jobs, "on"] for jobs in "2346") > 0.8
    assert three["starved_jobs"] == 1
    smallest, largest, priority = (re.findall(r"suspend worker\[(\d)", it.out) for it in rules)
    assert (smallest[0], len(smallest), largest, priority) == ("3", 2, ["1"], ["2"])


@slow
def test_9_the_entry_names_the_slot_and_the_victim_can_be_foretold(lab):
    out = lab[0].out
    entry = int(re.search(r"= (0x\w+): not present", out)[1], 16)
    assert f"in swap, slot {entry >> 12}\n" in out
    pool = re.findall(r"^(hand ->)? +(\d+) +([01]) +[01] +\d+ ", out, re.M)[:8]
    hand = [bool(row[0]) for row in pool].index(True)
    in_turn = pool[hand:] + pool[:hand]
    victim = next((row for row in in_turn if row[2] == "0"), in_turn[0])
    assert f"has come into frame {victim[1]} " in out


@slow
def test_10_clock_pro_gains_much_on_a_loop_and_little_on_real_programs(lab):
    loop, move = ({name: it["faults"] for name, it in table(each, "policy").items()}
                  for each in lab[:2])
    assert [loop[name] for name in ("clock", "lru", "mru", "opt")] == [3000, 3000, 550, 550]
    assert loop["clock-pro"] < loop["clock"] / 4
    assert move["mru"] / move["clock"] == approx(10, abs=1)
    assert move["clock-pro"] / move["clock"] == approx(1.4, abs=0.15)
    scores = {entry["policy"]: entry["programs"] for entry in lab[2]["ranking"]}
    share = {name: score / scores["clock"][name] for name, score in scores["clock-pro"].items()}
    assert share["matrix"] == approx(0.5, abs=0.12)
    assert [share[name] for name in ("lua", "sqlite", "awk", "xz")] == approx([0.92] * 4, abs=0.07)
    assert scores["lfu"]["lua"] < scores["clock"]["lua"]
    assert scores["lfu"]["sqlite"] > 2 * scores["clock"]["sqlite"]


@slow
def test_11_pages_are_copied_one_write_at_a_time(lab):
    roomy, stopped, sizes = lab
    assert [roomy["zero_faults"], roomy["cow_faults"]] == approx([100, 100], abs=8)
    parents, childs = re.findall(r"= (0x\w{5})\w{3}: present read-only", stopped.out)
    assert parents == childs and "rw- anonymous memory" in stopped.out
    sizes = table(sizes, "frames")
    assert sizes["150"]["pages_out"] > 30 and sizes["220"]["pages_out"] == 0


@slow
def test_12_a_mapped_file_is_read_by_faults(lab):
    private, shared, tight, prepaged = lab
    passes = [[int(count) for count in re.findall(r"lines, (\d+) faults", it.out)] for it in lab]
    assert passes[0] == passes[1] == passes[3] == approx([144, 0], abs=2)
    assert min(passes[2]) >= 144 and tight["pages_out"] < 15 and tight["evictions"] > 200
    assert "the file with 1" in private.out and "the file with X" in shared.out
    assert private["cow_copies"] == shared["cow_copies"] + 1
    assert prepaged["disk_reads"] < private["disk_reads"] / 4


@slow
def test_13_a_program_pages_for_itself(lab):
    three, four = lab
    assert "bcdebcfbcdef: 9 faults" in three.out and "bcdebcfbcdef: 10 faults" in four.out
    assert four["zero_faults"] == three["zero_faults"] + 1
    played = play(re.search(r"the string `(.*?)`", LABS[13])[1], "policy=clock,fifo frames=3")
    assert [report["faults"] for report in played] == [8, 9]


@slow
def test_14_an_address_is_translated_on_paper_and_in_a_process(lab, tmp_path):
    paper, stopped = lab
    assert [access["physical"] for access in paper["accesses"]] == [7196, None, None, 2076]
    assert "directory index 731, table index 1022, offset 0x123" in stopped.out
    assert re.search(r"^ +1021-1023 ", stopped.out, re.M)
    assert not re.search("^256 ", stopped.out, re.M)
    walk = re.search(r"faultline translate .* (?=ADDRESS)", stopped.out)[0]
    (checked,) = follow(f"```\n{walk}0xb6ffe123 0x40000000\n```", tmp_path)
    physical = int(re.search(r"physical +(\w+)", stopped.out)[1], 16)
    assert [access["physical"] for access in checked["accesses"]] == [physical, None]


@slow
def test_15_the_tlb_has_a_cliff_conflicts_and_a_cost_for_switches(lab):
    cliff, sets, switches = ([each["tlb_misses"] for each in it["runs"]] for it in lab)
    pages, fifo, at_random = [16, 28, 32, 36, 48], cliff[:5], cliff[5:]
    assert fifo[:2] == approx(pages[:2], abs=5)
    assert all(misses >= 100 * count for count, misses in zip(pages[2:], fifo[2:]))
    assert at_random[2] < fifo[2] / 3 and at_random[4] < fifo[4]
    assert sets[0] < 15 and sets[1] >= 800
    turns = lab[2]["runs"][1]["user_us"] / 10_000
    assert switches[0] == approx(50, abs=8) and switches[1] > 20 * turns > 4 * switches[0]


@slow
def test_16_sparse_pages_cost_a_table_each(lab):
    dense, sparse, two_levels, four_levels = lab
    assert (dense["page_table_pages"], sparse["page_table_pages"]) == (4, 103)
    assert (two_levels["table_bytes"], two_levels["flat_table_bytes"]) == (16 << 10, 4 << 20)
    assert (four_levels["table_bytes"], four_levels["flat_table_bytes"]) == (28 << 10, 512 << 30)


@slow
def test_17_the_culprit_is_found_and_mended(lab, tmp_path):
    (before,) = lab
    lines = {row["line"]: row for row in before["lines"]}
    assert [lines[23]["faults"], lines[24]["faults"]] == approx([100, 100], abs=8)
    assert lines[15]["faults"] > 9000 and before["data"][0]["allocated_at"]["line"] == 21
    assert "steps 4,008 bytes" in before["finding"] and "98 pages" in before["finding"]
    assert before["curve"]["knees"][0]["frames"] == approx(100, abs=5)
    field, allocation = re.search(r"Declare `(.*?)` in the structure, and put `(.*?)`",
                                  page_text("lab-answers.md")).groups()
    source = tmp_path / "marks.c"
    source.write_text(source.read_text().replace("char essay[4000];", field)
                      .replace("memset(", allocation + " memset("))
    after = run("marks", "--add", source, "frames=64").ok()
    assert after["faults"] == approx(300, rel=0.2)
    assert re.search("the first.*", after.out)[0] in before.out


@slow
def test_18_compression_pays_only_against_a_slow_disk(lab):
    hdd, ssd = table(lab[0], "compress", "run"), table(lab[1], "compress")
    off, on = (hdd[percent, "noise 120 300 15"] for percent in ("0", "50"))
    assert on["faults"] > off["faults"] and on["pages_out"] == 0
    assert off["elapsed_us"] / on["elapsed_us"] == approx(5, rel=0.25)
    off, on = (hdd[percent, "noise 120 300 100"] for percent in ("0", "50"))
    assert on["elapsed_us"] < 1.05 * off["elapsed_us"]
    assert ssd["50"]["pages_out"] > 0 and ssd["50"]["elapsed_us"] > 1.3 * ssd["0"]["elapsed_us"]


@slow
def test_19_two_lists_keep_hot_pages_through_a_scan(lab):
    shown, reused, never_reused = lab
    assert {name: 12 in it["fault_at"] for name, it in table(shown, "policy").items()} == {
        "clock": True, "two-list": False}
    assert re.search(r"Time 7, .* b \(inactive\*, U=1, cleared, now active", shown.out)
    hot = {name: it["faults"] - 1400 for name, it in table(reused, "policy").items()}
    assert hot == approx({"clock": 400, "lru": 200, "two-list": 60, "mglru": 230}, abs=5)
    assert {it["faults"] for it in never_reused["runs"]} == {1200}
