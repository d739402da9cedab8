"""For tests on file systems that are not the one at hand, and on what only some can keep."""

import functools
import os
import subprocess
import tempfile
from pathlib import Path

from harness import SOURCE, Case


@functools.cache
def _compiled_shim():
    source = SOURCE / "tests/cli/file_system_shim.c"
    flags = ["-shared", "-fPIC", "-D_GNU_SOURCE"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", *flags, source, "-o", f"{folder}/shim.so", "-ldl"], check=True)
        return Path(folder, "shim.so").read_bytes()


class FileSystemCase(Case):
    def acting(self, traits="", **variables):
        """The environment in which the disk has the traits that file_system_shim.c lists."""
        self.need_tools("cc")
        shim = self.write("shim.so", _compiled_shim())
        return {"LD_PRELOAD": str(shim), "FS_TRAITS": traits, **variables}

    def need_root(self):
        os.close(os.open(probe := self.dir / "probe", os.O_CREAT))
        try:
            os.chown(probe, 1234, 1234)
        except OSError:
            self.skipTest("only root can give files away")
        finally:
            probe.unlink()

    def need_attributes(self):
        self.need_tools("setfacl", "getfacl", "setfattr", "getfattr")
        script = "touch probe; setfacl -m u:1234:r probe; setfattr -n user.a probe; rm probe"
        if self.shell(script, status=(0, 1)).returncode != 0:
            self.skipTest("the file system has no ACLs or no extended attributes")

    def without(self, *capabilities):
        """Put in front of a command, this takes some of root's powers from it."""
        self.need_root()
        self.need_tools("setpriv")
        return ["setpriv", "--bounding-set=" + ",".join(f"-{name}" for name in capabilities)]

    def mode(self, name):
        return (self.dir / name).lstat().st_mode & 0o7777

    def owner(self, name):
        status = (self.dir / name).lstat()
        return status.st_uid, status.st_gid

    def acl(self, name):
        return self.command("getfacl", "-cnE", name).out.split()
