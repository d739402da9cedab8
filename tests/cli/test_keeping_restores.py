"""Extraction gives back what was there, or says what it left out."""

import os

from cli.file_systems import FileSystemCase
from harness import noise

FORMATS = "a.pleat", "a.zip", "a.tar", "a.tar.gz", "a.7z"


class Metadata(FileSystemCase):
    def setUp(self):
        super().setUp()
        self.need_root()
        self.need_attributes()
        self.write("d/sub/f", "data", mode=0o600)
        self.write("d/tool", "program")
        self.shell(
            "chown -R 1234:2345 d; chmod 4755 d/tool; setfacl -m u:77:rw d/sub/f;"
            "setfacl -d -m u:77:r d/sub; setfattr -n user.tag -v 1 d/sub/f;"
            "setfattr -n trusted.label -v 2 d/sub/f; pleat create a.pleat d; pleat create a.tar d"
        )

    def attributes(self):
        return [name for name in os.listxattr(self.dir / "out/d/sub/f") if "acl" not in name]

    def test_a_backup_comes_back_by_default(self):
        said = self.pleat("extract", "a.pleat", "-qC", "out").err
        for name in "d", "d/sub", "d/sub/f", "d/tool":
            self.assertEqual((1234, 2345), self.owner(f"out/{name}"))
            self.assertEqual(self.acl(name), self.acl(f"out/{name}"))
        self.assertEqual((["user.tag"], 0o755), (self.attributes(), self.mode("out/d/tool")))
        self.assertRegex(
            said, r"\A.*not restored: extended attributes outside user.*, setuid.*\n\Z"
        )

    def test_no_same_owner(self):
        for more in [], ["--keep-metadata"]:
            self.shell("rm -rf out")
            said = self.pleat("extract", "a.pleat", "-C", "out", "--no-same-owner", *more).err
            self.assertIn("not restored: owners", said)
            self.assertEqual((0, 0), self.owner("out/d/sub/f"))
            self.assertEqual(self.acl("d/sub/f"), self.acl("out/d/sub/f"))

    def test_a_group_that_a_folder_hands_down_is_replaced(self):
        self.shell("touch own; pleat create b.pleat own; mkdir -m 2777 out; chgrp 99 out")
        self.assertEqual("", self.pleat("extract", "b.pleat", "-C", "out").err)
        self.assertEqual((0, 0), self.owner("out/own"))

    def test_other_formats_say_what_is_left_out_and_widen_nothing(self):
        said = self.pleat("extract", "a.tar", "-qC", "out").err
        self.assertRegex(said, r"\A.*not restored: owners, ACLs, extended attributes, setuid.*\n\Z")
        self.assertEqual((0o660, 0o600), (self.mode("d/sub/f"), self.mode("out/d/sub/f")))
        self.need_tools("zip", "cpio")
        self.shell("zip -qr a.zip d/sub; find d/sub | cpio -o -H newc --quiet > a.cpio")
        for archive in "a.zip", "a.cpio":
            self.assertIn(
                "not restored: owners;", self.pleat("extract", archive, "-C", f"{archive}.1").err
            )
            self.pleat("extract", archive, "-C", f"{archive}.2", "--keep-metadata")
            self.assertEqual((1234, 2345), self.owner(f"{archive}.2/d/sub/f"))

    def test_an_acl_that_cannot_be_set_fails_and_widens_nothing(self):
        env = self.acting("no-attributes")
        self.assertIn("ACL", self.pleat("extract", "a.pleat", "-C", "out", env=env, status=1).err)
        self.assertEqual(0o600, self.mode("out/d/sub/f"))

    def test_a_folder_that_is_packed_as_dot(self):
        self.shell("chmod 750 d; pleat create b.pleat -C d .; pleat create b.tar -C d .")
        self.shell("pleat convert b.pleat c.tar; pleat convert b.tar c.pleat")
        for archive in "b.pleat", "c.pleat", "b.tar", "c.tar":
            for patterns in [], ["sub/f"]:
                self.shell("rm -rf out")
                self.pleat("extract", archive, "-C", "out", *patterns)
                owner = (1234, 2345) if "pleat" in archive else (0, 0)
                self.assertEqual((0o750, owner), (self.mode("out"), self.owner("out")))
            self.shell("rm -rf out; mkdir out")
            self.assertIn("destination itself", self.pleat("extract", archive, "-qC", "out").err)
            self.assertEqual(0o755, self.mode("out"))
            self.pleat("diff", archive, "-C", "out")


