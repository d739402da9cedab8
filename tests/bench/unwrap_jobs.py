"""The unwrappers, on gzip files of many encoders, many versions and great size."""

import random

from measure import Bench, Job, figure, heading, megabytes, ratio, row

ENCODERS = {
    "`gzip -1`": "gzip -1",
    "`gzip -9`": "gzip -9",
    "`pigz`": "pigz",
    "`libdeflate-gzip`": "libdeflate-gzip",
    "`pleat compress`": "pleat compress",
    "`igzip`": "igzip",
    "`7zz -tgzip`": "7zz a -tgzip -si -so -an",
}
LARGE_GZIP = 2_000_000_000


def by_encoder(bench: Bench) -> None:
    heading("*text*, gzipped", "By", "As .gz", "In `.pleat`", "Beyond the plain text's archive")
    bench.shell("pleat c -f one.pleat text")
    plain = bench.size("one.pleat")
    for name, command in ENCODERS.items():
        bench.shell(f"{command} < text > one.gz; pleat c -f one.pleat one.gz")
        size = bench.size("one.pleat")
        row(name, megabytes(bench.size("one.gz")), megabytes(size), f"{size / plain - 1:.2%}")


def five_nights(bench: Bench) -> None:
    rng = random.Random(1)
    lines = (bench.folder / "text").read_bytes()[:12_000_000].splitlines(keepends=True)
    bench.shell("rm -f plain.pleat gzipped.pleat")
    for night in range(5):
        for number in range(10):
            lines.insert(rng.randrange(len(lines)), b"line %d of night %d\n" % (number, night))
        (bench.folder / "dump").write_bytes(b"".join(lines))
        bench.shell("gzip -kf dump; pleat add plain.pleat dump; pleat add gzipped.pleat dump.gz")
    plain, gzipped = bench.size("plain.pleat"), bench.size("gzipped.pleat")
    title = f"five nights of a gzipped dump, against the plain dump's {megabytes(plain)}"
    row(title, ratio(gzipped / plain, 3))


def large_file(bench: Bench) -> None:
    """Members of one gzip file, each with the dictionary in other letters."""
    bench.shell("rm -f large.gz")
    text, rng = (bench.folder / "text").read_bytes(), random.Random(1)
    letters = bytes(range(ord("a"), ord("z") + 1))
    while not (bench.folder / "large.gz").exists() or bench.size("large.gz") < LARGE_GZIP:
        other = bytes.maketrans(letters, bytes(rng.sample(letters, len(letters))))
        (bench.folder / "dump").write_bytes(text.translate(other))
        bench.shell("pigz -1 < dump >> large.gz")
    creating = "create an archive of a .gz of 2 GB", "c -f one.pleat large.gz"
    for job, command in creating, ("test it", "t one.pleat"):
        peak = bench.peak_mib(f"pleat {command} -T2")
        row(f"peak memory to {job}", figure(peak, " MiB", 0))
    (seconds,) = bench.race(Job("pleat cat one.pleat large.gz --range -1000000"))
    row("to read its last megabyte", figure(seconds, " s", 2))
    bench.shell("rm large.gz one.pleat")


def run_unwrap(bench: Bench) -> None:
    by_encoder(bench)
    heading("Versions and large files", "Measure", "Result")
    five_nights(bench)
    large_file(bench)
