"""`faultline profile`, on programs whose faults can be worked out by hand."""
import random
import re
import subprocess
from collections import Counter

import pytest
from pytest import approx

from harness import PLAIN, faultline, run
from launcher.profile import finding, lru, memory, program
from launcher.profile.costs import short_name
from launcher.profile.tally import Walk
from report import locality

slow = pytest.mark.slow

# A line that a test names ends in a comment. Each big thing has 100 pages, in 64 frames.
MIXED = """\
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
enum { SIZE = 100 * 4096 };
static int grid[100][1024];
struct node { struct node *next; char rest[396]; };
static int order(const void *a, const void *b) { return (a > b) - (a < b); }
static void walk(void)
{
    for (int column = 0; column < 1024; column += 64)
        for (int row = 0; row < 100; row++)
            grid[row][column] += row<1 && "<b>"; // walk
}
int main(void)
{
    struct node *list = NULL;
    for (int i = 0; i < 1000; i++) {
        struct node *node = malloc(sizeof *node); // node
        node->next = list;
        list = node;
    }
    char *from = malloc(SIZE); // from
    char *to = malloc(SIZE); // to
    memset(from, 1, SIZE); // memset
    memcpy(to, from, SIZE); // memcpy
    int file = open("scratch", O_RDWR | O_CREAT, 0600);
    write(file, from, SIZE);
    pread(file, to, SIZE, 0); // read
    qsort(from, 100, 4096, order); // qsort
    walk();
    char *mapped = mmap(NULL, SIZE, PROT_READ, MAP_SHARED, file, 0); // mmap
    int sum = 0;
    for (int i = 0; i < SIZE; i += 4096)
        sum += mapped[i];
    for (; list; list = list->next) // list
        sum++;
    return sum != 1100;
}
"""

SMALL = """\
static char pages[40][4096];
int main(void)
{
    for (int pass = 0; pass < 5; pass++)
        for (int page = 0; page < 40; page++)
            pages[page][2100]++; // touch
}
"""

TEMPLATES = """\
#include <algorithm>
#include <list>
#include <vector>
namespace app { char table[50 * 4096]; }
struct Big { char bytes[1000]; };
int main()
{
    std::vector<Big> all(400); // vector
    std::list<Big> chain(all.begin(), all.end()); // list
    Big *more = new Big[400]; // new
    std::copy(chain.begin(), chain.end(), more); // copy
    std::fill(std::begin(app::table), std::end(app::table), 1);
}
"""

FORKS = """\
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void)
{
    char *inherited = malloc(25 * 4096); // inherited
    memset(inherited, 1, 25 * 4096);
    for (int child = 0; child < 3; child++) {
        if (fork())
            continue;
        memset(inherited, 2, 25 * 4096); // cow
        memset(malloc(30 * 4096), 3, 30 * 4096); // own
        execl("thrash", "thrash", "20", "1", NULL);
    }
    while (wait(NULL) > 0)
        ;
}
"""

# The function is a library's by its name. It has no unwind table, and pushes a false caller.
NO_TABLE = """\
char pages[20 * 4096];
void __touch(void);
int main(void) { __touch(); }
"""
NO_TABLE_LIBRARY = """\
.globl __touch; .type __touch, @function
__touch: push $main; mov $pages, %eax
1: incb (%eax); add $4096, %eax; cmp $pages + 20 * 4096, %eax; jb 1b
pop %eax; ret
.section .note.GNU-stack
"""


def saved(folder, name, source):
    (folder / name).write_text(source)
    return folder / name


def built(folder, source, *flags):
    subprocess.run(["i686-linux-gnu-gcc", "-static", "-w", saved(folder, "mine.c", source), *flags,
                    "-o", folder / "mine"], check=True)
    return folder / "mine"


def profile(path, *words, curve=("--curve", "faults"), **keywords):
    """Checks that nothing is lost or counted twice."""
    result = faultline("profile", "--add", path, f"run={path.stem}", *curve, *words, **keywords)
    result.ok()
    for field in ("faults", "tlb_misses"):
        for rows in ("lines", "functions", "data"):
            assert sum(row[field] for row in result[rows]) == result["report"][field]
    assert result["faults"] == result["report"]["faults"]
    return result


