"""The tar files that pleat writes, as GNU tar, bsdtar and Python's tarfile read them."""

import os
import tarfile

from harness import PLEAT, Case, noise, words
from tarcraft import END, member, pax, sparse_forms

LONG = "folder/" * 40 + "n" * 150
SUFFIXES = ("tar", "tar.gz", "tgz", "tar.bz2", "tar.xz", "tar.zst", "tar.Z")


class TarWriting(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("tar", "bsdtar")

    def members(self, archive):
        with tarfile.open(self.dir / archive) as opened:
            return {each.name: each for each in opened}

    def extract_with_each(self, archive):
        """Yields each program's name, which is also the folder that it has extracted to."""
        for name, program in (("gnu", "tar"), ("bsd", "bsdtar"), ("ours", PLEAT)):
            self.shell(f"rm -rf {name}; mkdir {name}")
            self.command(program, "x" if name == "ours" else "xf", archive, "-C", name)
            yield name

    def assert_judges_agree(self, archive, tree="tree"):
        self.command("tar", "--compare", "-f", archive)
        for folder in self.extract_with_each(archive):
            self.assert_same_tree(tree, f"{folder}/{tree}")


class Trees(TarWriting):
    def test_every_compression(self):
        self.need_tools("bzip2", "xz", "zstd", "compress")
        self.need_plugin("xz")
        self.need_plugin("zstd")
        self.make_tree(large=300_000)
        for suffix in SUFFIXES:
            with self.subTest(suffix):
                self.pleat("create", f"a.{suffix}", "tree")
                self.assert_judges_agree(f"a.{suffix}")
                self.assertEqual(self.read("a.tar"), self.command("bsdcat", f"a.{suffix}").stdout)

    def test_an_ordinary_tree_is_plain_ustar(self):
        self.make_tree()
        self.write("tree/" + "d" * 150 + "/" + "f" * 100)
        self.pleat("create", "a.tar", "tree")
        extended = [name for name, each in self.members("a.tar").items() if each.pax_headers]
        self.assertEqual(["tree/" + "d" * 150], extended)
        self.assertEqual(0, len(self.read("a.tar")) % 10240)

    def test_long_and_odd_names(self):
        odd = [LONG, "é" * 100, "caf\udce9", "\udcff" * 120, "a b\n=c", "d" * 94 + "/" + "f" * 101]
        for number, name in enumerate(odd):
            self.write(f"tree/{name}", f"{number}")
            (self.dir / f"tree/soft{number}").symlink_to(name)
            os.link(self.dir / "tree" / name, self.dir / f"tree/zz-hard{number}")
        for name in ("cafe\u0301", "caf\u00e9"):
            self.write(f"tree/{name}", name)
        self.pleat("create", "a.tar", "tree")
        self.assert_judges_agree("a.tar")
        members = self.members("a.tar")
        for number, name in enumerate(odd):
            self.assertEqual(name, members[f"tree/soft{number}"].linkname)
            file, link = sorted([f"tree/{name}", f"tree/zz-hard{number}"], key=os.fsencode)
            self.assertTrue(members[file].isfile())
            self.assertEqual(file, members[link].linkname)

    def test_times_outside_ustar(self):
        times = {"early": -86400 * 10**9, "late": 2**33 * 10**9 + 250_000_000}
        for name, time in times.items():
            os.utime(self.write(f"tree/{name}"), ns=(time, time))
        self.pleat("create", "a.tar", "tree")
        self.assert_judges_agree("a.tar")
        self.assertEqual(-86400, self.members("a.tar")["tree/early"].mtime)

    def test_sparse_members(self):
        long = "n" * 120
        self.shell(
            "mkdir tree; cd tree; truncate -s 3M hole ends; echo data >> ends;"
            f"echo data > {long}; truncate -s 2M {long}; echo more >> {long}; truncate -s 3M {long}"
        )
        self.pleat("create", "--sparse", "a.tar", "tree")
        self.assertLess(len(self.read("a.tar")), 200_000)
        self.assert_judges_agree("a.tar")
        for folder in ("gnu", "ours"):
            self.assertLess((self.dir / folder / "tree" / long).stat().st_blocks, 1000)
        with tarfile.open(self.dir / "a.tar") as archive:
            for name in ("hole", "ends", long):
                content = archive.extractfile(f"tree/{name}").read()
                self.assertEqual(self.read(f"tree/{name}"), content)


class Metadata(TarWriting):
    def setUp(self):
        super().setUp()
        self.need_tools("setfacl", "getfacl", "getfattr")
        file = self.write("tree/d/f", "content")
        os.mkfifo(self.dir / "tree/fifo")
        try:
            os.setxattr(file, "user.binary", b"\0\xff\n=")
            os.setxattr(file, "user.é", b"text")
            os.setxattr(file.parent, "user.folder", b"1")
        except OSError:
            self.skipTest("the file system has no extended attributes")
        self.shell("setfacl -m u:daemon:r,g:4321:rw tree/d/f; setfacl -dm u:4322:rx tree/d")
        if os.getuid() == 0:
            os.chown(file, 3_000_000, 1)

    def described(self, folder):
        script = "getfacl -n d d/f; getfattr -de hex d d/f; stat -c '%n %F %a %u %g' d d/f fifo"
        return self.shell(script, cwd=self.dir / folder / "tree").out

    def test_the_judges_restore_it(self):
        self.pleat("create", "a.tar", "tree")
        for judge in ("tar", "bsdtar"):
            self.shell(f"mkdir {judge}; {judge} -xpf a.tar --acls --xattrs -C {judge}")
            self.assertEqual(self.described("."), self.described(judge), judge)

    def test_pleat_restores_what_they_recorded(self):
        for number, tool in enumerate(
            ("tar --acls --xattrs", "tar --xattrs --xattrs-include='*'", "bsdtar", "bsdtar --posix")
        ):
            self.shell(f"{tool} -cf - tree | pleat extract - --keep-metadata -C {number}")
            self.assertEqual(self.described("."), self.described(f"{number}"), tool)

    def test_reproducible_leaves_it_out(self):
        self.pleat("create", "--reproducible", "a.tar", "tree")
        for each in self.members("a.tar").values():
            self.assertEqual((0, 0, "", {}), (each.uid, each.gid, each.uname, each.pax_headers))


class Conversions(TarWriting):
    def test_all_that_a_header_holds_survives(self):
        records = {
            "uid": 1 << 31,
            "uname": "u" * 40,
            "SCHILY.xattr.user.a%3Db": "c",
            "mtime": "1.5",
        }
        device = {329: b"0000010\0", 337: b"0000021\0", 297: b"disk"}
        data = pax(records) + member("f", b"1") + member("h", kind="1", link="f")
        data += member("c", kind="3", at=device) + member("b", kind="4", at=device)
        self.write("a.tar", data + member("p", kind="6") + END)
        self.pleat("convert", "a.tar", "b.tar.gz")
        fields = "type linkname mode mtime uid gid uname gname devmajor devminor".split()
        before, after = (
            {name: [getattr(each, field) for field in fields] for name, each in members.items()}
            for members in (self.members("a.tar"), self.members("b.tar.gz"))
        )
        self.assertEqual(before, after)
        self.assertEqual("c", self.members("b.tar.gz")["f"].pax_headers["SCHILY.xattr.user.a%3Db"])

    def test_regions_of_any_size_stay_where_they_were(self):
        regions = [(3, 2), (5000, 700), (5800, 1), (90_000, 3), (100_000, 0)]
        self.write("a.tar", sparse_forms("f", 100_000, regions, noise(706))["1.0"] + END)
        expected = self.command("bsdtar", "xOf", "a.tar").stdout
        for options in ([], ["--sparse"]):
            self.pleat("convert", "-f", "a.tar", "b.tar", *options)
            self.assertEqual(bool(options), self.members("b.tar")["f"].issparse())
            for folder in self.extract_with_each("b.tar"):
                self.assertEqual(expected, self.read(f"{folder}/f"), folder)

    def test_from_a_zip_and_through_a_pipe(self):
        self.make_tree()
        self.pleat("create", "a.zip", "tree")
        self.shell("pleat convert a.zip - --format tar.gz > a.tgz")
        for folder in self.extract_with_each("a.tgz"):
            self.assert_same_tree("tree", f"{folder}/tree")


class Updates(TarWriting):
    def test_add_and_delete_keep_the_rest_of_another_tools_archive(self):
        for form in ("gnu", "pax"):
            for archive in ("a.tar", "a.tar.gz"):
                with self.subTest(form=form, archive=archive):
                    self.shell("rm -rf tree")
                    self.make_tree()
                    self.write(f"tree/{LONG}", "long")
                    self.shell(f"truncate -s 1M tree/hole; tar -SH {form} -caf {archive} tree")
                    self.write("tree/readme.txt", words(700, 5), mtime=1_700_000_000)
                    self.write("tree/bin/new", "new")
                    self.pleat("add", archive, "tree/readme.txt", "tree/bin")
                    self.pleat("delete", archive, "tree/empty")
                    (self.dir / "tree/empty").unlink()
                    self.assert_judges_agree(archive)
