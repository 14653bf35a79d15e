"""pack.py FOLDER CC OBJCOPY: makes the disk from which the page compiles C, and its notices.

TinyCC and musl come from Debian's i386 packages. On a host that cannot fetch those, this writes
nothing and says why, and the page is built with no compiler.
"""
import io
import os
import shlex
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Dict

from peer import packages

HERE = Path(__file__).parent
TCC_HEADERS = ("float.h", "stdalign.h", "stdarg.h", "stdbool.h", "stddef.h", "stdnoreturn.h")
SOURCES = {"tcc": "TinyCC, the compiler", "musl-dev": "musl, the compiler's C library"}


def gather(folder: Path, cc: str, objcopy: str) -> Dict[str, Path]:
    """The disk's files, by their names under /cc."""
    libtcc = packages.files_of("libtcc-dev") / "usr"
    tcc = packages.files_of("tcc") / "usr/lib/i386-linux-gnu/tcc"
    musl = packages.files_of("musl-dev") / "usr"
    # It loads no library, and the linker would warn of a static program that might.
    subprocess.run([*shlex.split(cc), "-O2", "-static", "-s", "-idirafter", libtcc / "include",
                    HERE / "cc.c", libtcc / "lib/i386-linux-gnu/libtcc.a", "-ldl", "-lpthread",
                    "-Wl,--wrap=dlopen,--defsym=__wrap_dlopen=abort", "-o", folder / "cc"],
                   check=True)
    libraries = musl / "lib/i386-linux-musl"
    subprocess.run([objcopy, "--redefine-sym", "main=faultline_main", libraries / "crt1.o",
                    folder / "crt1.o"], check=True)

    files = {"cc": folder / "cc", "lib/crt1.o": folder / "crt1.o",
             "lib/libtcc1.a": tcc / "libtcc1.a"}
    files.update({name: HERE / name for name in ("start.c", "policy_prelude.h")})
    files.update({f"lib/{name}": libraries / name for name in ("crti.o", "crtn.o", "libc.a")})
    headers = musl / "include/i386-linux-musl"
    files.update({f"include/{path.relative_to(headers)}": path for path in headers.rglob("*.h")})
    files.update({f"include/{name}": tcc / "include" / name for name in TCC_HEADERS})
    for part in ("mm/policy", "kernel/lib"):
        files.update({f"faultline/{path}": path for path in Path(part).glob("*.h")})
    return files


def archive(files: Dict[str, Path]) -> bytes:
    output = io.BytesIO()
    with tarfile.open(fileobj=output, mode="w", format=tarfile.USTAR_FORMAT) as tar:
        for name, path in sorted(files.items()):
            member = tarfile.TarInfo(f"cc/{name}")
            member.size, member.mode = path.stat().st_size, 0o755
            tar.addfile(member, io.BytesIO(path.read_bytes()))
    return output.getvalue()


def notice(package: str) -> str:
    """Debian's statement of the package's terms, and where its source is."""
    fields = dict(line.split(": ", 1) for line in packages.apt("apt-cache", "show", package)
                  .splitlines() if line.startswith(("Version: ", "Source: ")))
    source = fields.get("Source", package).split()[0]
    terms = packages.files_of(package) / "usr/share/doc" / package / "copyright"
    return (f"{SOURCES[package]}\n\nIt is from Debian's i386 packages, version "
            f"{fields['Version']}. Its source is Debian's source package {source}: "
            f"https://snapshot.debian.org/package/{source}/\n\n{terms.read_text(encoding='utf-8')}")


def main(where: str, cc: str, objcopy: str) -> None:
    folder = Path(where)
    try:
        disk = archive(gather(folder, cc, objcopy))
        notices = "\n\n".join(notice(package) for package in SOURCES)
    except packages.Unavailable as reason:
        print(f"The page will have no compiler. {reason}", file=sys.stderr)
        sys.exit(1 if os.environ.get("WERROR") else 0)
    (folder / "compiler-notices.txt").write_text(notices, encoding="utf-8")
    (folder / "compiler.tar").write_bytes(disk)


if __name__ == "__main__":
    main(*sys.argv[1:])
