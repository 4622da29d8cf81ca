"""The rates that docs/report.md states are the counts that these tests print with -s."""

from itertools import combinations

import numpy as np
import pytest

import tempoclust as tc
from support.courses import awkward
from tempoclust.evaluate.sample_qc import suspect_samples

MINUTES = np.array([0, 10, 20, 30, 45, 60, 75, 90, 105, 120])
NOISE = 0.25
SEEDS = range(100)


def clean(seed, n_replicates):
    """Pulses at all times among flat genes, with batches, unequal noise and gaps."""
    rng = np.random.default_rng(seed)
    times = np.tile(MINUTES, n_replicates)
    replicates = np.repeat(np.arange(n_replicates), len(MINUTES))
    centres, widths = rng.uniform(0, 120, (300, 1)), rng.uniform(12, 40, (300, 1))
    heights = rng.normal(0, 2, (300, 1)) * (rng.random((300, 1)) < 0.5)
    values = rng.normal(8, 2, (300, 1)) + heights * np.exp(-(((times - centres) / widths) ** 2))
    values += rng.normal(0, NOISE, (300, n_replicates))[:, replicates]
    values += NOISE * rng.uniform(0.8, 1.25, len(times)) * rng.normal(size=values.shape)
    values[rng.random(values.shape) < 0.03] = np.nan
    return tc.TimeCourse(values, times, replicates=replicates, kind="log")


def swapped(data, one, other):
    values = data.values.copy()
    values[:, [one, other]] = values[:, [other, one]]
    return data.with_values(values, "log")


def spoiled(data, sample, noise):
    values = data.values.copy()
    values[:, sample] += np.random.default_rng(1000).normal(0, noise, data.n_genes)
    return data.with_values(values, "log")


def flagged(data):
    return {suspect.sample: suspect.problem for suspect in suspect_samples(data)}


def count(what, outcomes):
    outcomes = list(outcomes)
    print(f"\n{what}: {sum(outcomes)} of {len(outcomes)}")
    return sum(outcomes)


@pytest.mark.parametrize("n_replicates", [1, 2, 3])
def test_clean_sets_are_rarely_flagged(n_replicates):
    assert count("False alarms", (bool(flagged(clean(s, n_replicates))) for s in SEEDS)) <= 2


@pytest.mark.parametrize("n_replicates", [1, 2, 3])
def test_a_planted_swap_is_named(n_replicates):
    def named(seed):
        data, one = clean(seed, n_replicates), 1 + seed % 5
        expected = dict.fromkeys(data.samples[[one, one + 3]], "swap")
        return flagged(swapped(data, one, one + 3)) == expected

    assert count("Swaps named", map(named, SEEDS)) >= (95 if n_replicates > 1 else 80)


@pytest.mark.parametrize("n_replicates", [1, 2, 3])
def test_a_planted_outlier_is_named(n_replicates):
    def named(seed):
        data, sample = clean(seed, n_replicates), 1 + seed % 8
        return flagged(spoiled(data, sample, 5 * NOISE)) == {data.samples[sample]: "outlier"}

    assert count("Outliers named", map(named, SEEDS)) >= 90


@pytest.mark.parametrize("n_replicates", [1, 3])
def test_swapped_samples_name_each_other(n_replicates):
    data = clean(0, n_replicates)
    partners = {(one.sample, one.partner) for one in suspect_samples(swapped(data, 2, 7))}
    assert partners == {tuple(data.samples[[2, 7]]), tuple(data.samples[[7, 2]])}


@pytest.mark.parametrize("n_replicates", [1, 3])
def test_a_brief_response_is_no_fault(n_replicates):
    data = clean(0, n_replicates)
    values = data.values.copy()
    values[:60, data.times == 20] += 4
    assert not flagged(data.with_values(values, "log"))


def test_small_tables_are_not_judged():
    assert not any(flagged(awkward(seed)) for seed in range(20))


def test_leong_is_clean_until_faults_are_planted(mirror):
    counts = tc.read(mirror / "leong2014_expression.csv", mirror / "leong2014_samples.csv")
    data = tc.prepare(counts, filter="none", standardise=False).damped()
    assert not flagged(data)

    data = data.take(np.argsort(-data.values.var(axis=1))[:1000])  # All that it would use.
    pairs = [list(pair) for pair in combinations(range(36), 2) if np.ptp(data.times[list(pair)])]
    outcomes = [(set(flagged(swapped(data, *pair))), set(data.samples[pair])) for pair in pairs]
    assert all(names <= planted for names, planted in outcomes)
    assert count("Swaps noticed", (bool(names) for names, _ in outcomes)) >= 0.9 * len(pairs)
    assert count("Both named", (names == planted for names, planted in outcomes)) >= 0.7 * len(
        pairs
    )
    outliers = (
        flagged(spoiled(data, sample, 5 * NOISE)) == {name: "outlier"}
        for sample, name in enumerate(data.samples)
    )
    assert count("Outliers named", outliers) >= 0.9 * data.n_samples
