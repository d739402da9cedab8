"""7z files from 7-Zip, from libarchive, and made by hand."""

import json
import lzma
import os
import random
import struct

from harness import Case, noise, snapshot, words
from sevenzipcraft import COPY, build, coder, seal


def machine_code(size):
    """Noise in which every filter finds many branches, and many near misses."""
    rng = random.Random(1)
    marks = [b"\xe8", b"\xe9", b"\x0f\x84", b"\0\0", b"\xff\xff", b"\xeb", b"\x48", b"\x40\0"]
    marks += [b"\x7f\xff", b"\xf0\0\xf8", b"\x94", b"\xef\0", b"\x17\x31", b"\x97\0\0\0\xe7\x80"]
    marks += [b"\x16", b"\x50", b"\x10"]
    return b"".join(rng.choice(marks) + rng.randbytes(rng.randrange(4)) for _ in range(size // 3))


class SevenZipCase(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("7zz")
        self.need_plugin("xz")

    def pack(self, arguments):
        self.shell(f"rm -rf a.7z out; 7zz a -snl a.7z {arguments}")


class Methods(SevenZipCase):
    def test_each_codec_with_short_and_long_folders(self):
        self.need_plugin("ppmd")
        self.make_tree(large=1_200_000)
        for method in (
            "LZMA",
            "LZMA:eos",
            "LZMA2",
            "PPMd",
            "BZip2",
            "Deflate",
            "Deflate64",
            "Copy",
        ):
            for solid in ("on", "off"):
                with self.subTest(method=method, solid=solid):
                    self.pack(f"-mx1 -m0={method} -ms={solid} tree")
                    self.pleat("extract", "a.7z", "-C", "out")
                    self.assert_same_tree("tree", "out/tree")

    def test_each_filter(self):
        code = self.write("code", machine_code(400_000)).read_bytes()
        filters = "BCJ ARM ARMT ARM64 PPC SPARC IA64 RISCV Swap2 Swap4 Delta:1 Delta:256".split()
        for name in filters:
            with self.subTest(name):
                if name.split(":")[0] not in self.command("7zz", "i").out:
                    self.skipTest(f"this 7zz lacks {name}")
                self.pack(f"-m0={name} -m1=Copy code")
                self.assertNotIn(code[:200_000], self.read("a.7z"))
                self.assertEqual(code, self.pleat("cat", "a.7z").stdout)

    def test_bcj2_and_chains(self):
        code = self.write("code", machine_code(1_500_000) + b"\xe8").read_bytes()
        self.write("password", "secret")
        for options in ("-mf=BCJ2", "-mf=BCJ2 -psecret", "-m0=Delta:2 -m1=Deflate -m2=LZMA"):
            self.pack(f"-mx1 {options} code")
            for threads in ("1", "3"):
                with self.subTest(options, threads=threads):
                    result = self.pleat("cat", "a.7z", "--password-file=password", "-T", threads)
                    self.assertEqual(code, result.stdout)

    def test_a_branch_filter_may_start_at_any_address(self):
        code = machine_code(9000)
        filters = [{"id": lzma.FILTER_ARM, "start_offset": 4000}, {"id": lzma.FILTER_LZMA2}]
        chain = coder(b"\x21", b"\x18") + coder(b"\x03\x03\x05\x01", struct.pack("<I", 4000))
        packed = lzma.compress(code, lzma.FORMAT_RAW, filters=filters)
        self.write("a.7z", build({"f": code}, b"\2" + chain + b"\1\0", 2, packed))
        self.assertEqual(code, self.pleat("cat", "a.7z").stdout)

    def test_what_is_lacking_is_named_and_not_called_damaged(self):
        self.write("lz4.7z", build({"f": b"x"}, b"\1" + coder(b"\x04\xf7\x11\x04")))
        self.write(
            "costly.7z", build({"f": bytes(16)}, b"\1" + coder(b"\x06\xf1\x07\x01", b"\x28"))
        )
        for archive, cause in (("lz4.7z", "LZ4"), ("costly.7z", "2^40 rounds")):
            message = self.pleat("test", archive, status=1).err
            self.assertEqual(1, message.count(cause))
            self.assertNotIn("damaged", message)

    def test_a_filter_that_is_only_read_is_refused_for_writing(self):
        self.write("f", words(999))
        for method in ("arm+deflate", "riscv+best"):
            result = self.pleat("create", "a.zip", "f", "-m", method, status=2)
            self.assertIn("can only be read", result.err)


class Entries(SevenZipCase):
    def test_files_too_large_to_hold_whole_among_small_ones(self):
        self.make_tree()
        self.write("tree/m", words(100_000) * 50)
        self.pack("-mx1 tree")
        for threads in ("1", "4"):
            self.pleat("extract", "a.7z", "-C", threads, "-T", threads)
            self.assert_same_tree("tree", f"{threads}/tree")
        self.pleat("convert", "a.7z", "a.zip")
        self.pleat("extract", "a.zip", "-C", "zip")
        self.assert_same_tree("tree", "zip/tree")
        self.assertEqual(words(5000), self.pleat("cat", "a.7z", "tree/readme.txt").stdout)
        part = self.pleat("cat", "a.7z", "tree/m", "--range=10-19").stdout
        self.assertEqual(self.read("tree/m")[10:20], part)

    def test_what_libarchive_writes(self):
        self.need_tools("bsdtar")
        self.make_tree()
        for method in ("store", "deflate", "bzip2", "lzma1", "lzma2"):
            self.shell(f"bsdtar cf {method}.7z --format 7zip --options compression={method} tree")
            self.pleat("extract", f"{method}.7z", "-C", method)
            self.assert_same_tree("tree", f"{method}/tree")

    def test_content_from_a_pipe_is_a_file_named_after_the_archive(self):
        self.shell("seq 999 | 7zz a -si dump.sql.7z; seq 999 | 7zz a -sinamed b.7z")
        self.shell("pleat x dump.sql.7z -C out; pleat x b.7z -C out; seq 999 > want")
        self.assertEqual(self.read("want"), self.read("out/dump.sql"))
        self.assertEqual(self.read("want"), self.read("out/named"))

    def test_names_beyond_the_first_plane_and_beyond_unicode(self):
        for name in ("\U0001f600", os.fsdecode(b"caf\xe9"), "back\\slash"):
            self.write(f"tree/{name}", "x")
        self.pack("tree")
        self.pleat("extract", "a.7z", "-C", "out")
        self.assert_same_tree("tree", "out/tree")

    def test_marks_of_deletion(self):
        self.shell("mkdir d; touch d/gone d/kept; 7zz a a.7z d; rm d/gone; echo new > d/kept")
        self.shell("7zz u a.7z d -u- '-up0q3x2y2z0!update.7z'")
        self.assertIn("1 name as deleted", self.pleat("extract", "update.7z", "-C", "out").err)
        self.assertEqual(["kept"], list(snapshot(self.dir / "out/d")))

    def test_a_name_twice_in_one_folder(self):
        files = {"a": b"first", "b": b"second", "./a": b"third", "c": b"fourth"}
        self.write("a.7z", build(files))
        self.pleat("extract", "a.7z", "-C", "out", "-T", "3", status=(0, 1))
        self.assertEqual([b"second", b"fourth"], [self.read("out/b"), self.read("out/c")])

    def test_the_guards_and_limits_hold(self):
        self.write("a.7z", build({"../escaped": b"x", "kept": bytes(2000)}))
        self.pleat("extract", "a.7z", "-C", "out", status=1)
        self.assertEqual({"a.7z", "out", "out/kept"}, set(snapshot(self.dir)))
        for limit in ("--max-size=1000", "--max-entries=1"):
            self.assertIn("refused", self.pleat("test", "a.7z", limit, status=2).err)

    def test_volumes_a_self_extractor_and_a_pipe(self):
        self.make_tree()
        self.pack("tree")
        self.shell("7zz a -snl -v9k v.7z tree; pleat extract - -C piped < <(cat a.7z)")
        self.write("a.exe", b"MZ 7z\xbc\xaf\x27\x1c" + noise(498_000) + self.read("a.7z"))
        self.assert_same_tree("tree", "piped/tree")
        for archive in ("v.7z.001", "v.7z.002", "a.exe"):
            self.pleat("extract", archive, "-C", f"from-{archive}")
            self.assert_same_tree("tree", f"from-{archive}/tree")
        last = max(self.dir.glob("v.7z.*"))
        last.unlink()
        self.assertIn(last.name, self.pleat("test", "v.7z.001", status=2).err)


class Encryption(SevenZipCase):
    def test_content_and_header(self):
        self.make_tree()
        self.write("right", "pässwörd\n")
        self.write("wrong", "password\n")
        for options, status in (("", 1), ("-mx0", 1), ("-ms=off", 1), ("-mhe", 2)):
            with self.subTest(options):
                self.pack(f"-ppässwörd {options} tree")
                self.pleat("extract", "a.7z", "-C", "out", "--password-file", "right")
                self.assert_same_tree("tree", "out/tree")
                result = self.pleat("test", "a.7z", "--password-file", "wrong", status=status)
                self.assertIn("wrong password", result.err)
                self.assertIn("--password-file", self.pleat("test", "a.7z", status=status).err)
        listed = self.entries("a.7z", "--password-file", "right")
        self.assertEqual("aes256", listed["tree/readme.txt"]["encryption"])


class Damage(SevenZipCase):
    def test_every_kind_of_checksum_is_verified(self):
        for whose in ("file", "folder", "pack"):
            for files in ({"a": b"alpha"}, {"a": b"alpha", "b": b"beta"}):
                with self.subTest(whose, files=len(files)):
                    sound = build(files, sums=[whose])
                    self.write("a.7z", sound)
                    self.pleat("test", "a.7z")
                    self.write("a.7z", sound.replace(b"alpha", b"alphA"))
                    self.assertIn("CRC-32", self.pleat("test", "a.7z", status=1).err)

    def test_the_target_of_a_link_is_verified(self):
        (self.dir / "link").symlink_to("where it leads")
        self.shell("7zz a -snl -mx0 a.7z link; pleat test a.7z")
        self.write("a.7z", self.read("a.7z").replace(b"it leads", b"it Leads"))
        self.assertIn("CRC-32", self.pleat("test", "a.7z", status=1).err)
        self.pleat("extract", "a.7z", "-C", "out", status=1)
        self.assertFalse((self.dir / "out/link").is_symlink())

    def test_no_flipped_bit_changes_the_result_unnoticed(self):
        self.shell("echo some content > f; ln -s the-target link")
        for options in ("-mx0 -mhc=off", "-mx1"):
            self.pack(f"{options} f link")
            sound = self.read("a.7z")
            view = "pleat cat a.7z && pleat list a.7z --json"
            expected = self.shell(view).out
            for at in range(0, len(sound), 5):
                self.write("a.7z", sound[:at] + bytes([sound[at] ^ 1 << at % 7]) + sound[at + 1 :])
                result = self.shell(view, status=(0, 1, 2))
                self.assertTrue(result.returncode != 0 or result.out == expected, at)

    def test_damage_costs_only_the_rest_of_its_folder(self):
        for number in range(6):
            self.write(f"tree/{number}", words(60_000, number))
        self.pack("-mx1 -ms=3f tree")
        data = self.read("a.7z")
        at = len(data) // 4
        self.write("a.7z", data[:at] + bytes(50) + data[at + 50 :])
        report = json.loads(self.pleat("test", "a.7z", "--json", status=1).out)
        lost = [entry["name"] for entry in report["entries"] if not entry["ok"]]
        self.assertEqual(["tree/1", "tree/2"], lost)
        self.assertEqual(words(60_000, 4), self.pleat("cat", "a.7z", "tree/4").stdout)

    def test_a_blank_start_header_is_made_up_for(self):
        self.make_tree()
        for options in ("-mhc=on", "-mhc=off"):
            self.pack(f"{options} tree")
            self.write("a.7z", self.read("a.7z")[:8] + bytes(24) + self.read("a.7z")[32:])
            self.assertIn("blank", self.pleat("extract", "a.7z", "-C", "out").err)
            self.assert_same_tree("tree", "out/tree")

    def test_impossible_headers(self):
        huge = b"\xff" + struct.pack("<Q", 1 << 62)
        cases = {
            "circle": build({"f": b"x"}, b"\3" + COPY * 3 + b"\0\1\1\0", 3),
            "connected": build({"f": b"x"}, b"\2" + COPY * 2 + b"\0\7", 2),
            "count is too large": seal(b"", b"\x01\x04\x06\x00" + huge),
            "no content": seal(b"", b"\x01\x05" + huge + b"\0\0"),
            "truncated": build({"f": b"x"})[:-1],
            "writer stopped": build({"f": b"x"})[:8] + bytes(99),
        }
        for cause, data in cases.items():
            with self.subTest(cause):
                self.write("a.7z", data)
                self.assertIn(cause, self.pleat("list", "a.7z", status=2).err)
