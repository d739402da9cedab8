"""A plugin that is wrong, or crashes, costs no archive and is named."""

import os
import shutil
import signal
import unittest

from harness import PLUGINS, SANITIZED, SOURCE, Case, noise

RUNS = b"".join(bytes([byte]) * 450 for byte in noise(2000))


class WithPlugin(Case):
    def setUp(self) -> None:
        super().setUp()
        self.write("runs", RUNS)
        (self.dir / "p").mkdir()
        (self.dir / "out").mkdir()

    def build(self, fault: str, *flags: str, source: str = "faulty.c") -> None:
        flags = "-shared", "-fPIC", f"-I{SOURCE}", f"-DFAULT={fault}", *flags
        self.command("cc", *flags, SOURCE / "tests/plugins" / source, "-o", "p/mine.so")

    def create(self, *argv: str, status: int = 0) -> str:
        return self.pleat(
            "create", "-f", "out/a.zip", "--plugin-dir", "p", *argv, status=status
        ).err


class FaultyEncoders(WithPlugin):
    def assert_refused(self, method: str) -> None:
        self.write("out/a.zip", "the old archive")
        message = self.create("runs", "-m", method, status=2)
        self.assertRegex(message, r"runs: the method \S+ is faulty.*check-codec p/mine.so")
        self.assertEqual(os.listdir(self.dir / "out"), ["a.zip"])
        self.assertEqual(self.read("out/a.zip"), b"the old archive")

    def test_block_codecs(self) -> None:
        for fault in "KEEPS_NOTHING", "WRONG_BEYOND_64_KIB", "LEANS_ON_THE_ENCODER":
            with self.subTest(fault):
                self.build(fault)
                self.assert_refused("faulty")
                self.assert_refused("x86+faulty")

    def test_stream_codecs_with_and_without_decode_piece(self) -> None:
        for flags in [], ["-DDECODE_PIECE=0"]:
            for fault in "WRONG_IN_THE_MIDDLE", "WRONG_JOINT":
                with self.subTest(fault, flags=flags):
                    self.build(fault, *flags)
                    self.assert_refused("faulty")
            self.build("NO_STREAM_FAULT", *flags)
            for method in "faulty", "delta+faulty":
                self.create("runs", "-m", method)
                back = self.pleat("cat", "out/a.zip", "runs", "--plugin-dir", "p")
                self.assertEqual(back.stdout, RUNS)
                self.assertLess(len(self.read("out/a.zip")), len(RUNS) // 2)

    def test_filters(self) -> None:
        self.build("LOSES_EVERYTHING", source="faulty_filter.c")
        self.assert_refused("shaky+deflate")

    def test_compress(self) -> None:
        self.build("WRONG_IN_THE_MIDDLE", '-DDESCRIPTOR=.name="bzip2"')
        result = self.pleat("compress", "-m", "bzip2", "--plugin-dir", "p", stdin=RUNS, status=2)
        self.assertIn("the method bzip2 is faulty", result.err)

    def test_best_goes_on_without_a_faulty_plugin(self) -> None:
        self.write("runs", RUNS[:20_000])
        for fault, source in ("KEEPS_NOTHING", "faulty.c"), ("LOSES_EVERYTHING", "faulty_filter.c"):
            self.build(fault, source=source)
            message = self.create("runs", "-m", "best", "-q")
            self.assertRegex(message, r"\A[^\n]* is faulty.*check-codec p/mine.so.*\n\Z")
            self.assertEqual(self.pleat("cat", "out/a.zip", "runs").stdout, RUNS[:20_000])

    def test_a_winner_of_best_that_fails_later_has_that_block_stored(self) -> None:
        """Its rivals are left out, which also makes this quick. The samples miss the spot."""
        program = self.install_with({})
        self.build("WRONG_ON_RIFF")
        content = bytes(9 << 17) + b"RIFF" + bytes(5 << 20)
        self.write("f", content)
        result = self.command(program, "create", "a.zip", "f", "-mbest", "--plugin-dir=p")
        self.assertIn("passed over: the method faulty is faulty", result.err)
        self.assertEqual(self.entries("a.zip")["f"]["method"], "faulty")
        self.assertEqual(self.pleat("cat", "a.zip", "f", "--plugin-dir=p").stdout, content)

    def test_verify_distrusts_a_bundled_codec_too(self) -> None:
        """A faulty plugin takes the place of bwt, beside a copy of the program."""
        self.build("KEEPS_NOTHING")
        program = self.install_with({"bwt.so": self.dir / "p/mine.so"})
        self.command(program, "create", "trusted.zip", "runs", "-m", "faulty")
        for target in "out/a.zip", "-":
            command = "create", target, "runs", "-m", "faulty", "--verify"
            self.assertIn("is faulty", self.command(program, *command, status=2).err)
        self.assertEqual(os.listdir(self.dir / "out"), [])

    def test_verify_reads_the_finished_archive(self) -> None:
        """No single block shows this fault: only the joint of a stream with many pieces does."""
        self.build("WRONG_AFTER_MANY_PIECES")
        self.write("password", "without an index, it is decoded in sequence")
        command = "runs", "-m", "faulty", "--encrypt", "--password-file", "password"
        self.create(*command)
        old = self.read("out/a.zip")
        self.write("runs", RUNS[1:])
        self.assertIn("--verify failed", self.create(*command, "--verify", status=2))
        self.assertEqual(os.listdir(self.dir / "out"), ["a.zip"])
        self.assertEqual(self.read("out/a.zip"), old)

    def test_a_copy_of_a_bundled_codec_is_verified_and_passes(self) -> None:
        for name in "deflate", "bzip2", "lzw", "xz", "zstd":
            if not (PLUGINS / f"{name}.so").exists():
                continue
            shutil.copy(PLUGINS / f"{name}.so", self.dir / "p")
            self.assertIn("Not bundled", self.pleat("codecs", name, "--plugin-dir", "p").out)
            for content in b"", b"x", RUNS[:8192], RUNS[:30_000] + noise(9000):
                command = "compress", "-m", name, "-o", "block=8K"
                verified = self.pleat(*command, "--plugin-dir", "p", stdin=content).stdout
                self.assertEqual(verified, self.pleat(*command, stdin=content).stdout)


class Note(WithPlugin):
    def test_it_names_every_plugin_that_the_archive_needs(self) -> None:
        self.build("NO_FAULT")
        for name in "abcd":
            self.write(name, RUNS[:9000])
        self.assertNotIn("needs", self.create("a"))
        self.assertRegex(
            self.create("a", "-m", "lzw"), "needs pleat .* the method lzw\n(?!.*alone)"
        )
        rules = "--method-for=a=delta+faulty", "--method-for=b=x86+bzip2", "--method-for=c=lzw"
        created = self.create("a", "b", "c", *rules)
        self.assertRegex(
            created, "needs pleat .* delta, x86, faulty, bzip2 and lzw\n.* for faulty\n"
        )
        added = self.pleat("add", "out/a.zip", "d", "-m", "ppm").err
        self.assertRegex(added, "delta, x86, faulty, bzip2, lzw and ppm\n.* for faulty\n")


@unittest.skipIf(SANITIZED, "a sanitizer reports crashes itself")
class Crashes(WithPlugin):
    def assert_reported(self, message: str, start: str) -> None:
        self.assertRegex(message, rf"\Apleat: {start}.*'pleat check-codec p/mine.so'\n\Z")
        self.assertEqual(os.listdir(self.dir / "out"), [])

    def test_while_creating(self) -> None:
        for fault, start, status in (
            ("CRASHES_IN_ENCODE", "runs: the plugin for faulty crashed", -signal.SIGSEGV),
            ("CRASHES_IN_DECODE", "runs: the plugin for faulty crashed", -signal.SIGSEGV),
            ("CRASHES_IN_JOIN", "runs: the plugin for faulty crashed", -signal.SIGSEGV),
            ("OVERFLOWS_THE_STACK", "runs: the plugin for faulty crashed", -signal.SIGSEGV),
            ("CRASHES_IN_WORKSPACE_SIZE", "the plugin for faulty crashed", -signal.SIGSEGV),
            ("CRASHES_ON_LOAD", r"a plugin crashed \(abort\) while", -signal.SIGABRT),
            ("EXITS_IN_ENCODE", "runs: the plugin for faulty called exit", 2),
        ):
            self.build(fault)
            for threads in "1", "4":
                with self.subTest(fault, threads=threads):
                    message = self.create("runs", "-m", "faulty", "-T", threads, status=status)
                    self.assert_reported(message, start)

    def test_while_extracting(self) -> None:
        self.write("sm\x1ball", RUNS[:5000])
        for sound, fault, source, method, name in (
            ("NO_FAULT", "CRASHES_IN_DECODE", "faulty.c", "x86+faulty", "faulty"),
            ("NO_STREAM_FAULT", "CRASHES_IN_STREAM", "faulty.c", "faulty", "faulty"),
            ("NO_FAULT", "CRASHES_IN_DECODE", "faulty_filter.c", "shaky+lzw,block=8K", "shaky"),
        ):
            self.build(sound, source=source)
            self.pleat("create", "-f", "a.zip", "runs", "sm\x1ball", "-m", method, "--plugin-dir=p")
            self.build(fault, "-DDECODE_PIECE=0", source=source)
            for entry, shown in ("runs", "runs"), ("sm\x1ball", r"sm\?all"):
                with self.subTest(method, entry=shown):
                    command = "extract", "a.zip", entry, "-C", "out", "--plugin-dir=p"
                    result = self.pleat(*command, status=(-signal.SIGSEGV, -signal.SIGABRT))
                    self.assert_reported(result.err, f"{shown}: the plugin for {name} crashed")

    def test_while_unloading(self) -> None:
        self.build("CRASHES_ON_UNLOAD")
        message = self.pleat("codecs", "--plugin-dir=p", status=-signal.SIGABRT).err
        self.assert_reported(message, "a plugin crashed")
