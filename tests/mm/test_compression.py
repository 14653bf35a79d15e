"""compress=: what it saves, what it costs, and that no byte is lost."""
import ctypes
import ctypes.util
import random
import re
import subprocess

import pytest

from harness import BUILD, PLAIN, ROOT, faultline, policies, run, run_test_program, together
from launcher.guest import disks
from real import WORKLOADS, real_program

slow = pytest.mark.slow
KINDS = ("zero", "file", "swap", "soft", "cow")

# memmove does not touch the stack, which is therefore evicted.
WIPE = """\
#include <string.h>
char pages[300 * 4096];
int main(int argc, char **argv)
{
    for (int i = 0; i < sizeof pages; i += 64) pages[i] = i % 251;
    memmove(pages + 4096, pages, sizeof pages - 4096 * argc);
}
"""

# Fills swap and then the pool, turns compression off, frees swap, and loops over 45 other pages.
# With an argument, it ends once the pool has some pages.
DRAIN = """\
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
static int *fill(int pages, int random_words)
{
    int *words = mmap(0, pages * 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < pages * random_words; i++)
        words[i / random_words * 1024 + i % random_words] = mrand48();
    return words;
}
int main(int argc, char **argv)
{
    char reply[200];
    struct rusage before, after;
    int *in_swap = fill(260, 1024);
    if (argc > 1)
        return !fill(300, 8);
    fill(110, 256);
    syscall(0x4600, "compress=0", reply, sizeof reply);
    munmap(in_swap, 260 * 4096);
    volatile int *loop = fill(45, 1024);
    for (int i = 0; i < 45 * 40; i++) {
        if (i == 45 * 20)
            getrusage(RUSAGE_SELF, &before);
        loop[i % 45 * 1024]++;
    }
    getrusage(RUSAGE_SELF, &after);
    printf("%ld faults\\n", after.ru_majflt - before.ru_majflt);
}
"""


def test_it_is_off_unless_asked_for():
    result = run("noise 100 100 10", "frames=64").ok()
    assert result["pages_out"] > 0 and "compressed" not in result.out
    assert result["pages_compressed"] == result["compressed_frames"] == 0


def test_pages_that_fit_compressed_never_reach_the_disk():
    off, on = (run("noise 120 300 15", "frames=64", f"compress={percent}", "check=on").ok()
               for percent in (0, 50))
    assert on["pages_out"] == on["disk_writes"] == 0 and on["disk_reads"] == on["file_faults"]
    assert on["compressed_faults"] == on["swap_faults"] > 100
    assert on["faults"] == sum(on[f"{kind}_faults"] for kind in KINDS)
    assert 10 < on["compressed_frames"] <= 32 and on["elapsed_us"] < off["elapsed_us"] / 2
    assert re.search(rf"compressed {on['pages_compressed']} pages, in at most", on.out)


def test_the_pools_frames_count_within_frames():
    """Two pages go to a frame, so to hold 24 more pages the pool must take 24 frames or more."""
    result = run("noise 88 600 48", "frames=64", "compress=90", *PLAIN, "check=on").ok()
    assert result["pages_out"] == 0 and 24 <= result["compressed_frames"] <= 48


def test_a_page_of_one_word_takes_no_room():
    result = run("thrash 500 2", "frames=32", "compress=10", "check=on").ok()
    assert result["pages_compressed"] > 900 and result["compressed_frames"] <= 1
    assert result["pages_out"] == 0


@pytest.mark.parametrize("words", [[], PLAIN, ["cluster=1"], ["clean=demand"]], ids=" ".join)
def test_a_full_pool_goes_to_the_disk_still_compressed(words):
    result = run("noise 600 1200 20 loop", "frames=128", "compress=25", "check=on", *words).ok()
    assert result["compressed_frames"] <= 32
    assert 0 < result["pages_out"] < result["pages_compressed"] / 2


