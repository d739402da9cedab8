"""No command drops encryption, signatures or history without a word, or passes damage on."""

import os
import time

from harness import TRACED, noise, words
from protected import ProtectedCase, flipped

PASSWORD = "--password-file", "pw"


class Protection(ProtectedCase):
    def setUp(self):
        super().setUp()
        self.write("pw", "secret\n")
        self.write("one", "first")
        self.write("two", "second")


class Merging(Protection):
    def setUp(self):
        super().setUp()
        self.me = "--recipient", self.identity("me.key")
        self.both = *self.me, "--recipient", self.identity("you.key")

    def merge(self, first, second, *options, status=0, name="2.pleat"):
        self.pleat("create", "-f", "1.pleat", "one", *first)
        self.pleat("create", "-f", name, "two", *second)
        argv = "convert", "1.pleat", name, "all.pleat", "--identity", "me.key", *options
        self.pleat(*argv, "--dry-run", status=status)
        said = self.pleat(*argv, status=status).err
        self.assertEqual(status != 0, "different keys" in said)
        self.assertEqual(status == 0, (self.dir / "all.pleat").exists())
        (self.dir / "all.pleat").unlink(missing_ok=True)

    def test_other_keys_are_refused(self):
        encrypt = "--encrypt", *PASSWORD
        self.merge(self.both, self.me, status=2)
        self.merge(self.me, self.both, status=2)
        self.merge(self.both, self.me, "--identity", "me.key", status=2)
        self.merge(self.both, (*self.me, "--recipient", self.identity("third.key")), status=2)
        self.merge(self.me, encrypt, *PASSWORD, status=2)
        self.merge(self.me, encrypt, *PASSWORD, status=2, name="2.zip")

    def test_the_same_keys_or_new_ones_are_taken(self):
        encrypt = "--encrypt", *PASSWORD
        self.merge(self.me, self.me)
        self.merge(self.both, self.both, "--identity", "you.key")
        self.merge(self.both, self.me, *self.me)
        self.merge(self.both, self.me, "--decrypt")
        self.merge(self.both, [])
        self.merge(encrypt, encrypt, *PASSWORD)
        self.merge(encrypt, encrypt, *PASSWORD, name="2.zip")

    def test_a_new_key_is_refused_even_if_no_file_has_changed(self):
        self.pleat("create", "a.pleat", "one", *self.me)
        argv = "add", "a.pleat", "one", "--sync", "--identity", "me.key"
        self.pleat(*argv, *self.me)
        for keys in self.both, ("--encrypt", *PASSWORD):
            self.fails("only 'pleat compact' sets new ones", *argv, *keys)
        time.sleep(0.1)  # or the file would be too fresh to count as unchanged
        self.pleat("create", "a.zip", "one", "--encrypt", *PASSWORD)
        self.write("pw", "another\n")
        self.fails(
            "keep their password", "add", "a.zip", "one", "-qu", "--encrypt", *PASSWORD, status=0
        )