def number(source, mark):
    return [line.endswith(f"// {mark}") for line in source.splitlines()].index(True) + 1


def line(result, source, mark):
    (row,) = [row for row in result["lines"] if row["line"] == number(source, mark)
              and row["file"].startswith("mine.")]
    return row


def allocated(result, source, mark):
    (row,) = [row for row in result["data"]
              if row.get("allocated_at", {}).get("line") == number(source, mark)
              and row["allocated_at"]["file"].startswith("mine.")]
    return row


def named(result, name):
    return next(row for row in result["data"] if row["name"] == name)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("profile")


@pytest.fixture(scope="module")
def mixed(folder):
    """With no buffer, a long memcpy sends the stack to swap, where its caller must be found."""
    return profile(saved(folder, "mine.c", MIXED), "frames=64", *PLAIN, "policy=fifo", "check=on",
                   "--callgrind", folder / "callgrind.out", "--html", folder / "page.html")


def test_a_line_has_its_own_faults_and_those_of_what_it_calls(mixed):
    walk = line(mixed, MIXED, "walk")
    assert (walk["file"], walk["function"]) == ("mine.c", "walk")
    assert walk["first_touches"] == approx(100, abs=2) and walk["refaults"] == approx(1500, abs=60)
    assert walk["wait_us"] > 8000 * 1500
    for mark, faults in (("memset", 100), ("memcpy", 200), ("read", 200), ("list", 100)):
        assert line(mixed, MIXED, mark)["faults"] == approx(faults, rel=0.12), mark
    assert line(mixed, MIXED, "qsort")["faults"] > 0
    assert [row["instead"] for row in mixed["lines"] if not row["line"]] == ["(start-up and exit)"]


def test_data_is_named(mixed):
    assert named(mixed, "grid")["faults"] == approx(1600, abs=4)
    for mark, kind, faults in (("node", "heap", 200), ("from", "heap", 300), ("to", "heap", 200),
                               ("mmap", "file", 100)):
        data = allocated(mixed, MIXED, mark)
        assert (data["kind"], data["faults"]) == (kind, approx(faults, rel=0.1)), mark
    assert sum(row["faults"] for row in mixed["data"] if row["name"] == "scratch") == 300
    assert named(mixed, "stack")["refaults"] and named(mixed, "code")["faults"] > 20


def test_the_screen_names_the_culprit(mixed):
    assert mixed["finding"].startswith(
        f"Line {number(MIXED, 'walk')} of mine.c steps 4,096 bytes at a time through `grid`, whose "
        "100 pages do not fit in 64 frames")
    screen = mixed.out.partition("---- profile")[2].splitlines()
    assert len(screen) <= 30 and "grid[row][column]" in screen[2]
    assert "an estimate from this run's faults" in " ".join(screen)


def test_profiling_does_not_change_the_faults(mixed, folder):
    plain = run("mine", "--add", folder / "mine.c", "frames=64", *PLAIN, "policy=fifo", "check=on")
    assert plain.ok()["faults"] == mixed["faults"]
    assert plain["user_us"] == approx(mixed["report"]["user_us"], rel=0.01)


def test_callgrind_annotate_reads_the_export(mixed, folder):
    said = subprocess.run(["callgrind_annotate", "--auto=yes", "callgrind.out"], cwd=folder,
                          capture_output=True, text=True, check=True)
    assert not said.stderr
    assert re.search(rf"^{mixed['faults']:,} .*PROGRAM TOTALS", said.stdout, re.M)
    assert re.search(rf"^ *{line(mixed, MIXED, 'walk')['faults']:,} .*// walk", said.stdout, re.M)


def test_the_page_has_the_source_as_text(mixed, folder):
    page = (folder / "page.html").read_text()
    faults = line(mixed, MIXED, "walk")["faults"]
    assert re.search(rf"<td>{faults:,}</td>.*row&lt;1 &amp;&amp; &quot;&lt;b&gt;&quot;;", page)
    assert "<b>" not in page and page.count("<svg") == 2 and re.search(r">grid \(10\d\)<", page)


