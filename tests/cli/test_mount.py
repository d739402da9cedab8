"""`pleat mount`, on real mounts. tests/unit/test_mount.c has what needs none."""

import contextlib
import errno
import functools
import os
import random
import shutil
import signal
import stat
import subprocess
import tempfile
import time
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor

import solidcraft
import tarcraft
import wrapcraft
import zipcraft
from harness import BUILD, ENVIRONMENT, PLEAT, Case, noise, words
from solid_reader import blake2b

MIB = 1 << 20
LARGE = (words(MIB) + noise(1000)) * 7


def is_mounted(folder):
    with open("/proc/self/mounts", errors="replace") as mounts:
        return any(line.split()[1] == str(folder) for line in mounts)


def unmount(folder):
    if is_mounted(folder):
        subprocess.run(["fusermount3", "-uz", folder], check=True)


@functools.cache
def why_no_fuse():
    if not (BUILD / "formats/.libs/fuse.so").exists():
        return "the FUSE module is not built"
    if shutil.which("fusermount3") is None or not os.access("/dev/fuse", os.R_OK | os.W_OK):
        return "there is no fusermount3, or no access to /dev/fuse"
    with tempfile.TemporaryDirectory() as folder:
        tried = subprocess.run(
            [PLEAT, "mount", "-", folder], input=zipcraft.build(), capture_output=True
        )
        unmount(os.path.realpath(folder))
    is_forbidden = b"not permitted" in tried.stderr or b"Permission denied" in tried.stderr
    return "this system forbids mounts" if is_forbidden else None


@contextlib.contextmanager
def foreground_mount(case, archive, *options, status=(0,), env=None, **more):
    """Yields the mount's folder. Afterwards its exit status must be one of `status`."""
    view = case.dir.resolve() / "view"
    view.mkdir(exist_ok=True)
    argv = [PLEAT, "mount", "--foreground", archive, view, *map(str, options)]
    env = {**ENVIRONMENT, **(env or {})}
    with tempfile.TemporaryFile("w+", errors="replace") as messages:
        run = subprocess.Popen(
            argv, cwd=case.dir, env=env, stdin=subprocess.DEVNULL, stderr=messages, **more
        )
        was_mounted = False
        try:
            deadline = time.monotonic() + 300
            while run.poll() is None and not is_mounted(view) and time.monotonic() < deadline:
                time.sleep(0.002)
            was_mounted = is_mounted(view)
            if was_mounted:
                yield view
        finally:
            # A mount that has died may unmount itself meanwhile.
            subprocess.run(["fusermount3", "-uzq", view])
            try:
                run.wait(60)
            finally:
                run.kill()
            messages.seek(0)
            said = f"{argv} gave {run.returncode}:\n{messages.read()[-3000:]}"
            case.assertTrue(was_mounted and run.returncode in status, said)


class MountCase(Case):
    def setUp(self):
        super().setUp()
        if why_no_fuse():
            self.skipTest(why_no_fuse())
        self.view = self.dir.resolve() / "view"
        self.view.mkdir()
        self.addCleanup(unmount, self.view)

    def mount(self, archive, *options, **more):
        unmount(self.view)
        return self.pleat("mount", archive, "view", *options, timeout=60, **more)

    def part(self, name, offset, size):
        with open(self.view / name, "rb", buffering=0) as file:
            return os.pread(file.fileno(), size, offset)

    def assert_eio(self, name, offset=0):
        with self.assertRaises(OSError) as caught:
            self.part(name, offset, 100)
        self.assertEqual(errno.EIO, caught.exception.errno)

    def flip(self, name, offset):
        data = bytearray(self.read(name))
        data[offset] ^= 0x55
        self.write(name, bytes(data))


