"""ISO 9660 images, alone and beside UDF: those of real writers, and crafted ones."""

import io
import os
import re
import tarfile

import isocraft as iso
from harness import Case, noise, snapshot, words
from isocraft import DATA, SECTOR, both, entry, folder, image, posix, record

GENISOIMAGE = "genisoimage -quiet -input-charset utf-8"
LONG_NAME = "a long name, " * 17 + "é"


class DiscCase(Case):
    def extract(self, archive="a", *argv, status=0):
        """Into a fresh folder "out". Returns the messages."""
        self.shell("rm -rf out")
        return self.pleat("extract", "-q", archive, "-C", "out", *argv, status=status).err

    def files(self):
        out = self.dir / "out"
        paths = (path for path in out.rglob("*") if path.is_file())
        return {str(path.relative_to(out)): path.read_bytes() for path in paths}


class Writers(DiscCase):
    def setUp(self):
        super().setUp()
        self.need_tools("genisoimage")
        tree = self.make_tree("in")
        self.write(f"in/{LONG_NAME}", words(40_000) + bytes(99_000) + words(9) + bytes(99_000))
        self.write("in/" + "deep/" * 17 + "bottom", "of a folder that is moved twice")
        self.write("in/données/vide é")
        long_target = "../../" + "".join(f"folder-name-{i:02}/" for i in range(20)) + "file"
        for number, target in enumerate([long_target, "x" * 240, "/", "/a/../b", "./c", ".."]):
            (tree / f"link{number}").symlink_to(target)

    def assert_gives_the_tree(self, archive="a"):
        self.assertEqual("", self.extract(archive))
        self.assert_same_tree("in", "out")

    def test_genisoimage(self):
        for options in ("-R", "-R -J", "-R -XA", "-R -XA -J", "-R -udf", "-R -J -hide-rr-moved"):
            with self.subTest(options):
                self.shell(f"{GENISOIMAGE} {options} -o a in")
                self.assert_gives_the_tree()

    def test_xorriso(self):
        self.need_tools("xorriso")
        for options in (
            "-joliet on -compliance iso_9660_1999",
            "-compliance deep_paths_off",
            "-joliet on -compliance deep_paths_off -rr_reloc_dir .rr_moved",
            "-set_filter_r --zisofs / --",
            "-zisofs version_2=on -set_filter_r --zisofs / --",
        ):
            with self.subTest(options):
                self.shell(f"rm -f a; xorriso -outdev a -map in / {options}")
                self.assert_gives_the_tree()

    def test_zisofs_of_genisoimage(self):
        self.need_tools("mkzftree")
        self.shell(f"mkzftree in z; {GENISOIMAGE} -R -J -z -o a z")
        self.extract()
        self.assertEqual(self.read(f"in/{LONG_NAME}"), self.read(f"out/{LONG_NAME}"))

    def test_compressed_and_from_a_pipe(self):
        self.shell(f"{GENISOIMAGE} -R -o a in; gzip -k a")
        self.assert_gives_the_tree("a.gz")
        for name in ("a", "a.gz"):
            self.shell(f"rm -rf out; cat {name} | pleat extract - -C out")
            self.assert_same_tree("in", "out")

    def test_each_file_comes_once_whatever_the_sides_call_it(self):
        self.shell(f"{GENISOIMAGE} -R -o a in")
        count = sum(each["type"] == "file" for each in self.entries("a").values())
        for options in (
            "",
            "-J",
            "-udf",
            "-udf -J",
            "-iso-level 4",
            "-J -T -hide-joliet-trans-tbl",
        ):
            with self.subTest(options):
                self.shell(f"genisoimage -quiet -input-charset iso8859-1 -D {options} -o a in")
                self.assertEqual("", self.extract())
                self.assertEqual(count, len(self.files()))
                self.assertIn("readme.txt" if options else "README.TXT", self.files())

    def test_a_changed_name_may_be_that_of_another_file(self):
        wanted = {name: name.encode() for name in ("a:b", "a_b", "README", "readme", "Readme")}
        for name, content in {**wanted, "empty": b""}.items():
            self.write(f"s/{name}", content)
        self.need_tools("xorriso")
        for options in ("-compliance no_j_force_dots_off", "-compliance iso_9660_1999"):
            self.shell(f"rm -f a; xorriso -outdev a -joliet on {options} -map s /")
            self.assertEqual("", self.extract())
            self.assertEqual({**wanted, "empty": b""}, self.files())

    def test_the_tree_of_iso_9660_1999_has_the_long_names(self):
        self.need_tools("xorriso")
        self.shell("xorriso -outdev a -rockridge off -compliance iso_9660_1999 -map in/données /")
        self.extract()
        self.assertEqual({"vide é", "日本語 file.txt"}, set(self.files()))

    def test_hard_links_but_none_between_empty_files(self):
        os.link(self.dir / "in/readme.txt", self.dir / "in/bin/twin")
        self.shell(f"touch -r in/empty in/void; {GENISOIMAGE} -R -J -o a in")
        self.assert_gives_the_tree()
        counts = [(self.dir / "out" / name).stat().st_nlink for name in ("bin/twin", "void")]
        self.assertEqual([2, 1], counts)

    def test_time_zones(self):
        for zone in ("WEST+9:30", "EAST-12:45"):
            self.shell(f"{GENISOIMAGE} -R -o a in", env={"TZ": zone})
            self.assert_gives_the_tree()

    def test_a_hidden_boot_catalog_costs_nothing(self):
        self.write("in/boot.img", bytes(SECTOR))
        self.shell(f"{GENISOIMAGE} -R -udf -b boot.img -no-emul-boot -hide boot.catalog -o a in")
        self.assert_gives_the_tree()

    def test_files_that_are_hidden_from_rock_ridge_are_added(self):
        os.link(self.dir / "in/readme.txt", self.dir / "in/twin")
        hidden = {"private/key", "empty", "twin"}
        wanted = snapshot(self.dir / "in")
        for side in ("-udf", "-J"):
            with self.subTest(side):
                self.shell(f"{GENISOIMAGE} -R {side} -hide key -hide empty -hide twin -o a in")
                self.extract()
                found = snapshot(self.dir / "out")
                self.assertEqual(set(wanted), set(found))
                for name in wanted:
                    part = slice(1, 2) if name in hidden else slice(None)
                    self.assertEqual(wanted[name][part], found[name][part], name)

    def test_a_file_that_is_hidden_from_udf_is_added(self):
        self.write("s/Only on UDF", "one")
        self.write("s/other", "two")
        self.shell(f"{GENISOIMAGE} -udf -hide 'Only*' -hide-joliet other -o a s")
        self.extract()
        self.assertEqual({"Only on UDF": b"one", "OTHER": b"two"}, self.files())

    def test_the_note_that_stands_for_a_udf_side_is_no_file(self):
        self.write("s/setup.exe", "program")
        self.write("s/README.TXT", "This disc needs UDF.")
        self.shell(f"{GENISOIMAGE} -udf -hide setup.exe -hide-joliet README.TXT -o a s")
        self.extract()
        self.assertEqual({"setup.exe": b"program"}, self.files())

    def test_truncation(self):
        self.shell(f"{GENISOIMAGE} -R -J -o a in")
        sound = self.read("a")
        self.write("cut", sound[: sound.index(noise(20_000)) + 10_000])
        self.shell("gzip < a > a.gz")
        self.write("cut.gz", self.read("a.gz")[:-5000])
        for name in ("cut", "cut.gz"):
            self.assertIn("truncated", self.pleat("list", name, status=1).err)
            self.assertIn("truncated", self.extract(name, status=1))
            self.assertEqual(words(5000), self.read("out/readme.txt"))
            for path, content in self.files().items():
                self.assertEqual(self.read(f"in/{path}"), content)
        for size in range(16 * SECTOR + 100, sound.index(words(5000)), 3 * SECTOR):
            err = self.pleat("test", self.write("cut", sound[:size]), status=(1, 2)).err
            self.assertIn("truncated", err)
        self.assertIn("no file lies", self.extract(self.write("cut", sound[: -9 * SECTOR])))
        self.assert_same_tree("in", "out")

    def test_a_damaged_compressed_image_gives_nothing(self):
        self.shell(f"{GENISOIMAGE} -R in | gzip > a")
        self.write("a", self.read("a")[:-8] + bytes(4) + self.read("a")[-4:])
        self.assertIn("damaged", self.extract(status=(1, 2)))
        self.assertEqual({}, self.files())


