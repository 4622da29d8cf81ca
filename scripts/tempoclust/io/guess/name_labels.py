"""What the words of a name say beside its time: replicate, condition, batch or library id."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase, digits

from tempoclust.io.guess.candidates import Candidate, best
from tempoclust.io.guess.likeness import Likeness
from tempoclust.io.sheet.model import Design, determines, natural
from tempoclust.io.sheet.times import MARKS
from tempoclust.io.tables import vocabulary
from tempoclust.notes import Note
from tempoclust.phrases import listing
from tempoclust.timecourse import MIN_TIMES

SERIAL_WORDS = {
    *("s", "sample", "gsm", "srr", "srx", "err", "drr", "lib", "array", "col", "column", "v"),
    *("gene", "probe", "batch", "unnamed", "l"),  # L1 is a larva or a lane.
}
_SERIAL = re.compile(rf"(?:{'|'.join(sorted(SERIAL_WORDS))})\d+|\d{{5,}}", re.I)
_REPLICATE = re.compile(
    r"(?:(?<![a-z])b?r(?=\d)|(?:bio)?rep(?:licate)?)[_ .-]?(\d+|[a-z])(?![a-z\d])", re.I
)
_INDIVIDUAL = re.compile(
    r"((?i:patient|donor|subject|participant|clone|mouse|animal))"
    r"(?:\d+|(?<!(?i:mouse))(?<!(?i:nimal))[_ -]?(?:\d+|[A-Z])(?!\.\d| ?(?i:h|hrs?|min)\b))"
    r"(?![A-Za-z\d])"
)
_BATCH = re.compile(r"(?<![A-Za-z])(?i:batch)[_ -]?(?:\d+|[A-Z])(?![A-Za-z\d])")
_DATE = re.compile(r"(20)?[012]\d(0[1-9]|1[0-2])([0-2]\d|3[01])")
# Stand-ins for the marks that belong to a word, from Unicode's private area.
_KEEP, _RESTORE = str.maketrans("-/", "\ue000\ue001"), str.maketrans("\ue000\ue001", "-/")
_ROMAN = ["I", "II", "III", "IV", "V", "VI"]
_NUMBERED = re.compile(r"(.*[A-Za-z])(\d{1,9})")
_INDIVIDUAL_STEMS = "d p m s pt pat don sub subj ind hd hv rat fish pig plant pool cl exp run set"
_CONDITION_STEMS = "c cond trt treat sh si sg shrna sirna sgrna mut mutant geno grp stage conc"

Words = list[list[str]]  # Of each name.


def split_words(name: str) -> list[str]:
    """Return the words of a name. A decimal point, or a genotype such as -/-, splits none."""
    name = re.sub(r"[-+]/[-+]|(?<=[a-z])/[-+]", lambda match: match[0].translate(_KEEP), name)
    parts = re.split(r"[-_ ,;/]+|(?<!\d)\.|\.(?!\d)", name)
    return [word.translate(_RESTORE) for part in parts if (word := part.strip("_-. :/()#"))]


def with_signs_kept(names: list[str]) -> list[str]:
    """Return the names with the minus of -Dox or CD4- made part of its word, if others have +."""
    joined = " ".join(names)
    after, before = re.findall(r"\+([A-Za-z]+)", joined), re.findall(r"([^\W_]+)\+", joined)
    signs = [rf"(?<![^_ ])-(?={word})" for word in sorted(set(after))]
    signs += [rf"(?<={word})-(?![^_ ])" for word in sorted(set(before))]
    if not signs:
        return names
    return [re.sub("|".join(signs), "-".translate(_KEEP), name) for name in names]


def counts_up(values: Sequence[object]) -> bool:
    """Return whether the values are 1, 2, ... or a, b, ... with none skipped."""
    distinct = {str(value).lower() for value in values}
    numbers = {str(number) for number in range(1, len(distinct) + 1)}
    return len(distinct) > 1 and distinct in (numbers, set(ascii_lowercase[: len(distinct)]))


def split_replicates(names: Sequence[str]) -> tuple[list[str] | None, list[str]]:
    """Return the replicates that the names mark, as with r2 or donor7, and the names without."""
    marks = [next(reversed(list(_REPLICATE.finditer(name))), None) for name in names]
    labels = [mark[0] if mark else "" for mark in marks]
    rests = [_without(name, mark) for name, mark in zip(names, marks, strict=True)]
    people = [match for rest in rests if (match := _INDIVIDUAL.search(rest))]
    # In patient1 and control1, or patient_6 and patient_24, the word is a condition.
    if len(people) == len(names) and len({match[1].lower() for match in people}) == 1:
        shorter = [_without(rest, match) for rest, match in zip(rests, people, strict=True)]
        is_glued = all(match[0][len(match[1])].isalnum() for match in people)
        is_constant = any(labels) and len({match[0] for match in people}) == 1
        if not is_constant and (is_glued or all(re.search(r"\d", rest) for rest in shorter)):
            pairs = zip(people, labels, strict=True)
            labels, rests = [f"{match[0]}_{label}".rstrip("_") for match, label in pairs], shorter
    return [label or "1" for label in labels] if any(labels) else None, rests


def split_batches(names: Sequence[str]) -> tuple[list[str] | None, list[str]]:
    """Return the batches, if every name has a word such as batch2, and the names without."""
    matches = [match for name in names if (match := _BATCH.search(name))]
    if len(matches) < len(names) or len({match[0] for match in matches}) < 2:
        return None, list(names)
    return [match[0] for match in matches], [_without(match.string, match) for match in matches]


def split_labels(labels: Sequence[str]) -> tuple[list[str] | None, list[str] | None]:
    """Return the replicates and conditions in names without times, such as those of files."""
    marked, rests = split_replicates(labels)
    plain = [split_words(rest) for rest in rests]
    if marked:
        return marked, _conditions(plain)
    words = [split_words(re.sub(r"(?<=[a-z])(\d+)$", r"_\1", rest, flags=re.I)) for rest in rests]
    numbered = all(words) and len({tuple(row[:-1]) for row in words}) == 1
    if numbered and all(row[-1].isdigit() for row in words):
        return [row[-1] for row in words], None
    for position in (-1, 0):
        if all(words) and counts_up(column := [row[position] for row in words]):
            return column, _conditions(_replaced(words, position))
    return None, _conditions(plain)


def label_samples(design: Design, words: Words, likeness: Likeness) -> Candidate:
    """Return the best reading of the words as the conditions and replicates of a design."""
    specimens = design.specimens or design.samples
    # An accession is each sample's own, where a strain such as Col0 or S288 recurs.
    of_specimen = dict(zip(specimens, words, strict=True))
    uses = Counter(word for row in of_specimen.values() for word in row)
    named = [[w for w in row if uses[w] > 1 or not _SERIAL.fullmatch(w)] for row in words]
    for position in _positions(words):
        if all(map(_DATE.fullmatch, dates := [row[position] for row in words])):
            named = [
                [word for word in row if word != d] for row, d in zip(named, dates, strict=True)
            ]
            others = [(time, *row) for time, row in zip(design.times, named, strict=True)]
            if not determines(others, dates) and not determines(dates, design.times):
                design = design.changed(batches=design.batches or dates)
    readings = []
    for rest, reading, prior in _without_ids(named, specimens):
        winner = _label_replicates(design, rest, likeness)
        readings.append(replace(winner, reading=reading, prior=prior))
    winner = best(readings, likeness, "the sample ids may hold a condition")
    for position in (-1, 0) if all(words) and winner.design.replicates is None else ():
        if counts_up(serial := [row[position] for row in words]) and determines(serial, specimens):
            return replace(winner, design=winner.design.changed(replicates=serial))
    return winner


def _label_replicates(design: Design, words: Words, likeness: Likeness) -> Candidate:
    plain = Candidate(design.changed(conditions=_conditions(words, design.times)))
    slots = [] if design.replicates else sorted(_replicate_slots(words), key=lambda slot: -slot[0])
    # Of two such places only one has the replicates. Plain numbers keep their lead, and letters
    # keep theirs unless the other place looks like donors.
    priors = [prior - 2 * bool(rank) for rank, (prior, _, _) in enumerate(slots)]
    if slots[1:]:
        (lead, labels, _), (_, others, _) = slots[:2]
        are_donors = others[0].lower().rstrip(digits) in _INDIVIDUAL_STEMS.split()
        if lead <= 1 or (are_donors and not labels[0].isdigit()):
            priors[1] = priors[0]
    candidates = [plain]
    for prior, (_, labels, rest) in zip(priors, slots, strict=True):
        distinct = sorted(set(labels), key=natural)
        shown = listing(distinct)
        text = f"{shown} in the column names were read as replicates."
        remedy = "If they are conditions, say so in a sample sheet."
        note = Note("replicates-in-names", text, remedy)
        conditions = _conditions(rest, design.times)
        labelled = design.changed(note, replicates=labels, conditions=conditions)
        candidates.append(Candidate(labelled, f"{shown} are replicates", prior))
        if not plain.reading:
            plain.reading = f"{shown} are conditions"
            text = (
                f"{shown} in the column names were read as conditions, as their time courses "
                "differ."
            )
            remedy = "If they are replicates, say so in a sample sheet."
            plain.design.notes.append(Note("conditions-in-names", text, remedy))
    return best(candidates, likeness, "the names could give replicates or conditions")


def _without(name: str, match: re.Match[str] | None) -> str:
    if match is None:
        return name
    return f"{name[: match.start()]}_{name[match.end() :].removeprefix('-')}"  # It is no sign.


def _positions(words: Words) -> list[int]:
    """The last word, the first, and then inwards. Names of one length have each place once."""
    lengths = set(map(len, words))
    inwards = [position for n in range(min(*lengths, 12)) for position in (-1 - n, n)]
    return inwards[: min(lengths)] if len(lengths) == 1 else inwards


def _replaced(words: Words, position: int, others: Sequence[str] | None = None) -> Words:
    """With the word at this position taken out, or changed for another."""
    rows = [list(row) for row in words]
    for index, row in enumerate(rows):
        row[position] = others[index] if others else ""
    return [[word for word in row if word] for row in rows]


def _without_ids(words: Words, specimens: list[str]) -> Iterator[tuple[Words, str, float]]:
    """A numbered word that no two samples share is an id. In wt7 and ko12 it holds a condition."""
    for position in _positions(words):
        column = [row[position] for row in words]
        n_numbered = sum(any(map(str.isdigit, word)) for word in column)
        if not determines(column, specimens) or 2 * n_numbered <= len(column):
            continue
        for rest, reading, prior in _without_ids(_replaced(words, position), specimens):
            yield rest, reading or f"words such as {min(column)!r} are only ids", prior
        stems = [match[1] for word in column if (match := _NUMBERED.fullmatch(word))]
        n_stems = len(set(stems))
        if len(stems) == len(column) and 1 < n_stems <= len(column) / 2:
            are_wells = counts_up(stems)
            for rest, _, prior in _without_ids(_replaced(words, position, stems), specimens):
                shown = listing(sorted(set(stems)))
                yield rest, f"{shown} are conditions", prior + (-0.5 if are_wells else 2.5)
        return
    yield words, "", 0.0


def _replicate_slots(words: Words) -> Iterator[tuple[float, list[str], Words]]:
    """For each place that may label replicates: how surely, the labels, and the other words."""
    for position in _positions(words):
        column, rest = [row[position] for row in words], _replaced(words, position)
        numbered = [match for word in column if (match := _NUMBERED.fullmatch(word))]
        if len(set(column)) < 2:
            continue
        if counts_up([word.lstrip("0") for word in column]):
            yield 2.0 if position in (-1, 0) else 1.5, column, rest
        elif set(column) == set(_ROMAN[: len(set(column))]) or _are_lettered_individuals(column):
            yield 1.0, column, rest
        elif _counts_with_gaps(column):
            yield -0.5, column, rest
        elif len(numbered) == len(column) and (prior := _glued_prior(numbered, rest)) is not None:
            stems = [match[1] for match in numbered]
            if len(set(stems)) == 1:
                yield prior, column, rest
            else:
                yield prior, [match[2] for match in numbered], _replaced(words, position, stems)


def _are_lettered_individuals(column: Sequence[str]) -> bool:
    """As poolA and poolB are, and drugA and drugB are not."""
    stem, *others = {word[:-1].lower() for word in column}
    is_individual = len(stem) > 2 and stem in _INDIVIDUAL_STEMS.split() and not others
    return is_individual and counts_up([word[-1] for word in column])


def _counts_with_gaps(column: Sequence[str]) -> bool:
    """As when one or two of the replicates 1, 2, 3, 4 or A, B, C, D were lost."""
    labels = {word.lower() for word in column}
    room = len(labels) + min(len(labels) - 1, 2)
    return labels <= set(map(str, range(1, room + 1))) or labels <= set(ascii_lowercase[:room])


def _glued_prior(numbered: list[re.Match[str]], rest: Words) -> float | None:
    """How surely the numbers in wt1, wt2, ko1 or D1, D2 are replicates. None for IL2 and IL7."""
    numbers = defaultdict(set)
    for match in numbered:
        numbers[match[1].lower()].add(str(int(match[2])))
    stem, *other_stems = numbers
    if any(len(name) > 1 and name in MARKS for name in numbers):
        return None
    if 2 * sum(len(of_stem) > 1 for of_stem in numbers.values()) <= len(numbers):
        return None
    everyone = [number for of_stem in numbers.values() for number in of_stem]
    words, others = [match[0] for match in numbered], [tuple(row) for row in rest]
    is_nested = 1 < len(set(others)) <= len(set(words)) / 2 and determines(words, others)
    names_conditions = vocabulary.is_factor(stem) or stem in _CONDITION_STEMS.split()
    if not other_stems and is_nested:
        return 1.0 if not names_conditions or stem in ("c", "line", "strain") else None
    if not other_stems and names_conditions:
        return None
    if counts_up(everyone):
        return 1.0
    if not other_stems and stem in _INDIVIDUAL_STEMS.split():
        return 0.0
    are_ids = len({len(match[2]) for match in numbered}) == 1 and (
        any(match[2][0] == "0" for match in numbered if match[2] != "0")
        or (bool(other_stems) and len(set(everyone)) == len(everyone) > MIN_TIMES)
    )
    return -0.5 if are_ids or _counts_with_gaps(everyone) else None


def _conditions(words: Words, times: Sequence[float] = ()) -> list[str] | None:
    """The words that differ. A name with none of them, only at the first time, is untreated."""
    if all(row == words[0] for row in words):
        return None
    shared = set.intersection(*map(set, words))
    labels = ["_".join(word for word in row if word not in shared) for row in words]
    unlabelled = {time for time, label in zip(times, labels, strict=False) if not label}
    is_start = bool(times) and unlabelled == {min(times)}
    return [
        label or "_".join([] if is_start else row) or "none"
        for label, row in zip(labels, words, strict=True)
    ]
