"""Makes files with deflate streams in them: gzip, ZIP, PDF, PNG and tar, also in odd ways."""

import io
import random
import struct
import tarfile
import zipfile
import zlib

import jpegcraft
from harness import noise, words


def deflate(data, level=6, memory=8, strategy=0, window=15, flush_every=None):
    packer = zlib.compressobj(level, zlib.DEFLATED, -window, memory, strategy)
    step = flush_every or len(data) or 1
    parts = [packer.compress(data[:step])]
    for at in range(step, len(data), step):
        parts += [packer.flush(zlib.Z_SYNC_FLUSH), packer.compress(data[at : at + step])]
    return b"".join(parts) + packer.flush()


def gzip_around(stream, header=b"\x1f\x8b\x08\0\0\0\0\0\0\3"):
    plain = zlib.decompress(stream, -15)
    return header + stream + struct.pack("<II", zlib.crc32(plain), len(plain) % 2**32)


def gzip(data, *settings, **named):
    return gzip_around(deflate(data, *settings, **named))


class Pipe(io.BytesIO):
    """Makes zipfile write each entry's sizes after its data."""

    def seek(self, *_):
        raise OSError


def zip_of(files, method=zipfile.ZIP_DEFLATED, streamed=False, zip64=False):
    out = Pipe() if streamed else io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            info = zipfile.ZipInfo(name, (2020, 1, 2, 3, 4, 6))
            info.compress_type = method
            with archive.open(info, "w", force_zip64=zip64) as member:
                member.write(data)
    return out.getvalue()


def tar_of(files):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return out.getvalue()


def pdf_of(*streams, line_end=b"\n"):
    parts = [b"%PDF-1.5"]
    for number, stream in enumerate(streams, 1):
        parts += [b"%d 0 obj << /Length %d >>" % (number, len(stream)), b"stream", stream]
        parts += [b"endstream", b"endobj"]
    return line_end.join([*parts, b"%%EOF", b""])


def type1_font(private, random_start=b"\xd9\xd6\x6f\x63"):
    key, encrypted = 55665, bytearray()
    for byte in random_start + private:
        encrypted.append(byte ^ key >> 8)
        key = ((key + encrypted[-1]) * 52845 + 22719) % 65536
    trailer = (b"0" * 64 + b"\n") * 8 + b"cleartomark\n"
    return b"%!PS-AdobeFont-1.0: Test\ncurrentfile eexec\n" + encrypted + b"\n" + trailer


def rows_of_screen(width, height, seed=0):
    """Rows of RGB behind their filter byte: long runs, with a few glyphs again and again."""
    rng = random.Random(seed)
    glyphs = [rng.randbytes(3 * rng.randint(2, 6)) for _ in range(30)]
    rows = []
    for _ in range(height):
        row = b""
        while len(row) < 3 * width:
            row += rng.choice(glyphs) + bytes(3 * rng.choice((0, 0, 1, 2, 5, 30, 120)))
        rows.append(b"\1" + row[: 3 * width])
    return b"".join(rows)


def png_of(width, height, chunk_size=8192, seed=0):
    def chunk(name, body):
        return struct.pack(">I", len(body)) + name + body + zlib.crc32(name + body).to_bytes(4)

    packer = zlib.compressobj(9, zlib.DEFLATED, 15, 8, zlib.Z_FILTERED)
    stream = packer.compress(rows_of_screen(width, height, seed)) + packer.flush()
    chunks = [chunk(b"IHDR", struct.pack(">IIB4B", width, height, 8, 2, 0, 0, 0))]
    for at in range(0, len(stream), chunk_size):
        chunks.append(chunk(b"IDAT", stream[at : at + chunk_size]))
    return b"".join([b"\x89PNG\r\n\x1a\n", *chunks, chunk(b"IEND", b"")])


