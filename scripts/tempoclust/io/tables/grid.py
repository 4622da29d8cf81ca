"""Rows of cells as a rectangle under a header."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from tempoclust.arrays import Mask
from tempoclust.errors import InputError
from tempoclust.io import limits
from tempoclust.io.sheet.times import parse_time
from tempoclust.io.tables import vocabulary
from tempoclust.io.tables.header import Header, find_header
from tempoclust.io.text.delimited import Row, Rows
from tempoclust.io.text.formulas import unguarded
from tempoclust.io.text.numbers import (
    TEXT,
    Cell,
    Cells,
    Content,
    as_text,
    as_texts,
    column_content,
    is_number,
)
from tempoclust.notes import Note
from tempoclust.phrases import counted, listing

_HEAD_ROWS = 200
_CELLS_AT_ONCE = 200_000


@dataclass
class Grid:
    """A table whose layout is not yet known."""

    source: str
    header: list[str]
    cells: Cells
    lines: list[int]  # Where each row stands in the file.
    separator: str
    headed: bool = True
    sample_metadata: dict[str, list[str]] = field(default_factory=dict)  # An entry a column.
    notes: list[Note] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        """Return a column's cells as text, without the apostrophes that guard formulas."""
        cells = as_texts(self.cells[:, index])
        return list(map(unguarded, cells)) if "'" in "".join(cells) else cells

    def labels(self, index: int) -> list[str]:
        """Return a column's cells without the spaces around them."""
        return list(map(str.strip, self.column(index)))

    def content(self, index: int) -> Content:
        """Return whether a column holds numbers, text or nothing."""
        return column_content(self.cells[:, index])

    def keep_rows(self, rows: Sequence[int]) -> None:
        """Leave out all other rows."""
        if len(rows) < len(self.lines):
            self.cells, self.lines = self.cells[list(rows)], [self.lines[row] for row in rows]

    def leave_out(self, rows: Mask, code: str, what: str) -> None:
        """Drop these rows, with a note on what they were."""
        self.keep_rows(np.flatnonzero(~rows).tolist())
        self.notes.append(Note(code, f"{what} were left out: {counted(int(rows.sum()), 'row')}."))

    def place(self, row: int, column: int) -> str:
        """Return the file, line and column of a cell, for a message."""
        name = repr(self.header[column]) if self.headed and self.header[column] else column + 1
        word = "line" if self.separator else "row"
        return f"{self.source}, {word} {self.lines[row]}, column {name}"


def make_grid(rows: Rows, header: Header | Callable[[Sequence[Row]], Header] = find_header) -> Grid:
    """Return the rows as a rectangle under a header, or under the one that a function finds."""
    head = _head(rows)
    if callable(header):
        header = header([(n, as_texts(cells)) for n, cells in head]) if head else Header([], 0)
    body = head[header.end :]
    if not body:
        raise InputError(
            f"{rows.source}: there is no row of data under the header. Check that the file was "
            "saved or copied whole."
        )
    headed = bool(header.names)
    names = [unguarded(name) for name in header.names]
    names = names or [f"column {n + 1}" for n in range(max(len(cells) for _, cells in body))]
    traits = header.sample_metadata
    if _lacks_first_heading(names, [cells for _, cells in body]):
        names = ["", *names][: max(len(cells) for _, cells in body)]
        traits = {label: ["", *row] for label, row in traits.items()}
    _check_size(rows, names, body[0][1])
    limits.check_name(f"{rows.source}, in the header", max(names, key=len))

    traits = {label: (row + [""] * len(names))[: len(names)] for label, row in traits.items()}
    grid = Grid(rows.source, names, np.empty(0), [], rows.separator, headed, traits, header.notes)
    _fill(grid, body, rows)
    return grid


def first_row(head: Sequence[Row]) -> Header:
    """Return the first row as the header."""
    return Header([cell.strip() for cell in head[0][1]], 1)


def _head(rows: Rows) -> list[Row]:
    head, n_rows, n_cells = [], 0, 0
    for row in islice(rows.rows, 50 * _HEAD_ROWS):
        head.append(row)
        n_rows, n_cells = n_rows + (as_text(row[1][0])[:1] != "#"), n_cells + len(row[1])
        if len(row[1]) > limits.MOST_GENES + limits.MARGIN:
            limits.check_shape(rows.source, 1, len(row[1]))
        if n_rows >= _HEAD_ROWS or (n_cells > 5 * _CELLS_AT_ONCE and n_rows > 8):
            break
    return head


def _lacks_first_heading(names: list[str], body: list[list[Cell]]) -> bool:
    """R's write.table gives the column of row names no heading."""
    last = max((n for n, name in enumerate(names) if name), default=-1)
    beyond = [cells for cells in body if len(cells) > last + 1 and as_text(cells[last + 1]).strip()]
    if not beyond or not names[0]:
        return False
    if 2 * sum(len(cells) == len(names) + 1 for cells in body) > len(body):
        return vocabulary.id_rank(names[0]) > 1 or not is_number(beyond[0][1])
    # A spreadsheet pads such a header at its end, which leaves a sample's name over the ids.
    ids = column_content(cells[0] for cells in body)
    alike = last > 0 and vocabulary.words(names[0])[:1] == vocabulary.words(names[1])[:1]
    timed = parse_time(names[0]) is not None or (alike and any(map(str.isdigit, names[0])))
    return ids == "text" and timed


