"""Fill missing values and add time points, by the method that recovers hidden values best."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tempoclust.arrays import Floats, Mask
from tempoclust.errors import InputError
from tempoclust.kinds import Values
from tempoclust.methods import cross_validation
from tempoclust.methods.base import BAND_QUANTILE, require_time_course
from tempoclust.methods.imputation.imputers import IMPUTERS, Estimate
from tempoclust.methods.subsample import sampled_rows
from tempoclust.notes import sentences
from tempoclust.numerics.threads import single_threaded_numpy
from tempoclust.phrases import counted, listing, suggestion
from tempoclust.preprocessing.experiments import experiment_columns, gene_scales
from tempoclust.preprocessing.log_scale import LogScale
from tempoclust.samples import ONLY_CONDITION
from tempoclust.settings import Settings
from tempoclust.timecourse import MIN_TIMES, TimeCourse
from tempoclust.validation import check_settings

COMPARED_GENES = 2000


class Imputed(TimeCourse):
    """A `TimeCourse` whose missing values are filled.

    Attributes
    ----------
    standard_errors : (genes, samples), of each filled value as an estimate of the measurement
        that is missing. NaN where a value was observed.
    comparison : a row for each `task` ("gaps", or "samples" for those without any value) and
        `method`, with its `rmse` at hidden values on the log scale, and whether it was `chosen`.
    """

    standard_errors: Floats
    comparison: pd.DataFrame
    steps: list[str]  # How the values were put on the log scale.


def impute(
    data: TimeCourse,
    method: str = "auto",
    *,
    times: ArrayLike = (),
    values: Values = "auto",
    random_state: int = 0,
) -> Imputed:
    """Fill every missing value, on the scale of the data.

    Observed values, and genes without any, stay as they are.

    Parameters
    ----------
    data : TimeCourse
        The values as read.
    method : {"auto", "splines", "hgp", "knn", "linear"}
        "auto" hides some observed values, and takes the method that recovers them best.
    times : array-like
        Time points to add, as a new sample in each condition whose range has them.
    values : str
        The kind of values. Those that are not logs are filled on a log scale.
    random_state : int
        The seed.

    Returns
    -------
    Imputed
        A `TimeCourse` that also has `standard_errors` and the `comparison` of the methods.

    References
    ----------
    Bar-Joseph et al. (2003), https://doi.org/10.1089/10665270360688057, for "splines".
    Hensman et al. (2013), https://doi.org/10.1186/1471-2105-14-252, for "hgp".

    Examples
    --------
    >>> import tempoclust as tc
    >>> data = tc.TimeCourse([[0, 1, float("nan"), 3], [3, 2, 1, 0]], [0, 1, 2, 3], kind="log")
    >>> tc.impute(data, "linear").values[0].tolist()
    [0.0, 1.0, 2.0, 3.0]
    """
    if method != "auto" and method not in IMPUTERS:
        raise InputError(
            f"There is no method {method!r}. {suggestion(method, ['auto', *IMPUTERS])}"
        )
    missing = np.isnan(require_time_course(data).values)
    sampled = data.without_empty_samples()
    if sampled.n_times < MIN_TIMES:
        raise InputError(
            f"There are values at {counted(sampled.n_times, 'time')}; imputing needs {MIN_TIMES}."
        )
    data = _with_times(data, sampled, np.atleast_1d(np.asarray(times, dtype=float)))

    check_settings(Settings, {"values": values})
    scale = LogScale(data, Settings(values=values, min_count=0, keep_failed=True))
    missing = scale.unmeasured
    empty = missing.all(axis=0)
    # Experiments are brought to one scale. A gene that one of them lacks stays empty there.
    centres: Floats = np.zeros(1)
    spreads: Floats = np.ones(1)
    if len(experiment_columns(data)) > 1:
        centres, spreads = gene_scales(data.with_values(scale.stabilised, "log"))
    logs = (scale.stabilised - centres) / spreads
    genes = np.flatnonzero(~np.isnan(logs).all(axis=1))
    genes = genes[np.argsort(data.genes[genes], kind="stable")]  # Row order must not matter.
    estimates, errors = np.full((2, *logs.shape), np.nan)
    rows: list[dict[str, object]] = []
    with single_threaded_numpy():
        for task, columns in (("gaps", ~empty), ("samples", empty)):
            if missing[genes][:, columns].any():
                table = data.with_values(logs, "log").take(genes)
                *parts, scores = _fill(table, method, task == "samples", random_state)
                for whole, part in zip((estimates, errors), parts, strict=True):
                    whole[np.ix_(genes, columns)] = part[:, columns]
                rows += [{"task": task, **score} for score in scores]

    estimates, errors = estimates * spreads + centres, errors * spreads
    filled = scale.undo(estimates, rounded=True)
    result = object.__new__(Imputed)
    result.__dict__.update(
        vars(
            data.with_values(np.where(missing & ~np.isnan(filled), filled, data.values), data.kind)
        )
    )
    spread = (scale.undo(estimates + errors) - scale.undo(estimates - errors)) / 2
    result.steps = sentences(scale.notes)
    result.standard_errors = np.where(missing, spread, np.nan)
    result.comparison = pd.DataFrame(rows, columns=["task", "method", "rmse", "chosen"])
    return result


def _fill(
    data: TimeCourse, method: str, whole: bool, seed: int
) -> tuple[Floats, Floats, list[dict[str, object]]]:
    """Shared samples are copied to each condition, and get the mean of their copies' estimates."""
    names = [name for name, imputer in IMPUTERS.items() if imputer.fills_samples or not whole]
    if method != "auto" and method not in names:
        raise InputError(
            f"{method} cannot fill a time at which no gene has a value. Use one of "
            f"{listing(names)}."
        )
    copied, source = data.unshared(), data.unshared_columns()
    rng = np.random.default_rng(seed)
    sample = copied.take(sampled_rows(data.n_genes, COMPARED_GENES, 1, rng))
    folds, by_times = _folds(sample, whole, rng)

    fills, scores, widenings = {}, {}, {}
    for name in names if method == "auto" else [method]:
        # Its choices are made on all values, but a fit that is scored never sees the hidden ones.
        fills[name] = IMPUTERS[name].prepare(sample, by_times, seed)
        scores[name], widenings[name] = _score(fills[name], sample, folds)
    best = min(scores, key=scores.__getitem__) if folds or method != "auto" else "linear"
    estimates, errors = fills[best](copied)
    errors = np.full(estimates.shape, scores[best]) if errors is None else errors * widenings[best]
    shares = np.equal.outer(source, np.arange(data.n_samples)) / np.bincount(source)
    rows: list[dict[str, object]] = [
        {"method": name, "rmse": score, "chosen": name == best} for name, score in scores.items()
    ]
    return estimates @ shares, errors @ shares, rows


