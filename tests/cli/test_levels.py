"""A higher level of .pleat gives no larger an archive."""

import programcraft
from cli.test_solid import SolidCase
from harness import PLUGINS, noise, words

MIB = 1 << 20


def variant(original):
    """It has no chunk in common with the original."""
    changed = bytearray(original)
    changed[1000::4000] = bytes(len(changed[1000::4000]))
    return bytes(changed)


def drawn_from(letters, size, seed):
    return noise(size, seed).translate((letters * 256)[:256])


class Levels(SolidCase):
    def size_at(self, level, *options):
        self.pleat("create", "-f", "a.pleat", "tree", f"-{level}", "--reproducible", *options)
        return self.size()

    def assert_no_level_is_larger(self):
        """The index, whose size depends on the blocks' names, may differ by a few bytes."""
        self.need_plugin("zstd")
        sizes = [self.size_at(level) for level in range(1, 11)]
        for lower, higher in zip(sizes, sizes[1:]):
            self.assertLessEqual(higher, lower + 64, sizes)
        self.pleat("test", "a.pleat")

    def test_on_large_similar_files(self):
        self.write("tree/a", words(5 * MIB))
        self.write("tree/b", variant(self.read("tree/a")))
        self.assert_no_level_is_larger()

    def test_on_compressed_data_with_distant_repeats(self):
        stretch = b"".join(noise(100_000, seed) + bytes(2000) for seed in range(20))
        self.write("tree/video", stretch + variant(stretch))
        self.assert_no_level_is_larger()

    def test_a_block_of_unlike_parts_is_coded_in_parts(self):
        self.write("tree/a", drawn_from(b"aaaaaaab", 12 * MIB, 1))
        self.write("tree/b", drawn_from(b"aaabbbbb", 4 * MIB, 2))
        in_one_piece, usual = self.size_at(5, "-o", "block=24M"), self.size_at(5)
        self.assertGreater(in_one_piece, usual + 10_000)
        self.assertLess(self.size_at(6), usual + 1000)
        self.assertIn((b"bwt", 16 * MIB), self.labels())
        self.pleat("test", "a.pleat")

    def test_compacting_does_not_lower_the_level_of_zstd(self):
        self.need_plugin("zstd")
        self.write("tree/kept", words(400_000))
        alone = self.size_at(2)
        self.write("tree/dropped", words(400_000, 1))
        self.size_at(2)
        self.shell("rm tree/dropped; pleat add a.pleat tree --sync; pleat compact a.pleat --keep 1")
        self.assertLess(self.size(), alone * 1.01)

    def test_on_a_program(self):
        tables = programcraft.relocations(25_000) + programcraft.frames(20_000)
        self.write("tree/program", programcraft.ELF_X64 + bytes(4) + tables)
        self.write("tree/real", (PLUGINS / "bwt.so").read_bytes())
        self.assert_no_level_is_larger()
