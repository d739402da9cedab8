"""Seeds for the targets "keys" and "parity"."""

import base64
import struct
from pathlib import Path

import protected

GOLDEN = Path(__file__).resolve().parents[1] / "golden" / "protected"


def write_key_seeds(folder: Path) -> None:
    for name in ("identity.txt", "signer.key", "signer.pub"):
        (folder / name).write_bytes((GOLDEN / name).read_bytes())
    (folder / "recipient").write_bytes((GOLDEN / "identity.txt").read_bytes().split()[6])
    secret = protected.minisign_key((GOLDEN / "signer.key").read_bytes())
    (folder / "locked").write_bytes(base64.b64encode(b"EdSc" + secret[4:]))
    slots = protected.records((GOLDEN / "everything.pleat").read_bytes(), protected.KEY_SLOTS)
    (folder / "slots").write_bytes(slots[0].payload)


def write_parity_seeds(folder: Path) -> None:
    edits = {
        "sound": b"",
        "sector": struct.pack("<IH", 3000 << 8, 4096),
        "burst": struct.pack("<IH", 0, 40000),
        "cut": struct.pack("<IH", 1 | 40000 << 8, 0),
        **{f"forged-{at}": struct.pack("<BBHBB", 2, 0, at, 1, 0) for at in (0, 16, 24, 32, 4130)},
    }
    for name, edit in edits.items():
        for percent in (4, 99):
            recipe = struct.pack("<HHB", 100, 30000, percent)
            (folder / f"{name}-{percent + 1}").write_bytes(recipe + edit)
