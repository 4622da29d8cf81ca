"""Score what the studies measured against what the papers published.

Beside a measure `m`, a study may give it on data without the effect, as `m@null` (or `m@null1`,
`m@null2`...), and on other seeds, as `m@seed1`, `m@seed2`... A claim that such a null also passes,
or whose verdict flips with the seed, is inconclusive.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from math import isnan, nan
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tempoclust.results.files import read_table

Claim = Mapping[str, str]
Measures = Mapping[str, float]
StudyKey = tuple[str, str]  # The paper and the study.

TESTS: dict[str, Callable[[float, float, float], bool]] = {
    "equals": lambda ours, theirs, tolerance: abs(ours - theirs) <= tolerance * (1 + 1e-9),
    "at least": lambda ours, theirs, tolerance: ours >= theirs - tolerance,
    "at most": lambda ours, theirs, tolerance: ours <= theirs + tolerance,
    "above": lambda ours, theirs, tolerance: ours > theirs + tolerance,
    "below": lambda ours, theirs, tolerance: ours < theirs - tolerance,
}
VERDICTS = ("reproduced", "inconclusive", "differs", "not run")
KINDS_OF_DATA = ("original", "simulated", "stand-in")
PAPER, OUR_CHECK = ORIGINS = ("paper", "our check")
OPTIONAL_COLUMNS = {"origin": PAPER, "printed": "", "inconclusive": ""}  # With what a blank means.
NULL_RATE = 0.05  # Of twenty or more nulls, this share may pass by chance.
QUOTED_MEASURE = re.compile(r"\{([^{}:]+)(?::([^{}]+))?\}")  # {measure} or {measure:.2f}
NO_REASON = "No reason is on record. Check whether the config changed the study's settings or data."


class Judgement(NamedTuple):
    """A claim's outcome: our side as text, the verdict, and its reason unless it is reproduced."""

    ours: str
    verdict: str
    why: str = ""


def read_claims(paths: Iterable[Path | str]) -> pd.DataFrame:
    """Return the claims of several files as one table that has every optional column."""
    claims = pd.concat(map(read_table, paths), ignore_index=True)
    for column, default in OPTIONAL_COLUMNS.items():
        claims[column] = (
            claims[column].fillna("").replace("", default) if column in claims else default
        )
    return claims


def scorecard(
    claims: pd.DataFrame,
    measures: Mapping[StudyKey, Measures],
    data: Mapping[StudyKey, str],
    replaced: Collection[StudyKey] = (),
) -> pd.DataFrame:
    """Return a row for each claim, with its verdict.

    `measures` has the studies that ran, and `data` all of them. Those in `replaced` ran on a user's
    original, to which the reasons that were written for the stand-in do not apply.
    """
    rows = []
    for _, row in claims.iterrows():
        claim, key = dict(row), (row["paper"], row["study"])
        if key in replaced:
            claim |= {"why_differs": "", "inconclusive": ""}
        judgement = judge(claim, measures[key]) if key in measures else Judgement("", "not run")
        rows.append(
            {
                **row[["paper", "item", "claim"]],
                "published": _published(claim),
                "ours": judgement.ours,
                "data": data[key],
                "verdict": judgement.verdict,
                **row[["tolerance", "tolerance_reason"]],
                "why": judgement.why,
                "origin": claim["origin"],
                "criterion": _criterion(claim),
            }
        )
    return pd.DataFrame(rows)


def judge(claim: Claim, measures: Measures) -> Judgement:
    """Return the outcome of one claim. What a study could not find differs."""
    ours, theirs = _sides(claim, measures)
    text = _spelled(ours, claim["published"])
    if claim["against"]:
        text += f" against {_spelled(theirs, '')}"
    passed = _passes(claim, measures)
    reason = "" if passed else _with_measures(claim.get("why_differs", ""), measures)
    if doubts := _doubts(claim, measures, passed):
        return Judgement(text, "inconclusive", " ".join([*doubts, reason]).strip())
    if passed:
        return Judgement(text, "reproduced")
    return Judgement(text, "differs", reason or NO_REASON)


def tally(scores: pd.DataFrame) -> dict[str, dict[str, int]]:
    """Return the count of each verdict: of the papers' claims by their data, then of our checks."""
    groups = scores["data"].where(scores["origin"] == PAPER, OUR_CHECK)
    return {
        group: {verdict: int((verdicts == verdict).sum()) for verdict in VERDICTS}
        for group in (*KINDS_OF_DATA, OUR_CHECK)
        if len(verdicts := scores["verdict"][groups == group])
    }


