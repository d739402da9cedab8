"""The bwt codec beside its first release, which is built from the project's history."""

import json
import subprocess

from measure import ROOT, Bench, Job, at_least, at_most, heading, row

RELEASE = "4552910"
RELEASE_SOURCES = "plugins/bwt/*.c plugins/common/*.c"
# What configure gives a plugin.
FLAGS = (
    "-O2 -std=gnu11 -fPIC -shared -fvisibility=hidden"
    " -falign-functions=64 -falign-loops=64 -falign-jumps=32"
)
TREE_BLOCK = 12 << 20


def build_release(bench: Bench) -> bool:
    """Returns False where there is no history.

    The plugin goes where a copy of pleat looks for its bundled ones. From any other place it would
    count as a stranger's, whose output pleat decodes again while packing."""
    look = ["git", "-C", str(ROOT), "cat-file", "-e", f"{RELEASE}^{{commit}}"]
    try:
        subprocess.run(look, check=True, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return False
    codecs = json.loads(bench.shell("pleat codecs --json"))["codecs"]
    plugin = next(codec["file"] for codec in codecs if codec["name"] == "bwt")
    bench.shell(
        "umask 022; rm -rf released; mkdir released; cd released;"
        'program=$(realpath "$(command -v pleat)");'
        'install -D "$program" "root$program"; ln -s "root$program" pleat;'
        f"mkdir -p \"$(dirname 'root{plugin}')\";"
        f"git -C '{ROOT}' archive {RELEASE} plugins/bwt plugins/common sdk | tar x;"
        f"cc {FLAGS} -I. -Isdk {RELEASE_SOURCES} -o 'root{plugin}'"
    )
    return True


def write_tree_blocks(bench: Bench) -> None:
    """Every fourth block of *tree*'s files, joined in order of name, which keeps the section short."""
    files = sorted(path for path in (bench.folder / "tree").rglob("*") if path.is_file())
    joined = b"".join(path.read_bytes() for path in files)
    starts = range(0, len(joined) - TREE_BLOCK, 4 * TREE_BLOCK)
    blocks = b"".join(joined[start : start + TREE_BLOCK] for start in starts)
    (bench.folder / "tree-blocks").write_bytes(blocks)


def compare(bench: Bench, label: str, name: str, options: str = "") -> None:
    programs = {"ours": "pleat", "theirs": "released/pleat"}
    pack = f"{name} -T1 --checksum crc32 -m bwt {options}"
    packing = bench.race(
        *(Job(f"{pleat} c -qf {side} {pack}", f"rm -f {side}") for side, pleat in programs.items())
    )
    unpacking = bench.race(
        *(
            Job(f"{pleat} cat {side} -T1", verify=f"cmp {name} back", output="back")
            for side, pleat in programs.items()
        )
    )
    row(
        label,
        at_most(bench.size("ours") / bench.size("theirs"), 1),
        at_least(packing[1] / packing[0], 1.3),
        at_least(unpacking[1] / unpacking[0], 1.4),
    )


def run_bwt(bench: Bench) -> None:
    if not build_release(bench):
        print("\nThere is no git history here, so `bwt` against its first release is skipped.")
        return
    write_tree_blocks(bench)
    heading("`bwt` against its first release, on one core", "Input", "Size", "Pack", "Unpack")
    compare(bench, "*text*", "text")
    compare(bench, "*binary*", "binary")
    compare(bench, "*tree*, joined: every fourth block of 12 MiB", "tree-blocks", "-o block=12M")
