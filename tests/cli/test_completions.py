"""Tab, pressed in a real bash and a real zsh."""

import os
import pty
import select
import subprocess
import time

import zipcraft
from harness import BUILD, ENVIRONMENT, SOURCE, Case

ODD_NAMES = [
    b"a plain blank",
    b"b it's",
    b'c "quoted"',
    b"d $(touch ran) `touch ran` $HOME !!",
    b"e back\\slash\\n",
    b"f *?[x]{y,z}~#&;|<>()",
    "g é 日本語".encode(),
    b"h:colon=equals@at",
]
PROMPT_END = b"\x1b[?2004h"  # both shells turn on bracketed paste when they start to read a line
CONTROL_NAMES = [b"i tab\t newline\n escape\x1b[0m"]


class InAShell:
    """`pleat` stays the real one for the completion, and the finished line goes to `record`."""

    def setUp(self):
        super().setUp()
        self.need_tools(self.argv[0])
        self.terminal, slave = pty.openpty()
        path = f"{BUILD}:{os.environ['PATH']}"
        shell = subprocess.Popen(
            ["setsid", "--ctty", *self.argv],
            cwd=self.dir,
            env={**ENVIRONMENT, "PATH": path, "HOME": str(self.dir), "TERM": "xterm"},
            stdin=slave,
            stdout=slave,
            stderr=slave,
        )
        os.close(slave)
        self.addCleanup(os.close, self.terminal)
        self.addCleanup(shell.wait)
        self.addCleanup(shell.kill)
        self.shown = b""
        record = """record() { printf '%s\\0' "$@" > words; echo DO''NE; }"""
        self.enter(f"{self.setup}; {record}\n".encode() + b"echo DO''NE\n")

    def enter(self, keys):
        """Types a line that ends by printing DONE, and waits for the prompt after that."""
        start = len(self.shown)
        os.write(self.terminal, keys)
        deadline = time.monotonic() + 60
        while PROMPT_END not in self.shown[start:].partition(b"DONE")[2]:
            self.assertLess(time.monotonic(), deadline, self.shown[start:])
            if select.select([self.terminal], [], [], 1)[0]:
                self.shown += os.read(self.terminal, 4096)

    def complete(self, line):
        """The words after `pleat`, once the line has been typed. It has a tab for each Tab."""
        self.enter(b"pleat " + os.fsencode(line) + b"\x01record \n")
        return [os.fsdecode(word) for word in self.read("words").split(b"\0")[1:-1]]

    def test_commands_options_and_their_values(self):
        self.write("folder/file")
        self.write("folio.zip")
        for line, expected in {
            "mou\t": "mount",
            "help versi\t": "help versions",
            "mount --foreg\t": "mount --foreground",
            "x --one-t\t": "x --one-top-level",
            "create --format pl\t": "create --format pleat",
            "add --without jp\t": "add --without jpeg",
            "create --format=tar.g\t": "create --format=tar.gz",
            "create -m lzf\t": "create -m lzfg",
            "create -m x8\tdel\tbw\t": "create -m x86+delta+bwt",
            "mount foli\tfol\t": "mount folio.zip folder",
            "x -C fol\t": "x -C folder",
        }.items():
            self.assertEqual(expected, " ".join(self.complete(line)).rstrip("/"), line)

    def test_odd_names_come_through_whole(self):
        names = ODD_NAMES + CONTROL_NAMES
        self.write("an odd.zip", zipcraft.build(*(zipcraft.Entry(n, flags=1 << 11) for n in names)))
        for quote, some in (("", names), ("'", ODD_NAMES), ('"', ODD_NAMES)):
            typed = "".join(f"{quote}{chr(name[0])}\t" for name in some)
            completed = self.complete(f"cat 'an odd.zip' {typed}")[2:]
            self.assertEqual([os.fsdecode(name) for name in some], completed, quote)
        self.assertEqual([os.fsdecode(ODD_NAMES[-1])], self.complete("cat an\\ odd.zip h:c\t")[2:])
        self.assertFalse((self.dir / "ran").exists())

    def test_names_go_folder_by_folder_in_the_version_that_is_meant(self):
        self.write("top dir/sub/old")
        self.pleat("create", "a.pleat", "top dir")
        self.shell("mv 'top dir'/sub/{old,new}; pleat add --sync a.pleat 'top dir'; rm -r top*")
        self.assertEqual("top dir/", self.complete("x -C out a.pleat t\t")[-1])
        self.assertEqual("top dir/sub/new", self.complete("delete ~/a.pleat t\t\t\t")[-1])
        self.assertEqual("top dir/sub/old", self.complete("x --at 1 a.pleat t\t\t\t")[-1])

    def test_it_never_asks_for_a_password(self):
        self.need_tools("7zz")
        self.write("secret")
        self.command("7zz", "a", "-pword", "-mhe", "a.7z", "secret")
        self.assertEqual(["x", "a.7z", "se"], self.complete("x a.7z se\t"))
        self.assertNotIn(b"assword", self.shown)


class Bash(InAShell, Case):
    argv = ["bash", "--norc", "-i"]
    setup = f"source '{SOURCE}/completions/bash/pleat'"


class Zsh(InAShell, Case):
    argv = ["zsh", "-f", "-i"]
    setup = (
        f"bindkey -e; fpath=('{SOURCE}/completions/zsh' $fpath); autoload compinit; compinit -u -D"
    )
