"""How far two clusterings agree, and how much of the data one explains."""

import numpy as np
from numpy.typing import ArrayLike

from tempoclust.arrays import Floats


def cross_table(one: ArrayLike, other: ArrayLike) -> Floats:
    """The number of genes for each pair of labels, both in sorted order."""
    rows, columns = (np.unique(labels, return_inverse=True)[1] for labels in (one, other))
    height, width = rows.max() + 1, columns.max() + 1
    return np.bincount(rows * width + columns, minlength=height * width).reshape(height, -1) * 1.0


def adjusted_rand_index(one: ArrayLike, other: ArrayLike) -> float:
    """Hubert and Arabie's index: 1 for equal partitions, and 0 on average for unrelated ones.

    Equal to scikit-learn's, whose import would be most of the comparing job's time.
    """
    both, first, second, total = _pair_counts(one, other)
    expected = first * second / total if total else 0.0
    most = (first + second) / 2
    return 1.0 if most == expected else float((both - expected) / (most - expected))


def pair_agreement(one: ArrayLike, other: ArrayLike) -> dict[str, float]:
    """Rand's R, Tang and Müller's `index` R / (1 - R), Jaccard's coefficient, and the ARI."""
    both, first, second, total = _pair_counts(one, other)
    apart = first + second - 2 * both
    return {
        "index": (total - apart) / apart if apart else np.inf,
        "rand": 1 - apart / total,
        "jaccard": both / (both + apart),
        "ari": adjusted_rand_index(one, other),
    }


def _pair_counts(one: ArrayLike, other: ArrayLike) -> list[float]:
    """The pairs that are together in both, in the one, in the other, and all pairs."""
    table = cross_table(one, other)
    sizes = (table, table.sum(axis=1), table.sum(axis=0), table.sum(keepdims=True))
    return [float((counts * (counts - 1) / 2).sum()) for counts in sizes]


def nesting(one: ArrayLike, other: ArrayLike) -> float:
    """The share of genes that stay with most of their cluster, going from finer to coarser."""
    table = cross_table(one, other)
    return float(table.max(axis=int(table.shape[0] >= table.shape[1])).sum() / table.sum())


def misclassification(truth: ArrayLike, labels: ArrayLike) -> float:
    """The share of genes in the wrong cluster, under the best one-to-one match of clusters."""
    from scipy.optimize import linear_sum_assignment

    table = cross_table(truth, labels)
    return float(1 - table[linear_sum_assignment(table, maximize=True)].sum() / table.sum())


def explained_share(profiles: Floats, labels: ArrayLike) -> float:
    """The share of the differences between genes that their clusters' means account for."""
    labels = np.asarray(labels)

    def squares(rows: Floats) -> float:
        observed = ~np.isnan(rows)
        means = np.nansum(rows, axis=0) / np.maximum(observed.sum(axis=0), 1)
        return float(np.nansum((rows - means) ** 2))

    within = sum(squares(profiles[labels == label]) for label in np.unique(labels))
    return 1 - within / total if (total := squares(profiles)) else 0.0
