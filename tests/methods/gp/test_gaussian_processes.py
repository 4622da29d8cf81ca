import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal
from sklearn.gaussian_process.kernels import RBF, Matern
from sklearn.metrics import adjusted_rand_score

import tempoclust as tc
from support.courses import seeds
from tempoclust.methods.gp.cluster_likelihood import (
    ClusterProcesses,
    merge_greedily,
    move_scores,
    sizes_and_sums,
)
from tempoclust.methods.gp.gene_likelihood import GeneProcesses
from tempoclust.preprocessing.core import run_steps
from tempoclust.settings import Settings
from tempoclust.simulate.curves import smooth_clusters

KERNELS = {
    "squared_exponential": RBF,
    "matern32": lambda length: Matern(length, nu=1.5),
    "matern52": lambda length: Matern(length, nu=2.5),
}


def covariance(log_params, times, labels, kernel="squared_exponential"):
    """From scikit-learn's kernels."""
    total, same = np.exp(log_params[-1]) * np.eye(len(times)), True
    for level, part in enumerate(labels):
        same = same & (part[:, None] == part)
        total = total + same * np.exp(log_params[2 * level]) * KERNELS[kernel](
            np.exp(log_params[2 * level + 1])
        )(times[:, None])
    return total


def design(rng, depth, count=14):
    labels = [rng.choice(["a", "b"], count) for _ in range(depth)]
    return rng.choice(rng.random(7), count), labels, rng.normal(-1, 1, 2 * depth + 1)


@settings(max_examples=20)
@given(seeds)
@pytest.mark.parametrize("kernel", KERNELS)
def test_a_genes_likelihood_and_gradient_at_any_depth(kernel, seed):
    rng = np.random.default_rng(seed)
    times, labels, log_params = design(rng, depth=1 + seed % 4)
    values = np.where(rng.random((35, 14)) < 0.2, np.nan, rng.normal(size=(35, 14)))
    found, gradients = GeneProcesses(values, times, labels, kernel).log_likelihood(
        np.tile(log_params, (35, 1)), np.arange(35)
    )
    for gene in (0, 34):
        seen = ~np.isnan(values[gene])

        def dense(at, gene=gene, seen=seen):
            return multivariate_normal.logpdf(
                values[gene, seen], cov=covariance(at, times, labels, kernel)[seen][:, seen]
            )

        assert found[gene] == pytest.approx(dense(log_params), abs=1e-4)
        np.testing.assert_allclose(
            gradients[gene], approx_fprime(log_params, dense, 1e-6), atol=1e-3, rtol=1e-4
        )


@settings(max_examples=15)
@given(seeds)
def test_equation_15_and_its_gradient_are_the_dense_ones(seed):
    rng = np.random.default_rng(seed)
    times, labels, log_params = design(rng, depth=1 + seed % 3, count=6)
    labels[1:2] = labels[: len(labels[1:2])]
    values, clusters = rng.normal(size=(6, 6)), np.array([0, 0, 0, 1, 2, 2])
    stacked = [np.tile(part, 6) for part in labels]
    stacked[0] = np.char.add(stacked[0], np.repeat(clusters, 6).astype(str))
    stacked[1:2] = [np.repeat(range(6), 6)][: len(labels) - 1]

    def dense(at):
        return multivariate_normal.logpdf(
            values.ravel(), cov=covariance(at, np.tile(times, 6), stacked)
        )

    processes = ClusterProcesses(times, labels, "squared_exponential")
    found, gradient = processes.log_likelihood(
        log_params, values.T @ values, *sizes_and_sums(values, clusters)
    )
    assert found == pytest.approx(dense(log_params))
    np.testing.assert_allclose(
        gradient, approx_fprime(log_params, dense, 1e-6), atol=1e-3, rtol=1e-4
    )


