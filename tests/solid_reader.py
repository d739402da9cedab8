"""A reader of .pleat archives that follows docs/pleat-format.md, and shares nothing with pleat.

It knows the methods store and deflate. Of unwrapped content it finds the recipes and the inner
bytes, and leaves it to the caller to rebuild them. Usage: solid_reader.py ARCHIVE [FOLDER]"""

import hashlib
import os
import struct
import sys
import zlib
from collections import namedtuple

SIGNATURE = b"\x89pleat\r\n"
HEADER = struct.Struct("<4sBBH16sQQQ32sI")
HEAD, BLOCK, BLOCK_TABLE, COMMIT, END, PADDING = range(1, 7)
FILE, DIRECTORY, SYMLINK, SPECIAL = range(4)

Place = namedtuple("Place", "offset copy length hash")
Record = namedtuple("Record", "offset type number payload")
Entry = namedtuple("Entry", "name type mode time content target group metadata")
Unwrapped = namedtuple("Unwrapped", "id name segments")
Segment = namedtuple("Segment", "size crc slices")  # without a CRC it is not rebuilt
Slice = namedtuple("Slice", "content offset length")


def blake2b(data):
    return hashlib.blake2b(data, digest_size=32).digest()


def signed(value):
    return (value + 2**63) % 2**64 - 2**63


