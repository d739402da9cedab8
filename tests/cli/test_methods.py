"""Every installed method through the archiver, and the ways to choose among them."""

import json
import os
import shutil

from harness import PLUGINS, Case, noise, words, writable_methods
from zipcraft import Entry, build, pleat_field


class Methods(Case):
    def test_sizes_at_a_blocks_edge(self):
        for size in (0, 1, 8191, 8192, 8193, 16384, 50_000):
            self.write(f"in/text{size}", words(size))
        self.write("in/zeros", bytes(40_000))
        self.write("in/mixed", words(8192) + noise(8192) + words(100))
        for method in writable_methods():
            with self.subTest(method):
                options = ["-C", "in", ".", "-m", method, "-o", "block=8K"]
                self.pleat("create", f"{method}.zip", *options, "-T", "3")
                self.assertEqual(method, self.entries(f"{method}.zip")["text50000"]["method"])
                self.pleat("create", "-f", "alone.zip", *options, "-T", "1")
                self.assertEqual(self.read("alone.zip"), self.read(f"{method}.zip"))
                self.pleat("extract", f"{method}.zip", "-C", method)
                self.assert_same_tree("in", method)
                self.shell(f"pleat create - -C in . -m {method} -o block=8K | pleat test -")
                tail = self.pleat("cat", f"{method}.zip", "text50000", "--range", "-9000").stdout
                self.assertEqual(words(50_000)[-9000:], tail)

    def test_method_for(self):
        for name in ("a.log", "d/b.log", "c.txt", "d/raw"):
            self.write(name, words(9000))
        rules = ["--method-for", "d/*=store", "--method-for", "*.log=bzip2:1"]
        self.assertEqual("", self.pleat("create", "a.zip", ".", *rules).err)
        methods = [entry["method"] for entry in self.entries("a.zip").values()]
        self.assertEqual(["bzip2", "deflate", "store", "store", "store"], methods)

    def test_it_says_when_only_pleat_will_open_it(self):
        self.write("f", words(9000))
        lines = self.pleat("create", "a.zip", "f", "-m", "lzw").err.splitlines()
        self.assertEqual(1, len(lines))
        self.assertIn("needs pleat", lines[0])

    def test_best(self):
        self.write("in/text", words(60_000))
        self.write("in/noise", noise(60_000))
        self.pleat("create", "best.zip", "-C", "in", ".", "-m", "best")
        best = self.entries("best.zip")
        self.assertEqual("store", best["noise"]["method"])
        sizes = {}
        for method in [*writable_methods(), "best-portable"]:
            self.pleat("create", "-f", "a.zip", "-C", "in", ".", "-m", method)
            sizes[method] = self.entries("a.zip")["text"]["packed_size"]
        del sizes["cm"]
        self.assertEqual(min(sizes.values()), best["text"]["packed_size"])
        self.assertEqual("deflate", self.entries("a.zip")["text"]["method"])

    def test_cm_competes_in_best_from_level_10(self):
        self.write("f", "".join(f"{number},{number * 7 % 1000}\n" for number in range(5000)))
        for level, expects_cm in ([], False), (["-9"], False), (["-L", "10"], True):
            self.pleat("create", "-f", "a.zip", "f", "-m", "best", *level)
            self.assertEqual(expects_cm, self.entries("a.zip")["f"]["method"] == "cm")

    def test_best_samples_a_large_entry(self):
        self.write("f", words(30_000) * 150)
        self.pleat("create", "a.zip", "f", "-m", "best", "-1")
        self.assertLess(self.entries("a.zip")["f"]["packed_size"], 100_000)
        self.assertEqual(self.read("f"), self.pleat("cat", "a.zip").stdout)

    def test_best_sees_repeats_that_neither_deflate_nor_a_sample_shows(self):
        for size in 100_000, 400_000:
            self.write("f", words(size) * 4)
            self.pleat("create", "-f", "best.zip", "f", "-m", "best")
            self.pleat("create", "-f", "bwt.zip", "f", "-m", "bwt")
            self.assertLessEqual(
                self.entries("best.zip")["f"]["packed_size"],
                self.entries("bwt.zip")["f"]["packed_size"],
            )

    def test_bench(self):
        self.write("in/f", words(30_000))
        report = json.loads(self.pleat("bench", "in", "--json").stdout)
        results = {result["method"]: result for result in report["results"]}
        self.assertEqual(set(writable_methods()), set(results))
        self.assertTrue(all(result["verified"] for result in results.values()))
        self.pleat("create", "a.zip", "in/f", "-m", "lzw")
        size = self.entries("a.zip")["in/f"]["packed_size"]
        self.assertEqual(size, results["lzw"]["packed_size"])
        self.assertAlmostEqual(8 * size / 30_000, results["lzw"]["bits_per_character"], 3)
        smallest = min(results.values(), key=lambda result: result["packed_size"])
        self.assertTrue(smallest["unbeaten"])
        self.assertRegex(self.pleat("bench", "in", "-m", "lzw").out, rf"\* lzw +6 +{size} ")


