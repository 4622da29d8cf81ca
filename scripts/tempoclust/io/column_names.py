"""Read the design from the names of the samples, as in wt_15_r2, cdc15_30, 2h or E15MIN.

A guess that could be wrong is refused: a sample sheet always settles it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from string import ascii_lowercase

from tempoclust.errors import InputError, listing
from tempoclust.io.design import Design
from tempoclust.io.times import MARKS, UNITS, Time, on_one_clock, unclear_times
from tempoclust.timecourse import MIN_TIMES

SHEET_REMEDY = (
    "Give a sample sheet with --samples; columns that it does not list are left out. "
    "To draft one, run: tempoclust inspect TABLE --write-samples samples.tsv"
)

_SEPARATORS = "_-. :/()"
_REPLICATE = re.compile(
    r"(?:(?<![a-z])(?:r(?=\d)|br)|(?:bio)?rep(?:licate)?)[_ .-]?(\d+|[a-z])(?![a-z\d])", re.I
)
_WORD_BEFORE = re.compile(r"([a-z]+)[_ ]?$", re.I)
_WORD_AFTER = re.compile(r"[_ .]?([a-z]+)(?![a-z\d])", re.I)
_SERIAL_WORDS = {"s", "sample", "gsm", "srr", "err", "drr", "lib", "array", "col", "column", "v"}
_GLUED, _ALONE, _MARKED, _WITH_UNIT = range(4)  # How surely a number is the time.


class UnclearDesignError(InputError):
    """The names of these samples do not settle the design."""

    samples: Sequence[str] = ()


@dataclass
class _Number:
    time: Time
    sureness: int
    start: int
    end: int


def design_from_names(names: Sequence[str], source: str) -> Design:
    try:
        return _design(names)
    except InputError as error:
        unclear = UnclearDesignError(f"{source}: {error}. {SHEET_REMEDY}")
        unclear.samples = names
        raise unclear from None


def _design(names: Sequence[str]) -> Design:
    replicates, rests = zip(*map(_split_replicate, names), strict=True)
    candidates = [_surest_numbers(rest) for rest in rests]
    if unnamed := [name for name, found in zip(names, candidates, strict=True) if not found]:
        raise InputError(f"no time can be read from {_columns(unnamed)}")
    numbers = _choose_numbers(candidates, names)
    if unclear := unclear_times([number.time for number in numbers]):
        raise InputError(
            f"the times are in several units, but there is none in "
            f"{_columns([names[index] for index in unclear])}"
        )
    times, unit = on_one_clock([number.time for number in numbers])
    words = [
        re.split(r"[-_ ]+|(?<!\d)\.|\.(?!\d)", f"{rest[: at.start]}_{rest[at.end :]}")
        for rest, at in zip(rests, numbers, strict=True)
    ]
    words = [[word.strip(_SEPARATORS) for word in row if word.strip(_SEPARATORS)] for row in words]

    design = Design(list(names), times, unit)
    if any(replicates):
        design.replicates = [replicate or "1" for replicate in replicates]
    else:
        design.replicates = _take_counting_word(words)
        if design.replicates:
            design.notes.append(
                f"{listing(sorted(set(design.replicates)))} in the column names were read as "
                "replicates. If they are conditions, say so in a sample sheet."
            )
    design.conditions = _varying_words(words)
    _refuse_doubtful(design, numbers)
    return design


def _columns(names: Sequence[str]) -> str:
    return f"the column name{'s' if len(names) > 1 else ''} {listing(names)}"


def _split_replicate(name: str) -> tuple[str | None, str]:
    matches = list(_REPLICATE.finditer(name))
    if not matches:
        return None, name
    match = matches[-1]
    return match[0], f"{name[: match.start()]}_{name[match.end() :]}"


def _surest_numbers(name: str) -> list[_Number]:
    found = []
    for match in re.finditer(r"(?:(?:^|(?<=[_ ])|(?<=\bt)|(?<=_t))-)?\d+(?:\.\d+)?", name, re.I):
        start, end = match.span()
        before, after = _WORD_BEFORE.search(name[:start]), _WORD_AFTER.match(name, end)
        mark, word = (before[1].lower() if before else ""), (after[1].lower() if after else "")
        if mark in _SERIAL_WORDS and word not in UNITS:
            continue
        glued = name[:start][-1:].isalpha()
        unit, sureness = None, _GLUED if glued else _ALONE
        if before and mark in MARKS and (glued or len(mark) > 1):
            unit, sureness, start = MARKS[mark], _MARKED, before.start()
        # One letter after a separator is more often a replicate or a sex than a unit.
        if after and word in UNITS and (after.start(1) == end or len(word) > 1 or word == "h"):
            unit, sureness, end = UNITS[word], _WITH_UNIT, after.end()
        elif name[end : end + 1].isalpha():  # As in 37C or 10uM.
            continue
        found.append(_Number(Time(Fraction(match[0]), unit), sureness, start, end))
    best = max((number.sureness for number in found), default=None)
    return [number for number in found if number.sureness == best]


def _choose_numbers(candidates: list[list[_Number]], names: Sequence[str]) -> list[_Number]:
    """Of several numbers in every name, the time is the one that is neither fixed nor a count."""
    if all(len(found) == 1 for found in candidates):
        return [found[0] for found in candidates]
    if len({len(found) for found in candidates}) == 1:
        varying = [
            list(place)
            for place in zip(*candidates, strict=True)
            if len({number.time for number in place}) >= MIN_TIMES
            and not (place[0].sureness < _MARKED and _counts_up([n.time.number for n in place]))
        ]
        if len(varying) == 1:
            return varying[0]
    several = [name for name, found in zip(names, candidates, strict=True) if len(found) > 1]
    raise InputError(f"more than one number could be the time in {_columns(several)}")


def _counts_up(values: Sequence[object]) -> bool:
    """Whether the values are 1, 2, ... or a, b, ... with none skipped."""
    distinct = {str(value).lower() for value in values}
    numbers = {str(number) for number in range(1, len(distinct) + 1)}
    return len(distinct) > 1 and distinct in (numbers, set(ascii_lowercase[: len(distinct)]))


def _take_counting_word(words: list[list[str]]) -> list[str] | None:
    """Remove and return the last or first word of each name, if those words count up."""
    for place in (-1, 0):
        if all(words) and _counts_up([row[place] for row in words]):
            return [row.pop(place) for row in words]
    return None


def _varying_words(words: list[list[str]]) -> list[str] | None:
    if all(row == words[0] for row in words):
        return None
    shared = set.intersection(*map(set, words))
    return [
        "_".join([word for word in row if word not in shared] or row) or "none" for row in words
    ]


def _refuse_doubtful(design: Design, numbers: list[_Number]) -> None:
    """Bare numbers are only times if they look like a series in every condition."""
    conditions = design.conditions or [""] * len(numbers)
    doubtful: list[int] = []
    for _, members in groupby(
        sorted(range(len(numbers)), key=conditions.__getitem__), conditions.__getitem__
    ):
        own = list(members)
        times = [numbers[index].time.number for index in own]
        bare = all(numbers[index].sureness < _MARKED for index in own)
        named = any(re.search("[a-z]", design.samples[index], re.I) for index in own)
        short = design.conditions is not None and len(set(times)) < MIN_TIMES and any(times)
        if bare and named and (short or (_counts_up(times) and not design.replicates)):
            doubtful += own
    if doubtful:
        raise InputError(
            f"it is not clear that the numbers are times in "
            f"{_columns([design.samples[index] for index in sorted(doubtful)])}"
        )
