"""Which of our clusters are those that the paper shows: first by shape, and then by terms."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tempoclust.annotation.enrichment import SIGNIFICANT

ALIKE = 0.8  # A correlation. Over six stages, one spike can reach 0.7 with a steady rise.


class Shown(NamedTuple):
    """A cluster of the paper's figures. Its shape is model-labelled, from the paper's words."""

    shape: Mapping[str, float]  # By period of life. The paper says nothing of the others.
    p_column: str = "bonferroni"
    p_limit: float = SIGNIFICANT


def _fly(*levels: float) -> Shown:
    periods = ("Early embryo", "Late embryo", "Larva", "Pupa", "Adult", "Female")
    return Shown(dict(zip(periods, levels, strict=True)))


def _worm(*levels: float) -> Shown:
    return Shown(dict(zip(("Egg", "L1", "L2", "L3", "L4", "Adult"), levels, strict=True)))


SHOWN = {
    "5A": _fly(1, 0, 0, 0, 0, 1),  # Peaks in the early embryo and in older females.
    "5B": _fly(np.nan, 1, 0, 1, 0, 0),  # Up in embryogenesis and in metamorphosis.
    "5C": _fly(0, 0, 1, 0, 1, 1),  # Peaks in larvae and adults.
    "5D": _fly(0, 0, 0, 0, 1, 0),  # Peaks in adult males.
    "6A": _worm(0, 1, 2, 3, 4, 3.5),  # Rises steadily to L4, and drops slightly in adults.
    "6B": _worm(0, 0, 1, 1, 1, 0),  # Highest from L2 to L4.
    # Like 5A. For this cluster alone, the paper gives uncorrected p-values.
    "6C": _worm(1, 0, 0, 0, 0, 1)._replace(p_column="p_value", p_limit=0.01),
}


def match(
    key: str, terms: Sequence[str], profiles: pd.DataFrame, enrichment: pd.DataFrame
) -> dict[str, Any]:
    """Return the cluster that is nearest to one of the paper's, and whether it is a match.

    `profiles` is clusters by periods of life, and `enrichment` their table of terms. Of the
    clusters that have the shape, the nearest has the most of the terms, and then the least product
    of their p-values. It is a match if it has any. Without a match, the nearest is the most alike.
    """
    shown = SHOWN[key]
    likeness = profiles.corrwith(pd.Series(shown.shape, dtype=float), axis=1).fillna(-1.0)
    tested = enrichment[enrichment["term"].isin(terms)]
    evidence = tested.assign(
        hits=tested[shown.p_column] < shown.p_limit,
        surprise=-np.log(tested["p_value"].clip(lower=np.finfo(float).tiny)),
    )
    totals = evidence.groupby("cluster")[["hits", "surprise"]].sum()
    totals = totals.reindex(profiles.index, fill_value=0)
    alike = totals[likeness >= ALIKE].sort_values(["hits", "surprise"], ascending=False)
    hits = alike["hits"].iloc[0] if len(alike) else 0
    nearest: Any = alike.index[0] if hits else likeness.idxmax()
    return {
        "paper": key,
        "nearest": nearest,
        "share_of_terms": hits / len(terms),
        "match": nearest if hits else None,
        "shape_correlation": likeness[nearest],
        "share_in_any_cluster": evidence["term"][evidence["hits"]].nunique() / len(terms),
    }
