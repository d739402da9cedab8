"""tar files from other programs, with the right answers beside them."""

import re

from compare.wild import expected_files, files_in, read_manifest
from harness import Case

# The suffixes of tar files whose compression pleat has.
TAR_NAME = re.compile(r"\.(tar(\.(gz|bz2|xz|zst|Z))?|t[gbx]z)$")


class WildTars(Case):
    def setUp(self):
        super().setUp()
        self.wild = self.need_data("wild-archives")
        self.need_plugin("xz")
        self.need_plugin("zstd")

    def assert_gives(self, archive, expected, options=()):
        self.pleat("extract", archive, "-C", "out", *options)
        found = files_in(self.dir / "out")
        self.shell("if [ -d out ]; then chmod -R u+rwX out; rm -r out; fi")
        self.assertEqual(expected, found)

    def test_each_is_extracted_and_survives_conversion(self):
        rows = read_manifest(self.wild)
        tars = [row for row in rows if TAR_NAME.search(row["file"])]
        self.assertTrue(tars)
        for row in tars:
            with self.subTest(row["file"]):
                archive = self.wild / "files" / row["file"]
                expected = expected_files(self.wild, row["file"])
                encoding = row["name encoding"]
                options = [] if encoding == "-" else ["--encoding", encoding]
                self.assert_gives(archive, expected, options)
                (self.dir / "again.tar").unlink(missing_ok=True)
                self.pleat("convert", archive, "again.tar", *options)
                self.assert_gives("again.tar", expected)
