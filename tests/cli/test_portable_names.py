"""What is said about names that the receiver's Windows or macOS cannot take."""

import os

from harness import Case

UNFIT = {
    "aux.c": "a device's name",
    "sub/COM1": "a device's name",
    "10:30": "a reserved character",
    "back\\slash": "a reserved character",
    "why?": "a reserved character",
    "dots...": "it ends in a dot or a space",
    "README": "beside d/readme",
    "e\u0301": "beside d/\u00e9",
}
FIT = "readme", "\u00e9", "auxiliary.c", "com.txt", ".hidden", "sub/readme", "a b (1).txt"


class PortableNames(Case):
    def setUp(self):
        super().setUp()
        for name in FIT:
            self.write(f"d/{name}", "x")

    def test_one_note_names_them_all(self):
        for name in UNFIT:
            self.write(f"d/{name}", "x")
        self.pleat("create", "source.tar", "d")
        for argv in (
            ("create", "a.zip", "d"),
            ("create", "a.7z", "d"),
            ("create", "b.zip", "d", "--dry-run"),
            ("convert", "a.zip", "c.7z"),
            ("convert", "a.zip", "c.zip"),
            ("add", "e.zip", "d"),
        ):
            (note,) = [line for line in self.pleat(*argv).err.splitlines() if "Windows" in line]
            for name, flaw in UNFIT.items():
                self.assertIn(f"d/{name} ({flaw})", note)
            self.assertEqual(len(UNFIT), note.count(" ("))
        self.assertLessEqual({f"d/{name}" for name in UNFIT}, set(self.entries("a.zip")))

    def test_where_nothing_is_said(self):
        self.assertEqual("", self.pleat("create", "a.zip", "d").err)
        self.write("d/aux.c")
        for argv in ("b.tar",), ("b.pleat",), ("b.zip", "-q"), ("c.zip", "-x", "aux.c"):
            self.assertNotIn("Windows", self.pleat("create", *argv, "d").err)
        self.assertIn("aux.c", self.pleat("add", "a.zip", "d").err)
        self.assertEqual("", self.pleat("add", "a.zip", "d").err)

    def test_a_folder_is_named_once_also_without_an_entry(self):
        for name in "1", "2", "deep/3":
            self.write(f"d/a:b/{name}")
        for paths in ["d"], ["d/a:b/1", "d/a:b/2"]:
            note = self.pleat("create", "-f", "a.zip", *paths).err
            self.assertTrue(note.endswith("this name: d/a:b (a reserved character)\n"), note)

    def test_many_are_counted_and_verbose_names_each(self):
        for number in range(300):
            self.write(f"d/{number}:00")
        (note,) = self.pleat("create", "a.zip", "d").err.splitlines()
        self.assertIn("300 of its names", note)
        self.assertEqual(300, self.pleat("create", "-v", "b.zip", "d").err.count("Windows"))

    def test_names_stay_text(self):
        self.write("d/red\x1b[31m")
        self.write(os.fsdecode(b"d/caf\xe9"))
        (note,) = self.pleat("create", "a.zip", "d").stderr.splitlines()
        self.assertIn("(not UTF-8)", note.decode())
        self.assertNotIn(b"\x1b", note)
