"""Archives in parts: writing them, replacing an older set, and reading what split(1) has cut."""

import itertools
import json
import os
import shutil
import signal
import struct
import zipfile

from cli.test_faults import Shimmed
from cli.test_mount import MountCase
from harness import HUMBLY, LONG, PLEAT, Case, noise, snapshot, words
from zipcraft import Entry, build

FORMATS = "zip", "7z", "tar", "tar.gz", "pleat"
K = 1024


class Parts(Case):
    def parts(self, pattern="a.*"):
        return sorted(path.name for path in self.dir.glob(pattern))

    def sizes(self, pattern="a.*"):
        return [(self.dir / name).stat().st_size for name in self.parts(pattern)]

    def contents(self, pattern="a.*"):
        return {name: self.read(name) for name in self.parts(pattern)}

    def remove(self, *patterns):
        for pattern in patterns:
            for name in self.parts(pattern):
                (self.dir / name).unlink()

    def assert_extracts(self, archive, *options):
        shutil.rmtree(self.dir / "out", ignore_errors=True)
        result = self.pleat("extract", archive, "-C", "out", *options)
        self.assert_same_tree("d", "out/d", times=False)
        return result

    def setUp(self):
        super().setUp()
        self.make_tree("d")
        self.write("d/noise", noise(300 * K, 1))


