"""What the bundled unwrappers take apart, what they leave, and what that gains."""

import os
import random
import zlib

import jpegcraft
import soundcraft
import wrapcraft
from harness import Case, noise, words
from solid_reader import BLOCK, Archive, Fields, Unwrapped, records
from wrapcraft import gzip, gzip_around, pdf_of, tar_of, zip_of


class UnwrapCase(Case):
    def pack(self, files, *options, archive="a.pleat"):
        """Returns each file's unwrapper, once all have come back whole."""
        for name, content in files.items():
            self.write(f"in/{name}", content)
        result = self.pleat("create", "-f", archive, "in", *options)
        self.assertEqual("", result.err)
        self.pleat("extract", "--overwrite", archive, "-C", "out")
        self.assert_same_tree("in", "out/in", times=False)
        entries = self.entries(archive)
        return {name: entries[f"in/{name}"]["unwrapper"] for name in files}

    def size(self, name="a.pleat"):
        return (self.dir / name).stat().st_size

    def size_of(self, files, *options):
        self.shell("rm -rf in out")
        self.pack(files, *options)
        return self.size()

    def methods(self):
        blocks = (each for each in records(self.read("a.pleat")) if each.type == BLOCK)
        return {Fields(block.payload).label()[1] for block in blocks}


class Finding(UnwrapCase):
    def test_each_kind_is_unwrapped_whatever_its_name(self):
        files = wrapcraft.files_of_each_kind()
        nameless = {str(number): data for number, data in enumerate(files.values())}
        found = self.pack(nameless, "--with", "png")
        self.assertEqual([name.split(".")[1] for name in files], list(found.values()))

    def test_the_level_decides(self):
        files = {name[-3:]: data for name, data in wrapcraft.files_of_each_kind().items()}
        files["gz"] = gzip(words(9000))
        usual = {"zip", "pdf", "tar", "gzip"}
        for options, acting in (
            (["-4"], set()),
            ([], usual),
            (["-6"], usual),
            (["-7"], usual | {"png"}),
            (["-1", "--with", "png"], {"png"}),
            (["--without", "pdf"], usual - {"pdf"}),
            (["-m", "deflate"], set()),
            (["--method-for", "*/gz=store"], usual - {"gzip"}),
        ):
            with self.subTest(options):
                self.assertEqual(acting, set(self.pack(files, *options).values()) - {None})

    def test_an_image_in_a_document_is_unwrapped_at_the_default_level(self):
        files = {"a.odt": zip_of({"a.png": wrapcraft.png_of(500, 500)})}
        self.assertLess(self.size_of(files), 0.8 * self.size_of(files, "--without", "png"))

    def test_photos_and_sound_inside_reach_their_plugins(self):
        photo = jpegcraft.jpeg(jpegcraft.photo(160, 120))
        for name, data in (
            ("docx", zip_of({"photo": photo})),
            ("cbz", zip_of({"photo": photo}, 0, streamed=True)),
            ("pdf", pdf_of(photo)),
            ("deep", gzip(tar_of({"a.jar": zip_of({"b.zip": zip_of({"photo": photo})})}))),
        ):
            with self.subTest(name):
                self.size_of({name: data})
                self.assertIn(b"jpeg", self.methods())
        self.need_plugin("flac")
        self.size_of({"long": gzip(soundcraft.plain_wave(700_000), 1)})
        self.assertIn(b"flac", self.methods())

    def test_files_are_found_after_a_segment_that_stays_wrapped(self):
        """The middle of the stream, or its start, spells a length in a way that no token can."""
        unusual = wrapcraft.Bits().put(2, 3)
        unusual.symbol(0)
        unusual.symbol(284)
        unusual.put(31, 5).put(0, 5).symbol(256)
        unusual = unusual.put(0, 3).bytes() + b"\0\0\xff\xff"
        photo = jpegcraft.jpeg(jpegcraft.photo(160, 120))
        text = words(2_600_000)
        for before in {}, {"text": text}:
            with self.subTest(len(before)):
                tar = tar_of({**before, "odd": bytes(259), "more": text[::-1], "photo": photo})
                odd = tar.index(b"odd\0") + 512
                head = zlib.compressobj(1, wbits=-15)
                stream = head.compress(tar[:odd]) + head.flush(zlib.Z_FULL_FLUSH)
                stream += unusual + wrapcraft.deflate(tar[odd + 259 :], 1)
                self.size_of({"a": gzip_around(stream)})
                self.assertIn(b"jpeg", self.methods())

    def test_a_tar_file_of_text_is_left_whole(self):
        self.assertEqual({"a": None}, self.pack({"a": tar_of({"text": words(9000)})}))

    def test_nesting_ends_at_four_even_where_the_parts_are_known(self):
        files = {"0": gzip(words(9000))}
        for depth in range(1, 9):
            files[str(depth)] = zip_of({"inner": files[str(depth - 1)], "x": words(500, depth)})
        for name in files:
            self.write(f"in/{name}", files[name])
            self.pleat("add", "old.pleat", "in")
        self.pleat("compact", "old.pleat")
        self.pleat("test", "old.pleat")
        self.pack(files, "-m", "deflate", "--with", "zip", "--with", "gzip")
        rows = Archive(self.read("a.pleat")).contents

        def height(row):
            slices = (
                [s for each in row.segments for s in each.slices] if type(row) is Unwrapped else []
            )
            return max((1 + height(rows[part.content]) for part in slices), default=0)

        self.assertEqual(4, max(map(height, rows)))

    def test_list_shows_the_unwrapper_before_the_method(self):
        self.pack({"a": gzip(words(90_000))})
        self.assertRegex(self.pleat("list", "a.pleat").out, r" gzip>bwt .* in/a\n")
        entry = self.entries("a.pleat")["in/a"]
        self.assertEqual(("bwt", self.size("in/a")), (entry["method"], entry["size"]))