def test_frames_needed_is_the_simulators(tmp_path):
    result = profile(saved(tmp_path, "mine.c", SMALL), "frames=24", "--trace", tmp_path / "trace",
                     curve=())
    needed = result["frames_needed"]
    too_few, enough = faultline("sim", "policy=lru", f"frames={needed - 1},{needed}",
                                tmp_path / "trace").ok()["runs"]
    assert too_few["faults"] > 1.1 * result["curve"]["first_touches"] >= enough["faults"]
    assert result["curve"]["exact"]
    assert dict(result["curve"]["points"])[needed - 1] == too_few["faults"]
    assert any(knee["frames_before"] >= 38 and knee["frames"] <= 46
               for knee in result["curve"]["knees"])
    names = Counter(name.rpartition(" ")[0] for name in locality.read(tmp_path / "trace").names)
    assert names["pages"] == 40 and names["heap"] < 3


def test_tlb_misses_show_a_walk_that_fits_in_memory(tmp_path):
    result = profile(saved(tmp_path, "mine.c", SMALL.replace("< 5", "< 50")), "tlb=16")
    assert named(result, "pages")["tlb_misses"] == approx(2000, abs=5)
    assert line(result, SMALL, "touch")["tlb_misses"] >= 1990 and result["refaults"] == 0
    assert "whose 40 pages do not fit in a TLB of 16" in result["finding"]
    assert result["frames_needed"] > 40 and "It needs at most" in result.out


def test_a_caller_that_cannot_be_found_is_not_guessed(tmp_path):
    subprocess.run(["i686-linux-gnu-gcc", "-c", saved(tmp_path, "touch.s", NO_TABLE_LIBRARY)],
                   cwd=tmp_path, check=True)
    result = profile(built(tmp_path, NO_TABLE, "-g", tmp_path / "touch.o"))
    (unknown,) = [row for row in result["lines"] if row.get("instead") == "(unknown)"]
    assert unknown["faults"] == approx(20, abs=1) and unknown["line"] is None
    assert "the caller is unknown" in result["notes"][0]


def test_a_library_that_the_host_lacks_is_still_told_from_the_program(tmp_path, monkeypatch):
    monkeypatch.setattr(program, "library_names", lambda: frozenset({"crtstuff.c"}))
    mine = program.Program("mine", built(tmp_path, MIXED, "-g"))
    own = {function.name for function in mine.functions if function.start not in mine.library}
    assert mine.has_lines and {"main", "walk", "order"} <= own and not {"memcpy", "malloc"} & own


def test_a_caller_is_found_on_a_compressed_stack(tmp_path):
    source = ("#include <string.h>\nchar from[819200], to[819200];\n"
              "int main(void) { for (int i = 0; i < 819200; i += 2) from[i] = 0;\n"
              "memcpy(to, from, sizeof to); // copy\n}\n")
    result = profile(saved(tmp_path, "mine.c", source), "frames=48", "compress=25", "check=on")
    assert line(result, source, "copy")["faults"] == approx(400, rel=0.05) and not result["notes"]


@slow
def test_templates_and_new_belong_to_the_line_that_uses_them(tmp_path):
    result = profile(saved(tmp_path, "mine.cc", TEMPLATES), "frames=64")
    assert {row["function"] for row in result["lines"]} == {"main", None}
    assert line(result, TEMPLATES, "copy")["faults"] == approx(200, rel=0.1)
    for mark, faults in (("vector", 200), ("list", 300), ("new", 100)):
        assert allocated(result, TEMPLATES, mark)["faults"] == approx(faults, rel=0.2), mark
    assert named(result, "app::table")["faults"] == approx(50, abs=2) and not result["notes"]


@slow
@pytest.mark.parametrize("frames", [48, 400])
def test_children_inherit_blocks_and_may_exec(frames, tmp_path):
    source = saved(tmp_path, "mine.c", FORKS)
    result = profile(source, f"frames={frames}")
    assert allocated(result, FORKS, "inherited")["first_touches"] == approx(100, abs=8)
    assert allocated(result, FORKS, "own")["first_touches"] == approx(90, abs=6)
    assert line(result, FORKS, "cow")["faults"] >= 70
    assert sum(row["faults"] for row in result["lines"] if row["file"] == "thrash.c") >= 60
    plain = run("mine", "--add", source, f"frames={frames}").ok()
    assert result["faults"] == approx(plain["faults"], rel=0.03)


