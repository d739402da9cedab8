"""System calls that fail, and signals, while a .pleat archive is written or read."""

import itertools
import signal

import cli.test_faults as faults
from harness import noise, words
from wrapcraft import gzip, zip_of

FAST = ["-m", "lzw", "-o", "block=64K", "--reproducible", "--with", "gzip", "--with", "zip"]


class Faults(faults.Sweep):
    SUFFIX = "pleat"
    COMMANDS = {
        "create": ["create", "-f", "work/a.pleat", "in", *FAST],
        "add": ["add", "work/a.pleat", "in/new", "in/small", *FAST],
        "delete": ["delete", "work/a.pleat", "in/small", "--reproducible"],
        "compact": ["compact", "work/a.pleat", "--keep", "1"],
        "convert": ["convert", "-f", "old.pleat", "work/a.pleat", "--at", "1", *FAST],
        "extract": ["extract", "old.pleat", "-C", "work", "--overwrite"],
    }
    # With a fixed time, every command that succeeds gives the same bytes.
    VARIABLES = {"SOURCE_DATE_EPOCH": "1000000000"}
    FATAL_KINDS = "write", "sync rename"
    SURVIVABLE_KINDS = "read", "open"
    FILE_KINDS = "read", "open", "alloc"
    SIGNAL_KINDS = "write sync rename"
    # delete opens only the archive, and tries again if it may not write at first.
    HARMLESS = [("delete", "open")]

    def setUp(self):
        super().setUp()
        for name, size in (("small", 2000), ("sub/other", 90), ("blocks", 150_000), ("gone", 99)):
            self.write(f"in/{name}", words(size, size))
        self.write("in/nested", gzip(zip_of({"a": words(5000, 1), "b": words(900, 2)})))
        self.pleat("create", "old.pleat", "in", *FAST)
        self.pleat("delete", "old.pleat", "in/gone")
        self.write("in/new", noise(600_000))

    def sampling(self, kind):
        return 4, 23 if kind == "alloc" else 3

    def check_killed(self, name, state):
        if name not in ("add", "delete"):
            return super().check_killed(name, state)
        # An append may stay unfinished behind the committed versions.
        self.assertTrue(self.read("work/a.pleat").startswith(self.read("old.pleat")))
        self.pleat("test", "work/a.pleat", "--at", "2")
        self.pleat("add", "work/a.pleat", "in/gone", *FAST)
        self.pleat("test", "work/a.pleat")
        return {}

    def test_files_that_change_while_they_are_packed(self):
        for size, (script, expected) in itertools.product(
            (5000, 900_000),
            (("echo more >> in/victim", "grew"), ("truncate -s 9 in/victim", "shrank")),
        ):
            self.write("in/victim", words(size))
            argv = ["create", "-f", "a.pleat", "in", "-0"]
            result = self.strike(argv, "in/victim", 1, 1, FAULT_RUN=script)
            self.assertRegex(result.err, f"in/victim: .*{expected}")
            self.pleat("test", "a.pleat")
            is_kept = size == 5000 or expected == "grew"
            self.assertEqual(is_kept, "in/victim" in self.entries("a.pleat"))


class Interrupts(faults.Shimmed):
    def test_no_thread_writes_on_after_an_update_is_taken_back(self):
        self.pleat("create", "a.pleat", "--stdin", "db", stdin=b"old")
        before = self.read("a.pleat")
        self.write("big", noise(40 << 20))
        variables = {"FAULT_SIGNAL": str(int(signal.SIGTERM)), "FAULT_SLOW_TRUNCATE": "1"}
        for at in range(1, 5):
            argv = ["add", "a.pleat", "big", "-0", "--threads", "4"]
            result = self.strike(argv, "write", at, -signal.SIGTERM, **variables)
            self.assertEqual("", result.err)
            self.assertTrue(before == self.read("a.pleat"), at)
