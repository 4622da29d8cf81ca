"""A design means the same whatever its levels are called, and however it is given."""

import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tempoclust as tc
from support.running import tempoclust
from tempoclust.preprocessing.time_filter import assess_change

LABELS = st.text("abXY12_-+/(). ", min_size=1, max_size=8).map(lambda text: f"q{text}z")


def experiment(groups):
    """`groups` has each genotype's treatments. A genotype has one untreated start."""
    rows = [(name, "untreated", "0h") for name in groups]
    rows += [(name, drug, f"{h}h") for name in groups for drug in groups[name] for h in (2, 6, 24)]
    rows = [(*row, replicate) for row in rows for replicate in (1, 2, 3)]
    sheet = pd.DataFrame(rows, columns=["genotype", "treatment", "time", "replicate"])
    sheet.insert(0, "sample", [f"s{number:02}" for number in range(len(sheet))])
    values = np.random.default_rng(0).normal(8, 0.2, (40, len(sheet)))
    last = (sheet.genotype == rows[-1][0]) & (sheet.treatment == rows[-1][1])
    values[:10, last] += 3
    return pd.DataFrame(values, [f"g{n}" for n in range(40)], sheet["sample"].tolist()), sheet


def p_values(groups):
    """By the first sample that a condition has to itself, against the first condition."""
    data = tc.read(*experiment(groups))
    own = data.times > 0
    firsts = dict(zip(data.conditions[own][::-1], data.samples[own][::-1], strict=True))
    table = tc.differences(data, min(firsts, key=firsts.get), cluster=False, normalise="none")
    return (
        table.assign(of=table.condition.map(firsts)).set_index(["of", "gene"]).p_value.sort_index()
    )


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(LABELS, min_size=4, max_size=4, unique_by=lambda text: "".join(text.lower().split()))
)
def test_renaming_levels_changes_only_labels(names):
    plain = p_values({"alpha": ["heat", "salt"], "beta": ["heat", "salt"]})
    renamed = p_values(dict.fromkeys(names[:2], names[2:]))
    assert plain.notna().all()
    pd.testing.assert_series_equal(renamed, plain, rtol=1e-6)


@pytest.mark.parametrize("second", ["rescue", "KO_rescue", "KO_untreated"])
def test_each_genotype_starts_from_its_own_untreated_samples(second):
    data = tc.read(*experiment({"KO": ["LPS"], second: ["LPS"]}))
    table = tc.differences(data, cluster=False, normalise="none")
    assert len(set(data.conditions)) == 2
    assert set(table.query("fdr < 0.001").gene) == {f"g{n}" for n in range(10)}


@pytest.mark.parametrize("control", ["vehicle", "DMSO", "PBS", "mock", "ctrl"])
def test_any_control_at_the_first_time_alone_is_a_shared_start(control):
    table, sheet = experiment({"wt": ["drugA", "drugB"]})
    data = tc.read(table, sheet.replace("untreated", control))
    assert data.sheet.series == ["drugA", "drugB"]
    assert data.sheet.start_of("drugA", "drugB").sum() == 3


def test_each_factor_has_its_own_reference_and_every_column_is_kept():
    table, sheet = experiment({"KO": ["LPS", "PBS"], "WT": ["LPS", "PBS"]})
    samples = tc.read(table, sheet.assign(rin=np.arange(len(sheet)))).sheet
    assert samples.levels[samples.reference().name] == ["WT", "PBS"]
    assert set(samples.columns) == {"genotype", "treatment", "rin"}


@pytest.mark.parametrize(("mutant", "drug"), [("KO", "LPS"), ("KO", "anti-CD3"), ("Abc-1", "LPS")])
def test_factors_in_names_arrive_like_those_of_a_sheet(mutant, drug):
    parts = itertools.product([mutant, "WT"], [drug, "mock"], ["0h", "2h", "6h"], ["r1", "r2"])
    names = ["_".join(one) for one in parts]
    table = pd.DataFrame(np.random.default_rng(0).normal(8, 1, (9, 24)), list("abcdefghi"), names)
    assert tc.read(table).sheet.levels["WT_mock"] == ["WT", "mock"]


def test_the_values_do_not_change_what_a_sheet_means():
    table, sheet = experiment({"a": ["LPS"], "b": ["LPS"]})
    sheet = sheet[["sample", "time"]].assign(flask=sheet.genotype)
    table.loc[:, ((sheet.flask == "b") & (sheet.time == "6h")).to_numpy()] += np.arange(40)[:, None]
    with pytest.warns(UserWarning, match="flask.*condition_column="):
        assert set(tc.read(table, sheet).conditions) == {"all"}


