"""How long `faultline grade` takes over a class: Moodle's zip file of hand-ins of `clock`.

All of them are right, so that every check is run, and no two compile to the same code.
"""
import argparse
import csv
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILES = ("clock.c", "enhanced-clock.c")


def write_class(path: Path, students: int) -> None:
    with zipfile.ZipFile(path, "w") as download:
        for number in range(1, students + 1):
            for place, name in enumerate(FILES):
                download.writestr(f"Participant_{number}_assignsubmission_file/{name}",
                                  (ROOT / "mm/policy" / name).read_text()
                                  + f"int student_{place} = {number};\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=60)
    students = parser.parse_args().students
    with tempfile.TemporaryDirectory() as folder:
        write_class(Path(folder, "class.zip"), students)
        start = time.perf_counter()
        subprocess.run([sys.executable, str(ROOT / "tools/faultline"), "grade", "--assignment",
                        "clock", "--csv", "marks.csv", "--feedback", "feedback", "class.zip"],
                       cwd=folder, stdout=subprocess.DEVNULL, check=True)
        seconds = time.perf_counter() - start
        with open(Path(folder, "marks.csv"), newline="", encoding="utf-8") as file:
            scores = [row["score"] for row in csv.DictReader(file)]
    if scores != ["100"] * students:
        sys.exit(f"every hand-in should get 100, and they get: {' '.join(scores)}")
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{students} hand-ins of clock: {seconds:.0f} s, and "
          f"{(used.ru_utime + used.ru_stime) / students:.2f} s of processor time each")


if __name__ == "__main__":
    main()