class Writing(Parts):
    def test_the_parts_are_pieces_of_the_whole(self):
        for format in FORMATS[1:]:
            with self.subTest(format=format):
                self.remove("a.*")
                self.pleat("create", f"whole.{format}", "d", "--reproducible")
                self.pleat("create", f"a.{format}", "d", "--reproducible", "--volume-size", "50K")
                names = self.parts()
                self.assertEqual([f"a.{format}.{n + 1:03}" for n in range(len(names))], names)
                self.assertEqual({50 * K}, set(self.sizes()[:-1]))
                self.assertEqual(self.read(f"whole.{format}"), b"".join(self.contents().values()))

    def test_any_name_of_the_set_opens_it(self):
        for format in FORMATS:
            with self.subTest(format=format):
                self.remove("a.*")
                self.pleat("create", f"a.{format}", "d", "--volume-size", "100K", "--verify")
                for name in f"a.{format}", *self.parts():
                    self.assertEqual("", self.assert_extracts(name).err)

    def test_with_encryption_and_parity(self):
        self.write("password", "secret")
        key = "--password-file", "password"
        for format, *more in ("zip",), ("7z",), ("pleat", "--recovery", "10%"):
            options = "--volume-size", "64K", "--encrypt", "--verify", *key, *more
            self.pleat("create", f"a.{format}", "d", *options)
            self.assert_extracts(f"a.{format}", *key)

    def test_7zip_reads_each_format(self):
        self.need_tools("7zz")
        for format, first in ("zip", "a.zip"), ("7z", "a.7z.001"), ("tar", "a.tar.001"):
            self.pleat("create", f"a.{format}", "d", "--volume-size", "64K")
            result = self.command(
                "7zz", "x", f"-o{format}", first, *["-ttar.split"] * (format == "tar")
            )
            self.assertNotIn("WARNING", result.out)
            self.assertEqual(self.read("d/noise"), self.read(f"{format}/d/noise"))

    def test_convert_splits_and_joins(self):
        self.pleat("create", "whole.zip", "d")
        for format in FORMATS:
            self.pleat("convert", "whole.zip", f"a.{format}", "--volume-size", "64K", "--verify")
            self.pleat("convert", f"a.{format}", f"b.{format}")
            self.assert_extracts(f"b.{format}")
        self.pleat("convert", "a.zip", "a.zip", "-f", "--volume-size", "200K")
        self.assertEqual(["a.z01", "a.zip"], self.parts("a.z*"))
        self.assert_extracts("a.zip")

    def test_one_part(self):
        self.pleat("create", "a.7z.001", "d", "--volume-size", "4G")
        self.assertEqual(["a.7z.001"], self.parts())
        self.assertEqual("", self.assert_extracts("a.7z.001").err)
        self.assertIn("a.7z.001 is read", self.assert_extracts("a.7z").err)

    def test_more_than_999_parts_with_few_descriptors(self):
        self.write("d/more", noise(900 * K, 2))
        self.shell("ulimit -n 40; pleat create a.pleat d --volume-size 1K --recovery 1%")
        self.assertIn("a.pleat.1000", self.parts())
        self.assert_extracts("a.pleat.1001")
        self.pleat("create", "-f", "a.pleat", "d", "--volume-size", "1M")
        self.assertEqual(["a.pleat.001", "a.pleat.002"], self.parts())

    def test_no_file_is_ever_larger_than_a_part(self):
        for format in FORMATS:
            self.shell(f"ulimit -f 64; pleat create a.{format} d --volume-size 64K")

    def test_json_names_the_parts(self):
        for format in "zip", "tar":
            self.remove("a.*")
            argv = "create", f"a.{format}", "d", "--volume-size", "100K", "--json"
            said = json.loads(self.pleat(*argv).out)
            self.assertEqual(self.parts(), said["parts"])
            self.assertEqual(sum(self.sizes()), said["archive_size"])
        self.assertIsNone(json.loads(self.pleat("create", "b.zip", "d", "--json").out)["parts"])

    def test_refusals(self):
        for argv, words_of_it in (
            (("a.7z", "--volume-size", "700"), "at least 1K"),
            (("a.7z", "--volume-size", "0"), "at least 1K"),
            (("a.zip", "--volume-size", "63K"), "at least 64K"),
            (("a.cbz", "--volume-size", "1M"), "ends in .zip"),
            (("-", "--volume-size", "1M"), "standard output"),
            (("a.7z", "-v25m"), "pleat create a.7z --volume-size 25m d"),
            (("a.zip", "-s", "25m"), "pleat create a.zip --volume-size 25m d"),
        ):
            self.assertIn(words_of_it, self.pleat("create", *argv, "d", status=2).err)
        self.pleat("create", "a.7z", "d", "--volume-size", "64K", "--dry-run")
        self.assertEqual(["d"], os.listdir(self.dir))

    def test_an_update_is_refused_under_each_name(self):
        for format in "zip", "tar", "pleat":
            self.remove("a.*")
            self.pleat("create", f"a.{format}", "d", "--volume-size", "100K")
            before = self.contents()
            for name in f"a.{format}", *before:
                self.assertIn("split archive", self.pleat("add", name, "d", status=2).err)
            self.assertEqual(before, self.contents())

    def test_a_missing_part_is_named(self):
        for format in FORMATS:
            self.remove("a.*")
            self.pleat("create", f"a.{format}", "d", "--volume-size", "100K")
            parts = self.contents()
            for lost, content in parts.items():
                with self.subTest(lost=lost):
                    self.remove(lost)
                    result = self.pleat("test", self.parts()[0], status=(1, 2))
                    self.assertIn(lost, result.err)
                    self.write(lost, content)

    def test_a_part_that_is_cut_short_or_unreadable_is_named(self):
        for format in FORMATS:
            with self.subTest(format=format):
                self.remove("a.*")
                self.pleat("create", f"a.{format}", "d", "--volume-size", "100K")
                second = self.parts()[1]
                os.truncate(self.dir / second, 30_000)
                self.assertIn(
                    f"cut short: {second}", self.pleat("test", f"a.{format}", status=(1, 2)).err
                )
                (self.dir / second).chmod(0)
                said = self.command(*HUMBLY, PLEAT, "test", f"a.{format}", status=2).err
                self.assertIn(f"{second}: Permission denied", said)

    def test_a_stray_file_beyond_the_end(self):
        for format in FORMATS[1:]:
            self.pleat("create", f"a.{format}", "d", "--volume-size", "100K")
            self.write(f"a.{format}.050", "notes")
            self.assertIn("higher numbers were not read", self.assert_extracts(f"a.{format}").err)
            self.assertIn("no part", self.pleat("list", f"a.{format}.050", status=2).err)


