"""Merge technical repeats once the kind of values is known, and dropped lanes are gone."""

import numpy as np

from tempoclust.io.repeats import merge_repeats
from tempoclust.kinds import Values
from tempoclust.notes import Note
from tempoclust.preprocessing.value_types import detect_kind
from tempoclust.timecourse import TimeCourse


def merged_afresh(
    data: TimeCourse, values: Values, dropped: list[str]
) -> tuple[TimeCourse, list[str], list[Note]]:
    """Return the merged data, those of `dropped` that are no single repeats, and a note."""
    if (lanes := data.unmerged) is None or _was_edited(data, lanes):
        return data, dropped, []
    repeats = set(lanes.sheet.origins.tolist()) - set(data.sheet.origins.tolist())
    lanes = lanes.take(samples=~np.isin(lanes.sheet.origins, list(repeats & set(dropped))))
    kind = lanes.kind if values == "auto" else values
    if kind is None and (detected := detect_kind(lanes.values).kind) in ("intensity", "cq"):
        kind = detected
    merged, notes = merge_repeats(lanes, kind)
    return merged, [name for name in dropped if name not in repeats], notes


def _was_edited(data: TimeCourse, lanes: TimeCourse) -> bool:
    as_read = merge_repeats(lanes, lanes.kind)[0]
    is_same = as_read.design().equals(data.design()) and np.array_equal(as_read.genes, data.genes)
    return not (is_same and np.array_equal(as_read.values, data.values, equal_nan=True))
