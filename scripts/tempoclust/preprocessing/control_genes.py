"""Normalisation by genes that the user knows to be steady: spike-ins, or reference genes."""

from collections.abc import Collection
from fnmatch import filter as matching

import numpy as np

from tempoclust.arrays import Floats, Mask
from tempoclust.errors import InputError
from tempoclust.phrases import listing
from tempoclust.timecourse import TimeCourse


def find_controls(data: TimeCourse, wanted: Collection[str]) -> tuple[Mask, list[str]]:
    """Return the rows of these ids, symbols or patterns such as ERCC-*, and a warning if needed."""
    ids = data.genes.tolist()
    symbols = [data.symbols.get(gene, "") for gene in ids]
    names = {*ids, *symbols} - {""}
    found = {
        word: [word] if word in names else matching(names, word) if "*" in word else []
        for word in wanted
    }
    chosen = [name for several in found.values() for name in several]
    if not chosen:
        raise InputError(
            f"No control gene ({listing(wanted, 3)}) is in the table, whose ids are like "
            f"{listing(ids[:3])}. Give ids, a pattern such as 'ERCC-*', or a file of ids."
        )
    absent = [word for word, several in found.items() if not several]
    warning = f"Control genes that the table lacks were not used: {listing(absent)}."
    return np.isin(ids, chosen) | np.isin(symbols, chosen), [warning] * bool(absent)


def control_levels(logs: TimeCourse, by_mean: bool = False) -> Floats:
    """Return each sample's median log ratio of these genes, or the mean, as is usual in qPCR."""
    observed = ~np.isnan(logs.values)
    if (lacking := ~observed.any(axis=0)).any():
        raise InputError(
            f"No control gene was measured in {listing(logs.samples[lacking])}. Name more "
            "control genes, or leave such samples out with --drop-samples."
        )
    complete = observed.all(axis=1)
    # Of many spike-ins the rare ones drop out of shallow samples, which would bias those.
    values = logs.values[complete if complete.sum() >= 5 else observed.any(axis=1)]
    average = np.nanmean if by_mean else np.nanmedian
    levels = np.zeros(logs.n_samples)
    for _ in range(20 if np.isnan(values).any() else 1):  # A gene's mean depends on its samples.
        levels = average(values - np.nanmean(values - levels, axis=1, keepdims=True), axis=0)
    return levels - levels.mean()
