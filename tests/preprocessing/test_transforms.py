import numpy as np
import pytest

import tempoclust as tc
from tempoclust.io.reader import read_with_notes
from tempoclust.preprocessing.counts import common_dispersion, size_factors, stabilised_log
from tempoclust.preprocessing.transforms import transform
from tempoclust.preprocessing.value_types import detect_kind
from tempoclust.settings import Settings

rng = np.random.default_rng(0)
LEVELS = 2 ** rng.normal(5, 3, (1000, 1))
COUNTS = rng.poisson(LEVELS * rng.gamma(20, 1 / 20, (1000, 8))).astype(float)
TPM = COUNTS / rng.uniform(5, 50, (1000, 1))
CHANGES = rng.normal(0, 0.8, (1000, 8))


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (COUNTS, "counts"),
        (COUNTS / rng.uniform(0.5, 2, 8), "counts"),
        (COUNTS / COUNTS.sum(axis=0) * 1e6, "counts"),
        (TPM, "linear"),
        (TPM.round(1), "linear"),
        (50 + 10 * TPM, "linear"),
        (100 * TPM + 20 * CHANGES, "linear"),
        (2**CHANGES, "ratio"),
        (2 ** (CHANGES - CHANGES[:, :1]), "ratio"),
        (CHANGES, "log"),
        (np.log2(TPM + 1), "log"),
        (np.log2(COUNTS + 1), "log"),
        (8 + CHANGES, "log"),
    ],
)
def test_the_kind_is_detected(values, kind):
    with_gap = values.copy()
    with_gap[0, 0] = np.nan
    assert detect_kind(with_gap)[0] == kind


def test_the_kinds_of_real_tables(mirror):
    iyer = read_with_notes(
        mirror / "iyer1999_expression.txt", options=Settings(keep_samples=["E*HR", "E*MIN"])
    )
    assert detect_kind(iyer.data.values)[0] == "ratio"
    assert detect_kind(tc.read(mirror / "leong2014_expression.csv").values)[0] == "counts"
    for name, separator, kind in [
        ("kalinka2010_expression.csv", ",", "log"),
        ("wormbase_stages.tsv", "\t", "linear"),
    ]:
        values = np.loadtxt(mirror / name, delimiter=separator, skiprows=1, usecols=range(1, 7))
        assert detect_kind(values)[0] == kind


@pytest.mark.parametrize("sparse", [False, True])
def test_size_factors_ignore_a_few_huge_changes(sparse):
    depths = np.array([0.25, 0.5, 1, 2, 4])
    counts = np.random.default_rng(1).poisson(np.full((500, 1), 400) * depths).astype(float)
    counts[:25, 0] *= 100
    if sparse:
        counts[np.arange(500), np.arange(500) % 5] = 0
    np.testing.assert_allclose(size_factors(counts), depths, rtol=0.15 if sparse else 0.02)


def test_the_log_scale_does_not_inflate_small_counts():
    generator = np.random.default_rng(2)
    counts = generator.poisson(np.array([[2], [20], [2000]]) * generator.gamma(20, 0.05, (3, 5000)))
    spreads = stabilised_log(counts, 0.05).std(axis=1)
    assert spreads.max() / spreads.min() < 1.3
    assert np.log2(counts + 1)[0].std() > 2 * np.log2(counts + 1)[2].std()
    assert stabilised_log(np.array(2.0**20), 0.05) == pytest.approx(20, abs=1e-3)


@pytest.mark.parametrize("times", [[0, 0, 1, 1, 2, 2, 3, 3], range(8)])
def test_the_dispersion_is_recovered(times):
    assert common_dispersion(tc.TimeCourse(COUNTS, times)) == pytest.approx(0.05, rel=0.2)


def test_scaled_counts_give_the_logs_of_the_raw_counts():
    raw, scaled = (tc.TimeCourse(COUNTS * factor, range(8)) for factor in (1, np.arange(1, 9) / 70))
    np.testing.assert_allclose(
        transform(scaled, "counts", Settings()).logs, transform(raw, "counts", Settings()).logs
    )


@pytest.mark.parametrize(
    ("kind", "values", "logs"),
    [
        ("log", [-1, 0, 3], [-1, 0, 3]),
        ("intensity", [1024, 0, 4], [10, np.nan, 2]),
        ("cq", [31, 999, 29], [-31, np.nan, -29]),
        ("cq", [31, 0, 29], [-31, np.nan, -29]),
        ("cq", [-2, 0, 3], [2, 0, -3]),
        ("ratio", [0.5, 0, 4], [-1, np.nan, 2]),
        ("linear", [0.5, 1, 4], [-1, 0, 2]),
        ("linear", [0, 10, 10], np.log2([1, 11, 11])),
        ("linear", [1e-10, 10, 10], np.log2([1, 11, 11])),
    ],
)
def test_logs(kind, values, logs):
    transformed = transform(tc.TimeCourse([values], range(3)), kind, Settings(normalise="none"))
    np.testing.assert_allclose(transformed.logs[0], logs, atol=1e-9)


@pytest.mark.parametrize("kind", ["counts", "linear", "ratio"])
def test_logs_are_not_taken_twice(kind):
    with pytest.raises(tc.InputError, match=r"Gene 'gene_1' has the value -.* values='log'"):
        tc.prepare(tc.TimeCourse([[1, -2, -3]], range(3)), values=kind)


def test_a_sample_without_reads_is_named():
    with pytest.raises(tc.InputError, match="no reads in 'sample_1'"):
        tc.prepare(tc.TimeCourse([[0, 20, 30], [0, 50, 10]], range(3)))
