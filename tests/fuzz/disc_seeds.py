"""Seeds for disc_target.c, which takes the first quarter of each sector from sector 16 on."""

from pathlib import Path

import isocraft as iso
from isocraft import DATA, SECTOR, both, entry, folder, image, posix, record


def plain() -> bytes:
    records = [
        record(b"A.;2", DATA, 9, flags=iso.ASSOCIATED),
        record(b"A.;2", DATA, SECTOR, flags=iso.CONTINUED),
        record(b"A.;2", DATA + 2, 9, attributes=1),
        record(b"A.;1", DATA, SECTOR + 9, unit=1, gap=1),
        record(b"B", DATA, 9, disc=2),
        folder(b"D", DATA + 1),
    ]
    joliet = [record(b"\0B", DATA + 2, 9), record("é😀;1".encode("utf-16-be"), DATA + 3, 9)]
    sectors = [b"one", iso.directory(DATA + 1, record(b"E;1")), b"two", b"one"]
    return image(records, sectors, joliet=joliet, disc=2)


def with_rock_ridge() -> bytes:
    compression, stored = iso.zisofs(bytes(100))
    times = entry(b"TF", b"\x82" + b"2020091314264099\x08")
    more = posix(0o120777, b"link") + iso.link((8, b""), (1, b"a"), (0, b"b"), (4, b"")) + times
    records = [
        record(b"L", use=iso.continuation(DATA, len(more))),
        record(b"Z", DATA + 1, len(stored), compression),
        record(b"N", use=posix(0o20600) + entry(b"PN", both(1, 3))),
        record(b"C", use=entry(b"CL", both(DATA + 3))),
        folder(b"R", DATA + 2, entry(b"NM", b"\0rr_moved")),
    ]
    moved = iso.directory(DATA + 2, folder(b"C", DATA + 3, entry(b"RE")))
    sectors = [more, stored, moved, iso.directory(DATA + 3, record(b"F"))]
    return image(records, sectors, iso.rock_ridge(), joliet=[record(b"\0x")])


def write_seeds(target: Path) -> None:
    first = image([record(b"A", DATA, 3)], [b"one"])
    origin = len(first) // SECTOR
    second = image([record(b"A", DATA, 3), record(b"B", origin + DATA, 3)], [b"two"], origin=origin)
    field = bytes(6) + b"XA" + bytes(6)
    xa = image([record(b"A", use=field + posix(0o100644, b"a"))], use=field + iso.rock_ridge())
    for number, seed in enumerate([plain(), with_rock_ridge(), first + second, second, xa]):
        starts = range(16 * SECTOR, len(seed), SECTOR)
        quarters = (seed[start : start + SECTOR // 4] for start in starts)
        (target / f"{number}").write_bytes(b"".join(quarters))
