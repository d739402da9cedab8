"""--prefix, for create, add and convert."""

import json
import os
import stat
import struct
import tarfile
import zipfile
import zlib

from harness import Case, snapshot
from zipcraft import Entry, build, field, payload_of

KINDS = "zip", "tar", "tar.gz", "7z", "pleat"
UPDATABLE = "zip", "tar", "pleat"
NEWEST = 1_700_000_000


class PrefixCase(Case):
    def setUp(self):
        super().setUp()
        self.write("d/#first", "sorts before the dot", mtime=1_500_000_000)
        self.write("d/sub/x.txt", "text " * 200, mtime=NEWEST)
        os.utime(self.dir / "d/sub", (0, 1_600_000_000))
        os.utime(self.dir / "d", (0, 1_400_000_000))
        (self.dir / "d").chmod(0o750)

    def names(self, archive):
        return sorted(self.entries(archive))

    def unpacked(self, archive, path):
        """The mode and the time of a path, once the archive is extracted."""
        self.pleat("extract", archive, "-C", f"{archive}.out", "--overwrite")
        status = (self.dir / f"{archive}.out" / path).stat()
        return stat.S_IMODE(status.st_mode), status.st_mtime

    def members(self, archive):
        with tarfile.open(self.dir / archive) as opened:
            return opened.getmembers()


class Create(PrefixCase):
    def test_each_format(self):
        self.make_tree()
        for kind in KINDS:
            self.pleat("create", f"a.{kind}", "tree", "--prefix", "a/b")
            self.pleat("extract", f"a.{kind}", "-C", kind)
            self.assert_same_tree("tree", f"{kind}/a/b/tree")
            self.assertEqual(["a/", "a/b/", "a/b/tree/"], self.names(f"a.{kind}")[:3])

    def test_its_folders_have_the_newest_time_whatever_the_umask(self):
        for kind in KINDS:
            self.shell(f"umask 077; pleat create a.{kind} d --prefix a/b")
            for folder in ("a", "a/b"):
                self.assertEqual((0o755, NEWEST), self.unpacked(f"a.{kind}", folder))

    def test_the_dot_becomes_the_prefix(self):
        expected = ["a/", "a/b/", "a/b/#first", "a/b/sub/", "a/b/sub/x.txt"]
        for kind in KINDS:
            self.pleat("create", f"a.{kind}", "-C", "d", ".", "--prefix", "a/b")
            self.assertEqual(expected, self.names(f"a.{kind}"))
            self.assertEqual((0o750, 1_400_000_000), self.unpacked(f"a.{kind}", "a/b"))
        in_order = [member.name for member in self.members("a.tar")]
        self.assertEqual([name.rstrip("/") for name in expected], in_order)

    def test_reproducible_is_as_if_the_folders_were_on_the_disk(self):
        self.shell("mkdir a; cp -r d a/b")
        for kind in ("zip", "tar"):
            self.pleat("create", f"1.{kind}", "-C", "d", ".", "--prefix=a/b", "--reproducible")
            self.pleat("create", f"2.{kind}", "a", "--reproducible")
            self.assertEqual(self.read(f"2.{kind}"), self.read(f"1.{kind}"))

    def test_spellings(self):
        for typed, top in (("p/", "p"), ("./p//q/.", "p/q"), ("é ü", "é ü"), ("./-p", "-p")):
            self.pleat("create", "-f", "a.zip", "-C", "d", "#first", "--prefix", typed)
            self.assertEqual([f"{top}/", f"{top}/#first"], self.names("a.zip")[-2:])

    def test_refusals(self):
        self.pleat("create", "source.zip", "d")
        for typed, message in (
            ("", "names no folder"),
            ("./", "names no folder"),
            ("/srv/p", "must be a relative path"),
            ("../p", "must not have '..'"),
            ("p/../q", "must not have '..'"),
            ("--gitignore", "looks like an option"),
            ("p/" * 1025, "more than 1024 folders deep"),
            ("p" * 65535, "longer than 65534 bytes"),
        ):
            for argv in ("create a.zip d", "add a.zip d", "convert source.zip a.zip"):
                self.assertIn(message, self.pleat(*argv.split(), f"--prefix={typed}", status=2).err)
                self.assertFalse((self.dir / "a.zip").exists())

    def test_a_name_that_grows_too_deep_is_left_out(self):
        prefix = "p/" * 1022
        self.pleat("create", "source.tar", "d")
        for argv in ("create a.tar d", "convert source.tar a.tar"):
            said = self.pleat(*argv.split(), "-f", "--prefix", prefix, status=1).err
            self.assertIn("d/sub/x.txt: left out: with the prefix", said)
            self.assertEqual(f"{prefix}d/sub/", self.names("a.tar")[-1])

    def test_hard_links_move_and_symbolic_links_stay(self):
        os.link(self.dir / "d/sub/x.txt", self.dir / "d/twin")
        (self.dir / "d/soft").symlink_to("sub/x.txt")
        self.pleat("create", "a.tar", "d", "--prefix", "p")
        links = {member.name: member.linkname for member in self.members("a.tar")}
        self.assertEqual(("p/d/sub/x.txt", "sub/x.txt"), (links["p/d/twin"], links["p/d/soft"]))

    def test_streams(self):
        for kind in KINDS:
            self.pleat("create", f"a.{kind}", "--prefix", "p", "--stdin", "in", stdin=b"piped")
            self.pleat("create", f"b.{kind}", "d", "--prefix=p", "--run", "ran", "--", "echo", "hi")
            self.assertEqual(["p/", "p/in"], self.names(f"a.{kind}"))
            self.assertEqual("piped", self.pleat("cat", f"a.{kind}", "p/in").out)
            self.assertEqual("hi\n", self.pleat("cat", f"b.{kind}", "p/ran").out)

    def test_exclusions_see_names_without_it(self):
        self.pleat("create", "source.tar", "d")
        for argv in ("create a.zip d", "convert source.tar a.zip"):
            self.pleat(*argv.split(), "-f", "--prefix", "p", "-x", "/d/sub", "-x", "p")
            self.assertEqual(["p/", "p/d/", "p/d/#first"], self.names("a.zip"))

    def test_method_rules_see_names_without_it(self):
        self.write("d/other.txt", "text " * 200)
        self.pleat("create", "source.zip", "d")
        rules = "--method-for", "/d/sub=store", "--method-for", "*.1=store"
        for argv in ("create a.zip d", "add b.zip d", "convert source.zip c.zip"):
            self.pleat(*argv.split(), "--prefix", "v1.1", *rules)
        for archive in ("a.zip", "b.zip", "c.zip"):
            found = self.entries(archive)
            methods = [found[f"v1.1/d/{name}"]["method"] for name in ("sub/x.txt", "other.txt")]
            self.assertEqual(["store", "deflate"], methods)

    def test_reports_have_the_new_names(self):
        argv = "create", "a.zip", "-C", "d", "sub", "--prefix", "p"
        for option in ("--dry-run", "-v"):
            named = [line.split()[-1] for line in self.pleat(*argv, option).out.splitlines()]
            self.assertEqual(["p/", "p/sub/", "p/sub/x.txt"], named)
        self.assertEqual(3, json.loads(self.pleat(*argv, "-f", "--json").out)["added"])

    def test_it_is_nothing_to_pack_by_itself(self):
        self.pleat("create", "a.zip", "absent", "--prefix", "p", status=2)
        self.assertFalse((self.dir / "a.zip").exists())


