"""Normalisation between samples, for values that are not counts.

A sample's level is the median, over genes, of its log ratio to the gene's mean. Unequal loading
and a response of nearly all genes both move it, so "auto" asks which of them the design supports.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.kinds import Normalise
from tempoclust.notes import Note, setting, step
from tempoclust.preprocessing.unchanged_genes import Anchored, unchanged_levels
from tempoclust.timecourse import TimeCourse

CHOSEN_ALREADY = 2000  # A table of up to this many genes may be a selection of changing ones.
FEWEST_GENES, ENOUGH_GENES = 20, 10_000
SMALLEST_SHIFT = 0.1  # In log2, and also at least
SMALLEST_SHARE = 0.5  # this share of a typical gene's scatter.
MOST, NEARLY_ALL = 0.8, 0.95  # Shares of the genes that follow the samples' levels.
IN_STEP = 0.35  # The interquartile range of the genes' slopes on the levels.
FLAT = 0.6  # The share of the median gene's variance that is noise.
GENES = {
    "all genes": "all genes",
    "unchanged genes": "the genes that do not change",
    "control genes": "the control genes",
}


@dataclass(frozen=True)
class Shifts:
    """What to subtract from each sample's logs, and why."""

    method: Literal["none", "median", "mean", "replicates"]
    amounts: Floats
    note: Note
    anchored: Anchored | None = None  # Unless all genes gave the amounts.


def sample_shifts(logs: TimeCourse, normalise: Normalise) -> Shifts:
    """Return the shifts that `normalise` asks for, or for "auto" those that the data call for."""
    zeros = np.zeros(logs.n_samples)
    if normalise not in ("auto", "median"):
        return Shifts("none", zeros, _step("Samples were not normalised, as you said."))
    centred = _centred_genes(enough_genes(logs).values)
    levels = _column_medians(centred)
    levels -= levels.mean()
    if normalise == "median":
        text = f"Samples were normalised by their median ratios ({span(levels)}), as you said."
        return Shifts("median", levels, _step(text))
    if len(centred) < FEWEST_GENES or logs.n_samples < 3:
        text = "Samples were not normalised: there are too few genes to judge their levels."
        return Shifts("none", zeros, _step(text))

    anchored = unchanged_levels(logs, levels)
    levels = anchored.levels
    genes = TimeCourse(centred, logs.times, conditions=logs.conditions)
    residuals = centred - levels
    loading = _loading_of_replicates(genes)
    if loading is None and not _matters(levels, _scatter(residuals), len(centred)):
        reason = (
            "are alike" if np.ptp(levels) < 1 else "differ little beside the scatter of the genes"
        )
        text = f"Samples were not normalised: their levels {reason} ({span(levels)})."
        return Shifts("none", zeros, _step(text))

    # Loading moves every gene by the same amount, so that each has a slope of 1 on the levels.
    slopes = np.nansum(centred * levels, axis=1) / np.maximum(~np.isnan(centred) @ levels**2, 1e-12)
    following = (slopes > 0).mean()
    in_step = np.ptp(np.quantile(slopes, [0.25, 0.75])) < IN_STEP
    chosen = logs.n_genes <= CHOSEN_ALREADY
    replicates_agree = loading is None and _replicate_df(genes) > 0
    like_loading = in_step and not replicates_agree if chosen else following >= MOST
    reason, overrule = "", f"If that is wrong, set {setting('normalise', 'none')}."
    if loading is not None and not _exceeds_loading(levels, loading, genes):
        reason = "replicates differ in level as much as time points do"
    elif like_loading and _zigzags(levels, genes):
        reason = "most genes jump up and down together"
    elif not chosen and _mostly_flat(genes.with_values(residuals, "log")):
        reason = "most genes differ between samples by one common factor"
    if reason and chosen and not _mostly_flat(genes.with_values(residuals, "log")):
        # Without a flat majority, the median follows whichever cluster lies in the middle.
        sums = np.nansum(centred.clip(levels - 3, levels + 3), axis=0)
        means = sums / np.maximum((~np.isnan(centred)).sum(axis=0), 1)
        means -= means.mean()
        text = (
            f"Samples were normalised by their mean ratios ({span(means)}), because {reason}. "
            "This assumes that rises and falls balance."
        )
        return Shifts("mean", means, _step(text, overrule))
    if reason:
        text = (
            f"Samples were normalised by their median ratios ({span(levels)}), from "
            f"{GENES[anchored.genes]}, because {reason}. "
            "This assumes that most genes do not change."
        )
        return Shifts("median", levels, _step(text, overrule), anchored)

    amounts = zeros if loading is None else loading
    text = "Samples were not normalised."
    if loading is not None:
        text = f"Replicates were brought to a common level ({span(loading)}), but not time points."
    fold = 2 ** min(np.ptp(levels - amounts), 99)
    is_one_way = following >= NEARLY_ALL and fold >= 2
    text += " Nearly all genes move one way." * bool(is_one_way) + (
        f" The level of the median gene differs {fold:.1f}-fold between samples, which was taken "
        "as real, as in a panel of chosen genes."
    )
    remedy = (
        f"If it comes from loading or depth, set {setting('normalise', 'median')}, or "
        f"{setting('values', 'counts')} for reads."
    )
    note = Note("normalisation", text, remedy, "warning" if is_one_way else "step")
    return Shifts("none" if loading is None else "replicates", amounts, note)


