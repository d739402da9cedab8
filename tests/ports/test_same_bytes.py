"""A build for another processor, or by another compiler, writes the bytes that the native one does.

.ci/port runs this, and names the native build's folder in PLEAT_NATIVE_BUILD_DIR."""

import json
import math
import os
import random
import struct
from pathlib import Path

import jpegcraft
import soundcraft
import wrapcraft
from harness import PLEAT, SOURCE, Case, noise, words

NATIVE = Path(os.environ["PLEAT_NATIVE_BUILD_DIR"]).resolve() / "pleat"
KEYS = SOURCE / "tests" / "golden" / "protected"
FORMATS = ("zip", "pleat", "7z", "tar", "tar.gz", "tar.bz2", "tar.xz", "tar.zst", "tar.Z")
ELF_ARM64 = b"\x7fELF\2\1".ljust(18, b"\0") + b"\xb7\0"


def patterns():
    """Repeats of each short period, which end at each place in a vector."""
    return b"".join(
        (noise(period, period + length) * length)[: period + length]
        for period in range(1, 35)
        for length in (*range(3, 50), 257, 258, 259, 600)
    )


def sound(count):
    rng = random.Random(0)
    samples = (int(9000 * math.sin(i / 23)) + rng.randrange(40) for i in range(count))
    return struct.pack(f"<{count}h", *samples)


def arm64_program(count):
    """Calls of a few functions (BL), between loads of addresses (ADRP) and other instructions."""
    rng = random.Random(0)
    code = (
        rng.choice((0x94000000 | (64 * rng.randrange(30) - at) % 2**26, 0x90000020, 0xAA0103E0))
        for at in range(count)
    )
    return ELF_ARM64 + struct.pack(f"<{count}I", *code)


class SameBytes(Case):
    def setUp(self):
        super().setUp()
        self.make_tree()
        self.write("tree/manual", (SOURCE / "docs" / "pleat.1").read_bytes())
        self.write("tree/patterns", patterns())
        self.write("tree/sound", sound(10_000))
        self.write("tree/native-program", NATIVE.read_bytes()[:150_000])
        self.write("tree/arm64-program", arm64_program(5000))
        self.listing = json.loads(self.command(NATIVE, "codecs", "--json").stdout)

    def assert_same(self, suffix, *options, env=None):
        """Both pack the tree, and the build under test reads the result."""
        if suffix == "pleat":
            options += ("--reproducible",)  # or it holds the time at which it was made
        with self.subTest(suffix=suffix, options=options, env=env):
            self.command(NATIVE, "create", "-f", f"native.{suffix}", "tree", *options)
            self.pleat("create", "-f", f"port.{suffix}", "tree", *options, env=env)
            self.command("cmp", f"native.{suffix}", f"port.{suffix}")
            self.pleat("test", f"native.{suffix}", env=env)

    def writable(self, kind):
        return [plugin for plugin in self.listing[kind] if plugin["can_encode"]]

    def test_no_plugin_is_missing(self):
        listing = json.loads(self.pleat("codecs", "--json").stdout)
        for kind in "codecs", "filters", "unwrappers":
            names = [plugin["name"] for plugin in listing[kind]]
            self.assertEqual([plugin["name"] for plugin in self.listing[kind]], names)

    def test_each_method_at_each_level(self):
        for codec in self.writable("codecs"):
            for level in range(codec["min_level"], codec["max_level"] + 1):
                self.assert_same("zip", "-m", f"{codec['name']}:{level}")

    def test_each_method_on_a_large_block(self):
        self.write("tree/large", words(1_200_000) + noise(70_000) + words(300_000))
        for codec in self.writable("codecs"):
            self.assert_same("zip", "-m", codec["name"])

    def test_each_method_without_special_instructions(self):
        for codec in self.writable("codecs"):
            self.assert_same("zip", "-m", codec["name"], env={"PLEAT_CPU": "baseline"})

    def test_each_choice_of_each_option(self):
        for codec in self.writable("codecs"):
            for option in codec["options"]:
                for choice in option["choices"]:
                    self.assert_same("zip", "-m", f"{codec['name']},{option['name']}={choice}")

    def test_sound_of_each_kind_at_each_level(self):
        self.need_plugin("flac")
        for name, content in soundcraft.pcm_files(700).items():
            self.write(f"tree/{name}", content)
        self.write("tree/long.wav", soundcraft.plain_wave(40_000, 2, 3))
        self.write("tree/scaled.wav", soundcraft.scaled_wave(5000, 891))
        self.write("tree/eventful.wav", soundcraft.eventful_wave())
        for level in range(1, 10):
            self.assert_same("zip", "-m", f"flac:{level}")
        self.assertEqual("flac", self.entries("port.zip")["tree/long.wav"]["method"])
        self.assert_same("zip", "-m", "flac", "-o", "block=16K", env={"PLEAT_CPU": "baseline"})
        self.assert_same("pleat")

    def test_photos_of_each_kind(self):
        for name, content in jpegcraft.coded_files().items():
            self.write(f"tree/{name}", content)
        self.write("tree/large.jpg", jpegcraft.tiled_file(700, 700))
        self.write("tree/flat.jpg", jpegcraft.flat_file())
        self.assert_same("zip", "-m", "jpeg")
        self.assertEqual("jpeg", self.entries("port.zip")["tree/large.jpg"]["method"])
        self.assert_same("pleat")

    def test_unwrapped_files_of_each_kind(self):
        for name, content in wrapcraft.files_of_each_kind().items():
            self.write(f"tree/{name}", content)
        self.write("tree/wilful", wrapcraft.gzip_around(wrapcraft.wilful_stream(words(30_000))))
        self.assert_same("pleat", "--with", "png")
        self.assertEqual("png", self.entries("port.pleat")["tree/chunks.png"]["unwrapper"])

    def test_each_filter(self):
        for chain_filter in self.writable("filters"):
            self.assert_same("zip", "-m", f"{chain_filter['name']}+deflate")

    def test_choosing_the_best_method(self):
        self.assert_same("zip", "-m", "best")

    def test_telling_what_is_worth_compressing(self):
        """With ever fewer byte values, the files cross the threshold for being stored."""
        for values in range(240, 257):
            self.write(f"tree/{values}", bytes(random.Random(0).choices(range(values), k=70_000)))
        self.assert_same("zip")
        self.assert_same("pleat")

    def test_each_format(self):
        self.write("tree/large", words(2_500_000))
        for suffix in FORMATS:
            self.assert_same(suffix)

    def test_each_level_of_a_solid_archive(self):
        self.write("tree/relative", self.read("tree/native-program").replace(b"\0" * 9, b"\1"))
        for level in range(11):
            self.assert_same("pleat", f"-{level}")

    def test_recovery_data_and_signatures(self):
        self.assert_same("pleat", "--recovery", "20%", "--sign", KEYS / "signer.key")
