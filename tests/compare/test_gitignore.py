"""--gitignore against git itself."""

import hashlib
import os
import random
import shutil

from harness import HUMBLY, SANITIZED, Case

RULES = r"""*.o
!keep.o
/a
b/
a/b
**/c
a/**
a/**/x.c
!a/b/
!*.c
*
!*/
[a-b].?
[!x].c
\#hash
# comment
\!bang
space\ 
x.o  
/*/x.c
b/*
!/b/c
?.[[:lower:]]
***/x.o
é.?""".split(
    "\n"
)
FOLDERS = ["", "a", "b", "a/b", "a/b/c", "b/c", "c/a"]
FILES = ["x.c", "x.o", "keep.o", "b.h", "#hash", "!bang", "space ", "é.c"]


RULE_FILES = ".gitignore", "a/.gitignore", "b/c/.gitignore", ".git/info/exclude"


def with_folders(files):
    """The names of the files and of all folders above them."""
    folders = {name[: at + 1] for name in files for at, c in enumerate(name) if c == "/"}
    return sorted({*files, *folders})


class GitCase(Case):
    def setUp(self):
        super().setUp()
        self.need_tools("git")
        self.env = {"GIT_CONFIG_NOSYSTEM": "1", "HOME": f"{self.dir}/home", "XDG_CONFIG_HOME": ""}

    def git(self, *argv, repo="repo", **options):
        settings = "user.name=A", "user.email=a@example.org", "protocol.file.allow=always"
        flags = [word for setting in settings for word in ("-c", setting)]
        return self.command("git", "-C", repo, *flags, *argv, env=self.env, **options).out

    def start(self, *options, repo="repo"):
        """A repository that tracks two files which its rules ignore, beside some that it does not."""
        for name in ("x.c", "kept.log", "junk.log", "out/deep/kept", "out/deep/junk", "out/x/y"):
            self.write(f"{repo}/{name}", name)
        self.write(f"{repo}/.gitignore", "*.log\nout/\n")
        self.git("init", "-q", *options, repo=repo)
        self.git("add", "-f", ".gitignore", "x.c", "kept.log", "out/deep/kept", repo=repo)
        self.git("commit", "-qm", "first", repo=repo)

    def listed(self, path=".", repo="repo"):
        names = self.git("ls-files", "-zco", "--exclude-standard", path, repo=repo).split("\0")
        return {name for name in names if name and os.path.lexists(self.dir / repo / name)}

    def create(self, *argv, repo="repo", **options):
        (self.dir / "a.zip").unlink(missing_ok=True)
        return self.pleat(
            "create", "a.zip", "-C", repo, *argv, "--gitignore", env=self.env, **options
        )

    def packed(self, *argv, repo="repo"):
        self.assertEqual("", self.create(*argv, "-q", repo=repo).err)
        return sorted(self.entries("a.zip"))

    def assert_like_git(self, repo="repo", note=None):
        self.assertEqual(with_folders(self.listed(repo=repo)), self.packed(".", repo=repo), note)


class Seeded(GitCase):
    def test_rules_and_indexes(self):
        names = [f"{folder}/{name}".lstrip("/") for folder in FOLDERS for name in FILES]
        for seed in range(12 if SANITIZED else 60):
            rng = random.Random(seed)
            shutil.rmtree(self.dir / "repo", ignore_errors=True)
            for name in names:
                self.write(f"repo/{name}")
            self.git("init", "-q", "--object-format", ("sha1", "sha256")[seed % 2])
            self.change_index(rng, names, version=2 + seed % 3, is_split=seed % 4 >= 2)
            for name in rng.sample(names, rng.randint(0, len(names) - 1)):
                (self.dir / "repo" / name).unlink()
            for place in (*RULE_FILES, "../home/.config/git/ignore"):
                ending = rng.choice(["\n", "\r\n"])
                self.write(f"repo/{place}", ending.join(rng.sample(RULES, rng.randint(0, 4))))
            self.assert_like_git(note=seed)
            self.pleat("diff", "a.zip", "-C", "repo", "--gitignore", env=self.env)
            # A folder that is named outright is packed even if git ignores it.
            if below := self.listed("a/b"):
                self.assertEqual(with_folders(below)[1:], self.packed("a/b"), seed)

    def change_index(self, rng, names, version, is_split):
        """A split index ends up with entries that are added, deleted and replaced."""
        self.git("config", "splitIndex.maxPercentChange", "100")
        first = rng.sample(names, 20)
        self.git("add", "-f", "--", *first)
        self.git("update-index", f"--index-version={version}", *["--split-index"] * is_split)
        self.git("rm", "-q", "--cached", "--", *first[:5])
        self.git("update-index", "--chmod=+x", "--", *first[5:10])
        self.git("add", "-f", *["-N"] * (version > 2), "--", *rng.sample(names, 5))


