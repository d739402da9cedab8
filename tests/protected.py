"""What the tests of encryption, signatures and recovery data share: keys, and a view of the records
that follows docs/pleat-format.md and calls libsodium directly."""

import base64
import ctypes
import ctypes.util
import hashlib
import struct
import zlib
from dataclasses import dataclass

from harness import Case

HEAD, BLOCK, BLOCK_TABLE, COMMIT, END, PADDING, KEY_SLOTS, SIGNATURE, PARITY = range(1, 10)
HEADER_SIZE, SECTOR = 84, 4096


@dataclass
class Record:
    offset: int
    header: bytes
    payload: bytes

    @property
    def type(self):
        return self.header[4]

    @property
    def end(self):
        return self.offset + HEADER_SIZE + len(self.payload)


def records(data, *types):
    found, offset = [], 8
    while offset < len(data):
        header = data[offset : offset + HEADER_SIZE]
        start = offset + HEADER_SIZE
        found.append(
            Record(offset, header, data[start:][: struct.unpack_from("<Q", header, 32)[0]])
        )
        offset = found[-1].end
    return [record for record in found if not types or record.type in types]


def overwritten(data, offset, new):
    return data[:offset] + new + data[offset + len(new) :]


def flipped(data, offset):
    return overwritten(data, offset, bytes([data[offset] ^ 1]))


def forged(data, record, payload):
    """The archive with another payload in the record, under a hash and a CRC that fit."""
    header = (
        record.header[:48] + hashlib.blake2b(record.header[:40] + payload, digest_size=32).digest()
    )
    return overwritten(
        data, record.offset, header + struct.pack("<I", zlib.crc32(header)) + payload
    )


def sodium(function, size, *arguments):
    """Calls a function whose first argument gets `size` bytes. Numbers are passed 64 bits wide,
    unless they are ctypes already."""
    library = ctypes.CDLL(ctypes.util.find_library("sodium"))
    library.sodium_init()
    out = ctypes.create_string_buffer(size)
    wide = [ctypes.c_ulonglong(each) if isinstance(each, int) else each for each in arguments]
    if getattr(library, function)(out, *wide) != 0:
        raise ValueError(function)
    return out.raw


def subkey(master, number):
    salt = struct.pack("<Q", number)
    return hashlib.blake2b(key=master, salt=salt, person=b"pleatkey", digest_size=32).digest()


def decrypt(key, nonce, sealed, bound=b""):
    arguments = None, None, sealed, len(sealed), bound, len(bound), nonce, key
    return sodium("crypto_aead_xchacha20poly1305_ietf_decrypt", len(sealed) - 16, *arguments)


def unseal(master, record):
    return decrypt(
        subkey(master, 1), record.payload[-24:], record.payload[:-24], record.header[:40]
    )


def age_key(text):
    digits = text.lower().rpartition("1")[2][:52]
    bits = "".join(f"{'qpzry9x8gf2tvdw0s3jn54khce6mua7l'.index(digit):05b}" for digit in digits)
    return int(bits[:256], 2).to_bytes(32, "big")


def minisign_key(text):
    return base64.b64decode(text.splitlines()[1])


class ProtectedCase(Case):
    def identity(self, name):
        """Writes the file, and returns its recipient."""
        self.need_tools("age-keygen")
        self.command("age-keygen", "-o", name)
        return self.command("age-keygen", "-y", name).out.strip()

    def signer(self, name):
        """Writes NAME.key and NAME.pub, and returns the key's ID."""
        self.need_tools("minisign")
        self.command("minisign", "-G", "-W", "-s", f"{name}.key", "-p", f"{name}.pub")
        return self.read(f"{name}.pub").split()[5].decode().zfill(16)

    def fails(self, text, *argv, status=2, **options):
        result = self.pleat(*argv, status=status, **options)
        self.assertIn(text, result.err)
        return result
