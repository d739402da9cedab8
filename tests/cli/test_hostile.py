"""Archives that were made to do harm."""

import hashlib
import io
import resource
import tarfile
import zlib

from harness import SANITIZED, Case, snapshot, words
from zipcraft import Entry, build, deflate, pleat_field, symlink, varint


class Escapes(Case):
    def extract(self, archive, status=1, expected=None):
        """With each thread count, and with or without --overwrite, nothing outside changes."""
        self.write("outside/victim", "safe")
        self.write("a.zip", archive)
        before = snapshot(self.dir / "outside")
        for options in (["-T1"], ["-T8"], ["-T8", "--overwrite"]):
            self.shell("rm -rf jail; mkdir -p jail/out; ln -s ../../outside jail/out/planted")
            result = self.pleat("extract", "a.zip", "-C", "jail/out", *options, status=status)
            self.assertEqual(before, snapshot(self.dir / "outside"))
            self.assertEqual(["out"], [path.name for path in (self.dir / "jail").iterdir()])
            if expected:
                self.assertIn(expected, result.err)

    def test_dot_dot(self):
        for name in ("../x", "a/../../../outside/victim", "..", "../"):
            self.extract(build(Entry(name, b"")), expected="'..'")
        self.extract(build(Entry("..\\..\\outside\\victim", b"evil", host=0)), expected="'..'")

    def test_dot_dot_is_safe_only_once_it_is_stripped(self):
        self.write("a.zip", build(Entry("../d/f", b"x"), Entry("../../d/g"), Entry("d/../h")))
        result = self.pleat("extract", "a.zip", "-C", "in/out", "--strip-components", 1, status=1)
        self.assertEqual(2, result.err.count("'..' could lead outside"))
        self.assertEqual({"out", "out/d", "out/d/f"}, set(snapshot(self.dir / "in")))

    def test_a_link_far_up_a_deep_path(self):
        deep = Entry("a/b/c/d/f", b"x"), Entry("z/z/f"), Entry("planted/b/c/victim", b"evil")
        self.extract(build(*deep), expected="symbolic link")

    def test_a_colon_alone_makes_no_drive(self):
        self.write("a.zip", build(Entry("Q: why", b"x", host=0)))
        self.pleat("extract", "a.zip", "-C", "kept")
        self.assertEqual(b"x", self.read("kept/Q: why"))

    def test_absolute_and_drive_paths_land_inside(self):
        victim = f"{self.dir}/outside/victim"
        self.extract(build(Entry(victim, b"1"), Entry("C:\\w\\x", b"2", host=0)), status=0)
        self.assertEqual(b"12", self.read(f"jail/out{victim}") + self.read("jail/out/w/x"))

    def test_nul_in_a_name(self):
        self.extract(build(Entry(b"good.txt\0.exe", b"x")), expected="NUL")

    def test_a_file_through_a_link_of_the_archive(self):
        filler = [Entry(f"f{number}", words(40_000)) for number in range(20)]
        for between in ([], filler):
            link = symlink("l", "../../outside")
            self.extract(
                build(link, *between, Entry("l/victim", b"evil")), expected="symbolic link"
            )
            self.extract(build(link, *between, Entry("l/", mode=0o40777)), expected="symbolic link")
            self.extract(build(Entry("l/victim", b"evil"), *between, link), expected="folder")
            aimed = symlink("l", "../../outside/victim")
            self.extract(build(aimed, *between, Entry("./l", b"evil")), status=(0, 1))

    def test_a_link_already_in_the_destination(self):
        self.extract(build(Entry("planted/victim", b"evil")), expected="symbolic link")
        self.extract(build(Entry("planted/", mode=0o40000)), expected="symbolic link")
        self.extract(build(Entry("planted", b"evil")), status=(0, 1))

    def test_duplicate_names_resolve_the_same_way_every_time(self):
        self.write("a.zip", build(*(Entry("f", words(70_000, seed)) for seed in range(30))))
        self.assertIn("duplicate", self.pleat("x", "a.zip", "-C", "first", "-T8", status=1).err)
        self.pleat("x", "a.zip", "-C", "last", "-T8", "--overwrite")
        self.assertEqual(
            [words(70_000, 0), words(70_000, 29)], [self.read("first/f"), self.read("last/f")]
        )

    def test_a_file_and_a_folder_of_one_name(self):
        self.extract(build(Entry("x", b"file"), Entry("x/y", b"")), expected="x is a file")
        self.extract(build(Entry("x/y", b""), Entry("x", b"file")), expected="folder")

    def test_names_beyond_the_limits(self):
        self.extract(build(Entry("d/" * 2000 + "f")), expected="1024 folders deep")
        self.extract(build(Entry("n" * 300)), status=0, expected="too long")
        self.extract(build(symlink("l", "t" * 5000)), expected="too long")

    def test_tar_is_guarded_in_the_same_way(self):
        self.need_plugin("ppmd")
        for members in (
            [("../../outside/victim", tarfile.REGTYPE, "")],
            [("l", tarfile.SYMTYPE, "../../outside"), ("l/victim", tarfile.REGTYPE, "")],
            [("h", tarfile.LNKTYPE, "../../outside/victim")],
            [("h", tarfile.LNKTYPE, "planted/victim")],
            [("null", tarfile.CHRTYPE, "")],
        ):
            data = io.BytesIO()
            with tarfile.open(fileobj=data, mode="w") as tar:
                for name, kind, target in members:
                    info = tarfile.TarInfo(name)
                    info.type, info.linkname = kind, target
                    tar.addfile(info)
            self.extract(data.getvalue())
            self.assertEqual(1, (self.dir / "outside/victim").stat().st_nlink)


