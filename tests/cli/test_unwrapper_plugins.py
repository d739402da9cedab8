"""Unwrappers from elsewhere: `check-codec` catches their faults, and no archive suffers by them."""

import base64
import gzip
import io
import itertools
import json
import signal
import tarfile
import zipfile
import zlib
from pathlib import Path

import jpegcraft
from cli.test_check_codec import Checked
from harness import PLUGINS, SOURCE, Case, noise, words

# For each fault of tests/plugins/faulty_unwrapper.c: the first check to fail, and its report.
CUTTING_FAULTS = {
    "READS_PAST_TINY_HEAD": ("recogniser", r"recognise\(\) touched input\[3\], but the size is 1"),
    "PART_TOO_LARGE": ("recogniser", "part_size to 67108865, outside 4096 to 67108864"),
    "KNOWS_NOTHING": ("your samples", r"recognise\(\) knows none of the samples"),
    "CUTS_NOTHING": ("your samples", "raw_size to 0, outside 1 to 8192"),
    "CUTS_TOO_MUCH": ("your samples", "raw_size to 8193, outside 1 to 8192"),
    "WANTS_TOO_MUCH_ROOM": ("your samples", "room to 268435457"),
    "PLAN_TOO_LARGE": ("your samples", "plan_size to 262145"),
    "OVERRUNS_STATE": ("your samples", r"cut\(\) touched state\[65536\]"),
    "CRASHES_IN_CUT": ("your samples", r"cut\(\) crashed: Abort"),
    "TRUSTS_THE_MAGIC": ("damaged samples", r"Abort.*\s+on .* overwritten after recognise"),
    "READS_BEFORE_INPUT": ("determinism", r"cut\(\) touched input\[-1\]"),
    "TRUSTS_THE_PLAN": ("dirty memory", "other results"),
}
UNWRAPPING_FAULTS = {
    "DECLINES_EVERYTHING": ("your samples", "declines every segment"),
    "EMPTY_RECIPE": ("your samples", "an empty recipe"),
    "EXCEEDS_THE_ROOM": ("your samples", "8191 inner bytes in a room of 8198"),
    "OVERRUNS_INNER": ("your samples", r"unwrap\(\) touched inner\[8198\]"),
    "TOO_MANY_FILES": ("your samples", "file_count to 8193"),
    "EMPTY_FILE": ("your samples", r"file_sizes\[2\], which is 0"),
    "SIZES_DO_NOT_ADD_UP": ("your samples", "add up to 8190, but inner_size is 8191"),
    "OPENS_NO_FILE": ("your samples", "open_file to 3, outside 0 to 2"),
    "OVERLAP_TOO_LONG": ("your samples", "the first inner file has 4 bytes"),
    "LYING_OVERLAP": ("your samples", r"do not repeat .*\s+on .* the segment at position 8191"),
    "CRASHES_IN_UNWRAP": ("your samples", r"unwrap\(\) crashed: Abort"),
    "FAILS_INSTEAD_OF_DECLINING": ("damaged samples", "failed instead of declining: not ASCII"),
    "READS_PAST_CUT_HEADER": ("damaged samples", r"touched input\[4\].*\s+on .* cut to 4"),
    "DROPS_THE_HIGH_BIT": ("damaged samples", r"instead of .*\s+on .* with byte \d+ changed"),
    "COUNTS_ITS_CALLS": ("determinism", "other results"),
    "TRUSTS_WORKSPACE": ("dirty memory", "a.sums, with 0xFF in the workspace"),
    "SHARES_A_BUFFER": ("threads", r"other results.*\s+on 4 threads at once"),
}
REBUILDING_FAULTS = {
    "WRONG_REBUILD": ("your samples", r"rebuild\(\) gave 0x.. instead of 0x.. at byte 8190"),
    "WRONG_IN_LATER_SEGMENTS": ("your samples", r"at byte 0\s+on .* at position 8191"),
    "WRITES_NOTHING": ("your samples", "gave 0x00 instead of 0x53 at byte 0"),
    "REBUILDS_FROM_WORKSPACE": ("your samples", "gave 0x00 instead of 0x53 at byte 0"),
    "REFUSES_ITS_OWN_RECIPE": ("your samples", r"refused what unwrap\(\) gave: a size is wrong"),
    "CRASHES_IN_REBUILD": ("your samples", r"rebuild\(\) crashed: Abort"),
    "TRUSTS_RECIPE_SIZE": ("cut recipes", r"touched recipe\[1\].*\s+on .* its recipe cut from 3"),
    "TRUSTS_INNER_SIZE": ("cut recipes", r"touched inner.*\s+on .* to a size of 8192"),
    "EXPECTS_INNER_BYTES": ("cut recipes", r"touched inner\[0\].*\s+on .* its inner content cut"),
    "FAILS_SILENTLY": ("cut recipes", r"rebuild\(\) failed without a message"),
    "LEAVES_OUTPUT_UNWRITTEN": ("cut recipes", "depends on what its memory held"),
    "ABORTS_ON_ALTERED_RECIPE": ("altered recipes", "byte 0 of its recipe changed"),
    "ABORTS_ON_ALTERED_INNER": ("altered recipes", r"byte \d+ of its inner content changed"),
}
DESCRIPTOR_FAULTS = {
    ".size=8": "does not begin with its size",
    '.name="Faulty"': "the name must be",
    ".summary=0": "no summary",
    ".recogniser=0": "needs a recogniser",
    ".rebuild=0": "cut, unwrap and rebuild",
}
# The faults that the host must notice by itself, and what its warning says.
NOTICED_BY_THE_HOST = {
    "PART_TOO_LARGE": "part_size out of range",
    "CUTS_NOTHING": "out of range",
    "CUTS_TOO_MUCH": "out of range",
    "WANTS_TOO_MUCH_ROOM": "out of range",
    "PLAN_TOO_LARGE": "out of range",
    "EMPTY_RECIPE": "recipe is empty",
    "EXCEEDS_THE_ROOM": "more than the room",
    "TOO_MANY_FILES": "too many inner files",
    "EMPTY_FILE": "an inner file is empty",
    "SIZES_DO_NOT_ADD_UP": "do not add up",
    "OPENS_NO_FILE": "beyond its inner files",
    "OVERLAP_TOO_LONG": "beyond its inner files",
    "WRONG_REBUILD": "does not rebuild",
    "WRONG_IN_LATER_SEGMENTS": "does not rebuild",
    "WRITES_NOTHING": "does not rebuild",
    "REBUILDS_FROM_WORKSPACE": "does not rebuild",
    "REFUSES_ITS_OWN_RECIPE": "does not rebuild",
}


