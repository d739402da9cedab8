"""`pleat mount --all-versions`, on real mounts."""

import errno
import os
import random
import re
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor

import solidcraft
import wrapcraft
from cli.test_mount import MIB, MountCase, data_regions, foreground_mount, is_mounted, write_sparse
from cli.test_reading_costs import CountedReads
from harness import ENVIRONMENT, PLEAT, SANITIZED, noise, words
from protected import BLOCK, COMMIT, HEADER_SIZE, ProtectedCase, flipped, records
from solid_reader import Archive

ALL = "--all-versions"
MARCH_FIRST = 1772330400  # 2026-03-01T02:00:00Z
DAY = 86400
# More than a mount keeps loaded.
MANY = 40


class VersionsCase(MountCase, ProtectedCase):
    def back_up(self, *options, at=None, source="t", cwd=None):
        """Adds a version. One with a time `at` has no file that is newer."""
        archive = self.dir / "a.pleat"
        command = ("add", "--sync") if archive.exists() else ("create",)
        env = None if at is None else {"SOURCE_DATE_EPOCH": str(at)}
        dated = ("--reproducible",) * (at is not None)
        self.pleat(*command, archive, source, *dated, *options, env=env, cwd=cwd)

    def count_to(self, last, *options):
        for number in range(1, last + 1):
            self.write("t/f", "x" * number)
            self.back_up(*options)

    def folders(self):
        return sorted(self.view.iterdir())

    def texts(self):
        return [(folder / "t/f").read_text() for folder in self.folders()]

    def assert_fails(self, call, *arguments):
        with self.assertRaises(OSError) as caught:
            call(*arguments)
        self.assertEqual(errno.EIO, caught.exception.errno)

    def spoil(self, kind, number):
        """Damages each copy of a record."""
        data = self.read("a.pleat")
        for record in records(data, kind):
            if int.from_bytes(record.header[24:32], "little") == number:
                data = flipped(data, record.offset + HEADER_SIZE + 5)
        self.assertNotEqual(self.read("a.pleat"), data)
        self.write("a.pleat", data)


class Names(VersionsCase):
    def date(self, *times):
        for number, time in enumerate(times, 1):
            self.write("t/f", str(number))
            self.back_up(at=time)

    def shown(self):
        return [(folder.name, int(text)) for folder, text in zip(self.folders(), self.texts())]

    def test_dates_in_any_order_and_in_local_time(self):
        self.date(MARCH_FIRST, MARCH_FIRST - DAY, MARCH_FIRST + 61, MARCH_FIRST)
        self.assertEqual("", self.mount("a.pleat", ALL, env={"TZ": "EST5"}).err)
        expected = [
            ("2026-02-27T210000", 2),
            ("2026-02-28T210000", 1),
            ("2026-02-28T210000_2", 4),
            ("2026-02-28T210101", 3),
        ]
        self.assertEqual(expected, self.shown())
        times = [folder.stat().st_mtime - MARCH_FIRST for folder in self.folders()]
        self.assertEqual([-DAY, 0, 0, 61], times)
        self.assertEqual(6, self.view.stat().st_nlink)
        for absent in "latest", "2026-02-28T21000", "2026-02-28T210000_1", "0":
            self.assertFalse((self.view / absent).exists())

    def test_the_hour_that_repeats_in_autumn(self):
        first = 1792888200  # 2026-10-25T00:30:00Z
        self.date(first, first + 3600)
        self.mount("a.pleat", ALL, env={"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"})
        self.assertEqual([("2026-10-25T023000", 1), ("2026-10-25T023000_2", 2)], self.shown())

    def test_many_of_one_second_sort_in_order(self):
        self.date(*[MARCH_FIRST] * 11)
        self.mount("a.pleat", ALL)
        suffixes = ["", *(f"_{number:02}" for number in range(2, 12))]
        self.assertEqual(
            [("2026-03-01T020000" + suffix, n) for n, suffix in enumerate(suffixes, 1)],
            self.shown(),
        )

    def test_a_time_that_is_no_date(self):
        self.date(2**62, MARCH_FIRST)
        self.mount("a.pleat", ALL)
        self.assertEqual([("2026-03-01T020000", 2), ("undated", 1)], self.shown())

    def test_a_folder_has_the_mode_and_time_of_its_dot_entry(self):
        self.write("t/#sorts before the dot")
        os.chmod(self.dir / "t", 0o710)
        os.utime(self.dir / "t", (1000, 1000))
        self.back_up(source=".", cwd=self.dir / "t")
        self.mount("a.pleat", ALL)
        status = self.folders()[0].stat()
        self.assertEqual((stat.S_IFDIR | 0o710, 1000), (status.st_mode, status.st_mtime))

    def test_refusals(self):
        self.count_to(1)
        self.shell("pleat c a.zip t; pleat c a.tar.gz t")
        self.assertIn("--at", self.mount("a.pleat", ALL, "--at", "1", status=2).err)
        for archive in "a.zip", "a.tar.gz":
            self.assertIn("has no versions", self.mount(archive, ALL, status=2).err)
        self.assertFalse(is_mounted(self.view))


