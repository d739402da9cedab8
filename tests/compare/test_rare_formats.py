"""cpio, rpm, cab, lha, ar, xar, disc images, and the compressed formats that pleat only reads."""

import io
import os
import tarfile

import udfcraft
from doscraft import cab, lha
from harness import Case, noise, snapshot, words

COMPRESSORS = {"lz4": "lz4", "lz": "lzip", "lzo": "lzop", "lzma": "xz --format=lzma"}
RUSSIAN = ["документы/отчёт.txt", "письмо.doc", "фотография.jpg", "новая папка/список"]
JAPANESE = ["表示/ソフトウェア", "一覧表/説明書", "新しい写真"]

SPEC = """Name: demo
Version: 1
Release: 1
Summary: none
License: none
BuildArch: noarch
%description
%install
cp -a {source}/in %{{buildroot}}/
%files
/in
"""


class RareCase(Case):
    def setUp(self):
        super().setUp()
        self.need_modules("foreign", "lz4", "lzma")
        self.need_tools("bsdtar", "cpio", "lz4", "lzip", "lzop", "xz")
        self.write("in/text", words(40_000))
        self.write("in/sub/noise", noise(3000))

    def assert_holds_the_files(self, archive, folder="in"):
        self.shell("rm -rf out")
        self.pleat("extract", archive, "-C", "out")
        for name in ("text", "sub/noise"):
            self.assertEqual(self.read(f"in/{name}"), self.read(f"out/{folder}/{name}"))

    def make_rpm(self):
        self.need_tools("rpmbuild")
        self.write("spec", SPEC.format(source=self.dir))
        self.shell('rpmbuild -bb --define "_topdir $PWD/rpm" spec; mv rpm/RPMS/*/*.rpm a')


