"""Clusters of condition minus reference, with their curves and descriptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.arrays import Floats, Integers, Mask
from tempoclust.inference.differences.description import MeanCourses, describe_difference
from tempoclust.inference.differences.paired_courses import PairedCourses
from tempoclust.methods.base import NO_CLUSTER
from tempoclust.methods.consensus.estimator import Consensus
from tempoclust.phrases import counted
from tempoclust.preprocessing.core import standardised
from tempoclust.timecourse import MIN_TIMES, TimeCourse

SCORES = ("stability", "replication")
CLUSTER_COLUMNS = ["cluster", "condition", "size", "description", *SCORES]
CURVE_COLUMNS = ["cluster", "condition", "curve", "time", "mean", "lower", "upper"]
FEWEST_GENES = 20


@dataclass(frozen=True)
class DifferenceClusters:
    """Clusters count from 1, on through the conditions."""

    table: pd.DataFrame  # The table of differences, with `cluster` filled in.
    clusters: pd.DataFrame
    curves: pd.DataFrame  # `curve` is "reference", "condition" or "difference".
    notes: list[str]


def cluster_differences(
    table: pd.DataFrame,
    courses: Mapping[str, PairedCourses],
    time_unit: str | None = None,
    random_state: int | None = 0,
) -> DifferenceClusters:
    """Cluster each condition's differing genes by the course of their difference."""
    numbers = np.zeros(len(table), dtype=int)
    are_all = table["condition"].nunique() == 1
    clusters: list[tuple[Any, ...]] = []  # Rows of CLUSTER_COLUMNS.
    curves, notes = [], []
    for name, paired in courses.items():
        reference = str(table["reference"].iloc[0])
        ours, theirs = (
            TimeCourse(values, paired.times, replicates=paired.replicates, kind="log")
            for values in (paired.reference, paired.condition)
        )
        difference = ours.with_values(theirs.values - ours.values, "log")
        labels, estimates, note = _cluster(difference, random_state)
        notes.append(f"{name}: {note}")
        sides = {"reference": ours, "condition": theirs, "difference": difference}
        for label in _in_order(difference, labels):
            members, number = labels == label, len(clusters) + 1
            numbers[paired.rows[members]] = number
            curves += [
                _mean_curve(data.take(members)).assign(cluster=number, condition=name, curve=curve)
                for curve, data in sides.items()
            ]
            means = MeanCourses.of(ours.take(members), theirs.take(members))
            genes = table.iloc[paired.rows[members]]
            description = describe_difference(means, genes, reference, name, time_unit, are_all)
            scores = [estimates[key][label] if key in estimates else np.nan for key in SCORES]
            clusters.append((number, name, int(members.sum()), description, *map(float, scores)))
    all_curves = pd.concat(curves, ignore_index=True) if curves else None
    return DifferenceClusters(
        table.assign(cluster=pd.Series(numbers, table.index, "Int64").mask(numbers == 0)),
        pd.DataFrame(clusters, columns=CLUSTER_COLUMNS),
        pd.DataFrame(all_curves, columns=CURVE_COLUMNS),
        notes,
    )


def _cluster(
    difference: TimeCourse, random_state: int | None
) -> tuple[Integers, dict[str, Any], str]:
    """The labels, the consensus's estimates for each cluster, and a note."""
    # At a shared start the difference is 0 by design.
    informative = np.flatnonzero(np.nan_to_num(difference.values).any(axis=0))
    difference = difference.take(samples=informative)
    means = difference.point_means()
    measured = np.asarray((~np.isnan(means)).any(axis=1))
    means = np.nan_to_num(means)
    if difference.n_genes >= FEWEST_GENES and difference.n_times >= MIN_TIMES:
        model = Consensus(random_state=random_state).fit_quietly(_around_midpoint(difference))
        if model.n_clusters_ > 1:
            return _with_outliers(model.labels_, means, measured), model.estimates_, model.notes_[0]
    main_course = np.linalg.eigh(means.T @ means)[1][:, -1:]
    labels = np.full(difference.n_genes, NO_CLUSTER)
    is_along = (means @ main_course).sum(axis=1) > 0
    labels[measured] = np.unique(is_along[measured], return_inverse=True)[1]
    note = (
        f"The differences of {counted(difference.n_genes, 'gene')} are too few or too alike to "
        "form clusters, so they are only grouped by their sign."
    )
    return labels, {}, note


def _with_outliers(labels: Integers, means: Floats, measured: Mask) -> Integers:
    """The most striking differences are often outliers. Each joins the cluster most like it."""
    directions = means / np.maximum(np.linalg.norm(means, axis=1, keepdims=True), 1e-12)
    centres = np.array([directions[labels == k].mean(axis=0) for k in range(labels.max() + 1)])
    centres /= np.maximum(np.linalg.norm(centres, axis=1, keepdims=True), 1e-12)
    nearest = (directions @ centres.T).argmax(axis=1)
    return np.where((labels == NO_CLUSTER) & measured, nearest, labels)


def _in_order(difference: TimeCourse, labels: Integers) -> list[int]:
    """The clusters that lie above the reference, then those below, by the time of the peak."""
    means = pd.DataFrame(difference.point_means()).groupby(labels).mean().fillna(0.0)

    def position(label: int) -> tuple[bool, int, float]:
        course = means.loc[label].to_numpy()
        peak = int(np.abs(course).argmax())
        return course[peak] < 0, peak, -abs(course[peak])

    return sorted(range(labels.max() + 1), key=position)


def _around_midpoint(difference: TimeCourse) -> TimeCourse:
    """Z-scores of both conditions around their midpoint at each time: ± half the difference.

    Z-scores of the difference itself would forget whether it lies above or below 0.
    """
    return standardised(
        TimeCourse(
            np.hstack([difference.values, -difference.values]) / 2,
            np.tile(difference.times, 2),
            replicates=np.tile(difference.replicates, 2),
            conditions=np.repeat(["condition", "reference"], difference.n_samples),
            kind="log",
        )
    )


def _mean_curve(data: TimeCourse) -> pd.DataFrame:
    """The mean of the genes at each time, with Student's 95% confidence interval."""
    from scipy.special import stdtrit

    genes = pd.DataFrame(data.point_means())
    means: Floats = genes.mean().to_numpy()
    margins = stdtrit(genes.count().to_numpy() - 1, 0.975) * genes.sem().to_numpy()
    curve = pd.DataFrame({"time": data.points.times, "mean": means})
    return curve.assign(lower=means - margins, upper=means + margins).dropna(subset="mean")