class Spanned(Parts):
    def headers(self):
        """Checks where the end record and the directory say that each header is."""
        disks = list(self.contents("a.z??").values())
        _, last, first, here, total, size, at = struct.unpack("<4s4H2I", disks[-1][-22:-2])
        self.assertEqual(len(disks) - 1, last)
        found = []
        while len(found) < total:
            if at == len(disks[first]):
                first, at = first + 1, 0
            fields = struct.unpack_from("<4s24x4H6xI", disks[first], at)
            self.assertEqual(b"PK\1\2", fields[0])
            at += 46 + sum(fields[1:4])
            size -= 46 + sum(fields[1:4])
            self.assertLessEqual(at, len(disks[first]))
            local = struct.unpack_from("<4s22x2H", disks[fields[4]], fields[5])
            self.assertEqual(b"PK\3\4", local[0])
            self.assertLessEqual(fields[5] + 30 + local[1] + local[2], len(disks[fields[4]]))
            found.append(first)
        self.assertEqual((0, here), (size, found.count(last)))
        return found

    def test_no_header_lies_across_two_parts(self):
        self.need_tools("zip", "unzip", "7zz")
        for number in range(900):
            self.write(f"d/{number:0200}", words(40, number))
        os.link(self.dir / "d/noise", self.dir / "d/twin")
        self.pleat("create", "source.zip", "d")
        self.pleat("create", "source.tar", "d")
        for argv in ("create", "a.zip", "d"), *[("convert", s, "a.zip") for s in self.parts("s*")]:
            with self.subTest(argv=argv):
                self.pleat(*argv, "-f", "--volume-size", "64K")
                self.assertGreater(len(set(self.headers())), 2)
                self.assertLessEqual(max(self.sizes()), 64 * K)
                self.assertEqual(b"PK\7\10PK\3\4", self.read("a.z01")[:8])
                self.assertNotIn("WARNING", self.command("7zz", "t", "a.zip").out)
                self.shell("rm -f j.zip; zip -q -s 0 a.zip --out j.zip; unzip -tq j.zip")
                self.assert_extracts("a.zip")

    def test_each_size_around_the_end_of_a_part(self):
        for size in range(64 * K - 260, 64 * K - 30, 1 if LONG else 7):
            self.write("f", noise(size))
            self.pleat("create", "-f", "a.zip", "f", "--volume-size", "64K", "--verify")
            self.headers()
            self.assertLessEqual(max(self.sizes()), 64 * K)
            self.assertEqual(self.read("f"), self.pleat("cat", "a.zip", "f").stdout)

    def test_what_fits_one_part_is_an_ordinary_zip_file(self):
        self.need_tools("bsdtar")
        self.pleat("create", "a.zip", "d", "--volume-size", "1M", "--verify")
        self.assertEqual((["a.zip"], b"PK\3\4"), (self.parts(), self.read("a.zip")[:4]))
        self.assertIsNone(zipfile.ZipFile(self.dir / "a.zip").testzip())
        streamed = self.shell("cat a.zip | bsdtar -xOf - d/noise").stdout
        self.assertEqual(self.read("d/noise"), streamed)
        self.pleat("add", "a.zip", "d/noise")
        self.assert_extracts("a.zip")

    def test_more_entries_than_16_bits_count(self):
        self.need_tools("7zz")
        self.write("many.zip", b"")
        with zipfile.ZipFile(self.dir / "many.zip", "w") as archive:
            for number in range(66_000):
                archive.writestr(str(number), "")
        self.pleat("convert", "many.zip", "a.zip", "--volume-size", "1M", "--verify")
        self.assertIn("Files: 66000", self.command("7zz", "t", "a.zip").out)
        self.assertIn("66000 entries", self.pleat("test", "a.z01").out.replace(",", ""))


