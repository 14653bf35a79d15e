"""The C unit tests of tests/unit, under ASan and UBSan."""
import subprocess

import pytest

from harness import BUILD

UNIT = BUILD / "host" / "unit"


@pytest.mark.parametrize("name", subprocess.check_output([UNIT], text=True).split())
def test_unit(name):
    done = subprocess.run([UNIT, name], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout + done.stderr
