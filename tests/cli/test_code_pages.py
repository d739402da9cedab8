"""Names in a code page that the archive does not declare."""

import random
import zipfile

from harness import Case
from zipcraft import Entry, build

# Model-written, and no part of what the tables were made from.
WORDS = [
    ("ru_RU", "cp866", "договор смета отпуск свадьба приказ чертёж дача лекция справка резюме"),
    ("ja_JP", "cp932", "請求書 議事録 見積もり 運動会 名簿 お知らせ 予算案 マニュアル 履歴書 旅行"),
    ("zh_CN", "cp936", "合同 发票 简历 会议纪要 毕业论文 预算 婚礼 课件 通知 年度总结"),
    ("zh_TW", "cp950", "合約 發票 履歷 會議紀錄 畢業論文 預算 婚禮 講義 公告 許可證"),
    ("ko_KR", "cp949", "계약서 견적서 이력서 회의록 졸업논문 예산 결혼식 강의 공지사항 여행"),
    ("de_DE", "cp850", "Kündigung Übersicht Prüfung Grüße Gebühren Verträge Lösung Straße März"),
    ("fr_FR", "cp850", "résumé été congés procès reçu thèse fête dépenses Noël château"),
    ("pl_PL", "cp852", "zdjęcia ogłoszenie wykład ćwiczenia życiorys święta budżet podróż ślub"),
    ("cs_CZ", "cp852", "účet přednáška životopis dovolená rozpočet výpověď cvičení řešení zpráva"),
    ("tr_TR", "cp857", "sözleşme özgeçmiş düğün bütçe toplantı sınav fotoğraf dilekçe çalışma"),
    ("el_GR", "cp737", "σύμβαση τιμολόγιο διακοπές γάμος αίτηση μάθημα εργασία πρακτικά σχέδιο"),
]
SHAPES = ["{}", "{}.doc", "2004/{} 12.txt", "scan_{}.JPG", "{}/index.html"]
RUSSIAN = [f"{word}.txt" for word in WORDS[0][2].split()]


def encoded(names, page):
    return [Entry(name.encode(page), b"x") for name in names]


def as_utf8(raw):
    """With no legacy name beside it, a name that is valid UTF-8 is taken as that."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return None


class CodePages(Case):
    def names(self, *entries, locale="C"):
        self.write("a.zip", build(*entries))
        return list(self.entries("a.zip", env={"LC_ALL": locale}))

    def assert_read(self, names, page, locale="C"):
        self.assertEqual(names, self.names(*encoded(names, page), locale=locale))

    def test_five_names_tell_the_page_even_in_another_locale(self):
        chance = random.Random(0)
        for own, page, words in WORDS:
            for locale in "C", "C", "de_DE.UTF-8", "ru_RU.UTF-8", "ja_JP.UTF-8":
                cases = (chance.choice([str, str.capitalize, str.upper]) for _ in SHAPES)
                chosen = [case(word) for case, word in zip(cases, chance.sample(words.split(), 5))]
                with self.subTest(own, locale=locale, words=chosen):
                    self.assert_read(list(map(str.format, SHAPES, chosen)), page, locale)

    def test_one_name_is_enough_in_its_own_locale(self):
        for locale, page, words in WORDS:
            for word in words.split():
                with self.subTest(word):
                    found = self.names(*encoded([word], page), locale=locale)
                    self.assertEqual([as_utf8(word.encode(page)) or word], found)

    def test_symbols_are_not_taken_for_letters_of_another_page(self):
        for name in "25°C.txt", "£5 note", "½ price", "10 µm":
            self.assert_read([name], "cp437")

    def test_the_locale_decides_between_plausible_pages(self):
        for locale, name in ("fr_FR", "bête"), ("pl_PL", "błte"):
            self.assertEqual([name], self.names(Entry(b"b\x88te"), locale=locale))

    def test_pages_of_windows_programs_and_of_unix(self):
        for row, page in (0, "cp1251"), (0, "koi8-r"), (1, "euc-jp"), (6, "cp1252"), (8, "cp1250"):
            with self.subTest(page):
                self.assert_read(WORDS[row][2].split(), page)

    def test_a_repeated_folder_counts_once(self):
        photos = [f"я/{number}.jpg" for number in range(3000)]
        self.assert_read(photos + RUSSIAN, "cp866", "fr_FR")

    def test_more_names_than_are_sampled(self):
        words = WORDS[0][2].split()
        self.assert_read([f"я{a}{b}{c}" for a in words for b in words for c in words], "cp866")

    def test_a_name_that_is_utf8_by_chance(self):
        self.assertEqual("Ŀ¼", "目录".encode("cp936").decode())
        self.assert_read(["目录/", "目录/合同.doc", "目录/会议纪要.doc"], "cp936")

    def test_utf8_among_legacy_names_stays(self):
        modern = ["café", "Größe", "мир", "写真", "한글", "ώρα", "🙂"]
        for _, page, words in WORDS:
            with self.subTest(page):
                found = self.names(*encoded(modern, "utf-8"), *encoded(words.split(), page))
                self.assertEqual(modern + words.split(), found)

    def test_a_name_that_was_cut_short_spoils_no_other(self):
        words = WORDS[1][2].split()
        found = self.names(Entry("日本".encode("cp932")[:3]), *encoded(words, "cp932"))
        self.assertEqual(["ô·û", *words], found)
        self.assertIn("read as CP932 or CP437;", self.pleat("list", "a.zip").err)

    def test_salvage_judges_from_all_names(self):
        names = ["я", *RUSSIAN]
        self.write("a.zip", build(*encoded(names, "cp866")).split(b"PK\1\2")[0])
        env = {"LC_ALL": "fr_FR.UTF-8"}
        result = self.pleat("extract", "--salvage", "a.zip", "-C", "out", status=1, env=env)
        self.assertIn("read as CP866;", result.err)
        self.assertCountEqual(names, [path.name for path in (self.dir / "out").iterdir()])

    def test_an_update_finds_entries_and_keeps_the_bytes_of_the_others(self):
        self.write("a.zip", build(*encoded(RUSSIAN, "cp866")))
        deleted, replaced, *kept = RUSSIAN
        self.pleat("delete", "a.zip", deleted)
        for name in replaced, "Größe":
            self.write(name, "new")
            self.pleat("add", "a.zip", name)
        self.assertCountEqual([replaced, "Größe", *kept], self.entries("a.zip"))
        self.assertEqual("new", self.pleat("cat", "a.zip", replaced).out)
        with zipfile.ZipFile(self.dir / "a.zip") as archive:
            legacy = [info.filename for info in archive.infolist() if not info.flag_bits & 0x800]
        self.assertEqual(kept, [name.encode("cp437").decode("cp866") for name in legacy])
