"""How the containers give files to plugins that know them, shown with a made-up kind of file."""

import functools
import json
import shutil

import solid_reader
from harness import SOURCE, Case, noise, words

MIB = 1 << 20
LONG_SIZE = 2 * MIB + 300_000
LOW_HALVES = bytes(byte & 0x0F for byte in range(256))


@functools.cache
def high_halves():
    return bytes((at * at * 0x9E3779B97F4A7C15 >> 56) & 0xF0 for at in range(LONG_SIZE))


def nibbles(size, seed=1, tag=b""):
    """A file for tests/plugins/nibbles.c, which halves it. To others it looks like noise."""
    high = high_halves()[:size].translate(bytes(byte ^ seed << 4 & 0xF0 for byte in range(256)))
    low = noise(size, seed).translate(LOW_HALVES)
    body = (int.from_bytes(high, "big") | int.from_bytes(low, "big")).to_bytes(size, "big")
    return (b"NIBS" + bytes([seed << 4 & 0xF0]) + tag).ljust(16) + body[16:]


class WithNibbles(Case):
    def setUp(self):
        super().setUp()
        (self.dir / "p").mkdir()
        self.build("NONE")

    def build(self, fault):
        source = SOURCE / "tests/plugins/nibbles.c"
        flags = "-shared", "-fPIC", "-O2", f"-I{SOURCE}", f"-DFAULT={fault}"
        self.command("cc", *flags, source, "-o", "p/nibbles.so")

    def pleat(self, *argv, **options):
        return super().pleat(*argv, **{"env": {"PLEAT_PLUGIN_PATH": "p"}, **options})

    def size(self, name):
        return (self.dir / name).stat().st_size

    def methods(self, archive):
        files = (each for each in self.entries(archive).values() if each["type"] == "file")
        return {each["name"].removeprefix("d/"): each["method"] for each in files}

    def assert_holds_the_files(self, archive):
        shutil.rmtree(self.dir / "out", ignore_errors=True)
        self.pleat("extract", archive, "-C", "out")
        self.assert_same_tree("d", "out/d", times=False)

    def pack(self, archive, *options):
        """Returns each file's method."""
        self.messages = self.pleat("create", "-f", archive, "d", *options).err
        self.assert_holds_the_files(archive)
        return self.methods(archive)

    def make_mixture(self):
        """Returns the methods that the files should get, with None for the default."""
        self.write("d/a short", nibbles(20_000))
        self.write("d/b text", words(30_000))
        self.write("d/c declined", b"NIBS" + words(30_000, 1))
        self.write("d/d one part", nibbles(700_000, 2))
        self.write("d/e long text", words(1_200_000, 2))
        self.write("d/f parts", nibbles(LONG_SIZE, 3))
        self.write("d/g long declined", b"NIBS" + words(1_200_000, 3))
        self.write("d/h whole parts", nibbles(2 * MIB, 4))
        taken = "a short", "d one part", "f parts", "h whole parts"
        return {path.name: "nibbles" if path.name in taken else None for path in self.files()}

    def files(self):
        return sorted((self.dir / "d").iterdir())

    def assert_methods(self, expected, default, actual):
        self.assertEqual({name: method or default for name, method in expected.items()}, actual)


