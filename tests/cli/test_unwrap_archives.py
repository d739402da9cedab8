"""Every command on archives with unwrapped content, also damaged and false ones."""

import functools
import json
import random
import shutil
import zlib

import wrapcraft
from harness import SOURCE, Case, noise, words
from solid_reader import Archive, Segment, Slice, Unwrapped, blake2b
from solidcraft import build, entry, numbers, stored
from wrapcraft import gzip, tar_of, zip_of

KEYS = SOURCE / "tests" / "golden" / "protected"
READABLE = ("-m", "store", "--with", "gzip", "--with", "zip", "--with", "tar")


@functools.cache
def long_file():
    """Several segments at two depths, with members that cross them."""
    members = {f"{number}.jar": zip_of({"a": words(900_000, number)}) for number in range(3)}
    return gzip(tar_of({"first": words(5_000_000, 7), **members, "last": noise(99)}), 1)


class Commands(Case):
    def setUp(self):
        super().setUp()
        self.write("in/long", long_file())
        for name, content in wrapcraft.files_of_each_kind().items():
            self.write(f"in/{name}", content)
        (self.dir / "in/again").hardlink_to(self.dir / "in/plain.zip")
        shutil.copy(self.dir / "in/long", self.dir / "in/copy")

    def assert_whole(self, archive, *options):
        self.assertEqual("gzip", self.entries(archive, *options)["in/long"]["unwrapper"])
        self.pleat("extract", "--overwrite", archive, "-C", "out", *options)
        self.assert_same_tree("in", "out/in", times=False)

    def test_any_range_can_be_read(self):
        self.pleat("create", "a.pleat", "in")
        data, rng = long_file(), random.Random(0)
        for first in (0, len(data) - 9, *(rng.randrange(len(data)) for _ in range(6))):
            last = first + rng.choice((0, 5000, 900_000))
            result = self.pleat("cat", "a.pleat", "in/long", "--range", f"{first}-{last}")
            self.assertTrue(data[first : last + 1] == result.stdout)

    def test_diff_sees_a_change_and_list_has_the_digest_of_the_file(self):
        self.pleat("create", "a.pleat", "in")
        self.pleat("diff", "a.pleat")
        self.assertEqual(blake2b(long_file()).hex(), self.entries("a.pleat")["in/long"]["blake2b"])
        self.write("in/long", long_file()[:-1] + b"x")
        self.assertIn("in/long", self.pleat("diff", "a.pleat", status=1).out)

    def test_convert_rebuilds_and_unwraps(self):
        self.pleat("create", "a.pleat", "in")
        for source, target in ("a.pleat", "b.tar"), ("b.tar", "c.zip"), ("c.zip", "d.pleat"):
            self.pleat("convert", source, target)
        self.assert_whole("d.pleat")

    def test_with_encryption_and_parity(self):
        key = ("--identity", KEYS / "identity.txt")
        recipient = next(
            w for w in (KEYS / "identity.txt").read_text().split() if w.startswith("age1")
        )
        self.pleat("create", "a.pleat", "in", "--recipient", recipient, "--recovery", "5")
        data = bytearray(self.read("a.pleat"))
        self.assertNotIn(b"unwrapped", data)
        data[50_000:53_000] = bytes(3000)
        self.write("a.pleat", data)
        self.pleat("repair", "a.pleat")
        self.assert_whole("a.pleat", *key)

    def test_one_thread_and_little_memory_do(self):
        self.pleat("create", "a.pleat", "in", "-o", "block=1M")
        self.assert_whole("a.pleat")
        self.pleat("test", "a.pleat", "-T1", "--memory", "48M")
        self.pleat("test", "a.pleat", "-T9")

    def test_unwrapping_goes_on_after_much_other_content_and_threads_change_no_byte(self):
        self.write("in/long-plain", noise(9 << 20))
        self.write("in/more", gzip(tar_of({"doc": zip_of({"a": words(90_000, 11)})})))
        for threads in 1, 4:
            self.pleat("create", f"{threads}.pleat", "in", "--reproducible", f"-T{threads}")
        self.assertTrue(self.read("1.pleat") == self.read("4.pleat"))
        self.assertEqual("gzip", self.entries("4.pleat")["in/more"]["unwrapper"])
        self.assert_whole("4.pleat")


