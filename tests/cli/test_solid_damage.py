"""Damaged, torn and hostile .pleat archives."""

import json
import random
import shutil
import struct

import solid_reader
from harness import LONG, TRACED, Case, noise, snapshot, words
from solid_reader import BLOCK, COMMIT, END, records
from solidcraft import build, deflated, entry, numbers, stored, string

HEADER = solid_reader.HEADER.size
HOLE = 64 << 10


def spoil(data, at, size=1):
    """Inverts one byte, or zeroes several."""
    return data[:at] + (bytes([data[at] ^ 255]) if size == 1 else bytes(size)) + data[at + size :]


def interesting_offsets(data, start=0):
    """All of them in the long tests. Otherwise both ends of each header and payload, and a sample."""
    if LONG:
        return range(start, len(data))
    found = set(range(start, len(data), 211))
    for record in records(data):
        payload = record.offset + HEADER
        found |= {record.offset, payload - 1, payload, payload + len(record.payload) - 1}
    return sorted(offset for offset in found if offset >= start)


class Damage(Case):
    def files(self, *argv, status=(0, 1)):
        """What an extraction gives, as contents by name."""
        shutil.rmtree(self.dir / "out", ignore_errors=True)
        self.result = self.pleat("extract", *argv, "-C", "out", status=status)
        paths = (self.dir / "out").rglob("*")
        return {str(p.relative_to(self.dir / "out")): p.read_bytes() for p in paths if p.is_file()}


class FlippedBytes(Damage):
    def test_each_is_reported(self):
        self.shell(
            "echo one > a; ln -s a l; pleat create a.pleat a l; echo two > a; pleat add a.pleat a"
        )
        data = self.read("a.pleat")
        for at in {*interesting_offsets(data), *range(0, 93, 4)}:
            self.write("a.pleat", spoil(data, at))
            self.assertRegex(self.pleat("test", "a.pleat", status=(1, 2)).err, "damaged", at)
            # Only the file's own block costs the file.
            got = self.pleat("cat", "a.pleat", "a", status=(0, 1))
            self.assertIn((got.out, "a: damaged" in got.err), (("two\n", False), ("", True)), at)

    def test_a_block_costs_its_own_files_which_are_named(self):
        contents = {f"in/{number:02}": words(5000, number) for number in range(12)}
        for name, content in contents.items():
            self.write(name, content)
        self.pleat("create", "a.pleat", "in", "-o", "block=16K")
        data = self.read("a.pleat")
        block = next(r for r in records(data) if r.type == BLOCK and r.number == 1)
        self.write("a.pleat", spoil(data, block.offset + 500))
        lost = ["in/03", "in/04", "in/05"]
        sound = {name: content for name, content in contents.items() if name not in lost}
        self.assertEqual(sound, self.files("a.pleat", status=1))
        self.assertEqual(lost, [line.split(": ")[2] for line in self.result.err.splitlines()])
        self.assertEqual(b"".join(sound.values()), self.pleat("cat", "a.pleat", status=1).stdout)
        tested = json.loads(self.pleat("test", "a.pleat", "--json", status=1).stdout)["entries"]
        self.assertEqual(lost, [each["name"] for each in tested if not each["ok"]])

    def test_a_file_that_only_an_older_version_has_is_named(self):
        self.write("old", noise(9000))
        self.shell(
            "pleat create a.pleat old; echo > new; pleat add a.pleat new; pleat delete a.pleat old"
        )
        self.write("a.pleat", spoil(self.read("a.pleat"), self.read("a.pleat").index(noise(9000))))
        self.assertIn("old: in version 2: damaged", self.pleat("test", "a.pleat", status=1).err)
        self.pleat("test", "a.pleat", "--at", "3")
        self.assertEqual({"new": b"\n"}, self.files("a.pleat", status=0))

    def test_a_missing_plugin_is_not_called_damage(self):
        blocks = [(0xC4D0, b"absent", 5, b"x")]
        self.write("a.pleat", build([entry(b"f", 0)], [[(0, 0, 5)]], blocks))
        self.assertEqual("absent", self.entries("a.pleat")["f"]["method"])
        message = self.pleat("test", "a.pleat", status=1).err
        self.assertIn("needs the plugin 'absent'", message)
        self.assertNotIn("damaged", message)