@pytest.mark.parametrize("program, words", [
    ("noise 400 1200 100 loop", ["disk=raw"]), ("noise 400 600 100", []),
    pytest.param("noise 400 1200 80 loop", ["disk=ssd", *PLAIN], marks=slow)])
def test_pages_that_do_not_shrink_cost_little(program, words):
    off, on = (run(program, "frames=256", f"compress={percent}", *words).ok()
               for percent in (0, 50))
    assert on["pages_compressed"] < 10 and on["elapsed_us"] < 1.05 * off["elapsed_us"]


def test_with_no_swap_it_holds_what_it_can():
    programs = "noise 120 200 15 ; noise 120 200 100 ; noise 2000 1 15 ; noise 120 200 15"
    result = run(programs, "frames=64", "compress=75", "--swap", "0", "check=on")
    assert [process["status"] for process in result["processes"]] == [0, 128 + 9, 128 + 9, 0]


def test_with_no_swap_refused_pages_are_not_searched_again_and_again():
    off, on = (run("noise 20000 1 100", "frames=10000", f"compress={percent}", "--swap", 0,
                   "disk=raw") for percent in (0, 50))
    assert off["oom_kills"] == on["oom_kills"] == 1
    assert on["elapsed_us"] < 4 * off["elapsed_us"]


def test_with_no_swap_code_does_not_take_the_room_of_data():
    result = run_test_program("library ; noise 30 30 100", "frames=48", "compress=75", "--swap", 0)
    assert result["processes"][0]["file_faults"] > 40 and result["processes"][1]["status"] == 0


def test_with_swap_full_it_holds_more(tmp_path):
    (tmp_path / "drain.c").write_text(DRAIN)
    off, on = (run("drain 1", "--add", tmp_path / "drain.c", "frames=140", f"compress={percent}",
                   "--swap", "1", "check=on") for percent in (0, 60))
    assert off["oom_kills"] > 0 and on.ok()["oom_kills"] == 0


def test_the_pool_gives_the_kernels_share_back():
    """The programs' code stays compressed, so the pool is never quite empty."""
    programs = "thrash 6000 1 & noise 1300 1 50 ; " + together(*["thrash 50 1"] * 10)
    result = run(programs, "--memory", "4", "compress=90", "disk=raw").ok()
    assert result["pages_compressed"] > 5000 and result["pages_out"] > 0


@pytest.mark.parametrize("words", [["--swap", "0"], []], ids=["in the pool", "on the disk"])
def test_the_profiler_finds_callers_on_a_compressed_stack(tmp_path, words):
    (tmp_path / "wipe.c").write_text(WIPE)
    result = faultline("profile", "--add", tmp_path / "wipe.c", "run=wipe", "--curve", "faults",
                       "frames=80", "compress=80" if words else "compress=10", "policy=fifo",
                       *PLAIN, "check=on", *words).ok()
    assert (result["report"]["pages_out"] > 0) == (not words)
    assert sum(row["faults"] for row in result["lines"] if row["line"] == 6) > 200
    assert "(unknown)" not in [row.get("instead") for row in result["lines"]]


def test_a_change_that_is_refused_changes_nothing():
    typed = "noise 100 1500 10 loop &\nvmstat 300ms 2\nset frames=4 tlb=8\nwait\n"
    result = faultline("run", "frames=64", "compress=75", "--swap", 0, stdin=typed).ok()
    assert "swap has no room for them" in result.out and result["tlb_misses"] == 0


def test_it_can_be_changed_while_programs_run():
    typed = "noise 150 3000 20 &\n" + "".join(f"vmstat 200ms 2\nset {setting}\n" for setting in (
        "compress=60", "frames=40", "compress=0")) + "wait\n"
    result = faultline("run", "frames=100", "check=on", "disk=ssd", stdin=typed).ok()
    assert result["compressed_faults"] > 0 and result["pages_out"] > 0
    assert not re.search(r"noise\[|killed|not found", result.out)


