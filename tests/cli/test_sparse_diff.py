"""`diff` compares what sparse files hold, wherever each side has its holes."""

import itertools
import json

from cli.test_mount import write_sparse
from harness import Case, noise

MIB = 1 << 20
SIZE = 5 * MIB
DATA = noise(1 << 16)
PARTS = {MIB: DATA, 3 * MIB: DATA}
# Each variant is (size, data by offset). These hold the same bytes as (SIZE, PARTS).
EQUAL = {
    "same-holes": (SIZE, PARTS),
    "zeros-in-a-hole": (SIZE, {**PARTS, 2 * MIB: bytes(1 << 16)}),
    "zeros-at-both-ends": (SIZE, {**PARTS, 0: b"\0", SIZE - 1: b"\0"}),
    "no-holes": (SIZE, {0: bytes(SIZE), **PARTS}),
}
DIFFERENT = {
    "first-byte": (SIZE, {**PARTS, 0: b"\1"}),
    "byte-before-data": (SIZE, {**PARTS, MIB - 1: b"\1"}),
    "byte-after-data": (SIZE, {**PARTS, MIB + len(DATA): b"\1"}),
    "byte-in-a-hole": (SIZE, {**PARTS, 2 * MIB + 77: b"\1"}),
    "byte-among-zeros": (SIZE, {0: bytes(SIZE), **PARTS, 2 * MIB + 77: b"\1"}),
    "last-byte": (SIZE, {**PARTS, SIZE - 1: b"\1"}),
    "moved-data": (SIZE, {MIB: DATA, 4 * MIB: DATA}),
    "longer-hole": (SIZE + 1, PARTS),
    "all-hole": (SIZE, {}),
}


class SparseDiff(Case):
    def setUp(self):
        super().setUp()
        for name, variant in {**EQUAL, **DIFFERENT}.items():
            write_sparse(self, f"base/{name}", SIZE, PARTS)
            write_sparse(self, f"varied/{name}", *variant)

    def pack(self, *suffixes):
        for side, suffix in itertools.product(("base", "varied"), suffixes):
            if suffix == "tar":
                self.command("tar", "cSf", f"{side}.tar", "-C", side, *EQUAL, *DIFFERENT)
            else:
                self.pleat("create", f"{side}.{suffix}", "-1", "-C", side, *EQUAL, *DIFFERENT)

    def assert_finds_the_different(self, *argv):
        with self.subTest(argv):
            found = json.loads(self.pleat("diff", "--json", *argv, status=1).stdout)["differences"]
            changes = {each["name"]: each["change"] for each in found}
            self.assertEqual(dict.fromkeys(DIFFERENT, "changed"), changes)

    def test_an_archive_against_the_disk(self):
        self.pack("pleat", "tar", "zip")
        for suffix in "pleat", "tar", "zip":
            self.assert_finds_the_different(f"base.{suffix}", "-C", "varied")
            self.assert_finds_the_different(f"varied.{suffix}", "-C", "base")

    def test_two_archives(self):
        self.pack("pleat", "tar", "zip")
        for suffix in "pleat", "tar", "zip":
            self.assert_finds_the_different("base.pleat", "--against", f"varied.{suffix}")
            self.assert_finds_the_different(f"base.{suffix}", "--against", "varied.pleat")
