"""A program's standard input and output: unchanged, and no threat to repeatability."""
import random
import subprocess

import pytest

from harness import FAULTLINE, faultline, program

COPY = ("--add", program("processes"), "run=processes copy_input")


@pytest.mark.parametrize("flags", [[], ["--realtime"]])
def test_every_byte_goes_in_and_comes_out(flags):
    data = bytes(range(256)) + b"\r\n\r\r\n\x16\x16\x04" + random.Random(1).randbytes(1500)
    done = subprocess.run([FAULTLINE, "run", "--timeout", "120", *flags, *COPY], input=data,
                          capture_output=True, check=True)
    assert b"\n" + data + b"copy_input ok\n" in done.stdout


def test_report_does_not_depend_on_when_the_input_comes():
    words = [*COPY[:2], "frames=32", "run=processes copy_input & worker 40 5"]
    lines = [f"line {number}\n" for number in range(20)]
    with subprocess.Popen([FAULTLINE, "run", "--timeout", "120", *words], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as launcher:
        slowly = ""
        for line in lines:  # each only when the one before has come back
            print(line, end="", file=launcher.stdin, flush=True)
            while not slowly.endswith(line):
                slowly += launcher.stdout.readline() or pytest.fail(slowly)
        launcher.stdin.close()
        slowly += launcher.stdout.read()
    assert slowly == faultline("run", *words, stdin="".join(lines)).ok().out


def test_opt_gives_the_input_to_the_recording_and_to_the_replay():
    result = faultline("run", *COPY, "policy=opt", "frames=16", stdin="some text\n").ok()
    assert "some text\n" in result.out


def test_compare_gives_the_input_to_every_run():
    words = ("--add", program("processes"), "run=processes wait_for_input", "frames=64,80,96")
    assert faultline("compare", *words, stdin="go\n").status == 0
    assert faultline("compare", *words, stdin="").status == 1
