"""A DataFrame or an AnnData object as rows of cells, so that it follows the rules of a file."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from tempoclust.errors import InputError
from tempoclust.io.limits import check_cells, check_shape
from tempoclust.io.tables.grid import Grid, make_grid
from tempoclust.io.tables.header import Header
from tempoclust.io.text.delimited import Rows
from tempoclust.io.text.formulas import guarded

if TYPE_CHECKING:
    import pandas as pd


def frame_grid(frame: "pd.DataFrame", source: str, as_text: bool = False) -> Grid:
    """Return a DataFrame's cells. Numbers stay numbers, unless they are labels, as in a sheet.

    The index comes first. Several levels of columns are joined, and named ones are traits.
    """
    check_cells(source, frame.size)
    front = [_text(name) for name in frame.index.names]
    levels = [
        [_text(n) for n in frame.columns.get_level_values(level)]
        for level in range(frame.columns.nlevels)
    ]
    names = front + ["_".join(filter(None, parts)) for parts in zip(*levels, strict=True)]
    sample_metadata = {
        str(name): [""] * len(front) + level
        for name, level in zip(frame.columns.names, levels, strict=True)
        if name
    }
    rows = Rows(source, enumerate(_rows(frame, as_text), start=1), len(frame))
    return make_grid(rows, Header(names, 0, sample_metadata))


def has_default_columns(frame: "pd.DataFrame") -> bool:
    """Return whether the columns are only the numbers that pandas gives to unnamed ones."""
    columns = frame.columns
    is_range = type(columns).__name__ == "RangeIndex" and columns.name is None
    return is_range and list(map(str, columns[:2])) == ["0", "1"]


def anndata_sheets(data: Any, source: str) -> dict[str, Any]:
    """Return an AnnData object as the sheets that `h5ad.sheets` gives for its file."""
    path, stored = ("counts", data.layers["counts"]) if "counts" in data.layers else ("X", data.X)
    if stored is None:
        raise InputError(f"{source}: it has no X and no layer 'counts'. Put the values in X.")
    check_shape(source, len(data.var), len(data.obs))
    stored = stored.to_memory() if hasattr(stored, "to_memory") else stored
    values = np.asarray(stored.toarray() if hasattr(stored, "toarray") else stored, dtype=float)
    obs, var = (
        [list(map(_text, [frame.index.name, *frame.columns])), *_rows(frame, as_text=True)]
        for frame in (data.obs, data.var)
    )
    return {"obs": obs, "var": var, path: values.T}


def _rows(frame: "pd.DataFrame", as_text: bool) -> Iterator[list[Any]]:
    kept = () if as_text else (float, int)
    indices = frame.index if frame.index.nlevels > 1 else zip(frame.index)
    for index, row in zip(indices, frame.to_numpy(dtype=object, na_value=""), strict=True):
        yield [*map(_text, index), *[cell if type(cell) in kept else _text(cell) for cell in row]]


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    if hasattr(cell, "total_seconds"):
        return f"{cell.total_seconds() / 60:.12g}min"
    text = "" if cell is None else str(cell)
    return guarded(text) if text[:1] == "'" else text  # The grid takes one such mark off again.
