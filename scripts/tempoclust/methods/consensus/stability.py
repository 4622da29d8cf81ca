"""How well each cluster comes back: among other genes, and in other replicates."""

from collections.abc import Callable

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.numerics.threads import in_threads

N_HALVES = 10
LEAST_REPLICATION = 0.5  # A cluster fails if replicates put less than this share there again.
# Fewer genes are the whole of a cluster's centre, so they come back to it whatever they are.
FEWEST_MEMBERS, FEWEST_GENES = 4, 20


def stabilities(
    labels: Integers,
    recluster: Callable[[Integers], Integers],
    count: int,
    seed: int,
    n_jobs: int | None = 1,
) -> Floats:
    """Return each cluster's mean Jaccard index with its best match in random halves of the genes.

    `recluster` clusters the given rows afresh. This is `clusterboot` of R's fpc, with subsets.
    """
    rng = np.random.default_rng(seed)
    orders = (rng.permutation(len(labels)) for _ in range(N_HALVES // 2))
    halves = [np.sort(half) for order in orders for half in np.array_split(order, 2)]
    matches = in_threads(
        lambda rows: jaccard_matches(labels[rows], recluster(rows), count), halves, n_jobs
    )
    drawn = ~np.isnan(matches)
    return np.nansum(matches, axis=0) / np.maximum(drawn.sum(axis=0), 1)


def jaccard_matches(labels: Integers, others: Integers, count: int) -> Floats:
    """Return each cluster's highest Jaccard index with one of the others, or NaN if it is empty.

    Genes with the label -1 do not count.
    """
    both, placed = np.zeros((count, max(others.max(), 0) + 2)), labels >= 0
    np.add.at(both, (labels[placed], others[placed]), 1)
    sizes = both.sum(axis=1, keepdims=True)
    indices = both / np.maximum(sizes + both.sum(axis=0) - both, 1)
    return np.where(sizes[:, 0] > 0, indices[:, :-1].max(axis=1), np.nan)


def replication(first: Integers, second: Integers, count: int) -> Floats:
    """Return the share of the genes that one half puts in a cluster which the other does too."""
    again = np.bincount(first[first == second], minlength=count)
    placed = np.bincount(np.append(first, second), minlength=count)
    return 2 * again / np.maximum(placed, 1)
