"""lha and cab, whose headers pleat reads itself."""

import os
import struct

import doscraft
from doscraft import cab, cab_blocks, cab_rows, cabinet, lha, lha_member
from harness import Case, noise, snapshot, words

TEXT = words(3000)


class DosCase(Case):
    def setUp(self):
        super().setUp()
        self.need_modules("foreign")

    def extract(self, archive="a", status=0):
        """Returns the files that came out, and keeps the messages in `err`."""
        self.shell("rm -rf out; mkdir out")
        self.err = self.shell(f"umask 027; pleat extract {archive} -C out", status=status).err
        out = self.dir / "out"
        files = (path for path in out.rglob("*") if path.is_file())
        return {os.fsencode(path.relative_to(out)): path.read_bytes() for path in files}

    def modes(self):
        return {name: row[0] for name, row in snapshot(self.dir / "out").items()}


class Lha(DosCase):
    def test_every_level_from_every_host(self):
        for level in range(4):
            for host in (b"M", b"A", b"a", b"H", b"K", b"9", b"m", b"2"):
                with self.subTest(level=level, host=host):
                    files = {b"DIR\\FILE": TEXT, b"empty": b""}
                    self.write("a", lha(files, level=level, host=host, attributes=0))
                    self.assertEqual({b"DIR/FILE": TEXT, b"empty": b""}, self.extract())

    def test_methods(self):
        for method in b"lh0 lz4 pm0 lh4 lh5 lh6 lh7".split():
            archive = lha({b"f": TEXT, b"g": TEXT[::-1]}, b"-%s-" % method)
            self.write("a", archive)
            self.assertEqual({b"f": TEXT, b"g": TEXT[::-1]}, self.extract(), method)
            self.write("a", archive[:999] + bytes([archive[999] ^ 1]) + archive[1000:])
            self.assertEqual({b"g": TEXT[::-1]}, self.extract(status=1), method)
            self.assertIn("damaged", self.err)
            self.write("a", archive[:-9])
            for command in ("list", "test"):
                self.assertIn("truncated", self.pleat(command, "a", status=1).err)

    def test_a_lacking_method_costs_only_its_entry(self):
        for method in (b"-lh1-", b"-lzs-", b"-pm2-", b"-lhx-", b"-lh7-"):
            self.write("a", lha_member(b"odd", TEXT, 1, method, host=b" ") + lha({b"f": TEXT}))
            self.assertEqual({b"f": TEXT}, self.extract(status=1))
            self.assertRegex(self.err, f"odd: .*{method.decode()}.*lacks")
            self.assertNotIn("damaged", self.err)

    def test_every_byte_of_a_header_with_a_crc_is_checked(self):
        for level in (2, 3):
            header = lha_member(b"g", level=level)
            for at in range(len(header) - 9):
                bad = header[:at] + bytes([header[at] ^ 0x40]) + header[at + 1 :]
                self.write("a", lha_member(b"f") + bad + b"\0")
                self.assertRegex(self.pleat("test", "a", status=1).err, "damaged|truncated")

    def test_the_amiga_has_comments_folders_and_bits_of_its_own(self):
        folder = [(2, b"top\xffempty\xff")]
        self.write(
            "a",
            lha_member(b"", level=1, host=b"A", extra=folder)
            + lha_member(b"level0\\")
            + lha({b"f\0a comment": TEXT}, level=1, host=b"A", attributes=1),
        )
        self.assertEqual({b"f": TEXT}, self.extract())
        folders = dict.fromkeys(("top", "top/empty", "level0"), "drwxr-x---")
        self.assertEqual({"f": "-rw-r-----", **folders}, self.modes())

    def test_read_only_files_and_folders_from_dos(self):
        self.write(
            "a",
            lha_member(b"", b"", 2, b"-lhd-", extra=[(2, b"d\xff"), (0x40, b"\x11\0")])
            + lha_member(b"d\\locked", attributes=0x21)
            + lha({b"d\\open": b""}),
        )
        self.extract()
        expected = {"d": "drwxr-x---", "d/locked": "-r--r-----", "d/open": "-rw-r-----"}
        self.assertEqual(expected, self.modes())

    def test_modes_times_and_links(self):
        def mode(bits):
            return 0x50, struct.pack("<H", bits)

        area = b"U\0" + struct.pack("<IHHH", 1001, 0o100710, 0, 0)
        ticks = (11644473600 + 1005) * 10**7
        members = [
            lha_member(b"zero", extra=area),
            lha_member(b"one", b"", 1, host=b"U", extra=[mode(0o100600), (0x54, area[2:6])]),
            lha_member(b"a\\b", b"", 2, host=b"U", extra=[mode(0o100640)]),
            lha_member(b"os9", b"", 2, host=b"K", extra=[mode(0x07)]),
            lha_member(b"windows", b"", 2, extra=[(0x41, struct.pack("<3Q", 1, ticks, 1))]),
            lha_member(
                b"one", b"", 2, b"-lhd-", b"U", extra=[mode(0o120777), (2, b"d\xffl|..\xff")]
            ),
        ]
        self.write("a", b"".join(members))
        self.extract()
        found = {name: (row[0], row[2]) for name, row in snapshot(self.dir / "out").items()}
        self.assertEqual(("-rwx--x---", 1001), found["zero"])
        self.assertEqual(("-rw-------", 1001), found["one"])
        self.assertEqual(("-rw-r-----", 10**9), found["a\\b"])
        self.assertEqual(("-rwx------", 10**9), found["os9"])
        self.assertEqual(("-rw-r-----", 1005), found["windows"])
        self.assertEqual("../one", os.readlink(self.dir / "out/d/l"))

    def test_declared_encodings(self):
        wide = [(0x45, "папка\uffff".encode("utf-16le")), (0x44, "файл\0".encode("utf-16le"))]
        paged = [(0x46, struct.pack("<I", 932)), (2, "表".encode("cp932"))]
        self.write(
            "a",
            lha_member(b"____", level=2, extra=[(2, b"_____\xff"), *wide])
            + lha_member("ソ".encode("cp932"), level=2, extra=paged),
        )
        self.assertEqual(["папка/файл", "表/ソ"], list(self.entries("a", "--encoding", "KOI8-R")))

    def test_a_header_of_256_bytes_or_a_very_long_one_is_not_the_end(self):
        for comment in (b"c" * 218, b"c" * 20_000):
            second = lha_member(b"g", b"2", 2, extra=[(0x3F, comment)])
            self.write("a", lha_member(b"f", b"1") + second + b"\x1a" * 99)
            self.assertEqual({b"f": b"1", b"g": b"2"}, self.extract())

    def test_self_extractors(self):
        constants = b"\0\0-lh5-" + bytes(30) + b"\x20\0-lh0-" + bytes(13) + b"\2" + noise(900)
        amiga = b"\0\0\3\xf3LhASFX V1.2, " + lha({b"help": b"usage"})
        for program in (b"MZ", b"\xeb\x18-pms-" + bytes(20), b"\x60\x1a", b"HU", amiga):
            for level, host, method in (
                (0, b"M", b"-lz4-"),
                (2, b"a", b"-lh5-"),
                (3, b"2", b"-lh0-"),
            ):
                self.write(
                    "a", program + constants + lha({b"f": TEXT}, method, level=level, host=host)
                )
                self.assertEqual({b"f": TEXT}, self.extract())
            self.write("a", program + constants)
            self.assertIn("not an archive", self.pleat("list", "a", status=2).err)


