"""Sound that a release packed must come back for ever. No archive is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_flac_golden.py"""

import hashlib
import json
import subprocess
import tempfile
from pathlib import Path

import soundcraft
from harness import ENVIRONMENT, PLEAT, SOURCE, Case

GOLDEN = SOURCE / "tests" / "golden" / "flac"
RECIPES = {
    "level-9.zip": "-m flac:9",
    "small-parts.zip": "-m flac:2 -o block=16K",
    "default.pleat": "--reproducible",
}
KINDS = (
    "8-bit-2.wav 16-bit-1.wav 32-bit-2.wav extensible-16-in-16-8.wav 20-in-24-2.wav"
    " rifx.wav chunks.wav cut-short.wav rf64.wav 8-bit.aif offset.aif"
).split()


def digests_in(folder):
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}


class Golden(Case):
    def test_each_opens_whole(self):
        self.need_plugin("flac")
        self.need_plugin("zstd")
        self.assertEqual({*RECIPES, "sha256.json"}, {path.name for path in GOLDEN.iterdir()})
        digests = json.loads((GOLDEN / "sha256.json").read_text())
        for name in RECIPES:
            with self.subTest(name):
                self.pleat("extract", GOLDEN / name, "-C", name)
                self.assertEqual(digests, digests_in(self.dir / name))
                methods = {entry["method"] for entry in self.entries(GOLDEN / name).values()}
                self.assertEqual({"flac"}, methods)


def write_missing_archives():
    files = {name: soundcraft.pcm_files()[name] for name in KINDS}
    files["eventful.wav"] = soundcraft.eventful_wave()
    with tempfile.TemporaryDirectory() as work:
        for name, content in files.items():
            Path(work, name).write_bytes(content)
        if not (GOLDEN / "sha256.json").exists():
            digests = json.dumps(digests_in(Path(work)), indent=1, sort_keys=True)
            (GOLDEN / "sha256.json").write_text(digests + "\n")
        for name, options in RECIPES.items():
            if not (GOLDEN / name).exists():
                command = [PLEAT, "create", GOLDEN / name, *files, *options.split()]
                subprocess.run(command, cwd=work, env=ENVIRONMENT, check=True)


if __name__ == "__main__":
    write_missing_archives()
