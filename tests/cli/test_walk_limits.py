"""--one-file-system and --exclude-caches, and the atime of what is read."""

import os

from cli.file_systems import FileSystemCase
from harness import Case, words

TAG = "Signature: 8a477f597d28d172789f06886806bc55"


class LimitCase(Case):
    def tar_names(self, archive):
        return sorted(self.command("tar", "tf", archive).out.split())


class Caches(LimitCase):
    def test_as_in_tar(self):
        for folder, tag in (
            ("bare", TAG),
            ("commented", TAG + "\n# a cache\n"),
            ("short", TAG[:-1]),
            ("late", " " + TAG),
        ):
            self.write(f"d/{folder}/CACHEDIR.TAG", tag)
            self.write(f"d/{folder}/sub/data")
        self.shell("mkdir -p d/folder/CACHEDIR.TAG; touch d/folder/data")
        for path in "d", "d/bare", "d/bare/sub":
            self.pleat("create", "-f", "ours.tar", path, "--exclude-caches")
            self.command("tar", "cf", "gnu.tar", "--exclude-caches", path)
            self.assertEqual(self.tar_names("gnu.tar"), self.tar_names("ours.tar"))
        self.pleat("create", "all.tar", "d")
        self.assertIn("d/bare/sub/data", self.entries("all.tar"))

    def test_a_fifo_is_no_tag(self):
        self.shell("mkdir d; mkfifo d/CACHEDIR.TAG; touch d/data")
        self.pleat("create", "a.tar", "d", "--exclude-caches")
        self.assertIn("d/data", self.entries("a.tar"))

    def test_it_is_a_note(self):
        self.write("d/cache/CACHEDIR.TAG", TAG)
        argv = "create", "-f", "a.zip", "d", "--exclude-caches"
        self.assertIn("d/cache: its content is left out", self.pleat(*argv).err)
        self.assertEqual("", self.pleat(*argv, "-q").err)

    def test_a_sync_treats_it_as_an_exclusion(self):
        self.write("d/cache/stays", "old")
        self.write("d/cache/goes")
        self.pleat("create", "a.pleat", "d")
        self.shell("cd d/cache; rm goes; echo new > stays; touch fresh")
        self.write("d/cache/CACHEDIR.TAG", TAG)
        self.pleat("add", "a.pleat", "d", "--sync", "--exclude-caches")
        self.assertEqual(
            ["d/", "d/cache/", "d/cache/CACHEDIR.TAG", "d/cache/stays"],
            list(self.entries("a.pleat")),
        )
        self.assertEqual("old", self.pleat("cat", "a.pleat", "d/cache/stays").out)


class MountPoints(LimitCase):
    def mounted(self, script):
        """Runs the script where d/mnt and d/mnt/inner are file systems of their own."""
        self.need_tools("unshare")
        self.write("d/own")
        (self.dir / "d/mnt").mkdir()
        unshare = "unshare", "--map-root-user", "--mount"
        if self.command(
            *unshare, "mount", "-t", "tmpfs", "x", "d/mnt", status=range(99)
        ).returncode:
            self.skipTest("nothing can be mounted")
        setup = (
            "mount -t tmpfs x d/mnt; mkdir d/mnt/inner; mount -t tmpfs x d/mnt/inner;"
            "touch d/mnt/file d/mnt/inner/file;"
        )
        return self.command(*unshare, "bash", "-ec", setup + script, env=self.in_path())

    def test_the_folder_is_stored_without_its_content(self):
        result = self.mounted("pleat create a.tar d --one-file-system")
        self.assertEqual(["d/", "d/mnt/", "d/own"], self.tar_names("a.tar"))
        self.assertIn("d/mnt: its content is left out", result.err)

    def test_each_path_has_its_own_file_system(self):
        result = self.mounted("pleat create a.tar d d/mnt --one-file-system")
        self.assertEqual(
            ["d/", "d/mnt/", "d/mnt/file", "d/mnt/inner/", "d/own"], self.tar_names("a.tar")
        )
        self.assertRegex(result.err, r"\A[^\n]*d/mnt/inner: its content is left out[^\n]*\n\Z")

    def test_a_sync_treats_it_as_an_exclusion(self):
        self.mounted(
            "pleat create a.tar d; rm d/mnt/inner/file; touch d/mnt/fresh;"
            "pleat add a.tar d --sync --one-file-system"
        )
        self.assertEqual(
            ["d/", "d/mnt/", "d/mnt/file", "d/mnt/inner/", "d/own"], self.tar_names("a.tar")
        )


class AccessTimes(FileSystemCase):
    PATHS = "d/small", "d/large", "d/.gitignore", "d/cache/CACHEDIR.TAG", "d/cache", "d"

    def test_reading_leaves_them_alone(self):
        self.write("d/small", "content")
        self.write("d/large", words(5_000_000))
        self.write("d/.gitignore", "*.o\n")
        self.write("d/cache/CACHEDIR.TAG", TAG)
        self.write("probe", "content", mtime=1000).read_bytes()
        if (self.dir / "probe").stat().st_atime == 1000:
            self.skipTest("the file system records no access")
        limits = "--gitignore --exclude-caches"
        for script in (
            *(f"pleat create a.{kind} d {limits}" for kind in ("zip", "tar", "7z", "pleat")),
            *(f"pleat add a.{kind} d --sync {limits}" for kind in ("zip", "tar", "pleat")),
            "pleat diff a.pleat d",
            "pleat add a.zip --stdin copy < d/small",
        ):
            for path in self.PATHS:
                os.utime(self.dir / path, (1000, 1_600_000_000))
            self.shell(script)
            for path in self.PATHS:
                self.assertEqual(1000, (self.dir / path).stat().st_atime, (script, path))

    def test_the_files_of_others_are_still_read(self):
        humbly = self.without("fowner")
        self.write("d/file", "content")
        self.shell("chown -R 1234 d")
        self.command(*humbly, "pleat", "create", "a.zip", "d", env=self.in_path())
        self.assertEqual("content", self.pleat("cat", "a.zip", "d/file").out)
