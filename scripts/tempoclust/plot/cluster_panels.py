"""Each cluster's curve and band, over its genes."""

from collections.abc import Mapping
from math import ceil, sqrt
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tempoclust.arrays import Floats, Integers
from tempoclust.numerics.interpolation import fill_linearly
from tempoclust.phrases import counted
from tempoclust.plot import style
from tempoclust.timecourse import TimeCourse

GENES_DRAWN = 100


def draw_clusters(
    data: TimeCourse,
    clusters: Integers,
    curves: pd.DataFrame,
    value_label: str,
    captions: Mapping[int, str] | None = None,
) -> Figure:
    """Return a panel for each cluster, from 1. A few conditions share one; more get one each."""
    conditions = list(dict.fromkeys(data.conditions.tolist()))
    numbers = sorted(set(curves["cluster"]))
    together = len(conditions) <= len(style.LINE_STYLES)
    groups = [conditions] if together else [[condition] for condition in conditions]
    columns = min(max(ceil(sqrt(len(numbers))), 3), 5) if together else min(len(conditions), 8)
    width = float(np.clip(10.5 / min(columns, len(numbers) * len(groups)), 1.9, 4.5))
    figure, grid = style.panels(
        len(numbers) * len(groups),
        columns,
        (width, max(0.72 * width, 1.75)),
        sharex=True,
        sharey=True,
    )
    profiles, by_condition = data.point_means(), data.points.by_condition()
    axes_in_turn = iter(grid)
    for number in numbers:
        members = np.flatnonzero(clusters == number)
        drawn = members[:: ceil(len(members) / GENES_DRAWN)]
        shade = style.colour(number - 1)
        for group in groups:
            axes = next(axes_in_turn)
            for condition, line_style in zip(group, style.LINE_STYLES, strict=False):
                columns_of_condition = by_condition[condition]
                _genes(
                    axes,
                    data.points.times[columns_of_condition],
                    profiles[drawn][:, columns_of_condition],
                    shade,
                    len(group),
                )
                curve = curves[(curves["cluster"] == number) & (curves["condition"] == condition)]
                _curve(axes, curve, data.points.times[columns_of_condition], shade, line_style)
            detail = counted(len(members), "gene") if together else group[0][:18]
            extra = f", {captions[number]}" if captions else ""
            axes.set_title(f"{'' if captions else 'Cluster '}{number}: {detail}{extra}")

    low, high = np.nanquantile(profiles[clusters > 0], [0.001, 0.999])
    low, high = min(low, curves["mean"].min()), max(high, curves["mean"].max())
    margin = 0.06 * (high - low) or 1.0
    grid[0].set_ylim(low - margin, high + margin)
    grid[0].xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 3, 5, 6, 10]))
    grid[0].yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    figure.supxlabel(style.time_label(data.time_unit))
    figure.supylabel(value_label)
    keyed = together and len(conditions) > 1
    style.fix_margins(figure, (0.85, 0.6, 0.2, 0.6 if keyed else 0.3), (0.25, 0.48))
    if keyed:
        keys = [Line2D([], [], color=style.INK, linestyle=dashes) for dashes in style.LINE_STYLES]
        figure.legend(keys[: len(conditions)], conditions, loc="outside upper right", ncols=3)
    return figure


def _genes(axes: Axes, times: Floats, profiles: Floats, shade: str, n_layers: int) -> None:
    # A line runs straight over a gap, and ends at the gene's first and last value.
    observed = ~np.isnan(profiles)
    inside = (
        np.maximum.accumulate(observed, 1) & np.maximum.accumulate(observed[:, ::-1], 1)[:, ::-1]
    )
    joined = np.where(inside, fill_linearly(profiles, times), np.nan)
    lines = [np.column_stack([times, row]) for row in joined]
    opacity = float(np.clip(1.6 / sqrt(len(lines) * n_layers), 0.08, 0.6))
    axes.add_collection(
        LineCollection(lines, colors=shade, alpha=opacity, linewidths=0.6), autolim=False
    )


def _curve(axes: Axes, curve: pd.DataFrame, sampled: Floats, shade: str, dashes: Any) -> None:
    dark, times = style.darker(shade), curve["time"]
    axes.fill_between(times, curve["lower"], curve["upper"], color=dark, alpha=0.22, lw=0, zorder=3)
    axes.plot(times, curve["mean"], color=dark, linewidth=1.2, linestyle=dashes, zorder=4)
    means = np.interp(sampled, times, curve["mean"])
    axes.plot(
        sampled, means, "o", color=dark, markersize=2.8 if len(sampled) < 25 else 1.5, zorder=5
    )
