import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from support.courses import awkward, seeds
from tempoclust.stats import least_squares
from tempoclust.stats.designs import course_design, level_design
from tempoclust.stats.least_squares import Term, centred_with_weights, regressions, residuals
from tempoclust.stats.moderation import variance_prior
from tempoclust.stats.multiple_testing import benjamini_hochberg, fisher_combination


@given(seeds)
def test_residuals_equal_a_weighted_regression_for_each_gene(seed):
    data = awkward(seed)
    values, weights, _ = centred_with_weights(data.values)
    weights = weights * np.random.default_rng(seed).uniform(0.2, 5, weights.shape)
    design = data.points.membership
    fits = residuals(values, weights, [Term(level_design(data)), Term(design)])
    roots = np.broadcast_to(np.sqrt(weights), values.shape)
    for row, root, squares, df in zip(values, roots, *fits, strict=True):
        coefficients, _, rank, _ = np.linalg.lstsq(design * root[:, None], row * root)
        expected = ((root * (row - design @ coefficients)) ** 2).sum()
        assert squares == pytest.approx(expected, abs=1e-7 * (row**2).sum())
        assert df == (root > 0).sum() - rank


@given(seeds)
def test_a_penalty_is_a_random_effect(seed):
    rng = np.random.default_rng(seed)
    design, groups = rng.normal(size=(12, 3)), np.eye(4)[rng.integers(4, size=12)]
    values, weights = rng.normal(size=(5, 12)), rng.uniform(0.5, 2, (5, 12))
    ((_, fit),) = regressions(values, weights, [Term(groups, 0.5), Term(design)], keep=3)
    for gene, (coefficients, covariance) in enumerate(zip(*fit.estimates(), strict=True)):
        precision = np.linalg.inv(np.diag(1 / weights[gene]) + 2 * groups @ groups.T)
        expected = np.linalg.inv(design.T @ precision @ design)
        np.testing.assert_allclose(covariance, expected, atol=1e-7)
        np.testing.assert_allclose(
            coefficients, expected @ design.T @ precision @ values[gene], atol=1e-7
        )


def test_the_size_of_the_chunks_changes_nothing(monkeypatch):
    data = awkward(3).take(np.zeros(100, dtype=int))
    rng = np.random.default_rng(0)
    given = rng.normal(size=data.values.shape), rng.uniform(0.5, 2, data.values.shape)
    whole = residuals(*given, [Term(course_design(data))])
    monkeypatch.setattr(least_squares, "CHUNK_CELLS", 1)
    np.testing.assert_allclose(residuals(*given, [Term(course_design(data))]), whole)


def test_the_prior_of_the_variances_is_recovered_with_its_trend():
    rng = np.random.default_rng(0)
    levels, df = rng.random(20_000), rng.integers(2, 7, 20_000).astype(float)
    scales = 0.3 * np.exp(-levels)
    prior = variance_prior(scales * 8 / rng.chisquare(8, 20_000) * rng.chisquare(df), df, levels)
    np.testing.assert_allclose(prior.df, 8, rtol=0.15)
    np.testing.assert_allclose(prior.values, scales, rtol=0.1)


def test_for_counts_the_priors_degrees_of_freedom_follow_the_level():
    rng = np.random.default_rng(0)
    levels, df = rng.random(20_000), np.full(20_000, 12.0)
    true_df = 16 - 12 * levels
    squares = true_df / rng.chisquare(true_df) * rng.chisquare(df)
    assert np.median(np.abs(variance_prior(squares, df, levels, True).df / true_df - 1)) < 0.1


@given(seeds)
def test_the_adjustment_is_scipys(seed):
    p_values = np.random.default_rng(seed).random(30) ** 3
    adjusted = benjamini_hochberg(np.append(p_values, np.nan))
    np.testing.assert_allclose(adjusted, [*stats.false_discovery_control(p_values), np.nan])


def test_the_combination_is_scipys():
    combined = fisher_combination(
        *np.array([[0.02, 0.3, np.nan], [0.4, np.nan, np.nan], [0, 0, 0]])
    )
    np.testing.assert_allclose(combined, [stats.combine_pvalues([0.02, 0.4]).pvalue, 0.3, np.nan])
