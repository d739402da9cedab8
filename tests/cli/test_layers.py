"""The source keeps to the layers of docs/architecture.md."""

import graphlib
import re
from collections.abc import Iterator
from pathlib import Path

from harness import BUILD, PLUGINS, SOURCE, Case

LAYERS = [
    f"archiver/{name}/"
    for name in "commands operations cli ui containers mount compare extract write read keys fs "
    "conformance codecs report pipeline names".split()
] + ["formats/"]


def layer_of(path):
    return next(depth for depth, folder in enumerate(LAYERS) if path.startswith(folder))


def plugin_includes() -> Iterator[tuple[Path, Path]]:
    """Each file in plugins/ with each header of the project that it includes, however spelt."""
    for file in SOURCE.glob("plugins/**/*.[ch]"):
        for name in re.findall(r'#\s*include\s*["<](.+)[">]', file.read_text()):
            for header in (file.parent / name, SOURCE / name, SOURCE / "sdk" / name):
                if header.exists():
                    yield file.relative_to(SOURCE), header.resolve().relative_to(SOURCE)


def plugin_objects(folder: str) -> list[Path]:
    """Goes by the sources, since a build folder keeps the objects of files that are gone."""
    return [
        built
        for source in SOURCE.glob(f"plugins/{folder}/**/*.c")
        for name in (f"{source.stem}.o", f"*la-{source.stem}.o")
        for built in (BUILD / source.parent.relative_to(SOURCE) / ".libs").glob(name)
    ]


def includes():
    for file in (*SOURCE.glob("archiver/*/**/*.[ch]"), *SOURCE.glob("formats/**/*.[ch]")):
        for included in re.findall(r'#include "(\w+/[^"]+)"', file.read_text()):
            yield str(file.relative_to(SOURCE)), included


class Layers(Case):
    def test_no_include_points_upwards(self):
        upwards = [pair for pair in includes() if layer_of(pair[1]) < layer_of(pair[0])]
        self.assertEqual([], upwards)

    def test_no_command_knows_a_format(self):
        of_a_format = re.compile(r"archiver/containers/\w+/|formats/(?!base/)\w+/")
        known = [
            (file, included)
            for file, included in includes()
            if layer_of(file) <= layer_of("archiver/cli/") and of_a_format.match(included)
        ]
        self.assertEqual([], known)

    def test_no_message_below_the_commands_names_an_option(self):
        an_option = re.compile(r'"[^"\n]*(?<!-)--[a-z][^"\n]*"')
        found = [
            (str(file), match[0])
            for folder in LAYERS[layer_of("archiver/containers/") :]
            for file in (SOURCE / folder).glob("**/*.[ch]")
            for match in an_option.finditer(re.sub(r"(?s)/\*.*?\*/", "", file.read_text()))
        ]
        self.assertEqual([], found)

    def test_no_files_call_each_other_in_a_circle(self):
        self.need_tools("nm")
        sources = [*SOURCE.glob("archiver/*/**/*.c"), *SOURCE.glob("formats/**/*.c")]
        objects = [
            built
            for source in sources
            for built in (BUILD / source.parent.relative_to(SOURCE)).glob(f"lib*_a-{source.stem}.o")
        ]
        self.assertGreater(len(objects), 100)
        self.assert_no_circle_of_calls(objects)

    def test_a_plugin_includes_only_itself_the_common_code_and_the_sdk(self) -> None:
        pairs = list(plugin_includes())
        self.assertGreater(len(pairs), 100)
        foreign = [
            (file, header)
            for file, header in pairs
            if header.parts[:2]
            not in (file.parts[:2], ("plugins", "common"), ("sdk", "pleat_codec.h"))
        ]
        self.assertEqual([], foreign)

    def test_no_files_of_the_plugins_include_each_other_in_a_circle(self) -> None:
        """A source file and its header count as one. Inline functions leave no trace in objects."""
        uses: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
        for file, header in plugin_includes():
            if file.with_suffix(".h") != header:
                uses.add(file.with_suffix(".h"), header)
        uses.prepare()

    def test_no_files_of_a_plugin_call_each_other_in_a_circle(self) -> None:
        self.need_tools("nm")
        for plugin in PLUGINS.glob("*.so"):
            with self.subTest(plugin.stem):
                own = plugin_objects(plugin.stem)
                self.assertTrue(own)
                self.assert_no_circle_of_calls(own + plugin_objects("common"))

    def assert_no_circle_of_calls(self, objects: list[Path]) -> None:
        defined, needed = {}, []
        for line in self.command("nm", "-A", "-g", "-P", *objects).out.splitlines():
            file, symbol, kind = re.match(r"(.*?): (\S+) (\S)", line).groups()
            if kind == "U":
                needed.append((file, symbol))
            elif kind != "W":
                self.assertEqual(file, defined.setdefault(symbol, file), symbol)
        calls = graphlib.TopologicalSorter()
        for file, symbol in needed:
            if symbol in defined:
                calls.add(file, defined[symbol])
        calls.prepare()
