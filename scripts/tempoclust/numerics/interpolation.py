"""Values between the sampled times, for many genes at once."""

from collections.abc import Callable

import numpy as np

from tempoclust.arrays import Floats


def fill_linearly(values: Floats, times: Floats) -> Floats:
    """Interpolate each row in time and hold it level past its ends. An empty row stays empty."""
    observed = ~np.isnan(values)
    columns = np.arange(len(times))
    before = np.maximum.accumulate(np.where(observed, columns, -1), axis=1)
    after = np.minimum.accumulate(np.where(observed, columns, len(times))[:, ::-1], axis=1)[:, ::-1]
    before, after = (
        np.where(before < 0, after, before),
        np.where(after == len(times), before, after),
    )
    before, after = before.clip(0, len(times) - 1), after.clip(0, len(times) - 1)
    span = times[after] - times[before]
    share = (times - times[before]) / np.where(span > 0, span, np.inf)
    start, end = np.take_along_axis(values, before, 1), np.take_along_axis(values, after, 1)
    return start + share * (end - start)


def monotone_cubic(times: Floats, values: Floats) -> Callable[[Floats], Floats]:
    """Return each row's PCHIP (Fritsch and Butland 1984) through three or more times.

    It equals scipy's PchipInterpolator, which takes longer to import than a small job runs.
    """
    steps = np.diff(times)
    rises, slopes = np.diff(values, axis=1) / steps, np.zeros(values.shape)
    before, after = rises[:, :-1], rises[:, 1:]
    early, late = 2 * steps[1:] + steps[:-1], steps[1:] + 2 * steps[:-1]
    products = before * after  # The slope is their weighted harmonic mean, or 0 at a turn.
    np.divide(
        (early + late) * products,
        early * after + late * before,
        slopes[:, 1:-1],
        where=products > 0,
    )
    for end, inner in ((0, 1), (-1, -2)):
        rise = rises[:, end]
        slope = rise + (rise - rises[:, inner]) * steps[end] / (steps[end] + steps[inner])
        slopes[:, end] = slope.clip(np.minimum(3 * rise, 0), np.maximum(3 * rise, 0))

    def curve(at: Floats) -> Floats:
        left = (np.searchsorted(times, at, "right") - 1).clip(0, len(steps) - 1)
        share = (at - times[left]) / steps[left]
        first, last = slopes[:, left] - rises[:, left], slopes[:, left + 1] - rises[:, left]
        bend = (1 - share) * (first * (1 - share) - last * share)
        return values[:, left] + (at - times[left]) * (rises[:, left] + bend)

    return curve
