"""Versions of a .pleat archive: add, delete, versions, --at and compact."""

import json
import os
import subprocess
import time

import solid_reader
from harness import ENVIRONMENT, PLEAT, TRACED, Case, noise, snapshot, words


class Versioned(Case):
    def setUp(self):
        super().setUp()
        self.make_tree()
        self.pleat("create", "a.pleat", "tree")
        self.states = [snapshot(self.dir / "tree")]

    def sync(self, *options):
        """Returns by how much the archive grew."""
        before = self.read("a.pleat")
        self.pleat("add", "a.pleat", "tree", "--sync", *options)
        self.assertTrue(self.read("a.pleat").startswith(before))
        self.states.append(snapshot(self.dir / "tree"))
        return len(self.read("a.pleat")) - len(before)

    def versions(self):
        return json.loads(self.pleat("versions", "a.pleat", "--json").stdout)["versions"]

    def check_states(self):
        self.pleat("test", "a.pleat")
        self.assertEqual(len(self.states), len(self.versions()))
        for number, state in enumerate(self.states, 1):
            self.shell(f"rm -rf out; pleat extract a.pleat --at {number} -C out")
            self.assertEqual(state, snapshot(self.dir / "out/tree"), number)


class Appending(Versioned):
    def test_each_version_opens_as_it_was(self):
        self.write("tree/new", words(9000, 7))
        self.sync()
        self.shell("rm -r tree/bin; echo x > tree/bin; chmod 600 tree/new")
        self.sync()
        self.check_states()
        self.assertEqual(
            self.entries("a.pleat", "--at", "2"), self.entries("a.pleat", "--at", "-2")
        )
        self.assertEqual(words(300, 1), self.pleat("cat", "a.pleat", "*/tool", "--at=-3").stdout)
        self.shell("pleat convert a.pleat old.zip --at 1; pleat extract old.zip -C zip")
        self.assertEqual(self.states[0], snapshot(self.dir / "zip/tree"))

    def test_versions_shows_times_files_and_sizes(self):
        first_size = len(self.read("a.pleat"))
        self.write("tree/new", "12345")
        growth = self.sync()
        first, second = self.versions()
        self.assertEqual((1, 5, 11), (first["version"], first["files"], first["entries"]))
        self.assertEqual(
            (2, 6, first["size"] + 5), (second["version"], second["files"], second["size"])
        )
        self.assertEqual((first_size, growth), (first["added_size"], second["added_size"]))
        self.assertLess(abs(second["time"] - time.time()), 600)
        self.assertRegex(
            self.pleat("versions", "a.pleat").out, r"\n +2  \d{4}-\d\d-\d\d [\d:]{8} +6 +93.1 KiB"
        )

    def test_a_version_that_does_not_exist(self):
        for text in ("2", "-2"):
            self.assertIn("it has 1", self.pleat("list", "a.pleat", "--at", text, status=2).err)
        for text, expected in ("0", "--at takes"), ("x", "no version's number or label"):
            self.assertIn(expected, self.pleat("list", "a.pleat", "--at", text, status=2).err)
        self.pleat("create", "a.zip", "tree")
        for argv in (["list", "--at", "1"], ["versions"], ["compact"]):
            self.assertIn("has no versions", self.pleat(*argv, "a.zip", status=2).err)

    def test_an_update_that_changes_nothing_writes_nothing(self):
        self.shell("ln tree/readme.txt tree/twin; truncate -s 1M tree/holes")
        self.sync()
        before = self.read("a.pleat"), (self.dir / "a.pleat").stat().st_mtime_ns
        for argv in (["tree"], ["tree", "--sync"], ["tree", "-u"], ["tree/twin"], ["tree", "-1"]):
            self.pleat("add", "a.pleat", *argv)
            self.assertEqual(
                before, (self.read("a.pleat"), (self.dir / "a.pleat").stat().st_mtime_ns)
            )

    def test_only_what_is_new_is_written(self):
        data = noise(8 << 20)
        self.write("tree/large", data)
        self.sync()
        self.write("tree/large", data[: 3 << 20] + b"inserted" + data[3 << 20 :])
        self.assertLess(self.sync(), 600_000)
        self.shell("mv tree/private tree/moved")
        self.assertLess(self.sync(), 5000)
        self.write("tree/large", data)
        self.assertLess(self.sync(), 5000)
        self.check_states()

    def test_unchanged_pages_are_shared_and_short_ones_are_merged(self):
        for number in range(4000):
            self.write(f"tree/many/{number}.txt")
        self.sync("-0")
        self.shell(
            "for f in tree/many/{1..40}0.txt; do echo $f > $f; pleat add a.pleat $f -0; done"
        )
        newest, previous = (solid_reader.Archive(self.read("a.pleat"), v) for v in (42, 41))
        self.assertGreater(len(newest.entry_pages), 3)
        self.assertEqual(1, len(set(newest.entry_pages) - set(previous.entry_pages)))
        self.assertLess(max(map(len, [newest.block_pages, *newest.tables])), 8)
        self.pleat("test", "a.pleat")

    def test_hard_links_follow_the_disk(self):
        def links():
            entries = self.entries("a.pleat").items()
            return {name: e["link_target"] for name, e in entries if e["type"] == "hardlink"}

        self.shell("ln tree/readme.txt tree/y; ln tree/readme.txt tree/z")
        self.sync()
        self.assertEqual({"tree/y": "tree/readme.txt", "tree/z": "tree/readme.txt"}, links())
        self.shell("cp -p tree/readme.txt copy; mv copy tree/readme.txt")
        self.sync()
        self.assertEqual({"tree/z": "tree/y"}, links())
        self.shell("rm tree/y; echo other > tree/y; pleat add a.pleat tree/y")
        self.assertEqual({}, links())
        self.assertEqual(words(5000), self.pleat("cat", "a.pleat", "tree/z").stdout)

    def test_delete_says_that_older_versions_remain(self):
        self.assertIn("older versions still hold", self.pleat("delete", "a.pleat", "*/key").err)
        self.assertNotIn("tree/private/key", self.entries("a.pleat"))
        self.assertEqual(noise(20_000), self.pleat("cat", "a.pleat", "*/key", "--at", "1").stdout)
        self.pleat("delete", "a.pleat", "tree")
        self.assertEqual({}, self.entries("a.pleat"))
        self.pleat("delete", "a.pleat", "tree", status=2)
        self.assertEqual(3, len(self.versions()))

    def test_convert_loses_no_history_in_silence(self):
        self.pleat("delete", "a.pleat", "*/key")
        self.assertIn("newest version", self.pleat("convert", "a.pleat", "b.pleat").err)
        self.assertIn(
            "would be lost", self.pleat("convert", "-f", "a.pleat", "a.pleat", status=2).err
        )
        self.assertEqual(2, len(self.versions()))

    def test_updates_at_the_same_time_take_turns(self):
        for number in range(6):
            self.write(str(number), words(50_000, number))
        commands = [["add", "a.pleat", str(number)] for number in range(6)]
        commands.insert(3, ["compact", "a.pleat"])
        running = [subprocess.Popen([PLEAT, *c], cwd=self.dir, env=ENVIRONMENT) for c in commands]
        self.assertEqual([0] * 7, [process.wait() for process in running])
        self.assertLessEqual(set("012345"), set(self.entries("a.pleat")))
        self.assertEqual(7, len(self.versions()))
        self.pleat("test", "a.pleat")

    def test_it_writes_through_the_descriptor_that_holds_the_lock(self):
        """On SMB no other can."""
        self.need_tools("strace")
        self.shell(
            "echo new > new; strace -f -qq -o trace -e trace=openat pleat add a.pleat new",
            env=TRACED,
        )
        opens = [line for line in self.read("trace").splitlines() if b'"a.pleat"' in line]
        # The first is only a look for other writers, before the lock is taken.
        self.assertEqual([False, True], [b"O_RDWR" in line for line in opens])

    def test_an_archive_keeps_its_format_under_any_name_and_is_not_added_to_itself(self):
        self.shell("mv a.pleat tree/backup; echo new > tree/new")
        self.pleat("add", "tree/backup", "tree", "--verify")
        self.assertIn("tree/new", self.entries("tree/backup", "--at", "2"))
        self.assertNotIn("tree/backup", self.entries("tree/backup"))


