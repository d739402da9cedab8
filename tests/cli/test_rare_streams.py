"""Sound streams of kinds that few writers make."""

import bz2
import ctypes
import ctypes.util
import itertools
import lzma
import struct
import zlib

from harness import Case, noise, words
from zipcraft import Entry, build


def randomised(content: bytes, gaps: list[int]) -> bytes:
    """A .bz2 file of one randomised block. The content must have no runs, flipped or not."""
    flipped = bytearray(content)
    for end in itertools.accumulate(itertools.cycle(gaps)):
        if end - 2 >= len(flipped):
            break
        flipped[end - 2] ^= 1
    stream = bytearray(bz2.compress(flipped))
    wrong_crc, crc = bytes(stream[10:14]), bz2.compress(content)[10:14]
    stream[10:14] = crc
    stream[14] |= 0x80
    # The stream's CRC equals that of its one block, and ends within the last byte.
    bits = int.from_bytes(stream, "big")
    wrong, right = int.from_bytes(wrong_crc, "big"), int.from_bytes(crc, "big")
    (shift,) = (shift for shift in range(8) if bits >> shift & 0xFFFFFFFF == wrong)
    return (bits ^ (wrong ^ right) << shift).to_bytes(len(stream), "big")


def with_check_type(content: bytes, check: int) -> bytes:
    """Types 2 and 3 are reserved, with the size of a CRC-32."""
    stream = bytearray(lzma.compress(content, check=lzma.CHECK_CRC32))
    stream[7] = stream[-3] = check
    stream[8:12] = struct.pack("<I", zlib.crc32(stream[6:8]))
    stream[-12:-8] = struct.pack("<I", zlib.crc32(stream[-8:-2]))
    return bytes(stream)


class RareStreams(Case):
    def test_randomised_bzip2_blocks(self) -> None:
        self.need_tools("bzip2")
        library = ctypes.CDLL(ctypes.util.find_library("bz2"))
        gaps = list((ctypes.c_int * 512).in_dll(library, "BZ2_rNums"))
        text = bytes(byte & 0x3F | at % 2 << 6 for at, byte in enumerate(words(700_000)))
        self.assertGreater(len(text), 2 * sum(gaps))
        for size in 617, 618, 5000, len(text):
            stream = randomised(text[:size], gaps) * 2
            self.assertEqual(self.command("bzip2", "-d", stdin=stream).stdout, text[:size] * 2)
            self.assertEqual(self.pleat("decompress", stdin=stream).stdout, text[:size] * 2)

    def test_a_lzma_file_with_both_a_size_and_an_end_marker(self) -> None:
        """A read ends with its volume, so the marker comes in two parts."""
        self.need_plugin("xz")
        content = noise(300_000)
        stream = bytearray(lzma.compress(content, lzma.FORMAT_ALONE, preset=0))
        stream[5:13] = struct.pack("<Q", len(content))
        for rest in range(1, 9):
            self.write("a.lzma.001", bytes(stream[:-rest]))
            self.write("a.lzma.002", bytes(stream[-rest:]))
            self.assertEqual(self.pleat("cat", "a.lzma.001").stdout, content)

    def test_an_xz_check_that_cannot_be_verified(self) -> None:
        self.need_plugin("xz")
        content = words(300_000)
        for check in 2, 3:
            stream = with_check_type(content, check)
            self.write("a.xz", stream + lzma.compress(b"more"))
            piped = self.pleat("decompress", stdin=self.read("a.xz"), status=1)
            self.assertEqual(piped.stdout, content + b"more")
            extracted = self.pleat("extract", "a.xz", "-C", check, status=1)
            self.assertEqual(self.read(f"{check}/a"), content + b"more")
            tested = self.pleat("test", "a.xz", status=1)
            for message in (result.err for result in (piped, extracted, tested)):
                self.assertRegex(message, f"could not be verified.*type {check}")
                self.assertNotIn("damaged", message)

    def test_in_a_zip_file_the_crc_decides(self) -> None:
        self.need_plugin("xz")
        for content in words(3000), words(3000) * 2000:
            stream = with_check_type(content, 2)
            self.write("a.zip", build(Entry("a", content, 95, stream)))
            self.pleat("extract", "a.zip", "--overwrite")
            self.assertEqual(self.read("a"), content)
            self.write("b.zip", build(Entry("a", content[::-1], 95, stream)))
            self.assertIn("CRC-32", self.pleat("test", "b.zip", status=1).err)

    def test_a_tar_file_under_such_a_check_is_extracted_but_not_updated(self) -> None:
        self.need_plugin("xz")
        self.write("f", words(3000))
        stream = with_check_type(self.command("tar", "c", "f").stdout, 2)
        self.write("a.tar.xz", stream)
        self.write("g", "more")
        self.assertIn("not be verified", self.pleat("x", "a.tar.xz", "-C", "out", status=1).err)
        self.assertEqual(self.read("out/f"), self.read("f"))
        self.assertIn("not be verified", self.pleat("add", "a.tar.xz", "g", status=2).err)
        self.assertEqual(self.read("a.tar.xz"), stream)

    def test_damage_is_still_damage_where_the_check_is_unknown(self) -> None:
        self.need_plugin("xz")
        stream = bytearray(with_check_type(words(3000), 2))
        stream[-20] ^= 0xFF
        self.assertIn("damaged", self.pleat("decompress", stdin=stream, status=(1, 2)).err)
