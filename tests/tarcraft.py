"""Builds tar files block by block, including forms that no installed tool writes."""

BLOCK = 512
END = bytes(2 * BLOCK)
USTAR, GNU, V7 = b"ustar\x0000", b"ustar  \0", b""
CHECKSUM = slice(148, 156)


def as_bytes(text):
    return text if isinstance(text, bytes) else str(text).encode(errors="surrogateescape")


def padded(data):
    return data + bytes(-len(data) % BLOCK)


def number(value, size):
    """Octal where it fits, and GNU's base-256 otherwise. Bytes are taken as they are."""
    if isinstance(value, bytes):
        return value
    if 0 <= value < 8 ** (size - 1):
        return b"%0*o\0" % (size - 1, value)
    return (value % 256**size | 0x80 << 8 * (size - 1)).to_bytes(size, "big")


def header(name, size=0, kind="0", link="", magic=USTAR, mtime=1, uid=0, signed=False, at=None):
    """`at` maps further offsets to their bytes."""
    fields = {
        0: as_bytes(name)[:100],
        100: number(0o755, 8),
        108: number(uid, 8),
        116: number(0, 8),
        124: number(size, 12),
        136: number(mtime, 12),
        148: b" " * 8,
        156: as_bytes(kind),
        157: as_bytes(link)[:100],
        257: magic,
        **(at or {}),
    }
    block = bytearray(BLOCK)
    for offset, value in fields.items():
        block[offset : offset + len(value)] = value
    block[CHECKSUM] = b"%06o\0 " % sum(byte - 256 * (signed and byte > 127) for byte in block)
    return bytes(block)


def member(name, content=b"", **fields):
    return header(name, **{"size": len(content), **fields}) + padded(content)


def record(keyword, value):
    rest = b" %s=%s\n" % (as_bytes(keyword), as_bytes(value))
    length = len(rest) + len(str(len(rest) + len(str(len(rest)))))
    return b"%d%s" % (length, rest)


def pax(records, kind="x"):
    """`records` is a dictionary, or a list of pairs where keywords repeat."""
    pairs = records.items() if isinstance(records, dict) else records
    return member("PaxHeader", b"".join(record(*pair) for pair in pairs), kind=kind)


def long_name(name, kind="L"):
    return member("././@LongLink", as_bytes(name) + b"\0", kind=kind, magic=GNU)


def slots(regions):
    return b"".join(number(offset, 12) + number(size, 12) for offset, size in regions)


def further_slots(regions):
    groups = [regions[at : at + 21] for at in range(0, len(regions), 21)]
    return b"".join(
        padded(slots(group).ljust(504, b"\0") + bytes([group is not groups[-1]]))
        for group in groups
    )


def sparse_forms(name, size, regions, data):
    """One sparse file in each form. `regions` has pairs of offset and size."""
    numbers = [value for region in regions for value in region]
    first, rest, more = slots(regions[:4]), further_slots(regions[4:]), bytes([len(regions) > 4])
    gnu = {386: first, 482: more, 483: number(size, 12)}
    star = {452: number(size, 12), 476: b"00000000001 00000000001 ", 508: b"tar\0"}
    inline = {355: b"1" if rest else b"\0", 356: first}
    old = [("GNU.sparse.size", size), ("GNU.sparse.numblocks", len(regions))]
    pairs = list(zip(["GNU.sparse.offset", "GNU.sparse.numbytes"] * len(regions), numbers))
    listed = [("GNU.sparse.name", name), ("GNU.sparse.map", ",".join(map(str, numbers)))]
    new = {"major": 1, "minor": 0, "name": name, "realsize": size}
    lines = padded(b"".join(b"%d\n" % value for value in [len(regions), *numbers]))
    return {
        "gnu": header(name, len(data), "S", magic=GNU, at=gnu) + rest + padded(data),
        "old star": member(name, rest + data, kind="S", at={**star, **inline}),
        "oldest star": member(name, rest + data, kind="S", magic=b"1", at={**star, **inline}),
        "star": member(name, further_slots(regions) + data, kind="S", at=star),
        "star, map not counted": header(name, len(data), "S", at=star)
        + further_slots(regions)
        + padded(data),
        "0.0": pax(old + pairs) + member(name, data),
        "0.1": pax(old + listed) + member("GNUSparseFile.1/f", data),
        "1.0": pax({f"GNU.sparse.{key}": value for key, value in new.items()})
        + member("GNUSparseFile.1/f", lines + data),
    }
