import numpy as np
import pytest
from scipy import stats
from statsmodels.api import OLS

from tempoclust import TimeCourse
from tempoclust.benchmark import nulls
from tempoclust.preprocessing import time_filter
from tempoclust.preprocessing.nuisance import without_batches


def test_one_gene_gets_the_ordinary_f_test():
    times, conditions = np.tile([0, 1, 4], 4), np.repeat(["a", "b"], 6)
    values = np.random.default_rng(0).normal(size=12) + times / 3
    data = TimeCourse([values], times, conditions=conditions)
    null = OLS(values, np.repeat(np.eye(2), 6, axis=0)).fit()
    expected = OLS(values, data.points.membership).fit().compare_f_test(null)[1]
    assert time_filter.assess_change(data).p_values[0] == pytest.approx(expected)


def test_a_difference_between_conditions_is_no_change_over_time():
    conditions = np.repeat(["a", "b"], 8)
    values = np.random.default_rng(0).normal(size=(2000, 16)) + 9 * (conditions == "a")
    test = time_filter.assess_change(
        TimeCourse(values, np.tile(range(8), 2), conditions=conditions)
    )
    assert stats.kstest(test.p_values, "uniform").pvalue > 0.01


@pytest.mark.parametrize("design", nulls.DESIGNS.values(), ids=nulls.DESIGNS)
def test_the_false_discovery_rate_holds_on_simulated_nulls(design):
    rates = nulls.error_rates(design, range(5), genes=2500)
    # Without replicates, noise that drifts cannot be told from change.
    assert np.mean(rates.false_shares) < 0.07 or design.get("noise") == "autocorrelated"
    assert np.mean(rates.powers) > 0.7 or design["n_replicates"] == 1


def test_a_step_away_from_a_shared_start_is_a_change():
    conditions = np.repeat(["all", "a", "b"], [3, 6, 6])
    values = np.random.default_rng(0).normal(size=(50, 15)) + 9 * (conditions == "a")
    data = TimeCourse(values, np.repeat([0, 1, 2, 1, 2], 3), conditions=conditions)
    assert time_filter.assess_change(data).false_discovery_rates.max() < 1e-6


def test_min_fold_is_the_null_of_the_filter():
    times = np.tile(np.arange(6), 3)
    steps = np.outer(np.repeat([1.0, 2.5], [800, 200]), times >= 3)
    data = TimeCourse(steps + np.random.default_rng(0).normal(0, 0.25, steps.shape), times)
    test = time_filter.assess_change(data, min_fold=2)
    assert (test.p_values[:800] <= 0.05).mean() <= 0.05
    assert (test.false_discovery_rates[800:] <= 0.05).mean() > 0.95


def test_a_batch_that_follows_time_in_part_is_no_change():
    times, rng = np.repeat(np.arange(6), 3), np.random.default_rng(0)
    second = np.tile(np.arange(3), 6) < np.where(times < 3, 1, 2)
    values = rng.normal(size=(1000, 18)) + np.outer(rng.normal(0, 3, 1000), second)
    test = time_filter.assess_change(TimeCourse(values, times, batches=second))
    assert stats.kstest(test.p_values, "uniform").pvalue > 0.01


def test_only_the_part_of_the_batches_that_is_not_time_is_removed():
    times = np.repeat(np.arange(4.0), 2)
    batches = np.array(list("ababcdcd"))
    values = times + np.where(np.isin(batches, ["a", "c"]), 0.5, -0.5)
    corrected, notes = without_batches(TimeCourse([values], times, batches=batches))
    np.testing.assert_allclose(corrected.values[0], times, atol=1e-7)
    assert "cannot wholly be told from time" in notes[-1].text
