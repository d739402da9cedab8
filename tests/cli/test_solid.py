"""Every command on .pleat archives: content, metadata, methods, duplicates and pipes."""

import json
import os
import struct

import programcraft
import solid_reader
from harness import TRACED, Case, noise, snapshot, words, writable_methods

LARGE = 5 << 20  # more than is delivered in one piece


def program(size, machine=62):
    """An ELF header, and calls to a few places with some filler between them."""
    code = bytearray(b"\x7fELF".ljust(18, b"\0") + struct.pack("<H", machine))
    for choice in noise(size // 16):
        code += b"\x48\x89\xc7" * 3 + b"\x90\x90"
        code += b"\xe8" + struct.pack("<i", 4096 * (choice % 16) - len(code))
    return bytes(code)


class SolidCase(Case):
    def size(self, name="a.pleat"):
        return (self.dir / name).stat().st_size

    def labels(self, name="a.pleat"):
        """The method and the raw size of each block, in the file's order."""
        found = solid_reader.records(self.read(name))
        blocks = {r.number: r.payload for r in found if r.type == solid_reader.BLOCK}
        return [solid_reader.Fields(payload).label()[1:] for payload in blocks.values()]

    def round_trip(self, *options, tree="tree"):
        self.pleat("create", "-f", "a.pleat", tree, *options)
        self.shell("rm -rf out")
        self.assertEqual("", self.pleat("extract", "a.pleat", "-C", "out").err)
        self.assert_same_tree(tree, f"out/{tree}")


class Commands(SolidCase):
    def test_a_tree_comes_back(self):
        self.make_tree(large=LARGE)
        self.round_trip()
        self.assertIn("OK, 12 entries", self.pleat("test", "a.pleat").out)
        self.shell("pleat list a.pleat --digests | b2sum -l 256 -c --strict")
        self.assertEqual(6, len(self.pleat("list", "a.pleat", "--digests").out.splitlines()))

    def test_a_listing_matches_that_of_a_zip_file(self):
        self.make_tree()
        self.shell("pleat create a.zip tree; pleat create a.pleat tree")
        keys = ("name", "type", "size", "mtime", "mode")
        theirs, ours = (
            [[entry[key] for key in keys] for entry in self.entries(name).values()]
            for name in ("a.zip", "a.pleat")
        )
        self.assertEqual(theirs, ours)

    def test_an_empty_archive_and_one_of_empty_things(self):
        self.shell("mkdir tree; pleat create none.pleat -C tree .; touch tree/a; mkdir tree/b")
        self.assertEqual({}, self.entries("none.pleat"))
        self.pleat("test", "none.pleat")
        self.round_trip()

    def test_patterns_find_names_on_every_page(self):
        names = [f"d{i % 7}/{'é' * (i % 2)}f{i}" for i in range(3000)]
        for name in names:
            self.write(f"in/{name}", name)
        self.pleat("create", "a.pleat", "-C", "in", ".", "-0")
        self.assertGreater(len(solid_reader.Archive(self.read("a.pleat")).entry_pages), 2)
        for name in names[::271]:
            self.assertEqual(name, self.pleat("cat", "a.pleat", name).out)
        for pattern, wanted in (
            ("d3", lambda name: name.startswith("d3/")),
            ("d[15]/*7", lambda name: name[1] in "15" and name.endswith("7")),
            ("d6/e\u0301f1*", lambda name: name.startswith("d6/éf1")),
        ):
            files = [n for n, e in self.entries("a.pleat", pattern).items() if e["type"] == "file"]
            self.assertEqual(sorted(filter(wanted, names), key=str.encode), files)
        self.assertIn("no entry matches", self.pleat("cat", "a.pleat", "d9", status=2).err)
        self.assertIn("d2/f2998", self.pleat("cat", "a.pleat", "f2998", status=2).err)

    def test_cat_keeps_the_order_of_names_whatever_the_blocks(self):
        contents = [noise(9000, i % 4) if i % 2 else words(9000, i % 6) for i in range(40)]
        for number, content in enumerate(contents):
            self.write(f"in/{number:02}", content)
        self.pleat("create", "a.pleat", "in", "-o", "block=20K")
        for threads in ("-T1", "-T3"):
            self.assertEqual(b"".join(contents), self.pleat("cat", "a.pleat", threads).stdout)

    def test_a_range_needs_only_its_blocks(self):
        content = words(LARGE // 2) + noise(LARGE // 2)
        self.shell("mkdir in; echo small > in/small")
        self.write("in/large", content)
        self.pleat("create", "a.pleat", "in", "-m", "deflate", "-o", "block=300K")
        for text, part in (("0-0", content[:1]), ("299000-3000000", content[299000:3000001])):
            self.assertEqual(part, self.pleat("cat", "a.pleat", "in/large", "--range", text).stdout)
        self.assertEqual(
            content[-3:] + b"ll\n", self.pleat("cat", "a.pleat", "--range", "-3").stdout
        )
        self.write("a.pleat", self.read("a.pleat")[:500] + b"\0\0" + self.read("a.pleat")[502:])
        self.pleat("cat", "a.pleat", "in/large", status=1)
        self.assertEqual(
            content[-9:], self.pleat("cat", "a.pleat", "in/large", "--range", "-9").stdout
        )

    def test_pipes_both_ways(self):
        self.make_tree(large=700_000)
        self.shell("pleat create - --format pleat tree | tee a.pleat | pleat extract - -C out")
        self.assert_same_tree("tree", "out/tree")
        self.assertEqual(
            self.read("tree/large.txt"), self.pleat("cat", "a.pleat", "*/l*.txt").stdout
        )

    def test_convert_both_ways(self):
        self.make_tree(large=LARGE)
        self.shell("ln tree/readme.txt tree/again; ln tree/large.txt tree/z")
        for suffix in ("zip", "tar"):
            self.shell(
                f"pleat create in.{suffix} tree -0; rm -rf x y;"
                f"pleat convert -f - a.pleat -m deflate -1 < <(cat in.{suffix});"
                f"pleat convert a.pleat back.{suffix} -0;"
                f"pleat extract a.pleat -C x; pleat extract back.{suffix} -C y"
            )
            self.assert_same_tree("tree", "x/tree")
            self.assert_same_tree("tree", "y/tree")
        self.assertEqual(2, (self.dir / "y/tree/z").stat().st_nlink)

    def test_the_last_of_a_tar_files_equal_names_counts(self):
        self.shell(
            "echo old > f; ln f g; tar cf a.tar f g; rm f; echo new > f; tar rf a.tar f;"
            "pleat convert a.tar a.pleat"
        )
        self.assertEqual("new\nold\n", self.pleat("cat", "a.pleat").out)

    def test_the_bytes_depend_on_neither_threads_nor_processor_nor_owner(self):
        self.make_tree(large=1_500_000)
        self.write("tree/program", program(100_000))
        self.write("tree/noise", noise(700_000))
        options = ["tree", "--reproducible", "-o", "block=200K"]
        self.pleat("create", "one.pleat", *options, "-T1", env={"PLEAT_CPU": "baseline"})
        self.shell("touch tree/noise; chmod g+w tree/noise")
        piped = self.pleat("create", "-", "--format", "pleat", *options, "-T5").stdout
        self.assertEqual(self.read("one.pleat"), piped)
        self.assertIsNone(self.entries("one.pleat")["tree/noise"].get("uid"))

    def test_stored_blocks_are_the_same_whether_hashed_together_or_alone(self):
        self.write("tree/mixed", noise(11_000_000) + words(600_000) + noise(2_500_000, 2))
        options = ["tree", "--reproducible", "-1", "-o", "block=1M"]
        self.pleat("create", "alone.pleat", *options, env={"PLEAT_CPU": "baseline"})
        self.pleat("create", "a.pleat", *options, "-T3")
        self.assertTrue(self.read("alone.pleat") == self.read("a.pleat"))
        self.pleat("test", "a.pleat", "-T3")

    def test_an_index_of_several_blocks_is_read_alike_on_any_threads(self):
        names = [noise(100, number).hex() for number in range(2000)]
        for name in names:
            self.write(f"in/{name}", name[:8])
        self.pleat("create", "a.pleat", "-C", "in", ".", "-0")
        self.assertTrue(["./", *sorted(names)] == list(self.entries("a.pleat")))
        data = self.read("a.pleat")
        name = sorted(names)[1000][20:].encode()
        first, last = data.index(name), data.rindex(name)
        one_copy = data[:last] + b"?" + data[last + 1 :]
        neither = one_copy[:first] + b"?" + one_copy[first + 1 :]
        for damaged, status, said in (one_copy, 0, "its copy was used"), (neither, 2, "are lost"):
            self.write("a.pleat", damaged)
            alone, together = (
                self.pleat("cat", "a.pleat", f"-T{n}", status=status) for n in (1, 3)
            )
            self.assertEqual((alone.out, alone.err), (together.out, together.err))
            self.assertIn(said, together.err)

    def test_names_that_collide_come_in_the_archives_order(self):
        for folder in "abc":
            self.write(f"{folder}/same", folder)
            self.write(f"{folder}/{folder}", words(100))
        self.pleat("create", "a.pleat", "c", "b", "a")
        self.pleat("extract", "a.pleat", "--strip-components", "1", "-C", "x", status=1)
        self.pleat("extract", "a.pleat", "--strip-components", "1", "-C", "y", "--overwrite")
        self.assertEqual((b"a", b"c"), (self.read("x/same"), self.read("y/same")))
        self.assertEqual(["a", "b", "c", "same"], sorted(os.listdir(self.dir / "x")))

    def test_what_it_cannot_honour_is_refused(self):
        self.write("f", "text")
        result = self.pleat("create", "a.pleat", "f", "--checksum", "crc32", status=2)
        self.assertIn("--checksum", result.err)
        self.assertFalse((self.dir / "a.pleat").exists())


class Metadata(SolidCase):
    def test_times_to_the_nanosecond(self):
        times = {
            "a": 1_600_000_000_123_456_789,
            "b": -86_400_000_000_001,
            "c": 2**33 * 10**9 + 1,
        }
        for name, time in times.items():
            os.utime(self.write(f"tree/{name}", name), ns=(time, time))
        self.round_trip()
        for name in times:
            wanted, got = (self.dir / root / name for root in ("tree", "out/tree"))
            self.assertEqual(wanted.stat().st_mtime_ns, got.stat().st_mtime_ns)

    def test_it_keeps_what_tar_keeps(self):
        self.make_tree()
        self.shell(
            "cd tree; mkfifo fifo; ln readme.txt twin; truncate -s 40M holes hole;"
            "echo x | dd of=holes bs=1M seek=20 conv=notrunc status=none;"
            "truncate -s 1M small; echo y >> small"
        )
        try:
            os.setxattr(self.dir / "tree/readme.txt", "user.origin", b"a\0b")
            os.chown(self.dir / "tree/bin/tool", 1234, 5678)
        except OSError:
            pass  # the rest is still compared
        self.shell("pleat create --sparse a.tar tree; pleat create a.pleat tree")
        ours, theirs = self.entries("a.pleat"), self.entries("a.tar")
        self.assertEqual(list(theirs), list(ours))
        for name, entry in theirs.items():
            for key in set(entry) - {"packed_size", "method", "method_id", "blake2b", "size"}:
                self.assertEqual(entry[key], ours[name][key], f"{name}: {key}")
        self.assertLess(self.size(), 100_000)
        self.pleat("extract", "a.pleat", "--keep-metadata", "-C", "out")
        self.assert_same_tree("tree", "out/tree")
        self.assertLess((self.dir / "out/tree/holes").stat().st_blocks, 1000)
        self.shell("pleat list a.pleat --digests | b2sum -l 256 -c --strict")
        self.shell("pleat cat a.pleat tree/small | cmp - tree/small")
        self.assertEqual(
            b"\0x\n\0",
            self.pleat("cat", "a.pleat", "*/holes", "--range", "20971519-20971522").stdout,
        )

    def test_any_name_of_a_linked_file_stands_alone(self):
        self.write("a", words(3000))
        self.shell("ln a b; ln a c; pleat create a.pleat a b c")
        self.pleat("extract", "a.pleat", "b", "c", "-C", "some")
        self.assertTrue(os.path.samefile(self.dir / "some/b", self.dir / "some/c"))
        self.write("kept/a", "mine")
        self.pleat("extract", "a.pleat", "-C", "kept", "--skip-existing")
        self.assertEqual([b"mine", words(3000)], [self.read("kept/a"), self.read("kept/b")])
        self.assertTrue(os.path.samefile(self.dir / "kept/b", self.dir / "kept/c"))
        self.pleat("delete", "a.pleat", "a")
        self.assertEqual(words(3000), self.pleat("cat", "a.pleat", "c").stdout)

    def test_equal_files_do_not_become_links(self):
        self.shell("mkdir tree; echo same | tee tree/a > tree/b")
        self.round_trip()
        self.assertEqual(1, (self.dir / "out/tree/b").stat().st_nlink)


class Methods(SolidCase):
    def methods(self):
        return {name: entry["method"] for name, entry in self.entries("a.pleat").items()}

    def test_each_kind_of_content_gets_what_suits_it(self):
        self.write("tree/text", words(50_000))
        self.write("tree/noise", noise(50_000))
        self.write("tree/program", program(50_000))
        self.write("tree/32-bit", program(50_000, machine=3))
        self.write("tree/tables", program(0) + programcraft.relocations(2000))
        self.round_trip()
        methods = self.methods()
        self.assertEqual(("bwt", "store"), (methods["tree/text"], methods["tree/noise"]))
        self.assertEqual(("x64+bwt", "x86+bwt"), (methods["tree/program"], methods["tree/32-bit"]))
        self.assertRegex(methods["tree/tables"], r"^tables\+")

    def test_tables_keep_their_alignment_behind_a_file_of_odd_length(self):
        self.write("tree/b", program(0) + programcraft.relocations(10_000))
        self.round_trip()
        alone = self.size()
        self.write("tree/a", program(0) + b"odd")
        self.round_trip()
        self.assertLess(self.size(), alone + 1000)

    def test_every_level(self):
        self.make_tree()
        self.write("tree/program", program(50_000))
        sizes = []
        for level in range(11):
            self.round_trip(f"-{level}")
            sizes.append(self.size())
        self.assertGreater(sizes[0], sizes[1])
        self.assertGreater(sizes[1], sizes[9])
        self.assertGreater(sizes[9], sizes[10])
        self.assertIn("levels 0 to 10", self.pleat("c", "b.pleat", "tree", "-L11", status=2).err)
        named = self.pleat("c", "b.pleat", "tree", "-m", "bwt", "-L10", status=2)
        self.assertIn("bwt has levels 1 to 9", named.err)

    def test_every_method_with_blocks_of_a_given_size(self):
        self.write("tree/a", words(30_000))
        self.write("tree/b", words(3000, 1))
        for method in [*writable_methods(), "delta+deflate", "x86+bwt"]:
            with self.subTest(method):
                self.round_trip("-m", method, "-o", "block=8K")
                self.assertEqual(method, self.methods()["tree/a"])
                self.assertEqual(3, self.labels().count((method.encode(), 8192)))

    def test_a_block_of_several_pieces(self):
        self.write("tree/a", words(2_000_000))
        for method in ("deflate", "bzip2", "lzw"):
            self.round_trip("-m", method)
            self.assertIn((method.encode(), 2_000_000), self.labels())

    def test_rules_and_contests(self):
        self.make_tree()
        self.round_trip("--method-for", "readme*=lzw", "--method-for", "tool=store")
        methods = self.methods()
        self.assertEqual(("lzw", "store"), (methods["tree/readme.txt"], methods["tree/bin/tool"]))
        self.assertEqual("bwt", methods["tree/données/日本語 file.txt"])
        self.round_trip("-m", "deflate")
        usual = self.size()
        self.round_trip("-m", "best", "--verify")
        self.assertLess(self.size(), usual)


class Duplicates(SolidCase):
    def test_equal_files_are_stored_once(self):
        for number in range(20):
            self.write(f"tree/{number}/copy", noise(100_000))
        self.round_trip()
        self.assertLess(self.size(), 105_000)
        self.assertLess(sum(e["packed_size"] for e in self.entries("a.pleat").values()), 105_000)

    def test_copies_of_a_large_file_are_written_side_by_side(self):
        for name in "abc":
            self.write(f"tree/{name}", noise(LARGE))
        self.round_trip("-0")
        self.need_tools("strace")
        self.shell(
            "strace -f -qq -o trace -e trace=openat pleat extract a.pleat -C x --memory 8M",
            env={"TMPDIR": str(self.dir / "scratch"), **TRACED},
        )
        self.assertNotIn(b"scratch", self.read("trace"))
        data = self.read("a.pleat")
        self.write("a.pleat", data[: LARGE // 2] + b"\0\0" + data[LARGE // 2 + 2 :])
        result = self.pleat("extract", "a.pleat", "-C", "y", status=1)
        self.assertEqual((3, []), (result.err.count("damaged"), os.listdir(self.dir / "y/tree")))

    def test_large_files_share_their_chunks(self):
        data = noise(6 << 20)
        self.write("tree/a", data)
        self.write("tree/b", data[4 << 20 :] + b"inserted" + data[: 4 << 20])
        self.round_trip()
        self.assertLess(self.size(), 7 << 20)

    def test_versions_of_a_file_come_together(self):
        for number in range(12):
            self.write(f"tree/old/lib/{number}", words(20_000, number))
            self.write(f"tree/new/lib/{number}", words(20_000, number) + b"changed")
        self.pleat("create", "one.pleat", "tree/old", "-o", "block=44K")
        self.round_trip("-o", "block=44K")
        self.assertLess(self.size(), 1.5 * self.size("one.pleat"))

    def test_each_block_is_read_once_in_bounded_memory(self):
        self.need_tools("strace")
        parts = [noise(1 << 20, seed) for seed in range(6)]
        self.write("tree/a", b"".join(parts))
        self.write("tree/b", b"".join(reversed(parts)))
        self.write("tree/c", b"".join(parts[::2] + parts[1::2]))
        self.pleat("create", "a.pleat", "tree", "-0", "-o", "block=256K")
        trace = f"strace -f -qq -o trace -e trace=pread64 -P {self.dir}/a.pleat pleat"
        for command in ("extract a.pleat -C out", "cat a.pleat > all"):
            self.shell(f"{trace} {command} --memory 8M -T1", env=TRACED)
            read = sum(int(line.split()[-1]) for line in self.read("trace").splitlines())
            self.assertLess(abs(read - self.size()), 200_000)
        self.assert_same_tree("tree", "out/tree")
        self.shell("cat tree/* | cmp - all")
        # Without room for what is needed later, it is decoded again.
        self.shell("TMPDIR=missing pleat cat a.pleat --memory 8M | cmp - all")


class Format(SolidCase):
    def test_a_reader_written_from_the_manual_agrees(self):
        self.make_tree(large=1_200_000)
        self.shell("ln tree/empty tree/twin; truncate -s 1M tree/holes; echo x >> tree/holes")
        self.pleat("create", "a.pleat", "tree", "-0", "-o", "block=64K")
        first = snapshot(self.dir / "tree")
        self.shell("echo more >> tree/large.txt; rm tree/link; pleat add a.pleat tree --sync -0")
        for version, expected in ((1, first), (2, snapshot(self.dir / "tree"))):
            archive = solid_reader.Archive(self.read("a.pleat"), version)
            archive.extract(self.dir / str(version))
            self.assertEqual(expected, snapshot(self.dir / f"{version}/tree"))
            names = [entry.name.decode() + "/" * (entry.type == 1) for entry in archive.entries]
            self.assertEqual(list(self.entries("a.pleat", "--at", version)), names)
        self.assertEqual(2, (self.dir / "2/tree/twin").stat().st_nlink)

    def test_json_of_test_has_every_entry(self):
        self.make_tree()
        self.pleat("create", "a.pleat", "tree")
        result = json.loads(self.pleat("test", "a.pleat", "--json").stdout)
        self.assertEqual(list(self.entries("a.pleat")), [e["name"] for e in result["entries"]])
        self.assertTrue(result["ok"])
