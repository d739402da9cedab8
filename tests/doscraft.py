"""Builds cab and lha archives with stored files, and names of any bytes."""

import functools
import operator
import struct


def _cab_sum(data):
    whole = len(data) // 4 * 4
    words = struct.unpack(f"<{whole // 4}I", data[:whole])
    return functools.reduce(operator.xor, words, int.from_bytes(data[whole:], "big"))


def cab(files, attributes=0x20):
    """All of `files`, a dictionary from names to content, share one block."""
    table = content = b""
    for name, data in files.items():
        fields = struct.pack("<IIHHHH", len(data), len(content), 0, 0x5021, 0, attributes)
        table += fields + name + b"\0"
        content += data
    sizes = struct.pack("<HH", len(content), len(content))
    block = struct.pack("<I", _cab_sum(content) ^ _cab_sum(sizes)) + sizes + content
    start = 44 + len(table)
    header = struct.pack("<4xI4xI4xBBHH6x", start + len(block), 44, 3, 1, 1, len(files))
    return b"MSCF" + header + struct.pack("<IHH", start, 1, 0) + table + block


def _crc16(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc


def lha(files, method=b"-lh0-"):
    """With headers of level 0."""
    out = b""
    for name, data in files.items():
        fields = struct.pack("<IIIBBB", len(data), len(data), 0x50210000, 0x20, 0, len(name))
        header = method + fields + name + struct.pack("<H", _crc16(data))
        out += bytes([len(header), sum(header) & 0xFF]) + header + data
    return out + b"\0"