@slow
def test_programs_built_elsewhere(tmp_path):
    optimized = profile(built(tmp_path, MIXED, "-O2", "-g", "-fno-builtin"), "frames=64")
    assert line(optimized, MIXED, "memcpy")["faults"] == approx(200, rel=0.1)
    assert allocated(optimized, MIXED, "node")["faults"] == approx(200, rel=0.1)

    no_lines = profile(built(tmp_path, MIXED), "frames=64")
    functions = {row["function"]: row["faults"] for row in no_lines["lines"] if not row["line"]}
    assert functions["walk"] == approx(1600, rel=0.05) and functions["main"] > 900
    assert "memcpy" not in functions and "lacks line numbers" in no_lines["notes"][0]

    stripped = profile(built(tmp_path, MIXED, "-s"), "frames=64")
    assert {row["function"] for row in stripped["lines"]} == {None}
    assert named(stripped, "static data")["faults"] > 1600 and "no symbols" in stripped["notes"][0]


@slow
@pytest.mark.parametrize("policy", ["lru", "opt", "ws", "pff", "wsclock", "mru", "random"])
def test_under_each_kind_of_policy(policy, tmp_path):
    program = built(tmp_path, SMALL, "-g")
    result = profile(program, "frames=32", f"policy={policy}")
    assert line(result, SMALL, "touch")["first_touches"] == approx(40, abs=1)


@slow
def test_the_second_run_reads_the_same_input_and_estimates_well(tmp_path):
    source = "#include <stdio.h>\n" + SMALL.replace("< 5", "< passes").replace(
        "{\n", '{\n    int passes = 0;\n    scanf("%d", &passes);\n', 1).replace("40", "200")
    result = profile(saved(tmp_path, "mine.c", source), "frames=400", stdin="300\n", curve=())
    assert 200 <= result["frames_needed"] <= 215 and not result["curve"]["exact"]
    assert "estimate from a second run" in " ".join(result.out.split())


def test_stack_distances_give_the_simulators_faults(tmp_path):
    draw, stack, lines = random.Random(1), lru.Stack(), ["# faultline trace 1"]
    for _ in range(2000):
        page, frees = f"1:{int(30 * draw.random() ** 2):05x}", draw.random() < 0.1
        (stack.free if frees else stack.touch)(page)
        lines.append(f"{'F' if frees else 'R'} {page}")
    runs = faultline("sim", "policy=lru", "frames=1..30",
                     saved(tmp_path, "trace", "\n".join(lines))).ok()["runs"]
    refaults = stack.refaults() + [0] * 30
    assert [each["faults"] - stack.first_touches for each in runs] == refaults[1:31]


def test_a_new_block_replaces_what_it_overlaps():
    draw, blocks, owners = random.Random(1), memory.Blocks(), [None] * 100
    for name in range(200):
        start = draw.randrange(99)
        end = min(start + draw.randint(1, 20), 100)
        blocks.add(start, end, name)
        owners[start:end] = [name] * (end - start)
        assert list(map(blocks.find, range(100))) == owners


@pytest.mark.parametrize("addresses, stride", [
    ([row * 4096 + column for column in range(0, 4096, 512) for row in range(50)], 4096),
    ([row * 1200 + column for column in range(0, 40, 4) for row in range(300)], 1200),
    (range(0, 800_000, 8192), 8192),
    (range(0, 400_000, 4), 0),
    (range(400_000, 0, -4), 0),
    (range(0, 400_000, 24), 0),
    (range(0, 400_000, 1024), 0),
    (random.Random(1).sample(range(400_000), 500), None)])
def test_a_stride_is_claimed_only_if_the_faults_show_it(addresses, stride):
    walk = Walk()
    for before, address in zip([-1, *addresses], addresses):
        if before // 4096 != address // 4096:
            walk.go_to(address)
    assert finding.stride(walk) == stride


@pytest.mark.parametrize("name, short", [
    ("long total<Box<int> >(std::vector<Box<int> > const&)", "total"),
    ("std::_Rb_tree<int>::_M_erase(Node<int>*) [clone .isra.0]", "std::_Rb_tree::_M_erase"),
    ("Grid<int>::operator()(int, int) const", "Grid::operator()"),
    ("operator new(unsigned int)", "operator new"),
    ("sweep.constprop.0", "sweep")])
def test_short_names(name, short):
    assert short_name(name) == short
