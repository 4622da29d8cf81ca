"""Open a sample sheet, whichever way it lies and however a repository heads its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice, zip_longest
from pathlib import Path

from tempoclust.errors import InputError
from tempoclust.io import limits
from tempoclust.io.formats.detection import open_rows
from tempoclust.io.headings import find_heading
from tempoclust.io.sheet.fields import Fields
from tempoclust.io.sheet.times import parse_time
from tempoclust.io.tables import vocabulary
from tempoclust.io.tables.grid import Grid, first_row, make_grid
from tempoclust.io.tables.header import Header
from tempoclust.io.tables.labels import numbered
from tempoclust.io.text.delimited import Row, Rows
from tempoclust.settings import Settings
from tempoclust.timecourse import MIN_TIMES

_MOST_ROWS = 10 * limits.MOST_SAMPLES
_REPEATABLE = re.compile(r"protocol|term |unit|comment|performer|date|!?(sample_)?charac", re.I)


def open_sheet(path: Path, options: Settings) -> Grid:
    """Return a sample sheet with a row for each sample; of a workbook, the first with times."""
    sheets = []
    for rows in open_rows(path):
        head = list(islice(rows.rows, 100))
        is_timed = _header_position(head, options) is not None
        sheets.append((not is_timed, head, replace(rows, rows=chain(head, rows.rows))))
    _, head, rows = min(sheets, key=lambda sheet: sheet[0])
    if rows.count > _MOST_ROWS:
        raise InputError(
            f"{path}: this is too long for a sample sheet. Give it a row for each sample."
        )
    if _lies_on_its_side([cells for _, cells in head], options):
        return _transposed([cells for _, cells in rows.rows], rows.source)
    return make_grid(rows, partial(_sheet_header, options=options))


def upright(grid: Grid, options: Settings) -> Grid:
    """Return a DataFrame's grid with a row for each sample."""
    rows = [grid.header, *grid.cells.tolist()]
    if _lies_on_its_side([row[1:] for row in rows[:100]], options):  # After the default index.
        return _transposed([row[1:] for row in rows], grid.source)
    return _transposed(rows, grid.source) if _lies_on_its_side(rows[:100], options) else grid


def sheet_fields(grid: Grid, options: Settings) -> Fields:
    """Return a sheet's columns by heading. Cells such as 'time: 2 h' bring their own."""
    columns: dict[str, list[str]] = {}
    indices = {}
    for index, written in enumerate(grid.header):
        heading, cells = written, grid.labels(index)
        tags = {cell.partition(": ")[0] if ": " in cell else "" for cell in cells if cell}
        if "characteristics" in written.lower() and len(tags) == 1 and "" not in tags:
            heading, cells = tags.pop(), [cell.partition(": ")[2].strip() for cell in cells]
        if heading and columns.get(heading, cells) != cells:
            if not _REPEATABLE.match(written):
                raise InputError(f"{grid.source}: two columns are headed {heading!r}. Rename one.")
            heading = next(name for name in numbered(heading) if name not in columns)
        if (heading or any(cells)) and heading not in columns:
            columns[heading], indices[heading] = cells, index
    return Fields(grid.source, [], columns, lambda row, n: grid.place(row, indices[n]), options)


def _heads_times(cell: str, options: Settings) -> bool:
    return vocabulary.is_time(cell) or find_heading(options.time_column, [cell.strip()]) is not None


def _header_position(head: Sequence[Row], options: Settings) -> int | None:
    fullest = max((sum(map(bool, cells)) for _, cells in head), default=0)
    uses = Counter(pair for _, cells in head for pair in enumerate(cells[:200]))
    for position, (_, written) in enumerate(head[:30]):
        n_filled = sum(map(bool, written))
        # A row of data may have 'hour' or 'Day 2', but a heading is no time and does not recur.
        cells = [cell for n, cell in enumerate(written[:200]) if uses[n, cell] < MIN_TIMES]
        if n_filled > 1 and any(_heads_times(cell, options) for cell in cells):
            return position
        words = [cell for cell in cells if not re.search(r"\d", vocabulary.bare(cell))]
        if n_filled >= max(fullest - 1, 2) and any(map(vocabulary.mentions_time, words)):
            return position
    return None


def _sheet_header(head: Sequence[Row], options: Settings) -> Header:
    position = _header_position(head, options) or 0
    return Header([cell.strip() for cell in head[position][1]], position + 1)


def _lies_on_its_side(rows: Sequence[list[str]], options: Settings) -> bool:
    """Whether a heading of times starts a row of them."""
    for label, *cells in filter(None, rows):
        cells = [cell.strip() for cell in cells[:200] if cell.strip()]
        if "characteristics" in label.lower() and cells and ": " in cells[0]:
            label, cells = cells[0].partition(": ")[0], [c.partition(": ")[2] for c in cells]
        if _heads_times(label, options) or vocabulary.mentions_time(label):
            n_times = sum(parse_time(cell) is not None for cell in cells)
            if n_times >= max(MIN_TIMES, 0.8 * len(cells)) and not parse_time(label):
                return True
    return False


def _transposed(rows: list[list[str]], source: str) -> Grid:
    width = max(sum(map(bool, row)) for row in rows)
    rows = [row for row in rows if 2 * sum(map(bool, row)) > width]  # Titles are no traits.
    limits.check_shape(source, 0, width - limits.MARGIN)
    if len(rows) > 1 and len(rows[0]) == len(rows[1]) - 1:  # R's header is one short.
        rows[0] = ["", *rows[0]]
    columns = [list(cells) for cells in zip_longest(*rows, fillvalue="") if any(cells)]
    turned = Rows(f"{source}, transposed", enumerate(columns, start=1), len(columns))
    return make_grid(turned, first_row)