class Compacting(Case):
    def test_it_keeps_the_parts_of_kept_versions_and_no_others(self):
        secret, text = b"the secret " + words(3000, 5), words(9000)
        for number, body in enumerate((secret, text, text + b"more")):
            inner = zip_of({**wrapcraft.document(body), "n": b"%d" % number})
            self.write("a", gzip(tar_of({"doc": inner})))
            self.write(f"version-{number + 1}", self.read("a"))
            self.pleat("add", "a.pleat", "a", *READABLE)
        self.assertIn(secret, self.read("a.pleat"))
        self.pleat("compact", "a.pleat", "--keep", "2")
        self.assertNotIn(secret[:40], self.read("a.pleat"))
        self.assertEqual(1, self.read("a.pleat").count(noise(20_000)))
        for version in 1, 2:
            result = self.pleat("cat", "a.pleat", "a", "--at", version)
            self.assertEqual(self.read(f"version-{version + 1}"), result.stdout)
        self.pleat("test", "a.pleat")

    def test_the_feature_is_named_from_the_first_version_that_needs_it_until_none_does(self):
        for name, content in ("text", words(900)), ("a.gz", gzip(words(9000))), ("more", b"x"):
            self.write(name, content)
            self.pleat("add", "a.pleat", name, *READABLE)
        named = [b"unwrapped" in Archive(self.read("a.pleat"), n).features for n in (1, 2, 3)]
        self.assertEqual([False, True, True], named)
        self.pleat("delete", "a.pleat", "a.gz")
        self.pleat("compact", "a.pleat", "--keep", "1")
        self.assertNotIn(b"unwrapped", self.read("a.pleat"))

    def write_as_an_older_release(self, *files):
        entries = [entry(b"%d" % number, number) for number in range(len(files))]
        extents = [[(0, sum(map(len, files[:n])), len(file))] for n, file in enumerate(files)]
        self.write("a.pleat", build(entries, extents, [stored(b"".join(files))]))

    def unwrappers(self):
        self.pleat("test", "a.pleat")
        return [each["unwrapper"] for each in self.entries("a.pleat").values()]

    def test_it_unwraps_what_an_older_release_stored(self):
        text = words(2_500_000)
        self.write_as_an_older_release(
            gzip(text), noise(999), gzip(b"new" + text), gzip(text)[:999]
        )
        self.write("later", b"an update must not forget the older files")
        self.pleat("add", "a.pleat", "later")
        self.pleat("compact", "a.pleat")
        self.assertEqual(["gzip", None, "gzip", None, None], self.unwrappers())
        self.assertLess(len(self.read("a.pleat")), len(gzip(text)))

    def test_it_leaves_what_was_left_on_purpose_unless_a_level_is_named(self):
        self.write("a", gzip(words(9000)))
        self.write("b", wrapcraft.png_of(200, 200))
        self.write("c", zip_of({"a": words(9000, 1)}))
        self.pleat("create", "a.pleat", "a", "b", "c", "-1", "--without", "zip")
        for options, expected in (
            ([], [None, None, None]),
            (["-L", "5"], ["gzip", None, None]),
            (["-L", "7"], ["gzip", "png", None]),
        ):
            self.pleat("compact", "a.pleat", *options)
            self.assertEqual(expected, self.unwrappers())


class Damage(Case):
    def spoil(self, text):
        data = bytearray(self.read("a.pleat"))
        data[data.index(text)] ^= 1
        self.write("a.pleat", data)

    def test_it_is_reported_under_the_outer_names_and_an_update_mends_it(self):
        shared = noise(30_000)
        self.write("in/one", zip_of({"shared": shared, "own": words(900)}))
        self.write("in/two", gzip(tar_of({"x.zip": zip_of({"shared": shared})})))
        self.pleat("create", "a.pleat", "in", *READABLE)
        self.write("in/sound", gzip(words(9000, 1)))
        self.pleat("add", "a.pleat", "in")
        self.spoil(shared)
        result = self.pleat("extract", "a.pleat", "--salvage", "-C", "out", status=1)
        for name in "one", "two":
            self.assertRegex(result.err, f"in/{name}: damaged")
        self.assertEqual(self.read("in/sound"), self.read("out/in/sound"))
        self.shell("touch in/one in/two; pleat add a.pleat in; pleat diff a.pleat")
        self.shell("pleat compact a.pleat; pleat test a.pleat")

    def test_a_range_needs_only_its_own_segments(self):
        text = words(12_000_000)
        self.write("a", gzip(text, 1))
        self.pleat("create", "a.pleat", "a", *READABLE)
        self.spoil(text[999:1099])
        self.pleat("test", "a.pleat", status=1)
        result = self.pleat("cat", "a.pleat", "a", "--range", "-100000")
        self.assertTrue(self.read("a")[-100_000:] == result.stdout)

    def test_a_lost_digest_is_computed_from_the_rebuilt_file(self):
        self.write("a", gzip(words(9000)))
        self.pleat("create", "a.pleat", "a", *READABLE)
        digest = blake2b(self.read("a"))
        self.spoil(digest)
        self.assertIn("have been computed", self.pleat("compact", "a.pleat").err)
        self.assertEqual(digest.hex(), self.entries("a.pleat")["a"]["blake2b"])


