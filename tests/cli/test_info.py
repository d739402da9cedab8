"""What info says of a file."""

import gzip
import json

import doscraft
import sevenzipcraft
from harness import PLUGINS, noise, words
from protected import SIGNATURE, ProtectedCase, flipped, records
from rarcraft import file5, packed4, packed5, rar4, rar5
from zipcraft import Entry, build


class InfoCase(ProtectedCase):
    def setUp(self):
        super().setUp()
        self.write("d/text", words(20_000))
        self.write("d/empty")
        self.write("pw", "secret\n")

    def info(self, *argv, **options):
        """Also keeps the form for people in `text`, and checks that it fits a screen."""
        self.text = self.pleat("info", *argv, **options).out
        self.assertLessEqual(max(map(len, self.text.split("\n"))), 80, self.text)
        return json.loads(self.pleat("info", "--json", *argv, **options).stdout)

    def assert_has(self, found, **expected):
        self.assertEqual(expected, {key: found[key] for key in expected})

    def names(self, items):
        return [item["name"] for item in items]


class Formats(InfoCase):
    def test_each_written_format_by_content_and_from_a_pipe(self):
        for suffix, method in {
            "zip": "deflate",
            "7z": "lzma2",
            "pleat": "bwt",
            "tar": "store",
            "tar.bz2": "bzip2",
        }.items():
            self.pleat("create", "-f", "x.bin", "d", "--format", suffix)
            data = self.read("x.bin")
            found = self.info("x.bin")
            self.assert_has(found, format=suffix, archive_size=len(data), parts=1, offset=0)
            self.assert_has(found, entries=3, files=2, folders=1, size=20_000, encrypted=False)
            self.assertEqual([method], self.names(found["methods"]))
            self.assertEqual(method != "store", method in self.names(found["plugins"]))
            self.assertEqual(found, self.info("-", stdin=data))

    def test_a_compressed_file(self):
        self.write("x", gzip.compress(words(5000)))
        self.assert_has(self.info("x"), format="gzip", entries=1, size=5000)
        self.assertRegex(self.text, "Methods: +deflate")

    def test_a_tar_file_that_is_compressed_twice(self):
        self.pleat("create", "a.tar.bz2", "d")
        found = self.info("-", stdin=gzip.compress(self.read("a.tar.bz2")))
        self.assertEqual(["bzip2+deflate"], self.names(found["methods"]))
        self.assertEqual(["bzip2", "deflate"], self.names(found["plugins"]))

    def test_cab_and_lha_have_their_methods(self):
        self.write("mszip", doscraft.cab({b"f": b"abc"}, method=doscraft.MSZIP))
        self.write("lh5", doscraft.lha({b"f": b"abc"}, method=b"-lh5-"))
        for name in "mszip", "lh5":
            self.assertEqual([name], self.names(self.info(name)["methods"]))

    def test_a_set_of_cabinets(self):
        size = 0
        for number, neighbours in enumerate(((None, b"1.cab"), (b"0.cab", None))):
            cabinet = doscraft.cab({b"f%d" % number: b"abc"}, place=(number, *neighbours))
            size += self.write(f"{number}.cab", cabinet).stat().st_size
        self.assert_has(self.info("1.cab"), format="cab", parts=2, archive_size=size, entries=2)

    def test_a_self_extractor(self):
        for suffix in "zip", "7z":
            self.pleat("create", f"a.{suffix}", "d")
            self.write("a.exe", b"MZ" + noise(2998) + self.read(f"a.{suffix}"))
            self.assert_has(self.info("a.exe"), format=suffix, offset=3000)
            self.assertIn("self-extractor", self.text)

    def test_parts(self):
        self.pleat("create", "a.7z", "d")
        data = self.read("a.7z")
        for number, part in enumerate((data[:500], data[500:1000], data[1000:]), 1):
            self.write(f"p.7z.{number:03}", part)
        self.assert_has(self.info("p.7z.002"), parts=3, archive_size=len(data), entries=3)

    def test_rar_has_its_version_and_methods(self):
        self.write("4.rar", rar4(packed4(b"a", b"abc")))
        self.write("5.exe", b"MZ" + noise(998) + rar5(packed5(b"a", b"abc"), file5(b"b", b"de")))
        for archive, version, methods in ("4.rar", 4, ["rar3"]), ("5.exe", 5, ["rar5", "store"]):
            found = self.info(archive)
            self.assert_has(found, format="rar", format_version=version, parity=None, plugins=[])
            self.assertEqual(methods, self.names(found["methods"]))
            self.assertEqual(methods, [each["method"] for each in self.entries(archive).values()])
        self.assertEqual(2, self.entries("5.exe")["b"]["packed_size"])

    def test_rar_volumes_count_once_whichever_is_named(self):
        parts = [rar5(file5(b"%d" % n, b"x" * n), volume=n, has_next=n < 2) for n in range(3)]
        names = [self.write(f"x.part{n}.rar", part) for n, part in enumerate(parts, 1)]
        for name in names:
            self.assert_has(self.info(name), parts=3, archive_size=sum(map(len, parts)), entries=3)

    def test_a_missing_part_is_counted(self):
        self.write("large", noise(300_000))
        self.pleat("create", "a.pleat", "large", "--volume-size", "64K", "--recovery", "50%")
        parts = sorted(self.dir.glob("a.pleat.*"))
        parts[1].unlink()
        self.assert_has(self.info("a.pleat.001"), parts=len(parts), missing_parts=1)

    def test_a_spanned_zip_file(self):
        self.need_tools("zip")
        self.write("large", noise(150_000))
        self.command("zip", "-s", "64k", "a.zip", "large")
        self.assert_has(self.info("a.z02"), format="zip", parts=3, offset=0, size=150_000)

    def test_content_is_not_decoded_where_there_is_an_index(self):
        self.write("a.zip", build(Entry("f", b"abc", 8, payload=b"\xff\xff\xff")))
        self.assert_has(self.info("a.zip"), size=3, error=None)

    def test_a_comment_stays_text(self):
        comment = "one\r\nSigner:     me\x1b[2J\0"
        self.write("a.zip", build(Entry("f"), comment=comment.encode()))
        self.assertEqual(comment, self.info("a.zip")["comment"])
        self.assertIn("Comment:    one\n            Signer:     me\\x1b[2J\\x00\n", self.text)

    def test_a_failure_has_the_same_fields(self):
        self.pleat("create", "a.zip", "d")
        self.write("junk", "no archive")
        failed = self.info("junk", status=2)
        self.assertEqual("", self.text)
        self.assertIn("not an archive", failed["error"])
        self.assertEqual(list(self.info("a.zip")), list(failed))

    def test_a_cut_archive_is_not_passed_off_as_whole(self):
        self.write("d/z", noise(100_000))
        self.pleat("create", "a.tar.gz", "d")
        found = self.info("-", stdin=self.read("a.tar.gz")[:60_000], status=1)
        self.assertIn("truncated", found["error"])
        self.assertIn("only what could be read", self.text)


