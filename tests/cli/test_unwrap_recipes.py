"""pleat and the Python reader rebuild the same bytes from recipes that no unwrapper would write.

So every rule of docs/bitstreams/unwrap.md is held, also those that no real stream needs."""

import random
import zlib
from unittest import mock

import unwrap_reader
import wrapcraft
from harness import LONG, Case, words
from solid_reader import Segment, Slice, Unwrapped, blake2b
from solidcraft import build, entry, numbers, stored

ROW = Unwrapped(1, b"gzip", [])
# How often a bit is yes, and what a number may be, by the name of its context.
ODDS = {"dynamic": 0.6, "fixed": 0.6, "to end": 0.2, "calm": 0.3, "hit": 0.99, "item": 0.9}
NUMBERS = {
    "count": (0, 0, 3, 40, 300),
    "run": (0, 5, 150),
    "rank": (0, 1, 1, 1, 1, 2),
    "length": (0, 1, 9),
    "short": (0, 0, 0, 0, 1),
    "hops": (0, 1, 1, 1, 1, 1, 1, 2),
    "counts": (0, 0, 2),
    "symbol": (0, 0, 0, 1, 2, 3),
}


class Chooser(unwrap_reader.Corrections):
    """Makes up each value that the reader asks for, and range codes it."""

    def __init__(self, rng, choices):
        super().__init__(b"")
        self.rng, self.choices, self.low, self.size, self.due = rng, choices, 0, 8, []

    def answer(self, chance):
        yes, split = self.due.pop(0), (self.range >> 16) * chance
        self.low, self.range = (self.low, split) if yes else (self.low + split, self.range - split)
        if self.range < 2**32:
            self.low, self.range, self.size = self.low << 32, self.range << 32, self.size + 4
        return yes

    def bit(self, *context):
        self.due = self.due or [self.rng.random() < ODDS.get(context[0], 0.5)]
        return super().bit(*context)

    def plain(self, count):
        """Small, so that a distance is likely to lie within the text."""
        self.due = self.due or [bit > 3 or self.rng.random() < 0.5 for bit in range(count)][::-1]
        return super().plain(count)

    def number(self, *context):
        digits = f"{self.rng.choice(self.choices.get(context[0], (0,))) + 1:b}"[1:]
        self.due = [False] * len(digits) + [True] + [digit == "0" for digit in digits]
        return super().number(*context)


def make_up_portion(rng):
    """A recipe, its inner bytes and what they rebuild. An invalid one raises ValueError."""
    text = rng.choice(
        (
            words(3000, rng.random()),
            bytes(rng.choices(b"ab", k=3000)),
            wrapcraft.rows_of_screen(99, 9),
        )
    )
    choices = NUMBERS
    history = rng.choice((0, 20, 2000))
    if rng.random() < 0.1:  # Every candidate fits, so the hops can go as far as they may.
        text, history = bytes(3000), 2000
        choices = {**NUMBERS, "rank": (1,), "hops": (256, 257, 257)}
    bits = rng.choice((0, 8, 10, 13, 15, 16))
    model = (
        bits,
        rng.choice((1, 3, 7, 9, 40, 300, 4096)),
        *(rng.choice(values) for values in ((8, 9, 30, 258), (0, 0, 5, 32, 258), (0, 4, 32))),
        rng.choice((0, 4, 258)),
        rng.choice((3, 3, 3, 6)) + (bits == 0),
        rng.choice((rng.randrange(60), 300, 32768)),
        rng.randrange(40),
    )
    flags = 8 | rng.choice((0, 0, 2)) | rng.choice((0, 0, 16)) | rng.choice((0, 0, 32))
    head = numbers(2, *model, 3, flags, len(text) - history, history, 3, 5)
    head += numbers(10, 2500) if flags & 2 else b""
    chooser = Chooser(rng, choices)
    with mock.patch("unwrap_reader.Corrections", lambda _: chooser):
        unwrap_reader.rebuild(ROW, head + numbers(0), text)
    recipe = head + numbers(chooser.size) + chooser.low.to_bytes(chooser.size)
    return recipe, text, unwrap_reader.rebuild(ROW, recipe, text)


class MadeUp(Case):
    def test_both_readers_agree(self):
        rng, entries, contents, blocks, digests = random.Random(1), [], [], [], []
        while len(entries) < (3000 if LONG else 400):
            try:
                *parts, raw = make_up_portion(rng)
            except ValueError:
                continue
            slices = [Slice(len(contents) + number, 0, None) for number in range(2)]
            for part in parts:
                contents.append([(len(blocks), 0, len(part))])
                blocks.append(stored(part))
            entries.append(entry(b"%04d" % len(entries), len(contents)))
            contents.append(ROW._replace(segments=[Segment(len(raw), zlib.crc32(raw), slices)]))
            digests += map(blake2b, (*parts, raw))
        self.write("a.pleat", build(entries, contents, blocks, digests, [(2, b"unwrapped")]))
        for env in None, {"PLEAT_CPU": "baseline"}:
            self.assertIn(f"OK, {len(entries)} entries", self.pleat("test", "a.pleat", env=env).out)
