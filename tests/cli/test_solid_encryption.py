"""A .pleat archive that is encrypted as a whole."""

import zipfile

from harness import noise, words
from protected import *

KEY = "--identity", "me.key"
PASSWORD = "--password-file", "password"


class Encrypted(ProtectedCase):
    def setUp(self):
        super().setUp()
        self.me = self.identity("me.key")
        self.write("password", "correct horse\n")
        self.make_tree()

    def create(self, *more, name="a.pleat"):
        self.pleat("create", name, "tree", "--recipient", self.me, *more)
        return self.read(name)

    def test_a_password_and_each_recipient_open_it(self):
        self.write("team", f"# the team\n{self.identity('b.key')}\n\n{self.identity('c.key')}\n")
        self.create("--recipient", "team", "--encrypt", *PASSWORD, "--verify")
        for number, key in enumerate((KEY, PASSWORD, ("--identity", "c.key"))):
            self.pleat("extract", "a.pleat", *key, "-C", number)
            self.assert_same_tree("tree", f"{number}/tree")
        listed = self.entries("a.pleat", *KEY)["tree/readme.txt"]
        self.assertEqual("xchacha20-poly1305", listed["encryption"])

    def test_a_key_that_is_derived_while_packing_gets_into_both_copies(self):
        self.need_modules("erasure")
        self.write("tree/noise", noise(9_000_000))
        options = "--encrypt", *PASSWORD, "-1", "-T2", "--memory", "2G"
        data = self.create(*options, "--recovery", "5%", "--verify")
        first, second = records(data, KEY_SLOTS)
        self.assertEqual(first.payload, second.payload)
        self.assertEqual("", self.pleat("test", "a.pleat", "-q", *PASSWORD).err)
        self.pleat("test", "a.pleat", *KEY)
        self.pleat("create", "parts.pleat", "tree", *options, "--volume-size", "2M")
        self.assertEqual("", self.pleat("test", "parts.pleat", "-q", *PASSWORD).err)

    def test_a_wrong_or_missing_key_is_called_that(self):
        self.identity("other.key")
        self.create()
        self.fails("wrong key", "list", "a.pleat", "--identity", "other.key")
        self.fails("give --identity", "test", "a.pleat")
        self.pleat("test", "a.pleat", "--identity", "other.key", *KEY)
        self.pleat("create", "p.pleat", "tree", "--encrypt", *PASSWORD)
        self.write("wrong", "incorrect horse")
        self.fails("wrong password", "versions", "p.pleat", "--password-file", "wrong")
        self.fails("opens with a password", "list", "p.pleat", *KEY)
        self.fails("a password is needed", "list", "p.pleat")

    def test_nothing_shows(self):
        self.signer("s")
        data = self.create("-0", "--sign", "s.key")
        public = minisign_key(self.read("s.pub"))
        digest = bytes.fromhex(self.pleat("list", "a.pleat", "--digests", *KEY).out[:64])
        secrets = b"readme", b"store", words(5000)[:20], digest, age_key(self.me), public[2:10]
        self.assertEqual([], [secret for secret in secrets if secret in data])

    def test_a_small_change_of_size_does_not_show_and_the_id_is_random(self):
        found = []
        for size in (3000, 3007, 3007):
            self.write("f", noise(size))
            argv = "create", "-f", "a.pleat", "f", "--recipient", self.me
            self.pleat(*argv, env={"SOURCE_DATE_EPOCH": "1"})
            found.append(records(self.read("a.pleat")))
        self.assertEqual(1, len({tuple(len(r.payload) for r in each) for each in found}))
        self.assertEqual(3, len({each[0].header[8:24] for each in found}))

    def test_versions_deduplication_and_compact_keep_it_encrypted(self):
        self.write("tree/large", noise(1_500_000))
        before = len(self.create())
        self.write("tree/again", b"new" + noise(1_500_000))
        self.pleat("add", "a.pleat", "tree", "--sync", *KEY, "--recipient", self.me)
        self.assertLess(len(self.read("a.pleat")) - before, 300_000)
        unchanged = self.read("a.pleat")
        self.pleat("add", "a.pleat", "tree", "--sync", *KEY)
        self.assertEqual(unchanged, self.read("a.pleat"))
        self.pleat("delete", "a.pleat", "tree/large", *KEY)
        self.pleat("compact", "a.pleat", "--keep", 2, *KEY, "--verify")
        self.assertNotIn(noise(100), self.read("a.pleat"))
        self.pleat("extract", "a.pleat", "--at", 1, *KEY, "-C", "out")
        self.assert_same_tree("tree", "out/tree")
        part = self.pleat("cat", "a.pleat", "tree/again", "--range", "3-102", *KEY)
        self.assertEqual(noise(100), part.stdout)

    def test_an_update_cannot_change_the_keys_but_compact_can(self):
        other = self.identity("other.key")
        data = self.create()
        self.fails("pleat compact", "add", "a.pleat", "password", *KEY, "--recipient", other)
        self.fails("pleat compact", "add", "a.pleat", "password", *KEY, "--encrypt", *PASSWORD)
        self.fails("give --identity", "add", "a.pleat", "password", "--recipient", self.me)
        self.assertEqual(data, self.read("a.pleat"))
        self.pleat("compact", "a.pleat", *KEY, "--recipient", other)
        self.fails("wrong key", "test", "a.pleat", *KEY)
        self.pleat("compact", "a.pleat", "--identity", "other.key", "--decrypt")
        self.fails("not encrypted", "test", "a.pleat", *KEY, status=0)
        self.fails("pleat compact", "add", "a.pleat", "password", "--recipient", self.me)
        self.fails("does nothing here", "add", "a.pleat", "password", *KEY)

    def test_convert_never_drops_encryption_unasked(self):
        self.create()
        self.pleat("convert", "a.pleat", "b.pleat", *KEY)
        self.fails("give --identity", "list", "b.pleat")
        self.pleat("test", "b.pleat", *KEY)
        for name in ("b.zip", "b.tar"):
            self.fails("--decrypt", "convert", "a.pleat", name, *KEY)
            self.assertFalse((self.dir / name).exists())
            self.pleat("convert", "a.pleat", name, *KEY, "--decrypt")
            self.assertEqual(words(5000), self.pleat("cat", name, "tree/readme.txt").stdout)
        self.pleat("create", "plain.pleat", "password")
        self.fails("--decrypt", "convert", "plain.pleat", "a.pleat", "both.pleat", *KEY)

    def test_convert_to_and_from_other_formats_keeps_the_password(self):
        self.pleat("create", "a.zip", "tree", "--encrypt", *PASSWORD)
        self.fails("--encrypt", "convert", "a.zip", "a.pleat", *PASSWORD)
        self.pleat("convert", "a.zip", "a.pleat", "--encrypt", *PASSWORD)
        self.fails("names and sizes", "convert", "a.pleat", "b.zip", *PASSWORD, status=0)
        self.assertEqual("aes256", self.entries("b.zip")["tree/readme.txt"]["encryption"])
        self.assertNotIn("names", self.pleat("convert", "a.pleat", "b.7z", *PASSWORD).err)
        self.fails("password", "list", "b.7z")
        self.pleat("convert", "b.zip", "c.zip", "--decrypt", *PASSWORD)
        self.assertEqual(words(5000), zipfile.ZipFile(self.dir / "c.zip").read("tree/readme.txt"))

    def test_no_record_can_be_changed_or_taken_from_another_archive(self):
        data, other = self.create(), self.create(name="b.pleat")
        for own, foreign in zip(records(data), records(other)):
            if own.type == PADDING:
                continue
            changes = [flipped(own.payload, len(own.payload) // 2)]
            changes += [foreign.payload] * (len(foreign.payload) == len(own.payload))
            for payload in set(changes) - {own.payload}:
                with self.subTest(type=own.type, offset=own.offset):
                    self.write("bad.pleat", forged(data, own, payload))
                    self.pleat("test", "bad.pleat", *KEY, status=(1, 2))
                    read = self.pleat("cat", "bad.pleat", "tree/readme.txt", *KEY, status=(0, 1, 2))
                    self.assertIn(read.stdout, [words(5000)] + [b""] * (read.returncode != 0))

    def test_no_record_can_be_dropped_or_moved(self):
        self.write("tree/large", noise(30_000, 5))
        data = self.create("-0", "-o", "block=4K")
        first, second = records(data, BLOCK)[:2]
        one, two = data[first.offset : first.end], data[second.offset : second.end]
        for bad in (data.replace(one, b""), overwritten(data, first.offset, two + one)):
            self.write("bad.pleat", bad)
            self.pleat("test", "bad.pleat", *KEY, status=(1, 2))

    def test_the_keys_survive_the_loss_of_the_head(self):
        self.write("tree/large", noise(200_000, 5))
        self.write("a.pleat", overwritten(self.create(), 0, bytes(300)))
        result = self.pleat("extract", "a.pleat", *KEY, "-C", "out", status=(0, 1))
        self.assertIn("first bytes are damaged", result.err)
        self.assertEqual(noise(200_000, 5), self.read("out/tree/large"))

    def test_a_hostile_cost_is_refused_at_once(self):
        self.pleat("create", "a.pleat", "tree", "--encrypt", *PASSWORD)
        data = self.read("a.pleat")
        slots = records(data, KEY_SLOTS)[0]
        costly = forged(data, slots, overwritten(slots.payload, 3, b"\x7f"))
        self.write("a.pleat", overwritten(costly, 8, b"lost head"))
        self.fails("more than pleat will spend", "list", "a.pleat", *PASSWORD)

    def test_through_pipes(self):
        self.shell(
            f"pleat create - tree --format pleat --recipient {self.me} | "
            "pleat extract - --identity me.key -C out"
        )
        self.assert_same_tree("tree", "out/tree")

    def test_what_cannot_be_honoured_is_refused(self):
        self.signer("s")
        for name in ("a.zip", "a.tar.gz"):
            for option in (("--recipient", self.me), ("--sign", "s.key"), ("--recovery", "5%")):
                self.fails(f"cannot honour {option[0]}", "create", name, "tree", *option)
        self.fails(
            "reproducible", "create", "a.pleat", "tree", "--recipient", self.me, "--reproducible"
        )

    def test_key_files_as_editors_save_them(self):
        self.create()
        text = self.read("me.key").decode()
        for saved in (
            text.replace("\n", "\r\n").encode("utf-16"),
            text.replace("\n", " \t\r").encode("utf-8-sig"),
            text.rstrip().replace("\nAGE", "\n\n\u00a0AGE").encode(),
        ):
            self.write("saved", saved)
            self.pleat("test", "a.pleat", "--identity", "saved")
        self.pleat("test", "a.pleat", "--identity", "-", stdin=text.encode())

    def test_a_wrong_kind_of_key_is_named_and_never_shown(self):
        self.create()
        secret = self.read("me.key").split()[-1].decode()
        mistyped = self.me[:-1] + ("q" if self.me[-1] != "q" else "p")
        self.write("empty", "# nothing\n")
        self.write("public", self.me)
        for text, argv in (
            (
                "line 3: this is a secret key",
                ("create", "b.pleat", "tree", "--recipient", "me.key"),
            ),
            ("this is a secret key", ("create", "b.pleat", "tree", "--recipient", secret)),
            ("mistyped", ("create", "b.pleat", "tree", "--recipient", mistyped)),
            ("not SSH keys", ("create", "b.pleat", "tree", "--recipient", "ssh-ed25519 AAAA")),
            ("holds no key", ("create", "b.pleat", "tree", "--recipient", "empty")),
            ("this is a public key", ("list", "a.pleat", "--identity", "public")),
            ("takes a file", ("list", "a.pleat", "--identity", secret)),
        ):
            self.assertNotIn(secret[16:], self.fails(text, *argv).err)
        self.assertFalse((self.dir / "b.pleat").exists())
