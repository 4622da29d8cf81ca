"""Checks of an autoregressive fit, from its table of residuals."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tempoclust.plot import style

POINTS_DRAWN = 1000


def draw_residual_checks(column: list[Axes], residuals: pd.DataFrame, shade: str) -> None:
    """Draw the histogram and, given three panels, observed and residuals against fitted values."""
    histogram, *scatters = column
    limit = max(4.0, float(residuals["residual"].abs().quantile(0.999)))
    bins = np.linspace(-limit, limit, 33 if len(residuals) > 300 else 13)
    histogram.hist(
        residuals["residual"].clip(-limit, limit),
        bins.tolist(),
        density=True,
        color=shade,
        histtype="stepfilled",
    )
    grid = np.linspace(-limit, limit, 100)
    histogram.plot(grid, np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), color=style.INK, lw=1)
    histogram.set(xlabel="Standardised residual", ylabel="Density")
    if not scatters:
        return

    fit, pattern = scatters
    # At random: every nth row of a table in order of genes would show the same few times only.
    drawn = residuals.sample(min(len(residuals), POINTS_DRAWN), random_state=0)
    # With their baselines, the genes' levels would make any fit look good.
    drawn[["observed", "fitted"]] = drawn[["observed", "fitted"]].sub(
        drawn.get("baseline", 0.0), axis=0
    )
    size, opacity = (2.2, 0.4) if len(drawn) > 300 else (3.2, 0.8)
    for axes, name, label in ((fit, "observed", "Observed"), (pattern, "residual", "Residual")):
        axes.plot(drawn["fitted"], drawn[name], "o", ms=size, color=shade, alpha=opacity, mew=0)
        axes.set(xlabel="Fitted", ylabel=label)
    middle = float(drawn["fitted"].mean())
    fit.axline((middle, middle), slope=1, color=style.INK, linewidth=0.8)
    pattern.axhline(0, color=style.INK, linewidth=0.8)


def draw_normal_probability(axes: Axes, residuals: "pd.Series[float]", shade: str) -> None:
    """Draw the sorted standardised residuals against the quantiles of the normal distribution."""
    from scipy.stats import probplot

    axes.plot(*probplot(residuals, fit=False), "o", ms=2.5, color=shade, mew=0)
    axes.axline((0, 0), slope=1, color=style.INK, linewidth=0.8)
    axes.set(xlabel="Normal quantile", ylabel="Standardised residual")
