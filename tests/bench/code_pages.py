#!/usr/bin/env python3
"""How often pleat reads every name of an archive right, with no hint of their code page.

    apt-get download hunspell-{ru,de-de,fr-classical,pl,cs,tr,el,ko} edict python3-jieba rime-essay
    for deb in *.deb; do dpkg-deb -x "$deb" words; done
    tests/bench/code_pages.py build/pleat words

None of these dictionaries went into pleat's tables. Each name has one word that is not ASCII,
drawn evenly from the dictionary, so most are rare words.
"""

import argparse
import json
import pathlib
import random
import re
import subprocess
import tempfile
import unicodedata
import zipfile

# The locale, its code page, and the dictionary with its encoding.
LANGUAGES = [
    ("ru_RU", "cp866", "usr/share/hunspell/ru_RU.dic", "utf-8"),
    ("ja_JP", "cp932", "usr/share/edict/edict", "euc-jp"),
    ("zh_CN", "cp936", "usr/lib/python3/dist-packages/jieba/dict.txt", "utf-8"),
    ("zh_TW", "cp950", "usr/share/rime-data/essay.txt", "utf-8"),
    ("ko_KR", "cp949", "usr/share/hunspell/ko.dic", "utf-8"),
    ("de_DE", "cp850", "usr/share/hunspell/de_DE.dic", "utf-8"),
    ("fr_FR", "cp850", "usr/share/hunspell/fr.dic", "utf-8"),
    ("pl_PL", "cp852", "usr/share/hunspell/pl_PL.dic", "iso8859-2"),
    ("cs_CZ", "cp852", "usr/share/hunspell/cs_CZ.dic", "utf-8"),
    ("tr_TR", "cp857", "usr/share/hunspell/tr_TR.dic", "utf-8"),
    ("el_GR", "cp737", "usr/share/hunspell/el_GR.dic", "iso8859-7"),
]
NAME_COUNTS = (1, 2, 5)
SHAPES = ["{}", "{}.txt", "{}.docx", "{} 2019.pdf", "IMG_{}.JPG", "{}_v2.xls", "docs/{}/readme.txt"]


def fits(word: str, page: str) -> bool:
    return word.encode(page, "replace").decode(page) == word


def load_words(path: pathlib.Path, encoding: str, page: str) -> list[str]:
    """The first field of each line, where that is a word which needs the code page."""
    text = unicodedata.normalize("NFC", path.read_text(encoding, "replace"))
    words = re.findall(r"^[^\s/]+", text, re.MULTILINE)
    return [word for word in words if word.isalpha() and not word.isascii() and fits(word, page)]


def make_name(word: str, page: str, chance: random.Random) -> str:
    cased = chance.choice([word, word, word.capitalize(), word.capitalize(), word.upper()])
    return chance.choice(SHAPES).format(
        cased if fits(cased, page) and not cased.isascii() else word
    )


def write_archive(path: pathlib.Path, names: list[bytes]) -> None:
    """zipfile writes only UTF-8, so the names replace ASCII ones of the same length."""
    stand_ins = [chr(ord("A") + i) * len(name) + "~" for i, name in enumerate(names)]
    with zipfile.ZipFile(path, "w") as archive:
        for stand_in in stand_ins:
            archive.writestr(zipfile.ZipInfo(f"~{stand_in}"), b"")
    data = path.read_bytes()
    for stand_in, name in zip(stand_ins, names):
        data = data.replace(f"~{stand_in}".encode(), b"a/" + name)
    path.write_bytes(data)


def is_read_right(pleat: str, names: list[str], page: str, locale: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "a.zip")
        write_archive(path, [name.encode(page) for name in names])
        command = [pleat, "list", "--json", str(path)]
        listing = subprocess.run(command, env={"LANG": locale}, capture_output=True, check=True)
    found = [entry["name"] for entry in json.loads(listing.stdout)["entries"]]
    return found == [f"a/{name}" for name in names]


def main() -> None:
    parser = argparse.ArgumentParser(description="Measures the guessing of code pages.")
    parser.add_argument("pleat")
    parser.add_argument("words", type=pathlib.Path, help="where the dictionaries are unpacked")
    parser.add_argument("--archives", type=int, default=200, help="for each figure")
    parser.add_argument(
        "--locale", default="C", help="a locale's name, or 'own' for each language's"
    )
    options = parser.parse_args()
    print("names ", *(f"{count:6}" for count in NAME_COUNTS))
    for own, page, dictionary, encoding in LANGUAGES:
        words = load_words(options.words / dictionary, encoding, page)
        locale = own if options.locale == "own" else options.locale
        chance = random.Random(own)
        shares = []
        for count in NAME_COUNTS:
            right = 0
            for _ in range(options.archives):
                names = [make_name(word, page, chance) for word in chance.sample(words, count)]
                right += is_read_right(options.pleat, names, page, locale)
            shares.append(right / options.archives)
        print(f"{own:6}", *(f"{share:6.1%}" for share in shares), flush=True)


if __name__ == "__main__":
    main()
