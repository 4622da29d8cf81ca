"""The likelihood of clusters of genes under a hierarchy of processes, and Algorithm 1.

Hensman et al. (2013), equation 15. With K the clusters' covariance and Σ that of a gene around its
cluster, V has KV = ΣVΛ and VᵀΣV = I. In the coordinates u = Vᵀy, a cluster of n genes enters only
through n and the sum s of their u, and only where λ is not zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers, Texts
from tempoclust.methods.gp import kernels


class Coordinates(NamedTuple):
    """The basis in which both covariances are diagonal."""

    strengths: Floats  # λ
    axes: Floats  # V

    def scores(self, sizes: Floats, sums: Floats) -> Floats:
        """Return what each cluster adds to ln p."""
        growth = 1 + sizes[..., None] * self.strengths
        return 0.5 * (self.strengths * sums**2 / growth - np.log(growth)).sum(axis=-1)

    def join_scores(self, sizes: Floats, sums: Floats, genes: Floats) -> Floats:
        """Return the rise in ln p if a gene joins a cluster, but for a constant of the gene."""
        shares = self.strengths / (1 + (sizes[:, None] + 1) * self.strengths)
        base = self.scores(sizes + 1, sums) - self.scores(sizes, sums)
        return base + genes @ (shares * sums).T + 0.5 * genes**2 @ shares.T


@dataclass(frozen=True)
class ClusterProcesses:
    """The covariances of a design, whose first level of `labels` is the cluster's."""

    times: Floats
    labels: Sequence[Texts]
    kernel: kernels.Kernel

    def covariances(self, log_params: Floats) -> tuple[Floats, Floats, Floats]:
        """Return each level's covariance, its slope in the log of the length, and Σ."""
        lags, same = self._pairs
        levels, slopes = kernels.level_covariances(self.kernel, log_params, lags, same)
        noise = np.exp(log_params[-1]) * np.eye(len(self.times))
        return levels, slopes, levels[1:].sum(axis=0) + noise

    @cached_property
    def _pairs(self) -> tuple[kernels.Lags, Floats]:
        return kernels.lags(self.times, self.times), kernels.same_node(self.labels, self.labels)

    def coordinates(self, log_params: Floats, informative_only: bool = True) -> Coordinates:
        """Return Λ and V; by default only where λ is not zero."""
        levels, _, within = self.covariances(log_params)
        strengths, axes = _diagonalise(levels[0], within)[0]
        kept = strengths > (1e-9 * strengths[-1] if informative_only else -1)
        return Coordinates(strengths[kept], axes[:, kept])

    def log_likelihood(
        self, log_params: Floats, scatter: Floats, sizes: Floats, sums: Floats
    ) -> tuple[float, Floats]:
        """Return equation 15 over all clusters, and its gradient. `scatter` is the sum of y yᵀ."""
        levels, slopes, within = self.covariances(log_params)
        coordinates, log_determinant = _diagonalise(levels[0], within)
        strengths, axes = coordinates
        scatter, sums, n_genes = axes.T @ scatter @ axes, sums @ axes, sizes.sum()
        value = coordinates.scores(sizes, sums).sum() - 0.5 * scatter.trace()
        value -= 0.5 * n_genes * (log_determinant + len(axes) * np.log(2 * np.pi))

        kept = 1 / (1 + sizes[:, None] * strengths)
        pulls = sums * kept
        of_clusters = pulls.T @ pulls - np.diag(sizes @ kept)
        of_genes = scatter + (pulls.T / sizes) @ pulls - (sums.T / sizes) @ sums
        of_genes -= np.diag(n_genes - len(sizes) + kept.sum(axis=0))
        outer, inner = (0.5 * axes @ part @ axes.T for part in (of_clusters, of_genes))
        gradient = [
            np.vdot(inner if level else outer, part[level])
            for level in range(len(levels))
            for part in (levels, slopes)
        ]
        return float(value), np.append(gradient, np.exp(log_params[-1]) * inner.trace())

    def optimise(
        self, log_params: Floats, values: Floats, labels: Integers
    ) -> tuple[Floats, float]:
        """Return the likeliest hyperparameters for these clusters, and their ln p."""
        from scipy.optimize import minimize

        summary = (values.T @ values, *sizes_and_sums(values, labels))

        def cost(at: Floats) -> tuple[float, Floats]:
            value, gradient = self.log_likelihood(at, *summary)
            return -value / len(values), -gradient / len(values)

        limits = np.transpose(kernels.bounds(self.times, len(self.labels)))
        optimum = minimize(
            cost,
            log_params,
            jac=True,
            method="L-BFGS-B",
            bounds=limits,
            options={"ftol": 1e-8, "gtol": 1e-4},
        )
        return optimum.x, float(-optimum.fun * len(values))