class Add(PrefixCase):
    def add(self, archive, *argv, **options):
        result = json.loads(self.pleat("add", archive, *argv, "--json", **options).out)
        return tuple(result[key] for key in ("added", "replaced", "removed", "written"))

    def test_sync_keeps_to_the_prefix(self):
        for kind in UPDATABLE:
            self.write("d/gone")
            for prefix in ([], ["--prefix=p"], ["--prefix=p2"]):
                self.add(f"a.{kind}", "-C", "d", ".", "--sync", *prefix)
            before = self.names(f"a.{kind}")
            argv = f"a.{kind}", "-C", "d", ".", "--sync", "--prefix=p"
            self.assertEqual((0, 0, 0, False), self.add(*argv))
            (self.dir / "d/gone").unlink()
            self.add(*argv)
            self.assertLess({"gone", "p/gone", "p2/gone"}, set(before))
            self.assertEqual([name for name in before if name != "p/gone"], self.names(f"a.{kind}"))

    def test_update_leaves_the_folders_as_they_are(self):
        for kind in UPDATABLE:
            self.write("d/sub/x.txt", "old", mtime=NEWEST)
            self.pleat("create", f"a.{kind}", "d")
            argv = f"a.{kind}", "-C", "d", "sub/x.txt", "--prefix=d/new"
            self.assertEqual((2, 0, 0, True), self.add(*argv))
            self.assertEqual((0, 0, 0, False), self.add(*argv, "-u"))
            self.write("d/sub/x.txt", "changed")
            self.assertEqual((0, 1, 0, True), self.add(*argv, "-u"))
            self.assertEqual((0o750, 1_400_000_000), self.unpacked(f"a.{kind}", "d"))
            self.assertEqual(b"old", self.read(f"a.{kind}.out/d/sub/x.txt"))
            self.assertEqual(b"changed", self.read(f"a.{kind}.out/d/new/sub/x.txt"))

    def test_an_archive_in_the_folder_is_no_change(self):
        for expected in (True, False):
            result = self.add("a.tar", ".", "--sync", "--prefix=p", cwd=self.dir / "d")
            self.assertEqual(expected, result[-1])

    def test_a_file_in_the_way_is_kept(self):
        self.pleat("create", "a.zip", "-C", "d", "#first")
        for argv in (["d"], ["d", "--sync"], ["-C", "d", "."]):
            said = self.pleat("add", "a.zip", *argv, "--prefix=#first", status=2).err
            self.assertIn("#first is a file or link in the archive", said)

    def test_sync_drops_a_folder_that_git_would_not_have(self):
        self.write("d/.gitignore", "*.o")
        self.write("d/sub/x.o")
        argv = "a.zip", "d", "--sync", "--gitignore", "--prefix=p"
        self.add(*argv)
        (self.dir / "d/sub/x.txt").unlink()
        self.add(*argv)
        self.assertEqual(["p/", "p/d/", "p/d/#first", "p/d/.gitignore"], self.names("a.zip"))


