""".pleat beside the archivers and backup tools that pack files together."""

import os
import random

from archive_jobs import compare, make_many_files
from measure import CLEAN, Bench, Job, at_least, at_most, duration, heading, row
from packers import SEVEN_ZIP, ZPAQ_M3, Packed, pack_once
from workloads import prepare_packages

RESTIC = "restic -q --no-cache -r restic --password-file password"


def same(name: str) -> str:
    return f"diff -r --no-dereference {name} out/{name}"


def create(name: str, level: str = "") -> Job:
    archive = f"{name}{level}.pleat"
    return Job(f"pleat c {archive} {name} {level}", f"rm -f {archive}", is_slow=level == "-9")


def extract(name: str, level: str = "") -> Job:
    return Job(f"pleat x {name}{level}.pleat -C out", CLEAN, same(name))


def size_row(bench: Bench, title: str, ours: str, peer: str, theirs: str, goal: float) -> None:
    mine, other = bench.size(ours), bench.size(theirs)
    row(title, f"{mine / 1e6:.2f} MB", f"{peer} {other / 1e6:.2f} MB", at_most(mine / other, goal))


def against_zstd(bench: Bench) -> None:
    peer = Job("tar c tree | zstd -q -T2 -3", output="tree.tar.zst")
    compare(
        bench,
        "create *tree*, `-1`, against tar with `zstd -T2 -3`",
        0.9,
        create("tree", "-1"),
        peer,
    )
    size_row(bench, "its size", "tree-1.pleat", "zstd", "tree.tar.zst", 1.01)
    untar = Job("zstd -dc tree.tar.zst | tar x -C out", CLEAN)
    compare(bench, "extract it", 1.3, extract("tree", "-1"), untar)
    bench.shell("pleat c -f system.pleat system; tar c system | zstd -q -9 --long=27 > system.zst")
    size_row(bench, "*system*", "system.pleat", "`zstd -9 --long=27`", "system.zst", 1)


def against_backup_tools(bench: Bench) -> None:
    peer = Job("zpaq a fast.zpaq releases -m1", "rm -f fast.zpaq")
    compare(bench, "create *releases*, against `zpaq -m1`", 1.5, create("releases"), peer)
    compare(bench, "extract it", 1.3, extract("releases"), Job("zpaq x fast.zpaq -to out", CLEAN))
    bench.shell(f"rm -rf restic; echo x > password; {RESTIC} init; {RESTIC} backup releases")
    unchanged = Job("pleat add releases.pleat releases --sync")
    compare(bench, "`add --sync` of it, unchanged", 5, unchanged, Job(f"{RESTIC} backup releases"))
    bench.shell("rm -rf restic fast.zpaq")


def next_release(bench: Bench) -> None:
    """The changed files are packed by themselves to see what they should cost."""
    *_, older, newer = sorted(os.listdir(bench.folder / "releases"))
    old, new = (bench.folder / "releases" / name for name in (older, newer))
    known = {path.read_bytes() for path in old.rglob("*") if path.is_file()}
    contents = (path.read_bytes() for path in sorted(new.rglob("*")) if path.is_file())
    (bench.folder / "changed").write_bytes(b"".join(c for c in contents if c not in known))
    bench.shell(f"pleat c -f changed.pleat changed; pleat c -f next.pleat -C {old} .")
    before = bench.size("next.pleat")
    bench.shell(f"pleat add next.pleat -C {new} . --sync; pleat t next.pleat")
    more = bench.size("next.pleat") - before - bench.size("changed.pleat")
    row(
        "`add --sync` of the next release, beyond its changed files",
        at_most(more / 1e3, 200, " KB", 0),
    )


def insertion(bench: Bench) -> None:
    bench.shell("head -c 1G /dev/urandom > huge; pleat c -f huge.pleat huge")
    before = bench.size("huge.pleat")
    bench.shell(
        "{ head -c 500M huge; echo inserted; tail -c +$((500 * 2**20 + 1)) huge; } > longer;"
        "mv longer huge; pleat add huge.pleat huge; pleat cat huge.pleat | cmp - huge"
    )
    more = bench.size("huge.pleat") - before
    row("a few bytes inserted into a file of 1 GB", at_most(more / 1e3, 1000, " KB", 0))
    bench.shell("rm huge huge.pleat")


