"""The size of a .pleat archive of each workload at each level."""

from measure import Bench, heading, row
from workloads import MEDIA, prepare_media, prepare_packages

LEVELS = range(1, 11)
WORKLOADS = ("tree", "text", "binary", "versions", "releases", "system", *MEDIA)


def megabytes_at(bench: Bench, workload: str, level: int) -> str:
    bench.shell(f"pleat create -f level.pleat {workload} -L {level}; pleat test level.pleat")
    return f"{bench.size('level.pleat') / 1e6:.2f}"


def run_levels(bench: Bench) -> None:
    prepare_packages(bench)
    prepare_media(bench, *MEDIA)
    heading("Levels of .pleat, in MB", "Workload", *(f"`-{level}`" for level in LEVELS))
    for name in WORKLOADS:
        row(f"*{name}*", *(megabytes_at(bench, name, level) for level in LEVELS))
    bench.shell("rm level.pleat")
