"""The plugins that know photos and sound, beside the programs that are made for them."""

from measure import CLEAN, Bench, Job, duration, figure, heading, megabytes, ratio, row
from workloads import prepare_large_photos, prepare_media


def for_each(folder: str, suffix: str, command: str) -> str:
    """A pipeline that runs the command on each file, which stands for its {}."""
    return f"find {folder} -name '*{suffix}' -print0 | xargs -0 -I{{}} {command}"


def size_of_all(bench: Bench, folder: str, suffix: str) -> int:
    return sum(path.stat().st_size for path in (bench.folder / folder).rglob(f"*{suffix}"))


def on_one_core(name: str) -> tuple[Job, Job]:
    return (
        Job(f"pleat c -T1 one.pleat {name}", "rm -f one.pleat"),
        Job("pleat x -T1 one.pleat -C out", CLEAN, f"diff -r {name} out/{name}"),
    )


def speed_row(bench: Bench, title: str, ours: Job, peer: Job) -> None:
    mine, theirs = bench.race(ours, peer)
    row(title, duration(mine), duration(theirs), ratio(theirs / mine))


def size_row(bench: Bench, theirs: int) -> None:
    mine = bench.size("one.pleat")
    row("its size", megabytes(mine), megabytes(theirs), ratio(mine / theirs, 3))


def beside_specialists(bench: Bench) -> None:
    heading("On one core", "Job", "pleat", "Peer", "Ratio")
    bench.shell("rm -rf peer; mkdir peer; cp -r photos sound peer")
    create, extract = on_one_core("photos")
    cjxl = Job(for_each("peer", ".jpg", "cjxl --num_threads=0 {} {}.jxl"))
    djxl = Job(for_each("peer", ".jxl", "djxl --num_threads=0 {} out/photo.jpg"), CLEAN)
    speed_row(bench, "create *photos*, against `cjxl`", create, cjxl)
    size_row(bench, size_of_all(bench, "peer", ".jxl"))
    speed_row(bench, "extract it, against `djxl`", extract, djxl)

    create, extract = on_one_core("sound")
    flac = Job("find peer -name '*.wav' -print0 | xargs -0 flac -sf -5 --verify --no-padding")
    unflac = Job("find peer -name '*.flac' -print0 | xargs -0 flac -sf -d")
    speed_row(bench, "create *sound*, against `flac -5 --verify`", create, flac)
    size_row(bench, size_of_all(bench, "peer", ".flac"))
    speed_row(bench, "extract it, against `flac -d`", extract, unflac)
    bench.shell("rm -r peer")


def costs(bench: Bench) -> None:
    heading("What they cost", "Job", "Result")
    without, fastest = bench.race(
        *(Job(f"pleat c -f one.pleat photos {options}") for options in ("--without jpeg", "-1"))
    )
    title = f"create *photos* `--without jpeg` ({duration(without)}), as a multiple of `-1`'s time"
    row(title, ratio(without / fastest))
    prepare_large_photos(bench)
    size = megabytes(bench.content_size("large") // len(list((bench.folder / "large").iterdir())))
    for verb, command in ("create", "c -f one.pleat large"), ("test", "t one.pleat"):
        title = f"peak memory to {verb} an archive of 50-megapixel photos of {size}, on two threads"
        row(title, figure(bench.peak_mib(f"pleat {command} -T2"), " MiB", 0))


def run_content(bench: Bench) -> None:
    prepare_media(bench, "photos", "sound")
    beside_specialists(bench)
    costs(bench)
