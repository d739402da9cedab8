"""System calls that fail, and signals, while a .pleat archive is written or read."""

import itertools
import shutil
import signal

import cli.test_faults as faults
from harness import LONG, SANITIZED, noise, snapshot, words

FAST = ["-m", "lzw", "-o", "block=64K", "--reproducible"]
COMMANDS = {
    "create": ["create", "-f", "work/a.pleat", "in", *FAST],
    "add": ["add", "work/a.pleat", "in/new", "in/small", *FAST],
    "delete": ["delete", "work/a.pleat", "in/small", "--reproducible"],
    "compact": ["compact", "work/a.pleat", "--keep", "1"],
    "convert": ["convert", "-f", "old.pleat", "work/a.pleat", "--at", "1", *FAST],
    "extract": ["extract", "old.pleat", "-C", "work", "--overwrite"],
}
# With a fixed time, every command that succeeds gives the same bytes.
FIXED_TIME = {"SOURCE_DATE_EPOCH": "1000000000"}


class Faults(faults.Shimmed):
    def setUp(self):
        super().setUp()
        for name, size in (("small", 2000), ("sub/other", 90), ("blocks", 150_000), ("gone", 99)):
            self.write(f"in/{name}", words(size, size))
        self.pleat("create", "old.pleat", "in", *FAST)
        self.pleat("delete", "old.pleat", "in/gone")
        self.write("in/new", noise(600_000))

    def reset(self):
        shutil.rmtree(self.dir / "work", ignore_errors=True)
        self.write("work/a.pleat", self.read("old.pleat"))
        self.write("work/in/small", "what was there")

    def state(self):
        return {name: content for name, (_, content, _) in snapshot(self.dir / "work").items()}

    def check_killed_append(self):
        self.assertTrue(self.read("work/a.pleat").startswith(self.read("old.pleat")))
        self.pleat("test", "work/a.pleat", "--at", "2")
        self.pleat("add", "work/a.pleat", "in/gone", *FAST)
        self.pleat("test", "work/a.pleat")

    def each_strike(self, name, kind, step=3, **variables):
        """Yields each result, having checked that every file is as before or as after a success."""
        self.reset()
        before = self.state()
        self.pleat(*COMMANDS[name], env=FIXED_TIME)
        after = self.state()
        for at in itertools.count(1):
            if not LONG and at > 4 and at % step != len(name) % step:
                continue
            self.reset()
            argv = [*COMMANDS[name], f"-T{1 + at % 2}"]
            result = self.strike(argv, kind, at, **FIXED_TIME, **variables)
            if result is None:
                return
            state, where = self.state(), f"{name}, {kind} {at}: {result.err}"
            if result.returncode == -signal.SIGKILL:
                state = {"a.pleat": state["a.pleat"]}
                if name in ("add", "delete"):
                    self.check_killed_append()
                    state = {}
            elif result.returncode == 0:
                self.assertEqual(after, state, where)
            elif result.returncode == 1 and name in ("create", "add"):
                # A file that cannot be read is left out, and an update keeps its old entry.
                self.assertIn(kind, ("read", "open", "alloc"), where)
                self.pleat("test", "work/a.pleat")
                self.assertTrue(name == "create" or "in/small" in self.entries("work/a.pleat"))
                state["a.pleat"] = after["a.pleat"]
            for path, content in state.items():
                self.assertIn(
                    content, (before.get(path, 0), after.get(path, 0)), f"{path}: {where}"
                )
            self.assertTrue(
                result.returncode == -signal.SIGKILL or set(before) <= set(state), where
            )
            yield result

    def check_failures(self, name):
        for kind, message in ("write", "disk is full"), ("sync rename", "Input/output error"):
            results = list(self.each_strike(name, kind))
            self.assertTrue(results)
            for result in results:
                self.assertIn(result.returncode, (1, 2))
                self.assertIn(message, result.err)
        for kind in ("read", "open", *["alloc"] * (not SANITIZED)):
            results = list(self.each_strike(name, kind, step=23 if kind == "alloc" else 3))
            self.assertLessEqual({result.returncode for result in results}, {0, 1, 2})
            self.assertTrue(results)
            # delete opens only the archive, and tries again if it may not write at first.
            survives = (name, kind) == ("delete", "open")
            self.assertEqual(survives, not any(result.returncode for result in results))
            for result in results:
                self.assertNotIn("damaged", result.err)

    def check_signals(self, name):
        for number in (signal.SIGINT, signal.SIGKILL):
            results = self.each_strike(name, "write sync rename", FAULT_SIGNAL=str(int(number)))
            self.assertEqual({-number}, {result.returncode for result in results})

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


for command in COMMANDS:
    setattr(
        Faults, f"test_failures_in_{command}", lambda self, name=command: self.check_failures(name)
    )
    setattr(
        Faults, f"test_signals_in_{command}", lambda self, name=command: self.check_signals(name)
    )
