"""Builds cab and lha archives with names of any bytes, and with the quirks of other writers."""

import functools
import itertools
import operator
import struct
import zlib

BLOCK = 32768
STORED, MSZIP, QUANTUM, LZX = 0, 1, 2, 0x0F03
FROM_PREVIOUS, TO_NEXT, FROM_PREVIOUS_TO_NEXT = 0xFFFD, 0xFFFE, 0xFFFF


def _cab_sum(data):
    whole = len(data) // 4 * 4
    words = struct.unpack(f"<{whole // 4}I", data[:whole])
    return functools.reduce(operator.xor, words, int.from_bytes(data[whole:], "big"))


def cab_blocks(content, method=STORED, block_size=BLOCK):
    """Pairs of packed data and raw size. LZX gets one block of its uncompressed kind."""
    blocks = []
    for at in range(0, len(content), block_size):
        raw = packed = content[at : at + block_size]
        if method == MSZIP:
            coder = zlib.compressobj(wbits=-15, zdict=content[max(at - BLOCK, 0) : at])
            packed = b"CK" + coder.compress(raw) + coder.flush()
        elif method == LZX and at == 0:
            bits = 3 << 28 | len(content) << 4
            packed = struct.pack("<HHIII", bits >> 16, bits & 0xFFFF, 1, 1, 1) + raw
        blocks.append((packed, len(raw)))
    return blocks


def cabinet(folders, files, attributes=0x20, place=(0, None, None), reserves=None):
    """`folders` has a method and blocks for each, and `files` a name, size, offset and folder.
    `place` is the number in the set and the neighbours' names. `reserves` are the sizes of the
    reserved fields in the header, in each folder and in each block."""
    number, previous, following = place
    flags = bool(previous) | bool(following) << 1 | bool(reserves) << 2
    in_header, in_folder, in_block = reserves or (0, 0, 0)
    front = struct.pack("<HBB", *reserves) + b"h" * in_header if reserves else b""
    front += b"".join(name + b"\0disk\0" for name in (previous, following) if name)
    table = b"".join(
        struct.pack("<IIHHHH", size, offset, folder, 0x5021, 0, attributes) + name + b"\0"
        for name, size, offset, folder in files
    )
    table_at = 36 + len(front) + len(folders) * (8 + in_folder)
    data = b""
    for method, blocks in folders:
        front += struct.pack("<IHH", table_at + len(table) + len(data), len(blocks), method)
        front += b"f" * in_folder
        for packed, size in blocks:
            sizes = struct.pack("<HH", len(packed), size)
            data += struct.pack("<I", _cab_sum(packed) ^ _cab_sum(sizes))
            data += sizes + b"b" * in_block + packed
    counts = (len(folders), len(files), flags, 7, number)
    size = table_at + len(table) + len(data)
    header = struct.pack("<4s4xI4xI4xBB5H", b"MSCF", size, table_at, 3, 1, *counts)
    return header + front + table + data


def cab_rows(files, folder=0):
    """The rows of `files`, a dictionary from names to content, when they lie back to back."""
    offsets = itertools.accumulate(map(len, files.values()), initial=0)
    return [(name, len(data), at, folder) for (name, data), at in zip(files.items(), offsets)]


def cab(files, attributes=0x20, method=STORED, **options):
    blocks = cab_blocks(b"".join(files.values()), method)
    return cabinet([(method, blocks)], cab_rows(files), attributes, **options)


def _crc16(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc


def _literals(data, method):
    """One block of -lh4- to -lh7-, in which each byte is its own code of 8 bits."""
    offset_bits = 4 if method in (b"-lh4-", b"-lh5-") else 5
    bits = f"{len(data):016b}{0:05b}{10:05b}{256:09b}" + "00" * offset_bits
    bits += "".join(f"{byte:08b}" for byte in data)
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def lha_member(name, data=b"", level=0, method=b"-lh0-", host=b"M", attributes=0x20, extra=()):
    """`extra` has the kinds and data of extended headers; at level 0 it is the bytes that follow
    the CRC. Levels 2 and 3 get a header CRC unless they are from an Atari."""
    packed = _literals(data, method) if method[3:4] in b"4567" and b"h" in method else data
    crc = struct.pack("<H", _crc16(data))

    def fields(skipped, time):
        return method + struct.pack("<IIIBB", skipped, len(data), time, attributes, level)

    def chain(headers, width):
        links = [
            (len(b) + 1 + width).to_bytes(width, "little") + bytes([k]) + b for k, b in headers
        ]
        return b"".join(links) + bytes(width)

    def late_header(header_crc):
        headers = [(1, name), *extra] + [(0, struct.pack("<H", header_crc))] * (host != b"a")
        links = chain(headers, 2 if level == 2 else 4)
        middle = fields(len(packed), 10**9) + crc + host
        if level == 3:
            return b"\4\0" + middle + struct.pack("<I", 28 + len(links)) + links
        return struct.pack("<H", (22 if host == b"K" else 24) + len(links)) + middle + links

    if level >= 2:
        return late_header(_crc16(late_header(0))) + packed
    links = chain(extra, 2) if level == 1 else b""
    header = fields(len(packed) + len(links[2:]), 0x50210000) + bytes([len(name)]) + name + crc
    header += host + links[:2] if level == 1 else bytes(extra)
    return bytes([len(header), sum(header) & 0xFF]) + header + links[2:] + packed


def lha(files, method=b"-lh0-", **options):
    members = [lha_member(name, data, method=method, **options) for name, data in files.items()]
    return b"".join(members) + b"\0"
