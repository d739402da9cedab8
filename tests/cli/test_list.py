"""What list and test print."""

import hashlib
import json
import re

import sevenzipcraft
from harness import TRACED, Case, words
from zipcraft import Entry, build


class Listing(Case):
    def test_the_table(self):
        self.write("d/f.txt", b"a" * 1000, mtime=1_600_000_000)
        self.pleat("create", "a.zip", "d/f.txt")
        packed = self.entries("a.zip")["d/f.txt"]["packed_size"]
        row = self.pleat("list", "a.zip").out.splitlines()[1].split()
        ratio = f"{int(packed / 10 + 0.5)}%"
        self.assertEqual(
            ["1000", str(packed), ratio, "deflate", "2020-09-13", "12:26", "d/f.txt"], row
        )

    def test_verbose_adds_modes_checksums_and_totals(self):
        self.make_tree()
        self.pleat("create", "a.zip", "tree")
        tool = self.entries("a.zip")["tree/bin/tool"]
        out = self.pleat("list", "-v", "a.zip").out
        self.assertRegex(
            out, f"\ntree/bin/tool\n.* -rwxr-xr-x\n +{tool['crc32']}  {tool['blake2b']}\n"
        )
        self.assertRegex(out, r"75300 .* deflate +3 entries\n")

    def test_verbose_fits_80_columns(self):
        self.make_tree()
        self.write("tree/" + "long name " * 5, words(999))
        for archive in "a.zip", "a.7z", "a.tar", "a.pleat":
            self.pleat("create", archive, "tree")
            lines = self.pleat("list", "-v", archive).out.splitlines()
            self.assertLessEqual(max(map(len, lines)), 80, archive)

    def test_json(self):
        self.write("a.zip", build(Entry("d/", mode=0o40750), Entry("f", b"abc")))
        expected = {
            "name": "f",
            "type": "file",
            "size": 3,
            "packed_size": 3,
            "method": "store",
            "method_id": 0,
            "unwrapper": None,
            "plugin_missing": False,
            "crc32": "352441c2",
            "blake2b": None,
            "mtime": 1592224220,
            "mode": "0644",
            "encryption": None,
            **dict.fromkeys(["link_target", "uid", "gid", "user", "group", "special", "acl"]),
            **dict.fromkeys(["device_major", "device_minor", "default_acl", "attributes"]),
            "data_regions": None,
        }
        entries = self.entries("a.zip")
        self.assertEqual(expected, entries["f"])
        self.assertEqual(("directory", "0750"), (entries["d/"]["type"], entries["d/"]["mode"]))

    def test_names_stay_text(self):
        name = 'a\x1b[2J\n"\\\u202e\x9b'
        self.write("a.zip", build(Entry(name, crc=1, data=b"x")))
        self.assertEqual([name], list(self.entries("a.zip")))
        shown = 'a\\x1b[2J\\n"\\\\u202e\\u009b'
        self.assertIn(shown, self.pleat("list", "a.zip").out)
        self.assertIn(shown, self.pleat("test", "a.zip", status=1).err)

    def test_digests_are_accepted_by_b2sum_whether_stored_or_not(self):
        self.need_tools("b2sum")
        self.make_tree(large=5_000_000)
        self.write("tree/new\nline\\slash", "x")
        for checksum in ("blake2b", "crc32"):
            self.pleat("create", "-f", "a.zip", "tree", "--checksum", checksum)
            checked = self.shell("pleat list --digests a.zip | b2sum -l 256 --strict -c")
            self.assertEqual(7, checked.out.count(": OK"))

    def test_digests_fill_in_json_where_the_archive_has_none(self):
        self.write("f", "abc")
        self.pleat("create", "a.7z", "f")
        self.assertIsNone(self.entries("a.7z")["f"]["blake2b"])
        digest = hashlib.blake2b(b"abc", digest_size=32).hexdigest()
        self.assertEqual(digest, self.entries("a.7z", "--digests")["f"]["blake2b"])

    def test_test_json_reports_each_entry(self):
        self.write("a.zip", build(Entry("good", words(99), 8), Entry("bad", b"x", crc=1)))
        report = json.loads(self.pleat("test", "--json", "a.zip", status=1).stdout)
        self.assertFalse(report["ok"])
        self.assertEqual({"name": "good", "ok": True, "error": None}, report["entries"][0])
        self.assertIn("CRC-32", report["entries"][1]["error"])
        missing = json.loads(self.pleat("test", "--json", "none.zip", status=2).stdout)
        self.assertIn("No such file", missing["error"])

    def test_output_that_cannot_be_written_is_an_error(self):
        self.write("a.zip", build(Entry("f", b"x")))
        for command in ("list", "cat"):
            self.assertIn("full", self.shell(f"pleat {command} a.zip > /dev/full", status=2).err)

    def test_looking_for_a_method_does_not_load_libarchive(self):
        self.need_tools("strace")
        self.write("f", words(9999))
        self.pleat("create", "a.zip", "f", "-m", "zstd")
        self.shell("strace -f -qq -o trace -e trace=openat pleat list a.zip", env=TRACED)
        self.assertIn(b"zstd.so", self.read("trace"))
        self.assertNotIn(b"libarchive", self.read("trace"))

    def test_forms_that_conflict_are_refused(self):
        self.write("a.zip", build(Entry("f")))
        for one, other in (
            *(("--names", form) for form in ("--folders", "--digests", "--verbose", "--json")),
            *(("--folders", form) for form in ("--digests", "--verbose")),
        ):
            self.assertIn(f"{one} and {other}", self.pleat("l", "a.zip", other, one, status=2).err)