class Reading(VersionsCase):
    def test_each_folder_is_its_version(self):
        self.make_tree("t")
        changes = [
            lambda: None,
            lambda: self.write("t/a.gz", wrapcraft.gzip(words(MIB), 1)),
            lambda: self.write("t/large", words(5 * MIB, 1)),
            lambda: self.shell("gzip -dc t/a.gz > t/plain; rm t/a.gz t/readme.txt"),
        ]
        for number, change in enumerate(changes):
            change()
            self.back_up("-1" if number != 1 else "-5")
            self.shell(f"cp -a t was{number}")
        for order in [0, 1, 2, 3], [3, 1, 0, 2]:
            with foreground_mount(self, "a.pleat", ALL, "--cache", "1M"):
                for number in order:
                    self.assert_same_tree(f"was{number}", self.folders()[number] / "t")

    def test_inodes_differ_between_versions_and_links_stay_within_one(self):
        write_sparse(self, "t/sparse", 9 * MIB, {3 * MIB: noise(1 << 16)})
        self.write("t/one", "content")
        os.link(self.dir / "t/one", self.dir / "t/two")
        self.count_to(2)
        self.mount("a.pleat", ALL)
        inodes = {self.view.stat().st_ino}
        for folder in self.folders():
            one, two = (folder / "t/one").stat(), (folder / "t/two").stat()
            self.assertEqual((one.st_ino, 2), (two.st_ino, two.st_nlink))
            self.assertEqual([(3 * MIB, 3 * MIB + (1 << 16))], data_regions(folder / "t/sparse"))
            self.assertTrue(self.read("t/sparse") == (folder / "t/sparse").read_bytes())
            inodes |= {path.stat().st_ino for path in (folder, *folder.rglob("*"))}
        self.assertEqual(1 + 2 * 5, len(inodes))

    def test_an_open_file_outlasts_the_unloading_of_its_version(self):
        self.write("t/other", noise(MIB))
        self.count_to(MANY, "-1")
        with foreground_mount(self, "a.pleat", ALL):
            first = self.folders()[0]
            with open(first / "t/other", "rb") as file:
                self.assertEqual(["x" * n for n in range(1, MANY + 1)], self.texts())
                self.assertTrue(noise(MIB) == file.read())
                listed = {item.name: item.inode() for item in os.scandir(first / "t")}
                self.assertEqual(os.fstat(file.fileno()).st_ino, listed["other"])

    def test_many_threads_read_while_versions_are_loaded(self):
        large = words(6 * MIB)
        self.write("t/large", large)
        self.count_to(MANY, "-m", "deflate:1,block=256K")

        def visit(seed):
            rng = random.Random(seed)
            for _ in range(30):
                number, at = rng.randrange(MANY), rng.randrange(len(large))
                self.assertEqual("x" * (number + 1), (folders[number] / "t/f").read_text())
                got = self.part(folders[number] / "t/large", at, 600_000)
                self.assertTrue(large[at : at + 600_000] == got)

        with foreground_mount(self, "a.pleat", ALL, "--cache", "4M", "-T3"):
            folders = self.folders()
            with ThreadPoolExecutor(4) as pool:
                list(pool.map(visit, range(4)))


class Costs(VersionsCase, CountedReads):
    def test_a_block_that_versions_share_is_read_once(self):
        self.write("t/shared", noise(2 * MIB))
        self.count_to(MANY, "-0")
        with foreground_mount(self, "a.pleat", ALL, env=self.logging):
            for folder in self.folders():
                self.assertTrue(noise(2 * MIB) == (folder / "t/shared").read_bytes())
        self.assertTrue(0.8 < self.times_read() < 1.2, self.times_read())

    def test_a_long_listing_of_the_top_loads_no_version(self):
        """A version that is loaded has its hostile names reported."""
        self.write("a.pleat", solidcraft.build([solidcraft.entry(b"../up")]))
        with foreground_mount(self, "a.pleat", ALL, status=(0,)):
            self.assertIn("drwx", self.shell("ls -l view").out)
        with foreground_mount(self, "a.pleat", ALL, status=(1,)):
            self.assertEqual([], os.listdir(self.folders()[0]))

    def test_memory_does_not_grow_with_the_versions_visited(self):
        if SANITIZED:
            self.skipTest("a sanitizer holds on to freed memory")
        names = [solidcraft.entry(b"many/%05d" % number) for number in range(20_000)]
        self.write("a.pleat", solidcraft.build(names))
        for number in range(MANY):
            self.write("t/f", "x" * number)
            self.pleat("add", "-1", "a.pleat", "t")
        argv = PLEAT, "mount", "--foreground", ALL, "a.pleat", "view"
        run = subprocess.Popen(argv, cwd=self.dir, env=ENVIRONMENT)
        self.addCleanup(run.wait)
        self.addCleanup(run.terminate)
        self.wait_until(lambda: is_mounted(self.view))
        peaks = []
        for folder in self.folders():
            self.assertTrue((folder / "many/19999").exists())
            status = self.read(f"/proc/{run.pid}/status")
            peaks.append(int(re.search(rb"VmHWM:\s*(\d+)", status)[1]))
        # If all stayed loaded, the last 30 would take three times what the first 10 do.
        self.assertLess(peaks[-1] - peaks[10], (peaks[10] - peaks[0]) / 2)


