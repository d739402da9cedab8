"""`diff --metadata`: is this restore what the archive holds?"""

import io
import json
import os
import shutil
import tarfile

from cli.file_systems import FileSystemCase
from harness import HUMBLY, PLEAT, STAGE
from zipcraft import Entry, build

FULL_FORMATS = "a.pleat", "a.tar.gz"
BEYOND_ZIP = {"owner", "group", "attributes", "acl", "default_acl", "hard_links"}
RESTORE = "--keep-metadata --keep-setuid"
TIME = 1_600_000_000
# The functions for scripts. `keeping FILE COMMAND...` leaves the times of FILE and its folder.
TOOLS = """
    keeping() {
        local own=$(stat -c %y $1) above=$(stat -c %y $(dirname $1))
        eval "${@:2}"
        touch -h -d "$own" $1; touch -d "$above" $(dirname $1)
    }
    part() { keeping $1 "cp -a $1 $1.new; mv $1.new $1"; }
"""


class MetadataCase(FileSystemCase):
    def report(self, *argv, status, **options):
        result = self.pleat("diff", "--metadata", "--json", *argv, status=status, **options)
        report = json.loads(result.stdout)
        self.assertEqual(status == 0, report["same"])
        return report

    def expect(self, expected, *argv, **options):
        """Checks the differing properties by name, and returns the counts of unchecked ones."""
        report = self.report(*argv, status=1 if expected else 0, **options)
        self.assertEqual(expected, {it["name"]: it["properties"] for it in report["differences"]})
        return {each["property"]: each["entries"] for each in report["unchecked"]}

    def change(self, script):
        self.shell(TOOLS + script)

    def craft(self, name, *members):
        """Each member is a name and fields of its header."""
        with tarfile.open(self.dir / name, "w", format=tarfile.PAX_FORMAT) as tar:
            for member, fields in members:
                info = tarfile.TarInfo(member)
                for field, value in fields.items():
                    setattr(info, field, value)
                tar.addfile(info, io.BytesIO())