class Predicting(UnwrapCase):
    TEXT = words(300_000) + wrapcraft.rows_of_screen(300, 200) + noise(40_000) + words(9000)

    def assert_cost(self, wrapped, share):
        """Beyond what the plain text costs, as a share of the stream."""
        plain = self.size_of({"a": self.TEXT})
        self.assertEqual(
            {"a": "zip" if wrapped[:2] == b"PK" else "gzip"}, self.pack({"a": wrapped})
        )
        self.assertLess(self.size() - plain, 400 + share * len(wrapped))

    def test_zlib_costs_almost_nothing_at_any_setting(self):
        settings = [{"level": level} for level in range(10)]
        settings += [{"memory": 9}, {"memory": 3}, {"window": 11}, {"flush_every": 50_000}]
        settings += [{"strategy": each} for each in (zlib.Z_FILTERED, zlib.Z_FIXED)]
        for each in settings:
            with self.subTest(each):
                self.assert_cost(gzip(self.TEXT, **each), 0.001)

    def test_so_do_gzip_and_info_zip(self):
        self.need_tools("gzip", "zip")
        for tool in "gzip", "zip":
            for level in range(1, 10):
                with self.subTest(tool=tool, level=level):
                    self.assert_cost(self.command(tool, f"-{level}", stdin=self.TEXT).stdout, 0.001)

    def test_other_encoders_are_unwrapped_only_where_that_pays(self):
        """On random digits bwt is a little behind a Huffman code."""
        rng = random.Random(0)
        digits = bytes(rng.choices(b"0123456789abcdef", k=200_000))
        for text, gain in (words(200_000), 0.9), (digits, 1):
            streams = [
                self.pleat("compress", "-L", level, stdin=text).stdout for level in (1, 6, 12)
            ]
            streams += [
                gzip_around(wrapcraft.wilful_stream(text, odds=odds)) for odds in (0.1, 0.9)
            ]
            for number, stream in enumerate(streams):
                with self.subTest(gain=gain, number=number):
                    left = self.size_of({"a": stream}, "--without", "gzip")
                    self.assertLessEqual(
                        self.size_of({"a": stream}), left * (gain if number < 3 else 1)
                    )

    def test_the_model_suits_the_whole_of_another_encoders_stream(self):
        """Its start suggests keys of four bytes, which would hide all the later matches."""
        rng = random.Random(0)
        triples = [bytes(rng.choices(range(128), k=3)) for _ in range(300)]
        rest = (rng.choice(triples) + bytes([rng.randrange(128)]) for _ in range(150_000))
        text = words(30_000) + b"".join(rest)
        stream = self.pleat("compress", "-L", 12, stdin=text).stdout
        self.assertLess(self.size_of({"a": stream}) - self.size_of({"a": text}), 0.05 * len(stream))

    def test_subsets_of_a_type_1_font_share_their_glyphs(self):
        glyphs = noise(30_000)
        fonts = (wrapcraft.type1_font(b"subset %d" % number + glyphs) for number in range(10))
        self.assertLess(self.size_of({"a": pdf_of(*map(zlib.compress, fonts))}), 50_000)

    def test_the_archive_is_the_same_on_any_number_of_threads(self):
        photo = jpegcraft.jpeg(jpegcraft.photo(160, 120))
        files = {"photo": photo, "long": gzip(words(5_000_000), 1), "text": words(700_000, 9)}
        for number in range(300):
            files[f"{number}"] = zip_of({"a": words(3000, number), "b": photo * (number % 50 == 0)})
        self.pack(files, "--reproducible", "-T1")
        for threads, env in (2, None), (7, {"PLEAT_CPU": "baseline"}):
            self.pleat("create", "-f", "b.pleat", "in", "--reproducible", f"-T{threads}", env=env)
            self.assertTrue(self.read("a.pleat") == self.read("b.pleat"))


