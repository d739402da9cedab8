"""System calls that fail, and signals, while photos and sound are packed or moved."""

import cli.test_faults as faults
import jpegcraft
import soundcraft
from harness import noise

ASKED = ["--with=jpeg", "--with=flac", "-m", "lzw", "--reproducible"]


class Faults(faults.Sweep):
    SUFFIX = "pleat"
    COMMANDS = {
        "create": ["create", "-f", "work/a.pleat", "in", *ASKED],
        "compact": ["compact", "work/a.pleat", "--keep", "1"],
        "convert": ["convert", "-f", "old.pleat", "work/a.zip", *ASKED],
    }
    FATAL_KINDS = ("write",)
    FILE_KINDS = ("alloc",)
    SIGNAL_KINDS = "write"

    def setUp(self):
        super().setUp()
        self.need_plugin("flac")
        self.write("in/small", jpegcraft.jpeg(jpegcraft.photo(200, 150)))
        self.write("in/sound", soundcraft.plain_wave(3000))
        self.write("in/long", self.read("in/sound") + noise(1_100_000))
        self.pleat("create", "old.pleat", "in", *ASKED)
        self.pleat("delete", "old.pleat", "in/sound")

    def sampling(self, kind):
        return 2, 23 if kind == "alloc" else 3
