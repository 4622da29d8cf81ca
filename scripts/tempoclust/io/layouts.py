"""Tell genes in rows from samples in rows and from long tables, and turn the last two."""

from collections.abc import Collection, Sequence
from typing import TypeVar

import numpy as np

from tempoclust.arrays import Integers
from tempoclust.errors import InputError, listing
from tempoclust.io import headings, limits
from tempoclust.io.cells import TEXT, Content, column_content, first_filled
from tempoclust.io.column_names import gives_design, sureness
from tempoclust.io.grid import Grid
from tempoclust.io.table import Column, Table, genes_in_rows
from tempoclust.io.times import parse_time

_VALUES = (
    "value values expression expr exprs count counts tpm fpkm rpkm cpm abundance intensity "
    "level signal logfc log2fc ratio"
)
_SAMPLES = ("sample", "sampleid", "samplename", "samples", "variable", "library")
_WIDEST_LONG = 50
_FEW_COLUMNS = 12  # Too few for the shape of a table to say which way it lies.

Label = TypeVar("Label")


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
    if len(header) < _WIDEST_LONG and across < 2 and in_header < 3:
        genes = _repeating_ids(grid, contents, timed, named)
        if genes is not None:
            return _from_long(grid, contents, genes, timed, named)

    first = next((n for n in front if contents[n] == "text" and n not in timed), None)
    first = named[0] if named else first
    n_rows, is_wide = len(grid.lines), len(header) > max(len(grid.lines), _FEW_COLUMNS)
    if n_rows > limits.MOST_SAMPLES and not (timed and across < 2):
        return genes_in_rows(grid)
    labels = [] if first is None else [cell.strip() for cell in grid.column(first)]
    down = sureness(labels) if first is not None and contents[first] == "text" else -1
    in_rows = sum(label.lower() in listed for label in labels)
    if max(in_rows, in_header) >= 3:
        turned = in_rows > in_header
    elif timed:
        has_genes = any(headings.key(header[n]).startswith(("gene", "probe")) for n in front[:1])
        turned = (across < 2 or (is_wide and len(header) > _WIDEST_LONG)) and not has_genes
    elif down > across or (down == across < 2 and is_wide):
        is_gene = first is not None and header[first] and headings.id_rank(header[first]) == 0
        evident = down == 3 or ((is_wide or bool(named)) and (down == 2 or not is_gene))
        turned = (evident and gives_design(labels)) or (bool(named) and is_wide)
    else:
        turned = bool(named) and is_wide and across < 1
    return _from_turned(grid, first, timed) if turned else genes_in_rows(grid)


def _holds_times(grid: Grid, column: int, content: Content) -> bool:
    heading = grid.header[column]
    if content == "nothing" or not headings.is_time(heading):
        return False
    if headings.key(heading) in ("t", "ct", "age", "tp") and content == "numbers":
        # These also name genes and statistics, whose numbers are not round.
        times = map(parse_time, first_filled(grid.cells[:, column]))
        return column < 3 and all(time and time.number.denominator <= 4 for time in times)
    return True


def _repeating_ids(
    grid: Grid, contents: Sequence[Content], timed: list[int], named: list[int]
) -> int | None:
    """The column of genes, if this is a long table: a row for each gene and sample."""
    if not timed and not named:
        return None
    n_rows = len(grid.lines)
    if 2 * len(set(grid.column((named or timed)[0]))) > n_rows and not _value_columns(grid):
        return None
    candidates = [
        n
        for n, name in enumerate(grid.header)
        if n not in timed + named
        and contents[n] != "nothing"
        and not headings.is_trait(name)
        and (headings.id_rank(name) < 2 or (contents[n] == "text" and _value_columns(grid)))
    ]
    counts = {n: len(set(grid.column(n))) for n in candidates}
    candidates = [n for n in candidates if counts[n] < n_rows]
    return min(
        candidates, key=lambda n: (headings.id_rank(grid.header[n]), -counts[n]), default=None
    )


def _value_columns(grid: Grid) -> list[int]:
    """Those that are headed as values; if there are none, the last column of a narrow table."""
    vocabulary = set(_VALUES.split())
    exact = [n for n, name in enumerate(grid.header) if headings.key(name) in vocabulary]
    loose = [n for n, name in enumerate(grid.header) if vocabulary & set(headings.words(name))]
    return exact or loose or ([2] if len(grid.header) == 3 else [])


