"""The tail of the hypergeometric distribution, for many tables at once."""

import numpy as np

from tempoclust.arrays import Floats, Integers


def hypergeometric_tail(hits: Integers, marked: Integers, drawn: int, total: int) -> Floats:
    """Return the chance of at least `hits` marked genes among `drawn` of `total`.

    It equals scipy.stats.hypergeom.sf, which takes a second to import and loops in Python.
    """
    from scipy.special import gammaln

    if not len(hits):
        return np.empty(0)
    factorials = gammaln(np.arange(total + 1) + 1.0)

    def choose(n: Integers | int, k: Integers | int) -> Floats:
        return factorials[n] - factorials[k] - factorials[n - k]

    # Past the mean by this much, the terms are too small to change a sum.
    means = marked * drawn / total
    last = np.minimum(np.minimum(marked, drawn), np.maximum(hits, means) + 9 * means**0.5 + 40)
    lengths = last.astype(np.intp) - hits + 1
    starts = np.cumsum(lengths) - lengths
    counts = np.arange(lengths.sum()) + np.repeat(hits - starts, lengths)
    sizes = np.repeat(marked, lengths)
    logs = choose(sizes, counts) + choose(total - sizes, drawn - counts) - choose(total, drawn)
    return np.minimum(np.add.reduceat(np.exp(logs), starts), 1.0)


def biased_tail(
    hits: Integers, marked: Integers, drawn: int, total: int, expected: Floats
) -> Floats:
    """Return the same chance where the draw favours some genes, so that `expected` are marked.

    This is Fisher's noncentral hypergeometric distribution, at the odds that give that mean.
    """
    from scipy.special import gammaln

    if not len(hits):
        return np.empty(0)
    fewest, most = np.maximum(marked + drawn - total, 0), np.minimum(marked, drawn)
    mean = expected.clip(fewest + 1e-9, most - 1e-9)
    log_odds = np.log(mean * (total - marked - drawn + mean) / ((marked - mean) * (drawn - mean)))
    reach = 6 * np.sqrt(mean) + 8  # Beyond it the terms are too small to change a sum.
    first = np.maximum(np.minimum(mean - reach, hits), fewest).astype(np.intp)
    lengths = np.minimum(np.maximum(mean, hits) + reach, most).astype(np.intp) - first + 1
    starts = np.cumsum(lengths) - lengths
    counts = np.arange(lengths.sum()) + np.repeat(first - starts, lengths)
    left, factorials = np.repeat(marked, lengths) - counts, gammaln(np.arange(total + 1) + 1.0)
    logs = counts * np.repeat(log_odds, lengths) - factorials[counts] - factorials[left]
    logs -= factorials[drawn - counts] + factorials[total - drawn - left]
    chances = np.exp(logs - np.repeat(np.maximum.reduceat(logs, starts), lengths))
    in_tail = counts >= np.repeat(hits, lengths)
    return np.add.reduceat(chances * in_tail, starts) / np.add.reduceat(chances, starts)