class Reading(MountCase):
    def test_each_format_shows_what_was_packed(self):
        self.need_tools("7zz", "zip")
        self.make_tree()
        self.write("tree/large", LARGE)
        for number in range(300):
            self.write(f"tree/many/file with a long name {number}", words(50 * number, 1))
        self.shell(
            "for a in a.zip a.tar; do pleat c $a tree; done; pleat c -1 a.pleat tree;"
            "zip -qry1 other.zip tree; zip -qry0 stored.zip tree; 7zz a -snl -mx1 a.7z tree"
        )
        for archive in "a.zip", "a.tar", "a.pleat", "other.zip", "stored.zip", "a.7z":
            with self.subTest(archive):
                self.assertEqual("", self.mount(archive).err)
                self.assert_same_tree("tree", "view/tree")

    def test_reads_at_random_places_from_many_threads_with_a_tiny_cache(self):
        self.need_tools("7zz", "zip")
        self.write("large", LARGE)
        self.shell(
            "pleat c a.zip large; pleat c -m deflate:1,block=1M a.pleat large;"
            "zip -q1 other.zip large; zip -q0 stored.zip large; 7zz a -m0=deflate -mx1 a.7z large"
        )
        places = random.Random(1).sample(range(len(LARGE)), 12) + [MIB - 10, len(LARGE) - 10]
        for archive in "a.zip", "a.pleat", "other.zip", "stored.zip", "a.7z":
            self.mount(archive, "--cache", "1M")
            with self.subTest(archive), ThreadPoolExecutor(4) as pool:
                for at, got in zip(
                    places, pool.map(lambda at: self.part("large", at, 999), places)
                ):
                    self.assertEqual(LARGE[at : at + 999], got)

    def test_unwrapped_files_in_order_and_at_random_places(self):
        members = {"first": LARGE, "b.jar": wrapcraft.zip_of({"a": words(3 * MIB, 1)})}
        large = self.write("tree/large", wrapcraft.gzip(wrapcraft.tar_of(members), 1)).read_bytes()
        for name, content in wrapcraft.files_of_each_kind().items():
            self.write(f"tree/{name}", content)
        self.pleat("create", "a.pleat", "tree", "-o", "block=1M")
        self.assertEqual("gzip", self.entries("a.pleat")["tree/large"]["unwrapper"])
        places = random.Random(1).sample(range(len(large)), 8)
        for cache in "1M", "200M":
            self.mount("a.pleat", "--cache", cache)
            with ThreadPoolExecutor(4) as pool:
                got = list(pool.map(lambda at: self.part("tree/large", at, 999), places))
            self.assertEqual([large[at : at + 999] for at in places], got)
            self.assert_same_tree("tree", "view/tree")

    def test_links_holes_and_special_files(self):
        with open(self.write("t/sparse"), "r+b") as sparse:
            for at in 3 * MIB, 9 * MIB:
                sparse.seek(at)
                sparse.write(noise(8192, at))
            sparse.truncate(12 * MIB)
        self.write("t/one", "content", mode=0o4755)
        self.shell("ln t/one t/two; mkfifo t/fifo; mkdir t/sub; tar cSf a.tar t; pleat c a.pleat t")
        for archive in "a.tar", "a.pleat":
            self.mount(archive)
            one, two = (self.view / "t/one").stat(), (self.view / "t/two").stat()
            self.assertEqual((two.st_ino, 2, 0o100755), (one.st_ino, one.st_nlink, one.st_mode))
            self.assertEqual(b"content", self.read("view/t/two"))
            self.assertTrue(self.read("t/sparse") == self.read("view/t/sparse"))
            self.assertTrue(stat.S_ISFIFO((self.view / "t/fifo").stat().st_mode))
            self.assertEqual(3, (self.view / "t").stat().st_nlink)

    def test_versions(self):
        self.shell("echo 1 > f; pleat c a.pleat f; echo two > f; pleat add a.pleat f")
        self.mount("a.pleat", "--at", "1")
        self.assertEqual(b"1\n", self.read("view/f"))
        self.mount("a.pleat")
        self.shell("echo third > f; pleat add a.pleat f; pleat compact a.pleat --keep 1")
        self.assertEqual(b"two\n", self.read("view/f"))

    def test_the_later_member_of_a_tar_file_counts_and_links_keep_the_earlier(self):
        link = tarcraft.member("link", kind="1", link="f")
        members = tarcraft.member("f", b"old") + link + tarcraft.member("./f", b"new")
        self.mount("-", stdin=members + bytes(1024))
        self.assertEqual([b"new", b"old"], [self.read("view/f"), self.read("view/link")])

    def test_the_password_is_checked_before_the_command_returns(self):
        self.need_tools("7zz")
        self.write("small", "text")
        self.write("large", LARGE)
        self.shell(
            "echo right > right; echo wrong > wrong; 7zz a -m0=deflate -mx1 -pright a.7z small large;"
            "for a in a.zip a.pleat; do pleat c -1 --encrypt --password-file right $a small large; done"
        )
        for archive in "a.zip", "a.7z", "a.pleat":
            self.assertIn("no terminal", self.mount(archive, status=2).err)
            self.assertIn("wrong", self.mount(archive, "--password-file", "wrong", status=2).err)
            self.assertFalse(is_mounted(self.view))
            self.mount(archive, "--password-file", "-", stdin=b"right\n")
            self.assertTrue((b"text", LARGE) == (self.read("view/small"), self.read("view/large")))

    def test_a_check_that_the_empty_password_passes_lets_no_other_in(self):
        header = bytes(12)
        empty, wrong = (zipfile._ZipDecrypter(word)(header)[-1] for word in (b"", b"wrong"))
        self.assertNotEqual(empty, wrong)
        locked = zipcraft.Entry("large", LARGE, payload=header + LARGE, flags=1, crc=empty << 24)
        self.write("a.zip", zipcraft.build(locked))
        self.write("typed", "wrong")
        self.assertIn(
            "wrong password", self.mount("a.zip", "--password-file", "typed", status=2).err
        )


