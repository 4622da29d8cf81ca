"""Genes from a few autoregressive processes."""

import numpy as np

from tempoclust.simulate.planted import Planted
from tempoclust.timecourse import TimeCourse

# Mean, lag coefficient and standard deviation of the innovations.
PROCESSES = np.array([[0, 0.8, 0.15], [0, -0.6, 0.6], [1.5, 0.3, 0.3], [-1.5, 0.5, 0.5]])


def autoregressive(seed: int, n_genes: int, n_times: int) -> Planted:
    """Draw genes from each of `PROCESSES` in turn, and return them with their labels."""
    rng = np.random.default_rng(seed)
    labels = np.arange(n_genes) % len(PROCESSES)
    means, lags, spreads = PROCESSES[labels].T
    values = rng.normal(size=(n_times, n_genes)) * spreads
    values[0] /= np.sqrt(1 - lags**2)
    for time in range(1, n_times):
        values[time] += lags * values[time - 1]
    return Planted(TimeCourse((values + means).T, np.arange(n_times), kind="log"), labels)