class Sessions(DiscCase):
    BOTH = {"old": b"first", LONG_NAME: b"second"}

    def setUp(self):
        super().setUp()
        self.need_tools("genisoimage")
        self.write("one/old", "first")
        self.write(f"two/{LONG_NAME}", "second")
        self.shell(f"{GENISOIMAGE} -R -J -o first one")

    def grow(self, whole: bytes, previous: int, gap: int, source: str) -> tuple[bytes, int]:
        """Leaves the new session in "later". Returns the disc, and that session's first sector."""
        start = len(whole) // SECTOR + gap
        self.write("so-far", whole)
        self.shell(f"{GENISOIMAGE} -R -J -C {previous},{start} -M so-far -o later {source}")
        return whole + bytes(gap * SECTOR) + self.read("later"), start

    def test_descriptors_that_were_copied_to_the_front(self):
        self.need_tools("xorriso")
        self.shell("xorriso -outdev a -map one /")
        for name in ("a", "first"):
            self.shell(f"xorriso -dev {name} -map two /")
            self.assertEqual("", self.extract(name))
            self.assertEqual(self.BOTH, self.files())

    def test_sessions_that_follow_each_other(self):
        self.write("three/new", "third")
        for gap in (0, 11_400):
            whole, start = self.grow(self.read("first"), 0, gap, "two")
            self.extract(self.write("a", whole))
            self.assertEqual(self.BOTH, self.files())
            self.extract(self.write("a", self.grow(whole, start, 7, "three")[0]))
            self.assertEqual({**self.BOTH, "new": b"third"}, self.files())
            self.assertIn("newest", self.pleat("list", "a").err)

    def test_a_lone_later_session_names_what_it_lacks(self):
        for gap in (0, 11_400):
            self.grow(self.read("first"), 0, gap, "two")
            self.assertLessEqual(set(self.BOTH), set(self.entries("later")))
            err = self.extract("later", status=1)
            self.assertIn("old: its content is in an earlier session", err)
            self.assertNotRegex(err, "damaged|truncated")
            self.assertEqual({LONG_NAME: b"second"}, self.files())

    def test_another_image_that_follows_is_no_session(self):
        self.shell(f"{GENISOIMAGE} -R two | cat first - > a")
        self.extract()
        self.assertEqual({"old": b"first"}, self.files())