class Damage(MountCase):
    def test_an_entry_whose_only_checksum_is_at_its_end_gives_no_byte(self):
        self.need_tools("7zz", "zip")
        self.write("a", "sound")
        for size in 5000, 6 * MIB:
            self.write("b", noise(size))
            self.shell(
                "rm -f *.zip *.7z *.pleat; zip -q0 stored.zip a b; 7zz a -m0=copy -ms=on a.7z a b"
            )
            with zipfile.ZipFile(self.dir / "other.zip", "w", zipfile.ZIP_DEFLATED, True, 0) as z:
                z.writestr("a", "sound")
                z.writestr("b", noise(size))
            for archive in "stored.zip", "other.zip", "a.7z":
                with self.subTest((archive, size)):
                    self.flip(archive, size - 1000)
                    self.mount(archive)
                    self.assert_eio("b")
                    self.assert_eio("b", size - 1)
                    self.assertEqual(b"sound", self.read("view/a"))

    def test_a_damaged_piece_or_block_costs_only_itself(self):
        data = noise(6 * MIB)
        self.write("f", data)
        for archive in "a.zip", "a.pleat":
            self.pleat("create", archive, "f", "-m", "store,block=1M")
            self.flip(archive, self.read(archive).index(data[3 * MIB + 500_000 :][:20]))
            self.mount(archive)
            self.assert_eio("f", 3 * MIB + 500_000)
            for at in 0, 5 * MIB:
                self.assertEqual(data[at : at + 99], self.part("f", at, 99))

    def test_a_wrong_index_does_not_make_a_sound_entry_unreadable(self):
        data = words(8192)
        payload = zipcraft.deflate(data)
        index = zipcraft.varint(4096)
        for coded, raw in (100, data[:4096]), (len(payload) - 100, data[4096:]):
            index += zipcraft.varint(coded) + zlib.crc32(raw).to_bytes(4, "little")
        extra = zipcraft.pleat_field(zlib.crc32(data), {2: index})
        self.write("a.zip", zipcraft.build(zipcraft.Entry(b"f", data, 8, payload, extra=extra)))
        self.mount("a.zip")
        self.assertEqual(data, self.read("view/f"))

    def test_an_archive_that_changes_after_the_check(self):
        self.write("a.zip", zipcraft.build(zipcraft.Entry(b"f", LARGE)))
        self.mount("a.zip", "--cache", "1M")
        self.assertEqual(LARGE[:10], self.part("f", 0, 10))
        self.flip("a.zip", 3 * MIB + 5000)
        self.assert_eio("f", 3 * MIB + 4096)

    def test_a_truncated_tar_file(self):
        self.write(
            "a.tar", tarcraft.member("a", b"whole") + tarcraft.member("b", noise(9000))[:-999]
        )
        self.assertIn("truncated", self.mount("a.tar", status=1).err)
        self.assertEqual(b"whole", self.read("view/a"))
        self.assert_eio("b")

    def test_hostile_names_stay_inside(self):
        names = [b"../up", b"a/../../up", b"/root/abs", b"link/through", b"nul\0x", b"x" * 2000]
        names += [b"twice", b"twice", b"root", b".", b"./dot//slashes"]
        files = [zipcraft.Entry(name, b"%d" % number) for number, name in enumerate(names)]
        self.write("a.zip", zipcraft.build(zipcraft.symlink(b"link", ".."), *files))
        said = self.mount("a.zip", status=1).err
        for reason in "'..'", "no folder", "NUL", "longer", "duplicate", "in the way", "no name":
            self.assertIn(reason, said)
        found = self.shell("cd view; find . -mindepth 1").out.split()
        self.assertEqual("./link ./root ./root/abs ./twice ./dot ./dot/slashes".split(), found)
        self.assertEqual(b"6", self.read("view/twice"))
        self.assertEqual({"a.zip", "view"}, set(os.listdir(self.dir)))


