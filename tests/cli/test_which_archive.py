"""Which file is the archive, and of which format: by content, whatever the names around it."""

import gzip
import zipfile

from harness import Case, noise, words
from zipcraft import Entry, build


class Numbered(Case):
    def names(self, archive):
        return list(self.entries(archive))

    def test_a_whole_archive_is_itself(self):
        for name in "one", "two", "new":
            self.write(name, name)
        for format in "zip", "tar", "tar.gz":
            for second in "002", "2024":
                with self.subTest(format=format, second=second):
                    self.shell("rm -f backup.*")
                    self.pleat("create", "backup.001", "one", "--format", format)
                    self.pleat("create", f"backup.{second}", "two", "--format", format)
                    self.pleat("add", f"backup.{second}", "new")
                    self.assertEqual(["one"], self.names("backup.001"))
                    self.assertEqual(["new", "two"], self.names(f"backup.{second}"))
                    self.pleat("add", "backup.001", "new")
                    self.assertEqual(["new", "one"], self.names("backup.001"))

    def test_a_neighbour_that_is_no_archive_or_a_damaged_one(self):
        whole = build(Entry("mine", b"x"))
        for neighbour in b"notes", build(Entry("other", b"y"))[:-10]:
            self.write("a.001", neighbour)
            self.write("a.002", whole)
            self.assertEqual(["mine"], self.names("a.002"))
            self.pleat("list", "a.001", status=2)
            self.write("b.001", whole)
            self.write("b.002", neighbour)
            self.assertEqual(["mine"], self.names("b.001"))

    def test_parts_are_joined_from_any_of_them(self):
        for number in range(4):
            self.write(f"d/{number}", noise(1536, number))
        # Each part of the tar file begins with a header, and so looks like a tar file itself.
        for format, numbering in ("tar", "1 -a3"), ("tar.gz", "0 -a3"), ("zip", "1 -a4"):
            with self.subTest(format=format):
                self.shell(
                    f"rm -f x.*; pleat create - d/* --format {format} |"
                    f"split -b 2048 --numeric-suffixes={numbering} - x."
                )
                for part in sorted(self.dir.glob("x.*"))[:3]:
                    self.assertEqual([f"d/{n}" for n in range(4)], self.names(part.name))
                    self.assertIn("split", self.pleat("add", part.name, "d", status=2).err)

    def test_a_name_like_a_spanned_part(self):
        self.write("a.z01", build(Entry("first", b"x")))
        self.write("a.zip", build(Entry("second", b"y")))
        self.assertEqual(["first"], self.names("a.z01"))
        self.write("a.z01", "notes")
        self.pleat("add", "a.z01", "a.zip", status=2)
        self.assertEqual(b"notes", self.read("a.z01"))


class Nested(Case):
    def assert_not_taken_for_the_inner_zip(self, name):
        before = self.read(name)
        self.assertNotIn("Inner.class", self.pleat("list", name).out)
        self.pleat("add", name, "inner.jar", status=2)
        self.assertEqual(before, self.read(name))

    def setUp(self):
        super().setUp()
        self.write("inner.jar", build(Entry("Inner.class", noise(3000))))

    def test_in_an_ar_file(self):
        self.need_tools("ar")
        self.command("ar", "rc", "a.a", "inner.jar")
        self.assert_not_taken_for_the_inner_zip("a.a")

    def test_in_a_7z_self_extractor(self):
        self.need_tools("7zz")
        self.command("7zz", "a", "-mx0", "a.7z", "inner.jar")
        self.write("a.exe", b"MZ" + noise(70_000) + self.read("a.7z"))
        self.assert_not_taken_for_the_inner_zip("a.exe")

    def test_a_zip_self_extractor_may_hold_a_7z_file(self):
        self.need_tools("7zz")
        self.command("7zz", "a", "-mx0", "a.7z", "inner.jar")
        self.write(
            "a.exe", b"MZ 7z\xbc\xaf\x27\x1c" + noise(999) + build(Entry("a.7z", self.read("a.7z")))
        )
        self.pleat("add", "a.exe", "inner.jar")
        self.assertEqual(["a.7z", "inner.jar"], list(self.entries("a.exe")))

    def test_in_a_file_of_unknown_format(self):
        self.write("image", noise(500) + self.read("inner.jar") + noise(700, 1))
        result = self.pleat("list", "-q", "image")
        self.assertIn("500 bytes before it and 700 after", result.err)
        self.assertIn("convert", self.pleat("add", "image", "inner.jar", status=2).err)

    def test_text_with_a_magic_number_is_a_lone_file(self):
        for text in (
            b"070701,station,21.5\n" * 50,
            b"070707" * 200,
            b"\xc7\x71" + noise(900),
            b"x" * 256 + b"mustard " * 100,
            b"x" * 32769 + b"CD001, CD002\n",
        ):
            self.write("log.gz", gzip.compress(text))
            self.assertEqual(text, self.pleat("cat", "log.gz", "log").stdout)


class Suffixes(Case):
    def test_each_gets_its_format(self):
        self.write("f", words(2000))
        magics = {
            "a.tgz": b"\x1f\x8b",
            "A.TAR.GZ": b"\x1f\x8b",
            "a.tar.bz2": b"BZh",
            "a.tar.Z": b"\x1f\x9d",
            "a.tar": b"f\0",
            "a.jar": b"PK",
            "a.tar.gz.zip": b"PK",
            "plain": b"PK",
        }
        for name, magic in magics.items():
            self.pleat("create", name, "f")
            self.assertEqual(magic, self.read(name)[: len(magic)], name)

    def test_one_that_cannot_be_kept_is_refused(self):
        self.write("f", "x")
        self.write("source.zip", build(Entry("f", b"x")))
        for name in "a.rar", "a.iso", "a.gz", "a.tar.lz4", "a.deb":
            for argv in ("create", name, "f"), ("add", name, "f"), ("convert", "source.zip", name):
                self.assertIn("--format zip", self.pleat(*argv, status=2).err)
                self.assertFalse((self.dir / name).exists())
            self.pleat("create", name, "f", "--format", "zip")
            self.pleat("add", name, "source.zip")
            self.assertEqual(["f", "source.zip"], zipfile.ZipFile(self.dir / name).namelist())
        self.assertIn("tar.gz", self.pleat("create", "b", "f", "--format", "rar", status=2).err)
        self.assertIn("convert", self.pleat("add", "a.gz", "f", "--format", "tar", status=2).err)
