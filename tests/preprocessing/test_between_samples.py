import numpy as np
import pytest
from hypothesis import given, settings

import tempoclust as tc
from support.assays import PROGRESS, course, expression, log_intensities
from support.courses import seeds
from tempoclust.preprocessing.between_samples import quantile_normalised, sample_shifts
from tempoclust.preprocessing.core import run_steps
from tempoclust.preprocessing.log_scale import LogScale
from tempoclust.settings import Settings
from tempoclust.simulate.families import draw_set

FROM_LOGS = {
    "log": lambda logs: logs,
    "cq": lambda logs: 50 - logs,
    "linear": np.exp2,
    "intensity": np.exp2,
    "ratio": np.exp2,
}


def centred(values):
    return values - values.mean()


def panel(rng, n_genes=60):
    return 8 + rng.uniform(1, 3, (n_genes, 1)) * PROGRESS + expression(rng, n_genes, changing=0)


@pytest.mark.parametrize("kind", FROM_LOGS)
def test_unequal_loading_is_removed(kind):
    rng = np.random.default_rng(0)
    logs, loading = log_intensities(rng, 300), rng.normal(0, 0.6, 18)
    prepared = run_steps(course(FROM_LOGS[kind](logs + loading)), Settings(values=kind))
    assert np.abs(centred(prepared.logs.values - logs)).max() < 0.08
    assert "normalised by their median ratios" in " ".join(prepared.steps)


def test_clusters_keep_their_shapes_where_no_gene_is_flat():
    rng = np.random.default_rng(0)
    shapes = np.repeat([2 * PROGRESS, -2 * PROGRESS, 0.9 * np.sin(np.pi * PROGRESS)], 20, axis=0)
    logs = shapes + rng.normal(0, 0.1, shapes.shape) + rng.normal(0, 1, 18)
    levelled = tc.prepare(course(logs), standardise=False).values
    expected = shapes - shapes.mean(axis=0)
    assert np.abs(centred(levelled - expected)[:20].mean(axis=0)).max() < 0.08


def test_loading_is_found_without_replicates():
    logs = log_intensities(np.random.default_rng(0), 300)[:, ::3]
    loading = np.array([0.5, -0.6, 0.9, -0.3, 0.4, -0.9])
    shifts = sample_shifts(tc.TimeCourse(logs + loading, range(6)), "auto")
    np.testing.assert_allclose(shifts.amounts, loading, atol=0.08)


@pytest.mark.parametrize("columns", [slice(None), slice(None, None, 3)])
def test_a_drift_of_a_whole_genome_is_removed(columns):
    data = course(log_intensities(np.random.default_rng(0), 2500) + PROGRESS).take(samples=columns)
    np.testing.assert_allclose(
        sample_shifts(data, "auto").amounts, centred(PROGRESS[columns]), atol=0.03
    )


def test_dim_proteins_that_a_weak_sample_lacks_do_not_bias_its_level():
    rng = np.random.default_rng(0)
    loading = centred(rng.normal(0, 1, 18))
    logs = log_intensities(rng) + loading
    shifts = sample_shifts(course(np.where(logs < 22, np.nan, logs)), "auto")
    np.testing.assert_allclose(shifts.amounts, loading, atol=0.06)


@settings(max_examples=15)
@given(seeds)
def test_samples_of_one_level_are_left_as_they_are(seed):
    rng = np.random.default_rng(seed)
    data = course(log_intensities(rng, rng.integers(5, 300), noise=rng.uniform(0.05, 1)))
    assert not sample_shifts(data, "auto").amounts.any()