def _check_size(rows: Rows, names: list[str], first: list[Cell]) -> None:
    """A long table has more rows than genes, and a turned one more columns than samples."""
    limits.check_cells(rows.source, (rows.count - limits.MARGIN) * len(names))
    sides = sorted([rows.count - limits.MARGIN, len(names) - limits.MARGIN])
    melted = len(names) < 5 and sum(not is_number(cell) for cell in first) > 1
    labelled = any(
        vocabulary.is_trait(name) or vocabulary.names_samples(name) for name in names[:50]
    )
    is_report = not {"Run", "R.FileName", "sample_1"}.isdisjoint(names[:100])
    is_long = is_report or (len(names) < 50 and (melted or labelled))
    if not is_long:
        transcripts = vocabulary.lists_transcripts(names)
        limits.check_shape(rows.source, sides[1], max(sides[0], 0), transcripts)
    if rows.count > len(names) > limits.MOST_SAMPLES:
        samples = [name for name in names[1:] if name and not vocabulary.is_annotation(name)]
        limits.check_shape(rows.source, 0, len(samples))


def _fill(grid: Grid, head: list[Row], rows: Rows) -> None:
    width, blocks = len(grid.header), []
    dtype = TEXT if grid.separator else np.dtype(object)
    pending: list[Cell] = []
    short: list[tuple[int, int]] = []
    remarks: list[str] = []
    for line, cells in chain(head, rows.rows):
        if _is_remark(cells, grid.separator):
            remarks.append(cells[0])
            continue
        if len(cells) != width:
            if any(map(str.strip, cells[width:])) or (grid.separator == " " and len(cells) < width):
                raise _ragged(grid, line, len(cells))
            if len(cells) < width and any(grid.header[len(cells) :]):
                short.append((line, len(cells)))
            cells = cells[:width] + [""] * (width - len(cells))
        pending += cells
        grid.lines.append(line)
        while True:
            if len(pending) >= _CELLS_AT_ONCE:
                limits.check_cells(grid.source, len(grid.lines) * width)
                blocks.append(np.array(pending, dtype=dtype))
                pending = []
            if line < head[-1][0] or not (block := rows.block(width)):
                break
            grid.lines += block[0]
            pending += block[1]
    blocks.append(np.array(pending, dtype=dtype))
    grid.cells = np.concatenate(blocks).reshape(-1, width)
    end = len(grid.lines)
    while end and _is_sentence(as_texts(grid.cells[end - 1])):  # A spreadsheet pads footnotes.
        end -= 1
    if end:
        remarks += as_texts(grid.cells[end:, 0])
        grid.cells, grid.lines = grid.cells[:end], grid.lines[:end]
    if not grid.lines:
        raise InputError(f"{grid.source}: there is only text under the header. Give a table.")
    if remarks:
        starts = listing((remark.strip()[:40] for remark in remarks), 2)
        grid.notes.append(Note("remarks", f"Lines of text among the rows were left out: {starts}."))
    if short:
        _check_short_rows(grid, short, rows.ends_whole)


def _is_remark(cells: list[Cell], separator: str) -> bool:
    """A comment or a footnote: no values, and not one word that could be an id."""
    first = as_text(cells[0]).strip()
    if first[:1] == "#" and (first[1:2] in "# " or len(cells) == 1):
        return separator == " " or not any(map(is_number, cells[1:]))
    return len(cells) == 1 and (first == "```" or _is_sentence([first]))


def _is_sentence(cells: list[str]) -> bool:
    return cells[0].strip().count(" ") > 1 and not any(map(str.strip, cells[1:]))


def _check_short_rows(grid: Grid, short: list[tuple[int, int]], ends_whole: bool) -> None:
    """Spreadsheets drop the empty cells that end a row. A lone short row is more likely damage."""
    line, length = short[-1]
    if line == grid.lines[-1] and not ends_whole and len(short) == 1:
        raise InputError(
            f"{grid.source}, line {line}: the file ends in the middle of a row. Check that it was "
            "saved or copied whole."
        )
    if len(short) == 1 and (grid.cells == "").sum() == len(grid.header) - length:
        raise _ragged(grid, line, length)
    rows = f"{len(short):,}, from line {short[0][0]}"
    note = f"Rows shorter than the header end in missing values: {rows}."
    grid.notes.append(Note("short-rows", note))


def _ragged(grid: Grid, line: int, length: int) -> InputError:
    remedy = "Give every row a cell for each column, with NA for a missing value."
    if length > len(grid.header):
        remedy = "Name every column, and put quotes around cells that hold the separator."
    return InputError(
        f"{grid.source}, line {line}: the row has {counted(length, 'cell')} but the header has "
        f"{len(grid.header)}. {remedy}"
    )