class Restores(MetadataCase):
    CHANGES = [
        ("chmod 600 d/plain", {"d/plain": ["mode"]}),
        ("chmod u-s d/tool", {"d/tool": ["mode"]}),
        ("chmod +t d/sub", {"d/sub/": ["mode"]}),
        ("chmod 700 .", {"./": ["mode"]}),
        ("chmod 600 d/fifo", {"d/fifo": ["mode"]}),
        ("chmod 600 d/twin", {"d/one": ["mode"], "d/twin": ["mode"]}),
        ("chown 7 d/plain", {"d/plain": ["owner"]}),
        ("chgrp 7 d/sub", {"d/sub/": ["group"]}),
        ("chown -h 7 d/link", {"d/link": ["owner"]}),
        ("touch -d @5 d/plain", {"d/plain": ["mtime"]}),
        ("touch -h -d @5 d/link", {"d/link": ["mtime"]}),
        ("touch -d @5 d/sub", {"d/sub/": ["mtime"]}),
        ("setfattr -n user.new d/plain", {"d/plain": ["attributes"]}),
        ("setfattr -n user.a -v 0x00fe d/tagged", {"d/tagged": ["attributes"]}),
        ("setfattr -x user.b d/tagged", {"d/tagged": ["attributes"]}),
        ("setfacl -m u:77:r d/plain", {"d/plain": ["acl"]}),
        ("setfacl -m u:77:w d/shared", {"d/shared": ["acl"]}),
        ("setfacl -k d/sub", {"d/sub/": ["default_acl"]}),
        ("part d/twin", {"d/one": ["hard_links"], "d/twin": ["hard_links"]}),
        (
            "keeping d/copy ln -f d/plain d/copy",
            dict.fromkeys(["d/copy", "d/plain"], ["hard_links"]),
        ),
        ("keeping d/plain 'echo y > d/plain'", {"d/plain": ["content"]}),
        ("keeping d/link 'ln -sfn one d/link; chown -h 12:34 d/link'", {"d/link": ["link_target"]}),
        ("keeping d/null 'rm d/null; mknod d/null c 1 5'", {"d/null": ["device"]}),
        ("keeping d/null 'rm d/null; mknod d/null b 1 3'", {"d/null": ["type"]}),
    ]

    def setUp(self):
        super().setUp()
        self.need_root()
        self.need_attributes()
        script = """
            mkdir -p in/d/sub; cd in/d
            for name in plain tool tagged shared one; do echo x > $name; done
            cp -p plain copy; ln one twin; ln -s tagged link; mkfifo fifo; mknod null c 1 3
            chown -h 12:34 tool link; chmod 4755 tool
            setfattr -n user.b -v 2 tagged; setfattr -n user.a -v 0x00ff tagged
            setfacl -m u:77:r,g:root:rw shared; setfacl -d -m u:78:rx sub
        """
        self.shell(script)
        for name in FULL_FORMATS:
            self.pleat("create", name, "-C", "in", ".")

    def test_each_change_to_a_restore_is_named(self):
        for name in FULL_FORMATS:
            self.assertEqual({}, self.expect({}, name, "-C", "in"))
            for script, expected in [("true", {}), *self.CHANGES]:
                with self.subTest(archive=name, change=script):
                    self.change(f"rm -rf out; pleat x {name} -C out {RESTORE}; cd out; {script}")
                    self.assertEqual({}, self.expect(expected, name, "-C", "out"))

    def test_each_change_between_archives_and_versions_is_named(self):
        for script, expected in self.CHANGES:
            with self.subTest(script):
                self.change(
                    f"rm -rf out b.*; pleat x a.pleat -C out {RESTORE}; (cd out; {script});"
                    "pleat c b.tar -C out .; cp a.pleat b.pleat; pleat add b.pleat -C out ."
                )
                self.expect(expected, "a.pleat", "--against", "b.tar")
                self.expect(expected, "b.pleat", "--at", 1, "--at", 2)

    def test_the_text_gives_both_values(self):
        self.change(
            "cd in/d; chmod u-s tool; chown root tool; part twin; touch -d @60 fifo;"
            "setfattr -n user.a -v 1 tagged; setfattr -x user.b tagged;"
            "setfattr -n $'user.\\e[2J' tagged; setfacl -k sub;"
            "keeping null 'rm null; mknod null c 1 5'; keeping copy 'rm copy; mkfifo copy'"
        )
        out = self.pleat("diff", "--metadata", "a.pleat", "-C", "in", status=1).out
        for name, line in [
            ("tool", "mode: 4755 -> 0755\n           owner: "),
            ("twin", "hard links: no longer linked to d/one\n"),
            ("tagged", "attributes: user.\\x1b[2J added, user.a changed, user.b removed\n"),
            ("sub/", "default ACL: user::rwx,user:78:r-x,"),
            ("null", "device: 1,3 -> 1,5\n"),
            ("copy", "type: file -> FIFO\n"),
        ]:
            self.assertIn(f"changed  d/{name}\n           {line}", out)
        for ending in " -> root (0)\n", " -> 1970-01-01 00:01:00\n", "other::r-x -> none\n":
            self.assertIn(ending, out)

    def test_without_the_option_nothing_of_it_shows(self):
        self.shell("chmod 700 in in/d/plain; echo y > in/d/copy")
        result = self.pleat("diff", "a.pleat", "-C", "in", status=1)
        self.assertEqual(("changed  d/copy\n", ""), (result.out, result.err))
        report = json.loads(self.pleat("diff", "--json", "a.pleat", "-C", "in", status=1).stdout)
        differences = [{"name": "d/copy", "change": "changed"}]
        self.assertEqual({"differences": differences, "same": False, "error": None}, report)

    def test_the_archives_of_other_tar_programs_mean_the_same(self):
        self.need_tools("tar", "bsdtar")
        self.shell("tar --format=pax --xattrs --acls -cf gnu.tar -C in .")
        self.shell("bsdtar --format=pax -cf bsd.tar -C in .")
        for name in "gnu.tar", "bsd.tar":
            self.assertEqual({}, self.expect({}, name, "-C", "in"))
            self.assertEqual({}, self.expect({}, name, "--against", "a.pleat"))

    def test_what_is_not_chosen_is_not_compared(self):
        self.shell("pleat create d.pleat -C in d; chmod 700 in in/d in/d/plain")
        plain = {"plain": ["mode"]}
        for name in FULL_FORMATS:
            self.expect({}, name, "-C", "in", "d/tool", "d/sub")
            self.expect({"./": ["mode"], "d/": ["mode"]}, name, "-C", "in", "-x", "plain")
        self.expect(plain, "d.pleat", "-C", "in/d", "--strip-components", 1)

    def test_an_encrypted_archive(self):
        secret = "--password-file", self.write("password", "secret\n")
        self.pleat("create", "b.pleat", "--encrypt", *secret, "-C", "in", ".")
        self.expect({}, "b.pleat", *secret, "--against", "a.pleat")
        self.shell("chgrp 7 in/d/plain")
        self.expect({"d/plain": ["group"]}, "b.pleat", *secret, "-C", "in")

    def test_a_followed_link_has_the_properties_of_its_target(self):
        self.pleat("create", "b.pleat", "--dereference", "-C", "in", "d/link")
        self.expect({}, "b.pleat", "--dereference", "-C", "in", "d/link")
        self.shell("setfattr -x user.a in/d/tagged")
        self.expect({"d/link": ["attributes"]}, "b.pleat", "--dereference", "-C", "in", "d/link")

    def test_an_unreadable_file_is_trouble_and_its_mode_is_still_compared(self):
        self.need_tools("setpriv")
        self.shell("chmod 0 in/d/plain in/d/tagged in/d/fifo")
        argv = PLEAT, "diff", "--metadata", "--json", "a.pleat", "-C", "in"
        result = self.command(*HUMBLY, *argv, status=2)
        found = {it["name"]: it["properties"] for it in json.loads(result.stdout)["differences"]}
        self.assertEqual(dict.fromkeys(["d/fifo", "d/plain", "d/tagged"], ["mode"]), found)
        self.assertIn("d/tagged: cannot read its extended attribute", result.err)
        self.assertNotIn("fifo", result.err)

    def test_attributes_that_only_root_sees_are_unchecked_for_others(self):
        self.need_tools("setpriv")
        if not STAGE.exists():
            self.skipTest("there is no program to copy")
        pax = {"pax_headers": {"SCHILY.xattr.trusted.a": "1"}, "mtime": TIME}
        self.craft("b.tar", ("f", pax))
        self.write("f", mtime=TIME)
        self.expect({"f": ["attributes"]}, "b.tar")
        self.dir.chmod(0o755)
        shutil.copytree(STAGE, self.dir / "stage")
        program = "stage" / PLEAT.resolve().relative_to(STAGE)
        result = self.command("setpriv", "--reuid=1234", program, "diff", "--metadata", "b.tar")
        self.assertIn("no record of them: attributes\n", result.err)


