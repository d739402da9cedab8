"""`diff`: can I delete the originals?"""

import json
import os

from harness import HUMBLY, PLEAT, Case, words
from zipcraft import Entry, build

FORMATS = "a.zip", "a.tar.gz", "a.pleat"


class Diff(Case):
    def changes(self, *argv, status=1):
        result = json.loads(self.pleat("diff", "--json", *argv, status=status).stdout)
        self.assertEqual(status == 0, result["same"])
        return {each["name"]: each["change"] for each in result["differences"]}

    def test_content_decides_and_never_the_time(self):
        tree = self.make_tree(large=5_000_000)
        os.link(tree / "readme.txt", tree / "twin")
        for name in FORMATS:
            self.pleat("create", "-1", name, "tree")
            os.utime(tree / "empty", (1, 1))
            self.assertEqual("", self.pleat("diff", name).out)
        for name in "readme.txt", "large.txt":
            before = (tree / name).stat()
            with open(tree / name, "r+b") as file:
                file.seek(before.st_size - 1)
                file.write(b"#")
            os.utime(tree / name, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.shell(
            "cd tree; rm empty bin/tool; mkdir empty; ln -sfn bin/toll link; touch hollow/new"
        )
        expected = dict.fromkeys(("empty/", "large.txt", "link", "readme.txt", "twin"), "changed")
        expected |= {"bin/tool": "removed", "hollow/new": "added"}
        for name in FORMATS:
            self.assertEqual({f"tree/{k}": v for k, v in expected.items()}, self.changes(name))
        self.assertIn("removed  tree/bin/tool\n", self.pleat("diff", "a.zip", status=1).out)

    def test_an_archive_of_an_absolute_path_gets_a_hint_that_works(self):
        tree = self.make_tree().resolve()
        self.pleat("create", "a.zip", tree)
        self.assertIn("give -C / and that path", self.pleat("diff", "a.zip", status=1).err)
        self.assertEqual({}, self.changes("a.zip", "-C", "/", tree, status=0))

    def test_patterns_and_exclusions_mean_the_same_on_both_sides(self):
        for name in "sub/f", "g", "cafe\u0301/h":
            self.write(f"d/{name}", "x")
        for name in FORMATS:
            self.pleat("create", name, "d")
            for choice in ["sub"], ["-x", "/sub"], ["-x", "d"], ["caf\u00e9"]:
                self.changes(name, "--strip-components", 1, "-C", "d", *choice, status=0)
            self.changes(name, "d/caf\u00e9", status=0)
        self.write("d/cafe\u0301/h", "y")
        self.assertEqual({"d/cafe\u0301/h": "changed"}, self.changes("a.zip", "d/caf\u00e9/h"))

    def test_mistaken_operands_get_a_hint(self):
        self.write("d/f")
        self.shell("pleat create a.zip d; cp a.zip b.zip; cp -r d copy")
        self.assertIn("put --against before", self.pleat("diff", "a.zip", "b.zip", status=1).err)
        self.assertIn("put -C before", self.pleat("diff", "a.zip", "copy", status=1).err)
        self.assertIn("pleat diff a.zip d/f", self.pleat("diff", "a.zip", "f", status=2).err)
        self.assertEqual("", self.pleat("diff", "a.zip", "d").err)

    def test_what_is_looked_at(self):
        self.write("d/old/f", "x")
        self.write("unrelated")
        self.pleat("create", "a.zip", "d")
        self.assertIn("1 other name", self.pleat("diff", "a.zip").err)
        self.assertEqual({"unrelated": "added"}, self.changes("a.zip", "-C", "."))
        self.assertEqual({}, self.changes("a.zip", "-C", "d", "--strip-components=1", status=0))
        self.write("d/old/f", "y")
        self.write("d/new.log")
        self.assertEqual({"d/old/f": "changed"}, self.changes("a.zip", "-x", "*.log"))
        self.assertEqual({"d/new.log": "added"}, self.changes("a.zip", "*.log"))
        self.assertEqual({"d/new.log": "added"}, self.changes("a.zip", "-x", "old"))
        self.assertEqual({"d/old/f": "changed"}, self.changes("a.zip", "d/old"))
        self.pleat("diff", "a.zip", "typo", status=2)

    def test_two_archives_of_any_format(self):
        self.write("a.zip", build(Entry("d/same", b"x"), Entry("d/other", b"1"), Entry("gone")))
        self.write("d/same", "x")
        self.write("d/other", "2")
        self.shell("tar cf b.tar ./d; echo -n 1 > d/other; cp b.tar c.tar; tar rf c.tar ./d/other")
        self.assertEqual(
            {"d/other": "changed", "gone": "removed"}, self.changes("a.zip", "--against", "b.tar")
        )
        self.assertEqual({"gone": "added"}, self.changes("c.tar", "--against", "a.zip"))

    def test_two_versions(self):
        self.write("d/f", "1")
        self.pleat("create", "a.pleat", "d")
        self.write("d/f", "22")
        self.write("d/g")
        self.pleat("add", "a.pleat", "d")
        expected = {"d/f": "changed", "d/g": "added"}
        self.assertEqual(expected, self.changes("a.pleat", "--at", "1", "--at", "2"))
        self.assertEqual(expected, self.changes("a.pleat", "--at", "-2", "--against", "a.pleat"))
        self.assertEqual(expected, self.changes("a.pleat", "--at", "1"))

    def test_trouble_is_never_called_the_same(self):
        self.write("f", words(50_000))
        self.pleat("create", "a.zip", "f")
        damaged = bytearray(self.read("a.zip"))
        damaged[5000] ^= 1
        self.write("b.zip", damaged)
        self.assertEqual({}, self.changes("b.zip", status=2))
        self.assertEqual({}, self.changes("missing.zip", status=2))
        self.pleat("diff", "a.zip", "-C", "nowhere", status=2)
        (self.dir / "f").chmod(0)
        self.assertIn("cannot read", self.command(*HUMBLY, PLEAT, "diff", "a.zip", status=2).err)
