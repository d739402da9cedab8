"""The commands and their options on tar files. compare/test_tar_*.py test the format itself."""

import gzip
import io
import json
import os
import tarfile

from harness import Case, noise, words
from tarcraft import END, member, pax, sparse_forms


class TarCase(Case):
    def contents(self, archive):
        """Each member in order: a file's content, or the name that a hard link leads to."""
        with tarfile.open(self.dir / archive) as opened:
            return [
                (each.name, each.linkname if each.islnk() else opened.extractfile(each).read())
                for each in opened
                if not each.isdir()
            ]


class Creating(TarCase):
    def test_to_a_pipe(self):
        self.make_tree()
        for form in ("tar", "tar.gz"):
            self.pleat("create", f"a.{form}", "tree")
            piped = self.pleat("create", "-", "tree", "--format", form).stdout
            self.assertEqual(self.read(f"a.{form}"), piped)
            with tarfile.open(fileobj=io.BytesIO(piped)) as opened:
                self.assertIn("tree/bin/tool", opened.getnames())

    def test_threads_do_not_change_the_bytes(self):
        self.make_tree(large=3_000_000)
        self.pleat("create", "one.tgz", "tree", "-T1")
        self.pleat("create", "four.tgz", "tree", "-T4")
        self.assertEqual(self.read("one.tgz"), self.read("four.tgz"))

    def test_levels_and_exclusions(self):
        self.write("d/text", words(200_000))
        self.write("d/skip.o", "object")
        for level in (1, 9):
            self.pleat("create", f"{level}.tgz", "d", "-L", level, "--exclude", "*.o")
            self.assertEqual([("d/text", words(200_000))], self.contents(f"{level}.tgz"))
        self.assertLess(len(self.read("9.tgz")), len(self.read("1.tgz")))

    def test_reproducible(self):
        for name, mtime in (("one", 1_000_000_000.5), ("two", 1_500_000_000.25)):
            self.write(f"{name}/{'n' * 120}", "same", mtime=mtime)
            self.pleat("create", "--reproducible", f"{name}.tgz", "-C", name, ".")
        self.assertEqual(self.read("one.tgz"), self.read("two.tgz"))

    def test_what_tar_cannot_honour_is_refused(self):
        self.write("f", "1")
        self.write("password", "secret")
        for cause, archive, *options in (
            ("cannot honour --encrypt", "a.tar.gz", "--encrypt", "--password-file", "password"),
            ("always deflate", "a.tar.gz", "-m", "bwt"),
            ("cannot honour --checksum", "a.tar.gz", "--checksum", "crc32"),
            ("always store", "a.tar", "-m", "deflate"),
        ):
            self.assertIn(cause, self.pleat("create", archive, "f", *options, status=2).err)
            self.assertFalse((self.dir / archive).exists())

    def test_the_archive_leaves_itself_out(self):
        self.write("d/f", "1")
        for _ in range(2):
            self.pleat("create", "-f", "d/a.tar", "d")
        self.assertEqual([("d/f", b"1")], self.contents("d/a.tar"))


class Updating(TarCase):
    def linked(self, *names):
        first = self.write(f"d/{names[0]}", "content", mtime=1_600_000_000)
        for name in names[1:]:
            os.link(first, self.dir / "d" / name)

    def test_a_link_takes_over_from_its_deleted_target(self):
        self.linked("a", "b", "c")
        for archive in ("a.tar", "a.tgz"):
            self.pleat("create", archive, "d")
            self.pleat("delete", archive, "d/a")
            self.assertEqual([("d/b", b"content"), ("d/c", "d/b")], self.contents(archive))

    def test_links_keep_their_content_when_the_target_is_replaced(self):
        self.linked("a", "b")
        self.pleat("create", "a.tar", "d")
        (self.dir / "d/a").unlink()
        self.write("d/a", "new")
        self.pleat("add", "a.tar", "d")
        self.assertEqual([("d/a", b"new"), ("d/b", b"content")], self.contents("a.tar"))

    def test_links_follow_the_disk(self):
        self.linked("b", "c")
        self.pleat("create", "a.tar", "d")
        (self.dir / "d/c").unlink()
        self.write("d/c", "content", mtime=1_600_000_000)
        os.link(self.dir / "d/b", self.dir / "d/z")
        self.pleat("add", "--sync", "a.tar", "d")
        rest = [("d/c", b"content")]
        self.assertEqual([("d/b", b"content"), *rest, ("d/z", "d/b")], self.contents("a.tar"))
        os.link(self.dir / "d/b", self.dir / "d/a")
        self.pleat("add", "--sync", "a.tar", "d")
        self.assertEqual(
            [("d/a", b"content"), ("d/b", "d/a"), *rest, ("d/z", "d/a")], self.contents("a.tar")
        )

    def test_a_change_within_one_second_is_seen(self):
        self.write("f", "old", mtime=1_600_000_000.25)
        self.pleat("create", "a.tar", "f")
        self.write("f", "new", mtime=1_600_000_000.75)
        self.pleat("add", "--sync", "a.tar", "f")
        self.assertEqual([("f", b"new")], self.contents("a.tar"))

    def test_other_members_and_global_headers_keep_their_bytes(self):
        comment, kept = pax({"comment": "commit"}, "g"), pax({"atime": 5}) + member("b", b"2")
        self.write("a.tar", comment + member("a", b"1") + kept + END)
        self.pleat("delete", "a.tar", "a")
        self.assertEqual((comment + kept).ljust(10240, b"\0"), self.read("a.tar"))

    def test_the_holes_of_old_members_are_never_filled_in(self):
        size = 1 << 60
        self.write("a.tar", sparse_forms("f", size, [(size - 1, 1)], b"x")["1.0"] + END)
        self.write("new", "1")
        self.pleat("test", "a.tar")
        self.pleat("add", "--sync", "a.tar", "new")
        self.pleat("convert", "a.tar", "b.tgz", "--verify", "--sparse")
        self.assertEqual(size, self.entries("b.tgz")["f"]["size"])

    def test_an_emptied_archive_opens_again_under_any_name(self):
        self.write("f", "x")
        for kind in "tar", "tar.gz":
            self.pleat("create", "-f", "backup", "f", "--format", kind)
            self.pleat("delete", "backup", "f")
            self.assertEqual({}, self.entries("-", stdin=self.read("backup")))
            self.pleat("add", "backup", "f")
            self.assertEqual("f\n", self.command("tar", "tf", "backup").out)

    def test_other_zeros_are_no_archive(self):
        for name, size in ("wiped.zip", 10240), ("wiped.txt", 20480), ("a.tar/wiped", 2048):
            self.write(name, bytes(size))
            self.pleat("test", name, status=2)
        self.shell("head -c 10240 /dev/zero | gzip > zeros.gz")
        self.assertEqual(bytes(10240), self.pleat("cat", "zeros.gz").stdout)

    def test_every_version_of_a_name_goes(self):
        self.write("a.tar", member("f", b"old") + member("g", b"-") + member("f", b"new") + END)
        self.pleat("delete", "a.tar", "f")
        self.assertEqual([("g", b"-")], self.contents("a.tar"))

    def test_an_archive_that_would_lose_something_is_left_alone(self):
        self.write("new", "1")
        first = member("a", b"1")
        for data in (
            first + noise(512) + member("b") + END,
            first + member("b", words(2000))[:1000],
            first + END + noise(20_000),
            pax({"mtime": 5}, "g") + first + END,
        ):
            self.write("a.tar", data)
            self.pleat("add", "a.tar", "new", status=2)
            self.pleat("delete", "a.tar", "a", status=2)
            self.assertEqual(data, self.read("a.tar"))


