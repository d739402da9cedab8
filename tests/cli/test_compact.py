"""Letting go of the past: retention, --dry-run, --forget, new passwords and new methods."""

import ctypes
import hashlib
import os
import shutil

import jpegcraft
import solid_reader
from harness import SOURCE, noise, snapshot, words
from history_case import HistoryCase
from protected import COMMIT, KEY_SLOTS, age_key, decrypt, overwritten, records, sodium, subkey
from wrapcraft import gzip, zip_of


class Retention(HistoryCase):
    def add_dated(self, *dates):
        for each in dates:
            self.write("d/f", each)
            self.sync("--date", each, "--label", f"of {each}")

    def kept(self, *options, **more):
        fates = self.report("compact", "--dry-run", *options, **more)["versions"]
        return [each["label"][3:] for each in fates if each["kept"]]

    def test_each_rule_keeps_the_last_version_of_its_periods(self):
        days = ["2024-06-01", "2024-12-29", "2024-12-30", "2025-01-02", "2025-01-05T09:00"]
        days += ["2025-01-05T21:00", "2025-01-06", "2025-03-10T01:00", "2025-03-10T23:00"]
        self.add_dated(*days)
        for options, expected in {
            "--keep-daily 3": [5, 6, 8],
            "--keep-weekly 4": [1, 5, 6, 8],  # a week begins on Monday, and may span two years
            "--keep-monthly 3": [2, 6, 8],
            "--keep-yearly 9": [2, 8],
            "--keep 2 --keep-yearly 2": [2, 7, 8],
            "--keep-daily 2 --keep-monthly 2 --keep-weekly 0": [6, 8],
            "": range(9),
        }.items():
            self.assertEqual([days[i] for i in expected], self.kept(*options.split()), options)
        self.assertEqual(days[7:], self.kept("--keep-daily", "2", env={"TZ": "EET-2"}))
        self.on_archive("compact", "--keep-daily", "2", "--keep-yearly", "2")
        self.assertEqual([f"of {days[i]}" for i in (2, 6, 8)], self.versions("label"))
        for number, index in enumerate((2, 6, 8), 1):
            self.assertEqual(days[index].encode(), self.content("d/f", number))

    def test_the_newest_always_stays(self):
        self.add_dated("2025-01-01", "2025-06-01", "2020-01-01")
        self.assertEqual(["2025-06-01", "2020-01-01"], self.kept("--keep-yearly", "1"))
        self.fails("version 2 stays too", "compact", "a.pleat", "--keep", "1", status=0)
        self.assertEqual(2, len(self.versions("time")))
        for option in "--keep", "--keep-daily":
            self.fails("at least 1", "compact", "a.pleat", option, "0")

    def test_a_date_in_the_future_is_not_kept_for_ever(self):
        self.add_dated("2025-01-01", "2999-01-01", "2025-01-03")
        self.assertEqual(["2025-01-03"], self.kept("--keep", "1"))

    def test_a_lost_version_that_might_stay_needs_force(self):
        self.add_dated("2025-01-01", "2025-01-02", "2025-01-03")
        data = self.read("a.pleat")
        for record in records(data, COMMIT)[2:4]:
            data = overwritten(data, record.offset, bytes(record.end - record.offset))
        self.write("a.pleat", data)
        self.assertEqual(["2025-01-03"], self.kept("--keep", "1"))
        self.fails("version 2 is lost", "compact", "a.pleat", "--keep-daily", "7")
        self.assertEqual(data, self.read("a.pleat"))
        self.fails("dropping 1 of", "compact", "a.pleat", "--keep-daily", "7", "-f", status=0)
        self.assertEqual(["of 2025-01-01", "of 2025-01-03"], self.versions("label"))

    def check_forecast(self, *protection):
        self.write("d/stays", noise(3_000_000))
        for number in range(4):
            self.write("d/goes", noise(700_000, number + 1))
            self.write("d/text", words(200_000, number))
            self.sync(*protection)
        before = self.read("a.pleat"), sorted(os.listdir(self.dir))
        shown = self.on_archive("compact", "--keep", "2", "--dry-run").out
        self.assertRegex(shown, r"\n +2  [-\d: ]+  drop\n +3  [-\d: ]+  keep: last\n")
        self.assertIn("would drop 2 of 4 versions, and free about 1.", shown)
        forecast = self.report("compact", "--keep", "2", "--dry-run")
        self.assertEqual(before, (self.read("a.pleat"), sorted(os.listdir(self.dir))))
        done = self.report("compact", "--keep", "2")
        self.assertEqual((len(before[0]), self.size()), (done["old_size"], done["new_size"]))
        self.assertEqual([None, None, 1, 2], [each["new_version"] for each in done["versions"]])
        self.assertAlmostEqual(done["freed"], forecast["freed"], delta=done["freed"] / 50)

    def test_a_dry_run_tells_what_is_freed(self):
        self.check_forecast()

    def test_a_dry_run_of_a_protected_archive(self):
        self.check_forecast(*self.protect())