class Indexes(GitCase):
    def test_long_runs_in_a_split_index(self):
        self.start()
        for i in range(900):
            self.write(f"repo/out/{i // 150}/{i}")
        self.git("config", "splitIndex.maxPercentChange", "100")
        self.git("add", "-f", "out")
        self.git("update-index", "--split-index")
        self.git("rm", "-qr", "--cached", "out/1", "out/4", "out/5/800")
        self.git("add", "-f", "--chmod=+x", "out/2")
        self.assertIn(b"link", self.read("repo/.git/index"))
        self.assert_like_git()

    def test_long_paths(self):
        """The first is too long for its length field, and the next drops most of it."""
        self.start()
        blob = self.git("rev-parse", ":x.c").strip()
        self.git("update-index", "--add", "--cacheinfo", f"100644,{blob},{'d/' * 2500}f")
        for version in (2, 4):
            self.git("update-index", f"--index-version={version}")
            self.assert_like_git()

    def test_a_conflict(self):
        self.start()
        self.git("branch", "other")
        for content in ("ours", "theirs"):
            self.write("repo/kept.log", content)
            self.git("commit", "-qam", content)
            self.git("checkout", "-q", "other" if content == "ours" else "-")
        self.git("merge", "other", status=1)
        self.assertIn("kept.log", self.git("ls-files", "--unmerged"))
        self.assert_like_git()

    def test_a_sparse_index(self):
        self.start()
        self.write("repo/far/kept.log")
        self.git("add", "-f", "far")
        self.git("commit", "-qm", "far")
        self.git("sparse-checkout", "set", "--cone", "--sparse-index", "out")
        self.assertIn(b"sdir", self.read("repo/.git/index"))
        self.assert_like_git()
        self.write("repo/far/kept.log")
        self.assertIn("hides whether git tracks or ignores far/kept.log", self.create(".").err)

    def test_rules_that_a_sparse_checkout_leaves_out(self):
        self.start()
        self.git("sparse-checkout", "set", "--no-cone", "/x.c")
        self.assertEqual(1, self.create(".").err.count("the sparse checkout hides"))

    def test_an_index_without_a_checksum(self):
        self.start()
        expected = self.packed(".")
        self.write("repo/.git/index", self.read("repo/.git/index")[:-20] + bytes(20))
        self.assertEqual(expected, self.packed("."))

    def test_one_that_cannot_be_read_is_said_once(self):
        self.start()
        sound = self.read("repo/.git/index")
        body = sound[:-20]

        def sealed(content):
            return content + hashlib.sha1(content).digest()

        for content, message in (
            (b"", "it has no header"),
            (sound.replace(b"kept.log", b"kept.lag"), "its checksum is wrong"),
            (sealed(body[:100]), "an entry is malformed or cut short"),
            (sealed(body[:-1]), "an extension is cut short"),
            (sealed(body[:7] + b"\5" + body[8:]), "does not know its version, 5"),
            (sealed(body + b"next" + bytes(4)), "does not know its extension 'next'"),
            (sealed(body + b"link\0\0\0\1x"), "its link to the shared index is malformed"),
            (sealed(body + b"link\0\0\0\x14" + b"\1" * 20), f"sharedindex.{'01' * 20} is missing"),
        ):
            self.write("repo/.git/index", content)
            said = self.create(".", "out", status=1).err
            self.assertEqual((1, 1), (said.count(message), said.count("git's index")), said)
            self.assertIn("x.c", self.entries("a.zip"))
            self.assertNotIn("junk.log", self.entries("a.zip"))

    def test_no_change_of_a_byte_does_harm(self):
        self.start()
        self.git("update-index", "--index-version=4", "--split-index")
        self.git("update-index", "--chmod=+x", "x.c")
        body = self.read("repo/.git/index")[:-20]
        for at in range(0, len(body), 7 if SANITIZED else 2):
            changed = body[:at] + bytes([body[at] ^ 0xFF]) + body[at + 1 :]
            self.write("repo/.git/index", changed + bytes(20))
            self.create(".", status=(0, 1))

    def test_one_that_is_closed_to_the_user(self):
        self.start()
        (self.dir / "repo/.git/index").chmod(0)
        script = f"{' '.join(HUMBLY)} pleat create a.zip repo --gitignore"
        self.assertIn("Permission denied", self.shell(script, env=self.env, status=1).err)


