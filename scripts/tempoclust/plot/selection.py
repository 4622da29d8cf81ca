"""The curves that chose the number of clusters."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tempoclust.plot import style
from tempoclust.plot.conventions import selection_label


def draw_selection(models: Mapping[str, Mapping[str, Any]]) -> Figure:
    """Return the scores of the methods that chose by one. `models` has model.json by title."""
    scored = {
        title: model
        for title, model in models.items()
        if model["selection"] and model["selection"]["scores"]
    }
    if not scored:
        return style.placeholder("The number of clusters was given, or was not chosen by a score.")
    figure, grid = style.panels(len(scored), 2 if len(scored) == 4 else 3, (4.2, 2.4))
    for axes, (title, model) in zip(grid, scored.items(), strict=True):
        axes.set_title(f"{title}: {model['n_clusters']}")
        _curve(axes, model["selection"], model["n_clusters"])
    style.fix_margins(figure, (1.05, 0.5, 0.2, 0.3), (1.1, 0.8))
    return figure


def _curve(axes: Axes, selection: Mapping[str, Any], chosen: int) -> None:
    axes.plot(selection["n_clusters"], selection["scores"], ".-", color=style.INK, linewidth=1)
    axes.axvline(chosen, ymax=0.78, color=style.colour(1), linestyle="dashed", linewidth=1)
    axes.set_xlabel("Number of clusters")
    if "supported" in selection["criterion"]:
        note = "A continuum: the number follows from its\ntrends. This V is no evidence for it."
        axes.text(
            0.5, 1, note, ha="center", va="top", size=8, transform=axes.transAxes, color=style.GREY
        )
        axes.set_ylim(top=1.35 * max(selection["scores"]))
    axes.set_ylabel(fill(selection_label(selection["criterion"], selection["best"]), 28))
    axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    axes.locator_params("y", nbins=4)
    style.whole_ticks(axes)
