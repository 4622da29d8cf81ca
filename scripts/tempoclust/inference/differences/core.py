"""Which genes differ between conditions, and how: the function of the Python interface."""

from typing import Any

import pandas as pd

from tempoclust.inference.differences.assessment import assess_differences
from tempoclust.inference.differences.clusters import cluster_differences
from tempoclust.inference.unfiltered import prepare_for_tests
from tempoclust.notes import in_record, warn_of
from tempoclust.preprocessing.unchanged_genes import BETWEEN, anchor_cautions
from tempoclust.settings import Settings
from tempoclust.timecourse import TimeCourse


def differences(
    data: TimeCourse,
    reference: str | None = None,
    *,
    fdr: float = Settings.fdr,
    min_fold: float = 1.0,
    cluster: bool = True,
    random_state: int | None = 0,
    **preparation: Any,
) -> pd.DataFrame:
    """Test each gene for a difference between each condition and the reference.

    Parameters
    ----------
    data : TimeCourse
        The values as read, with at least two conditions. Batches and replicate labels are used.
    reference : str, optional
        The condition that the others are compared with. By default it is the one named like a
        control, or else the first by name.
    fdr : float
        The false discovery rate at which a gene gets a pattern and a cluster.
    min_fold : float
        Test whether the difference exceeds this fold change at some time.
    cluster : bool
        Whether to cluster the differences, which takes most of the time.
    random_state : int or None
        The seed of the clustering.
    **preparation
        `values`, `normalise`, `min_count`, `min_observed`, `drop_samples`, `keep_failed`,
        `control_genes` and `log_base`, as in `prepare`.

    Returns
    -------
    pandas.DataFrame
        A row for each gene and compared condition, as in differences.tsv. Its `attrs` hold the
        reference, the counts, the model in words and the notes.

    References
    ----------
    Smyth GK (2004). https://doi.org/10.2202/1544-6115.1027

    Examples
    --------
    >>> import tempoclust as tc
    >>> wild_type = [0.0, 0.1, 4.0, 4.1, 2.0, 2.1, 0.1, 0.0]
    >>> mutant = [0.1, 0.0, 2.0, 2.1, 1.1, 1.0, 0.0, 0.1]
    >>> times, conditions = [0, 0, 1, 1, 2, 2, 3, 3] * 2, ["wt"] * 8 + ["mut"] * 8
    >>> data = tc.TimeCourse([wild_type + mutant], times, conditions=conditions, kind="log")
    >>> tc.differences(data).loc[0, ["reference", "pattern"]].tolist()
    ['wt', 'weaker']
    """
    prepared = prepare_for_tests(data, preparation, fdr=fdr, min_fold=min_fold)
    tests = assess_differences(prepared, reference)
    warn_of(prepared.notes + anchor_cautions(prepared.notes, BETWEEN) + tests.notes)
    table = tests.table
    if cluster:
        table = cluster_differences(table, tests.courses, data.time_unit, random_state).table
    table.attrs.update((tests.record | in_record(tests.notes)).items())
    return table