class Encryption(InfoCase):
    def test_zipcrypto_is_weak_and_plain_files_are_counted(self):
        self.write("a.zip", build(Entry("a", b"x" * 20, flags=1), Entry("b", b"x")))
        found = self.info("a.zip")
        self.assertEqual([{"name": "zipcrypto", "weak": True, "files": 1}], found["encryption"])
        self.assertRegex(self.text, r"ZipCrypto, which is weak \(1 file\)\n +none \(1 file\)")

    def test_aes_has_its_key_length(self):
        self.need_tools("7zz")
        for bits in 128, 192, 256:
            self.command("7zz", "a", f"{bits}.zip", "d", "-psecret", f"-mem=AES{bits}")
            found = self.info(f"{bits}.zip")
            self.assert_has(found, encrypted=True, names_hidden=False, locked=False, entries=3)
            self.assertIn(f"AES-{bits}\n", self.text)
            self.assertNotIn("weak", self.text)

    def test_hidden_names_show_with_the_right_password(self):
        self.write("wrong", "guess\n")
        for archive, cipher in ("a.7z", "aes256"), ("a.pleat", "xchacha20-poly1305"):
            self.pleat("create", archive, "d", "--encrypt", "--password-file", "pw")
            found = self.info(archive)
            self.assert_has(found, locked=True, names_hidden=True, password=True, entries=None)
            self.assertEqual([cipher], self.names(found["encryption"]))
            self.assertRegex(self.text, "Hidden: .*\n.*--password-file")
            found = self.info(archive, "--password-file", "pw")
            self.assert_has(found, locked=False, names_hidden=True, entries=3)
            found = self.info(archive, "--password-file", "wrong", status=2)
            self.assertIn("wrong password", found["error"])

    def test_rar_with_hidden_names(self):
        self.write("pw", "password\n")
        for version, cipher in (4, "aes128"), (5, "aes256"):
            name = f"wild-archives/files/libarchive-rar{version}_encrypted_filenames.rar"
            for keys in (), ("--password-file", "pw"):
                found = self.info(self.need_data(name), *keys)
                self.assert_has(found, format_version=version, names_hidden=True, locked=not keys)
                self.assertEqual([cipher], self.names(found["encryption"]))

    def test_it_does_not_ask_on_a_terminal(self):
        self.need_tools("script")
        self.pleat("create", "a.7z", "d", "--encrypt", "--password-file", "pw")
        shown = self.shell("script -qec 'pleat info a.7z' /dev/null").out
        self.assertTrue(shown.startswith("Format:"), shown)

    def test_what_a_locked_pleat_archive_shows(self):
        self.signer("alice")
        keys = "--recipient", self.identity("one"), "--recipient", self.identity("two")
        self.pleat("create", "a.pleat", "d", *keys)
        self.assert_has(self.info("a.pleat"), versions=1, parity=False, signature=None)
        protection = "--sign", "alice.key", "--recovery", "5%"
        self.pleat("add", "a.pleat", "pw", "--identity", "one", *protection)
        found = self.info("a.pleat")
        self.assert_has(found, password=False, recipients=2, versions=2, parity=True)
        self.assert_has(found, signature="hidden", signed_by=None)
        self.assertIn("--identity", self.text)
        self.assert_has(self.info("a.pleat", "--identity", "two"), entries=4, recovery_percent=5)
        self.info("a.pleat", "--signed-by", "alice.pub", status=2)
        self.write("a.pleat", self.read("a.pleat")[:-10])
        self.assertIn("truncated", self.info("a.pleat", status=1)["error"])


