"""The path by which Snakemake starts Python for a job."""

import atexit
import shutil
import sys
import tempfile
from pathlib import Path


def avoid_spaces_in_python() -> None:
    """Reach Python through a link if its path has a space, which Snakemake does not quote."""
    python = Path(sys.executable)
    if " " in sys.executable and python.is_relative_to(sys.prefix):
        link = Path(tempfile.mkdtemp(prefix="tempoclust-")) / "python"
        atexit.register(shutil.rmtree, link.parent, ignore_errors=True)
        link.symlink_to(sys.prefix)
        sys.executable = str(link / python.relative_to(sys.prefix))
