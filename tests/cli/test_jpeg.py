"""The jpeg plugin takes photos of every usual kind, shrinks them, and gives them back exactly."""

import jpegcraft
from harness import PLUGINS, Case, noise, words
from jpegcraft import APP1, Habits, Scan, jpeg, libjpeg_script, photo, restarting, segment

# They hold no picture, but the hardest cases for reading and writing scans.
NO_PHOTOS = ("extremes", "corrections")


class Jpeg(Case):
    def pack(self, files, *options, archive="a.zip", env=None):
        """Asserts that the files come back, and returns their entries."""
        for name, content in files.items():
            self.write(f"in/{name}", content)
        method = ("-m", "jpeg") if archive.endswith(".zip") else ()
        self.pleat("create", "-f", archive, "-C", "in", *files, *method, *options, env=env)
        self.command("rm", "-rf", "out")
        self.pleat("extract", archive, "-C", "out", env=env)
        for name, content in files.items():
            self.assertTrue(content == self.read(f"out/{name}"), name)
        return self.entries(archive)

    def methods(self, entries):
        return {name: entry["method"] for name, entry in entries.items()}

    def packed_size(self, content):
        entry = self.pack({"photo": content})["photo"]
        self.assertEqual("jpeg", entry["method"])
        return entry["packed_size"]

    def assert_all_shrink(self, files, ratio):
        for name, entry in self.pack(files).items():
            with self.subTest(name):
                self.assertEqual("jpeg", entry["method"])
                is_photo = not any(word in name for word in NO_PHOTOS)
                self.assertLess(entry["packed_size"], (ratio if is_photo else 1) * entry["size"])


class Kinds(Jpeg):
    def test_each_kind_is_taken_and_shrinks(self):
        self.assert_all_shrink(jpegcraft.coded_files(), 0.97)

    def test_a_solid_archive_takes_them_unasked_from_level_3(self):
        files = {"a": jpeg(photo(200, 150)), "b": jpeg(photo(200, 150), libjpeg_script(3))}
        for level in 2, 3:
            methods = self.methods(self.pack(files, f"-{level}", archive="a.pleat"))
            self.assertEqual([level == 3] * 2, [method == "jpeg" for method in methods.values()])

    def test_other_and_damaged_files_come_back_by_another_method(self):
        for archive in "a.zip", "a.pleat":
            methods = self.methods(self.pack(jpegcraft.declined_files(), archive=archive))
            self.assertEqual([], [name for name, method in methods.items() if method == "jpeg"])

    def test_sizes_around_whole_blocks_and_mcus(self):
        comment = segment(jpegcraft.COM, bytes(500))  # so that even one block gains
        files = {
            f"{width}x{height}-{len(script)}": jpeg(photo(width, height), script, metadata=comment)
            for width, height in ((1, 1), (8, 9), (16, 16), (17, 33), (24, 7), (1, 200), (200, 1))
            for script in ([], libjpeg_script(3), jpegcraft.MOZJPEG_SCRIPT)
        }
        self.assert_all_shrink(files, 0.9)

    def test_the_widest_picture_and_one_of_several_chunks(self):
        files = {"wide": jpegcraft.tiled_file(65535, 16), "large": jpegcraft.tiled_file(700, 700)}
        self.assert_all_shrink(files, 0.9)

    def test_the_longest_runs_of_empty_blocks(self):
        self.assert_all_shrink({"flat": jpegcraft.flat_file()}, 0.2)

    def test_a_few_bytes_cannot_claim_many_scans_of_many_blocks(self):
        scans = [Scan([0], k, k) for k in range(20)]
        self.assertNotEqual("jpeg", self.pack({"f": jpegcraft.flat_file(scans)})["f"]["method"])

    def test_portable_code_writes_the_same_bytes(self):
        self.pack(jpegcraft.coded_files(), "--reproducible")
        tuned = self.read("a.zip")
        self.pack(jpegcraft.coded_files(), "--reproducible", env={"PLEAT_CPU": "baseline"})
        self.assertTrue(tuned == self.read("a.zip"))

    def test_it_passes_check_codec(self):
        names = "420.jpg", "changing-restarts.jpg", "second-image.jpg"
        paths = [self.write(name, jpegcraft.coded_files()[name]) for name in names]
        self.assertIn(
            "3 of 3 recognised", self.pleat("check-codec", PLUGINS / "jpeg.so", *paths).out
        )


