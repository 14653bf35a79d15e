"""The vm commands, and gdb's own, on pages that are compressed."""
import re

from debugger import answers
from harness import program


def test_compressed_pages_are_found_and_read():
    _, (*_, old, young, early, late, lists, frames, _, _, story) = answers(
        ["--add", program("gdb_list"), "frames=64", "compress=50", "run=gdb_list"],
        "break built", "continue", "vm translate early", "vm translate late",
        "output early->next->next->value", "output late->next->next->value", "vm lists",
        "vm frames", "vm break swap", "continue", "vm fault")
    assert re.search(r"compressed to \d+ bytes, on the disk in slot \d+", old)
    assert re.search(r"compressed to \d+ bytes, in the pool", young)
    assert (early, late) == ("10009", "90009")
    pool = int(re.search(r"Compressed: \d+ pages; those in memory take (\d+) frames", lists)[1])
    assert pool == frames.count("parts of many pages") > 0
    assert "compressed to" in story
