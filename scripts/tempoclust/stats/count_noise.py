"""The variance of log counts, which gives each value a weight, as voom does (Law et al. 2014)."""

from collections.abc import Sequence

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.stats.least_squares import Term, fitted_part

PRIOR_COUNT = 0.5
LEAST_DISPERSION = 1e-3


def log_counts(normalised: Floats) -> Floats:
    """Return the log2 scale of every fold change, table and picture of counts."""
    return np.log2(normalised + PRIOR_COUNT)


def count_variances(
    values: Floats, weights: Floats, levels: Floats, fixed: Sequence[Term], depths: Floats
) -> Floats:
    """Return, genes by samples, 1 / expected reads + a common dispersion.

    `values` are log counts around their `levels`, and `depths` the samples' size factors.
    """
    design = np.hstack([term.columns for term in fixed])
    # A fit to a few observed samples can stray far at the others.
    fitted = fitted_part(values, weights, [], design).clip(
        values.min(axis=1, keepdims=True), values.max(axis=1, keepdims=True)
    )
    sampling = 1 / (np.exp2(fitted + levels[:, None]) * depths)
    observed = np.broadcast_to(weights, values.shape).sum(axis=1)
    df = np.maximum(observed - np.linalg.matrix_rank(design), 1)
    total = (weights * (values - fitted) ** 2).sum(axis=1) * np.log(2) ** 2 / df
    excess = total - (weights * sampling).sum(axis=1) / observed
    dispersion = float(np.median(excess[levels >= np.median(levels)]))
    return sampling + max(dispersion, LEAST_DISPERSION)
