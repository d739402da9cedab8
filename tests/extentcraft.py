"""Builds a .pleat archive in which many entries share one content of many extents.

The benchmark runs it as a program: extentcraft.py ENTRIES EXTENTS > a.pleat"""

import sys

import solidcraft

BLOCK = bytes(range(251))


def content(extents):
    """Each extent is one byte, and does not follow the one before it in the block."""
    return bytes(BLOCK[2 * number % len(BLOCK)] for number in range(extents))


def build(entries, extents):
    """The entries are called 0000000, 0000001 and so on."""
    files = [solidcraft.entry(b"%07d" % number, 0) for number in range(entries)]
    places = [(0, offset, 1) for offset in content(extents)]
    return solidcraft.build(files, [places], [solidcraft.stored(BLOCK)])


if __name__ == "__main__":
    sys.stdout.buffer.write(build(*map(int, sys.argv[1:])))