class Digests(MountCase):
    """Files too large to be decoded at once, in which each block or piece passes its own check."""

    CONTENT = noise(6 * MIB + 5000)

    def archives(self, digest):
        """Yields the names of a .pleat and a ZIP archive whose file `f` claims that digest."""
        parts = [self.CONTENT[at : at + MIB] for at in range(0, len(self.CONTENT), MIB)]
        extents = [(block, 0, len(part)) for block, part in enumerate(parts)]
        blocks = [solidcraft.stored(part) for part in parts]
        entries = [solidcraft.entry(b"f", 0)]
        yield self.write("a.pleat", solidcraft.build(entries, [extents], blocks, [digest])).name

        index, payload, packer = zipcraft.varint(MIB), b"", zlib.compressobj(0, wbits=-15)
        for part in parts:
            end = zlib.Z_FINISH if part is parts[-1] else zlib.Z_FULL_FLUSH
            piece = packer.compress(part) + packer.flush(end)
            index += zipcraft.varint(len(piece)) + zlib.crc32(part).to_bytes(4, "little")
            payload += piece
        extra = zipcraft.pleat_field(zlib.crc32(self.CONTENT), {1: digest, 2: index})
        entry = zipcraft.Entry(b"f", self.CONTENT, 8, payload, extra=extra)
        yield self.write("a.zip", zipcraft.build(entry)).name

    def assert_whole_read_fails(self, file):
        with self.assertRaises(OSError) as caught:
            while file.read(100_000):
                pass
        self.assertEqual(errno.EIO, caught.exception.errno)

    def open(self):
        return open(self.view / "f", "rb", buffering=0)

    def test_the_right_digest_passes_in_any_order(self):
        for archive in self.archives(blake2b(self.CONTENT)):
            for first in 0, 3 * MIB, len(self.CONTENT) - 100:
                with self.subTest(archive, first=first), foreground_mount(self, archive):
                    self.assertEqual(self.CONTENT[first : first + 100], self.part("f", first, 100))
                    self.assertTrue(self.CONTENT == self.read("view/f"))

    def test_a_read_from_start_to_end_fails_each_time(self):
        for archive in self.archives(blake2b(b"other")):
            self.assertIn("digest", self.pleat("test", archive, status=1).err)
            with self.subTest(archive), foreground_mount(self, archive, status=(0, 1)):
                for _ in range(2):
                    with self.open() as file:
                        self.assert_whole_read_fails(file)

    def test_it_fails_also_if_the_tail_was_read_first(self):
        """The kernel may keep the tail, and then never asks for it again."""
        for archive in self.archives(blake2b(b"other")):
            for reopens in False, True:
                mount = foreground_mount(self, archive, status=(0, 1))
                with self.subTest(archive, reopens=reopens), mount, self.open() as file:
                    with contextlib.suppress(OSError):
                        os.pread(file.fileno(), 100, len(self.CONTENT) - 100)
                    with self.open() if reopens else file as whole:
                        self.assert_whole_read_fails(whole)

    def test_a_few_bytes_in_the_middle_do_not_wait_for_the_digest(self):
        at = 3 * MIB + 77
        for archive in self.archives(blake2b(b"other")):
            with self.subTest(archive), foreground_mount(self, archive):
                self.assertEqual(self.CONTENT[at : at + 99], self.part("f", at, 99))