class Cab(DosCase):
    FILES = {b"first": words(20_000), b"long": words(110_000, 1), b"last": words(900, 2)}
    OWN = {b"own": TEXT}

    def write_set(self, method):
        """Three cabinets, cut inside blocks. The last has a second folder."""
        blocks = cab_blocks(b"".join(self.FILES.values()), method)
        first, long, last = cab_rows(self.FILES)
        heads = [(packed[:99], 0) for packed, _ in blocks]
        tails = [(packed[99:], size) for packed, size in blocks]
        parts = [
            ([(method, [blocks[0], heads[1]])], [first, (*long[:3], doscraft.TO_NEXT)]),
            ([(method, [tails[1], heads[2]])], [(*long[:3], doscraft.FROM_PREVIOUS_TO_NEXT)]),
            (
                [(method, [tails[2], blocks[3]]), (doscraft.STORED, cab_blocks(TEXT))],
                [(*long[:3], doscraft.FROM_PREVIOUS), last, *cab_rows(self.OWN, 1)],
            ),
        ]
        names = [None, b"Disk0.CAB", b"..\\Disk1.CAB", b"Disk2.CAB", None]
        for number, part in enumerate(parts):
            place = (number, names[number], names[number + 2])
            self.write(
                f"set/disk{number}.cab", cabinet(*part, place=place, reserves=(4, 2, number))
            )

    def test_any_cabinet_gives_the_whole_set(self):
        for method in (doscraft.STORED, doscraft.MSZIP, doscraft.LZX):
            self.write_set(method)
            for number in range(3):
                self.assertEqual(self.FILES | self.OWN, self.extract(f"set/disk{number}.cab"))
            self.assertEqual(self.FILES[b"last"], self.pleat("cat", "set/disk0.cab", "last").stdout)

    def test_a_missing_or_unrelated_cabinet_is_named(self):
        for method in (doscraft.STORED, doscraft.MSZIP, doscraft.LZX):
            self.write_set(method)
            for change in ("cp set/disk0.cab set/disk1.cab", "rm set/disk1.cab"):
                self.shell(change)
                for number, files in ((0, {b"first": self.FILES[b"first"]}), (2, self.OWN)):
                    self.assertEqual(files, self.extract(f"set/disk{number}.cab", status=1))
                    self.assertRegex(self.err, "long: .*Disk1.CAB")
                    self.assertNotIn("damaged", self.err)
        self.assertIn("Disk1.CAB", self.pleat("list", "set/disk0.cab", status=1).err)
        self.assertIn("standard input", self.shell("pleat test - < set/disk0.cab", status=1).err)

    def test_a_signed_cabinet(self):
        for reserves in ((20, 0, 0), (0, 5, 0), (0, 0, 5), (6000, 255, 255)):
            self.write("a", cab(self.FILES, method=doscraft.MSZIP, reserves=reserves) + noise(9000))
            self.assertEqual(self.FILES, self.extract())

    def test_a_second_cabinet_in_the_file_is_not_passed_in_silence(self):
        self.write("a", b"MZ" + cab(self.OWN) + noise(99) + cab(self.FILES))
        self.assertEqual(self.OWN, self.extract(status=1))
        self.assertIn("another cabinet", self.err)

    def test_files_that_share_data_or_are_out_of_order(self):
        content = words(200_000)
        places = {b"c": (150_000, 9), b"a": (5, 99_000), b"b": (5, 99_000), b"d": (40_000, 160_000)}
        rows = [(name, size, at, 0) for name, (at, size) in places.items()]
        self.write("a", cabinet([(doscraft.MSZIP, cab_blocks(content, doscraft.MSZIP))], rows))
        expected = {name: content[at : at + size] for name, (at, size) in places.items()}
        self.assertEqual(expected, self.extract())

    def test_what_is_lacking_costs_only_its_folder(self):
        short = (doscraft.MSZIP, cab_blocks(words(70_000), doscraft.MSZIP, 9000))
        for folder, word in (((doscraft.QUANTUM, [(b"q", 9)]), "Quantum"), (short, "32 KiB")):
            rows = [(b"odd", 70_000, 0, 0), *cab_rows(self.OWN, 1)]
            self.write("a", cabinet([folder, (doscraft.STORED, cab_blocks(TEXT, 0, 700))], rows))
            self.assertEqual(self.OWN, self.extract(status=1))
            self.assertIn(word, self.err)
            self.assertNotIn("damaged", self.err)

    def test_modes_follow_the_umask(self):
        for attributes, mode in ((0x20, "-rw-r-----"), (0x21, "-r--r-----")):
            self.write("a", cab({b"d\\": b"", b"d\\f": b"x"}, attributes))
            self.extract()
            self.assertEqual({"d": "drwxr-x---", "d/f": mode}, self.modes())
