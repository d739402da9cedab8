"""Builds ar and cpio archives field by field."""

import struct

AR_MAGIC = b"!<arch>\n"


def ar_member(name, data, time=b"0", owner=b"0", mode=b"644"):
    header = b"%-16s%-12s%-6s%-6s%-8s%-10d`\n" % (name, time, owner, owner, mode, len(data))
    return header + data + b"\n" * (len(data) % 2)


def windows_library(members):
    """From pairs of name and content, as Microsoft's lib.exe writes it."""
    table = body = b""
    for name, data in members:
        body += ar_member(b"/%d" % len(table), data, time=b"-1", owner=b"", mode=b"100666")
        table += name + b"\0"
    own = [(b"/", bytes(4)), (b"/", bytes(8)), (b"//", table), (b"/<ECSYMBOLS>/", bytes(5))]
    return AR_MAGIC + b"".join(ar_member(*each, owner=b"", mode=b"0") for each in own) + body


def cpio_member(form, name, data=b"", mode=0o100644, links=2, time=1000):
    """In the form "bin" or "newc". All members have one inode number."""
    name += b"\0"
    if form == "bin":
        fields = (0o70707, 1, 77, mode, 0, 0, links, 0, 0, time, len(name))
        header, unit = struct.pack("<13H", *fields, *divmod(len(data), 1 << 16)), 2
    else:
        fields = (77, mode, 0, 0, links, time, len(data), 0, 1, 0, 0, len(name), 0)
        header, unit = b"070701" + b"%08x" * 13 % fields, 4
    return b"".join(part + bytes(-len(part) % unit) for part in (header + name, data))


def cpio(form, members):
    """Each member is the arguments of cpio_member(), from the name on."""
    return b"".join(cpio_member(form, *each) for each in [*members, (b"TRAILER!!!", b"", 0, 1)])
