"""Files that are read ahead on other threads give the tar file that one thread writes."""

import os

from harness import Case, words


class Preload(Case):
    def setUp(self):
        super().setUp()
        for number in range(900):
            self.write(f"in/{number % 7}/{number}", b"%d " % number * number)
        self.write("in/1/large", words(60_000) * 20)
        self.write("in/2/" + "long" * 40, "x")
        self.write("in/3/sparse", "x")
        os.truncate(self.dir / "in/3/sparse", 500_000)
        os.link(self.dir / "in/0/7", self.dir / "in/5/twin")
        os.symlink("../0/7", self.dir / "in/4/link")
        os.mkfifo(self.dir / "in/6/fifo")

    def assert_same_on_any_threads(self, suffix, *commands):
        results = set()
        for threads in "-T1", "-T2", "-T7":
            said = [
                self.pleat(verb, f"a.{suffix}", *rest, threads, "-v").out
                for verb, *rest in commands
            ]
            results.add((self.read(f"a.{suffix}"), *said))
            os.remove(self.dir / f"a.{suffix}")
        self.assertEqual(1, len(results))

    def test_create(self):
        self.assert_same_on_any_threads("tar", ["create", "in"])
        self.assert_same_on_any_threads("tar.gz", ["create", "in", "-o", "block=64K"])

    def test_new_files_among_kept_and_replaced_ones(self):
        self.assert_same_on_any_threads("tar", ["create", "in/0", "in/3", "in/4"], ["add", "in"])