class Repositories(GitCase):
    def test_a_linked_work_tree_has_its_own_index_and_the_common_rules(self):
        self.start()
        self.git("worktree", "add", "-q", "../linked")
        self.write("repo/.git/info/exclude", "*.tmp\n")
        for name in ("a.tmp", "own.log", "junk.log"):
            self.write(f"linked/{name}")
        self.git("add", "-f", "own.log", repo="linked")
        self.assert_like_git("linked")

    def test_submodules_and_nested_repositories_follow_their_own_rules(self):
        self.start()
        self.start("--object-format=sha256", repo="repo/nested")
        self.start(repo="repo/out/ignored")
        self.start(repo="library")
        for place in ("out/module", "absent"):
            self.git("submodule", "add", "-f", self.dir / "library", place)
        self.git("submodule", "deinit", "-f", "absent")
        self.write("repo/.git/info/exclude", "*.h\n")
        expected = self.listed() - {"absent", "out/module"} | {"absent/"}
        for inner in ("nested", "out/module"):
            self.write(f"repo/{inner}/new.h")
            self.write(f"repo/{inner}/new.log")
            expected |= {f"{inner}/{name}" for name in self.listed(repo=f"repo/{inner}")}
        self.assertLess({"out/module/kept.log", "nested/new.h"}, expected)
        self.assertEqual(with_folders(expected), self.packed("."))
        self.assert_like_git("repo/out/module")

    def test_a_repository_in_a_tracked_folder_is_passed_over(self):
        self.start()
        self.git("init", "-q", repo="repo/out/deep")
        self.assert_like_git()

    def test_a_work_tree_that_has_lost_its_repository(self):
        self.write("repo/.git", "gitdir: ../gone\n")
        self.write("repo/x.c")
        self.assertIn("the file .git leads to ../gone", self.create(".", status=1).err)
        self.assertEqual(["x.c"], list(self.entries("a.zip")))

    def test_no_program_is_started(self):
        self.start()
        trap = self.write("bin/git", f"#!/bin/sh\n: > {self.dir}/started\n", mode=0o755)
        self.git("config", "core.fsmonitor", trap)
        self.env["PATH"] = str(trap.parent)
        self.assertIn("kept.log", self.packed("."))
        self.assertFalse((self.dir / "started").exists())


class Configuration(GitCase):
    def setUp(self):
        super().setUp()
        self.start()
        for name in ("one", "two", "three"):
            self.write(f"repo/{name}")
        self.write("home/.config/git/ignore", "one\n")
        self.write("home/my #rules", "two\n")
        self.write("home/more", '[core]\nexcludesFile = "~/my #rules"\n')

    def test_each_way_to_name_the_users_rules(self):
        (self.dir / "repo/rules").symlink_to(self.write("elsewhere", "three\n"))
        for text, ignored in (
            ("", "one"),
            ('\ufeff[Core] ; remark\r\n\tExcludesFile = ~/my" #"ru\\\r\nles  # remark\r\n', "two"),
            ('[core "other"]\nexcludesfile = rules\n[alias]\nx = "\\"\\n"\nflag\n', "one"),
            ("[core]excludesfile=rules", "three"),
            ("[core]\nexcludesfile =\n", None),
            ("[include]\npath = more\npath = absent\n", "two"),
            (f'[includeIf "gitdir:{self.dir.resolve()}/"]\npath = ~/more\n', "two"),
            ('[includeIf "gitdir/i:REPO/.git"]\npath = more\n', "two"),
            ('[includeIf "gitdir:./"]\npath = more\n', "one"),
            ('[includeIf "onbranch:none"]\npath = absent\n', "one"),
        ):
            self.write("home/.gitconfig", text)
            self.assert_like_git(note=text)
            self.assertEqual({ignored} - {None}, {"one", "two", "three"} - self.listed(), text)

    def test_later_files_override(self):
        self.write("repo/rules", "three\n")
        self.env.update(GIT_CONFIG_NOSYSTEM="0", GIT_CONFIG_SYSTEM=f"{self.dir}/home/more")
        self.assert_like_git()
        self.env["GIT_CONFIG_GLOBAL"] = str(self.write("global", "[core]\nexcludesFile = rules"))
        self.assert_like_git()
        self.git("config", "core.excludesFile", "/dev/null")
        self.assert_like_git()
        self.git("config", "extensions.worktreeConfig", "true")
        self.git("config", "--worktree", "core.excludesFile", "rules")
        self.assert_like_git()

    def test_a_condition_that_pleat_cannot_tell(self):
        self.write("home/.gitconfig", '[includeIf "onbranch:*"]\npath = more\n')
        self.assertIn("more is not obeyed", self.create(".").err)

    def test_nothing_is_packed_without_the_rules(self):
        self.write("home/.gitconfig", "[core]\n\n[broken\n")
        self.assertIn(".gitconfig, line 3: bad syntax", self.create(".", status=2).err)
        self.write("home/.gitconfig", "[include]\npath = .gitconfig\n")
        self.assertIn("includes more than", self.create(".", status=2).err)

    def test_ignore_case(self):
        self.write("repo/.git/info/exclude", "/Sub/T[V-X]o\n")
        for name in ("LOUD.LOG", "sUB/twO", "sUB/Other", "Kept.Log"):
            self.write(f"repo/{name}")
        self.git("mv", "-f", "kept.log", "Kept.Log")
        for value in ("false", "true"):
            self.git("config", "core.ignoreCase", value)
            self.assert_like_git()


