"""Where the package is. The Snakefile runs this file first, so it imports nothing of ours."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

CHECKOUTS = ".snakemake/tempoclust/checkouts"


def put_package_on_path(workflow: Any) -> None:
    """Make the package importable without an install. Call it from a file of workflow/rules/.

    A workflow that is loaded from git gets the package of the same commit, not an installed one.
    """
    rules = workflow.current_basedir
    if not hasattr(rules, "ref"):
        # Last, since an installed workflow has no package among its scripts.
        sys.path.append(str(Path(rules.get_path_or_uri(secret_free=True)).parents[1] / "scripts"))
        return
    repository = getattr(rules, "repo_path", None) or rules.hosted_repo.repo.git_dir
    # Snakemake hands a script to `join` as an object, of which gitfile() cannot make a path.
    join = type(rules).join
    type(rules).join = lambda source, path: join(source, str(path))
    scripts = str(_checkout(repository, rules.ref) / Path(rules.path).parents[1] / "scripts")
    sys.path.insert(0, scripts)
    # Snakemake passes its path on to a job, but behind what is installed.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [scripts, os.getenv("PYTHONPATH")]))


def _checkout(repository: str, ref: str) -> Path:
    def git(*arguments: str) -> bytes:
        return subprocess.check_output(["git", "-C", repository, *arguments])

    commit = git("rev-parse", f"{ref}^{{commit}}").decode().strip()
    folder = Path(CHECKOUTS, commit).absolute()
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit))) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(scratch)
        with suppress(OSError):  # Another process was first.
            scratch.rename(folder)
        shutil.rmtree(scratch, ignore_errors=True)
    return folder