def sums(text: bytes) -> bytes:
    return b"SUMS" + bytes(total % 256 for total in itertools.accumulate(text))


class WithSums(Checked):
    source = "faulty_unwrapper.c"
    samples = ("notes.txt", "a.sums")

    def setUp(self) -> None:
        super().setUp()
        self.write("notes.txt", words(3000, 1))
        self.write("a.sums", sums(words(30_000)))

    def check(self, *arguments: str, status: int = 0) -> str:
        return self.pleat("check-codec", "faulty.so", *arguments, status=status).out


class CheckingASoundPlugin(WithSums):
    def test_it_says_what_was_recognised_and_accepted(self) -> None:
        self.write("half.sums", sums(words(9000) + noise(100)))
        self.build()
        out = self.check(*self.samples, "half.sums")
        self.assertIn("faulty: your samples: 2 of 3 recognised, 5 of 6 segments accepted\n", out)
        self.assertTrue(out.endswith("ok    faulty: altered recipes\n10 passed, 0 failed\n"), out)

    def test_a_run_without_samples_says_that_it_proves_little(self) -> None:
        self.build()
        self.assertTrue(self.check().endswith(" 0 failed, but no recognised file was tested\n"))
        self.assertRegex(self.check("-q"), r"\Askip  faulty: your samples: .* NOT TESTED.*\n\Z")

    def test_a_sample_is_also_offered_as_an_inner_file(self) -> None:
        self.build("-DFAULT=KNOWS_ONLY_INNER_FILES")
        out = self.check("a.sums")
        self.assertIn("1 of 1 recognised, 4 of 4 segments accepted", out)
        self.assertIn("10 passed, 0 failed", out)


class CheckingFaultyCuts(WithSums):
    def test_they_are_caught(self) -> None:
        self.assert_all_caught(CUTTING_FAULTS)

    def test_descriptor_faults(self) -> None:
        for field, report in DESCRIPTOR_FAULTS.items():
            self.assert_caught(f"-DDESCRIPTOR={field}", "descriptor", report)


