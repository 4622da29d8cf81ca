"""Whether the findings of a test hold without the samples that the QC flagged."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from tempoclust.errors import InputError
from tempoclust.notes import Note
from tempoclust.phrases import listing
from tempoclust.preprocessing.core import Preparation

FEWEST_GENES = 5
LEAST_SHARE = 0.5  # Fewer samples always cost some genes.


Tests = TypeVar("Tests")


def fragile_findings(
    prepared: Preparation,
    preparation: Mapping[str, Any],
    tests: Tests,
    assess: Callable[[Preparation], Tests],
    findings: Callable[[Tests], dict[str, "pd.Series[bool]"]],
) -> list[Note]:
    """Return a warning on the findings that mostly go when `assess` lacks the flagged samples.

    `preparation` is preparation.json. Findings are masks of genes, by a phrase that names them.
    """
    flagged = sorted({flag["sample"] for flag in preparation["sample_checks"]["flags"]})
    made = {words: genes for words, genes in findings(tests).items() if genes.sum() >= FEWEST_GENES}
    if not flagged or not made:
        return []
    rest = prepared.logs.take(samples=~np.isin(prepared.logs.sheet.origins, flagged))
    try:
        again = findings(assess(replace(prepared, logs=rest)))
    except InputError:  # Too few samples remain to tell.
        return []
    held = {
        words: np.sum(made[words].to_numpy() & again[words]) for words in made if words in again
    }
    parts = "; ".join(
        f"{count:,} of the {made[words].sum():,} genes {words}"
        for words, count in held.items()
        if count < LEAST_SHARE * made[words].sum()
    )
    text = f"Some findings rest on flagged samples. Without {listing(flagged, 4)}, these remain: "
    return [Note("fragile", f"{text}{parts}.", severity="warning")] * bool(parts)
