"""Reads a folder of other programs' archives, which has the right answers beside them."""

import csv
import hashlib


def read_manifest(wild):
    with open(wild / "MANIFEST.tsv", encoding="utf-8") as manifest:
        return list(csv.DictReader(manifest, delimiter="\t"))


def expected_files(wild, name):
    return sorted((wild / "expected" / f"{name}.txt").read_text("utf-8").splitlines())


def files_in(folder):
    """In the form of the answers."""
    return sorted(
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}\t{path.stat().st_size}\t"
        f"{path.relative_to(folder)}"
        for path in folder.rglob("*")
        if path.is_file() and not path.is_symlink()
    )
