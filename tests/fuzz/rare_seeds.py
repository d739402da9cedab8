"""Seeds for rare_target.c. Every CRC-32 in them is zero, as the target computes it."""

import struct
from pathlib import Path
from unittest import mock

import udfcraft
from rarcraft import file4, file5, link, packed4, packed5, rar4, rar5, record

TEXT = b"one two three " * 5


def rar_archives() -> list[bytes]:
    wide = b"ab.txt\0\x04\x5b\x30\x31\x2e\x00\x01"
    encryption = record(1, b"\0\2\1" + bytes(32))
    others = record(3, b"\x13" + bytes(8)) + record(4, b"\0\1") + record(6, b"\x0d\1u\1\2")
    return [
        rar4(file4(b"a\\b", TEXT), packed4(b"c", TEXT), packed4(b"d", TEXT, True)),
        rar4(file4(wide, TEXT, flags=0x1200), file4(b"l", b"a", mode=0o120777)),
        rar4(file4(b"a", TEXT, TEXT[:9], 2), file4(b"a", TEXT, TEXT[9:], 1), flags=1),
        rar5(packed5(b"a", TEXT), packed5(b"b", TEXT, True, checksum="blake2sp", extra=others)),
        rar5(file5(b"a", bytes(48), compression=3 << 7, extra=encryption), volume=0),
        rar5(file5(b"a", bytes(32), extra=encryption), file5(b"l", b"", extra=link(1, b"a"))),
    ]


def rpm() -> bytes:
    def header(*tags: int) -> bytes:
        index = b"".join(struct.pack(">IIII", tag, 7, 0, 1) for tag in tags)
        store = struct.pack(">I68x", 8)
        return b"\x8e\xad\xe8\x01" + struct.pack(">4xII", len(tags), len(store)) + index + store

    return b"\xed\xab\xee\xdb" + bytes(92) + header(269, 1000, 1004) + header(5092, 5093) + TEXT


def lzop() -> bytes:
    header = struct.pack(">HHHBBI12xB4x", 0x1040, 0x2080, 0x940, 1, 5, 0x1000, 0)
    coded = b"\x15abcd" + b"\x6c\x00" + b"\x3f\x0c\x00" + b"\x11\0\0"
    return b"\x89LZO\0\r\n\x1a\n" + header + struct.pack(">II", 41, len(coded)) + coded + bytes(4)


def write_seeds(folder: Path) -> None:
    with mock.patch("zlib.crc32", return_value=0):
        seeds = rar_archives()
    udf = udfcraft.image(has_crcs=False)[udfcraft.ANCHOR * udfcraft.BLOCK :]
    seeds += [rpm(), lzop(), udf]
    for number, seed in enumerate(seeds):
        (folder / f"{number}").write_bytes(seed)
