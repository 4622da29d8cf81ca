"""The conditions and times at which a fit's curves are read."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tempoclust.arrays import Floats, Texts
from tempoclust.errors import InputError
from tempoclust.numerics.natural_spline import overshoot
from tempoclust.phrases import listing
from tempoclust.samples import DesignPoints

if TYPE_CHECKING:
    import pandas as pd

CURVE_STEPS = 100


def checked_times(points: DesignPoints, times: ArrayLike | None) -> Floats | None:
    """Return `times` as an array, or raise InputError if one is outside the sampled range."""
    if times is None:
        return None
    times = np.atleast_1d(np.asarray(times, dtype=float))
    first, last = points.times.min(), points.times.max()
    if not ((times >= first) & (times <= last)).all():
        raise InputError(f"Curves are only known from {first:g} to {last:g}.")
    return times


def eval_grid(points: DesignPoints, times: Floats | None) -> tuple[Texts, Floats]:
    """For each condition, those of `times` in its range; by default, a fine grid."""
    grids = {}
    for condition, columns in points.series().items():
        knots = points.times[columns]
        wanted = _subdivided(knots) if times is None else times
        grids[condition] = wanted[(wanted >= knots[0]) & (wanted <= knots[-1])]
    conditions = np.repeat(list(grids), [len(grid) for grid in grids.values()])
    return conditions, np.concatenate(list(grids.values()))


def require_within(fitted: DesignPoints, conditions: Texts, times: Floats) -> None:
    """Raise InputError unless the fit has a curve at each of these conditions and times."""
    series = fitted.series()
    for condition in dict.fromkeys(conditions.tolist()):
        if condition not in series:
            raise InputError(
                f"There is no curve for condition {condition!r}. The fit had {listing(series)}."
            )
        wanted = times[conditions == condition]
        first, last = fitted.times[series[condition][[0, -1]]]
        if wanted.min() < first or wanted.max() > last:
            raise InputError(
                f"The curves of {condition!r} run from {first:g} to {last:g}. "
                "Leave out the samples at other times."
            )


def allow_for_overshoot(
    points: DesignPoints,
    at_points: Floats,
    conditions: Texts,
    times: Floats,
    means: Floats,
    margins: Floats,
) -> Floats:
    """Wider margins where curves swing beyond their values at the sampled times on either side."""
    swings = np.zeros_like(margins)
    for condition, columns in points.series().items():
        rows = conditions == condition
        swings[:, rows] = overshoot(
            points.times[columns], at_points[:, columns], times[rows], means[:, rows]
        )
    return np.hypot(margins, swings)


def curve_table(
    name: str, owners: ArrayLike, conditions: Texts, times: Floats, means: Floats, margins: Floats
) -> "pd.DataFrame":
    """A row for each owner (a cluster or a gene) and place."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: np.repeat(owners, len(times)),
            "condition": np.tile(conditions, len(means)),
            "time": np.tile(times, len(means)),
            "mean": means.ravel(),
            "lower": (means - margins).ravel(),
            "upper": (means + margins).ravel(),
        }
    )


def _subdivided(knots: Floats) -> Floats:
    """Every knot, and equal steps between neighbours: dense where the sampling is dense."""
    steps = max(2, -(-CURVE_STEPS // max(len(knots) - 1, 1)))
    return np.interp(np.arange((len(knots) - 1) * steps + 1) / steps, np.arange(len(knots)), knots)
