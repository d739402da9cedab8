"""Builds RAR archives, which no free tool writes. Its compression is literals only."""

import hashlib
import struct
import subprocess
import zlib

from zipcraft import varint as vint

FILE_MODE = 0o100644
DOS_FOLDER = 0x10
# A test vector of the rarfile project, for RAR 3.
LONG_PASSWORD, SALT = "p" * 29, bytes.fromhex("1122334455667788")
KEY, IV = "306cafde28f1ea78c9427c3ec642c0db", "173ecdf574c0bfe9e7c23bdfd96fa435"


def blake2sp(data):
    tree = {"fanout": 8, "depth": 2, "inner_size": 32}
    root = hashlib.blake2s(node_depth=1, last_node=True, **tree)
    for leaf in range(8):
        own = b"".join(data[at : at + 64] for at in range(64 * leaf, len(data), 512))
        root.update(hashlib.blake2s(own, node_offset=leaf, last_node=leaf == 7, **tree).digest())
    return root.digest()


def code_tables(*sizes):
    """Each code length takes four bits, and a run of them is given as (symbols, their length)."""
    return "0100" * 16 + "0000" * 4 + "".join(f"{length:04b}" * count for count, length in sizes)


def _literals(content, first_code=0):
    codes = [f"{first_code + byte:09b}" for byte in range(256)]
    return "".join(map(codes.__getitem__, content))


def bytes_of(bits):
    return (int(bits, 2) << -len(bits) % 8).to_bytes((len(bits) + 7) // 8, "big")


def compress4(content, solid=False):
    """A solid file has no tables, so it decodes only after the one before it."""
    main = ((256, 9), (21, 6), (22, 7))
    tables = "00" + code_tables(*main, (4, 5), (56, 6), (15, 4), (2, 5), (4, 4), (24, 5))
    end_of_file = "000000" + "00"
    return bytes_of(tables * (not solid) + _literals(content, 256) + end_of_file)


def block_of_bits5(bits, has_tables, is_last):
    data = bytes_of(bits) if bits else b""
    flags = (len(bits) - 1) % 8 | 8 | is_last << 6 | has_tables << 7
    low, high = size = struct.pack("<H", len(data))
    return bytes([flags, 0x5A ^ flags ^ low ^ high]) + size + data


def compress5(content, solid=False, block_size=30_000):
    out = []
    for at in range(0, len(content), block_size):
        has_tables = at == 0 and not solid
        bits = code_tables((306, 9), (64, 6), (16, 4), (44, 6)) if has_tables else ""
        bits += _literals(content[at : at + block_size])
        out.append(block_of_bits5(bits, has_tables, at + block_size >= len(content)))
    return b"".join(out)


def block4(kind, flags, body=b""):
    rest = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
    return struct.pack("<H", zlib.crc32(rest) & 0xFFFF) + rest


def file4(
    name, content, data=None, flags=0, method=0x30, version=29, host=3, mode=FILE_MODE, salt=b""
):
    """`data` is what follows the header, if that is not `content` itself."""
    data = content if data is None else data
    crc = zlib.crc32(data if flags & 2 else content)
    fields = (len(data), len(content), host, crc, 0x50CF6000, version, method, len(name), mode)
    return block4(0x74, 0x8000 | flags, struct.pack("<IIBIIBBHI", *fields) + name + salt) + data


def packed4(name, content, solid=False):
    return file4(name, content, compress4(content, solid), 0x10 * solid, method=0x33)


def encrypt4(data):
    """With LONG_PASSWORD and SALT, by openssl. RAR pads with zeros."""
    argv = ("openssl", "enc", "-aes-128-cbc", "-nopad", "-K", KEY, "-iv", IV)
    padded = data + bytes(-len(data) % 16)
    return subprocess.run(argv, input=padded, stdout=subprocess.PIPE, check=True).stdout


def encrypted4(name, content, data, flags=0, **more):
    return file4(name, content, encrypt4(data), flags | 0x404, salt=SALT, **more)


def rar4(*members, flags=0, has_next=False):
    main = block4(0x73, flags, bytes(6))
    return b"Rar!\x1a\x07\0" + main + b"".join(members) + block4(0x7B, 0x4000 | has_next)


def block5(body):
    rest = vint(len(body)) + body
    return struct.pack("<I", zlib.crc32(rest)) + rest


def record(kind, body):
    return vint(1 + len(body)) + vint(kind) + body


def link(kind, target):
    """1 is a symbolic link, 4 a hard link, and 5 a file copy."""
    return record(5, vint(kind) + vint(0) + vint(len(target)) + target)


def file5(name, content, data=None, flags=0, compression=0, extra=b"", checksum="crc32", dos=None):
    """With `dos`, its attributes, the entry is from Windows."""
    data = content if data is None else data
    crc = struct.pack("<I", zlib.crc32(data if flags & 16 else content)) * (checksum == "crc32")
    if checksum == "blake2sp":
        extra += record(2, vint(0) + blake2sp(content))
    kind = 4 * bool(crc) | bool(dos and dos & DOS_FOLDER)
    numbers = (2, 3 | flags, len(extra), len(data), kind, len(content), dos or FILE_MODE)
    rest = vint(compression) + vint(int(dos is None)) + vint(len(name)) + name + extra
    return block5(b"".join(map(vint, numbers)) + crc + rest) + data


def packed5(name, content, solid=False, dictionary=3, **more):
    compression = dictionary << 10 | 3 << 7 | solid << 6
    return file5(name, content, compress5(content, solid), compression=compression, **more)


def rar5(*members, volume=None, has_next=False):
    flags = vint(0) if volume is None else vint(3) + vint(volume) if volume else vint(1)
    end = block5(vint(5) + vint(0) + vint(int(has_next)))
    return b"Rar!\x1a\x07\x01\0" + block5(vint(1) + vint(0) + flags) + b"".join(members) + end
