"""No version of a .pleat archive is lost, and no new one relies on damage."""

import hashlib
import json


from cli.file_systems import FileSystemCase
from cli.test_faults import Shimmed
from harness import SOURCE, noise, words
from protected import BLOCK, COMMIT, PARITY, ProtectedCase, flipped, overwritten, records


class History(ProtectedCase):
    def history(self, sizes, *options):
        """One version for each size, with the one file d/f. Returns where each version ends."""
        ends = []
        self.contents = [noise(size, number) for number, size in enumerate(sizes)]
        for content in self.contents:
            self.write("d/f", content)
            self.pleat("add", "a.pleat", "d", "--sync", *options)
            ends.append(len(self.read("a.pleat")))
        self.whole = self.read("a.pleat")
        return ends

    def numbers(self, *options, **more):
        listed = self.pleat("versions", "a.pleat", "--json", *options, **more).stdout
        return [each["version"] for each in json.loads(listed)["versions"]]

    def assert_versions(self, *options):
        for number, content in enumerate(self.contents, 1):
            got = self.pleat("cat", "a.pleat", "d/f", "--at", number, *options).stdout
            self.assertTrue(content == got, number)


class LostEnds(History):
    def check_recovered(self, damaged, *keys):
        self.write("a.pleat", damaged)
        self.assertTrue(self.contents[-1] == self.pleat("cat", "a.pleat", "d/f", *keys).stdout)
        self.pleat("test", "a.pleat", *keys, status=1)
        self.pleat("compact", "a.pleat", *keys)
        self.assert_versions(*keys)
        self.write("a.pleat", damaged)
        self.write("other", "x")
        self.fails("has been restored", "add", "a.pleat", "other", *keys, status=0)
        self.assertTrue(self.read("a.pleat").startswith(self.whole))
        self.assertEqual("", self.pleat("test", "a.pleat", *keys).err)

    def test_a_last_sector_that_is_zeroed_or_cut_off(self):
        self.history([10, 300_000])
        for damaged in bytes(512), b"", bytes(70_000), noise(512):
            with self.subTest(len(damaged)):
                self.check_recovered(self.whole[:-512] + damaged)

    def test_the_same_with_encryption_and_a_signature(self):
        self.signer("s")
        recipient = "--recipient", self.identity("me.key")
        self.history([10, 300_000], *recipient, "--identity", "me.key", "--sign", "s.key")
        keys = "--identity", "me.key"
        self.write("a.pleat", self.whole[:-2048] + bytes(2048))
        self.assert_versions(*keys, "--signed-by", "s.pub")
        self.check_recovered(self.whole[:-2048] + bytes(2048), *keys)

    def test_a_version_that_lost_data_with_its_end_keeps_its_other_files(self):
        self.history([10])
        for name in "ab":
            self.write(f"d/{name}", noise(30_000, ord(name)))
        self.pleat("add", "a.pleat", "d", "-0", "-o", "block=32K")
        self.write("a.pleat", self.read("a.pleat")[:-4096] + bytes(4096))
        self.write("other", "x")
        self.pleat("add", "a.pleat", "other")
        self.assertEqual([1, 2, 3], self.numbers())
        self.assertTrue(self.read("d/a") == self.pleat("cat", "a.pleat", status=1).stdout[:30_000])
        self.fails("d/b: damaged", "test", "a.pleat", status=1)

    def test_an_update_that_was_given_up_does_not_come_back_when_the_next_is_cut_too(self):
        self.need_modules("erasure")
        self.history([10, 1000], "--recovery", "5%")
        cut = records(self.whole, PARITY)[-3].offset
        self.write("a.pleat", self.whole[:cut])
        self.write("d/f", noise(3_000_000))
        self.fails("unfinished", "add", "a.pleat", "d", status=0)
        self.write("a.pleat", self.read("a.pleat")[: cut + 500_000])
        self.assertEqual([1], self.numbers(status=1))

    def test_zeros_behind_it_are_padding(self):
        self.need_modules("erasure")
        for options in [], ["--recovery", "5%"]:
            (self.dir / "a.pleat").unlink(missing_ok=True)
            self.history([10, 100_000], *options)
            for size in 1, 139, 2048, 1 << 20:
                self.write("a.pleat", self.whole + bytes(size))
                said = self.fails("taken for padding", "test", "a.pleat", "-q", status=0).err
                self.assertNotIn("damaged", said)
                self.fails("not damaged", "repair", "a.pleat", status=0)
                self.assert_versions()
                self.pleat("delete", "a.pleat", "d/f")
                self.assertEqual("", self.pleat("test", "a.pleat").err)

    def test_zeros_behind_other_formats(self):
        self.write("f", words(5000))
        for name in "a.zip", "a.tar", "a.tar.gz", "a.7z":
            self.pleat("create", name, "f")
            self.write(name, self.read(name) + bytes(10_000))
            self.assertNotIn("damaged", self.pleat("test", name).err, name)


