"""pleat beside other archivers, with its defaults and every core."""

from measure import CLEAN, Bench, Job, duration, figure, heading, ratio, row
from workloads import LINUX

SAME_TREE = "diff -r --no-dereference tree out/tree"


def compare(bench: Bench, title: str, ours: Job, *peers: Job) -> None:
    mine, *others = bench.race(ours, *peers)
    best, peer = min(zip(others, (job.command.split()[0] for job in peers)))
    row(title, duration(mine), f"{peer} {duration(best)}", ratio(best / mine))


def extractors(archive: str, verify: str) -> list[Job]:
    commands = [
        f"pleat x {archive} -C out",
        f"bsdtar xf {archive} -C out",
        f"unzip -q {archive} -d out",
    ]
    return [Job(command, CLEAN, verify) for command in [*commands, f"7zz x -snld -oout {archive}"]]


def create(bench: Bench, name: str) -> None:
    ours = Job(f"pleat c {name}.zip {name}", f"rm -f {name}.zip")
    peer = Job(f"zip -6 -qry {name}-zip.zip {name}", f"rm -f {name}-zip.zip")
    compare(bench, f"create *{name}*", ours, peer)
    bench.shell(f"pleat c -f {name}-crc.zip {name} --checksum crc32")


def speed(bench: Bench) -> None:
    heading("Archives", "Job", "pleat", "Fastest peer", "Speed")
    create(bench, "tree")
    compare(bench, "extract *tree*", *extractors("tree.zip", SAME_TREE))
    compare(bench, "extract a *tree* that zip wrote", *extractors("tree-zip.zip", SAME_TREE))
    bench.shell("tar cf tree.tar tree")
    untar = Job("tar xf tree.tar -C out", CLEAN)
    compare(bench, "extract *tree*, against a plain tar", extractors("tree.zip", "")[0], untar)
    testers = (Job(f"{tool} tree.zip") for tool in ("pleat t", "unzip -qt", "7zz t"))
    compare(bench, "test *tree*", *testers)
    listers = (Job(f"{tool} tree.zip") for tool in ("pleat l", "unzip -l", "bsdtar tvf", "7zz l"))
    compare(bench, "list *tree*", *listers)
    bench.shell("pleat c -f small.zip tree/kernel/cgroup")
    compare(bench, "list a small archive", Job("pleat l small.zip"), Job("unzip -l small.zip"))
    create(bench, "text")
    compare(bench, "extract *text*", *extractors("text.zip", "cmp text out/text")[:2])
    compare(
        bench,
        "extract *text*, CRC-32 only",
        *extractors("text-crc.zip", "cmp text out/text")[:2],
    )
    add = Job(
        "pleat add more.zip tree/fs/open.c",
        "cp tree.zip more.zip; sync more.zip",
        "pleat t more.zip",
    )
    copy = Job("dd if=tree.zip of=more.zip bs=1M conv=fsync status=none", "rm -f more.zip")
    compare(bench, "add a file to *tree*, against a copy and a sync", add, copy)


def differences(bench: Bench) -> None:
    bench.shell("pleat c -f same.zip tree; tar c tree | pigz > same.tar.gz")
    ours, peer = Job("pleat diff same.zip"), Job("tar --compare -f same.tar.gz")
    compare(bench, "`diff` of *tree*, against `tar --compare` of a .tar.gz", ours, peer)
    bench.shell("rm same.zip same.tar.gz")


def incompressible(bench: Bench) -> None:
    bench.shell(
        f"mkdir -p packed; cp {LINUX} packed; head -c 50M {LINUX} | split -b 100K - packed/"
    )
    for method in ("deflate", "best"):
        jobs = (Job(f"pleat c -m {name} p.zip packed", "rm -f p.zip") for name in (method, "store"))
        compare(bench, f"create from compressed data, `-m {method}` against `-m store`", *jobs)
    bench.shell("rm -r packed p.zip")


def sizes(bench: Bench) -> None:
    heading("Sizes and memory", "Measure", "Result")
    peer = bench.size("tree-zip.zip")
    row(f"*tree* against `zip -6` ({peer / 1e6:.1f} MB)", ratio(bench.size("tree.zip") / peer, 3))
    row("the same with `--checksum crc32`", ratio(bench.size("tree-crc.zip") / peer, 3))
    for name in ("tree", "text"):
        bench.shell(CLEAN)
        peak = max(
            bench.peak_mib(f"pleat c -f {name}.zip {name}"),
            bench.peak_mib(f"pleat x {name}.zip -C out"),
        )
        row(f"peak memory on *{name}*, either way", figure(peak, " MiB", 0))


def run_archives(bench: Bench) -> None:
    speed(bench)
    differences(bench)
    incompressible(bench)
    sizes(bench)


def make_many_files(bench: Bench) -> None:
    for number in range(1_000_000):
        folder = bench.folder / f"many/{number // 100_000}/{number // 1000}"
        if number % 1000 == 0:
            folder.mkdir(parents=True, exist_ok=True)
        (folder / f"file-{number}.txt").write_bytes(b"%d\n" % number)


def run_scale(bench: Bench) -> None:
    heading("Scale", "Measure", "Result")
    bench.shell(
        "for i in $(seq 26); do cat text; done > huge; pleat c -f1 huge.zip huge; tail -c 1000000 huge > end; rm huge"
    )
    tail = Job("pleat cat huge.zip --range -1000000", verify="cmp end got", output="got")
    part, whole = bench.race(tail, Job("pleat cat huge.zip"))
    row("the last 1 MB of a 1 GB entry, against the whole", figure(100 * part / whole, "%", 1))

    make_many_files(bench)
    for verb, few, many in (
        ("create", "c -f few.zip many/0", "c -f many.zip many"),
        ("extract", "x few.zip -C out", "x many.zip -C out"),
    ):
        short, long = bench.race(Job(f"pleat {few}", CLEAN), Job(f"pleat {many}", CLEAN))
        row(
            f"{verb} 1,000,000 entries ({duration(long)}), against 100,000",
            ratio(long / short, 1),
        )
        bench.shell(CLEAN)
        row("its peak memory", figure(bench.peak_mib(f"pleat {many}"), " MiB", 0))
    bench.shell("rm -rf huge.zip many many.zip few.zip out")

    bench.shell(
        f"mkdir linux; tar xf {LINUX} -C linux; pleat c -f linux.zip -C linux .; pleat t linux.zip"
    )
    # Only pleat reads the field that has the fractions of a second.
    for extract, time in (("pleat x", "%T@"), ("bsdtar xpf", "%Ts")):
        listing = f"find . -mindepth 1 -printf '%p %y %m {time} %l\\n' | sort"
        bench.shell(
            f"{CLEAN}; {extract} linux.zip -C out; diff -r --no-dereference linux out; cmp <(cd linux; {listing}) <(cd out; {listing})"
        )
    count = int(bench.shell("find linux -type f | wc -l; rm -rf linux linux.zip out"))
    row(
        f"all {count:,} files of Linux, back through pleat and bsdtar",
        "the same content, links, modes and times",
    )
