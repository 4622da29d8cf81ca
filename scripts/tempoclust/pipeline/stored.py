"""Read back a table whose columns are not known in advance."""

from contextlib import suppress
from pathlib import Path

import pandas as pd

from tempoclust.io.results import read_table

ALWAYS_TEXT = {"gene", "sample", "condition", "replicate", "experiment", "name", "term"}


def read_values(path: str | Path) -> pd.DataFrame:
    """Columns of numbers become numbers, but ids and labels stay text."""
    table = read_table(path)
    for name in set(table.columns) - ALWAYS_TEXT:
        with suppress(ValueError):
            table[name] = pd.to_numeric(table[name].where(table[name] != ""))
    return table
