"""Whether a word agrees with the numbers that are drawn beside it.

Each check reads the word as a reader would, and holds it against plain means. None uses the code
or the limits that chose the word. Each returns, for every word that it judged, whether it holds.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.arrays import Floats
from tempoclust.timecourse import TimeCourse

Curves = Mapping[str, Any]  # By condition, a Series of the values by time.
_NUMBER = r"(?:time )?(-?[\d.]+)"
FEWEST_READS = 10


def drawn_means(logs: TimeCourse) -> dict[Any, Any]:
    """Return, for each condition, genes by times: the means of the replicates."""
    data = logs.unshared()
    table = pd.DataFrame(data.values.T, [data.conditions, data.times], data.genes)
    means = table.groupby(level=[0, 1]).mean()
    return {name: means.loc[[name]].droplevel(0).T for name in means.index.unique(0)}


def patterns_hold(differences: pd.DataFrame, logs: TimeCourse) -> "pd.Series[bool]":
    """Judge each row of differences.tsv that has a pattern but `other`, by that pattern."""
    means, holds = drawn_means(logs), {}
    named = differences[~differences["pattern"].isin(["", "other"])]
    for (name, reference), rows in named.groupby(["condition", "reference"]):
        times = means[name].columns.intersection(means[reference].columns)
        pairs = np.stack([means[one].loc[rows["gene"], times] for one in (reference, name)], 1)
        words = zip(rows.index, rows["pattern"], rows["shape_fdr"], pairs, strict=True)
        for row, word, shape_fdr, pair in words:
            ours, theirs = pair[:, ~np.isnan(pair).any(axis=0)]
            is_constant = word in ("higher", "lower")
            holds[row] = _relates(word, ours, theirs) and not (is_constant and shape_fdr <= 0.05)
    return pd.Series(holds, dtype=bool).set_axis(named["pattern"].loc[list(holds)].tolist())


def folds_hold(differences: pd.DataFrame, counts: TimeCourse) -> "pd.Series[bool]":
    """Judge each fold change of well counted genes, against the ratio of mean normalised reads."""
    means, holds = drawn_means(counts.with_values(2**counts.values - 0.5, None)), []
    differing = differences[differences["pattern"] != ""]
    for (name, reference, time), rows in differing.groupby(["condition", "reference", "time"]):
        ours, theirs = (means[one].loc[rows["gene"], time].to_numpy() for one in (reference, name))
        used = np.minimum(ours, theirs) >= FEWEST_READS
        plain = np.log2(theirs[used] / ours[used])
        holds += list(np.abs(rows["log2_fold"][used] - plain) <= 0.25 + 0.25 * np.abs(plain))
    return pd.Series(holds, dtype=bool)


def headlines_hold(timing: pd.DataFrame, logs: TimeCourse) -> "pd.Series[bool]":
    """Judge each gene's largest change: it is there, in that condition and at that time."""
    means, holds = drawn_means(logs), []
    for name, rows in timing.set_axis(logs.genes.tolist()).dropna().groupby("peak_condition"):
        courses = means[str(name)].loc[rows.index]
        changes = courses.sub(courses.bfill(axis=1).iloc[:, 0], axis=0)
        there = changes.to_numpy()[range(len(rows)), changes.columns.get_indexer(rows["peak_time"])]
        is_largest = np.isclose(np.abs(there), changes.abs().max(axis=1))
        is_before = rows["half_time"] <= rows["peak_time"]
        holds += list(np.isclose(there, rows["log2_fold"], atol=1e-3) & is_largest & is_before)
    return pd.Series(holds, dtype=bool)


