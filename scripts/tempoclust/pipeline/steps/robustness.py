"""Whether the findings of a test hold without the samples that the QC flagged."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.errors import InputError
from tempoclust.phrases import listing
from tempoclust.preprocessing.core import Preparation
from tempoclust.stats.copied_starts import source_names

FEWEST_GENES = 5
LEAST_SHARE = 0.5  # Fewer samples always cost some genes.


def fragile_findings(
    prepared: Preparation,
    preparation: Mapping[str, Any],
    findings: Callable[[Preparation], dict[str, "pd.Series[bool]"]],
    found: Mapping[str, "pd.Series[bool]"],
) -> list[str]:
    """Return a warning on those of `found` that mostly go when `findings` lacks flagged samples.

    `preparation` is preparation.json. Findings are masks of genes, by a phrase that names them.
    """
    flagged = sorted({flag["sample"] for flag in preparation["sample_checks"]["flags"]})
    found = {phrase: genes for phrase, genes in found.items() if genes.sum() >= FEWEST_GENES}
    if not flagged or not found:
        return []
    rest = prepared.logs.take(samples=~np.isin(source_names(prepared.logs), flagged))
    try:
        again = findings(replace(prepared, logs=rest))
    except InputError:  # Too few samples remain to tell.
        return []
    held = {
        phrase: genes.to_numpy() & again[phrase].to_numpy()
        for phrase, genes in found.items()
        if phrase in again
    }
    parts = [
        f"{genes.sum():,} of the {found[phrase].sum():,} genes {phrase}"
        for phrase, genes in held.items()
        if genes.sum() < LEAST_SHARE * found[phrase].sum()
    ]
    return [
        f"Some findings rest on flagged samples. Without {listing(flagged, 4)}, these remain: "
        f"{'; '.join(parts)}."
    ] * bool(parts)
