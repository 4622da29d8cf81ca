"""Correction for multiple testing."""

import numpy as np

from tempoclust.arrays import Floats


def benjamini_hochberg(p_values: Floats) -> Floats:
    """Return adjusted p-values; NaN is no test. (scipy.stats takes a second to import.)"""
    order = np.argsort(p_values)[: np.count_nonzero(~np.isnan(p_values))]
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def least_of_several(p_values: Floats) -> Floats:
    """Return each column's least p-value times its number of tests (Bonferroni); NaN is no test."""
    return np.minimum(np.fmin.reduce(p_values) * (~np.isnan(p_values)).sum(axis=0), 1.0)


def fisher_combination(first: Floats, second: Floats, correlations: Floats) -> Floats:
    """Return one p-value from two, by Fisher's method with Brown's allowance for a correlation.

    NaN is no test, and leaves the other as it is.
    """
    from scipy.special import chdtrc

    evidence = -2 * np.log(np.maximum(first * second, 1e-300))
    combined = chdtrc(4 / (1 + correlations), evidence / (1 + correlations))
    return np.where(np.isnan(combined), np.fmin(first, second), combined)
