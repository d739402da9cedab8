"""With --json, every failure gives one object that says what went wrong."""

import json

from harness import Case, noise

LISTS = {"list": "entries", "test": "entries", "diff": "differences", "versions": "versions"}


class Errors(Case):
    def error(self, *argv, status=(1, 2)):
        self.result = json.loads(self.pleat(*argv, "--json", status=status).stdout)
        return self.result["error"]

    def test_the_command_line_and_the_archive(self):
        self.write("junk", "no archive")
        for command, member in LISTS.items():
            for argv, cause in (
                (["absent.pleat"], "No such file"),
                (["junk"], "not an archive"),
                (["junk", "--no-such-option"], "unknown option"),
                (["junk", "--memory", "0"], "--memory"),
                ([], "usage"),
            ):
                self.assertIn(cause, self.error(command, *argv))
                self.assertEqual([], self.result[member])
        self.assertIn("nothing", self.error("codecs", "nothing"))
        self.assertIn("absent", self.error("bench", "absent", "-m", "absent"))
        self.assertIn("unknown option", self.error("bench", "--what"))

    def test_damage_that_shows_part_of_the_way(self):
        for number in range(3):
            self.write(f"d/{number}", noise(100_000, number))
        for archive in "a.zip", "a.tar.gz", "a.pleat", "a.7z":
            self.pleat("create", archive, "d")
            for command in "list", "test", "diff":
                self.assertIsNone(self.error(command, archive, status=0))
                self.assertIn("no entry matches", self.error(command, archive, "d", "absent"))
            self.write(archive, self.read(archive)[:150_000])
            for command in "list", "test", "diff":
                self.assertRegex(self.error(command, archive), "truncated|damaged")

    def test_a_difference_is_no_error(self):
        self.shell("touch f; pleat create a.zip f; echo > f")
        self.assertIsNone(self.error("diff", "a.zip", status=1))

    def test_an_error_has_its_remedy(self):
        self.shell("echo content > f; pleat create a.zip f")
        self.assertRegex(self.error("test", "a.zip", "--max-size", "1"), "; .* --max-size$")

    def test_each_item_of_a_list_has_a_line(self):
        self.shell("touch f g; pleat create a.zip f g")
        self.assertEqual(
            '{"entries": [\n'
            '  {"name": "f", "ok": true, "error": null},\n'
            '  {"name": "g", "ok": true, "error": null}\n'
            '], "ok": true, "error": null}\n',
            self.pleat("test", "a.zip", "--json").out,
        )