class Folders(FileSystemCase):
    def test_an_archive_inside_dot_makes_no_change_of_its_own(self):
        self.write("d/f", "data")
        for archive in "a.pleat", "a.tar":
            self.pleat("add", archive, ".", "--sync", cwd=self.dir / "d")
            before = self.read(f"d/{archive}")
            self.pleat("add", archive, ".", "--sync", cwd=self.dir / "d")
            self.assertEqual(before, self.read(f"d/{archive}"))

    def test_those_on_the_way_to_a_chosen_file_get_their_modes(self):
        for number in range(3000):
            self.write(f"top/home/{number}")
        self.write("top/home/z/diary.txt", "secret")
        self.shell("chmod 700 top/home; chmod 710 top/home/z; touch -d @1500000000 top/home")
        self.shell("find top -depth | tar cf late.tar --no-recursion -T -")
        for archive in *FORMATS, "late.tar":
            if archive in FORMATS:
                self.pleat("create", archive, "top")
            for pattern, more in (
                ("top/home/z/diary.txt", []),
                ("*.txt", []),
                ("top/home/z", ["--strip-components", "1"]),
            ):
                self.shell("rm -rf out; mkdir out")
                self.pleat("extract", archive, pattern, "-C", "out/top" if more else "out", *more)
                modes = self.mode("out/top/home"), self.mode("out/top/home/z")
                self.assertEqual((0o700, 0o710), modes, (archive, pattern))
                self.assertEqual(1_500_000_000, (self.dir / "out/top/home").stat().st_mtime)


class OtherKinds(FileSystemCase):
    def setUp(self):
        super().setUp()
        self.write("d/was-folder/sub/f", "1")
        self.write("d/was-file", "2")
        self.write("d/was-large", noise(5_000_000))

    def obstruct(self):
        self.shell("rm -rf out; mkdir -p out/d/was-{file,large}; echo mine > out/d/was-folder")

    def test_overwrite_replaces_a_file_and_an_empty_folder(self):
        for archive in FORMATS:
            self.pleat("create", archive, "d")
            self.obstruct()
            self.pleat("extract", archive, "-C", "out", status=1)
            self.pleat("extract", archive, "-C", "out", "--overwrite", "--dry-run")
            self.assertEqual(b"mine\n", self.read("out/d/was-folder"))
            self.pleat("extract", archive, "-C", "out", "--overwrite")
            self.assert_same_tree("d", "out/d")

    def test_it_keeps_a_folder_with_content_and_a_link_to_one(self):
        self.pleat("create", "a.pleat", "d")
        self.obstruct()
        self.shell("touch out/d/was-file/kept; mkdir far; ln -sf ../../far out/d/was-folder")
        for more in ["--dry-run"], []:
            self.pleat("extract", "a.pleat", "-C", "out", "--overwrite", *more, status=1)
        self.assertEqual(b"", self.read("out/d/was-file/kept"))
        self.assertTrue((self.dir / "out/d/was-folder").is_symlink())
        self.assertEqual([], os.listdir(self.dir / "far"))

    def test_a_stream_that_fails_its_checksum_replaces_nothing(self):
        self.pleat("create", "a.tar.gz", "d/was-folder", "d/was-large")
        self.write("a.tar.gz", self.read("a.tar.gz")[:-8] + bytes(4) + self.read("a.tar.gz")[-4:])
        self.obstruct()
        self.pleat("extract", "a.tar.gz", "-C", "out", "--overwrite", status=2)
        self.assertEqual(b"mine\n", self.read("out/d/was-folder"))
