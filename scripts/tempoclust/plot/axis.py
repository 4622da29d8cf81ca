"""The time axis of a figure of curves."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from tempoclust.arrays import Floats
from tempoclust.plot.conventions import TimeAxis
from tempoclust.plot.lettering import text_width


def place(axis: TimeAxis, times: ArrayLike) -> Floats:
    """Return the positions of times on the axis."""
    return np.interp(np.asarray(times, dtype=float), axis.times, axis.positions)


def limits(axis: TimeAxis) -> tuple[float, float]:
    """Return the first and the last position, with room around a single one."""
    first, last = axis.positions[0], axis.positions[-1]
    return (first, last) if first < last else (first - 1, last + 1)


def time_ticks(axis: TimeAxis, inches: float, size: float) -> list[float]:
    """Return the times whose labels fit on an axis of this length, at this font size."""
    if len(axis.times) == 1:
        return list(axis.times)
    if axis.is_spread:
        return [axis.times[n] for n in fitting(axis.times, inches / (len(axis.times) - 1), size)]
    first, last = axis.times[0], axis.times[-1]
    widest = max(text_width(number(time), size) for time in axis.times) + 1.5 * size / 72
    locator = MaxNLocator(int(np.clip(inches / widest, 2, 6)), steps=[1, 2, 3, 5, 6, 10])
    return [float(tick) for tick in locator.tick_values(first, last) if first <= tick <= last]


def fitting(times: Sequence[float], step: float, size: float) -> range:
    """Return every nth position of labels that are `step` inches apart, so that none touch."""
    widths = np.array([text_width(number(time), size) for time in times])
    for every in range(1, len(times)):
        shown = widths[::every]
        if ((shown[1:] + shown[:-1]) / 2 + 0.5 * size / 72 <= every * step).all():
            return range(0, len(times), every)
    return range(1)


def set_time_axis(axes: Axes, axis: TimeAxis, inches: float) -> None:
    """Give real axes their limits and ticks."""
    ticks = time_ticks(axis, inches, 9)
    first, last = limits(axis)
    axes.set_xticks(place(axis, ticks), list(map(number, ticks)))
    axes.set_xlim(first - 0.03 * (last - first), last + 0.03 * (last - first))


def number(value: float) -> str:
    """Return a number as a tick shows it."""
    return f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}"
