import numpy as np

from support.reports import responses
from tempoclust.pipeline.steps.sample_checks import sample_checks, summary_warnings
from tempoclust.preprocessing.core import run_steps
from tempoclust.settings import Settings


def checks_of(data):
    return sample_checks(data, run_steps(data, Settings()))


def test_library_sizes_are_the_sums_of_the_columns():
    data, _ = responses(4)
    checks = checks_of(data)
    assert checks["library_sizes"] == dict(zip(data.samples, data.values.sum(axis=0), strict=True))
    assert checks["flags"] == summary_warnings(checks) == []


def test_logs_have_no_library_sizes():
    data, _ = responses(4)
    assert checks_of(data.with_values(np.log2(data.values + 1), "log"))["library_sizes"] == {}


def test_a_shallow_library_is_flagged():
    data, _ = responses(4)
    counts = data.values.copy()
    counts[:, 4] = np.random.default_rng(0).binomial(counts[:, 4].astype(int), 0.05)
    checks = checks_of(data.with_values(counts, "counts"))
    assert [(flag["sample"], flag["problem"]) for flag in checks["flags"]] == [
        ("wt_10min_r2", "few reads")
    ]
    assert "wt_10min_r2" in summary_warnings(checks)[0]
