"""--add with a source file."""
import os
import subprocess

import pytest

from harness import BUILD, faultline, run

ROOTS = r'''#include <math.h>
#include <stdio.h>
#include "beside.h"
int main(int argc, char **argv)
{
    double root = sqrt(SQUARE * argc);
    printf("%s %g\n", argv[0], root);
}
'''


@pytest.fixture
def source(tmp_path):
    (tmp_path / "beside.h").write_text("#define SQUARE 49\n")
    (tmp_path / "mine.c").write_text(ROOTS)
    return tmp_path / "mine.c"


def test_c_is_compiled_and_leaves_nothing_behind(source, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("scratch")
    odd = source.rename(source.with_name("-my v1.2.c"))
    result = run("'-my v1.2'", "--add", odd, env={**os.environ, "TMPDIR": str(scratch)}).ok()
    assert "-my v1.2 7\n" in result.out and result.err == ""
    assert sorted(os.listdir(odd.parent)) == [odd.name, "beside.h"] and not os.listdir(scratch)


def test_cxx_is_compiled(tmp_path):
    (tmp_path / "mine.cc").write_text(
        "#include <cstdio>\n"
        'int main() { try { throw 7; } catch (int n) { std::printf("caught %d\\n", n); } }\n')
    assert "caught 7\n" in run("mine", "--add", tmp_path / "mine.cc").ok().out


def test_gdb_has_its_lines_and_variables(source):
    result = faultline("debug", "--add", source, "run=mine", "--", "-batch",
                       "-ex", "break mine.c:7", "-ex", "continue", "-ex", "print root")
    assert "argv[0], root);" in result.out and "$1 = 7\n" in result.out


def test_error_stops_only_a_run_that_needs_the_program(source):
    source.write_text("int main(void) { return undeclared; }\n")
    needed = run("true ; /mine", "--add", source)
    assert needed.status == 2 and "mine.c:1:" in needed.err and "does not compile" in needed.err
    assert "Only its text is added" in run("true mine.c", "--add", source).ok().err


def test_program_that_is_added_too_is_the_one_that_runs(source):
    subprocess.run(["cp", BUILD / "bin/true", source.with_suffix("")], check=True)
    assert "mine 7" not in run("mine", "--add", source, "--add", source.with_suffix("")).ok().out


def test_two_sources_of_one_program_are_refused(source):
    source.with_suffix(".cc").write_text("int main() {}\n")
    result = run("mine", "--add", source, "--add", source.with_suffix(".cc"))
    assert result.status == 2 and "both be compiled to /mine" in result.err


@pytest.mark.parametrize("ending, package", [(".c", "gcc-i686-linux-gnu libc6-dev-i386-cross"),
                                             (".cpp", "g++-i686-linux-gnu")])
def test_missing_compiler_says_what_to_install(source, ending, package):
    result = run("mine", "--add", source.rename(source.with_suffix(ending)),
                 env={**os.environ, "CROSS": "absent-"})
    assert result.status == 2 and f"apt-get install {package}" in result.err
