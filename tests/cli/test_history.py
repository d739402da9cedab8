"""Finding the past: history, labels and dates."""

import random
import shutil
from datetime import datetime

import solid_reader
from cli.test_reading_costs import CountedReads
from harness import SOURCE, words
from history_case import HistoryCase
from protected import BLOCK_TABLE, COMMIT, overwritten, records

# Of d/f, after make_life().
LIFE = [
    (1, "added", "d/f", 4),
    (3, "changed", "d/f", 6),
    (4, "metadata", "d/f", 6),
    (5, "removed", "d/f", None),
    (6, "added", "d/f", 5),
]


def seconds(text):
    return int(datetime.fromisoformat(text).timestamp())


class History(HistoryCase):
    def changes(self, *patterns, **options):
        listed = self.report("history", *patterns, **options)["changes"]
        return [(each["version"], each["change"], each["name"], each["size"]) for each in listed]

    def make_life(self, *options):
        self.write("d/other", "other")
        for number, script in enumerate(
            [
                "echo one > d/f",
                "echo more >> d/other",
                "echo three > d/f",
                "chmod 600 d/f",
                "rm d/f",
                "ln -s other d/f",
            ],
            1,
        ):
            self.shell(script)
            self.sync("--date", f"2026-03-0{number}", "--label", f"day {number}", *options)

    def test_a_file_s_life(self):
        self.make_life()
        self.assertEqual(LIFE, self.changes("d/f"))
        self.assertEqual([(1, "added", "d/", None)], self.changes("d", "-x", "f", "-x", "other"))
        table = self.on_archive("history", "d/f").out.splitlines()
        self.assertEqual(6, len(table))
        self.assertRegex(table[2], r"^ +3  2026-03-03 00:00:00  changed +6  d/f  \[day 3\]$")
        self.on_archive("compact")
        self.assertEqual(LIFE, self.changes("d/f"))
        self.on_archive("compact", "--keep", "3")
        self.assertEqual(
            [(1, "added"), (2, "removed"), (3, "added")], [e[:2] for e in self.changes("d/f")]
        )

    def test_with_encryption_signatures_and_parity(self):
        self.make_life(*self.protect())
        self.assertEqual(LIFE, self.changes("d/f"))
        self.assertEqual(b"three\n", self.content("d/f", "day 3"))
        self.assertNotIn(b"day 3", self.read("a.pleat"))

    def test_it_agrees_with_the_listings_of_all_versions(self):
        """Some versions list their changes in the commit, and others have too many for that."""
        rng = random.Random(1)
        names = [f"d/{rng.choice('abc')}/{rng.randrange(900)}" for _ in range(600)]
        states, state = [{}], {}
        for version in range(40):
            count = 400 if version == 0 else rng.choice([0, 1, 1, 3, 40])
            for name in rng.sample(names, count):
                if name in state and rng.random() < 0.4:
                    del state[name]
                    (self.dir / name).unlink()
                else:
                    state[name] = self.write(name, f"{version} " * rng.randrange(1, 9)).read_bytes()
            if version in (15, 16):  # whole pages come and go
                for name in [f"d/b/new/{number}" for number in range(200)] * (version == 15):
                    state[name] = self.write(name, name).read_bytes()
                if version == 16:
                    shutil.rmtree(self.dir / "d/b/new")
                    state = {name: text for name, text in state.items() if "new" not in name}
            self.sync("--label", f"v{version}")
            states.append(dict(state))
        expected = []
        for number, (old, now) in enumerate(zip(states, states[1:]), 1):
            for name in sorted(old.keys() | now.keys()):
                if name not in now:
                    expected.append((number, "removed", name, None))
                elif old.get(name) != now[name]:
                    kind = "changed" if name in old else "added"
                    expected.append((number, kind, name, len(now[name])))
        self.assertEqual(expected, [e for e in self.changes("d") if not e[2].endswith("/")])
        for name in ["d/b/new/7", *rng.sample(sorted({each[2] for each in expected}), 60)]:
            self.assertEqual([e for e in expected if e[2] == name], self.changes(name), name)
        chosen = [e for e in expected if e[2].startswith("d/a/1") or e[2] == "d/b/new/7"]
        self.assertEqual(chosen, self.changes("d/b/new/7", "d/a/1*"))

    def test_an_archive_of_the_first_release(self):
        shutil.copy(SOURCE / "tests/golden/solid/store.pleat", self.dir / "a.pleat")
        self.assertEqual(
            [(1, "added", "d/empty"), (1, "added", "link"), (2, "removed", "link")]
            + [(2, "added", "new"), (3, "removed", "d/empty")],
            [each[:3] for each in self.changes("link", "new", "d/empty")],
        )

    def test_a_golden_archive_with_labels_and_listed_changes(self):
        golden = SOURCE / "tests/golden/protected"
        shutil.copy(SOURCE / "tests/golden/history/life.pleat", self.dir / "a.pleat")
        self.keys = "--identity", golden / "identity.txt"
        self.assertEqual([f"day {number}" for number in range(1, 7)], self.versions("label"))
        self.assertEqual(LIFE, self.changes("d/f"))
        self.assertEqual(b"three\n", self.content("d/f", "2026-03-04"))

    def test_content_that_moves_with_its_holes_has_changed(self):
        for offset in 1, 3:
            self.shell("mkdir -p d; rm -f d/f; truncate -s 8M d/f")
            self.shell(f"echo data | dd of=d/f bs=1M seek={offset} conv=notrunc status=none")
            self.sync()
        self.assertEqual(["added", "changed"], [each[1] for each in self.changes("d/f")])

    def test_a_name_that_is_only_in_other_versions_is_pointed_to(self):
        self.make_life()
        self.shell("rm d/f")
        self.sync()
        for command in "list", "cat", "extract", "test", "delete":
            expected = "no entry matches 'd/f' here, but older versions have it, the last being 6"
            self.fails(expected, command, "a.pleat", "d/f")
        self.fails("other versions have it, the last being 6", "list", "a.pleat", "d/f", "--at=5")
        self.fails("older versions", "list", "a.pleat", "d/f*", "d/other", status=1)
        for command in "list", "history":
            self.assertNotIn("versions", self.fails("no entry", command, "a.pleat", "d/g").err)

    def test_a_lost_version_is_named_and_the_rest_is_shown(self):
        self.make_life()
        data = self.read("a.pleat")
        for record in records(data, COMMIT)[2:4]:
            data = overwritten(data, record.offset, bytes(record.end - record.offset))
        self.write("a.pleat", data)
        self.assertEqual(LIFE, self.changes("d/f", status=1))
        self.fails("version 2 is lost", "history", "a.pleat", "d/f", status=1)
        self.fails("version 2 is lost", "list", "a.pleat", "--at", "2026-03-02")
        self.assertEqual(b"three\n", self.content("d/f", "2026-03-03"))

    def test_salvage_goes_on_without_the_newest_index(self):
        self.make_life("-0")
        data = self.read("a.pleat")
        for record in records(data, BLOCK_TABLE)[-2:]:
            data = overwritten(data, record.end - 8, b"damaged!")
        self.write("a.pleat", data)
        self.fails("--salvage", "history", "a.pleat", "d/f")
        self.assertEqual(LIFE, self.changes("d/f", "--salvage", status=1))

    def test_names_and_labels_stay_text(self):
        self.write("d/a\x1b[2J")
        self.sync("--label", "b\x1b[2J\n")
        for argv in ["history", "d"], ["versions"], ["compact", "--dry-run"]:
            shown = self.on_archive(*argv).out
            self.assertIn("b\\x1b[2J\\n", shown)
            self.assertNotIn("\x1b", shown)
        self.assertEqual(["b\x1b[2J\n"], self.versions("label"))

    def test_other_formats_have_none(self):
        self.write("f")
        self.pleat("create", "a.zip", "f")
        self.fails("has no versions", "history", "a.zip", "f")
        self.fails("cannot honour --label", "add", "a.zip", "f", "--label", "x")
        self.fails("cannot honour --date", "create", "a.tar", "f", "--date", "2026-03-01")


