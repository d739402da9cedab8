"""An installed pleat stands alone. .ci/run also installs from the tarball and the .deb."""

import json

from harness import BUILD, PLEAT, PLUGINS, Case, writable_methods


class Install(Case):
    def test_it_loads_nothing_from_what_looks_like_a_build_folder(self) -> None:
        program = self.write("pleat", PLEAT.read_bytes(), 0o755)
        self.write("config.status")
        self.write("plugins/.libs/lzw.so", (PLUGINS / "lzw.so").read_bytes())
        self.assertNotIn(str(self.dir), self.command(program, "codecs", "--json").out)

    def test_it_finds_its_own_plugins_wherever_it_is_moved_and_uninstalls(self):
        self.need_tools("make")
        self.make_tree()
        self.command("make", "-C", BUILD, "install", f"DESTDIR={self.dir}/stage")
        self.shell("cp -a stage moved")
        (program,) = self.dir.glob("moved/**/bin/pleat")
        codecs = json.loads(self.command(program, "codecs", "--json").stdout)["codecs"]
        self.assertEqual(
            set(writable_methods(with_specialists=True)),
            {c["name"] for c in codecs if c["can_encode"]},
        )
        self.assertTrue(all(c["file"].startswith(f"{self.dir}/moved/") for c in codecs[1:]))
        self.shell(f"{program} create a.zip tree; {program} extract a.zip -C out")
        self.assert_same_tree("tree", "out/tree")

        self.command("make", "-C", BUILD, "uninstall", f"DESTDIR={self.dir}/stage")
        self.assertEqual("", self.shell("find stage ! -type d -o -name pleat").out)
