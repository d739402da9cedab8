"""Photos that a release packed must come back for ever. No archive is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_jpeg_golden.py"""

import hashlib
import json
import random
import subprocess
import tempfile
from pathlib import Path

import jpegcraft
from harness import ENVIRONMENT, PLEAT, SOURCE, Case, words

GOLDEN = SOURCE / "tests" / "golden" / "jpeg"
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


def digests_in(folder):
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}


class Golden(Case):
    def test_each_opens_whole(self):
        self.need_plugin("zstd")
        digests = json.loads((GOLDEN / "sha256.json").read_text())
        self.assertEqual({*RECIPES, "sha256.json"}, {path.name for path in GOLDEN.iterdir()})
        for name in RECIPES:
            for folder, env in (name, None), (f"portable-{name}", {"PLEAT_CPU": "baseline"}):
                with self.subTest(folder):
                    self.pleat("extract", GOLDEN / name, "-C", folder, env=env)
                    self.assertEqual(digests[name], digests_in(self.dir / folder))
            methods = {entry["method"] for entry in self.entries(GOLDEN / name).values()}
            self.assertEqual({"jpeg"}, methods)


def write_missing_archives():
    listing = GOLDEN / "sha256.json"
    digests = json.loads(listing.read_text()) if listing.exists() else {}
    for name, (options, make_files) in RECIPES.items():
        if (GOLDEN / name).exists():
            continue
        with tempfile.TemporaryDirectory() as work:
            files = make_files()
            for file, content in files.items():
                Path(work, file).write_bytes(content)
            command = [PLEAT, "create", GOLDEN / name, *files, *options.split()]
            subprocess.run(command, cwd=work, env=ENVIRONMENT, check=True)
            digests[name] = digests_in(Path(work))
    listing.write_text(json.dumps(digests, indent=1, sort_keys=True) + "\n")


if __name__ == "__main__":
    write_missing_archives()