class Marks(HistoryCase):
    def add_dated(self, *dates, **options):
        for date in dates:
            self.write("d/f", date)
            self.sync("--date", date, **options)

    def test_a_date_means_the_last_version_up_to_its_end(self):
        self.add_dated("2026-02-28T23:59:59", "2026-03-01 02:30:40", "2026-03-01T22:00", "2026-04")
        for date, expected in {
            "2026-02": "2026-02-28T23:59:59",
            "2026-03-01T02:29": "2026-02-28T23:59:59",
            "2026-03-01T02:30": "2026-03-01 02:30:40",
            "2026-03-01T023039": "2026-02-28T23:59:59",
            "20260301T023040Z": "2026-03-01 02:30:40",
            "2026-03-01T23:30:00.5+02:00": "2026-03-01 02:30:40",
            "2026-03-01": "2026-03-01T22:00",
            "2026-03-31": "2026-03-01T22:00",
            "2030-01-01": "2026-04",
        }.items():
            self.assertEqual(expected.encode(), self.content("d/f", date), date)
        self.fails("no version as early as 2026-02-27", "list", "a.pleat", "--at", "2026-02-27")

    def test_dates_are_in_local_time(self):
        zone = {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
        self.add_dated("2026-03-29T00:30", "2026-03-29T23:30", "2026-03-30T00:30", env=zone)
        self.assertEqual(seconds("2026-03-28T23:30+00:00"), self.versions("time")[0])
        self.assertEqual(b"2026-03-29T23:30", self.content("d/f", "2026-03-29", env=zone))
        self.assertEqual(b"2026-03-30T00:30", self.content("d/f", "2026-03-29"))

    def test_dates_need_not_rise(self):
        self.add_dated("2026-05-01", "2026-01-01", "2026-03-01")
        self.assertEqual(b"2026-05-01", self.content("d/f", "2026-06-01"))
        self.assertEqual(b"2026-01-01", self.content("d/f", "2026-02-01"))

    def test_what_is_no_date_is_refused(self):
        self.add_dated("2026-03-01")
        for text in "2026-02-30", "26-03-01", "2026-3-1", "2026-03-01T25:00", "2026-03-01x", "":
            self.fails("--date takes", "add", "a.pleat", "d", "--date", text)
            self.fails("no date", "list", "a.pleat", "--at", text)

    def test_a_label_finds_its_last_version_and_survives_compact(self):
        for text, label in ("1", "old"), ("2", "nightly"), ("3", "2020-01-01"), ("4", "nightly"):
            self.write("d/f", text)
            self.sync("--label", label)
        self.on_archive("compact", "--keep", "3")
        self.assertEqual(["nightly", "2020-01-01", "nightly"], self.versions("label"))
        self.assertEqual(b"4", self.content("d/f", "nightly"))
        self.assertEqual(b"3", self.content("d/f", "2020-01-01"))
        self.fails("'pleat versions' lists them", "list", "a.pleat", "--at", "old")
        self.on_archive("diff", "--at", "2020-01-01", "--at", "nightly", status=1)

    def test_a_label_is_recorded_though_nothing_has_changed(self):
        self.write("d/f")
        self.sync("-m", "deflate")
        self.sync("--label", "audit")
        self.sync()
        self.assertEqual([None, "audit"], self.versions("label"))
        features = solid_reader.Archive(self.read("a.pleat")).features
        self.assertEqual({b"label": 0, b"changes": 0}, features)  # so older readers skip them

    def test_a_label_that_could_not_be_found_is_refused(self):
        self.write("d/f")
        for label in "2026", "-1", "", "x" * 256:
            self.fails("label", "create", "a.pleat", "d", "--label", label)
        self.sync("--label", "x" * 255)
        self.assertEqual(["x" * 255], self.versions("label"))

    def test_a_later_date_does_not_hide_a_change(self):
        path = self.write("d/f", "one", mtime=1_600_000_000)
        soon = datetime.utcfromtimestamp(path.stat().st_ctime + 2).isoformat()
        self.sync("--date", soon)
        self.write("d/f", "two", mtime=1_600_000_000)
        self.shell("sleep 2.1")
        self.sync()
        self.assertEqual(b"two", self.content("d/f", -1))


class ManyFiles(HistoryCase, CountedReads):
    def setUp(self):
        super().setUp()
        self.rng = random.Random(1)
        leaves = words(200_000).decode().split()
        self.names = [f"d/{n // 50}/{leaves[n]}_{leaves[-n]}_{n % 50}.c" for n in range(20_000)]
        for name in self.names:
            self.write(name, name, mtime=1_600_000_000)
        self.sync()

    def change(self, count):
        before, chosen = self.size(), self.rng.sample(self.names, count)
        for name in chosen:
            self.write(name, f"{self.rng.random()}\n")
        self.on_archive("add", *chosen)
        return self.size() - before

    def test_thirty_changes_cost_at_most_40_kb(self):
        self.assertLessEqual(max(self.change(30) for _ in range(25)), 40_000)
        self.on_archive("diff", "--metadata")

    def test_history_reads_the_commits_and_little_else(self):
        first = self.size()
        for number in range(60):
            self.change(30 if number % 2 else 1)
        self.on_archive("history", self.names[777], env=self.logging)
        read = sum(map(int, self.read("log").split()))
        self.assertLess(read, (self.size() - first) / 4)

    def test_deleted_entries_leave_no_crumbs_of_pages(self):
        self.on_archive("compact", "-0")
        archive, first = solid_reader.Archive(self.read("a.pleat")), 0
        for number, (rows, _) in enumerate(archive.entry_pages):
            for entry in archive.entries[first + 1 : first + rows] if number % 4 == 0 else []:
                if entry.type == solid_reader.FILE:
                    (self.dir / entry.name.decode()).unlink()
            first += rows
        self.sync("-0")
        archive = solid_reader.Archive(self.read("a.pleat"))
        self.assertGreaterEqual(min(rows for rows, _ in archive.entry_pages[:-1]), 7)
        self.assertEqual(len(self.entries("a.pleat")), len(archive.entries))
