"""A later entry of a tar file replaces the earlier of its name, also if it is of another type."""

import gzip
import itertools
import os

from cli.test_mount import MountCase
from harness import Case, noise, snapshot
from tarcraft import END, member

KINDS = ("file", "empty folder", "symlink", "hard link")
CHANGES = [*itertools.product(KINDS, [*KINDS, "full folder"])]
CHANGES += [(first, second, first) for first, second in itertools.permutations(KINDS, 2)]


def version(name, kind, number=0):
    if kind == "file":
        return member(name, b"version %d" % number)
    if kind in ("symlink", "hard link"):
        return member(name, kind="2" if kind == "symlink" else "1", link="target")
    inside = member(f"{name}/inside", b"inside") if kind == "full folder" else b""
    return member(f"{name}/", kind="5") + inside


def every_change():
    """A name with ".txt" sorts between a file and the folder of the same name."""
    data = member("target", b"target")
    for name, kinds in enumerate(CHANGES):
        data += b"".join(version(name, kind, number) for number, kind in enumerate(kinds))
        data += member(f"{name}.txt")
    return data + END


class EveryChange(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("tar")
        self.write("a.tar", every_change())
        self.shell("mkdir judged; tar xpf a.tar -C judged")

    def test_extract(self):
        for threads in (1, 4):
            self.pleat("extract", "a.tar", "-C", threads, "-T", threads)
            self.assert_same_tree("judged", f"{threads}", times=False)

    def test_a_dry_run_and_diff(self):
        self.pleat("extract", "a.tar", "-C", "out", "--dry-run")
        self.assertEqual("", self.pleat("diff", "a.tar", "-C", "judged").out)

    def test_convert(self):
        for archive in ("b.zip", "b.7z", "b.pleat", "b.tar"):
            with self.subTest(archive):
                self.pleat("convert", "a.tar", archive, "--verify")
                self.pleat("extract", archive, "-C", f"{archive}.out")
                self.assert_same_tree("judged", f"{archive}.out", times=False)

    def test_convert_replaces_no_folder_with_content_and_nothing_of_another_source(self):
        self.write("one.tar", version("a", "full folder") + version("a", "file") + END)
        self.assertIn("duplicate", self.pleat("convert", "one.tar", "b.zip", status=1).err)
        for first, second in itertools.permutations(["file", "empty folder"]):
            self.write("one.tar", version("a", first) + END)
            self.write("two.tar", version("a", second) + END)
            said = self.pleat("convert", "-f", "one.tar", "two.tar", "b.zip", status=1).err
            self.assertIn("duplicate", said)


class Mounted(MountCase):
    def test_every_change(self):
        self.write("a.tar", every_change())
        self.pleat("extract", "a.tar", "-C", "out")
        self.mount("a.tar")
        self.assert_same_tree("out", "view", times=False)


class Guards(Case):
    def extract(self, *members, options=(), status=0):
        """A dry run must foresee the exit status."""
        self.write("a.tar", b"".join(members) + END)
        self.pleat("extract", "a.tar", "-C", "out", "--dry-run", *options, status=status)
        return self.pleat("extract", "a.tar", "-C", "out", *options, status=status).err

    def test_a_folder_with_content_stays(self):
        said = self.extract(version("a", "full folder"), version("a", "file"), status=1)
        self.assertIn("a folder of this name is in the way", said)
        self.assertEqual(b"inside", self.read("out/a/inside"))

    def test_what_was_on_the_disk_goes_only_with_overwrite(self):
        self.shell("mkdir -p out/folder; echo mine > out/file")
        members = [version("file", "file"), version("file", "full folder")]
        members += [version("folder", "empty folder"), version("folder", "file")]
        before = snapshot(self.dir / "out", times=False)
        for options in ([], ["--skip-existing"]):
            self.extract(*members, options=options, status=1)
            self.assertEqual(before, snapshot(self.dir / "out", times=False))
        self.extract(*members, options=["--overwrite"])
        self.assertEqual(b"inside", self.read("out/file/inside"))
        self.assertEqual(b"version 0", self.read("out/folder"))

    def test_nothing_goes_through_a_link_that_was_or_becomes_a_folder(self):
        outside = self.write("outside/inside", "mine").parent
        os.chmod(outside, 0o700)
        before = snapshot(outside), outside.stat().st_mode, outside.stat().st_mtime_ns
        link = member("a", kind="2", link="../outside")
        self.extract(version("a", "empty folder"), link, member("a/inside", b"1"), status=1)
        self.assertTrue((self.dir / "out/a").is_symlink())
        self.shell("rm -r out")
        self.extract(link, version("a", "full folder"))
        self.assertFalse((self.dir / "out/a").is_symlink())
        after = snapshot(outside), outside.stat().st_mode, outside.stat().st_mtime_ns
        self.assertEqual(before, after)

    def test_a_file_does_not_get_the_time_of_the_folder_before_it(self):
        self.extract(member("a/", kind="5", mtime=1000), member("a", b"1", mtime=2000))
        self.assertEqual(2000, (self.dir / "out/a").stat().st_mtime)

    def test_a_failed_checksum_takes_all_back(self):
        data = bytearray(gzip.compress(every_change() + member("last", noise(1 << 20)) + END))
        data[-8] ^= 1
        self.write("a.tgz", bytes(data))
        said = self.pleat("extract", "a.tgz", "-C", "out", status=2).err
        self.assertEqual(1, len(said.splitlines()), said)
        self.assertEqual([], os.listdir(self.dir / "out"))
