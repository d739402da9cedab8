"""Seeds for the target "git"."""

import os
import subprocess
import tempfile
from pathlib import Path

SHA1_SIZE = 20


def write_seeds(folder: Path) -> None:
    (folder / "rules").write_text("*.o\n!keep.o\n/src/**/build/\n[a-c]?\\ \n# note\n")
    (folder / "config").write_text('[core]\n\tx = "a\\tb" \\\n c ; d\n[includeIf "gitdir:~/"] y\n')
    with tempfile.TemporaryDirectory() as work:

        def git(*argv: str) -> None:
            environment = {"PATH": os.environ["PATH"], "HOME": work}
            subprocess.run(["git", *argv], cwd=work, env=environment, check=True)

        def keep(name: str) -> None:
            (folder / name).write_bytes(Path(work, ".git/index").read_bytes()[:-SHA1_SIZE])

        git("init", "-q")
        Path(work, "src").mkdir()
        for name in "src/a.c", "src/ab.c", "top":
            Path(work, name).write_text(name)
        git("add", ".")
        keep("version-2")
        git("update-index", "--skip-worktree", "top")
        keep("version-3")
        git("update-index", "--index-version", "4")
        keep("version-4")
        git("update-index", "--split-index")
        keep("split")
