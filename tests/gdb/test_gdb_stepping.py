"""Going through the kernel line by line, in both of its builds."""
import re
import subprocess

import pytest

from debugger import FOREVER, answers, debug, hits
from harness import BUILD, PLAIN, ROOT, changed_build

FAULT_C = (ROOT / "mm/fault.c").read_text().splitlines()


def line_of(said):
    return int(re.findall(r"^(\d+)\t", said, re.MULTILINE)[-1])


@pytest.mark.parametrize("build", [[], ["--unoptimized"]])
def test_vm_break_stops_in_the_fault_handler(build):
    _, (_, stop, kind, listing, after_next, _, after_step) = answers(
        [*build, "frames=8", *PLAIN, "run=thrash 12 2"], "vm break swap", "continue",
        "output fault->kind", "list", "next", "continue", "step")
    assert re.search(r"fault_serve \(.*\) at mm/fault.c:\d+\n.*`vm break` stops here", stop)
    assert kind == "FAULT_SWAP" and "Where is the page?" in listing
    for moved in (after_next, after_step):
        assert line_of(moved) != line_of(stop) and "mm/watch" not in moved
        assert FAULT_C[line_of(moved) - 1].strip() in moved


def test_unoptimized_next_goes_forwards_and_every_variable_is_there():
    _, said = answers(["--unoptimized", "frames=8", *PLAIN, "policy=clock", "run=thrash 12 2"],
                      "vm break swap", "continue", "delete", *["next"] * 7, "tbreak clock_victim",
                      "continue", "next", "print *page", "bt full")
    lines = [line_of(each) for each in said[3:10]]
    assert lines == sorted(set(lines)) and any("install(" in FAULT_C[line - 1] for line in lines)
    assert "loaded = " in said[-2] and "optimized out" not in said[-1].partition("<trap>")[0]


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["clock", "lru", "opt", "wsclock", "clock-pro"])
@pytest.mark.parametrize("loader", [[], ["--iso"]])
def test_the_unoptimized_kernel_pages_correctly(policy, loader):
    if loader and not (BUILD / "faultline.iso").exists():
        pytest.skip("no GRUB image was built")
    programs = "thrash 60 2" if policy in ("lru", "opt") else "stress 1 300 60 & thrash 60 2"
    done = debug(["--unoptimized", *loader, "frames=32", "check=on", f"policy={policy}",
                  f"run={programs}"], "continue").ok()
    assert done["swap_faults"] > 0


@pytest.mark.slow
def test_vm_break_changes_nothing_in_the_unoptimized_kernel():
    words = ["--unoptimized", "frames=24", "run=worker 14 30 & thrash 20 2"]
    stopped = debug(words, "vm break", f"ignore 1 {FOREVER}", "continue", "info breakpoints").ok()
    assert hits(stopped.out) and stopped.report == debug(words, "continue").report


@pytest.mark.slow
def test_a_users_policy_is_in_the_unoptimized_kernel(tmp_path):
    source = (ROOT / "mm/policy/fifo.c").read_text().replace("fifo", "mine")
    with_it = changed_build(tmp_path, "mm/policy/mine.c", "", source)
    subprocess.run(["make", "-s", "BUILD=build", "build/faultline-unoptimized.elf"], cwd=tmp_path,
                   check=True, capture_output=True)
    done = debug(["--unoptimized", "frames=8", "policy=mine", "run=thrash 12 2"],
                 "break mine_victim", "continue", env=with_it)
    assert re.search(r"Breakpoint 1, mine_victim \(pool=0x\w+\) at mm/policy/mine.c", done.out)