def confine():
    resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (1, 1))


class Bombs(Case):
    def refuse(self, archive, expected):
        """The kernel holds it to a second of processor time and 64 MiB."""
        self.write("a.zip", archive)
        limits = {} if SANITIZED else {"preexec_fn": confine}
        result = self.pleat("extract", "a.zip", "-C", "out", "-T2", status=(1, 2), **limits)
        self.assertIn(expected, result.err)
        self.assertEqual({}, snapshot(self.dir / "out"))

    @staticmethod
    def zeros(mebibytes):
        packer = zlib.compressobj(wbits=-15)
        piece = packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)
        return piece * mebibytes + b"\3\0"

    def test_overlapping_entries(self):
        bomb = {"method": 8, "payload": self.zeros(1000), "size": 1000 << 20}
        twins = (Entry(f"{number}", offset=0, **bomb) for number in range(1, 2000))
        self.refuse(build(Entry("0", **bomb), *twins), "overlaps")
        inner = Entry("inner", b"x" * 99, offset=35)
        self.refuse(build(Entry("outer", inner.local()), inner), "overlaps")

    def test_output_beyond_the_declared_size(self):
        for size in (10, 5_000_000):
            self.refuse(
                build(Entry("f", method=8, payload=self.zeros(3000), size=size)), "declared size"
            )

    def test_sizes_and_counts_that_the_file_cannot_back(self):
        self.refuse(build(Entry("f", b"x"), count=2**60, zip64=True), "damaged")
        self.refuse(
            build(Entry("f", b"x", packed_size=2**62, size=2**62, zip64=True)), "damaged"
        )
        self.refuse(build(Entry("f", b"x", 8, size=2**62, zip64=True)), "declared size")
        for raw_size, coded_size in ((2**29, 2**28), (2**40, 1), (2**23, 3)):
            frame = varint(raw_size << 1 | 1) + varint(coded_size) + b"abc"
            self.refuse(
                build(Entry("f", method=0xC3D1, payload=frame, size=raw_size, zip64=True)), "lzw"
            )

    def test_a_wrong_digest(self):
        content = words(999)
        digest = hashlib.blake2b(b"other", digest_size=32).digest()
        self.refuse(
            build(Entry("f", content, extra=pleat_field(zlib.crc32(content), {1: digest}))),
            "BLAKE2b",
        )


class FalseIndex(Case):
    def check(self, content, payload, pieces, piece_size=4096):
        index = varint(piece_size)
        for size, crc in pieces:
            index += varint(size) + crc.to_bytes(4, "little")
        extra = pleat_field(zlib.crc32(content), {2: index, 99: b"from the future"})
        self.write("a.zip", build(Entry("f", content, 8, payload, extra=extra)))
        self.assertEqual(content, self.pleat("cat", "a.zip").stdout)

    def test_it_never_changes_the_content(self):
        halves = words(4096), words(4096)
        content, crcs = b"".join(halves), [zlib.crc32(half) for half in halves]
        packer = zlib.compressobj(wbits=-15)
        first = packer.compress(halves[0]) + packer.flush(zlib.Z_SYNC_FLUSH)
        reaching_back = packer.compress(halves[1]) + packer.flush()
        self.check(content, first + reaching_back, zip([len(first), len(reaching_back)], crcs))
        second = deflate(halves[1])
        self.check(content, first + second, zip([len(first) - 7, len(second) + 7], crcs))
        self.check(content, first + second, [(len(first), 1), (len(second), 2)])
        self.check(content, first + second, [(2**50, 0)], piece_size=2**40)

    def test_it_cannot_reveal_what_follows_a_final_block(self):
        first, second = deflate(words(4096)), deflate(words(4096, 1))
        pieces = [(len(first), zlib.crc32(words(4096))), (len(second), zlib.crc32(words(4096, 1)))]
        with self.assertRaisesRegex(AssertionError, "declared size"):
            self.check(words(4096) + words(4096, 1), first + second, pieces)