class Forget(HistoryCase):
    def assert_no_trace(self, name, *contents):
        """Of an archive that is stored, so that a search of its bytes can find them."""
        data = self.read("a.pleat")
        self.assertNotIn(name.encode(), data)
        for content in contents:
            self.assertNotIn(hashlib.blake2b(content, digest_size=32).digest(), data)
            for at in range(0, len(content) - 40, 5000):
                self.assertNotIn(content[at : at + 40], data)

    def forget(self, *patterns, options=()):
        argv = [word for each in patterns for word in ("--forget", each)]
        listed = self.report("compact", *argv, *options)["forgotten"]
        return {each["name"]: (each["remains"], each["shared_with"]) for each in listed}

    def test_nothing_remains_and_all_else_does(self):
        self.make_tree("d")
        secrets = [noise(3000, 1), noise(2_000_000, 2), noise(100, 3)]
        states = []
        for number, secret in enumerate([*secrets, None]):
            self.write("d/other", noise(600_000, 10 + number))
            self.write("d/ZSECRET", secret) if secret else (self.dir / "d/ZSECRET").unlink()
            self.sync("-0", "--label", f"v{number}")
            states.append({k: v for k, v in snapshot(self.dir / "d").items() if k != "ZSECRET"})
        self.assertIn(b"ZSECRET", self.read("a.pleat"))
        times = self.versions("time_nanoseconds")
        self.assertEqual({"d/ZSECRET": ("nothing", None)}, self.forget("d/ZSECRET"))
        self.assert_no_trace("ZSECRET", *secrets)
        self.on_archive("test")
        self.assertEqual(times, self.versions("time_nanoseconds"))
        self.assertEqual(1, len(set(self.versions("size"))))
        self.assertEqual([6] * 4, self.versions("files"))
        for number, state in enumerate(states):
            self.on_archive("extract", "--at", f"v{number}", "-C", f"out{number}")
            self.assertEqual(state, snapshot(self.dir / f"out{number}/d"))
            solid = solid_reader.Archive(self.read("a.pleat"), number + 1)
            self.assertFalse([each for each in solid.entries if b"SECRET" in each.name])
        self.fails("no entry matches", "history", "a.pleat", "*SECRET")

    def test_the_inner_files_of_a_document_go_too(self):
        inner = noise(40_000, 1)
        self.write("d/f", "stays")
        self.write("d/ZSECRET.zip", zip_of({"a": inner, "b": words(50_000)}))
        self.sync()
        self.assertEqual("zip", self.entries("a.pleat")["d/ZSECRET.zip"]["unwrapper"])
        self.forget("*.zip")
        archive = solid_reader.Archive(self.read("a.pleat"))
        self.assertEqual([b"stays"], [archive.content(n) for n in range(len(archive.contents))])
        self.assertLess(self.size(), 3000)

    def test_it_says_whose_content_remains(self):
        large, inner = noise(1_500_000, 1), words(300_000, 2)
        for name, content in {
            "x/renamed": "renamed",
            "x/copied": "copied",
            "x/edited": large,
            "x/zipped": inner,
            "x/archive.gz": gzip(words(300_000, 3)),
            "x/alone": "alone",
            "x/empty": "",
            "copy": "copied",
            "edit": large + b"more",
            "zip.gz": gzip(inner),
            "unzipped": words(300_000, 3),
            "empty": "",
        }.items():
            self.write(f"d/{name}", content)
        self.sync()
        self.shell("mv d/x/renamed d/new")
        self.sync()
        shown = self.on_archive("compact", "--forget", "d/x", "--dry-run", "-q")
        self.assertIn("would forget d/x/alone\n", shown.out)
        self.assertIn("the content of d/x/copied remains, since d/copy has the same", shown.err)
        self.assertIn("a part of the content of d/x/edited remains, since d/edit", shown.err)
        self.assertEqual(
            {
                "d/x/": ("nothing", None),
                "d/x/alone": ("nothing", None),
                "d/x/empty": ("nothing", None),
                "d/x/renamed": ("content", "d/new"),
                "d/x/copied": ("content", "d/copy"),
                "d/x/zipped": ("content", "d/zip.gz"),
                "d/x/edited": ("part", "d/edit"),
                "d/x/archive.gz": ("part", "d/unzipped"),
            },
            self.forget("d/x", options=("--keep", "1")),
        )
        self.on_archive("diff", "-x", "x")

    def test_a_hard_link_s_group_loses_the_name(self):
        self.write("d/ASECRET", "text")
        self.shell("ln d/ASECRET d/b; ln d/ASECRET d/c")
        self.sync("-0")
        self.assertEqual({"d/ASECRET": ("content", "d/b")}, self.forget("d/ASECRET"))
        self.assert_no_trace("ASECRET")
        self.on_archive("extract", "-C", "out")
        self.assertTrue(os.path.samefile(self.dir / "out/d/b", self.dir / "out/d/c"))

    def test_a_name_that_looks_like_a_glob_takes_only_its_file(self):
        self.write("d/a1")
        self.sync()
        self.write("d/a[1]")
        self.sync()
        self.assertEqual(["d/a[1]"], list(self.forget("d/a[1]")))

    def test_a_pattern_that_matches_nothing_changes_nothing(self):
        self.write("d/f")
        for _ in range(2):
            self.sync("--label", "x")
        before = self.read("a.pleat")
        self.fails("no entry matches 'g'", "compact", "a.pleat", "--forget", "g", "--keep", "1")
        self.fails("needs a name", "compact", "a.pleat", "--forget", "")
        self.assertEqual(before, self.read("a.pleat"))
        self.fails("matches 'g'", "compact", "a.pleat", "--forget=g", "--forget=d/f", status=1)
        self.assertEqual([1, 1], self.versions("entries"))
        self.forget("d")
        self.assertEqual([0, 0], self.versions("entries"))
        self.on_archive("test")

    def test_a_later_sync_still_sees_what_has_changed(self):
        for name in "abc":
            self.write(f"d/{name}", "one", mtime=1_600_000_000)
        self.sync()
        self.write("d/b", "two", mtime=1_600_000_000)
        self.shell("sleep 0.1")
        self.on_archive("add", "d/c", "--label", "only c")
        self.forget("d/a")
        self.sync()
        self.assertEqual(b"two", self.content("d/b", -1))

    def test_the_protection_stays(self):
        self.write("d/secret", noise(500_000))
        self.write("d/f", "stays")
        self.sync(*self.protect())
        self.forget("d/secret", options=("--sign", "me.key"))
        self.assertEqual([5], self.versions("recovery_percent"))
        self.assertEqual([True], self.versions("encrypted"))
        self.assertLess(self.size(), 50_000)
        self.on_archive("test")


