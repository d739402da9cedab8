"""A name that Unicode can spell in two ways, NFC and NFD."""

import itertools
import unicodedata

from harness import Case, words
from zipcraft import Entry, build


def nfc(text):
    return unicodedata.normalize("NFC", text)


def nfd(text):
    return unicodedata.normalize("NFD", text)


class Spellings(Case):
    def pack(self, *names):
        self.write("a.zip", build(*(Entry(name, b"x") for name in names)))

    def test_either_selects_and_excludes_the_other(self):
        name = "été/한글 が [1].txt"
        patterns = name, "été", "été/", "*한글*", "[éè]t?/*", "été/?? が*"
        for stored, typed in itertools.permutations((nfc, nfd)):
            self.pack(stored(name), "ete/other")
            for pattern in map(typed, patterns):
                self.assertEqual([stored(name)], list(self.entries("a.zip", pattern)), pattern)
                self.assertEqual(["ete/other"], list(self.entries("a.zip", "-x", pattern)), pattern)

    def test_an_accent_is_part_of_its_letter(self):
        self.pack(nfd("café"), "cafe")
        self.assertEqual([nfd("café"), "cafe"], list(self.entries("a.zip", "caf?")))
        self.assertEqual(["cafe"], list(self.entries("a.zip", nfc("caf[!é]*"))))
        self.assertEqual(["cafe"], list(self.entries("a.zip", "cafe")))

    def test_packing_excludes_and_chooses_methods_but_keeps_the_bytes(self):
        for stored, typed in itertools.permutations((nfc, nfd)):
            self.shell("rm -rf in a.zip")
            for name in ("in/é.txt", "in/ü.txt"):
                self.write(stored(name), words(999))
            rule = typed("é.*=store")
            self.pleat("create", "a.zip", "in", "-x", typed("ü*"), "--method-for", rule)
            entries = self.entries("a.zip")
            self.assertEqual(["in/", stored("in/é.txt")], list(entries))
            self.assertEqual("store", entries[stored("in/é.txt")]["method"])

    def test_a_name_typed_exactly_leaves_its_twin_alone(self):
        for typed, other in itertools.permutations((nfc, nfd)):
            self.pack(nfd("é"), nfd("à/f"), nfc("à/f"), nfc("é"))
            self.assertEqual(b"x", self.pleat("cat", "a.zip", typed("é")).stdout)
            self.pleat("delete", "a.zip", typed("é"), typed("à"))
            self.assertEqual({other("é"), other("à/f")}, set(self.entries("a.zip")))
            self.pleat("delete", "a.zip", typed("é"))
            self.assertEqual([other("à/f")], list(self.entries("a.zip")))

    def test_in_a_tar_file_the_twin_may_come_first(self):
        self.write(nfd("é"), "decomposed")
        self.write(nfc("é"), "composed")
        self.pleat("create", "a.tar.gz", nfd("é"), nfc("é"))
        self.assertEqual("composed", self.pleat("cat", "a.tar.gz", nfc("é")).out)
        self.assertEqual("decomposed", self.pleat("cat", "a.tar.gz", nfd("é")).out)
        self.assertEqual("composed", self.shell(f"cat a.tar.gz | pleat cat - {nfc('é')}").out)
        self.pleat("delete", "a.tar.gz", nfc("é"))
        self.assertEqual("decomposed", self.pleat("cat", "a.tar.gz", nfc("é")).out)

    def test_both_may_be_typed(self):
        self.pack(nfd("é"), "other")
        self.assertEqual([nfd("é")], list(self.entries("a.zip", nfc("é"), nfd("é"))))
