"""The figures of Ramoni et al. (2002)."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tempoclust.datasets.iyer1999 import HOURS, UNSYNCHRONISED
from tempoclust.papers.study import Tables
from tempoclust.plot import style
from tempoclust.plot.diagnostics import draw_normal_probability, draw_residual_checks
from tempoclust.plot.trees import draw_trees

SAMPLES = HOURS | UNSYNCHRONISED
TICKS = [*(f"{hour:g}" for hour in HOURS.values()), "uns."]


def figure1(tables: Tables) -> Figure:
    """Draw each cluster's diagnostics."""
    clusters = tables["genes"].groupby("cluster")
    figure, grid = style.panels(4 * len(clusters), len(clusters), (2.5, 2.0))
    for index, (number, genes) in enumerate(clusters):
        *checks, profile = grid[index :: len(clusters)]
        residuals = tables["residuals"][tables["residuals"]["cluster"] == number]
        draw_residual_checks(checks, residuals, style.colour(index))
        checks[0].set_title(f"Cluster {number}: {len(genes)} genes")
        hours, fitted = list(SAMPLES.values()), residuals.groupby("sample")["fitted"].mean()
        profile.plot(hours, genes[list(SAMPLES)].mean(), ".-", color=style.INK, label="Observed")
        profile.plot(
            hours, fitted.reindex(list(SAMPLES)), ".--", color=style.colour(index), label="Fitted"
        )
        profile.set_xticks([0, 6, 12, 18, hours[-1]], ["0", "6", "12", "18", TICKS[-1]])
        profile.set(xlabel="Time (h)", ylabel="Mean ln ratio")
        profile.legend(fontsize=8)
    return figure


def normality(tables: Tables) -> Figure:
    """Draw each cluster's normal probability plot."""
    clusters = tables["residuals"].groupby("cluster")
    figure, grid = style.panels(len(clusters), len(clusters), (2.5, 2.4))
    for index, (number, residuals) in enumerate(clusters):
        draw_normal_probability(grid[index], residuals["residual"], style.colour(index))
        grid[index].set_title(f"Cluster {number}")
    return figure


def figure2(tables: Tables) -> Figure:
    """Draw the trees beside the heat map."""
    roots = tables["tree"][tables["tree"]["parent"].isna()].sort_values("cluster")
    figure = _trees_and_heat(tables, roots["node"].tolist(), labelled_from=20, size=(9, 11))
    middles = roots["size"].cumsum() - roots["size"] / 2 - 0.5
    labels = [f"Cluster {row['cluster']} ({row['size']})" for row in roots.to_dict("records")]
    figure.axes[1].set_yticks(middles, labels)
    return figure


def figure3(tables: Tables) -> Figure:
    """Draw two subtrees, with every merge's log Bayes factor."""
    nodes = tables["tree"].query("zoom == 1")["node"].tolist()
    return _trees_and_heat(tables, nodes, labelled_from=2, size=(10.5, 8), named=True)


def fragility(tables: Tables) -> Figure:
    """Draw the agreement with the published clusters after each small change."""
    figure, (axes,) = style.panels(1, 1, (7.5, 2.6))
    changes = tables["perturbations"].groupby("change", sort=False)
    for row, (_, runs) in enumerate(changes):
        offsets = np.linspace(-0.25, 0.25, len(runs))
        axes.scatter(runs["ari"], row + offsets, 14, style.colour(0), alpha=0.7, linewidths=0)
    axes.set_yticks(range(len(changes)), [str(name) for name in changes.groups])
    axes.set(xlabel="ARI with the published clusters", xlim=(-0.05, 1.05))
    axes.invert_yaxis()
    return figure


def _trees_and_heat(
    tables: Tables,
    roots: list[int],
    labelled_from: int,
    size: tuple[float, float],
    named: bool = False,
) -> Figure:
    figure = Figure(size, layout="constrained")
    branches, heat = figure.subplots(1, 2)
    order = draw_trees(branches, tables["tree"], roots, labelled_from)
    genes: pd.DataFrame = tables["genes"].set_index("gene").loc[order]
    image = heat.imshow(
        genes[list(SAMPLES)],
        cmap=style.DIVERGING,
        vmin=-2,
        vmax=2,
        aspect="auto",
        interpolation="nearest",
    )
    heat.set_xticks(range(len(TICKS)), TICKS, rotation=90)
    heat.set_xlabel("Time (h), then the unsynchronised sample")
    heat.yaxis.tick_right()
    heat.spines[:].set_visible(False)
    if named:
        heat.set_yticks(range(len(genes)), genes["name"].str[:48], fontsize=7)
    figure.colorbar(
        image, ax=branches, location="left", shrink=0.25, label="ln ratio to time 0", extend="both"
    )
    return figure
