"""Large files that have only short runs in common are read side by side into a .pleat archive."""

import os

import cli.test_faults as faults
from cli.test_solid import SolidCase
from harness import noise

SIZE = 7 << 20
OPTIONS = ("-2", "-o", "block=8M")


def digits(size, seed):
    """It packs to half, and has no repeats of its own."""
    return noise(size // 2, seed).hex().encode()


def variant(original, mark):
    """No chunk stays the same."""
    changed = bytearray(original)
    changed[::1000] = mark * len(changed[::1000])
    return bytes(changed)


def write_variants(case, count, size=SIZE):
    for number in range(count):
        case.write(f"tree/{number}", variant(digits(size, 0), bytes([ord("A") + number])))


class SimilarFiles(SolidCase):
    def test_they_cost_little_more_than_one(self):
        original = digits(SIZE, 0)
        self.write("tree/a", original)
        self.write("tree/b", digits(1 << 20, 1))
        self.write("tree/c", digits(2 << 20, 2) + variant(original, b"x")[: 6 << 20])
        self.write("tree/d", variant(original, b"y")[(1 << 20) + 7 :])
        self.round_trip(*OPTIONS)
        distinct, everything = (SIZE + (3 << 20)) / 2, (SIZE + (15 << 20)) / 2
        self.assertLess(self.size(), distinct + (everything - distinct) / 3)
        self.shell("pleat cat a.pleat tree/c --range 5000000- | cmp - tree/c 0 5000000")

    def test_unrelated_files_stay_in_one_piece(self):
        for number in range(2):
            self.write(f"tree/{number}", digits(8 << 20, number))
        self.pleat("create", "a.pleat", "tree", *OPTIONS)
        archive = bytearray(self.read("a.pleat"))
        archive[len(archive) // 4] ^= 1
        self.write("a.pleat", archive)
        result = self.pleat("extract", "a.pleat", "-C", "out", status=1)
        self.assertEqual(["1"], os.listdir(self.dir / "out/tree"), result.err)

    def test_the_bytes_depend_on_neither_threads_nor_processor(self):
        write_variants(self, 3, 1 << 20)
        for number in range(300):
            self.write(f"tree/small/{number}", digits(number * 50, number % 290))
        options = ["tree", "--reproducible", *OPTIONS]
        self.pleat("create", "one.pleat", *options, "-T1", env={"PLEAT_CPU": "baseline"})
        self.round_trip("-T7", *OPTIONS)
        self.pleat("create", "-f", "a.pleat", *options, "-T7")
        self.assertEqual(self.read("one.pleat"), self.read("a.pleat"))

    def test_more_of_them_than_a_group_or_the_descriptors_hold(self):
        write_variants(self, 20, 600_000)
        self.round_trip(*OPTIONS)
        self.assertLess(self.size(), 3 * 300_000)
        self.shell("(ulimit -n 14; pleat create b.pleat tree -2 -T1); pleat x b.pleat -C few")
        self.assert_same_tree("tree", "few/tree")

    def test_holes_and_hard_links_among_them(self):
        write_variants(self, 2, 2 << 20)
        with open(self.dir / "tree/holes", "wb") as file:
            for offset in (300_000, 1_500_000):
                file.seek(offset)
                file.write(self.read("tree/0")[offset : offset + 500_000])
            file.truncate(3 << 20)
        os.link(self.dir / "tree/1", self.dir / "tree/link")
        self.round_trip(*OPTIONS)
        self.assertEqual(2, (self.dir / "out/tree/link").stat().st_nlink)


class ChangingFiles(faults.Shimmed):
    def test_one_that_shrinks_costs_no_other(self):
        """The file is opened once for its sketch, and then for packing."""
        for opening in (1, 2):
            write_variants(self, 3, 1 << 20)
            argv = ["create", "-f", "a.pleat", "tree", "-T1", *OPTIONS]
            result = self.strike(argv, "tree/1", opening, 1, FAULT_RUN="truncate -s 600K tree/1")
            self.assertRegex(result.err, "tree/1: .*shrank")
            self.assertEqual(["tree/", "tree/0", "tree/2"], list(self.entries("a.pleat")))
            self.shell("pleat cat a.pleat | cmp - <(cat tree/0 tree/2)")
