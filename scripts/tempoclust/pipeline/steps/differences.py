"""Test how the conditions differ, cluster the differences, and store both."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from tempoclust.inference.differences.assessment import COLUMNS, Differences, assess_differences
from tempoclust.inference.differences.clusters import (
    CLUSTER_COLUMNS,
    CURVE_COLUMNS,
    cluster_differences,
)
from tempoclust.io.writers import write_json, write_table
from tempoclust.notes import in_record
from tempoclust.pipeline.steps.robustness import fragile_findings
from tempoclust.preprocessing.core import Preparation
from tempoclust.results.files import PROFILE_KEYS
from tempoclust.timecourse import TimeCourse


def store_differences(
    prepared: Preparation, preparation: Mapping[str, Any], settings: Mapping[str, Any], paths: Any
) -> None:
    """Write the files that `paths` has as attributes. With one condition, they have no rows."""
    if len(prepared.logs.sheet.series) < 2:
        record: dict[str, Any] = {"reference": None, "conditions": {}, "warnings": []}
        headings = (COLUMNS, CLUSTER_COLUMNS, CURVE_COLUMNS, PROFILE_KEYS)
        tables = [pd.DataFrame(columns=columns) for columns in headings]
    else:
        assess = partial(assess_differences, reference=settings["reference"])
        tests = assess(prepared)
        notes = tests.notes + fragile_findings(prepared, preparation, tests, assess, _findings)
        clustered = cluster_differences(
            tests.table, tests.courses, prepared.logs.time_unit, settings["seed"]
        )
        record = tests.record | in_record(notes) | {"cluster_notes": clustered.notes}
        tables = [
            clustered.table,
            clustered.clusters,
            clustered.curves,
            _profiles(tests, clustered.table),
        ]
    targets = (
        paths.differences,
        paths.difference_clusters,
        paths.difference_curves,
        paths.difference_profiles,
    )
    for table, path, digits in zip(tables, targets, (6, 4, 6, 4), strict=True):
        write_table(table, path, digits=digits)
    write_json(record, paths.difference_record)


def _findings(tests: Differences) -> dict[str, "pd.Series[bool]"]:
    by_condition = tests.table.groupby("condition", sort=False)
    return {f"that differ in {name}": rows["pattern"] != "" for name, rows in by_condition}


def _profiles(tests: Differences, table: pd.DataFrame) -> pd.DataFrame:
    """Condition minus reference at each time, for the genes that have a cluster."""
    parts = []
    for paired in tests.courses.values():
        difference = TimeCourse(paired.condition - paired.reference, paired.times)
        parts.append(pd.DataFrame(difference.point_means(), paired.rows, difference.points.times))
    if not parts:
        return pd.DataFrame(columns=PROFILE_KEYS)
    values = pd.concat(parts).sort_index(axis=1).round(3).rename(columns="{:.10g}".format)
    return table[PROFILE_KEYS].join(values, how="inner").dropna(subset="cluster")