class Choosing(WithNibbles):
    def test_what_a_plugin_leaves_goes_to_the_default_method(self):
        expected = self.make_mixture()
        for archive, default in ("a.pleat", "bwt"), ("a.zip", "deflate"):
            for options in ["--with=nibbles"], ["-m", "nibbles"], ["--method-for=*=nibbles"]:
                with self.subTest(archive, options=options):
                    self.assert_methods(expected, default, self.pack(archive, *options))
                    self.assertIn("no plugin of its own for nibbles", self.messages)

    def test_convert_gives_it_the_same_files(self):
        expected = self.make_mixture()
        self.pleat("create", "a.tar", "d")
        for archive, default in ("a.pleat", "bwt"), ("a.zip", "deflate"):
            self.pleat("convert", "a.tar", archive, "--with", "nibbles")
            self.assert_methods(expected, default, self.methods(archive))
            self.assert_holds_the_files(archive)

    def test_a_stream_of_unknown_size_is_recognised(self):
        self.write("d/f", nibbles(LONG_SIZE))
        self.pleat("compress", "d/f", "-m", "deflate")
        for archive in "a.pleat", "a.zip":
            self.pleat("convert", "d/f.gz", archive, "--with", "nibbles")
            self.assertEqual({"f": "nibbles"}, self.methods(archive))
            self.assertEqual(nibbles(LONG_SIZE), self.pleat("cat", archive).stdout)

    def test_an_installed_plugin_does_not_act_unasked(self):
        self.write("d/f", nibbles(20_000))
        self.assertEqual({"f": "store"}, self.pack("a.pleat"))
        self.assertEqual({"f": "store"}, self.pack("a.zip"))

    def test_best_tries_it_unless_it_is_switched_off(self):
        self.write("d/f", nibbles(20_000))
        for archive in "a.pleat", "a.zip":
            self.assertEqual({"f": "nibbles"}, self.pack(archive, "-m", "best"))
            self.assertEqual({"f": "store"}, self.pack(archive, "-m", "best", "--without=nibbles"))

    def test_a_rule_comes_before_recognition(self):
        self.write("d/f", nibbles(20_000))
        self.write("d/g", nibbles(20_000, 2))
        methods = self.pack("a.pleat", "--with=nibbles", "--method-for=g=store")
        self.assertEqual({"f": "nibbles", "g": "store"}, methods)

    def test_a_plugin_without_a_recogniser_gets_each_file_that_a_rule_names(self):
        self.build("NO_RECOGNISER")
        for seed in 1, 2, 3:
            self.write(f"d/{seed}.nib", nibbles(20_001, seed))
        self.write("d/text.nib", words(20_000))
        expected = {"1.nib": "nibbles", "2.nib": "nibbles", "3.nib": "nibbles", "text.nib": None}
        for archive, default in ("a.pleat", "bwt"), ("a.zip", "deflate"):
            self.assert_methods(expected, default, self.pack(archive, "--method-for=*.nib=nibbles"))
        self.pleat("compact", "a.pleat")
        self.assert_methods(expected, "bwt", self.methods("a.pleat"))

    def test_declined_files_are_still_packed_together(self):
        for number in range(200):
            self.write(f"d/{number}", b"NIBS%d" % number + words(2000))
        self.pack("plain.pleat")
        self.pack("a.pleat", "--with=nibbles")
        self.assertLess(self.size("a.pleat"), self.size("plain.pleat") + 100)

    def test_it_must_beat_the_default_method_unless_it_is_named(self):
        self.write("d/tiny", nibbles(200))
        self.assertNotEqual({"tiny": "nibbles"}, self.pack("a.pleat", "--with=nibbles"))
        self.assertEqual({"tiny": "nibbles"}, self.pack("a.pleat", "-m", "nibbles"))

    def test_a_declined_part_of_a_long_file_goes_the_ordinary_way(self):
        self.write("d/f", nibbles(MIB) + words(MIB))
        self.pack("a.pleat", "--with=nibbles")
        self.assertLess(self.size("a.pleat"), MIB // 2 + MIB // 3)

    def test_too_little_memory_for_a_part_costs_only_the_gain(self):
        self.write("d/f", nibbles(MIB))
        for archive in "a.pleat", "a.zip":
            options = "--with=nibbles", "-m", "store", "--memory"
            self.assertEqual({"f": "store"}, self.pack(archive, *options, "2900K"))
            self.assertRegex(self.messages, "d/f: nibbles needs 4 MiB; raise .* --memory")
            self.assertEqual({"f": "nibbles"}, self.pack(archive, *options, "3200K"))
            self.assertNotIn("--memory", self.messages)

    def test_the_memory_never_changes_a_reproducible_archive(self):
        self.write("d/f", nibbles(MIB))
        for archive in "a.pleat", "a.zip":
            options = "--with=nibbles", "-m", "store", "--reproducible", "--memory=2900K"
            result = self.pleat("create", archive, "d", *options, status=2)
            self.assertIn("would not be reproducible", result.err)
            self.assertFalse((self.dir / archive).exists())

    def test_list_shows_the_method_of_most_of_a_file(self):
        self.write("d/f", b"NIBS\x10" + words(MIB + 99)[: MIB - 5] + nibbles(LONG_SIZE)[MIB:])
        self.assertEqual({"f": "nibbles"}, self.pack("a.pleat", "--with=nibbles"))

    def test_stored_parts_do_not_beat_the_default_method_in_zip(self):
        self.write("d/f", nibbles(65_536) + words(400_000))
        self.assertEqual({"f": "deflate"}, self.pack("a.zip", "-m", "nibbles,block=64K"))

    def test_convert_takes_entries_away_from_a_plugin(self):
        self.write("d/f", nibbles(20_000))
        self.write("d/text", words(20_000))
        for suffix in "zip", "pleat":
            self.pack(f"a.{suffix}", "--with=nibbles", "-m", "lzw")
            self.pleat("convert", f"a.{suffix}", f"b.{suffix}", "--without=nibbles")
            self.assertNotEqual("nibbles", self.methods(f"b.{suffix}")["f"])
            self.assert_holds_the_files(f"b.{suffix}")
        self.assertEqual("lzw", self.methods("b.zip")["text"])

    def test_the_bytes_do_not_depend_on_the_threads(self):
        self.make_mixture()
        for number in range(60):
            self.write(f"d/{number}", nibbles(5000 + number) if number % 3 else words(999, number))
        self.write("d/retagged", nibbles(LONG_SIZE, 3, b"new"))
        self.pleat("create", "a.tar", "d")
        for command in ["create", "a.pleat", "d"], ["convert", "a.tar", "a.pleat"]:
            archives = set()
            for threads in 1, 2, 7:
                self.pleat(*command, "-f", "--with=nibbles", "--reproducible", "-T", threads)
                archives.add(self.read("a.pleat"))
            self.assertEqual(1, len(archives))

    def test_wrong_names_are_refused(self):
        self.write("d/f", "text")
        for archive, options, message in (
            ("a.pleat", ["--with=nibble"], "did you mean 'nibbles'"),
            ("a.pleat", ["--without=bwt"], "'bwt' is a general method"),
            ("a.pleat", ["--without=other"], "no installed plugin 'other'"),
            ("a.zip", ["-m", "nibbles", "--without=nibbles"], "both with and without"),
            ("a.pleat", ["--method-for=*=x86+nibbles:1", "--without=nibbles"], "both with and"),
            ("a.zip", ["--with=nibbles", "--without=nibbles"], "both with and without"),
            ("a.7z", ["--with=nibbles"], "cannot honour --with"),
        ):
            self.assertIn(message, self.pleat("create", archive, "d", *options, status=2).err)
            self.assertFalse((self.dir / archive).exists())


class Faults(WithNibbles):
    def test_a_faulty_plugin_costs_no_file_and_is_named(self):
        expected = self.make_mixture()
        for fault, message in (
            ("DECODES_WRONGLY", "nibbles is faulty"),
            ("FAILS", "nibbles: out of sorts"),
            ("WANTS_TINY_PARTS", "sets part_size out of range"),
        ):
            self.build(fault)
            for archive in "a.pleat", "a.zip":
                with self.subTest(fault, archive=archive):
                    methods = self.pack(archive, "--with=nibbles")
                    self.assertEqual(expected.keys(), methods.keys())
                    self.assertNotIn("nibbles", methods.values())
                    self.assertRegex(self.messages, f"passed over: d/.*{message}")

    def test_list_marks_a_method_whose_plugin_is_missing(self):
        self.write("d/known", nibbles(MIB - 1000))
        self.write("d/mostly text", nibbles(MIB, 2) + words(3 * MIB))
        self.write("d/text", words(1000))
        for archive in "a.pleat", "a.zip":
            self.pack(archive, "--with=nibbles")
            self.assertNotIn("!", self.pleat("list", archive).out)
            listing = self.pleat("list", archive, env={})
            self.assertRegex(listing.out, r"nibbles! .* d/known")
            self.assertIn("2 entries cannot be extracted", listing.err)
            missing = {n for n, e in self.entries(archive, env={}).items() if e["plugin_missing"]}
            self.assertEqual({"d/known", "d/mostly text"}, missing)


class Versions(WithNibbles):
    def added_by(self, *argv):
        before = self.size("a.pleat")
        self.pleat("add", "a.pleat", "d", *argv)
        self.assert_holds_the_files("a.pleat")
        return self.size("a.pleat") - before

    def test_equal_files_are_stored_once(self):
        for name in "ab":
            self.write(f"d/short {name}", nibbles(100_000))
            self.write(f"d/long {name}", nibbles(LONG_SIZE, 2))
        self.pack("a.pleat", "--with=nibbles")
        self.assertLess(self.size("a.pleat"), (100_000 + LONG_SIZE) // 2 + 10_000)

    def test_a_new_tag_costs_a_chunk_and_compact_keeps_the_gain(self):
        self.write("d/f", nibbles(LONG_SIZE, 1, b"secret"))
        self.pack("a.pleat", "--with=nibbles")
        first = self.size("a.pleat")
        self.write("d/f", nibbles(LONG_SIZE, 1, b"public"))
        self.assertLess(self.added_by(), 270_000)
        self.pleat("compact", "a.pleat", "--keep", "1")
        self.assertLess(self.size("a.pleat"), first + 1000)
        self.assertNotIn(b"secret", self.read("a.pleat"))
        self.assertEqual({"f": "nibbles"}, self.methods("a.pleat"))
        self.assert_holds_the_files("a.pleat")
        self.pleat("test", "a.pleat")

    def test_compact_keeps_sharing_what_a_repacked_file_shared(self):
        self.write("d/f", nibbles(LONG_SIZE, 1, b"old"))
        self.pack("a.pleat", "--with=nibbles")
        first = self.size("a.pleat")
        self.write("d/f", nibbles(LONG_SIZE, 1, b"new"))
        self.write("d/another start", nibbles(MIB, 17) + nibbles(LONG_SIZE)[MIB:])
        self.added_by()
        self.pleat("compact", "a.pleat", "--keep", "1")
        self.assertLess(self.size("a.pleat"), first + MIB // 2 + 2000)
        self.assert_holds_the_files("a.pleat")

    def test_a_file_is_not_stored_again_when_the_choice_changes(self):
        self.write("d/f", nibbles(MIB))
        for first, then in ("--with", "--without"), ("--without", "--with"):
            self.pack("a.pleat", first, "nibbles")
            self.assertLess(self.added_by(then, "nibbles"), 3000)

    def test_the_archive_remembers_through_delete_and_compact(self):
        self.write("d/first", "text")
        self.pack("a.pleat", "--with=nibbles", "--method-for=*.log=lzw")
        self.pleat("delete", "a.pleat", "d/first")
        self.pleat("compact", "a.pleat", "--keep", "1")
        self.write("d/f", nibbles(20_000))
        self.write("d/a.log", words(20_000))
        self.write("d/a.txt", words(20_000, 1))
        self.added_by("--method-for=*.txt=ppm")
        methods = {"f": "nibbles", "a.log": "lzw", "a.txt": "ppm", "first": "store"}
        self.assertEqual(methods, self.methods("a.pleat"))

    def test_an_update_changes_what_is_remembered(self):
        self.write("d/first", "text")
        rules = "--method-for=*.a=lzw", "--method-for=*.b=lzw", "--method-for=*.c=lzw"
        self.pack("a.pleat", "-m", "store", "--with=nibbles", *rules)
        self.assertEqual(0, self.added_by("--sync", "--with=nibbles"))
        self.added_by("--sync", "--without=nibbles", "--method-for=*.b=ppm", "--method-for=*.c=")
        self.assertEqual(0, self.added_by("--sync"))
        self.write("d/f", nibbles(20_000))
        for seed, suffix in enumerate("abc"):
            self.write(f"d/new.{suffix}", words(20_000, seed))
        self.added_by("--sync")
        methods = {"first": "store", "f": "store", "new.a": "lzw", "new.b": "ppm", "new.c": "bwt"}
        self.assertEqual(methods, self.methods("a.pleat"))

    def test_switching_a_plugin_off_removes_its_rules_even_if_it_is_gone(self):
        self.write("d/first", "text")
        self.pack("a.pleat", "--method-for=f=nibbles", "--method-for=g=lzw")
        self.pleat("add", "a.pleat", "d", "--without=nibbles", env={})
        self.write("d/f", nibbles(20_000))
        self.write("d/g", words(20_000))
        self.added_by()
        self.assertEqual(["store", "lzw"], [self.methods("a.pleat")[name] for name in "fg"])

    def test_versions_shows_what_is_remembered(self):
        self.write("d/first", "text")
        self.pack("a.pleat", "--with=nibbles", "--without=jpeg", "--method-for=*.\x1b=lzw")
        self.assertIn(
            "with: --with nibbles --without jpeg --method-for $'*.\\x1b=lzw'\n",
            self.pleat("versions", "a.pleat", env={}).out,
        )
        shown = json.loads(self.pleat("versions", "a.pleat", "--json").stdout)
        self.assertEqual(
            [["nibbles"], ["jpeg"], ["*.\x1b=lzw"]],
            [shown[key] for key in ("with", "without", "method_for")],
        )

    def test_removing_a_rule_that_is_not_there_is_said(self):
        self.write("d/first", "text")
        self.pack("a.pleat", "--method-for=*.md=lzw")
        mistyped = self.pleat("add", "a.pleat", "d", "--method-for=*.MD=")
        self.assertIn("no rule for '*.MD'", mistyped.err)
        self.assertNotIn("no rule", self.pleat("add", "a.pleat", "d", "--method-for=*.md=").err)

    def test_a_remembered_plugin_that_is_missing_is_named_and_not_forgotten(self):
        self.write("d/first", "text")
        for option in "--with=nibbles", "--method-for=?=nibbles":
            self.pack("a.pleat", option)
            self.write("d/f", nibbles(20_000))
            self.assertIn("nibbles", self.pleat("add", "a.pleat", "d/f", env={}).err)
            self.write("d/g", nibbles(20_000, 2))
            self.pleat("add", "a.pleat", "d/g")
            methods = self.methods("a.pleat")
            self.assertEqual(("store", "nibbles"), (methods["f"], methods["g"]))
            self.shell("rm d/f d/g")

    def test_the_documented_reader_finds_the_preferences(self):
        self.write("d/f", "text")
        self.pack("a.pleat", "-m", "store", "--with=nibbles", "--method-for=*.log=lzw")
        archive = solid_reader.Archive(self.read("a.pleat"))
        self.assertEqual([b"=*.log=lzw", b"+nibbles"], archive.preferences)


class Bench(WithNibbles):
    def test_it_shows_what_a_plugin_gains(self):
        self.write("d/f", nibbles(20_000))
        self.write("d/text", words(20_000))
        results = json.loads(self.pleat("bench", "d", "--json").stdout)["results"]
        by_name = {each["label"]: each for each in results}
        taken = by_name["nibbles"]["taken"]
        self.assertEqual((1, 20_000), (taken["files"], taken["size"]))
        gain = taken["default_packed_size"] - taken["packed_size"]
        self.assertEqual(by_name["bwt"]["packed_size"] - gain, by_name["nibbles"]["packed_size"])
        percent = 100 * gain / taken["default_packed_size"]
        self.assertRegex(
            self.pleat("bench", "d", "-m", "nibbles").out,
            rf"takes 1 of 2 files, .*: {percent:.1f}% less than bwt",
        )

    def test_a_plugin_that_recognises_nothing_gets_no_row(self):
        self.write("d/text", words(2000))
        self.assertNotIn("nibbles", self.pleat("bench", "d").out)