def test_a_pool_that_is_turned_off_empties_once_swap_has_room(tmp_path):
    (tmp_path / "drain.c").write_text(DRAIN)
    result = run("drain", "--add", tmp_path / "drain.c", "frames=64", "compress=60", "--swap", "1",
                 *PLAIN, "disk=raw", "check=on").ok()
    assert result["compressed_frames"] >= 20
    assert int(re.search(r"^(\d+) faults", result.out, re.M)[1]) < 45


def test_a_failed_write_leaves_the_pages_in_the_pool(tmp_path):
    disks.make_swap(tmp_path / "swap.img", 1)
    (tmp_path / "rules").write_text(
        '[inject-error]\nevent = "write_aio"\niotype = "write"\nerrno = "5"\nsector = "40"\n')
    result = run("noise 300 600 20", "frames=64", "compress=50", "check=on", "--swap-image",
                 f"blkdebug:{tmp_path}/rules:{tmp_path}/swap.img").ok()
    assert result["disk_errors"] == 1


def test_evicted_code_is_not_read_again():
    roomy, off, on = (run(" ; ".join(["pagebench loop 200 800"] * 3), *words, "prepage=0",
                          "check=on").ok()["file_faults"]
                      for words in ([], ["frames=128"], ["frames=128", "compress=75"]))
    assert on - roomy < (off - roomy) / 2


@slow
@pytest.mark.parametrize("policy", policies())
def test_under_every_policy(policy):
    alone = policies()[policy]["needs_future"]
    programs = "noise 44 30 30" if alone else together("noise 44 30 30", "stress 3 60 20")
    result = run(programs, f"policy={policy}", "frames=32", "compress=40", "check=on").ok()
    assert result["compressed_faults"] > 0


@slow
@pytest.mark.parametrize("words", [[], ["scope=local"], ["quota=20"], ["--realtime"]], ids=" ".join)
def test_with_load_control_sharing_and_files(words, tmp_path):
    (tmp_path / "data").write_bytes(random.Random(1).randbytes(50000))
    programs = together("jumble crowd 1 40", *["noise 90 400 40"] * 3)
    result = run_test_program(programs, "frames=96", "compress=30", "--add", tmp_path / "data",
                              *words).ok()
    assert result["suspensions"] > 0 or "--realtime" in words
    assert result["compressed_faults"] > 0 and result["pages_out"] > 0


@slow
def test_a_real_program_gives_the_same_answer():
    off, on = (run("lua tree.lua 256", "--add", real_program("lua"), "--add",
                   WORKLOADS / "tree.lua", "frames=256", f"compress={percent}", "check=on").ok()
               for percent in (0, 60))
    answer = re.search(r"^\d+\t\d+\t.*", off.out, re.M)[0]
    assert answer in on.out and on["disk_reads"] < off["disk_reads"] / 2


def test_the_format_is_lz4s_own(tmp_path):
    if not (library := ctypes.util.find_library("lz4")):
        pytest.skip("this host has no liblz4")
    subprocess.run(["cc", "-O1", "-shared", "-fPIC", "-I", ROOT, ROOT / "mm/compress/lz4.c",
                    "-o", tmp_path / "ours.so"], check=True)
    ours, theirs = ctypes.CDLL(str(tmp_path / "ours.so")), ctypes.CDLL(library)
    ours.lz4_expand.restype = ctypes.c_bool
    sample, draw = (BUILD / "faultline.elf").read_bytes(), random.Random(1)
    packed, back = ctypes.create_string_buffer(8200), ctypes.create_string_buffer(4096)
    for at in (draw.randrange(len(sample) - 4096) for _ in range(300)):
        page = sample[at:at + 4096]
        size = ours.lz4_compress(page, packed, 8192)
        assert theirs.LZ4_decompress_safe(packed, back, size, 4096) == 4096 and back.raw == page
        ctypes.memset(back, 0, 4096)
        size = theirs.LZ4_compress_default(page, packed, 4096, 8192)
        assert ours.lz4_expand(packed, size, back) and back.raw == page
