"""RAR's compression with all its kinds of code. A packer makes up the content as it codes it."""

import random
from itertools import accumulate

from rarcraft import block_of_bits5, bytes_of, code_tables


def field(value, size):
    return f"{value:0{size}b}" if size else ""


def canonical_codes(lengths):
    codes, code = {}, 0
    for length in range(1, 16):
        for symbol in (symbol for symbol, own in enumerate(lengths) if own == length):
            codes[symbol] = field(code, length)
            code += 1
        code *= 2
    return codes


def length_slot(length):
    """The slot of a length above the least, and its extra bits."""
    size = max(0, length.bit_length() - 3)
    return 4 * size + (length >> size), field(length % (1 << size), size)


def distance_slot(distance):
    size = max(0, (distance - 1).bit_length() - 2)
    return 2 * size + (distance - 1 >> size), field((distance - 1) % (1 << size), size)


class Packer:
    """The files of one solid run."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.window = bytearray()

    def copy(self, distance, length):
        self.window += (self.window[-distance:][:length] * (length // distance + 1))[:length]

    def literal(self):
        self.window.append(self.random.choice(b"\0\1\xe8\xff" + self.random.randbytes(4)))
        return self.window[-1]


class Packer5(Packer):
    TABLES = code_tables((306, 9), (64, 6), (16, 4), (44, 6))

    def codes(self, size):
        end, bits = len(self.window) + size, []
        while (left := end - len(self.window)) > 0:
            if left < 2 or len(self.window) < 256 or self.random.random() < 0.7:
                bits.append(field(self.literal(), 9))
                continue
            length, distance = self.random.randint(2, min(left, 4097)), self.random.randint(1, 256)
            self.copy(distance, length)
            slot, extra = length_slot(length - 2)
            far, far_extra = distance_slot(distance)
            bits.append(field(262 + slot, 9) + extra + field(far, 6) + far_extra)
        return "".join(bits)

    def delta_filter(self, size):
        """Over the next `size` bytes, with one channel."""
        return (
            field(256, 9)
            + "00"
            + field(0, 8)
            + "10"
            + "".join(field(byte, 8) for byte in size.to_bytes(3, "little"))
            + "000"
            + "00000"
        )

    def file(self, *parts, ending=None):
        """Content and packed data. A part is a block of that size, with a filter if negative.
        `ending` is the bits of a last block, which yields nothing."""
        content, blocks = bytearray(), []
        for part in parts:
            tables = self.TABLES * (not self.window)
            blocks.append(
                (tables, (self.delta_filter(-part) if part < 0 else "") + self.codes(abs(part)))
            )
            coded = self.window[len(self.window) - abs(part) :]
            content += coded if part > 0 else bytes(-total & 255 for total in accumulate(coded))
        blocks += [] if ending is None else [(ending, "")]
        return bytes(content), b"".join(
            block_of_bits5(tables + codes, bool(tables), at == len(blocks) - 1)
            for at, (tables, codes) in enumerate(blocks)
        )


class Packer3(Packer):
    ALPHABETS = (299, 60, 17, 28)
    SHORT_BITS = (2, 2, 3, 4, 5, 6, 6, 6)

    def __init__(self, seed):
        super().__init__(seed)
        self.lengths = [0] * sum(self.ALPHABETS)
        self.needs_tables = True
        self.last = None

    def tables(self):
        """Complete codes, whose lengths are shuffled and given as changes to the old ones."""
        old, self.lengths, codes = self.lengths, [], []
        for count in self.ALPHABETS:
            long = count.bit_length()
            own = [long - (symbol < (1 << long) - count) for symbol in range(count)]
            self.random.shuffle(own)
            self.lengths += own
            codes.append(canonical_codes(own))
        self.main, self.distances, self.low_distances, self.old_lengths = codes
        return "01" + code_tables(*((1, new - was & 15) for new, was in zip(self.lengths, old)))

    def match(self, kind):
        length = self.random.randint(3, 257)
        if kind == "short":
            slot = self.random.randrange(8)
            size = self.SHORT_BITS[slot]
            first = sum(1 << bits for bits in self.SHORT_BITS[:slot])
            extra = self.random.getrandbits(size)
            self.last = (first + extra + 1, 2)
            return self.main[263 + slot] + field(extra, size)
        if kind == "same" and self.last:
            return self.main[258]
        if kind == "old" and self.last:
            self.last = (self.last[0], length)
            slot, extra = length_slot(length - 2)
            return self.main[259] + self.old_lengths[slot] + extra
        distance = self.random.randint(1, min(len(self.window), 1 << self.random.randrange(17)))
        self.last = (distance, length + (distance >= 0x2000))
        slot, extra = length_slot(length - 3)
        far, far_extra = distance_slot(distance)
        if len(far_extra) >= 4:
            far_extra = far_extra[:-4] + self.low_distances[int(far_extra[-4:], 2)]
        return self.main[271 + slot] + extra + self.distances[far] + far_extra

    def code(self):
        kind = self.random.choice(["literal", "literal", "new", "short", "same", "old"])
        if kind == "literal" or len(self.window) < 256:
            return self.main[self.literal()]
        bits = self.match(kind)
        self.copy(*self.last)
        return bits

    def file(self, *counts):
        """Content and packed data, with a block of so many codes for each of `counts`."""
        start, bits = len(self.window), self.tables() if self.needs_tables else ""
        for at, count in enumerate(counts):
            if at > 0:
                bits += self.main[256] + "1"
                bits += "0" * (-len(bits) % 8) + self.tables()
            bits += "".join(self.code() for _ in range(count))
        self.needs_tables = self.random.random() < 0.3
        bits += self.main[256] + "0" + field(self.needs_tables, 1)
        return bytes(self.window[start:]), bytes_of(bits)
