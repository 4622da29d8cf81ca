"""Several experiments in one table. Each has its own kind of values, scale and genes."""

import numpy as np

from tempoclust.arrays import Floats, Mask
from tempoclust.timecourse import MIN_TIMES, TimeCourse


def experiment_columns(data: TimeCourse) -> dict[str, Mask]:
    """Return a mask of the columns of each experiment, by its name.

    An experiment with too few times to be a course is a batch, and then all go together.
    """
    columns = {name: data.experiments == name for name in dict.fromkeys(data.experiments.tolist())}
    if len(columns) > 1 and all(
        len(set(data.times[mask].tolist())) >= MIN_TIMES for mask in columns.values()
    ):
        return columns
    return {"": np.ones(data.n_samples, dtype=bool)}


def gene_scales(data: TimeCourse) -> tuple[Floats, Floats]:
    """Genes by samples: the gene's mean and standard deviation in the sample's experiment.

    Where it has no spread the deviation is 1, and where it has no value both are NaN.
    """
    centres, spreads = np.zeros((2, *data.values.shape))
    for columns in experiment_columns(data).values():
        values = data.values[:, columns]
        counts = (~np.isnan(values)).sum(axis=1, keepdims=True)
        counts = np.where(counts > 0, counts, np.nan)
        centre = np.nansum(values, axis=1, keepdims=True) / counts
        squares = np.nansum((values - centre) ** 2, axis=1, keepdims=True)
        spread = np.sqrt(squares / np.maximum(counts - 1, 1))
        centres[:, columns] = centre
        spreads[:, columns] = np.where(spread <= 1e-9 * np.abs(centre), 1.0, spread)
    return centres, spreads
