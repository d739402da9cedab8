"""Builds .pleat archives of one version that pleat would never write, with checks that hold."""

import struct
import zlib

from solid_reader import BLOCK, BLOCK_TABLE, COMMIT, END, HEAD, SIGNATURE, Unwrapped, blake2b
from zipcraft import varint as number

ID = b"an archive's ID."
HAS_MODE, HAS_CONTENT, IS_LINKED = 4, 16, 32


def numbers(*values):
    return b"".join(map(number, values))


def delta(value):
    return number(2 * value if value >= 0 else -2 * value - 1)


def string(data):
    return number(len(data)) + data


def features(*listed):
    return number(len(listed)) + b"".join(number(n) + string(name) + b"\0" for n, name in listed)


def entry(key, content=None, kind=0, link=None, metadata=b""):
    """`link` is a symbolic link's target, or else a link group."""
    return key, content, kind, link, metadata


def entry_page(entries):
    column, last_key, last_content = [b""] * 9, b"", 0
    for key, content, kind, link, metadata in entries:
        shared = 0
        while shared < min(len(key), len(last_key)) and key[shared] == last_key[shared]:
            shared += 1
        is_linked = link is not None and kind != 2
        column[0] += number(
            kind | HAS_MODE | HAS_CONTENT * (content is not None) | IS_LINKED * is_linked
        )
        column[1] += number(shared)
        column[2] += key[shared:] + b"\0"
        column[3] += number(0o755)
        if content is not None:
            column[6] += delta(content - last_content)
            last_content = content
        column[7] += string(link) if link is not None else b""
        column[8] += number(1 + len(metadata)) + metadata
        last_key = key
    return b"".join(map(string, column))


def content_page(contents):
    """A content is a list of extents, or is Unwrapped."""
    column, last, last_part = [bytearray() for _ in range(8)], (0, 0, 0), 0
    for content in contents:
        extents, segments = ([], content.segments) if is_unwrapped(content) else (content, [])
        column[0] += number(len(extents))
        for block, offset, length in extents:
            column[1] += delta(block - last[0])
            column[2] += delta(offset - (last[1] + last[2] if block == last[0] else 0))
            column[3] += number(length)
            last = block, offset, length
        if is_unwrapped(content):
            column[4] += number(content.id) + string(content.name) + number(len(segments))
        for size, crc, slices in segments:
            column[4] += number(0 if crc is None else len(slices))
            column[5] += number(size) + (b"" if crc is None else struct.pack("<I", crc))
            for part, offset, length in slices:
                column[6] += delta(part - last_part)
                column[7] += numbers(length, offset) if length else b"\0"
                last_part = part
    return b"".join(string(bytes(each)) for each in column[: 8 if column[4] else 4])


def is_unwrapped(content):
    return isinstance(content, Unwrapped)


def stored(raw):
    return 0, b"store", len(raw), raw


def deflated(raw, claimed_size=None):
    return 8, b"deflate", claimed_size or len(raw), zlib.compress(raw, wbits=-15)


class Builder:
    def __init__(self):
        self.data = SIGNATURE

    def record(self, kind, own_number, payload):
        """Returns its place."""
        offset = len(self.data)
        header = b"\xf1plR" + struct.pack("<BBH16sQQ", kind, 0, 0, ID, own_number, len(payload))
        digest = blake2b(header + payload)
        header += struct.pack("<Q", offset) + digest
        self.data += header + struct.pack("<I", zlib.crc32(header)) + payload
        return struct.pack("<QQQ", offset, 0, len(payload)) + digest


def build(entries, contents=(), blocks=(), digests=None, needs=(), rows=None, edit_row=bytes):
    """`blocks` come from stored() or deflated(), and the index follows in one more. Digests are
    right where the blocks are stored. `rows` is a false count of the entries."""
    if digests is None:
        digests = [
            blake2b(b"".join(blocks[b][3][at : at + size] for b, at, size in c if b < len(blocks)))
            for c in contents
        ]
    rows = rows or len(entries)
    index = b""

    def page_list(count, page):
        nonlocal index
        index += page
        return numbers(1, count, len(blocks), len(index) - len(page), len(page)) if count else b"\0"

    listed = page_list(rows, entry_page(entries)) + b"".join(string(e[0]) for e in entries[:1])
    listed += page_list(len(contents), content_page(contents))
    listed += page_list(len(digests), b"".join(digests)) + b"\0" + string(b"")
    directory = numbers(len(blocks), len(index), len(listed))

    out, table = Builder(), b""
    out.record(HEAD, 0, features(*needs))
    for block, (method, name, size, coded) in enumerate([*blocks, stored(index + listed)]):
        label = number(method) + string(name) + number(size)
        row = out.record(BLOCK, block, label + string(coded)) + label
        table += edit_row(row) if block < len(blocks) else row
    rest = b"\0\0\0" + numbers(rows, 0, 0) + directory + numbers(1, len(blocks) + 1)
    rest += out.record(BLOCK_TABLE, 0, table)
    offset = len(out.data)
    end = offset + 84 + len(features(*needs)) + 32 + len(rest) + 140
    commit = features(*needs) + struct.pack("<4Q", offset, 0, 0, end) + rest
    out.record(END, 1, out.record(COMMIT, 1, commit))
    return out.data