class HardLinks(MetadataCase):
    def setUp(self):
        super().setUp()
        self.shell(
            "mkdir d; cd d; echo x > a; ln a b; ln a c; mkfifo p; ln p q; ln p r; cd ..;"
            "ln d/a outside; pleat c a.pleat d; pleat c a.tar.gz d"
        )

    def test_only_the_names_that_are_compared_count(self):
        stripped = "--strip-components", 1, "-C", "d"
        for name in FULL_FORMATS:
            for choice in [], ["-x", "a", "-x", "p"], ["-x", "[bq]"]:
                self.expect({}, name, *choice)
                self.expect({}, name, *choice, *stripped)
        self.change("part d/c; part d/r")
        for name in FULL_FORMATS:
            self.expect({}, name, "-x", "[cr]")
            self.expect({}, name, "d/c", "d/r")
            parted = dict.fromkeys("bcqr", ["hard_links"])
            self.expect(parted, name, "-x", "[ap]", *stripped)
            self.expect({f"d/{k}": v for k, v in parted.items()}, name, "-x", "[ap]")

    def test_a_name_that_is_gone_or_new_changes_no_other(self):
        self.change("keeping d/b mv d/a d/z")
        for name in FULL_FORMATS:
            self.expect({"d/a": [], "d/z": []}, name)

    def test_the_order_of_the_names_makes_no_difference(self):
        self.need_tools("tar")
        self.shell("tar cf b.tar d/c d/b d/a")
        self.expect({}, "b.tar", "--against", "a.pleat", "d/[abc]")

    def test_a_link_means_the_latest_entry_of_its_targets_name(self):
        link = {"type": tarfile.LNKTYPE, "linkname": "t/a"}
        self.craft("b.tar", ("t/a", {}), ("t/b", link), ("t/a", {}), ("t/c", link))
        self.craft("c.tar", ("t/b", {}), ("t/a", {}), ("t/c", link))
        for choice in [], ["-x", "a"], ["--strip-components", 1]:
            self.expect({}, "b.tar", "--against", "c.tar", *choice)

    def test_cpio_records_them_too(self):
        self.need_tools("cpio")
        self.need_modules("foreign")
        self.shell("ls d/[abc] | cpio --quiet -o -H newc > a.cpio")
        self.assertNotIn("hard_links", self.expect({}, "a.cpio", "d/[abc]"))
        self.change("part d/c")
        self.expect(dict.fromkeys(["d/a", "d/b", "d/c"], ["hard_links"]), "a.cpio", "d/[abc]")


