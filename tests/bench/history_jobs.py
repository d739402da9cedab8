"""What a long history costs: the size of a small version, and the time to look through them all."""

import random
import statistics

from measure import Bench, Job, duration, figure, heading, ratio, row

VERSIONS = 1000


def grow(bench: Bench, archive: str, edits: list[list[str]], options: str = "") -> list[int]:
    """Adds a version for each list of *tree*'s files, which become one line each. Returns the sizes
    of those versions."""
    rng = random.Random(1)
    bench.shell(f"pleat c -f {archive} tree {options}")
    sizes = [bench.size(archive)]
    for names in edits:
        for name in names:
            edit = bench.folder / "edits" / name
            edit.parent.mkdir(parents=True, exist_ok=True)
            edit.write_text(f"{rng.random()}\n")
        (bench.folder / "edited").write_text("\n".join(names))
        bench.shell(f"pleat add {archive} -C edits --files-from edited")
        sizes.append(bench.size(archive))
    return [after - before for before, after in zip(sizes, sizes[1:])]


def size_row(title: str, sizes: list[int]) -> None:
    row(title, f"{statistics.median(sizes) / 1000:.0f} KB", figure(max(sizes) / 1000, " KB", 0))


def history_row(bench: Bench, title: str, archive: str, name: str) -> None:
    listing, history = bench.race(
        *(Job(f"pleat {c} {archive} {name}") for c in ("list", "history"))
    )
    row(title, duration(history), ratio(history / listing, 1))


def run_history(bench: Bench) -> None:
    names = bench.shell("find tree -type f | sort").splitlines()
    rng = random.Random(1)
    often, seldom = names.pop(len(names) // 2), names[len(names) // 3]
    many = [[often, *rng.sample(names, 29)] for _ in range(VERSIONS - 1)]
    heading("Small versions", "Each changes", "Median", "Largest")
    size_row("2 files", grow(bench, "few.pleat", [each[:2] for each in many]))
    sizes = grow(bench, "many.pleat", many)
    size_row("30 files, in the first 30 versions", sizes[:30])
    size_row("30 files, in the last 30", sizes[-30:])
    size_row(
        "30 files, with `--recovery 5%`", grow(bench, "safe.pleat", many[:30], "--recovery 5%")
    )
    heading("`history` of one file", "Each version changes", "Time", "Against `list` of that file")
    history_row(bench, "2 other files", "few.pleat", seldom)
    history_row(bench, "that file and another", "few.pleat", often)
    history_row(bench, "30 other files", "many.pleat", seldom)
    history_row(bench, "that file and 29 others", "many.pleat", often)
    bench.shell("pleat t many.pleat; rm -r few.pleat many.pleat safe.pleat edits edited")
