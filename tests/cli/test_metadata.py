"""Restoring and listing what only a Unix archive holds. GNU tar writes the archives, and judges."""

import errno
import io
import os
import re
import stat
import struct
import tarfile

from cli.file_systems import FileSystemCase
from harness import HUMBLY, PLEAT, noise

TAR = "tar --format=pax --xattrs --xattrs-include='user.*' --xattrs-include='security.cap*' --acls"
# Version 2, effective, and CAP_NET_RAW permitted: see capabilities(7).
CAPABILITY = struct.pack("<5I", 0x02000001, 1 << 13, 0, 0, 0)


class TarCase(FileSystemCase):
    def setUp(self):
        super().setUp()
        self.need_tools("tar")

    def craft(self, *members):
        """Each member is a name, its content, and fields of its header."""
        with tarfile.open(self.dir / "a.tar", "w", format=tarfile.PAX_FORMAT) as tar:
            for name, content, fields in members:
                info = tarfile.TarInfo(name)
                info.size, info.uid, info.gid = len(content), os.getuid(), os.getgid()
                for field, value in fields.items():
                    setattr(info, field, value)
                tar.addfile(info, io.BytesIO(content))

    def extract(self, *options, prefix=(), **more):
        return self.command(*prefix, PLEAT, "extract", "a.tar", "-C", "out", *options, **more).err


class WholeFileSystem(TarCase):
    def setUp(self):
        super().setUp()
        self.need_root()
        self.need_attributes()
        self.write("in/d/large", noise(5_000_000))
        script = """
            cd in/d; echo x > f; echo y > tool; ln f twin; ln -s f link; mkdir shut
            mkfifo fifo; mknod null c 1 3; echo z > shut/read-only
            setfattr -n user.from -v 0x00ff f large shut shut/read-only
            chown -h 1234:4321 . f large link fifo tool; chmod 4755 tool
            setfacl -m u:77:r,g:root:rw f large fifo; setfacl -d -m u:78:rx .
            chmod 400 shut/read-only; chmod 500 shut
        """
        self.shell(script)
        os.setxattr(self.dir / "in/d/tool", "security.capability", CAPABILITY)
        self.shell(f"{TAR} -cf a.tar -C in d")

    def describe(self, folder):
        each = "stat -c '%n %A %u %g %h %t,%T %y' $f; getfattr -h -d -m - -e hex $f | sort"
        return self.shell(f"cd {folder}; for f in $(find d | sort); do {each}; done").out

    def test_all_of_it_comes_back(self):
        self.shell("mkdir out; setfacl -d -m u:79:rwx out")
        for options in (["-T1"], ["-T4", "--overwrite"]):
            self.assertEqual("", self.extract("--keep-metadata", "--keep-setuid", *options))
            self.assertEqual(self.describe("in"), self.describe("out"))
            self.shell(f"{TAR} --compare -f a.tar -C out")

    def test_setuid_needs_its_own_flag(self):
        self.extract("--keep-metadata")
        self.assertEqual((0o755, (1234, 4321)), (self.mode("out/d/tool"), self.owner("out/d/tool")))

    def test_without_the_flag_none_of_it_does(self):
        said = self.extract(status=1)
        self.assertRegex(said, "d/fifo: skipped: pleat makes no device nodes.*--keep-metadata")
        self.assertEqual((os.getuid(), os.getgid()), self.owner("out/d/f"))
        self.assertEqual([], os.listxattr(self.dir / "out/d/f"))
        self.assertFalse({"fifo", "null"} & set(os.listdir(self.dir / "out/d")))
        self.assertTrue((self.dir / "out/d/f").samefile(self.dir / "out/d/twin"))

    def test_what_a_user_may_not_restore_is_said_once_for_each_kind(self):
        user = self.without("chown", "mknod", "setfcap", "dac_override", "fowner")
        said = self.extract("-q", "--keep-metadata", "--keep-setuid", prefix=user, status=1)
        expected = [
            "d and 5 more: cannot restore the owner",
            "d/tool: cannot restore the extended attribute security.capability",
            "d/null: cannot make the device",
        ]
        lines = [f"pleat: a.tar: {line}: Operation not permitted" for line in expected]
        self.assertEqual(lines, said.splitlines())
        self.assertEqual(0o755, self.mode("out/d/tool"))
        self.assertEqual(b"\0\xff", os.getxattr(self.dir / "out/d/shut/read-only", "user.from"))
        self.assertEqual(self.acl("in/d/fifo"), self.acl("out/d/fifo"))

    def test_a_copy_in_place_of_a_link_has_it_too(self):
        self.extract("--keep-metadata", env=self.acting(FS_LINK_ERROR=str(errno.EMLINK)))
        for name in ("out/d/f", "out/d/twin"):
            self.assertEqual(((1234, 4321), self.acl("in/d/f")), (self.owner(name), self.acl(name)))
            self.assertEqual(b"\0\xff", os.getxattr(self.dir / name, "user.from"))

    def test_pleats_own_tar_holds_all_of_it(self):
        self.pleat("create", "own.tar", "-C", "in", "d")
        self.shell(f"mkdir out; {TAR} -xpf own.tar -C out")
        wanted, found = (re.sub(r"\.\d{9}", "", self.describe(name)) for name in ("in", "out"))
        self.assertEqual(wanted, found)

    def test_it_is_listed(self):
        entries = self.entries("a.tar")
        large, null = entries["d/large"], entries["d/null"]
        self.assertEqual((1234, 4321, None), (large["uid"], large["gid"], large["user"]))
        self.assertIn({"name": "user.from", "value_hex": "00ff"}, large["attributes"])
        self.assertIn("user:77:r--", large["acl"])
        self.assertIn("user:78:r-x", entries["d/"]["default_acl"])
        self.assertEqual("f", entries["d/link"]["link_target"])
        fields = "type", "special", "device_major", "device_minor", "user"
        self.assertEqual(["special", "character_device", 1, 3, "root"], [null[f] for f in fields])
        self.pleat("create", "a.zip", "in/d/f")
        self.assertEqual(list(self.entries("a.zip")["in/d/f"]), list(large))
        out = self.pleat("list", "-v", "a.tar").out
        self.assertRegex(out, r"d/null  \(root/root\)\n.* crw-r--r--\n +character device: 1,3\n")
        self.assertRegex(out, r"d/link -> f  \(1234/4321\)\n")
        self.assertRegex(out, r"d/(twin link to d/f|f link to d/twin) ")
        self.assertRegex(
            out, r"d/large .*\n.*\n +ACL: user::rw-,user:77:r--,.*\n +attribute: user.from"
        )