class NewPassword(HistoryCase):
    OLD = "--password-file", "old"
    CHANGE = *OLD, "--new-password-file", "new"

    def setUp(self):
        super().setUp()
        self.write("old", "old\n")
        self.write("new", "new\n")
        self.write("d/f", "one")

    def master_key(self, password):
        slots = records(self.read("a.pleat"), KEY_SLOTS)[0].payload
        cost = 3, 256 << 20, ctypes.c_int(2)
        wrapping = sodium("crypto_pwhash", 32, 32, password, len(password), slots[7:23], *cost)
        return decrypt(wrapping, slots[23:47], slots[47:95]), slots

    def test_only_the_new_one_opens_it_and_the_recipients_stay(self):
        recipient = self.identity("id")
        self.sync("--encrypt", "--recipient", recipient, *self.OLD)
        self.write("d/f", "two")
        self.sync("--identity", "id")
        old_key, _ = self.master_key(b"old")
        self.assertEqual("", self.on_archive("compact", *self.CHANGE, "--verify").err)
        self.fails("wrong password", "list", "a.pleat", *self.OLD)
        for self.keys in ("--password-file", "new"), ("--identity", "id"):
            self.assertEqual(b"one", self.content("d/f", 1))
        new_key, slots = self.master_key(b"new")
        self.assertNotEqual(old_key, new_key)
        self.assertEqual(
            age_key(recipient), decrypt(subkey(new_key, 3), slots[-72:-48], slots[-48:])
        )

    def test_recipients_that_an_older_archive_hides_must_be_named(self):
        golden = SOURCE / "tests/golden/protected"
        shutil.copy(golden / "everything.pleat", self.dir / "a.pleat")
        self.need_modules("erasure")
        shutil.copy(golden / "password.txt", self.dir / "old")
        self.fails("give --recipient", "compact", "a.pleat", *self.CHANGE)
        identity = "--identity", golden / "identity.txt"
        self.on_archive("compact", *self.CHANGE, *identity)
        self.on_archive("test", *identity)
        self.on_archive("test", "--password-file", "new")

    def test_a_failure_leaves_the_old_one(self):
        self.sync("--encrypt", *self.OLD)
        before = self.read("a.pleat")
        self.write("empty")
        self.fails("empty", "compact", "a.pleat", *self.OLD, "--new-password-file", "empty")
        self.fails("--new-password-file", "compact", "a.pleat", *self.OLD, "--new-password")
        self.fails("contradicts", "compact", "a.pleat", *self.CHANGE, "--decrypt")
        self.on_archive("compact", *self.OLD, "--new-password", "--dry-run")
        self.assertEqual(before, self.read("a.pleat"))