@settings(max_examples=10)
@given(seeds)
def test_merges_and_moves_follow_the_whole_likelihood(seed):
    data, log_params = (
        smooth_clusters(seed, 11, np.linspace(0, 1, 6), 3).data,
        np.log([1, 0.3, 0.2]),
    )
    processes = ClusterProcesses(data.times, [data.conditions], "squared_exponential")

    def score(labels):
        summary = sizes_and_sums(data.values, np.unique(labels, return_inverse=True)[1])
        return processes.log_likelihood(log_params, data.values.T @ data.values, *summary)[0]

    labels = np.arange(11)
    while len(set(labels)) > 1:
        best = max(
            (np.where(labels == a, b, labels) for a in set(labels) for b in set(labels) if a < b),
            key=score,
        )
        if score(best) <= score(labels):
            break
        labels = best
    coordinates = processes.coordinates(log_params)
    found = merge_greedily(coordinates, data.values @ coordinates.axes, 1, 11)
    assert adjusted_rand_score(labels, found) == 1
    rises = move_scores(coordinates, data.values @ coordinates.axes, found)[0]
    expected = np.array([score(np.append(cluster, found[1:])) for cluster in range(len(rises))])
    np.testing.assert_allclose(rises - rises[0], expected - expected[0], atol=1e-6)


def from_the_prior(seed, count):
    """Six replicates, each at its own times. Gives the data and each level's true curve."""
    rng = np.random.default_rng(seed)
    times, replicates = rng.uniform(0, 1, 60).round(2), np.repeat(list("abcdef"), 10)
    parts = [
        RBF(0.15)(times[:, None]),
        0.25 * RBF(0.3)(times[:, None]) * (replicates[:, None] == replicates),
    ]
    gene, part = (rng.multivariate_normal(0 * times, part, count, method="eigh") for part in parts)
    values = gene + part + rng.normal(0, 0.25, part.shape)
    return (
        tc.TimeCourse(5 + 2 * values, 10 * times, replicates=replicates),
        5 + 2 * gene,
        5 + 2 * (gene + part),
    )


def test_bands_cover_and_hyperparameters_are_recovered_on_data_from_the_prior():
    data, gene, replicate = from_the_prior(0, 250)
    model = tc.GeneGP(n_starts=2).fit(data)
    assert list(model.variance_shares_) == ["gene", "replicate", "noise"]
    np.testing.assert_allclose(model.variance_shares_.sum(axis=1), 1)
    # Centring a gene takes about three tenths of the variance of a curve of this length.
    np.testing.assert_allclose(model.hyperparameters_.median(), [2.8, 1.5, 1, 3, 0.25], rtol=0.15)
    known = np.tile(np.log([1, 0.15, 0.25, 0.3, 0.25**2]), (250, 1))
    labels = [data.conditions, data.replicates]
    processes = GeneProcesses((data.values - 5) / 2, data.times / 10, labels, model.kernel)
    for depth, (level, truth) in enumerate((("gene", gene), ("replicate", replicate)), start=1):
        means, variances = processes.posterior(known, processes.times, labels[:depth])
        assert np.mean(((truth - 5) / 2 - means) ** 2 < 1.96**2 * variances) == pytest.approx(
            0.95, abs=0.015
        )
        # With estimated hyperparameters, the bands leave out the error of those estimates.
        curves = model.curves(level, data.times[:10])
        curves = curves[curves["replicate"] == "a"] if level == "replicate" else curves
        truth = truth[:, :10].ravel()
        assert 0.9 < np.mean((curves["lower"] <= truth) & (truth <= curves["upper"])) < 0.96


def test_levels_threads_and_unusable_genes():
    data, _, _ = from_the_prior(1, 4)
    data.values[0], data.values[1, 2:] = 3.0, np.nan
    levels = {
        "species": np.repeat(["x", "y"], 30),
        "line": np.repeat(list("abab"), 15),
        "vial": data.replicates,
    }
    model = tc.GeneGP(kernel="matern32").fit(data, levels=levels)
    assert list(model.variance_shares_) == ["gene", "species", "line", "vial", "noise"]
    assert model.variance_shares_["gene"].isna().tolist() == [True, True, False, False]
    assert list(model.curves("line", [5]))[:5] == ["gene", "condition", "species", "line", "time"]
    assert list(tc.GeneGP(hierarchical=False).fit(data).variance_shares_) == ["gene", "noise"]
    many = smooth_clusters(0, 1100, np.linspace(0, 1, 5), 3).data
    one, two = (tc.GeneGP(n_starts=1, n_jobs=count).fit(many).hyperparameters_ for count in (1, 2))
    assert one.equals(two)


