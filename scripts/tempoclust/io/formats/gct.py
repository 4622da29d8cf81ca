"""The Broad Institute's GCT, versions 1.2 and 1.3."""

import re
from collections.abc import Sequence

from tempoclust.errors import InputError
from tempoclust.io.limits import check_shape
from tempoclust.io.tables.grid import make_grid
from tempoclust.io.tables.header import Header
from tempoclust.io.tables.table import Table, genes_in_rows
from tempoclust.io.text.delimited import Row, split_text

_START = re.compile(r"#1\.([23])[\t ,;]*\n(.*)\n")


def is_gct(text: str) -> bool:
    """Return whether the text starts as a GCT file does."""
    return _START.match(text) is not None


def read_gct(text: str, source: str) -> Table:
    """Return a GCT file's table, checked against the sizes on its line 2."""
    start = _START.match(text)
    assert start is not None
    sizes = [int(number) for number in re.findall(r"\d{1,12}", start[2], re.A)]
    if len(sizes) != 2 and (start[1], len(sizes)) != ("3", 4):
        raise InputError(
            f"{source}, line 2: a GCT file counts its rows and samples here. Add them."
        )
    n_genes, n_samples, n_annotations, n_traits = [*sizes, int(start[1] == "2"), 0][:4]
    check_shape(source, n_genes, n_samples)

    def find(head: Sequence[Row]) -> Header:
        names, *traits = ([cell.strip() for cell in cells] for _, cells in head[: n_traits + 1])
        return Header(names, n_traits + 1, {row[0]: row for row in traits})

    grid = make_grid(split_text(text[start.end() :], source, first_line=3), find)
    n_rows, n_columns = len(grid.lines), sum(map(bool, grid.header[1 + n_annotations :]))
    if (n_rows, n_columns) != (n_genes, n_samples):
        raise InputError(
            f"{source}, line 2: it promises {n_genes:,} rows and {n_samples:,} samples, but there "
            f"are {n_rows:,} and {n_columns:,}. Check that the file is whole, or correct the line."
        )
    table = genes_in_rows(grid, 0)
    for column in table.columns[:n_annotations]:
        column.content = "text"
    return table
