"""Reading through `pleat mount`, beside fuse-zip and squashfuse."""

import os
import shutil

from measure import Bench, Job, duration, heading, ratio, row

UNMOUNT = "! mountpoint -q view || fusermount3 -u view"
# GNU tar reads no content if it sees that its output is /dev/null.
READ_ALL = "tar c -C view tree | cat"


def reading(mount: str) -> Job:
    """Each timing gets a new mount, so that the kernel has nothing cached."""
    return Job(READ_ALL, f"{UNMOUNT}; {mount}", "diff -r --no-dereference tree view/tree")


def race_row(bench: Bench, title: str, archive: str, peer: str) -> None:
    mine, theirs = bench.race(reading(f"pleat mount {archive} view"), reading(f"{peer} view"))
    row(title, duration(mine), f"`{peer}` {duration(theirs)}", ratio(theirs / mine))


def run_mount(bench: Bench) -> None:
    heading("Mounts: `tar c` of all of *tree*", "Archive", "pleat", "Peer", "Speed")
    tools = ("fusermount3", "fuse-zip", "squashfuse", "mksquashfs")
    if not os.access("/dev/fuse", os.R_OK | os.W_OK) or not all(map(shutil.which, tools)):
        row(f"skipped: it needs /dev/fuse, {', '.join(tools)}", "", "", "")
        return
    bench.shell(
        "mkdir -p view; pleat c -f m.zip tree; pleat c -f -1 m1.pleat tree; pleat c -f m.pleat tree;"
        "mksquashfs tree m.squashfs -keep-as-directory -noappend -quiet -no-progress"
    )
    try:
        race_row(bench, "ZIP", "m.zip", "fuse-zip -r m.zip")
        race_row(bench, ".pleat at `-1`", "m1.pleat", "fuse-zip -r m.zip")
        race_row(bench, ".pleat", "m.pleat", "squashfuse m.squashfs")
    finally:
        bench.shell(f"{UNMOUNT}; rmdir view; rm m.zip m1.pleat m.pleat m.squashfs")
