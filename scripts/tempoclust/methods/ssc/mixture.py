"""The mixture of mixed-effect smoothing splines of Ma et al. (2006), equations 4 to 9."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.ssc import random_effect
from tempoclust.methods.ssc.gcv import CompleteSmoother, Smoother
from tempoclust.numerics.kmeans_init import rough_partition

NOISE_FLOOR = 1e-10  # The values have unit variance.
POOLED_DF = 4.0  # The pooled σ² counts as this many values in a cluster's, so none collapses.


class Clusters(NamedTuple):
    """The parameters of the mixture. Each array has one entry a cluster."""

    means: Floats  # (clusters, points)
    smoothing: Floats
    curve_df: Floats
    shift_ratios: Floats  # σ_b²/σ²
    noise: Floats  # The σ² of the likelihood, common or not.
    cluster_noise: Floats


class SmoothingMixture:
    """The model that EM fits.

    Centre and scale the values as a whole, so that sums of squares keep their digits.
    """

    def __init__(
        self, values: Floats, membership: Floats, roughness_root: Floats, common_noise: bool
    ) -> None:
        self.values = values
        self.n_genes = len(values)
        self.membership = membership
        self.genes = random_effect.sum_genes(values, membership)
        complete = not len(self.genes.missing_points) and self.genes.replicates.all()
        self.smoother = (
            CompleteSmoother(roughness_root, self.genes.replicates)
            if complete
            else Smoother(roughness_root)
        )
        self.common_noise = common_noise

    def start(self, n_clusters: int, chain: int, rng: np.random.Generator) -> Integers:
        """Return a first cluster for each gene, by k-means."""
        # A gene's level may be its shift or its cluster's mark, so chains try both readings.
        return rough_partition(self._profiles[chain % 2], n_clusters, rng)

    def m_step(self, weights: Floats, previous: Clusters | None, tune: bool) -> Clusters:
        """Return the maximum of equation 9. When tuning, GCV chooses the shift's variance and λ."""
        if previous is None:
            previous = self._rough(weights)
        means, smoothing, curve_df, ratios = previous[:4]
        if tune:
            ratios = random_effect.gcv_shift_ratios(self.genes, weights, means, curve_df)
        fitted = random_effect.normal_equations(self.genes, weights, ratios, power=1)
        n_values = weights @ self.genes.observed
        if tune:
            residual = random_effect.normal_equations(self.genes, weights, ratios, power=2)
            kept = 1 / (1 + ratios[:, None] * self.genes.observed)
            freedom = n_values - (weights * (1 - kept)).sum(axis=1)
            smoothing, curve_df = self.smoother.choose(fitted, residual, freedom)
        means = self.smoother.solve(fitted[0], fitted[1], smoothing)

        squares = _evaluate(fitted, means)
        freedom = np.maximum(n_values - curve_df, 0.0)
        pooled = max(squares.sum() / max(freedom.sum(), 1.0), NOISE_FLOOR)
        cluster_noise = (squares + POOLED_DF * pooled) / (freedom + POOLED_DF)
        noise = np.full(len(cluster_noise), pooled) if self.common_noise else cluster_noise
        return Clusters(means, smoothing, curve_df, ratios, noise, cluster_noise)

    def log_density(self, parameters: Clusters) -> Floats:
        """Return the log density of each gene in each cluster, clusters by genes."""
        return random_effect.log_density(
            self.genes, parameters.means, parameters.shift_ratios, parameters.noise
        )

    def log_prior(self, parameters: Clusters) -> float:
        """Return 0: GCV moves λ, so penalised likelihoods could not be compared."""
        return 0.0

    def n_parameters(self, clusters: Clusters) -> float:
        """Return BIC's count: the curves' degrees of freedom, variances and proportions."""
        count = len(clusters.means)
        return float(clusters.curve_df.sum()) + 2 * count - 1 + (1 if self.common_noise else count)

    def smoother_traces(self, weights: Floats, clusters: Clusters) -> Floats:
        """Return the trace of each cluster's whole smoothing matrix: the paper's count for BIC.

        It takes in the genes' predicted shifts as well as the curve.
        """
        ratios = clusters.shift_ratios
        fitted, residual = (
            random_effect.normal_equations(self.genes, weights, ratios, power)[0]
            for power in (1, 2)
        )
        curves = (self.smoother.inverse(fitted, clusters.smoothing) * residual).sum(axis=(1, 2))
        kept = 1 / (1 + ratios[:, None] * self.genes.observed)
        return curves + (weights * (1 - kept)).sum(axis=1)

    def curve_covariances(self, weights: Floats, clusters: Clusters) -> Floats:
        """Return the Bayesian covariance of each curve at the points.

        It takes the cluster's own σ² even where the likelihood has a common one: a loose cluster
        would otherwise get too narrow a band.
        """
        matrix, _, _ = random_effect.normal_equations(self.genes, weights, clusters.shift_ratios, 1)
        return clusters.cluster_noise[:, None, None] * self.smoother.inverse(
            matrix, clusters.smoothing
        )

    def r_squared(self, weights: Floats, clusters: Clusters) -> Floats:
        """Return the share of each cluster's variation that its curve and shifts explain."""
        genes = self.genes
        residual = random_effect.normal_equations(genes, weights, clusters.shift_ratios, power=2)
        total = weights @ genes.squares - (weights @ genes.totals) ** 2 / (weights @ genes.observed)
        left = _evaluate(residual, clusters.means)
        return np.where(total > NOISE_FLOOR, 1 - left / np.maximum(total, NOISE_FLOOR), 0.0)

    def _rough(self, weights: Floats) -> Clusters:
        """Plain means at each point, from which GCV can start."""
        zeros = np.zeros(len(weights))
        matrix, sums, _ = random_effect.normal_equations(self.genes, weights, zeros, power=1)
        means = sums / np.maximum(matrix.diagonal(axis1=1, axis2=2), 1e-6)
        return Clusters(means, zeros, zeros + means.shape[1], zeros, zeros, zeros)

    @cached_property
    def _profiles(self) -> tuple[Floats, Floats]:
        """Without and with each gene's level. For the start alone, it fills missing values."""
        levels = (self.genes.totals / self.genes.observed)[:, None]
        scale = np.sqrt(self.genes.replicates)
        shapes = np.nan_to_num(self.values - levels) @ self.membership / np.maximum(scale, 1)
        return shapes, shapes + levels * scale


def _evaluate(form: tuple[Floats, Floats, Floats], means: Floats) -> Floats:
    matrix, right, constant = form
    value = constant + (means * ((matrix @ means[..., None])[..., 0] - 2 * right)).sum(axis=1)
    return np.maximum(value, 0.0)
