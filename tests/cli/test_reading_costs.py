"""The cost of reading grows no faster than the job. Work is counted, and not timed.

A limit on CPU time stands in only where the fault would exceed it many times over."""

import json
import os
import random
import resource
import unittest

import extentcraft
from cli.test_mount import foreground_mount, why_no_fuse, write_sparse
from harness import PLEAT, SANITIZED, SOURCE, Case, noise
from protected import ProtectedCase
from solid_reader import Archive

MIB, GIB = 1 << 20, 1 << 30
CPU_SECONDS = 10


def limit_cpu():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS + 1))


def need_fuse(case):
    if why_no_fuse():
        case.skipTest(why_no_fuse())


class CountedReads(ProtectedCase):
    """A block that is decoded again is read again, so the bytes that are read of the archive count
    the decoding."""

    ARCHIVE = "a.pleat"

    def setUp(self):
        super().setUp()
        self.need_tools("cc")
        source = SOURCE / "tests/cli/read_log_shim.c"
        self.command("cc", "-shared", "-fPIC", "-D_GNU_SOURCE", source, "-o", "shim.so", "-ldl")
        self.logging = {"LD_PRELOAD": "./shim.so", "READ_LOG_OF": self.ARCHIVE, "READ_LOG": "log"}

    def times_read(self):
        return sum(map(int, self.read("log").split())) / (self.dir / self.ARCHIVE).stat().st_size


class EditedImage(CountedReads):
    """Scattered edits make the image's extents alternate between the blocks of all its versions,
    and what must be kept of those blocks does not fit into memory."""

    SIZE, VERSIONS, EDITS = 32 * MIB, 13, 40
    METHOD = "-m", "store,block=2M"
    MEMORY = "--memory", "24M"

    def make_history(self, is_encrypted, is_compacted):
        """Returns the options that open the archive."""
        rng = random.Random(1)
        key = ("--identity", "me.key") * is_encrypted
        lock = ("--recipient", self.identity("me.key")) if is_encrypted else ()
        with open(self.write("image", noise(self.SIZE)), "r+b", buffering=0) as image:
            self.pleat("create", "a.pleat", "image", *self.METHOD, *lock)
            for _ in range(self.VERSIONS - 1):
                for _ in range(self.EDITS):
                    os.pwrite(image.fileno(), rng.randbytes(512), rng.randrange(self.SIZE - 512))
                self.pleat("add", "a.pleat", "image", *self.METHOD, *key)
        if is_compacted:
            self.pleat("compact", "a.pleat", "--keep", "1", *key)
        return key

    def by_cat(self, *options):
        return self.pleat("cat", "a.pleat", "image", *options, env=self.logging).stdout

    def by_extract(self, *options):
        self.pleat("extract", "a.pleat", "-C", "out", "--overwrite", *options, env=self.logging)
        return self.read("out/image")

    def by_mount(self, *options):
        need_fuse(self)
        with foreground_mount(self, "a.pleat", *options, env=self.logging):
            return self.read("view/image")

    def check(self, is_encrypted, is_compacted):
        key = self.make_history(is_encrypted, is_compacted)
        for read in self.by_cat, self.by_extract, self.by_mount:
            for threads in "-T1", "-T3":
                with self.subTest(read.__name__, threads=threads):
                    self.assertTrue(self.read("image") == read(threads, *self.MEMORY, *key))
                    self.assertGreater(self.times_read(), 0.4, "the shim has missed reads")
                    self.assertLess(self.times_read(), 1.2)

    def test_a_plain_archive_is_read_once(self):
        self.check(is_encrypted=False, is_compacted=False)

    def test_an_encrypted_archive_is_read_once(self):
        self.check(is_encrypted=True, is_compacted=False)

    def test_a_second_name_of_the_image_costs_one_more_reading(self):
        self.make_history(is_encrypted=False, is_compacted=False)
        os.link(self.dir / "image", self.dir / "link")
        self.pleat("add", "a.pleat", "image", "link", *self.METHOD)
        self.assertTrue(self.read("image") * 2 == self.by_cat("link", *self.MEMORY))
        self.assertLess(self.times_read(), 2.2)

    def test_compact_puts_the_image_back_in_order(self):
        self.make_history(is_encrypted=False, is_compacted=False)
        self.assertGreater(len(Archive(self.read("a.pleat")).contents[-1]), 200)
        self.pleat("compact", "a.pleat", "--keep", "1", *self.MEMORY)
        (extents,) = Archive(self.read("a.pleat")).contents
        # A block that is wanted whole, as the last version's is, is copied and stays apart.
        self.assertLess(len(extents), 3 * self.EDITS)
        self.assertTrue(self.read("image") == self.pleat("cat", "a.pleat", "image").stdout)

    def test_a_compacted_plain_archive_is_read_once(self):
        self.check(is_encrypted=False, is_compacted=True)

    def test_a_compacted_encrypted_archive_is_read_once(self):
        self.check(is_encrypted=True, is_compacted=True)


