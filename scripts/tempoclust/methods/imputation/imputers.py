"""The ways of estimating a value that was not observed.

Each takes log values, in which every gene has some and a sample may have none. It gives an estimate
for every cell, and their standard errors if it has a model for them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.errors import UnsuitableDataError
from tempoclust.methods.gp.gene_gp import GeneGP
from tempoclust.methods.profiles import complete_profiles, complete_values
from tempoclust.methods.splines.estimator import SplineMixture
from tempoclust.methods.subsample import sampled_rows
from tempoclust.timecourse import TimeCourse

FITTED_GENES = 3000
NEIGHBOURS = 20

Estimate = tuple[Floats, Floats | None]


@dataclass(frozen=True)
class ImputationMethod:
    """A way to impute. `prepare` makes the costly choices, and gives the function that fills."""

    prepare: Callable[[TimeCourse, bool, int], Callable[[TimeCourse], Estimate]]
    fills_samples: bool = True  # Whether it can fill a sample that has no value at all.


def by_lines(data: TimeCourse) -> Estimate:
    """Estimate by straight lines between neighbouring time points."""
    return complete_profiles(data)[:, data.points.of_sample], None


def by_neighbours(data: TimeCourse, centre: bool) -> Estimate:
    """Estimate from the nearest genes, after taking off each one's level if `centre` is set."""
    from sklearn.impute import KNNImputer

    # The level comes from the course with straight lines filled in, which missing values bias less.
    levels = centre * complete_values(data).mean(axis=1, keepdims=True)
    imputer = KNNImputer(n_neighbors=NEIGHBOURS, weights="distance", keep_empty_features=True)
    return imputer.fit_transform(data.values - levels) + levels, None


def _neighbours(data: TimeCourse, whole_times: bool, seed: int) -> Callable[[TimeCourse], Estimate]:
    """Where levels differ more than courses, neighbours should have a like course at any level."""
    centre = np.nanmean(data.values, axis=1).var() > np.nanvar(data.values, axis=1).mean()
    return partial(by_neighbours, centre=bool(centre))


def spline_estimate(model: SplineMixture, data: TimeCourse | None, design: TimeCourse) -> Estimate:
    """Return a fitted mixture's curves at the design's samples, and errors with the noise."""
    means, variances = model.gene_moments(data, design.conditions, design.times)
    return means, np.sqrt(variances + model.statistics_["noise_variance"])


def _splines(data: TimeCourse, whole_times: bool, seed: int) -> Callable[[TimeCourse], Estimate]:
    def sample(table: TimeCourse) -> TimeCourse:
        return table.take(sampled_rows(table.n_genes, FITTED_GENES, 1, seed))

    model = SplineMixture(max_clusters=8, covariance="shrunken", n_starts=2, patience=2, tol=1e-3)
    model.set_params(random_state=seed, validation="times" if whole_times else "values")
    model.fit_quietly(sample(data))
    model.set_params(n_clusters=model.n_clusters_, n_control_points=model.n_control_points_)
    return lambda table: spline_estimate(model.fit_quietly(sample(table)), table, table)


def by_processes(data: TimeCourse, seed: int) -> Estimate:
    """Estimate by each gene's Gaussian processes; a constant or short gene gets straight lines."""
    lines, _ = by_lines(data)
    try:
        means, errors = GeneGP(n_starts=2, random_state=seed).fit(data).predict_samples()
    except UnsuitableDataError:
        return lines, None
    return np.where(np.isnan(means), lines, means), np.where(
        np.isnan(errors), np.nanmedian(errors), errors
    )


IMPUTERS = {
    "splines": ImputationMethod(_splines),
    "hgp": ImputationMethod(lambda data, whole_times, seed: partial(by_processes, seed=seed)),
    "knn": ImputationMethod(_neighbours, fills_samples=False),
    "linear": ImputationMethod(lambda *_: by_lines),
}
