"""Seeds for the tar target: one small archive for each feature of the format."""

import struct
from pathlib import Path

from tarcraft import BLOCK, CHECKSUM, END, GNU, V7, long_name, member, pax, sparse_forms

LONG = "folder/" * 14 + "n" * 101


def archives() -> list[bytes]:
    file = member("f", b"content")
    acl = "user::rw-,user:lp:r--:7,group::r--\t#effective:r--\nmask:r--,default:other::---"
    attributes = {
        "SCHILY.xattr.user.a%3Db": b"\0\xff",
        "LIBARCHIVE.xattr.user.%C3%A9": "QUJD",
        "RHT.security.selinux": "label",
        "SCHILY.xattr.system.posix_acl_default": struct.pack("<IHHI", 2, 2, 6, 1000),
        "SCHILY.acl.access": acl,
    }
    owner = {"uid": 1 << 40, "gid": 3, "uname": "u" * 40, "gname": "", "mtime": "-1.25"}
    regions = [(1024 * number, 2) for number in range(6)] + [(9000, 0)]
    return [
        member("d/", magic=V7) + member(b"\xe9", b"x", signed=True, at={345: b"prefix"}),
        member("l", kind="2", link="f") + member("h", kind="1", link="f", size=7) + file,
        member("c", kind="3", at={329: b"1", 337: b"3"}) + member("p", kind="6", mtime=-5),
        long_name(LONG, "K") + long_name(LONG) + member(LONG, kind="2", link=LONG, magic=GNU),
        member("label", kind="V") + member("d/", b"Yf\0\0", kind="D") + member("m", b"x", kind="M"),
        pax(owner, "g") + pax({"path": LONG, "size": 7, "hdrcharset": "BINARY"}) + file,
        pax({"GNU.volume.filename": "f"}, "g") + pax({"linkpath": "t"}, "X") + file,
        pax(attributes) + file,
        member("f", b"1000003\0" + acl.encode(), kind="A") + file,
        file + END + file + bytes(BLOCK) + b"stale",
        *sparse_forms("f", 9000, regions, b"0123456789ab").values(),
    ]


def with_marks(archive: bytes) -> bytes:
    """Replaces each checksum by the mark that makes the target compute it."""
    blocks = [bytearray(archive[at : at + BLOCK]) for at in range(0, len(archive), BLOCK)]
    for block in blocks:
        if block[CHECKSUM].endswith(b"\0 "):
            block[CHECKSUM.start] = ord("F")
    return b"".join(blocks)


def write_seeds(folder: Path) -> None:
    for number, archive in enumerate(archives()):
        (folder / f"{number}.tar").write_bytes(with_marks(archive) + END)
        (folder / f"{number}-damaged.tar").write_bytes(b"!" + archive[1:] + END)
        (folder / f"{number}-cut.tar").write_bytes(archive[:-30])
