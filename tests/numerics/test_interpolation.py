import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from tempoclust.numerics.interpolation import monotone_cubic


@given(st.integers(0, 1000), st.integers(3, 9), st.integers(0, 2))
def test_the_monotone_cubic_is_scipys(seed, n_times, decimals):
    rng = np.random.default_rng(seed)
    times = rng.uniform(0.1, 5, n_times).cumsum()
    values = rng.normal(size=(30, n_times)).round(decimals)  # Rounding makes level stretches.
    at = np.append(times, rng.uniform(times[0], times[-1], 20))
    expected = PchipInterpolator(times, values, axis=1)(at)
    np.testing.assert_allclose(monotone_cubic(times, values)(at), expected, atol=1e-10)