class Methods(Case):
    def test_7z_names_the_chain_and_shares_out_each_block(self):
        self.need_tools("7zz")
        self.write("d/a", words(30_000))
        self.write("d/b", words(10_000, 1))
        for name, switches in {
            "lzma2": [],
            "store": ["-mx0"],
            "ppmd-h": ["-m0=PPMd"],
            "delta+bzip2": ["-m0=Delta:2", "-m1=BZip2"],
            "bcj2+lzma2": ["-mf=BCJ2", "-psecret"],
        }.items():
            self.command("7zz", "a", f"{name}.7z", "d", *switches)
            files = [self.entries(f"{name}.7z")[f"d/{leaf}"] for leaf in "ab"]
            for file in files:
                self.assertEqual((name, None), (file["method"], file["method_id"]))
                self.assertFalse(file["plugin_missing"])
            told = re.findall(
                r"Packed Size = (\d+)", self.command("7zz", "l", "-slt", f"{name}.7z").out
            )
            self.assertEqual(sum(map(int, told)), sum(file["packed_size"] for file in files))
            self.assertIn(f" {name}", self.pleat("list", f"{name}.7z").out)

    def test_7z_marks_a_method_that_cannot_be_read(self):
        for name, number in {"Brotli": b"\x04\xf7\x11\x02", "0x7F01": b"\x7f\x01"}.items():
            folder = b"\x01" + sevenzipcraft.coder(number)
            self.write("a.7z", sevenzipcraft.build({"f": b"abc"}, folder))
            self.assertIn(f" {name}! ", self.pleat("list", "a.7z").out)
            self.assertTrue(self.entries("a.7z")["f"]["plugin_missing"])


class Names(Case):
    def test_they_choose_the_same_entries_again(self):
        for name in "plain", "tab\tand \x1b", "[1]*", "caf\udce9":
            self.write(f"d/{name}", "x")
        for archive in "a.zip", "a.tar.gz", "a.pleat":
            self.pleat("create", archive, "d")
            names = self.pleat("list", "--names", archive).stdout
            self.assertEqual(b"d/\nd/[1]*\nd/caf\xe9\nd/plain\nd/tab\tand \x1b\n", names)
            again = self.pleat("l", "--names", archive, "--files-from=-", "--literal", stdin=names)
            self.assertEqual(names, again.stdout)
            self.assertEqual("d/plain\n", self.pleat("list", "--names", archive, "*ain").out)

    def test_no_name_reads_as_two(self):
        self.write("a.zip", build(Entry("a\nb"), Entry("c\rd")))
        lines = self.pleat("list", "--names", "a.zip")
        self.assertEqual("a\\nb\nc\\rd\n", lines.out)
        self.assertIn("--null", lines.err)
        exact = self.pleat("list", "--names", "--null", "a.zip")
        self.assertEqual(("a\nb\0c\rd\0", ""), (exact.out, exact.err))
        self.write("a.zip", build(Entry("a\0b")))
        self.assertEqual("a\\x00b\0", self.pleat("list", "--names", "--null", "a.zip").out)

    def test_a_control_is_escaped_wherever_it_stands_in_a_long_name(self):
        names = [f"{'~' * at}{odd}{' ' * 9}x" for at in range(18) for odd in "\x1f\x7f"]
        self.write("a.zip", build(*map(Entry, names)))
        shown = self.pleat("list", "a.zip").out
        for name in names:
            self.assertIn(name.replace("\x1f", "\\x1f").replace("\x7f", "\\x7f"), shown)

    def test_a_terminal_gets_escapes(self):
        self.need_tools("script")
        self.write("a.zip", build(Entry("a\x1b[2J")))
        shown = self.shell("script -qec 'pleat list --names a.zip' /dev/null").out
        self.assertEqual("a\\x1b[2J\r\n", shown)


class Folders(Case):
    def setUp(self):
        super().setUp()
        sizes = {"top": 1, "a/x": 10, "b/c/d/y": 200, "./a/z.c": 20, "b//w.c": 5, "/a/v": 3}
        files = [Entry(name, bytes(size)) for name, size in sizes.items()]
        self.write("a.zip", build(*files, Entry("empty/", mode=0o40755)))

    def totals(self, *argv):
        result = json.loads(self.pleat("list", "--folders", "--json", "a.zip", *argv).stdout)
        folders = [(each["name"], each["size"], each["files"]) for each in result["folders"]]
        return [*folders, ("total", result["size"], result["files"])]

    def test_each_has_all_below_it_and_the_largest_comes_first(self):
        expected = [("b/", 205, 2), ("b/c/", 200, 1), ("b/c/d/", 200, 1), ("a/", 33, 3)]
        expected += [("empty/", 0, 0), ("total", 239, 6)]
        self.assertEqual(expected, self.totals())
        rows = [line.split() for line in self.pleat("list", "--folders", "a.zip").out.splitlines()]
        table = [(row[3], int(row[0]), int(row[2])) for row in rows[1:] if len(row) == 4]
        self.assertEqual(expected, table)

    def test_only_chosen_entries_count(self):
        self.assertEqual([("a/", 20, 1), ("b/", 5, 1), ("total", 25, 2)], self.totals("*.c"))

    def test_an_empty_archive_and_a_missing_one(self):
        self.write("a.zip", build())
        self.assertEqual([("total", 0, 0)], self.totals())
        failed = json.loads(self.pleat("l", "--folders", "--json", "absent", status=2).stdout)
        self.assertEqual([], failed["folders"])
