"""Seeds for the chain target: one block for each of its chains."""

import struct
from pathlib import Path

import programcraft
from zipcraft import deflate, varint

CODE = b"\xe8\1\2\3\0\xe9\xe8\xff\xff\xff\0\0\1\0\0\x94\x20\0\0\x90" * 20
X86, ARM64, DELTA = b"\4\1\1\0", b"\x0a\0", b"\3\1\4\0"
X64, TABLES, CYCLE = varint(0x5001) + b"\0", varint(0x5002) + b"\0", varint(0xC4D0)


def write_seeds(folder: Path) -> None:
    payloads = (
        X86 + b"\10" + deflate(CODE),
        ARM64 + b"\11" + deflate(CODE),
        DELTA + X86 + ARM64 + b"\10" + deflate(CODE),
        DELTA + X86 + CYCLE + CODE[:20],
        TABLES + X64 + b"\10" + deflate(CODE) + programcraft.frames(5) + programcraft.code(200),
        X64 + CYCLE + programcraft.code(200),
        TABLES + CYCLE + programcraft.frames(5) + programcraft.relocations(10),
    )
    for chain, payload in enumerate(payloads):
        (folder / f"{chain}").write_bytes(struct.pack("<BH", chain, len(CODE) - 1) + payload)