class LostRuns(Damage):
    def check_holes(self, contents, data, step):
        """Each file that lies in no block that the hole touches must be recovered."""
        archive = solid_reader.Archive(data)
        places = {
            each.name.decode(): [archive.blocks[b][0] for b, _, _ in archive.contents[each.content]]
            for each in archive.entries
            if each.content is not None
        }
        for start in [*range(0, len(data) - HOLE, step), len(data) - HOLE]:
            spared = {
                name
                for name, own in places.items()
                if all(not start - HEADER - p.length < p.offset < start + HOLE for p in own)
            }
            for damaged in spoil(data, start, HOLE), data[:start] + data[start + HOLE :]:
                self.write("hurt.pleat", damaged)
                got = self.files("hurt.pleat", "--salvage")
                where = f"at {start} of {len(damaged)}: {self.result.err}"
                self.assertLessEqual(spared, set(got), where)
                self.assertEqual({name: contents[name] for name in got}, got, where)
                self.assertTrue(got == contents or self.result.returncode == 1, where)

    def test_any_one_leaves_the_other_files_with_their_names(self):
        contents = {f"in/{number}": noise(20_000, number) for number in range(16)}
        for name, content in contents.items():
            self.write(name, content)
        self.pleat("create", "a.pleat", "in", "-0", "-o", "block=20K")
        self.check_holes(contents, self.read("a.pleat"), 1000 if LONG else 21_000)

    def test_one_that_swallows_small_versions(self):
        """The newest version shares pages with those, so older ones have to stand in."""
        contents = {f"in/{number}": b"%d" % number for number in range(1500)}
        contents["in/0"] = noise(80_000)
        for name, content in contents.items():
            self.write(name, content)
        self.pleat("create", "a.pleat", "in", "-m", "deflate")
        start = len(self.read("a.pleat"))
        self.shell(
            "for i in 1 2 3; do echo $i > in/999$i; pleat add a.pleat in/999$i -m deflate; done"
        )
        size = len(self.read("a.pleat")) - start
        self.write("a", noise(80_000, 1))
        self.pleat("add", "a.pleat", "a", "-m", "deflate")
        self.write("a.pleat", spoil(self.read("a.pleat"), start, size))
        self.assertIn("--salvage", self.pleat("list", "a.pleat", status=2).err)
        got = self.files("a.pleat", "--salvage", status=1)
        self.assertEqual({**contents, "a": noise(80_000, 1)}, got)
        self.assertIn("those of version 1 stand in", self.result.err)

    def test_an_archive_inside_is_never_taken_for_its_host(self):
        self.write("inner", words(3000))
        self.write("a", noise(70_000, 1))
        self.write("z", noise(200_000, 2))
        self.shell("pleat create m.pleat inner; pleat create m.zip inner; pleat add m.pleat a")
        self.pleat("create", "host.pleat", "a", "m.pleat", "m.zip", "z", "-0", "-o", "block=128K")
        data = self.read("host.pleat")
        for damaged in spoil(data, 0, HOLE), data[HOLE:], data[:-HOLE]:
            self.write("hurt.pleat", damaged)
            names = self.entries("hurt.pleat", "--salvage", status=(0, 1))
            self.assertEqual(["a", "m.pleat", "m.zip", "z"], list(names))
        self.write(
            "hurt.pleat", data[: data.index(self.read("m.pleat")) + len(self.read("m.pleat"))]
        )
        self.pleat("list", "hurt.pleat", "--salvage", status=2)


