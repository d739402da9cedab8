"""The source keeps to the layers of docs/architecture.md."""

import graphlib
import re

from harness import BUILD, SOURCE, Case

LAYERS = [
    f"archiver/{name}/"
    for name in "commands operations cli ui containers mount compare extract write read keys fs "
    "conformance codecs report pipeline names".split()
] + ["formats/"]


def layer_of(path):
    return next(depth for depth, folder in enumerate(LAYERS) if path.startswith(folder))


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
