"""tar and cpio files that are damaged, cut, joined or appended to."""

import gzip
import io
import json
import tarfile
import zipfile

from harness import Case, noise, snapshot, words


def tar(*files):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, content in files:
            header = tarfile.TarInfo(name)
            header.size = len(content)
            archive.addfile(header, io.BytesIO(content))
    return out.getvalue()


class TarCase(Case):
    def setUp(self):
        super().setUp()
        self.need_plugin("ppmd")

    def extracted(self, data, *options, status):
        self.write("a", data)
        self.command("rm", "-rf", "out")
        self.result = self.pleat("extract", "a", "-C", "out", *options, status=status)
        return sorted(snapshot(self.dir / "out"))


class FailedChecksum(TarCase):
    def setUp(self):
        super().setUp()
        self.bad = bytearray(gzip.compress(tar(("d/f", noise(9000)), ("g", b"x")), 0))
        self.bad[4000] ^= 1
        self.write("a", self.bad)

    def test_nothing_is_kept_unless_asked_for(self):
        self.assertEqual([], self.extracted(self.bad, status=2))
        self.assertIn("--salvage", self.result.err)
        self.write("out/mine")
        self.pleat("extract", "-", "-C", "out", stdin=self.bad, status=2)
        self.assertEqual(["mine"], list(snapshot(self.dir / "out")))
        self.assertEqual(["d", "d/f", "g"], self.extracted(self.bad, "--salvage", status=1))

    def test_nothing_is_replaced(self):
        self.write("out/d/f", "precious")
        self.pleat("extract", "a", "-C", "out", "--overwrite", status=2)
        self.assertEqual(b"precious", self.read("out/d/f"))

    def test_nothing_is_called_sound(self):
        report = json.loads(self.pleat("test", "--json", "a", status=2).stdout)
        self.assertEqual([], report["entries"])
        self.assertIn("CRC", report["error"])
        self.pleat("convert", "a", "a.zip", status=2)
        self.assertFalse((self.dir / "a.zip").exists())


class Cuts(TarCase):
    def test_a_cut_stream_keeps_what_came_before(self):
        self.need_tools("bzip2", "xz", "zstd", "compress")
        self.need_plugin("xz")
        self.need_plugin("zstd")
        whole = tar(("first", words(900)), ("second", words(700_000)))
        for tool in ("gzip", "bzip2 -1", "xz -0", "zstd", "compress"):
            data = self.shell(tool, stdin=whole).stdout
            for size in (len(data) // 2, len(data) // 2 + 1, len(data) * 3 // 4):
                with self.subTest(tool=tool, size=size):
                    self.assertEqual(["first"], self.extracted(data[:size], status=1))
                    self.assertIn("truncated", self.result.err)
                    self.assertEqual(words(900), self.read("out/first"))

    def test_a_small_cut_stream_too(self):
        data = gzip.compress(tar(("first", words(900)), ("second", noise(5000))))
        self.assertEqual(["first"], self.extracted(data[:-2000], status=1))
        self.pleat("convert", "-f", "a", "a", status=2)
        self.assertEqual(data[:-2000], self.read("a"))

    def test_a_cut_between_two_entries(self):
        data = tar(("a", b"1"), ("b", b"2"))[:1024]
        self.assertEqual(["a"], self.extracted(data, status=1))
        self.assertIn("truncated", self.result.err)
        self.assertEqual(["a"], self.extracted(gzip.compress(data), status=0))


class Gaps(TarCase):
    def test_a_lost_header_costs_one_entry(self):
        for content in (b"", words(600), words(300_000)):
            data = tar(("a", b"1"), ("b", content), ("c", b"3"))
            for header in (bytes(512), noise(512)):
                bad = data[:1024] + header + data[1536:]
                self.assertEqual(["a", "c"], self.extracted(bad, status=1))
                self.assertIn("header at byte 1024", self.result.err)
                self.assertEqual("13", self.pleat("cat", "-", stdin=bad, status=1).out)

    def test_joined_archives_are_read_whole(self):
        parts = tar(("a", words(600_000))), tar(("b", b"2"))
        for data in (b"".join(parts), b"".join(map(gzip.compress, parts))):
            self.assertEqual(["a", "b"], self.extracted(data, status=0))
        self.need_tools("cpio")
        self.write("a", "1")
        self.write("b", "2")
        data = self.shell("for f in a b; do echo $f | cpio -o -H newc; done").stdout
        self.assertEqual("12", self.pleat("cat", "-", stdin=data).out)

    def test_an_archive_that_was_compressed_twice(self):
        data = gzip.compress(gzip.compress(tar(("a", b"1"), ("b", b"2"))))
        self.assertEqual(["a", "b"], self.extracted(data, status=0))

    def test_data_behind_the_end(self):
        data = tar(("a", b"1"))
        self.assertEqual(["a"], self.extracted(data + b"a checksum line\n", status=0))
        self.assertEqual(["a"], self.extracted(data + noise(50_000), status=1))
        self.assertIn("50000 bytes of other data", self.result.err)

    def test_the_last_entry_of_a_name_counts(self):
        self.extracted(tar(("f", b"old"), ("g", b"-"), ("f", b"new")), status=0)
        self.assertEqual(b"new", self.read("out/f"))
        self.pleat("convert", "a", "a.zip")
        archive = zipfile.ZipFile(self.dir / "a.zip")
        self.assertEqual((["g", "f"], b"new"), (archive.namelist(), archive.read("f")))
        self.pleat("test", "a.zip")
        self.write("b", tar(("f", b"other")))
        self.assertIn("duplicate", self.pleat("convert", "a", "b", "b.zip", status=1).err)
