"""`sim` with rates in place of a string."""
import json
import subprocess

import pytest

from harness import FAULTLINE


def sim(words):
    return subprocess.run([FAULTLINE, "sim", *words.split()], capture_output=True, text=True)


@pytest.mark.parametrize("words, field, value", [
    ("tlb-hits=80%", "effective_access_ns", 120),
    ("tlb-hits=0.98 tlb-time=20ns levels=4", "effective_access_ns", 128),
    ("fault-rate=1/1000 memory-time=200ns fault-time=8ms", "effective_access_ns", 8199.8),
    ("fault-rate=1e-6 dirty-rate=60% disk=ssd write-time=1ms", "effective_access_ns", 100.7079),
    ("target-time=220ns memory-time=200ns fault-time=8ms", "fault_rate", 20 / 7_999_800),
    ("target-time=200ns fault-time=8ms dirty-rate=70% write-time=12ms", "fault_rate",
     100 / 16_399_900),
    ("target-time=1s", "fault_rate", 1)])
def test_exam_questions(words, field, value):
    assert json.loads(sim(words + " --json -").stdout)[field] == pytest.approx(value, rel=1e-9)


def test_the_formula_has_its_numbers_and_an_idle_given_is_told():
    done = sim("fault-rate=0.1%,1% fault-time=8ms tlb-time=5ns")
    assert "(1 - 0.001) * 100 + 0.001 * 8,000,000" in done.stdout and "80,099 ns" in done.stdout
    assert "tlb-time= adds nothing without tlb-hits=" in done.stderr


@pytest.mark.parametrize("words, told", [
    ("tlb-hits=80", "from 0 to 1"), ("target-time=50ns", "takes 100 ns"),
    ("target-time=200", "target-time=200 is not valid"),
    ("fault-rate=0 frames=3", "needs a string"), ("fault-rate=0 --string a", "in place of"),
    ("fault-rate=0 target-time=1s", "one out")])
def test_wrong_use(words, told):
    done = sim(words)
    assert done.returncode == 2 and told in done.stderr