class Crafted(TarCase):
    def test_an_owner_is_found_by_name_and_else_by_number(self):
        self.need_root()
        numbers = {"uid": 1234, "gid": 4321}
        self.craft(
            ("known", b"", {**numbers, "uname": "root", "gname": "root"}),
            ("unknown", b"", {**numbers, "uname": "no-such-user", "gname": "no-such-group"}),
            ("huge", b"", {"uid": 2**32 + 5, "mode": 0o4755}),
        )
        said = self.extract("--keep-metadata", "--keep-setuid", status=1)
        self.assertIn("huge: cannot restore the owner", said)
        owners = [self.owner(f"out/{name}") for name in ("known", "unknown", "huge")]
        self.assertEqual([(0, 0), (1234, 4321), (0, 0)], owners)
        self.assertEqual(0o755, self.mode("out/huge"))

    def test_each_dialect_of_acl(self):
        self.need_attributes()
        expected = ["user::rw-", "user:0:r--", "user:77:-w-", "group::r--", "mask::rw-"]
        for text in (
            "user::rw-\nuser:root:r--\nuser:77:-w-\ngroup::r--\nmask::rw-\nother::---\n",
            "user::rw-,group::r--,other::---,user:no-such-user:-w-:77,user:root:r--:5,mask::rw-",
            "u::rw, u:77:w #effective:-w-\n u:\\162oot:r, g::r, o:-",
        ):
            self.craft(("f", b"", {"pax_headers": {"SCHILY.acl.access": text}}))
            self.extract("--keep-metadata", "--overwrite")
            self.assertEqual([*expected, "other::---"], self.acl("out/f"))
        for text in ("user:no-such-user:r--", "owner@:rwxp::allow", "user::rw-", "u:" + "x" * 999):
            self.craft(("f", b"x", {"pax_headers": {"SCHILY.acl.access": text}}))
            said = self.extract("--keep-metadata", "--overwrite", status=1)
            self.assertIn("f: cannot restore the ACL", said)

    def test_nothing_is_restored_through_a_link(self):
        self.need_root()
        self.need_attributes()
        self.write("outside/victim", "safe", mode=0o600)
        grab = {"uid": 1234, "mode": 0o777, "pax_headers": {"SCHILY.xattr.user.a": "b"}}
        self.craft(
            ("l", b"", {**grab, "type": tarfile.SYMTYPE, "linkname": "../outside/victim"}),
            ("h", b"", {**grab, "type": tarfile.LNKTYPE, "linkname": "l"}),
            ("l", b"", {**grab, "type": tarfile.FIFOTYPE}),
            ("d", b"", {**grab, "type": tarfile.SYMTYPE, "linkname": "../outside"}),
            ("d", b"", {**grab, "type": tarfile.DIRTYPE}),
            ("d/fifo", b"", {**grab, "type": tarfile.FIFOTYPE}),
            ("../fifo", b"", {**grab, "type": tarfile.FIFOTYPE}),
        )
        look = "stat -c '%n %a %u %z' outside outside/*; getfattr -R -d outside"
        before = self.shell(look).out
        self.extract("--keep-metadata", "--overwrite", status=1)
        self.assertEqual(before, self.shell(look).out)
        self.assertFalse((self.dir / "fifo").exists())
        self.assertTrue(stat.S_ISFIFO((self.dir / "out/l").lstat().st_mode))

    def test_a_destination_that_exists_changes_only_with_the_flag(self):
        self.craft((".", b"", {"type": tarfile.DIRTYPE, "mode": 0o710}))
        for options, mode in (([], 0o755), (["--overwrite"], 0o755), (["--keep-metadata"], 0o710)):
            self.shell("rm -rf out; mkdir out")
            self.extract(*options)
            self.assertEqual(mode, self.mode("out"))

    def test_an_archive_without_any_is_said_to_be(self):
        self.shell("touch f; pleat create a.zip f")
        said = self.pleat("extract", "-q", "a.zip", "-C", "out", "--keep-metadata").err
        self.assertIn("--keep-metadata did nothing", said)


