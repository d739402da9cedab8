"""ZIP entries and pieces that are decoded and hashed together, of which each must fare alone."""

import hashlib
import json
import zipfile

from harness import Case, noise, words
from zipcraft import payload_of


class Batches(Case):
    def setUp(self):
        super().setUp()
        self.files = {f"in/{n:02}.txt": words(n * n * 7, n) for n in range(20)}
        self.files |= {"in/05.bz": words(3000), "in/06.lzw": words(2000), "in/07.bin": noise(900)}
        for name, content in self.files.items():
            self.write(name, content)
        methods = ["--method-for", "*.bz=bzip2", "--method-for", "*.lzw=lzw"]
        self.pleat("create", "a.zip", "in", *methods)

    def digest(self, name):
        return hashlib.blake2b(self.files[name], digest_size=32).digest()

    def test_each_entry_has_its_own_digest_on_any_processor(self):
        archive = self.read("a.zip")
        for name in self.files:
            self.assertIn(self.digest(name), archive, name)
        self.pleat("test", "a.zip", env={"PLEAT_CPU": "baseline"})

    def test_damage_costs_only_the_entries_that_have_it(self):
        archive = self.read("a.zip").replace(self.digest("in/12.txt"), bytes(32))
        changed = bytearray(archive)
        with zipfile.ZipFile(self.dir / "a.zip") as listing:
            for name in ("in/05.bz", "in/07.bin", "in/15.txt"):
                payload, start = payload_of(archive, listing.getinfo(name))
                changed[start + len(payload) // 2] ^= 0x10
        self.write("a.zip", changed)
        bad = {"in/05.bz", "in/07.bin", "in/12.txt", "in/15.txt"}

        report = json.loads(self.pleat("test", "--json", "a.zip", status=1).stdout)
        self.assertEqual(bad, {entry["name"] for entry in report["entries"] if not entry["ok"]})
        errors = self.pleat("extract", "a.zip", "-C", "out", status=1).err
        self.assertRegex(errors, r"12\.txt: .*BLAKE2b")
        for name, content in self.files.items():
            if name in bad:
                self.assertFalse((self.dir / "out" / name).exists(), name)
            else:
                self.assertEqual(content, self.read(f"out/{name}"))


class PairsOfPieces(Case):
    PIECE = 4096

    def test_an_odd_or_even_number_and_any_range(self):
        for count in (20, 21):
            content = words(count * self.PIECE - 100)
            self.write("f", content)
            self.pleat("create", "-f", "a.zip", "f", "-o", f"block={self.PIECE}")
            for threads in ("-T1", "-T2"):
                self.assertEqual(content, self.pleat("cat", "a.zip", threads).stdout)
                for first in (1, self.PIECE + 1):
                    part = self.pleat("cat", "a.zip", threads, "--range", f"{first}-79000").stdout
                    self.assertEqual(content[first:79001], part)

    def test_what_comes_before_damage_is_right(self):
        content = words(20 * self.PIECE)
        self.write("f", content)
        self.pleat("create", "a.zip", "f", "-o", f"block={self.PIECE}")
        archive = self.read("a.zip")
        for twentieths in (4.5, 5.5):
            changed = bytearray(archive)
            changed[int(len(archive) * twentieths / 20)] ^= 0x10
            self.write("bad.zip", changed)
            out = self.pleat("cat", "bad.zip", "-T1", status=1).stdout
            sound = int(twentieths) * self.PIECE
            self.assertEqual(content[:sound], out[:sound])