def tally_line(scores: pd.DataFrame) -> str:
    """Return the tally as one line of text."""
    parts = []
    for group, counts in tally(scores).items():
        name = "Our own checks" if group == OUR_CHECK else f"Claims on {group} data"
        doubtful = f", {counts['inconclusive']} inconclusive" if counts["inconclusive"] else ""
        parts.append(
            f"{name}: {counts['reproduced']} of {sum(counts.values())} reproduced{doubtful}."
        )
    return " ".join(parts)


def _sides(claim: Claim, measures: Measures, run: str = "") -> tuple[float, float]:
    """Our value and what it is held against. A side that the run lacks is the main run's."""

    def measured(name: str) -> float:
        return measures.get(name + run, measures.get(name, nan))

    theirs = measured(claim["against"]) if claim["against"] else float(claim["published"])
    return measured(claim["measure"]), theirs


def _passes(claim: Claim, measures: Measures, run: str = "") -> bool:
    return TESTS[claim["test"]](*_sides(claim, measures, run), float(claim["tolerance"]))


def _runs(measures: Measures, name: str, kind: str) -> set[str]:
    """The suffixes, such as "@seed1", under which a measure was given again."""
    pattern = re.compile(rf"{re.escape(name)}(@{kind}\d*)")
    return {match[1] for measure in measures if (match := pattern.fullmatch(measure))}


def _doubts(claim: Claim, measures: Measures, passed: bool) -> list[str]:
    """The reasons, if any, why neither passing nor failing would mean much."""
    doubts = [_with_measures(stated, measures)] if (stated := claim.get("inconclusive")) else []
    nulls = _runs(measures, claim["measure"], "null")
    passing = [run for run in nulls if _passes(claim, measures, run)]
    if passed and len(passing) > NULL_RATE * len(nulls):
        share = f"in {len(passing)} of {len(nulls)} draws, " if len(nulls) > 1 else ""
        values = _span(claim, measures, passing)
        doubts.append(f"Data without the effect pass too ({share}with {values}).")
    seeds = (
        {""} | _runs(measures, claim["measure"], "seed") | _runs(measures, claim["against"], "seed")
    )
    n_passing = sum(_passes(claim, measures, run) for run in seeds)
    if 0 < n_passing < len(seeds):
        doubts.append(
            f"The verdict flips with the seed: it passes with {n_passing} of {len(seeds)} seeds "
            f"(ours is {_span(claim, measures, seeds)})."
        )
    return doubts


def _span(claim: Claim, measures: Measures, runs: Iterable[str]) -> str:
    """The range of our value over the runs, and in a comparison that of the other side."""
    sides = pd.DataFrame([_sides(claim, measures, run) for run in runs], dtype=float)
    ours, theirs = (
        " to ".join(dict.fromkeys(_spelled(end, "") for end in (values.min(), values.max())))
        for _, values in sides.items()
    )
    return f"{ours}, against {theirs}" if claim["against"] else ours


def _with_measures(reason: str, measures: Measures) -> str:
    def spelled(match: re.Match[str]) -> str:
        value = measures.get(match[1], nan)
        return format(value, match[2]) if match[2] and not isnan(value) else _spelled(value, "")

    return QUOTED_MEASURE.sub(spelled, reason)


def _published(claim: Claim) -> str:
    """What the paper printed. A bound in the column `published` is ours, so it is not shown."""
    if claim["printed"]:
        return claim["printed"]
    if claim["origin"] == OUR_CHECK:
        return "not claimed"
    return claim["published"] if claim["test"] == "equals" and claim["published"] else "in words"


def _criterion(claim: Claim) -> str:
    """What our value must do to pass."""
    test, tolerance = claim["test"], Decimal(claim["tolerance"])
    if claim["against"]:
        words = {
            "above": "higher",
            "below": "lower",
            "at least": "no lower",
            "at most": "no higher",
        }
        margin = "by over" if test in ("above", "below") else "within"
        return words.get(test, "the same") + (f", {margin} {tolerance:f}" if tolerance else "")
    if test == "equals":
        return claim["published"] + (f" ± {tolerance:f}" if tolerance else "")
    sign = 1 if test in ("above", "at most") else -1
    return f"{test} {Decimal(claim['published']) + sign * tolerance:f}"


def _spelled(value: float, published: str) -> str:
    """With two digits more than the paper printed, so that the rounding can be seen."""
    if isnan(value):
        return "not found"
    if abs(value) < 1e9 and value == round(value):
        return f"{value:.0f}"
    if not published or abs(value) < 1e-3:
        return f"{value:.4g}" if abs(value) < 1000 else f"{value:.1f}"
    return f"{value:.{max(-int(Decimal(published).as_tuple().exponent), 0) + 2}f}"
