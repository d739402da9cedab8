"""-v, --dry-run, and messages that would repeat."""

import tarcraft
import zipcraft
from harness import Case, snapshot


class Actions(Case):
    def both_ways(self, *argv, status=0):
        """Runs it dry and then for real, and returns what it names, which must be the same."""
        before = snapshot(self.dir)
        dry = self.pleat(*argv, "--dry-run", status=status).out.splitlines()
        self.assertEqual(before, snapshot(self.dir))
        real = self.pleat(*argv, "-v", status=status).out.splitlines()
        self.assertEqual(
            [line.split(" ", 2)[2] for line in dry], [line.split(" ", 1)[1] for line in real]
        )
        return real

    def test_each_command(self):
        for archive in "a.zip", "a.tar.gz", "a.pleat":
            self.shell(
                "rm -rf d out b.zip; mkdir d; echo 1 > d/a; echo 2 > d/b; echo 3 > d/c; touch -d @5 d"
            )
            added = [f"added d/{name}" for name in ("", "a", "b", "c")]
            self.assertEqual(added, self.both_ways("create", archive, "d"))
            self.shell("echo longer > d/a; rm d/b; echo 4 > d/e; touch -d @5 d")
            expected = ["removed d/b", "replaced d/a", "added d/e"]
            self.assertEqual(expected, self.both_ways("add", archive, "d", "--sync"))
            self.assertEqual(["removed d/c"], self.both_ways("delete", archive, "d/c"))
            self.assertEqual(
                ["added d/", "added d/a", "added d/e"], self.both_ways("convert", archive, "b.zip")
            )
            self.write("out/d/a", "mine")
            expected = ["extracted d/", "extracted d/e"]
            self.assertEqual(expected, self.both_ways("extract", archive, "-C", "out", status=1))
            (self.dir / "out/d/e").unlink()
            expected = ["extracted d/", "replaced d/a", "extracted d/e"]
            self.assertEqual(expected, self.both_ways("x", archive, "-C", "out", "--overwrite"))

    def test_a_version_names_only_the_files_that_changed(self):
        self.make_tree(large=1_000_000)
        self.shell("cd tree; ln readme.txt twin; truncate -s 1M holes")
        self.pleat("create", "-1", "a.pleat", "tree")
        self.assertEqual("", self.pleat("add", "-v", "a.pleat", "tree").out)
        self.write("tree/readme.txt", "x" * 5000, mtime=1_600_000_001)
        self.shell("chmod 700 tree/bin/tool; touch tree/empty")
        self.assertCountEqual(
            [f"replaced tree/{name}" for name in ("readme.txt", "twin", "bin/tool", "empty")],
            self.pleat("add", "-v", "a.pleat", "tree").out.splitlines(),
        )

    def test_a_dry_run_foresees_that_nothing_can_be_extracted(self):
        self.write("f")
        self.pleat("create", "a.zip", "f")
        for options in ("-C", "f"), ("--strip-components", 1):
            foreseen = self.pleat("extract", "a.zip", "--dry-run", *options, status=2).err
            self.assertIn(
                self.pleat("extract", "a.zip", *options, status=2).err.split(": ")[-1], foreseen
            )

    def test_a_dry_run_refuses_what_an_extraction_refuses(self):
        self.write("folder.zip", zipcraft.build(zipcraft.Entry("a/b"), zipcraft.Entry("a")))
        self.write("nameless.zip", zipcraft.build(zipcraft.Entry("."), zipcraft.Entry("b")))
        self.write(
            "link.zip", zipcraft.build(zipcraft.symlink("a", "x" * 5000), zipcraft.Entry("b"))
        )
        for name, extracted in ("folder", "a/b"), ("nameless", "b"), ("link", "b"):
            with self.subTest(name):
                named = self.both_ways("extract", f"{name}.zip", "-C", name, status=1)
                self.assertEqual([f"extracted {extracted}"], named)

    def test_a_dry_run_knows_a_newer_version_of_an_entry(self):
        self.write(
            "a.tar", tarcraft.member("d/f", b"1") + tarcraft.member("d/f", b"2") + bytes(1024)
        )
        self.assertEqual(
            ["extracted d/f", "replaced d/f"], self.both_ways("extract", "a.tar", "-j", "-C", "new")
        )
        self.write("old/d/f", "mine")
        self.assertEqual([], self.both_ways("extract", "a.tar", "--skip-existing", "-C", "old"))

    def test_names_stay_out_of_an_archive_on_standard_output(self):
        self.write("line\nbreak", "x")
        for archive in "-", "/dev/stdout":
            result = self.pleat("create", "-v", archive, "line\nbreak")
            self.assertIn("added line\\nbreak", result.err.splitlines())
            self.assertEqual(b"PK", result.stdout[:2])


class Repeats(Case):
    def existing(self, count, *options):
        self.shell(f"rm -rf d a.zip; mkdir d; cd d; touch $(seq {count})")
        self.pleat("create", "a.zip", "d")
        return self.pleat("extract", "a.zip", *options, status=1).err

    def test_hundreds_are_said_once_with_a_count(self):
        said = self.existing(300)
        self.assertEqual((1, 2), (said.count("exists already"), said.count("\n")))
        self.assertRegex(said, "300 entries.*-v names them all")
        self.assertEqual(300, self.existing(300, "-v").count("exists already"))

    def test_a_few_are_each_named(self):
        said = self.existing(20)
        for number in range(1, 21):
            self.assertIn(f"d/{number}: it exists already", said)


class Layout(Case):
    def files(self, folder):
        return sorted(self.shell(f"cd {folder}; find . -type f").out.replace("./", "").split())

    def test_one_top_level(self):
        self.write("src/project/a")
        self.write("src/b")
        self.pleat("create", "loose.tar.gz", "-C", "src", ".")
        self.pleat("create", "tidy.zip", "-C", "src", "project")
        self.pleat("create", "single.zip", "-C", "src", "b")
        for name in "loose.tar.gz", "tidy.zip", "single.zip":
            self.pleat("extract", name, "--one-top-level", "-C", "out")
        self.assertEqual(["loose/b", "loose/project/a", "project/a", "single/b"], self.files("out"))

    def test_junked_paths_clash_as_existing_files(self):
        self.shell("mkdir -p d/a d/b; echo 1 > d/a/f; echo 2 > d/b/f; ln d/b/f d/g")
        for name in "a.zip", "a.tar":
            self.pleat("create", name, "d")
            self.assertIn(
                "d/b/f", self.pleat("extract", "-j", name, "-C", f"{name}.d", status=1).err
            )
            self.assertEqual("1\n2\n", self.shell(f"cat {name}.d/*").out)
            self.pleat("extract", "-j", name, "-C", f"{name}.d", "--overwrite")
            self.assertEqual("2\n2\n", self.shell(f"cat {name}.d/*").out)

    def test_the_umask_applies_on_request(self):
        self.shell("mkdir -m 777 d; touch d/f; chmod 666 d/f; pleat create a.tar d")
        script = (
            "umask 027; pleat extract a.tar -C out --no-same-permissions; stat -c %a out/d out/d/f"
        )
        self.assertEqual("750\n640\n", self.shell(script).out)
