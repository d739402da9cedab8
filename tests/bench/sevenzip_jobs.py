"""pleat's 7z files beside those of 7-Zip, both with their defaults."""

from measure import CLEAN, Bench, Job, duration, heading, ratio, row
from packers import PLEAT_7Z, SEVEN_ZIP, pack_once
from workloads import prepare_packages


def same_as(workload: str) -> str:
    return f"diff -r --no-dereference {workload} out/{workload}"


def create(bench: Bench) -> None:
    ours, peer = pack_once(bench, PLEAT_7Z, "tree"), pack_once(bench, SEVEN_ZIP, "tree")
    bench.shell(
        f"{CLEAN}; bsdtar xf {ours.archive} -C out; {same_as('tree')}; 7zz t {ours.archive}"
    )
    against = ratio(bench.size(ours.archive) / bench.size(peer.archive), 3)
    size = f"{bench.size(ours.archive) / 1e6:.1f} MB, {against}"
    speed = ratio(peer.seconds / ours.seconds)
    row("create *tree*", duration(ours.seconds), duration(peer.seconds), speed, size)


def extract(bench: Bench, workload: str) -> None:
    archive = pack_once(bench, SEVEN_ZIP, workload).archive
    mine, theirs = bench.race(
        Job(f"pleat x {archive} -C out", CLEAN, same_as(workload)), SEVEN_ZIP.extract(workload)
    )
    speed = ratio(theirs / mine)
    row(f"extract 7zz's *{workload}*", duration(mine), duration(theirs), speed, "")


def run_7z(bench: Bench) -> None:
    prepare_packages(bench)
    heading("7z", "Job", "pleat", "7zz", "Speed", "Size")
    create(bench)
    extract(bench, "tree")
    extract(bench, "system")
    bench.shell("rm -r out")
