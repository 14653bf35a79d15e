"""How the cost of the memory and file calls grows when there is ten times as much to do.

The times are guest times, which repeat exactly. It exits with 1 if any growth is far from linear.
"""
import re
import subprocess
import sys
from pathlib import Path
from typing import Dict

HERE = Path(__file__).resolve().parent
FEW, MANY = 400, 4000
MOST_GROWTH = 20  # linear is 10, n log n is 14, and quadratic is 100


def microseconds(count: int) -> Dict[str, int]:
    done = subprocess.run([str(HERE.parent / "faultline"), "run", "disk=raw", f"run=growth {count}",
                           "--add", str(HERE / "workloads" / "growth.c")],
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return {work: int(time) for time, work in re.findall(r"^lap (\d+) (.*)$", done.stdout, re.M)}


def main() -> int:
    few, many = microseconds(FEW), microseconds(MANY)
    print(f"{'guest ms':<32}{FEW:>8}{MANY:>8}{'growth':>8}")
    for work in few:
        print(f"{work:<32}{few[work] / 1000:>8.1f}{many[work] / 1000:>8.1f}"
              f"{many[work] / few[work]:>8.1f}")
    return int(any(many[work] > MOST_GROWTH * few[work] for work in few))


if __name__ == "__main__":
    sys.exit(main())
