"""Test for rhythms, and store the result."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tempoclust.inference.rhythms.assessment import CHANGES, Rhythms, assess_rhythms
from tempoclust.io.writers import write_json, write_table
from tempoclust.pipeline.steps.robustness import fragile_findings
from tempoclust.preprocessing.core import Preparation


def store_rhythms(
    prepared: Preparation, preparation: Mapping[str, Any], settings: Mapping[str, Any], paths: Any
) -> None:
    """Write the files that `paths` has as attributes. `preparation` is preparation.json."""

    def assess(data: Preparation) -> Rhythms:
        assert data.period is not None
        limits = {key: settings[key] for key in ("reference", "fdr", "min_fold")}
        return assess_rhythms(data, data.period, **limits)

    found = assess(prepared)
    found.record["warnings"] += fragile_findings(
        prepared, preparation, lambda rest: _findings(assess(rest)), _findings(found)
    )
    write_table(found.table, paths.rhythms, digits=6)
    write_json(found.record, paths.rhythm_record)


def _findings(found: Rhythms) -> dict[str, "pd.Series[bool]"]:
    masks = {}
    for name, rows in found.table.groupby("condition", sort=False):
        where = f" in {name}" if found.record["reference"] else ""
        masks[f"with a rhythm{where}"] = rows["fdr"] <= found.record["fdr"]
        masks |= {f"whose rhythm is {word}{where}": rows["change"] == word for word in CHANGES}
    return masks
