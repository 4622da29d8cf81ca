"""Curves of two experiments, before and after aligning their clocks."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tempoclust.plot import style


def draw_before_and_after(courses: pd.DataFrame, unit: str | None) -> Figure:
    """Draw each group of a course table on the two clocks, then on the reference's."""
    groups = courses.groupby("name", sort=False)
    figure, grid = style.panels(2 * len(groups), 2, (4.2, 1.6), sharey="row", sharex="col")
    for row, (name, course) in enumerate(groups):
        for axes, clock, words in zip(
            grid[2 * row :], ("time", "aligned_time"), ("before", "after"), strict=False
        ):
            _pair(axes, course, clock)
            axes.set_title(f"{name}, {words}")
    grid[-2].set_xlabel("Time, each on its own clock")
    grid[-1].set_xlabel(f"{style.time_label(unit)} on the reference's clock")
    return _finish(figure, grid[0])


def draw_aligned(courses: pd.DataFrame, unit: str | None) -> Figure:
    """Draw each group of a course table on the reference's clock."""
    groups = courses.groupby("name", sort=False)
    figure, grid = style.panels(len(groups), 4, (2.5, 1.9))
    for axes, (name, course) in zip(grid, groups, strict=True):
        _pair(axes, course, "aligned_time")
        axes.set_title(str(name))
    figure.supxlabel(f"{style.time_label(unit)} on the reference's clock")
    return _finish(figure, grid[0])


def _pair(axes: Axes, courses: pd.DataFrame, clock: str) -> None:
    for index, (role, side) in enumerate(courses.groupby("role", sort=False)):
        curve, values = side[side["kind"] == "curve"], side[side["kind"] == "values"]
        shade = style.colour(index)
        band = curve["value"] - curve["margin"], curve["value"] + curve["margin"]
        axes.fill_between(curve[clock], *band, color=shade, alpha=0.18, linewidth=0)
        axes.plot(
            curve[clock],
            curve["value"],
            color=shade,
            linestyle=style.LINE_STYLES[index],
            label=role,
        )
        axes.plot(values[clock], values["value"], ".", color=shade, markersize=4)


def _finish(figure: Figure, first: Axes) -> Figure:
    figure.supylabel("Expression (log scale)")
    figure.legend(*first.get_legend_handles_labels(), loc="outside right upper")
    return figure
