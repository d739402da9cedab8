"""Photos that a release packed must come back for ever. No archive is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_jpeg_golden.py"""

import random
import subprocess

import jpegcraft
from golden_files import assert_each_opens_whole, write_missing_archives
from harness import Case, words
from jpegcraft import Scan, segment

KINDS = (
    "grey ycck-progressive large-chroma extended mozjpeg without-low-bits short-eob-runs"
    " few-corrections extremes-progressive changing-restarts fill-bytes odd-padding leftover"
    " second-image"
).split()


def small_files():
    files = {f"{name}.jpg": jpegcraft.coded_files(70, 50)[f"{name}.jpg"] for name in KINDS}
    for quality in "20", "90":  # these have the standard tables
        command = ["cjpeg", "-baseline", "-quality", quality]
        files[f"cjpeg-{quality}.jpg"] = subprocess.check_output(
            command, input=jpegcraft.ppm(70, 50)
        )
    files["long-trailer.jpg"] = files["grey.jpg"] + words(5000)
    return files


def specks(column, row):
    """Few coefficients, which take many steps."""
    chance = random.Random(column + 100 * row)
    return {k: chance.randint(-2, 2) for k in (0, 1, 2, 4, 5, 27, 56 + column // 20)} | {60: 1}


def large_files():
    """They have several chunks, and blocks enough for learning to slow down all the way."""
    ramps = jpegcraft.drawn(2400, 2000, lambda x, y: {0: x // 9 + y // 7 * (y // 50)})
    return {
        "specks.jpg": jpegcraft.jpeg(jpegcraft.drawn(800, 320, specks)),
        "flat.jpg": jpegcraft.flat_file(),
        "ramps.jpg": jpegcraft.jpeg(ramps),
    }


def wild(column, row):
    chance = random.Random(column + 100 * row)
    return {k: chance.choice((2047, -2047, chance.randint(-2047, 2047))) for k in range(1, 64)}


def mixed(column, row):
    """Coefficients of every size, side by side."""
    chance = random.Random(column + 100 * row)
    places = chance.sample(range(64), 25)
    return {k: chance.randint(-1, 1) * chance.getrandbits(chance.randint(1, 10)) for k in places}


def with_tables_between_scans():
    """AC comes before DC, under another quantisation table, and one component is 3 blocks wide."""
    picture = jpegcraft.photo(101, 77, ((2, 2), (1, 1), (3, 1)))
    scans = [Scan([1], 1, 63), Scan(range(3), 0, 0, 1), Scan(range(3), 0, 0, 0, True)]
    content = jpegcraft.jpeg(picture, scans + [Scan([0], 1, 63)], frame=jpegcraft.PROGRESSIVE)
    for scan, step in zip(scans[1:], (9, 40)):
        header, table = jpegcraft.scan_header(scan), bytes([0] + [step] * 64)
        content = content.replace(header, segment(jpegcraft.DQT, table) + header)
    return content


def extreme_files():
    """They reach the model's clamps and wraps, and the bounds in the format's rules."""
    slack = segment(jpegcraft.COM, bytes(20_000))  # lets a file gain whose picture is noise
    corrections = jpegcraft.drawn(256, 64, lambda x, y: {k: 2 for k in range(1, 2 + (x + y) % 63)})
    grey = jpegcraft.coded_files(70, 50)["grey.jpg"]
    return {
        "wild.jpg": jpegcraft.jpeg(jpegcraft.drawn(64, 64, wild), metadata=slack),
        "mixed.jpg": jpegcraft.jpeg(jpegcraft.drawn(160, 160, mixed), metadata=slack),
        "tables-between-scans.jpg": with_tables_between_scans(),
        **{
            f"{bits}-corrections.jpg": jpegcraft.jpeg(
                corrections, jpegcraft.libjpeg_script(1), jpegcraft.Habits(max_corrections=bits)
            )
            for bits in (937, 2000)
        },
        **{f"gap-{size}.jpg": grey + words(size)[: size - 2] for size in (2048, 2049)},
    }


def misled(column, row):
    """Some blocks have a zero where all around them is large, until the last rows."""
    if (column + row) % 4 > 0:
        return {4: 255}
    return {4: 0 if row < 40 else 100, 7: 1}


def unreachable(column, row):
    """The edge is a hundred times the coefficient below it, which no weight can give."""
    sign = random.Random(column + 100 * row).choice((-1, 1))
    return {1: 900 * sign, 4: 9 * sign}


def corner_files():
    """Each decodes wrongly if one rule of the format is slightly off."""
    slack = segment(jpegcraft.COM, bytes(20_000))
    pictures = {
        "weight-floor": jpegcraft.drawn(256, 400, misled),
        "nudge-clamp": jpegcraft.drawn(256, 256, unreachable),
        # At this place of wild(), an edge's error is -32,768.
        "error-wrap": jpegcraft.drawn(32, 32, lambda x, y: wild(x + 108, y)),
        # Three steps for each block, and one more in the first row: 131,072 after 341 rows.
        "full-chunk": jpegcraft.drawn(1024, 2744, lambda x, y: {4: int(y == 0)}),
    }
    return {f"{name}.jpg": jpegcraft.jpeg(each, metadata=slack) for name, each in pictures.items()}


RECIPES = {
    "kinds.zip": ("-m jpeg", small_files),
    "extremes.zip": ("-m jpeg", extreme_files),
    "corners.zip": ("-m jpeg", corner_files),
    "large.pleat": ("--reproducible", large_files),
}


class Golden(Case):
    def test_each_opens_whole(self):
        assert_each_opens_whole(self, "jpeg", RECIPES)


if __name__ == "__main__":
    write_missing_archives("jpeg", RECIPES)
