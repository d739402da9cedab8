"""`pleat check-codec`: each check can fail, and every bundled plugin passes."""

import re
from collections.abc import Callable
from pathlib import Path

from harness import PLUGINS, SOURCE, Case

# For each fault of tests/plugins/faulty.c: the first check to fail, and what its report says.
BLOCK_FAULTS = {
    "CRASHES_ON_LOAD": ("descriptor", "loading the plugin crashed: Abort"),
    "ALWAYS_NO_ROOM": ("round trips", "no room for any kind of data"),
    "WRONG_AT_ONE_LEVEL": ("round trips", r"gave 0x.. instead of 0x.. at byte \d+\s+on .* -L 1"),
    "WRONG_WITH_AN_OPTION": ("round trips", "-o mask=1"),
    "WRONG_ON_ONE_BYTE": ("round trips", "on 1 byte of"),
    "WRONG_BEYOND_64_KIB": ("round trips", "on 70001 bytes of"),
    "READS_PAST_INPUT": ("round trips", r"encode\(\) touched input\[1\], but the size is 1"),
    "WRITES_TO_INPUT": ("round trips", "wrote to its input"),
    "WRITES_BEFORE_OUTPUT": ("round trips", r"touched output\[-1\]"),
    "OVERRUNS_WORKSPACE": ("round trips", r"touched workspace\[256\]"),
    "SHRINKING_WORKSPACE": ("workspace size", "with less data"),
    "READS_BEFORE_INPUT": ("buffer starts", r"touched input\[-1\]"),
    "IGNORES_CAPACITY": ("small outputs", r"touched output\[0\].*\s+on .* a capacity of 0"),
    "COUNTS_ITS_CALLS": ("determinism", "other bytes"),
    "TRUSTS_WORKSPACE": ("dirty memory", "0xFF in the workspace"),
    "SHARES_A_BUFFER": ("threads", "threads at once"),
}
DECODER_FAULTS = {
    "TRUSTS_CODED_SIZE": ("cut payloads", r"decode\(\) touched input.*\s+on .* cut from"),
    "EXITS_WHEN_CUT": ("cut payloads", "ended the process with status 0"),
    "FAILS_SILENTLY": ("cut payloads", "without a message"),
    "LEAVES_OUTPUT_UNWRITTEN": ("cut payloads", "depends on what its memory held"),
    "ABORTS_WHEN_ALTERED": ("altered payloads", r"crashed: Abort.*\s+on .* byte 1 of its payload"),
}
STREAM_FAULTS = {
    "NEEDS_MORE_CAPACITY": ("round trips", "found no room"),
    "FORGETS_ITS_NOTE": ("round trips", r"its note.*\s+on .* in pieces of 4096"),
    "EATS_WHAT_FOLLOWS": ("stream ends", "but the stream ends at"),
    "HIDES_A_FAILED_CALLBACK": ("stream ends", "did not pass on"),
    "LAX_PIECES": ("cut payloads", r"decode_piece\(\) accepts"),
    "READ_ONLY_OVERRUN": ("cut payloads", "touched input"),
}
DESCRIPTOR_FAULTS = {
    ".size=8": "does not begin with its size",
    ".id=0xC408": "a private ID needs a high byte",
    ".id=8": "a standard ID needs a stream codec",
    '.name="Faulty"': "the name must be",
    ".block=0": "needs a block codec",
    ".block_size=100": "at least 4096",
    ".default_level=3": "levels must be",
}
FILTER_FAULTS = {
    "LOSES_A_BIT": ("round trips", r"gave 0x.. instead of 0x.. at byte 0"),
    "WRONG_AT_A_LOW_VALUE": ("round trips", "-o key=-9223372036854775805"),
    "READS_PAST_DATA": ("round trips", r"encode\(\) touched output\[1\]"),
    "HOLDS_BACK_TOO_MUCH": ("round trips", "2 bytes unfinished"),
    "TRUSTS_WORKSPACE": ("dirty memory", "0xFF in the workspace"),
    "ABORTS_ON_STRANGE_INPUT": ("any input", r"crashed: Abort.*\s+on .* no encoder wrote"),
    "FORGETS_ITS_STATE": ("in parts", "other bytes than for the whole"),
}
PART_FAULTS = {
    "MEASURES_PAST_INPUT": ("round trips", r"measure_part\(\) touched input"),
    "MEASURES_TOO_LITTLE": ("round trips", r"decode_part\(\) touched output"),
    "GARBLES_A_PART": ("round trips", r"another result with fetch_part\(\)"),
    "SKIPS_THE_SUM": ("altered payloads", r"another result with fetch_part\(\)"),
}
BATCH_FAULTS = {
    "SKIPS_THE_LAST": ("round trips", r"decode_pieces\(\) gives a piece the status 1"),
    "GARBLES_THE_SECOND": ("round trips", r"decode_pieces\(\) gives other bytes"),
    "LOSES_THE_CODED_SIZE": ("round trips", "another coded_size"),
    "SPREADS_A_FAILURE": ("cut payloads", r"status 2, and decode_piece\(\) 0"),
}


