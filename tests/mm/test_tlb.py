"""The TLB: against a model, in the simulator and on the MMU, and in programs."""
import random
import re

import pytest

from harness import PLAIN, faultline, run, run_test_program


def model_misses(references, frames, size, ways, policy, flush):
    """Under policy=fifo. A reference is a process and a page number."""
    memory, sets, misses, running = [], [[] for _ in range(size // ways)], 0, None
    for reference in references:
        if flush and reference[0] != running:
            sets = [[] for _ in sets]
        running = reference[0]
        if reference not in memory:
            memory.append(reference)
            gone, memory = memory[:-frames], memory[-frames:]
            sets = [[entry for entry in each if entry not in gone] for each in sets]
        its_set = sets[reference[1] % len(sets)]
        if reference not in its_set:
            misses += 1
            its_set[:] = [*its_set, reference][-ways:]
        elif policy == "lru":
            its_set.sort(key=lambda entry: entry == reference)
    return misses


def two_processes(seed, length):
    """Their page numbers are sparse, and some need more than 32 bits."""
    dice, references = random.Random(seed), []
    numbers = [dice.getrandbits(dice.choice([5, 20, 60])) for _ in range(9)]
    while len(references) < length:
        process, favourites = dice.choice([1, 2]), dice.sample(numbers, dice.randint(2, 6))
        references += [(process, dice.choice(favourites)) for _ in range(dice.randint(1, 25))]
    return references


def saved(references, folder):
    (folder / "trace").write_text("".join(f"{pid} {page}\n" for pid, page in references))
    return "--fields", "pid,page", folder / "trace"


def test_the_simulator_agrees_with_a_model(tmp_path):
    references = two_processes(1, 2000)
    runs = faultline("sim", "policy=fifo", "frames=5,12", "tlb=6,12", "tlb-ways=1,2,6",
                     "tlb-policy=fifo,lru", "tlb-flush=on,off",
                     *saved(references, tmp_path)).ok()["runs"]
    assert [each["tlb_misses"] for each in runs] == [
        model_misses(references, each["frames"], each["tlb"], each["tlb_ways"], each["tlb_policy"],
                     each["tlb_flush"] == "on") for each in runs]
    assert len({each["tlb_misses"] for each in runs}) > 20


@pytest.mark.parametrize("settings", [
    "policy=clock frames=10 tlb=6 tlb-ways=2 tlb-policy=lru",
    "policy=fifo frames=12 tlb=4 tlb-policy=random seed=7 tlb-flush=on",
    *(pytest.param(each, marks=pytest.mark.slow) for each in (
        "policy=ws window=6 frames=18 tlb=5 tlb-ways=1", "policy=mru frames=6 tlb=1",
        "policy=aging frames=8 scope=local tlb=9 tlb-ways=3 tlb-policy=random",
        "policy=opt frames=7 tlb=100 tlb-flush=on", "policy=lru frames=7 tlb=0"))])
def test_the_kernel_agrees_with_the_simulator(settings, tmp_path):
    *flags, trace = saved(two_processes(2, 400), tmp_path)
    kernel = faultline("refs", "check=on", "--memory", 8, *settings.split(), *flags, "--file",
                       trace).ok()
    simulated = faultline("sim", *settings.split(), *flags, trace).ok()
    for field in ("faults", "tlb_misses", "tlb_hits"):
        assert kernel[field] == simulated[field]
        assert ([each[field] for each in kernel["processes"]]
                == [each[field] for each in simulated["processes"]])


def test_pages_with_names_are_numbered_and_both_say_so():
    words = ["frames=4", "tlb=2", "tlb-ways=1", "--start", "a b", "--string", "a b c a b"]
    for done in (faultline(command, *words).ok() for command in ("refs", "sim")):
        assert done["tlb_misses"] == 4
        assert "are numbered from 0" in " ".join(done.out.split())


def test_the_table_has_the_entries_and_explains_them():
    out = faultline("refs", "policy=fifo", "frames=3", "tlb=2", "tlb-ways=1", "--explain",
                    "2 13 2 5 4").ok().out
    assert [line.split() for line in out.splitlines() if line.startswith("TLB ")] == [
        "TLB set 0 2 2 2 2 4".split(), "TLB set 1 . 13 13 5 5".split(),
        "TLB miss miss hit miss miss".split()]
    assert "Time 3, page 2: TLB hit in set 0." in out
    assert "TLB miss in set 1: it replaces 13, the only entry." in out
    assert "The TLB loses the entry of 2. TLB miss in set 0: it takes an empty entry." in out


@pytest.mark.parametrize("words, cause", [
    ("tlb=6 tlb-ways=4", "cannot be divided into sets"), ("tlb-flush=on", "tlb-flush= needs tlb="),
    ("tlb=8 open=16", "open= and tlb="), ("tlb=16000000", "too little kernel memory for tlb=")])
def test_a_tlb_that_cannot_be_built_is_refused(words, cause):
    done = run("true", *words.split())
    assert done.status == 2 and cause in done.out + done.err


def test_a_matrix_that_fits_in_memory_is_slow_by_columns():
    rows, columns = (run(f"matrix {order} 200", "tlb=16").ok() for order in ("rows", "columns"))
    assert rows["faults"] == columns["faults"] == run("matrix rows 200")["faults"]
    assert columns["tlb_misses"] > 200 * 39 > 20 * rows["tlb_misses"]
    assert columns["elapsed_us"] > 2 * rows["elapsed_us"]


def test_a_flush_costs_each_slice_the_working_set():
    tagged, flushed = (run("stride 20 10000 & stride 20 10000", "tlb=64", f"tlb-flush={flush}").ok()
                       for flush in ("off", "on"))
    assert tagged["tlb_misses"] < 60
    assert flushed["tlb_misses"] > 3 * tagged["tlb_misses"]


def misses_a_round(case, *words):
    done = run_test_program(f"tlb {case} 100 ; tlb {case} 200", *words).ok()
    few, many = (process["tlb_misses"] for process in done["processes"])
    return round((many - few) / 100)


@pytest.mark.parametrize("policy", ["fifo", pytest.param("lru", marks=pytest.mark.slow)])
@pytest.mark.parametrize("case, misses", [("hits", 0), ("protected", 4), ("unmapped", 4),
                                          ("moved", 16)])
def test_an_entry_goes_just_when_its_page_changes(case, misses, policy):
    assert misses_a_round(case, "tlb=256", f"tlb-policy={policy}") == misses


def test_fork_takes_the_parents_entries():
    """The second program reads 5 pages more after each of 10 forks."""
    done = run_test_program("tlb forked 10 3 ; tlb forked 10 8", "tlb=256", "disk=raw").ok()
    few, many = (process["tlb_misses"] for process in done["processes"])
    assert round((many - few) / 10) == 5


@pytest.mark.slow
def test_lru_keeps_the_code_page_and_locked_pages_miss_too():
    lru, fifo = (misses_a_round("locked", "tlb=7", f"tlb-policy={name}")
                 for name in ("lru", "fifo"))
    assert lru in (8, 9) and fifo > lru  # the ninth is the stack, if the loop uses it


@pytest.mark.slow
def test_with_one_entry_code_and_data_take_turns():
    assert misses_a_round("one_page", "tlb=1") == 2


@pytest.mark.parametrize("settings", ["tlb=2 tlb-ways=1 frames=6", pytest.param(
    "tlb=1 tlb-policy=lru", marks=pytest.mark.slow)])
def test_an_instruction_that_needs_six_pages_finishes(settings):
    run_test_program("unruly six_pages", "disk=raw", *settings.split()).ok()


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["tlb=16 tlb-ways=4 tlb-policy=random",
                                      "tlb=12 tlb-flush=on policy=wsclock"])
def test_the_tlb_follows_forks_sharing_and_suspension(settings):
    done = run("stress 1 150 40 & stress 2 150 40 & thrash 30 8 & thrash 30 8", "frames=40",
               "check=on", *settings.split()).ok()
    assert done["suspensions"] > 0
    assert done["cow_copies"] and done["swap_faults"] and done["tlb_misses"] > done["faults"]


@pytest.mark.slow
def test_a_program_misses_as_its_trace_does(tmp_path):
    words = ["policy=lru", "frames=40", "tlb=16", "tlb-policy=lru"]
    real = run("hotscan 8 40 2", *words, *PLAIN, "--trace", tmp_path / "trace").ok()
    simulated = faultline("sim", *words, tmp_path / "trace").ok()
    assert real["tlb_misses"] == simulated["tlb_misses"] > real["faults"]


@pytest.mark.slow
def test_opt_still_knows_the_future():
    with_tlb, without = (run("thrash 20 3", "policy=opt", "frames=12", *more).ok()
                         for more in (["tlb=4"], []))
    assert with_tlb["faults"] == without["faults"]


def test_the_shell_can_change_the_tlb():
    done = faultline("run", "check=on", stdin="set tlb=8\nstride 20 50\nset tlb=64\n"
                     "stride 20 50\nset tlb=0\nstride 20 50\n").ok()
    assert 20 * 50 < done["tlb_misses"] < 2 * 20 * 50


def test_a_stale_entry_leads_to_the_old_frame():
    done = run("stale & stale", "check=on").ok()
    first, changed, flushed = re.findall(r"says frame (\d+), and a read gets frame (\d+)",
                                         run("stale").ok().out)
    old, new = first[0], changed[0]
    assert old != new and (first, changed, flushed) == ((old, old), (new, old), (new, new))
    assert done.out.count("STALE") == 2


def test_the_report_counts_the_pages_of_tables():
    """Beside the directory, the code and the stack have a table each."""
    assert run("stride 1 1 ; stride 1 1").ok()["page_table_pages"] == 4
    assert run("stride 100 1 1024").ok()["page_table_pages"] == 3 + 100