def sizes_and_sums(values: Floats, labels: Integers) -> tuple[Floats, Floats]:
    """Return each cluster's size and sum."""
    return np.bincount(labels) * 1.0, np.transpose(
        [np.bincount(labels, column) for column in values.T]
    )


def merge_greedily(coordinates: Coordinates, genes: Floats, fewest: int, most: int) -> Integers:
    """Make the best merge while ln p rises; return labels of `fewest` to `most` clusters."""
    count = len(genes)
    sizes, sums, labels = np.ones(count, dtype=np.intp), genes.copy(), np.arange(count)
    scores = coordinates.scores(sizes * 1.0, sums)
    gains = coordinates.join_scores(sizes * 1.0, sums, genes) - scores[:, None]
    # `Coordinates.scores`, with all that depends on the size alone worked out once.
    growth = 1 + np.arange(2 * count + 1)[:, None] * coordinates.strengths
    weights, costs = 0.5 * coordinates.strengths / growth, 0.5 * np.log(growth).sum(axis=1)
    np.fill_diagonal(gains, -np.inf)
    partners, alive = gains.argmax(axis=1), np.arange(count)
    best, dead = gains.max(axis=1), np.zeros(count)
    while len(alive) > fewest:
        if best.max() <= 0 and len(alive) <= most:
            break
        kept = best.argmax()
        gone = partners[kept]
        sizes[kept], sums[kept] = sizes[kept] + sizes[gone], sums[kept] + sums[gone]
        scores[kept] = weights[sizes[kept]] @ sums[kept] ** 2 - costs[sizes[kept]]
        labels[labels == gone], alive = kept, alive[alive != gone]
        pooled, both = sums.take(alive, axis=0), sizes[alive] + sizes[kept]
        pooled += sums[kept]
        pooled *= pooled
        joint = np.einsum("ij,ij->i", pooled, weights.take(both, axis=0)) - costs[both]
        gains[kept, alive] = gains[alive, kept] = joint - scores[alive] - scores[kept]
        gains[kept, kept] = -np.inf
        # The merged cluster's row finds any pair that has become the best, so only orphans look.
        dead[gone] = -np.inf
        orphans = alive[(partners[alive] == gone) | (partners[alive] == kept)]
        partners[orphans] = (gains[orphans] + dead).argmax(axis=1)
        best[orphans] = gains[orphans, partners[orphans]]
        best[gone] = -np.inf
    return np.unique(labels, return_inverse=True)[1]


def move_scores(coordinates: Coordinates, genes: Floats, labels: Integers) -> Floats:
    """Return ln p with a gene moved to each cluster, but for a constant of the gene."""
    sizes, sums = sizes_and_sums(genes, labels)
    rises = coordinates.join_scores(sizes, sums, genes)
    without = coordinates.scores(sizes[labels] - 1, sums[labels] - genes)
    rises[np.arange(len(genes)), labels] = coordinates.scores(sizes, sums)[labels] - without
    return rises


def _diagonalise(between: Floats, within: Floats) -> tuple[Coordinates, float]:
    root = np.linalg.cholesky(within)
    whitener = np.linalg.inv(root)
    strengths, vectors = np.linalg.eigh(whitener @ between @ whitener.T)
    coordinates = Coordinates(np.maximum(strengths, 0.0), whitener.T @ vectors)
    return coordinates, float(2 * np.log(root.diagonal()).sum())
