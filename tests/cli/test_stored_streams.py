"""--stdin and --run store a stream as a file."""

import gzip
import os
import pty
import select
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from harness import ENVIRONMENT, LONG, PLEAT, Case, noise, words

UPDATABLE = "a.zip", "a.pleat", "a.tar", "a.tar.gz"
FORMATS = *UPDATABLE, "a.7z"
DUMP = words(3_000_000)


def is_running(process: int) -> bool:
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class StreamCase(Case):
    def content(self, archive, name, *argv):
        return self.pleat("cat", archive, name, *argv).stdout


class Stdin(StreamCase):
    def test_each_format_at_each_size(self):
        for archive in FORMATS:
            for data in b"", b"x", DUMP[: 256 << 10], DUMP, noise(1_500_000):
                with self.subTest(archive=archive, size=len(data)):
                    self.pleat("create", "-f", archive, "--stdin", "db.sql", "--verify", stdin=data)
                    self.assertEqual(["db.sql"], list(self.entries(archive)))
                    self.assertEqual(data, self.content(archive, "db.sql"))

    def test_from_pipe_to_pipe(self):
        self.write("password", "secret\n")
        key = "--password-file", "password"
        for kind, encrypts in ("zip", 0), ("zip", 1), ("7z", 1), ("pleat", 1), ("tar.gz", 0):
            argv = "--format", kind, "--stdin", "db", *(("--encrypt", *key) if encrypts else ())
            self.write("piped", self.pleat("create", "-", *argv, stdin=DUMP).stdout)
            self.assertEqual(DUMP, self.content("piped", "db", *key))
            self.pleat("test", "piped", status=(1, 2) if encrypts else 0)

    def test_other_tools_read_it(self):
        self.pleat("create", "a.zip", "--stdin", "db", stdin=DUMP)
        self.assertEqual(DUMP, zipfile.ZipFile(self.dir / "a.zip").read("db"))
        self.pleat("create", "a.tar.gz", "--stdin", "db", stdin=DUMP)
        self.assertEqual(DUMP, self.command("tar", "xOf", "a.tar.gz", "db").stdout)

    def test_over_4_gib_in_zip(self):
        if not LONG:
            self.skipTest("only with --long")
        self.shell("head -c 4300000000 /dev/zero | pleat create - -1 --stdin big | cat > a.zip")
        self.assertEqual(
            4_300_000_000, zipfile.ZipFile(self.dir / "a.zip").getinfo("big").file_size
        )
        self.pleat("test", "a.zip")

    def test_a_file_is_read_from_its_offset(self):
        self.write("file", b"header\nthe rest")
        self.shell("{ read -r line; pleat create a.pleat --stdin rest; } < file")
        self.assertEqual(b"the rest", self.content("a.pleat", "rest"))

    def test_a_block_device(self):
        self.need_tools("losetup")
        self.write("image", noise(1 << 20))
        attached = self.command("losetup", "--find", "--show", "-r", "image", status=(0, 1))
        if attached.returncode != 0:
            self.skipTest("no loop device can be set up")
        self.addCleanup(self.command, "losetup", "--detach", attached.out.strip())
        for archive in "a.pleat", "a.tar":
            self.shell(f"pleat create {archive} --stdin disk < {attached.out.strip()}")
            self.assertEqual(noise(1 << 20), self.content(archive, "disk"))

    def test_the_entry_is_a_private_file_of_now(self):
        for archive in "a.pleat", "a.tar":
            before = int(time.time())
            self.pleat("create", archive, "--stdin", "db", stdin=b"data")
            entry = self.entries(archive)["db"]
            self.assertEqual(("file", 0o600), (entry["type"], int(entry["mode"], 8)))
            self.assertEqual((os.geteuid(), os.getegid()), (entry["uid"], entry["gid"]))
            self.assertTrue(before <= entry["mtime"] <= time.time())
        self.shell("umask 277; echo data | pleat create a.zip --stdin db")
        self.assertEqual(0o400, int(self.entries("a.zip")["db"]["mode"], 8))

    def test_reproducible_whatever_the_portions(self):
        self.write("dump", DUMP)
        for archive in FORMATS:
            self.shell(
                f"pleat create 1{archive} --reproducible --stdin db < dump;"
                f"dd if=dump bs=999 status=none | pleat create 2{archive} --reproducible --stdin db"
            )
            self.assertEqual(self.read(f"1{archive}"), self.read(f"2{archive}"), archive)
            entry = self.entries(f"1{archive}")["db"]
            self.assertEqual((315532800, 0o644), (entry["mtime"], int(entry["mode"], 8)))

    def test_pleat_needs_no_temporary_file(self):
        argv = "add", "a.pleat", "--stdin", "db"
        self.pleat(*argv, stdin=noise(20_000_000), env={"TMPDIR": "/nonexistent"})
        self.assertEqual(noise(20_000_000), self.content("a.pleat", "db"))

    def test_with_encryption_a_signature_and_parity(self):
        self.need_tools("minisign")
        self.need_modules("erasure")
        self.command("minisign", "-G", "-W", "-p", "key.pub", "-s", "key")
        self.write("password", "secret\n")
        key = "--password-file", "password"
        for data in DUMP, DUMP + b"more":
            protection = "--encrypt", *key, "--sign", "key", "--recovery", "5%"
            self.pleat("add", "a.pleat", "--stdin", "db", *protection, stdin=data)
            self.assertEqual(data, self.content("a.pleat", "db", *key, "--signed-by", "key.pub"))
        self.pleat("test", "a.pleat", *key)

    def test_an_unchanged_dump_is_stored_once(self):
        for data in noise(3_000_000), gzip.compress(DUMP):
            self.pleat("add", "a.pleat", "--stdin", "db", stdin=data)
            size = len(self.read("a.pleat"))
            self.pleat("add", "a.pleat", "--stdin", "db", stdin=data)
            self.assertLess(len(self.read("a.pleat")) - size, 4000)
            self.assertEqual(data, self.content("a.pleat", "db"))
        self.assertEqual("gzip", self.entries("a.pleat")["db"]["unwrapper"])

    def test_input_that_cannot_be_read(self):
        self.shell("echo old | pleat create a.pleat --stdin db")
        before = self.read("a.pleat")
        for redirection, cause in (
            ("< .", "standard input: cannot read: Is a directory"),
            ("<&-", "standard input: cannot read: Bad file descriptor"),
            ("< a.pleat", "standard input is the archive itself"),
            ("--password-file - < /dev/null", "can be read only once"),
            ("--password-file /dev/stdin < /dev/null", "can be read only once"),
        ):
            self.assertIn(
                cause, self.shell(f"pleat add a.pleat --stdin db {redirection}", status=2).err
            )
            self.assertEqual(before, self.read("a.pleat"))

    def test_a_terminal_is_refused(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        script = f"pleat create a.zip --stdin db < {os.ttyname(slave)}"
        self.assertIn("will not read from a terminal", self.shell(script, status=2).err)

    def test_the_password_is_asked_for_on_the_terminal(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        script = f"echo data | {PLEAT} create a.pleat --encrypt --stdin db"
        argv = ["setsid", "--ctty", "--wait", "sh", "-c", script]
        with subprocess.Popen(argv, cwd=self.dir, env=ENVIRONMENT, stdin=slave) as shell:
            self.assertTrue(select.select([master], [], [], 60)[0])
            os.write(master, b"secret\nsecret\n")
            self.assertEqual(0, shell.wait(60))
        self.write("password", "secret\n")
        self.assertEqual(b"data\n", self.content("a.pleat", "db", "--password-file", "password"))

    def test_a_named_pipe_points_to_the_option(self):
        self.assertIn("--stdin NAME", self.pleat("create", "a.zip", "/dev/stdin", status=2).err)

    def test_a_dry_run_neither_reads_nor_runs(self):
        result = self.shell("echo unread | { pleat add a.zip --dry-run --stdin db; cat; }")
        self.assertEqual("would add db\nunread\n", result.out)
        self.pleat("create", "a.zip", "--dry-run", "--run", "db", "--", "touch", "ran")
        self.assertEqual([], os.listdir(self.dir))


class Names(StreamCase):
    def test_they_are_cleaned_like_paths(self):
        for typed, name in ("/srv//db", "srv/db"), ("../a/../db", "db"), ("./-x", "-x"):
            self.pleat("create", "-f", "a.tar", "--stdin", typed)
            self.assertEqual([name], list(self.entries("a.tar")))

    def test_what_is_no_name_of_a_file(self):
        for typed in (
            "",
            ".",
            "..",
            "/",
            "db/",
            "a/..",
            "--encrypt",
            "x" * 70_000,
            "a/" * 1100 + "b",
        ):
            self.assertIn("--stdin", self.pleat("create", "a.tar", "--stdin", typed, status=2).err)
        self.assertEqual([], os.listdir(self.dir))

    def test_it_replaces_its_entry_and_outlasts_a_sync(self):
        self.write("d/a", "first")
        self.write("d/z", "last")
        for archive in UPDATABLE:
            for data in b"old!", b"new!", DUMP, b"":
                self.pleat("add", archive, "d", "--sync", "--stdin", "d/db", stdin=data)
                listing = self.pleat("list", archive, "--json").out
                self.assertEqual(1, listing.count('"d/db"'))
                self.assertEqual(["d/", "d/a", "d/db", "d/z"], list(self.entries(archive)))
                self.assertEqual(data, self.content(archive, "d/db"))
                self.assertEqual(b"last", self.content(archive, "d/z"))

    def test_it_replaces_one_name_of_a_hard_link(self):
        self.shell("echo shared > a; ln a b")
        for archive in "a.tar", "a.pleat":
            self.pleat("create", archive, "a", "b")
            self.pleat("add", archive, "--stdin", "a", stdin=b"own")
            self.assertEqual(b"own", self.content(archive, "a"))
            self.assertEqual(b"shared\n", self.content(archive, "b"))

    def test_a_clash_with_the_paths_is_refused(self):
        self.write("d/file")
        for name, *paths in (
            ("d/file", "d/file"),
            ("d/file", "d", "d/file"),
            ("d", "d"),
            ("d", "d/file"),
            ("d/file/below", "d"),
        ):
            result = self.pleat("create", "a.zip", *paths, "--stdin", name, status=2)
            self.assertIn(f"cannot be called {name}:", result.err)
        self.assertFalse((self.dir / "a.zip").exists())

    def test_a_file_in_a_folder_gives_way_and_is_reported(self):
        self.write("d/db", "stale")
        result = self.pleat("create", "a.zip", "d", "--stdin", "d/db", stdin=b"fresh", status=1)
        self.assertIn("d/db: left out", result.err)
        self.assertEqual(["d/", "d/db"], zipfile.ZipFile(self.dir / "a.zip").namelist())
        self.assertEqual(b"fresh", self.content("a.zip", "d/db"))
        self.pleat("add", "a.zip", "d", "-x", "db", "--stdin", "d/db", stdin=b"fresher")
        self.assertEqual(b"fresher", self.content("a.zip", "d/db"))

    def test_a_clash_with_the_archive_is_refused(self):
        self.shell("mkdir -p empty implied other; touch implied/file other/file")
        for archive in UPDATABLE:
            self.pleat("create", archive, "empty", "implied/file")
            before = self.read(archive)
            for name in "empty", "implied", "implied/file/below":
                for more in (), ("--sync", "other"):
                    self.pleat("add", archive, "--stdin", name, *more, status=2)
                    self.assertEqual(before, self.read(archive))


class Run(StreamCase):
    def test_the_words_after_the_dashes_are_the_programs(self):
        self.write("docs/a")
        odd = "$HOME;", "--json", "--", "-h", "*", "-mx9"
        self.pleat("add", "a.pleat", "--run", "out", "docs", "--sync", "--", "printf", "%s|", *odd)
        self.assertEqual(["docs/", "docs/a", "out"], list(self.entries("a.pleat")))
        self.assertEqual(b"$HOME;|--json|--|-h|*|-mx9|", self.content("a.pleat", "out"))

    def test_wrong_command_lines(self):
        for argv, cause in (
            (["--run", "db", "true"], "a program after --"),
            (["--run", "db", "ls", "-F"], "a program after --"),
            (["--run", "db", "-F", "--", "ls"], "no option -F"),
            (["--run", "db", "--"], "a program after --"),
            (["--run", "--", "true"], "needs a name"),
            (["--stdin", "a", "--run", "b", "--", "true"], "together"),
        ):
            self.assertIn(cause, self.pleat("add", "a.zip", *argv, status=2).err)
        self.assertIn("usage", self.pleat("add", "--run", "db", "--", "true", status=2).err)
        self.assertEqual([], os.listdir(self.dir))

    def test_a_failure_records_nothing(self):
        self.write("dump", noise(20_000_000))
        self.write("file", "content")
        failures = (
            (["./absent"], "cannot run ./absent: No such file"),
            (["./file"], "cannot run ./file: Permission denied"),
            (["sh", "-c", "cat dump; exit 3"], "sh exited with status 3"),
            (
                ["sh", "-c", "echo all; exec >&-; sleep 0.1; kill -9 $$"],
                "sh was killed by signal 9",
            ),
        )
        for archive in FORMATS:
            for program, cause in failures:
                argv = archive, "file", "--run", "db", "--", *program
                self.assertIn(cause, self.pleat("create", *argv, status=2).err)
                self.assertEqual(["dump", "file"], sorted(os.listdir(self.dir)))
        for archive in UPDATABLE:
            self.pleat("create", archive, "--run", "db", "--", "echo", "old")
            before = self.read(archive)
            for program, cause in failures:
                argv = archive, "file", "--run", "db", "--", *program
                self.assertIn(cause, self.pleat("add", *argv, status=2).err)
                self.assertEqual(before, self.read(archive))

    def test_it_shares_stdin_and_stderr(self):
        argv = "create", "a.zip", "--run", "db", "--", "sh", "-c", "echo remark >&2; cat"
        self.assertEqual("remark\n", self.pleat(*argv, stdin=b"data").err)
        self.assertEqual(b"data", self.content("a.zip", "db"))

    def test_it_gets_none_of_pleats_descriptors(self):
        self.write("d/file")
        listing = "--run fds -- sh -c 'ls /proc/$$/fd; true'"
        for archive in UPDATABLE:
            self.shell(f"pleat create {archive} d; pleat add {archive} -C d file {listing}")
            self.assertEqual(b"0\n1\n2\n", self.content(archive, "fds"))
        self.shell(f"pleat create - {listing} > piped.zip")
        self.assertEqual(b"0\n1\n2\n", self.content("piped.zip", "fds"))
        self.shell("pleat add a.zip --run handed -- cat <(echo through)")
        self.assertEqual(b"through\n", self.content("a.zip", "handed"))

    def test_its_signals_are_as_usual_except_for_nohup(self):
        def disturb():
            for number in signal.SIGINT, signal.SIGPIPE, signal.SIGCHLD, signal.SIGHUP:
                signal.signal(number, signal.SIG_IGN)
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])

        program = "grep", "-E", "Sig(Blk|Ign)", "/proc/self/status"
        self.pleat("create", "a.zip", "--run", "out", "--", *program, preexec_fn=disturb)
        masks = [int(word, 16) & 0x7FFFFFFF for word in self.content("a.zip", "out").split()[1::2]]
        self.assertEqual([0, 1 << (signal.SIGHUP - 1)], masks)

    def stubborn(self, on_term):
        """A program that writes much, notes its process ID, and then stays."""
        self.write("dump", noise(20_000_000))
        script = (
            "import os, signal, sys\n"
            f"signal.signal(signal.SIGTERM, {on_term})\n"
            "try:\n"
            "    with open('dump', 'rb') as dump: sys.stdout.buffer.write(dump.read())\n"
            "finally:\n"
            "    os.symlink(str(os.getpid()), 'pid')\n"
            "    signal.pause()\n"
        )
        return "--run", "db", "--", sys.executable, "-c", script

    def test_it_does_not_outlive_an_interrupt(self):
        self.pleat("create", "a.pleat", "--stdin", "db", stdin=b"old")
        before = self.read("a.pleat")
        polite = "lambda *_: (os.mkdir('cleaned'), os._exit(0))"
        pid = self.dir / "pid"
        for number, on_term in (
            (signal.SIGTERM, polite),
            (signal.SIGTERM, "signal.SIG_IGN"),
            (signal.SIGKILL, "signal.SIG_IGN"),
        ):
            argv = [PLEAT, "add", "a.pleat", *self.stubborn(on_term)]
            with subprocess.Popen(argv, cwd=self.dir, env=ENVIRONMENT) as pleat:
                self.wait_until(pid.is_symlink)
                pleat.send_signal(number)
                self.assertEqual(-number, pleat.wait(60))
            self.wait_until(lambda: not is_running(int(os.readlink(pid))))
            pid.unlink()
            if number == signal.SIGTERM:
                self.assertEqual(before, self.read("a.pleat"))
        self.assertTrue((self.dir / "cleaned").exists())

    def test_it_does_not_outlive_a_failure_to_write(self):
        argv = "create", "/dev/full", "-m", "store", *self.stubborn("signal.SIG_IGN")
        self.assertIn("the disk is full", self.pleat(*argv, status=2).err)
        self.assertFalse(is_running(int(os.readlink(self.dir / "pid"))))
