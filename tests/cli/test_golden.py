"""Archives that a release wrote must open for ever. None is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_golden.py"""

import hashlib
import os
import subprocess
import tempfile
from pathlib import Path

import programcraft
from harness import ENVIRONMENT, PLEAT, SOURCE, Case, noise, snapshot, writable_methods

GOLDEN = SOURCE / "tests" / "golden"
PASSWORD = "golden"

# "long" archives have one block that is large enough for a codec's tables to be renewed.
OWN = ("lz78", "lzw", "bwt", "repair", "lzfg", "ppm", "cm")
RECIPES = {
    **{
        name: f"-m {name} -o block=8K" for name in ("store", "deflate", "bzip2", "zstd", "xz", *OWN)
    },
    **{f"{name}-long": f"-m {name}" for name in OWN},
    **{
        f"lzw-{full}": f"-m lzw -o bits=9 -o full={full}"
        for full in ("reset", "adaptive", "freeze", "lru")
    },
    "bwt-v2": "-m bwt -o block=8K -o bitstream=v2",
    "bwt-v2-long": "-m bwt -o bitstream=v2",
    # Only an earlier release can write this one, a block of over 1 MiB in the first bitstream.
    "bwt-v1-large": "-m bwt -o bitstream=v1",
    "lzw-20-bits": "-m lzw -o bits=20",
    "lz78-8-bits": "-m lz78 -o bits=8",
    "x86+cm": "-m x86+cm",
    "ppm-order-1": "-m ppm -o order=1",
    "ppm-order-16": "-m ppm -o order=16",
    "x86+bwt": "-m x86+bwt -o block=8K",
    "x86+lzfg-calls": "-m x86+lzfg,jumps=no",
    "arm64+bzip2": "-m arm64+bzip2",
    "x64+deflate-program": "-m x64+deflate",
    "tables+deflate-program": "-m tables+deflate",
    "delta+x86+deflate": "-m delta+x86+deflate,distance=200 -o block=8K",
    "deflate-12-crc32": "-L 12 --checksum crc32",
    "aes256": "-o block=8K --encrypt --password-file ../password",
}

MIXED = "c3677ad12d64da04794ca9cdb53ea4d5f0acf786e2883a5a4481af69328db39a"
SMALL = "c978c2022807c72b2038f0a0f9281b503b510707bb33358158bd8a9b66ea85d2"
SOURCES = "defdc670f43b7882b8ad08974d012b981d0e9d38450ac1cf3f67d4a640399f0f"
MADE_UP = "601491c5267956ee1f2626808f4bc12cf0ff0cf03093b47cee964cfb751d9eb2"
TIME = 1_700_000_001
SHORT = {
    "d": ("drwxr-x---", None, TIME),
    "d/empty": ("-rw-r--r--", hashlib.sha256().hexdigest(), TIME),
    "d/mixed": ("-rwxr-xr-x", MIXED, TIME),
    "d/smäll": ("-rw-------", SMALL, TIME),
    "link": ("lrwxrwxrwx", "d/mixed", TIME),
}
LONG = {"long": ("-rw-r--r--", SOURCES, TIME)}

# The content of each chain's archive: opcodes and operands that overlap in every way, repeated.
OPCODES = b"\xe8\xe9\x00\x00\xff\xff\x90\x94"
CODE = (
    bytes(OPCODES[byte // 2 % 8] if byte % 2 else byte for byte in hashlib.shake_128().digest(1200))
    * 8
)
CHAINED = {"code": ("-rw-r--r--", hashlib.sha256(CODE).hexdigest(), TIME)}
PROGRAM = {"code": ("-rw-r--r--", MADE_UP, TIME)}


def large_content() -> bytes:
    """Many short runs in the transform, and one of over 2^21 bytes."""
    return CODE * 120 + bytes(2 << 20)


def model_of(name):
    """A name for the content of an archive, and the snapshot of that content."""
    if name.endswith("large"):
        return "large", {"large": ("-rw-r--r--", hashlib.sha256(large_content()).hexdigest(), TIME)}
    if name.endswith("program"):
        return "program", PROGRAM
    if "+" in name:
        return "chained", CHAINED
    return ("lzw-long", LONG) if name.endswith("long") else ("store", SHORT)


class Golden(Case):
    def test_each_opens_whole(self):
        self.write("password", PASSWORD)
        installed = writable_methods()
        for name in RECIPES:
            if name in ("zstd", "xz") and name not in installed:
                continue
            with self.subTest(name):
                archive = GOLDEN / f"{name}.zip"
                self.pleat("extract", archive, "-C", name, "--password-file", "password")
                self.assertEqual(model_of(name)[1], snapshot(self.dir / name))

    def test_each_method_and_each_archive_has_a_recipe(self):
        self.assertLessEqual(set(writable_methods()), set(RECIPES))
        self.assertEqual(set(RECIPES), {path.stem for path in GOLDEN.glob("*.zip")})

    def test_the_first_bwt_bitstream_can_no_longer_be_asked_for(self) -> None:
        self.write("f", CODE)
        result = self.pleat("create", "a.zip", "f", *RECIPES["bwt-v1-large"].split(), status=2)
        self.assertIn("takes bitstream=auto|v2, not 'v1'", result.err)

    def test_the_piece_index_is_still_used(self):
        """With its first piece spoilt, only the index leads to an entry's last bytes."""
        for name in ("deflate", "bzip2", *OWN):
            data = bytearray((GOLDEN / f"{name}.zip").read_bytes())
            start = data.index(b"d/mixed") + 100
            data[start : start + 50] = noise(50)
            self.write("a.zip", data)
            self.pleat("test", "a.zip", status=1)
            self.assertEqual(
                bytes(9), self.pleat("cat", "a.zip", "d/mixed", "--range", "-9").stdout
            )


def write_missing_archives():
    """Their content is CODE or a made-up program, or comes from one of two archives that exist."""
    with tempfile.TemporaryDirectory() as work:
        Path(work, "password").write_text(PASSWORD)
        for model in "lzw-long", "store":
            command = [PLEAT, "extract", GOLDEN / f"{model}.zip", "-C", Path(work, model)]
            subprocess.run(command, env=ENVIRONMENT, check=True)
        for model, content in ("chained", CODE), ("program", programcraft.every_feature()):
            code = Path(work, model, "code")
            code.parent.mkdir()
            code.write_bytes(content)
            code.chmod(0o644)
            os.utime(code, (TIME, TIME))
        for name, options in RECIPES.items():
            archive = GOLDEN / f"{name}.zip"
            if not archive.exists():
                command = [PLEAT, "create", archive, ".", *options.split()]
                subprocess.run(
                    command, cwd=Path(work, model_of(name)[0]), env=ENVIRONMENT, check=True
                )


if __name__ == "__main__":
    write_missing_archives()
