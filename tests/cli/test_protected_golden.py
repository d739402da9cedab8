"""Protected archives that a release wrote must open for ever, and are what the format page says.

None is ever changed or removed. Their keys lie beside them, and guard nothing else. To add one, put
its options below and run: PYTHONPATH=tests python3 tests/cli/test_protected_golden.py"""

import ctypes
import hashlib
import struct
import subprocess
import tempfile
import zlib
from pathlib import Path

from harness import ENVIRONMENT, PLEAT, SOURCE, noise, words
from protected import *

GOLDEN = SOURCE / "tests" / "golden" / "protected"
RECIPIENT = (GOLDEN / "identity.txt").read_text().split()[6]
IDENTITY = ["--identity", GOLDEN / "identity.txt"]
PASSWORD = ["--password-file", GOLDEN / "password.txt"]
SIGN = ["--sign", GOLDEN / "signer.key"]
TRUST = ["--signed-by", GOLDEN / "signer.pub"]

# The options that create each, and those that read it.
RECIPES = {
    "password": (["--encrypt", *PASSWORD], PASSWORD),
    "recipient": (["--recipient", RECIPIENT], IDENTITY),
    "signed": (SIGN, TRUST),
    "recovery": (["--recovery", "5%"], []),
    "everything": (
        ["--encrypt", *PASSWORD, "--recipient", RECIPIENT, *SIGN, "--recovery", "50%"],
        [*IDENTITY, *TRUST],
    ),
}
FIRST, SECOND = noise(30_000), words(2000)


def times(a, b):
    """In GF(2^8)."""
    return 0 if b == 0 else a * (b & 1) ^ times(a << 1 ^ 0x11D * (a >> 7), b >> 1)


class Golden(ProtectedCase):
    def test_each_version_of_each_opens_whole(self):
        self.assertEqual(set(RECIPES), {path.stem for path in GOLDEN.glob("*.pleat")})
        for name, (_, keys) in RECIPES.items():
            archive = GOLDEN / f"{name}.pleat"
            self.assertIn(": OK", self.pleat("test", archive, *keys).out)
            self.assertEqual(FIRST + SECOND, self.pleat("cat", archive, *keys).stdout)
            self.assertEqual(FIRST, self.pleat("cat", archive, "--at", 1, *keys).stdout)

    def test_their_parity_still_repairs_them(self):
        self.need_modules("erasure")
        for name in ("recovery", "everything"):
            data = (GOLDEN / f"{name}.pleat").read_bytes()
            self.write("a.pleat", bytes(8000) + data[8000:-3000])
            self.pleat("repair", "a.pleat")
            self.assertEqual(data, self.read("a.pleat"))

    def test_keys_seals_and_signatures_are_as_described(self):
        data = (GOLDEN / "everything.pleat").read_bytes()
        (slots,) = {record.payload for record in records(data, KEY_SLOTS)}
        self.assertIn(hashlib.blake2b(slots, digest_size=32).digest(), records(data)[0].payload)
        self.assertEqual(bytes([2, 1, 92, 3, 0x80, 0x80, 0x10]), slots[:7])
        cost = 3, ctypes.c_size_t(256 << 20), ctypes.c_int(2)
        wrapping = sodium("crypto_pwhash", 32, 32, b"golden", 6, slots[7:23], *cost)
        master = decrypt(wrapping, slots[23:47], slots[47:95])
        public, secret = age_key(RECIPIENT), age_key(IDENTITY[1].read_text().strip())
        self.assertEqual(
            master, sodium("crypto_box_seal_open", 32, slots[97:177], 80, public, secret)
        )
        mark = hashlib.blake2b(public, key=subkey(master, 2), digest_size=16).digest()
        self.assertEqual(mark, slots[177:])
        self.assertTrue(any(FIRST in unseal(master, block) for block in records(data, BLOCK)))
        signer = minisign_key(TRUST[1].read_text())
        for commit, signature in zip(records(data, COMMIT), records(data, SIGNATURE), strict=True):
            self.assertIn(b"\0\x09signature\x28" + signer[2:], unseal(master, commit))
            message = b"pleat commit" + commit.header[48:80]
            signed = unseal(master, signature)[:64] + message
            opened = sodium("crypto_sign_open", 44, None, signed, len(signed), signer[10:])
            self.assertEqual(message, opened)

    def test_parity_is_as_described(self):
        data = (GOLDEN / "recovery.pleat").read_bytes()
        for record in records(data, PARITY):
            start, end, tail_size, stripes, rows = struct.unpack_from("<4QB", record.payload)
            tail = next(r.offset for r in records(data, COMMIT) if r.offset > end)
            parts = bytes(start % SECTOR) + data[start:end], data[tail:][:tail_size]
            shards = [
                part[at : at + SECTOR].ljust(SECTOR, b"\0")
                for part in parts
                for at in range(0, len(part), SECTOR)
            ]
            row, total = struct.unpack_from("<Q", record.header, 24)[0], 0
            for column, shard in enumerate(shards):
                products = bytes(times(x, (len(shards) + row) ^ column) for x in range(256))
                quotients = shard.translate(bytes.maketrans(products, bytes(range(256))))
                total ^= int.from_bytes(quotients, "little")
            sums = b"".join(struct.pack("<I", zlib.crc32(shard)) for shard in shards)
            self.assertEqual((1, 3), (stripes, rows))
            self.assertEqual(
                total.to_bytes(SECTOR, "little") + sums * (row != 1), record.payload[33:]
            )


def write_missing():
    for name, (writing, reading) in RECIPES.items():
        archive = GOLDEN / f"{name}.pleat"
        if archive.exists():
            continue
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "first").write_bytes(FIRST)
            Path(folder, "second").write_bytes(SECOND)
            for argv in (["create", archive, "first"], ["add", archive, "second", *reading]):
                command = [PLEAT, *argv, *writing, "-m", "deflate"]
                subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True)


if __name__ == "__main__":
    write_missing()