@pytest.mark.parametrize("n_genes", [60, 2500])
@pytest.mark.parametrize("columns", [slice(None), slice(None, None, 3)])
def test_genes_that_all_rise_are_left_alone_with_a_warning(n_genes, columns):
    rng = np.random.default_rng(0)
    shapes = PROGRESS ** rng.lognormal(0, 1, (n_genes, 1))
    logs = 8 + rng.uniform(1, 5, (n_genes, 1)) * shapes + expression(rng, n_genes, 0, 0.1)
    data = course(logs).take(samples=columns)
    prepared = run_steps(data, Settings(filter="none"))
    np.testing.assert_array_equal(prepared.logs.values, data.values)
    assert "taken as real" in prepared.warnings[0]


def test_a_rising_panel_keeps_its_rise_while_its_replicates_are_levelled():
    rng = np.random.default_rng(0)
    loading = np.tile([-0.3, 0, 0.3], 6)
    shifts = sample_shifts(course(panel(rng) + loading), "auto")
    np.testing.assert_allclose(shifts.amounts, loading, atol=0.08)


@pytest.mark.parametrize("family", ["few clusters", "few times", "low noise", "unequal sizes"])
def test_clusters_are_not_taken_for_loading(family):
    assert {sample_shifts(draw_set(family, n)[0], "auto").method for n in range(20, 40)} == {"none"}


def test_the_order_of_rows_and_columns_does_not_matter():
    rng = np.random.default_rng(0)
    data = course(log_intensities(rng, 11_000) + rng.normal(0, 0.5, 18))
    columns = rng.permutation(18)
    np.testing.assert_allclose(
        sample_shifts(data.take(rng.permutation(11_000), columns), "auto").amounts,
        sample_shifts(data, "auto").amounts[columns],
    )


def test_the_choice_can_be_overruled():
    rng = np.random.default_rng(0)
    loaded = course(panel(rng) + rng.normal(0, 1, 18))
    np.testing.assert_array_equal(
        tc.prepare(loaded, normalise="none", standardise=False).values, loaded.values
    )
    levelled = tc.prepare(course(panel(rng)), normalise="median", standardise=False).values
    assert np.ptp(levelled.mean(axis=0)) < 0.2


def test_quantiles_are_the_means_of_the_sorted_columns():
    logs = np.random.default_rng(0).normal(0, [1, 2, 3], (50, 3))
    expected = np.sort(logs, axis=0).mean(axis=1)[logs.argsort(axis=0).argsort(axis=0)]
    np.testing.assert_allclose(quantile_normalised(logs)[0], expected)


def test_quantiles_keep_ties_and_missing_values():
    logs = np.array([[1, 1, 4], [2, np.nan, 4.0]]).T
    np.testing.assert_allclose(
        quantile_normalised(logs)[0].T, [[1.75, 1.75, 4], [1.5, np.nan, 4.0]]
    )


@pytest.mark.parametrize("normalise", ["auto", "median", "quantile"])
@pytest.mark.parametrize("kind", FROM_LOGS)
def test_every_transform_is_undone(kind, normalise):
    rng = np.random.default_rng(0)
    values = FROM_LOGS[kind](log_intensities(rng, 80) + rng.normal(0, 0.6, 18))
    values[rng.random(values.shape) < 0.05] = np.nan
    values[:, 7] = np.nan
    scale = LogScale(course(values), Settings(values=kind, min_count=0, normalise=normalise))
    np.testing.assert_allclose(scale.undo(scale.logs), values)


def test_a_value_is_imputed_at_its_samples_level():
    rng = np.random.default_rng(0)
    logs = log_intensities(rng, 80, noise=0.05) + rng.normal(0, 1, 18)
    hidden = rng.random(logs.shape) < 0.03
    filled = tc.impute(course(np.where(hidden, np.nan, 2**logs)), "linear")
    assert np.abs(np.log2(filled.values) - logs).max() < 0.3


def test_levels_that_span_twofold_are_not_called_alike():
    values = np.random.default_rng(0).normal(0, 8, (120, 12))
    step = sample_shifts(tc.TimeCourse(values, range(12), kind="log"), "auto").note.text
    assert "differ little beside the scatter" in step
