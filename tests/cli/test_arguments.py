"""No argument is dropped in silence, and each means what its user most likely meant."""

from harness import Case


class Folders(Case):
    def setUp(self):
        super().setUp()
        for name in "top", "one/a", "two/b":
            self.write(name, name)

    def packed(self, *argv):
        self.pleat("create", "-f", "x.zip", *argv)
        return list(self.entries("x.zip"))

    def test_each_applies_to_the_paths_after_it(self):
        self.assertEqual(["a", "b"], self.packed("-C", "one", ".", "-C", "two", "."))
        self.assertEqual(["a", "b"], self.packed("-C", "one", "a", "-C", "../two", "b"))
        self.assertEqual(["a", "b", "top"], self.packed("top", "-C", "one", "a", "-C", "two", "b"))
        self.assertEqual(["a", "top"], self.packed("-C", "one", "a", "-C", ".", "top"))
        self.write("list", "b\n")
        self.assertEqual(
            ["a", "b"], self.packed("-C", "one", "a", "-C", "two", "--files-from", "list")
        )

    def test_a_single_one_applies_wherever_it_stands(self):
        self.assertEqual(["a"], self.packed("a", "-C", "one"))

    def test_what_is_unclear_is_refused(self):
        self.assertIn(
            "none follows",
            self.pleat("create", "x.zip", "-C", "one", "a", "-C", "two", status=2).err,
        )
        self.write("one/two/b", "another")
        result = self.pleat("create", "x.zip", "-C", "one", "a", "-C", "two", "b", status=2)
        self.assertIn("one/two", result.err)

    def test_one_name_from_two_folders_is_reported(self):
        self.write("two/a", "another")
        result = self.pleat("create", "x.zip", "-C", "one", ".", "-C", "two", ".", status=1)
        self.assertIn("same name", result.err)

    def test_sync_drops_only_what_no_folder_has(self):
        self.write("two/c", "c")
        argv = "-C", "one", ".", "-C", "two", "."
        self.packed(*argv)
        (self.dir / "two/b").unlink()
        self.pleat("add", "x.zip", "--sync", "-x", "a", *argv)
        self.assertEqual(["a", "c"], list(self.entries("x.zip")))

    def test_extract(self):
        self.packed("one", "two")
        self.pleat("extract", "x.zip", "-C", "left", "one", "-C", "right", "two")
        self.assertEqual("left/one/a\nright/two/b\n", self.shell("find left right -type f").out)

    def test_extract_drops_no_folder_in_silence(self):
        self.packed("one", "two")
        missed = self.pleat(
            "extract", "x.zip", "-C", "left", "typo", "-C", "right", "two", status=1
        )
        self.assertIn("no entry matches 'typo'", missed.err)
        self.assertTrue((self.dir / "right/two/b").exists())
        self.pleat("extract", "x.zip", "-C", "left", "typo", "-C", "right", "tow", status=2)
        self.assertIn("only the last -C", self.pleat("x", "-q", "x.zip", "-C", "p", "-C", "q").err)


class Repeats(Case):
    def test_an_overridden_value_is_said_even_quietly(self):
        self.write("a", "a")
        result = self.pleat("create", "-q", "x.zip", "-m", "store", "a", "-m", "bzip2")
        self.assertIn("only the last counts: bzip2", result.err)
        self.assertEqual("", self.pleat("create", "y.zip", "a", "-1", "-L1").err)
        self.pleat("cat", "x.zip", "--range", "0-0", "--range", "1-1", status=2)

    def test_standard_input_serves_only_once(self):
        self.write("a", "a")
        argv = "create", "x.zip", "--files-from", "-", "--exclude-from", "-"
        self.assertIn("only once", self.pleat(*argv, stdin=b"a\n", status=2).err)
        self.assertIn("both", self.pleat("list", "-", "--exclude-from", "-", status=2).err)

    def test_a_second_name_after_an_exclusion(self):
        for name in "main.c", ".env", "id.key", "keys/other":
            self.write(f"d/{name}", name)
        here = self.dir / "d"
        result = self.pleat(
            "create", "-q", "../x.zip", ".", "-x", ".env", "id.key", "keys/", cwd=here
        )
        self.assertIn("id.key was packed", result.err)
        self.assertIn("keys/ was packed", result.err)
        self.assertEqual(
            "", self.pleat("create", "../y.zip", "-x", ".env", "main.c", "keys", cwd=here).err
        )
        result = self.pleat("delete", "x.zip", "*", "-x", "main.c", "id.key", status=2)
        self.assertIn("id.key would be deleted", result.err)
        self.pleat("delete", "x.zip", "-x", "main.c", "id.key")
        self.assertNotIn("id.key", self.entries("x.zip"))


