"""Golden archives of a plugin that knows a kind of file, in tests/golden/METHOD/.

Beside them, sha256.json has the digest of each file of each archive."""

import hashlib
import json
import subprocess
import tempfile
from pathlib import Path

from harness import ENVIRONMENT, PLEAT, SOURCE

LISTING = "sha256.json"


def digests_in(folder):
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}


def assert_each_opens_whole(case, method, recipes, plugin=None):
    """With a `plugin`, `method` only names the folder."""
    golden = SOURCE / "tests" / "golden" / method
    case.need_plugin(plugin or method)
    case.need_plugin("zstd")
    case.assertEqual({*recipes, LISTING}, {path.name for path in golden.iterdir()})
    digests = json.loads((golden / LISTING).read_text())
    for name in recipes:
        for folder, env in (name, None), (f"portable-{name}", {"PLEAT_CPU": "baseline"}):
            with case.subTest(folder):
                case.pleat("extract", golden / name, "-C", folder, env=env)
                case.assertEqual(digests[name], digests_in(case.dir / folder))
        if plugin is None:
            methods = {entry["method"] for entry in case.entries(golden / name).values()}
            case.assertEqual({method}, methods)


def write_missing_archives(method, recipes):
    """A recipe is the options of `create`, and a function that gives the files by name."""
    golden = SOURCE / "tests" / "golden" / method
    digests = json.loads((golden / LISTING).read_text())
    for name, (options, make_files) in recipes.items():
        if (golden / name).exists():
            continue
        with tempfile.TemporaryDirectory() as work:
            files = make_files()
            for file, content in files.items():
                Path(work, file).write_bytes(content)
            command = [PLEAT, "create", golden / name, *files, *options.split()]
            subprocess.run(command, cwd=work, env=ENVIRONMENT, check=True)
            digests[name] = digests_in(Path(work))
    (golden / LISTING).write_text(json.dumps(digests, indent=1, sort_keys=True) + "\n")