class Reading(RareCase):
    def test_compression_alone_and_around_archives(self):
        self.write("in/large", words(600_000) + bytes(300_000) + noise(300_000))
        for suffix, tool in [*COMPRESSORS.items(), ("lz4", "lz4 -l"), ("lzo", "lzop -9 --crc32")]:
            with self.subTest(tool):
                self.shell(f"{tool} < in/large > f.{suffix}; cat f.{suffix} f.{suffix} > twice")
                result = self.pleat("cat", f"f.{suffix}", "f", env={"PATH": "/nonexistent"})
                self.assertEqual(self.read("in/large"), result.stdout)
                self.shell("pleat decompress < twice | cmp - <(cat in/large in/large)")
                self.shell(f"{tool} < /dev/null | pleat decompress | cmp - /dev/null")
                for kind in ("pax", "newc"):
                    self.shell(f"bsdtar c --format {kind} in/text in/sub | {tool} > a")
                    self.assert_holds_the_files("a")
                    self.assertIn("convert", self.pleat("add", "a", "in/large", status=2).err)

    def test_archives(self):
        self.need_tools("gcab", "genisoimage")
        for create in ("gcab -cz a in/text in/sub/noise", "bsdtar cf a --format xar in"):
            self.shell(f"rm -f a; {create}; cat a | pleat test -")
            self.assert_holds_the_files("a")

    def test_rpm(self):
        self.make_rpm()
        self.assert_holds_the_files("a")

    def test_ar_keeps_its_tables_and_its_zip_file_to_itself(self):
        self.need_tools("ar", "gcc")
        self.shell("echo 'int x;' | gcc -xc -c - -o a_rather_long_name.o; pleat create z.zip in")
        self.shell("ar rcs a a_rather_long_name.o z.zip")
        self.assertEqual(["a_rather_long_name.o", "z.zip"], list(self.entries("a")))
        self.write("cut", self.read("a")[: self.read("a").index(b"z.zip/") + 30])
        self.assertIn("truncated", self.pleat("test", "cut", status=1).err)

    def test_self_extractors_that_hold_a_zip_file(self):
        self.pleat("create", "z.zip", "in/sub")
        for make in (cab, lha):
            self.write("a.exe", b"MZ" + noise(5000) + make({b"z.zip": self.read("z.zip")}))
            self.assertEqual(self.read("z.zip"), self.pleat("cat", "a.exe", "z.zip").stdout)

    def test_initramfs(self):
        for tool in ("gzip", "lz4 -l", "xz --check=crc32"):
            self.shell("echo in/text | cpio -o -H newc > a")
            self.shell(f"find in/sub | cpio -o -H newc | {tool} >> a; cat a | pleat test -")
            self.assert_holds_the_files("a")
        self.shell("echo in/text | cpio -o -H newc > a; echo other | gzip >> a")
        self.assertIn("not read", self.pleat("test", "a", status=1).err)

    def test_udf(self):
        self.need_tools("genisoimage")
        self.write("in/日本語 é", "name")
        self.shell("genisoimage -quiet -input-charset utf-8 -udf -hide noise -o a in; gzip -k a")
        image = self.read("a")
        # Without the ISO 9660 descriptors, the UDF ones come first.
        self.write("pure", image[:32768] + image[36864:43008] + bytes(4096) + image[43008:])
        for name in ("a", "a.gz", "pure"):
            self.assert_holds_the_files(name, ".")
            self.assertEqual(b"name", self.read("out/日本語 é"))
        self.assertEqual(
            int(os.stat(self.dir / "in/text").st_mtime),
            int(os.stat(self.dir / "out/text").st_mtime),
        )
        at = image.index(b"\x08noise")
        self.write("a", image[: at + 1] + b"m" + image[at + 2 :])
        self.assertIn("UDF", self.pleat("test", "a", status=1).err)

    def test_a_disc_with_both_sides_gives_whole_names(self):
        self.need_tools("genisoimage")
        name = "Holiday photos/" + "a long name, " * 7 + "é.jpeg"
        self.write(f"disc/{name}", b"content")
        for number, options in enumerate(("", "-R")):
            self.shell(f"genisoimage -quiet -input-charset utf-8 -udf {options} -o a disc")
            self.pleat("extract", "a", "-C", number)
            self.assertEqual(b"content", self.read(f"{number}/{name}"))

    def test_udf_2_50(self):
        self.pleat("extract", self.write("a", udfcraft.image()), "-C", "out")
        self.assertEqual(udfcraft.CONTENT, self.read("out/link/файл"))
        mode, _, time = snapshot(self.dir / "out")["dir/файл"]
        self.assertEqual(("-rwxr-----", 1_600_000_000), (mode, time))
        self.write("a", udfcraft.image(loops=True))
        self.assertIn("holds itself", self.pleat("test", "a", status=1).err)

    def test_hard_links(self):
        os.link(self.dir / "in/text", self.dir / "in/twin")
        for kind in ("xar", "iso9660"):
            self.shell(f"bsdtar cf a --format {kind} in")
            self.assert_holds_the_files("a")
            for name in ("in/text", "in/twin"):
                self.assertEqual(words(40_000), self.pleat("cat", "a", name).stdout)

    def test_a_disc_with_two_equal_sides_is_read_with_rock_ridge(self):
        self.need_tools("genisoimage")
        (self.dir / "in/text").chmod(0o750)
        self.shell("genisoimage -quiet -udf -R -o a in; pleat extract a -C out")
        self.assertEqual("-rwxr-x---", snapshot(self.dir / "out")["text"][0])

    def test_zisofs_with_blocks_of_zeros(self):
        self.write("in/text", words(40_000) + bytes(99_000) + words(9) + bytes(99_000))
        self.shell("bsdtar cf a --format iso9660 --options zisofs in")
        self.assert_holds_the_files("a")

    def test_owners_devices_and_targets(self):
        self.write(
            "list",
            "#mtree\nnull type=char device=linux,1,3 uid=7 gid=8 mode=600\n"
            "link type=link link=null uid=7 gid=8 mode=777\n",
        )
        for kind in ("newc", "xar", "iso9660 --options rockridge=strict"):
            with self.subTest(kind):
                self.shell(f"bsdtar cf a --format {kind} @list")
                converted = self.pleat("convert", "a", "-", "--format", "tar").stdout
                members = tarfile.open(fileobj=io.BytesIO(converted))
                self.assertEqual("null", members.getmember("link").linkname)
                device = members.getmember("null")
                self.assertEqual((7, 8), (device.uid, device.gid))
                self.assertTrue(device.ischr())

    def test_a_method_that_is_lacking_is_named(self):
        self.write("a", lha({b"f": b"data"}, b"-lh1-"))
        err = self.pleat("test", "a", status=1).err
        self.assertIn("lh1", err)
        self.assertNotIn("damaged", err)
        self.write("a", b"xar!\0\x1c\0\1" + bytes(19) + b"\3" + bytes(99))
        self.assertIn("another kind", self.pleat("test", "a", status=2).err)


