"""Entries from Windows have no mode, in any format. They get the defaults, under the umask."""

from cli.test_mount import foreground_mount, why_no_fuse
from harness import Case
from rarcraft import DOS_FOLDER, file4, file5, rar4, rar5
from sevenzipcraft import without_content

READ_ONLY, ARCHIVE = 0x01, 0x20
ATTRIBUTES = {
    "Pictures": DOS_FOLDER | READ_ONLY,
    "folder": DOS_FOLDER,
    "locked": ARCHIVE | READ_ONLY,
    "plain": ARCHIVE,
}
WIDEST = {"Pictures": 0o777, "folder": 0o777, "locked": 0o444, "plain": 0o666}


def member4(name, value):
    return file4(name.encode(), b"", flags=0xE0 * bool(value & DOS_FOLDER), host=2, mode=value)


ARCHIVES = {
    "4.rar": rar4(*(member4(name, value) for name, value in ATTRIBUTES.items())),
    "5.rar": rar5(*(file5(name.encode(), b"", dos=value) for name, value in ATTRIBUTES.items())),
    "a.7z": without_content(ATTRIBUTES),
}


class WindowsAttributes(Case):
    def setUp(self):
        super().setUp()
        for name, content in ARCHIVES.items():
            self.write(name, content)

    def assert_modes(self, folder, umask):
        found = {path.name: oct(path.stat().st_mode & 0o7777) for path in folder.iterdir()}
        self.assertEqual({name: oct(mode & ~umask) for name, mode in WIDEST.items()}, found)

    def test_extraction_applies_the_umask_and_no_mode_differs_afterwards(self):
        for archive in ARCHIVES:
            self.assertEqual({None}, {entry["mode"] for entry in self.entries(archive).values()})
            for umask in (0o002, 0o022, 0o077):
                with self.subTest(archive, umask=oct(umask)):
                    out = f"{archive}-{umask}"
                    self.pleat("extract", archive, "-C", out, umask=umask)
                    self.assert_modes(self.dir / out, umask)
                    self.pleat("diff", "--metadata", archive, "-C", out)

    def test_conversion_gives_the_usual_modes(self):
        for archive in ARCHIVES:
            for converted in (f"{archive}.{suffix}" for suffix in ("tar", "zip", "pleat")):
                with self.subTest(converted):
                    self.pleat("convert", archive, converted)
                    self.pleat("extract", converted, "-C", f"{converted}.out", umask=0o022)
                    self.assert_modes(self.dir / f"{converted}.out", 0o022)

    def test_a_mount_applies_the_umask(self):
        if why_no_fuse():
            self.skipTest(why_no_fuse())
        with foreground_mount(self, "a.7z", umask=0o027) as view:
            self.assert_modes(view, 0o027)