class PowerCuts(Damage):
    def setUp(self):
        super().setUp()
        self.shell("echo one > a; pleat create a.pleat a; echo two > b; pleat add a.pleat b")
        self.old = self.read("a.pleat")
        self.write("c", words(3000))
        self.write("d", "next")
        self.pleat("add", "a.pleat", "c")
        self.new = self.read("a.pleat")
        self.tail = [r.offset for r in records(self.new) if r.type == COMMIT][-1]
        self.committed = {"a": b"one\n", "b": b"two\n"}
        self.all = {**self.committed, "c": words(3000)}
        own = [r for r in records(self.new) if len(self.old) <= r.offset < self.tail]
        # The index comes first and last, and the commit's copy and the other blocks in between.
        self.index_records = [r.type for r in own].index(COMMIT)
        self.data_end = own[-self.index_records].offset
        self.own = own

    def expected_in(self, state):
        """The third version counts if each of its records has a sound copy."""
        spans = [slice(r.offset + HEADER, r.offset + HEADER + len(r.payload)) for r in self.own]
        sound = {self.new[each] for each in spans if state[each] == self.new[each]}
        copy = self.own[self.index_records]
        has_commit = state[copy.offset :][:HEADER] == self.new[copy.offset :][:HEADER]
        is_whole = has_commit and sound == {self.new[each] for each in spans}
        return self.all if is_whole else self.committed

    def check_recovery(self, state, expected):
        self.write("a.pleat", state)
        is_padded = state != self.old and not any(state[len(self.old) :])
        is_whole = is_padded or state in (self.old, self.new)
        self.pleat("test", "a.pleat", status=0 if is_whole else 1)
        self.assertEqual("one\n", self.pleat("cat", "a.pleat", "--at", "1").out)
        result = self.pleat("cat", "a.pleat", status=0 if is_whole or "c" in expected else 1)
        self.assertEqual(b"".join(expected.values()), result.stdout)
        self.assertEqual(is_whole and not is_padded, result.err == "")
        self.pleat("add", "a.pleat", "d")
        self.assertTrue(self.read("a.pleat").startswith(self.old))
        self.pleat("test", "a.pleat")
        self.assertEqual(b"".join(expected.values()) + b"next", self.pleat("cat", "a.pleat").stdout)

    def test_an_append_cut_at_each_length(self):
        for length in interesting_offsets(self.new, len(self.old)):
            with self.subTest(length):
                expected = self.all if length >= self.data_end else self.committed
                self.check_recovery(self.new[:length], expected)

    def persisted(self, start, end, rng):
        """The file if only some sectors of the writes from `start` to `end` reached the disk."""
        state = self.new[:end]
        for at in range(start - start % 512, end, 512):
            first, size = max(at, start), min(at + 512, end) - max(at, start)
            if rng.random() < 0.4:
                state = state[:first] + rng.choice((bytes, noise))(size) + state[first + size :]
        return state

    def test_writes_before_the_first_sync_are_dropped_or_reordered(self):
        rng = random.Random(1)
        for _ in range(200 if LONG else 12):
            end = rng.choice((self.tail, rng.randrange(len(self.old), self.tail)))
            state = self.persisted(len(self.old), end, rng)
            self.check_recovery(state, self.expected_in(state))

    def test_a_commit_that_is_partly_written_or_damaged_is_restored(self):
        end = next(r.offset for r in records(self.new) if r.type == END and r.number == 3)
        for start, until in (self.tail, end), (end, len(self.new)), (self.tail, len(self.new)):
            self.check_recovery(spoil(self.new, start, until - start), self.all)
            self.assertTrue(self.read("a.pleat").startswith(self.new))

    def test_what_could_be_salvaged_is_never_cut_off(self):
        torn = self.new[: self.data_end - 1]
        self.write("a.pleat", torn)
        self.assertIn("c", self.files("a.pleat", "--salvage"))
        self.assertIn("left alone", self.pleat("compact", "a.pleat", status=2).err)
        self.assertIn("--salvage", self.pleat("add", "a.pleat", "d", "-q").err)
        data = self.read("a.pleat")
        self.assertTrue(data.startswith(torn))
        self.write("a.pleat", spoil(data, len(self.old) + 200))
        self.assertIn("unused bytes", self.pleat("test", "a.pleat", status=1).err)
        self.assertIn("compact -f", self.pleat("compact", "a.pleat", "--keep", 2, status=2).err)
        self.shell("cp a.pleat b.pleat; pleat compact b.pleat --keep 1; pleat test b.pleat")
        self.pleat("compact", "a.pleat", "-f")
        self.pleat("test", "a.pleat")

    def test_the_commit_is_written_between_two_syncs(self):
        self.need_tools("strace")
        self.write("a.pleat", self.old)
        self.shell(
            f"strace -f -qq -o trace -e trace=write,fsync -P {self.dir}/a.pleat pleat add a.pleat c",
            env=TRACED,
        )
        calls = [
            int(line.split()[-1]) if b"write(" in line else "sync"
            for line in self.read("trace").splitlines()
        ]
        new = self.read("a.pleat")
        tail = [r.offset for r in records(new) if r.type == COMMIT][-1]
        self.assertEqual([tail - len(self.old), "sync", len(new) - tail, "sync"], calls)

    def test_a_reader_does_not_take_a_running_update_for_damage(self):
        self.need_tools("flock")
        self.write("a.pleat", self.new[: self.tail])
        self.assertIn("another program", self.shell("flock a.pleat pleat list a.pleat").err)


