"""The memory limits of control groups, in each way that a system shows them."""

from cli.file_systems import FileSystemCase
from harness import words

SMALL, UNLIMITED = str(4 << 20), "9223372036854771712"


class Cgroups(FileSystemCase):
    def is_limited(self, membership, files):
        """Whether a method is refused that needs more than SMALL."""
        self.shell("rm -rf root")
        self.write("f", words(300_000))
        self.write("root/proc/self/cgroup", membership)
        for name, limit in files.items():
            self.write(f"root/sys/fs/cgroup/{name}", f"{limit}\n")
        env = self.acting(FS_ROOT=str(self.dir / "root"))
        result = self.pleat("create", "-f", "a.zip", "f", "-m", "bwt", env=env, status=(0, 1, 2))
        return "--memory" in result.err

    def test_version_1(self):
        membership = "5:cpu,cpuacct:/other\n4:hugetlb,memory:/a/b\n0::/\n"
        for group in ("", "a/", "a/b/", "other/"):
            limits = {"": UNLIMITED, "a/": UNLIMITED, "a/b/": UNLIMITED, group: SMALL}
            files = {f"memory/{name}memory.limit_in_bytes": size for name, size in limits.items()}
            self.assertEqual(group != "other/", self.is_limited(membership, files), group)

    def test_version_1_in_a_container(self):
        for group in ("", "job/"):
            files = {f"memory/{group}memory.limit_in_bytes": SMALL}
            self.assertTrue(self.is_limited("4:memory:/docker/123/job\n", files))

    def test_version_2(self):
        for group in ("", "a/", "a/b/", "b/"):
            files = {"a/b/memory.max": "max", f"{group}memory.max": SMALL}
            self.assertEqual(group != "b/", self.is_limited("0::/a/b\n", files), group)
