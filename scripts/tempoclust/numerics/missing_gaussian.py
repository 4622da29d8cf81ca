"""A multivariate normal at genes with missing values, without a factorisation for each gene.

Let Λ be the precision of a complete gene, G its missing samples and r its residuals with any values
in G. The missing values have the covariance Λ_GG⁻¹ and lie Λ_GG⁻¹ (Λr)_G below those values. So a
gene costs one product with Λ, and each pattern of missing values one inverse of its own size.
"""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.numerics.jit import compiled


class Completion(NamedTuple):
    """What one normal distribution says of a table and of its missing values."""

    log_densities: Floats  # (genes,), of the observed values
    values: Floats  # (missing,): their expectations, in the order of `IncompleteTable.gaps`
    covariances: Floats  # Each pattern's, flattened, one after the other.


class IncompleteTable:
    """A table of genes by samples, with its genes grouped by their pattern of missing values."""

    def __init__(self, values: Floats) -> None:
        missing = np.isnan(values)
        self.zeroed = np.where(missing, 0.0, values)
        self.gaps = np.nonzero(missing)
        self.observed = values.shape[1] - missing.sum(axis=1)
        packed = np.ascontiguousarray(np.packbits(missing, axis=1))
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, self.pattern_of = np.unique(keys, return_index=True, return_inverse=True)
        self.patterns = missing[first]
        sizes = self.patterns.sum(axis=1)
        self._layout = (
            np.append(0, sizes.cumsum()),
            np.nonzero(self.patterns)[1].copy(),
            np.append(0, (sizes**2).cumsum()),
        )

    def complete(self, mean: Floats, precision: Floats, log_determinant: float) -> Completion:
        """Return densities and expected missing values. `log_determinant` is the covariance's."""
        residuals = self.zeroed - mean
        residuals[self.gaps] = 0.0
        pulls = residuals @ precision
        covariances, log_determinants = self.invert_gaps(precision)
        shifts, squares = _fill(residuals, pulls, covariances, self.pattern_of, *self._layout)
        constants = log_determinant + log_determinants[self.pattern_of]
        densities = -0.5 * (self.observed * np.log(2 * np.pi) + constants + squares)
        return Completion(densities, mean[self.gaps[1]] + shifts, covariances)

    def invert_gaps(self, precision: Floats) -> tuple[Floats, Floats]:
        """Return, for each pattern, Λ_GG⁻¹ as `Completion` holds it, and ln det Λ_GG."""
        return _invert_blocks(precision, *self._layout)

    def filled(self, completion: Completion) -> Floats:
        """Return the table with each missing value replaced by its expectation."""
        values = self.zeroed.copy()
        values[self.gaps] = completion.values
        return values

    def gap_covariance(self, completion: Completion, weights: Floats) -> Floats:
        """Return the missing values' covariance, samples by samples, as a weighted sum of genes."""
        totals = np.bincount(self.pattern_of, weights, len(self.patterns)).astype(float)
        return _spread(totals, completion.covariances, self.zeroed.shape[1], *self._layout)


@compiled
def _invert_blocks(
    precision: Floats, starts: Integers, columns: Integers, offsets: Integers
) -> tuple[Floats, Floats]:
    """Gauss-Jordan in place, which needs no pivoting for a positive definite block."""
    inverses, log_determinants = np.zeros(offsets[-1]), np.zeros(len(starts) - 1)
    for pattern in range(len(starts) - 1):
        start, size, at = starts[pattern], starts[pattern + 1] - starts[pattern], offsets[pattern]
        for row in range(size):
            for column in range(size):
                value = precision[columns[start + row], columns[start + column]]
                inverses[at + row * size + column] = value
        for pivot in range(size):
            pivot_row = at + pivot * size
            scale, inverses[pivot_row + pivot] = 1 / inverses[pivot_row + pivot], 1.0
            log_determinants[pattern] -= np.log(scale)
            for column in range(size):
                inverses[pivot_row + column] *= scale
            for row in range(size):
                if row != pivot:
                    other = at + row * size
                    factor, inverses[other + pivot] = inverses[other + pivot], 0.0
                    for column in range(size):
                        inverses[other + column] -= factor * inverses[pivot_row + column]
    return inverses, log_determinants


@compiled
def _fill(
    residuals: Floats,
    pulls: Floats,
    inverses: Floats,
    pattern_of: Integers,
    starts: Integers,
    columns: Integers,
    offsets: Integers,
) -> tuple[Floats, Floats]:
    n_missing = 0
    for pattern in pattern_of:
        n_missing += starts[pattern + 1] - starts[pattern]
    shifts, squares, position = np.zeros(n_missing), np.zeros(len(residuals)), 0
    for gene, pattern in enumerate(pattern_of):
        start, size, at = starts[pattern], starts[pattern + 1] - starts[pattern], offsets[pattern]
        square = 0.0
        for column in range(residuals.shape[1]):
            square += residuals[gene, column] * pulls[gene, column]
        for row in range(size):
            shift = 0.0
            for column in range(size):
                shift -= inverses[at + row * size + column] * pulls[gene, columns[start + column]]
            square += shift * pulls[gene, columns[start + row]]
            shifts[position + row] = shift
        squares[gene], position = square, position + size
    return shifts, squares


@compiled
def _spread(
    totals: Floats,
    inverses: Floats,
    n_samples: int,
    starts: Integers,
    columns: Integers,
    offsets: Integers,
) -> Floats:
    covariance = np.zeros((n_samples, n_samples))
    for pattern in range(len(totals)):
        start, size, at = starts[pattern], starts[pattern + 1] - starts[pattern], offsets[pattern]
        for row in range(size):
            for column in range(size):
                value = totals[pattern] * inverses[at + row * size + column]
                covariance[columns[start + row], columns[start + column]] += value
    return covariance