class NewMethods(HistoryCase):
    def setUp(self):
        super().setUp()
        self.write("d/photo.jpg", jpegcraft.jpeg(jpegcraft.photo(200, 160)))
        self.write("d/dump.gz", gzip(words(300_000, 9)))
        self.write("d/a.log", words(9000, 8))
        self.states = []

    def add_versions(self, *options):
        for number in range(3):
            self.write("d/text", words(900_000)[: 700_000 + number] + words(90_000, number + 1))
            self.sync(*options)
            self.states.append(snapshot(self.dir / "d"))

    def methods(self):
        """Of each file in all versions, which must be as they were."""
        self.on_archive("test")
        found = {}
        for number, state in enumerate(self.states, 1):
            self.shell(f"rm -rf out; pleat extract a.pleat --at {number} -C out")
            self.assertEqual(state, snapshot(self.dir / "out/d"))
            for name, each in self.entries("a.pleat", "--at", number).items():
                if each["type"] == "file":
                    found.setdefault(name[2:], set()).add((each["unwrapper"], each["method"]))
        return found

    def test_a_level_packs_all_as_a_new_backup_would(self):
        self.add_versions("-0")
        self.on_archive("compact", "-5")
        repacked, methods = self.size(), self.methods()
        self.assertEqual({(None, "jpeg")}, methods["photo.jpg"])
        self.assertEqual({("gzip", "bwt")}, methods["dump.gz"])
        self.assertEqual({(None, "bwt")}, methods["text"])
        (self.dir / "a.pleat").unlink()
        self.add_versions()
        self.assertLess(repacked, self.size() * 1.05)

    def test_a_method_takes_all_but_what_a_remembered_rule_names(self):
        self.add_versions("--method-for", "*.log=lzw")
        self.on_archive("compact", "-m", "bzip2")
        methods = self.methods()
        self.assertEqual({(None, "lzw")}, methods.pop("a.log"))
        self.assertEqual({(None, "bzip2")}, methods["text"])
        self.assertLessEqual(set.union(*methods.values()), {(None, "bzip2"), (None, "store")})

    def test_a_plugin_can_be_done_without(self):
        self.add_versions()
        self.assertEqual({(None, "jpeg")}, self.methods()["photo.jpg"])
        self.on_archive("compact", "--without", "jpeg")
        self.assertNotIn((None, "jpeg"), self.methods()["photo.jpg"])
        self.assertEqual(["jpeg"], self.report("versions")["without"])

    def test_damage_leaves_the_archive_alone(self):
        self.add_versions("-0")
        data = overwritten(self.read("a.pleat"), 50_000, b"damage")
        self.write("a.pleat", data)
        self.fails("damaged", "compact", "a.pleat", "-m", "deflate")
        self.assertEqual(data, self.read("a.pleat"))