class Modes(MountCase):
    def test_only_a_file_with_an_executable_bit_is_executable(self):
        self.write("t/text", "words", mode=0o644)
        self.write("t/closed/secret", "words", mode=0o400)
        self.write("t/script", "#!/bin/sh\n", mode=0o755)
        for archive in "a.pleat", "a.zip", "a.tar":
            self.pleat("create", archive, "t")
            with self.subTest(archive), foreground_mount(self, archive) as view:
                found = [path.name for path in view.rglob("*") if os.access(path, os.X_OK)]
                self.assertEqual(["closed", "script", "t"], sorted(found))
                self.assertTrue(all(os.access(path, os.R_OK) for path in view.rglob("*")))


def data_regions(path):
    """The (start, end) of each run of data, as SEEK_DATA and SEEK_HOLE tell them."""
    regions, end = [], 0
    with open(path, "rb", buffering=0) as file:
        while True:
            try:
                start = file.seek(end, os.SEEK_DATA)
            except OSError as error:
                if error.errno != errno.ENXIO:
                    raise
                return regions
            end = file.seek(start, os.SEEK_HOLE)
            regions.append((start, end))


def write_sparse(case, name, size, parts):
    """`parts` maps offsets to data, and the rest is holes. Skips the test if there can be none."""
    with open(case.write(name), "r+b") as file:
        file.truncate(MIB)
        if data_regions(case.dir / name):
            case.skipTest("the file system has no holes")
        file.truncate(size)
        for offset, data in parts.items():
            os.pwrite(file.fileno(), data, offset)


