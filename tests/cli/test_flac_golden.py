"""Sound that a release packed must come back for ever. No archive is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_flac_golden.py"""

import soundcraft
from golden_files import assert_each_opens_whole, write_missing_archives
from harness import Case

KINDS = (
    "8-bit-2.wav 16-bit-1.wav 32-bit-2.wav extensible-16-in-16-8.wav 20-in-24-2.wav"
    " rifx.wav chunks.wav cut-short.wav rf64.wav 8-bit.aif offset.aif"
).split()


def recordings():
    files = {name: soundcraft.pcm_files()[name] for name in KINDS}
    return files | {"eventful.wav": soundcraft.eventful_wave()}


def scaled_recordings():
    return {f"{width}.wav": soundcraft.scaled_wave(2000, 891, width) for width in (3, 4)}


RECIPES = {
    "level-9.zip": ("-m flac:9", recordings),
    "small-parts.zip": ("-m flac:2 -o block=16K", recordings),
    "default.pleat": ("--reproducible", recordings),
    "scaled.zip": ("-m flac", scaled_recordings),
}


class Golden(Case):
    def test_each_opens_whole(self):
        assert_each_opens_whole(self, "flac", RECIPES)


if __name__ == "__main__":
    write_missing_archives("flac", RECIPES)