class Checked(Case):
    source = "faulty.c"
    flags: tuple[str, ...] = ()
    samples: tuple[str, ...] = ()

    def build(self, *flags: str) -> None:
        source = SOURCE / "tests/plugins" / self.source
        flags += self.flags
        self.command("cc", "-shared", "-fPIC", f"-I{SOURCE}", *flags, source, "-o", "faulty.so")

    def assert_caught(self, flag: str, check: str, report: str, *options: str) -> None:
        with self.subTest(flag):
            self.build(flag)
            out = self.pleat(
                "check-codec", "-q", *options, "faulty.so", *self.samples, status=1
            ).out
            self.assertRegex(out, rf"\AFAIL  (faulty: |shaky: )?{check}: ")
            self.assertRegex(re.split("\nFAIL", out)[0], report)

    def assert_all_caught(self, faults: dict[str, tuple[str, str]]) -> None:
        for fault, (check, report) in faults.items():
            self.assert_caught(f"-DFAULT={fault}", check, report)


class FaultyFilters(Checked):
    source = "faulty_filter.c"

    def test_without_a_fault_it_passes(self) -> None:
        self.build()
        self.assertIn("10 passed, 0 failed", self.pleat("check-codec", "faulty.so").out)

    def test_filter_faults(self) -> None:
        self.assert_all_caught(FILTER_FAULTS)

    def test_descriptor_faults(self) -> None:
        for field, report in (
            (".size=8", "size"),
            ('.name="a+b"', "name"),
            (".decode=0", "no decode"),
        ):
            self.assert_caught(f"-DDESCRIPTOR={field}", "descriptor", report)


class FaultyBatches(Checked):
    source = "faulty_batches.c"

    def test_without_a_fault_it_passes(self) -> None:
        self.build()
        self.assertIn(" 0 failed", self.pleat("check-codec", "faulty.so").out)

    def test_batch_faults(self) -> None:
        self.assert_all_caught(BATCH_FAULTS)


class FaultyParts(Checked):
    source = "faulty_parts.c"

    def test_without_a_fault_it_passes(self) -> None:
        self.build()
        self.assertIn("12 passed, 0 failed", self.pleat("check-codec", "faulty.so").out)

    def test_part_faults(self) -> None:
        self.assert_all_caught(PART_FAULTS)