class Registry(Case):
    def codecs(self, *argv, **options):
        listing = json.loads(self.pleat("codecs", "--json", *argv, **options).stdout)
        files = {codec["name"]: codec["file"] for codec in listing["codecs"]}
        return files, {failed["file"]: failed["reason"] for failed in listing["failed"]}

    def copy_plugin(self, folder):
        (self.dir / folder).mkdir(exist_ok=True)
        shutil.copy(PLUGINS / "lzw.so", self.dir / folder)

    def test_the_search_order(self):
        for folder in ("option", "variable", "."):
            self.copy_plugin(folder)
        env = {"PLEAT_PLUGIN_PATH": ":variable:"}
        files, failed = self.codecs("--plugin-dir", "option", env=env)
        self.assertEqual("option/lzw.so", files["lzw"])
        self.assertIn("duplicate name 'lzw'", failed["variable/lzw.so"])
        self.assertEqual("variable/lzw.so", self.codecs(env=env)[0]["lzw"])
        self.assertEqual(
            str(PLUGINS / "lzw.so"), self.codecs(env={"PLEAT_PLUGIN_PATH": ":"})[0]["lzw"]
        )

    def test_the_folder_of_the_user(self):
        home = self.dir / "home/.local/share/pleat/plugins"
        data = self.dir / "data/pleat/plugins"
        for folder in home, data, self.dir / "variable":
            folder.mkdir(parents=True)
            self.copy_plugin(folder)
        env = {"HOME": str(self.dir / "home"), "XDG_DATA_HOME": str(self.dir / "data")}
        for change, folder in (
            ({}, data),
            ({"XDG_DATA_HOME": ""}, home),
            ({"XDG_DATA_HOME": "data"}, home),
            ({"XDG_DATA_HOME": "/nonexistent"}, PLUGINS),
            ({"PLEAT_PLUGIN_PATH": "variable"}, "variable"),
        ):
            self.assertEqual(f"{folder}/lzw.so", self.codecs(env={**env, **change})[0]["lzw"])
        self.assertEqual({}, self.codecs()[1])
        for path in data / "lzw.so", data:
            path.chmod(0o777)
            self.assertIn("world-writable", self.codecs(env=env)[1][str(path)])
        if os.getuid() == 0:
            data.chmod(0o755)
            os.chown(data, 1234, 1234)
            self.assertIn("another user", self.codecs(env=env)[1][str(data)])

    def test_a_world_writable_folder_is_refused(self):
        self.copy_plugin("open")
        (self.dir / "open").chmod(0o777)
        files, failed = self.codecs("--plugin-dir", "open")
        self.assertIn("world-writable", failed["open"])
        self.assertEqual(str(PLUGINS / "lzw.so"), files["lzw"])

    def test_a_broken_plugin_is_reported_and_the_others_work(self):
        self.write("p/broken.so", "not a library" * 9)
        self.assertIn("ELF", self.codecs("--plugin-dir", "p")[1]["p/broken.so"])
        self.assertIn(
            "p/broken.so: not loaded", self.pleat("c", "a.zip", "p", "--plugin-dir", "p").err
        )

    def test_a_missing_codec_is_listed_and_named(self):
        # The second has the ID of lzw, under another name.
        entries = [
            Entry(name, b"x", method, b"\3\1x", extra=pleat_field(0, {3: name.encode()}))
            for name, method in (("rocket", 0xC4D9), ("twin", 0xC3D1))
        ]
        self.write("a.zip", build(*entries, Entry("wav", b"x", 97), Entry("plain", b"x")))
        self.assertEqual("rocket", self.entries("a.zip")["rocket"]["method"])
        errors = self.pleat("extract", "a.zip", "-C", "out", status=1).err
        for expected in ("plugin 'rocket'", "plugin 'twin'", "97 (wavpack)"):
            self.assertIn(expected, errors)
        self.assertEqual(["plain"], [path.name for path in (self.dir / "out").iterdir()])
