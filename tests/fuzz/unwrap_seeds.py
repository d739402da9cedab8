"""Seeds for unwrap_target.c and recipe_target.c."""

import struct
from pathlib import Path

import wrapcraft
from harness import words
from solid_reader import Archive, Unwrapped

GOLDEN = Path(__file__).resolve().parents[1] / "golden" / "unwrap"
UNWRAPPERS = ("gzip", "pdf", "png", "tar", "zip")  # in the plugin's order


def write_file_seeds(folder: Path) -> None:
    text = words(6000) + wrapcraft.rows_of_screen(60, 20)
    files = {
        **wrapcraft.files_of_each_kind(6000),
        "fast.gzip": wrapcraft.gzip(text, 1, memory=1),
        "wilful.gzip": wrapcraft.gzip_around(wrapcraft.wilful_stream(text)),
        "long.gzip": wrapcraft.gzip(bytes(2_200_000) + text, memory=5),
    }
    for name, data in files.items():
        for shown in 0, 24:
            choice = bytes([UNWRAPPERS.index(name.split(".")[1]), shown])
            (folder / f"{shown}-{name}").write_bytes(choice + data)


def write_recipe_seeds(folder: Path) -> None:
    for name in "kinds", "encoders":
        archive = Archive((GOLDEN / f"{name}.pleat").read_bytes())
        for number, row in enumerate(archive.contents):
            slices = row.segments[0].slices if isinstance(row, Unwrapped) else []
            if slices and not any(
                isinstance(archive.contents[s.content], Unwrapped) for s in slices
            ):
                recipe, *inner = map(archive.slice, slices)
                sizes = struct.pack("<HH", len(recipe), row.segments[0].size - 1)
                (folder / f"{name}-{number}").write_bytes(sizes + recipe + b"".join(inner))
