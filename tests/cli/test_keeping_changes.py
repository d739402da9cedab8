"""After an update, an archive has what is on the disk."""

import os
import socket
import time

from cli.file_systems import FileSystemCase
from cli.test_faults import Shimmed
from harness import TRACED, Case, words

UPDATED = "a.pleat", "a.zip", "a.tar", "a.tar.gz"
LONG_AGO = 1_600_000_000


def settle():
    """Waits until what has just been written counts as clearly older than the next run."""
    time.sleep(0.1)


class HiddenChanges(FileSystemCase):
    def setUp(self):
        super().setUp()
        for name in "d/one", "d/two", "d/x/f", "d/y/f", "e/f":
            self.write(name, name, mtime=LONG_AGO)
        self.command("touch", "-d", f"@{LONG_AGO}", "d/x", "d/y")
        settle()

    def sync_all(self, *argv, archives=UPDATED, **options):
        for archive in archives:
            self.pleat("add", archive, *(argv or ["d", "--sync"]), **options)

    def assert_current(self, archives=UPDATED):
        for archive in archives:
            self.pleat("diff", archive, "d")

    def test_an_edit_that_keeps_size_and_time(self):
        self.sync_all()
        for option, content in ("--sync", "1st.."), ("--update", "2nd.."):
            self.write("d/one", content, mtime=LONG_AGO)
            self.sync_all("d", option)
            self.assert_current()

    def test_files_or_folders_that_change_places(self):
        self.sync_all()
        for a, b in ("one", "two"), ("x", "y"):
            settle()
            self.shell(f"cd d; mv {a} t; mv {b} {a}; mv t {b}")
            self.sync_all()
            self.assert_current()
            settle()
            self.write("d/other", a)
            self.sync_all()

    def test_another_folder_that_is_as_old(self):
        self.shell("mkdir next; cp -a d next; echo longer > next/d/two")
        self.write("next/d/one", "other", mtime=LONG_AGO)
        settle()
        self.sync_all()
        self.sync_all("-C", "next", "d", "--sync")
        for archive in UPDATED:
            self.pleat("diff", archive, "-C", "next")

    def test_an_edit_within_the_same_whole_second(self):
        env = self.acting("seconds")
        for content in "1111", "2222":
            self.write("d/one", content)
            self.sync_all(env=env)
        self.assert_current()

    def test_a_run_that_does_not_look_at_a_file_does_not_vouch_for_it(self):
        self.pleat("add", "a.pleat", "d", "e", "--sync")
        for number, argv in enumerate(
            (
                ["add", "a.pleat", "e", "--sync"],
                ["add", "a.pleat", "d", "e", "--sync", "-x", "one"],
                ["delete", "a.pleat", "d/two"],
                ["convert", "a.pleat", "a.pleat", "-f", "--at", "-1"],
            )
        ):
            self.write("d/one", f"{number}....", mtime=LONG_AGO)
            self.write("e/f", str(number))
            settle()
            self.pleat(*argv)
            self.pleat("compact", "a.pleat")
            self.sync_all(archives=["a.pleat"])
            self.assert_current(["a.pleat"])

    def test_an_unchanged_sync_opens_no_file_and_writes_nothing(self):
        self.need_tools("strace")
        for archive in UPDATED:
            self.sync_all("d", "e", "--sync", archives=[archive])
            self.pleat("delete", archive, "e/f")
            before = self.read(archive)
            script = f"strace -f -qq -o trace -e trace=openat pleat add {archive} d --sync"
            self.shell(script, env=TRACED)
            self.assertIn(b'"d/x"', self.read("trace"))
            self.assertNotIn(b'"d/one"', self.read("trace"))
            self.assertEqual(before, self.read(archive))

    def test_a_new_ctime_alone_changes_nothing(self):
        os.symlink("one", self.dir / "d/link")
        self.sync_all()
        before = [self.read(archive) for archive in UPDATED]
        self.shell("chmod -R u+r d; chown -h $(id -u) d/link")
        for archive in UPDATED:
            said = self.pleat("add", archive, "d", "--sync", "--dry-run").out
            self.assertNotIn("replace", said)
        self.sync_all()
        self.assertEqual(before, [self.read(archive) for archive in UPDATED])

    def test_hard_links_alone(self):
        self.shell("mkdir l; for n in a b c d; do echo same > l/$n; done; touch -r d/one l/* l")
        archives = "a.pleat", "a.tar"
        self.sync_all("l", archives=archives)
        for script, groups in (
            ("ln -f a b; ln -f c d", "ab cd"),
            ("ln -f a t; ln -f c b; ln -f t d; rm t", "ad bc"),
            ("cp -p a t; mv t d", "a bc d"),
        ):
            self.shell(f"cd l; {script}; touch -r ../d/one .")
            self.sync_all("l", "--update", archives=archives)
            for archive in archives:
                self.shell(f"rm -rf out; pleat extract {archive} -C out")
                found = {}
                for name in "abcd":
                    inode = (self.dir / "out/l" / name).stat().st_ino
                    found[inode] = found.get(inode, "") + name
                self.assertEqual(groups, " ".join(found.values()), archive)

    def test_files_that_merely_share_an_inode_number(self):
        self.shell("ln d/one d/one2; sleep .05; ln d/two d/two2; sleep .05; ln d/x/f e/g")
        for archive in *UPDATED, "a.7z":
            self.pleat("create", archive, "d", env=self.acting("one-inode"))
            self.assert_current([archive])


