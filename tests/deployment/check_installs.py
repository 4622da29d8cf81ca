"""Both ways to install, each in a fresh venv outside the checkout.

`make test-installs` runs all of this, and `make test-wheel` the wheel's tests without "slowly".
"""

import sys

import pytest

from support.installing import PIP, fresh_python
from support.running import ROOT, TOY, execute, table
from tempoclust.methods.registry import METHODS

TINY = ["--configfile", ROOT / "tests/workflow/tiny.yaml"]
MODULE = """
from importlib.resources import files

module clustering:
    snakefile: str(files("tempoclust") / "shipped/Snakefile")
    config: {{"datasets": {{"mine": {{"expression": "{expression}"}}}}}}

use rule * from clustering as clustering_*
"""
IMPORT_ALL = """
import importlib, pathlib, tempoclust
package = pathlib.Path(tempoclust.__file__).parent
for path in package.rglob("*.py"):
    parts = path.relative_to(package.parent).with_suffix("").parts
    if not {"shipped", "benchmark", "__init__", "__main__", "sitecustomize"} & set(parts):
        print(importlib.import_module(".".join(parts)).__file__)
"""


@pytest.fixture(scope="module", params=["wheel", "git"])
def home(request, tmp_path_factory):
    """The git install takes the last commit, and not the working tree."""
    home = tmp_path_factory.mktemp(request.param)
    source = f"git+{ROOT.as_uri()}"
    if request.param == "wheel":
        execute(sys.executable, *PIP, "wheel", "--no-deps", ROOT, "--wheel-dir", home)
        (source,) = home.glob("*.whl")
    fresh_python(home / "venv", source)
    return home


def tempoclust(home, *arguments, **options):
    return execute(home / "venv/bin/tempoclust", *arguments, cwd=home, **options)


def test_the_declared_dependencies_suffice_to_import_the_package(home):
    files = execute(home / "venv/bin/python", "-c", IMPORT_ALL, cwd=home).stdout.splitlines()
    assert len(files) > 100
    assert all(file.startswith(str(home)) for file in files)


def test_a_table_is_clustered(home):
    tempoclust(home, "run", TOY / "expression.tsv", "-o", "quick", "--methods", "kmeans", "--k", 5)
    genes = table(home / "quick/genes.tsv").merge(table(TOY / "truth.tsv"), on="gene")
    assert genes.groupby("pattern")["cluster"].agg(lambda c: c.mode()[0]).nunique() == 5


def test_snakemakes_own_report_needs_nothing_more(home):
    (home / "report").mkdir()
    (snakefile,) = home.glob("venv/lib/*/site-packages/tempoclust/shipped/Snakefile")
    command = [home / "venv/bin/snakemake", "results/toy/samples.tsv", "--snakefile", snakefile]
    for arguments in (["--cores", "1"], ["--report", "report.html"]):
        execute(*command, *arguments, cwd=home / "report")
    assert "normalise" in (home / "report/report.html").read_text()


def test_one_study_runs(home):
    done = tempoclust(home, "papers", "-o", "one", "--", "--until", "hensman2013_prior_figures")
    assert "did not run to its end" in done.stderr
    assert list((home / "one/.tempoclust/results/papers/hensman2013").glob("*.png"))


def test_slowly_that_all_methods_run(home):
    tempoclust(home, "run", TOY / "expression.tsv", "-o", "toy", "--methods", ",".join(METHODS))
    genes = table(home / "toy/genes.tsv")
    assert genes[list(METHODS)].count().min() > 100
    assert genes["ssc"].max() == 5


def test_slowly_that_all_papers_run(home, mirror):
    tempoclust(home, "papers", "-o", "papers", "--", *TINY, mirror=mirror)
    assert set(table(home / "papers/scorecard.tsv")["verdict"]) == {
        "reproduced",
        "inconclusive",
        "differs",
    }


def test_slowly_that_the_installed_workflow_is_a_module(home):
    (home / "Snakefile").write_text(MODULE.format(expression=TOY / "expression.tsv"))
    execute(home / "venv/bin/snakemake", "results/mine/expression.tsv", "--cores", "1", cwd=home)
    assert len(table(home / "results/mine/expression.tsv")) == 150


def test_slowly_that_a_type_checker_sees_the_types(home):
    code = "import tempoclust as tc\ntc.SSC(n_clusters=5)\ntc.SSC(n_clusters='five')"
    mypy = [sys.executable, "-m", "mypy", "--python-executable", home / "venv/bin/python"]
    report = execute(*mypy, "-c", code, cwd=home, code=1).stdout
    assert report.startswith('<string>:3: error: Argument "n_clusters"')
    assert "Found 1 error" in report
