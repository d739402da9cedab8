"""The installed SDK, its tutorial, and plugins that were built against earlier headers."""

import json
import os
import re
import shutil
from pathlib import Path

from harness import BUILD, SOURCE, Case, noise, words

FIRST_SDK = SOURCE / "tests/abi/v1"
SECOND_SDK = SOURCE / "tests/abi/v2"
TUTORIAL = (SOURCE / "docs/plugins.md").read_text()
IN_C, IN_RUST = TUTORIAL.split("### In Rust")


def code_blocks(language: str, text: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


class InstalledSdk(Case):
    def setUp(self) -> None:
        """Installs into a scratch folder, which is as if the installed tree had been moved."""
        super().setUp()
        self.need_tools("make", "pkg-config")
        stage = self.dir / "stage"
        self.command("make", "-C", BUILD, "install", f"DESTDIR={stage}")
        (package,) = stage.rglob("pleat.pc")
        (program,) = stage.rglob("bin/pleat")
        self.work = self.dir / "work"
        self.work.mkdir()
        self.env = {
            "PATH": f"{program.parent}:{os.environ['PATH']}",
            "PKG_CONFIG_PATH": str(package.parent),
            "HOME": str(self.dir / "home"),
            "XDG_DATA_HOME": "",
        }

    def follow(self, script: str, status: int = 0) -> str:
        return self.shell(script, env=self.env, cwd=self.work, status=status).out

    def test_the_commands_of_the_tutorial_work(self) -> None:
        out = self.follow("\n".join(code_blocks("sh", IN_C)))
        self.assertIn("ok    mine: altered payloads", out)
        self.assertEqual(self.entries("work/demo.zip")["mine.c"]["method"], "mine")
        self.assertIn("ok    planes: any input", out)
        self.assertIn(re.search(r"^ok    pnm: .*\n", TUTORIAL, re.MULTILINE)[0], out)
        self.assertIn("pnm+bwt takes 1 of 1 files", out)
        images = self.entries("work/images.pleat", env=self.env)
        self.assertRegex(images["pattern.pgm"]["method"], r"^pnm\+")
        self.assertNotIn("pnm", images["pnm.c"]["method"])
        self.follow("pleat create plain.pleat pattern.pgm pnm.c; pleat diff images.pleat")
        self.assertLess(len(self.read("work/images.pleat")), len(self.read("work/plain.pleat")) / 2)
        self.assertIn(re.search(r"^ok    pem: .*\n", TUTORIAL, re.MULTILINE)[0], out)
        self.assertRegex(out, r" pem>bwt .* letter.pem\n")
        self.assertTrue((self.dir / "home/.local/share/pleat/plugins/mine.so").exists())
        source = self.read("work/mine.c").decode()
        self.assertEqual(self.follow("pleat cat demo.zip mine.c"), source)

        self.write("work/mine.c", re.sub(r"if \(size == capacity\)\n.*\n", "", source))
        (promised,) = code_blocks("text", TUTORIAL)
        self.assertIn(promised, self.follow("make -B check", status=2))

    def test_a_plugin_in_the_folder_of_pleat_itself_is_not_bundled(self) -> None:
        self.follow('cp "$(pkg-config --variable=exampledir pleat)"/* .; make install SYSTEM=yes')
        self.assertRegex(self.follow("pleat codecs lz77"), "/stage/.*/lz77.so\n *Not bundled")
        self.follow("make uninstall SYSTEM=yes")
        self.follow("pleat codecs lz77", status=2)

    def test_no_link_in_the_installed_docs_is_dead(self) -> None:
        pages = list((self.dir / "stage").rglob("*.md"))
        self.assertGreater(len(pages), 10)
        for page in pages:
            prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page}: {target}")

    def test_the_example_gives_the_same_bytes_as_c_and_as_cxx(self) -> None:
        self.need_tools("c++")
        self.write("text", words(600_000))
        self.follow('cp "$(pkg-config --variable=exampledir pleat)"/* .')
        for name, compiler in ("c", "cc -std=c11"), ("cxx", "c++ -x c++ -std=c++20"):
            flags = f"CC='{compiler}' CFLAGS='-O2 -Wall -Wpedantic -Werror'"
            self.follow(f"make -B check {flags}; make -B NAME=planes {flags}")
            self.follow(f"make -B NAME=pnm {flags}; make -B NAME=pem {flags}")
            self.follow(f"pleat create --plugin-dir . -m lz77 -C .. ../{name}.zip text")
        self.assertEqual(self.read("c.zip"), self.read("cxx.zip"))
        self.assertLess(len(self.read("c.zip")), 450_000)


