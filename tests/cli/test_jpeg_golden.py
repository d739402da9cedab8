"""Photos that a release packed must come back for ever. No archive is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_jpeg_golden.py"""

import random
import subprocess

import jpegcraft
from golden_files import assert_each_opens_whole, write_missing_archives
from harness import Case, words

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


RECIPES = {"kinds.zip": ("-m jpeg", small_files), "large.pleat": ("--reproducible", large_files)}


class Golden(Case):
    def test_each_opens_whole(self):
        assert_each_opens_whole(self, "jpeg", RECIPES)


if __name__ == "__main__":
    write_missing_archives("jpeg", RECIPES)