class OlderSets(Parts):
    def test_any_old_part_needs_force_and_goes_with_it(self):
        for name, old in (
            *[("a.7z", f"a.7z{suffix}") for suffix in ("", ".000", ".001", ".002", ".003")],
            *[("a.zip", f"a.z{suffix}") for suffix in ("ip", "01")],
        ):
            with self.subTest(old=old):
                self.remove("a.*")
                self.write(old, "old")
                argv = "create", name, "d", "--volume-size", "200K"
                self.assertIn(f"{old} exists", self.pleat(*argv, status=2).err)
                self.assertEqual({old: b"old"}, self.contents())
                self.pleat(*argv, "-f")
                self.assertEqual(2, len(self.parts()))
                self.assert_extracts(name)

    def test_what_is_left_of_an_older_set_goes(self):
        for format, lost in ("7z", "a.7z.0[01]?"), ("7z", "a.7z.03[0-2]"), ("zip", "a.z0[14]"):
            self.remove("a.*")
            size = "10K" if format == "7z" else "64K"
            self.pleat("create", f"a.{format}", "d", "--volume-size", size)
            self.remove(lost)
            self.pleat("create", f"a.{format}", "d", "--volume-size", "1M", "-f")
            self.assertEqual(1, len(self.parts()))

    def test_inputs_that_have_the_names_of_parts_are_not_lost(self):
        self.write("a.z64", "a game")
        self.pleat("create", "a.zip", "a.z64", "d", "--volume-size", "100K")
        self.pleat("create", "a.zip", "a.z64", "d", "-f")
        self.assertEqual(["a.z64", "a.zip"], self.parts())
        self.assertIn("a.z64", self.entries("a.zip"))
        self.write("c.z01", "notes")
        self.pleat("create", "c.zip", "c.z01", "d", "--volume-size", "100K", "-f")
        self.assertIn("c.z01", self.entries("c.zip"))
        for name in "b.tar.001", "b.tar.002":
            self.pleat("create", name, "d/readme.txt", "--format", "tar")
        self.pleat("create", "b.tar", "b.tar.001", "b.tar.002", "--volume-size", "1M", "-f")
        self.assertEqual(["b.tar.001", "b.tar.002"], list(self.entries("b.tar.001")))

    def test_a_whole_archive_says_that_numbered_parts_stay(self):
        self.pleat("create", "a.7z", "d", "--volume-size", "100K")
        self.assertEqual("", self.pleat("convert", "a.7z.001", "a.7z").err)
        self.assertIn("a.7z.001 and the parts", self.pleat("create", "-f", "a.7z", "d").err)
        self.assert_extracts("a.7z.002")

    def test_other_files_stay(self):
        others = "a.7z.2024", "a.7z.050", "a.7z.01", "a.7z.sha256", "a.tar.001", "a.z01"
        for name in others:
            self.write(name, "mine")
        self.pleat("create", "a.7z", "d", "--volume-size", "1M")
        self.assertEqual(sorted([*others, "a.7z.001"]), self.parts())

    def test_a_whole_zip_file_replaces_all_parts(self):
        self.pleat("create", "a.zip", "d", "--volume-size", "64K")
        self.pleat("convert", "a.zip", "a.zip", "-f")
        self.assertEqual(["a.zip"], self.parts())
        self.write("a.z01", "notes")
        self.pleat("create", "a.zip", "d", "-f")
        self.assertEqual(["a.z01", "a.zip"], self.parts())

    def test_the_old_parts_are_not_packed_and_hand_on_their_mode(self):
        for format in "zip", "tar":
            self.pleat("create", f"d/x.{format}", "d", "--volume-size", "64K")
            self.shell("chmod 600 d/x.*")
            self.pleat("create", f"d/x.{format}", "d", "--volume-size", "64K", "-f")
            self.assertEqual([], [name for name in self.entries(f"d/x.{format}") if "x." in name])
            self.assertEqual({0o600}, {p.stat().st_mode & 0o777 for p in self.dir.glob("d/x.*")})
            self.pleat("diff", f"d/x.{format}")
            self.shell("rm d/x.*")

    def test_a_set_is_not_replaced_by_a_conversion_that_lacks_something(self):
        self.pleat("create", "a.tar", "d", "--volume-size", "100K")
        self.remove(self.parts()[-1])
        left = self.contents()
        for name in "a.tar", "a.tar.002":
            self.pleat("convert", name, "a.tar", "-f", "--volume-size", "1M", status=2)
            self.assertEqual(left, self.contents())


