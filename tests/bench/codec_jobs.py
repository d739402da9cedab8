"""Each codec beside the best-known program for its algorithm, on one core."""

import json
import statistics
from typing import NamedTuple

from measure import ROOT, Bench, Job, Point, canterbury, figure, heading, ratio, row
from plot import draw_methods
from workloads import WORST_CASES, make_other_data, make_worst_cases

FILES = ("text", "binary")


class Contest(NamedTuple):
    method: str
    peer: str
    files: tuple[str, ...] = FILES


CONTESTS = (
    Contest("bzip2", "lbzip2 -n1 -9"),
    Contest("bzip2", "bzip2 -9", ("text",)),
    Contest("bwt", "bzip3"),
    Contest("bwt", "xz -T1 -6", ("text",)),
    Contest("lzw", "compress"),
    Contest("lz78", "compress"),
    Contest("lzfg", "gzip -9"),
    Contest("repair", "bzip2 -9", (*FILES, "versions")),
    Contest("ppm", "7zz PPMd", ("text",)),
    Contest("cm", "7zz PPMd", ("text",)),
    Contest("zstd", "zstd -T1 -3", ("text",)),
)


def own_jobs(options: str, name: str) -> tuple[Job, Job]:
    pack = Job(f"pleat c -qf ours {name} -T1 --checksum crc32 {options}", "rm -f ours")
    return pack, Job("pleat cat ours -T1", verify=f"cmp {name} back", output="back")


def peer_jobs(peer: str, name: str) -> tuple[Job, Job]:
    verify = f"cmp {name} back"
    if peer == "7zz PPMd":
        pack = Job(f"7zz a -t7z -m0=ppmd -mf=off -mmt1 theirs. {name}", "rm -f theirs")
        return pack, Job("7zz x -so theirs", verify=verify, output="back")
    pack = Job(f"{peer} -c", source=name, output="theirs", is_slow=peer.startswith("xz"))
    return pack, Job(f"{peer} -d -c", "", verify, "back", "theirs")


def contest(bench: Bench, entrant: Contest, name: str, options: str) -> None:
    ours, theirs = own_jobs(options, name), peer_jobs(entrant.peer, name)
    packing, unpacking = (bench.race(*pair) for pair in zip(ours, theirs))
    sizes = bench.size("ours"), bench.size("theirs")
    megabytes = bench.size(name) / 1e6
    row(
        f"`{entrant.method}`",
        f"*{name}*",
        f"{sizes[0] / 1e6:.2f} MB, {megabytes / packing[0]:.3g} and {megabytes / unpacking[0]:.4g} MB/s",
        entrant.peer,
        ratio(sizes[0] / sizes[1], 3),
        ratio(packing[1] / packing[0]),
        ratio(unpacking[1] / unpacking[0]),
    )
    for is_peer, label in enumerate(
        (entrant.method, entrant.peer.replace(" -T1", "").replace(" -n1", ""))
    ):
        if name == "text" and all(point.name != label for point in bench.points):
            bench.points.append(
                Point(label, bool(is_peer), sizes[is_peer], packing[is_peer], unpacking[is_peer])
            )


def run_filters(bench: Bench) -> None:
    heading("Filters, on *binary*", "Method", "Size")
    for method in "bwt", "x86+bwt", "x86+bwt,jumps=no":
        bench.shell(f"pleat c -qf ours binary -m {method}; pleat cat ours | cmp - binary")
        row(f"`{method}`", figure(bench.size("ours") / 1e6, " MB", 2))


def run_codecs(bench: Bench) -> None:
    columns = "Method", "Input", "Size, pack and unpack", "Peer", "Size", "Pack", "Unpack"
    heading("Codecs, as whole commands on one core", *columns)
    for entrant in CONTESTS:
        for name in entrant.files:
            contest(bench, entrant, name, f"-m {entrant.method}")
    for level in (1, 6):
        contest(bench, Contest(f"deflate -{level}", f"gzip -{level}"), "text", f"-{level}")
    (bench.plots / "methods.svg").write_text(draw_methods(bench.points, bench.size("text")))
    run_filters(bench)