class FalseRows(Case):
    INNER = b"abcdefgh"
    PARTS = [Slice(0, 0, None), Slice(1, 0, None)]
    MODEL = numbers(2, 15, 4096, 258, 258, 32, 0, 3, 32506, 4096)

    def craft(self, *rows, recipe=numbers(1, 8)):
        """The entry has the last of the rows, which follow a recipe and its inner bytes."""
        contents = [[(0, 0, len(recipe))], [(1, 0, len(self.INNER))], *rows]
        digests = [blake2b(recipe), bytes(32), *[blake2b(self.INNER)] * len(rows)]
        blocks = [stored(recipe), stored(self.INNER)]
        needs = [(2, b"unwrapped")]
        self.write("a.pleat", build([entry(b"a", len(rows) + 1)], contents, blocks, digests, needs))

    def row(self, size=8, crc=zlib.crc32(INNER), slices=PARTS, name=b"zip", id=1, count=1):
        return Unwrapped(id, name, [Segment(size, crc, slices)] * count)

    def assert_refused(self, message, *options):
        result = self.pleat("cat", "a.pleat", "a", *options, status=(1, 2), timeout=20)
        self.assertRegex(result.err, message)
        self.assertEqual(b"", result.stdout)

    def test_a_sound_one_opens(self):
        self.craft(self.row(), self.row(crc=None, slices=[Slice(2, 0, 8)]))
        self.assertEqual(self.INNER, self.pleat("cat", "a.pleat", "a").stdout)

    def test_false_sizes_and_slices(self):
        for row, message in (
            (self.row(size=9), "a: damaged zip data: a recipe does not fit"),
            (self.row(size=7), "a: damaged zip data: a step of a recipe is invalid"),
            (self.row(size=2**26 + 1), "malformed"),
            (self.row(crc=1), "a: damaged: what zip has rebuilt fails its CRC-32"),
            (self.row(slices=[Slice(0, 0, None), Slice(1, 1, 8)]), "past the end of its content"),
            (self.row(slices=[Slice(0, 0, None), Slice(9, 0, None)]), "does not exist"),
            (self.row(crc=None, slices=[Slice(0, 0, None)]), "has not the size of its slice"),
            (self.row(count=0), "malformed"),
            (self.row(name=b""), "malformed"),
        ):
            with self.subTest(row):
                self.craft(row)
                self.assert_refused(message)

    def test_a_row_that_is_a_part_of_itself_or_too_high(self):
        chain = [self.row(crc=None, slices=[Slice(number, 0, 8)]) for number in range(1, 6)]
        for rows in [self.row(slices=[Slice(0, 0, None), Slice(2, 0, None)])], chain:
            self.craft(*rows)
            self.assert_refused("nested too deeply")
            self.assertIn("nested too deeply", self.pleat("compact", "a.pleat", status=(1, 2)).err)

    def test_a_huge_size_meets_the_limit_before_any_work(self):
        self.craft(self.row(size=2**26, count=50_000))
        self.assert_refused("limit", "--max-size", "1G")

    def test_false_recipes(self):
        for recipe in (
            numbers(5),
            numbers(0, 99),
            numbers(4, 8),
            numbers(3, 0, 8, 0),
            numbers(2, 15, 0, 258, 258, 32, 0, 3, 32506, 4096),
            self.MODEL + numbers(3, 0, 2**22, 0),
            self.MODEL + numbers(3, 2, 8, 5, 5, 0),
            self.MODEL + numbers(3, 0, 8, 9) + b"\xff" * 9,
        ):
            with self.subTest(recipe):
                self.craft(self.row(), recipe=recipe)
                self.assert_refused("a: damaged zip data")

    def test_an_unwrapper_that_is_missing_or_has_another_id_is_named(self):
        for row, message in (self.row(name=b"odd"), "'odd', which is not"), (
            self.row(id=2),
            "ID 2",
        ):
            self.craft(row)
            self.assert_refused(f"a: it needs the unwrapper .*{message}")
            (listed,) = json.loads(self.pleat("list", "a.pleat", "--json").stdout)["entries"]
            self.assertEqual((True, 8), (listed["plugin_missing"], listed["size"]))
