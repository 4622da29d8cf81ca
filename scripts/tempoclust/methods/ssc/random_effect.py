"""Sums for a model in which each gene is its cluster's curve, plus a shift, plus noise.

For a gene with m observed values and ρ = σ_b²/σ², the inverse covariance is (I - c 11ᵀ)/σ² with
c = ρ/(1 + mρ). Every quantity then follows from a few sums for each gene. Missing values are
kept as corrections to the complete design, so a gene costs the square of how many it lacks.
"""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.numerics.jit import compiled, vectorised

MAX_SHIFT_RATIO = 1e6
Sums = tuple[Floats, Floats, Integers, Floats, Integers, Integers]  # `GeneSums` from `totals` on.


class GeneSums(NamedTuple):
    """All that the model needs to know of each gene."""

    at_points: Floats  # (genes, points): the sum of the replicates
    totals: Floats  # (genes,)
    squares: Floats  # (genes,)
    observed: Integers  # (genes,): m
    replicates: Floats  # (points,): the samples at each point
    missing_starts: Integers  # (genes + 1,): where a gene's entries start in `missing_points`
    missing_points: Integers  # the point of each missing value


def sum_genes(values: Floats, membership: Floats) -> GeneSums:
    """Return each gene's sums. `membership` is samples by points, 1 where a sample belongs."""
    missing = np.isnan(values)
    zeroed = np.where(missing, 0.0, values)
    n_missing = missing.sum(axis=1)
    return GeneSums(
        at_points=zeroed @ membership,
        totals=zeroed.sum(axis=1),
        squares=(zeroed**2).sum(axis=1),
        observed=values.shape[1] - n_missing,
        replicates=membership.sum(axis=0),
        missing_starts=np.concatenate([[0], n_missing.cumsum()]),
        missing_points=membership.argmax(axis=1)[missing.nonzero()[1]],
    )


def normal_equations(
    genes: GeneSums, weights: Floats, shift_ratios: Floats, power: int
) -> tuple[Floats, Floats, Floats]:
    """Return A, r and q of each cluster's quadratic form μᵀAμ - 2rᵀμ + q.

    The form is Σ w (y - μ)ᵀ (I - c 11ᵀ)^power (y - μ).
    Power 1 gives the likelihood's quadratic form; power 2 gives the sum of squares that is left
    after the curve and the predicted shifts.
    """
    right = weights @ genes.at_points
    matrix, constant = _accumulate(right, weights, shift_ratios, power, *genes[1:])
    return matrix, right, constant


def log_density(genes: GeneSums, means: Floats, shift_ratios: Floats, noise: Floats) -> Floats:
    """Return ln N(y; μ, σ²(I + ρ 11ᵀ)) over the observed values, clusters by genes."""
    products = means @ genes.at_points.T
    _products_to_log_density(products, means, shift_ratios, noise, genes[1:])
    return products


def gcv_shift_ratios(genes: GeneSums, weights: Floats, means: Floats, curve_df: Floats) -> Floats:
    """Return the ρ of each cluster that minimises GCV, with its curve held fixed."""
    return _gcv_shift_ratios(means @ genes.at_points.T, weights, means, curve_df, genes[1:])


@vectorised
def _accumulate(
    right: Floats,
    weights: Floats,
    shift_ratios: Floats,
    power: int,
    totals: Floats,
    squares: Floats,
    observed: Integers,
    replicates: Floats,
    missing_starts: Integers,
    missing_points: Integers,
) -> tuple[Floats, Floats]:
    n_clusters, n_points = right.shape
    matrix = np.zeros((n_clusters, n_points, n_points))
    constant = np.zeros(n_clusters)
    shares = np.zeros(observed[0] + missing_starts[1] + 1)  # c for each m
    counts = observed.astype(np.uint32)  # An index that cannot be negative allows SIMD.
    for cluster in range(n_clusters):
        for count in range(1, len(shares)):
            kept = 1 / (1 + count * shift_ratios[cluster])
            shares[count] = (1 - (kept if power == 1 else kept * kept)) / count
        size = shared = shared_total = squared = 0.0
        members = weights[cluster]
        for gene in range(len(totals)):
            share = members[gene] * shares[counts[gene]]
            size += members[gene]
            shared += share
            shared_total += share * totals[gene]
            squared += members[gene] * squares[gene] - share * totals[gene] ** 2
        shared_at_missing = np.zeros(n_points)
        for gene in range(len(totals) if len(missing_points) else 0):
            weight = members[gene]
            if weight == 0:
                continue
            share = weight * shares[counts[gene]]
            for entry in range(missing_starts[gene], missing_starts[gene + 1]):
                point = missing_points[entry]
                shared_at_missing[point] += share
                right[cluster, point] += share * totals[gene]
                matrix[cluster, point, point] -= weight
                for other in range(missing_starts[gene], missing_starts[gene + 1]):
                    matrix[cluster, point, missing_points[other]] -= share
        constant[cluster] = squared
        for point in range(n_points):
            right[cluster, point] -= shared_total * replicates[point]
            matrix[cluster, point, point] += size * replicates[point]
            for other in range(n_points):
                matrix[cluster, point, other] += (
                    replicates[point] * (shared_at_missing[other] - shared * replicates[other])
                    + shared_at_missing[point] * replicates[other]
                )
    return matrix, constant


