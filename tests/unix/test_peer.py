"""The Linux that other tests and the benchmark compare with, and the programs that run on both."""
import lzma

import pytest

from harness import BUILD
from real import on_linux, real_program

pytestmark = pytest.mark.slow


def test_linux_reports_each_commands_output_status_and_paging(tmp_path):
    text = b"".join(b"%d\n" % (n * n) for n in range(20000))
    (tmp_path / "squares").write_bytes(text)
    failing, killed, lua, sqlite, packed, fits, pages = on_linux(
        ["echo out; echo err >&2; sleep 1000 & exit 3",
         "kill -SEGV $$",
         "/lua -e 'print(6 * 7)'",
         "/sqlite /tmp/db 'create table t(a, b); insert into t values (1, 2)' && "
         "/sqlite /tmp/db 'select * from t'",
         "/xzip 0 squares /dev/shm/packed >/dev/null && cat /dev/shm/packed",
         "/pagebench loop 100 300",
         "/pagebench loop 3000 6000"],
        [*map(real_program, ("lua", "sqlite", "xzip")), BUILD / "bin/pagebench",
         tmp_path / "squares"], frames=2048)
    assert (failing.output, failing.status) == ("out\nerr\n", 3)
    assert killed.status == 128 + 11
    assert (lua.output, sqlite.output) == ("42\n", "1|2\n")
    assert lzma.decompress(packed.data) == text
    assert (fits.status, fits.pages_in, fits.pages_out) == (0, 0, 0)
    assert pages.status == 0 and pages.seconds > 0
    assert pages.pages_in >= max(3000 - 2048, pages.disk_reads) and pages.disk_reads > 0
    assert pages.pages_out >= max(3000 - 2048, pages.disk_writes) and pages.disk_writes > 0