class Convert(PrefixCase):
    def test_each_pair_of_formats(self):
        self.make_tree()
        os.link(self.dir / "tree/readme.txt", self.dir / "tree/twin")
        for source in KINDS:
            self.pleat("create", f"source.{source}", "tree")
            expected = ["a/", "a/b/", *(f"a/b/{name}" for name in self.names(f"source.{source}"))]
            for kind in ("zip", "tar", "7z", "pleat"):
                archive = f"{source}.{kind}"
                self.pleat("convert", f"source.{source}", archive, "--prefix", "a/b/")
                self.assertEqual(expected, self.names(archive))
                self.assertEqual(0o755, self.unpacked(archive, "a")[0])
                self.assert_same_tree("tree", f"{archive}.out/a/b/tree")
        links = [member.linkname for member in self.members("pleat.tar") if member.islnk()]
        self.assertEqual(["a/b/tree/readme.txt"], links)

    def test_the_root_becomes_the_prefix(self):
        self.pleat("create", "first.tar", "-C", "d", ".", "-x", "#first")
        self.pleat("create", "late.tar", "-C", "d", ".")
        for source, kinds in (("first", KINDS), ("late", ("tar", "pleat"))):
            for kind in kinds:
                archive = f"from-{source}.{kind}"
                self.pleat("convert", f"{source}.tar", archive, "--prefix", "p")
                self.assertEqual((0o750, 1_400_000_000), self.unpacked(archive, "p"))
        self.pleat("convert", "late.tar", "first.tar", "a.zip", "--prefix", "p", "-x", "x.txt")
        listing = json.loads(self.pleat("list", "--json", "a.zip").out)["entries"]
        self.assertEqual(["p/", "p/#first", "p/sub/"], [entry["name"] for entry in listing])

    def test_the_result_does_not_depend_on_the_clock(self):
        self.pleat("create", "source.zip", "d")
        self.pleat("convert", "source.zip", "a.tar", "--prefix", "p")
        self.assertEqual(1_400_000_000, self.members("a.tar")[0].mtime)

    def test_encryption_is_carried_over(self):
        self.write("password", "secret\n")
        secret = "--password-file", "password"
        for kind in ("zip", "7z", "pleat"):
            self.pleat("create", f"source.{kind}", "d", "--encrypt", *secret)
            self.pleat("convert", f"source.{kind}", f"a.{kind}", "--prefix", "p", *secret)
            self.pleat("test", f"a.{kind}", status=(1, 2))
            self.pleat("extract", f"a.{kind}", "-C", kind, *secret)
            self.assertEqual(snapshot(self.dir / "d"), snapshot(self.dir / kind / "p/d"))

    def test_nothing_is_written_if_no_entry_can_be_read(self):
        self.write("password", "secret\n")
        self.write("wrong", "guess\n")
        self.pleat("create", "source.zip", "d/#first", "--encrypt", "--password-file", "password")
        self.pleat("convert", "source.zip", "a.7z", "--prefix=p", "--password-file=wrong", status=2)
        self.assertFalse((self.dir / "a.7z").exists())


def unicode_path(stored, name):
    return field(0x7075, struct.pack("<BI", 1, zlib.crc32(stored)) + name.encode())


