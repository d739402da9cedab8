"""Random histories of a .pleat archive, checked against a model after every step.

A step edits a folder and runs `add`, or runs `delete`, `compact` or `convert`, and some steps are
killed. Then every version is read in every way. PLEAT_MODEL_SEED=N runs test_more_seeds for one
seed."""

import hashlib
import json
import os
import random
import shutil
import signal
import stat
import unittest
from pathlib import Path
from typing import NamedTuple

from cli.test_faults import Shimmed
from cli.test_mount import foreground_mount, why_no_fuse
import wrapcraft
from harness import LONG, words
from protected import ProtectedCase

KIB, MIB = 1 << 10, 1 << 20
CHOSEN_SEED = os.environ.get("PLEAT_MODEL_SEED")
FOLDERS = "d", "d/sub", "d/sub/deep", "d/other é"
METHODS = "store,block=256K", "store,block=1M", "deflate:1,block=512K", "deflate:1,block=2M"
APPENDS = "add", "delete"
# Each command comes up both whole and killed. A name that ends in "!" is killed.
STEPS = "sync", "add", "sync!", "delete", "compact!", "compact", "convert!", "convert"
MORE_STEPS = "sync", "sync", "sync", "add", "add", "add!", "delete!"


class Node(NamedTuple):
    """One name in a version. A version is a dict of these, by name."""

    kind: str  # file, directory or symlink
    content: bytes  # or a link's target
    mode: int
    mtime: int
    link_group: tuple = ()  # files with an equal group are hard links of one another


def scan(root):
    """The folder `root`/d, as a version."""
    version, this_scan = {}, object()
    for folder, _, files in os.walk(root / "d"):
        for path in (Path(folder), *(Path(folder, name) for name in files)):
            status = path.lstat()
            if stat.S_ISLNK(status.st_mode):
                kind, content = "symlink", os.fsencode(os.readlink(path))
            elif stat.S_ISDIR(status.st_mode):
                kind, content = "directory", b""
            else:
                kind, content = "file", path.read_bytes()
            group = (this_scan, status.st_ino)
            node = Node(kind, content, stat.S_IMODE(status.st_mode), int(status.st_mtime), group)
            version[str(path.relative_to(root))] = node
    return version


def digest(content):
    return hashlib.blake2b(content, digest_size=32).hexdigest()


def below(version, *paths):
    prefixes = tuple(f"{path}/" for path in paths)
    return {name: node for name, node in version.items() if f"{name}/".startswith(prefixes)}


def differences(old, new):
    """What `diff` has to say, by name."""
    both = old.keys() & new.keys()
    return {
        **dict.fromkeys(old.keys() - both, "removed"),
        **dict.fromkeys(new.keys() - both, "added"),
        **{name: "changed" for name in both if old[name][:2] != new[name][:2]},
    }


