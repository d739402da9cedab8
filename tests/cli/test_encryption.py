"""Encryption, on its own and beside other tools."""

import hashlib
import struct
import zipfile
import zlib

from harness import Case, noise, snapshot, words
from zipcraft import payload_of

PASSWORD = ["--password-file", "password"]


class Encryption(Case):
    def setUp(self):
        super().setUp()
        self.write("password", "pass word\n")
        self.make_tree(large=4_500_000)
        self.write("tree/noise", noise(1_500_000))

    def test_a_wrong_password_file_is_told_its_hidden_faults(self):
        self.write("password", "caf\u00e9\n")
        self.pleat("create", "a.zip", "tree/bin", "--encrypt", *PASSWORD)
        for content, cause in ("caf\u00e9 \n", "ends in a blank"), (b"caf\xe9\n", "--encoding"):
            self.write("password", content)
            self.assertEqual(1, self.pleat("test", "a.zip", *PASSWORD, status=1).err.count(cause))

    def test_so_is_a_new_one(self):
        for content, cause, status in (
            ("secret \n", "ends in a blank", 0),
            (b"caf\xe9\n", "--encoding", 0),
            ("\nsecret\n", "the first line of", 2),
        ):
            self.write("password", content)
            argv = "create", "-qf", "a.zip", "tree/bin", "--encrypt", *PASSWORD
            self.assertEqual(1, self.pleat(*argv, status=status).err.count(cause))

    def encrypt(self, *options):
        self.pleat("create", "-f", "a.zip", "tree", "--encrypt", *PASSWORD, *options)

    def test_round_trip_with_each_kind_of_codec(self):
        for method in ("deflate", "store", "lzw"):
            self.encrypt("-m", method, "-o", "block=1M")
            self.pleat("extract", "a.zip", "-C", method, *PASSWORD)
            self.assert_same_tree("tree", f"{method}/tree")

    def test_other_tools_open_it(self):
        self.need_tools("7zz", "bsdtar")
        self.encrypt()
        self.shell(
            "7zz x -p'pass word' -o7z a.zip; mkdir b; bsdtar xpf a.zip -C b --passphrase 'pass word'"
        )
        self.assert_same_tree("tree", "7z/tree", times=False)
        self.assert_same_tree("tree", "b/tree")

    def test_it_opens_theirs(self):
        self.need_tools("7zz", "zip")
        for number, command in enumerate(
            [
                "zip -qry -1 -P 'pass word' a.zip tree",
                "7zz a -snl -mx1 -mem=AES128 -p'pass word' a.zip tree",
                "7zz a -snl -mx1 -mem=AES256 -mm=bzip2 -p'pass word' a.zip tree",
            ]
        ):
            self.shell(f"rm -f a.zip; {command}")
            self.pleat("extract", "a.zip", "-C", number, *PASSWORD)
            self.assert_same_tree("tree", f"{number}/tree", times=False)

    def test_nothing_gives_the_content_away(self):
        self.encrypt("-m", "store")
        data = self.read("a.zip")
        for name in ("tree/readme.txt", "tree/large.txt"):
            content = self.read(name)
            self.assertNotIn(content[:16], data)
            self.assertNotIn(hashlib.blake2b(content, digest_size=32).digest(), data)
            self.assertEqual(0, zipfile.ZipFile(self.dir / "a.zip").getinfo(name).CRC)
            self.assertNotIn(struct.pack("<I", zlib.crc32(content[: 1 << 20])), data[-3000:])

    def test_a_wrong_or_missing_password_is_called_that(self):
        self.encrypt()
        self.assertIn("--password-file", self.pleat("test", "a.zip", status=1).err)
        self.write("password", "guess")
        self.assertIn(
            "wrong password", self.pleat("x", "a.zip", "-C", "out", *PASSWORD, status=1).err
        )
        self.assertEqual(
            [], [mode for mode, _, _ in snapshot(self.dir / "out").values() if mode[0] == "-"]
        )

    def test_a_mark_or_line_end_is_not_part_of_the_password(self):
        self.write("f", words(99))
        self.pleat("create", "a.zip", "f", "--encrypt", *PASSWORD)
        for saved in (b"pass word", b"\xef\xbb\xbfpass word\r\n", "pass word\r\n".encode("utf-16")):
            self.write("password", saved)
            self.pleat("test", "a.zip", *PASSWORD)
        self.write("password", "\n")
        self.assertIn("empty", self.pleat("c", "b.zip", "f", "--encrypt", *PASSWORD, status=2).err)

    def test_content_that_fails_authentication_is_not_left_on_disk(self):
        self.encrypt("-m", "store")
        data = bytearray(self.read("a.zip"))
        for name in ("tree/readme.txt", "tree/large.txt"):
            data[payload_of(data, zipfile.ZipFile(self.dir / "a.zip").getinfo(name))[1] + 99] ^= 1
        self.write("a.zip", data)
        result = self.pleat("extract", "a.zip", "-C", "out", *PASSWORD, status=1)
        self.assertEqual(2, result.err.count("fails authentication"))
        missing = set(snapshot(self.dir / "tree")) ^ set(snapshot(self.dir / "out/tree"))
        self.assertEqual({"readme.txt", "large.txt"}, missing)

    def test_a_change_of_method_keeps_the_encryption(self):
        self.encrypt()
        self.pleat("convert", "a.zip", "b.zip", "-m", "lzw", *PASSWORD)
        entry = self.entries("b.zip")["tree/large.txt"]
        self.assertEqual(
            ("lzw", "aes256", None), (entry["method"], entry["encryption"], entry["blake2b"])
        )
        self.pleat("test", "b.zip", *PASSWORD)
