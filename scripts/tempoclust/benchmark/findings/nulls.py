"""How often each kind of finding is made in real data from which the effect was shuffled away.

Each function makes one draw, and returns the share or presence of false findings, by kind.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tempoclust.annotation.enrichment import SIGNIFICANT
from tempoclust.annotation.sources import Sources
from tempoclust.evaluate.curve_description import describe_genes
from tempoclust.evaluate.sample_qc import suspect_samples
from tempoclust.inference.differences.assessment import assess_differences
from tempoclust.inference.rhythms.assessment import assess_rhythms
from tempoclust.methods.consensus.estimator import Consensus
from tempoclust.preprocessing.core import Preparation, run_steps, standardised
from tempoclust.preprocessing.time_filter import assess_change
from tempoclust.settings import Settings
from tempoclust.stats.designs import is_replicated
from tempoclust.timecourse import TimeCourse

Rates = dict[str, float]
FDR = Settings.fdr
ANY_GENE, SHARE_FOUND = "any gene is found", "a given gene is found"
LIKE_EXPRESSION = 100  # Genes.


def shuffled_times(data: TimeCourse, rng: np.random.Generator, period: float | None) -> Rates:
    """The samples of one condition change places, so genes keep their correlations."""
    one = _largest_condition(data)
    prepared = _prepared(one.with_values(rng.permutation(one.values, axis=1), one.kind))
    test = assess_change(prepared.logs.take(prepared.kept), prepared.estimates)
    rates = _of_test("change over time", test.p_values, test.false_discovery_rates) | {
        "most genes are said to change": any(
            note.code.startswith("unanchored") for note in prepared.notes
        ),
        "replicates are said to be correlated": any(note.code == "subjects" for note in test.notes),
    }
    if period:
        rhythms = assess_rhythms(replace(prepared, period=period)).table
        rates |= _of_test("rhythm", rhythms["p_value"], rhythms["fdr"])
    if is_replicated(one):
        scaled = standardised(prepared.clustered)
        labels = Consensus().fit_quietly(scaled).labels_
        words = [describe_genes(scaled.take(labels == k)) for k in np.unique(labels[labels >= 0])]
        rates["a cluster is given a course"] = float(np.mean(["flat" not in one for one in words]))
    return rates


def split_replicates(data: TimeCourse, rng: np.random.Generator, period: float | None) -> Rates:
    """The replicates of one condition are dealt out to two, afresh at each time."""
    one = _largest_condition(data)
    if not is_replicated(one):
        return {}
    sides = np.empty(one.n_samples, dtype=int)
    for time in np.unique(one.times):
        sides[one.times == time] = (
            rng.permutation((one.times == time).sum()) + rng.integers(2)
        ) % 2
    split = TimeCourse(one.values, one.times, one.genes, None, sides, kind=one.kind)
    return _compared(split, period, "two conditions")


def six_conditions(data: TimeCourse, rng: np.random.Generator, period: float | None) -> Rates:
    """All samples are dealt out to six conditions with two replicates, if there are enough."""
    times = np.unique(data.times)[: data.n_samples // 12]
    if len(times) < 3:
        return {}
    conditions, steps, _ = np.indices((6, len(times), 2)).reshape(3, -1)
    values = data.values[:, rng.permutation(data.n_samples)[: len(steps)]]
    dealt = TimeCourse(values, times[steps], data.genes, None, conditions, kind=data.kind)
    return _compared(
        dealt, period if period and np.ptp(times) >= period else None, "six conditions"
    )


def shuffled_genes(data: TimeCourse, rng: np.random.Generator) -> Rates:
    """Each gene's normalised values are shuffled apart, which leaves no structure at all."""
    logs = _prepared(data).clustered.damped()
    noise = logs.with_values(rng.permuted(logs.values, axis=1), "log")
    model = Consensus().fit_quietly(standardised(noise))
    return {
        "the genes form clusters": model.statistics_["structure"] != "none",
        "a sample is flagged": bool(suspect_samples(noise)),
    }


def random_clusters(
    sources: Sources,
    clusters: Mapping[str, int],
    levels: Mapping[str, float],
    rng: np.random.Generator,
) -> Rates:
    """The clusters' labels are shuffled among the tested genes of like expression."""
    genes = sorted(levels, key=levels.__getitem__)
    labels = np.array([clusters.get(gene, -1) for gene in genes])
    groups = np.array_split(labels, max(len(genes) // LIKE_EXPRESSION, 1))
    drawn = zip(genes, np.concatenate([rng.permutation(one) for one in groups]), strict=True)
    terms = sources.test({gene: label for gene, label in drawn if label >= 0})
    n_enriched = terms["cluster"][terms["fdr"] <= SIGNIFICANT].nunique()
    return {"a cluster has a term": n_enriched / len(set(clusters.values()))}


def _prepared(data: TimeCourse) -> Preparation:
    return run_steps(data, Settings(filter="none"))


def _largest_condition(data: TimeCourse) -> TimeCourse:
    return data.take(samples=data.conditions == pd.Series(data.conditions).mode()[0])


def _compared(data: TimeCourse, period: float | None, among: str) -> Rates:
    prepared, by_condition = _prepared(data), []
    for _, rows in assess_differences(prepared).table.groupby("condition"):
        by_condition.append(
            _of_test(f"difference, {among}", rows["p_value"], rows["fdr"])
            | _of_test(f"shape, {among}", rows["shape_p_value"], rows["shape_fdr"])
        )
    if period:
        rhythms = assess_rhythms(replace(prepared, period=period)).table.query("reference != ''")
        for rates, (_, rows) in zip(by_condition, rhythms.groupby("condition"), strict=True):
            kind = f"change of rhythm, {among}"
            rates |= _of_test(kind, rows["change_p_value"], rows["change_fdr"])
    return {
        kind: float(np.mean([rates[kind] for rates in by_condition])) for kind in by_condition[0]
    }


def _of_test(kind: str, p_values: ArrayLike, rates: ArrayLike) -> Rates:
    tested = ~np.isnan(p_values)
    discovered = np.asarray(rates)[tested] <= FDR
    return {
        f"{kind}: p is at most 0.05": float(np.mean(np.asarray(p_values)[tested] <= 0.05)),
        f"{kind}: {ANY_GENE}": float(discovered.any()),
        f"{kind}: {SHARE_FOUND}": float(discovered.mean()),
    }
