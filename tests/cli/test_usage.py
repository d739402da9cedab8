"""Help, and the answers to mistakes on the command line."""

import re

from harness import SOURCE, Case


class Usage(Case):
    def commands(self):
        return re.findall(r"^  ([a-z-]+)(?:, \w)?  +[A-Z]", self.pleat("--help").out, re.M)

    def test_help_fits_a_screen_and_has_examples(self):
        declared = (SOURCE / "archiver/command_table.h").read_text()
        self.assertEqual(declared.count("\nextern const command "), len(self.commands()) + 1)
        for argv in [[], *([command] for command in self.commands())]:
            lines = self.pleat(*argv, "--help").out.splitlines()
            self.assertLessEqual(len(lines), 23, argv)
            self.assertLessEqual(max(map(len, lines)), 80, argv)
            self.assertTrue(any(line.startswith("Examples:") for line in lines), argv)

    def test_the_man_page_has_every_command_and_option(self):
        page = (SOURCE / "docs/pleat.1").read_text().replace("\\-", "-")
        for command in self.commands():
            self.assertRegex(page, rf"\n\.BR? {command}\b")
            for option in re.findall(r"--[a-z-]+", self.pleat(command, "--help").out):
                self.assertIn(option, page)

    def test_mistakes_get_a_suggestion_or_the_range(self):
        self.write("f")
        create = ["create", "a.zip", "f"]
        for argv, expected in [
            (["extarct", "a.zip"], "did you mean 'extract'?"),
            (["extract", "a.zip", "--overwirte"], "did you mean --overwrite?"),
            (["extract", "a.zip", "-d", "out"], "-C DIR"),
            (["extract", "a.zip", "--encoding", "klingon"], "unknown encoding 'klingon'"),
            (["extract"], "usage: pleat extract ARCHIVE"),
            (["list", "a.zip", "--force"], "list has no option --force"),
            ([*create, "-m", "defalte"], "did you mean 'deflate'?"),
            ([*create, "-m", "deflate64"], "can only be read"),
            ([*create, "-L", "13"], "levels 1 to 12"),
            ([*create, "-m", "lzw", "-o", "bist=9"], "did you mean 'bits'?"),
            ([*create, "-m", "lzw", "-o", "full=never"], "reset|adaptive"),
            ([*create, "-o", "block=1"], "block=4K.."),
            ([*create, "--memory", "lots"], "such as 512M"),
            ([*create, "--checksum", "md5"], "crc32 or blake2b"),
            ([*create, "--method-for", "bwt"], "GLOB=METHOD"),
            ([*create, "-P", "secret"], "--password-file"),
            ([*create, "--password-file", "f"], "--encrypt"),
            ([*create, "-T"], "needs a value"),
        ]:
            self.assertIn(expected, self.pleat(*argv, status=2).err)
        self.assertFalse((self.dir / "a.zip").exists())

    def test_options_in_any_place_and_form(self):
        self.write("f", "abc" * 99)
        self.pleat("create", "-L", "9", "-q", "a.zip", "f")
        for argv in (
            ["b.zip", "f", "-9f"],
            ["b.zip", "--level=9", "f", "--force"],
            ["-fL9", "b.zip", "f"],
        ):
            self.pleat("c", *argv)
            self.assertEqual(self.read("a.zip"), self.read("b.zip"))
