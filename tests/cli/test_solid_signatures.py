"""Versions of a .pleat archive that are signed with the keys of minisign."""

import base64
import ctypes
import hashlib
import json
import struct

from harness import noise, words
from protected import *

SIGN = "--sign", "me.key"
TRUST = "--signed-by", "me.pub"


class Signed(ProtectedCase):
    def setUp(self):
        super().setUp()
        self.me = self.signer("me")
        self.make_tree()
        self.write("new", "new")

    def create(self, *more):
        self.pleat("create", "a.pleat", "tree", *SIGN, *more)
        return self.read("a.pleat")

    def signers(self):
        versions = json.loads(self.pleat("versions", "a.pleat", "--json").stdout)["versions"]
        return [each["signed_by"] and each["signed_by"]["id"] for each in versions]

    def test_every_reading_command_checks_the_signer_first(self):
        self.signer("other")
        self.create()
        self.pleat("create", "plain.pleat", "tree")
        for name in ("a.zip", "a.tar.gz"):
            self.pleat("create", name, "tree")
        for command, *more in (
            ("list",),
            ("test",),
            ("versions",),
            ("diff",),
            ("cat", "tree/readme.txt"),
            ("extract", "-C", "out"),
            ("convert", "converted.zip"),
        ):
            before = set(self.dir.iterdir())
            wrong = self.fails(self.me, command, "a.pleat", *more, "--signed-by", "other.pub")
            self.assertEqual("", wrong.out)
            for name in ("plain.pleat", "a.zip", "a.tar.gz"):
                self.assertEqual("", self.fails("not signed", command, name, *more, *TRUST).out)
            self.assertEqual(before, set(self.dir.iterdir()))
            self.pleat(command, "a.pleat", *more, "--signed-by", "other.pub", *TRUST)
        self.assert_same_tree("tree", "out/tree")

    def test_each_version_stands_for_itself(self):
        other = self.signer("other")
        self.create()
        self.fails("the new one is not", "add", "a.pleat", "new", "-q", status=0)
        self.fails("version 2 is not signed", "list", "a.pleat", *TRUST)
        self.fails("version 2 is not signed", "add", "a.pleat", "tree", *TRUST, *SIGN)
        self.pleat("test", "a.pleat", "--at", 1, *TRUST)
        self.pleat("delete", "a.pleat", "new", "--sign", "other.key")
        self.fails("another key", "add", "a.pleat", "tree", "--sync", *SIGN, status=0)
        self.pleat("add", "a.pleat", "tree", "--sync", *SIGN)
        self.assertEqual([self.me, None, other, self.me], self.signers())
        key = self.read("me.pub").split()[-1].decode()
        self.assertIn(f"{self.me} is the key {key}", self.pleat("versions", "a.pleat").out)
        self.pleat("test", "a.pleat", "--signed-by", key)
        self.fails("not signed", "list", "a.pleat", "--at", 2, *TRUST)

    def test_a_rewrite_signs_again_or_says_that_it_does_not(self):
        self.create()
        self.pleat("add", "a.pleat", "new", *SIGN)
        self.assertEqual("", self.pleat("compact", "a.pleat", *SIGN, *TRUST, "--verify").err)
        self.assertEqual([self.me] * 2, self.signers())
        self.fails("is dropped", "convert", "a.pleat", "b.pleat", "-q", status=0)
        self.fails("is dropped", "compact", "a.pleat", "-q", status=0)
        self.assertEqual([None] * 2, self.signers())

    def test_a_forged_record_is_never_delivered(self):
        data = self.create("-0")
        for record in records(data, BLOCK, BLOCK_TABLE, COMMIT, SIGNATURE):
            twins = [each for each in records(data) if each.payload == record.payload]
            payload = flipped(record.payload, len(record.payload) * 2 // 3)
            with self.subTest(type=record.type, offset=record.offset):
                self.write("bad.pleat", forged(data, record, payload))
                self.pleat("test", "bad.pleat", *TRUST, status=(1, 2))
                both = forged(forged(data, twins[0], payload), twins[-1], payload)
                self.write("bad.pleat", both)
                for more in ((), ("--salvage",)):
                    argv = "cat", "bad.pleat", "tree/readme.txt", *TRUST, *more
                    read = self.pleat(*argv, status=(0, 1, 2))
                    self.assertIn(read.stdout, (b"", words(5000)))
                    self.assertTrue(read.returncode != 0 or record.type == BLOCK)

    def test_naming_a_key_is_not_signing_with_it(self):
        """The forger signs a commit that names the trusted key."""
        self.signer("other")
        secret = minisign_key(self.read("other.key"))[62:126]
        data = self.create()
        commit_hash = records(data, COMMIT)[0].header[48:80]
        message = b"pleat commit" + commit_hash
        signature = sodium("crypto_sign_detached", 64, None, message, len(message), secret)
        for record in records(data, SIGNATURE):
            data = forged(data, record, signature)
        self.write("a.pleat", data)
        self.fails("is not valid", "list", "a.pleat", *TRUST)
        self.fails("is not valid", "test", "a.pleat", status=1)
        self.assertNotIn(self.me, self.fails("is not valid", "versions", "a.pleat", status=1).out)

    def test_checking_one_entry_does_not_read_the_others(self):
        self.write("tree/large", noise(300_000, 9))
        data = self.create("-0", "-o", "block=64K")
        self.write("a.pleat", flipped(data, data.index(noise(300_000, 9)[150_000:150_020])))
        self.assertEqual(
            words(5000), self.pleat("cat", "a.pleat", "tree/readme.txt", *TRUST).stdout
        )
        self.pleat("cat", "a.pleat", "tree/large", *TRUST, status=1)

    def test_a_damaged_signature_is_restored_from_its_copy(self):
        data = self.create()
        self.write("a.pleat", flipped(data, records(data, SIGNATURE)[-1].end - 1))
        self.pleat("list", "a.pleat", *TRUST)
        self.pleat("test", "a.pleat", status=1)
        self.pleat("add", "a.pleat", "new", *SIGN)
        self.assertEqual(data, self.read("a.pleat")[: len(data)])

    def test_signing_is_reproducible(self):
        first = self.create("--reproducible")
        self.assertEqual(first, self.create("--reproducible", "-f"))

    def test_a_key_that_minisign_has_locked(self):
        self.command("minisign", "-G", "-s", "locked.key", "-p", "locked.pub", stdin=b"pw\npw\n")
        self.write("password", "pw\n")
        self.pleat(
            "create", "a.pleat", "new", "--sign", "locked.key", "--password-file", "password"
        )
        self.pleat("test", "a.pleat", "--signed-by", "locked.pub")

    def lock_cheaply(self, password):
        """As minisign does, but at the least cost that scrypt allows."""
        plain, salt, limits = minisign_key(self.read("me.key")), noise(32), (32768, 16 << 20)
        secret = plain[54:126] + hashlib.blake2b(b"Ed" + plain[54:126], digest_size=32).digest()
        arguments = 104, password, len(password), salt, limits[0], ctypes.c_size_t(limits[1])
        stream = sodium("crypto_pwhash_scryptsalsa208sha256", 104, *arguments)
        locked = b"EdScB2" + salt + struct.pack("<QQ", *limits)
        locked += bytes(a ^ b for a, b in zip(secret, stream))
        self.write("me.key", b"untrusted comment: locked\n" + base64.b64encode(locked))

    def test_the_key_and_the_archive_may_have_different_passwords(self):
        self.lock_cheaply(b"of the key")
        self.write("one", "of the archive")
        self.write("two", "of the key")
        argv = "create", "a.pleat", "tree", *SIGN, "--encrypt", "--password-file", "one"
        self.fails("wrong password for this key", *argv)
        self.fails("a password is needed", "create", "a.pleat", "tree", *SIGN)
        self.pleat(*argv, "--sign-password-file", "two")
        self.pleat("test", "a.pleat", "--password-file", "one", *TRUST)

    def test_a_key_with_an_empty_password(self):
        self.lock_cheaply(b"")
        self.create()
        self.assertEqual([self.me], self.signers())

    def test_a_wrong_kind_of_key_is_named(self):
        self.create()
        self.fails("this is a public key", "create", "b.pleat", "new", "--sign", "me.pub")
        self.fails("this is a secret key", "list", "a.pleat", "--signed-by", "me.key")
        self.fails("no public key of minisign", "list", "a.pleat", "--signed-by", "new")
        self.write("bytes", self.read("me.pub")[:-5] + b"\xff" * 4)
        self.fails("no public key of minisign", "list", "a.pleat", "--signed-by", "bytes")
        self.fails("not text", "list", "a.pleat", "--signed-by", "a.pleat")
        self.fails("cannot honour --signed-by", "add", "new.zip", "new", *TRUST)
        damaged = base64.b64encode(flipped(minisign_key(self.read("me.key")), 100))
        self.write("me.key", damaged)
        self.fails("this key is damaged", "create", "b.pleat", "new", *SIGN)
        self.write("me.key", self.read("me.pub").decode().replace("\n", "\r\n").encode("utf-16"))
        self.pleat("list", "a.pleat", "--signed-by", "me.key")