def _score(
    fill: Callable[[TimeCourse], Estimate], data: TimeCourse, folds: Sequence[Mask]
) -> tuple[float, float]:
    """The RMSE at hidden values, and by what a model's errors must widen to cover 95% of them."""
    misses, ratios = [], [np.zeros(1)]
    for hidden in folds:
        estimates, errors = fill(cross_validation.without(data, hidden))
        misses.append(np.abs(estimates - data.values)[hidden])
        ratios += [] if errors is None else [misses[-1] / errors[hidden]]
    rmse = float(np.sqrt(np.mean(np.concatenate(misses) ** 2))) if misses else np.nan
    return rmse, max(1.0, float(np.quantile(np.concatenate(ratios), 0.95)) / BAND_QUANTILE)


def _folds(data: TimeCourse, whole: bool, rng: np.random.Generator) -> tuple[Sequence[Mask], bool]:
    """Hide what is like the task: values, whole samples that have replicates, or whole times."""
    observed = ~np.isnan(data.values)
    if not whole:
        folds, by_times = cross_validation.value_folds(data, rng), False
    else:
        counts = observed.any(axis=0) @ data.points.membership
        by_times = bool((counts == 0).any() or counts.max() < 2)
        folds = (
            cross_validation.time_folds(data)
            if by_times
            else cross_validation.sample_folds(data, rng)
        )
        folds = (
            folds if len(set(data.times[observed.any(axis=0)])) > MIN_TIMES or not by_times else []
        )
    return [hidden for hidden in folds if hidden.any()], by_times


def _with_times(data: TimeCourse, sampled: TimeCourse, times: Floats) -> TimeCourse:
    """Add an empty sample for each new time and condition, and refuse any outside the range."""
    points = sampled.points
    spans = {name: points.times[series] for name, series in points.series().items()}

    def covering(time: float) -> list[str]:
        return [name for name, series in spans.items() if series[0] <= time <= series[-1]]

    for name, condition, time in zip(data.samples, data.conditions, data.times, strict=True):
        if not (condition in covering(time) or (condition == ONLY_CONDITION and covering(time))):
            raise InputError(
                f"The sample {str(name)!r} has no values, and lies outside the times that have. "
                "Leave it out: a curve cannot be trusted past its data."
            )
    new = []
    for time in dict.fromkeys(times.tolist()):
        if not covering(time):
            raise InputError(
                f"The time {time:g} is outside the sampled range, {points.times.min():g} to "
                f"{points.times.max():g}{' ' + data.time_unit if data.time_unit else ''}. "
                "A curve cannot be trusted past its data."
            )
        taken = set(data.conditions[data.times == time])
        new += [(name, time) for name in covering(time) if not taken & {name, ONLY_CONDITION}]
    names = [
        f"{'' if name == ONLY_CONDITION else name + '_'}{time:g}{data.time_unit or ''}"
        for name, time in new
    ]
    return TimeCourse(
        np.pad(data.values, ((0, 0), (0, len(new))), constant_values=np.nan),
        [*data.times, *(time for _, time in new)],
        data.genes,
        [*data.replicates, *["imputed"] * len(new)] if data.replicates_given else None,
        [*data.conditions, *(name for name, _ in new)],
        [*data.experiments, *[data.experiments[0]] * len(new)],
        [*data.samples, *(name + "_imputed" * (name in data.samples) for name in names)],
        data.time_unit,
        data.kind,
    )