class CopiedZipEntries(PrefixCase):
    def convert(self, prefix, *entries):
        """Returns the copies, whose payloads must be those of the source."""
        self.write("source.zip", build(*entries))
        self.pleat("convert", "-f", "source.zip", "a.zip", "--prefix", prefix)
        self.pleat("test", "a.zip")
        with zipfile.ZipFile(self.dir / "a.zip") as opened:
            copies = opened.infolist()[-len(entries) :]
        payloads = [payload_of(self.read("a.zip"), copy)[0] for copy in copies]
        self.assertEqual([entry.payload for entry in entries], payloads)
        return copies

    def test_all_but_the_name_stays(self):
        data = b"text " * 200
        own = field(0x1234, b"own")
        entries = (
            Entry("a", data, 8, zlib.compress(data, 0, wbits=-15), extra=own, comment=b"remark"),
            Entry("b", data, descriptor="SIII", local_extra=own + b"\0"),
            Entry("c", data, zip64=True),
        )
        copies = self.convert("p", *entries)
        self.assertEqual(["p/a", "p/b", "p/c"], [copy.filename for copy in copies])
        self.assertEqual((own, b"remark"), (copies[0].extra, copies[0].comment))
        self.assertIn(b"p/b" + own + b"\0" + data, self.read("a.zip"))

    def test_names_are_cleaned(self):
        names = "./", "./a", "/b", "c\\d", "C:\\e", "f\\"
        copies = self.convert("p", *(Entry(name, host=0, mode=0) for name in names))
        expected = ["p/", "p/a", "p/b", "p/c/d", "p/e", "p/f/"]
        self.assertEqual(expected, [copy.filename for copy in copies])

    def test_a_code_page_stays_where_it_can(self):
        names = ["Документы/Отчёт за год.txt", "Документы/Список литературы.txt"]
        entries = [Entry(name.encode("cp866"), host=0) for name in names]
        for prefix, encoding in (("p", "cp866"), ("Größe", "utf-8")):
            copies = self.convert(prefix, *entries)
            self.assertEqual([f"{prefix}/{name}" for name in names], self.names("a.zip")[1:])
            self.assertEqual(2, self.read("a.zip").count(f"{prefix}/{names[0]}".encode(encoding)))
            self.assertEqual(encoding == "utf-8", bool(copies[0].flag_bits & 0x800))

    def test_unzip_reads_a_name_from_dos_that_became_unicode(self):
        self.need_tools("unzip")
        self.convert("Größe", Entry("x", host=0, mode=0))
        self.command("unzip", "-q", "a.zip")
        self.assertEqual(["x"], os.listdir(self.dir / "Größe"))

    def test_a_unicode_path_moves_along(self):
        path = unicode_path(b"_.txt", "猫.txt")
        stale = Entry("plain", extra=unicode_path(b"earlier", "stale"))
        for prefix, count in (("p", 2), ("é", 0)):
            self.convert(prefix, stale, Entry("_.txt", extra=path, local_extra=path))
            self.assertEqual([f"{prefix}/plain", f"{prefix}/猫.txt"], self.names("a.zip")[1:])
            moved = unicode_path(f"{prefix}/_.txt".encode(), f"{prefix}/猫.txt")
            self.assertEqual(count, self.read("a.zip").count(moved))

    def test_a_prefix_that_readers_would_change_gets_new_headers(self):
        self.write("source.zip", build(Entry("x", host=0)))
        self.pleat("convert", "source.zip", "a.zip", "--prefix", "a\\b")
        self.assertEqual(["a\\b/", "a\\b/x"], self.names("a.zip"))

    def test_encrypted_ones_need_no_password(self):
        self.need_tools("zip")
        self.write("password", "secret\n")
        self.pleat("create", "aes.zip", "d", "--encrypt", "--password-file", "password")
        self.command("zip", "-qr", "-P", "secret", "old.zip", "d")
        for kind in ("aes", "old"):
            said = self.pleat("convert", f"{kind}.zip", "-f", "a.zip", "--prefix", "p").err
            self.assertIn("copied without a check", said)
            self.pleat("extract", "a.zip", "-C", kind, "--password-file", "password")
            self.assert_same_tree("d", f"{kind}/p/d")

    def test_in_parts(self):
        self.make_tree(large=900_000)
        self.pleat("create", "source.zip", "tree")
        self.pleat("convert", "source.zip", "a.zip", "--prefix=p", "--volume-size=64K")
        self.assertTrue((self.dir / "a.z02").exists())
        self.pleat("extract", "a.zip", "-C", "out")
        self.assert_same_tree("tree", "out/p/tree")

    def test_reports_have_the_new_names(self):
        self.write("source.zip", build(Entry("x")))
        for option in ("--dry-run", "-v"):
            lines = self.pleat("convert", "source.zip", "a.zip", "--prefix=p", option).out
            self.assertEqual(["p/", "p/x"], [line.split()[-1] for line in lines.splitlines()])
