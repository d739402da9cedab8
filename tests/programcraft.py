"""Makes up the parts of an x86-64 program: its code and its tables."""

import random
import struct

ELF_X64 = b"\x7fELF\2\1".ljust(18, b"\0") + b"\x3e\0"
MOV_RDI_RAX, NOP = b"\x48\x89\xc7", b"\x90"


def code(size, link_seed=0):
    """Another `link_seed` gives the same instructions with other addresses in them."""
    rng, linker = random.Random(1), random.Random(link_seed)
    places = [linker.randrange(1 << 22) for _ in range(200)]
    # MOV between registers or from the stack; and CALL, JE, and LEA relative to RIP.
    plain = [b"\x48\x89" + bytes([0xC0 + i]) for i in range(64)]
    plain += [b"\x48\x8b\x45" + bytes([8 * i]) for i in range(32)]
    relative = b"\xe8", b"\xe8", b"\x0f\x84", b"\x48\x8d\x3d"
    made = bytearray()
    while len(made) < size:
        made += b"".join(rng.choices(plain, k=4)) + (opcode := rng.choice(relative))
        place = rng.choice(places)
        made += struct.pack("<i", place % 999 if opcode[0] == 0x0F else place - len(made) - 4)
    return bytes(made[:size])


def every_opcode():
    """Each of both maps, with changing prefixes and with random bytes behind it."""
    rng = random.Random(2)
    prefixes = b"", b"", b"\x66", b"\x41", b"\x48"
    return b"".join(
        MOV_RDI_RAX + rng.choice(prefixes) + escape + bytes([opcode]) + rng.randbytes(3) + NOP * 9
        for escape in (b"", b"\x0f")
        for opcode in range(256)
    )


def relocations(count):
    """R_X86_64_RELATIVE, as in .rela.dyn."""
    rng = random.Random(3)
    made, target = bytearray(), 0x1000
    for number in range(count):
        target += 16 * rng.randint(1, 4)
        made += struct.pack("<3Q", 0x200000 + 8 * number, 8, target)
    return bytes(made)


def frames(count):
    """A CIE and the FDEs of functions that follow each other, as in .eh_frame."""
    rng = random.Random(4)
    made, function = bytearray(struct.pack("<2I", 20, 0) + b"\1zR".ljust(16, b"\0")), -0x400000
    for _ in range(count):
        size, rules = 16 * rng.randint(1, 8), b"\0\x41\x0e\x10" * rng.randint(1, 4)
        at = len(made)
        made += struct.pack("<2IiI", 12 + len(rules), at + 4, function - at - 8, size) + rules
        function += size
    return bytes(made)


def offsets(count, columns=1):
    """Rising numbers, as in a table of strings or, with two columns, in .eh_frame_hdr."""
    rng = random.Random(5)
    made, row = bytearray(), [column << 30 for column in range(columns)]
    for _ in range(count):
        row = [value + 4 * rng.randint(1, 8) for value in row]
        made += struct.pack(f"<{columns}I", *row)
    return bytes(made)


def every_feature():
    """A little of all that the filters x64 and tables act on, and of what they must leave."""
    tables = relocations(40) + frames(40) + offsets(60) + frames(5) + offsets(60, 2)
    unlinked = (MOV_RDI_RAX + b"\xe8" + bytes(4)) * 3
    indexed = b"\xff\x24\xc5" + struct.pack("<I", 0x401000)
    no_code = b"call \xe8 in a string; " * 130
    return tables + code(1000) + unlinked + indexed + every_opcode() + no_code
