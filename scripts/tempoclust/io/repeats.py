"""Technical repeats are no evidence of how biology varies, so they become one sample."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from tempoclust.io.sheet.model import natural
from tempoclust.kinds import Kind
from tempoclust.missing_codes import dropouts, missing_codes
from tempoclust.notes import Note
from tempoclust.phrases import listing
from tempoclust.timecourse import TimeCourse

MERGED = "technical-repeats"


def merge_repeats(data: TimeCourse, kind: Kind | None) -> tuple[TimeCourse, list[Note]]:
    """Return the data with counts summed, or other values averaged without their missing codes."""
    sheet, members = data.sheet, defaultdict(list)
    for column, key in enumerate(zip(sheet.specimens, sheet.conditions, strict=True)):
        members[key].append(column)
    if len(members) == data.n_samples:
        return data, []
    groups = [
        sorted(group, key=lambda at: natural(str(sheet.origins[at]))) for group in members.values()
    ]
    observed = data.values[~np.isnan(data.values)]
    are_whole = bool(((observed >= 0) & (observed == observed.round())).all())
    are_counts = kind == "counts" or (kind is None and are_whole)
    values = np.where(not are_counts and missing_codes(data.values, kind), np.nan, data.values)
    if kind == "cq":
        values[dropouts(values, np.unique(sheet.specimens, return_inverse=True)[1])] = np.nan
    merged = np.empty((data.n_genes, len(groups)))
    for column, group in enumerate(groups):
        n_observed = (~np.isnan(values[:, group])).sum(axis=1)
        means = np.nansum(values[:, group], axis=1) / np.where(n_observed, n_observed, np.nan)
        merged[:, column] = means * len(group) if are_counts else means

    single = data.take(samples=np.array([group[0] for group in groups]))
    single = single.with_values(merged.round() if are_counts and are_whole else merged, data.kind)
    origins = np.array(["+".join(sheet.origins[group]) for group in groups])
    names = np.char.replace(single.samples, single.sheet.origins, origins, 1)
    single.sheet, single.unmerged = replace(single.sheet, names=names, origins=origins), data
    repeats = sorted({name for name, group in zip(origins, groups, strict=True) if len(group) > 1})
    how = "summed" if are_counts else "averaged"
    text = f"Technical repeats were {how}: {listing(repeats, 3)}."
    remedy = "If they are biological replicates, give each its own replicate in a sample sheet."
    return single, [Note(MERGED, text, remedy)]
