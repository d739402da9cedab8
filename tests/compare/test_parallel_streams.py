"""The blocks, frames and pieces of a stream are decoded on several threads, with the result of one."""

import bz2
import random
import unittest
import zlib

import zipcraft
from harness import PLEAT, SANITIZED, Case, noise, words

BLOCK_MAGIC = 0x314159265359
BZIP2 = 12


def with_false_magic(size):
    """A block's header has a bit for each range of 16 bytes in use, and then 16 bits for each of
    those ranges. This text uses just the bytes that make those bits spell the block magic."""
    ranges, *maps = (BLOCK_MAGIC >> shift & 0xFFFF for shift in (32, 16, 0))
    starts = [16 * bit for bit in range(16) if ranges << bit & 0x8000]
    used = [
        start + bit
        for start, bits in zip(starts, maps + [0x8000] * 16)
        for bit in range(16)
        if bits << bit & 0x8000
    ]
    # A run would bring its length into use, so the bytes come from two sets in turn.
    rng = random.Random(1)
    return bytes(rng.choice(used[at % 2 :: 2]) for at in range(size))


def count_magics(packed):
    return f"{int.from_bytes(packed, 'big'):b}".count(f"{BLOCK_MAGIC:048b}")


class Blocks(Case):
    def setUp(self):
        super().setUp()
        self.content = words(350_000) + noise(120_000) + bytes(3_000_000) + words(250_000, 1)

    def decompress(self, packed, status=0):
        """Returns the result on one thread, which must be that on any number."""
        one, *others = (
            self.pleat("decompress", "-T", threads, stdin=packed, status=status)
            for threads in (1, 2, 5)
        )
        for other in others:
            self.assertEqual((one.returncode, one.err), (other.returncode, other.err))
            self.assertTrue(one.stdout == other.stdout, "the output depends on the threads")
        return one

    def assert_gives(self, packed, content):
        self.assertTrue(self.decompress(packed).stdout == content, "the content differs")

    def assert_faults_are_met_alike(self, packed):
        for at in range(len(packed) // 7, len(packed) - 20, len(packed) // 7):
            flipped = packed[:at] + bytes([packed[at] ^ 4]) + packed[at + 1 :]
            self.assertIn("damaged", self.decompress(flipped, status=2).err)
            cut = self.decompress(packed[:at], status=2)
            self.assertIn("truncated", cut.err)
            self.assertTrue(self.content.startswith(cut.stdout))
        self.assertTrue(self.decompress(packed[:-1], status=2).stdout == self.content)

    def peak_mib(self, *argv):
        self.need_tools("/usr/bin/time")
        return int(self.command("/usr/bin/time", "-f%M", PLEAT, *argv).err.split()[-1]) / 1024


class Bzip2(Blocks):
    def test_many_blocks(self):
        self.assert_gives(bz2.compress(self.content, 1), self.content)

    def test_a_false_magic_inside_blocks(self):
        odd = with_false_magic(250_000)
        self.assertEqual(6, count_magics(bz2.compress(odd, 1)))
        content = odd + self.content + odd + odd + self.content
        self.assert_gives(bz2.compress(content, 1), content)

    def test_damage_and_truncation(self):
        self.assert_faults_are_met_alike(bz2.compress(self.content, 1))

    def test_a_block_larger_than_its_stream_allows(self):
        packed = bz2.compress(bytes(5_100_000) + words(500_000), 2)
        self.assertIn("larger than", self.decompress(b"BZh1" + packed[4:], status=2).err)

    def test_several_streams_and_trailing_data(self):
        parts = self.content, b"", b"x", words(90_000), self.content
        packed = b"".join(bz2.compress(part, 1 + len(part) % 2) for part in parts)
        self.assert_gives(packed, b"".join(parts))
        trailing = self.decompress(packed + b"junk" + packed, status=1)
        self.assertTrue(trailing.stdout == b"".join(parts))

    def test_zip_entries(self):
        packed = bz2.compress(self.content, 1)
        entries = (zipcraft.Entry(name, self.content, BZIP2, packed) for name in (b"a", b"b"))
        self.write("a.zip", zipcraft.build(*entries))
        self.pleat("extract", "a.zip", "-T6", "-C", "out")
        self.assertTrue(self.read("out/a") == self.read("out/b") == self.content)
        self.assertTrue(self.pleat("cat", "a.zip", "b", "-T3").stdout == self.content)

    @unittest.skipIf(SANITIZED, "a sanitizer's own memory would be measured")
    def test_memory_stays_bounded_though_blocks_swell(self):
        self.write("zeros.bz2", bz2.compress(bytes(20 << 20)) * 20)
        self.assertLess(self.peak_mib("test", "zeros.bz2", "-T2"), 48)
        self.assertLess(self.peak_mib("test", "zeros.bz2", "-T64", "--memory", "48M"), 48)


class Xz(Blocks):
    def setUp(self):
        super().setUp()
        self.need_tools("xz")
        self.need_plugin("xz")

    def pack(self, content, *options):
        """With threads, xz records the sizes of each block in its header."""
        argv = "xz", "-0", "-T2", "--block-size=200K", *options
        return self.command(*argv, stdin=content).stdout

    def test_each_check_and_a_filter(self):
        for options in ["-Cnone"], ["-Ccrc32"], ["-Csha256"], ["--x86", "--lzma2=preset=0"]:
            self.assert_gives(self.pack(self.content, *options), self.content)

    def test_blocks_without_sizes(self):
        self.assert_gives(self.pack(self.content, "-T1"), self.content)

    def test_damage_and_truncation(self):
        self.assert_faults_are_met_alike(self.pack(self.content))

    def test_several_streams_of_unlike_kinds(self):
        first, second = self.pack(self.content), self.pack(self.content, "-Ccrc32")
        packed = first + bytes(8) + second + bz2.compress(self.content, 1) + first
        self.assert_gives(packed, self.content * 4)

    @unittest.skipIf(SANITIZED, "a sanitizer's own memory would be measured")
    def test_blocks_beyond_the_memory_limit_go_in_sequence(self):
        self.write(
            "zeros.xz", self.pack(bytes(100 << 20), "--block-size=40M", "--block-list=1M,1M,1M,40M")
        )
        self.assertLess(self.peak_mib("test", "zeros.xz", "-T8", "--memory", "32M"), 32)


class Zstd(Blocks):
    def setUp(self):
        super().setUp()
        self.need_plugin("zstd")
        self.content = words(350_000) + noise(120_000) + words(250_000, 1)
        self.write("f", self.content)
        self.pleat("create", "a.tar.zst", "f", "-o", "block=100K")
        self.pleat("create", "a.tar", "f")
        self.packed, self.content = self.read("a.tar.zst"), self.read("a.tar")

    def test_frames_around_one_that_is_skipped(self):
        skipped = bytes.fromhex("502a4d18 02000000 0102")
        self.assert_gives(self.packed + skipped + self.packed, self.content * 2)

    def test_damage_and_truncation(self):
        for at in range(len(self.packed) // 7, len(self.packed) - 20, len(self.packed) // 7):
            flipped = self.packed[:at] + bytes([self.packed[at] ^ 4]) + self.packed[at + 1 :]
            for bad in flipped, self.packed[:at]:
                one, many = (
                    self.pleat("decompress", t, stdin=bad, status=2) for t in ("-T1", "-T5")
                )
                self.assertEqual(one.err, many.err)
                self.assertTrue(one.stdout == many.stdout)


class Gzip(Blocks):
    def pack(self, content, *flushes):
        """Ends each 70,000 bytes with one of the flushes, in turn."""
        packer = zlib.compressobj(1, wbits=31)
        parts = (
            packer.compress(content[at : at + 70_000])
            + packer.flush(flushes[number % len(flushes)])
            for number, at in enumerate(range(0, len(content), 70_000))
        )
        return b"".join(parts) + packer.flush()

    def test_pleats_own_pieces(self):
        packed = self.pleat("compress", "-o", "block=64K", stdin=self.content).stdout
        self.assert_gives(packed + packed, self.content * 2)
        self.assert_faults_are_met_alike(packed)

    def test_a_part_may_be_needed_by_the_next(self):
        content = words(20_000) * 10 + words(900_000, 1)
        full, sync = zlib.Z_FULL_FLUSH, zlib.Z_SYNC_FLUSH
        for flushes in [full], [sync], [full, full, full, full, sync]:
            self.assert_gives(self.pack(content, *flushes), content)

    def test_a_false_flush_point_in_stored_data(self):
        content = b"".join(random.Random(n).randbytes(50_000) + b"\0\0\xff\xff" for n in range(20))
        self.assert_gives(self.pack(content, zlib.Z_FULL_FLUSH), content)
