#!/usr/bin/env python3
"""Writes language_tables.c: what each language's letters and pairs of letters cost, in bits.

    apt-get download unicode-cldr-core libgtk2.0-common libglib2.0-data shared-mime-info coreutils
    for deb in *.deb; do dpkg-deb -x "$deb" sources; done
    formats/code_pages/make_tables.py sources > formats/code_pages/language_tables.c

CLDR has everyday words (the keywords of emoji, and the names of places, months and units), and the
message catalogues have the words of office work. Only counts of letters are kept from either.
"""

import collections
import math
import pathlib
import re
import struct
import sys
import unicodedata
from collections.abc import Iterator
from xml.etree import ElementTree

LATIN = "de fr es pt it ca nl sv da is pl cs sk hu hr ro sq tr lt lv et vi".split()
OTHER_ALPHABETS = "ru uk bg sr el he ar th".split()
EAST_ASIAN = "ja ko zh_CN zh_TW".split()
CLDR_NAMES = {"zh_CN": "zh", "zh_TW": "zh_Hant"}
CATALOGUES = "coreutils glib20 gtk20 gtk20-properties shared-mime-info".split()

BOUNDARY = " "
PAIR_COUNT = 120
MAX_BITS = 17  # a rarer letter is left out, and costs UNKNOWN_BITS of language.c
HALF_WIDTH_KATAKANA = range(0xFF66, 0xFFA0)
LINE_WIDTH = 88

# The code pages have Romanian's letters with a cedilla. Python gives the small İ a second dot.
RESPELLINGS = str.maketrans("șțȘȚİ", "şţşţi")

HEAD = """\
/* Made by make_tables.py, which says how to make it again. Do not edit.
 *
 * The letters were counted in Unicode CLDR 41 (Unicode, Inc.; Unicode licence) and in the message
 * catalogues of GTK 2.24, GLib 2.74, shared-mime-info 2.2 and GNU coreutils 9.1 (their translation
 * teams; LGPL and GPL), as Debian 12 has them. None of their text is here. */
#include "formats/code_pages/language.h"

/* clang-format off */
const language languages[] = {"""

TAIL = """\
};
/* clang-format on */

const size_t language_count = COUNT_OF(languages);"""


def translations(catalogue: bytes) -> Iterator[str]:
    """The messages of a little-endian .mo file. The first is a header that names the charset."""
    count, _, table = struct.unpack_from("<3I", catalogue, 8)
    places = struct.iter_unpack("<2I", catalogue[table : table + 8 * count])
    header, *messages = (catalogue[start : start + size] for size, start in places)
    charset = header.split(b"charset=")[1].split()[0].decode()
    return (message.decode(charset) for message in messages)


def texts(root: pathlib.Path, code: str) -> Iterator[str]:
    for part in ("annotations", "main"):
        path = root / f"usr/share/unicode/cldr/common/{part}/{CLDR_NAMES.get(code, code)}.xml"
        for element in ElementTree.parse(path).iter():
            if element.text and element.tag != "exemplarCharacters":
                yield element.text
    for name in CATALOGUES:
        path = root / f"usr/share/locale/{code}/LC_MESSAGES/{name}.mo"
        if path.exists():
            yield from translations(path.read_bytes())


def distinct_words(root: pathlib.Path, code: str) -> set[str]:
    """Those that are not ASCII. Other scripts lose their Latin letters, which are quotations."""
    text = unicodedata.normalize("NFC", " ".join(texts(root, code)))
    text = text.replace("_", "").translate(RESPELLINGS).lower()
    others = {
        ord(c): BOUNDARY
        for c in set(text)
        if unicodedata.category(c)[0] not in "LM"
        or ord(c) > 0xFFFF
        or (code not in LATIN and c.isascii())
    }
    return {word for word in text.translate(others).split() if not word.isascii()}


def bits(probability: float) -> int:
    return round(-math.log2(probability))


def letter_costs(letters: collections.Counter[str], code: str) -> dict[str, int]:
    total = letters.total()
    costs = {letter: bits(count / total) for letter, count in letters.items()}
    if code == "ja":
        # Old names have half-width katakana, which today's text does not.
        for half in map(chr, HALF_WIDTH_KATAKANA):
            costs[half] = min(costs.get(unicodedata.normalize("NFKC", half), 6) + 2, 11)
    rarest = MAX_BITS if code in EAST_ASIAN else MAX_BITS - 4
    return {letter: cost for letter, cost in costs.items() if cost <= rarest}


def pair_costs(words: set[str], letters: collections.Counter[str], known: str) -> dict[str, int]:
    """The pairs whose count is furthest from what their letters predict, by Poisson deviance."""
    padded = (BOUNDARY + word + BOUNDARY for word in words)
    seen = collections.Counter(word[i : i + 2] for word in padded for i in range(len(word) - 1))
    total = letters.total()

    def surprise(pair: str) -> float:
        expected = letters[pair[0]] * letters[pair[1]] / total
        found = seen[pair] + 0.5
        return round(found * math.log(found / expected) - found + expected, 6)

    pairs = [a + b for a in known for b in known if not (a + b).isascii()]
    pairs.sort(key=lambda pair: (-surprise(pair), pair))
    return {pair: bits((seen[pair] + 0.5) / (letters[pair[0]] + 1)) for pair in pairs[:PAIR_COUNT]}


def literal(prefix: str, text: str) -> str:
    """A C string over as many lines as it needs."""
    is_wide = any(unicodedata.east_asian_width(c) == "W" for c in text)
    step = LINE_WIDTH // 2 if is_wide else LINE_WIDTH
    lines = re.findall(f".{{1,{step}}}", text) or [""]
    return "\n      ".join(f'{prefix}"{line}"' for line in lines)


def cost_table(costs: dict[str, int]) -> str:
    keys = sorted(costs)
    spelled = "".join(chr(ord("a") + costs[key]) for key in keys)
    return f"{{{len(keys)}, {literal('u', ''.join(keys))},\n      {literal('', spelled)}}}"


def language(root: pathlib.Path, code: str) -> str:
    words = distinct_words(root, code)
    letters = collections.Counter("".join(word + BOUNDARY for word in words))
    costs = letter_costs(letters, code)
    pairs = {} if code in EAST_ASIAN else pair_costs(words, letters, "".join(costs))
    is_latin = "true" if code in LATIN else "false"
    return f'    {{"{code}", {is_latin},\n     {cost_table(costs)},\n     {cost_table(pairs)}}},'


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rows = [language(pathlib.Path(sys.argv[1]), c) for c in LATIN + OTHER_ALPHABETS + EAST_ASIAN]
    sys.stdout.buffer.write("\n".join([HEAD, *rows, TAIL, ""]).encode())


if __name__ == "__main__":
    main()
