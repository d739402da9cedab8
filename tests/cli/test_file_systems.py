"""Extraction where the file system, or the folder, is not the usual kind."""

import errno
import os

from cli.file_systems import FileSystemCase
from harness import HUMBLY, PLEAT, snapshot, words
from zipcraft import Entry, build, symlink


class Modes(FileSystemCase):
    def test_a_default_acl_does_not_change_recorded_modes(self):
        self.need_attributes()
        large = Entry("d/e/large", bytes(5_000_000), 8)
        self.write("a.zip", build(Entry("d/e/", mode=0o40755), Entry("d/e/f"), large))
        for folder in ("out", "out/d", "."):
            self.shell(f"rm -rf out; mkdir -p {folder}; setfacl -d -m g::-,o::- {folder}")
            self.pleat("extract", "a.zip", "-C", "out")
            modes = [self.mode(f"out/d/{name}") for name in ("e", "e/f", "e/large")]
            self.assertEqual([0o755, 0o644, 0o644], modes, folder)

    def test_an_inherited_setgid_bit_stays(self):
        modes = {"a/": 0o755, "a/b/": 0o775, "a/b/c/": 0o500}
        self.write("a.zip", build(*(Entry(n, mode=0o40000 | m) for n, m in modes.items())))
        self.shell("mkdir out; chmod g+s out")
        for _ in range(2):
            self.pleat("extract", "a.zip", "-C", "out", "--overwrite")
            for name, mode in modes.items():
                self.assertEqual(0o2000 | mode, self.mode(f"out/{name}"))

    def test_a_folder_without_search_permission_can_be_entered(self):
        self.write("a.zip", build(Entry("d/", mode=0o40644), Entry("d/f", b"x")))
        self.assertIn("search permission", self.pleat("extract", "a.zip", "-C", "out").err)
        self.assertEqual(0o744, self.mode("out/d"))

    def test_without_chmod_it_says_so_once(self):
        self.write("a.zip", build(*(Entry(name, b"x", mode=0o100666) for name in "abc")))
        said = self.pleat("extract", "a.zip", "-C", "out", env=self.acting("no-chmod")).err
        self.assertRegex(said, r"^pleat: a.zip: a and 2 more: cannot set the mode: .*\n$")
        self.assertEqual(b"x", self.read("out/c"))


