"""Samples that seem to be outliers, or to bear another sample's label.

A sample with replicates is held against them. One without is held against the times on either
side, so the first and the last of a series are not judged: a real response would look the same.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Literal

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.evaluate.pca import most_variable
from tempoclust.preprocessing.experiments import experiment_columns
from tempoclust.timecourse import TimeCourse

FEWEST_GENES = 30
FEWEST_IN_SERIES = 4
NOISE_GENES = 4000
# Ratios of distances between samples:
OUTLYING, MISPLACED, SMOOTHER = 2.0, 1.5, 1.4
NOISY = 2.5  # A ratio of scatters about the neighbouring times.


@dataclass(frozen=True)
class Suspect:
    """A sample that the checks flag, with the evidence."""

    sample: str
    problem: Literal["outlier", "swap"]
    ratio: float  # How many times further it lies from where it should than is usual.
    replicated: bool
    resembles: str = ""  # For a swap, a sample that bears the label which would fit.
    partner: str = ""  # For a swap, the sample that it seems to have changed labels with.
    twin: str = ""  # Its only replicate, which could be the one at fault.


def suspect_samples(data: TimeCourse) -> list[Suspect]:
    """Return the samples that look like outliers or swaps.

    `data` is on a log scale, and has the genes that do not change too.
    """
    suspects: list[Suspect] = []
    is_measured = (~np.isnan(data.values)).sum(axis=0) >= FEWEST_GENES
    for columns in experiment_columns(data).values():
        experiment = data.take(samples=columns & is_measured)
        if experiment.n_samples < FEWEST_IN_SERIES:
            continue
        distances = _distances(_without_batches(most_variable(experiment), experiment))
        sides = _adjacent_samples(experiment)
        unlike = list(_unlike_replicates(experiment, distances, sides))
        suspects += _with_partners(unlike, experiment, distances)
        swaps = list(_out_of_order(experiment, distances, sides))
        suspects += swaps or _noisy(experiment, sides)  # A swap disturbs its neighbours too.
    return suspects


def _without_batches(values: Floats, data: TimeCourse) -> Floats:
    """Take out what sets a whole replicate series apart, such as the day of its culture."""
    points = data.points.of_sample
    means = data.take(slice(len(values))).with_values(values, "log").point_means()
    residuals = np.nan_to_num(values - means[:, points])
    replicated, values = np.bincount(points)[points] > 1, values.copy()
    for label in np.unique(data.replicates):
        series = (data.replicates == label) & replicated
        if series.sum() >= FEWEST_IN_SERIES:
            values[:, series] -= np.median(residuals[:, series], axis=1, keepdims=True)
    return values


def _distances(values: Floats) -> Floats:
    """Root mean squares over the genes that both samples have; NaN if those are too few."""
    observed, filled = (~np.isnan(values)).astype(float), np.nan_to_num(values)
    squares, counts = (filled**2).T @ observed, observed.T @ observed
    sums = (squares + squares.T - 2 * filled.T @ filled).clip(1e-12)
    return np.sqrt(sums / np.where(counts >= FEWEST_GENES, counts, np.nan))


def _adjacent_samples(data: TimeCourse) -> list[list[Integers]]:
    """For each sample, the samples of the time before it and of the time after, if it has them."""
    points = data.points
    adjacent: list[list[Integers]] = [[] for _ in points.times]
    for series in points.series().values():
        for earlier, later in pairwise(series):
            adjacent[later].append(np.flatnonzero(points.of_sample == earlier))
            if points.conditions[earlier] == points.conditions[later]:
                adjacent[earlier].append(np.flatnonzero(points.of_sample == later))
    return [adjacent[point] for point in points.of_sample]


def _unlike_replicates(
    data: TimeCourse, distances: Floats, sides: list[list[Integers]]
) -> Iterator[Suspect]:
    points = data.points.of_sample
    apart = np.nan_to_num(distances, nan=np.inf) + np.diag(np.full(len(points), np.inf))
    together = np.equal.outer(points, points)
    to_replicates, to_others = np.where(together, apart, np.inf), np.where(together, np.inf, apart)
    nearest = to_replicates.min(axis=1)
    judged = np.isfinite(nearest) & (nearest > 1e-5)  # Copies, as of a reference, tell nothing.
    if len(set(points[judged])) < 3:
        return
    usual, standards = np.median(nearest[judged]), dict[int, float]()
    for point in np.unique(points[judged]):
        members = np.flatnonzero((points == point) & judged)
        # A time whose replicates all scatter, as in a fast response, sets its own standard.
        standard = max(usual, nearest[members].min()) if len(members) > 2 else usual
        elsewhere = to_others[members].min(axis=1)
        swapped = nearest[members] > MISPLACED * np.maximum(elsewhere, standard)
        outlying = np.minimum(nearest[members], elsewhere) > OUTLYING * standard
        flagged = members[swapped | outlying]
        if len(flagged) == len(members) == 2:
            off_course = [
                sum(np.median(apart[one, side]) ** 2 for side in sides[one]) for one in flagged
            ]
            flagged = flagged[[np.argmax(off_course)]]
        standards |= dict.fromkeys(flagged.tolist(), standard)
    # Two faulty samples may resemble each other, but another label must fit a sound one.
    to_others[:, list(standards)] = np.inf
    for sample, standard in standards.items():
        members = np.flatnonzero((points == points[sample]) & judged)
        is_swap = to_others[sample].min() < min(OUTLYING * standard, nearest[sample] / MISPLACED)
        yield Suspect(
            str(data.samples[sample]),
            "swap" if is_swap else "outlier",
            float(nearest[sample] / usual),
            replicated=True,
            resembles=str(data.samples[to_others[sample].argmin()]) if is_swap else "",
            twin=str(data.samples[members[members != sample][0]]) if len(members) == 2 else "",
        )


def _with_partners(
    suspects: list[Suspect], data: TimeCourse, distances: Floats
) -> Iterator[Suspect]:
    """Name the partner of a swapped sample, if each fits the other's replicates as well as any."""
    points, column = data.points.of_sample, {name: at for at, name in enumerate(data.samples)}
    swapped = [suspect for suspect in suspects if suspect.problem == "swap"]

    def fits(one: Suspect, other: Suspect) -> bool:
        row, place = distances[column[one.sample]], column[other.sample]
        theirs = (points == points[place]) & (np.arange(len(points)) != place)
        near = row[theirs] < MISPLACED * row[column[one.resembles]]
        return bool(points[column[one.sample]] != points[place] and near.any())

    for suspect in suspects:
        candidates = swapped if suspect in swapped else []
        partners = [other for other in candidates if fits(suspect, other) and fits(other, suspect)]
        yield replace(suspect, partner=partners[0].sample) if len(partners) == 1 else suspect