class Faults(Shimmed):
    def state(self):
        return {name: content for name, (_, content, _) in snapshot(self.dir / "work").items()}

    def each_strike(self, format, kind, status, **variables):
        """Yields the folder's state, and those before and after a success."""
        self.write("old", noise(250 * K))
        self.write("new", noise(150 * K, 1))
        options = "-f", "--volume-size", "64K", "--reproducible"
        (self.dir / "work").mkdir(exist_ok=True)
        argv = "create", f"work/a.{format}", "new", *options
        self.pleat(*argv)
        after = self.state()
        for at in itertools.count(1):
            self.shell("rm -r work; mkdir work")
            self.pleat("create", f"work/a.{format}", "old", *options)
            before = self.state()
            result = self.strike(argv, kind, at, status, **variables)
            if result is None:
                self.assertGreater(at, 3)
                self.shell("rm -r work")
                return
            yield result, self.state(), before, after

    def test_a_failure_leaves_one_whole_set(self):
        for format, kind in itertools.product(("zip", "7z"), ("write", "sync", "close", "rename")):
            for result, state, before, after in self.each_strike(format, kind, (0, 2)):
                self.assertIn(state, [after] if result.returncode == 0 else [before, after])

    def test_a_signal_leaves_one_whole_set(self):
        for format in "zip", "7z":
            for _, state, *sets in self.each_strike(
                format, "write rename", (0, -signal.SIGINT), FAULT_SIGNAL=str(int(signal.SIGINT))
            ):
                self.assertIn(state, sets)

    def test_a_kill_mixes_no_sets_and_leaves_none_that_opens_in_part(self):
        for format, opener in ("zip", "a.zip"), ("7z", "a.7z.001"):
            for _, state, before, after in self.each_strike(
                format, "rename", (0, -signal.SIGKILL), FAULT_SIGNAL=str(int(signal.SIGKILL))
            ):
                named = {name: part for name, part in state.items() if name.startswith("a.")}
                self.assertTrue(named.items() <= before.items() or named.items() <= after.items())
                self.assertTrue(opener not in named or named in (before, after))


