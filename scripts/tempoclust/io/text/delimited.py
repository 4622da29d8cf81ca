"""Delimited text as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, repeat
from typing import Any, Self

from tempoclust.errors import InputError
from tempoclust.io.limits import LONGEST_LINE, MOST_CELLS, check_cells
from tempoclust.io.text.encoding import SAVE_AS_TEXT
from tempoclust.io.text.numbers import is_number

SEPARATORS = "\t;, "
Row = tuple[int, list[Any]]  # Its line, and its cells: text, or numbers where they were stored.
Block = tuple[range, list[str]]  # The lines of several rows, and all their cells.

_BLANK = ' \t\xa0"'
_BLOCK = 2**19


@dataclass
class Rows:
    """The rows of a text or a worksheet that are not blank. They can be walked once."""

    source: str
    rows: Iterator[Row]
    count: int  # At least the number of rows.
    separator: str = ""  # Empty where numbers were stored as numbers, as in a workbook.
    ends_whole: bool = True
    block: Callable[[int], Block | None] = lambda _: None  # A quick way past rows of this width.


def split_text(text: str, source: str, separator: str = "", first_line: int = 1) -> Rows:
    """Return the rows of a text, finding the separator unless it is given."""
    if not text or text.isspace():
        raise InputError(f"{source}: the file is empty. Check that it was saved or copied whole.")
    count = text.count("\n") + 1 - text.count("\n\n")
    check_cells(source, text.count("\n"))
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's hint.
        separator, text, first_line = declared[1], text[declared.end() :], first_line + 1
    separator = separator or _separator(text, source)
    if len(text) > MOST_CELLS and separator != " ":
        check_cells(source, text.count(separator))
    lines = _Lines(text, source, first_line)
    rows = Rows(source, _rows(lines, separator, source), count, separator, text.endswith("\n"))
    if separator != " ":
        rows.block = partial(lines.block, separator)
    return rows


class _Lines:
    """Walks a text without copying it: a numbered line at a time, or many plain rows at once."""

    def __init__(self, text: str, source: str, number: int = 1) -> None:
        self._text, self._source, self._number = text, source, number
        self._start = self._refused_until = 0

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> tuple[int, str]:
        start, end = self._start, self._end_of_line(self._start)
        if start >= len(self._text):
            raise StopIteration
        if end - start > LONGEST_LINE:
            raise InputError(
                f"{self._source}, line {self._number}: the line has more than {LONGEST_LINE:,} "
                f"characters, which is the limit. {SAVE_AS_TEXT}"
            )
        self._start, self._number = end + 1, self._number + 1
        return self._number - 1, self._text[start:end]

    def block(self, separator: str, width: int) -> Block | None:
        """The next rows, if each is `width` cells that need none of the care of `_rows`."""
        if not self._refused_until <= self._start < len(self._text) - 1:
            return None
        end = self._refused_until = self._end_of_line(self._start + _BLOCK)
        if end - self._start > LONGEST_LINE:
            return None
        text = self._text[self._start : end].removesuffix("\n")
        lines, blank = text.split("\n"), _BLANK + separator
        if text[:1] == "#" or "\n#" in text or (separator != "\t" and f"{separator} " in text):
            return None
        if width < 2 or not all(map(str.strip, lines, repeat(blank))):
            return None
        if '"' in text:
            try:
                rows = list(csv.reader(lines, delimiter=separator, strict=True))
            except csv.Error:
                return None
            widths, cells = set(map(len, rows)), list(chain.from_iterable(rows))
        else:
            widths = {count + 1 for count in set(map(str.count, lines, repeat(separator)))}
            cells = text.replace("\n", separator).split(separator)
        if widths != {width} or len(cells) != width * len(lines):
            return None
        self._start, self._number = self._start + len(text) + 1, self._number + len(lines)
        return range(self._number - len(lines), self._number), cells

    def _end_of_line(self, position: int) -> int:
        end = self._text.find("\n", position)
        return len(self._text) if end < 0 else end


def _separator(text: str, source: str) -> str:
    """The one that cuts most lines into equally many cells; then the one that frees numbers."""
    filled = (line for _, line in _Lines(text, source) if line.strip())
    first = list(islice(filled, 2))
    lines = list(islice((line for line in chain(first, filled) if line[0] not in "#!"), 60))
    lines = lines if len(lines) > 1 else first
    if 2 * sum("\t" in line.strip() for line in lines) > len(lines):
        return "\t"
    bare = [re.sub(r'"[^"]*"', "q", line[:100_000]) for line in lines]
    scores: dict[str, tuple[int, int]] = {}
    for mark in SEPARATORS:
        rows = [line.split(None if mark == " " else mark) for line in bare]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        usual = max(widths, key=lambda width: (widths[width], width))
        cells = [cell for row in rows if len(row) == usual for cell in row[:50]]
        numbers = sum(map(is_number, cells))
        if mark == " " and scores and (not numbers or any(cell[-1] in ",;" for cell in cells)):
            continue
        # R's header is one short, and a very long line was only seen in part.
        alike = widths[usual] + widths[usual - 1] if usual < 1000 else widths.total()
        scores[mark] = (alike, numbers)
    if not scores:
        raise InputError(
            f"{source}: no tabs, commas, semicolons or spaces part the lines into columns. "
            + SAVE_AS_TEXT
        )
    return max(scores, key=scores.__getitem__)


def _rows(lines: Iterator[tuple[int, str]], separator: str, source: str) -> Iterator[Row]:
    blank, width = _BLANK + separator, 0
    for number, line in lines:
        if not line.strip(blank) and line.count('"') % 2 == 0:
            continue
        # A space after every separator is layout, and no part of a cell.
        spaced = separator != "\t" and line.count(f"{separator} ") >= line.count(separator)
        if separator == " ":
            line, spaced = line.replace("\t", " ").strip(" "), True
        if '"' in line and not line.startswith("# "):
            cells = _quoted(line, lines, separator, spaced)
            # An open quote would swallow whole rows, up to the next one.
            if cells is None or any(
                "\n" in cell and cell.count(separator) >= max(width - 1, 2) for cell in cells
            ):
                raise InputError(
                    f"{source}, line {number}: a quotation mark is misplaced or never closed. "
                    "Remove it."
                )
        elif separator == " ":
            cells = [cell for cell in line.split(" ") if cell]
        else:
            cells = line.split(f"{separator} " if spaced else separator)
        width = len(cells)
        yield number, cells


def _quoted(
    line: str, following: Iterator[tuple[int, str]], separator: str, spaced: bool
) -> list[str] | None:
    def cells(lines: Iterator[str], escape: str | None = None) -> list[str]:
        return next(
            csv.reader(
                lines, delimiter=separator, skipinitialspace=spaced, escapechar=escape, strict=True
            )
        )

    try:
        return cells(iter([line]))
    except csv.Error as error:
        still_open = "end of data" in str(error)
    if '\\"' in line:  # As R writes a quote inside quotes.
        with suppress(csv.Error):
            return cells(iter([line]), "\\")
    if not still_open:  # As in: "heat shock" protein
        return line.split(separator) if separator == "\t" else None
    with suppress(csv.Error):
        return cells(f"{text}\n" for text in chain([line], (text for _, text in following)))
    return None
