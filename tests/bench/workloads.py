"""Makes the workloads, from Debian's packages and from a seed."""

import random

from measure import Bench

LINUX = "/usr/src/linux-source-6.1.tar.xz"
TREE = ("Documentation", "fs", "include", "kernel", "net")
SYSTEM = "cpp-12 gcc-12 libllvm14 libicu72 libpython3.11-stdlib perl-modules-5.36 git libc6-dev"
RELEASES = r"^linux-headers-6\.1\.0-[0-9]+-common$"
# Each has the suffixes of its files, and the packages that they come from.
MEDIA = {
    "photos": (
        "jpg",
        "mate-backgrounds lomiri-wallpapers-16.04 lomiri-wallpapers-20.04 ukui-wallpapers",
    ),
    "sound": ("wav", "hydrogen-drumkits"),
    "papers": ("pdf", "texlive-latex-recommended-doc r-doc-pdf"),
    "bundles": (
        "jar zip odt otp ott otg ots",
        "libreoffice-common scala-library libguava-java libbatik-java",
    ),
    "screens": ("png", "gimp-help-en"),
}


def make_versions(original: bytes, count: int) -> bytes:
    """Each version is the one before with a few lines changed, moved or dropped."""
    rng = random.Random(1)
    lines = original.splitlines(keepends=True)
    versions = []
    for number in range(count):
        for _ in range(5):
            lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
            lines[rng.randrange(len(lines))] = b"/* change %d: %x */\n" % (
                number,
                rng.getrandbits(32),
            )
        versions.append(b"".join(lines))
    return b"".join(versions)


def make_other_data(size: int) -> dict[str, bytes]:
    """Kinds of data that the workloads lack, each large enough for two pieces at any level."""
    rng = random.Random(1)
    rows = (
        f"{number},{rng.gauss(50, 9):.3f},{rng.choice(('north', 'south'))},{rng.getrandbits(20)}\n"
        for number in range(size // 20)
    )
    with open("/usr/share/dictd/gcide.index", "rb") as index:
        return {
            "the dictionary's index": index.read(size),
            "random numbers as CSV": "".join(rows).encode()[:size],
        }


def make_worst_cases(size: int) -> dict[str, bytes]:
    """Inputs on which a sort by comparison takes quadratic time."""
    shorter, fibonacci = b"a", b"ab"
    while len(fibonacci) < size:
        shorter, fibonacci = fibonacci, fibonacci + shorter
    periods = {
        "run": b"a",
        "short-period": b"abc",
        "long-period": random.Random(1).randbytes(1001),
        "fibonacci": fibonacci,
    }
    return {name: (period * (size // len(period) + 1))[:size] for name, period in periods.items()}


WORST_CASES = tuple(make_worst_cases(0))


def prepare(bench: Bench) -> None:
    if (bench.folder / "versions").exists():
        return
    members = " ".join(f"linux-source-6.1/{name}" for name in TREE)
    bench.shell(
        f"mkdir -p tree; tar xf {LINUX} -C tree --strip-components 1 {members};"
        'zcat /usr/share/dictd/gcide.dict.dz > text; cp "$(gcc -print-prog-name=cc1)" binary'
    )
    original = (bench.folder / "tree/kernel/fork.c").read_bytes()
    (bench.folder / "versions").write_bytes(make_versions(original, 400))


def prepare_packages(bench: Bench) -> None:
    """Makes *releases* and *system*, from packages that are downloaded but not installed."""
    if (bench.folder / "system").exists():
        return
    headers = bench.shell(f"apt-cache search --names-only '{RELEASES}' | cut -d' ' -f1").split()
    for folder, packages in ("headers", " ".join(headers)), ("system", SYSTEM):
        bench.shell(
            f"mkdir debs; (cd debs; apt-get -qq download {packages});"
            f"for deb in debs/*; do dpkg-deb -x $deb {folder}; done; rm -r debs"
        )
    bench.shell("mv headers/usr/src releases; rm -r headers")


def prepare_media(bench: Bench, *names: str) -> None:
    """Makes these workloads of MEDIA, in the same way."""
    for folder in names:
        suffixes, packages = MEDIA[folder]
        wanted = " -o ".join(f"-name '*.{suffix}'" for suffix in suffixes.split())
        if not (bench.folder / folder).exists():
            bench.shell(
                f"mkdir debs {folder}; cd debs; apt-get -qq download {packages};"
                "for deb in *.deb; do dpkg-deb -x $deb .; done;"
                f"find . -type f '(' {wanted} ')' -exec cp --parents -t ../{folder} {{}} +;"
                "rm -r ../debs"
            )


def prepare_large_photos(bench: Bench) -> None:
    """Makes six files of 50 megapixels, half of them progressive, from the largest of *photos*."""
    if (bench.folder / "large").exists():
        return
    largest = max((bench.folder / "photos").rglob("*.jpg"), key=lambda path: path.stat().st_size)
    bench.shell(f"mkdir large; djpeg -scale 14/8 '{largest}' > large.ppm")
    for quality in range(92, 98):
        kind = "-progressive" * (quality % 2)
        bench.shell(f"cjpeg -quality {quality} {kind} large.ppm > large/{quality}.jpg")
    bench.shell("rm large.ppm")
