"""`pleat check-codec` on plugins that know a kind of file: each check can fail."""

from pathlib import Path

from cli.test_check_codec import Checked
from harness import noise, words

# For each fault of tests/plugins/faulty_recogniser.c: the first check to fail, and its report.
RECOGNISER_FAULTS = {
    "READS_PAST_TINY_HEAD": ("recogniser", r"recognise\(\) touched input\[3\], but the size is 1"),
    "READS_BEFORE_HEAD": ("recogniser", r"recognise\(\) touched input\[-1\]"),
    "WRITES_TO_HEAD": ("recogniser", r"recognise\(\) wrote to its input"),
    "WRITES_PAST_FILE": ("recogniser", r"recognise\(\) touched pleat_file\[224\]"),
    "TAKES_FILE_SIZE_FOR_HEAD_SIZE": ("recogniser", r"touched input\[262144\]"),
    "NOTES_A_COUNTER": ("recogniser", r"another answer.*\s+on a head of .*a.twin"),
    "CHANGES_FILE_SIZE": ("recogniser", "which are the host's"),
    "PART_TOO_SMALL": ("recogniser", "part_size to 4095"),
    "PART_TOO_LARGE": ("recogniser", "part_size to 268435457"),
    "PART_FROM_UNKNOWN_SIZE": ("recogniser", r"part_size to .*\s+on .* of unknown size"),
    "OPTION_OUT_OF_RANGE": ("recogniser", "the option key to -1, outside 0 to 200"),
    "KNOWS_NOTHING": ("your samples", r"recognise\(\) knows none of the samples"),
    "READS_PAST_CUT_HEADER": ("damaged samples", r"touched input\[4\].*\s+on .* cut to 4"),
    "TRUSTS_THE_KEY": ("damaged samples", r"the option key .*\s+on .* with byte 4 changed"),
    "RECOGNISES_IN_A_GLOBAL": ("threads", r"another answer.*\s+on 4 threads at once in recognise"),
}
ENCODER_FAULTS = {
    "DECLINES_EVERYTHING": ("your samples", "declines every part"),
    "WRONG_IN_LATER_PARTS": ("your samples", r"instead of .*\s+on .* at position 8192"),
    "WRONG_FROM_A_PIPE": ("your samples", "of a file of unknown size"),
    "WRONG_AT_ONE_LEVEL": ("your samples", "at position 0, -L 2"),
    "WRITES_TO_FILE": ("your samples", r"encode\(\) wrote to its pleat_file"),
    "DROPS_AN_ODD_BYTE": ("damaged samples", r"instead of .*\s+on .* cut to \d+"),
    "DROPS_WHAT_IS_APPENDED": ("damaged samples", "with 1 more of zeros"),
    "TRUSTS_THE_PAIRS": ("damaged samples", r"instead of .*\s+on .* with byte 8 changed"),
    "FAILS_INSTEAD_OF_DECLINING": ("damaged samples", "the encoder failed: unequal twins"),
    "TRUSTS_THE_NOTE": ("damaged samples", r"Abort.*\s+on .* overwritten after recognise"),
    "READS_THE_FIELD_ITSELF": ("older host", r"touched pleat_file.*\s+on .* use pleat_file_of"),
    "NEEDS_A_FILE": ("round trips", r"encode\(\) crashed"),
}
# The checks that every codec gets. These faults show only on a part that is accepted.
ACCEPTED_PART_FAULTS = {
    "READS_BEFORE_INPUT": ("buffer starts", r"touched input\[-1\].*\s+on .*a.twin"),
    "IGNORES_CAPACITY": ("small outputs", r"touched output\[0\].*\s+on .*a.twin"),
    "COUNTS_ITS_CALLS": ("determinism", r"other bytes.*\s+on .*a.twin"),
    "TRUSTS_WORKSPACE": ("dirty memory", "a.twin, with 0xFF in the workspace"),
    "SHARES_A_BUFFER": ("threads", "other bytes"),
    "TRUSTS_CODED_SIZE": ("cut payloads", r"decode\(\) touched input.*\s+on .*a.twin"),
    "TRUSTS_HEADER_SIZE": ("altered payloads", "a.twin, byte 0 of its payload"),
}
FILTER_FAULTS = {
    "IGNORES_BLOCK_SIZE": ("recogniser", r"8192, outside 4096 to 4096\s+on .* -o block=4096"),
    "OPTION_OUT_OF_RANGE": ("recogniser", "the option key to -1"),
    "DECLINES_EVERYTHING": ("your samples", "declines every part"),
    "FORGETS_THE_OPTION": ("your samples", "at position 0, -o key=107"),
    "TRUSTS_THE_KEY": ("damaged samples", "with byte 4 changed"),
    "ABORTS_ON_STRANGE_INPUT": ("any input", "no encoder wrote, -o key=107"),
}


