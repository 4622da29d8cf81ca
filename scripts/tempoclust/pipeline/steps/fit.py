"""One run of one method, as the tables that are stored."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tempoclust.errors import UnsuitableDataError
from tempoclust.methods.registry import METHODS
from tempoclust.pipeline.config.run import Run
from tempoclust.results.files import CURVE_COLUMNS, MethodResult
from tempoclust.results.methods import result_of
from tempoclust.timecourse import TimeCourse


def fit_run(run: Run, data: TimeCourse, threads: int, count: int | None = None) -> MethodResult:
    """Fit a run, at `count` clusters if it takes the consensus's number and there is one.

    A method that does not suit the data leaves its reason, so that the others still report.
    """
    record = {"method": run.method, "standardised": run.standardised}
    if run.follows_consensus and count:
        run = replace(run, settings=run.settings | {"n_clusters": count})
        record["number_from"] = "consensus"
    try:
        model = run.estimator(threads).fit_quietly(data)
    except (UnsuitableDataError, np.linalg.LinAlgError, ArithmeticError) as error:
        lead = "" if isinstance(error, UnsuitableDataError) else "Its arithmetic failed here: "
        empty = pd.DataFrame({"gene": data.genes, "cluster": np.nan, "probability": np.nan})
        record |= {"settings": run.settings, "not_run": f"{lead}{error}"}
        tables = {name: pd.DataFrame(columns=["gene"]) for name in METHODS[run.method].tables}
        return MethodResult(empty, pd.DataFrame(columns=CURVE_COLUMNS), record, tables)
    return result_of(model, record)
