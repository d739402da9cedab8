"""Builds 7z files field by field, for the forms that 7-Zip itself does not write."""

import struct
import zlib

MAGIC = b"7z\xbc\xaf\x27\x1c"
COPY = b"\x01\x00"


def number(value):
    return bytes([value]) if value < 0x80 else b"\xff" + struct.pack("<Q", value)


def coder(method, properties=None):
    if properties is None:
        return bytes([len(method)]) + method
    return bytes([0x20 | len(method)]) + method + number(len(properties)) + properties


def checksums(values):
    return b"\x0a\x01" + struct.pack(f"<{len(values)}I", *values) if values else b""


def seal(packed, header):
    """A whole file, with right checksums for both headers."""
    fields = struct.pack("<QQI", len(packed), len(header), zlib.crc32(header))
    return MAGIC + b"\0\4" + struct.pack("<I", zlib.crc32(fields)) + fields + packed + header


def names_property(names):
    text = b"\0" + "".join(name + "\0" for name in names).encode("utf-16le", "surrogatepass")
    return b"\x11" + number(len(text)) + text


def build(files, folder=b"\x01" + COPY, coders=1, packed=None, sums=("file",), more=b""):
    """One folder with `files`, a dict. `sums` says whose CRCs it has: file, folder or pack."""
    contents = list(files.values())
    whole = b"".join(contents)
    packed = whole if packed is None else packed
    header = [
        b"\x01\x04\x06\x00\x01\x09" + number(len(packed)),
        checksums([zlib.crc32(packed)] * ("pack" in sums)),
        b"\x00\x07\x0b\x01\x00" + folder + b"\x0c" + number(len(whole)) * coders,
        checksums([zlib.crc32(whole)] * ("folder" in sums)),
        b"\x00\x08\x0d" + number(len(files)),
        b"\x09" + b"".join(number(len(content)) for content in contents[:-1]),
        checksums([zlib.crc32(content) for content in contents] * ("file" in sums)),
        b"\x00\x00\x05" + number(len(files)) + names_property(files) + more + b"\x00\x00",
    ]
    return seal(packed, b"".join(header))


def without_content(attributes):
    """Folders and empty files, from a dict of their Windows attributes. It takes up to eight."""
    is_file = sum((not value & 0x10) << 7 - at for at, value in enumerate(attributes.values()))
    values = b"\1\0" + struct.pack(f"<{len(attributes)}I", *attributes.values())
    header = [
        b"\x01\x05" + number(len(attributes)),
        bytes([0x0E, 1, 0xFF00 >> len(attributes) & 0xFF, 0x0F, 1, is_file]),
        names_property(attributes) + b"\x15" + number(len(values)) + values + b"\0\0",
    ]
    return seal(b"", b"".join(header))
