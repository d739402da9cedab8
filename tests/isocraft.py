"""Builds small ISO 9660 images from their records, for what no common writer makes."""

import struct
import zlib

SECTOR = 2048
ROOT = 19
JOLIET_ROOT = 20
DATA = 21  # the first sector that is free for the caller
DATE = bytes([120, 9, 13, 14, 26, 40, 8])  # two hours east of UTC
TIME = 1_600_000_000
DIRECTORY, ASSOCIATED, CONTINUED = 2, 4, 0x80


def both(*numbers: int) -> bytes:
    return b"".join(struct.pack("<I", number) + struct.pack(">I", number) for number in numbers)


def record(name, block=0, size=0, use=b"", flags=0, attributes=0, unit=0, gap=0, disc=1) -> bytes:
    body = bytes([attributes]) + both(block, size) + DATE
    body += bytes([flags, unit, gap, disc, 0, 0, disc, len(name)]) + name
    body += bytes(1 - len(name) % 2) + use + bytes(len(use) % 2)
    return bytes([1 + len(body)]) + body


def folder(name: bytes, block: int, use: bytes = b"", size: int = SECTOR) -> bytes:
    return record(name, block, size, use, DIRECTORY)


def directory(block: int, *records: bytes, use: bytes = b"") -> bytes:
    return folder(b"\0", block, use) + folder(b"\1", block) + b"".join(records)


def entry(signature: bytes, data: bytes = b"") -> bytes:
    return signature + bytes([4 + len(data), 1]) + data


def posix(mode: int, name: bytes = b"") -> bytes:
    return entry(b"PX", both(mode, 1, 7, 8)) + (entry(b"NM", b"\0" + name) if name else b"")


def link(*components: tuple[int, bytes]) -> bytes:
    parts = (bytes([flags, len(text)]) + text for flags, text in components)
    return entry(b"SL", b"\0" + b"".join(parts))


def continuation(block: int, size: int) -> bytes:
    return entry(b"CE", both(block, 0, size))


def zisofs(content: bytes) -> tuple[bytes, bytes]:
    """The ZF entry and the stored bytes, for content of one block."""
    coded = zlib.compress(content)
    header = b"\x37\xE4\x53\x96\xC9\xDB\xD6\x07" + struct.pack("<IBB2x", len(content), 4, 15)
    stored = header + struct.pack("<II", 24, 24 + len(coded)) + coded
    return entry(b"ZF", b"pz\4\x0f" + both(len(content))), stored


def rock_ridge(skipped: int = 0) -> bytes:
    """What the root's first record needs."""
    return entry(b"SP", b"\xBE\xEF" + bytes([skipped])) + posix(0o40755)


def image(records, sectors=(), use=b"", joliet=None, origin=0, block=SECTOR, disc=1) -> bytes:
    """`records` are the root's, and `sectors` follow from DATA on. A later session has an `origin`,
    in sectors. `disc` is the number of this, the last disc of a set."""
    scale = SECTOR // block

    def descriptor(kind, root, escapes=b""):
        out = bytearray(SECTOR)
        out[:7] = bytes([kind]) + b"CD001\1"
        out[80:88] = both((DATA + len(sectors)) * scale)
        out[88 : 88 + len(escapes)] = escapes
        struct.pack_into("<H2xH2xH", out, 120, disc, disc, block)
        out[156:190] = folder(b"\0", (origin + root) * scale)
        return out

    end = b"\xffCD001\1"
    parts = [descriptor(1, ROOT), descriptor(2, JOLIET_ROOT, b"%/E") if joliet else end, end]
    parts.append(directory((origin + ROOT) * scale, *records, use=use))
    parts.append(directory((origin + JOLIET_ROOT) * scale, *(joliet or ())))
    return bytes(16 * SECTOR) + b"".join(part.ljust(SECTOR, b"\0") for part in (*parts, *sectors))
