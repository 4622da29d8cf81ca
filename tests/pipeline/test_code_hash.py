"""A rule reruns when the code that it uses changes, and only then."""

import ast
import re
import shutil
import sys

import pytest

from support.running import ROOT, TOY, execute
from tempoclust.import_graph import dependencies
from tempoclust.methods.registry import METHODS
from tempoclust.pipeline.code_hash import code_files, code_hash
from tempoclust.pipeline.paths import PACKAGE

FIT_AND_LIST = """
import sys, tempoclust.pipeline.steps.fit as step, tempoclust.pipeline.steps.normalise as first
from tempoclust.pipeline.config.run import Run
from tempoclust import prepare, read
step.fit_run(Run({method!r}, "", {{"n_clusters": 2}}, True), prepare(read({table!r})), 1)
print(*(m.__file__ for n, m in sys.modules.items() if n.startswith("tempoclust")), sep="\\n")
"""


def test_a_script_or_module_that_is_missing_is_an_error():
    with pytest.raises(FileNotFoundError):
        code_hash("no_such.py")
    with pytest.raises(ModuleNotFoundError):
        code_hash("fit.py", "tempoclust.methods.no_such")


def test_every_rule_hashes_the_script_that_it_runs():
    text = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    scripts = set(re.findall(r'script:\s+"../../scripts/(\S+)"', text))
    # A download is decided by its checksum alone.
    assert set(re.findall(r'code_hash\(\s*"(\S+)"', text)) == scripts - {"download.py"}


def test_the_patterns_find_every_import_that_the_parser_does():
    for path in [*PACKAGE.rglob("*.py"), *ROOT.glob("scripts/*.py")]:
        tree, found = ast.parse(path.read_text()), dependencies(path, PACKAGE)
        run = [n for n in tree.body if ast.unparse(getattr(n, "test", n)) != "TYPE_CHECKING"]
        for node in (n for top in run for n in ast.walk(top) if isinstance(n, ast.ImportFrom)):
            stem = PACKAGE.parent / node.module.replace(".", "/")
            named = [stem.with_suffix(".py"), *(stem / f"{alias.name}.py" for alias in node.names)]
            assert {file for file in named if PACKAGE in file.parents and file.is_file()} <= found


def test_what_is_loaded_by_name_or_read_as_data_counts():
    assert PACKAGE / "io/formats/workbook.py" in code_files("normalise.py")
    assert PACKAGE / "report/static/gene.js" in code_files("report.py")
    assert PACKAGE / "report/templates/page.html" in code_files("report.py")


def test_a_fit_loads_no_file_outside_its_hash():
    code = FIT_AND_LIST.format(method="ssc", table=str(TOY / "expression.tsv"))
    hashed = code_files("fit.py", METHODS["ssc"].module) | code_files("normalise.py")
    assert set(execute(sys.executable, "-c", code).stdout.splitlines()) <= set(map(str, hashed))


def test_an_edit_reruns_what_uses_the_file_and_nothing_else(tmp_path, monkeypatch):
    for name in ("workflow", "scripts", "config", "envs", "resources"):
        unwanted = shutil.ignore_patterns("__pycache__", "downloads")
        shutil.copytree(ROOT / name, tmp_path / name, ignore=unwanted)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "scripts"))
    (tmp_path / "config/config.yaml").write_text(
        "datasets: {toy: {expression: resources/toy/expression.tsv, "
        "methods: {kmeans: {n_clusters: 2}, hierarchical: {n_clusters: 2}}}}"
    )
    command = [sys.executable, "-m", "snakemake", "results/toy/genes.tsv", "--cores", "1"]
    execute(*command, cwd=tmp_path)

    def reruns(edited):
        path = tmp_path / "scripts/tempoclust" / edited
        before = path.read_text()
        path.write_text(f"{before}# An edit.\n")
        plan = execute(*command, "--dry-run", cwd=tmp_path).stdout
        path.write_text(before)
        return set(re.findall(r"^(normalise|fit_\w+) +1$", plan, re.M))

    assert reruns("annotation/files/annotations.py") == set()
    assert reruns("methods/baselines/kmeans.py") == {"fit_kmeans"}
    assert reruns("io/text/numbers.py") == {"normalise", "fit_kmeans", "fit_hierarchical"}