def _from_long(
    grid: Grid, contents: Sequence[Content], genes: int, timed: list[int], named: list[int]
) -> Table:
    header = grid.header
    ids, gene_of = _numbered(grid.column(genes))
    limits.check_shape(grid.source, len(ids), 0)
    limits.check_name(grid.source, max(ids, key=len))
    keys = [
        n
        for n, name in enumerate(header)
        if n != genes and contents[n] != "nothing"
        if n in timed + named[:1] or (headings.is_trait(name) and not headings.is_time(name))
    ]
    rest = [n for n in range(len(header)) if n not in (genes, *keys) and contents[n] != "nothing"]
    of_genes = [n for n in rest if contents[n] == "text" and _follows(grid, n, gene_of, len(ids))]
    numeric = [n for n in rest if contents[n] == "numbers" and header[n]]
    values = _long_values(grid, numeric)
    labels = {header[n]: [cell.strip() for cell in grid.column(n)] for n in keys}
    samples, sample_of = _numbered(list(zip(*labels.values(), strict=True)))
    if _first_repeat(gene_of, sample_of, len(samples)) is not None:
        # Columns of text that we do not know may be what tells the rows apart.
        for n in (n for n in rest if contents[n] == "text" and n not in of_genes):
            labels[f"{header[n]} condition"] = [cell.strip() for cell in grid.column(n)]
            keys.append(n)
        samples, sample_of = _numbered(list(zip(*labels.values(), strict=True)))
    if (row := _first_repeat(gene_of, sample_of, len(samples))) is not None:
        raise InputError(
            f"{grid.place(row, genes)}: {ids[gene_of[row]]!r} has more than one row for "
            f"{listing(samples[sample_of[row]])}. Add a column 'replicate' or 'condition' that "
            "tells them apart."
        )
    n_columns = len(samples) * len(values)
    limits.check_shape(grid.source, len(ids), n_columns)

    row_at = np.full((len(ids), len(samples)), -1)
    row_at[gene_of, sample_of] = np.arange(len(gene_of))
    cells = np.full((len(ids), n_columns + len(of_genes)), "", dtype=TEXT)
    columns: list[Column] = []
    for offset, value in enumerate(values):
        cells[gene_of, offset * len(samples) + sample_of] = grid.cells[:, value]
        for sample in samples:
            traits = dict(zip(labels, sample, strict=True))
            name = traits.pop(header[named[0]]) if named else "_".join(sample)
            if len(values) > 1:
                name, traits["replicate"] = f"{name}_{header[value]}", header[value]
            columns.append(Column(name, len(columns), "numbers", traits))
    for n in of_genes:
        cells[gene_of, len(columns)] = grid.cells[:, n]
        columns.append(Column(header[n], len(columns), "text"))

    def place(row: int, column: int) -> str:
        which, sample = divmod(column, len(samples))
        return grid.place(int(row_at[row, sample]), values[min(which, len(values) - 1)])

    notes = [
        *grid.notes,
        f"This is a long table, with values in {listing(header[n] for n in values)}.",
    ]
    if unused := [header[n] for n in rest if n not in (*values, *keys, *of_genes) and header[n]]:
        notes.append(f"Columns that were not used: {listing(unused)}.")
    return Table(grid.source, ids, header[genes], columns, cells, place, grid.separator, notes)


def _long_values(grid: Grid, numeric: list[int]) -> list[int]:
    names = [grid.header[n] for n in numeric]
    stems = {"".join(headings.words(name)) for name in names}
    if len(numeric) == 1 or (len(stems) == 1 and stems <= {"r", "rep", "replicate"}):
        return numeric
    headed = [n for n in _value_columns(grid) if n in numeric]
    if len(headed) != 1:
        raise InputError(
            f"{grid.source}: this is a long table, but it is not clear which column holds the "
            f"values{' among ' if names else ''}{listing(names)}. Keep one, headed 'value'."
        )
    return headed


def _numbered(labels: Sequence[Label]) -> tuple[list[Label], Integers]:
    """The distinct labels, and the position of each label among them."""
    positions: dict[Label, int] = {}
    numbers = [positions.setdefault(label, len(positions)) for label in labels]
    return list(positions), np.array(numbers, dtype=np.intp)


def _follows(grid: Grid, column: int, gene_of: Integers, n_genes: int) -> bool:
    return len(set(zip(gene_of, grid.column(column), strict=True))) == n_genes


def _first_repeat(gene_of: Integers, sample_of: Integers, n_samples: int) -> int | None:
    _, firsts = np.unique(gene_of * n_samples + sample_of, return_index=True)
    repeats = np.setdiff1d(np.arange(len(gene_of)), firsts, assume_unique=True)
    return int(repeats[0]) if len(repeats) else None


def _from_turned(grid: Grid, name_column: int | None, timed: list[int]) -> Table:
    header = grid.header
    limits.check_shape(grid.source, 0, len(grid.lines))
    # Among numbers, only the plainest headings are the design: rep and group are genes too.
    plain = ("replicate", "batch", "experiment", "condition", "treatment", "dose", "subject")
    described: list[int] = []
    genes: list[int] = []
    for n, name in enumerate(header):
        content = column_content(first_filled(grid.cells[:, n], 5))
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
    fields = {n: [cell.strip() for cell in grid.column(n)] for n in described}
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
