"""Reading archives whose history, holes or shared content could cost more than the job."""

import lzma
import os
import random
import shutil
import sys
from dataclasses import dataclass

from measure import CLEAN, ROOT, Bench, Job, duration, figure, heading, ratio, row
from mount_jobs import UNMOUNT
from workloads import LINUX

PAGE = 4096
KEY = "--identity aged.key"


@dataclass(frozen=True)
class Sizes:
    image_mib: int = 400
    image_updates: int = 49
    edits: int = 100  # in each update, of the image and of the small files
    small_files: int = 20_000
    versions: tuple[int, int] = (30, 300)
    sparse_gib: int = 512
    entries: int = 16_000  # four times as many must fit one page of the index
    extents: int = 250_000


def can_mount() -> bool:
    return os.access("/dev/fuse", os.R_OK | os.W_OK) and shutil.which("fusermount3") is not None


def mounting(archive: str) -> str:
    """Each timing gets a new mount, so that the kernel has nothing cached."""
    return f"{UNMOUNT}; pleat mount {archive} view"


def ratio_row(bench: Bench, title: str, job: Job, yardstick: Job) -> None:
    seconds, yardstick_seconds = bench.race(job, yardstick)
    row(title, duration(seconds), duration(yardstick_seconds), ratio(seconds / yardstick_seconds))


def make_aged_image(bench: Bench, sizes: Sizes) -> None:
    """The image is the start of Linux's tar file. Each edit is a new page of *text*."""
    with lzma.open(LINUX) as source:
        size = (bench.folder / "image").write_bytes(source.read(sizes.image_mib << 20))
    bench.shell(
        "rm -f aged.key; age-keygen -o aged.key; pleat c -f aged.pleat image;"
        "pleat c -f locked.pleat image --recipient $(age-keygen -y aged.key)"
    )
    rng = random.Random(1)
    with open(bench.folder / "text", "rb") as text, open(bench.folder / "image", "r+b") as image:
        for _ in range(sizes.image_updates):
            for page in rng.sample(range(size // PAGE), sizes.edits):
                os.pwrite(image.fileno(), text.read(PAGE), page * PAGE)
            bench.shell(f"pleat add aged.pleat image; pleat add locked.pleat image {KEY}")
    bench.shell(
        "cp aged.pleat compacted.pleat; pleat compact compacted.pleat --keep 1;"
        "pleat c -f fresh.pleat image"
    )


def aged_image(bench: Bench, sizes: Sizes) -> None:
    def copying(command: str, before: str = "") -> Job:
        return Job(command, before, verify="cmp got image", output="got")

    make_aged_image(bench, sizes)
    ratio_row(
        bench,
        f"`cat` of a {sizes.image_mib} MiB image after {sizes.image_updates} versions of "
        f"{sizes.edits} scattered edits: encrypted, against plain",
        copying(f"pleat cat locked.pleat image {KEY}"),
        copying("pleat cat aged.pleat image"),
    )
    for kind, archive in ("plain", "aged.pleat"), ("encrypted", f"locked.pleat {KEY}"):
        if can_mount():
            ratio_row(
                bench,
                f"the {kind} image through a mount, against `extract`",
                copying("cat view/image", mounting(archive)),
                Job(f"pleat x {archive} -C out", f"{UNMOUNT}; {CLEAN}", "cmp out/image image"),
            )
    ratio_row(
        bench,
        "`cat` of the image after `compact --keep 1`, against a new archive of it",
        copying("pleat cat compacted.pleat image"),
        copying("pleat cat fresh.pleat image"),
    )
    bench.shell("rm -rf image got out aged.key {aged,locked,compacted,fresh}.pleat")


def memory_of_test(bench: Bench, sizes: Sizes) -> None:
    """The files are small, so that the index and not a codec decides the peak."""
    rng = random.Random(1)
    paths = [
        bench.folder / f"notes/project-{number // 100:03}/minutes-of-meeting-{number:05}.txt"
        for number in range(sizes.small_files)
    ]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{path.name}\n")
    bench.shell("pleat c -f notes.pleat notes")
    for version in range(2, max(sizes.versions) + 1):
        for path in rng.sample(paths, sizes.edits):
            path.write_text(f"{path.name}, as of version {version}\n")
        bench.shell("pleat add notes.pleat notes --sync")
        if version in sizes.versions:
            peak_mb = bench.peak_mib("pleat t notes.pleat") * 2**20 / 1e6
            title = f"peak memory of `test` on {sizes.small_files:,} files at {version} versions"
            row(title, figure(peak_mb, " MB", 0), "", "")
    bench.shell("rm -r notes notes.pleat")


def sparse_image(bench: Bench, sizes: Sizes) -> None:
    """The yardstick is an image with the same data and next to no holes."""
    for name, middle_mib in ("sparse", sizes.sparse_gib << 9), ("dense", 4):
        bench.shell(
            f"head -c 4M text > {name}; truncate -s {2 * middle_mib}M {name};"
            f"dd if=text of={name} bs=1M skip=4 count=4 seek={middle_mib} conv=notrunc;"
            f"pleat c -f {name}.pleat {name}"
        )
    title = f"a {sizes.sparse_gib} GiB image with 8 MiB of data, against the data alone"
    ratio_row(
        bench,
        f"`diff` of {title}",
        Job("pleat diff sparse.pleat"),
        Job("pleat diff dense.pleat"),
    )
    if can_mount():
        sparse, dense = (
            Job(
                f"cp --sparse=always view/{name} out",
                f"{CLEAN}; {mounting(f'{name}.pleat')}",
                f"pleat diff {name}.pleat -C out",
            )
            for name in ("sparse", "dense")
        )
        ratio_row(bench, f"`cp` from a mount of {title}", sparse, dense)
    bench.shell("rm -rf out {sparse,dense}{,.pleat}")


def shared_extents(bench: Bench, sizes: Sizes) -> None:
    """Four times the entries and extents take 4 times as long if linear, and 16 if not."""
    for name, factor in ("few", 1), ("many", 4):
        counts = f"{sizes.entries * factor} {sizes.extents * factor}"
        bench.shell(f"'{sys.executable}' -B '{ROOT}/tests/extentcraft.py' {counts} > {name}.pleat")
    for command in "list", "test":
        ratio_row(
            bench,
            f"`{command}` of {4 * sizes.entries:,} entries that share {4 * sizes.extents:,} "
            "extents, against a quarter of each",
            Job(f"pleat {command} many.pleat"),
            Job(f"pleat {command} few.pleat"),
        )
    bench.shell("rm few.pleat many.pleat")


def run_reading_scale(bench: Bench) -> None:
    heading("Reading at scale", "Job", "Result", "Against", "Ratio")
    if not can_mount():
        row("mounts are skipped: they need /dev/fuse and fusermount3", "", "", "")
    bench.shell("mkdir -p view")
    try:
        for measure in aged_image, memory_of_test, sparse_image, shared_extents:
            measure(bench, Sizes())
    finally:
        bench.shell(f"{UNMOUNT}; rmdir view")
