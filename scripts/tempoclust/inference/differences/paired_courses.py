"""The courses of the differing genes in two conditions, replicate beside replicate."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask, Texts
from tempoclust.stats.least_squares import Term, fitted_part
from tempoclust.stats.linear_model import LinearModel
from tempoclust.stats.pair_design import PairDesign


class PairedCourses(NamedTuple):
    """All that the clustering of one condition's difference needs, as plain arrays.

    The values are log2, without batch effects, around each gene's average in the reference.
    """

    rows: Integers  # Of the table of differences.
    times: Floats  # (pairs,)
    replicates: Texts  # (pairs,)
    reference: Floats  # (genes, pairs)
    condition: Floats  # (genes, pairs)


def paired_courses(
    model: LinearModel, design: PairDesign, fitted: Mapping[str, Floats], genes: Integers
) -> PairedCourses:
    """Return the courses of some of the model's genes. `rows` are `genes`, for the caller to map.

    Where the conditions were sampled at different times, the fitted curves stand in.
    """
    if design.same_times:
        values = _batch_corrected(model, design, genes)
        times, replicates, averaging = _pairs(model, design)
        observed = ~np.isnan(values)
        with np.errstate(invalid="ignore"):
            ours, theirs = (np.nan_to_num(values) @ side / (observed @ side) for side in averaging)
    else:
        times, replicates = design.times, np.full(len(design.times), "1")
        ours, theirs = fitted["reference"][genes], fitted["condition"][genes]
    centres = np.nansum(ours, axis=1) / np.maximum((~np.isnan(ours)).sum(axis=1), 1)
    ours, theirs = ours - centres[:, None], theirs - centres[:, None]
    return PairedCourses(genes, times, replicates, ours, theirs)


def joined(experiments: Sequence[PairedCourses]) -> PairedCourses:
    """Return the pairs of several experiments side by side, as further replicates."""
    if len(experiments) == 1:
        return experiments[0]
    rows = np.unique(np.concatenate([one.rows for one in experiments]))
    blocks = []
    for one in experiments:
        block = np.full((2, len(rows), len(one.times)), np.nan)
        block[:, np.searchsorted(rows, one.rows)] = one.reference, one.condition
        blocks.append(block)
    replicates = [
        f"{number}.{label}" for number, one in enumerate(experiments, 1) for label in one.replicates
    ]
    times = np.concatenate([one.times for one in experiments])
    return PairedCourses(rows, times, np.array(replicates), *np.concatenate(blocks, axis=2))


def _batch_corrected(model: LinearModel, design: PairDesign, genes: Integers) -> Floats:
    values = model.data.values[genes]
    if not model.batches.columns.size:
        return values
    weights = model.weights if len(model.weights) == 1 else model.weights[genes]
    before, batches = list(map(Term, design.blocks)), model.batches.columns
    return values - fitted_part(model.values[genes], weights, before, batches, model.subjects.terms)


def _pairs(model: LinearModel, design: PairDesign) -> tuple[Floats, Texts, Floats]:
    """Each pair's time and label, and for either side the samples (rows) in each pair (a column).

    No sample is in two pairs, so the pairs are independent. Spare ones join the first pairs.
    """
    data = model.data
    times, labels, columns = [], [], []
    for index, time in enumerate(design.times):
        sides: Sequence[Mask] = [samples & (data.times == time) for samples in design.samples]
        if index < design.n_shared:
            sides = [design.blocks[1][:, index] > 0] * 2
        paired = np.intersect1d(data.replicates[sides[0]], data.replicates[sides[1]])
        in_both = np.isin(data.replicates, paired)
        # Labels by default follow the order of the columns, which must not matter.
        keys = data.replicates if data.replicates_given else model.values.sum(axis=0).round(6)
        order = np.lexsort((keys, ~in_both & data.replicates_given))
        ordered = [order[side[order]] for side in sides]
        n_pairs = min(map(len, ordered))
        for pair in range(n_pairs):
            times.append(time)
            labels.append(str(pair + 1))
            columns.append([np.isin(range(len(order)), side[pair::n_pairs]) for side in ordered])
    return np.array(times), np.array(labels), np.array(columns, dtype=float).transpose(1, 2, 0)
