"""Each use of Snakemake's internals, against the real library."""

import json
import re
import shutil
import sys

import pytest

from support.running import ROOT, TOY, execute

SNAKEMAKE = [sys.executable, "-m", "snakemake"]
OURS = [*SNAKEMAKE, "--snakefile", ROOT / "Snakefile"]
PROBE = """
from tempoclust.pipeline.snakemake_compat.invocation import (
    all_cores, requested_targets, threads_for
)

def probe(wildcards):
    print("PROBED", threads_for(workflow, 4), all_cores(workflow), *requested_targets(workflow))
    return []

rule one:
    input: probe
    output: touch("done")
"""
HOST = """
import sys
from inspect import getmembers, isclass, isfunction

def persistence():
    modules = [one for name, one in sys.modules.items() if name.startswith("snakemake.persistence")]
    classes = [one for module in modules for _, one in getmembers(module, isclass)]
    owners = [*modules, *(one for one in classes if one.__module__.startswith("snakemake"))]
    return {{(one, *member) for one in owners for member in getmembers(one, isfunction)}}

before = persistence()
{use}
assert before and before <= persistence(), before - persistence()

rule mine:
    output: "mine.txt"
    shell: "cat .snakemake/locks/* > {{output}}"
"""
DEPLOYED = """
configfile: "config/config.yaml"

module clustering:
    snakefile: gitfile("{repository}", path="workflow/Snakefile", tag="v1")
    config: config

use rule * from clustering
"""


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--cores", "16", "--dry-run"], "4 16 one"),
        (["--cores", "64", "--dry-run"], "8 64 one"),
        (["--summary"], "1 1 one"),
        # As a job on a cluster's node is started.
        (["--cores", "64", "--mode", "remote", "--dry-run"], "3 64 one"),
    ],
)
def test_threads_cores_and_targets(tmp_path, monkeypatch, arguments, expected):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    (tmp_path / "Snakefile").write_text(PROBE)
    assert f"PROBED {expected}\n" in execute(*SNAKEMAKE, "one", *arguments, cwd=tmp_path).stdout


@pytest.mark.parametrize("option", ["--rulegraph", "--summary", "--unlock"])
def test_what_runs_no_job_needs_no_cores(tmp_path, option):
    assert "Error" not in execute(*OURS, option, cwd=tmp_path).stderr


@pytest.mark.parametrize(
    "use", ['include: "{}"', 'module ours:\n    snakefile: "{}"\n\nuse rule * from ours as ours_*']
)
def test_a_workflow_that_includes_ours_keeps_snakemakes_own_persistence(tmp_path, use):
    (tmp_path / "Snakefile").write_text(HOST.format(use=use.format(ROOT / "Snakefile")))
    execute(*SNAKEMAKE, "mine", "--cores", "1", cwd=tmp_path)
    assert (tmp_path / "mine.txt").read_text() == "mine.txt\n"
    assert not (tmp_path / ".snakemake/tempoclust").exists()


def test_as_snakedeploy_sets_it_up_the_commit_and_its_default_config_run(tmp_path):
    repository, project = tmp_path / "repository", tmp_path / "project"
    for name in ("workflow", "scripts", "config", "envs", "resources"):
        unwanted = shutil.ignore_patterns("__pycache__", "downloads")
        shutil.copytree(ROOT / name, repository / name, ignore=unwanted)
    core = repository / "scripts/tempoclust/preprocessing/core.py"
    core.write_text(core.read_text().replace('KEPT = "clustered"', 'KEPT = "of this commit"'))
    git = ["git", "-C", repository, "-c", "user.name=a", "-c", "user.email=a@example.org"]
    for step in ("init", "add .", "commit -m one", "tag v1"):
        execute(*git, *step.split())
    shutil.rmtree(repository / "scripts")
    shutil.copytree(ROOT / "config", project / "config")
    (project / "workflow").mkdir()
    (project / "workflow/Snakefile").write_text(DEPLOYED.format(repository=repository))

    assert re.search(r"^all +1$", execute(*SNAKEMAKE, "--dry-run", cwd=project).stdout, re.M)
    execute(*SNAKEMAKE, "results/toy/preparation.tsv", "--cores", "1", cwd=project)
    assert "of this commit" in (project / "results/toy/preparation.tsv").read_text()
    record = json.loads((project / "results/toy/preparation.json").read_text())
    assert record["n_genes"] == len((TOY / "truth.tsv").read_text().splitlines()) - 1


def test_no_other_file_reaches_into_snakemake_or_numba():
    inside = re.compile(
        r"\bworkflow\.(?!snakefile|source_path|rst)\w|^ *(from|import) numba\.core"
        r'|^ *(from|import) snakemake(?!\.utils)|"snakemake\.(?!log")',
        re.M,
    )
    files = [
        *ROOT.glob("scripts/**/*.py"),
        *ROOT.glob("workflow/rules/*"),
        ROOT / "workflow/Snakefile",
    ]
    users = {path for path in files if inside.search(path.read_text())}
    outside = {path.name for path in users if path.parent.name != "snakemake_compat"}
    assert outside == {"numba_compat.py"}
