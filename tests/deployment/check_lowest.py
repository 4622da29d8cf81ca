"""The tests, with each dependency at its lower bound. `make test-lowest` runs this.

TEMPOCLUST_TESTS narrows them, in pytest's arguments.
"""

import os
import shlex
import shutil
import subprocess
import tomllib

from support.installing import fresh_python, pip
from support.running import ROOT

TEST_TOOLS = [
    *("dtaidistance", "hatchling", "hypothesis", "pip", "playwright", "pytest", "pytest-xdist"),
    *("anndata", "statsmodels", "xlsxwriter", "xlwt"),
]
# Old libraries call what newer ones deprecate, which is no fault of ours.
TOLERATED = ["-W", "default::DeprecationWarning"]


def test_the_lower_bounds_pass_the_tests(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounds = project["dependencies"] + project["optional-dependencies"]["anndata"]
    # A copy, so that the old numba does not replace the checkout's compiled kernels.
    copy = tmp_path / "checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "downloads"))
    lowest = [bound.partition(",")[0].replace(">=", "==") for bound in bounds]
    built = ["--only-binary", "numpy,scipy,pandas"]
    python = fresh_python(tmp_path / "venv", *built, *lowest, *TEST_TOOLS)
    pip(python, "install", "--no-deps", "--editable", copy)
    chosen = shlex.split(os.environ.get("TEMPOCLUST_TESTS", ""))
    command = [python, "-m", "pytest", "--numprocesses", "2", "--dist", "loadfile", *TOLERATED]
    assert subprocess.run([*command, *chosen], cwd=copy).returncode == 0
