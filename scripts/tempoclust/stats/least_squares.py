"""Weighted least squares for many genes at once, by one Cholesky factor a gene.

The factor gives what each column explains after those before it, so one pass compares a whole
chain of nested models. A missing value has the weight 0. A random effect has a penalty, the
residual variance over its own (Henderson's mixed model equations). Subjects are absorbed into the
other columns' products first, so they cost no column each.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers

# A trace of ridge lets the factorisation pass a column that adds nothing to those before it. Such
# a column is then known by its pivot, and whatever depends on it by a huge variance.
RIDGE, LEAST_PIVOT = 1e-10, 1e-6
CHUNK_CELLS = 500_000


class Term(NamedTuple):
    """Columns of a design matrix. With a penalty they are random effects."""

    columns: Floats  # (samples, columns)
    penalty: float = 0.0


class Groups(NamedTuple):
    """An effect for each group of samples, such as a subject. With a penalty they are random."""

    codes: Integers  # (samples,), from 0
    penalty: float = 0.0


class Regression(NamedTuple):
    """The fits of some genes. The last two fields are of the trailing columns that were kept."""

    squares: Floats  # (genes, terms): what each term explains after those before it
    df: Floats  # (genes, terms)
    residual_squares: Floats
    residual_df: Floats
    root: Floats  # (genes or 1, kept, kept): the lower Cholesky factor of their information
    effects: Floats  # (genes, kept)

    def estimates(self) -> tuple[Floats, Floats]:
        """Return the kept coefficients, and their covariance for a residual variance of 1."""
        inverse = np.zeros_like(self.root)
        for row in range(inverse.shape[1]):  # Several times faster than a general inverse.
            inverse[:, row, :row] = -(self.root[:, row, None, :row] @ inverse[:, :row, :row])[:, 0]
            inverse[:, row, row] = 1.0
            inverse[:, row] /= self.root[:, row, row, None]
        return (self.effects[:, None, :] @ inverse)[:, 0], inverse.mT @ inverse


def regressions(
    values: Floats,
    weights: Floats,
    terms: Sequence[Term],
    keep: int = 0,
    groups: Sequence[Groups] = (),
) -> Iterator[tuple[slice, Regression]]:
    """Yield the fits of a few rows at a time, which bounds the memory.

    `values` has no NaN. `weights` are about 1, and have one row if all genes share them.
    `groups` come before the terms, and each lies within the next.
    """
    design = np.hstack([term.columns for term in terms])
    of_column = np.repeat(np.arange(len(terms)), [term.columns.shape[1] for term in terms])
    penalties = np.array([term.penalty for term in terms])[of_column]
    in_term = np.eye(len(terms))[of_column]
    width = design.shape[1]
    tail = slice(width - keep, width)
    shared = len(weights) == 1
    cells = keep**2 if shared else width * (width + len(design) * bool(groups))
    size = max(16, CHUNK_CELLS // (len(design) + cells))
    products = None if shared else (design[:, :, None] * design[:, None]).reshape(len(design), -1)
    for start in range(0, len(values), size):
        rows = slice(start, start + size)
        used = weights if shared else weights[rows]
        weighted = used * values[rows]
        total = np.einsum("gs,gs->g", weighted, values[rows])
        gram = design.T * used @ design if products is None else used @ products
        gram, sums = gram.reshape(-1, width, width) + np.diag(penalties + RIDGE), weighted @ design
        left, n_fixed = total, np.zeros(len(used))
        for columns, own, n_groups in _absorbed(design, used, weighted, groups) if groups else ():
            gram, sums = gram - columns.mT @ columns, sums - (own[:, None] @ columns)[:, 0]
            left, n_fixed = left - np.einsum("gi,gi->g", own, own), n_fixed + n_groups
        root, effects = _factor(gram, sums, total)
        estimable = np.einsum("gii->gi", root) ** 2 > LEAST_PIVOT
        df = np.broadcast_to((estimable & (penalties == 0)) @ in_term, (len(total), len(terms)))
        residual = left - np.einsum("gi,gi->g", effects, effects)
        squares = (effects**2 * estimable) @ in_term
        residual = np.where(residual > 100 * RIDGE * total, residual, 0.0)
        residual_df = np.maximum((used > 0).sum(axis=1) - df.sum(axis=1) - n_fixed, 0)
        kept = root[:, tail, tail], effects[:, tail]
        yield rows, Regression(squares, df, residual, residual_df, *kept)


def residuals(
    values: Floats, weights: Floats, terms: Sequence[Term], groups: Sequence[Groups] = ()
) -> tuple[Floats, Floats]:
    """Return each gene's residual sum of squares and its degrees of freedom."""
    squares, df = np.zeros((2, len(values)))
    for rows, fit in regressions(values, weights, terms, 0, groups):
        squares[rows], df[rows] = fit.residual_squares, fit.residual_df
    return squares, df


def fitted_part(
    values: Floats,
    weights: Floats,
    before: Sequence[Term],
    last: Floats,
    groups: Sequence[Groups] = (),
) -> Floats:
    """Return, genes by samples, the part of the fit that the columns `last` make."""
    part = np.zeros(values.shape)
    for rows, fit in regressions(values, weights, [*before, Term(last)], last.shape[1], groups):
        part[rows] = fit.estimates()[0] @ last.T
    return part


def centred_with_weights(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Return values around each gene's mean with 0 for NaN, weights to match, and the means."""
    observed = ~np.isnan(values)
    levels = np.nansum(values, axis=1) / np.maximum(observed.sum(axis=1), 1)
    weights = np.ones((1, values.shape[1])) if observed.all() else observed * 1.0
    return np.where(observed, values - levels[:, None], 0.0), weights, levels


def _absorbed(
    design: Floats, weights: Floats, weighted: Floats, groups: Sequence[Groups]
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Each grouping's rows of the Cholesky factor, for the design and the values, and its df."""
    columns, own, sizes = weights[:, :, None] * design, weighted, weights
    codes = np.arange(len(design))
    for grouping in groups:
        parents = grouping.codes[np.unique(codes, return_index=True)[1]]
        order = np.argsort(parents, kind="stable")
        starts = np.flatnonzero(np.diff(parents[order], prepend=-1))
        columns, own, sizes = (
            np.add.reduceat(one[:, order], starts, 1) for one in (columns, own, sizes)
        )
        pivots = np.maximum(sizes + grouping.penalty, RIDGE)
        n_fixed = (sizes > LEAST_PIVOT).sum(axis=1) * (grouping.penalty == 0)
        yield columns / np.sqrt(pivots)[..., None], own / np.sqrt(pivots), n_fixed
        rest = grouping.penalty / pivots  # The share of a group's sums that its effect leaves.
        columns, own, sizes = columns * rest[..., None], own * rest, sizes * rest
        codes = grouping.codes


def _factor(gram: Floats, sums: Floats, total: Floats) -> tuple[Floats, Floats]:
    """With the values as a last column, a gene's own factor has the effects in its last row."""
    if len(gram) == 1:
        root = np.linalg.cholesky(gram)
        return root, np.linalg.solve(root[0], sums.T).T
    width = sums.shape[1]
    padded = np.zeros((len(gram), width + 1, width + 1))
    padded[:, :width, :width], padded[:, width, :width] = gram, sums
    padded[:, width, width] = 2 * total + 1
    root = np.linalg.cholesky(padded)
    return root[:, :width, :width], root[:, width, :width]
