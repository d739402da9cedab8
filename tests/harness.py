"""What the command-line tests share. To run one file: tests/run.py --build DIR cli.test_create"""

import hashlib
import json
import os
import random
import shutil
import stat
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("PLEAT_BUILD_DIR", SOURCE / "build")).resolve()
PLEAT = BUILD / "pleat"
# The build lays out this folder as an installation, and PLEAT is a link into it.
STAGE = BUILD / ".libs" / "stage"
# Under an emulator BUILD holds only scripts and links, and no STAGE.
PLUGINS = next(STAGE.glob("**/pleat/plugins"), BUILD / "plugins" / ".libs")
DATA = Path(os.environ.get("PLEAT_TEST_DATA", SOURCE.parent / "shared")).resolve()

LONG = bool(os.environ.get("PLEAT_LONG_TESTS"))

# A sanitizer reserves terabytes of address space and replaces malloc, which some tests can't bear.
THREAD_SANITIZED = PLEAT.exists() and b"__tsan_init" in PLEAT.read_bytes()
SANITIZED = THREAD_SANITIZED or PLEAT.exists() and b"__asan_init" in PLEAT.read_bytes()
SANITIZER_STATUS = 99

# Put in front of a command, this makes root obey modes as other users do.
HUMBLY = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.getuid() == 0)

ENVIRONMENT = {
    **{
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("LC_", "PLEAT_PLUGIN", "SOURCE_DATE", "NO_COLOR", "MAKE", "MFLAGS"))
    },
    "LANG": "C.UTF-8",
    "TZ": "UTC",
    "XDG_DATA_HOME": "/nonexistent",  # or the plugins of whoever runs the tests would be loaded
    "ASAN_OPTIONS": f"exitcode={SANITIZER_STATUS}:verify_asan_link_order=0",
    "UBSAN_OPTIONS": f"exitcode={SANITIZER_STATUS}:halt_on_error=1:print_stacktrace=1",
    "TSAN_OPTIONS": f"exitcode={SANITIZER_STATUS}",
}
# The leak checker cannot run under strace.
TRACED = {"ASAN_OPTIONS": ENVIRONMENT["ASAN_OPTIONS"] + ":detect_leaks=0"}


