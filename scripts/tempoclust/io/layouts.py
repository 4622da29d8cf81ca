"""Tell genes in rows from samples in rows and from long tables, and turn the last two."""

import re
from collections.abc import Collection

from tempoclust.errors import InputError, listing
from tempoclust.io import headings, limits
from tempoclust.io.cells import Content, column_content, first_filled
from tempoclust.io.column_names import gives_design, sureness
from tempoclust.io.grid import Grid
from tempoclust.io.long_table import from_long
from tempoclust.io.table import Column, Table, genes_in_rows
from tempoclust.io.times import parse_time

_SAMPLES = ("sample", "sampleid", "samplename", "samples", "variable", "library")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?").fullmatch
_WIDEST_LONG = 50
_FEW_COLUMNS = 12  # Too few for the shape of a table to say which way it lies.


def lay_out(grid: Grid, listed: Collection[str] = ()) -> Table:
    """`listed` holds the cells of the sample sheet, in lower case."""
    header = grid.header
    if not grid.headed or len(header) < 2:
        return genes_in_rows(grid)
    front = range(min(len(header), _WIDEST_LONG))
    contents = [grid.content(n) for n in front]
    timed = [n for n in front if _holds_times(grid, n, contents[n])]
    named = [n for n in front if headings.key(header[n]) in _SAMPLES and contents[n] != "nothing"]
    described = [name for name in header[1:400] if not headings.is_trait(name)]
    across = sureness([name for name in described if not headings.is_annotation(name)] or described)
    in_header = sum(name.lower() in listed for name in header[1:])
    headed = across >= 2 or in_header >= 3
    if len(header) < _WIDEST_LONG and (table := from_long(grid, contents, timed, named, headed)):
        return table

    first = next((n for n in front if contents[n] == "text" and n not in timed), None)
    first = named[0] if named else first
    if first is None and not timed and not header[0] and not _counts_rows(grid):
        first = 0
    n_rows, is_wide = len(grid.lines), len(header) > max(len(grid.lines), _FEW_COLUMNS)
    if n_rows > limits.MOST_SAMPLES and not (timed and across < 2):
        return genes_in_rows(grid)
    labels = [] if first is None else grid.labels(first)
    down = sureness(labels) if first is not None and (contents[first] == "text" or is_wide) else -1
    in_rows = sum(label.lower() in listed for label in labels)
    if max(in_rows, in_header) >= 3:
        turned = in_rows > in_header
    elif timed:
        has_genes = any(headings.key(header[n]).startswith(("gene", "probe")) for n in front[:1])
        first_is_time = timed[0] == 0 and contents[0] == "numbers"
        turned = (
            across < 2 or first_is_time or (is_wide and len(header) > _WIDEST_LONG)
        ) and not has_genes
    elif down > across or (down == across < 2 and is_wide):
        is_gene = first is not None and header[first] and headings.id_rank(header[first]) == 0
        evident = down == 3 or ((is_wide or bool(named)) and (down == 2 or not is_gene))
        turned = (evident and gives_design(labels)) or (bool(named) and is_wide)
    else:
        turned = bool(named) and is_wide and across < 1
    return _from_turned(grid, first, timed) if turned else genes_in_rows(grid)


def _counts_rows(grid: Grid) -> bool:
    return grid.column(0)[:3] in (["0", "1", "2"], ["1", "2", "3"])


def _holds_times(grid: Grid, column: int, content: Content) -> bool:
    heading = grid.header[column]
    if content == "nothing" or not headings.is_time(heading):
        return False
    if headings.key(heading) in ("t", "ct", "age", "tp") and content == "numbers":
        # These also name genes and statistics, whose numbers are not round.
        times = map(parse_time, first_filled(grid.cells[:, column]))
        return column < 3 and all(time and time.number.denominator <= 4 for time in times)
    return True


def _from_turned(grid: Grid, name_column: int | None, timed: list[int]) -> Table:
    header = grid.header
    limits.check_shape(grid.source, 0, len(grid.lines))
    # Among numbers, only the plainest headings are the design: rep and group are genes too.
    plain = ("replicate", "batch", "experiment", "condition", "treatment", "dose", "subject")
    described: list[int] = []
    genes: list[int] = []
    top = grid.cells[0].tolist()
    for n, name in enumerate(header):
        content = "numbers" if _PLAIN_NUMBER(top[n]) else column_content(grid.cells[:10, n])
        leading = not genes and (headings.is_trait(name) or not name)
        if n in timed or n == name_column or content == "text" or leading or name.lower() in plain:
            described.append(n)
        elif name or content != "nothing":
            genes.append(n)
    if not genes:
        raise InputError(
            f"{grid.source}: the rows look like samples, but no column holds a gene's values. "
            "If this is the sample sheet, give it with --samples."
        )
    limits.check_shape(grid.source, len(genes), len(grid.lines))
    fields = {n: grid.labels(n) for n in described}
    labels = {n: header[n] for n in described if header[n]}
    names = ["_".join(cells) for cells in zip(*(fields[n] for n in labels), strict=True)]
    if name_column is not None and not headings.is_trait(header[name_column]):
        if timed and 2 * len(set(fields[name_column])) <= len(names):
            labels[name_column] = f"{header[name_column]} condition"
        else:
            names = fields[name_column]
            labels.pop(name_column, None)
    columns = [
        Column(name, row, "numbers", {label: fields[n][row] for n, label in labels.items()})
        for row, name in enumerate(names)
    ]
    notes = [*grid.notes, "Rows were read as samples, and columns as genes."]
    if labels:
        notes.append(f"Columns that are not genes: {listing(header[n] for n in labels)}.")
    return Table(
        grid.source,
        [header[n] for n in genes],
        "",
        columns,
        grid.cells[:, genes].T,
        lambda row, column: grid.place(column, genes[row]),
        grid.separator,
        notes,
    )
