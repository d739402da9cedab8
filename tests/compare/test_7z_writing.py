"""7z files that pleat writes, with 7-Zip and libarchive as judges."""

import re
import struct
from itertools import product

from harness import HUMBLY, PLEAT, Case, noise, words


def program(size):
    """An x86-64 ELF header, and calls to a few places, which only the filter makes alike."""
    header = b"\x7fELF\2\1\1".ljust(18, b"\0") + b"\x3e\0"
    calls = (
        b"\x90\x90\x90\xe8" + struct.pack("<i", 4096 * (at % 5) - at) for at in range(0, size, 8)
    )
    return header + b"".join(calls)


class Writing(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("7zz", "bsdtar")
        self.need_plugin("xz")
        self.make_tree(large=300_000)
        self.write("tree/bin/program", program(200_000), mode=0o755)
        self.write("tree/noise", noise(200_000), mode=0o444)
        self.write("password", "pässword \U0001f511\n")

    def assert_all_read(self, archive, by_libarchive=True, times=True):
        self.shell("rm -rf ours 7zip libarchive; mkdir libarchive")
        self.pleat("extract", archive, "-C", "ours", "--password-file", "password")
        self.command("7zz", "x", "-o7zip", "-ppässword \U0001f511", archive)
        if by_libarchive:
            self.command("bsdtar", "xpf", archive, "-C", "libarchive")
            self.assert_same_tree("tree", "libarchive/tree", times)
        self.assert_same_tree("tree", "ours/tree", times)
        self.assert_same_tree("tree", "7zip/tree", times=False)

    def methods(self, archive):
        """By name, as 7-Zip lists them, without their properties."""
        listing = self.command("7zz", "l", "-slt", archive).out.split("----------")[1]
        pairs = re.findall(r"^Path = (.*)\n(?:.+\n)*?Method = (.*)", listing, re.MULTILINE)
        return {name: set(re.sub(r":\S+", "", method).split()) for name, method in pairs}

    def test_each_method_with_files_in_one_block_and_in_many(self):
        cases = {"": {"LZMA2"}, "-m bzip2": {"BZip2"}, "-m deflate": {"Deflate"}, "-L 0": {"Copy"}}
        cases["-m delta+xz,distance=3"] = {"Delta", "LZMA2"}
        for options, expected in cases.items():
            for block in ([], ["-o", "block=16K"]):
                with self.subTest(options, block=block):
                    self.pleat("create", "-f", "--verify", "a.7z", "tree", *options.split(), *block)
                    self.assert_all_read("a.7z")
                    self.assertEqual(expected, self.methods("a.7z")["tree/large.txt"])

    def test_each_filter_with_each_method_is_read_as_the_manual_says(self):
        version = re.search(r"libarchive (\d+)\.(\d+)", self.command("bsdtar", "--version").out)
        readable = {"x86+xz", "x86+deflate", "x86+bzip2", "delta+xz"}
        readable |= {"arm64+xz"} if tuple(map(int, version.groups())) >= (3, 7) else set()
        for name, listed in (("x86", "BCJ"), ("arm64", "ARM64"), ("delta", "Delta")):
            for method, block in product(("xz", "deflate", "bzip2", "store"), ("16K", "1M")):
                pair = f"{name}+{method}"
                with self.subTest(pair, block=block):
                    self.pleat("create", "-f", "a.7z", "tree", "-m", pair, "-o", f"block={block}")
                    is_readable = pair in readable or method == "store"
                    self.assert_all_read("a.7z", by_libarchive=is_readable)
                    has_filter = listed in self.methods("a.7z")["tree/large.txt"]
                    self.assertEqual(method != "store", has_filter)
                    if name == "delta" and not is_readable:
                        refused = self.command("bsdtar", "xOf", "a.7z", status=1)
                        self.assertIn("Unsupported filter", refused.err)

    def test_programs_get_the_x86_filter_and_rules_choose_methods(self):
        self.pleat("create", "a.7z", "tree", "--method-for", "*.txt=bzip2")
        methods = self.methods("a.7z")
        self.assertEqual({"BCJ", "LZMA2"}, methods["tree/bin/program"])
        self.assertEqual({"LZMA2"}, methods["tree/bin/tool"])
        self.assertEqual({"BZip2"}, methods["tree/large.txt"])
        self.assert_all_read("a.7z")

    def test_a_file_that_is_read_in_chunks(self):
        self.write("tree/long", program(100_000) * 50)
        self.pleat("create", "a.7z", "tree", "-L", "1", "-o", "block=1M")
        self.assert_all_read("a.7z")

    def test_blocks_are_solid(self):
        for number in range(40):
            self.write(f"copies/{number}", words(20_000))
        self.pleat("create", "a.7z", "copies")
        self.assertLess(len(self.read("a.7z")), 10_000)

    def test_a_level_that_is_given_has_its_whole_dictionary(self):
        self.write("far", words(50_000) + bytes(5 << 20) + words(50_000))
        sizes = []
        for options in ([], ["-m", "xz:5,dictionary=4M"], ["-L", "5"]):
            self.pleat("create", "-f", "a.7z", "far", *options)
            sizes.append(len(self.read("a.7z")))
        self.assertEqual(sizes[0], sizes[1])
        self.assertLess(sizes[2], 0.7 * sizes[0])

    def test_the_bytes_depend_on_neither_threads_nor_a_pipe(self):
        create = "pleat create --format 7z -o block=16K"
        self.shell(f"{create} -T 1 a tree; {create} -T 4 - tree | cmp - a")

    def test_encryption_hides_the_names_and_never_repeats(self):
        for archive, options in (("a.7z", "-L 0"), ("b.7z", "-L 0"), ("c.7z", "-o block=16K")):
            self.shell(
                f"pleat c {archive} tree --encrypt --password-file password --verify {options}"
            )
            self.assert_all_read(archive, by_libarchive=False)
        for plain in ("readme".encode("utf-16le"), words(40), noise(40)):
            self.assertNotIn(plain, self.read("a.7z"))
        self.assertNotEqual(self.read("a.7z")[32:48], self.read("b.7z")[32:48])
        self.command("7zz", "l", "-pwrong", "a.7z", status=2)

    def test_converting(self):
        self.write("tree/long", words(100_000) * 50)
        self.shell("pleat create a.zip tree -L 1; tar cf a.tar tree")
        for source in ("a.zip", "a.tar"):
            self.pleat("convert", "-f", source, "a.7z", "-L", "1")
            self.assert_all_read("a.7z")

    def test_converting_keeps_encryption_and_only_the_last_of_a_name(self):
        self.shell("echo old > f; tar cf a.tar f; echo newer > f; tar rf a.tar f")
        self.shell("pleat convert a.tar a.7z --encrypt --password-file password")
        self.pleat("convert", "a.7z", "b.7z", "--password-file", "password")
        self.assertEqual("newer\n", self.pleat("cat", "b.7z", "--password-file", "password").out)
        self.assertIn("password", self.pleat("list", "b.7z", status=2).err)

    def test_a_damaged_or_unreadable_entry_is_left_out(self):
        self.write("long", noise(5 << 20))
        self.pleat("create", "a.zip", "long", "tree", "-m", "store")
        self.write("a.zip", self.read("a.zip").replace(noise(5 << 20)[-99:], bytes(99)))
        self.pleat("convert", "a.zip", "a.7z", status=1)
        self.assertNotIn("long", self.entries("a.7z"))
        self.assert_all_read("a.7z")
        (self.dir / "long").chmod(0)
        self.command(*HUMBLY, PLEAT, "create", "b.7z", "long", "tree", status=1)
        self.assertNotIn("long", self.entries("b.7z"))
        self.assert_all_read("b.7z")

    def test_archives_without_content(self):
        self.shell("mkdir none; pleat c a.7z tree/hollow tree/empty; pleat c b.7z -C none .")
        self.assertEqual("tree/empty\ntree/hollow/\n", self.shell("bsdtar tf a.7z | sort").out)
        self.shell("7zz t a.7z; 7zz t b.7z; pleat test b.7z")

    def test_what_others_could_not_read_is_refused(self):
        for method in ("bwt", "zstd", "best", "x86+xz,jumps=no", "delta+x86+xz"):
            refused = self.pleat("create", "a.7z", "tree", "-m", method, status=2)
            self.assertIn("a 7z file takes", refused.err)
            self.assertFalse((self.dir / "a.7z").exists())