def against_libdeflate(bench: Bench, level: int, name: str, label: str, options: str = "") -> None:
    ours, theirs = [], []
    bench.shell(f"pleat compress -L {level} {options} < {name} > ours")
    for _ in range(bench.rounds):
        report = bench.shell(f"pleat bench --json -m deflate -L {level} {options} {name}")
        ours += json.loads(report)["results"]
        theirs.append(json.loads(bench.shell(f"./libdeflate_peer {level} {name} ours")))
    same = statistics.median(result["same_stream_mb_per_s"] for result in theirs)
    size, pack, unpack = (
        [statistics.median(result[key] for result in side) for side in (ours, theirs)]
        for key in ("packed_size", "encode_mb_per_s", "decode_mb_per_s")
    )
    cells = [
        ratio(size[0] / size[1], 3),
        ratio(pack[0] / pack[1]),
        ratio(unpack[0] / same),
        ratio(unpack[0] / unpack[1]),
    ]
    if options:  # libdeflate packs the file whole, so only the same stream compares
        cells = ["", "", cells[2], ""]
    row(str(level), label, f"{pack[0]:.3g} and {unpack[0]:.0f} MB/s", *cells)


def run_deflate(bench: Bench) -> None:
    bench.shell(f"cc -O2 '{ROOT}/tests/bench/libdeflate_peer.c' -o libdeflate_peer -ldeflate")
    columns = (
        "Level",
        "Input",
        "Pack and unpack",
        "Size",
        "Pack",
        "Unpack the same",
        "Unpack its own",
    )
    heading("deflate against libdeflate, memory to memory on one core", *columns)
    for level in (1, 6, 9, 12):
        for name in FILES:
            against_libdeflate(bench, level, name, f"*{name}*")
    bench.shell("head -c 4M text > sample")
    against_libdeflate(bench, 6, "sample", "*text* in pieces of 8 KiB", "-o block=8K")
    for label, content in make_other_data(4 << 20).items():
        (bench.folder / "sample").write_bytes(content)
        for level in (6, 12):
            against_libdeflate(bench, level, "sample", label)
    bench.shell("rm sample")
    heading("deflate against other programs, on one core", "Job", "Speed")
    for name in FILES:
        bench.shell(f"gzip -6 < {name} > theirs")
        tools = ("pleat decompress", "igzip -d -c")
        mine, peer = bench.race(
            *(Job(tool, "", f"cmp {name} back", "back", "theirs") for tool in tools)
        )
        row(f"`pleat decompress` of *{name}*, against `igzip -d`", ratio(peer / mine))
    if corpus := canterbury():
        files = " ".join(f"canterbury/{path.name}" for path in corpus.iterdir())
        bench.shell(f"rm -rf canterbury; cp -r '{corpus}' canterbury; chmod -R u+w canterbury")
        mine, peer = bench.race(
            Job("pleat c -f ours canterbury -T1 -L 12"), Job(f"zopfli -c {files}", is_slow=True)
        )
        row("level 12 on Canterbury, against zopfli", ratio(peer / mine, 1))


def run_limits(bench: Bench) -> None:
    size = 16 << 20
    for name, content in make_worst_cases(size).items():
        (bench.folder / name).write_bytes(content)
    bench.shell(f"head -c {size} text > block; head -c 1 text > byte")
    columns = "Method", "Slowest of a run, periods and a Fibonacci string", "Memory for each byte"
    heading("One block of 16 MiB: packing time against *text*, and peak memory", *columns)
    for method in "bzip2", "bwt", "repair":
        pack = f"pleat c -qf ours -T1 -m {method}"
        plain, *others = bench.race(
            *(Job(f"{pack} {name}", verify="pleat t ours") for name in ("block", *WORST_CASES))
        )
        idle = bench.peak_mib(f"{pack} byte")
        peak = max(bench.peak_mib(f"{pack} block"), bench.peak_mib("pleat t ours -T1"))
        row(
            f"`{method}`",
            ratio(max(others) / plain),
            figure((peak - idle) * 2**20 / size, " bytes", 1),
        )


def run_canterbury(bench: Bench) -> None:
    corpus = canterbury()
    if corpus is None:
        print("\nThe Canterbury corpus is not in PLEAT_TEST_DATA, so its table is skipped.")
        return
    methods = "deflate:1 deflate:6 deflate:12 bzip2 bwt lzw lzw:9 lz78 lz78:9 lzfg repair repair:9 ppm cm best"
    heading("Canterbury corpus", "Method", "Mean bits per character")
    for method in methods.split():
        bench.shell(f"pleat c -qf ours -C '{corpus}' . --method-for '*={method}'; pleat t ours")
        entries = json.loads(bench.shell("pleat l --json ours"))["entries"]
        bits = statistics.mean(8 * entry["packed_size"] / entry["size"] for entry in entries)
        row(f"`{method}`", figure(bits, "", 3))
