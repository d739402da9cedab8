"""Sound RAR data at which the libraries stumble, unless pleat leads them round it."""

from harness import Case, snapshot
from rarcraft import LONG_PASSWORD, encrypted4, file4, file5, rar4, rar5
from rarpack import Packer3, Packer5

DICTIONARY = 128 << 10


class Decompression(Case):
    def setUp(self):
        super().setUp()
        self.need_modules("foreign", "unarr")
        self.write("password", LONG_PASSWORD)

    def assert_extracts(self, archive, files):
        self.shell("rm -rf out")
        self.pleat(
            "extract", self.write("x.rar", archive), "-C", "out", "--password-file", "password"
        )
        found = {name: self.read(f"out/{name}") for name in snapshot(self.dir / "out")}
        self.assertTrue({str(at): content for at, (content, _) in enumerate(files)} == found)

    def assert_extracts5(self, files):
        """As one solid run."""
        members = [
            file5(b"%d" % at, content, data, compression=3 << 7 | (at > 0) << 6)
            for at, (content, data) in enumerate(files)
        ]
        self.assert_extracts(rar5(*members), files)

    def test_rar_5_files_that_end_near_fractions_of_the_dictionary(self):
        for quarters in (1, 2, 3, 4, 6, 8):
            middle, packer = quarters * DICTIONARY // 4, Packer5(quarters)
            with self.subTest(middle):
                sizes = range(middle - 1, middle + 4)
                self.assert_extracts5([packer.file(size) for size in sizes] + [packer.file(5)])

    def test_rar_5_files_whose_last_block_is_empty_or_has_only_tables(self):
        packer = Packer5(0)
        endings = ("", Packer5.TABLES, None)
        self.assert_extracts5(
            [packer.file(size, ending=ending) for size in (1, 70_000, -500) for ending in endings]
        )

    def test_rar_5_filters_up_to_the_size_of_the_dictionary(self):
        packer = Packer5(0)
        sizes = (DICTIONARY // 2, DICTIONARY // 2 + 1, DICTIONARY - 1, DICTIONARY)
        self.assert_extracts5(
            [packer.file(*parts) for size in sizes for parts in ([-size], [99, -size, 1])]
        )

    def test_a_solid_encrypted_rar_3_with_every_length_of_padding(self):
        self.need_tools("openssl")
        packer = Packer3(0)
        shapes = [[count] for count in range(1, 120)] + [
            [3000],
            [1, 700, 0],
            [9],
            [2000, 2000],
            [1],
        ]
        files = [packer.file(*counts) for counts in shapes]
        self.assertEqual(set(range(16)), {len(data) % 16 for _, data in files})
        self.assertTrue(any(data.endswith(b"\0") for _, data in files[:-1]))
        for plain_every in (1, 3, len(files) + 1):
            members = [
                (encrypted4 if (at + 1) % plain_every else file4)(
                    b"%d" % at, content, data, 0x10 * (at > 0), method=0x33
                )
                for at, (content, data) in enumerate(files)
            ]
            self.assert_extracts(rar4(*members, flags=8), files)
        self.write("password", "wrong")
        refused = self.pleat("test", "x.rar", "--password-file", "password", status=(1, 2))
        self.assertIn("wrong password", refused.err)
        self.assertNotIn("PPMd", refused.err)
