"""tar files from other programs, with the right answers beside them."""

import csv
import hashlib
import re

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
        out = self.dir / "out"
        found = [
            f"{hashlib.sha256(path.read_bytes()).hexdigest()}\t{path.stat().st_size}\t"
            f"{path.relative_to(out)}"
            for path in out.rglob("*")
            if path.is_file() and not path.is_symlink()
        ]
        self.shell("if [ -d out ]; then chmod -R u+rwX out; rm -r out; fi")
        self.assertEqual(sorted(expected), sorted(found))

    def test_each_is_extracted_and_survives_conversion(self):
        with open(self.wild / "MANIFEST.tsv", encoding="utf-8") as manifest:
            rows = list(csv.DictReader(manifest, delimiter="\t"))
        tars = [row for row in rows if TAR_NAME.search(row["file"])]
        self.assertTrue(tars)
        for row in tars:
            with self.subTest(row["file"]):
                archive = self.wild / "files" / row["file"]
                expected = (self.wild / f"expected/{row['file']}.txt").read_text().splitlines()
                encoding = row["name encoding"]
                options = [] if encoding == "-" else ["--encoding", encoding]
                self.assert_gives(archive, expected, options)
                (self.dir / "again.tar").unlink(missing_ok=True)
                self.pleat("convert", archive, "again.tar", *options)
                self.assert_gives("again.tar", expected)