class Holes(MountCase):
    def test_seeking_finds_the_data_and_the_holes(self):
        data = noise(1 << 16)
        layouts = {
            "hole-first": (9 * MIB, {3 * MIB: data, 9 * MIB - len(data): data}),
            "hole-last": (9 * MIB, {0: data, 5 * MIB: data}),
            "all-hole": (9 * MIB, {}),
            "no-hole": (len(data), {0: data}),
        }
        for name, (size, parts) in layouts.items():
            write_sparse(self, f"t/{name}", size, parts)
        self.shell("pleat c -1 a.pleat t; tar cSf a.tar t")
        for archive in "a.pleat", "a.tar":
            with self.subTest(archive), foreground_mount(self, archive) as view:
                for name, (_, parts) in layouts.items():
                    expected = [(at, at + len(data)) for at in parts]
                    self.assertEqual(expected, data_regions(view / "t" / name), name)
                with open(view / "t/hole-last", "rb", buffering=0) as file:
                    self.assertEqual(77, file.seek(77, os.SEEK_DATA))
                    self.assertEqual(MIB + 77, file.seek(MIB + 77, os.SEEK_HOLE))
                    for whence in os.SEEK_DATA, os.SEEK_HOLE:
                        with self.assertRaises(OSError) as caught:
                            file.seek(9 * MIB, whence)
                        self.assertEqual(errno.ENXIO, caught.exception.errno)

    def test_cp_skips_the_holes_of_a_huge_image(self):
        parts = {0: noise(1 << 16), 300 << 30: noise(1 << 16, 1)}
        write_sparse(self, "image", 512 << 30, parts)
        self.pleat("create", "a.pleat", "image")
        with foreground_mount(self, "a.pleat") as view:
            # cp looks for holes only in a file that has fewer blocks than its size needs.
            self.assertLess((view / "image").stat().st_blocks * 512, MIB)
            self.assertEqual(data_regions(self.dir / "image"), data_regions(view / "image"))
            self.shell("ulimit -c 0 -t 10; cp --sparse=always view/image copy")
        with open(self.dir / "copy", "rb") as copy:
            self.assertEqual(512 << 30, copy.seek(0, os.SEEK_END))
            for at, data in parts.items():
                self.assertEqual(data, os.pread(copy.fileno(), len(data), at))


class Life(MountCase):
    def setUp(self):
        super().setUp()
        entries = zipcraft.Entry(b"f", b"text"), zipcraft.Entry(b"bad", b"text", payload=b"test")
        self.write("a.zip", zipcraft.build(*entries))

    def start(self):
        argv = [PLEAT, "mount", "--foreground", "a.zip", "view"]
        run = subprocess.Popen(
            argv,
            cwd=self.dir,
            env=ENVIRONMENT,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.addCleanup(run.communicate)
        self.addCleanup(run.kill)
        self.wait_until(lambda: is_mounted(self.view))
        self.assertEqual(b"text", self.read("view/f"))
        return run

    def test_the_foreground_ends_on_a_signal_or_an_unmount(self):
        for end in signal.SIGINT, signal.SIGTERM, None:
            run = self.start()
            run.send_signal(end) if end else self.command("fusermount3", "-u", "view")
            self.assertEqual((b"", 0), (run.communicate(timeout=60)[1], run.returncode))
            self.assertFalse(is_mounted(self.view))

    def test_no_dead_mount_stays_after_a_kill(self):
        if os.getuid() != 0:
            self.skipTest("some versions of fusermount3 clean up only for root")
        self.start().kill()
        self.wait_until(lambda: not is_mounted(self.view))

    def test_the_foreground_names_damage_once(self):
        run = self.start()
        self.assert_eio("bad")
        self.assert_eio("bad")
        run.terminate()
        said = run.communicate(timeout=60)[1]
        self.assertEqual((1, 1), (said.count(b"bad: damaged"), run.returncode))

    def test_it_is_read_only(self):
        self.mount("a.zip")
        for change in (self.view / "new").touch, (self.view / "f").unlink:
            with self.assertRaises(OSError) as caught:
                change()
            self.assertEqual(errno.EROFS, caught.exception.errno)

    def test_refusals(self):
        self.shell("pleat c a.tar.gz a.zip")
        for archive, folder, reason in (
            ("a.tar.gz", "view", "pleat convert"),
            ("missing.zip", "view", "No such file"),
            ("a.zip", "missing", "No such file"),
            ("a.zip", "a.zip", "Not a directory"),
        ):
            self.assertIn(reason, self.pleat("mount", archive, folder, status=2).err)
        self.write("view/file")
        self.assertIn("not empty", self.mount("a.zip", status=2).err)
        self.assertFalse(is_mounted(self.view))
