"""Hosts that the tests do not run on: macOS, with its make and compiler, and the container."""
import re
import subprocess

from harness import BUILD, ROOT

# What an i686-elf compiler defines.
ELF_TYPES = ("-U__INT32_TYPE__ -D__INT32_TYPE__=long "
             "-U__UINT32_TYPE__ '-D__UINT32_TYPE__=unsigned long'")

# From the release notes of GNU make 3.82 to 4.4.
NEWER_THAN_3_81 = re.compile(
    r"--eval|--output-sync|--trace\b|--shuffle|\$\((file|guile|let|intcmp) |&:|GNUMAKEFLAGS|"
    r"\.(SHELLSTATUS|SHELLFLAGS|ONESHELL|RECIPEPREFIX|EXTRA_PREREQS|WAIT|NOTINTERMEDIATE)|"
    r"^undefine |^define \S+ *[:+?]?=|^[^\t#=]*(::=|!=|\bprivate )", re.MULTILINE)


def test_no_format_warns_where_uint32_t_is_long(tmp_path):
    (tmp_path / "show.mk").write_text("show:\n\t@: $(info $(TARGET_CC)|$(FREESTANDING))\n")
    compiler, flags = subprocess.check_output(
        ["make", "-s", "-f", "Makefile", "-f", tmp_path / "show.mk", f"BUILD={BUILD}", "show"],
        cwd=ROOT, text=True).strip().split("|")
    subprocess.run(f"{compiler} {ELF_TYPES} {flags} -Wall -Werror -fsyntax-only "
                   "kernel/report/report.c mm/watch/audit.c user/stress.c",
                   shell=True, cwd=ROOT, check=True)


def test_the_rules_need_no_newer_make_than_apples():
    for path in [ROOT / "Makefile", *ROOT.glob("tools/rules/*.mk"),
                 ROOT / "tools/launcher/course/workshop.py"]:
        found = [each[0] for each in NEWER_THAN_3_81.finditer(path.read_text())]
        assert not [each for each in found if path.suffix != ".py" or each.startswith("--")], path


def test_make_stops_at_a_tool_that_was_named_and_is_missing(tmp_path):
    done = subprocess.run(["make", f"BUILD={tmp_path}", "CROSS=no-such-"], cwd=ROOT,
                          capture_output=True, text=True, timeout=60)
    assert done.returncode and "a tool that you named is missing" in done.stderr


def test_the_container_has_the_pager_that_the_manual_uses():
    assert re.search(r"apt-get install .* less\b", (ROOT / "tools/hosts/Containerfile").read_text())
