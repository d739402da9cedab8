"""The archive's own file: its lock, its protection, and links and pipes in its place."""

import fcntl
import os
import struct
import subprocess
import termios
import time
import zlib

from cli.file_systems import FileSystemCase
from harness import ENVIRONMENT, PLEAT, Case, noise
from zipcraft import Entry, build


class Locks(FileSystemCase):
    def test_parallel_updates_all_land(self):
        names = {self.write(f"f{number}", "x").name for number in range(4)}
        script = "printf '%s\\n' f? | xargs -P 4 -n 1 pleat add out/a.zip"
        for locks in ("", "nfs-locks", "no-locks"):
            for start in ("", "pleat create out/a.zip f0"):
                self.shell(f"rm -rf out; mkdir out; {start}")
                self.shell(script, env=self.acting(f"{locks} slow-rename"))
                self.assertEqual(names, set(self.entries("out/a.zip")), locks)
                self.assertEqual(["a.zip"], os.listdir(self.dir / "out"))

    def test_of_two_creations_only_one_succeeds(self):
        self.shell("touch f1 f2 f3 f4")
        script = "for f in f?; do (pleat create a.zip $f && echo $f) & done; wait"
        winners = self.shell(script, env=self.acting("slow-rename")).out.split()
        self.assertEqual(winners, list(self.entries("a.zip")))

    def test_a_lock_file_is_waited_for(self):
        self.shell("touch f g; pleat create a.zip f")
        lock = self.write(f".pleat-{zlib.crc32(b'a.zip'):08x}.lock")
        self.shell("timeout 0.3 pleat add a.zip g", env=self.acting("no-locks"), status=124)
        self.assertTrue(lock.exists())
        self.assertEqual(["f"], list(self.entries("a.zip")))


class Protection(FileSystemCase):
    def setUp(self):
        super().setUp()
        self.shell("mkdir d; touch f g; pleat create d/a.zip f; chmod 640 d/a.zip")

    def test_the_acl_and_attributes_stay(self):
        self.need_attributes()
        self.shell("setfacl -m u:1234:rw,g::- d/a.zip; setfattr -n user.from -v here d/a.zip")
        before = self.acl("d/a.zip")
        for argv in (["add", "g"], ["delete", "g"], ["create", "-f", "g"]):
            self.assertEqual("", self.pleat(argv[0], "d/a.zip", *argv[1:]).err)
            self.assertEqual(before, self.acl("d/a.zip"))
            self.assertEqual(b"here", os.getxattr(self.dir / "d/a.zip", "user.from"))

    def test_the_folders_default_acl_lets_nobody_in(self):
        self.need_attributes()
        self.shell("setfacl -d -m u:1234:rwx d; pleat add d/a.zip g")
        self.assertEqual(["user::rw-", "group::r--", "other::---"], self.acl("d/a.zip"))

    def test_an_acl_that_cannot_be_kept_shuts_the_file(self):
        self.need_attributes()
        self.shell("setfacl -m u:1234:-,g::r,o::r d/a.zip; setfattr -n user.from d/a.zip")
        said = self.pleat("add", "-q", "d/a.zip", "g", env=self.acting("no-attributes")).err
        self.assertEqual(0o600, self.mode("d/a.zip"))
        self.assertRegex(said, "could not keep its extended attribute user.from, nor its ACL")

    def test_the_owner_stays_or_is_said_not_to(self):
        self.need_root()
        self.shell("chown 1234:4321 d/a.zip; chmod 664 d/a.zip; pleat add d/a.zip g")
        self.assertEqual(((1234, 4321), 0o664), (self.owner("d/a.zip"), self.mode("d/a.zip")))
        said = self.command(*self.without("chown"), PLEAT, "delete", "-q", "d/a.zip", "g").err
        self.assertEqual(0o644, self.mode("d/a.zip"))
        self.assertIn("could not keep its owner, nor its group, nor its mode (0664, now", said)

    def test_without_chmod_the_mode_stays(self):
        self.assertEqual("", self.pleat("add", "d/a.zip", "g", env=self.acting("no-chmod")).err)
        self.assertEqual(0o640, self.mode("d/a.zip"))
        self.assertEqual(["f", "g"], list(self.entries("d/a.zip")))


class Links(Case):
    def test_a_dangling_link_is_written_through(self):
        self.shell("touch f; mkdir d e; ln -s ../e/second d/a.zip; ln -s real.zip e/second")
        for command in ("create", "create -f", "add"):
            self.shell(f"pleat {command} d/a.zip f; test -L d/a.zip -a -L e/second")
            self.assertEqual(["f"], list(self.entries("e/real.zip")))
            (self.dir / "e/real.zip").unlink()

    def test_a_loop_is_refused(self):
        self.shell("touch f; ln -s a.zip a.zip")
        self.assertIn("symbolic links", self.pleat("create", "-f", "a.zip", "f", status=2).err)


def is_asleep(process):
    with open(f"/proc/{process.pid}/stat") as status:
        return status.read().rpartition(")")[2].split()[0] in "SZ"


class NonBlockingPipes(Case):
    def start(self, *argv, **streams):
        return subprocess.Popen([PLEAT, *argv], cwd=self.dir, env=ENVIRONMENT, **streams)

    def output(self, stream, *argv):
        """Reads only once pleat has filled the pipe, and waits or has given up."""
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        process = self.start(*argv, **{"stdout": subprocess.DEVNULL, stream: writer})
        os.close(writer)
        while process.poll() is None:
            (held,) = struct.unpack("i", fcntl.ioctl(reader, termios.FIONREAD, bytes(4)))
            if held > 0 and is_asleep(process):
                break
            time.sleep(0.01)
        with open(reader, "rb") as pipe:
            return pipe.read(), process.wait()

    def test_output_waits_for_its_reader(self):
        self.write("f", noise(500_000))
        self.pleat("create", "a.zip", "f")
        self.write("many.zip", build(*(Entry(f"{n:060}", b"x", crc=1) for n in range(2000))))
        for stream, *argv in (
            ("stdout", "cat", "a.zip"),
            ("stdout", "create", "-", "f"),
            ("stdout", "list", "many.zip"),
            ("stderr", "test", "many.zip"),
        ):
            expected = self.pleat(*argv, status=(0, 1))
            wanted = getattr(expected, stream), expected.returncode
            self.assertTrue(wanted == self.output(stream, *argv), argv)

    def test_input_waits_for_its_writer(self):
        reader, writer = os.pipe()
        os.set_blocking(reader, False)
        process = self.start("cat", "-", stdin=reader, stdout=subprocess.PIPE)
        os.close(reader)
        while not is_asleep(process):
            time.sleep(0.01)
        with open(writer, "wb") as pipe:
            pipe.write(build(Entry("f", b"late")))
        self.assertEqual((b"late", 0), (process.communicate()[0], process.returncode))
