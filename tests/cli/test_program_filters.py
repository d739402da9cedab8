"""The filters x64 and tables, against encoders that follow docs/bitstreams/filters.md."""

import re
import struct
import zlib

import programcraft
from cli.test_chains import chain_entry
from harness import PLUGINS, SOURCE, Case, noise, words
from zipcraft import build, varint

WORD = 1 << 32
PAGE = (SOURCE / "docs/bitstreams/filters.md").read_text()
MAP_ROWS = [row.split() for row in re.findall(r"^[0-9A-F]x  (.*)", PAGE, re.MULTILINE)]
MAPS = [[form for row in MAP_ROWS for form in row[at : at + 16]] for at in (0, 16)]


def follow_escape(data, at):
    """The form of the opcode behind an escape, and the position behind that opcode."""
    escape = data[at - 1]
    if escape in (0x38, 0x3A):
        return "RM" if escape == 0x38 else "RB", at + 1
    which = 1 if escape == 0xC5 else data[at] & 3
    at += {0xC5: 2, 0xC4: 3, 0x62: 4}[escape]
    form = MAPS[1][data[at - 1]] if which == 1 else "RM" if which == 2 else "RB"
    return ".." if form in ("JU", "EX") else form, at


def instruction(data, at):
    """Its end, its operand's stream or 0, the operand's position, and whether it is typical."""
    has_66 = data[at] == 0x66
    at += has_66
    has_rex_w = 0x48 <= data[at] <= 0x4F
    at += 0x40 <= data[at] <= 0x4F
    is_typical = has_rex_w and data[at] in b"\x83\x89\x8b\x8d"
    has_0f = data[at] == 0x0F
    form, at = MAPS[has_0f][data[at + has_0f]], at + has_0f + 1
    if form == "EX":
        form, at = follow_escape(data, at)
    if form in ("CA", "JU"):
        return at + 4, 1 if form == "CA" else 2, at, False
    if form[0] == "T" and data[at] & 0x30:
        form = "RM"
    z = 2 if has_66 else 4
    immediate = {"B": 1, "W": 2, "Z": z, "V": 8 if has_rex_w else z}.get(form[1], 0)
    if form[0] not in "RT":
        return at + immediate, 0, at, False
    mod = data[at] >> 6
    has_sib = mod != 3 and data[at] & 7 == 4
    at += 1 + has_sib
    stream = 5 if mod == 2 else 3 + has_sib if mod == 0 and data[at - 1] & 7 == 5 else 0
    return at + (4 if stream else mod == 1) + immediate, stream, at, is_typical


def x64(data):
    streams = [bytearray() for _ in range(6)]
    at = copied = code_end = 0
    while len(data) - at >= 14:
        end, stream, place, is_typical = instruction(data, at)
        if is_typical:
            code_end = at + 2048
        if stream and at < code_end:
            (value,) = struct.unpack_from("<I", data, place)
            if stream in (1, 3) and value:
                value = (value + place + 4) % WORD or place + 4
            streams[stream] += struct.pack(">I", value)
            streams[0] += data[copied:place]
            copied = place + 4
        at = end
    streams[0] += data[copied:]
    return b"".join(streams)


def could_be_frame(length, back, function, size, state):
    return (
        length in range(12, 1 << (8 if state == "sought" else 16), 4)
        and back in range(4, 1 << 28, 4)
        and 1 << 12 < function < WORD - (1 << 12)
        and 0 < size < 1 << 20
    )


def tables(data):
    count = len(data) // 24 * 6
    past, made = [0] * 6, bytearray()
    scores = {size: [0] * size for size in (1, 2, 6)}
    state, following, cie, end = "sought", 0, 0, 0
    for number, word in enumerate(struct.unpack_from(f"<{count}I", data)):
        at, start = 4 * number, 4 * number - 12
        best = max(scores, key=lambda size: scores[size][number % size])
        prediction = past[-best] if scores[best][number % best] >= 8 else 0
        if state == "followed":
            prediction = {following + 4: at - cie, following + 8: end - at}.get(at, 0)
        made += struct.pack("<I", (word - prediction) % WORD)
        for size, columns in scores.items():
            change = 1 if 0 < (word - past[-size]) % WORD < 1 << 24 else -2
            columns[number % size] = min(16, max(0, columns[number % size] + change))
        past.append(word)
        length, back, function, size = past[-4:]
        if state != "sought" and start != following:
            continue
        if not could_be_frame(length, back, function, size, state):
            state = "sought"
            continue
        if state != "followed":
            state = "followed" if state == "suspected" and start + 4 - back == cie else "suspected"
        following, cie, end = start + 4 + length, start + 4 - back, start + 8 + function + size
    return bytes(made) + data[4 * count :]


ENCODERS = {"x64": (0x5001, x64), "tables": (0x5002, tables)}


class ProgramFilters(Case):
    def packed_size(self, content, method):
        self.write("f", content)
        self.pleat("create", "-f", "a.zip", "f", "-m", method)
        self.pleat("test", "a.zip")
        return len(self.read("a.zip"))

    def assert_as_described(self, content):
        """pleat undoes the described filters. As these are one to one, so does it apply them."""
        for name, (its_id, encode) in ENCODERS.items():
            with self.subTest(name, size=len(content)):
                prefix = varint(its_id) + b"\0\10"
                entry = chain_entry(f"{name}+deflate", content, prefix, encode(content))
                self.write("b.zip", build(entry))
                self.assertEqual(content, self.pleat("cat", "b.zip").stdout)
                self.packed_size(content, f"{name}+deflate")

    def test_a_made_up_program(self):
        self.assert_as_described(programcraft.every_feature())

    def test_a_real_program(self):
        self.assert_as_described((PLUGINS / "bzip2.so").read_bytes()[:150_000])

    def test_random_instructions(self):
        pieces = (programcraft.MOV_RDI_RAX + noise(700, seed) for seed in range(300))
        self.assert_as_described(b"".join(pieces) + bytes(20_000))

    def test_a_call_to_the_start_of_the_block(self):
        calls = (b"\xe8" + struct.pack("<i", distance) for distance in (-8, 0, 18, -23))
        self.assert_as_described(programcraft.MOV_RDI_RAX + b"".join(calls) + bytes(900))

    def test_a_block_that_ends_anywhere(self):
        longest = b"\x66\x48\x62\x03\0\0\0\x84\0\1\2\3\4\5"
        for size in range(26):
            self.assert_as_described(bytes(900) + programcraft.MOV_RDI_RAX + (longest * 2)[:size])

    def test_text_stays_as_it_is(self):
        text = words(50_000)
        plain = self.packed_size(text, "deflate")
        for name in ENCODERS:
            self.assertLess(self.packed_size(text, f"{name}+deflate"), plain * 1.005)

    def test_x64_finds_the_same_code_at_other_addresses(self):
        twice = programcraft.code(100_000) + programcraft.code(100_000, link_seed=1)
        self.assertLess(
            self.packed_size(twice, "x64+bwt"), 0.9 * self.packed_size(twice, "x86+bwt")
        )

    def test_tables_shrinks_each_kind_of_table(self):
        makers = programcraft.relocations, programcraft.frames, programcraft.offsets
        for table in *(make(5000) for make in makers), programcraft.offsets(5000, 2):
            self.assertLess(
                self.packed_size(table, "tables+deflate"), 0.6 * len(zlib.compress(table))
            )
