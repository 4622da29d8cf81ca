"""Cells of text as numbers and gaps, with either decimal mark."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, Literal

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.errors import InputError, counted

Cells = np.ndarray[Any, Any]  # Rows by columns, of TEXT.
Content = Literal["numbers", "text", "nothing"]
Place = Callable[[int, int], str]

TEXT = np.dtypes.StringDType()  # A quarter of the memory of Python's strings.
GAP_WORDS = frozenset(
    [
        *("", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "nd", "n.d.", "missing"),
        *("-", "--", "---", "–", "—", ".", "?", "\\n", "#n/a", "#na", "#div/0!", "#value!"),
        *("#num!", "#ref!", "#name?", "#null!", "#spill!", "#calc!", "#error!", "err:502"),
        *("#nv", "#wert!", "#zahl!", "#bezug!", "#valeur!", "#nombre!", "#n/d", "#¡valor!"),
        *("1.#ind", "-1.#ind", "1.#qnan"),
    ]
)
LARGEST = 1e100  # Its square is still a number.

_INFINITY = re.compile(r"[-+−]?(inf|infinity|∞|1\.#inf)", re.I)
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019\xa0\u202f\u2009]\d{{3}})+)"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_GROUPING = {
    mark: str.maketrans(mark, ".", f"{group} '\u2019\xa0\u202f\u2009")
    for mark, group in (".,", ",.")
}
_WHOLE = re.compile(r"^ *-?[1-9]\d{0,2} *$", re.M)
_ENOUGH_CELLS = 20


def is_gap(cell: str) -> bool:
    return cell.strip().lower() in GAP_WORDS


def is_number(cell: str) -> bool:
    return loose_number(cell) is not None


def loose_number(cell: str) -> float | None:
    """With whichever decimal mark fits. Good enough to tell what a column holds."""
    number = _spelled(cell, ".")
    return _spelled(cell, ",") if number is None else number


def column_content(cells: Iterable[str]) -> Content:
    """Whichever most of the first filled cells hold."""
    votes = [is_number(cell) for cell in first_filled(cells)]
    return "nothing" if not votes else "numbers" if 2 * sum(votes) >= len(votes) else "text"


def first_filled(cells: Iterable[str], count: int = 100) -> list[str]:
    return list(islice((cell for cell in cells if cell and not is_gap(cell)), count))


def read_numbers(
    cells: Cells, columns: Sequence[int], place: Place, separator: str
) -> tuple[Floats, list[str]]:
    """The values of these columns, and notes. All of them share one decimal mark."""
    mark, notes = _decimal_mark(cells, columns, place, separator)
    values = np.empty((len(columns), len(cells)))
    for position, column in enumerate(columns):
        texts = cells[:, column].tolist()
        numbers = _numbers(texts, mark)
        wrong = numbers.index(None) if None in numbers else None
        if wrong is None:
            values[position] = numbers
            huge = np.isfinite(values[position]) & (np.abs(values[position]) > LARGEST)
            wrong = int(huge.argmax()) if huge.any() else None
        if wrong is not None:
            raise InputError(
                f"{place(wrong, column)}: {texts[wrong][:40]!r} is not a number that can be used. "
                "Correct it, or empty the cell to mark a gap."
            )
    if n_infinite := int((infinite := np.isinf(values)).sum()):
        values[infinite] = np.nan
        notes.append(f"{counted(n_infinite, 'infinite value')} (such as the log of 0) became gaps.")
    return values.T, notes


def _spelled(cell: str, mark: str) -> float | None:
    cell = cell.strip().replace("−", "-").replace("–", "-")
    if _SPELLINGS[mark].fullmatch(cell):
        return float(cell.translate(_GROUPING[mark]))
    return math.inf if _INFINITY.fullmatch(cell) else None


def _numbers(texts: list[str], mark: str) -> list[Any]:
    """None marks a cell that is neither a number nor a gap."""
    joined = "".join(texts)
    # Python's float is much the fastest way, but it would read 1_2 as 12.
    quick = "_" not in joined and (mark == "." or "." not in joined)
    plain = [text.replace(",", ".") for text in texts] if mark == "," else texts
    numbers: list[float | None] = []
    for text, simple in zip(texts, plain, strict=True):
        if quick:
            try:
                numbers.append(float(simple or "nan"))
                continue
            except ValueError:
                pass
        numbers.append(math.nan if is_gap(text) else _spelled(text, mark))
    return numbers


def _decimal_mark(
    cells: Cells, columns: Sequence[int], place: Place, separator: str
) -> tuple[str, list[str]]:
    """A cell such as 1,234 fits both marks, so other cells must settle it."""
    proofs: dict[str, tuple[int, int]] = {}
    unsure: dict[str, list[tuple[int, int]]] = {".": [], ",": []}
    n_whole = 0
    for column in columns:
        texts = cells[:, column].tolist()
        joined = "\n".join(texts)
        for sign in ".,":
            if sign not in joined or sign in proofs:
                continue
            for row in (row for row, text in enumerate(texts) if sign in text):
                fits = [mark for mark in ".," if _spelled(texts[row], mark) is not None]
                if len(fits) == 2:
                    unsure[sign].append((row, column))
                elif fits:
                    proofs.setdefault(fits[0], (row, column))
                    break
        if not proofs and (unsure["."] or unsure[","]):
            n_whole += len(_WHOLE.findall(joined))

    if not separator and "," not in proofs and not unsure[","]:
        return ".", []
    if len(proofs) == 2:
        raise InputError(
            f"{place(*proofs[','])}: {cells[proofs[',']]!r} has a decimal comma, but "
            f"{cells[proofs['.']]!r} has a decimal point. Use one of them throughout."
        )
    thousands = ["Commas in numbers were read as thousands separators."]
    # In a workbook, 1.234 may be a stored number beside text with decimal commas.
    if "," in proofs and (separator or not unsure["."]):
        return ",", ["Commas in numbers were read as decimal marks."]
    if "." in proofs:
        return ".", thousands if unsure[","] else []
    commas, points = unsure[","], unsure["."]
    # Decimals that all have three places do not come with many small whole numbers. Counts do.
    like_counts = 20 * n_whole >= len(commas + points)
    many = len(commas + points) >= _ENOUGH_CELLS
    if not proofs and not commas and not (points and like_counts and (many or separator == ";")):
        return ".", []
    if not points and like_counts and (many or separator == ","):
        return ".", thousands
    if not points and not n_whole and separator == ";":
        return ",", ["Commas in numbers were read as decimal marks."]
    cell = (points if proofs else commas or points)[0]
    raise InputError(
        f"{place(*cell)}: {cells[cell]!r} could have a decimal mark or a thousands separator, and "
        "no other cell tells which. Save numbers with a decimal point and no thousands separator."
    )
