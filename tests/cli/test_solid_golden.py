""".pleat archives that a release wrote must open for ever. None is ever changed or removed.

To add one, put its recipe below and run: PYTHONPATH=tests python3 tests/cli/test_solid_golden.py"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import solid_reader
from harness import BUILD, ENVIRONMENT, SOURCE, Case, noise, snapshot, words, writable_methods

GOLDEN = SOURCE / "tests" / "golden" / "solid"

# The options of each archive, and the optional plugins that it needs.
RECIPES = {
    "default": ("", ["zstd"]),
    "fastest": ("-1", ["zstd"]),
    "smallest": ("-9", ["xz"]),
    "deflate": ("-m deflate -o block=64K", []),
    "store": ("-0 -o block=4K", []),
}

# Each makes a version. The third follows an update that lost its last byte.
STEPS = [
    "pleat create ../a.pleat . $OPTIONS",
    "echo more >> d/text; rm link; echo new > new; pleat add ../a.pleat . --sync $OPTIONS",
    "echo lost > ../lost; pleat add ../a.pleat -C .. lost $OPTIONS; truncate -s -1 ../a.pleat;"
    "rm d/empty; pleat add ../a.pleat . --sync $OPTIONS 2> /dev/null",
]


def as_json(tree):
    return json.loads(json.dumps(snapshot(tree)))


class Golden(Case):
    def test_each_version_of_each_opens_whole(self):
        self.assertEqual(set(RECIPES), {path.stem for path in GOLDEN.glob("*.pleat")})
        for name, (_, plugins) in RECIPES.items():
            if not set(plugins) <= set(writable_methods()):
                continue
            archive = GOLDEN / f"{name}.pleat"
            self.pleat("test", archive)
            for number, state in enumerate(json.loads((GOLDEN / f"{name}.json").read_text()), 1):
                out = self.dir / f"{name}-{number}"
                self.pleat("extract", archive, "--at", number, "-C", out)
                self.assertEqual(state, as_json(out))
                self.assertTrue(os.path.samefile(out / "d/text", out / "twin"))

    def test_the_metadata_is_still_read(self):
        entries = self.entries(GOLDEN / "store.pleat")
        text = entries["d/text"]
        self.assertEqual((1234, 5678), (text["uid"], text["gid"]))
        self.assertIn("user.origin", json.dumps(text))
        self.pleat("extract", GOLDEN / "store.pleat", "smäll")
        self.assertEqual(1_700_000_001_123_456_789, (self.dir / "smäll").stat().st_mtime_ns)

    def test_the_second_reader_opens_them_too(self):
        for name in ("store", "deflate"):
            solid_reader.Archive((GOLDEN / f"{name}.pleat").read_bytes()).extract(self.dir / name)
            states = json.loads((GOLDEN / f"{name}.json").read_text())
            self.assertEqual(states[-1], as_json(self.dir / name))

    def test_a_version_can_be_added_that_shares_their_chunks(self):
        before = (GOLDEN / "deflate.pleat").read_bytes()
        self.write("a.pleat", before)
        self.write("longer", self.pleat("cat", "a.pleat", "large").stdout + b"!")
        self.pleat("add", "a.pleat", "longer", "-0", "-o", "block=64K")
        self.pleat("test", "a.pleat")
        self.assertLess(len(self.read("a.pleat")) - len(before), 300_000)


def make_content(tree, with_large):
    """It takes root, and a file system with extended attributes and holes."""
    calls = b"".join(
        b"\x48\x89\xc7\xe8" + (-8 * i).to_bytes(4, "little", signed=True) for i in range(200)
    )
    elf = b"\x7fELF".ljust(18, b"\0") + b"\x3e\0"
    files = {"d/text": words(5000), "d/empty": b"", "smäll": b"x", "noise": noise(4096)}
    files |= {"code": elf + calls, "tables": elf + words(900, 1), "copy": words(5000)}
    if with_large:
        files["large"] = b"".join(b"%d\n" % (i // 50) for i in range(160_000))
    (tree / "d").mkdir(parents=True, mode=0o750)
    for name, content in files.items():
        (tree / name).write_bytes(content)
    with open(tree / "holes", "wb") as file:
        file.seek(1 << 20)
        file.write(b"after a hole")
    os.link(tree / "d/text", tree / "twin")
    os.symlink("d/text", tree / "link")
    os.chown(tree / "d/text", 1234, 5678)
    os.setxattr(tree / "d/text", "user.origin", b"golden")
    os.utime(tree / "smäll", ns=(0, 1_700_000_001_123_456_789))


def write_missing_archives():
    for name, (options, _) in RECIPES.items():
        if (GOLDEN / f"{name}.pleat").exists():
            continue
        env = {**ENVIRONMENT, "PATH": f"{BUILD}:{os.environ['PATH']}", "OPTIONS": options}
        with tempfile.TemporaryDirectory() as work:
            tree, states = Path(work, "tree"), []
            make_content(tree, with_large=name != "store")
            for step in STEPS:
                subprocess.run(["sh", "-ec", step], cwd=tree, env=env, check=True)
                states.append(json.dumps(snapshot(tree), sort_keys=True))
            (GOLDEN / f"{name}.pleat").write_bytes(Path(work, "a.pleat").read_bytes())
            (GOLDEN / f"{name}.json").write_text("[\n" + ",\n".join(states) + "\n]\n")


if __name__ == "__main__":
    write_missing_archives()