class Times(MetadataCase):
    def check(self, archive, same, other, **options):
        """Both lists have nanoseconds after TIME."""
        for offset in *same, *other:
            with self.subTest(archive=archive, offset=offset):
                os.utime(self.dir / "f", ns=(0, TIME * 10**9 + offset))
                self.expect({"f": ["mtime"]} if offset in other else {}, archive, **options)

    def pack(self, archive, offset):
        os.utime(self.write("f"), ns=(0, TIME * 10**9 + offset))
        self.pleat("create", "-f", archive, "f")

    def test_each_format_has_its_precision(self):
        self.pack("a.pleat", 0)
        self.check("a.pleat", [0], [1, -1])
        self.pack("a.tar", 5)
        self.check("a.tar", [0, 999_999_999], [-1, 10**9])
        self.pack("a.zip", 123_456_789)
        self.check("a.zip", [123_456_789], [123_456_788])

    def test_7z_has_ticks(self):
        self.need_plugin("xz")
        self.pack("a.7z", 123_456_789)
        self.check("a.7z", [123_456_700, 123_456_799], [123_456_699, 123_456_800])

    def test_a_fraction_in_pax_is_exact(self):
        self.write("f")
        self.craft("a.tar", ("f", {"mtime": TIME + 0.5, "uid": os.getuid(), "gid": os.getgid()}))
        self.check("a.tar", [500_000_000], [500_000_001])

    def test_a_dos_time_may_be_rounded_either_way(self):
        self.write("f")
        self.write("a.zip", build(Entry("f", dos=0x512D6354)))  # TIME, in UTC
        self.check("a.zip", [-1_999_999_999, 0, 1_999_999_999], [-2 * 10**9, 2 * 10**9])

    def test_the_folder_that_holds_the_archive_is_excused(self):
        self.write("top/d/f")
        for archive, folder in ("a.pleat", "./"), ("d/b.pleat", "d/"):
            self.shell(f"cd top; touch -d @5 . d; pleat create {archive} .")
            result = self.pleat("diff", "--metadata", archive, cwd=self.dir / "top")
            self.assertIn(f"the time of {folder} is not compared", result.err)