def rhythms_hold(rhythms: pd.DataFrame, logs: TimeCourse, period: float) -> "pd.Series[bool]":
    """Judge each phase and each change of rhythm, by the Fourier sums of the drawn means."""
    waves = {}
    for name, means in drawn_means(logs).items():
        turns = np.exp(2j * np.pi * means.columns.to_numpy(dtype=float) / period)
        waves[name] = means.sub(means.mean(axis=1), axis=0).fillna(0) @ turns / len(turns)
    has_rhythm = rhythms.set_index(["condition", "gene"])["fdr"] <= 0.05
    holds = []
    for row in rhythms[(rhythms["fdr"] <= 0.05) | (rhythms["change"] != "")].to_dict("records"):
        gene, wave = row["gene"], waves[row["condition"]][row["gene"]]
        if now := row["fdr"] <= 0.05:
            error = np.angle(wave * np.exp(-2j * np.pi * row["phase"] / period))
            holds.append(("phase", abs(error) <= np.pi / 6))
        if row["change"]:
            was, ratio = has_rhythm[row["reference"], gene], wave / waves[row["reference"]][gene]
            meanings = {
                "lost": was and not now and abs(ratio) < 0.8,
                "gained": now and not was and abs(ratio) > 1.25,
                "shifted": was and now and np.angle(ratio) * row["phase_shift"] > 0,
                "weaker": was and now and abs(ratio) < 1,
                "stronger": was and now and abs(ratio) > 1,
            }
            holds.append((row["change"], meanings[row["change"]]))
    return pd.Series([one for _, one in holds], [word for word, _ in holds], dtype=bool)


def description_holds(description: str, curves: Curves, reference: str) -> bool:
    """Judge a cluster's description against its curve in each condition."""
    parts = [re.fullmatch(r"in (.+?): (.+)", part) for part in description.split("; ")]
    said = dict.fromkeys(curves, description) if parts[0] is None else {}
    for match in filter(None, parts):
        said |= dict.fromkeys(re.split(", | and ", match[1]), match[2])
    whole = np.ptp(np.concatenate([curve.to_numpy() for curve in curves.values()]))
    for name, words in said.items():
        curve, ours = curves[name], curves[reference]
        if name != reference and words == said[reference]:  # It is said to be like the reference.
            is_like = "flat" in words or np.corrcoef(*_together(ours, curve))[0, 1] > 0.5
            if not is_like:
                return False
        elif not all(_claims_on_course(words, curve, whole)):
            return False
        for word in re.findall(r"higher(?! from| at)|lower(?! from| at)|stronger|weaker", words):
            if not _compares(word, *_together(ours, curve)):
                return False
        for word in re.findall("earlier|later|opposite", words):
            pair = [(one - one[0]) / np.ptp(one) for one in _together(ours, curve)]
            if not (_relates(word, *pair) if word == "opposite" else _is_timed(word, pair, _power)):
                return False
    return True


def difference_holds(description: str, curves: Curves, reference: str, n_conditions: int) -> bool:
    """Judge the description of a cluster of the difference against its two curves."""
    (name,) = set(curves) - {reference}
    ours, theirs = _together(curves[reference], curves[name])
    excess = (curves[name] - curves[reference]).dropna()
    claims = []
    sized = rf"([\d.]+)-fold (higher|lower)(?: in .+?)? at {_NUMBER}"
    for fold, way, time in re.findall(sized, description):
        claims.append(_is_fold(float(fold), excess[float(time)] * (1 if way == "higher" else -1)))
    if match := re.search(r"(?:up to|most at [^,]+,) ([\d.]+)-fold", description):
        claims.append(_is_fold(float(match[1]), excess.abs().max()))
    if match := re.match(r"(higher|lower) in .+ throughout", description):
        claims.append(_compares(match[1], ours, theirs))
    elif match := re.match("higher|lower", description):
        claims.append((excess[excess.abs().idxmax()] > 0) == (match[0] == "higher"))
    if match := re.match(r"(?:responds|cycles) (only |mainly |more )?(?:in|to) ", description):
        is_ours = re.match(rf"{re.escape(reference)}([,;]| than)", description[match.end() :])
        lesser, greater = (theirs, ours) if is_ours else (ours, theirs)
        claims.append(lesser.std() < 0.65 * greater.std())
        claims.append(n_conditions == 2 or match[1] not in ("only ", "mainly "))
    for word in re.findall(r"earlier|later|(?:stronger|weaker)(?= response)", description):
        claims.append(_relates(word, ours, theirs))
    if description.startswith("response lost"):
        claims.append(_relates("weaker", ours, theirs))
    return bool(claims) and all(claims)


