"""Normalisation by genes that the user knows to be steady: spike-ins, or reference genes."""

from collections.abc import Collection
from fnmatch import filter as matching

import numpy as np

from tempoclust.arrays import Floats, Mask
from tempoclust.errors import InputError
from tempoclust.notes import Note, setting, step
from tempoclust.phrases import counted, listing
from tempoclust.preprocessing.unchanged_genes import Anchored
from tempoclust.timecourse import TimeCourse

MOST_ERROR = 0.25  # The standard error of a sample's log2 level.
SPIKE_FOLD = 1.5


def find_controls(data: TimeCourse, wanted: Collection[str]) -> tuple[Mask, list[Note]]:
    """Return the rows of these ids, symbols or patterns such as ERCC-*, and a warning if needed."""
    ids = data.genes.tolist()
    symbols = [data.symbols.get(gene, "") for gene in ids]
    names = {*ids, *symbols} - {""}
    matches = {
        word: [word] if word in names else matching(names, word) if "*" in word else []
        for word in wanted
    }
    chosen = [name for several in matches.values() for name in several]
    if not chosen:
        raise InputError(
            f"No control gene ({listing(wanted, 3)}) is in the table, whose ids are like "
            f"{listing(ids[:3])}. Give ids, a pattern such as 'ERCC-*', or a file of ids."
        )
    rows = np.isin(ids, chosen) | np.isin(symbols, chosen)
    absent = [word for word, several in matches.items() if not several]
    text = f"Control genes that the table lacks were not used: {listing(absent)}."
    return rows, [Note("absent-controls", text, severity="caution")] if absent else []


def anchor_to_controls(
    logs: TimeCourse, by_mean: bool = False, reads: Floats | None = None
) -> Anchored:
    """Return each sample's median log ratio of these genes, or the mean, as is usual in qPCR."""
    observed = ~np.isnan(logs.values)
    if (lacking := ~observed.any(axis=0)).any():
        raise InputError(
            f"No control gene was measured in {listing(logs.samples[lacking])}. Name more control "
            f"genes, or leave such samples out with {setting('drop_samples')}."
        )
    complete = observed.all(axis=1)
    # Of many spike-ins the rare ones drop out of shallow samples, which would bias those.
    values = logs.values[complete if complete.sum() >= 5 else observed.any(axis=1)]
    average = np.nanmean if by_mean else np.nanmedian
    levels = np.zeros(logs.n_samples)
    for _ in range(20 if np.isnan(values).any() else 1):  # A gene's mean depends on its samples.
        levels = average(values - np.nanmean(values - levels, axis=1, keepdims=True), axis=0)
    levels -= levels.mean()
    used = step("controls", f"The normalisation rests on {counted(len(values), 'control gene')}.")
    return Anchored(levels, "control genes", (), (used, *_doubts(logs, levels, reads)), len(values))


def _doubts(logs: TimeCourse, levels: Floats, reads: Floats | None) -> list[Note]:
    """Return a warning if the control genes disagree in some sample, or have too few reads."""
    left = logs.values[~np.isnan(logs.values).all(axis=1)] - levels
    left -= np.nanmedian(left, axis=1, keepdims=True)
    counts = (~np.isnan(left)).sum(axis=0)
    errors = np.sqrt(np.nansum(left**2, axis=0) / np.maximum(counts * (counts - 1), 1))
    if reads is not None:  # The Poisson noise of their sum.
        errors = np.maximum(errors, 1 / np.log(2) / np.sqrt(np.nansum(reads, axis=0)))
    unsure = logs.samples[errors > MOST_ERROR]
    text = (
        f"The control genes disagree or have few reads, in {listing(unsure, 3)}. Their error "
        "passes into every gene."
    )
    remedy = "Check them there, or name more and steadier ones."
    return [Note("unsure-controls", text, remedy, "caution")] if len(unsure) else []


def unused_spike_ins(logs: TimeCourse) -> list[Note]:
    """Return a warning if ERCC spike-ins move together in these normalised values."""
    means = logs.take(np.char.startswith(logs.genes, "ERCC-")).point_means()
    means = means[~np.isnan(means).any(axis=1)]
    if len(means) < 5:
        return []
    fold = 2 ** np.ptp(np.median(means - means.mean(axis=1, keepdims=True), axis=0))
    text = (
        f"The ERCC spike-ins differ {fold:.1f}-fold between times or conditions. If equal "
        "amounts were added to each sample, most genes change and the results are wrong."
    )
    remedy = f"To normalise by them, set {setting('control_genes', 'ERCC-*')}."
    return [Note("spike-ins", text, remedy, "caution")] if fold > SPIKE_FOLD else []
