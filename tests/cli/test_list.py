"""What list and test print."""

import json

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
        self.assertIn(f"-rwxr-xr-x  {tool['crc32']}  {tool['blake2b']}  tree/bin/tool", out)
        self.assertRegex(out, r"75300 .* deflate +3 entries\n")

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
