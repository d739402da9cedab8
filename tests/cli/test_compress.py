"""`compress` and `decompress` on files, and what may stand around a stream's members."""

import bz2
import gzip
import lzma
import os

from harness import Case, words


class Files(Case):
    def test_each_gets_a_neighbour_with_its_mode_and_time(self):
        self.write("d/a", words(3000), mode=0o640, mtime=1_500_000_000)
        self.write("b")
        self.pleat("compress", "d/a", "b")
        self.assertEqual(words(3000), gzip.decompress(self.read("d/a.gz")))
        self.assertEqual(b"", gzip.decompress(self.read("b.gz")))
        (self.dir / "d/a").unlink()
        self.pleat("decompress", "d/a.gz")
        self.assertEqual(words(3000), self.read("d/a"))
        for name in "d/a", "d/a.gz":
            status = (self.dir / name).stat()
            self.assertEqual((0o100640, 1_500_000_000), (status.st_mode, status.st_mtime))
        self.pleat("compress", "d/a", "-m", "bzip2")
        self.assertEqual(words(3000), bz2.decompress(self.read("d/a.bz2")))

    def test_nothing_is_replaced_without_force(self):
        self.write("a", "new")
        self.write("a.gz", "old")
        self.write("b", "other")
        self.assertIn("-f", self.pleat("compress", "a", "b", status=1).err)
        self.assertEqual(
            (b"old", b"other"), (self.read("a.gz"), gzip.decompress(self.read("b.gz")))
        )
        self.pleat("compress", "-f", "a")
        self.assertEqual(b"new", gzip.decompress(self.read("a.gz")))
        self.assertIn("exists", self.pleat("decompress", "a.gz", status=2).err)
        self.assertIn("already", self.pleat("compress", "a.gz", status=2).err)

    def test_names_and_what_is_no_file(self):
        self.write("a.tgz", gzip.compress(b"x"))
        self.write("a.bin", gzip.compress(b"x"))
        os.mkfifo(self.dir / "fifo")
        self.pleat("decompress", "a.tgz")
        self.assertEqual(b"x", self.read("a.tar"))
        self.assertIn("no name", self.pleat("decompress", "a.bin", status=2).err)
        self.assertIn("pleat create", self.pleat("compress", ".", status=2).err)
        self.assertIn("no regular file", self.pleat("compress", "fifo", status=2).err)

    def test_damage_leaves_no_file(self):
        self.write("a.gz", gzip.compress(words(300_000))[:-5])
        self.assertIn("truncated", self.pleat("decompress", "a.gz", status=2).err)
        self.assertEqual(["a.gz"], os.listdir(self.dir))


class AroundMembers(Case):
    def members(self):
        self.need_plugin("zstd")
        zstd = lambda data: self.pleat("compress", "-m", "zstd", stdin=data).stdout
        return {"gz": gzip.compress, "bz2": bz2.compress, "zst": zstd}

    def test_a_zeroed_member_is_damage(self):
        for suffix, pack in self.members().items():
            one, two, three = (pack(words(5000, seed)) for seed in range(3))
            self.write(f"a.{suffix}", one + bytes(len(two)) + three)
            self.assertIn("zeros", self.pleat("extract", f"a.{suffix}", status=1).err)
            self.assertFalse((self.dir / "a").exists())
            result = self.pleat("decompress", stdin=self.read(f"a.{suffix}"), status=2)
            self.assertEqual(words(5000, 0) + words(5000, 2), result.stdout)

    def test_zeros_at_the_end_are_judged_as_the_format_has_it(self):
        for suffix, pack in self.members().items():
            self.write(f"a.{suffix}", pack(b"one") + bytes(100))
            result = self.pleat("test", "-q", f"a.{suffix}", status=1 if suffix == "zst" else 0)
            self.assertIn("100 zero", result.err)

    def test_padding_to_a_record_is_sound(self):
        for suffix, pack in self.members().items():
            self.write(f"a.{suffix}", pack(b"one").ljust(10240, b"\0") * 2)
            result = self.pleat("cat", f"a.{suffix}")
            self.assertEqual(("oneone", ""), (result.out, result.err))
        self.need_plugin("xz")
        self.write("a.xz", (lzma.compress(b"one") + bytes(8)) * 2)
        self.assertEqual("oneone", self.pleat("cat", "a.xz").out)

    def test_other_data_behind_costs_nothing(self):
        self.write("disk.img.gz", gzip.compress(words(5_000_000), 1) + b'\0\0{"board": 1}')
        self.assertIn("trailing data", self.pleat("extract", "disk.img.gz", status=1).err)
        self.assertEqual(words(5_000_000), self.read("disk.img"))
