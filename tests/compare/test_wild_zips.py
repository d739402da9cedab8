"""Ordinary archives from other programs, with the right answers beside them."""

import csv
import hashlib

from harness import Case


class WildZips(Case):
    def check_all(self, env):
        wild = self.need_data("wild-zips")
        for plugin in ("zstd", "xz", "ppmd"):
            self.need_plugin(plugin)
        with open(wild / "MANIFEST.tsv", encoding="utf-8") as manifest:
            rows = list(csv.DictReader(manifest, delimiter="\t"))
        archives = [row for row in rows if not row["exercises"].startswith("part of")]
        self.assertTrue(archives)
        for row in archives:
            with self.subTest(row["file"]):
                self.check(wild, row, env)

    def check(self, wild, row, env):
        options = []
        if row["password"] != "-":
            options += ["--password-file", self.write("password", row["password"])]
        out = self.dir / row["file"]
        self.pleat("test", wild / "files" / row["file"], *options, env=env)
        self.pleat("extract", wild / "files" / row["file"], "-C", out, *options, env=env)
        files = [path for path in out.rglob("*") if path.is_file() and not path.is_symlink()]
        found = [
            f"{hashlib.sha256(path.read_bytes()).hexdigest()}\t{path.stat().st_size}\t"
            f"{path.relative_to(out)}"
            for path in files
        ]
        expected = (wild / "expected" / f"{row['file']}.txt").read_text("utf-8").splitlines()
        self.assertEqual(sorted(expected), sorted(found))

    def test_in_a_utf8_locale(self):
        self.check_all({})

    def test_in_the_c_locale(self):
        self.check_all({"LC_ALL": "C"})