class OwnSamples(Checked):
    def setUp(self) -> None:
        super().setUp()
        self.write("samples/empty")
        self.write("samples/one", b"1")

    def test_a_fault_that_only_a_sample_shows(self) -> None:
        for self.source, block in ("faulty.c", 1 << 17), ("faulty_filter.c", 4 << 20):
            self.write("samples/\x1b.wav", bytes(block) + b"RIFF" + bytes(5000))
            self.build("-DFAULT=WRONG_ON_RIFF")
            out = self.pleat("check-codec", "-q", "faulty.so", "samples", status=1).out
            self.assertRegex(out, rf"your samples: .*\s+on .*samples/\\x1b.wav from byte {block}")
            self.assertEqual(out.count("FAIL"), 1)

    def test_a_codec_for_one_kind_of_file_passes_with_a_sample_of_it(self) -> None:
        self.write("a.wav", b"RIFF" + bytes(5000))
        self.build("-DFAULT=CODES_ONLY_RIFF")
        self.assertIn("no room", self.pleat("check-codec", "faulty.so", "samples", status=1).out)
        self.pleat("check-codec", "faulty.so", "samples", "a.wav")

    def test_a_missing_sample_is_no_fault_of_the_plugin(self) -> None:
        self.build()
        result = self.pleat("check-codec", "faulty.so", "samples", "nowhere", status=2)
        self.assertIn("nowhere", result.err)
        self.assertEqual(result.out, "")


class FaultyPlugins(Checked):
    def test_without_a_fault_it_passes(self) -> None:
        for fault, checks in ("NO_FAULT", 11), ("NO_STREAM_FAULT", 12):
            self.build(f"-DFAULT={fault}")
            self.assertIn(f"{checks} passed, 0 failed", self.pleat("check-codec", "faulty.so").out)

    def test_block_faults(self) -> None:
        self.assert_all_caught(BLOCK_FAULTS)

    def test_decoder_faults(self) -> None:
        self.assert_all_caught(DECODER_FAULTS)

    def test_stream_faults(self) -> None:
        self.assert_all_caught(STREAM_FAULTS)

    def test_descriptor_faults(self) -> None:
        for field, report in DESCRIPTOR_FAULTS.items():
            self.assert_caught(f"-DDESCRIPTOR={field}", "descriptor", report)

    def test_bytes_that_depend_on_the_cpu(self) -> None:
        cpu = Path("/proc/cpuinfo")
        if not cpu.exists() or "sse4_2" not in cpu.read_text():
            self.skipTest("this processor has no variants")
        self.assert_caught("-DFAULT=DEPENDS_ON_CPU", "cpu variants", "call->cpu 0 instead of")

    def test_a_hang_is_reported_with_its_case(self) -> None:
        report = r"decode\(\) did not return within 2 s\s+on 100 bytes of noise, .* to 2,"
        self.assert_caught("-DFAULT=HANGS_WHEN_CUT", "cut payloads", report, "--time-limit", "2")

    def test_a_failed_round_trip_skips_the_rest(self) -> None:
        self.build("-DFAULT=WRONG_ON_ONE_BYTE")
        out = self.pleat("check-codec", "faulty.so", status=1).out
        self.assertIn("skip  faulty: threads", out)
        self.assertIn("1 passed, 1 failed", out)

    def test_what_cannot_be_checked(self) -> None:
        self.write("text.so", "not a library")
        for name in "missing.so", "text.so":
            self.assertIn(name, self.pleat("check-codec", name, status=2).err)
        for flag, reason in ("-DABI=2", "ABI version 2"), ("-Dpleat_plugin_v1=x", "missing symbol"):
            self.build(flag)
            self.assertIn(reason, self.pleat("check-codec", "faulty.so", status=2).err)


class BundledPlugins(Case):
    """Gets a test for each folder of plugins/, so that they run side by side."""


def plugin_test(name: str) -> Callable[[Case], None]:
    def test(self: Case) -> None:
        self.need_plugin(name)
        result = self.pleat("check-codec", PLUGINS / f"{name}.so", status=(0, 1))
        self.assertEqual(result.returncode, 0, result.out)

    return test


for fragment in sorted(SOURCE.glob("plugins/*/Makefile.inc")):
    if fragment.parent.name != "common":
        setattr(BundledPlugins, f"test_{fragment.parent.name}", plugin_test(fragment.parent.name))
