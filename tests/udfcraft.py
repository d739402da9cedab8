"""Builds a small UDF 2.50 image, with what genisoimage never writes: a metadata partition, extended
file entries, embedded data, a hole, a continued list of extents, and a symbolic link."""

import binascii
import struct

BLOCK = 512
ANCHOR = 256
PARTITION = ANCHOR + 4
METADATA_BLOCKS = 6
CONTENT = b"a" * BLOCK + bytes(BLOCK) + b"end"


def fields(size, *placed):
    """Zeros, but for each (offset, struct format, values...)."""
    out = bytearray(size)
    for offset, form, *values in placed:
        struct.pack_into("<" + form, out, offset, *values)
    return bytes(out)


def image(has_crcs=True, loops=False):
    def tag(kind, descriptor, place=0):
        covered = descriptor[16:] * has_crcs
        head = struct.pack("<HH4xHHI", kind, 3, binascii.crc_hqx(covered, 0), len(covered), place)
        return head[:4] + bytes([sum(head) & 0xFF]) + head[5:] + descriptor[16:]

    def file_entry(kind, size, form, tail):
        rwx_r = 7 << 10 | 4 << 5
        placed = [(27, "B", kind), (34, "HIII", form, 7, 8, rwx_r), (56, "Q", size)]
        placed += [(92, "HHBBBBB", 0x1000 | 60, 2020, 9, 13, 13, 26, 40), (212, "I", len(tail))]
        return tag(266, fields(216, *placed) + tail)

    def embedded(kind, content):
        return file_entry(kind, len(content), 3, content)

    def identifier(name, block, traits=0):
        placed = [(18, "BB", traits, len(name)), (20, "IIH", BLOCK, block, 1)]
        return tag(257, fields(38, *placed) + name + bytes(-(38 + len(name)) % 4))

    def long_ad(size, block, partition=0, kind=0):
        return struct.pack("<IIH6x", kind << 30 | size, block, partition)

    maps = struct.pack("<BBHH", 1, 6, 1, 0)
    maps += fields(64, (0, "BB3x23s", 2, 64, b"*UDF Metadata Partition"))
    logical = fields(440, (212, "I", BLOCK), (248, "IIH", BLOCK, 0, 1), (264, "II", len(maps), 2))
    root = identifier(b"", 1, 8) + identifier(b"\x08gone", 99, 4) + identifier(b"\x08dir", 2, 2)
    inner = identifier(b"\x10" + "файл".encode("utf-16-be"), 1 if loops else 3)
    data = 1 + METADATA_BLOCKS
    more = long_ad(BLOCK, 0, kind=2) + long_ad(3, data + 1)
    blocks = [
        tag(2, fields(BLOCK, (16, "II", 3 * BLOCK, ANCHOR + 1))),
        tag(5, fields(BLOCK, (188, "II", PARTITION, data + 2))),
        tag(6, logical + maps),
        tag(8, bytes(BLOCK)),
        file_entry(250, METADATA_BLOCKS * BLOCK, 0, struct.pack("<II", METADATA_BLOCKS * BLOCK, 1)),
        tag(256, fields(BLOCK, (400, "IIH", BLOCK, 1, 1))),
        embedded(4, root + identifier(b"\x08link", 5)),
        embedded(4, inner),
        file_entry(5, len(CONTENT), 1, long_ad(BLOCK, data) + long_ad(BLOCK, 4, 1, kind=3)),
        tag(258, fields(24, (20, "I", len(more))) + more),
        embedded(12, b"\4\0\0\0" + b"\5\4\0\0\x08dir"),
        CONTENT[:BLOCK],
        CONTENT[-3:],
    ]
    names = (b"BEA01", b"NSR03", b"TEA01")
    head = bytes(32768) + b"".join((b"\0" + name + b"\1").ljust(2048, b"\0") for name in names)
    return head.ljust(ANCHOR * BLOCK, b"\0") + b"".join(each.ljust(BLOCK, b"\0") for each in blocks)