def _step(text: str, remedy: str = "") -> Note:
    return step("normalisation", text, remedy)


def enough_genes(data: TimeCourse) -> TimeCourse:
    """Return as many genes as a statistic of a sample needs, whatever the order of the rows."""
    if data.n_genes <= ENOUGH_GENES:
        return data
    chosen = np.linspace(0, data.n_genes - 1, ENOUGH_GENES).astype(int)
    return data.take(np.argsort(data.genes, kind="stable")[chosen])


def quantile_normalised(logs: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Give every sample the mean distribution (Bolstad et al. 2003). Return it and the inverse.

    Tied values share their mean rank, and samples with missing values are interpolated.
    """
    grid = np.linspace(0, 1, len(logs))
    columns = {n: column[~np.isnan(column)] for n, column in enumerate(logs.T)}
    columns = {n: column for n, column in columns.items() if len(column) > 1}
    if not columns:
        return logs, lambda values: values
    target = np.mean(
        [np.interp(grid, np.linspace(0, 1, len(c)), np.sort(c)) for c in columns.values()], axis=0
    )
    normalised, maps = logs.copy(), {}
    for index, column in columns.items():
        old, position, ties = np.unique(column, return_inverse=True, return_counts=True)
        new = np.interp((ties.cumsum() - (ties + 1) / 2) / (len(column) - 1), grid, target)
        normalised[~np.isnan(logs[:, index]), index] = new[position]
        maps[index] = (new, old)

    def inverse(values: Floats) -> Floats:
        restored = values.copy()
        for index, (new, old) in maps.items():
            restored[:, index] += np.interp(values[:, index], new, old - new)
        return restored

    return normalised, inverse


def _centred_genes(logs: Floats) -> Floats:
    """Complete genes if there are enough: a weak sample lacks its dim genes, which would bias."""
    observed = ~np.isnan(logs)
    rows = observed[:, observed.any(axis=0)].all(axis=1) & observed.any(axis=1)
    if rows.sum() < max(FEWEST_GENES, min(200, len(logs) / 2)):
        rows = observed.sum(axis=1) >= max(2, logs.shape[1] / 2)
    logs = logs[rows]
    if not len(logs):
        return logs
    # A gene's mean depends on which samples it has, so their levels are taken out first.
    levels: Floats = np.zeros(logs.shape[1])
    for _ in range(3 if np.isnan(logs).any() else 0):
        levels = _column_medians(logs - np.nanmean(logs - levels, axis=1, keepdims=True))
    return logs - np.nanmean(logs - levels, axis=1, keepdims=True)


def _column_medians(values: Floats) -> Floats:
    columns = (column[~np.isnan(column)] for column in values.T)
    return np.array([np.median(column) if len(column) else 0.0 for column in columns])


def _scatter(residuals: Floats) -> float:
    """A robust standard deviation."""
    return 1.4826 * float(np.median(_column_medians(np.abs(residuals))))


def _matters(shifts: Floats, scatter: float, n_genes: int) -> bool:
    size = max(np.sqrt(np.mean(shifts**2)), np.abs(shifts).max() / 3)
    by_chance = 3 * 1.2533 * scatter / np.sqrt(n_genes)  # Three standard errors of a median.
    return bool(size > max(SMALLEST_SHIFT, SMALLEST_SHARE * scatter, by_chance))


def _replicate_df(genes: TimeCourse) -> int:
    return genes.n_samples - len(genes.points.times)


def _loading_of_replicates(genes: TimeCourse) -> Floats | None:
    """Each sample's level against its replicates, or None if they agree or there are none."""
    points = genes.points.of_sample
    sizes = np.bincount(points)[points]
    replicated = sizes > 1
    if not replicated.any():
        return None
    deviations = genes.values - genes.point_means()[:, points]
    loading = _column_medians(deviations)
    inflation = np.sqrt(sizes[replicated] / (sizes[replicated] - 1))
    noise = _scatter((deviations - loading)[:, replicated] * inflation)
    return loading if _matters(loading[replicated] * inflation, noise, genes.n_genes) else None


def _exceeds_loading(levels: Floats, loading: Floats, genes: TimeCourse) -> bool:
    """An F test of the levels between time points against those between replicates."""
    from scipy.special import fdtrc

    between_df, within_df = max(len(genes.points.times) - 1, 1), _replicate_df(genes)
    between = np.var(levels - loading) * len(levels) / between_df
    return bool(fdtrc(between_df, within_df, between / (loading @ loading / within_df)) < 0.01)


def _zigzags(levels: Floats, genes: TimeCourse) -> bool:
    """Whether the level turns more than once, and neighbouring times are hardly alike."""
    points = genes.points
    means = np.bincount(points.of_sample, levels) / np.bincount(points.of_sample)
    courses = [means[series] for series in points.series().values()]
    steps = np.concatenate([np.diff(course) for course in courses])
    spans = sum(np.ptp(course) for course in courses)
    squares = sum(np.var(course) * len(course) for course in courses)
    return bool(np.abs(steps).sum() > 2 * spans and steps @ steps > squares)


def _mostly_flat(residuals: TimeCourse) -> bool:
    """Whether the median gene varies little more than between replicates, or adjacent times."""
    points = residuals.points
    conditions = np.unique(residuals.conditions, return_inverse=True)[1]
    if _replicate_df(residuals):
        noises = _pooled_variance(residuals.values, points.of_sample)
    else:
        means = residuals.point_means()
        steps = np.hstack([np.diff(means[:, series]) for series in points.series().values()])
        noises = np.nansum(steps**2, axis=1) / np.maximum(2 * (~np.isnan(steps)).sum(axis=1), 1)
    return bool((noises >= FLAT * _pooled_variance(residuals.values, conditions)).mean() > 0.5)


def _pooled_variance(values: Floats, groups: Integers) -> Floats:
    observed, filled = ~np.isnan(values), np.nan_to_num(values)
    membership = np.eye(groups.max() + 1)[groups]
    counts = observed @ membership
    explained = ((filled @ membership) ** 2 / np.maximum(counts, 1)).sum(axis=1)
    df = observed.sum(axis=1) - (counts > 0).sum(axis=1)
    return ((filled**2).sum(axis=1) - explained) / np.maximum(df, 1)


def span(shifts: Floats) -> str:
    """Return the range of log2 shifts, in words."""
    lowest, highest = 2 ** np.clip([shifts.min(), shifts.max()], -99, 99)
    return f"factors {lowest:.2f} to {highest:.2f}"