class Bits:
    """Writes deflate by hand, for what no library does."""

    def __init__(self):
        self.parts = []

    def put(self, value, count):
        self.parts.append(f"{value:0{count}b}"[::-1] if count else "")
        return self

    def code(self, value, count):
        self.parts.append(f"{value:0{count}b}")

    def symbol(self, symbol):
        """In the fixed code."""
        for end, first_code, count in (144, 0x30, 8), (256, 0x100, 9), (280, -256, 7):
            if symbol < end:
                return self.code(first_code + symbol, count)
        return self.code(0xC0 + symbol - 280, 8)

    def match(self, length, distance):
        offset = length - 3
        extra = max(offset.bit_length() - 3, 0)
        self.symbol(285 if length == 258 else 257 + 4 * extra + (offset >> extra))
        self.put(offset % (1 << extra), 0 if length == 258 else extra)
        offset = distance - 1
        extra = max(offset.bit_length() - 2, 0)
        self.code(2 * extra + (offset >> extra), 5)
        self.put(offset % (1 << extra), extra)

    def align(self, padding=0):
        count = -sum(map(len, self.parts)) % 8
        return self.put(padding % (1 << count), count)

    def bytes(self, padding=0):
        text = "".join(self.align(padding).parts)
        return int(text[::-1], 2).to_bytes(len(text) // 8, "little")


def wilful_stream(text, seed=0, odds=0.1):
    """A stored block and a fixed one, with ones for padding. Now and then a match is left out, is
    cut short, or is not the nearest."""
    rng, out, at = random.Random(seed), Bits(), 20
    out.put(0, 3).align(0x55).put(at | (at ^ 0xFFFF) << 16, 32)
    out.put(int.from_bytes(text[:at], "little"), 8 * at).put(3, 3)
    while at < len(text):
        find = text.find if rng.random() < odds else text.rfind
        start = find(text[at : at + 4], max(at - 32768, 0), at + 3)
        length = 0
        while start >= 0 and length < min(258, len(text) - at):
            if text[start + length] != text[at + length]:
                break
            length += 1
        length -= rng.randrange(4) * (rng.random() < odds)
        if length < 3 or rng.random() < odds / 2:
            out.symbol(text[at])
            at += 1
        else:
            out.match(length, at - start)
            at += length
    out.symbol(256)
    return out.bytes(0x7F)


def one_long_block(size):
    """A single fixed block, as simple encoders write: a few literals, and matches of them."""
    out, made = Bits().put(3, 3), 0
    while made < size:
        for byte in b"%d," % made:
            out.symbol(byte)
        out.match(258, len(b"%d," % made))
        made += len(b"%d," % made) + 258
    out.symbol(256)
    return out.bytes()


def skewed_bytes(count):
    """Counts that grow as Fibonacci's numbers do, so that the best code would be too long."""
    weights = [1, 2]
    while len(weights) < count:
        weights.append(weights[-1] + weights[-2])
    data = [symbol for symbol, weight in enumerate(weights) for _ in range(weight)]
    random.Random(0).shuffle(data)
    return bytes(data)


def document(text, seed=0):
    """Like an odt or a docx: some XML, and an image that does not shrink."""
    return {
        "mimetype": b"application/x-test",
        "styles.xml": words(30_000, seed + 1),
        "content.xml": text,
        "image.bin": noise(20_000, seed),
    }


def files_of_each_kind(size=20_000):
    """By name, whose suffix is that of the unwrapper."""
    text = words(size)
    photo = jpegcraft.tiled_file(64, 48)
    several = {f"f{number}": words(size // 8, number) for number in range(4)}
    named = b"\x1f\x8b\x08\x1e\0\0\0\0\2\3" + b"\2\0ab" + b"name\0" + b"comment\0" + b"cc"
    font = zlib.compress(type1_font(words(size // 4, 5)))
    return {
        "plain.gzip": gzip(text),
        "named.gzip": gzip_around(deflate(text, 9), named),
        "members.gzip": b"".join(map(gzip, several.values())) + gzip(b"") + b"junk",
        "flushed.gzip": gzip(text, flush_every=size // 5),
        "stored.gzip": gzip(text, 0),
        "nested.gzip": gzip(tar_of({"a.jar": zip_of(several), "b": text[:99]})),
        "plain.zip": zip_of({**several, "empty": b"", "photo.jpg": photo}),
        "streamed.zip": zip_of(several, streamed=True),
        "stored.zip": zip_of({"photo.jpg": photo, "a.gz": gzip(text)}, 0, streamed=True),
        "large.zip": zip_of({"photo.jpg": photo, **several}, 0, zip64=True),
        "plain.pdf": pdf_of(zlib.compress(text), font, photo, b"not packed"),
        "windows.pdf": pdf_of(zlib.compress(text, 9), noise(5000), line_end=b"\r\n"),
        "one-chunk.png": png_of(100, size // 300, 1 << 20),
        "chunks.png": png_of(100, size // 300, 97, seed=1),
        "photos.tar": tar_of({"photo.jpg": photo, "text": text}),
    }
