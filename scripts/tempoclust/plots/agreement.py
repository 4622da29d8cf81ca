"""Where the other methods put the genes of each main cluster."""

from collections.abc import Mapping
from math import ceil
from textwrap import fill

import numpy as np
from matplotlib.figure import Figure

from tempoclust.arrays import Integers
from tempoclust.evaluate.agreement import cross_table
from tempoclust.plots import style


def draw_agreement(main_title: str, main: Integers, others: Mapping[str, Integers]) -> Figure:
    if not others:
        return style.placeholder("Only one method ran.")
    height = float(np.clip(1.2 + 0.15 * main.max(), 2.2, 6))
    figure, grid = style.panels(len(others), 4, (3.3 if len(others) < 4 else 2.7, height))
    for axes, (title, other) in zip(grid, others.items(), strict=True):
        table = cross_table(main, other)
        shares = 100 * table / table.sum(axis=1, keepdims=True)
        image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
        for axis, labels, most in ((axes.xaxis, other, 7), (axes.yaxis, main, 30)):
            names = [str(label or "none") for label in np.unique(labels)]
            step = ceil(len(names) / most)
            axis.set_ticks(range(0, len(names), step), names[::step])
        axes.set_title(fill(title, 24))
        axes.set_xlabel("Its cluster")
    figure.supylabel(f"Cluster ({main_title})")
    figure.colorbar(image, ax=grid, shrink=0.8, label="% of the row's genes")
    return figure
