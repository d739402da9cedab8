"""How much of each pipeline only one thread can do, and what that allows on more cores."""

import os

from archive_jobs import SAME_TREE
from measure import Bench, duration, heading, ratio, row
from replay import replay

CORES = 16
FORMATS = ("zip", "tar.gz", "tar.zst", "pleat", "7z")


def outlook_row(bench: Bench, title: str, command: str) -> None:
    """All threads share one core, so that none slows another down while it is timed. That would
    take too long for 7z, whose few long jobs leave no doubt anyway."""
    pin = "" if title == "create .7z" else f"taskset -c {min(os.sched_getaffinity(0))}"
    trace = bench.shell(
        f"rm -f trace; PLEAT_TRACE=trace {pin} pleat {command} -q -T{CORES}; cat trace; rm trace"
    )
    outlook = replay(trace, CORES)
    row(
        title,
        duration(outlook.work),
        f"{outlook.serial / outlook.work:.1%}",
        f"{outlook.ordered / outlook.work:.1%}",
        duration(outlook.longest_job),
        ratio(outlook.work / outlook.elapsed, 1),
    )


def run_cores(bench: Bench) -> None:
    columns = "Job", "Processor time", "Serial", "Ordered", "Longest job", "Speed-up allowed"
    heading(f"*tree* on {CORES} cores, as replayed from the cost of each job", *columns)
    for suffix in FORMATS:
        archive = f"cores.{suffix}"
        outlook_row(bench, f"create .{suffix}", f"c -f {archive} tree")
        bench.shell("rm -rf out")
        outlook_row(bench, f"extract .{suffix}", f"x {archive} -C out")
        bench.shell(f"{SAME_TREE}; rm -r out {archive}")
