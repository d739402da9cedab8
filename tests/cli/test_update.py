"""add and delete."""

import os
import stat
import subprocess
import zipfile

from harness import ENVIRONMENT, HUMBLY, PLEAT, Case, words
from zipcraft import Entry, build, field, payload_of, pleat_field


class Update(Case):
    def test_add_replaces_by_name_and_keeps_the_order_sorted(self):
        for name in "bdca":
            self.write(name, name)
        self.pleat("add", "a.zip", "b", "d")
        (self.dir / "a.zip").chmod(0o640)
        self.write("d", "new")
        self.pleat("add", "a.zip", "d", "c", "a")
        self.assertEqual(list("abcd"), list(self.entries("a.zip")))
        self.assertEqual("abcnew", self.pleat("cat", "a.zip").out)
        self.assertEqual(0o640, stat.S_IMODE((self.dir / "a.zip").stat().st_mode))

    def test_untouched_entries_are_copied_as_they_are(self):
        odd = field(0x1234, b"mine")
        entries = [
            Entry("mimetype", b"first", extra=odd, local_extra=odd, comment=b"note"),
            Entry("gone", b"x"),
            Entry("alien", b"?", 0xC4D7, b"opaque", extra=pleat_field(0, {3: b"alien"})),
            Entry("locked", b"?", payload=bytes(13), flags=1, descriptor="SIII"),
        ]
        self.write("a.zip", b"#!stub\n" + build(*entries, comment=b"about"))
        self.write("added", "x")
        self.pleat("add", "a.zip", "added")
        self.pleat("delete", "a.zip", "gone")
        data = self.read("a.zip")
        archive = zipfile.ZipFile(self.dir / "a.zip")
        self.assertEqual(["mimetype", "alien", "locked", "added"], archive.namelist())
        self.assertEqual((b"#!stub\n", b"about"), (data[:7], archive.comment))
        for entry in (entries[0], *entries[2:]):
            info = archive.getinfo(entry.name.decode())
            self.assertTrue(data[info.header_offset :].startswith(entry.local()))
            self.assertEqual((entry.extra, entry.comment), (info.extra, info.comment))

    def test_update_takes_only_what_changed(self):
        for name in ("same", "edited", "chmod"):
            os.utime(self.write(f"d/{name}", words(3000)), ns=(0, 10**18 + 1))
        self.pleat("create", "a.zip", "d", "-m", "store")
        os.utime(self.write("d/edited", words(3000, 1)), ns=(0, 10**18 + 2))
        (self.dir / "d/chmod").chmod(0o755)
        self.write("d/new", words(3000))
        self.pleat("add", "--update", "a.zip", "d")
        stored = [name for name, e in self.entries("a.zip").items() if e["method"] == "store"]
        self.assertEqual(["d/", "d/same"], stored)
        inode = (self.dir / "a.zip").stat().st_ino
        self.pleat("add", "--update", "a.zip", "d")
        self.assertEqual(inode, (self.dir / "a.zip").stat().st_ino)

    def test_update_looks_at_content_where_times_are_coarse(self):
        self.write("a.zip", build(Entry("same", b"a" * 99), Entry("edited", b"a" * 99)))
        self.write("same", b"a" * 99, mtime=1592224221)
        self.write("edited", b"b" * 99, mtime=1592224221)
        self.pleat("add", "-u", "a.zip", "same", "edited")
        self.assertEqual(
            ["store", "deflate"], [e["method"] for e in self.entries("a.zip").values()]
        )

    def test_sync_drops_only_what_is_gone_from_the_paths_given(self):
        for name in ("d/kept", "d/gone", "d/old/f", "d/x.log", "elsewhere", "unmounted/f"):
            self.write(name, "x")
        self.pleat("create", "a.zip", "d", "elsewhere", "unmounted")
        self.shell("rm -r d/gone d/old elsewhere unmounted")
        self.pleat("add", "--sync", "a.zip", "./d/", "unmounted", "--exclude", "*.log", status=1)
        kept = ["d/", "d/kept", "d/x.log", "elsewhere", "unmounted/", "unmounted/f"]
        self.assertEqual(kept, list(self.entries("a.zip")))

    def test_delete(self):
        self.make_tree(large=3_000_000)
        self.pleat("create", "a.zip", "tree")
        before = self.read("a.zip")
        self.assertIn("'nope'", self.pleat("delete", "a.zip", "nope", status=2).err)
        self.assertEqual(before, self.read("a.zip"))
        secret, _ = payload_of(
            before, zipfile.ZipFile(self.dir / "a.zip").getinfo("tree/private/key")
        )
        self.pleat("delete", "a.zip", "tree/private", "*/tool")
        self.assertNotIn(secret[:32], self.read("a.zip"))
        self.assertIn("OK, 9 entries", self.pleat("test", "a.zip").out)
        self.pleat("delete", "a.zip", "*")
        self.assertEqual(22, len(self.read("a.zip")))

    def test_a_missing_archive_is_missing_whatever_its_suffix(self):
        for name in "a.zip", "a.rar", "a.gz":
            for argv in ("delete", name, "f"), ("compact", name):
                self.assertIn("No such file", self.pleat(*argv, status=2).err)

    def test_updates_at_once_all_count(self):
        names = [f"f{number}" for number in range(12)]
        for name in names:
            self.write(name, words(200_000))
        runs = [
            subprocess.Popen([PLEAT, "add", "a.zip", n], cwd=self.dir, env=ENVIRONMENT)
            for n in names
        ]
        self.assertEqual([0] * len(names), [run.wait() for run in runs])
        self.assertEqual(sorted(names), list(self.entries("a.zip")))

    def test_a_link_to_an_archive_stays_a_link(self):
        self.shell("touch f g; pleat create real.zip f; ln -s real.zip a.zip; pleat add a.zip g")
        self.assertTrue((self.dir / "a.zip").is_symlink())
        self.assertEqual(["f", "g"], list(self.entries("real.zip")))

    def test_what_is_no_archive_is_left_alone(self):
        self.write("notes", "precious")
        self.write("f", "x")
        self.assertIn("not an archive", self.pleat("add", "notes", "f", status=2).err)
        self.assertEqual(b"precious", self.read("notes"))

    def test_no_name_becomes_a_file_and_a_folder(self):
        self.shell("mkdir d other; touch d/f other/f; pleat create a.zip d; rm -r d; ln -s other d")
        self.assertIn("--sync", self.pleat("add", "a.zip", "d", status=2).err)
        self.pleat("add", "a.zip", "d", "--sync", "--allow-empty")
        self.assertIn("delete it first", self.pleat("add", "a.zip", "d/f", status=2).err)
        self.assertEqual(["d"], list(self.entries("a.zip")))
        self.assertIn("d: left out", self.pleat("create", "b.zip", "d", "d/f", status=1).err)
        self.assertEqual(["d/f"], list(self.entries("b.zip")))

    def test_what_must_be_first_stays_first(self):
        self.write("A")
        for first in ("mimetype", "META-INF/MANIFEST.MF"):
            self.write("a.zip", build(Entry(first, b"x")))
            self.pleat("add", "a.zip", "A")
            self.assertEqual([first, "A"], list(self.entries("a.zip")))

    def test_names_as_other_tools_record_them_are_replaced(self):
        self.write("a.zip", build(Entry(b"caf\xe9", b"old"), Entry("/f", b"old")))
        self.write("f", "new")
        self.write(os.fsdecode(b"caf\xe9"), "new")
        self.pleat("add", "a.zip", "f", b"caf\xe9")
        self.assertEqual("newnew", self.pleat("cat", "a.zip").out)

    def test_update_encrypts_what_was_plain(self):
        self.shell("echo x > f; echo one > p; echo two > q; pleat create a.zip f")
        result = self.pleat("add", "-u", "a.zip", "f", "--encrypt", "--password-file", "p")
        self.assertEqual("", result.err)
        self.assertIsNotNone(self.entries("a.zip")["f"]["encryption"])
        self.assertEqual(
            "", self.pleat("add", "a.zip", "p", "--encrypt", "--password-file", "p").err
        )
        result = self.pleat("add", "a.zip", "q", "--encrypt", "--password-file", "q")
        self.assertIn("another password", result.err)

    def test_a_read_only_archive_is_not_changed(self):
        self.need_tools("setpriv")
        self.shell("touch f g; pleat create a.zip f; chmod 444 a.zip")
        self.assertIn("denied", self.command(*HUMBLY, PLEAT, "add", "a.zip", "g", status=2).err)
