"""Every dialect of tar, with GNU tar as the judge wherever it reads the dialect."""

import gzip
import os
import tarfile

from harness import Case, noise, snapshot, words
from tarcraft import (
    END,
    GNU,
    USTAR,
    V7,
    further_slots,
    header,
    long_name,
    member,
    pax,
    sparse_forms,
)

LONG = "folder/" * 40 + "n" * 150


class TarReading(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("tar", "bsdtar")

    def extract(self, data, *options, status=0):
        """Returns each file's content, and checks that a pipe gives the same as a file."""
        self.write("a.tar", data)
        self.command("rm", "-rf", "out", "piped")
        self.result = self.pleat("extract", "a.tar", "-C", "out", *options, status=status)
        self.pleat("extract", "-", "-C", "piped", *options, stdin=data, status=status)
        out = self.dir / "out"
        self.assertEqual(snapshot(out, times=False), snapshot(self.dir / "piped", times=False))
        files = (path for path in out.rglob("*") if path.is_file())
        return {str(path.relative_to(out)): path.read_bytes() for path in files}

    def assert_like(self, judge, data):
        files = self.extract(data)
        self.shell(f"rm -rf judged; mkdir judged; {judge} xf a.tar -C judged")
        self.assert_same_tree("judged", "out", times=False)
        return files


class Dialects(TarReading):
    def test_what_each_tool_writes(self):
        self.make_tree()
        os.link(self.dir / "tree/readme.txt", self.dir / "tree/same.txt")
        plain = ["tar -H v7", "tar -H ustar", "bsdtar --format v7", "bsdtar --format ustar"]
        extended = ["tar -H oldgnu", "tar -H gnu", "tar -H pax", "tar -G", "tar -V label"]
        extended += ["tar -H pax -G -V label", "bsdtar", "bsdtar --format gnutar"]
        for tool in plain + extended:
            if tool == extended[0]:
                self.write(f"tree/{LONG}", "long")
                (self.dir / "tree/far").symlink_to(LONG)
                os.link(self.dir / "tree" / LONG, self.dir / "tree/same-long")
            with self.subTest(tool):
                self.extract(self.shell(f"{tool} -cf - tree").stdout)
                self.assert_same_tree("tree", "out/tree")
                self.assertEqual(2, (self.dir / "out/tree/same.txt").stat().st_nlink)

    def test_what_python_writes(self):
        self.make_tree()
        self.write(f"tree/{LONG}", "long")
        for form in (tarfile.GNU_FORMAT, tarfile.PAX_FORMAT):
            with tarfile.open(self.dir / "made.tar", "w", format=form) as archive:
                archive.add(self.dir / "tree", "tree")
            self.extract(self.read("made.tar"))
            self.assert_same_tree("tree", "out/tree")

    def test_old_writers(self):
        data = member("d/", magic=V7, kind="\0") + member(b"d/\xe9", b"1", signed=True)
        data += member("spaces", b"2", size=b"          1 ") + member("contiguous", b"3", kind="7")
        data += member("base256", b"4", size=b"\x80" + bytes(10) + b"\1", magic=GNU)
        data += pax({"path": "solaris"}, "X") + member("other", b"5")
        self.assertEqual(5, len(self.assert_like("tar", data + END)))

    def test_the_headers_of_star(self):
        folder, times = "d" * 130, b" 14000000000 14000000000 "
        old = {314: b"ann", 330: b"staff", 345: b"old", 508: b"tar\0"}
        data = member("f", b"1", at={345: folder.encode(), 475: times})
        data += member("f", b"2", magic=b"1", at=old)
        self.assertEqual({f"{folder}/f": b"1", "old/f": b"2"}, self.extract(data + END))
        listed = self.entries("a.tar")["old/f"]
        self.assertEqual(("ann", "staff"), (listed["user"], listed["group"]))

    def test_times(self):
        data = pax({"mtime": "-1.25"}) + member("negative") + member("old", mtime=-86400)
        data += pax({"mtime": "1700000000.1234567899"}) + member("fine")
        data += pax({"mtime": 500}, "g") + member("inherited")
        data += pax({"mtime": 600}) + member("own") + member("inherited-too") + END
        self.assert_like("tar", data)
        for path in (self.dir / "judged").iterdir():
            ours = self.dir / "out" / path.name
            self.assertEqual(path.stat().st_mtime_ns, ours.stat().st_mtime_ns, path.name)

    def test_a_global_path_does_not_merge_the_entries(self):
        data = pax({"path": "one", "comment": "x"}, "g") + member("a", b"1") + member("b", b"2")
        self.assertEqual({"a": b"1", "b": b"2"}, self.assert_like("bsdtar", data + END))

    def test_a_pax_header_of_megabytes(self):
        data = pax({"SCHILY.xattr.com.apple.ResourceFork": noise(3_000_000), "path": "fork"})
        self.assertEqual({"fork": b"1"}, self.assert_like("tar", data + member("f", b"1") + END))

    def test_an_empty_archive(self):
        self.assertEqual({}, self.entries(self.write("empty.tar", bytes(10240))))
        self.assertEqual({}, self.extract(pax({"comment": "from git"}, "g") + END))

    def test_a_piece_from_a_later_volume_is_named_as_such(self):
        self.write("big", noise(30_000))
        self.write("small", "1")
        for form in ("gnu", "pax"):
            self.shell(f"tar -H {form} -cML 20 -f one.tar -f two.tar -f three.tar big small")
            self.assertEqual({"small": b"1"}, self.extract(self.read("two.tar"), status=1))
            self.assertIn("earlier volume", self.result.err)


class SizesOfOtherTypes(TarReading):
    EXTENSIONS = (b"", pax({"mtime": 1}))

    def test_a_size_without_content_swallows_nothing(self):
        first, rest = member("f", b"1"), member("next", bytes(1536)) + member("last", b"2")
        kinds = [("h", "1", USTAR), ("h", "1", GNU), ("l", "2", USTAR), ("d", "5", USTAR)]
        for name, kind, magic in [*kinds, ("d/", "0", V7), ("p", "6", USTAR)]:
            for size in (1, 2048, 1 << 40):
                for sized in (
                    header(name, size, kind, "f", magic),
                    pax({"size": size}) + header(name, 0, kind, "f", magic),
                ):
                    for after in (rest + END, END + rest + END):
                        self.write("a.tar", first + sized + after + sized + END)
                        listed = self.pleat("list", "a.tar", "--json").out
                        self.assertIn('"next"', listed, (kind, size))
                        self.assertIn('"last"', listed, (kind, size))

    def test_a_hard_link_that_repeats_the_content(self):
        nested = member("inner", b"3") + END
        for content in (b"1", bytes(512), bytes(3000) + b"1", noise(3 << 20), nested):
            for extension in self.EXTENSIONS:
                data = member("f", content) + extension + member("h", content, kind="1", link="f")
                files = {"f": content, "h": content}
                self.assertEqual(files, self.extract(data + END))
                files["last"] = b"2"
                self.assertEqual(files, self.extract(data + member("last", b"2") + END))

    def test_a_member_that_a_nested_archive_has_too(self):
        inner = member("next", b"3")
        data = member("f", inner + END) + header("h", len(inner + END), "1", "f") + inner
        files = self.extract(data + member("last", noise(600)) + END)
        self.assertEqual(["f", "h", "last", "next"], sorted(files))

    def test_a_symbolic_link_with_its_target_as_content(self):
        data = member("f", b"1") + member("l", b"f", kind="2", link="f") + member("last", b"2")
        self.assertEqual({"f": b"1", "l": b"1", "last": b"2"}, self.extract(data + END))


class Padding(TarReading):
    """bsdtar fills up what it writes to a pipe with zeros, behind the compressed stream."""

    def test_after_each_compression(self):
        self.need_plugin("xz")
        self.need_plugin("zstd")
        content = self.write("f", words(5000)).read_bytes()
        for option in ("-z", "-j", "-J", "-Z", "--zstd"):
            for blocks in (1, 20, 126):
                with self.subTest(option=option, blocks=blocks):
                    data = self.shell(f"bsdtar -b {blocks} {option} -cf - f | cat").stdout
                    self.assertEqual({"f": content}, self.extract(data))

    def test_any_number_of_zeros_may_follow_a_z_stream(self):
        self.need_tools("compress")
        data = self.command("compress", stdin=member("f", words(5000)) + END).stdout
        for count in range(14):
            self.pleat("test", "-", stdin=data + bytes(count))

    def test_a_z_stream_that_is_cut_is_noticed(self):
        self.need_tools("compress")
        first = member("f", noise(1024))
        whole = self.command("compress", "-f", stdin=first + member("g", noise(3000)) + END).stdout
        at_a_member = self.command("compress", "-f", stdin=first).stdout
        for data in (at_a_member, *(whole[:size] for size in range(3000, 3014))):
            self.assertIn("truncated", self.pleat("test", "-", stdin=data, status=1).err)


class Names(TarReading):
    def test_names_keep_their_bytes(self):
        names = ["cafe\u0301", "caf\u00e9", "caf\udce9", "\udcff" * 120]
        data = b"".join(pax({"path": name}) + member("f", os.fsencode(name)) for name in names)
        expected = {name: os.fsencode(name) for name in names}
        self.assertEqual(expected, self.assert_like("tar", data + END))

    def test_encoding_decodes_all_that_is_not_declared(self):
        short, long, binary = (name.encode("cp866") for name in ("ж", "я" * 120, "ю"))
        data = member(short, b"1") + long_name(long) + member(long, b"2", magic=GNU)
        data += pax({"hdrcharset": "BINARY", "path": binary}) + member("f", b"3")
        data += pax({"path": "щ"}) + member("f", b"4")
        data += member("hard", kind="1", link=short) + member("soft", kind="2", link=binary)
        self.assertEqual(
            {"ж": b"1", "я" * 120: b"2", "ю": b"3", "щ": b"4", "hard": b"1", "soft": b"3"},
            self.extract(data + END, "--encoding", "cp866"),
        )
        refusal = self.pleat("list", "a.tar", "--encoding", "no-such", status=2)
        self.assertIn("unknown encoding", refusal.err)


class Holes(TarReading):
    def assert_sparse(self, name):
        status = (self.dir / name).stat()
        self.assertLess(status.st_blocks * 512, status.st_size / 4)

    def test_every_form(self):
        regions = [(65536 * number + 4096, 512) for number in range(30)]
        size = 65536 * 31
        data = noise(512 * len(regions))
        forms = sparse_forms("f", size, [*regions, (size, 0)], data)
        for form, blocks in forms.items():
            with self.subTest(form):
                # GNU tar knows star's maps only in a ustar header.
                judged = forms["gnu"] if form == "oldest star" else blocks
                self.assert_like("tar", judged + member("last", b"1") + END)
                files = self.extract(blocks + member("last", b"1") + END)
                self.assert_same_tree("judged", "out", times=False)
                self.assertEqual((size, data[:512]), (len(files["f"]), files["f"][4096:4608]))
                self.assertEqual(files["f"], self.pleat("cat", "a.tar", "f").stdout)
                self.assertEqual(size, self.entries("a.tar")["f"]["size"])
                self.assert_sparse("out/f")

    def test_star_gives_a_large_size_in_a_record(self):
        size = 9 << 30
        content = further_slots([(size - 512, 512)]) + words(512)
        data = pax({"SCHILY.realsize": size}) + member("f", content, kind="S")
        self.write("a.tar", data + member("last", b"1") + END)
        sizes = {name: each["size"] for name, each in self.entries("a.tar").items()}
        self.assertEqual({"f": size, "last": 1}, sizes)

    def test_what_the_tools_write(self):
        self.shell(
            "mkdir in; cd in; truncate -s 1M hole ends; echo data >> ends;"
            "echo data > begins; truncate -s 1M begins"
        )
        versions = [f"tar -SH pax --sparse-version {v}" for v in ("0.0", "0.1", "1.0")]
        for tool in ("tar -SH gnu", *versions, "bsdtar"):
            with self.subTest(tool):
                self.extract(self.shell(f"{tool} -cf - in").stdout)
                self.assert_same_tree("in", "out/in")
                self.assert_sparse("out/in/ends")


class Faults(TarReading):
    """Each fault lies between the files a and z, and costs neither."""

    def around(self, middle):
        files = self.extract(member("a", b"1") + middle + member("z", b"2") + END, status=1)
        self.assertEqual((b"1", b"2"), (files.pop("a"), files.pop("z")))
        return files

    def test_a_lost_header_after_its_extension(self):
        for extension in (pax({"path": LONG}), long_name(LONG)):
            for lost in (bytes(512), noise(512)):
                self.assertEqual({}, self.around(extension + lost + words(1024)))
                self.assertIn("header at byte 2048 is lost", self.result.err)

    def test_a_lost_extension_header_leaves_the_name_whole(self):
        for extension in (pax({"path": LONG}), long_name(LONG)):
            for lost in (bytes(512), noise(512)):
                files = self.around(lost + extension[512:] + member(LONG, b"3"))
                self.assertEqual({LONG: b"3"}, files)
                self.assertIn("header at byte 1024 is lost", self.result.err)

    def test_no_entry_passes_under_a_name_that_was_cut(self):
        malformed = pax({"path": LONG}).replace(b" path=", b"_path=")
        for extension in (noise(1024), malformed):
            self.assertEqual({}, self.around(extension + member(LONG, b"3")))
            self.assertEqual({}, self.around(extension + member("l", kind="2", link=LONG)))
            self.assertFalse((self.dir / "out/l").is_symlink())
        self.around(bytes(1024) + member(LONG, b"3"))
        self.assertIn("full name", self.result.err)

    def test_an_entry_outlives_damage_to_its_times(self):
        malformed = pax({"mtime": 5}).replace(b"=", b":")
        self.assertEqual({"f": b"3"}, self.around(malformed + member("f", b"3")))
        self.assertIn("extended header at byte 1024", self.result.err)

    def test_false_maps_of_holes(self):
        overlapping, beyond_the_end, too_little = [(0, 2), (1, 2)], [(98, 4)], [(0, 3)]
        for regions in (overlapping, beyond_the_end, too_little):
            forms = sparse_forms("f", 100, regions, b"data")
            self.assertEqual({}, self.around(b"".join(forms.values())))
            self.assertIn("map of its holes", self.result.err)
            self.assertIn(f"{len(forms)} faults", self.result.err)

    def test_what_no_entry_can_hold(self):
        for records, kind, cause in (
            ({"path": "n" * 70_000}, "0", "name is over"),
            ({"linkpath": "a\0b"}, "2", "NUL"),
            ({"size": "-1"}, "0", "size is malformed"),
            ({"GNU.sparse.major": 2, "GNU.sparse.realsize": 1}, "0", "newer than 1.0"),
        ):
            self.assertEqual({}, self.around(pax(records) + member("f", kind=kind)))
            self.assertIn(cause, self.result.err)

    def test_a_pax_header_over_the_limit(self):
        size = 65 << 20
        middle = header("x", size, "x") + bytes(size) + member("f", b"3")
        self.write("a.tgz", gzip.compress(member("a", b"1") + middle + END, 1))
        result = self.pleat("cat", "a.tgz", status=1)
        self.assertEqual("13", result.out)
        self.assertIn("over 64 MiB", result.err)

    def test_sizes_that_the_file_cannot_back(self):
        for kind in "0xLgS":
            for size in (60 << 20, (1 << 63) - 1):
                data = member("a", b"1") + header("f", size, kind, magic=GNU) + END
                self.assertEqual({"a": b"1"}, self.extract(data, status=1))
                self.assertIn("truncated", self.result.err)

    def test_a_cut_anywhere_is_reported(self):
        data = member("a", b"1") + pax({"path": "b"}) + member("f", words(600))
        for size in range(1024, len(data) + 1, 256):
            self.assertEqual(b"1", self.extract(data[:size], status=1)["a"])
            self.assertIn("truncated", self.result.err)

    def test_stale_bytes_after_a_lone_zero_block_are_no_damage(self):
        content = words(9728)
        data = member("a", content) + member("b") + bytes(512)
        stale_record = (words(512) + member("a", b"stale") + words(10240))[: 20480 - len(data)]
        for filler in (bytes(100) + b"stale".ljust(412, b"\0"), stale_record):
            self.assertEqual({"a": content, "b": b""}, self.assert_like("tar", data + filler))

    def test_but_a_zeroed_last_header_is(self):
        data = member("a", b"1") + bytes(512) + words(512) + END
        self.assertEqual({"a": b"1"}, self.extract(data, status=1))
        self.assertIn("header at byte 1024 is lost", self.result.err)