def test_clusters_bands_cover_their_curve_and_a_new_gene():
    rng, times, hits = np.random.default_rng(0), np.linspace(0, 1, 9), []
    for _ in range(6):
        centres, part = (
            rng.multivariate_normal(0 * times, v * RBF(0.25)(times[:, None]), n)
            for v, n in ((2, 8), (0.1, 96))
        )
        genes = np.repeat(centres, 12, axis=0) + part
        model = tc.HGP(8, n_starts=2).fit(
            tc.TimeCourse(genes + rng.normal(0, 0.2, genes.shape), times)
        )
        bands = [
            table.set_index("cluster").loc[model.labels_]
            for table in (model.curves(times), model.new_gene_curves(times))
        ]
        truths = np.repeat(centres, 12, axis=0).ravel(), genes.ravel()
        hits.append(
            [
                np.mean((band["lower"] <= t) & (t <= band["upper"]))
                for band, t in zip(bands, truths, strict=True)
            ]
        )
    np.testing.assert_allclose(np.mean(hits, axis=0), 0.95, atol=0.04)


def test_reassignment_finds_what_the_exact_search_finds():
    data, truth = smooth_clusters(0, 300, np.tile(np.linspace(0, 1, 8), 2), 5, gaps=0.05)
    exact, moved = (
        tc.HGP(5, exact_up_to=size, partition_prior="none").fit(data) for size in (300, 60)
    )
    assert (
        adjusted_rand_score(truth, moved.labels_) >= adjusted_rand_score(truth, exact.labels_) > 0.8
    )
    assert moved.statistics_["log_likelihood"] >= exact.statistics_["log_likelihood"]
    assert "A random 60 genes" in moved.notes_[0]
    assert "own posteriors filled" in moved.notes_[1]


@pytest.fixture
def fused():
    """Counts at some times and logs at others, with partly the same genes."""
    clocks = np.linspace(0, 1, 7), np.linspace(0.05, 0.95, 10)
    (first, truth), (second, _) = (smooth_clusters(0, 200, clock, 4, noise=0.1) for clock in clocks)
    flat = np.full((300, 1), 0.0)
    counts = np.random.default_rng(0).poisson(
        500 * 2 ** np.vstack([first.values, flat + np.zeros(7)])
    )
    values = np.hstack([counts, np.vstack([10 * second.values, flat + np.full(10, np.nan)])])
    values[:30, :7], values[170:200, 7:] = np.nan, np.nan
    return tc.TimeCourse(
        values, np.concatenate(clocks), experiments=["seq"] * 7 + ["array"] * 10
    ), truth


def test_experiments_are_prepared_apart_and_fused(fused):
    data, truth = fused
    prepared = run_steps(data, Settings(filter="changing"))
    assert prepared.kind == "counts, log"
    assert prepared.kept[:200].mean() > 0.75 > 0.1 > prepared.kept[200:].mean()
    data = tc.prepare(data, filter="none").take(slice(200))
    np.testing.assert_allclose(data.values[50, :7].std(ddof=1), 1)
    assert adjusted_rand_score(truth, tc.HGP(4).fit(data).labels_) > 0.9
    shares = tc.GeneGP().fit(data.take(slice(30, 170))).variance_shares_
    assert list(shares) == ["gene", "experiment", "noise"]
    assert shares["gene"].median() > 0.9


def test_imputing_keeps_each_experiments_scale(fused):
    data = fused[0].with_values(fused[0].values.copy(), None)
    data.values[30:60, [3, 12]] = np.nan
    filled = tc.impute(data, "hgp").values
    assert np.median(np.abs(np.log2(filled[30:60, 3] / fused[0].values[30:60, 3]))) < 0.5
    assert np.median(np.abs(filled - fused[0].values)[30:60, 12]) < 4
    assert np.isnan(filled[:30, :7]).all()


@settings(max_examples=10)
@given(seeds)
def test_screening_gives_the_likelihood_of_whole_genes_and_of_those_with_gaps(seed):
    rng = np.random.default_rng(seed)
    times, labels, log_params = design(rng, depth=1 + seed % 3)
    values = rng.normal(size=(4, 14))
    values[1, :3] = np.nan
    processes = GeneProcesses(values, times, labels, "matern32")
    points = log_params + rng.normal(size=(3, len(log_params)))
    expected = [processes.log_likelihood(np.tile(one, (4, 1)), np.arange(4))[0] for one in points]
    np.testing.assert_allclose(processes.screen(points), expected, atol=1e-4)
