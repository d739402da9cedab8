"""Sizes on the Canterbury corpus: bits per character, as the plain mean over its files."""

import statistics

from harness import Case

CEILINGS = {
    "deflate:1": 2.72,
    "deflate:6": 2.52,
    "deflate:12": 2.41,
    "bzip2": 2.225,
    "bwt": 2.11,
    "lzw": 3.30,
    "lz78": 3.45,
    "lzfg": 2.70,
    "repair": 2.45,
    "ppm": 2.05,
}
SEARCH_CEILINGS = {"lzw": 3.25, "lz78": 3.40, "repair": 2.35}


def mean_bits(entries):
    return statistics.mean(8 * entry["packed_size"] / entry["size"] for entry in entries)


class Canterbury(Case):
    def pack(self, method):
        corpus = self.need_data("corpus/canterbury")
        self.pleat("create", "-f", "a.zip", "-C", corpus, ".", "--method-for", f"*={method}")
        self.pleat("test", "a.zip")
        return list(self.entries("a.zip").values())

    def test_each_method_is_within_its_ceiling_and_best_beats_them_all(self):
        best = self.pack("best")
        for method, ceiling in CEILINGS.items():
            with self.subTest(method):
                entries = self.pack(method)
                self.assertLessEqual(mean_bits(entries), ceiling)
                for winner, entry in zip(best, entries):
                    self.assertLessEqual(winner["packed_size"], entry["packed_size"])

    def test_cm_is_within_its_ceiling(self):
        self.assertLessEqual(mean_bits(self.pack("cm")), 1.80)

    def test_level_9_of_the_dictionary_codecs_is_within_its_ceiling(self):
        for method, ceiling in SEARCH_CEILINGS.items():
            with self.subTest(method):
                self.assertLessEqual(mean_bits(self.pack(f"{method}:9")), ceiling)