def _is_fold(printed: float, log2_fold: float) -> bool:
    return bool(abs(np.log2(printed) - log2_fold) < 0.12)


def _together(ours: "pd.Series[float]", theirs: "pd.Series[float]") -> Floats:
    return pd.concat([ours, theirs], axis=1).dropna().sort_index().to_numpy().T


def _compares(word: str, ours: Floats, theirs: Floats) -> bool:
    if word in ("higher", "lower"):
        excess = (theirs - ours) * (1 if word == "higher" else -1)
        return bool(np.mean(excess >= 0) >= 0.75 and excess.mean() > 0)  # 0 at a shared start.
    return bool((theirs.std() > ours.std()) == (word == "stronger"))


def _relates(word: str, ours: Floats, theirs: Floats) -> bool:
    if word in ("higher", "lower"):
        return _compares(word, ours, theirs)
    if word in ("induced", "repressed"):
        ours, theirs = (one * (1 if word == "induced" else -1) for one in (ours, theirs))
        rises = theirs.max() - theirs[0] > ours.max() - ours[0]
        return bool(
            rises and theirs.std() > ours.std() and (theirs - ours).max() > (ours - theirs).max()
        )
    slope = np.polyfit(ours, theirs, 1)[0] if np.ptp(ours) else np.nan
    if word == "stronger":
        return _compares(word, ours, theirs) and slope > 0.5 and theirs.std() < 5 * ours.std()
    if word == "weaker":
        return _compares(word, ours, theirs) and slope > -0.35
    if word == "opposite":
        return bool(slope < 0)
    return _is_timed(word, [ours, theirs], np.var)


def _is_timed(word: str, pair: list[Floats], size: Callable[[Floats], Any]) -> bool:
    """Whether putting off the one course, or the other, leaves the smaller difference."""
    steps = np.arange(len(pair[0]))
    lags = np.linspace(0, max(len(steps) / 3, 2), 25)[1:]
    later, earlier = (
        min(size(follower - np.interp(steps - lag, steps, leader)) for lag in lags)
        for leader, follower in (pair, pair[::-1])
    )
    return bool(later < earlier) == (word == "later")


def _power(values: Floats) -> float:
    return float(values @ values)


def _claims_on_course(words: str, curve: Any, whole: float) -> Iterator[Any]:
    span, change = np.ptp(curve.to_numpy()), curve - curve.iloc[0]
    if re.search("flat$", words):
        yield span < max(whole / 2, 0.35)
    for way, time in re.findall(rf"(peak|highest|lowest|dip) at {_NUMBER}", words):
        sign = 1 if way in ("peak", "highest") else -1
        yield (sign * curve).max() - sign * curve[float(time)] <= 0.1 * span
    if match := re.match(r"(?:(?:higher|lower), )?(up|down)", words):
        rise = change * (1 if match[1] == "up" else -1)
        yield rise.max() > 0.2 * span
        if not re.search("peak|lowest|until", words):
            yield rise.iloc[-1] > 0
    if match := re.search(rf"back by {_NUMBER}", words):
        yield abs(change[float(match[1])]) <= span / 2
    if match := re.search("then (below|above) the start|then (down|up)$", words):
        yield (change.iloc[-1] > 0) == ((match[1] or match[2]) in ("above", "up"))
    if match := re.search(rf"cycles, peaks? near (?:times )?{_NUMBER}", words):
        yield curve[float(match[1])] > curve.mean()
