"""Archives of every format from other programs, with the right answers beside them."""

from concurrent.futures import ThreadPoolExecutor

from compare.wild import expected_files, files_in, read_manifest
from harness import Case

# What the message has to name where a file may be refused, by a word in the file's name.
LACKS = {".br": "brotli", "Rar15": "RAR 1.5", "jpeg": "jpeg", "pkzip-encrypt": "encrypt"}


class WildArchives(Case):
    SET = "wild-archives"

    def setUp(self):
        super().setUp()
        self.wild = self.need_data(self.SET)
        for plugin in ("zstd", "xz", "ppmd"):
            self.need_plugin(plugin)
        self.need_modules("foreign", "unarr", "lz4", "lzma")
        self.rows = read_manifest(self.wild)

    def run_both(self, row):
        """The results of `test` and `extract`."""
        argv = [self.wild / "files" / row["file"]]
        if row["password"] != "-":
            argv += ["--password-file", self.write(f"{row['file']}.password", row["password"])]
        if row["name encoding"] != "-":
            argv += ["--encoding", row["name encoding"]]
        return [
            self.pleat("test", *argv, status=(0, 1, 2)),
            self.pleat("extract", *argv, "-C", row["file"], status=(0, 1, 2)),
        ]

    def check(self, row, tested, extracted):
        name = row["file"]
        if row["may be refused"] == "yes" and extracted.returncode != 0:
            lack = next(lack for word, lack in LACKS.items() if word in name)
            for result in (tested, extracted):
                message = result.err.replace(name, "")
                self.assertIn(result.returncode, (1, 2))
                self.assertIn(lack.lower(), message.lower())
                self.assertNotIn("damaged", message)
            return
        self.assertEqual(0, tested.returncode, tested.err)
        # Extraction may leave out what is unsafe to make, and says so.
        for line in extracted.err.splitlines() if extracted.returncode != 0 else []:
            self.assertRegex(line, "skipped|refused|note:|warning:")
        self.assertIn(extracted.returncode, (0, 1))
        self.assertEqual(expected_files(self.wild, name), files_in(self.dir / name))

    def test_no_flipped_bit_changes_the_content_unnoticed(self):
        """For the formats whose compressors the tests cannot run."""
        groups = ("rar4", "rar5", "rar-encrypted", "lha", "rpm", "xar")
        for row in self.rows:
            sound = (self.wild / "files" / row["file"]).read_bytes() * (row["group"] in groups)
            if not 0 < len(sound) < 100_000 or row["may be refused"] == "yes":
                continue
            expected = (self.wild / "expected" / f"{row['file']}.txt").read_text("utf-8")
            argv = ["--password-file", self.write("password", row["password"])]
            for at in (len(sound) // 2, len(sound) * 7 // 8):
                with self.subTest(f"{row['file']} at {at}"):
                    self.write("bad", sound[:at] + bytes([sound[at] ^ 4]) + sound[at + 1 :])
                    out = f"{row['file']}-{at}"
                    result = self.pleat("extract", "bad", "-C", out, *argv, status=(0, 1, 2))
                    self.assertRegex(result.err, r"\A(pleat: .*\n)*\Z")
                    found = {line.split()[0] for line in files_in(self.dir / out)}
                    right = {line.split()[0] for line in expected.splitlines()}
                    self.assertLessEqual(found, right)
                    self.assertTrue(found == right or result.returncode != 0)

    def test_every_file(self):
        self.assertTrue(self.rows)
        with ThreadPoolExecutor(2) as pool:
            for row, results in zip(self.rows, pool.map(self.run_both, self.rows)):
                with self.subTest(row["file"]):
                    self.check(row, *results)


class WildExtras(WildArchives):
    SET = "wild-extras"
