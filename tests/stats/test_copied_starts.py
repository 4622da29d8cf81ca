import numpy as np
import pytest
from scipy import stats

from tempoclust import TimeCourse, differences, prepare
from tempoclust.preprocessing.time_filter import assess_change


def with_copies(groups=("wt", "ko"), n_genes=2000):
    """Noise, in which each genotype's start is copied to its treatments as the reader does."""
    rng, samples, columns = np.random.default_rng(0), [], []
    for group in groups:
        starts = rng.normal(8, 0.3, (2, n_genes))
        for treatment in ("mock", "heat", "salt", "cold"):
            name = f"{group}_{treatment}"
            for time in range(3):
                for replicate in range(2):
                    source = f"{name if time else group}_{time}_{replicate}"
                    is_copy = not time and treatment != "mock"
                    samples.append((source + f" ({name})" * is_copy, name, time, replicate))
                    columns.append(rng.normal(8, 0.3, n_genes) if time else starts[replicate])
    names, conditions, times, replicates = zip(*samples, strict=True)
    values = np.transpose(columns)
    return TimeCourse(values, times, None, replicates, conditions, samples=names, kind="log")


def test_a_copy_has_the_name_and_the_values_of_its_source():
    data = with_copies(n_genes=3)
    assert len(set(data.sheet.representatives())) == data.n_samples - 12
    values, labels = data.values + np.arange(data.n_samples), (data.replicates, data.conditions)
    other = TimeCourse(values, data.times, None, *labels, samples=data.samples)
    assert len(set(other.sheet.representatives())) == data.n_samples


def test_copies_do_not_make_noise_change_over_time():
    assert stats.kstest(assess_change(with_copies()).p_values, "uniform").pvalue > 0.001


def test_copies_leave_the_tests_of_differences_uniform():
    table = differences(with_copies(), "wt_salt", cluster=False, normalise="none")
    for _, rows in table.groupby("condition"):
        assert stats.kstest(rows["p_value"], "uniform").pvalue > 0.001
    assert table.attrs["correlation"] is None
    assert not any("shared_start" in note for note in table.attrs["notes"])


def test_a_copied_start_is_tested_like_one_that_all_share():
    copied = with_copies(["wt"], 200)
    once = copied.take(samples=np.unique(copied.sheet.representatives()))
    conditions = np.where(once.times == 0, "all", once.conditions)
    shared = TimeCourse(once.values, once.times, None, once.replicates, conditions, kind="log")
    assert assess_change(copied).p_values == pytest.approx(assess_change(shared).p_values)
    ours, theirs = (differences(one, normalise="none")["p_value"] for one in (copied, shared))
    np.testing.assert_allclose(ours, theirs)


def test_a_dropped_start_takes_its_copies_along():
    prepared = prepare(with_copies(n_genes=20), drop_samples=["wt_0_1"])
    assert not any(name.startswith("wt_0_1") for name in prepared.samples)
