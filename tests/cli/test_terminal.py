"""What pleat does on a terminal."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time
import unittest

from harness import ENVIRONMENT, PLEAT, THREAD_SANITIZED, Case, noise, words


class Terminal(Case):
    def converse(self, argv, dialogue=(), columns=80, env=None, stall=False):
        """Answers each prompt in turn, and returns the exit status and all that was shown.

        With `stall`, standard output is a pipe that is read slowly, which makes the work long."""
        master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
        run = subprocess.Popen(
            [PLEAT, *argv],
            cwd=self.dir,
            env={**ENVIRONMENT, "TERM": "xterm", **(env or {})},
            stdin=slave,
            stdout=subprocess.PIPE if stall else slave,
            stderr=slave,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        while stall and run.stdout.read(1 << 20):
            time.sleep(0.12)
        shown, answered, dialogue = b"", 0, list(dialogue)
        deadline = time.monotonic() + 120
        while (ended := run.poll()) is None or select.select([master], [], [], 0.05)[0]:
            self.assertLess(time.monotonic(), deadline, shown)
            if select.select([master], [], [], 0.05)[0]:
                shown += os.read(master, 4096)
            if ended is None and dialogue and dialogue[0][0] in shown[answered:]:
                os.write(master, dialogue.pop(0)[1])
                answered = len(shown)
        self.echoes = bool(termios.tcgetattr(slave)[3] & termios.ECHO)
        os.close(master)
        os.close(slave)
        self.assertEqual([], dialogue)
        return run.returncode, shown.decode()

    def test_extract_asks(self):
        for name in "abcd":
            self.write(name, "n")
        self.pleat("create", "a.zip", *"abcd")
        for answers, expected in ((["what", "y", "n", "all"], "nonn"), (["yes", "N"], "nooo")):
            for name in "abcd":
                self.write(name, "o")
            dialogue = [(b"[N]one: ", f"{answer}\n".encode()) for answer in answers]
            self.assertEqual(0, self.converse(["extract", "a.zip"], dialogue)[0])
            self.assertEqual(expected, "".join(self.read(name).decode() for name in "abcd"))

    def test_a_password_is_asked_for_twice_without_echo(self):
        self.write("f", "content")
        create = ["create", "a.zip", "f", "--encrypt"]
        status, shown = self.converse(create, [(b"Password: ", b"one\n"), (b"again: ", b"two\n")])
        self.assertEqual((2, True), (status, "differ" in shown))
        status, shown = self.converse(
            create, [(b"Password: ", b"s3cret\n"), (b"again: ", b"s3cret\n")]
        )
        self.assertEqual((0, False, True), (status, "s3cret" in shown, self.echoes))
        self.assertIn("content", self.converse(["cat", "a.zip"], [(b"Password: ", b"s3cret\n")])[1])

    @unittest.skipIf(THREAD_SANITIZED, "ThreadSanitizer holds a signal back until read() returns")
    def test_ctrl_c_at_the_prompt_gives_the_echo_back(self):
        self.write("f")
        status, _ = self.converse(["create", "a.zip", "f", "--encrypt"], [(b"Password: ", b"\3")])
        self.assertEqual((-2, True), (status, self.echoes))

    def test_progress_fits_and_ends_in_a_summary(self):
        self.write("f", noise(8 << 20))
        for columns in (24, 50, 120):
            _, shown = self.converse(
                ["c", "-", "f"], columns=columns, env={"NO_COLOR": "1"}, stall=True
            )
            *frames, summary = shown.rstrip("\r\n").split("\r")
            self.assertNotIn("\x1b", shown)
            self.assertTrue(any(re.search(r"\d+%.* left", frame) for frame in frames), shown)
            self.assertLess(max(map(len, frames)), columns)
            self.assertRegex(summary, r"^created standard output: 1 entry, 8.0 MiB packed to ")
        self.assertIn("\x1b[32m#", self.converse(["c", "-", "f"], stall=True)[1])
        self.assertEqual("", self.converse(["c", "-q", "-", "f"], stall=True)[1])

    def test_binary_data_is_kept_off_the_terminal(self):
        self.write("f")
        for argv in (["create", "-", "f"], ["compress"], ["decompress"], ["list", "-"]):
            status, shown = self.converse(argv)
            self.assertEqual((2, True), (status, "terminal" in shown))

    def test_the_question_shows_both_files_and_can_keep_both(self):
        self.write("d/notes.txt", "archived", mtime=1_500_000_000)
        os.link(self.dir / "d/notes.txt", self.dir / "d/twin")
        self.pleat("create", "a.tar", "d")
        self.shell("rm d/*; echo mine > d/notes.txt; touch -d @1600000000 d/notes.txt")
        self.write("d/notes (1).txt", "taken")
        status, shown = self.converse(["extract", "a.tar"], [(b"[N]one: ", b"k\n")])
        self.assertEqual(0, status)
        self.assertIn("2020-09-13 12:26:40, 5 bytes", shown)
        self.assertIn("2017-07-14 02:40:00, 8 bytes", shown)
        found = {file.name: file.read_text() for file in (self.dir / "d").iterdir()}
        expected = {"notes.txt": "mine\n", "notes (1).txt": "taken", "notes (2).txt": "archived"}
        self.assertEqual({**expected, "twin": "archived"}, found)

    def test_a_mistyped_password_gets_two_more_tries(self):
        self.write("f", "x")
        self.write("password", "right")
        self.pleat("create", "a.zip", "f", "--encrypt", "--password-file", "password")
        wrong, right = (b"Password: ", b"wrong\n"), (b"Password: ", b"right\n")
        self.assertEqual(0, self.converse(["test", "a.zip"], [wrong, wrong, right])[0])
        self.assertEqual(1, self.converse(["test", "a.zip"], [wrong] * 3)[0])

    def test_a_summary_counts_what_changed_and_what_was_kept(self):
        for name in "d/a", "d/b", "d/c", "e":
            self.write(name, name)
        self.pleat("create", "a.zip", "d", "e")
        self.assertIn("3 removed, 2 kept", self.converse(["delete", "a.zip", "d/?"])[1])
        self.assertIn("3 added, 1 replaced, 1 kept", self.converse(["add", "a.zip", "d"])[1])

    def test_progress_shows_while_the_first_block_is_coded(self):
        self.write("f", noise(1_500_000))
        shown = self.converse(["create", "a.zip", "f", "-m", "ppm", "-T1"])[1]
        self.assertRegex(shown, r" 0%  0 B of 1.4 MiB .* \d+\.\d s")

    def test_names_stay_readable_in_a_narrow_list(self):
        self.write("documents/report 2024.txt", words(5000))
        self.pleat("create", "a.zip", "documents")
        for columns in 40, 60:
            shown = self.converse(["list", "a.zip"], columns=columns)[1]
            self.assertIn("documents/report 2024.txt", shown)
            self.assertLessEqual(max(map(len, shown.splitlines())), columns)

    def test_a_mistyped_password_for_7z_is_asked_for_again(self):
        self.need_tools("7zz")
        self.write("f", words(999))
        self.shell("7zz a -pright content.7z f; 7zz a -pright -mhe header.7z f")
        for archive in ("content.7z", "header.7z"):
            dialogue = [(b"Password", b"wrong\n"), (b"Password", b"right\n")]
            status, shown = self.converse(["test", archive], dialogue)
            self.assertEqual((0, 1), (status, shown.count("try again")))
        status, shown = self.converse(["extract", "header.7z", "--one-top-level"], dialogue)
        self.assertEqual((0, 1), (status, shown.count("try again")))