def test_a_stored_sheet_with_a_start_for_each_genotype_reads_back():
    table, sheet = experiment({"KO": ["heat", "salt (1 M)"], "WT": ["heat", "salt (1 M)"]})
    data = tc.read(table, sheet)
    again = tc.read(table, data.design())
    pd.testing.assert_frame_equal(
        again.to_frame().sort_index(axis=1), data.to_frame().sort_index(axis=1)
    )
    assert again.sheet.start_of().sum() == data.sheet.start_of().sum() == 12


def wells():
    names = [
        f"{time}h_r{rep}_tech{well}" for time in (0, 2, 6) for rep in (1, 2) for well in (1, 2)
    ]
    values = np.random.default_rng(0).integers(20, 30, (6, 12))
    return pd.DataFrame(values, list("abcdef"), names)


def test_technical_repeats_are_merged_as_the_kind_that_was_given():
    table = wells()
    table.iloc[0, 1] = 0
    prepared = tc.prepare(tc.read(table), values="intensity", normalise="none", standardise=False)
    assert 2 ** prepared.values[0, 0] == pytest.approx(table.iloc[0, 0])
    assert 2 ** prepared.values[1, 0] == pytest.approx(table.iloc[1, :2].mean())


def test_one_technical_repeat_can_be_dropped():
    table, options = wells(), {"values": "log", "normalise": "none", "standardise": False}
    prepared = tc.prepare(tc.read(table), drop_samples=["0h_r1_tech2"], **options)
    assert prepared.values[:, 0].tolist() == table["0h_r1_tech1"].tolist()


def test_subjects_cost_no_column_each():
    rng, subjects = np.random.default_rng(0), np.repeat(np.arange(666), 3)
    counts = rng.poisson(2 ** (8 + rng.normal(0, 0.4, (50, 666))[:, subjects]))
    data = tc.TimeCourse(counts, [0, 7, 14] * 666, None, subjects, subjects % 2, kind="counts")
    tracemalloc.start()
    table = tc.differences(data, cluster=False)
    change = assess_change(data.with_values(np.log2(counts), "log"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300e6
    assert table.attrs["correlation"]["over_time"] > 0.8
    assert min(table.fdr.min(), change.false_discovery_rates.min()) > 0.01


def test_a_drafted_sheet_keeps_each_genotypes_start(tmp_path):
    table, sheet = experiment({"KO": ["heat", "salt"], "WT": ["heat", "salt"]})
    table.to_csv(tmp_path / "t.csv")
    sheet.to_csv(tmp_path / "s.csv", index=False)
    tempoclust("inspect", "t.csv", "--samples", "s.csv", "--write-samples", "d.tsv", cwd=tmp_path)
    assert tc.read(table, tmp_path / "d.tsv").sheet.start_of().sum() == 12


def test_a_mitogen_is_no_untreated_start():
    table, sheet = experiment({"wt": ["drugA", "drugB"]})
    assert not tc.read(table, sheet.replace("untreated", "ConA")).sheet.start_of().any()


def test_a_factor_may_be_headed_condition():
    table, sheet = experiment({"KO": ["LPS", "PBS"], "WT": ["LPS", "PBS"]})
    sheet = sheet.rename(columns={"treatment": "condition"})
    samples = tc.read(table, sheet, condition_column=["genotype", "condition"]).sheet
    assert samples.levels["WT_PBS"] == ["WT", "PBS"]


def test_edits_and_subsets_of_merged_repeats_are_honoured():
    options = {"values": "log", "normalise": "none", "standardise": False}
    data = tc.read(wells())
    part = tc.prepare(data.take(slice(3), slice(5)), **options)
    np.testing.assert_array_equal(part.values, tc.prepare(data, **options).values[:3, :5])
    data.values[0, 0] = 47
    assert tc.prepare(data, **options).values[0, 0] == 47


def test_replicates_of_one_donor_are_not_independent():
    rows = list(itertools.product(range(8), (0, 2, 4), (1, 2, 3)))
    sheet = pd.DataFrame(rows, columns=["donor", "time", "replicate"])
    sheet = sheet.assign(sample=[f"s{n}" for n in sheet.index], condition=sheet.donor % 2)
    rng = np.random.default_rng(0)
    values = rng.normal(8, 0.5, (300, 8))[:, sheet.donor] + rng.normal(0, 0.3, (300, 72))
    table = pd.DataFrame(values, [f"g{n}" for n in range(300)], sheet["sample"].tolist())
    data = tc.read(table, sheet)
    for one in (data, tc.read(table, data.design())):
        assert (tc.differences(one, cluster=False).fdr < 0.05).sum() <= 1