class Names(RareCase):
    def test_the_code_page_of_cab_and_lha_is_judged(self):
        for make in (cab, lha):
            for names, page in ((RUSSIAN, "CP866"), (JAPANESE, "CP932")):
                with self.subTest(f"{make.__name__} {page}"):
                    stored = [name.replace("/", "\\").encode(page) for name in names]
                    self.write("a", make(dict.fromkeys(stored, b"x")))
                    self.assertEqual(names, list(self.entries("a")))
                    self.assertEqual(1, self.pleat("list", "a").err.count(page))

    def test_encoding(self):
        name = "привет".encode("koi8-r")
        self.write(os.fsdecode(name), "x")
        self.write("cab", cab({name: b"x"}))
        self.write("lha", lha({name: b"x"}))
        self.shell(
            b"echo %s | cpio -o > cpio; bsdtar cf ar --format arbsd %s" % (name, name),
            env={"LC_ALL": "C"},
        )
        self.shell(
            b"bsdtar cf iso --format iso9660 --options '!joliet' " + name, env={"LC_ALL": "C"}
        )
        for kind in ("cab", "lha", "cpio", "ar", "iso"):
            self.assertIn("привет", self.entries(kind, "--encoding", "KOI8-R"), kind)
        self.write("cab", cab({"é".encode(): b"x"}, attributes=0x80))
        self.assertIn("é", self.entries("cab", "--encoding", "KOI8-R"))


class Checksums(RareCase):
    def assert_flips_are_noticed(self, places=None):
        """By default, in the file that does not compress and so is there as it is, or nearly."""
        sound = self.read("a")
        self.pleat("test", "a")
        for at in places or [sound.index(noise(3000)[2000:2008])]:
            bad = bytearray(sound)
            bad[at] ^= 0x10
            err = self.pleat("test", self.write("bad", bad), status=(1, 2)).err
            self.assertRegex(err, "damaged|truncated", at)

    def test_content(self):
        for create in (
            "find in | cpio -o -H crc > a",
            "find in | cpio -o -H crc | gzip | gunzip > a; pleat test - < <(cat a)",
            "bsdtar cf a --format xar --options compression=none in",
            "bsdtar cf a --format xar --options compression=none,checksum=md5 in",
            "echo in/text | cpio -o -H newc > a; echo in/sub/noise | cpio -o -H newc | lz4 >> a",
            "lz4 < in/sub/noise > a",
            "lz4 -BX --no-frame-crc < in/sub/noise > a",
            "lzop < in/sub/noise > a",
            "lzop --crc32 < in/sub/noise > a",
        ):
            with self.subTest(create):
                self.shell(create)
                self.assert_flips_are_noticed()

    def test_zisofs(self):
        self.write("in/sub/noise", noise(30_000) + bytes(9000))
        self.shell("bsdtar cf a --format iso9660 --options zisofs,compression-level=1 in/sub")
        start = self.read("a").index(b"\x37\xE4\x53\x96\xC9\xDB\xD6\x07")
        self.assert_flips_are_noticed(range(start + 1000, start + 30_000, 4000))

    def test_headers_and_trailers(self):
        for create, places in (
            ("lz4 --content-size -f in/text a", (6, 14, -1)),
            ("lzop < in/text > a", (21, 34, 46)),
            ("lzip < in/text > a", (500, -20, -16, -8)),
            ("bsdtar cf a --format xar in", (40, 200)),
        ):
            with self.subTest(create):
                self.shell(create)
                self.assert_flips_are_noticed(places)

    def test_rpm(self):
        self.make_rpm()
        package = self.read("a")
        self.assert_flips_are_noticed([package.rindex(b"noarch"), len(package) - 999, -1])

    def test_lha(self):
        archive = lha({b"a": b"one", b"b": b"two"})
        self.write("a", archive)
        self.assert_flips_are_noticed([1, 16, 22, 23, 26, 28, 29, 50, 54])
        self.write("a", archive[:28] + b"\0" + archive[29:])
        self.assertIn("damaged", self.pleat("test", "a", status=1).err)

    def test_no_file_leaves_a_damaged_block_of_a_cabinet(self):
        self.write("a", cab({b"first": noise(3000), b"second": words(99)}))
        self.assert_flips_are_noticed()
        self.pleat("extract", "bad", "first", "-C", "out", status=1)
        self.assertEqual({}, snapshot(self.dir / "out"))

    def test_truncation(self):
        self.need_tools("gcab")
        for create in (
            *(f"{tool} < in/text > a" for tool in COMPRESSORS.values()),
            "gcab -cz a in/text",
            "bsdtar cf a --format xar in/text",
            "bsdtar cf a --format argnu in/text",
        ):
            with self.subTest(create):
                self.shell(f"rm -f a; {create}")
                for size in (len(self.read("a")) // 2, -22):
                    self.write("bad", self.read("a")[:size])
                    self.assertIn("runcated", self.pleat("test", "bad", status=(1, 2)).err)