class Sources(Case):
    def setUp(self):
        super().setUp()
        self.write("d/sub/f", "data")
        self.write("e/f", "more")

    def test_one_that_has_become_empty_or_a_link(self):
        for archive in UPDATED:
            self.pleat("add", archive, "d", "e", "--sync")
            self.pleat("add", f"dot-{archive}", "-C", "d", ".", "--sync")
        self.shell("mv d away")
        for script, cause in ("ln -s away d", "symbolic link"), ("rm d; mkdir d", "empty"):
            self.shell(script)
            for archive in UPDATED:
                before = self.read(archive)
                for more in [], ["--dry-run"]:
                    result = self.pleat("add", archive, "d", "e", "--sync", *more, status=2)
                    self.assertRegex(result.err, f"d has become (a )?{cause}.*--allow-empty")
                self.assertEqual(before, self.read(archive))
        for archive in UPDATED:
            self.pleat("add", f"dot-{archive}", "-C", "d", ".", "--sync", status=2)
            self.pleat("add", archive, "d", "e", "--sync", "--allow-empty")
            self.assertEqual(["d/", "e/", "e/f"], list(self.entries(archive)))
            self.pleat("add", archive, "d", "e", "--sync")
        self.assertIn("--sync", self.pleat("add", "a.zip", "d", "--allow-empty", status=2).err)

    def test_a_subfolder_may_become_empty(self):
        self.shell("pleat add a.pleat d --sync; rm d/sub/f; pleat add a.pleat d --sync")
        self.assertEqual(["d/", "d/sub/"], list(self.entries("a.pleat")))

    def test_a_pipe_is_refused(self):
        self.shell("mkfifo fifo")
        for archive in "a.pleat", "a.zip", "a.tar", "a.7z":
            for words_typed in (
                "/dev/stdin",
                "d /dev/stdin --dereference",
                "d <(echo row)",
                "/dev/stdin < e/f",
                "fifo",
            ):
                result = self.shell(f"pleat create {archive} {words_typed}", status=2)
                self.assertIn("would not be stored", result.err)
                self.assertFalse((self.dir / archive).exists())
        self.assertIn("not stored", self.pleat("create", "a.tar", "d", "fifo", "-q").err)
        self.assertEqual("fifo", self.entries("a.tar")["fifo"]["special"])

    def test_a_socket_gets_a_note(self):
        for archive in UPDATED:
            self.pleat("add", archive, "d", "--sync")
        self.shell("rm d/sub/f")
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(self.dir / "d/sub/f"))
        for archive in UPDATED:
            self.pleat("diff", archive, status=1)
            self.assertIn("socket", self.pleat("add", archive, "d", "--sync").err)
            self.assertEqual(["d/", "d/sub/"], list(self.entries(archive)))
            self.assertEqual("", self.pleat("diff", archive, "-q").err)

    def test_escapes_in_a_list_of_exclusions(self):
        names = ["data*", "data/x", "log*.txt", "log/x.txt", "tmp/x.o", "why?", "why/x", "a/b/x"]
        for name in names:
            self.write(f"in/{name}")
        lines = ["data\\*", "log\\*.txt", "tmp\\*.o", "why\\?", "a\\b\\*"]
        for ending in "\n", "\r\n", " \n":
            self.write("list", "".join(line + ending for line in lines))
            self.assertEqual(
                "", self.pleat("create", "-f", "a.zip", "in", "--exclude-from", "list").err
            )
            files = [name for name in self.entries("a.zip") if not name.endswith("/")]
            self.assertEqual(["in/data/x", "in/log/x.txt", "in/why/x"], files)
        self.shell("rm in/data?")
        result = self.pleat("create", "-qf", "a.zip", "in", "--exclude-from", "list")
        self.assertIn("write a slash", result.err)
        self.assertIn("in/data/x", self.entries("a.zip"))

    def test_an_escaped_star_deletes_one_name(self):
        self.write("d*")
        self.write("list", "d\\*\n")
        self.pleat("create", "a.zip", "d", "d*")
        self.shell("rm d?; pleat delete a.zip --files-from list")
        self.assertEqual(["d/", "d/sub/", "d/sub/f"], list(self.entries("a.zip")))

    def test_source_date_epoch_needs_the_option_in_a_backup(self):
        self.write("d/key", "secret", mode=0o600)
        env = {"SOURCE_DATE_EPOCH": "1000000000"}
        self.pleat("add", "a.pleat", "d", env=env)
        self.pleat("convert", "a.pleat", "b.pleat", env=env)
        self.pleat("create", "c.pleat", "d", "--reproducible", env=env)
        self.pleat("create", "d.tar", "d", env=env)
        keys = [self.entries(name)["d/key"] for name in ("a.pleat", "b.pleat", "c.pleat", "d.tar")]
        self.assertEqual([0o600, 0o600, 0o644, 0o644], [int(key["mode"], 8) for key in keys])
        self.assertEqual([False, False, True, True], [key["mtime"] == 10**9 for key in keys])


class TornFiles(Shimmed):
    def test_none_replaces_a_sound_entry(self):
        rewrite = "touch -r d/f t; dd if=later of=d/f conv=notrunc status=none; touch -r t d/f"
        for archive in "a.pleat", "a.zip", "a.tar":
            for size in 5000, 9_000_000:
                self.write("d/f", "sound")
                self.pleat("create", "-f", archive, "d")
                before = self.read(archive)
                self.write("later", b"B" * size)
                outcomes = set()
                for at in range(1, 200, 1 if size == 5000 else 7):
                    self.write(archive, before)
                    self.write("d/f", words(5000) * (size // 5000))
                    argv = ["add", archive, "d", "-T1", "-0"]
                    result = self.strike(argv, "read", at, FAULT_RUN=rewrite)
                    if result is None:
                        break
                    got = self.pleat("cat", archive, "d/f").stdout
                    is_whole = len(got) == size and (b"B" not in got or got == self.read("later"))
                    self.assertTrue(is_whole if result.returncode == 0 else got == b"sound")
                    outcomes.add(result.returncode)
                self.assertTrue(outcomes - {0}, (archive, size))
