"""Read the design from the names of the samples, as in wt_15_r2, cdc15_30, 2h or E15MIN.

Each number that could be the time gives a candidate. A sample sheet always settles a doubt.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from tempoclust.controls import CONTROL, is_start
from tempoclust.errors import InputError
from tempoclust.io.guess.candidates import Candidate, best
from tempoclust.io.guess.likeness import Likeness
from tempoclust.io.guess.name_labels import (
    SERIAL_WORDS,
    counts_up,
    label_samples,
    split_batches,
    split_replicates,
    split_words,
    with_signs_kept,
)
from tempoclust.io.sheet.model import Design
from tempoclust.io.sheet.times import (
    MARKS,
    NUMBER,
    UNITS,
    Time,
    clash,
    on_one_clock,
    respelled,
    unclear_times,
    with_months,
)
from tempoclust.notes import Note
from tempoclust.phrases import listing
from tempoclust.timecourse import MIN_TIMES

_WORD_BEFORE = re.compile(r"(?<![a-z])([a-z]+)[_ =]?$", re.I)
_WORD_AFTER = re.compile(r"[-_ .]?([a-z]+)(?![a-z\d])", re.I)
_TECHNICAL = re.compile(
    r"(?<![a-z\d])(?:tech(?:nical)?(?:_?rep)?_?|tr|lane_?|l(?=00))\d+(?![a-z\d])", re.I
)
_NUMBER = re.compile(rf"(?:(?:^|(?<=[_ ])|(?<=\bt)|(?<=_t))-)?(?<!\d){NUMBER}(?!\d)", re.I | re.A)
_COPY = re.compile(r"(.*(?:[^\d.]|[rRp]\d))\.\d\d?")  # R and pandas repeat 2h as 2h.1.
_READ = re.compile(r"_R1(_001)?$")  # Illumina's first read, if all names end so.
_DOTTED = re.compile(r"(.*\d)\.([1-9]\d?)")
_JOINED = re.compile(r"(?<![a-z])([a-z]+)(\d+)\.(?=\d[\d.]* ?(?:h|d|min))", re.I)  # Col0.5h
_POINTLESS = re.compile(r"(?<![\d.])0[-_]?(25|5|75)(h|d)(?=rs?|ours?|ays?|[^a-z]|$)")
_AFTER_UNIT = re.compile(r"(?<=\d)(h|hrs?|min|d|dp[if]|hp[if])(r?[1-9])(?![a-z\d.])", re.I)
_AGE = re.compile(rf"(?<![A-Za-z\d])[EP]({NUMBER})(?![A-Za-z\d])", re.A)
_MEASURES = {"count", "counts", "tpm", "fpkm", "rpkm", "cpm", "raw", "norm", "normalized"}
GLUED, ALONE, MARKED, WITH_UNIT = range(4)  # How surely a number is the time.


@dataclass
class _Number:
    time: Time
    confidence: int
    start: int
    end: int


def gives_design(names: Sequence[str]) -> bool:
    """Return whether the names clearly spell a design with enough time points."""
    with suppress(InputError):
        reading = _read(names, Likeness()) if len(names) >= MIN_TIMES else None
        return bool(reading and not reading.doubt and len(set(reading.design.times)) >= MIN_TIMES)
    return False


def time_confidence(names: Sequence[str]) -> int:
    """Return how surely most names hold times: below GLUED if they hold none."""
    levels = []
    for (name,) in map(respelled, ([name] for name in names if name)):
        surest = _surest(_numbers(split_replicates([name])[1][0]))
        level = surest[0].confidence if surest else -1
        if surest and surest[0].end - surest[0].start == len(name):
            level = max(level, MARKED)
        elif level == WITH_UNIT and re.search(r"[a-z]{2}\d+[wysdm](?![a-z])", name, re.I):
            level = GLUED  # As in the gene YAL002W.
        levels.append(level)
    return sorted(levels)[len(levels) // 2] if levels else -1


def read_names(names: Sequence[str], likeness: Likeness) -> Candidate:
    """Return the best reading of the names. If there is none, it is a guess with a doubt."""
    try:
        return _read(names, likeness)
    except InputError as error:
        return Candidate(_partial_guess(names), doubt=str(error))


def _read(names: Sequence[str], likeness: Likeness) -> Candidate:
    known = set(names)
    copies = {name: match[1] for name in names if (match := _COPY.fullmatch(name))}
    are_copies = 2 * sum(base in known for base in copies.values()) > len(copies)
    originals = {name: base for name, base in copies.items() if are_copies or base in known}
    plain = [originals.get(name, name) for name in names]
    plain = [re.sub(r"^X\.(?=\d)", "X_-", name) for name in plain]  # R's spelling of a sign.
    plain = [re.sub(r"\.\.\.\d+$", "", name) for name in plain]  # readr's, of a repeated heading.
    plain = with_signs_kept(plain)
    if all(map(_READ.search, plain)):
        plain = [_READ.sub("", name) for name in plain]
    specimens = [_TECHNICAL.sub("", name) for name in names]
    blank = Design(list(names), [], None)
    blank.specimens = specimens if len(set(specimens)) < len(known) else None
    plain, blank.notes = _with_decimals(plain)
    blank.batches, plain = split_batches([_TECHNICAL.sub("", name) for name in plain])
    candidates: list[Candidate] = []
    refusals = []
    for spelled, design, prior in _spellings(plain, blank):
        try:
            readings = list(_readings(spelled, design, likeness))
        except InputError as error:
            refusals.append(error)
        else:
            candidates += [replace(each, prior=each.prior + prior) for each in readings]
    if not candidates:
        raise refusals[0]
    return best(candidates, likeness, "more than one number could be the time")


def _with_decimals(names: list[str]) -> tuple[list[str], list[Note]]:
    """Where a point is not allowed, half an hour is 05h or 0_5h. But Col-0_5h has Col-0_1h too."""
    pointless = [match[0] for name in names if (match := _POINTLESS.search(name))]
    others = " ".join(name for name in names if not _POINTLESS.search(name))
    is_padded = re.search(r"(?<![\d.])0[-_]?[1-9]\d? ?[hd]", others)
    if not pointless or is_padded or not re.search(r"(?<![\d.])[1-4] ?[hd]", others):
        return names, []
    text = f"{min(pointless)!r} was read with a decimal point."
    note = Note("decimals", text, "If it has none, give a sample sheet.")
    return [_POINTLESS.sub(r"0.\1\2", name) for name in names], [note]


def _spellings(names: list[str], blank: Design) -> Iterator[tuple[list[str], Design, float]]:
    """The names as they are, and as they would be if points were no decimal marks."""
    yield names, blank, 0.0
    words = {match[1] for name in names if (match := _JOINED.search(name))} - {"t", "T", "X"}
    joined = [name for name in names if any(re.search(rf"{word}\d", name) for word in words)]
    if joined and all(map(_JOINED.search, joined)):
        yield [_JOINED.sub(r"\1\2_", name) for name in names], blank, 3.0
    # In 0.5 and 0.5.1, only the second has an ending.
    bases = {match[1] for name in names if (match := _DOTTED.fullmatch(name))}
    dotted = [None if name in bases else _DOTTED.fullmatch(name) for name in names]
    stems = [match[1] if match else name for name, match in zip(names, dotted, strict=True)]
    uses, endings = Counter(stems), {match[2] for match in dotted if match}
    if len(uses) < MIN_TIMES or not (endings == {"1"} or counts_up(list(endings))):
        return
    share = sum(count > 1 for count in uses.values()) / len(uses)
    shift = int(not all(dotted))  # R leaves the first of equal headings as it is.
    labels = [str(int(match[2]) + shift) if match else "1" for match in dotted]
    text = f"Endings as in {min(match[0] for match in dotted if match)!r} were read as replicates."
    note = Note("replicates-in-names", text, "If they are decimals, give a sample sheet.")
    yield stems, blank.changed(note, replicates=labels), 3.0 if share > 0.5 else -3.0


def _readings(names: list[str], blank: Design, likeness: Likeness) -> Iterator[Candidate]:
    """A candidate for each place in the names that could hold the time."""
    if all(map(_AFTER_UNIT.search, names)):
        names = [_AFTER_UNIT.sub(r"\1_\2", name) for name in names]
    replicates, rests = split_replicates(names)
    spelled = _with_ages(_with_letters_apart(respelled(rests)))
    spelled, control_note = _with_controls(spelled, blank.samples)
    blank = blank.changed(control_note, replicates=blank.replicates or replicates)
    slots = _time_slots([_numbers(rest) for rest in spelled], blank.samples)
    is_age = all(re.search(r"(?<![a-z])(age|old)(?![a-z])", name, re.I) for name in names)
    for numbers, doubt in slots:
        texts = [rest[at.start : at.end] for rest, at in zip(spelled, numbers, strict=True)]
        reason = clash(texts, is_age)
        unitless = unclear_times([number.time for number in numbers])
        if reason or unitless:
            if numbers is not slots[0][0]:
                continue
            raise InputError(
                f"in the column names, {reason}"
                if reason
                else "the times are in several units, but there is none in "
                + _columns([blank.samples[index] for index in unitless])
            )
        written, month_note = with_months(texts, [number.time for number in numbers], is_age)
        times, unit = on_one_clock(written)
        # A unit is surer than a mark such as ZT, but weeks, months and years are often an age.
        prior = 2.0 if unit in ("wk", "mo", "y") else 2.0 * max(n.confidence for n in numbers)
        words = [
            split_words(f"{rest[: at.start]}_{rest[at.end :]}")
            for rest, at in zip(spelled, numbers, strict=True)
        ]
        shown = listing(dict.fromkeys(text for _, text in sorted(zip(times, texts, strict=True))))
        note = Note("times", f"Of the numbers in the names, the times are {shown}.")
        design = blank.changed(note if slots[1:] else None, month_note, times=times, time_unit=unit)
        labelled = label_samples(design, words, likeness)
        series_doubt = _doubt(labelled.design, numbers, bool(blank.replicates))
        doubt = series_doubt or _mixed_measures(words) or doubt or labelled.doubt
        yield Candidate(labelled.design, f"the times are {shown}", prior, doubt)


def _time_slots(
    numbers: list[list[_Number]], names: Sequence[str]
) -> list[tuple[list[_Number], str]]:
    """Each series of one number a name that could be the times, with its doubt."""
    if unnamed := [name for name, in_name in zip(names, numbers, strict=True) if not in_name]:
        raise InputError(
            f"no time can be read from {_columns(unnamed)}. Words need a number each, such as 0 "
            "for 'pre', or 1, 2, 3 for stages in their order"
        )
    surest = [_surest(in_name) for in_name in numbers]
    marked = [[number for number in in_name if number.confidence == MARKED] for in_name in numbers]
    groups = [surest, marked]
    # In wt0_1, wt6_1 and wt24_1, the number that stands alone only counts replicates.
    glued = [[number for number in in_name if number.confidence == GLUED] for in_name in numbers]
    if all(in_name[-1].confidence == ALONE for in_name in surest) and all(glued):
        starts_at_zero = any(in_name[-1].time.number == 0 for in_name in glued)
        if starts_at_zero and counts_up([in_name[-1].time.number for in_name in surest]):
            groups.append([in_name[-1:] for in_name in glued])
    slots: list[list[_Number]] = []
    for group in groups:
        places = map(list, zip(*group, strict=True)) if len(set(map(len, group))) == 1 else ()
        is_only = group is surest and len(group[0]) == 1
        for place in places:
            if place not in slots and (is_only or len({n.time for n in place}) >= MIN_TIMES):
                slots.append(place)
    if not slots:
        several = [name for name, in_name in zip(names, surest, strict=True) if len(in_name) > 1]
        raise InputError(f"more than one number could be the time in {_columns(several)}")
    counting = [
        counts_up([number.time.number for number in slot]) and slot[0].confidence < WITH_UNIT
        for slot in slots
    ]
    is_bare = max(map(len, surest)) > 1 and surest[0][0].confidence < MARKED
    unique = [len({number.time for number in slot}) == len(slot) for slot in slots]
    doubts = []
    for counts, is_unique in zip(counting, unique, strict=True):
        if counts and (is_bare or not all(counting)):
            doubts.append("the numbers that count 1, 2, 3 in the names may not be times")
        else:
            is_id = is_bare and is_unique and not all(unique)
            doubts.append("the numbers in the names may be ids, and not times" if is_id else "")
    return list(zip(slots, doubts, strict=True))


def _partial_guess(names: Sequence[str]) -> Design:
    """The design of the names that hold a time, for a draft. Words such as 'pre' get 0."""
    guess = Design(list(names), [math.nan] * len(names), None)
    levels = [time_confidence([name]) for name in names]
    least = MARKED if max(levels, default=0) >= MARKED else GLUED
    rows = [row for row, level in enumerate(levels) if level >= least]
    if len(rows) < MIN_TIMES:
        return guess
    with suppress(InputError):
        part = _read([names[row] for row in rows], Likeness()).design
        guess.time_unit = part.time_unit
        guess.times = [0.0 if is_start(name) else math.nan for name in names]
        guess.conditions = [""] * len(names)
        for row, (_, condition, time) in zip(rows, part.points(), strict=True):
            guess.times[row], guess.conditions[row] = time, condition
    return guess


def _with_letters_apart(names: list[str]) -> list[str]:
    """A last letter is a replicate if it counts up (2hA, 2hB), and a unit if it never changes."""
    last = [name[-1:] for name in names]
    if all(re.search(r"\d(h|hr|min|d)?[a-z]$", name, re.I) for name in names) and counts_up(last):
        return [f"{name[:-1]}_{name[-1]}" for name in names]
    if len(set(last)) == 1 and last[0] in UNITS:
        return [re.sub(r"(?<=\d) (?=.$)", "", name) for name in names]
    return names


def _with_ages(names: list[str]) -> list[str]:
    """E14.5 and P7 are days, but the E or P may also be that of an experiment or a patient."""
    ages = [match for name in names if (match := _AGE.search(name))]
    days = [match[1] for match in ages]
    if len(ages) < len(names) or len(set(days)) < MIN_TIMES or counts_up(days):
        return names
    others = [at for name in names for at in _surest(_numbers(name)) if at.confidence > GLUED]
    if others and not all(at.confidence == ALONE for at in others):
        return names
    if others and not counts_up([at.time.number for at in others]):
        return names
    if reason := clash([match[0] for match in ages]):
        raise InputError(f"in the column names, {reason}")
    return [_AGE.sub(r"\1d", name, count=1) for name in names]


def _with_controls(spelled: list[str], names: Sequence[str]) -> tuple[list[str], Note | None]:
    """A control without a time is at time 0, if all other names have a time after that."""
    timed = [[n for n in _numbers(name) if n.confidence >= MARKED] for name in spelled]
    controls = [row for row, numbers in enumerate(timed) if not numbers]
    times = {number.time for numbers in timed for number in numbers}
    if not controls or len(times) < MIN_TIMES - 1 or min(time.number for time in times) <= 0:
        return spelled, None
    if not all(CONTROL.search(spelled[row]) for row in controls):
        return spelled, None
    zero = "0" + (min(time.unit or "" for time in times) or "h")
    zero = "T0" if all(time.unit is None for time in times) else zero
    spelled = [
        name if numbers else CONTROL.sub(rf"_\g<0>_{zero}_", name, count=1)
        for name, numbers in zip(spelled, timed, strict=True)
    ]
    shown = listing(sorted({names[row] for row in controls}))
    return spelled, Note("control-at-0", f"Controls without a time were put at time 0: {shown}.")


def _columns(names: Sequence[str]) -> str:
    return f"the column name{'s' if len(names) > 1 else ''} {listing(names)}"


def _numbers(name: str) -> list[_Number]:
    numbers: list[_Number] = []
    for match in _NUMBER.finditer(name[:200]):
        start, end = match.span()
        before, after = _WORD_BEFORE.search(name[:start]), _WORD_AFTER.match(name, end)
        mark, word = (before[1].lower() if before else ""), (after[1].lower() if after else "")
        if mark in SERIAL_WORDS and word not in UNITS:
            continue
        glued = name[:start][-1:].isalpha()
        unit, confidence = None, GLUED if glued else ALONE
        # In 2day_1 the word is the unit of the number before it.
        is_free = before and not (numbers and numbers[-1].end > before.start())
        if before and is_free and mark in MARKS and (glued or len(mark) > 1 or "=" in before[0]):
            unit, confidence, start = MARKS[mark], MARKED, before.start()
        # One letter after a separator is more often a replicate or a sex than a unit.
        if after and word in UNITS and (after.start(1) == end or len(word) > 1 or word == "h"):
            unit, confidence, end = UNITS[word], WITH_UNIT, after.end()
        elif name[end : end + 1].isalpha():  # As in 37C or 10uM.
            continue
        if confidence < MARKED and re.match(r"\d{5}|0\d{3}", match[0]):  # An accession or a date.
            continue
        numbers.append(_Number(Time(Fraction(match[0]), unit), confidence, start, end))
    return numbers


def _surest(numbers: list[_Number]) -> list[_Number]:
    highest = max((number.confidence for number in numbers), default=None)
    return [number for number in numbers if number.confidence == highest]


def _mixed_measures(words: list[list[str]]) -> str:
    measures = {tuple(word for word in row if word.lower() in _MEASURES) for row in words}
    shown = listing(sorted({word for row in measures for word in row}))
    mixed = f"the columns hold several kinds of values, among them {shown}"
    return mixed if len(measures) > 1 else ""


def _doubt(design: Design, numbers: list[_Number], are_marked: bool) -> str:
    """Bare numbers are only times if they look like a series in every condition."""
    members, courses = defaultdict(list), design.times_by_condition()
    for index, (_, condition, _) in enumerate(design.points()):
        members[condition].append(index)
    in_series = {time for course in courses.values() if len(course) >= MIN_TIMES for time in course}
    first, labels = min(design.times), design.replicates or [""]
    has_replicates = are_marked or (counts_up(labels) and labels[0].isalpha())
    doubtful: list[int] = []
    outliers: list[int] = []
    for condition, series in members.items():
        times = [numbers[index].time.number for index in series]
        surest = max(numbers[index].confidence for index in series)
        named = any(re.search("[a-z]", design.samples[index], re.I) for index in series)
        short = len(members) > 1 and len(set(times)) < MIN_TIMES and any(times)
        counting = counts_up(times) and not has_replicates
        # In ZT4.1 and ZT4.2, or R's X4 and X4.1, what looks like a decimal counts replicates.
        tenths, wholes = {10 * (time % 1) for time in times}, {time // 1 for time in times}
        copied = len(wholes) >= MIN_TIMES and {1} < tenths <= {0, 1, 2, 3, 4} and surest < WITH_UNIT
        if copied or (surest < MARKED and named and (short or counting)):
            doubtful += series
        elif len(members) > 1 and len(courses[condition]) == 1 and courses[condition] != {first}:
            # A lone control matches a time of a series. A slip in a name often leaves a gap in it.
            is_control = courses[condition] <= in_series or is_start(condition)
            are_few = 2 * sum(len(course) == 1 for course in courses.values()) <= len(courses) + 1
            if not (in_series and are_few and is_control and re.search("[a-z]", condition, re.I)):
                outliers += series
    if doubtful:
        shown = _columns([design.samples[index] for index in sorted(doubtful)])
        return f"it is not clear that the numbers are times in {shown}"
    shown = _columns([design.samples[index] for index in sorted(outliers)])
    return f"it is not clear which series has {shown}" if outliers else ""
