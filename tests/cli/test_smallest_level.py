"""Level 10 of .pleat, at which `cm` competes for each block."""

import random

import jpegcraft
import soundcraft
import wrapcraft
from cli.test_solid import SolidCase, program
from harness import PLUGINS, noise, words


class SmallestLevel(SolidCase):
    def method(self, name):
        return self.entries("a.pleat")[f"tree/{name}"]["method"]

    def test_cm_gets_text_and_programs_at_level_10_and_nothing_at_9(self):
        self.write("tree/text", words(50_000))
        self.write("tree/program", program(50_000))
        self.write("tree/noise", noise(50_000))
        self.round_trip("-L", "10")
        self.assertEqual(("cm", "store"), (self.method("text"), self.method("noise")))
        self.assertRegex(self.method("program"), r"^\w+\+cm$")
        self.round_trip("-9")
        self.assertFalse([label for label in self.labels() if label[0].endswith(b"cm")])

    def test_a_block_that_cm_packs_larger_keeps_the_other_method(self):
        """Without any context to learn, the mixer only adds noise."""
        self.write("tree/dice", bytes(random.Random(0).choices(range(100), k=60_000)))
        self.round_trip("-m", "cm")
        with_cm = self.size()
        self.round_trip("-10")
        self.assertEqual("bwt", self.method("dice"))
        self.assertLess(self.size(), with_cm)

    def test_every_content_plugin_acts(self):
        self.need_plugin("flac")
        self.write("tree/a.jpg", jpegcraft.jpeg(jpegcraft.photo(200, 140)))
        self.write("tree/a.wav", soundcraft.plain_wave(40_000, 2, 2))
        self.write("tree/a.png", wrapcraft.files_of_each_kind()["chunks.png"])
        self.round_trip("-10")
        self.assertEqual(("jpeg", "flac"), (self.method("a.jpg"), self.method("a.wav")))
        self.assertEqual("png", self.entries("a.pleat")["tree/a.png"]["unwrapper"])

    def test_compact_packs_anew_at_level_10(self):
        self.write("tree/text", words(50_000))
        self.round_trip()
        before = self.size()
        self.pleat("compact", "a.pleat", "-10")
        self.assertEqual("cm", self.method("text"))
        self.assertLess(self.size(), before)
        self.assertEqual(self.read("tree/text"), self.pleat("cat", "a.pleat", "tree/text").stdout)

    def test_a_block_size_holds_for_cm_too(self):
        self.write("tree/text", words(200_000))
        self.round_trip("-10", "-o", "block=64K")
        self.assertEqual(3, self.labels().count((b"cm", 65536)))

    def test_without_the_plugin_the_other_method_packs_alone(self):
        self.write("tree/text", words(50_000))
        alone = self.install_with({so: PLUGINS / so for so in ("bwt.so", "deflate.so")})
        self.command(alone, "create", "a.pleat", "tree", "-10")
        self.assertEqual("bwt", self.method("text"))
