"""The commands that the manual shows do work, and its links lead somewhere.

Each page runs in order, in a folder that has the files that it speaks of. test_sdk.py runs
plugins.md, which needs an installed pleat."""

import re
import shutil

from cli.test_mount import unmount, why_no_fuse
from harness import PLEAT, SOURCE, Case, noise, words
from rarcraft import file5, rar5
from zipcraft import Entry, build

PAGES = [SOURCE / "README.md", *(SOURCE / "docs").rglob("*.md")]


def is_whole_command(code):
    """It names a file, and has no placeholder such as ARCHIVE."""
    has_placeholder = re.search(r"\b[A-Z]{3,}\b", code)
    return bool(re.search(r"(^|\| )pleat \S+ .*\w\.\w", code)) and not has_placeholder


def examples(page):
    """Each sh block and each whole command in a table or a sentence."""
    parts = re.findall(r"```(\w*)\n(.*?)```|`([^`]+)`", page.read_text(), re.DOTALL)
    return [
        block or inline
        for language, block, inline in parts
        if language == "sh" or is_whole_command(inline)
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Examples(Case):
    def setUp(self):
        super().setUp()
        self.write("password.txt", "secret\n")

    def run_script(self, script):
        """There is no terminal to ask for a password on. And set -e lets the left of && fail, so
        each command gets a line of its own. A comment may say that a command "exits with 1"."""
        self.assertIn("pleat", script)
        script = script.replace("--encrypt", "--encrypt --password-file password.txt")
        script = re.sub(r"(.*)#.*exits with 1", r"if \1; then false; else test $? = 1; fi", script)
        return self.shell("set -x\n" + script.replace(" && ", "\n"))

    def follow(self, page):
        return self.run_script("\n".join(examples(SOURCE / "docs" / page)))

    def make_folders(self, *names):
        for name in names:
            self.write(f"{name}/cat.jpg", noise(3000))
            self.write(f"{name}/drafts/list.h", words(3000))

    def copy_docs(self):
        shutil.copytree(SOURCE / "docs", self.dir / "docs", copy_function=shutil.copyfile)
        self.shell("chmod -R u+w docs")

    def test_no_page_is_forgotten(self):
        followed = {page.stem for page in PAGES if hasattr(self, f"test_{page.stem.lower()}")}
        self.assertEqual({page.stem for page in PAGES if examples(page)}, followed | {"plugins"})

    def test_readme(self):
        self.copy_docs()
        (self.dir / "run").symlink_to(PLEAT)
        self.run_script("\n".join(examples(SOURCE / "README.md")))
        self.assert_same_tree("docs", "out/docs")

    def test_usage(self):
        self.need_plugin("xz")
        self.copy_docs()
        self.make_folders("photos", "project", "taxes")
        self.write("dump.sql", words(1000))
        self.write("old.zip", build(Entry("表.txt".encode("cp932"), b"table")))
        self.shell(
            "tar czf download.bin -C photos cat.jpg drafts; pleat create upload.zip photos;"
            "head -c -100 upload.zip > cut-short.zip;"
            "pleat create - photos --format 7z | split -b 2000 -a 3 --numeric-suffixes=1 - backup.7z."
        )
        self.assertIn("added    photos/notes.txt\n", self.follow("usage.md").out)
        self.assertFalse((self.dir / "taxes").exists())
        self.assertEqual(b"table", self.read("old/表.txt"))
        (inbox,) = (self.dir / "inbox").iterdir()
        self.assertEqual(noise(3000), self.read(inbox / "cat.jpg"))
        for folder in "as-it-was", "joined", "private", "upload", "rescued":
            self.assertEqual(noise(3000), self.read(f"{folder}/photos/cat.jpg"))
        self.assertFalse((self.dir / "as-it-was/photos/notes.txt").exists())
        self.assertIn("photos/cat.jpg", self.entries("mended.zip"))
        self.assert_same_tree("docs", "copy/docs")

    def test_sending(self):
        self.need_plugin("xz")
        self.need_modules("erasure")
        self.write("photos/cat.jpg", noise(5_000_000))
        self.follow("sending.md")
        self.assert_same_tree("photos", "joined/photos", times=False)
        self.assertEqual(1 << 20, len(self.read("discs.pleat.002")))

    def test_extracting(self):
        self.need_plugin("zstd")
        self.make_folders("from/photos")
        self.write("from/docs/index.txt")
        self.write("from/include/api.h")
        self.shell(
            "for name in photos.zip upload.zip system.tar.zst; do pleat c $name -C from photos; done;"
            "pleat c source.tar.gz -C from docs include; pleat c loose.zip -C from/photos ."
        )
        self.follow("extracting.md")
        for folder in ".", "photos", "restored/photos", "loose", "new-root/photos", "inbox/photos":
            self.assertEqual(noise(3000), self.read(f"{folder}/cat.jpg"))

    def test_comparing(self):
        self.copy_docs()
        self.shell("chmod 644 docs/usage.md")
        shown = re.search(r"```text\n(.*?)```", self.read("docs/comparing.md").decode(), re.DOTALL)
        self.assertEqual(shown[1], self.follow("comparing.md").out)

    def test_versions(self):
        self.copy_docs()
        self.need_modules("erasure")
        self.write("table.csv", "b\na\n")
        self.shell("pleat c 2024.tar.gz docs/usage.md; pleat c 2025.zip docs/tar.md")
        self.assertIn("call Ada\n", self.follow("versions.md").out)
        self.assertEqual(b"a\nb\n", self.read("restored/dump.sql"))
        self.assertNotIn("docs/todo.txt", self.entries("notes.pleat", "--at", "2"))
        for folder in "as-it-was", "restored", "old":
            self.assertEqual(self.read("docs/usage.md"), self.read(f"{folder}/docs/usage.md"))

    def test_packing(self):
        self.copy_docs()
        self.follow("packing.md")
        self.assertIn("--with jpeg\n", self.pleat("versions", "quick.pleat").out)

    def test_protecting(self):
        self.need_tools("age", "age-keygen", "minisign")
        self.need_modules("erasure")
        self.make_tree("docs")
        block, *inline = examples(SOURCE / "docs/protecting.md")
        self.run_script(block)
        self.assert_same_tree("docs", "restored/docs")
        # Here a key opens me.age, since age takes a password only from a terminal.
        self.shell("age -R me.pub me.key > me.age")
        script = "\n".join(inline).replace("age -d", "age -i me.key -d")
        self.assertIn("docs/readme.txt", self.run_script(script).out)

    def test_methods(self):
        self.need_plugin("ppmd")
        self.copy_docs()
        self.follow("methods.md")
        self.assertEqual("ppm", self.entries("mixed.zip")["docs/usage.md"]["method"])

    def test_json(self):
        self.make_tree("docs")
        out = self.follow("json.md").out
        page = (SOURCE / "docs/json.md").read_text()
        for field in set(re.findall(r'"(\w+)":', out)):
            self.assertIn(f"`{field}`", page)

    def test_formats(self):
        self.write("photos.part1.rar", rar5(file5(b"a", b"one"), volume=0, has_next=True))
        self.write("photos.part2.rar", rar5(file5(b"b", b"two"), volume=1))
        self.follow("formats.md")
        self.assertEqual(b"two", self.read("out/b"))

    def test_7z(self):
        self.need_plugin("xz")
        self.make_folders("project", "documents")
        self.shell("pleat c download.7z project; pleat c source.tar.gz project")
        self.follow("7z.md")
        self.assert_same_tree("project", "out/project")
        self.pleat("diff", "source.7z")

    def test_mount(self):
        if why_no_fuse():
            self.skipTest(why_no_fuse())
        self.make_folders("photos")
        self.pleat("create", "photos.zip", "photos")
        self.addCleanup(unmount, self.dir.resolve() / "view")
        self.follow("mount.md")
        self.assertEqual(noise(3000), self.read("cat.jpg"))

    def test_the_man_page(self):
        self.need_plugin("xz")
        self.make_folders("documents")
        self.pleat("create", "source.tar.xz", "documents")
        page = (SOURCE / "docs/pleat.1").read_text().replace("\\-", "-")
        self.run_script(re.search(r"EXAMPLES\n\.nf\n(.*?)\.fi", page, re.DOTALL)[1])
        self.assert_same_tree("documents", "restored/documents")


class Links(Case):
    def test_they_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
            for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page}: {name}")
                if anchor:
                    self.assertIn(anchor, anchors(target), page)