class Folders(GitCase):
    def test_two_clean_checkouts_give_one_archive(self):
        self.start()
        self.git("clone", "-q", ".", "../clean")
        self.write("repo/logs/of/today.log")
        (self.dir / "repo/empty/too").mkdir(parents=True)
        os.mkfifo(self.dir / "repo/empty/pipe")
        self.assertEqual("", self.git("status", "--porcelain"))
        for repo in ("repo", "clean"):
            options = "--gitignore", "--reproducible"
            self.pleat("create", f"{repo}.tar", "-C", repo, ".", *options, env=self.env)
        self.assertEqual(self.read("clean.tar"), self.read("repo.tar"))

    def test_outside_a_repository(self):
        self.write("home/.config/git/ignore", "*.c\n")
        for name, content in ((".gitignore", "*.o"), ("x.c", ""), ("objects/x.o", "")):
            self.write(f"repo/{name}", content)
        self.assertEqual([".gitignore", "x.c"], self.packed("."))

    def test_what_is_named_is_packed(self):
        self.start()
        self.write("repo/logs/today.log")
        self.assertEqual(["junk.log", "logs/"], self.packed("junk.log", "logs"))
        self.assertEqual(["out/x/", "out/x/y"], self.packed("out/x"))
        self.assertEqual(["out/", "out/deep/", "out/deep/kept"], self.packed("out"))

    def test_exclusions_and_the_archive_itself_fill_no_folder(self):
        self.start()
        (self.dir / "repo/dist").mkdir()
        for _ in range(2):
            argv = "create", "-f", "dist/a.zip", ".", "--gitignore", "-x", "kept"
            self.pleat(*argv, cwd=self.dir / "repo", env=self.env)
            self.assertEqual(
                [".gitignore", "kept.log", "x.c"], list(self.entries("repo/dist/a.zip"))
            )

    def test_a_dry_run_names_the_same(self):
        self.start()
        lines = self.create(".", "--dry-run").out.splitlines()
        self.assertEqual(self.packed("."), [line.split()[-1] for line in lines])

    def test_diff(self):
        self.start()
        (self.dir / "repo/empty").mkdir()
        argv = "diff", "../a.zip", "--gitignore"
        self.packed(".")
        self.pleat(*argv, cwd=self.dir / "repo", env=self.env)
        self.pleat("add", "a.zip", "-C", "repo", "empty")
        self.pleat(*argv, "-C", ".", cwd=self.dir / "repo", env=self.env)
        self.write("repo/out/deep/kept", "changed")
        found = self.pleat(*argv, cwd=self.dir / "repo", env=self.env, status=1).out
        self.assertEqual(["out/deep/kept"], [line.split()[-1] for line in found.splitlines()])

    def test_sync(self):
        self.start()
        self.write("repo/old/deep/x.c")
        self.write("repo/old/deep/x.log")
        self.write("repo/hidden/deep/x.c")
        archives = "a.tar", "b.zip", "a.pleat"

        def check(*more):
            for archive in archives:
                self.pleat("add", archive, "repo", "--sync", "--gitignore", env=self.env)
                expected = with_folders({f"repo/{name}" for name in (*self.listed(), *more)})
                self.assertEqual(expected, sorted(self.entries(archive)))

        check()
        self.git("add", "-f", "junk.log")
        (self.dir / "repo/old/deep/x.c").unlink()
        self.write("repo/hidden/.gitignore", "*.c\n.gitignore\n")
        check("hidden/deep/x.c")  # as for any exclusion, the entry stays while the file is there
