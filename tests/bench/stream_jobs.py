"""bzip2, xz and zstd on two cores, beside the tools that use two cores for them."""

from measure import Bench, Job, duration, heading, ratio, row


def unpack(bench: Bench, label: str, ours: Job, theirs: Job) -> None:
    mine, peer = bench.race(ours, theirs)
    speed = ratio(peer / mine)
    row(label, duration(mine), f"`{theirs.command}`", duration(peer), speed, "")


def giving(name: str, command: str, source: str = "/dev/null") -> Job:
    return Job(command, verify=f"cmp {name} back", output="back", source=source)


def other_tools_files(bench: Bench) -> None:
    bench.shell("bzip2 -9 < text > theirs; rm -f theirs.zip; zip -q -Z bzip2 theirs.zip text")
    ours = giving("text", "pleat decompress -T2", "theirs")
    lbzip2 = giving("text", "lbzip2 -n2 -d", "theirs")
    unpack(bench, "bzip2's *text*", ours, lbzip2)
    entry = giving("text", "pleat cat theirs.zip -T2")
    unpack(bench, "zip's bzip2 entry of *text*", entry, lbzip2)
    bench.shell("rm theirs.zip; xz -T2 -1 < text > theirs")
    unpack(bench, "xz's *text*, in blocks of 3 MiB", ours, giving("text", "xz -T2 -d", "theirs"))


def own_method(bench: Bench, method: str, name: str) -> None:
    tool = f"{method} -T2"
    mine, peer = bench.race(
        Job(f"pleat c -qf ours {name} -T2 --checksum crc32 -m {method}", "rm -f ours"),
        Job(tool, source=name, output="theirs"),
    )
    size = ratio(bench.size("ours") / bench.size("theirs"), 3)
    speed = ratio(peer / mine)
    row(f"pack *{name}*, `-m {method}`", duration(mine), f"`{tool}`", duration(peer), speed, size)
    ours, theirs = giving(name, "pleat cat ours -T2"), giving(name, f"{tool} -d", "theirs")
    unpack(bench, "unpack that", ours, theirs)


def run_streams(bench: Bench) -> None:
    heading("bzip2, xz and zstd on two cores", "Job", "pleat", "Peer", "Its time", "Speed", "Size")
    other_tools_files(bench)
    own_method(bench, "zstd", "text")
    own_method(bench, "zstd", "binary")
    own_method(bench, "xz", "binary")
