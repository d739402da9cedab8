"""convert, between ZIP files. Other formats are in compare/test_other_formats.py."""

import zipfile

from harness import Case, words
from zipcraft import Entry, build, deflate, payload_of


class Convert(Case):
    def test_a_new_method(self):
        self.make_tree(large=5_000_000)
        self.shell("pleat create a.zip tree; pleat convert a.zip b.zip -m lzw -o block=1M")
        self.assertEqual("lzw", self.entries("b.zip")["tree/large.txt"]["method"])
        self.shell("pleat convert b.zip c.zip -m deflate; pleat extract b.zip -C out")
        self.assert_same_tree("tree", "out/tree")
        self.assertEqual(self.read("a.zip"), self.read("c.zip"))

    def test_merging_copies_without_recoding(self):
        lazy = deflate(words(5000), level=0)
        shared = Entry("d/", mode=0o40755), Entry("d/same", b"x")
        self.write("a.zip", build(*shared, Entry("d/a", words(5000), 8, lazy)))
        self.write("b.zip", build(*shared, Entry("d/b", b"?", 0xC4D9, b"opaque")))
        self.pleat("convert", "a.zip", "b.zip", "c.zip")
        self.pleat("convert", "a.zip", "d.zip", "-m", "deflate")
        self.assertEqual(["d/", "d/same", "d/a", "d/b"], list(self.entries("c.zip")))
        for name in ("c.zip", "d.zip"):
            info = zipfile.ZipFile(self.dir / name).getinfo("d/a")
            self.assertEqual(lazy, payload_of(self.read(name), info)[0])

    def test_a_clash_of_names_is_reported(self):
        self.write("a.zip", build(Entry("f", b"first")))
        self.write("b.zip", build(Entry("f", b"other")))
        self.assertIn(
            "b.zip: f: left out", self.pleat("convert", "a.zip", "b.zip", "c.zip", status=1).err
        )
        self.assertEqual("first", self.pleat("cat", "c.zip").out)

    def test_a_damaged_entry_is_left_out_unless_that_would_lose_it(self):
        entries = Entry("a", b"x", crc=1), Entry("b", words(5_000_000), crc=1), Entry("c", b"x")
        self.write("a.zip", build(*entries))
        self.pleat("convert", "a.zip", "b.zip", "-1", status=1)
        self.assertEqual(["c"], list(self.entries("b.zip")))
        self.assertLess(len(self.read("b.zip")), 300)
        self.pleat("convert", "-f", "a.zip", "a.zip", "-1", status=2)
        self.assertEqual(build(*entries), self.read("a.zip"))

    def test_encoding_makes_names_utf8(self):
        self.write("a.zip", build(Entry("да".encode("cp866"), b"x")))
        self.pleat("convert", "a.zip", "b.zip", "--encoding", "cp866")
        self.assertEqual(["да"], zipfile.ZipFile(self.dir / "b.zip").namelist())

    def test_a_sound_copy_stands_in_for_a_damaged_one(self):
        self.write("a.zip", build(Entry("f", b"right", payload=b"wrong")))
        self.write("b.zip", build(Entry("f", b"right")))
        self.pleat("convert", "a.zip", "b.zip", "c.zip", "-1", status=1)
        self.assertEqual("right", self.pleat("cat", "c.zip").out)

    def test_what_may_surprise_is_said(self):
        self.write("a.zip", build(Entry("f", b"x")))
        self.write("password", "secret")
        result = self.pleat("convert", "a.zip", "c.zip", "--password-file", "password")
        self.assertIn("--encrypt", result.err)
