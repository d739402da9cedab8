"""Seeds for the decoder target: the samples, and the payloads that no plugin can write."""

import lzma
import random
import shutil
import struct
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import legacy_encoders

ROOT = Path(__file__).resolve().parents[2]
ENTRY_STREAM = 1  # see input.h
LZMA_HAS_END_MARKER = 2

# Yields (general purpose bits, payload) for a sample.
Writer = Callable[[bytes], Iterator[tuple[int, bytes]]]


def samples() -> dict[str, bytes]:
    """Small, so that the fuzzer is quick, and unlike each other."""
    chance = random.Random(1)
    text = (ROOT / "sdk/pleat_codec.h").read_bytes()
    runs = b"".join(chance.randbytes(1) * chance.randrange(1, 300) for _ in range(20))
    return {
        "byte": b"a",
        "line": text[:120],
        "text": text[:3000],
        "runs": runs,
        "mixed": chance.randbytes(300) + text[:300] + bytes(range(256)) * 3,
        "long": text[:700] * 100,
    }


def write_lzma(raw: bytes) -> Iterator[tuple[int, bytes]]:
    """A .lzma file holds the five property bytes, the size in eight, and then the same data."""
    alone = lzma.compress(raw, lzma.FORMAT_ALONE, preset=0)
    payload = struct.pack("<BBH", 9, 20, 5) + alone[:5] + alone[13:]
    yield LZMA_HAS_END_MARKER, payload
    yield 0, payload


def write_lzma2(raw: bytes) -> Iterator[tuple[int, bytes]]:
    """The first byte stands for a dictionary of 256 KiB, which is the preset's."""
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 0}]
    yield 0, bytes([12]) + lzma.compress(raw, lzma.FORMAT_RAW, filters=filters)


def write_xz(raw: bytes) -> Iterator[tuple[int, bytes]]:
    """Several blocks whose headers give their sizes, which only the xz program writes."""
    if shutil.which("xz"):
        argv = ["xz", "-0", "-T2", f"--block-size={len(raw) // 3 + 1}"]
        for check in "-Cnone", "-Ccrc64":
            yield 0, subprocess.check_output([*argv, check], input=raw)


def write_shrink(raw: bytes) -> Iterator[tuple[int, bytes]]:
    return ((0, legacy_encoders.shrink(raw, clear_every)) for clear_every in (0, 20, 300))


def write_reduce(factor: int, raw: bytes) -> Iterator[tuple[int, bytes]]:
    yield 0, legacy_encoders.reduce(raw, factor)


def write_implode(raw: bytes) -> Iterator[tuple[int, bytes]]:
    return ((flags, legacy_encoders.implode(raw, flags)) for flags in (0, 2, 4, 6))


def write_ppmd(raw: bytes) -> Iterator[tuple[int, bytes]]:
    """Nothing here writes PPMd, but after a valid header any bytes decode for a while."""
    order, model_mib = 6, 1
    yield 0, struct.pack("<H", order - 1 | (model_mib - 1) << 4) + raw[:500]


def write_ppmd_h(raw: bytes) -> Iterator[tuple[int, bytes]]:
    """Likewise. The range coder's first byte is always zero."""
    order, model_size = 6, 1 << 16
    yield 0, struct.pack("<BIB", order, model_size, 0) + raw[:500]


WRITERS: dict[str, Writer] = {
    "implode": write_implode,
    "lzma": write_lzma,
    "lzma2": write_lzma2,
    "ppmd": write_ppmd,
    "ppmd-h": write_ppmd_h,
    "shrink": write_shrink,
    "xz": write_xz,
    **{f"reduce{factor}": partial(write_reduce, factor) for factor in range(1, 5)},
}


def foreign_seeds(codec: str, raw: bytes) -> Iterator[bytes]:
    for zip_flags, payload in WRITERS[codec](raw) if codec in WRITERS else ():
        yield struct.pack("<BBBBI", ENTRY_STREAM, 0, zip_flags, 0, len(raw)) + payload