class Crafted(DiscCase):
    def read_image(self, *parts, status=0, **options):
        return self.extract(self.write("a", image(*parts, **options)), status=status)

    def test_sections_attribute_records_and_interleaving(self):
        a, b, c, d = (letter * SECTOR for letter in (b"a", b"b", b"c", b"d"))
        records = [
            record(b"PARTS;1", DATA + 2, SECTOR, flags=iso.CONTINUED),
            record(b"PARTS;1", DATA, 5),
            record(b"BEHIND;1", DATA, 5, attributes=1),
            record(b"UNITS;1", DATA + 1, SECTOR + 5, unit=1, gap=1),
            record(b"BOTH;1", DATA + 1, 5, attributes=1, unit=1, gap=1),
        ]
        self.read_image(records, [a, b, c, d])
        wanted = {"PARTS": c + a[:5], "BEHIND": b[:5], "UNITS": b + d[:5], "BOTH": d[:5]}
        self.assertEqual(wanted, self.files())
        self.assertEqual(iso.TIME, snapshot(self.dir / "out")["PARTS"][2])

    def test_small_blocks(self):
        self.read_image([record(b"F;1", 4 * DATA + 1, 4)], [bytes(512) + b"here"], block=512)
        self.assertEqual({"F": b"here"}, self.files())

    def test_versions_and_associated_files(self):
        records = [
            record(b"F.;12", DATA, 4, flags=iso.ASSOCIATED),
            record(b"F.;12", DATA + 1, 3),
            record(b"F.;1", DATA + 2, 3),
        ]
        self.read_image(records, [b"fork", b"new", b"old"])
        self.assertEqual({"=F": b"fork", "F": b"new", "F.;1": b"old"}, self.files())

    def test_a_joliet_name_that_is_cut_inside_a_character(self):
        name = "😀😀".encode("utf-16-be")[:-2]
        self.read_image([record(b"F", DATA, 1)], [b"x"], joliet=[record(name, DATA, 1)])
        self.assertEqual({"😀\ufffd": b"x"}, self.files())

    def test_a_copy_for_each_side_is_one_file_unless_they_differ(self):
        joliet = [record("Long name".encode("utf-16-be"), DATA + 1, 3)]
        self.read_image([record(b"LONG_NAM", DATA, 3)], [b"one", b"one"], joliet=joliet)
        self.assertEqual({"Long name": b"one"}, self.files())
        self.read_image([record(b"LONG_NAM", DATA, 3)], [b"one", b"two"], joliet=joliet)
        self.assertEqual({"LONG_NAM": b"one", "Long name": b"two"}, self.files())
        err = self.read_image(
            [record(b"Long name", DATA, 3)], [b"1", b"2"], joliet=joliet, status=1
        )
        self.assertIn("Long name: the image's ISO 9660 side has a different file", err)

    def test_shared_content_with_other_attributes_is_no_link(self):
        records = [record(b"A", DATA, 1, posix(0o100600)), record(b"B", DATA, 1, posix(0o100755))]
        self.read_image(records, [b"x"], iso.rock_ridge())
        modes = [mode for mode, _, _ in map(snapshot(self.dir / "out").get, "AB")]
        self.assertEqual(["-rw-------", "-rwxr-xr-x"], modes)

    def test_rarer_entries_of_rock_ridge(self):
        times = entry(b"TF", b"\x83" + b"1999010100000000\0" + b"2020091310264025\xf8")
        name = entry(b"NM", b"\1na") + entry(b"NM", b"\0me") + entry(b"ST") + entry(b"NM", b"\0!")
        uses = [
            posix(0o100644) + times + name,
            posix(0o20600, b"apart") + entry(b"PN", both(4, 300)),
            posix(0o60600, b"joined") + entry(b"PN", both(0, os.makedev(4, 300))),
        ]
        records = [record(b"F", use=b"???" + use) for use in uses]
        self.write("a", image(records, use=iso.rock_ridge(skipped=3)))
        converted = self.pleat("convert", "a", "-", "--format", "tar").stdout
        members = tarfile.open(fileobj=io.BytesIO(converted))
        self.extract("a", "name")
        self.assertEqual(iso.TIME + 0.25, (self.dir / "out/name").stat().st_mtime)
        for device in map(members.getmember, ("apart", "joined")):
            numbers = device.devmajor, device.devminor, device.uid, device.gid
            self.assertEqual((4, 300, 7, 8), numbers)

    def test_what_is_lacking_is_named(self):
        for lack, use, disc in (
            ("sparse", entry(b"SF", both(0, 9) + b"\1"), 2),
            ("zisofs2", entry(b"ZF", b"XZ\6\x11" + bytes([9]) + bytes(7)), 2),
            ("earlier disc", b"", 1),
        ):
            records = [record(b"F", DATA, 1, use, disc=disc), record(b"G", DATA + 1, 1, disc=2)]
            err = self.read_image(records, [b"f", b"g"], iso.rock_ridge(), disc=2, status=1)
            self.assertIn(lack, err)
            self.assertNotIn("damaged", err)
            self.assertEqual({"G": b"g"}, self.files())

    def test_zisofs_is_checked(self):
        use, stored = iso.zisofs(words(900))
        records = [record(b"F", DATA, len(stored), use)]
        self.read_image(records, [stored], iso.rock_ridge())
        self.assertEqual({"F": words(900)}, self.files())
        self.assertEqual("deflate", self.entries("a")["F"]["method"])
        self.assertRegex(self.pleat("info", "a").out, "Plugins: +deflate")
        for at in (0, 8, 13, 16, 21, 24, 99, -1):
            bad = bytearray(stored)
            bad[at] ^= 0x10
            self.assertIn("damaged", self.read_image(records, [bad], iso.rock_ridge(), status=1))

    def test_zisofs_with_a_mark_on_one_name_only(self):
        use, stored = iso.zisofs(words(900))
        records = [record(b"A", DATA, len(stored)), record(b"B", DATA, len(stored), use)]
        self.read_image(records, [stored], iso.rock_ridge())
        self.assertEqual({"A": words(900), "B": words(900)}, self.files())

    def test_a_fault_is_named_and_costs_no_other_file(self):
        circle = iso.continuation(DATA + 1, 28)
        for fault, bad in (
            ("holds itself", folder(b"BAD", iso.ROOT)),
            ("holds itself", record(b"BAD", use=entry(b"CL", both(iso.ROOT)))),
            ("larger than the image", folder(b"BAD", DATA, size=0xFFFFFFFF)),
            ("malformed", folder(b"BAD", DATA)),
            ("truncated", folder(b"BAD", 999)),
            ("truncated", record(b"BAD", DATA, 0xFFFFFFFF, unit=1, gap=1)),
            ("circle", record(b"BAD", use=circle)),
            ("too large", record(b"BAD", use=iso.continuation(DATA, 0xFFFFFFFF))),
            ("malformed", record(b"BAD", use=entry(b"SL", b"\0\0\x09cut"))),
            ("malformed", record(b"BAD", use=b"NM\x63\1\0cut")),
        ):
            with self.subTest(fault):
                records = [bad, record(b"GOOD", DATA, 1)]
                err = self.read_image(records, [b"x", circle], iso.rock_ridge(), status=1)
                self.assertRegex(err, f"BAD: .*{re.escape(fault)}")
                self.assertEqual({"GOOD": b"x"}, self.files())

    def test_further_faults_are_mentioned(self):
        err = self.read_image([folder(b"A", iso.ROOT), folder(b"B", iso.ROOT)], status=1)
        self.assertRegex(err, "A: .*holds itself; further files")

    def test_folders_that_multiply_are_refused(self):
        def twice(block):
            return [folder(b"A", block), folder(b"B", block)]

        levels = [iso.directory(DATA + i, *twice(DATA + i + 1)) for i in range(60)]
        self.write("a", image(twice(DATA), [*levels, iso.directory(DATA + 60)]))
        self.assertIn("larger than the image", self.pleat("test", "a", status=1).err)