def _inner_singles(data: TimeCourse, sides: list[list[Integers]]) -> list[int]:
    points = data.points.of_sample
    alone = np.bincount(points)[points] == 1
    return [sample for sample in range(len(points)) if alone[sample] and len(sides[sample]) == 2]


def _out_of_order(
    data: TimeCourse, distances: Floats, sides: list[list[Integers]]
) -> Iterator[Suspect]:
    """Pairs of samples that would both lie nearer to their neighbours with labels exchanged."""
    squares, gains = (distances**2).tolist(), []
    neighbours = {
        sample: [int(side[0]) for side in sides[sample]] for sample in _inner_singles(data, sides)
    }

    def steps(place: int, moved: dict[int, int]) -> float:
        row = squares[moved.get(place, place)]
        return sum(row[moved.get(other, other)] for other in neighbours[place])

    for one, other in combinations(neighbours, 2):
        moved = {one: other, other: one}
        gain = [steps(place, {}) / steps(place, moved) for place in moved]
        if all(each > SMOOTHER**2 for each in gain):
            gains.append((float(np.sqrt(np.mean(gain))), one, other))
    settled: set[int] = set()
    for ratio, one, other in sorted(gains, reverse=True):
        if not settled & {one, other}:
            settled |= {one, other, *neighbours[one], *neighbours[other]}
            for sample, partner in (data.samples[[one, other]], data.samples[[other, one]]):
                yield Suspect(str(sample), "swap", ratio, replicated=False, partner=str(partner))


def _noisy(data: TimeCourse, sides: list[list[Integers]]) -> list[Suspect]:
    """A sharp response moves some genes, and in step with other times. A bad sample moves all.

    So the measure is how far the calmer genes lie from what nearby samples predict of them.
    """
    singles = _inner_singles(data, sides)
    if len(singles) < FEWEST_IN_SERIES:
        return []
    ranked = most_variable(data, data.n_genes)
    values = ranked[:: -(-len(ranked) // NOISE_GENES)]
    scatter = np.array([_scatter(values, sample, sides) for sample in singles])
    if not (scatter > 0).any():
        return []
    ratios = dict(zip(singles, scatter / np.median(scatter[scatter > 0]), strict=True))
    return [
        Suspect(str(data.samples[sample]), "outlier", float(ratio), replicated=False)
        for sample, ratio in ratios.items()
        if ratio > NOISY * max(1, *(ratios.get(int(side[0]), 0) for side in sides[sample]))
    ]


def _scatter(values: Floats, sample: int, sides: list[list[Integers]]) -> float:
    """The width of the densest quarter of the sample's residuals; 0 if it has too few."""
    near = {int(side[0]) for side in sides[sample]}
    near |= {int(side[0]) for other in near for side in sides[other]}
    table = values[:, [sample, *sorted(near - {sample})]]
    table = table[~np.isnan(table).any(axis=1)]
    if len(table) < FEWEST_GENES:
        return 0.0
    table = table - table[:, 1:].mean(axis=1, keepdims=True)
    fitted = table[:, 1:] @ np.linalg.lstsq(table[:, 1:], table[:, 0], rcond=1e-8)[0]
    quarter = len(table) // 4
    # The fit can smear a response of a few genes over the rest, so the plain mean may do better.
    ordered = np.sort([table[:, 0], table[:, 0] - fitted], axis=1)
    return float((ordered[:, quarter:] - ordered[:, :-quarter]).min())
