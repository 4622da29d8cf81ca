"""Each method's own figure, from its stored results. The registry names the function."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from tempoclust.errors import counted
from tempoclust.io.results import MethodResult
from tempoclust.plots import style
from tempoclust.plots.diagnostics import draw_residual_checks
from tempoclust.timecourse import TimeCourse

Tables = Mapping[str, pd.DataFrame]
CLUSTERS_SHOWN = 5


def residuals(data: TimeCourse, result: MethodResult, tables: Tables) -> Figure:
    sizes = result.assignments["cluster"].value_counts().head(CLUSTERS_SHOWN).sort_index()
    figure, grid = style.panels(3 * len(sizes), len(sizes), (max(2.1, 5 / len(sizes)), 1.9))
    table = tables["residuals"]
    for index, number in enumerate(sizes.index):
        column = grid[index :: len(sizes)]
        draw_residual_checks(column, table[table["cluster"] == number], style.colour(number - 1))
        column[0].set_title(f"Cluster {number}: {counted(sizes[number], 'gene')}")
    return figure
