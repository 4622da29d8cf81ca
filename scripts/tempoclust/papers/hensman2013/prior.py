"""Figure 1: draws from a hierarchy of two levels."""

import numpy as np
import pandas as pd

from tempoclust.methods.base import BAND_QUANTILE
from tempoclust.methods.gp.kernels import lags, level_covariances, same_node
from tempoclust.papers.study import Files, Findings

# The variance and length of the gene, then of the replicates.
LOG_PARAMS = np.log([1.0, 0.2, 0.3, 0.07])
N_REPLICATES = 3


def prior(files: Files, threads: int, seed: int) -> Findings:
    """Draw a gene and three replicates from the prior, and tabulate their covariance."""
    rng, grid = np.random.default_rng(seed), np.linspace(0, 1, 100)
    times = np.tile(grid, N_REPLICATES)
    replicates = np.repeat(np.arange(N_REPLICATES).astype(str), len(grid))
    labels = [np.full(len(times), "gene"), replicates]
    levels, _ = level_covariances(
        "squared_exponential", LOG_PARAMS, lags(times, times), same_node(labels, labels)
    )
    gene, departures = (
        rng.multivariate_normal(0 * times, level, method="eigh", tol=1e-6) for level in levels
    )
    outer, inner = BAND_QUANTILE * np.exp(LOG_PARAMS[::2] / 2)
    n_gene = len(grid)  # The gene's own rows come first, around a mean of 0.
    panels = ["Gene"] * n_gene + [f"Replicate {int(name) + 1}" for name in replicates]
    mean, margin = np.append(0 * grid, gene), np.repeat([outer, inner], [n_gene, len(times)])
    draws = pd.DataFrame(
        {
            "panel": panels,
            "time": np.append(grid, times),
            "mean": mean,
            "lower": mean - margin,
            "upper": mean + margin,
            "draw": np.append(gene[:n_gene], gene + departures),
        }
    )
    draws["length"] = np.exp(np.where(draws["panel"] == "Gene", LOG_PARAMS[1], LOG_PARAMS[3]))
    return Findings(
        {"prior_draws": draws, "prior_covariance": pd.DataFrame(levels.sum(axis=0)[::4, ::4])}, {}
    )
