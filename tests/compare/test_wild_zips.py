"""Ordinary archives from other programs, with the right answers beside them."""

from compare.wild import expected_files, files_in, read_manifest
from harness import Case


class WildZips(Case):
    def check_all(self, env):
        wild = self.need_data("wild-zips")
        for plugin in ("zstd", "xz", "ppmd"):
            self.need_plugin(plugin)
        rows = read_manifest(wild)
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
        self.assertEqual(expected_files(wild, row["file"]), files_in(out))

    def test_in_a_utf8_locale(self):
        self.check_all({})

    def test_in_the_c_locale(self):
        self.check_all({"LC_ALL": "C"})