def many_versions(bench: Bench) -> None:
    """Each version replaces one file of *tree*, picked at random."""
    bench.shell("pleat c -f tree.pleat tree; cp tree.pleat aged.pleat; mkdir -p edits")
    names = bench.shell("find tree -type f | sort").splitlines()
    rng = random.Random(1)
    for number in range(999):
        name = rng.choice(names[:-1])
        edit = bench.folder / "edits" / name
        edit.parent.mkdir(parents=True, exist_ok=True)
        edit.write_bytes((bench.folder / name).read_bytes() + b"%d\n" % number)
        bench.shell(f"pleat add aged.pleat -C edits '{name}'")
    (bench.folder / "edits/note").write_text("one more")
    for title, command, before in (
        ("list", "l {}", ""),
        ("cat", f"cat {{}} {names[-1]}", ""),
        ("add", "add copy.pleat -C edits note", "cp {} copy.pleat; sync copy.pleat"),
    ):
        archives = ("tree.pleat", "aged.pleat")
        first, last = bench.race(
            *(Job("pleat " + command.format(a), before.format(a)) for a in archives)
        )
        row(
            f"`{title}` at the 1,000th version ({duration(last)}), against the first",
            at_most(last / first, 1.5, digits=2),
        )
    bench.shell("pleat t aged.pleat; rm -r aged.pleat copy.pleat edits")


def memory(bench: Bench) -> None:
    for name in ("tree", "releases", "system"):
        bench.shell(CLEAN)
        commands = (f"pleat c -f {name}.pleat {name}", f"pleat x {name}.pleat -C out")
        peak = max(bench.peak_mib(command) for command in commands)
        row(f"peak memory on *{name}*, either way", at_most(peak, 400, " MiB", 0))


def run_solid(bench: Bench) -> None:
    prepare_packages(bench)
    heading(".pleat", "Job", "pleat", "Peer", "Ratio")
    against_zstd(bench)
    against_backup_tools(bench)
    heading(".pleat: versions and memory", "Measure", "Result")
    next_release(bench)
    insertion(bench)
    many_versions(bench)
    memory(bench)


def create_row(bench: Bench, title: str, ours: Job, peer: Packed, goal: float) -> None:
    (mine,) = bench.race(ours)
    row(
        title,
        duration(mine),
        f"{peer.name} {duration(peer.seconds)}",
        at_least(peer.seconds / mine, goal),
    )


def run_slow_peers(bench: Bench) -> None:
    prepare_packages(bench)
    heading(".pleat beside 7-Zip and zpaq", "Job", "pleat", "Peer", "Ratio")
    for name, speed_goal, size_goal, best_goal in ("tree", 30, 1, 1), ("system", 12, 1.13, 1.02):
        peer = pack_once(bench, SEVEN_ZIP, name)
        create_row(bench, f"create *{name}*", create(name), peer, speed_goal)
        size_row(bench, "its size", f"{name}.pleat", "7zz", peer.archive, size_goal)
        if name == "tree":
            row("the same in MB", at_most(bench.size("tree.pleat") / 1e6, 27, " MB", 2), "", "")
        compare(bench, "extract it", 1, extract(name), SEVEN_ZIP.extract(name))
        create_row(bench, f"create *{name}*, `-9`", create(name, "-9"), peer, 1)
        size_row(bench, "its size", f"{name}-9.pleat", "7zz", peer.archive, best_goal)
        bench.time_once(extract(name, "-9"), True)
    last = bench.shell("find tree -type f | sort | tail -n 1").strip()
    ours = Job(f"pleat cat tree.pleat {last}", verify=f"cmp got {last}", output="got")
    theirs = SEVEN_ZIP.archive("tree")
    compare(bench, "`cat` of the last file of *tree*", 4, ours, Job(f"7zz x -so {theirs} {last}"))
    compare(bench, "list *tree*", 5, Job("pleat l tree.pleat"), Job(f"7zz l {theirs}"))
    bench.shell("pleat c -f releases.pleat releases")
    theirs = pack_once(bench, ZPAQ_M3, "releases").archive
    size_row(bench, "*releases*", "releases.pleat", "`zpaq -m3`", theirs, 0.95)


def peak_for_content(bench: Bench, gigabytes: int) -> float:
    """Noise makes the chunks, and *tree* beside it makes the codec's memory count."""
    bench.shell(f"head -c {gigabytes}000000000 /dev/urandom > noise; {CLEAN}")
    commands = ["c -f large.pleat noise tree", "t large.pleat", "add large.pleat noise text"]
    peak = max(bench.peak_mib(f"pleat {command}") for command in commands)
    bench.shell("rm noise large.pleat")
    return peak


def run_solid_scale(bench: Bench) -> None:
    heading(".pleat at scale", "Measure", "Result")
    make_many_files(bench)
    bench.shell(CLEAN)
    for title, command in (
        ("create", "c -f many.pleat many"),
        ("extract", "x many.pleat -C out"),
        ("add one file to", "add many.pleat text"),
    ):
        peak = bench.peak_mib(f"pleat {command}")
        row(f"peak memory to {title} 1,000,000 files", at_most(peak, 1024, " MiB", 0))
    bench.shell(f"{same('many')}; rm -rf many many.pleat out")
    low, high = peak_for_content(bench, 1), peak_for_content(bench, 5)
    row("peak memory for 5 GB of distinct content", f"{high:.0f} MiB")
    extrapolated = high + max(high - low, 0) * 45 / 4
    row("for 50 GB, on the line through 1 and 5 GB", at_most(extrapolated, 1024, " MiB", 0))
