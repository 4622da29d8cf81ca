"""The period of a rhythm, as users write it. This module imports nothing heavy."""

import math
import re
from collections.abc import Iterable

from tempoclust.errors import InputError
from tempoclust.notes import Note, setting

_SECONDS = {
    "s|secs?|seconds?": 1,
    "m|mins?|minutes?": 60,
    "h|hrs?|hours?": 3600,
    "d|days?": 86400,
    "w|wks?|weeks?": 7 * 86400,
    "mo|months?": 365.25 * 86400 / 12,
    "y|yrs?|years?": 365.25 * 86400,
}
_CIRCADIAN = re.compile(r"(?<![A-Za-z])(ZT|CT|zt|ct)(?:[-_ ]?(\d+)|$)")
CIRCADIAN = "circadian"


def parse_period(period: float | str, time_unit: str | None = None) -> float:
    """Return a period such as 24 or "24h" in `time_unit`. Times without a unit take its unit."""
    match = re.fullmatch(r"([\d.]+(?:e[-+]?\d+)?) *([a-z]*)", str(period).strip().lower())
    try:
        number, unit = (float(match[1]), match[2]) if match else (0.0, "")
    except ValueError:
        number, unit = 0.0, ""
    seconds = _seconds(unit)
    if not 0 < number < math.inf or (unit and seconds is None):
        raise InputError(
            f"The period must be a positive number, perhaps with a unit, as 24 or 24h, "
            f"not {period!r}."
        )
    if seconds is None or time_unit is None:
        return number
    if (per_unit := _seconds(time_unit.lower())) is None:
        raise InputError(
            f"The period {period!r} cannot be converted to the times' unit, {time_unit!r}. "
            "Give it as a bare number in that unit."
        )
    return number * seconds / per_unit


def period_hint(names: Iterable[str]) -> Note | None:
    """Return a note that suggests a period if the samples' names or times are written ZT or CT."""
    marks = [match for name in names if (match := _CIRCADIAN.search(str(name)))]
    hours = {int(match[2]) for match in marks if match[2]}
    # CT1, CT2 and CT3 are more likely controls, and a bare CT the cycles of a qPCR.
    if not (len(hours) >= 3 and max(hours) >= 12) and not any(m[1].upper() == "ZT" for m in marks):
        return None
    text = f"The times are written {marks[0][1].upper()}, as in a circadian experiment."
    remedy = f"To test for rhythms and cluster by them, add {setting('period', '24h')}."
    return Note(CIRCADIAN, text, remedy)


def _seconds(unit: str) -> float | None:
    return next((size for words, size in _SECONDS.items() if re.fullmatch(words, unit)), None)