class Costs(Jpeg):
    def test_a_steady_habit_costs_next_to_nothing(self):
        picture, scans = photo(200, 150, step=6), restarting(libjpeg_script(3), 5)
        usual = self.packed_size(jpeg(picture, scans))
        for habits in (
            Habits(padding=lambda n: 0),
            Habits(fill_bytes=lambda n: 2),
            Habits(max_eob_run=1),
        ):
            self.assertLess(self.packed_size(jpeg(picture, scans, habits)), usual + 50)

    def test_bits_that_no_scan_holds_cost_nothing(self):
        picture = photo(200, 150, jpegcraft.GREY, step=1)
        coarse = jpeg(picture, [Scan([0], 0, 0, 2), Scan([0], 1, 63, 2)])
        self.assertLess(self.packed_size(coarse), 0.9 * len(coarse))

    def test_large_metadata_is_compressed(self):
        metadata = b"".join(segment(APP1, words(60_000, seed)) for seed in range(6))
        growth = self.packed_size(jpeg(photo(), metadata=metadata)) - self.packed_size(
            jpeg(photo())
        )
        self.assertLess(growth, len(metadata) / 2)

    def test_a_video_behind_the_image_barely_grows(self):
        plain, video = jpeg(photo(300, 200)), noise(150_000) + jpegcraft.SOI + b"\xff" + noise(999)
        self.assertLess(self.packed_size(plain + video), self.packed_size(plain) + len(video) + 30)

    def test_further_images_are_modelled_too(self):
        main, other = jpeg(photo()), jpeg(photo(200, 150, step=3), libjpeg_script(3))
        apart = self.packed_size(main) + self.packed_size(other)
        for together in main + other, jpeg(photo(), metadata=segment(APP1, b"Exif\0\0" + other)):
            self.assertLess(self.packed_size(together), apart + 30)

    def test_more_images_than_are_modelled(self):
        for script in [], libjpeg_script(3):
            content = b"".join(jpeg(photo(100 + n, 70), script) for n in range(40))
            self.assertLess(self.packed_size(content), len(content))


class Libjpeg(Jpeg):
    def setUp(self):
        super().setUp()
        self.need_tools("cjpeg", "djpeg")

    def cjpeg(self, options, width=250, height=170):
        return self.command("cjpeg", *options.split(), stdin=jpegcraft.ppm(width, height)).stdout

    def test_its_files_are_taken_and_shrink(self):
        self.write("script", "0;\n1 2;")
        self.write("bands", "0 1 2: 0 0 0 0; 0: 1 9 0 3; 0: 1 9 3 2; 1: 1 63 0 0; 0: 10 63 0 1;")
        variants = (
            *("", "-grayscale", "-rgb", "-quality 5", "-quality 100", "-restart 1", "-restart 3B"),
            *(f"-sample {factors}" for factors in ("1x1", "2x1", "1x2", "4x1", "4x2")),
        )
        options = [f"{v} {kind}" for v in variants for kind in ("", "-optimize", "-progressive")]
        options += ["-scans script", "-scans bands"]
        self.assert_all_shrink({f"with {text}.": self.cjpeg(text) for text in options}, 0.95)

    def test_arithmetic_coding_is_declined(self):
        self.assertNotEqual("jpeg", self.pack({"a": self.cjpeg("-arithmetic")})["a"]["method"])

    def test_the_standard_tables_cost_next_to_nothing(self):
        """They are 540 bytes of this file."""
        for quality in 30, 75, 92:
            self.assertLess(self.packed_size(self.cjpeg(f"-quality {quality}", 1, 1)), 190)

    def test_it_agrees_with_the_crafted_files(self):
        """So those are JPEG files, and not just what the plugin takes for them."""
        files = jpegcraft.coded_files()
        for names in (
            "420 420-progressive a-scan-each mozjpeg changing-restarts fill-bytes odd-padding",
            "corrections uncut-corrections few-corrections",
            "extremes extremes-progressive",
            "no-eob-runs short-eob-runs",
            "cmyk cmyk-progressive",
        ):
            contents = (files[f"{name}.jpg"] for name in names.split())
            self.assertEqual(
                1, len({self.command("djpeg", stdin=c).stdout for c in contents}), names
            )
