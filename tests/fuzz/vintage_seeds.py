"""Seeds for vintage_target.c."""

import struct
from pathlib import Path
from unittest import mock

import doscraft
from doscraft import cab, cabinet, lha, lha_member
from unixcraft import AR_MAGIC, ar_member, windows_library

TEXT = b"one two three " * 5


def lha_archives() -> list[bytes]:
    """Headers from the Atari have no CRC, so the fuzzer can change them."""
    link = [(0x50, struct.pack("<H", 0o120777)), (2, b"d\xffl|..\xff"), (0x53, b"me")]
    wide = [(0x45, b"d\0\xff\xff"), (0x44, b"f\0"), (0x46, struct.pack("<I", 932))]
    others = [(0x41, bytes(24)), (0x42, bytes(16)), (0x54, bytes(4)), (0x51, bytes(4))]
    return [
        *(lha({b"d\\\x95\\": TEXT}, b"-lh5-", level=level, host=b"a") for level in range(4)),
        lha_member(b"f", TEXT, extra=b"U" + bytes(11)) + lha_member(b"g", TEXT, 2, host=b"K"),
        b"".join(lha_member(b"f", b"", 2, host=b"a", extra=each) for each in (link, wide, others)),
        b"\0\0\3\xf3LhASFX V1.2," + lha({b"help": b""}) + lha({b"f": TEXT}),
    ]


def cabinet_set(method: int) -> bytes:
    """The second cabinet's name is its offset."""
    row = (b"f", len(TEXT), 0)
    head, tail = [(method, [(TEXT[:9], 0)])], [(method, [(TEXT[9:], len(TEXT))])]
    first = cabinet(head, [(*row, doscraft.TO_NEXT)], place=(0, None, b"200"), reserves=(1, 1, 1))
    second = cabinet(tail, [(*row, doscraft.FROM_PREVIOUS)], place=(1, b"0", None))
    return first.ljust(200) + second


def write_seeds(folder: Path) -> None:
    with mock.patch("doscraft._cab_sum", return_value=0):
        seeds = [cabinet_set(doscraft.STORED), cabinet_set(doscraft.MSZIP)]
    seeds += [b"MZ" + cab({b"a": TEXT, b"b": TEXT}), *lha_archives()]
    seeds += [windows_library([(b"a\\b", TEXT)]), AR_MAGIC + ar_member(b"#1/4", TEXT)]
    for number, seed in enumerate(seeds):
        (folder / f"{number}").write_bytes(seed)
