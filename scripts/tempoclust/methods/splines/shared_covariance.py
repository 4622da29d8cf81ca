"""The spline mixture where all classes have one covariance, so that a class costs very little.

A gene's square under the precision Λ is then worked out once, and a class adds a product with its
mean. Each gene is held with rough values where it has none, and a class only shifts those.
"""

from collections.abc import Sequence

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.splines.mixture import Classes, CoefficientMixture
from tempoclust.numerics.jit import compiled
from tempoclust.numerics.missing_gaussian import Completion


class SharedMixture(CoefficientMixture):
    """It equals `CoefficientMixture` of the form "shared", if each gene's weights sum to 1."""

    def __init__(self, values: Floats, basis: Floats, starts: Sequence[Floats]) -> None:
        super().__init__(values, basis, "shared", 0.0, starts)
        self._rough = rough = np.ascontiguousarray(starts[0])
        self._coordinates, self._products = rough @ basis, rough.T @ rough
        outside = rough - self._coordinates @ basis.T
        self._outside_squares = np.einsum("gs,gs->g", outside, outside)
        self._rough_missing = rough[self.table.gaps]
        self._outside_missing = outside[self.table.gaps]
        genes, counts = np.unique(self.table.gaps[0], return_counts=True)
        self._layout = genes, np.append(0, counts.cumsum()), self.table.gaps[1].copy()
        blocks = np.append(0, (self.table.patterns.sum(axis=1) ** 2).cumsum())
        self._blocks = blocks[self.table.pattern_of[genes]]

    def completions(self, classes: Classes) -> list[Completion]:
        basis, table, noise = self.basis, self.table, classes.noise
        n_samples, size = basis.shape
        total = classes.covariances[0] + noise * np.eye(size)
        inverse = np.linalg.inv(total)
        precision = (np.eye(n_samples) - basis @ basis.T) / noise + basis @ inverse @ basis.T
        covariances, of_missing = table.invert_gaps(precision)

        gene_pulls, pulls = self._coordinates @ inverse, classes.means @ inverse
        constant = (n_samples - size) * np.log(noise) + np.linalg.slogdet(total)[1]
        squares = (
            np.einsum("gc,gc->g", gene_pulls, self._coordinates) + self._outside_squares / noise
        )
        constants = table.observed * np.log(2 * np.pi) + constant + of_missing[table.pattern_of]
        densities = pulls @ self._coordinates.T
        densities -= 0.5 * (constants + squares)
        densities -= 0.5 * (pulls * classes.means).sum(axis=1, keepdims=True)

        at_missing = _read_missing(gene_pulls, basis, *self._layout) + self._outside_missing / noise
        values = _shift_missing(
            densities, pulls @ basis.T, at_missing, covariances, self._blocks, *self._layout
        )
        values += self._rough_missing
        return [Completion(*one, covariances) for one in zip(densities, values, strict=True)]

    def moments(self, weights: Floats, previous: Classes | None) -> tuple[Floats, Floats, float]:
        if previous is None:
            return super().moments(weights, previous)
        shifts = np.array([one.values for one in previous.completions]) - self._rough_missing
        sums, half = _shift_moments(weights, shifts, self._rough, *self._layout)
        products = self._products + half + half.T
        products += self.table.gap_covariance(previous.completions[0], np.ones(self.n_genes))
        sizes = weights.sum(axis=1)
        means = (weights @ self._coordinates + sums @ self.basis) / sizes[:, None]
        inside = self.basis.T @ products @ self.basis
        scatter = inside - (means.T * sizes) @ means
        return means, scatter[None], float(products.trace() - inside.trace())


@compiled
def _read_missing(
    coordinates: Floats, basis: Floats, genes: Integers, starts: Integers, columns: Integers
) -> Floats:
    """`coordinates @ basis.T`, at the missing values alone."""
    values = np.zeros(len(columns))
    for index, gene in enumerate(genes):
        for cell in range(starts[index], starts[index + 1]):
            value = 0.0
            for axis in range(basis.shape[1]):
                value += coordinates[gene, axis] * basis[columns[cell], axis]
            values[cell] = value
    return values


@compiled
def _shift_missing(
    densities: Floats,
    class_pulls: Floats,
    gene_pulls: Floats,
    covariances: Floats,
    blocks: Integers,
    genes: Integers,
    starts: Integers,
    columns: Integers,
) -> Floats:
    """Classes by missing values: from the rough to the expected one. The densities gain by it."""
    shifts, pulls = np.zeros((len(densities), len(columns))), np.zeros(class_pulls.shape[1])
    for cluster in range(len(densities)):
        for index, gene in enumerate(genes):
            start, size, gain = starts[index], starts[index + 1] - starts[index], 0.0
            for row in range(size):
                pulls[row] = class_pulls[cluster, columns[start + row]] - gene_pulls[start + row]
            for row in range(size):
                shift = 0.0
                for column in range(size):
                    shift += covariances[blocks[index] + row * size + column] * pulls[column]
                shifts[cluster, start + row] = shift
                gain += shift * pulls[row]
            densities[cluster, gene] += 0.5 * gain
    return shifts


@compiled
def _shift_moments(
    weights: Floats,
    shifts: Floats,
    rough: Floats,
    genes: Integers,
    starts: Integers,
    columns: Integers,
) -> tuple[Floats, Floats]:
    """With s the shifts and y the rough values: each class's Σ w s, and all's Σ w s (y + s/2)ᵀ."""
    n_samples = rough.shape[1]
    sums, half = np.zeros((len(weights), n_samples)), np.zeros((n_samples, n_samples))
    for index, gene in enumerate(genes):
        for cell in range(starts[index], starts[index + 1]):
            column, mean = columns[cell], 0.0
            for cluster in range(len(weights)):
                weighted = weights[cluster, gene] * shifts[cluster, cell]
                sums[cluster, column] += weighted
                mean += weighted
            for other in range(starts[index], starts[index + 1]):
                product = 0.0
                for cluster in range(len(weights)):
                    product += (
                        weights[cluster, gene] * shifts[cluster, cell] * shifts[cluster, other]
                    )
                half[column, columns[other]] += 0.5 * product
            for sample in range(n_samples):
                half[column, sample] += mean * rough[gene, sample]
    return sums, half
