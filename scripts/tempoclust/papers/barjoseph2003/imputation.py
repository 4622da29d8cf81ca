"""Recovering hidden values and hidden arrays of the cdc15 series."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from sklearn.impute import KNNImputer

from tempoclust.arrays import Floats, Mask, Texts
from tempoclust.datasets.files import SPELLMAN
from tempoclust.datasets.spellman1998 import N_PHASES, load_cell_cycle, load_phases, load_series
from tempoclust.methods.cross_validation import without
from tempoclust.methods.imputation.imputers import NEIGHBOURS, by_lines, spline_estimate
from tempoclust.methods.splines.estimator import SplineMixture
from tempoclust.papers.barjoseph2003.model import papers_mixture
from tempoclust.papers.repeats import pooled_and_apart
from tempoclust.papers.study import Files, Findings
from tempoclust.timecourse import TimeCourse

LENGTHS = (1, 2, 3, 4)
TASKS = ("values", "arrays")
NAMES = {
    "learnt": "The paper's mixture, classes learnt",
    "given": "The paper's mixture, classes given",
    "doubled": "The paper's mixture, twice the control points",
    "knn": "KNN",
    "linear": "Linear interpolation",
    "single": "A spline for each gene",
    "ours": "Ours: control points by cross-validation",
}


def imputation(
    files: Files, threads: int, seed: int, draws: int, genes: int, control_points: int
) -> Findings:
    """Hide runs of values in some genes, or of whole arrays, and score each method on them."""
    data, phases = load_cell_cycle(files[SPELLMAN[0]], files[SPELLMAN[1]], "cdc15")
    rng, rows, sizes = np.random.default_rng(seed), [], {}
    for task, draw, length in product(TASKS, range(draws), LENGTHS):
        hidden = _hidden(data, length, genes if task == "values" else None, rng)
        shown = without(data, hidden)
        if task not in sizes:  # On the task's first table, with its values already hidden.
            chooser = SplineMixture(1, validation="values" if task == "values" else "times")
            sizes[task] = chooser.fit(shown).n_control_points_
        points = dict.fromkeys(("learnt", "given"), control_points)
        points |= {"doubled": 2 * control_points, "ours": sizes[task]}
        for key, imputed in _estimates(shown, phases, points, hidden, seed + draw):
            error = np.mean((imputed - data.values)[hidden] ** 2)
            rows.append((task, key, points.get(key, np.nan), draw, length, error))

    runs = pd.DataFrame(rows, columns=["hidden", "key", "size", "draw", "length", "error"])
    methods = runs.groupby(["hidden", "key"], sort=False)
    table = _rmse(runs).add_prefix("length_").reindex(methods.size().index)
    variance = _steady_variance(files)
    table["control_points"] = methods["size"].first()
    table["scaled_error"] = methods["error"].mean() / variance
    measures = pooled_and_apart(runs, "draw", _measures) | {"steady_variance": variance}
    measures |= {f"control_points_{task}": size for task, size in sizes.items()}
    table = table.rename(NAMES, level="key").rename_axis(["hidden", "method"])
    return Findings({"imputation_rmse": table.reset_index()}, measures)


def _rmse(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.groupby(["hidden", "key", "length"])["error"].mean().pow(0.5).unstack()


def _measures(runs: pd.DataFrame) -> dict[str, float]:
    values, arrays = (pd.DataFrame(_rmse(runs).xs(task).T) for task in TASKS)
    return {
        **{f"{key}_{length}": error for key in values for length, error in values[key].items()},
        **{f"{key}_mean": values[key].mean() for key in values},
        **{f"arrays_{key}": arrays[key].mean() for key in arrays},
    }


def _steady_variance(files: Files) -> float:
    """The variance over time of the genes outside the cell cycle, for that of replicates."""
    series = load_series(files[SPELLMAN[0]], "cdc15")
    others = ~np.isin(series.genes, list(load_phases(files[SPELLMAN[1]])))
    return float(pd.DataFrame(series.values[others]).var(axis=1).mean())


def _hidden(data: TimeCourse, length: int, genes: int | None, rng: np.random.Generator) -> Mask:
    """A run of inner times, so that every method interpolates: one a gene, or one for all."""
    chosen = rng.permutation(data.n_genes)[:genes]
    starts = rng.integers(1, data.n_samples - length, len(chosen) if genes else 1)
    hidden = np.zeros(data.values.shape, dtype=bool)
    hidden[chosen[:, None], starts[:, None] + np.arange(length)] = True
    return hidden & ~np.isnan(data.values)


def _estimates(
    data: TimeCourse, phases: Texts, control_points: dict[str, int], hidden: Mask, seed: int
) -> Iterator[tuple[str, Floats]]:
    for key, classes in (("learnt", None), ("given", phases), ("doubled", None)):
        model = papers_mixture(N_PHASES, control_points[key], seed).fit(data, classes=classes)
        yield key, spline_estimate(model, None, data)[0]
    if not np.isnan(data.values).all(axis=0).any():
        neighbours = KNNImputer(n_neighbors=NEIGHBOURS, weights="distance")
        yield "knn", neighbours.fit_transform(data.values)
    yield "linear", by_lines(data)[0]
    single = data.values.copy()
    for gene in np.flatnonzero(hidden.any(axis=1)):
        seen = ~np.isnan(single[gene])
        times = data.times.clip(*data.times[seen][[0, -1]])
        single[gene] = CubicSpline(data.times[seen], single[gene, seen], bc_type="natural")(times)
    yield "single", single
    ours = SplineMixture(N_PHASES, covariance="shrunken", n_starts=2, tol=1e-3, random_state=seed)
    ours.set_params(n_control_points=control_points["ours"])
    yield "ours", spline_estimate(ours.fit(data), None, data)[0]
