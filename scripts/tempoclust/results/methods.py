"""A fitted model as the tables that are stored, and the choice of the main one."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tempoclust.errors import InputError
from tempoclust.methods.base import Clusterer
from tempoclust.methods.registry import by_precedence
from tempoclust.results.files import MethodResult


def result_of(model: Clusterer, record: Mapping[str, Any]) -> MethodResult:
    """Return a fitted model's tables, with clusters from 1. `record` leads its model.json."""
    genes = model.to_frame().reset_index()[["gene", "cluster", "probability"]]
    tables = {name: one_based(table) for name, table in model.tables().items()}
    return MethodResult(genes, one_based(model.curves()), {**record, **model.describe()}, tables)


def one_based(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with its clusters counted from 1, as in files."""
    return table.assign(cluster=table["cluster"] + 1) if "cluster" in table else table


def main_method(results: Mapping[str, MethodResult]) -> str:
    """Return the consensus, or else the first method named that could run."""
    for name in by_precedence(results):
        if results[name].ran:
            return name
    raise InputError(next(iter(results.values())).model["not_run"])