class Names(FileSystemCase):
    def extract(self, traits, *options, status=0):
        """Returns each file's path by its content."""
        argv = ["extract", "-q", "a.zip", "-C", "out", *options]
        self.said = self.pleat(*argv, env=self.acting(traits), status=status).err
        files = [path for path in (self.dir / "out").rglob("*") if path.is_file()]
        found = {path.read_bytes(): str(path.relative_to(self.dir / "out")) for path in files}
        self.assertEqual(len(files), len(found))
        return found

    def test_long_names_keep_their_suffix_and_whole_characters(self):
        long = "長" * 90
        names = f"{long}1.txt", f"{long}2.txt", f"{long}/{long}.tar.gz", f"{long}/plain"
        self.write("a.zip", build(*(Entry(name, b"%d" % n) for n, name in enumerate(names))))
        for traits, limit in (("", 255), ("short", 143)):
            self.shell("rm -rf out")
            found = self.extract(traits)
            self.assertRegex(found[b"0"], r"^長+~\w{8}\.txt$")
            self.assertRegex(found[b"1"], r"^長+~\w{8}\.txt$")
            self.assertRegex(found[b"2"], r"^長+~\w{8}/長+~\w{8}\.tar\.gz$")
            self.assertEqual(os.path.dirname(found[b"2"]) + "/plain", found[b"3"])
            self.assertIn(len(found[b"0"].encode()), range(limit - 2, limit + 1))
            self.assertIn(f"{names[0]}: renamed to {found[b'0']}, since the name is too", self.said)
            self.assertEqual(4, self.said.count("renamed"))

    def test_forbidden_characters_in_each_kind_of_entry(self):
        large = words(5_000_000)
        entries = [Entry("a:b.txt", b"1"), Entry("a?b.txt", b"2"), Entry("a_b.txt", b"3")]
        entries += [Entry("d*/", mode=0o40750), Entry("d*/end.", b"4"), Entry("x|é", large)]
        self.write("a.zip", build(*entries, symlink("l<", "nowhere")))
        found = self.extract("windows")
        patterns = r"a_b~\w{8}\.txt", r"a_b~\w{8}\.txt", r"a_b\.txt", r"d_~\w{8}/end\.~\w{8}"
        for number, pattern in enumerate(patterns, 1):
            self.assertRegex(found[b"%d" % number], f"^{pattern}$")
        self.assertRegex(found[large], r"^x_é~\w{8}$")
        self.assertEqual(0o750, self.mode("out/" + os.path.dirname(found[b"4"])))
        self.assertEqual(["nowhere"], [os.readlink(path) for path in self.dir.glob("out/l_~*")])
        self.assertEqual(7, len(snapshot(self.dir / "out")))

    def test_a_file_system_of_ascii_names(self):
        self.write("a.zip", build(Entry("café.txt", b"1")))
        self.assertRegex(self.extract("ascii")[b"1"], r"^caf_~\w{8}\.txt$")

    def test_names_that_are_allowed_stay(self):
        names = ["a:b", "dot.", "aux.c", "é" * 127, "d?/\1"]
        self.write("a.zip", build(*(Entry(name, name.encode()) for name in names)))
        self.assertEqual({name.encode(): name for name in names}, self.extract(""))
        self.assertEqual("", self.said)

    def test_a_second_extraction_meets_the_files_of_the_first(self):
        self.write("a.zip", build(Entry("d:/f:", b"new")))
        (path,) = self.extract("windows").values()
        self.write(f"out/{path}", "edited")
        self.assertEqual({b"edited": path}, self.extract("windows", status=1))
        self.assertEqual({b"new": path}, self.extract("windows", "--overwrite"))

    def test_no_entry_replaces_another_where_case_is_ignored(self):
        names = "README", "readme", "Docs/a", "docs/A"
        self.write("a.zip", build(*(Entry(name, name.encode()) for name in names)))
        for option in "--skip-existing", "--overwrite":
            found = self.extract("caseless", option, "-T1", status=1)
            self.assertEqual({b"README": "readme", b"Docs/a": "docs/a"}, found)
        self.assertIn("readme: left out: the file system takes this name for README", self.said)
        self.assertEqual(found, self.extract("caseless", "--overwrite", status=1))
        self.shell("rm -r out")
        for _ in range(2):
            self.assertEqual(4, len(self.extract("", "--overwrite")))

    def test_hundreds_of_new_names_are_counted(self):
        self.write("a.zip", build(*(Entry(f"{i}:", b"%d" % i) for i in range(100))))
        self.assertEqual(100, len(self.extract("windows")))
        self.assertEqual(20, self.said.count("renamed to"))
        self.assertIn("100 names in all", self.said)
        self.extract("windows", "--overwrite", "-v")
        self.assertEqual(100, self.said.count("renamed to"))

    def test_a_new_name_never_takes_that_of_another_entry(self):
        self.write("a.zip", build(Entry("a:b", b"1")))
        pair = Entry("a:b", b"1"), Entry(self.extract("windows")[b"1"], b"2")
        for entries in (pair, pair[::-1]):
            self.shell("rm -rf out")
            self.write("a.zip", build(*entries))
            self.assertEqual({b"1", b"2"}, set(self.extract("windows", "--overwrite")))


class HardLinks(FileSystemCase):
    def setUp(self):
        super().setUp()
        self.need_tools("tar")

    def test_they_follow_a_new_name(self):
        self.shell("mkdir d:; echo x > d:/f?; ln d:/f? g; tar cf a.tar d: g")
        self.pleat("extract", "a.tar", "-C", "out", env=self.acting("windows"))
        (first,) = self.dir.glob("out/d_~*/f_~*")
        self.assertTrue(first.samefile(self.dir / "out/g"))

    def test_they_become_copies_where_there_are_none(self):
        self.write("in/small", "x", mode=0o750, mtime=1_000_000_000)
        self.write("in/large", words(5_000_000))
        self.shell("cd in; ln -s small link; for f in *; do ln $f $f.2; done; tar cf ../a.tar *")
        for code in (errno.EPERM, errno.EMLINK, errno.EXDEV):
            env = self.acting(FS_LINK_ERROR=str(code))
            said = self.pleat("extract", "a.tar", "-C", "out", "--overwrite", env=env).err
            self.assertRegex(said, r"^pleat: a.tar: large.2 and 2 more: extracted as a copy.*\n$")
            self.assert_same_tree("in", "out")

    def test_a_file_that_its_owner_cannot_read_is_copied_too(self):
        self.need_tools("setpriv")
        self.shell("echo x > f; ln f g; tar cf a.tar --mode 200 f g")
        env = self.acting(FS_LINK_ERROR=str(errno.EPERM))
        self.command(*HUMBLY, PLEAT, "extract", "a.tar", "-C", "out", env=env)
        self.assertEqual([0o200, 0o200], [self.mode("out/f"), self.mode("out/g")])
        self.assertEqual("x\n", self.shell("chmod u+r out/g; cat out/g").out)
