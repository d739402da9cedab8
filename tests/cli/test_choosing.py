"""Which files go into an archive."""

from harness import Case


class Choosing(Case):
    def setUp(self):
        super().setUp()
        for name in ("src/a.c", "src/a.o", "src/build/b.c", "build/c", "my é.txt"):
            self.write(f"in/{name}", name)

    def files(self, *argv, **options):
        self.result = self.pleat("create", "-f", "a.zip", "-C", "in", *argv, **options)
        return [name for name in self.entries("a.zip") if not name.endswith("/")]

    def test_exclude(self):
        self.assertEqual(["my é.txt", "src/a.c"], self.files(".", "-x", "build", "-x", "*.o"))
        self.assertEqual(
            ["src/build/b.c"], self.files(".", "-x", "/build", "-x", "a.?", "-x", "*.txt")
        )

    def test_exclusions_typed_as_paths(self):
        self.write("list", "src\\build\r\n")
        for options in (
            ["src", "--exclude-from", "list"],
            ["src", "-x", self.dir / "in/src/b*"],
            [self.dir / "in/src", "-x", self.dir / "in/src/build"],
            ["../in/src", "-x", "../in/src/build"],
        ):
            self.assertEqual(["a.c", "a.o"], [name[-3:] for name in self.files(*options)])

    def test_a_windows_list_selects_entries(self):
        self.files(".")
        self.write("list", "src\\build\\*.c\r\nbuild\\c\r\n")
        chosen = self.entries("a.zip", "--files-from", "list")
        self.assertEqual(["build/c", "src/build/b.c"], list(chosen))

    def test_nothing_replaces_no_archive(self):
        before = self.files(".")
        self.assertEqual(before, self.files(".", "-x", "*", status=2))

    def test_lists_as_people_save_them(self):
        text = "src/a.c\n\nmy é.txt\n  \n"
        windows = text.replace("\n", "\r\n")
        for saved in (
            text.encode(),
            text.rstrip().encode(),
            text.replace("\n", " \t\n").encode(),
            text.replace("\n", "\r").encode(),
            windows.encode("utf-8-sig"),
            windows.encode("utf-16"),
            ("\ufeff" + windows).encode("utf-16-be"),
            windows.encode("utf-32"),
        ):
            self.write("list", saved)
            self.assertEqual(["my é.txt", "src/a.c"], self.files("--files-from", "list"), saved)
            self.assertEqual(
                ["src/a.o"], self.files("src/a.c", "src/a.o", "--exclude-from", "list")
            )

    def test_utf_16_without_a_byte_order_mark_is_refused(self) -> None:
        self.files(".")
        for encoding in "utf-16-le", "utf-16-be":
            self.write("list", "src/a.c\r\n".encode(encoding))
            for option in "--files-from", "--exclude-from":
                self.files("src", option, "list", status=2)
                self.assertIn("byte-order mark", self.result.err)

    def test_ctrl_z_is_a_name_like_any_other(self) -> None:
        self.write("in/\x1a")
        self.write("list", "src/a.c\r\n\x1a")
        self.assertEqual(["\x1a", "src/a.c"], self.files("--files-from", "list"))

    def test_a_listed_name_is_tidied_only_if_no_file_has_it(self):
        self.write("in/odd\\name ")
        self.write("list", "odd\\name \r\nsrc\\a.c\r\n")
        self.assertEqual(["odd\\name ", "src/a.c"], self.files("--files-from", "list"))

    def test_null_separated_names_from_a_pipe(self):
        self.write("in/two\nlines", "x")
        names = b"two\nlines\0./build/c\0"
        self.assertEqual(
            ["build/c", "two\nlines"], self.files("--files-from", "-", "--null", stdin=names)
        )
        self.files("--files-from", "-", stdin=names, status=2)
        self.assertIn("--null", self.result.err)

    def test_an_empty_list_selects_nothing(self):
        self.files(".")
        self.write("list", "\n")
        self.assertIn(
            "no names", self.pleat("delete", "a.zip", "--files-from", "list", status=2).err
        )

    def test_no_recurse(self):
        self.assertEqual(["src/a.c"], self.files("src", "src/a.c", "--no-recurse"))

    def test_dereference_follows_links_and_finds_loops(self):
        self.shell("cd in/build; ln -s ../src/build there; ln -s . loop; ln -s self self")
        self.assertEqual(
            ["build/c", "build/there/b.c"], self.files("build", "--dereference", status=1)
        )
        self.assertEqual(2, self.result.err.count("leads into a loop"))
        self.assertEqual("src/build/b.c", self.pleat("cat", "a.zip", "build/there/b.c").out)
