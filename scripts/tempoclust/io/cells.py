"""Cells of text as numbers and gaps."""

import re

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.errors import InputError
from tempoclust.io.delimited import Grid

GAP_WORDS = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "."])

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I | re.A)


def is_gap(cell: str) -> bool:
    return cell.strip().lower() in GAP_WORDS


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


def column_content(cells: list[str]) -> str:
    """'nothing', or else 'numbers' or 'text', whichever most of the first filled cells hold."""
    votes = []
    for cell in cells:
        if not is_gap(cell):
            votes.append(is_number(cell.replace(",", ".")))
            if len(votes) == 200:
                break
    return "nothing" if not votes else "numbers" if 2 * sum(votes) >= len(votes) else "text"


def read_numbers(grid: Grid, column: int) -> Floats:
    cells = grid.column(column)
    numbers = np.array([_to_number(cell) for cell in cells])
    if len(wrong := np.flatnonzero(np.isinf(numbers))):
        cell = cells[wrong[0]]
        remedy = "Correct it, or empty the cell to mark a gap."
        if is_number(cell.replace(",", ".")) and "," in cell:
            remedy = "Save numbers with a decimal point and no thousands separator."
        raise InputError(f"{grid.place(wrong[0], column)}: {cell!r} is not a number. {remedy}")
    return numbers


def _to_number(cell: str) -> float:
    """Infinity marks a cell that cannot be used."""
    try:
        return np.inf if "_" in cell else float(cell)  # Python would read 1_2 as 12.
    except ValueError:
        return np.nan if is_gap(cell) else np.inf
