"""Numbers that instruments write in place of a measurement."""

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask
from tempoclust.kinds import Kind

FEWEST_CYCLES, MOST_CYCLES = 10.0, 50.0
LAST_CYCLES = (35, 40, 45, 50)


def failed_reactions(cycles: Floats) -> Mask:
    """Return the wells with 0, -1 or a number such as 999. In differences of cycles, 0 is real."""
    failed, codes = cycles > MOST_CYCLES, (cycles == 0) | (cycles == -1)
    rest = cycles[~(failed | codes | np.isnan(cycles))]
    if len(rest) and rest.min() > 1 and np.median(rest) > FEWEST_CYCLES:
        failed |= codes
    return failed


def missing_codes(values: Floats, kind: Kind | None) -> Mask:
    """Return the cells that must not enter a mean, even where the kind is not known yet."""
    if kind == "intensity":
        return values == 0
    failed = failed_reactions(values)
    rest = values[~(failed | np.isnan(values))]
    # Cycles and log intensities lie in one narrow range, and both have these codes.
    is_narrow = len(rest) > 2 * failed.sum() and rest.min() > FEWEST_CYCLES / 2
    is_apart = not ((values > MOST_CYCLES) & (values < 99)).any()
    if kind == "cq" or (kind in (None, "log") and is_narrow and is_apart):
        return failed
    return np.zeros(values.shape, dtype=bool)


def dropouts(cycles: Floats, groups: Integers) -> Mask:
    """Return the wells that ran to the last cycle, though most of their group came up far sooner.

    `cycles` is genes by wells, and `groups` numbers the wells that repeat each other.
    """
    last = np.fmax.reduce(cycles, axis=None)
    stopped = (cycles == last) & (last in LAST_CYCLES)
    for row, column in np.argwhere(stopped):
        stopped[row, column] = np.nanmedian(cycles[row, groups == groups[column]]) < last - 5
    return stopped