class Tutorial(Case):
    def test_it_quotes_the_example(self) -> None:
        example = "".join(path.read_text() for path in SOURCE.glob("sdk/example/*.c"))
        quotes = "".join(code_blocks("c", TUTORIAL)).splitlines()
        self.assertTrue(quotes)
        for line in quotes:
            self.assertIn(line.strip(), example)

    def test_its_rust_codec_builds_and_works(self) -> None:
        self.need_tools("rustc")
        (source,) = code_blocks("rust", IN_RUST)
        self.write("runs.rs", source)
        (script,) = code_blocks("sh", IN_RUST)
        result = self.shell(script)
        self.assertNotIn("warning", result.err)
        self.assertIn("ok    runs: altered payloads", result.out)
        content = b"".join(bytes([byte]) * 450 for byte in noise(200))
        self.write("runs", content)
        self.pleat("create", "--plugin-dir", ".", "-m", "runs", "a.zip", "runs")
        self.assertEqual(self.entries("a.zip")["runs"]["method"], "runs")
        self.assertEqual(self.pleat("cat", "--plugin-dir", ".", "a.zip", "runs").stdout, content)


class WithToys(Case):
    def build_plugin(self, folder: Path) -> None:
        (self.dir / "plugins").mkdir()
        flags = ("-shared", "-fPIC", "-Wall", "-Werror")
        self.command("cc", *flags, folder / "plugin.c", "-o", "plugins/toys.so")

    def layouts(self, frozen: Path) -> list[str]:
        layouts = []
        for folder in frozen, SOURCE / "sdk":
            self.command("cc", f"-I{folder}", frozen / "layout.c", "-o", "layout")
            layouts.append(self.command("./layout").out)
        return layouts


class SecondAbi(WithToys):
    def test_the_layout_is_unchanged(self) -> None:
        layouts = self.layouts(SECOND_SDK)
        self.assertIn("pleat_plugin.filters", layouts[0])
        self.assertIn("pleat_stream_codec.decode_pieces", layouts[0])
        self.assertEqual(*layouts)

    def test_its_filters_pass_and_go_before_a_codec_of_the_first_sdk(self) -> None:
        self.build_plugin(SECOND_SDK)
        self.pleat("check-codec", "plugins/toys.so")
        self.command("cc", "-shared", "-fPIC", FIRST_SDK / "plugin.c", "-o", "plugins/old.so")
        content = b"".join(bytes([byte]) * 450 for byte in noise(200))
        self.write("runs", content)
        env = {"PLEAT_PLUGIN_PATH": str(self.dir / "plugins")}
        for chain in "toy-mirror+toy-runs", "toy-mirror+toy-swap+toy-mirror+toy-chunks":
            key = "key=-9000000000000000123"
            self.pleat("create", "-f", "a.zip", "runs", "-m", chain, "-o", key, env=env)
            self.assertEqual(self.entries("a.zip")["runs"]["method"], chain)
            self.assertEqual(self.pleat("cat", "a.zip", "runs", env=env).stdout, content)
        # A reader of the first release takes a name only from tag 3, and only up to 32 bytes.
        self.assertIn(b"\3\x20toy-mirror+toy-swap+toy-mirro...", self.read("a.zip"))


class FirstAbi(WithToys):
    def test_the_layout_is_unchanged(self) -> None:
        layouts = self.layouts(FIRST_SDK)
        self.assertIn("pleat_codec.other_readers", layouts[0])
        self.assertEqual(*layouts)

    def test_old_source_compiles_with_the_present_header(self) -> None:
        shutil.copytree(FIRST_SDK, self.dir / "source", copy_function=shutil.copyfile)
        (self.dir / "source").chmod(0o755)
        for header in SOURCE.glob("sdk/*.h"):
            shutil.copyfile(header, self.dir / "source" / header.name)
        self.build_plugin(self.dir / "source")
        self.pleat("check-codec", "plugins/toys.so")

    def test_an_old_plugin_is_described_and_passes(self) -> None:
        self.build_plugin(FIRST_SDK)
        self.pleat("check-codec", "plugins/toys.so")
        listing = json.loads(self.pleat("codecs", "--json", "--plugin-dir", "plugins").out)
        codecs = {codec["name"]: codec for codec in listing["codecs"]}
        self.assertEqual(codecs["toy-chunks"]["other_readers"], "imaginary tools")
        runs = codecs["toy-runs"]
        self.assertEqual(runs["options"][0]["choices"], ["plain", "inverted"])
        self.assertEqual((runs["id"], runs["max_level"], runs["block_size"]), (0xF0E0, 2, 8192))

    def test_an_old_plugin_codes_blocks_and_streams(self) -> None:
        self.build_plugin(FIRST_SDK)
        content = b"".join(bytes([byte]) * 450 for byte in noise(2000))
        self.write("runs", content)
        env = {"PLEAT_PLUGIN_PATH": str(self.dir / "plugins")}
        for method, *options in ("toy-runs", "-L1", "-o", "mask=inverted"), ("toy-chunks",):
            archive = f"{method}.zip"
            self.pleat("create", "-m", method, *options, archive, "runs", env=env)
            self.assertLess(len(self.read(archive)), len(content) // 2)
            self.assertEqual(self.pleat("cat", archive, "runs", env=env).stdout, content)
            piped = self.pleat("cat", "-", "runs", stdin=self.read(archive), env=env)
            self.assertEqual(piped.stdout, content)
        self.assertIn(bytes([100, content[0] ^ 0xFF] * 4 + [50]), self.read("toy-runs.zip"))
