"""The flac plugin takes PCM sound of every kind, shrinks it, and gives it back exactly."""

import soundcraft
from harness import PLUGINS, Case, noise, words
from soundcraft import aiff, chunk, common, plain_wave, samples, sound_data, wave, wave_format

HEAD_SIZE = 256 << 10


class Flac(Case):
    def setUp(self):
        super().setUp()
        self.need_plugin("flac")

    def pack(self, files, *options, archive="a.zip"):
        """Asserts that the files come back, and returns their entries."""
        for name, content in files.items():
            self.write(f"in/{name}", content)
        method = ("-m", "flac") if archive.endswith(".zip") and "-m" not in options else ()
        self.pleat("create", "-f", archive, "-C", "in", *files, *method, *options)
        self.command("rm", "-rf", "out")
        self.pleat("extract", archive, "-C", "out")
        for name, content in files.items():
            self.assertTrue(content == self.read(f"out/{name}"), name)
        return self.entries(archive)

    def packed_size(self, content, *options):
        entry = self.pack({"sound": content}, *options)["sound"]
        self.assertEqual("flac", entry["method"])
        return entry["packed_size"]

    def test_each_kind_is_taken_and_shrinks(self):
        """Samples that were read in a wrong format would save less than a fifth."""
        files = soundcraft.pcm_files(3000)
        for name, entry in self.pack(files).items():
            with self.subTest(name):
                self.assertEqual("flac", entry["method"])
                self.assertLess(entry["packed_size"], 0.8 * entry["size"])
        entries = self.pack(files, archive="a.pleat")
        # The 8-bit samples have so few values that the default method does better.
        expected = {n: "bwt" if n.startswith(("8-bit", "c-raw")) else "flac" for n in files}
        self.assertEqual(expected, self.methods(entries))

    def methods(self, entries):
        return {name: entry["method"] for name, entry in entries.items()}

    def test_other_sound_is_left_alone(self):
        for archive in "a.zip", "a.pleat":
            entries = self.pack(soundcraft.other_files(3000), archive=archive)
            self.assertNotIn("flac", self.methods(entries).values())

    def test_quick_levels_do_without_it(self):
        files = {"a.wav": plain_wave(3000)}
        for level in 2, 3:
            method = self.pack(files, f"-{level}", archive="a.pleat")["a.wav"]["method"]
            self.assertEqual(level == 3, method == "flac")

    def test_a_higher_level_is_no_larger(self):
        content = plain_wave(20_000)
        sizes = [self.packed_size(content, "-m", f"flac:{level}") for level in range(1, 10)]
        self.assertEqual(sorted(sizes, reverse=True), sizes)
        self.assertLess(sizes[4], sizes[0])

    def test_unused_bits_cost_nothing(self):
        narrow = self.packed_size(plain_wave(5000, 2, 3))
        wide = wave(wave_format(2, 4, 24), chunk(b"data", samples(5000, 2, 4, 24)))
        self.assertEqual(narrow, self.packed_size(wide))

    def test_scaled_sound_costs_about_what_the_original_does(self):
        original = self.packed_size(plain_wave(50_000))
        for gain, width in (891, 3), (1413, 3), (10, 3), (707, 4):
            with self.subTest(gain=gain, width=width):
                scaled = self.packed_size(soundcraft.scaled_wave(50_000, gain, width))
                self.assertLess(scaled, 1.03 * original)

    def test_parts_may_begin_in_the_header_or_within_a_sample(self):
        content = wave(
            wave_format(5, 3),
            chunk(b"note", words(6001)),
            chunk(b"data", samples(9000, 5, 3)),
            chunk(b"note", words(9000, 1)),
        )
        self.assertLess(self.packed_size(content, "-o", "block=4K"), 0.8 * len(content))

    def test_a_long_recording_is_cut_into_parts(self):
        """With its first part spoilt, the last bytes can still be read."""
        data = bytearray(samples(10_007, 2, 3) * 150)
        data[::3] = noise(len(data) // 3)  # or the repeats would suit a general method better
        content = wave(wave_format(2, 3), chunk(b"data", bytes(data)))
        entry = self.pack({"long.wav": content}, archive="a.pleat")["long.wav"]
        self.assertEqual("flac", entry["method"])
        damaged = bytearray(self.read("a.pleat"))
        self.assertLess(len(damaged), 0.8 * len(content))
        damaged[50_000:50_050] = noise(50)
        self.write("a.pleat", damaged)
        self.pleat("test", "a.pleat", status=1)
        tail = self.pleat("cat", "a.pleat", "long.wav", "--range", "-999").stdout
        self.assertEqual(content[-999:], tail)

    def test_samples_are_found_behind_a_huge_chunk(self):
        little, big = samples(20_000, 2, 3), samples(20_000, 2, 3, order="big")
        padding = bytes(HEAD_SIZE + 1)
        for content in (
            wave(wave_format(2, 3), chunk(b"JUNK", padding), chunk(b"data", little)),
            aiff(common(20_000, 2, 24), chunk(b"APPL", padding, "big"), sound_data(big)),
        ):
            self.assertLess(self.packed_size(content), 0.8 * len(little))

    def test_the_format_is_guessed_where_it_comes_last(self):
        for channels, width in (1, 1), (1, 2), (2, 2), (2, 3), (6, 3), (2, 4):
            with self.subTest(channels=channels, width=width):
                count = HEAD_SIZE // (channels * width) + 100
                head = common(count, channels, 8 * width)
                data = sound_data(samples(count, channels, width, order="big"))
                known = self.packed_size(aiff(head, data))
                self.assertAlmostEqual(known, self.packed_size(aiff(data, head)), delta=50)

    def test_text_behind_the_samples_is_not_taken_for_sound(self):
        chunks, text = (wave_format(), chunk(b"data", samples(3000))), words(50_000)
        growth = self.packed_size(wave(*chunks, chunk(b"iXML", text))) - self.packed_size(
            wave(*chunks)
        )
        self.assertLess(growth, len(text) / 2)

    def test_noise_comes_back_by_another_method(self):
        content = wave(wave_format(), chunk(b"data", noise(40_000)))
        self.assertNotEqual("flac", self.pack({"a.wav": content})["a.wav"]["method"])

    def test_sound_with_few_values_is_no_larger_than_without_the_plugin(self):
        """Such as 8-bit sound that was saved with 16, and data on a tape."""
        coarse = b"".join((199 * v).to_bytes(2, "little") for v in samples(60_000, 1, 1))
        tape = b"".join((b" " * n + b"\xe0" * n) for n in (9 << v % 2 for v in noise(9000)))
        for width, data in (2, coarse), (1, tape):
            files = {"a.wav": wave(wave_format(1, width), chunk(b"data", data))}
            usual = self.pack(files, archive="a.pleat")["a.wav"]
            without = self.pack(files, "--without=flac", archive="a.pleat")["a.wav"]
            self.assertEqual(without["packed_size"], usual["packed_size"])

    def test_sound_from_a_pipe(self):
        content = soundcraft.wave_files(3000)["size-unknown"]
        self.write("a.wav", content)
        self.shell("tar c a.wav | pleat convert - a.pleat")
        self.assertEqual("flac", self.entries("a.pleat")["a.wav"]["method"])
        self.assertEqual(content, self.pleat("cat", "a.pleat", "a.wav").stdout)

    def test_it_passes_check_codec(self):
        files = soundcraft.pcm_files(1000)
        names = "chunks.wav", "rf64.wav", "32-bit-2.wav", "offset.aif"
        paths = [self.write(name, files[name]) for name in names]
        self.assertIn(
            "4 of 4 recognised", self.pleat("check-codec", PLUGINS / "flac.so", *paths).out
        )