class ScratchFiles(Protection):
    def test_none_holds_what_was_encrypted(self):
        self.need_tools("strace")
        self.need_modules("erasure")
        self.write("d/large", b"confidential" * 500_000)
        self.write("d/small", b"confidential" * 9)
        self.pleat("create", "a.pleat", "d", "--encrypt", *PASSWORD)
        (self.dir / "tmp").mkdir()
        # An entry waits for 7z in a file only if it is larger than a sixteenth of --memory. The
        # other file holds the archive, on its way to the pipe.
        for form, more, files in (
            ("7z", "-m store --memory 80M", 2),
            ("7z", "-m store --memory 80M --decrypt", 2),
            ("tar", "--decrypt --salvage", 1),
            ("pleat", "--decrypt --recovery 5% -0", 1),
        ):
            self.shell(
                "strace -f -qq -y -s 300 -o trace -e trace=write,pwrite64 pleat convert a.pleat - "
                f"--format {form} {more} --password-file pw | cat > out.{form}",
                env={**TRACED, "TMPDIR": str(self.dir / "tmp")},
            )
            writes = [line for line in self.read("trace").splitlines() if b"/tmp/.pleat-" in line]
            names = {line.split(b"/tmp/.pleat-")[1].split(b".")[0] for line in writes}
            self.assertEqual(files, len(names), form)
            self.assertEqual([], [line for line in writes if b"confidential" in line])
            self.pleat("diff", f"out.{form}", *PASSWORD)

    def test_a_full_or_missing_tmpdir_is_named(self):
        self.need_modules("erasure")
        self.write("large", noise(5_000_000))
        self.shell("pleat create a.zip large; pleat create a.pleat large; mkdir tmp")
        for command in (
            "pleat create - large --format pleat --recovery 5%",
            "pleat create - large --format 7z",
            "pleat convert a.zip - --format 7z",
            "pleat convert a.zip - --format tar --salvage",
            "pleat test - < <(cat a.zip)",
            "pleat test - < <(cat a.pleat)",
        ):
            for folder in "tmp", "absent":
                script = f"(trap '' XFSZ; ulimit -f 1024; {command}) | wc -c"
                said = self.shell(script, status=2, env={"TMPDIR": folder}).err
                self.assertIn(f"cannot write a temporary file in {folder} (TMPDIR", said)
                self.assertNotIn("standard", said)


class Conversions(Protection):
    def test_a_7z_file_is_encrypted_as_a_whole(self):
        self.need_tools("7zz")
        self.write("d/plain", b"legible!" * 40_001)
        self.write("d/noise", noise(70_001))
        self.write("d/secret", words(5000))
        self.pleat("create", "1.zip", "d/plain", "d/noise")
        self.pleat("create", "2.zip", "d/secret", "--encrypt", *PASSWORD)
        for method in "store", "xz":
            argv = "convert", "1.zip", "2.zip", "-", "--format", "7z", "-m", method, *PASSWORD
            self.write("a.7z", self.pleat(*argv, "-o", "block=64K").stdout)
            self.assertNotIn(b"legible!", self.read("a.7z"))
            self.assertNotIn(noise(70_001)[:16], self.read("a.7z"))
            self.command("7zz", "x", "-psecret", f"-o{method}", "a.7z")
            self.assert_same_tree("d", f"{method}/d")

    def test_what_zip_shows_is_said(self):
        os.symlink("secret-place", self.dir / "link")
        for name in "a.pleat", "a.7z":
            self.pleat("create", name, "one", "link", "--encrypt", *PASSWORD)
            said = self.pleat("convert", name, "a.zip", "-qf", *PASSWORD).err
            self.assertRegex(said, "encryption of names.*links' targets")

    def test_dropped_versions_and_signatures_are_said(self):
        first, second = self.signer("1"), self.signer("2")
        self.pleat("create", "a.pleat", "one", "--sign", "1.key")
        self.pleat("add", "a.pleat", "two", "--sign", "2.key")
        self.pleat("delete", "a.pleat", "one")
        self.fails("only its newest version", "convert", "a.pleat", "b.pleat", "-q", status=0)
        whole = self.read("a.pleat")
        for options, named in (
            ([], [first, second]),
            (["--sign", "2.key"], [first]),
            (["--keep", 2], [second]),
            (["--keep", 1], []),
        ):
            self.write("a.pleat", whole)
            said = self.pleat("compact", "a.pleat", "-q", *options).err
            self.assertEqual(named, [key for key in (first, second) if key in said])

    def test_a_copied_zip_entry_is_checked(self):
        for size in 50_000, 9_000_000:
            self.write("f", noise(size))
            for options in [], ["--encrypt", *PASSWORD]:
                self.pleat("create", "-f", "a.zip", "f", "one", *options)
                self.write("a.zip", flipped(self.read("a.zip"), size // 2))
                self.fails("f: ", "convert", "-f", "a.zip", "b.zip", *options[1:], status=1)
                self.assertEqual(["one"], list(self.entries("b.zip")))
        self.fails("2 entries copied without a check", "convert", "-qf", "a.zip", "b.zip", status=0)