class Signatures(InfoCase):
    def test_only_a_named_key_is_trusted(self):
        alice = self.signer("alice")
        self.signer("bob")
        self.pleat("create", "a.pleat", "d", "--sign", "alice.key")
        found = self.info("a.pleat")
        self.assertEqual(("valid", alice), (found["signature"], found["signed_by"]["id"]))
        self.assertIn("--signed-by", self.text)
        self.assert_has(self.info("a.pleat", "--signed-by", "alice.pub"), signature="trusted")
        self.fails("another key", "info", "a.pleat", "--signed-by", "bob.pub")

    def test_a_broken_signature_names_no_signer(self):
        alice = self.signer("alice")
        self.pleat("create", "a.pleat", "d", "--sign", "alice.key")
        data = self.read("a.pleat")
        for record in records(data, SIGNATURE):
            data = flipped(data, record.end - 1)
        self.write("a.pleat", data)
        self.assert_has(self.info("a.pleat", status=1), signature="invalid", signed_by=None)
        self.assertNotIn(alice, self.text)


class Plugins(InfoCase):
    def needs(self, program, archive):
        found = json.loads(self.command(program, "info", "--json", archive).stdout)
        return {(each["name"], each["kind"], each["installed"]) for each in found["plugins"]}

    def test_those_that_are_missing_are_marked(self):
        self.pleat("create", "a.zip", "d", "-m", "delta+bwt")
        program = self.install_with({"bwt.so": PLUGINS / "bwt.so"})
        expected = {("delta", "filter", False), ("bwt", "codec", True)}
        self.assertEqual(expected, self.needs(program, "a.zip"))
        self.assertIn("delta (filter): not installed", self.command(program, "info", "a.zip").out)

    def test_a_method_that_no_plugin_has(self):
        self.write("a.zip", build(Entry("f", b"x", 97, payload=b"x")))
        folder = b"\x01" + sevenzipcraft.coder(b"\x04\xf7\x11\x02")
        self.write("a.7z", sevenzipcraft.build({"f": b"x"}, folder))
        for archive, name in ("a.zip", "wavpack"), ("a.7z", "Brotli"):
            expected = [{"name": name, "kind": "codec", "installed": False}]
            self.assertEqual(expected, self.info(archive)["plugins"])

    def test_those_of_earlier_versions_count(self):
        self.write("old.gz", gzip.compress(words(200_000, 1)))
        self.pleat("create", "a.pleat", "old.gz")
        self.pleat("add", "a.pleat", "d", "-m", "bzip2")
        self.pleat("delete", "a.pleat", "old.gz")
        found = self.info("a.pleat")
        self.assert_has(found, versions=3, version=3)
        self.assertEqual(["bzip2"], self.names(found["methods"]))
        self.assertIn({"name": "gzip", "kind": "unwrapper", "installed": True}, found["plugins"])
        first = self.info("a.pleat", "--at", "1")
        self.assert_has(first, versions=3, version=1, entries=1)
        self.assertNotIn("bzip2", self.names(first["plugins"]))
