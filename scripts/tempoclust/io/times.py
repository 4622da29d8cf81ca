"""Times as people write them: a number, perhaps with a unit."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

_SPELLINGS = {
    "s": "s sec secs second seconds",
    "min": "m min mins minute minutes",
    "h": "h hr hrs hour hours hpf hpi",
    "d": "d day days dpf dpi",
    "wk": "w wk wks week weeks",
    "mo": "mo month months",
    "y": "y yr yrs year years",
}
_DAY = 86400
_SECONDS = {
    "s": 1,
    "min": 60,
    "h": 3600,
    "d": _DAY,
    "wk": 7 * _DAY,
    "mo": 1461 * _DAY // 48,
    "y": 1461 * _DAY // 4,
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Words that stand before a time, and the unit that each implies.
MARKS: dict[str, str | None] = {
    **dict.fromkeys(["t", "tp", "time", "timepoint"]),
    **{word: unit for word, unit in UNITS.items() if len(word) > 2},
    **{"d": "d", "wk": "wk", "zt": "h", "ct": "h"},
}
NUMBER = r"\d+(?:\.\d+)?"

_TIME = re.compile(
    rf"(?P<mark>[a-z]*)[\s_]*(?P<number>[-+]?(?:{NUMBER}|\.\d+)(?:e[-+]?\d+)?)[\s_]*(?P<unit>[a-z]*)"
)


class Time(NamedTuple):
    number: Fraction  # Exact, so that 0.1 h and 6 min are one time.
    unit: str | None


def parse_time(text: str) -> Time | None:
    """'15', '0.5h', '30 min', 'day 3' or 'T0'; None for anything else."""
    match = _TIME.fullmatch(text.strip().lower().replace("−", "-"))
    if not match or (match["mark"] and match["mark"] not in MARKS):
        return None
    if (match["unit"] and match["unit"] not in UNITS) or abs(float(match["number"])) > 1e15:
        return None
    number = Fraction(repr(float(match["number"])))
    return Time(number, UNITS.get(match["unit"]) or MARKS.get(match["mark"]))


def unclear_times(times: Sequence[Time]) -> list[int]:
    """The positions of bare numbers that could be in any of several units. Zero needs none."""
    if len({time.unit for time in times if time.unit and time.number}) < 2:
        return []
    return [index for index, time in enumerate(times) if time.number and not time.unit]


def on_one_clock(times: Sequence[Time]) -> tuple[list[float], str | None]:
    """The times in the smallest unit used. None of them may be unclear."""
    units = {time.unit for time in times if time.unit and time.number}
    units = units or {time.unit for time in times if time.unit}
    if not units:
        return [float(time.number) for time in times], None
    unit = min(units, key=_SECONDS.__getitem__)
    return [float(t.number * _SECONDS[t.unit or unit] / _SECONDS[unit]) for t in times], unit
