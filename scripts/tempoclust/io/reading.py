"""From a user's files to a `TimeCourse`, with a note on all that was left out or assumed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path

import numpy as np

from tempoclust.errors import InputError, counted, listing, suggestion
from tempoclust.io.cells import column_content, read_numbers
from tempoclust.io.column_names import design_from_names
from tempoclust.io.delimited import Grid, read_grid
from tempoclust.io.design import Design
from tempoclust.io.sample_sheet import design_from_sheet
from tempoclust.io.times import parse_time
from tempoclust.timecourse import MIN_TIMES, TimeCourse

File = str | PathLike[str]


@dataclass(frozen=True)
class Reading:
    data: TimeCourse
    notes: list[str]


@dataclass(frozen=True)
class _Column:
    grid: Grid
    index: int
    content: str


def read(expression: File | Sequence[File], samples: File | None = None) -> TimeCourse:
    """Read a table of genes by samples, with the values as they are in the file.

    Parameters
    ----------
    expression : a tab- or comma-separated file with ids in its first column, or a list of such
        files, which are joined by id.
    samples : a sample sheet. Without one, the design is read from the column names.
    """
    return read_with_notes(expression, samples).data


def read_with_notes(
    expression: File | Sequence[File],
    samples: File | None = None,
    keep_samples: Sequence[str] | None = None,
) -> Reading:
    """`keep_samples` holds names, or patterns with * and ?."""
    paths = [expression] if isinstance(expression, str | PathLike) else list(expression)
    if not paths:
        raise InputError("No expression table was given. Name at least one file.")
    grids = [read_grid(Path(path)) for path in paths]
    source = ", ".join(grid.source for grid in grids)
    columns = _columns(grids)
    picked = _picked(list(columns), keep_samples, source)

    if samples is None:
        # A column that is named like a time is a sample, so text in it is a fault.
        names = [
            name
            for name in picked
            if columns[name].content == "numbers"
            or (columns[name].content == "text" and parse_time(name))
        ]
        if not names:
            raise InputError(
                f"{source}: no column holds numbers. Put ids in the first column, and each "
                "sample's values in a column of their own."
            )
        design = design_from_names(names, source)
    else:
        design = _only(design_from_sheet(Path(samples), list(columns), source), picked)
    notes = _left_out(columns, picked, design.samples) + design.notes

    genes = {gene: None for grid in grids for gene in _ids(grid)}
    row_of = {gene: row for row, gene in enumerate(genes)}
    rows = {id(grid): [row_of[gene] for gene in grid.column(0)] for grid in grids}
    values = np.full((len(genes), len(design.samples)), np.nan)
    for index, name in enumerate(design.samples):
        column = columns[name]
        values[rows[id(column.grid)], index] = read_numbers(column.grid, column.index)
    notes += [
        f"{grid.source} lacks {counted(len(genes) - len(grid.rows), 'gene')} of the other files; "
        "their values there are gaps."
        for grid in grids
        if len(grid.rows) < len(genes)
    ]

    data = TimeCourse(
        values,
        design.times,
        genes,
        design.replicates,
        design.conditions,
        design.experiments,
        design.samples,
        design.time_unit,
    )
    if (empty := np.isnan(values).all(axis=0)).any():
        notes.append(f"Samples without values were left out: {listing(data.samples[empty])}.")
        data = data.take(samples=~empty)
    if data.n_times < MIN_TIMES:
        raise InputError(
            f"{samples or source}: the samples have {counted(data.n_times, 'distinct time')}, and "
            f"a time course needs at least {MIN_TIMES}. Check the times, or add samples."
        )
    if data.time_unit is None:
        notes.append("No unit of time was found. To give one, write times such as 30min or 2h.")
    return Reading(data, notes)


def _ids(grid: Grid) -> list[str]:
    ids = grid.column(0)
    if parse_time(grid.header[0]) and column_content(ids) == "numbers":
        raise InputError(
            f"{grid.source}: the first column holds the ids, but {grid.header[0]!r} looks like a "
            "sample. Add a column of ids before it."
        )
    first_row: dict[str, int] = {}
    for row, gene in enumerate(ids):
        if not gene.strip():
            raise InputError(f"{grid.place(row, 0)}: the id is empty. Give every row an id.")
        if first_row.setdefault(gene, row) != row:
            raise InputError(
                f"{grid.place(row, 0)}: the id {gene!r} is also on line "
                f"{grid.lines[first_row[gene]]}. Give each row an id of its own, or merge the rows."
            )
    return ids


def _columns(grids: list[Grid]) -> dict[str, _Column]:
    """Every column but the ids, by name."""
    columns: dict[str, _Column] = {}
    for grid in grids:
        for index, name in enumerate(grid.header[1:], start=1):
            column = _Column(grid, index, column_content(grid.column(index)))
            if column.content != "numbers" and (name in columns or not name):
                continue
            if not name:
                raise InputError(f"{grid.source}: column {index + 1} has no heading. Name it.")
            if name in columns and columns[name].content == "numbers":
                other = columns[name]
                raise InputError(
                    f"{grid.source}: column {index + 1} is named {name!r}, and so is column "
                    f"{other.index + 1} of {other.grid.source}. Give each sample a name of its "
                    f"own, such as {name}_r1 and {name}_r2."
                )
            columns[name] = column
    return columns


def _picked(names: list[str], patterns: Sequence[str] | None, source: str) -> list[str]:
    if patterns is None:
        return names
    hits: Counter[str] = Counter()
    for pattern in patterns:
        matched = [name for name in names if name == pattern or fnmatchcase(name, pattern)]
        if not matched:
            raise InputError(
                f"{source}: no column matches {pattern!r} of keep_samples. "
                + suggestion(pattern, names)
            )
        hits.update(matched)
    return [name for name in names if hits[name]]


def _only(design: Design, picked: list[str]) -> Design:
    """The picked samples of a sheet, in the order of the table."""
    position = {sample: index for index, sample in enumerate(design.samples)}
    order = [position[name] for name in picked if name in position]
    lists = {
        name: [entries[index] for index in order]
        for name, entries in vars(design).items()
        if isinstance(entries, list) and name != "notes"
    }
    return replace(design, **lists)  # type: ignore[arg-type]


def _left_out(columns: dict[str, _Column], picked: list[str], used: list[str]) -> list[str]:
    reasons = {
        "text": "Columns of text were left out",
        "nothing": "Empty columns were left out",
        "numbers": "Columns that the sample sheet does not list were left out",
        "unpicked": "Columns that keep_samples does not name were left out",
    }
    names: dict[str, list[str]] = {reason: [] for reason in reasons}
    for name, column in columns.items():
        if name not in used:
            names[column.content if name in picked else "unpicked"].append(name)
    return [f"{reasons[reason]}: {listing(left)}." for reason, left in names.items() if left]