class LostParts(Parts):
    def setUp(self):
        super().setUp()
        self.need_modules("erasure")

    def create(self, size, recovery, *more):
        self.pleat(
            "create", "-f", "a.pleat", "d", "--volume-size", size, "--recovery", recovery, *more
        )
        return self.contents()

    def assert_repairs(self, sound, name="a.pleat", *key):
        damaged = self.contents()
        self.assert_extracts(name, *key)
        said = json.loads(self.pleat("test", "--json", name, *key, status=1).out)
        self.assertTrue(said["repairable"])
        self.assertEqual(damaged, self.contents())
        self.pleat("repair", name)
        self.assertEqual(sound, self.contents())

    def test_each_part_in_turn(self):
        sound = self.create("30K", "20%")
        for lost in sound:
            with self.subTest(lost=lost):
                self.remove(lost)
                said = self.pleat("info", "a.pleat", "--json")
                self.assertIn(f"missing: {lost}", said.err)
                self.assertEqual(1, json.loads(said.out)["missing_parts"])
                self.assert_repairs(sound, self.parts()[0])
        self.assertIn("not damaged", self.pleat("repair", "a.pleat.003").err)

    def test_without_the_key(self):
        self.write("password", "secret")
        key = "--password-file", "password"
        sound = self.create("30K", "30%", "--encrypt", *key)
        for lost in "a.pleat.001", "a.pleat.005", max(sound):
            self.remove(lost)
            self.assert_repairs(sound, "a.pleat", *key)

    def test_several_parts_and_those_that_are_cut_short_or_changed(self):
        sound = self.create("4K", "30%")
        for lost in ["a.pleat.01?"], ["a.pleat.00?"], ["a.pleat.001", max(sound)]:
            self.remove(*lost)
            self.assert_repairs(sound)
        for content in b"", sound["a.pleat.007"][:1000], noise(4 * K):
            self.write("a.pleat.007", content)
            self.assert_repairs(sound)

    def test_a_part_of_another_set_and_two_that_have_changed_places(self):
        other = self.create("30K", "30%")
        self.write("d/noise", noise(300 * K, 2))
        sound = self.create("30K", "30%")
        for name in "a.pleat.001", "a.pleat.004", max(sound):
            with self.subTest(name=name):
                # Two sets differ in size by a few bytes, by chance. A surplus is the next test's.
                self.write(name, other[name][-len(sound[name]) :])
                self.assert_repairs(sound)
        for one, another in ("a.pleat.001", "a.pleat.003"), ("a.pleat.002", "a.pleat.005"):
            self.write(one, sound[another])
            self.write(another, sound[one])
            self.assert_repairs(sound)

    def test_a_longer_last_part_of_another_set_gives_all_files_and_is_repaired(self):
        other = self.create("30K", "30%")
        self.write("d/noise", noise(300 * K, 2))
        sound = self.create("30K", "30%")
        last = max(sound)
        self.write(last, other[last].rjust(len(sound[last]) + 50, b"x"))
        result = self.pleat("extract", "a.pleat", "-C", "out", status=1)
        self.assertIn("followed by 50 B", result.err)
        self.assert_same_tree("d", "out/d", times=False)
        said = json.loads(self.pleat("test", "--json", "a.pleat", status=1).out)
        self.assertTrue(said["repairable"])
        self.assertIn("50 B after its end were removed", self.pleat("repair", "a.pleat").err)
        self.assertEqual(sound, self.contents())

    def test_bytes_that_were_inserted_leave_no_part_behind(self):
        sound = self.create("30K", "20%")
        whole = b"".join(sound.values())
        self.write("longer", whole[:100_000] + noise(40 * K, 5) + whole[100_000:])
        self.shell("split -b 30K -a 3 --numeric-suffixes=1 longer a.pleat.")
        self.pleat("repair", "a.pleat")
        self.assertEqual(sound, self.contents())

    def test_only_the_last_part_is_left(self):
        size = sum(map(len, self.create("10M", "100%").values())) * 45 // 100
        sound = self.create(size, "100%")
        self.remove("a.pleat.001")
        self.assert_repairs(sound)

    def test_the_names_of_split_stay_and_so_do_other_files(self):
        self.pleat("create", "whole.pleat", "d", "--recovery", "20%")
        self.shell("split -b 30K whole.pleat a.")
        self.write("a.md", "notes")
        sound = self.contents()
        self.remove("a.ad")
        self.assert_repairs(sound, "a.aa")

    def test_beyond_its_reach(self):
        self.create("30K", "5%")
        self.remove("a.pleat.00[456]")
        left = self.contents()
        result = self.pleat("repair", "a.pleat.001", status=1)
        self.assertIn("missing: a.pleat.005", result.err)
        self.assertIn("d/noise", result.err)
        self.assertEqual(left, self.contents())

    def test_numbered_archives_are_repaired_each_by_itself(self):
        self.write("password", "secret")
        for name in "a.001", "a.002":
            options = "--format", "pleat", "--recovery", "5%", "--encrypt"
            self.pleat("create", name, "d", *options, "--password-file", "password")
        sound = self.contents()
        for name, content in sound.items():
            self.write(name, content[:-3000])
            self.pleat("repair", name)
            self.assertEqual(sound, self.contents())