class Fields:
    def __init__(self, data):
        self.data, self.at = data, 0

    def more(self):
        return self.at < len(self.data)

    def bytes(self, size):
        self.at += size
        assert self.at <= len(self.data)
        return self.data[self.at - size : self.at]

    def u64(self):
        return int.from_bytes(self.bytes(8), "little")

    def number(self):
        byte = self.bytes(1)[0]
        return byte if byte < 128 else byte - 128 + (self.number() << 7)

    def delta(self, base):
        z = self.number()
        return (base + (-(z + 1) // 2 if z % 2 else z // 2)) % 2**64

    def string(self):
        return self.bytes(self.number())

    def until_nul(self):
        return self.bytes(self.data.index(0, self.at) + 1 - self.at)[:-1]

    def place(self):
        return Place(self.u64(), self.u64(), self.u64(), self.bytes(32))

    def extent(self):
        return self.number(), self.number(), self.number()

    def label(self):
        return self.number(), self.string(), self.number()

    def pages(self, where):
        return [(self.number(), where()) for _ in range(self.number())]

    def columns(self, count):
        return [Fields(self.string()) for _ in range(count)]

    def features(self):
        listed = [(self.number(), self.string(), self.string()) for _ in range(self.number())]
        for need, name, _ in listed:
            assert need < 2 or name == b"unwrapped", f"needs {name}"
        return {name: need for need, name, _ in listed}


def record_at(data, offset):
    magic, kind, flags, _, _, number, length, own, digest, crc = HEADER.unpack_from(data, offset)
    payload = data[offset + HEADER.size :][:length]
    assert (magic, flags, own) == (b"\xf1plR", 0, offset)
    assert crc == zlib.crc32(data[offset : offset + 80])
    assert digest == blake2b(data[offset : offset + 40] + payload)
    return Record(offset, kind, number, payload)


def records(data):
    """All records of an archive that has no abandoned bytes."""
    offset = len(SIGNATURE)
    while offset < len(data):
        record = record_at(data, offset)
        yield record
        offset += HEADER.size + len(record.payload)


class Archive:
    """One version: the newest, unless `version` says which."""

    def __init__(self, data, version=None, rebuild=None):
        self.rebuild = rebuild
        assert data.startswith(SIGNATURE)
        self.data, self.decoded = data, {}
        Fields(record_at(data, len(SIGNATURE)).payload).features()
        self.read_commit(Fields(record_at(data, len(data) - 140).payload).place())
        while version not in (None, self.version):
            self.read_commit(self.previous)
        self.blocks = []
        for rows, place in self.block_pages:
            page = Fields(self.record(place).payload)
            self.blocks += [(page.place(), page.label()) for _ in range(rows)]
        self.read_directory(Fields(self.extent(self.directory)))

    def record(self, place):
        assert self.data[place.offset + 48 :][:32] == place.hash
        return record_at(self.data, place.offset)

    def read_commit(self, place):
        record = self.record(place)
        self.version, commit = record.number, Fields(record.payload)
        self.features = commit.features()
        _, _, self.start, self.end = (commit.u64() for _ in range(4))
        if commit.number() > 0:
            commit.bytes(32)
        self.previous = commit.place() if self.version > 1 else None
        self.time = signed(commit.delta(0)), commit.number()
        self.summary = commit.number(), commit.number(), commit.number()
        self.directory = commit.extent()
        self.block_pages = commit.pages(commit.place)

    def extent(self, where):
        block, offset, length = where
        if block not in self.decoded:
            payload = Fields(self.record(self.blocks[block][0]).payload)
            (method, _, size), coded = payload.label(), payload.string()
            self.decoded[block] = {0: bytes, 8: lambda c: zlib.decompress(c, -15)}[method](coded)
            assert len(self.decoded[block]) == size
        return self.decoded[block][offset : offset + length]

    def read_directory(self, listed):
        self.entry_pages = listed.pages(listed.extent)
        self.first_keys = [listed.string() for _ in self.entry_pages]
        self.tables = contents, digests, _ = [listed.pages(listed.extent) for _ in range(3)]
        self.comment = listed.string()
        optional = {}
        while listed.more():
            tag = listed.number()
            optional[tag] = listed.string()
        self.preferences = optional.get(1, b"").split(b"\0")[:-1]
        self.contents = [row for page in contents for row in self.content_rows(*page)]
        self.digests = [
            self.extent(where)[32 * row :][:32] for rows, where in digests for row in range(rows)
        ]
        self.entries = [row for page in self.entry_pages for row in self.entry_rows(*page)]

    def content_rows(self, rows, where):
        page = Fields(self.extent(where))
        counts, blocks, offsets, lengths = page.columns(4)
        unwrapped = self.unwrapped_rows(page)
        last = (0, 0, 0)
        for _ in range(rows):
            extents = []
            for _ in range(counts.number()):
                block = blocks.delta(last[0])
                offset = offsets.delta(last[1] + last[2] if block == last[0] else 0)
                extents.append(last := (block, offset, lengths.number()))
            yield extents or next(unwrapped)

    def unwrapped_rows(self, page):
        labels, sizes, parts, ranges = page.columns(4)
        part = 0
        while True:
            row = Unwrapped(labels.number(), labels.string(), [])
            for _ in range(labels.number()):
                count, size, slices = labels.number(), sizes.number(), []
                crc = int.from_bytes(sizes.bytes(4), "little") if count else None
                for _ in range(max(count, 1)):
                    part, length = parts.delta(part), ranges.number()
                    slices.append(Slice(part, ranges.number() if length else 0, length or None))
                row.segments.append(Segment(size, crc, slices))
            yield row

    def entry_rows(self, rows, where):
        column = Fields(self.extent(where)).columns(9)
        key, seconds, nanoseconds, content, metadata = b"", 0, 0, 0, []
        for _ in range(rows):
            flags = column[0].number()
            key = key[: column[1].number()] + column[2].until_nul()
            if flags & 8:
                seconds, nanoseconds = column[4].delta(seconds), column[5].delta(nanoseconds)
            if flags & 16:
                content = column[6].delta(content)
            target = column[7].string() if flags & 3 == SYMLINK else None
            group = column[7].string() if flags & 32 else None
            if mark := column[8].number():
                fields, metadata = Fields(column[8].bytes(mark - 1)), []
                while fields.more():
                    metadata.append((fields.number(), fields.string()))
            time = signed(seconds) * 10**9 + nanoseconds if flags & 8 else None
            own = content if flags & 16 else None
            mode = column[3].number()
            yield Entry(key.rstrip(b"/"), flags & 3, mode, time, own, target, group, metadata)

    def slice(self, part):
        return self.content(part.content)[part.offset :][: part.length]

    def segment(self, row, segment):
        first, *inner = map(self.slice, segment.slices)
        data = first if segment.crc is None else self.rebuild(row, first, b"".join(inner))
        assert len(data) == segment.size and segment.crc in (None, zlib.crc32(data))
        return data

    def content(self, number):
        row = self.contents[number]
        if isinstance(row, Unwrapped):
            data = b"".join(self.segment(row, segment) for segment in row.segments)
        else:
            data = b"".join(map(self.extent, row))
        assert blake2b(data) == self.digests[number]
        return data

    def read(self, entry):
        data = b"" if entry.content is None else self.content(entry.content)
        if 8 not in dict(entry.metadata):
            return data
        regions, source, whole = Fields(dict(entry.metadata)[8]), Fields(data), b""
        size = regions.number()
        while regions.more():
            whole += bytes(regions.number()) + source.bytes(regions.number())
        return whole.ljust(size, b"\0")

    def extract(self, folder):
        """Only for archives that are trusted: names are not checked."""
        paths = [os.path.join(os.fsencode(folder), entry.name) for entry in self.entries]
        groups = {}
        for entry, path in zip(self.entries, paths):
            os.makedirs(path if entry.type == DIRECTORY else os.path.dirname(path), exist_ok=True)
            if entry.group and groups.setdefault(entry.group, path) != path:
                os.link(groups[entry.group], path, follow_symlinks=False)
            elif entry.type == SYMLINK:
                os.symlink(entry.target, path)
            elif entry.type == FILE:
                with open(path, "wb") as file:
                    file.write(self.read(entry))
        for entry, path in reversed(list(zip(self.entries, paths))):
            if entry.type in (FILE, DIRECTORY):
                os.chmod(path, entry.mode)
            if entry.type != SPECIAL and entry.time is not None:
                os.utime(path, ns=(entry.time, entry.time), follow_symlinks=False)


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as source:
        archive = Archive(source.read())
    if len(sys.argv) > 2:
        archive.extract(sys.argv[2])
    else:
        sys.stdout.buffer.writelines(entry.name + b"\n" for entry in archive.entries)