def twins(pairs: int) -> bytes:
    body = bytearray(2 * pairs)
    body[0::2] = body[1::2] = noise(pairs).replace(b"\0", b"\2")
    return b"TWINk..." + body


class WithTwins(Checked):
    source = "faulty_recogniser.c"
    samples = ("notes.txt", "a.twin")

    def setUp(self) -> None:
        super().setUp()
        self.write("notes.txt", words(3000))
        self.write("a.twin", twins(7000))

    def check(self, *arguments: str, status: int = 0) -> str:
        return self.pleat("check-codec", "faulty.so", *arguments, status=status).out


class SoundPlugin(WithTwins):
    def test_it_says_what_was_recognised_and_accepted(self) -> None:
        self.write("half.twin", twins(2044) + noise(4096))
        self.build()
        out = self.check(*self.samples, "half.twin")
        self.assertIn("ok    faulty: your samples: 2 of 3 recognised, 5 of 6 parts accepted\n", out)
        self.assertTrue(out.endswith("\n15 passed, 0 failed\n"), out)

    def test_a_filter_passes(self) -> None:
        self.build("-DAS_FILTER")
        out = self.check(*self.samples)
        self.assertIn("ok    shaky: your samples: 1 of 2 recognised, 4 of 4 parts accepted\n", out)
        self.assertIn("ok    shaky: damaged samples\n", out)

    def test_a_run_without_samples_says_that_it_proves_little(self) -> None:
        self.build()
        self.assertTrue(self.check().endswith(" 0 failed, but no recognised file was tested\n"))
        self.assertRegex(self.check("-q"), r"\Askip  faulty: your samples: .* NOT TESTED.*\n\Z")

    def test_samples_of_another_kind_are_no_pass(self) -> None:
        self.build()
        self.assertIn("knows none of the samples", self.check("notes.txt", status=1))

    def test_descriptor_faults(self) -> None:
        for field, report in (".size=8", "its size"), (".recognise=0", "no recognise function"):
            self.assert_caught(f"-DDESCRIPTOR={field}", "descriptor", report)


class LargeSample(WithTwins):
    flags = ("-O2", "-DPART_SIZE=BLOCK_SIZE")

    def test_it_is_one_part_and_its_payload_is_damaged_too(self) -> None:
        self.write("a.twin", twins(3 << 20))
        self.build("-DFAULT=TRUSTS_CODED_SIZE")
        out = self.check("a.twin", status=1)
        self.assertIn("1 of 1 recognised, 1 of 1 parts accepted", out)
        self.assertRegex(out, r"FAIL  faulty: cut payloads: .*\s+on 6291464 bytes of a.twin")
        self.assertIn("ok    faulty: threads", out)


class FaultyRecognisers(WithTwins):
    def test_they_are_caught(self) -> None:
        self.assert_all_caught(RECOGNISER_FAULTS)


class FaultyEncoders(WithTwins):
    def test_they_are_caught(self) -> None:
        self.assert_all_caught(ENCODER_FAULTS)


class FaultsInAcceptedParts(WithTwins):
    # The file that counts comes after more than the checks take in depth.
    samples = ("notes.txt", "other", "a.twin")

    def setUp(self) -> None:
        super().setUp()
        for number in range(5):
            self.write(f"other/{number}.twin", b"TWINk..." + noise(100, number))

    def test_they_are_caught(self) -> None:
        self.assert_all_caught(ACCEPTED_PART_FAULTS)

    def test_bytes_that_depend_on_the_cpu(self) -> None:
        cpu = Path("/proc/cpuinfo")
        if not cpu.exists() or "sse4_2" not in cpu.read_text():
            self.skipTest("this processor has no variants")
        self.assert_caught("-DFAULT=DEPENDS_ON_CPU", "cpu variants", "a.twin, with call->cpu 0")


class FaultyFilters(WithTwins):
    flags = ("-DAS_FILTER",)

    def test_they_are_caught(self) -> None:
        self.assert_all_caught(FILTER_FAULTS)