class Protection(VersionsCase):
    def test_the_password_is_read_once_before_the_command_returns(self):
        self.write("right", "right")
        self.count_to(1, "--encrypt", "--password-file", "right")
        self.write("t/f", "second")
        self.back_up("--password-file", "right")
        options = ALL, "--password-file", "-"
        self.assertIn("wrong", self.mount("a.pleat", *options, stdin=b"no\n", status=2).err)
        self.mount("a.pleat", *options, stdin=b"right\n")
        self.assertEqual(["x", "second"], self.texts())

    def test_the_newest_signature_covers_all_that_its_hashes_reach(self):
        self.signer("me")
        trusting = ALL, "--signed-by", "me.pub"
        self.count_to(3)
        self.assertIn("version 3 is not signed", self.mount("a.pleat", *trusting, status=2).err)
        self.write("t/f", "signed")
        self.back_up("--sign", "me.key")
        self.mount("a.pleat", *trusting)
        self.assertEqual(["x", "xx", "xxx", "signed"], self.texts())
        self.spoil(COMMIT, 2)
        self.assertIn("does not reach", self.mount("a.pleat", *trusting, status=1).err)
        self.assertEqual(["xxx", "signed"], self.texts())


class Damage(VersionsCase):
    STORED = "-m", "store"

    def index_block(self, version):
        return Archive(self.read("a.pleat"), version).directory[0]

    def test_a_lost_commit_is_named_and_costs_only_its_version(self):
        self.count_to(3)
        self.spoil(COMMIT, 2)
        self.assertIn("version 2 is lost", self.mount("a.pleat", ALL, status=1).err)
        self.assertEqual(["x", "xxx"], self.texts())

    def test_a_lost_index_gives_eio_for_its_folder(self):
        self.count_to(3, *self.STORED)
        sound = self.read("a.pleat")
        for lost, status in (1, 0), (3, 1):
            self.write("a.pleat", sound)
            self.spoil(BLOCK, self.index_block(lost))
            said = self.mount("a.pleat", ALL, status=status).err
            self.assertEqual(status, said.count("the index of version 3 is lost\n"))
            folders = dict(enumerate(self.folders(), 1))
            self.assert_fails(os.listdir, folders[lost])
            self.assert_fails(os.stat, folders.pop(lost) / "t/f")
            self.assertEqual(2, len(folders))
            for number, folder in folders.items():
                self.assertEqual("x" * number, (folder / "t/f").read_text())

    def test_a_lost_page_of_names_gives_eio_for_the_listing(self):
        self.write("a.pleat", solidcraft.build([solidcraft.entry(b"b"), solidcraft.entry(b"a")]))
        with foreground_mount(self, "a.pleat", ALL, status=(1,)):
            self.assert_fails(os.listdir, self.folders()[0])
            self.assert_fails(os.stat, self.folders()[0] / "b")

    def test_a_file_whose_size_is_lost_is_listed_and_gives_eio(self):
        entries = [solidcraft.entry(b"lost", 7), solidcraft.entry(b"sound", 0)]
        self.write("a.pleat", solidcraft.build(entries, [[(0, 0, 2)]], [solidcraft.stored(b"ok")]))
        self.mount("a.pleat", ALL)
        (folder,) = self.folders()
        self.assertEqual(["lost", "sound"], os.listdir(folder))
        self.assert_fails(os.stat, folder / "lost")
        self.assertEqual(b"ok", (folder / "sound").read_bytes())

    def test_a_damaged_block_costs_only_its_files_and_parity_restores_it(self):
        for options in (), ("--recovery", "5"):
            (self.dir / "a.pleat").unlink(missing_ok=True)
            for seed in 1, 2:
                self.write("t/f", noise(9000, seed))
                self.back_up(*options)
            self.flip("a.pleat", self.read("a.pleat").index(noise(9000, 1)[:50]))
            self.mount("a.pleat", ALL)
            old, new = (folder / "t/f" for folder in self.folders())
            if options:
                self.assertEqual(noise(9000, 1), old.read_bytes())
            else:
                self.assert_eio(old)
            self.assertEqual(noise(9000, 2), new.read_bytes())