class Lists(Case):
    def test_indents_and_quotes(self):
        for name in "d/a b", "d/c", "d/e", " f", "f":
            self.write(name)
        self.write("list", '"d\\a b"\r\n  d/c \r\n f\r\n')
        self.pleat("create", "a.zip", "--files-from", "list")
        self.assertEqual([" f", "d/a b", "d/c"], list(self.entries("a.zip")))
        self.pleat("create", "b.zip", "d", "--exclude-from", "list")
        self.assertEqual(["d/", "d/e"], list(self.entries("b.zip")))
        (self.dir / " f").unlink()
        self.pleat("delete", "a.zip", "--files-from", self.write("list", " f\n"))
        self.assertEqual(["d/a b", "d/c"], list(self.entries("a.zip")))

    def test_an_exception_in_the_manner_of_git_is_not_ignored_in_silence(self):
        self.write("d/keep.log")
        self.write("list", "*.log\n!keep.log\n")
        result = self.pleat("create", "-q", "a.zip", "d", "--exclude-from", "list")
        self.assertIn("'!keep.log' brings no file back", result.err)


class Encodings(Case):
    def test_lists_in_a_code_page(self):
        self.write("d/café.md", "x")
        self.write("d/表.txt", "y")
        self.write("western", "d/café.md\r\n".encode("cp1252"))
        self.write("japanese", "d\\表.txt\r\n".encode("cp932"))
        self.assertIn(
            "--encoding", self.pleat("create", "a.zip", "--files-from", "western", status=2).err
        )
        self.assertIn(
            "--encoding", self.pleat("create", "-q", "a.zip", "d", "--exclude-from", "western").err
        )
        self.pleat("create", "b.zip", "--files-from", "japanese", "--encoding", "Shift_JIS")
        self.assertEqual(["d/表.txt"], list(self.entries("b.zip")))
        self.pleat("create", "c.zip", "d", "--exclude-from", "western", "--encoding", "cp1252")
        self.assertEqual(["d/", "d/表.txt"], list(self.entries("c.zip")))
        self.assertEqual(
            "y", self.pleat("cat", "b.zip", "--files-from", "japanese", "--encoding", "sjis").out
        )

    def test_a_file_that_really_has_such_a_name(self):
        self.write("caf\udce9", "x")
        self.write("list", b"caf\xe9\n")
        self.assertEqual("", self.pleat("create", "a.tar", "--files-from", "list").err)

    def test_a_password_in_a_code_page(self):
        self.need_tools("zip")
        # With this many entries, the wrong spelling is sure to pass ZipCrypto's check for some.
        for number in range(1500):
            self.write(f"d/{number}", str(number))
        self.write("typed", "пароль\n")
        self.write("saved", "пароль\n".encode("cp866"))
        for encoding in "cp866", "utf-8":
            self.command("zip", "-qr", "-P", "пароль".encode(encoding), f"{encoding}.zip", "d")
            for file in "typed", "saved":
                self.pleat(
                    "test", f"{encoding}.zip", "--password-file", file, "--encoding", "cp866"
                )
        argv = "cp866.zip", "typed", "--encrypt", "--password-file", "typed", "--encoding", "cp866"
        self.assertEqual("", self.pleat("add", *argv).err)
        self.pleat("test", "cp866.zip", "--password-file", "saved")
