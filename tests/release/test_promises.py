"""The two promises: what a release offered still works, and what it stored still opens.

The files of the toy run, of `align` and of the papers are checked where those are made.
"""

import json
import sys

import pytest
import yaml
from matplotlib import pyplot
from packaging.version import Version

import tempoclust as tc
from support import interface
from support.release import CASES, RECORDS, STORED, broken_files, promised, unpack
from support.running import ROOT, TOY, execute, snakemake, table, tempoclust
from tempoclust.cli.main import commands

each_stored_folder = pytest.mark.parametrize(
    ("record", "case"), STORED, ids=lambda one: getattr(one, "name", one)
)
MEMBERS = {
    "Consensus": "labels_ n_clusters_ probabilities_ estimates_ statistics_ selection_ "
    "converged_ notes_",
    "CAGED": "order_ fitted_values_ residuals_ tree_",
    "SplineMixture": "n_control_points_ trace_",
    "TimeSync": "delays_ warps_ grid_ smoothed_ synchronised_",
    "GeneGP": "variance_shares_ hyperparameters_ signal_to_noise_ log_likelihood_ converged_",
}


def test_each_release_has_a_record():
    assert {"format1", "format1_1d7eae0"} <= {folder.name for folder in RECORDS}


@pytest.mark.parametrize("record", RECORDS, ids=lambda folder: folder.name)
def test_the_version_is_above_each_releases(record, tmp_path):
    provenance = json.loads((unpack(record, "small", tmp_path) / "provenance.json").read_text())
    assert Version(tc.__version__) > Version(provenance["versions"]["tempoclust"])


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == tc.__version__


@each_stored_folder
def test_a_released_result_folder_opens_whole(record, case, tmp_path):
    out = unpack(record, case, tmp_path)
    result = tc.load(out)
    now = interface.members(tc.example(), result)
    for name, before in (pair for release in promised("members") for pair in release.items()):
        assert set(before) <= set(now[name]), name
    for name in ("genes", "samples", "enrichment", "differences", "rhythms"):
        if (out / f"{name}.tsv").exists():
            assert getattr(result, name).shape == table(out / f"{name}.tsv").shape
    assert result.data.values == pytest.approx(
        table(out / "normalised.tsv").iloc[:, 1:].to_numpy(), nan_ok=True
    )
    assert len(tc.plot.clusters(result).axes) == result.genes["cluster"].nunique()
    assert tc.plot.gene(result, result.data.genes[0]).axes[0].lines
    if result.differences is not None:
        assert tc.plot.overview(result, differences=True).axes[0].images
    pyplot.close("all")


def test_exported_names_take_their_arguments_and_need_no_others():
    now = interface.python_interface(tc)
    for name, before in (pair for release in promised("python") for pair in release.items()):
        for argument, was in before.items():
            assert was["position"] in (None, now[name][argument]["position"]), (name, argument)
        required = {key for key, one in now[name].items() if one["default"] == "required"}
        assert all(before[key]["default"] == "required" for key in required), name


@pytest.mark.parametrize("name", MEMBERS)
def test_fitted_estimators_have_their_documented_members(name):
    data = tc.prepare(tc.read(TOY / "expression.tsv")).take(slice(30))
    model = getattr(tc, name)(**({} if name == "GeneGP" else {"n_clusters": 2})).fit(data)
    assert [member for member in MEMBERS[name].split() if not hasattr(model, member)] == []


def test_flags_and_their_choices_remain():
    now = interface.flags(commands)
    for command, flags in (pair for release in promised("flags") for pair in release.items()):
        for flag, choices in flags.items():
            assert set(choices) <= set(now[command][flag]), (command, flag)


def test_config_keys_targets_and_the_keys_of_inspect_remain(tmp_path):
    now = {
        "config": interface.config_keys(ROOT),
        "rules": interface.rule_names(snakemake(tmp_path, "--list-rules").stdout),
        "inspect": json.loads(tempoclust("inspect", TOY / "expression.tsv", "--json").stdout),
    }
    for part, found in now.items():
        assert {name for release in promised(part) for name in release} - set(found) == set()


@each_stored_folder
def test_a_released_result_folder_is_taken_over(record, case, tmp_path):
    out = unpack(record, case, tmp_path)
    (out / "notes.txt").write_text("mine")
    before, design = table(out / "genes.tsv"), table(out / "samples.tsv")
    config = (out / "config.yaml").read_text()

    tempoclust(*CASES[case][1].split(), cwd=tmp_path)
    assert broken_files(out, case) == {}
    assert (out / "notes.txt").read_text() == "mine"
    kept = ["gene", "kmeans"] if case == "small" else ["gene"]
    assert table(out / "genes.tsv")[kept].equals(before[kept])
    assert table(out / "samples.tsv")[design.columns].equals(design)
    assert str(tmp_path) in (out / "provenance.json").read_text(), "nothing was run"

    design.to_csv(tmp_path / "stored.tsv", sep="\t", index=False)
    again = tc.read(tmp_path / "table.tsv", tmp_path / "stored.tsv")
    assert again.samples.tolist() == design["sample"].tolist()
    written_in = config.partition("/table.tsv")[0].rpartition(" ")[2]
    (tmp_path / "stored.yaml").write_text(config.replace(written_in, str(tmp_path)))
    command = [sys.executable, "-m", "snakemake", "datasets", "--snakefile", ROOT / "Snakefile"]
    plan = execute(*command, "--configfile", "stored.yaml", "--dry-run", cwd=tmp_path).stdout
    assert "fit_consensus" in plan
