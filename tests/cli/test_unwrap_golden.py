"""Archives with unwrapped content that a release wrote must open for ever.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_unwrap_golden.py
"""

import json
import subprocess
import zlib
from hashlib import sha256

import golden_files
import unwrap_reader
import wrapcraft
from harness import ENVIRONMENT, PLEAT, SOURCE, Case, noise, words
from solid_reader import Archive, Unwrapped
from wrapcraft import gzip, gzip_around

GOLDEN = SOURCE / "tests" / "golden" / "unwrap"
# With deflate for its blocks, the Python reader can open an archive.
ALL = "-m deflate --reproducible " + " ".join(
    f"--with {name}" for name in ("gzip", "pdf", "png", "tar", "zip")
)


def output_of(data, *command):
    return subprocess.check_output(command, input=data, env=ENVIRONMENT)


def encoders():
    """Streams that use each field of the model, and each kind of correction."""
    text = words(45_000) + wrapcraft.rows_of_screen(200, 30) + noise(300) + words(3000)
    files = {f"zlib-{level}": gzip(text, level) for level in range(1, 10)}
    for strategy in zlib.Z_FILTERED, zlib.Z_RLE, zlib.Z_FIXED:
        files[f"strategy-{strategy}"] = gzip(text, strategy=strategy)
    foreign = {
        "7-zip": output_of(text, "7zz", "a", "-tgzip", "-si", "-so", "-an"),
        "igzip": output_of(text, "igzip", "-c"),
        "libdeflate": output_of(text, "libdeflate-gzip", "-c"),
        **{f"pleat-{n}": output_of(text, PLEAT, "compress", "-L", str(n)) for n in (1, 6)},
    }
    # In blocks of deflate these would gain nothing, were it not for the second member.
    weak = gzip(words(40_000, 1), 1, strategy=zlib.Z_FIXED)
    files |= {name: stream + weak for name, stream in foreign.items()}
    return {
        **files,
        "small-hash": gzip(text, memory=2),
        "large-hash": gzip(text, 1, memory=9),
        "small-window": gzip(text, window=10),
        "deep-code": gzip(wrapcraft.skewed_bytes(20), memory=9, strategy=zlib.Z_HUFFMAN_ONLY),
        "wilful": gzip_around(wrapcraft.wilful_stream(text)),
        "many-small": wrapcraft.zip_of(
            {str(at): text[at : at + 600] for at in range(0, 30_000, 600)}
        ),
        "inner-corrections": wrapcraft.pdf_of(b"\x78\x9c" + wrapcraft.wilful_stream(text, 1)),
    }


def long_streams():
    """Each is cut into portions: between blocks, within one, and between the chunks of an image."""
    lines = b"".join(b"%d: the same line once more, and again\n" % (n // 40) for n in range(70_000))
    image = zlib.compress(wrapcraft.rows_of_screen(3000, 4) * 100, 1)
    signature = b"\x89PNG\r\n\x1a\n"
    chunks = [image[at : at + 999] for at in range(0, len(image), 999)]
    return {
        "blocks": gzip(lines, memory=3),
        "one-block": gzip_around(wrapcraft.one_long_block(4_400_000)),
        "image": signature + b"".join(len(c).to_bytes(4) + b"IDAT" + c + b"crc!" for c in chunks),
        "with-junk": gzip(lines[:2_200_000], 1, memory=1) + bytes(2_200_000),
    }


RECIPES = {
    "kinds.pleat": (ALL, lambda: wrapcraft.files_of_each_kind(8000)),
    "encoders.pleat": (ALL, encoders),
    "long.pleat": (ALL, long_streams),
    "default.pleat": (
        "--reproducible",
        lambda: {"a.gz": wrapcraft.files_of_each_kind()["nested.gzip"]},
    ),
}


class Golden(Case):
    def test_each_opens_whole(self):
        golden_files.assert_each_opens_whole(self, "unwrap", RECIPES, plugin="deflate")

    def test_each_file_is_unwrapped(self):
        for name in RECIPES:
            entries = self.entries(GOLDEN / name)
            self.assertEqual([], [file for file in entries if not entries[file]["unwrapper"]])

    def test_the_python_reader_rebuilds_each_file(self):
        digests = json.loads((GOLDEN / golden_files.LISTING).read_text())
        for name in "kinds.pleat", "encoders.pleat", "long.pleat":
            archive = Archive((GOLDEN / name).read_bytes(), rebuild=unwrap_reader.rebuild)
            found = {e.name.decode(): sha256(archive.read(e)).hexdigest() for e in archive.entries}
            self.assertEqual(digests[name], found)

    def test_the_python_reader_finds_the_inner_content(self):
        archive = Archive((GOLDEN / "kinds.pleat").read_bytes())
        self.assertEqual(2, archive.features[b"unwrapped"])
        rows = {entry.name: archive.contents[entry.content] for entry in archive.entries}
        for name, row in rows.items():
            self.assertIsInstance(row, Unwrapped)
            self.assertEqual((1, name.split(b".")[1]), (row.id, row.name))
        (segment,) = rows[b"streamed.zip"].segments
        inner = [archive.slice(part) for part in segment.slices[1:]]
        self.assertEqual([words(1000, number) for number in range(4)], inner)


if __name__ == "__main__":
    golden_files.write_missing_archives("unwrap", RECIPES)
