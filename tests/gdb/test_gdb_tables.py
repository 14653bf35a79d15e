"""`vm tables`, `vm dump` and `vm tlb`, against what the emulated MMU itself says."""
import json
import re
import subprocess

import pytest

from debugger import answers
from harness import FAULTLINE

PAGE = 4096


@pytest.fixture(scope="module")
def stopped(tmp_path_factory):
    """A process at its end, with pages in the TLB, hidden, buffered and in swap."""
    dump = tmp_path_factory.mktemp("gdb") / "my tables.txt"
    commands = {"first": "vm fault", "_": "continue", "second": "vm fault", "__": "delete",
                "___": "break process_exit", "____": "continue", "tables": "vm tables",
                "tlb": "vm tlb", "dump": f'vm dump "{dump}"', "mmu": "monitor info tlb",
                "cr3": "output/x (unsigned) $cr3"}
    done, said = answers(["tlb=8", "tlb-ways=4", "frames=16", "run=thrash 30 2"], "vm break zero",
                         "condition 1 fault->address / 0x400000 == 731", "continue",
                         *commands.values())
    walks = {int(page, 16): (int(frame, 16), bits) for page, frame, bits
             in re.findall(r"^(\w{16}): (\w{16}) (\S+)", f"{done.out}\n{done.err}", re.M)}
    return {**dict(zip(commands, said[3:])), "file": dump, "mmu": walks}


def translate(stopped, addresses, *flags):
    root = re.search(r"--root (\w+)", stopped["dump"])[1]
    assert int(root, 16) == int(stopped["cr3"].split()[0], 16)
    done = subprocess.run([FAULTLINE, "translate", "--entry", "x86", "--dump", stopped["file"],
                           "--root", root, "--json", "-", *flags, *addresses],
                          capture_output=True, text=True, check=True)
    assert done.stderr == ""
    return [access["physical"] for access in json.loads(done.stdout)["accesses"]]


def test_translate_on_the_dump_agrees_with_the_mmu(stopped):
    mmu = stopped["mmu"]
    pages = sorted({*mmu, *range(0xb6fe0000, 0xb7002000, PAGE), 0, 0x8049000, 0x40000000})
    assert sum(page < 0xc0000000 for page in mmu) == 8 and any("P" in mmu[page][1] for page in mmu)
    assert translate(stopped, [hex(page + 0x123) for page in pages]) == [
        mmu[page][0] + 0x123 if page in mmu else None for page in pages]
    assert translate(stopped, [f"{page:#x}:w" for page in mmu], "--user") == [
        frame if bits.endswith("UW") else None for frame, bits in mmu.values()]


def test_the_listing_folds_runs_and_has_the_pages_that_the_mmu_has(stopped):
    runs = re.findall(r"^ +[\d-]+ +(\w+)-(\w+) .*  (present|not present: \w+)", stopped["tables"],
                      re.M)
    pages = {page: state for first, last, state in runs
             for page in range(int(first, 16), int(last, 16), PAGE)}
    assert ({page for page, state in pages.items() if state == "present"}
            == {page for page in stopped["mmu"] if page < 0xc0000000})
    assert "not present: swapped" in pages.values() and len(runs) < len(pages) / 2
    assert f"3 tables of its own take 16 KiB, and describe {len(pages)} pages" in stopped["tables"]


def test_the_tlb_has_just_the_pages_that_are_present(stopped):
    entries = re.findall(r"^ +(\d) +\d +thrash\[1\] +(\w+) +(\d+)", stopped["tlb"], re.M)
    assert {int(page, 16): int(frame) * PAGE for _, page, frame in entries} == {
        page: frame for page, (frame, _) in stopped["mmu"].items() if page < 0xc0000000}
    assert all(int(its_set) == int(page, 16) // PAGE % 2 for its_set, page, _ in entries)


def test_only_the_first_fault_in_four_megabytes_makes_a_table(stopped):
    assert "Directory entry 731 is not present" in stopped["first"]
    assert "Page fault (zero)" in stopped["second"] and "new page table" not in stopped["second"]
