"""What the simulator's tests share: ways to run it, and seeded strings."""
import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Any, Dict, List, Optional, Tuple

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tools"))

from launcher import paths  # noqa: E402
from launcher.simulator import engine, simulation  # noqa: E402

Reference = Tuple[str, bool]


@pytest.fixture
def sanitized(monkeypatch: pytest.MonkeyPatch, request: pytest.FixtureRequest) -> None:
    """Has the launcher use the simulator with ASan and UBSan, unless a test asks otherwise."""
    if "optimised" not in request.fixturenames:
        monkeypatch.setenv("FAULTLINE_SIM", str(paths.built("host/faultline-sim-checked")))


@pytest.fixture
def optimised(monkeypatch: pytest.MonkeyPatch) -> None:
    """Has the launcher use the simulator that users get."""
    monkeypatch.setenv("FAULTLINE_SIM", str(paths.built("faultline-sim")))


def play(text: str, settings: str) -> List[Dict[str, Any]]:
    """A report, with its steps, for each combination of the settings."""
    return simulation.simulate(text.encode(), settings.split(), steps=True)


def command(*words: Any, stdin: Optional[bytes] = b"") -> Tuple[int, str, str]:
    """The status, output and errors of `faultline sim WORD...`."""
    launcher = [sys.executable, str(ROOT / "tools/faultline"), "sim"]
    result = subprocess.run([*launcher, *map(str, words)], input=stdin,
                            capture_output=True, timeout=120)
    return result.returncode, result.stdout.decode(), result.stderr.decode()


def read(text, *flags):
    """The references, or None if the text is refused; and what was said about it."""
    done = subprocess.run([paths.built("faultline-sim"), *flags, "--dump"], input=text.encode(),
                          capture_output=True, cwd=ROOT)
    assert done.returncode in (0, 2), done.stderr
    pages = " ".join(line[2:] + ":w" * (line[0] == "W")
                     for line in done.stdout.decode().splitlines())
    return None if done.returncode else pages, done.stderr.decode()


def policy_names() -> List[str]:
    return [policy["name"] for policy in engine.describe()["policies"]]


def textbook_cases() -> List[Dict[str, Any]]:
    lines = (ROOT / "tests/sim/textbook.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def random_references(seed: int, length: int = 600) -> List[Reference]:
    """Phases of a few pages each, with strays and writes, so that every kind of rule comes up."""
    generator = random.Random(seed)
    references: List[Reference] = []
    while len(references) < length:
        favourites = generator.sample(range(20), generator.randint(1, 8))
        for _ in range(generator.randint(5, 60)):
            stray = generator.random() < 0.1
            page = generator.randrange(30) if stray else generator.choice(favourites)
            references.append((str(page), generator.random() < 0.3))
    return references[:length]


def as_string(references: List[Reference]) -> str:
    return " ".join(page + ":w" * write for page, write in references)
