"""What `create` and `add` print with --json."""

import json

from harness import HUMBLY, PLEAT, Case, noise, words

UPDATABLE = "a.zip", "a.pleat", "a.tar", "a.tar.gz"
NOTHING = {
    **dict.fromkeys(("added", "replaced", "kept", "removed", "failed", "bytes_read", "growth"), 0),
    **dict.fromkeys(("archive_size", "version", "error")),
    "written": False,
    "parts": None,
}


class Results(Case):
    def size(self, archive):
        return len(self.read(archive)) if (self.dir / archive).exists() else None

    def check(self, command, archive, *argv, status=0, stdin=b"", version=None, **fields):
        """The sizes must be those of the archive's file. An `error` is a part of the message."""
        before = self.size(archive)
        argv = *HUMBLY, PLEAT, command, archive, "--json", *argv
        run = self.command(*argv, status=status, stdin=stdin)
        result = json.loads(run.stdout)
        if "error" in fields:
            self.assertIn(fields["error"], result["error"])
            fields["error"] = result["error"]
        expected = {
            **NOTHING,
            "archive_size": self.size(archive),
            "growth": (self.size(archive) or 0) - (before or 0),
            "version": version if archive.endswith(".pleat") else None,
            **fields,
        }
        self.assertEqual(expected, result, argv)
        return run

    def make_files(self):
        self.write("d/large", words(3_000_000))
        self.write("d/changes", "12345")
        self.write("d/goes", noise(50_000))

    def test_create(self):
        self.make_files()
        for archive in *UPDATABLE, "a.7z":
            fields = {"version": 1, "written": True}
            self.check("create", archive, "d", added=4, bytes_read=3_050_005, **fields)
            self.check("create", archive, "-f", "d/changes", added=1, bytes_read=5, **fields)

    def test_a_series_of_syncs(self):
        for archive in UPDATABLE:
            self.shell("rm -rf d")
            self.make_files()
            sync = "add", archive, "d", "--sync"
            self.check(*sync, added=4, bytes_read=3_050_005, version=1, written=True)
            self.check(*sync, kept=4, version=1)
            self.shell("rm d/goes; printf 1234567 > d/changes; printf 12 > d/new; touch -d @9 d")
            counts = {"added": 1, "replaced": 2, "kept": 1, "removed": 1, "bytes_read": 9}
            self.check(*sync, "--dry-run", version=1, **counts)
            self.check(*sync, version=2, written=True, **counts)

    def test_files_that_prove_unchanged(self):
        self.make_files()
        self.pleat("create", "a.pleat", "d")
        self.check("add", "a.pleat", "d", kept=4, bytes_read=3_050_005, version=1)

    def test_the_version_is_the_one_that_at_takes(self):
        for text in "abc":
            self.pleat("add", "a.pleat", "--stdin", "db", stdin=text.encode())
        self.pleat("compact", "a.pleat", "--keep", "2")
        fields = {"replaced": 1, "bytes_read": 1, "written": True}
        self.check("add", "a.pleat", "--stdin", "db", stdin=b"d", version=3, **fields)
        self.assertEqual("d", self.pleat("cat", "a.pleat", "db", "--at", "3").out)

    def test_a_stream(self):
        for archive in *UPDATABLE, "a.7z":
            argv = "create", archive, "--stdin", "db"
            self.check(*argv, "--dry-run", added=1)
            fields = {"added": 1, "bytes_read": 3_000_000, "written": True}
            self.check(*argv, stdin=words(3_000_000), version=1, **fields)

    def test_files_that_fail(self):
        self.write("good", "123")
        self.write("unreadable", "secret", mode=0)
        for archive in UPDATABLE:
            argv = "add", archive, "absent", "good", "unreadable"
            fields = {"added": 1, "failed": 2, "bytes_read": 3, "written": True}
            self.check(*argv, status=1, version=1, error="absent", **fields)

    def test_runs_that_fail(self):
        self.write("file", "123")
        for command in "create", "add":
            self.check(command, "a.pleat", "file", "--what", status=2, error="unknown option")
            self.check(command, "a.pleat", "--stdin", "", status=2, error="name of a file")
            self.check(command, "a.pleat", "absent", status=2, failed=1, error="nothing to pack")
        for archive in UPDATABLE:
            self.pleat("create", archive, "file")
            argv = "add", archive, "--run", "db", "--", "false"
            self.check(*argv, status=2, kept=1, version=1, error="false exited with status 1")

    def test_names_go_to_standard_error(self):
        self.write("file")
        run = self.check("add", "a.zip", "file", "--dry-run", added=1)
        self.assertEqual("would add file\n", run.err)
        run = self.check("create", "a.zip", "file", "-v", added=1, written=True)
        self.assertEqual("added file\n", run.err)

    def test_the_archive_cannot_share_standard_output(self):
        self.write("file")
        for name in "-", "/dev/stdout":
            result = json.loads(self.pleat("create", name, "file", "--json", status=2).stdout)
            self.assertIn("cannot share standard output", result["error"])
            self.assertEqual(NOTHING, {**result, "error": None})
