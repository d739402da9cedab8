"""What an update or a conversion keeps, and what it says where it cannot."""

import random
import struct
import zipfile

from harness import Case, noise, words
from zipcraft import Entry, build


class Encryption(Case):
    def setUp(self):
        super().setUp()
        self.write("d/f", "one")
        self.write("password", "secret")
        self.pleat("create", "a.zip", "d", "--encrypt", "--password-file", "password")

    def test_an_encrypted_entry_is_never_replaced_by_plain_text(self):
        self.write("d/f", "confidential")
        before = self.read("a.zip")
        for options in (), ("--sync",), ("--update",):
            self.assertIn(
                "--encrypt", self.pleat("add", "-q", "a.zip", "d", *options, status=2).err
            )
        self.assertEqual(before, self.read("a.zip"))
        self.pleat("add", "a.zip", "d", "--sync", "--encrypt", "--password-file", "password")
        self.assertEqual("aes256", self.entries("a.zip")["d/f"]["encryption"])

    def test_weaker_protection_is_said_even_quietly(self):
        self.write("g", "other")
        self.assertIn("new ones are not", self.pleat("add", "-q", "a.zip", "g").err)
        result = self.pleat("add", "-q", "a.zip", "g", "--encrypt", "--password-file", "g")
        self.assertIn("another password", result.err)
        self.pleat("delete", "a.zip", "g")
        result = self.pleat("convert", "-q", "a.zip", "a.tar", "--password-file", "password")
        self.assertIn("drops: encryption", result.err)


class Bytes(Case):
    def test_an_apk_stays_aligned(self):
        stored = {"a": 4, "lib/x86/libz.so": 16384, "res/raw/tune": 4, "resources.arsc": 4}
        entries = [Entry(name, words(999)) for name in stored]
        self.write("app.bin", build(Entry("0.dex", words(777), method=8), *entries))
        self.write("res/raw/tune", words(3_000_001))
        self.write("resources.arsc", words(4001))
        self.write("00", noise(5001))
        for argv in ("add", "00"), ("add", "res/raw/tune", "resources.arsc"), ("delete", "0.dex"):
            self.pleat(argv[0], "app.bin", *argv[1:])
            data = self.read("app.bin")
            with zipfile.ZipFile(self.dir / "app.bin") as archive:
                self.assertIsNone(archive.testzip())
                for name, alignment in {**stored, "00": 4}.items():
                    found = archive.getinfo(name)
                    lengths = struct.unpack_from("<HH", data, found.header_offset + 26)
                    start = found.header_offset + 30 + sum(lengths)
                    self.assertEqual((0, 0), (found.compress_type, start % alignment), name)
                    self.assertLess(lengths[1], alignment + 64)

    def test_dropped_data_is_said(self):
        self.write("a.zip", build(Entry("f", b"x", comment=b"remark")) + b"signature")
        self.write("g")
        self.assertIn("9 bytes", self.pleat("add", "-q", "a.zip", "g").err)
        self.assertEqual("", self.pleat("convert", "a.zip", "b.zip").err)
        self.assertIn("drops: comments", self.pleat("convert", "-q", "a.zip", "c.zip", "-1").err)

    def test_a_merge_never_makes_a_name_both_file_and_folder(self):
        self.write("file.zip", build(Entry("x", b"file")))
        self.write("folder.zip", build(Entry("x/y", b"inside")))
        for sources, kept in (("file.zip", "folder.zip"), "x"), (("folder.zip", "file.zip"), "x/y"):
            self.assertIn("left out", self.pleat("convert", "-f", *sources, "c.zip", status=1).err)
            self.assertEqual([kept], list(self.entries("c.zip")))


class NamedMethods(Case):
    def test_they_are_tried_where_the_probe_sees_noise(self):
        steps = random.Random(1).choices(range(700, 900), k=2_500_000)
        level = 0
        ramp = struct.pack(f"<{len(steps)}H", *(level := (level + step) % 65536 for step in steps))
        self.write("small", ramp[:1_200_000])
        self.write("large", ramp)
        self.write("noise", noise(5_000_000))
        for options in ("-m", "bwt"), ("--method-for", "*=bwt", "-o", "block=2M"):
            self.pleat("create", "-f", "a.zip", "small", "large", "noise", *options)
            methods = {name: each["method"] for name, each in self.entries("a.zip").items()}
            self.assertEqual({"small": "bwt", "large": "bwt", "noise": "store"}, methods)
        self.write("least", ramp[:100_000])
        self.pleat("create", "c.zip", "least", "-m", "best")
        self.assertLess(self.entries("c.zip")["least"]["packed_size"], 90_000)
        self.pleat("create", "b.zip", "small")
        self.assertEqual("store", self.entries("b.zip")["small"]["method"])


class Leases(Case):
    def test_a_file_is_packed_once_its_holder_lets_go(self):
        self.write("f", "data")
        holder = """
import fcntl, os, signal, subprocess, sys
fd = os.open("f", os.O_RDWR)
signal.signal(signal.SIGIO, lambda *_: fcntl.fcntl(fd, fcntl.F_SETLEASE, fcntl.F_UNLCK))
try:
    fcntl.fcntl(fd, fcntl.F_SETLEASE, fcntl.F_WRLCK)
except OSError:
    sys.exit(77)
sys.exit(subprocess.call(["pleat", "create", sys.argv[1], "f"]))
"""
        self.write("holder.py", holder)
        for name in "a.zip", "a.tar":
            if self.shell(f"python3 holder.py {name}", status=(0, 77)).returncode == 77:
                self.skipTest("this file system has no leases")
            self.assertEqual("data", self.pleat("cat", name).out)
