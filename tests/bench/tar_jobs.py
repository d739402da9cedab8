"""pleat's tar files beside GNU tar piped through the fastest compressor of each kind."""

from archive_jobs import SAME_TREE
from measure import CLEAN, Bench, Job, duration, figure, heading, ratio, row
from workloads import LINUX


def race_row(bench: Bench, title: str, ours: Job, peer: Job, size: str = "") -> None:
    mine, theirs = bench.race(ours, peer)
    command = peer.command.replace("|", "\\|")
    row(
        title,
        duration(mine),
        f"`{command}` {duration(theirs)}",
        ratio(theirs / mine),
        size,
    )


def create(bench: Bench, suffix: str, compressor: str) -> None:
    archive, theirs = f"tree.tar.{suffix}", f"peer.tar.{suffix}"
    ours = Job(f"pleat c {archive} tree", f"rm -f {archive}", f"tar --compare -f {archive}")
    peer = Job(f"tar c tree | {compressor}", f"rm -f {theirs}", output=theirs)
    bench.shell(f"{ours.before}; {ours.command}; {peer.command} > {theirs}")
    against = ratio(bench.size(archive) / bench.size(theirs), 3)
    size = f"{bench.size(archive) / 1e6:.1f} MB, {against}"
    race_row(bench, f"create .tar.{suffix}", ours, peer, size)


def check_linux(bench: Bench) -> int:
    """Returns the number of files. GNU tar fails if it finds a difference."""
    bench.shell(
        f"mkdir linux; tar xf {LINUX} -C linux; pleat c -f linux.tar linux;"
        "tar --compare -f linux.tar;"
        "cmp <(tar tf linux.tar | sed 's,/$,,' | sort) <(find linux | sort)"
    )
    return int(bench.shell("find linux -type f | wc -l; rm -r linux linux.tar"))


def run_tar(bench: Bench) -> None:
    heading("tar, on *tree*", "Job", "pleat", "Peer", "Speed", "Size")
    create(bench, "gz", "pigz")
    create(bench, "bz2", "lbzip2")
    create(bench, "zst", "zstd -T2")
    for title, archive in ("extract .tar.gz", "tree"), ("extract a .tar.gz of pigz's", "peer"):
        ours = Job(f"pleat x {archive}.tar.gz -C out", CLEAN, SAME_TREE)
        peer = Job(f"igzip -dc {archive}.tar.gz | tar x -C out", CLEAN, SAME_TREE)
        race_row(bench, title, ours, peer)

    heading("tar: memory and fidelity", "Measure", "Result")
    bench.shell(CLEAN)
    for verb, command in ("create", "c -f tree.tar.gz tree"), ("extract", "x tree.tar.gz -C out"):
        peak = bench.peak_mib(f"pleat {command}")
        row(f"peak memory to {verb} .tar.gz", figure(peak, " MiB", 0))
    bench.shell("rm -r out {tree,peer}.tar.{gz,bz2,zst}")
    row(f"`tar --compare` on all {check_linux(bench):,} files of Linux", "no difference")
