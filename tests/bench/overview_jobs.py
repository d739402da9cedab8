"""Whole archives of *tree* in each of pleat's formats, beside the usual tools: the README's table."""

from measure import Bench, Job, Point, duration, heading, row
from packers import PLEAT_7Z, SEVEN_ZIP, TAR_XZ, ZIP, ZPAQ_M3, pleat, tar_with, zpaq

# Each of pleat's formats stands above the programs that it is meant to replace.
PACKERS = (
    pleat(".zip"),
    ZIP,
    pleat(".tar.zst"),
    tar_with("zstd", "zst"),
    PLEAT_7Z,
    SEVEN_ZIP,
    TAR_XZ,
    pleat(".pleat"),
    zpaq("-m1"),
    ZPAQ_M3,
)


def time_all(bench: Bench, jobs: list[Job], slow: list[bool]) -> list[float]:
    """The quick jobs take turns for a median, and each slow one runs once."""
    medians = iter(bench.race(*(job for job, is_slow in zip(jobs, slow) if not is_slow)))
    return [bench.once(job) if is_slow else next(medians) for job, is_slow in zip(jobs, slow)]


def run_overview(bench: Bench) -> None:
    heading("Whole archives of *tree*", "Program", "Size", "Create", "Extract")
    creating = time_all(bench, [p.create("tree") for p in PACKERS], [p.is_slow for p in PACKERS])
    # Only zpaq's context mixing is as slow to undo as to do.
    extracting = time_all(
        bench, [p.extract("tree") for p in PACKERS], [p is ZPAQ_M3 for p in PACKERS]
    )
    for packer, create, extract in zip(PACKERS, creating, extracting):
        size = bench.size(packer.archive("tree"))
        bench.archive_points.append(Point(packer.name, packer.is_peer, size, create, extract))
        name = packer.name if packer.is_peer else f"**{packer.name}**"
        row(name, f"{size / 1e6:.1f} MB", duration(create), duration(extract))
        if not packer.is_slow:
            bench.shell(f"rm {packer.archive('tree')}")
    bench.shell("rm -r out")