def words(size, seed=0):
    """Text that compresses to about a third."""
    rng = random.Random(seed)
    vocabulary = [bytes(rng.choices(b"etaoinshrdlucmfw", k=rng.randint(2, 9))) for _ in range(700)]
    return b" ".join(rng.choices(vocabulary, k=size // 3 + 1))[:size]


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def snapshot(root, times=True):
    """For each path below `root`: its type, its mode, its content or target, and its time."""
    found = {}
    for folder, folders, files in os.walk(root):
        for name in folders + files:
            path = Path(folder, name)
            status = path.lstat()
            if stat.S_ISLNK(status.st_mode):
                content = os.readlink(path)
            elif stat.S_ISREG(status.st_mode):
                content = hashlib.sha256(path.read_bytes()).hexdigest()
            else:
                content = None
            found[str(path.relative_to(root))] = (
                stat.filemode(status.st_mode),
                content,
                int(status.st_mtime) if times else None,
            )
    return found


def writable_methods(with_specialists=False):
    """Without specialists, those that take any bytes."""
    listing = subprocess.run([PLEAT, "codecs", "--json"], capture_output=True, env=ENVIRONMENT)
    codecs = [codec for codec in json.loads(listing.stdout)["codecs"] if codec["can_encode"]]
    return [codec["name"] for codec in codecs if with_specialists or not codec["recognises"]]


class Case(unittest.TestCase):
    """Each test gets an empty folder, `self.dir`, in which its commands run."""

    maxDiff = 4000

    def setUp(self):
        self.dir = Path(tempfile.mkdtemp(prefix="pleat-test-"))
        self.addCleanup(self._remove_folder)
        os.umask(0o022)

    def _remove_folder(self):
        subprocess.run(["chmod", "-R", "u+rwX", self.dir], stderr=subprocess.DEVNULL)
        subprocess.run(["rm", "-rf", self.dir], check=True)

    def command(self, *argv, status=0, stdin=b"", env=None, cwd=None, timeout=300, **more):
        """Runs a program with no terminal. `status` may be a tuple.

        The result also has `out` and `err`, as text."""
        argv = [arg if isinstance(arg, bytes) else str(arg) for arg in argv]
        result = subprocess.run(
            argv,
            input=stdin,
            capture_output=True,
            cwd=cwd or self.dir,
            env={**ENVIRONMENT, **(env or {})},
            timeout=timeout,
            start_new_session=True,
            **more,
        )
        result.out = result.stdout.decode(errors="surrogateescape")
        result.err = result.stderr.decode(errors="surrogateescape")
        allowed = (status,) if isinstance(status, int) else status
        if result.returncode == SANITIZER_STATUS or result.returncode not in allowed:
            self.fail(f"{argv} gave {result.returncode}, not {status}:\n{result.err[-3000:]}")
        return result

    def pleat(self, *argv, **options):
        return self.command(PLEAT, *argv, **options)

    def install_with(self, plugins: dict[str, Path]) -> Path:
        """Returns a copy of the program whose own plugin folder has only these files, by name."""
        program = self.write(
            "alone" / PLEAT.resolve().relative_to(STAGE), PLEAT.read_bytes(), 0o755
        )
        for name, file in plugins.items():
            self.write("alone" / PLUGINS.relative_to(STAGE) / name, file.read_bytes())
        (self.dir / "alone" / PLUGINS.relative_to(STAGE)).mkdir(parents=True, exist_ok=True)
        return program

    def in_path(self):
        """The environment in which a shell finds the program under test."""
        return {"PATH": f"{BUILD}:{os.environ['PATH']}"}

    def shell(self, script, **options):
        """Runs bash with pipefail, and with the program under test first in PATH."""
        env = {**self.in_path(), **options.pop("env", {})}
        return self.command("bash", "-euo", "pipefail", "-c", script, env=env, **options)

    def entries(self, archive, *argv, **options):
        """The entries of `list --json`, by name."""
        listing = json.loads(self.pleat("list", "--json", archive, *argv, **options).stdout)
        return {entry["name"]: entry for entry in listing["entries"]}

    def write(self, name, content=b"", mode=None, mtime=None):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if mode is not None:
            path.chmod(mode)
        if mtime is not None:
            os.utime(path, (mtime, mtime))
        return path

    def read(self, name):
        return (self.dir / name).read_bytes()

    def make_tree(self, name="tree", large=0):
        """A folder with one of each ordinary thing, and a text file of `large` bytes if asked."""
        self.write(f"{name}/readme.txt", words(5000), mtime=1_600_000_001)
        self.write(f"{name}/empty", mtime=1_500_000_000)
        self.write(f"{name}/bin/tool", words(300, 1), mode=0o755)
        self.write(f"{name}/private/key", noise(20_000), mode=0o600)
        self.write(f"{name}/données/日本語 file.txt", words(70_000, 2))
        if large:
            self.write(f"{name}/large.txt", words(large, 3))
        (self.dir / name / "hollow").mkdir()
        (self.dir / name / "link").symlink_to("bin/tool")
        (self.dir / name / "private").chmod(0o700)
        os.utime(self.dir / name / "bin", (1_400_000_000, 1_400_000_000))
        return self.dir / name

    def assert_same_tree(self, expected, actual, times=True):
        wanted = snapshot(self.dir / expected, times)
        self.assertTrue(wanted)
        self.assertEqual(wanted, snapshot(self.dir / actual, times))

    def wait_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def need_tools(self, *names):
        for name in names:
            if shutil.which(name) is None:
                self.skipTest(f"{name} is not installed")

    def need_plugin(self, name):
        if not (PLUGINS / f"{name}.so").exists():
            self.skipTest(f"the {name} plugin is not built")

    def need_modules(self, *names):
        for name in names:
            if not (BUILD / "formats" / ".libs" / f"{name}.so").exists():
                self.skipTest(f"the {name} module is not built")

    def need_data(self, name):
        if not (DATA / name).exists():
            self.skipTest(f"{name} is not in PLEAT_TEST_DATA")
        return DATA / name
