"""What zip, 7z and tar have taught people to type gets the command that was meant."""

from harness import Case


class Habits(Case):
    def setUp(self):
        super().setUp()
        self.write("dir/sub/notes.txt", "x")
        self.pleat("create", "a.zip", "dir")

    def offered(self, *argv):
        return self.pleat(*argv, status=2).err.splitlines()[-1].split(": ", 2)[2]

    def test_each_gets_its_command(self):
        for typed, meant in {
            "a b.zip dir": "add b.zip dir",
            "u a.zip dir": "add --update a.zip dir",
            "e a.zip": "extract -j a.zip",
            "d a.zip dir/sub": "delete a.zip dir/sub",
            "ls a.zip": "list a.zip",
            "a.zip": "extract a.zip",
            "new.tar.gz dir": "create new.tar.gz dir",
            "create dir/": "create dir.zip dir/",
            "create -v dir -m store": "create dir.zip -v dir -m store",
            "c dir --format tar.gz": "create dir.tar.gz dir --format tar.gz",
            "a -mx9 dir": "add dir.zip -9 dir",
            "a b.zip dir -xr!*.o -mmt2": "add b.zip dir -x '*.o' -T 2",
            "a b.zip dir -x -r": "add b.zip dir -x -r",
            "zip -P secret b.zip dir": "create --encrypt b.zip dir",
            "x a.zip -o out -aoa": "extract a.zip -C out --overwrite",
            "unzip -o a.zip": "extract --overwrite a.zip",
            "x a.zip out/": "x a.zip -C out/",
            "cat a.zip notes.txt": "cat a.zip dir/sub/notes.txt",
            "create -psecret b.zip dir": "create --encrypt b.zip dir",
            "x a.zip -p": "extract a.zip",
            "x a.zip -oout -y": "extract a.zip -C out --overwrite",
            "unzip a.zip -d out": "extract a.zip -C out",
            "create -mx9 b.zip dir": "create -9 b.zip dir",
            "a -tzip -mx=1 -r b dir": "add --format zip -1 b dir",
        }.items():
            self.assertEqual(f"pleat {meant}", self.offered(*typed.split()), typed)

    def test_the_value_of_an_option_is_no_habit(self):
        self.write("dir/-mx9")
        self.pleat("create", "b.zip", "dir", "-qx", "-mx9")
        self.assertNotIn("dir/-mx9", self.entries("b.zip"))

    def test_advice_names_no_option_that_the_command_lacks(self):
        for argv in ("compress", "-d"), ("extract", "a.zip", "-e"), ("list", "a.zip", "-n"):
            self.assertIn("--help lists", self.pleat(*argv, status=2).err)

    def test_several_archives(self):
        self.write("other")
        self.pleat("create", "b c.zip", "other")
        self.shell(self.offered("x", "a.zip", "b c.zip", "-C", "out"))
        self.assertEqual("dir\nother\n", self.shell("ls out").out)

    def test_the_command_can_be_pasted_whatever_the_names(self):
        for number, name in enumerate(["it's $(here)", "line\nbreak's \\n", "caf\udce9 \x1b[0m"]):
            self.write(name, "x")
            self.shell(self.offered("a", f"{number}.zip", name))
            self.assertEqual("x", self.pleat("cat", f"{number}.zip", "--literal", name).out)

    def test_a_plain_mistake_gets_no_such_hint(self):
        for argv in ("list", "a.zip", "absent"), ("list", "a.zip", "--jsno"), ("frobnicate",):
            self.assertEqual(1, self.pleat(*argv, status=2).err.count("\n"))