class Sharing(UnwrapCase):
    def cost_of_second(self, first, second):
        """What a version adds in which the files `first` have become `second`."""
        self.shell("rm -rf in a.pleat")
        sizes = []
        for files in first, second:
            for name, content in files.items():
                self.write(f"in/{name}", content)
            self.pleat("add", "a.pleat", "in")
            sizes.append(self.size())
        self.pleat("diff", "a.pleat")
        self.pleat("test", "a.pleat")
        return sizes[1] - sizes[0]

    def test_a_gzipped_dump_that_gains_lines_costs_what_the_plain_one_does(self):
        rng = random.Random(1)
        rows = b"".join(b"%d,%d\n" % (number, rng.getrandbits(60)) for number in range(200_000))
        later = b"0,new\n" + rows[:3_000_000] + b"1,new\n" + rows[3_000_000:]
        plain = self.cost_of_second({"a": rows}, {"a": later})
        self.assertLess(self.cost_of_second({"a": gzip(rows)}, {"a": gzip(later)}), plain + 3000)

    def test_one_word_in_a_document_costs_what_it_does_unzipped(self):
        text = words(40_000)
        first, second = map(wrapcraft.document, (text, text[:999] + b"word" + text[999:]))
        unzipped = self.cost_of_second(first, second)
        zipped = self.cost_of_second({"a": zip_of(first)}, {"a": zip_of(second)})
        self.assertLess(zipped, unzipped + 600)

    def test_one_class_in_a_jar_costs_little(self):
        first = {f"c{number}": noise(600, number) + bytes(300) for number in range(1000)}
        cost = self.cost_of_second({"a": zip_of(first)}, {"a": zip_of({**first, "c500": b"new"})})
        self.assertLess(cost, 50_000)

    def test_what_many_files_embed_is_stored_once(self):
        font = noise(100_000) + words(20_000)
        files = {
            f"{n}.pdf": pdf_of(zlib.compress(words(900, n)), zlib.compress(font, n))
            for n in range(10)
        }
        self.assertLess(
            self.size_of({**files, "font": font, "a.zip": zip_of({"f": font})}), 130_000
        )

    def test_a_large_file_that_is_only_touched_is_not_stored_again(self):
        """It was stored as it is, so none of its inner content is in the archive."""
        self.write("in/a", gzip(noise(9_000_000), 0))
        self.pleat("create", "-1", "a.pleat", "in")
        before = self.size()
        os.utime(self.dir / "in/a", (1, 1))
        self.pleat("add", "a.pleat", "in")
        self.assertLess(self.size() - before, 5000)


class BadInput(UnwrapCase):
    def test_what_is_malformed_encrypted_or_cut_short_is_stored_as_it_is(self):
        text = words(50_000)
        long_match = wrapcraft.Bits().put(3, 3)
        for byte in text[:900]:
            long_match.symbol(byte)
        long_match.symbol(284)
        long_match.put(31, 5).put(0, 5).symbol(256)
        self.write("text", text)
        self.write("password", "secret")
        self.pleat("create", "e.zip", "text", "--encrypt", "--password-file", "password")
        files = {
            "cut.gz": gzip(text)[:9000],
            "noise.gz": gzip(text)[:10] + noise(9000),
            "258 the other way.gz": gzip_around(long_match.bytes()),
            "encrypted.zip": self.read("e.zip"),
            "cut.zip": zip_of({"a": text})[:9000],
            "headers.zip": b"PK\3\4" * 5000,
            "encrypted.pdf": pdf_of(noise(9000), noise(300, 1)),
            "keywords.pdf": b"%PDF-1.4\n" + b"stream\nx\x9c" * 5000,
            "cut.png": wrapcraft.png_of(200, 200)[:3000],
        }
        self.assertEqual(dict.fromkeys(files), self.pack(files, "-7"))
        self.assertNotIn(b"unwrapped", self.read("a.pleat"))

    def test_damaged_files_of_each_kind_come_back(self):
        rng, files = random.Random(0), {}
        for name, data in wrapcraft.files_of_each_kind().items():
            for number in range(8):
                at = rng.randrange(len(data))
                files[f"{number}-{name}"] = data[:at] + rng.randbytes(number % 3) + data[at + 2 :]
        self.assertGreater(len(set(self.pack(files, "-7").values())), 5)

    def test_what_expands_absurdly_is_stored_as_it_is(self):
        bomb = gzip(bytes(200 << 20), 9)
        self.assertEqual({"a": None}, self.pack({"a": bomb}))

    def test_a_nested_bomb_is_left_where_it_gets_absurd(self):
        layer = bytes(1 << 20)
        for _ in range(5):
            layer = zip_of({str(number): layer + bytes([number]) for number in range(16)})
        self.pack({"a": layer}, "-m", "store", "--with", "zip")
        self.assertLess(self.size(), 600 * len(layer))

    def test_too_little_memory_leaves_a_file_as_it_is_and_says_so(self):
        self.write("a", gzip(words(900_000)))
        result = self.pleat("create", "a.pleat", "a", "--memory", "24M")
        self.assertRegex(result.err, r"passed over: a: gzip needs \d+ MiB")
        self.assertEqual(self.read("a"), self.pleat("cat", "a.pleat", "a").stdout)