class Compacting(Versioned):
    def test_the_newest_versions_stay_with_their_times(self):
        for number in range(4):
            self.write("tree/changing", noise(700_000, number) + noise(700_000, 9))
            self.write(f"tree/{number}", words(2000, number))
            self.sync()
        before = self.versions()
        self.pleat("compact", "a.pleat")
        self.check_states()
        os.chmod(self.dir / "a.pleat", 0o640)
        self.pleat("compact", "a.pleat", "--keep", "2", "--verify")
        self.states = self.states[-2:]
        self.check_states()
        self.assertEqual([v["time"] for v in before[-2:]], [v["time"] for v in self.versions()])
        self.assertLess(len(self.read("a.pleat")), 2_500_000)
        self.assertEqual(0o640, (self.dir / "a.pleat").stat().st_mode & 0o777)
        # The chunks are still known.
        self.write("tree/more", b"x" + noise(700_000, 3))
        self.assertLess(self.sync(), 400_000)
        self.check_states()

    def test_what_was_deleted_is_gone(self):
        self.write("tree/confidential", b"the password is swordfish")
        self.write("tree/noise", noise(400_000, 5))
        self.write("tree/more noise", noise(400_000, 6))
        self.pleat("create", "-f", "a.pleat", "tree", "-0")
        self.pleat("delete", "a.pleat", "tree/confidential")
        self.assertIn(b"swordfish", self.read("a.pleat"))
        self.pleat("compact", "a.pleat", "--keep", "1", "-0")
        self.assertNotIn(b"swordfish", self.read("a.pleat"))
        self.assertNotIn(b"confidential", self.read("a.pleat"))
        self.assertEqual(noise(400_000, 5), self.pleat("cat", "a.pleat", "tree/noise").stdout)

    def test_methods_stay_and_threads_do_not_matter(self):
        self.write("tree/other", words(40_000, 8))
        self.write("tree/gone", words(40_000, 9))
        self.sync("-m", "lzw")
        self.shell("pleat delete a.pleat '*/gone' '*/readme*'; cp a.pleat b.pleat")
        before = {name: entry["method"] for name, entry in self.entries("a.pleat").items()}
        self.shell("pleat compact a.pleat --keep 1 -T1; pleat compact b.pleat --keep 1 -T4")
        self.assertEqual(before, {name: e["method"] for name, e in self.entries("a.pleat").items()})
        self.assertEqual(self.read("a.pleat"), self.read("b.pleat"))

    def test_it_refuses_to_keep_nothing_or_to_lose_a_damaged_file(self):
        self.pleat("compact", "a.pleat", "--keep", "0", status=2)
        self.pleat("compact", "missing.pleat", status=2)
        data = bytearray(self.read("a.pleat"))
        data[data.index(noise(20_000)) + 5] ^= 1
        self.write("a.pleat", data)
        self.assertIn("damaged", self.pleat("compact", "a.pleat", status=2).err)
        self.assertEqual(data, self.read("a.pleat"))
        self.assertEqual(["a.pleat", "tree"], sorted(os.listdir(self.dir)))
        # Deleting the file is the way out.
        self.shell("pleat delete a.pleat '*/key'; pleat compact a.pleat --keep 1; pleat t a.pleat")
