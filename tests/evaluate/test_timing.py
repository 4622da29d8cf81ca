import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tempoclust import TimeCourse
from tempoclust.evaluate.timing import gene_timing


def test_a_rise_a_fall_and_what_has_no_timing():
    values = [[1, 2, 5, 3], [4, np.nan, 2, 0], [2, 2, 2, 2], [np.nan, 1, np.nan, np.nan]]
    timings = gene_timing(TimeCourse(values, [0, 10, 40, 100])).iloc[:, :3].to_numpy()
    expected = [[4, 40, 20], [-4, 100, 40], [0, np.nan, np.nan], [np.nan] * 3]
    np.testing.assert_allclose(timings, expected)


def test_the_condition_that_changes_most_counts_from_the_shared_start():
    data = TimeCourse([[0, 1, 1, -1, -3]], [0, 1, 2, 1, 2], conditions=["all", *"aabb"])
    assert gene_timing(data).iloc[0].tolist() == [-3, 2, 1.25, "b"]


@given(st.integers(0, 2**32 - 1))
def test_it_equals_a_walk_along_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    times, values = np.cumsum(rng.uniform(1, 5, 7)), rng.normal(size=7)
    values[rng.permutation(7)[: seed % 4]] = np.nan
    seen = ~np.isnan(values)
    grid = np.union1d(np.linspace(times[seen][0], times[seen][-1], 5001), times[seen])
    course = np.interp(grid, times[seen], values[seen]) - values[seen][0]
    peak = np.abs(course).argmax()
    expected = [course[peak], grid[peak], grid[np.argmax(course / course[peak] >= 0.5)]]
    timing = gene_timing(TimeCourse([values], times)).iloc[0, :3].tolist()
    assert timing == pytest.approx(expected, abs=0.01)
