"""Filters before a codec: the bytes, the syntax, and the commands that know of them."""

import json
import lzma
import math
import random
import struct
import zlib

from harness import PLEAT, PLUGINS, Case, noise, words, writable_methods
from zipcraft import Entry, build, pleat_field, varint

CHAIN = 0xC3E0


def program(size: int) -> bytes:
    """Calls to a few dozen functions, between a few dozen other instructions."""
    rng = random.Random(1)
    others = [rng.randbytes(rng.randint(1, 7)) for _ in range(40)]
    code = bytearray()
    while len(code) < size:
        code += rng.choice(others) + b"\xe8"
        code += struct.pack("<i", rng.randrange(40) * 997 - len(code) - 4)
    return bytes(code[:size])


def sound(size: int) -> bytes:
    """16-bit stereo."""
    waves = (9000 * math.sin(at / (70 + at % 2 * 31) + at**1.5 / 1e5) for at in range(size // 2))
    return b"".join(struct.pack("<h", int(sample)) for sample in waves)


def by_liblzma(content: bytes, *filters: dict[str, int]) -> bytes:
    last = {"id": lzma.FILTER_LZMA2, "preset": 0}
    packed = lzma.compress(content, lzma.FORMAT_RAW, filters=[*filters, last])
    return lzma.decompress(packed, lzma.FORMAT_RAW, filters=[last])


def chain_entry(chain: str, content: bytes, prefix: bytes, filtered: bytes) -> Entry:
    body = prefix + zlib.compress(filtered, wbits=-15)
    payload = varint(2 * len(content) + 1) + varint(len(body)) + body
    return Entry("f", content, CHAIN, payload, extra=pleat_field(0, {3: chain.encode()}))


class Bytes(Case):
    def test_every_filter_goes_before_every_codec(self) -> None:
        content = program(20_000) + sound(9002) + noise(9000) + b"x"
        self.write("f", content)
        chains = [f"x86+{name}" for name in writable_methods() if name != "store"]
        for chain in *chains, "arm64+bwt", "delta+x86+arm64+deflate":
            with self.subTest(chain):
                self.pleat("create", "-f", "a.zip", "f", "-m", chain, "-o", "block=8K")
                self.assertEqual(self.entries("a.zip")["f"]["method"], chain)
                self.assertEqual(self.pleat("cat", "a.zip", "f").stdout, content)

    def test_a_block_is_as_the_format_page_says(self) -> None:
        content = program(30_000)
        self.write("f", content)
        self.pleat("create", "a.zip", "f", "-m", "x86+delta+deflate,distance=200")
        prefix = bytes([4, 1, 1, 0, 3, 1]) + varint(200) + bytes([0, 8])
        stream = self.read("a.zip").split(prefix, 1)[1]
        filtered = by_liblzma(
            content, {"id": lzma.FILTER_X86}, {"id": lzma.FILTER_DELTA, "dist": 200}
        )
        self.assertEqual(zlib.decompressobj(-15).decompress(stream), filtered)
        self.write("b.zip", build(chain_entry("x86+delta+deflate", content, prefix, filtered)))
        self.assertEqual(self.pleat("cat", "b.zip", "f").stdout, content)

    def test_a_block_without_options_gets_the_defaults(self) -> None:
        content = words(3000)
        filtered = by_liblzma(content, {"id": lzma.FILTER_DELTA, "dist": 1})
        self.write("a.zip", build(chain_entry("delta+deflate", content, b"\3\0\10", filtered)))
        self.assertEqual(self.pleat("cat", "a.zip", "f").stdout, content)

    def test_what_a_block_may_not_ask_for(self) -> None:
        content = bytes(3000)
        for chain, prefix, filtered, message in (
            ("delta+deflate", b"\5\0\10", content, "'delta' does not have the ID"),
            ("delta+deflate", b"\3\0\11", content, "'deflate' does not have the ID"),
            ("delta+deflate", b"\3\1\0\0\10", content, "does not have the options"),
            ("delta+deflate", b"\3\1\1\1\10", content, "does not have the options"),
            ("delta+deflate", b"\3\2\1\0\1\0\10", content, "does not have the options"),
            ("delta+deflate", b"\3\x7f", content, "damaged"),
            ("delta+deflate", b"\3\0\10", content[1:], "damaged"),
            ("delta+deflate", b"\3\0\10", content * 2, "damaged"),
            ("wave+deflate", b"", content, "needs the plugin 'wave', which"),
            ("wave+x86+rocket", b"", content, "needs the plugins 'wave' and 'rocket'"),
            ("x86+x86+x86+x86+bwt", b"", content, "missing or unreadable"),
            ("deflate", b"", content, "missing or unreadable"),
        ):
            with self.subTest(chain=chain, prefix=prefix):
                self.write("a.zip", build(chain_entry(chain, content, prefix, filtered)))
                self.assertIn(message, self.pleat("test", "a.zip", status=1).err)

    def test_pipes_ranges_encryption_updates_and_salvage(self) -> None:
        content = program(200_000)
        self.write("f", content)
        self.write("g", words(100))
        self.write("password", "secret")
        chain = "-m", "x86+lzfg,block=16K"
        piped = self.pleat("create", "-", "f", *chain).stdout
        self.assertEqual(self.pleat("cat", "-", "f", stdin=piped).stdout, content)
        secret = "--password-file", "password"
        self.pleat("create", "e.zip", "f", *chain, "--encrypt", *secret)
        self.assertEqual(self.pleat("cat", "e.zip", "f", *secret).stdout, content)
        self.pleat("create", "a.zip", "f", *chain, "-T", "1")
        self.pleat("create", "b.zip", "f", *chain, "-T", "3")
        self.assertEqual(self.read("a.zip"), self.read("b.zip"))
        self.pleat("add", "a.zip", "g")
        self.assertEqual(self.pleat("cat", "a.zip", "f", "--range", "-9").stdout, content[-9:])
        self.write("cut.zip", self.read("a.zip").split(b"PK\1\2")[0])
        self.pleat("extract", "cut.zip", "--salvage", "-C", "out", status=(0, 1))
        self.assertEqual(self.read("out/f"), content)


class Syntax(Case):
    def packed(self, *options: str) -> dict[str, tuple[str, int]]:
        self.pleat("create", "-f", "a.zip", "-C", "in", ".", *options)
        self.pleat("test", "a.zip")
        return {name: (e["method"], e["packed_size"]) for name, e in self.entries("a.zip").items()}

    def test_options_in_a_rule_are_its_own_and_override_the_others(self) -> None:
        for name in "a.wav", "b.raw":
            self.write(f"in/{name}", sound(40_000))
        by_one = self.packed("-m", "delta+deflate", "-L9")["a.wav"]
        by_four = self.packed("-m", "delta+deflate", "-L9", "-o", "distance=4")["a.wav"]
        self.assertLess(by_four[1], 0.9 * by_one[1])
        expected = {"a.wav": by_four, "b.raw": by_one}
        rule = "--method-for", "*.wav=delta+deflate:9,distance=4,block=1M"
        self.assertEqual(self.packed(*rule, "-m", "delta+deflate:9"), expected)
        self.assertEqual(self.packed(*rule, "-m", "delta+deflate:9", "-o", "distance=1"), expected)
        self.assertEqual(self.packed("-m", "delta+deflate:9,delta.distance=4")["a.wav"], by_four)

    def test_convert_recodes_for_settings_behind_the_name(self) -> None:
        self.write("in/a.wav", sound(40_000))
        by_four = self.packed("-m", "delta+deflate,distance=4")["a.wav"]
        self.packed("-m", "delta+deflate")
        self.pleat("convert", "a.zip", "b.zip", "--method-for", "*=delta+deflate,distance=4")
        self.assertEqual(self.entries("b.zip")["a.wav"]["packed_size"], by_four[1])

    def test_a_glob_may_hold_commas_and_equals_signs(self) -> None:
        for name in "a=b", "a,b", "a=b,c":
            self.write(f"in/{name}", words(2000))
        for options in "", ",full=reset":
            rules = [f"a=b=lzw{options}", f"a,b=lzw{options}", "a=b,c=ppm"]
            packed = self.packed(*(f"--method-for={rule}" for rule in rules))
            methods = {name: method for name, (method, _) in packed.items()}
            self.assertEqual(methods, {"a=b": "lzw", "a,b": "lzw", "a=b,c": "ppm"})

    def test_mistakes_are_explained(self) -> None:
        self.write("f", "x")
        for option, message in (
            ("-mx86", "x86 is a filter"),
            ("-mbwt+x86", "bwt is no filter"),
            ("-mdelto+bwt", "did you mean 'delta'"),
            ("-mx86+", "no plugin has the method ''"),
            ("-m+bwt", "no plugin has the filter ''"),
            ("-mx86+x86+x86+x86+bwt", "at most 3 filters"),
            ("-mx86+shrink", "shrink can only be read"),
            ("-mx86+best-portable", "takes no filter"),
            ("-mx86+bwt:77", "levels 1 to 9"),
            ("-mdelta+bwt,distance=0", "distance=1..256"),
            ("-mdelta+bwt,distanse=2", "did you mean 'distance'"),
            ("-mdelta+bwt,bwt.distance=2", "no option 'bwt.distance'"),
            ("--method-for=*=delta+bwt,distance", "KEY=VALUE"),
            ("--method-for=*=bwt,distance=4", "no option 'distance'"),
            ("--method-for=*=bwt:x", "METHOD[:LEVEL]"),
            ("--method-for==bwt", "GLOB=METHOD"),
        ):
            with self.subTest(option):
                self.assertIn(message, self.pleat("create", "a.zip", "f", option, status=2).err)


class Commands(Case):
    program = PLEAT

    def test_best_takes_a_filter_only_where_it_helps(self) -> None:
        self.write("in/program", program(30_000))
        self.write("in/sound", sound(30_000))
        self.write("in/text", words(30_000))
        self.pleat("create", "a.zip", "-C", "in", ".", "-m", "best")
        self.pleat("test", "a.zip")
        best = self.entries("a.zip")
        filters = {name: entry["method"].rpartition("+")[0] for name, entry in best.items()}
        self.assertEqual(filters, {"program": "x86", "sound": "delta", "text": ""})
        self.pleat("create", "b.zip", "-C", "in", "sound", "-m", "delta+best,distance=4")
        self.assertEqual(self.entries("b.zip")["sound"], best["sound"])

    def results(self, *argv: str) -> dict[str, dict[str, object]]:
        results = json.loads(self.command(self.program, "bench", "--json", *argv).out)["results"]
        self.assertTrue(all(result["verified"] for result in results))
        return {result["label"]: result for result in results}

    def test_bench_takes_several_methods_and_finds_a_filter(self) -> None:
        self.write("sound", sound(9000))
        results = self.results("sound", "-m", "lzw", "-m", "delta+deflate:2", "-o", "distance=4")
        self.assertEqual(list(results), ["lzw", "delta+deflate,distance=4"])
        self.assertEqual(results["delta+deflate,distance=4"]["level"], 2)
        # This copy of the program has only two plugins, which saves time.
        self.program = self.install_with({so: PLUGINS / so for so in ("deflate.so", "filters.so")})
        self.assertEqual(
            list(self.results("sound")), ["store", "deflate", "delta+deflate,distance=4"]
        )

    def test_codecs_fits_a_screen_and_shows_one_in_full(self) -> None:
        lines = self.pleat("codecs").out.splitlines()
        self.assertLess(len(lines), 24)
        self.assertLessEqual(max(map(len, lines)), 80)
        listing = json.loads(self.pleat("codecs", "--json").out)
        for part in listing["codecs"] + listing["filters"]:
            self.assertIn(part["name"], " ".join(lines).split())
            self.assertTrue(part["bundled"], part["name"])
        lzw = self.pleat("codecs", "lzw").out
        self.assertRegex(lzw, r"(?s)lzw\.so.*0xC3D1.*-o bits=9\.\.20 \(16\)")
        self.assertNotIn("bwt", lzw)
        self.assertIn("-o distance=1..256", self.pleat("codecs", "delta").out)
        chain = json.loads(self.pleat("codecs", "--json", "x86+lzw").out)
        self.assertEqual([p["name"] for p in chain["filters"] + chain["codecs"]], ["x86", "lzw"])
        self.assertIn("did you mean 'lzfg'", self.pleat("codecs", "lzfh", status=2).err)
