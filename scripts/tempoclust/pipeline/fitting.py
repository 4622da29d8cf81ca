"""One run of one method, as the tables that are stored."""

import numpy as np
import pandas as pd

from tempoclust.errors import UnsuitableDataError
from tempoclust.io.results import CURVE_COLUMNS, MethodResult
from tempoclust.methods.base import Clusterer
from tempoclust.pipeline.dataset import Run
from tempoclust.timecourse import TimeCourse


def fit_run(run: Run, data: TimeCourse, threads: int) -> MethodResult:
    """A method that does not suit the data leaves its reason, so that the others still report."""
    record = {"method": run.method, "standardised": run.standardised}
    try:
        model = run.estimator(threads).fit(data)
    except UnsuitableDataError as error:
        empty = pd.DataFrame({"gene": data.genes, "cluster": np.nan, "probability": np.nan})
        record |= {"settings": run.settings, "not_run": str(error)}
        return MethodResult(empty, pd.DataFrame(columns=CURVE_COLUMNS), record)
    return MethodResult(assignments(model, data), stored_curves(model), record | model.describe())


def assignments(model: Clusterer, data: TimeCourse) -> pd.DataFrame:
    clustered = model.labels_ >= 0
    probabilities = np.full(data.n_genes, np.nan)
    if model.probabilities_ is not None:
        probabilities[clustered] = model.probabilities_[clustered, model.labels_[clustered]]
    return pd.DataFrame(
        {
            "gene": data.genes,
            "cluster": pd.Series(model.labels_ + 1, dtype="Int64").where(clustered),
            "probability": probabilities.round(6),
        }
    )


def stored_curves(model: Clusterer) -> pd.DataFrame:
    curves = model.curves()
    return curves.assign(cluster=curves["cluster"] + 1)
