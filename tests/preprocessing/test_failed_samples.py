import numpy as np
import pytest

import tempoclust as tc
from support.assays import PROGRESS, course, expression, log_intensities, reads
from tempoclust.preprocessing.core import run_steps
from tempoclust.settings import Settings


def thinned(rng, share, column=4):
    counts = reads(rng)
    counts[:, column] = rng.binomial(counts[:, column].astype(int), share)
    return counts


def replaced(values, column):
    values[:, 4] = column
    return values


FAILURES = {
    "few reads": lambda rng: thinned(rng, 0.002),
    "no reads": lambda rng: thinned(rng, 0),
    "no reads among scaled counts": lambda rng: thinned(rng, 0) / rng.uniform(0.5, 2, 18),
    "its TPM": lambda rng: (
        (x := thinned(rng, 1e-4) / rng.uniform(1, 9, (1500, 1))) / x.sum(0) * 1e6
    ),
    "a blank run": lambda rng: replaced(2 ** log_intensities(rng), 1e6 * (rng.random(1500) < 0.1)),
    "an array of noise": lambda rng: replaced(log_intensities(rng), rng.normal(20, 1, 1500)),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failed_sample_is_as_if_never_given(failure):
    data = course(FAILURES[failure](np.random.default_rng(0)))
    with pytest.warns(UserWarning, match=r"Left out as failed: 'sample_5' \(it.*keep_failed="):
        prepared = tc.prepare(data)
    expected = tc.prepare(data.take(samples=np.arange(18) != 4))
    np.testing.assert_array_equal(prepared.samples, expected.samples)
    np.testing.assert_array_equal(prepared.values, expected.values)


def test_the_rule_can_be_overruled():
    data = course(thinned(np.random.default_rng(0), 0.002))
    assert tc.prepare(data, keep_failed=True).n_samples == 18


def test_sound_samples_stay():
    rng = np.random.default_rng(0)
    changes = expression(rng, changing=1)
    induced = rng.poisson(rng.uniform(1, 3, (40, 1)) * np.where(PROGRESS > 0, 500, 1))
    rises = rng.lognormal(0, 0.5, (500, 1)) * PROGRESS
    for values in (thinned(rng, 0.1), changes - changes[:, :1], induced, rises):
        assert not run_steps(course(values), Settings()).left_out


def test_a_failed_sample_stays_with_a_warning_if_the_course_needs_it():
    data = course(thinned(np.random.default_rng(0), 0.002)).take(samples=np.array([0, 4, 8]))
    with pytest.warns(UserWarning, match="Failed, but kept"):
        assert tc.prepare(data).n_samples == 3


def test_named_samples_are_dropped_before_anything_is_estimated():
    data = course(reads(np.random.default_rng(0)))
    expected = tc.prepare(data.take(samples=slice(1, None))).values
    for names in (["sample_1"], "sample_1", data.samples[:1]):
        np.testing.assert_array_equal(tc.prepare(data, drop_samples=names).values, expected)
    with pytest.raises(tc.InputError, match=r"no sample 'Sample_18' to drop. Did you mean"):
        tc.prepare(data, drop_samples=["Sample_18"])
    with pytest.raises(tc.InputError, match="leaves 2 time points"):
        tc.prepare(data, drop_samples=data.samples[6:])