class Owners(MetadataCase):
    def test_a_name_that_is_known_here_outranks_the_number(self):
        self.craft("root.tar", ("f", {"uname": "root", "uid": 55}))
        for fields, expected in [
            ({"uid": 0}, {}),
            ({"uname": "no-such-user", "uid": 0}, {}),
            ({"uid": 55}, {"f": ["owner"]}),
            ({"uname": "no-such-user", "uid": 55}, {"f": ["owner"]}),
        ]:
            self.craft("b.tar", ("f", fields))
            self.expect(expected, "root.tar", "--against", "b.tar")

    def test_acls_go_by_their_meaning(self):
        def craft(name, acl):
            headers = {"SCHILY.acl.access": acl} if acl else {}
            self.craft(name, ("f", {"pax_headers": headers}))

        named = "user::rw-,user:root:r--,group::r--,mask::r--,other::r--"
        stranger = named.replace("root", "no-such-user")
        for first, second, expected in [
            (named, "o::r\ng::r\nu:0:r\nu::wr", {}),
            (named, named.replace("root", "1"), {"f": ["acl"]}),
            (None, "user::rw-,group::r--,other::r--", {}),
            (stranger, stranger, {}),
            (stranger, named, {"f": ["acl"]}),
        ]:
            craft("a.tar", first)
            craft("b.tar", second)
            self.expect(expected, "a.tar", "--against", "b.tar")


class Unrecorded(MetadataCase):
    def setUp(self):
        super().setUp()
        self.write("d/private", "x", mode=0o600)
        self.write("d/tool", "y", mode=0o700)
        self.shell("ln d/tool d/twin")

    def test_what_zip_and_7z_lack_is_said_once(self):
        self.need_plugin("xz")
        self.pleat("create", "a.pleat", "d")
        for name in "a.zip", "a.7z":
            self.pleat("create", name, "d")
            self.assertEqual(BEYOND_ZIP, set(self.expect({}, name)))
            self.assertEqual(BEYOND_ZIP, set(self.expect({}, "a.pleat", "--against", name)))
            self.assertEqual(
                f"pleat: {name}: not compared, since one side has no record of them: "
                "owners, groups, attributes, ACLs, default ACLs, hard links\n",
                self.pleat("diff", "--metadata", "-q", name, "-C", ".", "d").err,
            )
        self.shell("chmod 640 d/private")
        for name in "a.zip", "a.7z":
            self.expect({"d/private": ["mode"]}, name)

    def test_a_folder_without_an_entry_is_counted(self):
        self.pleat("create", "a.pleat", "d/private", "d/tool", "d/twin")
        self.assertEqual(1, self.expect({}, "a.pleat")["mode"])
        self.assertIn("modes of 1 entry,", self.pleat("diff", "--metadata", "a.pleat").err)
        self.assertEqual({}, self.expect({}, "a.pleat", "d/private"))

    def test_a_reproducible_archive_records_only_who_may_run_a_file(self):
        names = "a.pleat", "a.tar", "a.zip"
        for name in names:
            self.pleat("create", "--reproducible", name, "d")
            unchecked = self.expect({}, name, env={"TZ": "EST5"})
            self.assertEqual([4] * 4, [unchecked[it] for it in ("mode", "mtime", "owner", "acl")])
        self.shell("chmod +x d/private")
        for name in names:
            self.expect({"d/private": ["mode"]}, name)

    def test_a_real_file_of_1980_is_not_taken_for_a_stand_in(self):
        self.write("f", mtime=315532800)
        for name in FULL_FORMATS:
            self.pleat("create", name, "f")
        self.shell("chmod 600 f")
        for name in FULL_FORMATS:
            self.expect({"f": ["mode"]}, name)
