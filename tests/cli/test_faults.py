"""System calls that fail, signals at any moment, and files that change while they are packed."""

import itertools
import shutil
import signal

from harness import LONG, SANITIZED, SOURCE, Case, snapshot, words


class Shimmed(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("cc")
        flags = ["-shared", "-fPIC", "-D_GNU_SOURCE", *["-DWITHOUT_ALLOCATION"] * SANITIZED]
        self.command("cc", *flags, SOURCE / "tests/cli/fault_shim.c", "-o", "shim.so", "-ldl")

    def strike(self, argv, kind, at, status=(0, 1, 2), **variables):
        """Returns the result, or None if there was no such call."""
        shutil.rmtree(self.dir / "mark", ignore_errors=True)
        env = {
            "LD_PRELOAD": "./shim.so",
            "FAULT_KIND": kind,
            "FAULT_AT": str(at),
            "FAULT_MARK": "mark",
        }
        result = self.pleat(*argv, env={**env, **variables}, status=status)
        return result if (self.dir / "mark").exists() else None


class Sweep(Shimmed):
    """Strikes each call of a command in turn. A subclass gets two tests for each of its COMMANDS.

    Its setUp() makes the archive `old.SUFFIX`, which holds `in/small`. Before each command that
    archive is copied to `work/a.SUFFIX`. A command writes only below `work`, and each time that it
    succeeds it writes the same bytes."""

    SUFFIX = ""
    COMMANDS = {}
    VARIABLES = {}
    FATAL_KINDS = ()  # calls whose failure must fail the command
    SURVIVABLE_KINDS = ()  # calls that may be made again, such as a read that only sniffs
    FILE_KINDS = ()  # calls whose failure may cost only the file that is being packed
    SIGNAL_KINDS = ""  # calls at which a signal is sent
    UNUSED = ()  # (command, kind) where the command makes no such call
    HARMLESS = ()  # (command, kind) where the command survives each failure

    def __init_subclass__(cls):
        super().__init_subclass__()
        for name in cls.COMMANDS:
            setattr(cls, f"test_failures_in_{name}", lambda self, n=name: self.check_failures(n))
            setattr(cls, f"test_signals_in_{name}", lambda self, n=name: self.check_signals(n))

    def sampling(self, kind):
        """How many calls the quick tests strike one by one, and their stride after those."""
        return 12, 5

    def check_killed(self, name, state):
        """Returns the part of `state` that must be as before or as after a success."""
        return {f"a.{self.SUFFIX}": state[f"a.{self.SUFFIX}"]}

    def reset(self):
        shutil.rmtree(self.dir / "work", ignore_errors=True)
        self.write(f"work/a.{self.SUFFIX}", self.read(f"old.{self.SUFFIX}"))
        self.write("work/in/small", "what was there")

    def state(self):
        return {name: content for name, (_, content, _) in snapshot(self.dir / "work").items()}

    def each_strike(self, name, kind, status=(0, 1, 2), **variables):
        """Yields each result, having checked that every file is as before or as after a success."""
        archive = f"a.{self.SUFFIX}"
        self.reset()
        before = self.state()
        self.pleat(*self.COMMANDS[name], env=self.VARIABLES)
        after = self.state()
        first_calls, stride = self.sampling(kind)
        for at in itertools.count(1):
            if not LONG and at > first_calls and at % stride != len(name) % stride:
                continue
            self.reset()
            argv = [*self.COMMANDS[name], f"-T{1 + at % 2}"]
            result = self.strike(argv, kind, at, status, **self.VARIABLES, **variables)
            if result is None:
                return
            state, where = self.state(), f"{name}, {kind} {at}: {result.err}"
            if result.returncode == -signal.SIGKILL:
                state = self.check_killed(name, state)
            elif result.returncode == 0:
                self.assertEqual(after, state, where)
            elif result.returncode == 1 and name in ("create", "add"):
                # A file that cannot be read is left out, and an update keeps its old entry.
                self.assertIn(kind, self.FILE_KINDS, where)
                self.pleat("test", f"work/{archive}")
                self.assertTrue(name == "create" or "in/small" in self.entries(f"work/{archive}"))
                state[archive] = after[archive]
            for path, content in state.items():
                self.assertIn(
                    content, (before.get(path, 0), after.get(path, 0)), f"{path}: {where}"
                )
            self.assertTrue(
                result.returncode == -signal.SIGKILL or set(before) <= set(state), where
            )
            yield result

    def check_failures(self, name):
        for kind in self.FATAL_KINDS:
            results = list(self.each_strike(name, kind))
            self.assertTrue(results or (name, kind) in self.UNUSED, kind)
            for result in results:
                self.assertIn(result.returncode, (1, 2))
                self.assertIn(
                    "disk is full" if kind == "write" else "Input/output error", result.err
                )
        for kind in (*self.SURVIVABLE_KINDS, *["alloc"] * (not SANITIZED)):
            results = list(self.each_strike(name, kind))
            self.assertTrue(results or (name, kind) in self.UNUSED, kind)
            has_failed = any(result.returncode for result in results)
            self.assertEqual((name, kind) in self.HARMLESS, not has_failed, kind)
            for result in results:
                self.assertNotIn("damaged", result.err)

    def check_signals(self, name):
        for number in (signal.SIGINT, signal.SIGKILL, *[signal.SIGTERM, signal.SIGHUP] * LONG):
            results = self.each_strike(
                name, self.SIGNAL_KINDS, (0, -number), FAULT_SIGNAL=str(int(number))
            )
            self.assertEqual({-number}, {result.returncode for result in results})


class Faults(Sweep):
    SUFFIX = "zip"
    COMMANDS = {
        "create": ["create", "-f", "work/a.zip", "in", "-o", "block=32K"],
        "add": ["add", "work/a.zip", "in/new", "in/small"],
        "delete": ["delete", "work/a.zip", "in/small"],
        "convert": ["convert", "-f", "old.zip", "work/a.zip", "-m", "lzw", "-o", "block=32K"],
        "extract": ["extract", "old.zip", "-C", "work", "--overwrite"],
    }
    FATAL_KINDS = "write", "sync", "close", "rename"
    SURVIVABLE_KINDS = "read", "open", "copy"
    FILE_KINDS = "read", "open"
    SIGNAL_KINDS = "open read write copy sync close rename"
    # Where copy_file_range() fails, the bytes are read and written instead.
    HARMLESS = [(name, "copy") for name in COMMANDS]
    UNUSED = [("extract", "sync"), *HARMLESS]

    def setUp(self):
        super().setUp()
        for name, size in (("small", 2000), ("sub/other", 90), ("pieces", 100_000)):
            self.write(f"in/{name}", words(size))
        self.pleat("create", "old.zip", "in", "-o", "block=32K")
        self.write("in/new", words(500))

    def test_an_archive_that_is_truncated_while_it_is_read(self):
        outcomes = []
        for method in ("deflate", "store", "lzw"):
            self.pleat("create", "-f", "old.zip", "in", "-o", "block=32K", "-m", method)
            size = len(self.read("old.zip"))
            for at, cut in itertools.product(range(1, 9), (99, size // 2, size - 1200)):
                self.reset()
                run = f"truncate -s {cut} work/a.zip"
                result = self.strike(
                    ["test", "work/a.zip", f"-T{1 + at % 2}"], "read", at, (0, 1, 2), FAULT_RUN=run
                )
                if result:
                    self.assertNotIn("damaged", result.err.replace("truncated or damaged", ""))
                    outcomes.append((result.returncode != 0, "truncated" in result.err))
        # After the last read that it needs, the cut does no harm.
        self.assertEqual({(True, True)}, set(outcomes) - {(False, False)})


class ChangingFiles(Shimmed):
    def change(self, script, expected, is_kept):
        for size in (5000, 3_000_000):
            self.write("in/victim", words(size))
            self.write("in/witness", "fine")
            variables = {"FAULT_RUN": script} if script else {}
            result = self.strike(["create", "-f", "a.zip", "in"], "in/victim", 1, 1, **variables)
            self.assertRegex(result.err, f"in/victim: .*{expected}")
            self.pleat("test", "a.zip")
            entries = self.entries("a.zip")
            self.assertIn("in/witness", entries)
            self.assertEqual(is_kept(size), "in/victim" in entries)
            (self.dir / "in/victim").unlink(missing_ok=True)

    def test_one_that_grows(self):
        self.change("echo more >> in/victim", "grew", lambda size: True)

    def test_one_that_shrinks(self):
        self.change("truncate -s 10 in/victim", "shrank", lambda size: size == 5000)

    def test_one_that_is_rewritten(self):
        self.change("touch -d yesterday in/victim", "changed", lambda size: True)

    def test_one_that_vanishes(self):
        self.change("rm in/victim", "No such file", lambda size: False)

    def test_one_that_becomes_a_fifo(self):
        self.change("rm in/victim; mkfifo in/victim", "cannot read", lambda size: False)

    def test_one_that_is_unreadable(self):
        self.change(None, "Permission denied", lambda size: False)


class FullDisk(Shimmed):
    def test_each_file_that_was_finished_is_named(self) -> None:
        for number in range(30):
            self.write(f"in/{number:02}", words(2000, number))
        for archive in "a.7z", "a.pleat", "a.zip":
            with self.subTest(archive):
                self.pleat("create", archive, "in")
                argv = "extract", archive, "-C", f"{archive}.out", "-v", "-T1"
                said = self.strike(argv, "write", 20, status=2).out
                written = [file.name for file in (self.dir / f"{archive}.out/in").iterdir()]
                self.assertGreater(len(written), 10)
                for name in written:
                    self.assertIn(f"extracted in/{name}\n", said)
