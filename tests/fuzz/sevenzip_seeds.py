"""Seeds for the 7z target, in the form that sevenzip_target.c describes."""

import lzma
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path

from sevenzipcraft import COPY, build, coder

FILTERS = "BCJ BCJ2 ARM ARMT ARM64 PPC SPARC IA64 RISCV Swap4 Delta:3".split()
FILES = {
    "a": b"\xe8\1\0\0\0 first" * 4,
    "d/b": b"second \x0f\x84\2\0\0\0",
    "g": b"third",
    "h": b"4",
}


def made_by_hand():
    whole = b"".join(FILES.values())
    yield build(FILES, sums=("file", "folder", "pack"))
    yield build(FILES, b"\2" + COPY * 2 + b"\1\0", 2, sums=())
    cheap_cipher = coder(b"\x06\xf1\x07\x01", b"\xc2\x11salt")
    yield build(FILES, b"\1" + cheap_cipher, packed=whole + bytes(16), sums=())
    long = {"a": bytes(5 << 20), "b": b"x"}
    packed = lzma.compress(b"".join(long.values()), lzma.FORMAT_RAW, filters=[{"id": 0x21}])
    yield build(long, b"\1" + coder(b"\x21", b"\x18"), packed=packed)


def made_by_7zip():
    settings = [["-mhc=off", f"-mf={name}"] for name in FILTERS]
    settings += [["-mhc=off", "-m0=LZMA", "-ms=off"], ["-mhc=off", "-mx0"], []]
    with tempfile.TemporaryDirectory() as place:
        for name, content in {**FILES, "empty": b""}.items():
            Path(place, "in", name).parent.mkdir(parents=True, exist_ok=True)
            Path(place, "in", name).write_bytes(content)
        for number, options in enumerate(settings):
            archive = Path(place, f"{number}.7z")
            command = ["7zz", "a", *options, archive, "."]
            if subprocess.run(command, cwd=Path(place, "in"), capture_output=True).returncode == 0:
                yield archive.read_bytes()


def write_seeds(folder):
    archives = [*made_by_hand(), *(made_by_7zip() if shutil.which("7zz") else ())]
    for number, archive in enumerate(archives):
        (packed_size,) = struct.unpack_from("<Q", archive, 12)
        (folder / str(number)).write_bytes(struct.pack("<H", packed_size) + archive[32:])
