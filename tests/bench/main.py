"""Benchmarks pleat beside its peers, verifies each round trip, and prints Markdown tables."""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import archive_jobs
import codec_jobs
import content_jobs
import core_jobs
import history_jobs
import kind_jobs
import level_jobs
import mount_jobs
import protection_jobs
import scale_jobs
import sevenzip_jobs
import smallest_jobs
import solid_jobs
import stream_jobs
import tar_jobs
import unwrap_jobs
import workloads
from measure import ROOT, Bench

SECTIONS = {
    "kinds": kind_jobs.run_kinds,
    "smallest": smallest_jobs.run_smallest,
    "archives": archive_jobs.run_archives,
    "tar": tar_jobs.run_tar,
    "7z": sevenzip_jobs.run_7z,
    "solid": solid_jobs.run_solid,
    "content": content_jobs.run_content,
    "unwrap": unwrap_jobs.run_unwrap,
    "levels": level_jobs.run_levels,
    "history": history_jobs.run_history,
    "solid-peers": solid_jobs.run_slow_peers,
    "solid-scale": solid_jobs.run_solid_scale,
    "reading-scale": scale_jobs.run_reading_scale,
    "protection": protection_jobs.run_protection,
    "mount": mount_jobs.run_mount,
    "cores": core_jobs.run_cores,
    "deflate": codec_jobs.run_deflate,
    "codecs": codec_jobs.run_codecs,
    "streams": stream_jobs.run_streams,
    "limits": codec_jobs.run_limits,
    "canterbury": codec_jobs.run_canterbury,
    "scale": archive_jobs.run_scale,
}


def run_section(bench: Bench, name: str) -> bool:
    """Returns whether every command and check passed. A failure costs only its own section."""
    started = time.monotonic()
    try:
        SECTIONS[name](bench)
    except subprocess.CalledProcessError as error:
        print(f"\n**The section `{name}` broke off.** {error}", flush=True)
        return False
    print(f"[{name} took {time.monotonic() - started:.0f} s]", file=sys.stderr)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"some of: {', '.join(SECTIONS)}")
    parser.add_argument(
        "--dir", type=Path, help="work here, and keep the workloads (default: in /dev/shm)"
    )
    parser.add_argument(
        "--rounds", type=int, default=3, help="the least number of timings for a median"
    )
    parser.add_argument(
        "--plots", type=Path, default=ROOT / "docs", help="where 'kinds' and 'codecs' draw"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    os.environ["LC_ALL"] = "C.UTF-8"

    with contextlib.ExitStack() as stack:
        folder = arguments.dir or Path(
            stack.enter_context(tempfile.TemporaryDirectory(dir="/dev/shm"))
        )
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(folder.resolve(), arguments.rounds, arguments.plots)
        workloads.prepare(bench)
        passed = [run_section(bench, name) for name in arguments.sections or SECTIONS]
    if not all(passed):
        sys.exit(1)


if __name__ == "__main__":
    main()
