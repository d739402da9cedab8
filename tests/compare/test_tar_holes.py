"""Holes in the tar files that pleat writes: zeros, or sparse members on request."""

import os

from compare.test_tar_writing import TarWriting
from harness import noise

MIB = 1 << 20


class HolesCase(TarWriting):
    def write_image(self, name, size, offsets=(MIB,), length=5000):
        with self.write(name).open("r+b") as file:
            file.truncate(size)
            if os.fstat(file.fileno()).st_blocks > 0:
                self.skipTest("the file system has no holes")
            for offset in offsets:
                os.pwrite(file.fileno(), noise(length, name), offset)

    def sparse_names(self, archive):
        return [name for name, each in self.members(archive).items() if each.issparse()]


class Zeros(HolesCase):
    def setUp(self):
        super().setUp()
        self.write_image("tree/a/image", 3 * MIB)
        self.write_image("tree/b/image", 9 * MIB, (0, 6 * MIB), 3 * MIB)
        self.write_image("tree/hole", MIB, ())
        self.write_image("tree/small", 100_000, (50_000,))

    def test_7zip_reads_what_is_written_by_default(self):
        self.need_tools("7zz")
        self.assertNotIn("holes", self.pleat("create", "a.tar", "tree").err)
        self.assert_judges_agree("a.tar")
        self.command("7zz", "x", "-oout", "a.tar")
        self.shell("diff -r tree out/tree")

    def test_the_bytes_are_those_of_files_without_holes(self):
        self.shell("mkdir dense; cp -a --sparse=never tree dense")
        for options in ([], ["--reproducible"], ["--format", "tar.gz"]):
            self.pleat("create", "-f", "a.tar", "tree", *options)
            self.pleat("create", "-f", "b.tar", "-C", "dense", "tree", *options)
            self.assertTrue(self.read("a.tar") == self.read("b.tar"), options)

    def test_conversions_fill_them_unless_asked_not_to(self):
        self.shell("pleat create a.pleat tree; tar -Scf gnu.tar tree")
        for source in ("a.pleat", "gnu.tar"):
            for options in ([], ["--salvage"], ["--sparse"]):
                with self.subTest(source=source, options=options):
                    self.pleat("convert", "-f", source, "b.tgz", *options)
                    self.assertEqual(4 * ("--sparse" in options), len(self.sparse_names("b.tgz")))
                    self.shell("rm -rf out; mkdir out; tar xf b.tgz -C out; diff -r tree out/tree")

    def test_a_reproducible_archive_says_that_it_has_no_sparse_members(self):
        said = self.pleat("create", "a.tar", "tree", "--reproducible", "--sparse").err
        self.assertEqual(1, said.count("zeros in place of holes"))
        self.assertEqual([], self.sparse_names("a.tar"))

    def test_an_update_keeps_the_form_of_old_members(self):
        self.shell("ln tree/a/image tree/a/twin; pleat create --sparse a.tar tree/a")
        self.shell("pleat add a.tar tree/b; pleat add --sparse a.tar tree/hole")
        self.assertEqual(["tree/a/image", "tree/hole"], self.sparse_names("a.tar"))
        self.pleat("delete", "a.tar", "tree/a/image")
        self.assertEqual(["tree/a/twin", "tree/hole"], self.sparse_names("a.tar"))
        self.command("tar", "--compare", "-f", "a.tar")


class LargeHoles(HolesCase):
    def test_one_note_names_the_option(self):
        for name in "abcd":
            self.write_image(f"tree/{name}", 20 * MIB)
        self.pleat("create", "a.pleat", "tree")
        for command in (["create", "a.tar", "tree"], ["convert", "a.pleat", "b.tar"]):
            said = self.pleat(*command).err
            self.assertEqual((1, 1), (said.count("written as zeros"), said.count("--sparse")))
            for option in ("-q", "--sparse"):
                self.assertNotIn("zeros", self.pleat(*command, "-f", option).err)

    def test_they_need_no_memory(self):
        self.need_tools("/usr/bin/time")
        self.write_image("image", 400 * MIB)
        result = self.shell("/usr/bin/time -f%M pleat create -q - image --format tar | wc -c")
        self.assertGreater(int(result.out), 400 * MIB)
        self.assertLess(int(result.err.split()[-1]) * 1024, 200 * MIB)


class StandIns(HolesCase):
    def test_a_reader_without_sparse_files_keeps_the_members_apart(self):
        folders = ["a", "b", "c" * 120, "d" * 200 + "/1", "d" * 200 + "/2"]
        for folder in folders:
            self.write_image(f"tree/{folder}/image", 2 * MIB)
        self.pleat("create", "--sparse", "a.tar", "tree")
        self.assert_judges_agree("a.tar")
        self.assertEqual([f"tree/{each}/image" for each in folders], self.sparse_names("a.tar"))
        self.write("b.tar", self.read("a.tar").replace(b"GNU.sparse.", b"XXX.sparse."))
        files = [name for name, each in self.members("b.tar").items() if each.isfile()]
        self.assertEqual([f"tree/{each}/GNUSparseFile.0/image" for each in folders], files)
