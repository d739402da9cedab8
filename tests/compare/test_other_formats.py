"""tar, 7z, cpio, iso and lone compressed files."""

import os

from harness import BUILD, Case, noise, snapshot, words


class OtherFormats(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("bsdtar", "7zz", "cpio", "xz", "zstd", "compress")
        self.need_plugin("xz")
        self.need_plugin("zstd")
        if not (BUILD / "formats/.libs/foreign.so").exists():
            self.skipTest("built without libarchive")

    def test_each_is_known_by_its_content(self):
        self.make_tree(large=4_300_000)
        filters = ("cat", "gzip -1", "bzip2 -1", "xz -0", "zstd -1", "compress")
        for number, create in enumerate(
            [
                *(f"tar c tree | {tool} > archive" for tool in filters),
                "tar c --format v7 tree > archive",
                "bsdtar cf archive --format 7zip --options compression-level=1 tree",
                "find tree | cpio -o -H newc > archive",
                "bsdtar cf archive --format iso9660 --options rockridge=strict tree",
            ]
        ):
            with self.subTest(create):
                self.shell(f"rm -f archive; {create}")
                env = {"LC_ALL": "C"}
                self.assertEqual(5000, self.entries("archive", env=env)["tree/readme.txt"]["size"])
                self.assertEqual(words(300, 1), self.pleat("cat", "archive", "*/tool").stdout)
                self.shell(
                    f"pleat test archive; cat archive | pleat extract - -C {number}", env=env
                )
                self.assert_same_tree("tree", f"{number}/tree")

    def test_lone_files(self):
        for content in (words(70_000), bytes(70_000), b""):
            for tool, suffix in (
                ("gzip", "gz"),
                ("bzip2", "bz2"),
                ("xz", "xz"),
                ("zstd", "zst"),
                ("compress -f", "Z"),
            ):
                self.write("f", content)
                self.shell(f"{tool} < f > notes.{suffix}; pleat extract notes.{suffix} --overwrite")
                self.assertEqual(content, self.read("notes"))
                self.assertEqual(len(content), self.entries(f"notes.{suffix}")["notes"]["size"])

    def test_max_size_stops_a_file_of_unknown_size(self):
        self.shell("head -c 9000000 /dev/zero | gzip -1 > bomb.gz")
        self.assertIn(
            "--max-size", self.pleat("x", "bomb.gz", "-C", "out", "--max-size", "1M", status=2).err
        )
        self.assertEqual({}, snapshot(self.dir / "out"))

    def test_hard_links_and_holes(self):
        os.link(self.write("in/a", words(9000)), self.dir / "in/b")
        os.link(self.dir / "in/a", self.dir / "in/c")
        os.link(self.write("in/empty"), self.dir / "in/void")
        os.truncate(self.write("in/holes", "start"), 5_000_000)
        for number, create in enumerate(
            ["tar cS in", "find in | cpio -o -H newc", "find in | cpio -o -H odc"]
        ):
            self.shell(f"{create} > archive; pleat extract archive -C {number}")
            self.assert_same_tree("in", f"{number}/in")
            self.assertEqual(3, (self.dir / f"{number}/in/b").stat().st_nlink)
            self.shell(
                f"pleat convert archive {number}.zip; pleat extract {number}.zip -C z{number}"
            )
            self.assert_same_tree("in", f"z{number}/in")

    def test_a_device_is_skipped_with_a_message(self):
        self.write("f", "x")
        self.shell("tar cf archive f -C / dev/null")
        self.assertIn(
            "dev/null: skipped", self.pleat("extract", "archive", "-C", "out", status=1).err
        )
        self.assertEqual(["f"], list(snapshot(self.dir / "out")))

    def test_convert(self):
        self.make_tree(large=5_000_000)
        self.shell("tar c -C tree . | gzip -1 | pleat convert - a.zip; pleat extract a.zip -C out")
        self.assert_same_tree("tree", "out")
        self.assertIn("readme.txt", self.entries("a.zip"))
        result = self.shell("bsdtar cf t --format cpio tree; pleat add t a.zip", status=2)
        self.assertIn("pleat convert", result.err)

    def test_a_zip_at_the_end_of_a_tar_is_not_the_archive(self):
        self.shell("touch f; pleat create inner.zip f; tar cf archive inner.zip")
        self.assertEqual(["inner.zip"], list(self.entries("archive")))

    def test_damage_is_never_success(self):
        self.write("f", noise(300_000))
        for create in (
            "tar cz f > a",
            "tar cJ f > a",
            "tar c f | zstd > a",
            "gzip < f > a",
            "7zz a -t7z -mx0 a. f",
        ):
            self.shell(f"rm -f a; {create}")
            data = self.read("a")
            for bad in (data[:150_000] + b"\0\1\2" + data[150_003:], data[:200_000], data[:-1]):
                self.write("bad", bad)
                self.assertRegex(self.pleat("test", "bad", status=(1, 2)).err, "damaged|truncated")
        self.shell("tar cf a f; head -c 200000 a > bad")
        for command in ("list", "test", "extract --overwrite"):
            self.assertIn("truncated", self.shell(f"pleat {command} bad", status=1).err)
        self.assertEqual(noise(300_000), self.read("f"))

    def test_what_pleat_lacks_is_named(self):
        self.shell("echo x > f; 7zz a -psecret a.7z f; 7zz a -psecret -mhe b.7z f")
        self.assertIn("encrypted", self.pleat("test", "a.7z", status=1).err)
        self.assertIn("encrypted", self.pleat("test", "b.7z", status=2).err)
        self.write("a.sqfs", b"hsqs" + bytes(99))
        self.assertIn("squashfs format", self.pleat("list", "a.sqfs", status=2).err)

    def test_a_mode_that_is_not_recorded_obeys_the_umask(self):
        self.write("d/f", "x", mode=0o666)
        self.shell("7zz a a.7z d; bsdtar cf a.iso --format iso9660 --options '!rockridge' d")
        for kind in ("7z", "iso"):
            self.pleat("extract", f"a.{kind}", "-C", kind)
            self.assertEqual("-rw-r--r--", snapshot(self.dir / kind)["d/f"][0])

    def test_a_name_in_a_tar_file_may_look_like_another_format(self):
        self.shell(
            "touch BZh91; pleat create inner.zip BZh91; tar cf a --format v7 BZh91 inner.zip"
        )
        self.assertEqual(["BZh91", "inner.zip"], list(self.entries("a")))

    def test_hard_links_that_exist_are_skipped_too(self):
        self.shell("echo x > f; ln f g; tar cf a f g; pleat extract a --skip-existing")
        self.pleat("extract", "a", "g", "-C", "out")
        self.assertEqual(b"x\n", self.read("out/g"))
