"""How long `faultline quiz` takes to print a class's sheets and then their keys.

Each sheet is the default one, with three tables, and so each key takes three boots.
"""
import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FAULTLINE = Path(__file__).resolve().parents[1] / "faultline"


def processor_time() -> float:
    return os.times().children_user + os.times().children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=60)
    students = parser.parse_args().students
    with tempfile.TemporaryDirectory() as folder:
        for name, flags in (("sheets", ""), ("keys", "--answers")):
            start, used = time.perf_counter(), processor_time()
            subprocess.run([sys.executable, str(FAULTLINE), "quiz", "seed=1", "--class",
                            str(students), "--pdf", f"{name}.pdf", *flags.split()],
                           cwd=folder, stdout=subprocess.DEVNULL, check=True)
            print(f"{students} {name}: {time.perf_counter() - start:.1f} s, and "
                  f"{processor_time() - used:.1f} s of processor time")


if __name__ == "__main__":
    main()
