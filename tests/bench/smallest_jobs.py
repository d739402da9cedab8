"""The smallest level of .pleat beside zpaq's context mixing."""

from measure import CLEAN, Bench, Job, duration, figure, heading, megabytes, row
from packers import pleat, zpaq
from workloads import prepare_packages

PEAK = "/usr/bin/time -f%M -o peak"


def timed(bench: Bench, job: Job) -> tuple[str, int]:
    """Runs a slow job once, and returns its time and its peak memory in KiB."""
    seconds = bench.time_once(Job(f"{PEAK} {job.command}", job.before, job.verify), True)
    return duration(seconds), int((bench.folder / "peak").read_text())


def run_smallest(bench: Bench) -> None:
    prepare_packages(bench)
    heading("The smallest level", "Workload", "Program", "Size", "Create", "Extract", "Memory")
    for name in "tree", "text", "system":
        for packer in pleat(".pleat", "-10"), zpaq("-m4"):
            create, packing_peak = timed(bench, packer.create(name))
            extract, unpacking_peak = timed(bench, packer.extract(name))
            size = megabytes(bench.size(packer.archive(name)))
            peak = figure(max(packing_peak, unpacking_peak) / 1024, " MiB", 0)
            row(f"*{name}*", packer.name, size, create, extract, peak)
            bench.shell(f"rm {packer.archive(name)}; {CLEAN}")
