"""From prepared values to the linear model's input, one experiment at a time."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from tempoclust.arrays import Integers, Mask
from tempoclust.preprocessing.experiments import experiment_columns
from tempoclust.stats.linear_model import Observations
from tempoclust.timecourse import TimeCourse

# The statuses of genes that were measured well enough to be tested.
TESTABLE = ("clustered", "not changing", "not rhythmic", "not tested", "not in top", "no cluster")


def testable(status: Any) -> Mask:
    """Return which genes can be tested, given their statuses in a `Preparation`."""
    return np.isin(status, TESTABLE)


def experiment_observations(
    logs: TimeCourse, estimates: Mapping[str, Any] | None = None
) -> Iterator[tuple[Integers, Observations]]:
    """Yield the rows that each experiment measured, and its values for the model.

    `estimates` are a `Preparation`'s. Their size factors tell which samples are counts.
    """
    factors = (estimates or {}).get("size_factors", {})
    observed = ~np.isnan(logs.values)
    for columns in experiment_columns(logs).values():
        rows = np.flatnonzero(observed[:, columns].any(axis=1))
        if not len(rows):
            continue
        data = logs.take(rows, columns & observed.any(axis=0))
        depths = [factors[sample] for sample in data.samples if sample in factors]
        yield rows, Observations(data, np.array(depths) if depths else None)