class Holes(TarCase):
    def test_they_are_restored_and_listed(self):
        layouts = {
            "all": [],
            "ends": [(0, 4096), ((64 << 20) - 4096, 4096)],
            "large": [(1 << 20, 3 << 20), (32 << 20, 3 << 20)],
        }
        for name, regions in layouts.items():
            with self.write(f"in/{name}").open("wb") as file:
                file.truncate(64 << 20)
                for offset, size in regions:
                    os.pwrite(file.fileno(), noise(size), offset)
        if (self.dir / "in/all").stat().st_blocks > 0:
            self.skipTest("the file system has no holes")
        self.shell("cd in; ln large twin; tar --format=pax -Scf ../a.tar all ends large twin")
        self.extract(env=self.acting(FS_LINK_ERROR=str(errno.EPERM)))
        self.shell("diff -r in out")
        for name in (*layouts, "twin"):
            self.assertLess((self.dir / "out" / name).stat().st_blocks * 512, 7 << 20)
        entries = self.entries("a.tar")
        for name, regions in layouts.items():
            listed = [(each["offset"], each["size"]) for each in entries[name]["data_regions"]]
            self.assertEqual(regions, listed)
        self.assertIn("8192 of data in 2 regions", self.pleat("list", "-v", "a.tar").out)


class FirstNames(TarCase):
    """Hard links whose first name does not hold the archive's content."""

    def setUp(self):
        super().setUp()
        self.shell("mkdir a b; echo first > a/f; echo other > b/f; ln a/f b/g; ln a/f b/h")
        self.shell("tar cf a.tar a/f b/f b/g b/h")

    def check(self, folder):
        self.assertEqual(b"first\n", self.read(f"{folder}/g"))
        self.assertTrue((self.dir / folder / "g").samefile(self.dir / folder / "h"))

    def test_one_that_was_not_selected(self):
        self.extract("b")
        self.check("out/b")

    def test_one_that_exists_already(self):
        self.write("out/a/f", "mine")
        self.extract("--skip-existing")
        self.check("out/b")
        self.assertEqual(b"mine", self.read("out/a/f"))
        self.shell("cat a.tar | pleat extract - -C out --skip-existing")

    def test_one_whose_stripped_path_is_another_entrys(self):
        self.extract("--strip-components", 1)
        self.check("out")

    def test_one_that_could_not_be_replaced(self):
        self.need_tools("setpriv")
        self.write("out/a/f", "mine")
        self.shell("tar cf a.tar a/f b/g b/h; chmod 555 out/a")
        self.extract("--overwrite", prefix=HUMBLY, status=1)
        self.check("out/b")

    def test_a_link_to_a_newer_version_that_is_still_to_come(self):
        link = {"type": tarfile.LNKTYPE}
        self.craft(
            ("b/g", b"old", {}),
            ("a/f", b"first\n", {}),
            ("b/g", b"", {**link, "linkname": "a/f"}),
            ("b/h", b"", {**link, "linkname": "b/g"}),
        )
        self.extract("b")
        self.check("out/b")

    def test_one_that_came_through_a_pipe(self):
        self.shell("cat a.tar | pleat extract - b -C out")
        self.check("out/b")

    def test_copies_count_against_the_size_limit(self):
        self.extract("--max-size", 12)
        env = self.acting(FS_LINK_ERROR=str(errno.EPERM))
        self.assertIn(
            "--max-size", self.extract("--overwrite", "--max-size", 20, env=env, status=2)
        )
