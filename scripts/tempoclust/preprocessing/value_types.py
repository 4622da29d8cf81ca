"""Tell the kinds of values apart, from the numbers alone."""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.kinds import Kind
from tempoclust.missing_codes import FEWEST_CYCLES, LAST_CYCLES, MOST_CYCLES
from tempoclust.preprocessing.read_evidence import (
    count_units,
    is_on_scale_of_reads,
    is_partly_whole,
    nearest_samples,
)

LARGEST_LOG = 30.0  # Only mass spectrometry and qPCR go beyond, and they have no small values.
MOST_ASSAYS = 1000  # Of a qPCR panel.
MOST_READS, MOST_READS_OF_A_GENE = 1e9, 1e5  # In a typical sample, and of a typical gene.
DESCRIPTIONS: dict[Kind, str] = {
    "counts": "read counts",
    "linear": "linear values (such as TPM or intensities)",
    "ratio": "ratios (fold changes)",
    "log": "logs",
    "intensity": "intensities in which 0 means not measured",
    "cq": "qPCR cycles (Cq)",
}


class Detected(NamedTuple):
    """A kind of values, and the evidence for it as a clause."""

    kind: Kind
    evidence: str


def detect_kind(values: Floats) -> Detected:
    """Return the kind of a table of genes by samples, and the evidence for it."""
    observed = np.sort(values[~np.isnan(values)])
    if not observed.any():
        return Detected("log", "none differs from zero")
    lowest, low, median, high, highest = np.quantile(observed, [0, 0.01, 0.5, 0.99, 1])
    if lowest < 0:
        if _are_signed_folds(values):
            return Detected("ratio", "none lies between -1 and 1, as in signed fold changes")
        if high > 2 * LARGEST_LOG and median > 0 and high > -3 * low:
            evidence = f"they reach {highest:,.0f}, with a tail below zero as from a background"
            return Detected("linear", evidence)
        return Detected("log", "some are negative")

    positive = observed[observed > 0]
    whole = float((positive == positive.round()).mean())
    if _has_dropouts(values, positive):
        return Detected("intensity", "zeros lie among large values, with no small ones between")
    if whole > 0.9:
        total = np.median(np.nansum(values, axis=0))
        none_small = len(values) >= 100 and np.quantile(positive, 0.01) > 1000
        if none_small or np.median(positive) > MOST_READS_OF_A_GENE or total > MOST_READS:
            return Detected("intensity", "they are whole numbers, but too large to be reads")
    if whole == 1:
        return Detected("counts", "all are whole numbers and none is negative")
    if highest > LARGEST_LOG and (whole > 0.9 or is_partly_whole(values)):
        return Detected("counts", "many are whole numbers, as estimates of reads are")
    if count_units(values) is not None:
        evidence = "each sample is whole numbers times a factor, as after normalising"
        return Detected("counts", evidence)
    if _are_ratios(values, observed):
        return Detected("ratio", "they are positive, and most genes lie around 1")
    if could_be_cycles(values) and (evidence := _evidence_of_cycles(values, positive)):
        return Detected("cq", f"they range from {positive[0]:.3g} to {highest:.3g}, and {evidence}")
    if highest <= (MOST_CYCLES if np.quantile(positive, 0.05) > FEWEST_CYCLES else LARGEST_LOG):
        return Detected("log", f"they only range from {lowest:.3g} to {highest:.3g}")
    if is_on_scale_of_reads(values):
        return Detected("counts", "the samples differ in depth, and one unit behaves like one read")
    return Detected("linear", f"none is negative and they reach {highest:,.0f}")


def could_be_cycles(values: Floats) -> bool:
    """Whether the table has the size and range of a qPCR panel. Log2 intensities can too."""
    if len(values) > MOST_ASSAYS or (values < 0).any() or not (values > 0).any():
        return False
    low, median, highest = np.quantile(values[values > 0], [0.05, 0.5, 1])
    return bool(low > FEWEST_CYCLES and median > 2 * FEWEST_CYCLES and highest <= MOST_CYCLES)


def could_be_signed_folds(values: Floats) -> bool:
    """Whether the values may be fold changes that are written -2 for a halving."""
    return bool(values.size > 10 and (values < 0).any() and not (np.abs(values) < 1).any())


def _are_signed_folds(values: Floats) -> bool:
    """Genes jump from -1 to 1. Logs only do so if the small ones were emptied."""
    if not could_be_signed_folds(values) or np.isnan(values).mean() > 0.1:
        return False
    n_jumping = ((values < 0).any(axis=1) & (values > 0).any(axis=1)).sum()
    n_near_one = [((side >= 1) & (side % 1 > 0) & (side < 2)).sum() for side in (values, -values)]
    return bool(n_jumping >= 3 and min(n_near_one) >= 5)


def _evidence_of_cycles(values: Floats, positive: Floats) -> str:
    """Little template gives a late and noisy cycle. A low log intensity is the noisy one."""
    from scipy.stats import spearmanr

    if positive[-1] in LAST_CYCLES and (positive == positive[-1]).sum() > 2:
        return "stop at a last cycle"
    complete = values[(values > 0).all(axis=1)]
    if len(complete) >= 20 and values.shape[1] > 1:
        noise = np.abs(complete - complete[:, nearest_samples(complete)]).mean(axis=1)
        levels = complete.mean(axis=1)
        if np.ptp(noise) > 1e-9 and np.ptp(levels) > 1e-9:
            trend = spearmanr(levels, noise, alternative="greater")
            if trend.statistic > 0.3 and trend.pvalue < 0.001:
                return "the high ones are the noisy ones"
    return ""


def _has_dropouts(values: Floats, positive: Floats) -> bool:
    """A gene with no reads in one sample has few in the others. A missed protein has plenty."""
    if np.quantile(positive, 0.01) < 20:
        return False
    rows = values[(values == 0).any(axis=1) & (values > 0).any(axis=1)]
    # The zeros of one failed library, or of a few genes that are off, do not count.
    if len(rows) < 3 or (rows == 0).any(axis=0).sum() < min(3, values.shape[1]):
        return False
    smallest = np.where(rows > 0, rows, np.inf).min(axis=1)
    return bool(np.quantile(smallest, 0.1) > 50 and np.median(smallest) > 1000)


def _are_ratios(values: Floats, observed: Floats) -> bool:
    if (observed == 0).mean() > 0.005:
        return False
    positive = values > 0
    logs = np.log2(values, where=positive, out=np.zeros_like(values))
    levels = logs.sum(axis=1)[positive.any(axis=1)] / positive.sum(axis=1)[positive.any(axis=1)]
    low, middle, high = np.quantile(levels, [0.25, 0.5, 0.75])
    return bool(abs(middle) < 1 and high - low < 2 and 0.1 < (observed > 1).mean() < 0.9)
