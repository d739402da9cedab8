"""The parity of a .pleat archive: what it repairs, and what happens beyond that."""

import json
import random

from harness import LONG, noise, words
from protected import *

# The same share of bad sectors as 300 are of 256 MB.
SIZE = 256_000_000 if LONG else 8_000_000


class Recovery(ProtectedCase):
    def setUp(self):
        super().setUp()
        self.need_modules("erasure")

    def create(self, *more, size=SIZE):
        for number in range(8):
            self.write(f"tree/{number}", noise(size // 8, number))
        self.pleat("create", "a.pleat", "tree", "--recovery", "5%", *more)
        return self.read("a.pleat")

    def outlook(self, *more):
        return json.loads(self.pleat("test", "a.pleat", "--json", *more, status=1).stdout)[
            "repairable"
        ]

    def assert_repaired(self, original, damaged):
        self.assertNotEqual(original, damaged)
        self.write("a.pleat", damaged)
        self.fails("whole again", "repair", "a.pleat", status=0)
        self.assertTrue(original == self.read("a.pleat"))

    def percentages(self):
        versions = json.loads(self.pleat("versions", "a.pleat", "--json").stdout)["versions"]
        return [each["recovery_percent"] for each in versions]

    def test_bursts_and_scattered_sectors(self):
        data = self.create()
        self.assertLess(len(data), SIZE * 1.06)
        burst = len(data) * 3 // 100
        scattered = bytearray(data)
        for sector in random.Random(1).sample(
            range(len(data) // SECTOR), 300 * SIZE // 256_000_000
        ):
            scattered[sector * SECTOR : (sector + 1) * SECTOR] = noise(SECTOR, sector)
        parity = records(data, PARITY)[0].offset
        for name, damaged in {
            "middle": overwritten(data, len(data) // 2 + 1, noise(burst, 99)),
            "head": overwritten(data, 0, bytes(burst)),
            "tail cut off": data[:-burst],
            "index and parity": overwritten(data, parity - burst // 2, bytes(burst)),
            "both ends": bytes(burst // 2) + data[burst // 2 : -burst // 2],
            "sectors": bytes(scattered),
        }.items():
            with self.subTest(name):
                self.write("a.pleat", damaged)
                self.assertIs(True, self.outlook())
                self.fails("recovery data restored", "extract", "a.pleat", "-qC", name, status=0)
                self.assert_same_tree("tree", f"{name}/tree")
                self.assertTrue(damaged == self.read("a.pleat"))
                self.assert_repaired(data, damaged)

    def test_junk_after_the_end_is_removed(self):
        data = self.create(size=400_000)
        for name, damaged in {
            "two bytes": data + b"xy",
            "much": data + noise(100_000, 99),
            "and a bad sector": flipped(data, len(data) // 2) + b"xy",
        }.items():
            with self.subTest(name):
                self.write("a.pleat", damaged)
                self.assertIs(True, self.outlook())
                self.assert_repaired(data, damaged)

    def test_junk_needs_no_parity_but_other_damage_then_keeps_it(self):
        data = self.create("--recovery", "0", size=400_000)
        self.assert_repaired(data, data + b"xy")
        damaged = flipped(data, len(data) // 2) + b"xy"
        self.write("a.pleat", damaged)
        self.fails("left as it is", "repair", "a.pleat", status=1)
        self.assertEqual(damaged, self.read("a.pleat"))

    def test_an_unfinished_update_or_a_second_archive_is_no_junk(self):
        data = self.create(size=400_000)
        self.write("tree/more", noise(200_000, 99))
        self.pleat("add", "a.pleat", "tree")
        unfinished = self.read("a.pleat")[: len(data) + 100_000]
        self.pleat("create", "b.pleat", "tree/more")
        for kept in unfinished, data + self.read("b.pleat"):
            self.write("a.pleat", kept)
            self.fails("left as it is", "repair", "a.pleat", status=1)
            self.assertEqual(kept, self.read("a.pleat"))

    def test_each_way_of_reading_uses_the_parity(self):
        large, small = noise(5_000_000, 1), noise(20_000, 2)
        for name, content in {"large": large, "large copy": large, "small": small}.items():
            self.write(f"tree/{name}", content)
        self.pleat("create", "a.pleat", "tree", "--recovery", "5%")
        data = self.read("a.pleat")
        for content in large[3_000_000:], small:
            data = flipped(data, data.index(content[:20]) + 100)
        self.write("a.pleat", data)
        restored = "recovery data restored"
        for name, content in ("tree/large", large), ("tree/small", small):
            self.assertTrue(
                content == self.fails(restored, "cat", "a.pleat", name, status=0).stdout
            )
        part = self.pleat("cat", "a.pleat", "tree/large", "--range", "3000000-3000999")
        self.assertEqual(large[3_000_000:3_001_000], part.stdout)
        self.fails(restored, "extract", "a.pleat", "-C", "out", status=0)
        self.assert_same_tree("tree", "out/tree")
        self.fails(restored, "diff", "a.pleat", status=0)
        self.fails(restored, "convert", "a.pleat", "a.tar", status=0)
        self.fails(restored, "compact", "a.pleat", status=0)
        for archive in "a.tar", "a.pleat":
            self.assertNotIn(restored, self.pleat("diff", archive).err)

    def test_any_one_sector_of_a_small_version(self):
        first = len(self.create(size=80_000))
        self.write("note", "one line")
        self.pleat("add", "a.pleat", "note")
        data = self.read("a.pleat")
        self.assertLess(len(data) - first, 16_000)
        for offset in range(first - SECTOR, len(data), 701):
            with self.subTest(offset=offset):
                self.assert_repaired(data, overwritten(data, offset, noise(SECTOR))[: len(data)])

    def test_a_sound_archive_is_left_alone(self):
        self.create(size=80_000)
        self.pleat("create", "plain.pleat", "tree")
        self.pleat("create", "a.zip", "tree")
        for name in ("a.pleat", "plain.pleat"):
            before = (self.dir / name).stat()
            self.fails("not damaged", "repair", name, status=0)
            self.assertEqual(before.st_ino, (self.dir / name).stat().st_ino)
            self.assertEqual("", self.pleat("test", name).err)
        self.fails("no .pleat archive", "repair", "a.zip")
        self.fails("cannot open", "repair", "absent.pleat")

    def test_repair_renames_and_needs_no_key(self):
        self.signer("s")
        data = self.create("--recipient", self.identity("me.key"), "--sign", "s.key", size=800_000)
        damaged = bytes(9000) + data[9000:-5000]
        self.write("a.pleat", damaged, mode=0o640)
        (self.dir / "link").hardlink_to(self.dir / "a.pleat")
        self.pleat("list", "a.pleat", "--identity", "me.key", "--signed-by", "s.pub")
        self.assert_repaired(data, damaged)
        self.assertEqual(damaged, self.read("link"))
        self.assertEqual(0o640, (self.dir / "a.pleat").stat().st_mode & 0o777)
        self.write("a.pleat", overwritten(data, 100_000, bytes(200_000)))
        self.fails("its key is needed", "repair", "a.pleat", status=1)
        self.fails("tree/", "repair", "a.pleat", "--identity", "me.key", status=1)

    def test_beyond_its_reach_it_mends_what_it_can_and_names_the_rest(self):
        first = len(self.create("-o", "block=64K", size=2_400_000))
        self.write("later", noise(100_000, 50))
        self.pleat("add", "a.pleat", "later")
        data = self.read("a.pleat")
        lost = overwritten(data, data.index(noise(20, 3)) + 10_000, bytes(250_000))
        self.write("a.pleat", flipped(lost, first + 5000))
        self.assertIs(False, self.outlook())
        result = self.fails("repaired in part", "repair", "a.pleat", status=1)
        self.assertIn("tree/3", result.err)
        self.assertNotIn("later", result.err)
        self.assertTrue(lost == self.read("a.pleat"))
        self.fails("left as it is", "repair", "a.pleat", status=1)

    def test_damage_without_parity_is_said(self):
        self.write("f", noise(50_000))
        self.pleat("create", "a.pleat", "f")
        self.write("a.pleat", flipped(self.read("a.pleat"), 25_000))
        self.assertIn(" f: ", self.fails("no recovery data", "repair", "a.pleat", status=1).err)

    def test_later_versions_compact_and_convert_keep_the_setting(self):
        self.create(size=80_000)
        self.pleat("delete", "a.pleat", "tree/0")
        self.pleat("add", "a.pleat", "tree", "--recovery", "20")
        self.assertEqual([5, 5, 20], self.percentages())
        self.pleat("compact", "a.pleat", "--keep", 2, "--verify")
        self.assertEqual(20, self.percentages()[-1])
        data = self.read("a.pleat")
        self.assert_repaired(data, overwritten(data, 500, bytes(12_000)))
        self.fails("drops: recovery data", "convert", "a.pleat", "a.zip", "-q", status=0)
        self.pleat("convert", "a.pleat", "a.pleat", "-f", "--at", -1)
        self.assertEqual([20], self.percentages())

    def test_parity_that_comes_later_covers_the_earlier_versions(self):
        self.write("f", noise(300_000))
        self.pleat("create", "a.pleat", "f")
        self.pleat("add", "a.pleat", "f", "--sync", "--recovery", "5%")
        self.write("g", noise(300_000, 1))
        self.pleat("add", "a.pleat", "g", "--recovery", "0")
        self.pleat("add", "a.pleat", "g", "--sync", "--recovery", "100%")
        self.assertEqual([0, 5, 0, 100], self.percentages())
        data = self.read("a.pleat")
        self.assert_repaired(data, overwritten(flipped(data, 1000), 400_000, bytes(250_000)))

    def test_an_append_that_is_cut_at_any_length(self):
        first = self.create(size=80_000)
        self.write("second", noise(30_000, 20))
        self.write("third", words(40_000))
        self.pleat("add", "a.pleat", "second")
        data = self.read("a.pleat")
        survivals = set()
        commit = records(data, COMMIT)[-1]
        # Once the commit is whole, all before it has been synced, and a hole is no torn write.
        for length in (*range(len(first) + 1, commit.end, 2311), commit.end - 1):
            for hole in (0, 25_000):
                with self.subTest(length=length, hole=hole):
                    self.write("a.pleat", overwritten(data, len(first), bytes(hole))[:length])
                    self.pleat("add", "a.pleat", "third")
                    self.assertEqual("", self.pleat("test", "a.pleat").err)
                    self.fails("not damaged", "repair", "a.pleat", status=0)
                    survivals.add((hole, "second" in self.entries("a.pleat")))
        self.assertEqual({(0, False), (0, True), (25_000, False)}, survivals)

    def test_forged_parity_spoils_nothing(self):
        data = self.create("--reproducible", size=80_000)
        bad = data
        for record in records(data, PARITY):
            bad = forged(bad, record, flipped(record.payload, 100))
        bad = flipped(bad, 20_000)
        self.write("a.pleat", bad)
        self.pleat("repair", "a.pleat", status=(1, 2))
        self.assertTrue(bad == self.read("a.pleat"))

    def test_an_archive_inside_is_not_taken_for_its_host(self):
        self.write("inner.pleat", self.create(size=400_000))
        self.pleat("create", "-f", "a.pleat", "inner.pleat", "-0", "--recovery", "5%")
        data = self.read("a.pleat")
        self.assert_repaired(data, overwritten(data, 0, bytes(200)))

    def test_a_pipe_and_any_number_of_threads_give_the_same_bytes(self):
        data = self.create("--reproducible", size=800_000)
        argv = "create", "-", "tree", "--format", "pleat", "--recovery", "5%", "--reproducible"
        self.assertTrue(data == self.pleat(*argv, "-T", 1).stdout)
        read = self.pleat("cat", "-", "tree/0", stdin=flipped(data, 500))
        self.assertEqual(noise(100_000), read.stdout)

    def test_a_bad_percentage(self):
        self.write("f")
        for text in ("101%", "5%%", "-1", "%", "2.5%", "5 MB", "99999999999999999999"):
            self.fails("whole percentage", "create", "a.pleat", "f", f"--recovery={text}")
