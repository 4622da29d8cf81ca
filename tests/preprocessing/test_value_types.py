import numpy as np
import pytest
from hypothesis import given, settings

import tempoclust as tc
from support.assays import PROGRESS, TIMES, course, expression, log_intensities, reads
from support.courses import seeds
from tempoclust.preprocessing.core import run_steps
from tempoclust.preprocessing.counts import size_factors
from tempoclust.preprocessing.value_types import detect_kind
from tempoclust.settings import Settings


def split(rng, counts, share=1.0):
    """Some genes gain or lose reads that fit several."""
    ambiguous = rng.random((len(counts), 1)) < share
    return (counts * np.where(ambiguous, rng.uniform(0.95, 1.05, counts.shape), 1)).round(3)


def rates(rng):
    return reads(rng) / rng.lognormal(0.5, 0.7, (1500, 1))


def per_million(values):
    return values / values.sum(axis=0) * 1e6


def with_zeros(rng, values):
    return np.where(rng.random(values.shape) < 0.1, 0, values)


def cycles(rng, n_genes=90):
    levels = rng.uniform(18, 34, (n_genes, 1))
    return levels + rng.normal(0, 1, (n_genes, len(TIMES))) * (0.1 + 2 ** ((levels - 35) / 2))


TABLES = {
    "salmon": ("counts", lambda rng: split(rng, reads(rng), 0.8)),
    "salmon at one depth": ("counts", lambda rng: split(rng, reads(rng) // 4**PROGRESS, 0.5)),
    "length-scaled": ("counts", lambda rng: split(rng, reads(rng))),
    "filtered estimates": ("counts", lambda rng: split(rng, reads(rng, level=6.5, spread=1.7))),
    "abundant genes": ("counts", lambda rng: reads(rng, 40, level=12, spread=1)),
    "TPM": ("linear", lambda rng: per_million(rates(rng))),
    "TPM to one decimal": ("linear", lambda rng: per_million(rates(rng)).round(1)),
    "FPKM": ("linear", lambda rng: rates(rng) / 20),
    "normalised": ("linear", lambda rng: (x := split(rng, reads(rng))) / size_factors(x)),
    "unequal loading": ("linear", lambda rng: 2 ** (log_intensities(rng, 45) - 15 + PROGRESS)),
    "LFQ": ("intensity", lambda rng: (2 ** log_intensities(rng)).round()),
    "peak areas": ("intensity", lambda rng: (2 ** (log_intensities(rng, 200) - 7)).round()),
    "LFQ with zeros": ("intensity", lambda rng: with_zeros(rng, 2 ** log_intensities(rng))),
    "reporter ions": (
        "intensity",
        lambda rng: with_zeros(rng, 2 ** (log_intensities(rng) - 9)).round(),
    ),
    "log2 LFQ": ("log", lambda rng: log_intensities(rng) + 5),
    "background subtracted": (
        "linear",
        lambda rng: 2 ** (log_intensities(rng) - 16) + 600 * rng.standard_t(5, (1500, 18)) / 3,
    ),
    "Cq": ("cq", cycles),
    "Cq up to 40": ("cq", lambda rng: np.minimum(log_intensities(rng, 60) + 14, 40)),
}


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=6)
@given(seeds)
def test_the_kind_is_told_from_the_numbers(name, seed):
    kind, make = TABLES[name]
    assert detect_kind(make(np.random.default_rng(seed))).kind == kind


def test_depth_alone_changes_no_estimated_count():
    rng = np.random.default_rng(0)
    prepared = run_steps(course(split(rng, reads(rng, 2500, changing=0))), Settings())
    assert prepared.kind == "counts"
    assert (prepared.false_discovery_rates <= 0.05).sum() < 25


def test_a_zero_is_a_missing_intensity_on_either_scale():
    rng = np.random.default_rng(0)
    logs = with_zeros(rng, log_intensities(rng))
    expected = np.where(logs == 0, np.nan, logs)
    for values in (logs, np.where(logs == 0, 0, 2**logs)):
        for kind in (None, "intensity"):
            prepared = tc.prepare(course(values, kind=kind), standardise=False)
            np.testing.assert_allclose(prepared.values, expected)


def test_cycles_are_turned_over_with_a_warning_unless_stated():
    values = cycles(np.random.default_rng(0))
    with pytest.warns(UserWarning, match="look like qPCR cycles"):
        guessed = tc.prepare(course(values), standardise=False)
    np.testing.assert_array_equal(guessed.values, -values)
    stated = tc.prepare(course(values, kind="cq"), standardise=False)
    np.testing.assert_array_equal(stated.values, -values)


def test_logs_that_could_be_cycles_get_a_warning():
    with pytest.warns(UserWarning, match="set values='cq'"):
        tc.prepare(course(log_intensities(np.random.default_rng(0), 50) + 5))


@pytest.mark.parametrize(
    ("kind", "absurd"),
    [
        *(("log", value) for value in (825, -9999, 1e30)),
        *(("counts", value) for value in (1e15, -1)),
        *(("linear", value) for value in (1e18, -1e18)),
    ],
)
def test_an_absurd_cell_is_named_and_is_as_if_missing(kind, absurd):
    rng = np.random.default_rng(0)
    logs = 8 + rng.normal(0, 1, (60, 1)) + expression(rng, 60)
    values = {"log": logs, "counts": (2**logs).round(), "linear": 2**logs}[kind]
    values[6, 3] = np.nan
    expected = tc.prepare(course(values))
    values[6, 3] = absurd
    with pytest.warns(UserWarning, match="1 cell .* for 'gene_7' in 'sample_4'"):
        np.testing.assert_array_equal(tc.prepare(course(values)).values, expected.values)


def test_a_code_for_missing_values_may_fill_many_cells():
    rng = np.random.default_rng(0)
    values = np.where(rng.random((100, 18)) < 0.05, -999, expression(rng, 100))
    with pytest.warns(UserWarning, match="far outside"):
        np.testing.assert_array_equal(np.isnan(tc.prepare(course(values)).values), values == -999)


def test_a_huge_gene_is_kept_and_flattens_no_other():
    logs = log_intensities(np.random.default_rng(0), 50)
    logs[0] += 50
    prepared = tc.prepare(course(2**logs), values="linear", standardise=False)
    np.testing.assert_allclose(prepared.values, logs)
