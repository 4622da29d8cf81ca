"""Past a size, methods work on a sample. Here that size is made small."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from support.courses import waves
from tempoclust import HGP, SSC, Consensus, GeneGP, SplineMixture, TimeCourse, TimeSync
from tempoclust.methods.baselines.gmm import GaussianMixture
from tempoclust.methods.registry import METHODS

SAMPLED = {
    "ssc": {"search_up_to": 60},
    "splines": {"search_up_to": 60},
    "gmm": {"search_up_to": 60},
    "kmeans": {"search_up_to": 60},
    "timesync": {"search_up_to": 60, "exact_up_to": 30, "n_references": 40},
    "caged": {"exact_up_to": 60},
}


@pytest.mark.parametrize("name", SAMPLED)
def test_a_sample_finds_the_planted_clusters_in_any_order_and_with_any_threads(name):
    data, truth = waves(sizes=(80, 80, 80), times=np.tile(range(10), 2), noise=0.15, gaps=0.03)
    values = data.values + 6 * truth[:, None]
    model = METHODS[name].estimator(max_clusters=5, **SAMPLED[name])
    labels = model.fit(TimeCourse(values, data.times)).labels_
    assert adjusted_rand_score(truth, labels) == 1
    assert any("random 60 genes" in note for note in model.notes_)
    curves = model.curves()
    if METHODS[name].threaded:
        model.set_params(n_jobs=2)
    model.fit(TimeCourse(values[::-1], data.times))
    np.testing.assert_array_equal(model.labels_[::-1], labels)
    assert model.curves().equals(curves)


@pytest.mark.parametrize("estimator", [SSC, SplineMixture, GaussianMixture])
def test_em_from_a_sample_ends_where_em_on_all_genes_does(estimator):
    data, _ = waves(sizes=(80, 80, 80), noise=0.8, gaps=0.05)
    sampled, whole = (estimator(3, search_up_to=size).fit(data) for size in (60, 240))
    assert sampled.statistics_["bic"] == pytest.approx(whole.statistics_["bic"], abs=0.1)


@pytest.mark.parametrize("name", SAMPLED)
def test_a_time_or_a_condition_may_be_missing_from_the_sample(name):
    conditions = np.repeat(["wt", "ko"], [10, 3])
    data, _ = waves(sizes=(300, 300), times=[*range(10), 0, 4, 9], conditions=conditions)
    values = data.values.copy()
    values[1:, 9:] = np.nan
    model = METHODS[name].estimator(2, **SAMPLED[name]).fit(data.with_values(values, "log"))
    assert set(model.curves()["condition"]) == {"wt", "ko"}
    assert np.isfinite(model.curves()["mean"]).all()


def test_genes_outside_the_sample_get_their_own_delays():
    times, delays = np.linspace(0, 1, 20), np.linspace(-0.08, 0.08, 200)
    data = TimeCourse(np.exp(-(((times - 0.5 - delays[:, None]) / 0.15) ** 2)), times)
    model = TimeSync(1, **SAMPLED["timesync"]).fit(data)
    assert np.corrcoef(model.delays_, delays)[0, 1] > 0.98


def test_the_shares_of_variance_may_be_those_of_a_sample():
    data, _ = waves()
    model = HGP(3, variance_genes=7).fit(data)
    table = model.tables()["variance"].set_index("gene")
    expected = GeneGP(n_starts=2).fit(data).variance_shares_.loc[table.index, "noise"]
    assert len(table) == 7
    np.testing.assert_allclose(table["noise_share"], expected, atol=1e-4)
    assert any("random 7 genes" in note for note in model.notes_)


def test_threads_change_no_part_of_the_consensus():
    data, _ = waves(sizes=(80, 80, 80), times=np.tile(range(10), 2), noise=0.9)
    one, two = (Consensus(search_up_to=150, n_jobs=count).fit(data) for count in (1, 2))
    np.testing.assert_equal(one.describe(), two.describe())
    assert one.statistics_["replication"] is not None
