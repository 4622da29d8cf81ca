"""How much each gene changes, and when."""

import numpy as np
import pandas as pd

from tempoclust.arrays import Floats
from tempoclust.timecourse import TimeCourse

COLUMNS = ["log2_fold", "peak_time", "half_time", "peak_condition"]


def gene_timing(logs: TimeCourse, reference: str | None = None) -> pd.DataFrame:
    """Return each gene's largest change from its first time point, in any treated condition.

    A control only counts where no other condition has a course. `reference` is the user's.
    `peak_time` is when that is reached, whether up or down, and `half_time` when the straight lines
    between the replicates' means first get half way there.
    """
    means, points = logs.point_means(), logs.points
    series = points.series()
    timings = np.stack([_timing(means[:, own], points.times[own]) for own in series.values()])
    sizes = np.nan_to_num(np.abs(timings[:, 0]), nan=-1)
    is_control = np.isin(list(series), logs.sheet.controls(reference))
    sizes[np.ix_(is_control, (sizes[~is_control] >= 0).any(axis=0))] = -1
    largest = sizes.argmax(axis=0)
    table = pd.DataFrame(timings[largest, :, np.arange(logs.n_genes)], columns=COLUMNS[:3])
    names = np.array(list(series))[largest]
    return table.assign(peak_condition=np.where(table["peak_time"].notna(), names, ""))


def mean_expression(logs: TimeCourse) -> Floats:
    """Return the log2 of each gene's mean value, which for counts decides how well it is tested.

    Ratios to one of the time points say nothing of that, and give NaN.
    """
    spreads = np.fmax.reduce(means := logs.point_means()) - np.fmin.reduce(means)
    if logs.n_genes > 1 and (spreads < 1e-6).any():
        return np.full(logs.n_genes, np.nan)
    highest = np.fmax.reduce(logs.values, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.nansum(np.exp2(logs.values - highest[:, None]), axis=1)
        return highest + np.log2(shares / (~np.isnan(logs.values)).sum(axis=1))


def _timing(means: Floats, times: Floats) -> Floats:
    rows, observed = np.arange(len(means)), ~np.isnan(means)
    changes = means - means[rows, observed.argmax(axis=1), None]
    peak = np.nan_to_num(np.abs(changes)).argmax(axis=1)
    fold = changes[rows, peak]
    with np.errstate(divide="ignore", invalid="ignore"):
        progress = changes / fold[:, None]
        after = (progress >= 0.5).argmax(axis=1)
        last_observed = np.maximum.accumulate(observed * np.arange(len(times)), axis=1)
        before = last_observed[rows, np.maximum(after - 1, 0)]
        low, high = progress[rows, before], progress[rows, after]
        half = times[before] + (times[after] - times[before]) * (0.5 - low) / (high - low)
    moves = np.abs(fold) > 0
    fold = np.where(observed.sum(axis=1) > 1, np.nan_to_num(fold), np.nan)
    return np.array([fold, np.where(moves, times[peak], np.nan), np.where(moves, half, np.nan)])
