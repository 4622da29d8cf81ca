"""Figure 3: one cluster's curve, its genes and their replicates, as rows for the figure."""

import numpy as np
import pandas as pd

from tempoclust.methods.base import BAND_QUANTILE
from tempoclust.methods.gp.gene_likelihood import GeneProcesses
from tempoclust.methods.gp.hgp import HGP
from tempoclust.papers.hensman2013.embryos import observed_rows
from tempoclust.timecourse import TimeCourse

SHOWN_GENES, SHOWN_PEAK = 5, 15


def cluster_panels(model: HGP, data: TimeCourse) -> pd.DataFrame:
    """Return the curves of the cluster that is most like the paper's in size and peak.

    One cluster is one hierarchy a level deeper, with its genes side by side as samples.
    """
    curves = model.curves()
    peaks = curves.loc[curves.groupby("cluster")["mean"].idxmax(), "time"].to_numpy()
    chosen = np.argmin(
        np.abs(peaks - SHOWN_PEAK) + np.abs(np.bincount(model.labels_) - SHOWN_GENES) / 2
    )
    values = observed_rows(data.take(model.labels_ == chosen))
    labels = [
        np.full(len(values), "all"),
        *(values[name].to_numpy(dtype=str) for name in ("gene", "replicate")),
    ]
    processes = GeneProcesses(
        values[["value"]].to_numpy().T, values["time"].to_numpy(), labels, model.kernel
    )
    fitted = model.statistics_["hyperparameters"]
    names = [
        f"{level}_{what}"
        for level in ("cluster", "gene", "replicate")
        for what in ("variance", "length")
    ]
    log_params = np.log([[fitted[name] for name in (*names, "noise_variance")]])
    grid = curves["time"].unique()

    def panel(name: str, title: str, *node: str) -> pd.DataFrame:
        (mean,), (variance,) = processes.posterior(
            log_params, grid, [np.full(len(grid), one) for one in ("all", *node)]
        )
        margin = BAND_QUANTILE * np.sqrt(variance)
        return pd.DataFrame(
            {
                "name": name,
                "panel": title,
                "time": grid,
                "mean": mean,
                "lower": mean - margin,
                "upper": mean + margin,
            }
        )

    parts, replicates = [], values["replicate"].unique()
    for gene in [*values["gene"].unique(), "A new gene"]:
        parts.append(panel(gene, "Gene", gene) if gene in data.genes else panel(gene, "Cluster"))
        parts += [panel(gene, f"Replicate {name}", gene, name) for name in replicates]
    return pd.concat(
        [*parts, values.assign(name=values["gene"], panel="Replicate " + values["replicate"])]
    )
