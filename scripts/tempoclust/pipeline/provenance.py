"""What is needed to get a result again."""

import platform
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from tempoclust import __version__
from tempoclust.io.format_version import FORMAT_VERSION

LIBRARIES = ("numpy", "scipy", "pandas", "numba", "scikit-learn", "matplotlib", "snakemake")


def provenance(settings: Mapping[str, Any], inputs: Mapping[str, str]) -> dict[str, Any]:
    """Return provenance.json, without a date or cores, so that equal runs give equal files."""
    return {
        "format_version": FORMAT_VERSION,
        "versions": versions(),
        "seed": settings["seed"],
        "settings": settings,
        "inputs": [{"path": path, "sha256": sha256} for path, sha256 in inputs.items()],
    }


def versions() -> dict[str, str]:
    """Return the versions of Python, tempoclust and its main libraries."""
    installed = {"tempoclust": __version__, "python": platform.python_version()}
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            installed[library] = version(library)
    return installed
