"""Solid archives that RAR 3 itself compressed, encrypted here."""

import struct

from compare.wild import expected_files, files_in
from harness import Case
from rarcraft import LONG_PASSWORD, SALT, block4, encrypt4

FILE, NAME_AT, ENCRYPTED_WITH_SALT = 0x74, 32, 0x404


def encrypt_archive(plain):
    out, at = plain[:7], 7
    while at < len(plain):
        kind, flags, size = struct.unpack_from("<BHH", plain, at + 2)
        header = plain[at : at + size]
        data_size = struct.unpack_from("<I", header, 7)[0] if kind == FILE else 0
        data = plain[at + size : at + size + data_size]
        at += size + data_size
        if data:
            data = encrypt4(data)
            name_end = NAME_AT + struct.unpack_from("<H", header, 26)[0]
            body = struct.pack("<I", len(data)) + header[11:name_end] + SALT + header[name_end:]
            header = block4(kind, flags | ENCRYPTED_WITH_SALT, body)
        out += header + data
    return out


class Padding(Case):
    def test_huffman_blocks_filters_and_ppmd(self):
        wild = self.need_data("wild-archives")
        self.need_modules("unarr")
        self.need_tools("openssl")
        self.write("password", LONG_PASSWORD)
        for name in (
            "sharpcompress-Rar.solid.rar",
            "rarfile-rar3-solid.rar",
            "rarfile-unicode.rar",
        ):
            with self.subTest(name):
                self.write("x.rar", encrypt_archive((wild / "files" / name).read_bytes()))
                self.pleat("extract", "x.rar", "-C", name, "--password-file", "password")
                self.assertEqual(expected_files(wild, name), files_in(self.dir / name))
