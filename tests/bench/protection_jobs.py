"""What encryption and recovery data cost, beside restic and par2."""

from archive_jobs import compare
from measure import CLEAN, Bench, Job, figure, heading, ratio, row
from solid_jobs import RESTIC

SIZE = 256_000_000


def with_burst(name: str) -> str:
    """Restores the file, and overwrites 3% of it in the middle."""
    place = f"seek={SIZE // 2} count={SIZE * 3 // 100} iflag=count_bytes oflag=seek_bytes"
    return (
        f"rm -f {name}.1; cp {name}.sound {name};"
        f"dd if=/dev/zero of={name} bs=1M {place} conv=notrunc status=none; sync {name}"
    )


def recovery(bench: Bench) -> None:
    bench.shell(f"head -c {SIZE} /dev/urandom > noise")
    ours = Job("pleat c noise.pleat noise --recovery 5%", "rm -f noise.pleat")
    peer = Job("par2 create -qq -r5 noise.par2 noise", "rm -f noise*.par2", is_slow=True)
    compare(bench, "create with 5%, on 256 MB that won't shrink", ours, peer)
    row("its size", "", "", ratio(bench.size("noise.pleat") / SIZE, 3))
    bench.shell("cp noise noise.sound; cp noise.pleat noise.pleat.sound")
    ours = Job("pleat repair -q noise.pleat", with_burst("noise.pleat"), "cmp noise.pleat{,.sound}")
    peer = Job(
        "par2 repair -qq noise.par2", with_burst("noise"), "cmp noise{,.sound}", is_slow=True
    )
    compare(bench, "repair a burst of 3%", ours, peer)
    bench.shell("rm noise*")


def beside_restic(bench: Bench) -> None:
    """Whole commands, so each derives its key. restic's repository is made beforehand."""
    bench.shell(f"head -c 1G /dev/urandom > noise; echo x > password; rm -rf restic; {RESTIC} init")
    bench.shell("rm -rf restic.empty; cp -r restic restic.empty")
    ours = Job("pleat c noise.pleat noise --encrypt --password-file password", "rm -f noise.pleat")
    peer = Job(f"{RESTIC} backup noise", "rm -rf restic; cp -r restic.empty restic")
    compare(bench, "create with a password, on 1 GiB that won't shrink", ours, peer)
    same = "cmp noise out/noise"
    ours = Job("pleat x noise.pleat -C out --password-file password", CLEAN, same)
    peer = Job(f"{RESTIC} restore latest --target out", CLEAN, same)
    compare(bench, "extract it", ours, peer)
    bench.shell("rm -rf noise noise.pleat out restic restic.empty")


def memory(bench: Bench) -> None:
    bench.shell("head -c 2G /dev/urandom > noise")
    without = bench.peak_mib("pleat c -f noise.pleat noise")
    more = bench.peak_mib("pleat c -f noise.pleat noise --recovery 5%") - without
    row("create with 5% on 2 GiB, beyond that without", figure(more, " MiB", 0))
    bench.shell("rm noise; truncate -s -60M noise.pleat")
    row("repair it", figure(bench.peak_mib("pleat repair -q noise.pleat"), " MiB", 0))
    bench.shell("pleat t noise.pleat; rm noise.pleat")


def run_protection(bench: Bench) -> None:
    heading("Encryption and recovery data", "Job", "pleat", "Peer", "Ratio")
    recovery(bench)
    beside_restic(bench)
    heading("Memory for parity", "Job", "Peak")
    memory(bench)
