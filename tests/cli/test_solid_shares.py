"""The files of a block are hashed in batches, and shared among threads that have no block."""

import json

from harness import Case, words
from solidcraft import blake2b, build, entry, stored


class Shares(Case):
    def test_each_file_comes_once_on_any_number_of_threads(self):
        text = words(900_000)
        files = {f"in/{number}": text[number * 3000 :][:3000] for number in range(300)}
        files |= {f"in/copy{number}": files["in/7"] for number in range(100)}
        for name, content in files.items():
            self.write(name, content)
        self.pleat("create", "a.pleat", "in", "-m", "deflate", "-o", "block=400K")
        for threads in 1, 2, 9:
            self.pleat("extract", "a.pleat", "-T", threads, "-C", f"out{threads}")
            self.assertTrue(files == {name: self.read(f"out{threads}/{name}") for name in files})

    def test_a_wrong_digest_fails_its_own_file_and_the_copies_of_that(self):
        text, count, wrong = words(20_000), 200, (0, 63, 64, 130, 199)
        contents = [[(0, 100 * number, 1 + number % 100)] for number in range(count)]
        digests = [blake2b(text[at : at + size]) for ((_, at, size),) in contents]
        for number in wrong:
            digests[number] = digests[number - 1]
        names = {b"%03d%s" % (n, copy): n for n in range(count) for copy in (b"", b"-copy")}
        entries = [entry(name, number) for name, number in names.items()]
        self.write("a.pleat", build(entries, contents, [stored(text)], digests))
        report = json.loads(self.pleat("test", "a.pleat", "--json", status=1).out)
        self.assertEqual(
            {name.decode(): number not in wrong for name, number in names.items()},
            {item["name"]: item["ok"] for item in report["entries"]},
        )