@compiled
def _residual_sums(products: Floats, mean: Floats, genes: Sums) -> tuple[Floats, Floats]:
    """For each gene, the sum of y - μ and of its square."""
    totals, squares, _, replicates, missing_starts, missing_points = genes
    mean_total = mean_square = 0.0
    for point in range(len(mean)):
        mean_total += replicates[point] * mean[point]
        mean_square += replicates[point] * mean[point] ** 2
    sums, sums_of_squares = np.empty(len(totals)), np.empty(len(totals))
    for gene in range(len(totals)):
        sums[gene] = totals[gene] - mean_total
        sums_of_squares[gene] = squares[gene] - 2 * products[gene] + mean_square
    for gene in range(len(totals) if len(missing_points) else 0):
        for entry in range(missing_starts[gene], missing_starts[gene + 1]):
            sums[gene] += mean[missing_points[entry]]
            sums_of_squares[gene] -= mean[missing_points[entry]] ** 2
    return sums, sums_of_squares


@compiled
def _products_to_log_density(
    products: Floats, means: Floats, shift_ratios: Floats, noise: Floats, genes: Sums
) -> None:
    totals, _, observed, _, missing_starts, _ = genes
    shares = np.zeros(observed[0] + missing_starts[1] + 1)
    log_scales, counts = np.zeros(len(shares)), observed.astype(np.uint32)
    for cluster in range(len(means)):
        ratio, precision = shift_ratios[cluster], 1 / noise[cluster]
        log_noise = np.log(2 * np.pi * noise[cluster])
        for count in range(len(shares)):
            shares[count] = ratio / (1 + count * ratio)
            log_scales[count] = count * log_noise + np.log1p(count * ratio)
        sums, sums_of_squares = _residual_sums(products[cluster], means[cluster], genes)
        densities = products[cluster]
        for gene in range(len(totals)):
            quadratic = sums_of_squares[gene] - shares[counts[gene]] * sums[gene] ** 2
            densities[gene] = -0.5 * (log_scales[counts[gene]] + quadratic * precision)


@compiled
def _gcv_shift_ratios(
    products: Floats, weights: Floats, means: Floats, curve_df: Floats, genes: Sums
) -> Floats:
    """Bisect on the sign of GCV's slope.

    With u = 1/(1 + mρ), a gene leaves its squares about its own mean plus u² m (mean residual)²,
    and its shift takes 1 - u degrees of freedom. One shift in the cluster is the curve's level.
    """
    totals, _, observed, _, missing_starts, _ = genes
    ratios = np.zeros(len(means))
    for cluster in range(len(means)):
        sums, sums_of_squares = _residual_sums(products[cluster], means[cluster], genes)
        sizes = np.zeros(observed[0] + missing_starts[1] + 1)  # All by m.
        between = np.zeros(len(sizes))
        within = size = n_values = 0.0
        for gene in range(len(totals)):
            weight, count = weights[cluster, gene], observed[gene]
            sizes[count] += weight
            between[count] += weight * sums[gene] ** 2 / count
            within += weight * (sums_of_squares[gene] - sums[gene] ** 2 / count)
            size += weight
            n_values += weight * count
        if size < 1.5:  # A lone gene's shift cannot be told from the curve's level.
            continue
        low, high = -np.log(MAX_SHIFT_RATIO), np.log(MAX_SHIFT_RATIO)
        for _ in range(32):
            middle = (low + high) / 2
            ratio = np.exp(middle)
            left, freedom = within, n_values - curve_df[cluster]
            gain = cost = 0.0
            for count in range(len(sizes)):
                if sizes[count] > 0:
                    kept = 1 / (1 + count * ratio)
                    free_shifts = sizes[count] * (1 - 1 / size)
                    left += kept**2 * between[count]
                    freedom -= free_shifts * (1 - kept)
                    gain += count * kept**3 * between[count]
                    cost += count * kept**2 * free_shifts
            if gain * freedom > left * cost:
                low, ratios[cluster] = middle, ratio
            else:
                high = middle
    return ratios