class Ranges(CountedReads):
    def test_a_range_of_several_files_costs_only_its_blocks(self):
        for seed in range(3):
            self.write(f"d/{seed}", noise(16 * MIB, seed))
        self.pleat("create", "a.pleat", "d", "-m", "store,block=1M")
        argv = "cat", "a.pleat", "d/*", "--range", "9000000-9000009", "-T1"
        expected = b"".join(self.read(f"d/{seed}")[9000000:9000010] for seed in range(3))
        self.assertEqual(expected, self.pleat(*argv, env=self.logging).stdout)
        self.assertLess(self.times_read(), 0.1)


class SolidFolders(CountedReads):
    ARCHIVE = "a.7z"

    def test_names_that_collide_make_no_folder_be_decoded_again(self):
        for number in range(40):
            self.write(f"d/{number:02}/{min(number, 30)}", noise(100_000, number))
        self.pleat("create", "a.7z", "d", "-m", "xz,block=8M", "-1")
        for threads in "-T1", "-T3":
            self.pleat(
                "extract", "a.7z", "-j", "--overwrite", "-C", "out", threads, env=self.logging
            )
            self.assertEqual(self.read("d/39/30"), self.read("out/30"))
            self.assertEqual(self.read("d/29/29"), self.read("out/29"))
            self.assertLess(abs(self.times_read() - 1), 0.2)


class ManyVersions(Case):
    @unittest.skipIf(SANITIZED, "a sanitizer's own memory would be measured")
    def test_the_memory_of_test_does_not_grow_with_the_versions(self):
        """Each version rewrites most pages of an index that has 1 MB of names."""
        self.need_tools("/usr/bin/time")
        rng = random.Random(1)
        names = [f"d/{number % 30}/{rng.randbytes(120).hex()}" for number in range(4000)]
        for name in names:
            self.write(name, name[-9:])
        self.pleat("create", "a.pleat", "d", "-1")
        peak_mib = {}
        for version in range(2, 81):
            edited = rng.sample(names, 25)
            for name in edited:
                self.write(name, f"{name[-9:]} {version}")
            self.pleat("add", "a.pleat", *edited, "-1")
            if version in (20, 80):
                said = self.command("/usr/bin/time", "-f%M", PLEAT, "test", "a.pleat", "-T1").err
                peak_mib[version] = int(said.split()[-1]) / 1024
        self.assertLess(peak_mib[80], peak_mib[20] + 16, peak_mib)
        self.pleat("test", "a.pleat", "--memory", "48M")


class SharedExtents(Case):
    """Entries times extents is 4e10."""

    ENTRIES, EXTENTS = 40_000, 1_000_000

    def setUp(self):
        super().setUp()
        self.write("a.pleat", extentcraft.build(self.ENTRIES, self.EXTENTS))

    def test_list(self):
        entries = self.entries("a.pleat", preexec_fn=limit_cpu).values()
        self.assertEqual([self.EXTENTS] * self.ENTRIES, [entry["size"] for entry in entries])

    def test_test(self):
        self.pleat("test", "a.pleat", preexec_fn=limit_cpu)

    def test_diff(self):
        self.pleat("diff", "a.pleat", "--against", "a.pleat", preexec_fn=limit_cpu)

    def test_an_update_and_a_compaction(self):
        self.write("new")
        self.pleat("add", "a.pleat", "new", preexec_fn=limit_cpu)
        self.pleat("compact", "a.pleat", preexec_fn=limit_cpu)
        self.assertEqual(self.ENTRIES + 1, len(self.entries("a.pleat")))

    def test_mount(self):
        need_fuse(self)
        with foreground_mount(self, "a.pleat", preexec_fn=limit_cpu) as view:
            names = os.listdir(view)
            self.assertEqual(self.ENTRIES, len(names))
            for name in names[::20]:
                self.assertEqual(self.EXTENTS, (view / name).stat().st_size)
            self.assertTrue(extentcraft.content(self.EXTENTS) == (view / names[-1]).read_bytes())


class HugeHoles(Case):
    SIZE = 512 * GIB
    PARTS = {0: b"boot", 300 * GIB: noise(9000)}

    def setUp(self):
        super().setUp()
        write_sparse(self, "image", self.SIZE, self.PARTS)
        self.pleat("create", "a.pleat", "image", preexec_fn=limit_cpu)

    def assert_diff(self, is_same, *options):
        argv = "diff", "--json", "a.pleat", *options
        result = self.pleat(*argv, status=int(not is_same), preexec_fn=limit_cpu)
        expected = [] if is_same else [{"name": "image", "change": "changed"}]
        self.assertEqual(expected, json.loads(result.stdout)["differences"])

    def test_diff_with_the_disk(self):
        self.assert_diff(True)
        for byte in b"\0", b"\1":
            write_sparse(self, "image", self.SIZE, {**self.PARTS, 400 * GIB + 5: byte})
            self.assert_diff(byte == b"\0")

    def test_diff_of_two_versions(self):
        for byte in b"\0", b"\1":
            write_sparse(self, "image", self.SIZE, {**self.PARTS, 400 * GIB + 5: byte})
            self.pleat("add", "a.pleat", "image", preexec_fn=limit_cpu)
            self.assert_diff(byte == b"\0", "--at", "1", "--at", "-1")