class Converting(TarCase):
    def test_zip_gets_copies_for_links_and_zeros_for_holes(self):
        self.shell("mkdir d; truncate -s 2M d/a; echo end >> d/a; ln d/a d/b; ln d/a d/c")
        self.pleat("create", "a.tgz", "d")
        result = self.pleat("convert", "a.tgz", "a.zip")
        self.assertEqual(1, result.err.count("hard link"))
        self.pleat("extract", "a.zip", "-C", "out")
        self.assert_same_tree("d", "out/d")

    def test_a_link_survives_without_its_target(self):
        links = member("b", kind="1", link="a") + member("c", kind="1", link="a")
        self.write("a.tar", member("a", b"content") + links + END)
        self.pleat("convert", "a.tar", "b.tar", "--exclude", "a")
        self.assertEqual("contentcontent", self.pleat("cat", "b.tar", "b", "c").out)

    def test_a_link_keeps_the_content_that_its_target_had_then(self):
        link = member("b", kind="1", link="a")
        self.write("a.tar", member("a", b"old") + link + member("a", b"new") + END)
        self.pleat("convert", "a.tar", "b.tar")
        self.pleat("extract", "b.tar", "-C", "out")
        self.assertEqual((b"new", b"old"), (self.read("out/a"), self.read("out/b")))


class HardLinks(TarCase):
    def test_a_link_to_no_file_fails_the_test(self):
        links = member("early", kind="1", link="a"), member("late", kind="1", link="./a")
        self.write("a.tar", links[0] + member("a", b"1") + links[1] + END)
        tested = json.loads(self.pleat("test", "--json", "a.tar", status=1).stdout)
        verdicts = [(each["name"], each["ok"]) for each in tested["entries"]]
        self.assertEqual([("early", False), ("a", True), ("late", True)], verdicts)
        self.pleat("test", "-", "late", stdin=self.read("a.tar"))

    def test_content_in_any_order_and_of_any_size(self):
        files = {"a": b"1", "b": b"", "c": bytes(17 << 20) + b"3"}
        order = "ccabaab"
        data = b"".join(member(name, content) for name, content in files.items())
        data += b"".join(member(f"l{i}", kind="1", link=to) for i, to in enumerate(order)) + END
        self.write("a.tgz", gzip.compress(data, 1))
        expected = b"".join(files[name] for name in order)
        self.assertTrue(expected == self.pleat("cat", "a.tgz", "l*").stdout)
        self.assertTrue(expected == self.shell("cat a.tgz | pleat cat - 'l*'").stdout)
        self.shell("pleat convert a.tgz - -1 | cat > a.zip")
        for i, name in enumerate(order):
            self.assertTrue(files[name] == self.pleat("cat", "a.zip", f"l{i}").stdout)

    def test_the_archive_is_not_read_again_for_each_link(self):
        data = b"".join(member(f"f{i}", noise(3000, i)) for i in range(200))
        targets = [*range(200), *[199] * 100]
        data += b"".join(member(f"l{i}", kind="1", link=f"f{to}") for i, to in enumerate(targets))
        size = self.write("a.tgz", gzip.compress(data + END, 1)).stat().st_size
        for command in "cat a.tgz", "convert a.tgz -":
            counters = self.shell(f"pleat {command} > /dev/null; cat /proc/$$/io").out
            self.assertLess(int(counters.split()[1]), 6 * size, command)
