"""The figures of Hensman et al. (2013)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from tempoclust.papers.study import Tables
from tempoclust.plot import style

MARKERS = "o^DsX"  # The paper's, for the hierarchy, KNN, PCA and the median; then the true value.
ZOOM_HOURS = 1.2


def figure1(tables: Tables) -> Figure:
    """Draw a gene and three replicates from the prior, and their covariance."""
    figure = Figure((9, 4.4), layout="constrained")
    names = {"G": "Gene", "M": "matrix", **{n: f"Replicate {n}" for n in "123"}}
    panels = {names[key]: axes for key, axes in figure.subplot_mosaic("GGGMM;123MM").items()}
    for index, (name, part) in enumerate(tables["prior_draws"].groupby("panel")):
        axes = panels[str(name)]
        _band(axes, part, style.colour(min(index, 1)))
        axes.plot(part["time"], part["draw"], color=style.INK, linewidth=0.9)
        axes.set(title=name, xlabel="Time")
        if name in ("Gene", "Replicate 3"):
            _mark_length(axes, part["length"].iloc[0])
    matrix = tables["prior_covariance"]
    image = panels["matrix"].imshow(matrix, cmap="viridis")
    middles = [len(matrix) * (index + 0.5) / 3 for index in range(3)]
    panels["matrix"].set(title="Covariance of the samples", xlabel="Replicate", ylabel="Replicate")
    panels["matrix"].set_yticks(middles, ["1", "2", "3"])
    for edge in (len(matrix) / 3 - 0.5, 2 * len(matrix) / 3 - 0.5):
        panels["matrix"].axhline(edge, color="white", linewidth=0.8)
        panels["matrix"].axvline(edge, color="white", linewidth=0.8)
    panels["matrix"].set_xticks(middles, ["1", "2", "3"])
    figure.colorbar(image, ax=panels["matrix"], shrink=0.6)
    return figure


def figure2(tables: Tables) -> Figure:
    """Draw three genes, each with its replicates."""
    return _rows_of_panels(tables["gene_panels"])


def figure3(tables: Tables) -> Figure:
    """Draw the genes of one cluster, and the prediction for a new one."""
    return _rows_of_panels(tables["cluster_panels"])


def figure4(tables: Tables) -> Figure:
    """Draw a gene, three of its replicates, and a zoom on the value that was removed."""
    table = tables["value_panels"]
    marks = table.dropna(subset="estimate")
    marked, time = marks["panel"].iloc[0], marks["time"].iloc[0]
    titles = [*[name for name in table["panel"].unique() if name != marked][:3], marked, marked]
    figure, grid = style.panels(len(titles), len(titles), (2.0, 2.8))
    for column, (axes, title) in enumerate(zip(grid, titles, strict=True)):
        _panel(axes, table[table["panel"] == title], title, min(column, 1))
    *wide, zoom = grid
    heights = table.loc[table["panel"].isin(titles), ["lower", "upper", "value", "estimate"]]
    for axes in wide:
        axes.set_ylim(np.nanmin(heights) - 0.5, np.nanmax(heights) + 0.5)
    # All marks belong to one time. They stand side by side, so that none hides another.
    offsets = ZOOM_HOURS * np.array([0, -0.6, -0.3, 0.3, 0.6])
    for index, mark in enumerate(marks.to_dict("records")):
        shade, beside = style.colour(index + 2), time + offsets[index]
        zoom.plot([time, beside], [mark["estimate"]] * 2, color=shade, linewidth=0.7)
        zoom.plot(beside, mark["estimate"], MARKERS[index], color=shade, label=mark["mark"])
    zoom.axvline(time, color=style.GREY, linewidth=0.7, linestyle="dotted")
    low, high = marks["estimate"].min() - 0.3, marks["estimate"].max() + 0.3
    zoom.set(xlim=(time - ZOOM_HOURS, time + ZOOM_HOURS), ylim=(low, high))
    zoom.set_title("The box, enlarged", size=8)
    box = Rectangle((time - ZOOM_HOURS, low), 2 * ZOOM_HOURS, high - low, fill=False, linewidth=0.8)
    wide[-1].add_patch(box)
    grid[0].set_ylabel(f"{marks['name'].iloc[0]} (z-score)")
    grid[2].set_xlabel("Time (h)")
    figure.legend(loc="outside lower center", ncols=len(marks))
    return figure


def figure5(tables: Tables) -> Figure:
    """Draw a row for each experiment, and the fused curve beside the short rows."""
    table = tables["fusion_panels"]
    first, *others = (rows for name, rows in table.groupby("name", sort=False) if name != "Fused")
    figure = Figure((10.8, 1.9 * (1 + len(others)) + 0.6), layout="constrained")
    cells = figure.add_gridspec(1 + len(others), 2)
    fused = figure.add_subplot(cells[1:, 1])
    _panel(fused, table[table["name"] == "Fused"], "The fused curve", 2)
    for row, rows in enumerate([first, *others]):
        panels = rows.groupby("panel", sort=False)
        line = (cells[row, 0] if row else cells[0, :]).subgridspec(1, len(panels))
        for column, (title, part) in enumerate(panels):
            axes = figure.add_subplot(line[column], sharex=fused, sharey=fused)
            _panel(axes, part, str(title), min(column, 1))
            axes.set_ylabel("" if column else str(rows["name"].iloc[0]))
            axes.tick_params(labelleft=column == 0)
    figure.supxlabel("Time (h)")
    return figure


def _rows_of_panels(table: pd.DataFrame) -> Figure:
    rows = table.groupby("name", sort=False)
    width = int(rows["panel"].nunique().max())
    figure, grid = style.panels(len(rows) * width, width, (1.15, 1.25), sharey="row", sharex=True)
    for row, (name, part) in enumerate(rows):
        line, panels = grid[row * width : (row + 1) * width], part.groupby("panel", sort=False)
        for column, (title, part) in enumerate(panels):
            _panel(line[column], part, str(title), min(column, 1))
        for axes in line[len(panels) :]:
            axes.remove()
        line[0].set_ylabel(str(name))
    figure.supxlabel("Time (h)")
    return figure


def _panel(axes: Axes, rows: pd.DataFrame, title: str, colour: int) -> None:
    _band(axes, rows.dropna(subset="mean"), style.colour(colour))
    axes.plot(rows["time"], rows["value"], ".", color=style.INK, markersize=3)
    axes.set_title(title, size=8)
    axes.tick_params(labelbottom=True, labelsize=7)


def _mark_length(axes: Axes, length: float) -> None:
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom - 0.15 * (top - bottom), top)
    height = bottom - 0.07 * (top - bottom)
    axes.plot([0, length], [height, height], "|-", color=style.INK, linewidth=1)
    axes.text(length + 0.03, height, "Length scale", size=8, va="center")


def _band(axes: Axes, curve: pd.DataFrame, shade: str) -> None:
    axes.fill_between(curve["time"], curve["lower"], curve["upper"], color=shade, alpha=0.25, lw=0)
    axes.plot(curve["time"], curve["mean"], color=shade, linewidth=1.2)
