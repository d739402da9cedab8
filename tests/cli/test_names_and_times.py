"""Encodings of names, and the fields that hold a time."""

import os
import struct
import zlib

from harness import Case
from zipcraft import Entry, build, dos_time, field


def unicode_path(raw, name):
    return field(0x7075, b"\1" + struct.pack("<I", zlib.crc32(raw)) + name.encode())


class Names(Case):
    def name(self, entry, *argv, **env):
        self.write("a.zip", build(entry))
        return next(iter(self.entries("a.zip", *argv, env=env)))

    def test_the_order_of_the_rules(self):
        utf8, russian = "é".encode(), "да".encode("cp866")
        override = ["--encoding", "cp1252"]
        self.assertEqual(
            "é", self.name(Entry(utf8, flags=0x800, extra=unicode_path(utf8, "x")), *override)
        )
        self.assertEqual("ü", self.name(Entry(b"u", extra=unicode_path(b"u", "ü")), *override))
        self.assertEqual("u", self.name(Entry(b"u", extra=unicode_path(b"renamed", "ü"))))
        self.assertEqual("Ã©", self.name(Entry(utf8), *override))
        self.assertEqual("é", self.name(Entry(utf8), LANG="ru_RU.UTF-8"))
        self.assertEqual("да", self.name(Entry(russian), LANG="ru_RU.UTF-8"))
        self.assertEqual("да", self.name(Entry(russian), LC_ALL="C"))
        self.assertEqual("中文", self.name(Entry("中文".encode("big5")), LANG="zh_TW.UTF-8"))
        self.assertEqual("中文", self.name(Entry("中文".encode("gbk")), LANG="zh_CN.UTF-8"))

    def test_a_guess_is_told_once(self):
        self.write("a.zip", build(Entry(b"\x82a"), Entry(b"\x82b")))
        self.assertEqual(1, self.pleat("list", "a.zip").err.count("--encoding"))
        self.assertEqual("", self.pleat("list", "a.zip", "--encoding", "cp850").err)

    def test_backslashes_separate_only_after_decoding_and_only_from_windows(self):
        self.assertEqual(
            "表/a", self.name(Entry("表\\a".encode("cp932"), host=0), LANG="ja_JP.UTF-8")
        )
        self.assertEqual("a\\b", self.name(Entry("a\\b")))

    def test_a_name_that_is_not_utf8_survives(self):
        name = os.fsdecode(b"caf\xe9\\\xff")
        self.write(f"in/{name}/{name}", "x")
        for env in ({"LC_ALL": "C"}, {"LANG": "ru_RU.UTF-8"}):
            self.shell("rm -rf out; pleat c -f a.zip in; pleat x a.zip -C out", env=env)
            self.assert_same_tree("in", "out/in")
        entry = self.entries("a.zip")["in/caf\ufffd\\\ufffd/"]
        self.assertEqual(b"in/caf\xe9\\\xff/".hex(), entry["name_hex"])


class Times(Case):
    def time(self, zone="UTC", **options):
        self.write("a.zip", build(Entry("f", **options)))
        return self.entries("a.zip", env={"TZ": zone})["f"]["mtime"]

    def test_ntfs_then_unix_then_local_dos_time(self):
        unix = field(0x5455, struct.pack("<Bi", 1, 1000))
        ticks = (2000 + 11644473600) * 10**7
        ntfs = field(0x000A, struct.pack("<IHHQQQ", 0, 1, 24, ticks, 0, 0))
        self.assertEqual(2000, self.time(extra=unix + ntfs))
        self.assertEqual(1000, self.time(extra=unix))
        zone = "CET-1CEST,M3.5.0,M10.5.0/3"
        self.assertEqual(1592224220 - 7200, self.time(zone))
        self.assertEqual(1582934400 - 3600, self.time(zone, dos=dos_time(2020, 2, 29)))
        self.assertEqual(4107542400, self.time(dos=dos_time(2100, 3, 1)))

    def test_the_dos_date_tells_the_sign_of_a_unix_time(self):
        stamp = field(0x5455, struct.pack("<BI", 1, 2524608000))
        self.assertEqual(2524608000, self.time(extra=stamp, dos=dos_time(2050, 1, 1)))
        self.assertEqual(2524608000 - 2**32, self.time(extra=stamp, dos=dos_time(1980, 1, 1)))

    def test_early_and_late_dates_survive(self):
        for mtime in (-(2**31) + 9, -1, 0, 100_000_001, 2**31 + 1, 2**32 + 1, 2**33):
            self.write(f"in/{mtime}", mtime=mtime)
        self.shell("TZ=EST5 pleat create a.zip in; pleat extract a.zip -C out")
        self.assert_same_tree("in", "out/in")
