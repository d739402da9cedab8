"""Older archives become versions."""

import os
import signal
import subprocess
import time

from harness import ENVIRONMENT, PLEAT, noise, snapshot, words
from history_case import HistoryCase
from protected import flipped

DAY = 24 * 60 * 60
START = 1_700_000_000


class Importing(HistoryCase):
    def make_source(self, name, day, *options):
        """Its newest entry is from that day."""
        self.shell("rm -rf d")
        self.write("d/same", noise(700_000), mtime=START)
        self.write("d/diary", f"day {day}", mtime=START + day * DAY)
        self.write(f"d/only-{day}", words(5000, day), mtime=START)
        os.utime(self.dir / "d", (START, START))
        self.pleat("create", name, "d", *options)
        return snapshot(self.dir / "d")

    def run_import(self, *argv, **options):
        return self.pleat("import", "a.pleat", *argv, **options)

    def test_each_becomes_a_version_by_its_date(self):
        self.need_plugin("xz")
        names = ["z.tar.gz", "y.zip", "x.7z", "w.pleat", "v.tar"]
        states = [self.make_source(name, day) for day, name in enumerate(names, 1)]
        planned = self.report("import", *sorted(names), "--dry-run")
        self.assertFalse((self.dir / "a.pleat").exists())
        done = self.report("import", *sorted(names), "--verify", env={"TMPDIR": "/nonexistent"})
        self.assertEqual(planned, done)
        self.assertEqual(names, [each["source"] for each in done["versions"]])
        self.assertEqual(names, self.versions("label"))
        self.assertEqual([START + day * DAY for day in range(1, 6)], self.versions("time"))
        self.assertLess(self.size(), 800_000)
        for name, state in zip(names, states):
            self.on_archive("extract", "--at", name, "-C", f"out-{name}")
            self.assertEqual(state, snapshot(self.dir / f"out-{name}/d"))
        self.write("d/diary", "day 9", mtime=START + 5 * DAY)
        self.sync()
        self.assertEqual(b"day 9", self.content("d/diary", -1))

    def test_labels_tell_the_sources_apart(self):
        for day, name in enumerate(["2023/b.zip", "2024/b.zip", "2024/7"]):
            (self.dir / name).parent.mkdir(exist_ok=True)
            self.make_source(name, day)
        self.run_import("2023/b.zip", "2024/b.zip", "2024/7")
        self.assertEqual(["2023/b.zip", "2024/b.zip", "./7"], self.versions("label"))

    def test_a_single_source_may_be_a_pipe_and_be_named(self):
        self.make_source("s.tar", 3)
        self.run_import("-", stdin=self.read("s.tar"))
        self.run_import("s.tar", "--label", "mine", "--date", "2025-01-01T00:00Z")
        self.assertEqual([None, "mine"], self.versions("label"))
        self.assertEqual([START + 3 * DAY, 1_735_689_600], self.versions("time"))
        self.fails("read twice", "import", "a.pleat", "s.tar", "-", stdin=self.read("s.tar"))
        self.fails("single source", "import", "a.pleat", "s.tar", "s.tar", "--label", "x")

    def test_older_ones_may_join_a_history_later(self):
        for day in 1, 2:
            self.make_source(f"{day}.zip", day)
        self.write("d/diary", "today")
        self.sync()
        before = self.read("a.pleat")
        self.assertIn("--at 1 reads that", self.run_import("1.zip", "2.zip", "-q").err)
        self.assertTrue(self.read("a.pleat").startswith(before))
        self.on_archive("compact", "--keep", "1")
        self.assertEqual(b"today", self.content("d/diary", "2999-01-01"))

    def test_a_failure_takes_back_all(self):
        self.make_source("1.zip", 1)
        self.make_source("2.tar.gz", 2)
        self.write("2.tar.gz", flipped(self.read("2.tar.gz"), len(self.read("2.tar.gz")) - 6))
        self.write("text", "no archive")
        self.write("pw", "secret")
        self.write("locked/file", "x")
        self.pleat("create", "3.zip", "locked", "--encrypt", "--password-file", "pw")
        self.write("wrong", "wrong")
        for exists in False, True:
            before = self.read("a.pleat") if exists else None
            for bad in ["2.tar.gz"], ["text"], ["absent"], ["3.zip", "--password-file", "pw"]:
                self.run_import("1.zip", *bad, status=2)
            self.fails("password", "import", "a.pleat", "1.zip", "3.zip", "--decrypt")
            self.run_import("1.zip", "3.zip", "--decrypt", "--password-file", "wrong", status=2)
            self.assertEqual(before, self.read("a.pleat") if exists else None)
            self.assertEqual(exists, (self.dir / "a.pleat").exists())
            self.sync()

    def test_an_interrupt_takes_back_all(self):
        self.make_source("1.zip", 1)
        self.sync()
        before = self.read("a.pleat")
        self.write("large", words(40_000_000))
        self.pleat("create", "2.tar", "large")
        argv = [PLEAT, "import", "a.pleat", "1.zip", "2.tar", "-m", "ppm", "-o", "block=1M", "-T1"]
        with subprocess.Popen(argv, cwd=self.dir, env=ENVIRONMENT) as running:
            while running.poll() is None and self.size() < len(before) + 500_000:
                time.sleep(0.005)
            running.send_signal(signal.SIGINT)
        self.assertEqual(-signal.SIGINT, running.returncode)
        self.assertEqual(before, self.read("a.pleat"))

    def test_a_damaged_entry_is_named_and_left_out(self):
        self.make_source("1.zip", 1)
        self.make_source("2.zip", 2)
        self.write("1.zip", flipped(self.read("1.zip"), 300_000))
        self.assertIn("1.zip: d/same", self.run_import("1.zip", "2.zip", status=1).err)
        self.assertEqual([2, 3], self.versions("files"))

    def test_into_a_protected_archive(self):
        protection = self.protect()
        for day in 1, 2, 3, 4:
            self.make_source(f"{day}.tar", day)
        self.run_import("1.tar", "2.tar", *protection)
        later = self.on_archive("import", "3.tar", "4.tar", "--sign", "me.key", "--verify")
        self.assertEqual("", later.err)
        self.signer("other")
        self.fails(
            "another key", "import", "a.pleat", "1.tar", "--identity=id", "--signed-by=other.pub"
        )
        self.assertEqual([5] * 4, self.versions("recovery_percent"))
        self.assertEqual(b"day 3", self.content("d/diary", "3.tar"))
        self.write("a.pleat", flipped(self.read("a.pleat"), 100_000))
        self.pleat("repair", "a.pleat")
        self.on_archive("test")
        self.fails("--decrypt cannot", "import", "a.pleat", "1.tar", "--identity=id", "--decrypt")

    def test_what_was_encrypted_does_not_become_plain(self):
        recipient = self.identity("id")
        self.make_source("s.pleat", 1, "--recipient", recipient)
        self.run_import("s.pleat", "--identity", "id")
        self.fails("--identity", "list", "a.pleat")
        self.pleat("create", "plain.pleat", "d")
        self.fails("would become plain", "import", "plain.pleat", "s.pleat", "--identity", "id")
        self.pleat("import", "plain.pleat", "s.pleat", "--identity", "id", "--decrypt")
        self.pleat("test", "plain.pleat")

    def test_wrong_targets(self):
        self.make_source("1.zip", 1)
        self.sync()
        self.fails("name a .pleat archive first", "import", "1.zip", "a.pleat")
        self.fails("its own sources", "import", "a.pleat", "./a.pleat")

    def test_convert_points_to_it(self):
        for day in 1, 2:
            self.make_source(f"{day}.zip", day)
        self.fails("'pleat import'", "convert", "1.zip", "2.zip", "a.pleat", status=1)
        self.assertNotIn("-f", self.fails("'pleat import'", "convert", "1.zip", "a.pleat").err)
        self.fails("'pleat add' adds a version, and -f wipes", "create", "a.pleat", "d")
