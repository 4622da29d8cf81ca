"""Delimited text as a grid of cells."""

import codecs
import csv
import io
from dataclasses import dataclass
from pathlib import Path

from tempoclust.errors import InputError, counted, suggestion

SEPARATORS = "\t,"
SAVE_AS_TEXT = "Save the table as tab- or comma-separated text in UTF-8."


@dataclass
class Grid:
    """A table whose cells are still text. Every reader of a format makes one."""

    source: str
    header: list[str]
    rows: list[list[str]]  # Each is as long as the header.
    lines: list[int]  # Where each row stands in the file.

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def place(self, row: int, column: int) -> str:
        name = repr(self.header[column]) if self.header[column] else column + 1
        return f"{self.source}, line {self.lines[row]}, column {name}"


def read_grid(path: Path) -> Grid:
    text = read_text(path)
    first_line = next((line for line in io.StringIO(text, newline=None) if line.strip()), "")
    separator = next((mark for mark in SEPARATORS if mark in first_line), None)
    if not first_line:
        raise InputError(f"{path}: the file is empty. Check that it was saved or copied whole.")
    if separator is None:
        raise InputError(f"{path}: the first line has neither tabs nor commas. {SAVE_AS_TEXT}")

    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    rows, lines, line = [], [], 1
    try:
        for row in reader:
            if "".join(row).strip():
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: a quotation mark is misplaced or never closed. Remove it."
        ) from error
    if len(rows) < 2:
        raise InputError(f"{path}: there is no row of data under the header.")
    return _squared(Grid(str(path), [cell.strip() for cell in rows[0]], rows[1:], lines[1:]))


def read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except FileNotFoundError as error:
        beside = [other.name for other in path.parent.glob("*") if other.is_file()]
        hint = suggestion(path.name, beside)
        remedy = hint if hint.startswith("Did") else "Check the path."
        raise InputError(f"{path}: there is no such file. {remedy}") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give a file.") from error
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if not wide and b"\0" in content:
        raise InputError(f"{path}: this is not a text file. {SAVE_AS_TEXT}")
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text. {SAVE_AS_TEXT}") from error


def _squared(grid: Grid) -> Grid:
    width = len(grid.header)
    if all(len(row) == width + 1 for row in grid.rows):
        if not any(row[-1].strip() for row in grid.rows):
            return Grid(grid.source, grid.header, [row[:-1] for row in grid.rows], grid.lines)
        # R's write.table gives the column of row names no heading.
        return Grid(grid.source, ["", *grid.header], grid.rows, grid.lines)
    for row, line in zip(grid.rows, grid.lines, strict=True):
        if len(row) != width:
            raise InputError(
                f"{grid.source}, line {line}: the row has {counted(len(row), 'cell')} but the "
                f"header has {width}. Give every row a cell for each column, empty for a gap."
            )
    return grid
