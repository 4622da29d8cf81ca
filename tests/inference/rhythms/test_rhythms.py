import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.api import OLS

from tempoclust import InputError, TimeCourse
from tempoclust.inference.rhythms.core import rhythms
from tempoclust.preprocessing.core import prepare
from tempoclust.preprocessing.nuisance import without_levels
from tempoclust.preprocessing.time_filter import assess_change
from tempoclust.stats.period import parse_period, period_hint

HOURS = np.tile(np.arange(0, 48, 4.0), 2)


def wave(phase, amplitude=1.0, hours=HOURS):
    return amplitude * np.cos(2 * np.pi * (hours - phase) / 24)


def two_genotypes(pairs, size=100):
    means = np.repeat([np.concatenate(pair) for pair in pairs], size, axis=0)
    values = 8 + means + np.random.default_rng(0).normal(0, 0.25, means.shape)
    conditions = np.repeat(["wt", "ko"], len(HOURS))
    return TimeCourse(values, np.tile(HOURS, 2), conditions=conditions, time_unit="h", kind="log")


def test_one_gene_gets_the_harmonic_regression_of_statsmodels():
    rng = np.random.default_rng(0)
    hours = np.sort(rng.uniform(-10, 50, 15))
    values = 5 + wave(19, 0.6, hours) + rng.normal(0, 0.4, 15)
    values[3] = np.nan
    design = np.column_stack([np.ones(15), wave(0, 1, hours), wave(6, 1, hours)])
    fit = OLS(values, design, missing="drop").fit()
    row = rhythms(TimeCourse([values], hours, kind="log"), 24).iloc[0]
    assert row["p_value"] == pytest.approx(fit.f_pvalue)
    np.testing.assert_allclose(
        wave(row["phase"], row["amplitude"], hours), design[:, 1:] @ fit.params[1:], atol=1e-7
    )


def test_a_change_of_rhythm_is_tested_and_named():
    cases = {
        "": (wave(6), wave(6) + 3),
        "lost": (wave(6), wave(6, 0)),
        "gained": (wave(6, 0), wave(6)),
        "shifted": (wave(22), wave(2)),
        "weaker": (wave(6, 2), wave(6)),
        "stronger": (wave(6), wave(6, 2)),
    }
    table = rhythms(two_genotypes(cases.values()), "1 day", normalise="none")
    assert list(table)[:6] == ["gene", "condition", "p_value", "fdr", "phase", "amplitude"]
    assert table["condition"].tolist() == ["wt"] * 600 + ["ko"] * 600
    planted, knockout = np.repeat(list(cases), 100), table[600:]
    for change in cases:
        assert (knockout["change"][planted == change] == change).mean() > 0.85, change
    assert knockout["phase_shift"][planted == "shifted"].median() == pytest.approx(4, abs=0.2)
    assert knockout["phase"][planted == "shifted"].median() == pytest.approx(2, abs=0.2)
    assert stats.kstest(knockout["change_p_value"][planted == ""], "uniform").pvalue > 0.001
    assert stats.kstest(knockout["p_value"][planted == "lost"], "uniform").pvalue > 0.001
    json.dumps(table.attrs, allow_nan=False)


def test_min_fold_is_of_the_peak_over_the_trough():
    data = two_genotypes([(wave(3, 0.5), wave(3, 1))], size=400)
    table = rhythms(data, 24, min_fold=2, normalise="none")
    assert (table["p_value"][:400] <= 0.05).mean() <= 0.05
    assert (table["fdr"][400:] <= 0.05).all()


def test_the_filter_keeps_a_rhythm_in_any_condition_and_no_other_change():
    twice_a_day = wave(0, 1, 2 * HOURS)
    data = two_genotypes([(wave(6, 0), wave(6)), (twice_a_day, twice_a_day + 2)])
    assert (assess_change(data).false_discovery_rates <= 0.05).all()
    kept = assess_change(data, period=24).false_discovery_rates <= 0.05
    assert kept.tolist() == [True] * 100 + [False] * 100


def test_the_filter_keeps_just_the_genes_that_the_table_calls_rhythmic():
    data = two_genotypes([(wave(6, size), wave(6, 0)) for size in (0, 0.15, 0.2, 0.3)])
    table = rhythms(data, 24, normalise="none")
    rhythmic = set(table["gene"][table["fdr"] <= 0.05])
    assert 100 < len(rhythmic) < 300
    assert set(prepare(data, period=24, normalise="none").genes) == rhythmic


def test_levels_are_removed_without_bending_a_partly_sampled_rhythm():
    data = two_genotypes([(wave(6, 2), wave(6, 2) + 5)], size=200)
    data = data.take(samples=(data.conditions == "wt") | (data.times <= 12))
    left = without_levels(data, 24).values.mean(axis=0) - wave(6, 2, data.times)
    assert np.ptp(left) < 0.15


@pytest.mark.parametrize(
    ("period", "unit", "number"),
    [
        (24, "min", 24),
        ("24h", "min", 1440),
        ("1.5 days", "h", 36),
        ("24h", None, 24),
        ("90", "h", 90),
    ],
)
def test_a_period_is_put_in_the_unit_of_the_times(period, unit, number):
    assert parse_period(period, unit) == number


@pytest.mark.parametrize(
    "period", [0, -24, "daily", "24 parsecs", "1.2.3", True, None, 4, 8, "24d"]
)
def test_an_unusable_period_is_refused(period):
    with pytest.raises(InputError, match="period"):
        rhythms(two_genotypes([(wave(6), wave(6))], size=3), period)


def test_circadian_times_suggest_a_period():
    assert "period=" in period_hint(["ZT2", "ZT6"]).remedy
    assert "period=" in period_hint(["Liver_CT0_A", "Liver_CT4_A", "Liver_CT12_A"]).remedy
    assert period_hint(["CT1", "CT2", "CT3", "INFECT12", "ACT24"]) is None


def test_prepare_keeps_the_rhythmic_genes_and_drops_the_conditions_levels():
    data = two_genotypes([(wave(6), wave(6) + 4), (wave(6, 0), wave(6, 0) + 4)])
    prepared = prepare(data, period="24h", normalise="none", standardise=False)
    assert 100 <= prepared.n_genes < 110
    wild_type, knockout = np.split(prepared.values[:100].mean(axis=0), 2)
    np.testing.assert_allclose(knockout, wild_type, atol=0.15)


def test_the_liver_clock_stops_without_bmal1(mirror):
    files = ("aviram2021_wt.csv", "aviram2021_bmal1_ko.csv")
    table = pd.concat([pd.read_csv(mirror / name, index_col=0) for name in files], axis=1).dropna()
    design = table.columns.str.extract(r"Liver_(\w+)_DD_CT(\d+)_(.)")
    data = TimeCourse(table, design[1].astype(float), table.index, design[2], design[0])
    waves = rhythms(data, 24).set_index(["condition", "gene"])
    clock = ["Arntl", "Dbp", "Nr1d1"]
    np.testing.assert_allclose(waves.loc["WT"].loc[clock, "phase"], [23, 10, 7], atol=1.5)
    assert waves.loc["BMALKO"].loc[clock, "change"].tolist() == ["lost"] * 3