class WipedVersions(History):
    def test_those_before_are_listed_tested_and_read(self):
        self.signer("s")
        ends = self.history([10] * 6, "--sign", "s.key")
        self.write("a.pleat", overwritten(self.whole, ends[2], bytes(ends[3] - ends[2])))
        self.assertEqual([1, 2, 3, 5, 6], self.numbers(status=1))
        self.fails("version 4 is lost", "cat", "a.pleat", "--at", 4)
        self.fails("version 4 is lost", "compact", "a.pleat")
        self.assertNotRegex(self.pleat("test", "a.pleat", status=1).err, r"version [123]\b")
        del self.contents[3:]
        self.assert_versions()
        self.assert_versions("--signed-by", "s.pub")

    def test_updates_go_on(self):
        ends = self.history([10] * 6)
        for wiped in range(1, 5):
            size = ends[wiped] - ends[wiped - 1]
            self.write("a.pleat", overwritten(self.whole, ends[wiped - 1], bytes(size)))
            self.write("d/f", self.contents[wiped])
            self.pleat("add", "a.pleat", "d", "--sync")
            self.pleat("diff", "a.pleat")
            self.pleat("compact", "a.pleat", "--keep", 1)
            self.pleat("test", "a.pleat")


class OldDamage(History):
    def test_lost_digests_end_nothing(self):
        self.history([10, 700_000, 20])
        for content in self.contents:
            digest = hashlib.blake2b(content, digest_size=32).digest()
            self.write("a.pleat", flipped(self.whole, self.whole.rindex(digest)))
            self.write("new", self.contents[1] + b"more")
            self.pleat("add", "a.pleat", "new", "d", "--sync")
            self.pleat("diff", "a.pleat")
            self.pleat("compact", "a.pleat")
            self.assertEqual("", self.pleat("test", "a.pleat").err)
            self.assert_versions()

    def test_adding_a_sound_file_heals_it(self):
        for size in 3000, 3_000_000:
            (self.dir / "a.pleat").unlink(missing_ok=True)
            self.history([size])
            at = self.whole.index(self.contents[0][size // 2 :][:20])
            self.write("a.pleat", flipped(self.whole, at))
            self.write("d/copy", self.contents[0])
            self.fails("damaged", "add", "a.pleat", "d", "-q", status=0)
            self.pleat("diff", "a.pleat")
            # Only the block that was hit is stored again, and only once.
            self.assertLess(len(self.read("a.pleat")) - len(self.whole), min(size, 1 << 20) + 9000)
            self.pleat("compact", "a.pleat")
            self.assertEqual("", self.pleat("test", "a.pleat").err)
            self.assert_versions()

    def build_plugin(self, fault):
        flags = "-shared", "-fPIC", f"-I{SOURCE}", f"-DFAULT={fault}"
        self.command("cc", *flags, SOURCE / "tests/plugins/faulty.c", "-o", "p/mine.so")

    def test_no_file_comes_to_depend_on_a_plugin_that_is_missing_or_fails(self):
        self.need_tools("cc")
        (self.dir / "p").mkdir()
        for name in "old", "new":
            self.write(name, b"".join(bytes([byte]) * 450 for byte in noise(200)))
        self.build_plugin("NO_FAULT")
        self.pleat("create", "a.pleat", "old", "-m", "faulty", "--plugin-dir", "p")
        whole = self.read("a.pleat")
        for fault, options, method in (
            ("NO_FAULT", ["--plugin-dir", "p"], "faulty"),
            ("NO_FAULT", [], "bwt"),
            ("KEEPS_NOTHING", ["--plugin-dir", "p"], "bwt"),
        ):
            self.write("a.pleat", whole)
            self.build_plugin(fault)
            self.pleat("add", "a.pleat", "new", *options)
            self.assertEqual(method, self.entries("a.pleat")["new"]["method"], fault)


class ReadErrors(History, FileSystemCase):
    def failing(self, start, end):
        return self.acting(FS_BAD_FROM=str(start), FS_BAD_UNTIL=str(end))

    def test_a_writer_that_meets_one_changes_nothing(self):
        ends = self.history([100_000] * 4)
        torn = self.whole[: ends[2] + 1000]
        self.write("a.pleat", torn)
        env = self.failing(ends[0] + 100, ends[2])
        for argv in (
            ["add", "a.pleat", "d"],
            ["compact", "a.pleat", "-f"],
            ["delete", "a.pleat", "d/f"],
        ):
            self.fails("Input/output error", *argv, env=env)
            self.assertTrue(torn == self.read("a.pleat"))
        said = self.fails("Input/output error", "list", "a.pleat", status=(1, 2), env=env).err
        self.assertNotIn("damaged", said)

    def test_also_where_a_copy_stands_in(self):
        self.history([100_000])
        commit = records(self.whole, COMMIT)[-1]
        self.write("new", "x")
        env = self.failing(commit.end - 1, commit.end)
        self.fails("Input/output error", "add", "a.pleat", "new", env=env)
        self.assertTrue(self.whole == self.read("a.pleat"))


class OtherPrograms(History, Shimmed):
    def test_an_archive_that_is_replaced_or_written_to(self):
        self.history([1000])
        self.write("new", noise(9000, 7))
        for script in "mv b.pleat a.pleat", "cp b.pleat a.pleat", "echo >> a.pleat", "rm a.pleat":
            for kind, at in ("sync", 1), ("sync", 2), ("write", 1), ("./new", 1):
                with self.subTest(script=script, kind=kind, at=at):
                    self.write("a.pleat", self.whole)
                    self.write("b.pleat", self.whole)
                    result = self.strike(["add", "a.pleat", "./new"], kind, at, FAULT_RUN=script)
                    if result.returncode == 0:
                        self.assertEqual(
                            self.read("new"), self.pleat("cat", "a.pleat", "new").stdout
                        )
                        self.pleat("test", "a.pleat")
                    else:
                        self.assertIn("another program", result.err)

    def test_an_archive_that_is_still_arriving(self):
        ends = self.history([1000, 100_000])
        self.write("new", "x")
        with open(self.dir / "a.pleat", "wb", buffering=0) as arriving:
            arriving.write(self.whole[: ends[0] + 100])
            self.fails("still writing", "add", "a.pleat", "new")
            self.fails("still writing", "compact", "a.pleat")
            arriving.write(self.whole[ends[0] + 100 :])
        self.assertTrue(self.whole == self.read("a.pleat"))

    def test_a_test_at_any_moment_of_an_add(self):
        self.need_modules("erasure")
        self.history([100_000], "--recovery", "5%")
        self.write("new", noise(700_000, 7))
        script = "pleat test a.pleat > said 2>&1 && pleat cat a.pleat d/f > got"
        moments = 0
        while True:
            self.write("a.pleat", self.whole)
            argv = ["add", "a.pleat", "new"]
            if not self.strike(
                argv, "write sync", moments + 1, 0, FAULT_RUN=script, **self.in_path()
            ):
                break
            moments += 1
            self.assertNotIn(b"damaged", self.read("said"))
        self.assertGreater(moments, 5)


class Repair(History):
    def setUp(self):
        super().setUp()
        self.need_modules("erasure")

    def test_bytes_that_were_lost_or_inserted(self):
        self.history([2_000_000, 50_000], "--recovery", "5%")
        parity = records(self.whole, PARITY)[1].offset
        for at in 0, 50, 1_000_000, parity + 200, len(self.whole) - 40_000, len(self.whole) - 200:
            for lost, inserted in (1, b""), (0, b"\r"), (150, b""):
                with self.subTest(at=at, lost=lost):
                    self.write("a.pleat", self.whole[:at] + inserted + self.whole[at + lost :])
                    self.fails("whole again", "repair", "a.pleat", status=0)
                    self.assertTrue(self.whole == self.read("a.pleat"))

    def test_without_parity_the_later_versions_come_back(self):
        ends = self.history([1000, 100_000, 1000])
        at = ends[0] + 50_000
        self.write("a.pleat", self.whole[:at] + self.whole[at + 1 :])
        self.fails("pleat repair", "add", "a.pleat", "d")
        self.fails("pleat repair", "compact", "a.pleat")
        self.fails("repaired in part", "repair", "a.pleat", status=1)
        self.pleat("diff", "a.pleat")

    def test_a_file_that_only_ends_in_an_archive_is_left_alone(self):
        self.history([1000], "--recovery", "5%")
        self.write("host", noise(5000) + self.whole)
        self.fails("no .pleat archive", "repair", "host")

    def test_without_the_key_damage_under_parity_is_still_damage(self):
        keys = "--identity", "me.key"
        self.history([300_000], "--recipient", self.identity("me.key"))
        self.write("a.pleat", flipped(self.whole, 150_000))
        self.pleat("add", "a.pleat", "d", "--sync", "--recovery", "5%", *keys)
        self.fails("fail their checks", "repair", "a.pleat", status=1)

    def test_without_the_key_the_remains_of_a_kill_are_no_damage(self):
        keys = "--identity", "me.key"
        self.history([1000, 30_000], "--recipient", self.identity("me.key"), *keys)
        data = max(records(self.whole, BLOCK), key=lambda record: len(record.payload))
        self.write("a.pleat", self.whole[: data.end - 1000])
        self.fails("unfinished", "add", "a.pleat", "d", *keys, status=0)
        self.fails("not damaged", "repair", "a.pleat", status=0)
