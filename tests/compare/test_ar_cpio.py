"""The dialects of ar, and the hard links of cpio."""

from harness import Case, noise, snapshot
from unixcraft import AR_MAGIC, ar_member, cpio, windows_library


class UnixCase(Case):
    def extract(self, archive):
        self.write("a", archive)
        self.shell("rm -rf out; umask 027; pleat test a; cat a | pleat extract - -C out")
        out = self.dir / "out"
        files = (path for path in out.rglob("*") if path.is_file())
        return {str(path.relative_to(out)): path.read_bytes() for path in files}


class Ar(UnixCase):
    def test_a_library_from_windows(self):
        library = windows_library([(b"x64\\Release\\main.obj", b"odd"), (b"C:\\two\nlines", b"")])
        self.assertEqual({"x64/Release/main.obj": b"odd", "two": b""}, self.extract(library))
        self.assertEqual("-rw-r-----", snapshot(self.dir / "out")["x64/Release/main.obj"][0])

    def test_members_of_one_name_are_all_kept(self):
        members = [(b"k.dll", b"1"), (b"k.dll", b"2"), (b"k (1).dll", b"own"), (b"k.dll", b"3")]
        expected = {"k (2).dll": b"1", "k (3).dll": b"2", "k (1).dll": b"own", "k.dll": b"3"}
        self.assertEqual(expected, self.extract(windows_library(members)))
        self.assertIn("numbered", self.pleat("list", "a").err)

    def test_gnu_and_bsd(self):
        name = b"a long name,\nwith a \\ in it"
        gnu = [(b"/SYM64/", bytes(8)), (b"//", name + b"/\n"), (b"/0", b"one"), (b"b c/", b"2")]
        bsd = [
            (b"#1/20", b"__.SYMDEF SORTED" + bytes(12)),
            (b"#1/28", name + b"\0one"),
            (b"b c", b"2"),
        ]
        for members in (gnu, bsd):
            archive = AR_MAGIC + b"".join(ar_member(*each, mode=b"100750") for each in members)
            for whole in (archive, archive[:-1]):
                self.assertEqual({name.decode(): b"one", "b c": b"2"}, self.extract(whole))
            self.assertEqual("-rwxr-x---", snapshot(self.dir / "out")["b c"][0])

    def test_blank_fields(self):
        self.assertEqual({"f": b"x"}, self.extract(AR_MAGIC + ar_member(b"f", b"x", b"", b"", b"")))
        self.assertEqual("-rw-r-----", snapshot(self.dir / "out")["f"][0])
        self.assertEqual({}, self.entries(self.write("a", AR_MAGIC)))

    def test_bad_archives(self):
        first = AR_MAGIC + ar_member(b"f", b"x")
        for rest, word in (
            (ar_member(b"/7", b""), "damaged"),
            (ar_member(b"#1/9", b"short"), "damaged"),
            (ar_member(b"g", b"").replace(b"`", b"'"), "damaged"),
            (ar_member(b"g", b"long")[:-1], "truncated"),
            (ar_member(b"//", b"name/\n")[:-2], "truncated"),
        ):
            self.assertIn(word, self.pleat("list", self.write("a", first + rest), status=1).err)
        self.write("a", b"!<thin>\n" + ar_member(b"f/", b""))
        self.assertIn("thin", self.pleat("list", "a", status=2).err)


class CpioLinks(UnixCase):
    def setUp(self):
        super().setUp()
        self.need_modules("foreign")

    def link_counts(self, names):
        return [(self.dir / "out" / name).stat().st_nlink for name in names]

    def test_folders_with_one_inode_number(self):
        for form in ("bin", "newc"):
            folders = [(b"one", b"", 0o40750), (b"two", b"", 0o40750), (b"three", b"", 0o40700)]
            self.assertEqual(
                {"two/f": b"x"}, self.extract(cpio(form, [*folders, (b"two/f", b"x")]))
            )
            self.assertEqual("drwx------", snapshot(self.dir / "out")["three"][0])

    def test_files_with_one_inode_number_keep_their_own_content(self):
        for form, size in (("bin", 9), ("newc", 9), ("bin", 5 << 20)):
            one = noise(size)
            files = {"a": one, "b": one[:-1] + b"?", "c": one[:-1] + b"?", "d": b"shorter"}
            members = [(name.encode(), data, 0o100644, 4) for name, data in files.items()]
            self.assertEqual(files, self.extract(cpio(form, members)))
            self.assertEqual([1, 2, 2, 1], self.link_counts(files))
            for name in "bc":
                self.assertEqual(files[name], self.pleat("cat", "a", name).stdout)

    def test_an_empty_file_takes_nothing_from_an_unrelated_one(self):
        for form, empty in (("bin", (b"e",)), ("newc", (b"e", b"", 0o100644, 2, 999))):
            for members in ([empty, (b"f", b"x")], [(b"f", b"x"), empty]):
                self.assertEqual({"e": b"", "f": b"x"}, self.extract(cpio(form, members)))

    def test_the_content_may_come_with_any_name_or_none(self):
        for holder in (b"a", b"b", b"c", None):
            members = [(name, b"x" * (name == holder), 0o100644, 3) for name in (b"a", b"b", b"c")]
            expected = dict.fromkeys("abc", b"x" if holder else b"")
            self.assertEqual(expected, self.extract(cpio("newc", members)))
            self.assertEqual([3, 3, 3], self.link_counts("abc"))

    def test_a_name_that_comes_twice(self):
        members = [(b"a", b"old"), (b"a", b"new", 0o100644, 1), (b"b", b"old")]
        self.assertEqual({"a": b"new", "b": b"old"}, self.extract(cpio("bin", members)))
        for members in ([(b"a", b"x"), (b"a",)], [(b"a",), (b"a", b"x")]):
            self.assertEqual({"a": b"x"}, self.extract(cpio("newc", members)))
