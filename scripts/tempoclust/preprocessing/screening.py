"""Decide the kind of an experiment's values, once absurd cells are out of the way."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tempoclust.arrays import Floats, Mask
from tempoclust.kinds import Kind, Values
from tempoclust.missing_codes import MOST_CYCLES, dropouts, failed_reactions
from tempoclust.notes import Note, setting, step
from tempoclust.phrases import counted
from tempoclust.preprocessing.value_types import (
    DESCRIPTIONS,
    LARGEST_LOG,
    could_be_cycles,
    could_be_signed_folds,
    detect_kind,
)
from tempoclust.timecourse import TimeCourse

ABSURD, ABSURD_FOR_A_LOG = 1000, 3  # Times the next largest value of the table.
MOST_ABSURD = 10  # Distinct values. A code such as -9999 may fill any number of cells.
FEWEST_VALUES = 30
CELLS_NAMED = 3
_LOG10 = re.compile(r"(?<![a-z])log[ _.]?10(?!\d)", re.I)


@dataclass(frozen=True)
class Screened:
    """The data with absurd cells made missing, their kind, and what to tell the user."""

    data: TimeCourse
    kind: Kind
    notes: list[Note]
    evidence: str = ""


def screen(data: TimeCourse, values: Values = "auto") -> Screened:
    """Blank the absurd cells, and take the kind from `values`, the data or the numbers."""
    stated, witness = data.kind if values == "auto" else values, "the data say so"
    if stated is None and stated_base(data) and not (data.values > LARGEST_LOG).any():
        stated, witness = "log", "the samples' names say so"
    absurd = _absurd_cells(data.values, stated)
    if stated == "cq":
        cycles = np.where(failed_reactions(data.values), np.nan, data.values)
        absurd |= dropouts(cycles, data.points.of_sample)
    notes = []
    if absurd.any():
        notes.append(_naming(data, absurd))
        data = data.with_values(np.where(absurd, np.nan, data.values), data.kind)
    if values != "auto":
        taken = step("kind", f"The values were taken as {DESCRIPTIONS[values]}, as you said.")
        return Screened(data, values, [taken, *notes])

    kind, evidence = (stated, witness) if stated else detect_kind(data.values)
    if stated == "intensity" and detect_kind(data.values).kind in ("log", "cq"):
        kind, evidence = "log", "they are too small for intensities that were not logged"
    if not stated:
        notes += _doubts(data.values, kind)
    text = f"The values were taken as {DESCRIPTIONS[kind]}, because {evidence}."
    taken = step("kind", text, f"If that is wrong, set {setting('values')}.")
    return Screened(data, kind, [taken, *notes], evidence)


def _doubts(values: Floats, kind: Kind) -> list[Note]:
    """Return a caution if the numbers would also fit another kind than the one detected."""
    if kind == "cq":
        text = "The values look like qPCR cycles, so a lower value was taken as more expression."
        remedy = f"If they are log intensities, set {setting('values', 'log')}."
        return [Note("cycles", text, remedy, "caution")]
    if kind == "log" and could_be_cycles(values):
        text = "The values were taken as logs, but qPCR cycles have the same range."
        remedy = (
            f"If they are Cq or Ct values, set {setting('values', 'cq')}, or every curve is "
            "upside down."
        )
        return [Note("may-be-cycles", text, remedy, "caution")]
    if kind == "log" and _lacks_small_logs(values):
        text = "The values were taken as logs, but none lies between -1 and 1."
        remedy = (
            f"If they are fold changes, with -2 for a halving, set {setting('values', 'ratio')}."
        )
        return [Note("may-be-folds", text, remedy, "caution")]
    return []


def stated_base(data: TimeCourse) -> float | None:
    """Return 10 if every sample's name says log10."""
    return 10.0 if all(map(says_log10, data.samples.tolist())) else None


def says_log10(name: str) -> bool:
    """Return whether the name of a file or a sample has the word log10."""
    return bool(_LOG10.search(name))


def are_z_scores(data: TimeCourse) -> bool:
    """Return whether the genes were standardised, here or before, so that sizes are lost."""
    if data.scales is not None:
        return True
    values = data.values[(~np.isnan(data.values)).sum(axis=1) > 2][:FEWEST_VALUES]
    if len(values) < 3:
        return False
    # With n or with n - 1 in the denominator.
    is_unit = [np.abs(np.nanstd(values, axis=1, ddof=ddof) - 1).max() < 0.01 for ddof in (0, 1)]
    return bool(np.abs(np.nanmean(values, axis=1)).max() < 0.01 and any(is_unit))


def _lacks_small_logs(values: Floats) -> bool:
    n_on_each_side = min(int((values > 0).sum()), int((values < 0).sum()))
    return n_on_each_side >= FEWEST_VALUES and could_be_signed_folds(values)


def _absurd_cells(values: Floats, stated: Kind | None) -> Mask:
    """Cells that lie beyond a wide gap at the top of the table, and a lone negative count."""
    sizes = np.abs(values)
    ordered = np.sort(sizes[sizes > 0])
    distinct = ordered[np.diff(ordered, prepend=0) > 0]
    absurd = np.zeros(values.shape, dtype=bool)
    if len(distinct) < FEWEST_VALUES:
        return absurd
    top = distinct[-MOST_ABSURD - 1 :]
    for below, above in pairwise(top):
        among_logs = below <= MOST_CYCLES and above > max(LARGEST_LOG, ABSURD_FOR_A_LOG * below)
        if above / ABSURD < below and not among_logs:
            continue
        beyond = sizes > below
        if above / ABSURD < below:
            kind = stated or detect_kind(np.where(beyond, np.nan, values)).kind
            if kind not in ("log", "cq"):
                continue
        # A gene that is that high in most samples is abundant, unless it repeats one code.
        varied = np.where(beyond, sizes, np.inf).min(axis=1) < np.fmax.reduce(sizes, axis=1)
        absurd = beyond & ~(varied & (beyond.mean(axis=1) > 0.5))[:, None]
        break
    negative = (values < 0) & ~absurd
    if stated is None and negative.sum() == 1:
        rest = np.where(absurd | negative, np.nan, values)
        if detect_kind(rest).kind in ("counts", "intensity"):
            absurd |= negative
    return absurd


def _naming(data: TimeCourse, absurd: Mask) -> Note:
    rows, columns = np.nonzero(absurd)
    order = np.lexsort((data.samples[columns], data.genes[rows]))[:CELLS_NAMED]
    cells = "; ".join(
        f"{data.values[row, column]:g} for {str(data.genes[row])!r} in "
        f"{str(data.samples[column])!r}"
        for row, column in zip(rows[order], columns[order], strict=True)
    )
    rest = f"; and {len(rows) - CELLS_NAMED:,} more" if len(rows) > CELLS_NAMED else ""
    text = (
        f"{counted(len(rows), 'cell')} far outside the range of the table, or of the "
        f"replicates, counted as missing: {cells}{rest}."
    )
    return Note("absurd-cells", text, "Check the table there.", "caution")