class Folder:
    """Makes random edits to the folder `root`/d, and describes them in `log`."""

    def __init__(self, root, rng, log):
        self.root, self.rng, self.log = root, rng, log
        self.clock = 1_600_000_000
        for folder in FOLDERS:
            (root / folder).mkdir(parents=True)
        self.write(root / "d/image", self.content(4 * MIB + rng.randrange(1, MIB)))
        self.stamp()
        for edit in self.new, self.new, self.empty, self.sparse, self.hard_link, self.symlink:
            self.apply(edit)

    def content(self, size):
        """Runs of text and of noise, some of it wrapped. Large content does not repeat itself."""
        text = words(min(size, 20_000), self.rng.random())
        if size > 1000 and self.rng.random() < 0.25:
            inner = wrapcraft.zip_of({"shared": words(5000), "own": self.content(size // 2)})
            return wrapcraft.gzip(inner, 1).ljust(size, b"\0")
        if self.rng.random() < 0.3:
            return self.rng.randbytes(size)
        return (text + self.rng.randbytes(size // 2).hex().encode())[:size]

    def tick(self, path):
        self.clock += 2
        os.utime(path, (self.clock, self.clock), follow_symlinks=False)
        return path

    def write(self, path, content):
        path.write_bytes(content)
        return self.tick(path)

    def stamp(self):
        """An `add` that takes d/stamp always has something to record."""
        self.write(self.root / "d/stamp", b"%d" % self.clock)

    def free_name(self):
        return self.root / self.rng.choice(FOLDERS) / f"f{self.rng.getrandbits(32):x}"

    def some_file(self, may_be_link=False):
        """Never d/stamp or d/image, which stay for the whole history."""
        paths = sorted((self.root / "d").rglob("f*"))
        paths = [path for path in paths if may_be_link or not path.is_symlink()]
        return self.rng.choice(paths) if paths else self.new()

    def scatter(self, path):
        with open(path, "r+b", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            for _ in range(self.rng.randint(1, 12)):
                data = self.rng.randbytes(self.rng.randint(1, 600))
                os.pwrite(file.fileno(), data, self.rng.randint(0, size))
        return self.tick(path)

    def new(self):
        size = self.rng.choice((1, 300, 9000, 70_000, 600_000))
        return self.write(self.free_name(), self.content(self.rng.randint(1, size)))

    def empty(self):
        return self.write(self.free_name(), b"")

    def sparse(self):
        path = self.empty()
        os.truncate(path, self.rng.choice((100 * KIB, MIB, 4 * MIB + 4097)))
        return self.scatter(path) if self.rng.random() < 0.8 else self.tick(path)

    def duplicate(self):
        source = self.root / "d/image" if self.rng.random() < 0.15 else self.some_file()
        return self.write(self.free_name(), source.read_bytes())

    def hard_link(self):
        os.link(self.some_file(), path := self.free_name())
        return path

    def symlink(self):
        (path := self.free_name()).symlink_to(self.rng.choice(("stamp", "../image", "nowhere")))
        return self.tick(path)

    def change(self):
        return self.scatter(self.some_file())

    def edit_image(self):
        return self.scatter(self.root / "d/image")

    def insert_into_image(self):
        old = (self.root / "d/image").read_bytes()
        at = self.rng.randrange(len(old))
        return self.write(self.root / "d/image", old[:at] + self.content(3000) + old[at:])

    def truncate(self):
        os.truncate(path := self.some_file(), self.rng.randint(0, path.stat().st_size))
        return self.tick(path)

    def chmod(self):
        (path := self.some_file()).chmod(self.rng.choice((0o600, 0o644, 0o755)))
        return path

    def rename(self):
        return self.some_file(may_be_link=True).rename(self.free_name())

    def remove(self):
        (path := self.some_file(may_be_link=True)).unlink()
        return path

    def replace(self):
        """A link of either kind becomes a file of its own."""
        return self.write(self.remove(), self.content(500))

    def apply(self, edit):
        self.log.append(f"    {edit.__name__} {edit().relative_to(self.root)}")

    def edit(self):
        edits = (
            *(self.new, self.empty, self.sparse, self.duplicate, self.hard_link, self.symlink),
            *(self.change, self.insert_into_image, self.truncate, self.chmod),
            *(self.rename, self.remove, self.replace),
        )
        for edit in self.edit_image, *self.rng.sample(edits, 6):
            self.apply(edit)
        self.stamp()


class Model(Shimmed, ProtectedCase):
    def run_history(self, seed, is_encrypted, steps):
        self.rng, self.log = random.Random(seed), []
        self.key = ("--identity", "me.key") * is_encrypted
        self.lock = ("--recipient", self.identity("me.key")) if is_encrypted else ()
        self.is_unfinished = False  # the archive ends in an append that was killed
        self.has_remains = False  # of such an append, anywhere; `compact` drops them only with -f
        try:
            self.folder = Folder(self.dir / "source", self.rng, self.log)
            self.run_logged("create", "a.pleat", "-C", "source", "d", *self.method(), *self.lock)
            self.versions = [scan(self.folder.root)]
            for step in steps(self.rng):
                self.take_step(step.rstrip("!"), is_killed=step.endswith("!"))
                self.check_archive()
        except Exception as error:
            story = "\n".join([f"Seed {seed}, encrypted: {is_encrypted}. The steps:", *self.log])
            raise AssertionError(f"{error}\n{story}") from error

    def method(self, unwraps=True):
        unwrappers = self.rng.choice(((), ("--with", "gzip", "--with", "zip"))) * unwraps
        return "-m", self.rng.choice(METHODS), *unwrappers

    def resources(self):
        memory = self.rng.choice(((), ("--memory", "32M"), ("--memory", "64M")))
        return f"-T{self.rng.choice((1, 2, 5))}", *memory

    def run_logged(self, *argv, **options):
        self.log.append(" ".join(["pleat", *map(str, argv)]))
        return self.pleat(*argv, **options)

    # Each plan_ method returns a command, and the versions that the command leaves.

    def plan_sync(self):
        self.folder.edit()
        argv = "add", "a.pleat", "-C", "source", "d", "--sync", *self.method()
        return argv, [*self.versions, scan(self.folder.root)]

    def plan_add(self):
        self.folder.edit()
        paths = self.rng.choice((["d"], ["d/stamp", "d/image", "d/sub"], ["d/stamp", "d/other é"]))
        newest = {**self.versions[-1], **below(scan(self.folder.root), *paths)}
        return ("add", "a.pleat", "-C", "source", *paths, *self.method()), [*self.versions, newest]

    def plan_delete(self):
        names = sorted(self.versions[-1].keys() - {"d", "d/stamp"})
        if not names:
            return self.plan_sync()
        doomed = self.rng.choice(names)
        gone = below(self.versions[-1], doomed)
        newest = {name: node for name, node in self.versions[-1].items() if name not in gone}
        return ("delete", "a.pleat", doomed), [*self.versions, newest]

    def plan_compact(self):
        keep = self.rng.randint(1, min(len(self.versions), 3))
        force = ["-f"] * self.has_remains
        return ("compact", "a.pleat", "--keep", keep, *force), self.versions[-keep:]

    def plan_convert(self):
        at = self.rng.randint(1, len(self.versions))
        argv = "convert", "-f", "a.pleat", "a.pleat", "--at", at, *self.method(), *self.lock
        return argv, [self.versions[at - 1]]

    def take_step(self, name, is_killed):
        argv, planned = getattr(self, f"plan_{name}")()
        argv = *argv, *self.key, *self.resources()
        if is_killed:
            self.kill_during(argv, planned)
        else:
            self.run_logged(*argv, status=self.allowed_statuses())
            self.versions, self.is_unfinished = planned, False
            self.has_remains &= argv[0] in APPENDS

    def kill_during(self, argv, planned):
        """Afterwards the archive has to be the old one or the complete new one."""
        is_append = argv[0] in APPENDS
        points = [("write", 1), ("write", 2), ("write", self.rng.randint(3, 9)), ("sync", 1)]
        kind, at = self.rng.choice([*points, ("sync", 2), *[("rename", 1)] * (not is_append)])
        self.log.append(" ".join(["pleat", *map(str, argv), f"# SIGKILL before {kind} {at}"]))
        before = self.read("a.pleat")
        statuses = -signal.SIGKILL, *self.allowed_statuses()
        was_killed = self.strike(argv, kind, at, statuses, FAULT_SIGNAL=str(int(signal.SIGKILL)))
        if was_killed and self.read("a.pleat") == before:
            return
        self.is_unfinished = bool(was_killed) and is_append
        self.has_remains = self.is_unfinished or (self.has_remains and is_append)
        if not self.is_unfinished or self.count_versions() != len(self.versions):
            self.versions = planned

    def allowed_statuses(self):
        """An append that lacks its end may be reported with status 1, until the next update."""
        return (0, 1) if self.is_unfinished else (0,)

    def count_versions(self):
        status = self.allowed_statuses()
        listing = self.pleat("versions", "--json", "a.pleat", *self.key, status=status)
        return len(json.loads(listing.stdout)["versions"])

    def check_archive(self):
        first_read = len(self.log)
        self.assertEqual(len(self.versions), self.count_versions())
        self.run_logged("test", "a.pleat", *self.key, status=self.allowed_statuses())
        on_disk = scan(self.folder.root)
        for number, version in enumerate(self.versions, 1):
            source = "a.pleat", "--at", number, *self.key
            self.check_reading(source, version, on_disk, keeps_links=True)
            other = self.rng.randrange(len(self.versions))
            self.check_diff(differences(version, self.versions[other]), *source, "--at", other + 1)
            self.check_conversion(source, version, on_disk)
        # The log keeps only the reads of the step that fails.
        del self.log[first_read:]

    def check_conversion(self, source, version, on_disk):
        suffix = self.rng.choice(("zip", "7z", "tar"))
        method = {"zip": self.method(unwraps=False), "7z": ("-0",), "tar": ()}[suffix]
        decrypt = ["--decrypt"] * bool(self.key)
        self.read_with("convert", "-f", *source, f"b.{suffix}", *method, *decrypt)
        self.check_reading([f"b.{suffix}"], version, on_disk, keeps_links=suffix == "tar")

    def read_with(self, *argv, **options):
        return self.run_logged(*argv, *self.resources(), **options)

    def check_reading(self, source, version, on_disk, keeps_links):
        """`source` is an archive's name, and the options that choose `version` in it."""
        files = self.check_list(source, version)
        self.read_with("test", *source)
        shutil.rmtree(self.dir / "out", ignore_errors=True)
        self.read_with("extract", *source, "-C", "out")
        self.check_tree(self.dir / "out", version, keeps_links)
        self.check_cat(source, version, files)
        self.check_diff(differences(version, on_disk), *source, "-C", "source")
        if not why_no_fuse():
            self.check_mount(source, version, keeps_links)

    def check_list(self, source, version):
        """Returns the names of the files, in the archive's order."""
        listing = json.loads(self.run_logged("list", "--json", *source).stdout)["entries"]
        entries = {entry["name"].rstrip("/"): entry for entry in listing}
        self.assertEqual((sorted(version), len(version)), (sorted(entries), len(listing)))
        for name, entry in entries.items():
            node = version[name]
            if entry["type"] == "hardlink":
                entry = entries[entry["link_target"]]
            self.assertEqual((node.kind, node.mode), (entry["type"], int(entry["mode"], 8)), name)
            if node.kind == "file":
                self.assertEqual((len(node.content), node.mtime), (entry["size"], entry["mtime"]))
                # The digest of a sparse file covers only its regions of data.
                if entry["blake2b"] and entry.get("data_regions") is None:
                    self.assertEqual(digest(node.content), entry["blake2b"], name)
        return [name for name in entries if version[name].kind == "file"]

    def check_tree(self, root, version, keeps_links):
        found = scan(root)
        # The folders above an entry appear even if they are no entries themselves.
        implied = {str(parent) for name in version for parent in Path(name).parents} - {"."}
        self.assertEqual(sorted(version.keys() | implied), sorted(found))
        self.assertEqual({}, differences(version, {name: found[name] for name in version}))
        inodes = {}
        for name, node in version.items():
            if node.kind == "file":
                self.assertEqual((node.mode, node.mtime), found[name][2:4], name)
                inode = inodes.setdefault(node.link_group, found[name].link_group)
                self.assertTrue(not keeps_links or inode == found[name].link_group, name)

    def some_ranges(self, version, count):
        """Yields (name, start, end), more often in large files than in small ones."""
        names = sorted(name for name in version if version[name].kind == "file")
        weights = [len(version[name].content) ** 0.5 for name in names]
        for name in self.rng.choices(names, weights, k=count):
            size = len(version[name].content)
            start = self.rng.randrange(size)
            yield name, start, min(size, start + self.rng.choice((1, 5000, 300 * KIB, 3 * MIB)))

    def check_cat(self, source, version, files):
        name = self.rng.choice(files)
        whole = self.read_with("cat", *source, name).stdout
        self.assertTrue(version[name].content == whole, f"cat of {name}")
        if "d/image" in version:
            whole = self.read_with("cat", *source, "d/image").stdout
            self.assertTrue(version["d/image"].content == whole, "cat of d/image")
        for name, start, end in self.some_ranges(version, 2):
            part = self.read_with("cat", *source, name, "--range", f"{start}-{end - 1}").stdout
            self.assertTrue(version[name].content[start:end] == part, f"a range of {name}")

    def check_diff(self, expected, *argv):
        result = self.read_with("diff", "--json", *argv, status=int(bool(expected)))
        found = json.loads(result.stdout)["differences"]
        self.assertEqual(expected, {each["name"].rstrip("/"): each["change"] for each in found})

    def check_mount(self, source, version, keeps_links):
        argv = *source, *self.resources(), *self.rng.choice(((), ("--cache", "1M")))
        self.log.append(" ".join(["pleat mount", *map(str, argv)]))
        with foreground_mount(self, *argv) as view:
            for name, start, end in self.some_ranges(version, 4):
                with open(view / name, "rb") as file:
                    file.seek(start)
                    is_right = version[name].content[start:end] == file.read(end - start)
                self.assertTrue(is_right, f"bytes {start} to {end} of {name}")
            self.check_tree(view, version, keeps_links)

    def test_a_plain_archive(self):
        self.run_history(1, False, lambda rng: STEPS)

    def test_an_encrypted_archive(self):
        steps = "add", "delete!", "add!", "sync", "compact", "convert!", "compact!", "convert"
        self.run_history(2, True, lambda rng: steps)

    def test_a_short_history(self):
        """ThreadSanitizer is too slow for the longer ones."""
        self.run_history(3, True, lambda rng: ["sync"])

    @unittest.skipUnless(LONG or CHOSEN_SEED, "a long test; see ./run-tests --long")
    def test_more_seeds(self):
        deck = STEPS + MORE_STEPS
        for seed in [int(CHOSEN_SEED)] if CHOSEN_SEED else range(10, 30):
            with self.subTest(seed=seed):
                self.setUp()
                self.run_history(seed, seed % 2 == 1, lambda rng: rng.sample(deck, len(deck)))
