"""RAR archives that are made here. compare/test_wild_archives.py has those of RAR itself."""

import hashlib
import os
import struct
import zlib

from harness import Case, noise, snapshot, words
from rarcraft import block4, compress5, file4, file5, link, packed4, packed5, rar4, rar5
from rarcraft import LONG_PASSWORD, encrypted4, record, vint

A, B, C = words(70_000, 1), words(5000, 2), words(300, 3)
END4 = len(block4(0x7B, 0))


def encryption(log2_iterations, salt=bytes(16), iv=bytes(16), check=b""):
    check += hashlib.sha256(check).digest()[:4] if check else b""
    return record(1, vint(0) + vint(bool(check)) + bytes([log2_iterations]) + salt + iv + check)


class Rar(Case):
    def setUp(self):
        super().setUp()
        self.need_modules("foreign", "unarr")

    def extract(self, *argv, status=0):
        """The files that come out, and the messages."""
        self.shell("rm -rf out")
        err = self.pleat("extract", *argv, "-C", "out", status=status).err
        return {name: self.read(f"out/{name}") for name in snapshot(self.dir / "out")}, err

    def test_solid_with_a_stored_file_between(self):
        for archive in (
            rar4(packed4(b"a", A), file4(b"b", B), packed4(b"c", C, True), flags=8),
            rar5(packed5(b"a", A), file5(b"b", B), packed5(b"c", C, True)),
        ):
            self.write("x.rar", archive)
            self.assertEqual(({"a": A, "b": B, "c": C}, ""), self.extract("x.rar"))
            self.assertEqual(C, self.pleat("cat", "x.rar", "c").stdout)
            self.assertEqual(C, self.pleat("cat", "-", "c", stdin=archive).stdout)

    def test_damage_in_a_file_that_is_not_solid_spares_the_others(self):
        damaged = bytearray(packed4(b"b", B))
        damaged[-999] ^= 1
        self.write("x.rar", rar4(packed4(b"a", A), bytes(damaged), packed4(b"c", C)))
        files, err = self.extract("x.rar", status=1)
        self.assertEqual({"a": A, "c": C}, files)
        self.assertIn("b: damaged", err)

    def test_an_empty_file_with_packed_data(self):
        for make, member, empty in (
            (rar4, packed4, packed4(b"b", b"", True)),
            (rar5, packed5, file5(b"b", b"", bytes(16), compression=3 << 7 | 0x40)),
        ):
            self.write("x.rar", make(member(b"a", A), empty, member(b"c", C, True)))
            self.assertEqual({"a": A, "b": b"", "c": C}, self.extract("x.rar")[0])

    def test_damage_in_a_solid_run_spares_the_next_run(self):
        for make, member in ((rar4, packed4), (rar5, packed5)):
            first = bytearray(member(b"a", A))
            first[9000] ^= 0x80
            self.write("x.rar", make(first, member(b"b", B, True), member(b"c", C)))
            files, err = self.extract("x.rar", status=1)
            self.assertEqual({"c": C}, files)
            self.assertRegex(err, r"\A.*a: damaged.*\n.*b: it depends on an earlier file.*\n\Z")

    def test_every_bit_of_a_stored_archive_counts(self):
        for archive in (
            rar4(file4(b"a", b"one"), file4(b"b", b"two")),
            rar5(file5(b"a", b"one"), file5(b"b", b"two", checksum="blake2sp")),
        ):
            self.pleat("test", self.write("x.rar", archive))
            for at in range(len(archive)):
                bad = bytearray(archive)
                bad[at] ^= 1 << at % 8
                self.pleat("test", self.write("x.rar", bad), status=(1, 2))

    def test_blake2sp_at_the_edges_of_its_blocks(self):
        sizes = (0, 1, 63, 64, 65, 511, 512, 513, 1024, 300_001)
        members = [file5(b"%d" % size, noise(size), checksum="blake2sp") for size in sizes]
        self.pleat("test", self.write("x.rar", rar5(*members)))

    def test_a_file_without_a_checksum_is_said_to_be_unchecked(self):
        files, err = self.extract(self.write("x", rar5(file5(b"a", A, checksum=None))), status=1)
        self.assertEqual({"a": A}, files)
        self.assertIn("not checked", err)

    def test_copies_and_links(self):
        members = [packed5(b"a", A), packed5(b"b", B, True)]
        members += [file5(b"copy", A, b"", extra=link(5, b"a")), packed5(b"c", C, True)]
        members += [
            file5(b"hard", b"", extra=link(4, b"b")),
            file5(b"soft", b"", extra=link(1, b"c")),
        ]
        self.write("x.rar", rar5(*members))
        expected = {"a": A, "b": B, "c": C, "copy": A, "hard": B, "soft": C}
        self.assertEqual(expected, self.extract("x.rar")[0])
        self.assertEqual({"copy": A, "hard": B}, self.extract("x.rar", "copy", "hard")[0])
        self.write("x.rar", rar5(file5(b"copy", A, b"", extra=link(5, b"/etc/passwd"))))
        self.assertEqual({}, self.extract("x.rar", status=1)[0])

    def test_names_that_lead_outside_are_refused(self):
        self.write("x.rar", rar4(file4(b"..\\evil", C), file4(b"good", C)))
        self.assertEqual({"good": C}, self.extract("x.rar", status=1)[0])
        self.assertFalse((self.dir / "evil").exists())

    def write_volumes(self, names, is_rar5):
        """The file "a" is split over all of them, and "c" is in the last."""
        for number, name in enumerate(names):
            is_last = number == len(names) - 1
            part = A[number * 100 : None if is_last else number * 100 + 100]
            split = (number > 0) | (not is_last) << 1
            if is_rar5:
                members = [file5(b"a", A, part, split << 3), file5(b"c", C) * is_last]
                self.write(name, rar5(*members, volume=number, has_next=not is_last))
            else:
                members = [file4(b"a", A, part, split), file4(b"c", C) * is_last]
                flags = 1 | 0x10 * ("part" in name) | 0x100 * (number == 0)
                self.write(name, rar4(*members, flags=flags, has_next=not is_last))

    def test_volumes(self):
        old = ["o.rar", *(f"o.r{number:02}" for number in range(100)), "o.s00"]
        for names, is_rar5 in (
            ([f"n.part{number}.rar" for number in range(1, 12)], True),
            ([f"2024.part{number:02}.rar" for number in range(1, 4)], False),
            (["s.part1.exe", "s.part2.rar", "s.part3.rar"], True),
            (["UP.RAR", "UP.R00", "UP.R01"], False),
            (old, False),
        ):
            with self.subTest(names[0]):
                self.write_volumes(names, is_rar5)
                for name in (names[0], names[1]):
                    self.assertEqual(({"a": A, "c": C}, ""), self.extract(name))
                (self.dir / names[1]).unlink()
                for command in ("list", "test"):
                    err = self.pleat(command, names[0], status=1).err
                    self.assertEqual(1, err.count(f"missing: {names[1]}"), err)

    def test_a_missing_or_foreign_volume(self):
        names = ["x.part1.rar", "x.part2.rar", "x.part3.rar"]
        self.write_volumes(names, True)
        self.write(names[1], self.read(names[2]))
        self.assertIn("does not go on", self.extract(names[0], status=1)[1])
        (self.dir / names[0]).unlink()
        files, err = self.extract(names[2], status=1)
        self.assertEqual({"c": C}, files)
        self.assertIn(f"missing: {names[0]}", err)

    def test_truncation(self):
        archive = rar5(file5(b"c", C), packed5(b"a", A))
        for size in (500, 9000, len(archive) - 8, len(archive) - 1):
            files, err = self.extract(self.write("x.rar", archive[:size]), status=1)
            self.assertEqual(C, files["c"])
            self.assertEqual(1, err.count("truncated"), err)

    def test_a_cut_between_entries(self):
        main = len(rar4()) - END4
        for first in (file4(b"c", C), packed4(b"c", C)):
            archive = rar4(first, file4(b"b", B))
            for size in (main, main + len(first), len(archive) - END4):
                self.write("x.rar", archive[:size])
                for command in ("list", "test"):
                    result = self.pleat(command, "x.rar", status=2 if size == main else 1)
                    self.assertIn("end block", result.err)
            self.assertEqual({"b": B, "c": C}, self.extract("x.rar", status=1)[0])

    def test_rar_2_has_no_end_block(self):
        self.write("x.rar", rar4(file4(b"c", C, version=20))[:-END4])
        self.assertEqual(({"c": C}, ""), self.extract("x.rar"))
        self.write("x.rar", rar4(file4(b"c", C, version=20), flags=1)[:-END4])
        self.write("x.r00", rar4(file4(b"b", B, version=20), flags=1)[:-END4])
        self.assertEqual(({"b": B, "c": C}, ""), self.extract("x.rar"))

    def test_a_later_field_in_an_archive_that_rar_2_reads_gets_a_warning(self):
        self.write("x.rar", rar4(file4(b"c", C, flags=0x1000, version=20))[:-END4])
        files, err = self.extract("x.rar")
        self.assertEqual({"c": C}, files)
        self.assertIn("no end block", err)

    def test_a_volume_that_is_cut_between_entries(self):
        for names, flags in ((["n.part1.rar", "n.part2.rar"], 0x11), (["o.rar", "o.r00"], 1)):
            volumes = [
                rar4(file4(b"b", B, version=20), flags=flags | 0x100, has_next=True),
                rar4(file4(b"c", C, version=20), flags=flags),
            ]
            for cut in names:
                for name, volume in zip(names, volumes):
                    self.write(name, volume[:-END4] if name == cut else volume)
                files, err = self.extract(names[0], status=1)
                self.assertEqual({"b": B, "c": C}, files)
                self.assertIn(f"{cut}: it lacks RAR's end block", err)

    def test_mapped_bytes_come_back_in_names_and_targets(self):
        mapped, raw = "caf\ufffe\ue0e9\ue080é\ue0ff".encode(), b"caf\xe9\x80\xc3\xa9\xff"
        links = {b"soft": 1, b"hard": 4, b"copy": 5}
        members = [file5(name, b"", extra=link(kind, mapped)) for name, kind in links.items()]
        members[-1] = file5(b"copy", C, b"", extra=link(5, mapped))
        self.write("x.rar", rar5(file5(mapped, C), *members))
        self.assertEqual(len(raw), self.entries("x.rar")["soft"]["size"])
        for name, argv in (
            (os.fsdecode(raw), []),
            (raw.decode("cp1252"), ["--encoding", "CP1252"]),
        ):
            files, err = self.extract("x.rar", *argv)
            self.assertEqual(({name: C, "soft": C, "hard": C, "copy": C}, ""), (files, err))
            self.assertEqual(name, os.readlink(self.dir / "out/soft"))
        self.write("x.rar", rar4(file4(mapped, C, flags=0x200)))
        self.assertEqual({os.fsdecode(raw): C}, self.extract("x.rar")[0])

    def test_only_high_bytes_of_marked_names_are_mapped(self):
        names = {"\ue0e9": "\ue0e9", "a\ue02f\ue000\ue07f\ue100\ufffe": "a\ue02f\ue000\ue07f\ue100"}
        self.write("x.rar", rar5(*(file5(name.encode(), C) for name in names)))
        self.assertEqual(set(names.values()), set(self.extract("x.rar")[0]))
        self.write("x.rar", rar5(file5(".\ufffe./evil".encode(), C), file5(b"good", C)))
        self.assertEqual({"good": C}, self.extract("x.rar", status=1)[0])
        self.assertFalse((self.dir / "evil").exists())

    def test_encrypted_data_that_is_split_inside_a_block(self):
        self.need_tools("openssl")
        salt, iv = noise(16, 1), noise(16, 2)
        key, check = (hashlib.pbkdf2_hmac("sha256", b"secret", salt, 16 + n) for n in (0, 32))
        folded = bytes(check[i] ^ check[i + 8] ^ check[i + 16] ^ check[i + 24] for i in range(8))
        argv = ("openssl", "enc", "-aes-256-cbc", "-K", key.hex(), "-iv", iv.hex())
        data = self.command(*argv, stdin=compress5(A)).stdout
        more = {"compression": 3 << 10 | 3 << 7, "extra": encryption(4, salt, iv, folded)}
        first = file5(b"a", A, data[:1001], 16, **more)
        self.write("x.part1.rar", rar5(first, volume=0, has_next=True))
        self.write("x.part2.rar", rar5(file5(b"a", A, data[1001:], 8, **more), volume=1))
        argv = ("x.part1.rar", "--password-file", self.write("password", "secret"))
        self.assertEqual({"a": A}, self.extract(*argv)[0])
        self.assertEqual("aes256", self.entries("x.part1.rar")["a"]["encryption"])
        self.write("password", "other")
        self.assertIn("wrong password", self.extract(*argv, status=(1, 2))[1])
        self.assertEqual({}, self.extract("x.part1.rar", status=(1, 2))[0])

    def test_rar_3_hashes_a_long_password_in_its_own_way(self):
        self.need_tools("openssl")
        argv = (self.write("x.rar", rar4(encrypted4(b"c", C, C))), "--password-file", "password")
        self.write("password", LONG_PASSWORD)
        self.assertEqual({"c": C}, self.extract(*argv)[0])
        self.write("password", LONG_PASSWORD[:-1])
        self.assertIn("wrong password", self.extract(*argv, status=(1, 2))[1])

    def test_what_is_lacking_is_named(self):
        self.write("password", "secret")
        for lack, archive in (
            ("RAR 1.5", rar4(file4(b"a", C, method=0x33, version=15) * 3)),
            ("cipher", rar4(file4(b"a", C, flags=4, version=20))),
            ("RAR 7.0", rar5(file5(b"a", C, compression=3 << 7 | 1))),
            ("2^40 iterations", rar5(file5(b"a", bytes(16), extra=encryption(40)))),
        ):
            self.write("x.rar", archive)
            err = self.pleat("test", "x.rar", "--password-file", "password", status=1).err
            self.assertEqual(1, err.count(lack), err)
            self.assertNotIn("damaged", err)

    def test_a_small_file_does_not_need_its_large_dictionary(self):
        self.write("x.rar", rar5(packed5(b"a", A, dictionary=13)))
        self.assertEqual(A, self.pleat("cat", "x.rar", "a").stdout)

    def test_legacy_names(self):
        names = ["表示/ソフトウェア", "説明書", "新しい写真"]
        stored = [name.replace("/", "\\").encode("cp932") for name in names]
        self.write("x.rar", rar4(*(file4(name, C, host=2, mode=32) for name in stored)))
        self.assertEqual(names, list(self.entries("x.rar")))
        self.assertIn("CP932", self.pleat("list", "x.rar").err)
        self.write("x.rar", rar4(file4("é".encode("cp1252"), C)))
        self.assertEqual(["é"], list(self.entries("x.rar", "--encoding", "CP1252")))

    def test_a_comment_inside_the_main_header_of_rar_2(self):
        covered = struct.pack("<BHH6x", 0x73, 2, 13 + 20)
        main = struct.pack("<H", zlib.crc32(covered) & 0xFFFF) + covered
        self.write(
            "x", b"Rar!\x1a\x07\0" + main + block4(0x75, 0, bytes(13)) + file4(b"c", C, version=20)
        )
        self.assertEqual({"c": C}, self.extract("x")[0])

    def test_a_zip_file_inside_a_self_extractor_is_not_the_archive(self):
        self.shell("touch f; pleat create inner.zip f")
        for make, member in ((rar4, file4), (rar5, file5)):
            program = b"MZ" + noise(9000) + b"Rar!\x1a\x07\0" + noise(99)
            self.write("x.exe", program + make(member(b"inner.zip", self.read("inner.zip"))))
            self.assertEqual(["inner.zip"], list(self.entries("x.exe")))
