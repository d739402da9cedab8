"""Each kind of file as .pleat, beside zip and 7zz: the README's table and plot."""

import bars
from measure import Bench, duration, heading, megabytes, row
from packers import SEVEN_ZIP, ZIP, pleat
from workloads import MEDIA, prepare_media, prepare_packages

# Each workload's kind of file, and pleat's level where it is not the default.
KINDS = {
    "tree": ("Source code", ""),
    "system": ("Programs", ""),
    "photos": ("JPEG photos", ""),
    "sound": ("WAV sound", ""),
    "papers": ("PDF documents", ""),
    "bundles": ("Office files, jars", ""),
    "screens": ("PNG images", "-7"),
}


def measure_kind(bench: Bench, name: str) -> bars.Group:
    kind, level = KINDS[name]
    packers = ZIP, SEVEN_ZIP, pleat(".pleat", level)
    jobs = [packer.create(name) for packer in packers]
    creating = bench.race(*jobs)
    bench.slow_seconds[jobs[1].command] = creating[1]
    extracting = bench.race(*(packer.extract(name) for packer in packers))
    whole = bench.content_size(name)
    results = []
    for packer, create, extract in zip(packers, creating, extracting):
        size = bench.size(packer.archive(name))
        saving = 1 - size / whole
        results.append(bars.Result(saving, create))
        cells = megabytes(size), f"{saving:.0%}", duration(create), duration(extract)
        row(f"*{name}*, {megabytes(whole)}", packer.name, *cells)
    return bars.Group(f"{kind}, at {level}" if level else kind, results)


def run_kinds(bench: Bench) -> None:
    prepare_packages(bench)
    prepare_media(bench, *MEDIA)
    heading("Each kind of file", "Workload", "Program", "Size", "Saved", "Create", "Extract")
    groups = [measure_kind(bench, name) for name in KINDS]
    (bench.plots / "savings.svg").write_text(bars.draw(("zip", "7zz", "pleat"), groups))