class CheckingFaultyUnwrapping(WithSums):
    def test_it_is_caught(self) -> None:
        self.assert_all_caught(UNWRAPPING_FAULTS)

    def test_a_recipe_that_depends_on_the_cpu(self) -> None:
        cpu = Path("/proc/cpuinfo")
        if not cpu.exists() or "sse4_2" not in cpu.read_text():
            self.skipTest("this processor has no variants")
        self.assert_caught("-DFAULT=DEPENDS_ON_CPU", "cpu variants", "a.sums, with call->cpu 0")


class CheckingFaultyRebuilds(WithSums):
    def test_they_are_caught(self) -> None:
        self.assert_all_caught(REBUILDING_FAULTS)


def png_chunk(kind: bytes, data: bytes) -> bytes:
    return len(data).to_bytes(4, "big") + kind + data + zlib.crc32(kind + data).to_bytes(4, "big")


def grey_png(width: int, height: int) -> bytes:
    header = width.to_bytes(4, "big") + height.to_bytes(4, "big") + b"\x08\0\0\0\0"
    rows = b"".join(b"\0" + words(width, row % 8) for row in range(height))
    chunks = (b"IHDR", header), (b"IDAT", zlib.compress(rows)), (b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(png_chunk(*chunk) for chunk in chunks)


def pdf_with_stream(content: bytes) -> bytes:
    packed = zlib.compress(content)
    opening = b"%%PDF-1.4\n1 0 obj\n<< /Length %d /Filter /FlateDecode >>\nstream\n" % len(packed)
    return opening + packed + b"\nendstream\nendobj\n%%EOF\n"


class CheckingTheBundledUnwrappers(Case):
    def check(self, *samples: str) -> str:
        result = self.pleat("check-codec", PLUGINS / "deflate.so", *samples, status=(0, 1))
        self.assertEqual(result.returncode, 0, result.out)
        return result.out

    def test_each_passes_on_a_file_of_its_kind(self) -> None:
        text = words(6000)
        self.write("in/a.gz", gzip.compress(text, mtime=0))
        self.write("in/a.pdf", pdf_with_stream(text))
        self.write("in/a.png", grey_png(200, 40))
        with zipfile.ZipFile(self.dir / "in/a.zip", "w") as archive:
            archive.writestr(zipfile.ZipInfo("text"), text, zipfile.ZIP_DEFLATED)
        with tarfile.open(self.dir / "in/a.tar", "w") as bundle:
            member = tarfile.TarInfo("text")
            member.size = len(text)
            bundle.addfile(member, io.BytesIO(text))
        out = self.check("in")
        for name in "gzip", "pdf", "png", "tar", "zip":
            self.assertIn(f"ok    {name}: your samples: 1 of 5 recognised", out)
            self.assertIn(f"ok    {name}: altered recipes", out)
        self.assertTrue(out.endswith(" 0 failed\n"), out)

    def test_samples_may_be_meant_for_another_member_of_the_plugin(self) -> None:
        self.write("a.gz", gzip.compress(words(3000), mtime=0))
        out = self.check("a.gz")
        self.assertIn("skip  zip: your samples: it recognises none of them", out)
        self.assertRegex(out, r"0 failed, but no sample was recognised by \d of the unwrappers\n\Z")

    def test_samples_that_none_recognises_still_test_the_codecs(self) -> None:
        self.write("notes.txt", words(3000))
        out = self.check("notes.txt")
        self.assertIn("ok    deflate: your samples\n", out)
        self.assertTrue(out.endswith(" 0 failed, but no recognised file was tested\n"), out)


class WithArchive(WithSums):
    """The plugin is in the test's own folder, so only `--plugin-dir .` finds it."""

    FOUND = ("--plugin-dir", ".")

    def create(self, status: int = 0) -> str:
        arguments = ("-f", *self.FOUND, "--with", "faulty", "x.pleat", *self.samples)
        return self.pleat("create", *arguments, status=status).err

    def unwrapper_of(self, name: str) -> str | None:
        return self.entries("x.pleat", *self.FOUND)[name]["unwrapper"]

    def assert_comes_back(self, *names: str) -> None:
        for name in names:
            self.assertEqual(
                self.pleat("cat", *self.FOUND, "x.pleat", name).stdout, self.read(name)
            )


class PackingWithAFaultyPlugin(WithArchive):
    def test_a_warning_names_it_and_no_file_is_lost(self) -> None:
        for fault, reason in NOTICED_BY_THE_HOST.items():
            with self.subTest(fault):
                self.build(f"-DFAULT={fault}")
                self.assertRegex(
                    self.create(), f"a.sums.*the unwrapper faulty is faulty: .*{reason}.*faulty.so"
                )
                self.assert_comes_back(*self.samples)

    def test_a_lying_overlap_is_not_believed(self) -> None:
        self.build("-DFAULT=LYING_OVERLAP")
        self.create()
        self.assertEqual(self.unwrapper_of("a.sums"), "faulty")
        self.assert_comes_back(*self.samples)

    def test_a_failure_in_one_segment_is_a_warning(self) -> None:
        self.write("a.sums", sums(words(9000) + noise(100) + words(20_000, 2)))
        self.build("-DFAULT=FAILS_INSTEAD_OF_DECLINING")
        self.assertRegex(self.create(), "a.sums.*faulty.*not ASCII")
        self.assert_comes_back(*self.samples)

    def test_a_crash_names_it_and_leaves_the_old_archive(self) -> None:
        self.pleat("create", "x.pleat", "notes.txt")
        old = self.read("x.pleat")
        for function in "CUT", "UNWRAP", "REBUILD":
            with self.subTest(function):
                self.build(f"-DFAULT=CRASHES_IN_{function}")
                before = set(self.dir.iterdir())
                message = self.create(status=-signal.SIGABRT)
                self.assertIn("faulty.so", message)
                self.assertIn("a.sums", message)
                self.assertEqual(self.read("x.pleat"), old)
                self.assertEqual(set(self.dir.iterdir()), before)

    def test_a_bad_descriptor_is_refused(self) -> None:
        self.build("-DDESCRIPTOR=.rebuild=0")
        self.assertIn("faulty", self.create(status=2))
        self.assertFalse((self.dir / "x.pleat").exists())
        self.assertIn("cut, unwrap and rebuild", self.pleat("codecs", *self.FOUND).out)


class UsingASoundPlugin(WithArchive):
    def setUp(self) -> None:
        super().setUp()
        self.build()

    def test_it_acts_only_after_with(self) -> None:
        for options in (), ("-L9",), ("-m", "best"):
            self.pleat("create", "-f", *self.FOUND, *options, "x.pleat", *self.samples)
            self.assertIsNone(self.unwrapper_of("a.sums"), options)
        plain_size = len(self.read("x.pleat"))
        self.assertIn("it has no plugin of its own for faulty", self.create())
        self.assertEqual(self.unwrapper_of("a.sums"), "faulty")
        self.assertIsNone(self.unwrapper_of("notes.txt"))
        self.assertLess(len(self.read("x.pleat")), plain_size * 2 // 3)
        self.assert_comes_back(*self.samples)

    def test_a_declined_segment_may_lie_between_accepted_ones(self) -> None:
        self.write("a.sums", sums(words(9000) + noise(100) + words(20_000, 2)))
        self.assertNotIn("is faulty", self.create())
        self.assertEqual(self.unwrapper_of("a.sums"), "faulty")
        self.assert_comes_back("a.sums")

    def test_an_open_file_is_one_with_an_equal_file_of_the_user(self) -> None:
        text = bytes(byte % 128 for byte in noise(100_000))
        self.write("notes.txt", text)
        self.write("a.sums", sums(text))
        self.create()
        self.assertLess(len(self.read("x.pleat")), len(text) * 1.1)
        self.assert_comes_back(*self.samples)

    def test_a_file_that_gains_nothing_stays_as_it_is(self) -> None:
        self.write("a.sums", sums(bytes(30_000)))
        self.assertNotIn("faulty", self.create())
        self.assertIsNone(self.unwrapper_of("a.sums"))

    def test_the_archive_remembers_it_until_without(self) -> None:
        self.create()
        for name, options, unwrapper in (
            ("b.sums", (), "faulty"),
            ("c.sums", ("--without", "faulty"), None),
            ("d.sums", (), None),
        ):
            self.write(name, sums(words(20_000, ord(name[0]))))
            self.pleat("add", *self.FOUND, *options, "x.pleat", name)
            self.assertEqual(self.unwrapper_of(name), unwrapper, name)
            self.assert_comes_back("a.sums", name)

    def test_without_it_only_its_own_entries_are_missing(self) -> None:
        self.create()
        listing = self.pleat("list", "x.pleat").out
        self.assertRegex(listing, r"faulty>\w+! .* a.sums\n")
        self.assertNotRegex(listing, r"!.* notes.txt\n")
        self.assertTrue(self.entries("x.pleat")["a.sums"]["plugin_missing"])
        message = self.pleat("extract", "x.pleat", "-C", "out", status=1).err
        self.assertIn("a.sums: it needs the unwrapper 'faulty', which is not installed", message)
        self.assert_only_notes_came_out()

    def assert_only_notes_came_out(self) -> None:
        self.assertEqual([path.name for path in (self.dir / "out").iterdir()], ["notes.txt"])
        self.assertEqual(self.read("out/notes.txt"), self.read("notes.txt"))

    def test_a_namesake_with_another_id_is_refused(self) -> None:
        self.create()
        self.build("-DDESCRIPTOR=.id=8")
        message = self.pleat("extract", *self.FOUND, "x.pleat", "-C", "out", status=1).err
        self.assertRegex(message, "a.sums: .*faulty.*ID")
        self.assert_only_notes_came_out()

    def test_a_namesake_that_rebuilds_other_bytes_is_detected(self) -> None:
        self.create()
        self.build("-DMASK=1")
        message = self.pleat("extract", *self.FOUND, "x.pleat", "-C", "out", status=1).err
        self.assertRegex(message, "a.sums: .*faulty")
        self.assert_only_notes_came_out()
        self.assertEqual(self.pleat("cat", *self.FOUND, "x.pleat", "a.sums", status=1).stdout, b"")

    def test_other_formats_refuse_it(self) -> None:
        result = self.pleat("create", *self.FOUND, "--with", "faulty", "x.zip", "a.sums", status=2)
        self.assertIn("faulty is an unwrapper, and only a .pleat archive can use one", result.err)
        self.assertFalse((self.dir / "x.zip").exists())

    def test_codecs_shows_it(self) -> None:
        overview = self.pleat("codecs", *self.FOUND).out
        self.assertRegex(overview, r"For --with and --without:[\w\s]* faulty\b")
        in_full = self.pleat("codecs", *self.FOUND, "faulty").out
        self.assertIn("faulty, an unwrapper: running sums of a text\n", in_full)
        self.assertIn("after --with faulty", in_full)
        listing = json.loads(self.pleat("codecs", *self.FOUND, "--json").out)
        by_name = {unwrapper["name"]: unwrapper for unwrapper in listing["unwrappers"]}
        self.assertEqual((by_name["faulty"]["id"], by_name["faulty"]["bundled"]), (7, False))
        self.assertTrue(by_name["gzip"]["bundled"])


def pem(content: bytes, width: int = 64) -> bytes:
    digits = base64.b64encode(content)
    body = b"".join(digits[at : at + width] + b"\n" for at in range(0, len(digits), width))
    return b"-----BEGIN DATA-----\n" + body + b"-----END DATA-----\n"


class TheExample(Case):
    def setUp(self) -> None:
        super().setUp()
        source = SOURCE / "sdk/example/pem.c"
        self.command("cc", "-shared", "-fPIC", f"-I{SOURCE}/sdk", source, "-o", "pem.so")

    def pack(self, content: bytes) -> tuple[str | None, str]:
        """Gives the unwrapper and the method that a file gets, once it has come back."""
        self.write("file", content)
        result = self.pleat("create", "-f", "--plugin-dir=.", "--with=pem", "x.pleat", "file")
        self.assertNotIn("faulty", result.err)
        self.assertEqual(self.pleat("cat", "--plugin-dir=.", "x.pleat", "file").stdout, content)
        entry = self.entries("x.pleat")["file"]
        return entry["unwrapper"], entry["method"]

    def test_a_photo_in_it_reaches_jpeg(self) -> None:
        self.assertEqual(self.pack(pem(jpegcraft.jpeg(jpegcraft.photo(200, 150)))), ("pem", "jpeg"))

    def test_it_takes_each_padding_and_declines_other_lines(self) -> None:
        for size in 9600, 9601, 9602:
            self.assertEqual(self.pack(pem(words(size)))[0], "pem")
        self.assertIsNone(self.pack(pem(words(9600), width=76))[0])
        self.assertIsNone(self.pack(pem(words(9600)).replace(b"\n", b"\r\n"))[0])