class Mounted(MountCase):
    def test_with_a_lost_part(self):
        self.need_modules("erasure")
        self.write("f", noise(500 * K))
        self.pleat("create", "a.pleat", "f", "--volume-size", "40K", "--recovery", "20%")
        (self.dir / "a.pleat.004").unlink()
        self.assertIn("a.pleat.004", self.mount("a.pleat.001").err)
        self.assertEqual(self.read("f"), self.read("view/f"))


class Split(Parts):
    def test_the_names_that_split_gives(self):
        for format in FORMATS:
            self.pleat("create", f"whole.{format}", "d")
        for (options, prefix), format in zip(
            itertools.product(
                ("-d -b 100K", "-d -b 3K", "-d -a 4 -n 3", "--numeric-suffixes=1 -n 5", "-b 500"),
                ("a.", "a.part", "a.mp4", "a.x-"),
            ),
            itertools.cycle(FORMATS),
        ):
            with self.subTest(options=options, prefix=prefix, format=format):
                self.remove("a.*")
                self.shell(f"split {options} whole.{format} {prefix}")
                for name in self.parts()[0], self.parts()[-1]:
                    self.assert_extracts(name)

    def test_whole_archives_with_such_names_stay_themselves(self):
        for names in ("x00", "x01"), ("day01", "day02"), ("a.00", "a.01"), ("xaa", "xab"):
            for name in names:
                self.write(f"in/{name}", name)
                self.pleat("create", name, f"in/{name}", "--format", "tar")
            for name in names:
                self.assertEqual([f"in/{name}"], list(self.entries(name)))

    def test_a_cut_neighbour_does_not_make_whole_archives_parts(self):
        for format, kept, count in itertools.product(FORMATS, (0, 20_000), (2, 3)):
            with self.subTest(format=format, kept=kept, count=count):
                self.remove("a.*")
                for number in range(1, count + 1):
                    self.write(f"f{number}", noise(50_000, number))
                    self.pleat("create", f"a.00{number}", f"f{number}", "--format", format)
                os.truncate(self.dir / "a.001", kept)
                self.assertEqual(["f2"], list(self.entries("a.002")))
                self.assertNotIn(f"f{count}", self.pleat("list", "a.001", status=(1, 2)).out)

    def test_a_short_zip_file_after_a_longer_cut_one(self):
        self.pleat("create", "a.001", "d/noise")
        self.pleat("create", "a.002", "d/readme.txt")
        os.truncate(self.dir / "a.001", 20_000)
        self.pleat("list", "a.001", status=2)

    def test_a_part_that_begins_with_a_stored_archive(self):
        self.write("e/1", noise(1024))
        self.write("e/2.zip", build(Entry("inner", b"x")))
        self.pleat("create", "a.tar", "e/1", "e/2.zip", "--reproducible", "--volume-size", "2K")
        self.assertEqual(b"PK", self.read("a.tar.002")[:2])
        for name in "a.tar.001", "a.tar.002":
            self.assertEqual(["e/1", "e/2.zip"], list(self.entries(name)))

    def test_names_come_from_the_whole(self):
        self.shell("gzip < d/noise | split -d -b 100K - dump.gz.")
        self.assertEqual(["dump"], list(self.entries("dump.gz.00")))
        self.pleat("create", "a.7z", "-C", "d", ".", "--volume-size", "100K")
        self.pleat("extract", "a.7z.001", "--one-top-level")
        self.assertEqual(self.read("d/noise"), self.read("a/noise"))
