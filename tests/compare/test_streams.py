"""compress and decompress, both ways against the classic tools and libarchive's filters."""

import gzip

from harness import Case, noise, words

TOOLS = {"deflate": ("gzip", "z"), "bzip2": ("bzip2", "j"), "lzw": ("compress -f", "Z")}


class Streams(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("gzip", "bzip2", "compress", "bsdcat", "bsdtar")
        self.write("f", words(400_000) + noise(50_000) + bytes(99_999))

    def test_both_ways(self):
        self.write("empty")
        self.write("one", "x")
        self.write("even", words(2 << 16))
        for method, (tool, letter) in TOOLS.items():
            for name in ("f", "empty", "one", "even"):
                self.shell(
                    f"pleat compress -m {method} -o block=64K < {name} > packed;"
                    f"{tool} -d < packed | cmp - {name}; pleat decompress < packed | cmp - {name};"
                    f"{tool} < {name} | pleat decompress | cmp - {name}"
                )
            self.shell(f"pleat compress -m {method} -o block=64K < f | bsdcat | cmp - f")
            self.shell(
                f"bsdtar c{letter}f packed --format raw f; pleat decompress < packed | cmp - f"
            )

    def test_xz_and_zstd_carry_a_checksum(self):
        self.write("f", noise(200_000))
        for method in ("xz", "zstd"):
            self.need_tools(method)
            self.need_plugin(method)
            self.shell(
                f"pleat compress -m {method} -o block=64K < f | tee packed | {method} -d | cmp - f"
            )
            data = self.read("packed")
            changed = data.replace(self.read("f")[-99:-90], b"different")
            self.assertNotEqual(data, changed)
            self.pleat("decompress", stdin=changed, status=2)

    def test_each_code_width(self):
        # At 9 bits the classic tools cannot read their own output.
        for bits in range(10, 17):
            self.shell(
                f"pleat compress -m lzw -o bits={bits} -o block=100K < f > packed;"
                "compress -d < packed | cmp - f; gzip -d < packed | cmp - f; bsdcat packed | cmp - f;"
                f"compress -f -b {bits} < f | pleat decompress | cmp - f"
            )
        self.shell("pleat compress -m lzw -o bits=9 < f | pleat decompress | cmp - f")

    def test_level_9_of_lzw_is_smaller_and_read_by_all(self):
        for options in "", "-o bits=10", "-o bits=12 -o full=freeze -o block=40K":
            self.shell(
                f"pleat compress -m lzw -L 9 {options} < f > packed;"
                "compress -d < packed | cmp - f; gzip -d < packed | cmp - f; bsdcat packed | cmp - f;"
                f"pleat compress -m lzw {options} < f > usual"
            )
            self.assertLess(len(self.read("packed")), len(self.read("usual")))

    def test_concatenated_members_and_padding(self):
        self.shell(
            "gzip -k f; (cat f.gz; bzip2 < f; bzip2 < f; cat f.gz; head -c 999 /dev/zero) > packed"
        )
        self.assertEqual(
            self.read("f") * 4, self.pleat("decompress", stdin=self.read("packed")).stdout
        )

    def test_bad_input_is_named(self):
        packed = gzip.compress(self.read("f"), 1)
        for data, status, expected in [
            (b"", 2, "empty"),
            (b"plain text", 2, "not .gz"),
            (packed[:-3], 2, "truncated"),
            (packed[:9999], 2, "truncated"),
            (packed[:-8] + bytes(4) + packed[-4:], 2, "CRC-32"),
            (packed + b"junk", 1, "trailing data"),
        ]:
            self.assertIn(expected, self.pleat("decompress", stdin=data, status=status).err)
        self.assertIn("deflate (.gz)", self.pleat("compress", "-m", "lz78", status=2).err)