class Hostile(Damage):
    def refused(self, data, message, *options, command="test"):
        self.write("a.pleat", data)
        result = self.pleat(command, "a.pleat", *options, status=(1, 2), timeout=60)
        self.assertIn(message, result.err)

    def test_the_crafted_archive_is_sound(self):
        self.write("a.pleat", build([entry(b"f", 0)], [[(0, 1, 2), (0, 0, 2)]], [stored(b"abc")]))
        self.pleat("test", "a.pleat")
        self.assertEqual("bcab", self.pleat("cat", "a.pleat").out)

    def test_features(self):
        self.refused(build([], needs=[(0, b"hint"), (2, b"teleport")]), "feature 'teleport'")
        self.write("f")
        self.refused(build([], needs=[(1, b"later")]), "feature 'later'", "f", command="add")
        self.refused(build([], needs=[(1, b"later")]), "feature 'later'", command="compact")
        self.pleat("test", "a.pleat")
        self.refused(spoil(build([], needs=[(2, b"teleport")]), 0, 100), "feature 'teleport'")

    def test_extents_and_rows_out_of_range(self):
        block, one = [stored(b"abc")], [entry(b"f", 0)]
        self.refused(build(one, [[(0, 2, 2)]], block), "past the end of its block")
        self.refused(build(one, [[(7, 0, 1)]], block), "block that does not exist")
        self.refused(build([entry(b"f", 1)], [[(0, 0, 1)]], block), "content that does not exist")
        self.refused(build(one, [[(0, 0, 1)]], block, digests=[bytes(32)]), "BLAKE2b digest")
        sparse = numbers(8) + string(numbers(10, 2, 5))
        self.refused(build([entry(b"f", 0, metadata=sparse)], [[(0, 0, 3)]], block), "map")

    def test_sizes_that_the_file_cannot_back(self):
        one = [entry(b"f", 0)]
        self.refused(build(one, [[(0, 0, 9)]], [deflated(b"abc", 1 << 30)]), "damaged")
        self.refused(build(one, [[(0, 0, 2)]], [deflated(bytes(1 << 20), 2)]), "damaged")
        self.refused(
            build(one, [[(0, 0, 9)]], [deflated(b"a", 1 << 30)]), "--memory", "--memory=9M"
        )
        longer = lambda row: row[:16] + struct.pack("<Q", 1 << 60) + row[24:]
        self.refused(build(one, [[(0, 0, 1)]], [stored(b"a")], edit_row=longer), "past the file")
        self.refused(build([entry(b"f")], rows=60_000), "malformed")

    def test_a_small_archive_that_expands_to_a_huge_one(self):
        entries = [entry(b"%05d" % number, 0) for number in range(5000)]
        bomb = build(entries, [[(0, 0, 1 << 20)] * 5000], [deflated(bytes(1 << 20))], [bytes(32)])
        self.assertLess(len(bomb), 120_000)
        self.refused(bomb, "--max-size", "--max-size", "1G", "-C", "out", command="extract")
        self.refused(bomb, "--max-entries", "--max-entries", "99", "-C", "out", command="extract")
        self.assertFalse(snapshot(self.dir / "out"))
        self.refused(bomb, "04999: damaged: the content fails its BLAKE2b", "--memory", "16M")
        blocks = [deflated(b"a", 1 << 29)] * 4
        hidden = build([entry(b"f", 0)], [[(block, 0, 1) for block in range(4)]], blocks)
        self.refused(hidden, "--max-size", "--max-size", "1M")
        names = [entry(b"n" * 60_000 + b"%03d" % number) for number in range(100)]
        self.refused(build(names), "--memory", "--memory", "4M", command="list")

    def test_names_get_the_guards_of_every_format(self):
        self.refused(build([entry(b"b"), entry(b"a")]), "out of order")
        self.refused(build([entry(b"a"), entry(b"a")]), "out of order")
        entries = [entry(b"../up", 0), entry(b"l", kind=2, link=b".."), entry(b"l/through", 0)]
        self.write("a.pleat", build(entries, [[(0, 0, 1)]], [stored(b"x")]))
        self.pleat("extract", "a.pleat", "-C", "out", status=1)
        self.assertEqual({"a.pleat", "out", "out/l"}, set(snapshot(self.dir)))
