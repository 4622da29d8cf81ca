"""The design from a sample sheet."""

import re
from collections.abc import Sequence
from pathlib import Path

from tempoclust.errors import InputError, listing, suggestion
from tempoclust.io.cells import is_gap
from tempoclust.io.delimited import Grid, read_grid
from tempoclust.io.design import Design
from tempoclust.io.times import UNITS, Time, on_one_clock, parse_time, unclear_times

# The usual headings, the surest first, without case or punctuation.
HEADINGS = {
    "sample": ["sample", "sampleid", "samplename", "samples", "name", "id", "column", ""],
    "time": ["time", "timepoint", "times", "t", "age"],
    "replicate": ["replicate", "rep", "replicates", "biologicalreplicate", "biorep"],
    "condition": ["condition", "conditions"],
    "experiment": ["experiment"],
    "time_unit": ["timeunit", "unit"],
}
# Without a column "condition", all of these that vary make up the condition.
FACTORS = ["strain", "genotype", "treatment", "group", "tissue", "sex", "cellline"]


def design_from_sheet(path: Path, columns: Sequence[str], table: str) -> Design:
    """`columns` are the headings of the expression table, which is called `table` in messages."""
    grid = read_grid(path)
    keys = [re.sub(r"[\W_]", "", heading.lower()) for heading in grid.header]
    found = {
        role: next((keys.index(key) for key in headings if key in keys), None)
        for role, headings in HEADINGS.items()
    }
    sample_column = found["sample"]
    time_column, unit = _time_column(grid, found["time"])
    if sample_column is None or time_column is None:
        raise InputError(
            f"{path}: the header has no column {'sample' if sample_column is None else 'time'!r}, "
            f"only {listing(grid.header)}. A sample sheet needs the columns sample and time, and "
            "may have replicate, condition and experiment."
        )
    samples = _samples(grid, sample_column, columns, table)
    times, unit = _times(grid, time_column, unit, found["time_unit"])

    factors = [found["condition"]] if found["condition"] is not None else []
    factors = factors or [keys.index(key) for key in FACTORS if key in keys]
    factors = [index for index in factors if len(set(grid.column(index))) > 1] or factors[:1]
    design = Design(samples, times, unit)
    design.conditions = _labels(grid, factors)
    design.replicates = _labels(grid, [found["replicate"]])
    design.experiments = _labels(grid, [found["experiment"]])
    used = {time_column, *found.values(), *factors}
    if unused := [name for index, name in enumerate(grid.header) if index not in used]:
        design.notes.append(
            f"Columns of the sample sheet that were not used: {listing(unused)}. To get a curve "
            "for each value of one, name it 'condition'."
        )
    return design


def _time_column(grid: Grid, named: int | None) -> tuple[int | None, str | None]:
    """The heading may give the unit, as in 'time (h)', 'time_min' or 'minute'."""
    if named is not None:
        return named, None
    for index, heading in enumerate(grid.header):
        words = [word for word in re.split(r"[\W_]+", heading.lower()) if word not in ("", "in")]
        stem = "".join(words[:-1])
        if (
            words
            and words[-1] in UNITS
            and (stem in HEADINGS["time"] or (not stem and words[0][1:]))
        ):
            return index, UNITS[words[-1]]
    return None, None


def _samples(grid: Grid, column: int, known: Sequence[str], table: str) -> list[str]:
    samples = [cell.strip() for cell in grid.column(column)]
    first_row: dict[str, int] = {}
    for row, sample in enumerate(samples):
        if first_row.setdefault(sample, row) != row:
            raise InputError(
                f"{grid.place(row, column)}: {sample!r} is also on line "
                f"{grid.lines[first_row[sample]]}. List each sample once."
            )
        if sample not in known:
            raise InputError(
                f"{grid.place(row, column)}: {sample!r} is not a column of {table}. "
                + suggestion(sample, known)
            )
    return samples


def _times(
    grid: Grid, column: int, unit: str | None, unit_column: int | None
) -> tuple[list[float], str | None]:
    times = []
    for row, cells in enumerate(grid.rows):
        time = parse_time(cells[column])
        if time is None:
            raise InputError(
                f"{grid.place(row, column)}: {cells[column]!r} is not a time. "
                "Write a number, with or without a unit, such as 30 or 0.5h."
            )
        written = "" if unit_column is None else cells[unit_column].strip().lower()
        if unit_column is not None and written not in UNITS and not is_gap(written):
            raise InputError(
                f"{grid.place(row, unit_column)}: {written!r} is not a unit of time. "
                + suggestion(written, dict.fromkeys(UNITS.values()))
            )
        times.append(Time(time.number, time.unit or UNITS.get(written) or unit))
    if unclear := unclear_times(times):
        raise InputError(
            f"{grid.place(unclear[0], column)}: {grid.rows[unclear[0]][column]!r} has no unit, "
            "and the other times are in several. Add its unit."
        )
    return on_one_clock(times)


def _labels(grid: Grid, columns: Sequence[int | None]) -> list[str] | None:
    filled = [c for c in columns if c is not None and any(map(str.strip, grid.column(c)))]
    for column in filled:
        for row, cell in enumerate(grid.column(column)):
            if not cell.strip():
                raise InputError(f"{grid.place(row, column)}: the cell is empty. Fill it in.")
    return ["_".join(row[c].strip() for c in filled) for row in grid.rows] if filled else None
