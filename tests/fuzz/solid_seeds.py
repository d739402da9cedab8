"""Seeds for the .pleat target, in which every hash and CRC is zero: see solid_target.c."""

import re
from pathlib import Path

import solid_reader
from solid_reader import Segment, Slice, Unwrapped
from solidcraft import build, deflated, entry, numbers, stored, string

GOLDEN = Path(__file__).resolve().parents[1] / "golden" / "solid"


def without_checks(archive: bytes) -> bytes:
    hashes = set(solid_reader.Archive(archive).digests)
    data = bytearray(archive)
    for found in re.finditer(b"\xf1plR", archive):
        hashes.add(archive[found.start() + 48 :][:32])
        data[found.start() + 80 : found.start() + 84] = bytes(4)
    for digest in hashes:
        data = data.replace(digest, bytes(32))
    return bytes(data)


def nested() -> bytes:
    """Recipes that copy their inner bytes, two deep."""
    parts = [Slice(0, 0, None), Slice(1, 1, 4), Slice(1, 0, None)]
    inner = Unwrapped(1, b"zip", [Segment(10, 0, parts), Segment(3, None, [Slice(1, 2, 3)])])
    outer = Unwrapped(1, b"gzip", [Segment(10, 0, [parts[0], Slice(2, 2, 10)])] * 2)
    contents = [[(0, 0, 2)], [(1, 0, 6)], inner, outer]
    entries = [entry(b"inner", 2), entry(b"outer", 3), entry(b"part", 1)]
    blocks = [stored(numbers(1, 10)), stored(b"abcdef")]
    digests = [bytes([number]) * 32 for number in (0x51, 0x52, 0x53, 0x54)]
    return build(entries, contents, blocks, digests, needs=[(2, b"unwrapped")])


def archives() -> list[bytes]:
    owner = b"\1" + string(numbers(5, 6)) + b"\2" + string(b"ada") + b"\5" + string(b"u::rw-")
    attribute = b"\4" + string(string(b"user.a") + b"value")
    entries = [
        entry(b"d/", kind=1, metadata=owner),
        entry(b"d/a", 0, link=b"group", metadata=attribute),
        entry(b"d/b", 0, link=b"group"),
        entry(b"device", kind=3, metadata=b"\7" + string(numbers(2, 1, 3))),
        entry(b"holes", 1, metadata=b"\x08" + string(numbers(5 << 20, 9, 2, 70, 3))),
        entry(b"large", 2),
        entry(b"large copy", 2),
        entry(b"link", kind=2, link=b"d/a"),
    ]
    contents = [[(0, 0, 6)], [(0, 4, 2), (1, 0, 3)], [(2, 0, 1 << 20), (0, 1, 3), (1, 1, 1)] * 5]
    blocks = [stored(b"abcdef"), stored(b"ghi"), deflated(bytes(1 << 20))]
    return [
        build([]),
        nested(),
        build(entries, contents, blocks, needs=[(0, b"hint")]),
        build(entries[:5], contents[:2], blocks[:2]),
        (GOLDEN / "store.pleat").read_bytes(),
        (GOLDEN.parent / "history" / "stored.pleat").read_bytes(),
    ]


def write_seeds(folder: Path) -> None:
    for number, archive in enumerate(map(without_checks, archives())):
        (folder / f"{number}.pleat").write_bytes(archive)
        (folder / f"{number}-torn.pleat").write_bytes(archive[:-150])
        (folder / f"{number}-headless.pleat").write_bytes(archive[:8] + archive[60:])
