"""Compiled lanes against the same code on numpy."""

import numpy as np
import pytest
from numba import njit
from numba.core.errors import TypingError

from tempoclust.numerics.lanes import ROW_BYTES, if_less, rows_of, zero_rows


def arithmetic(source, target):
    one, other, out = rows_of(source), rows_of(source) + 3, rows_of(target)
    first = one[0]
    for row in range(3):
        total = (one[row] - 2) * other[row] / (1.5 + other[row] * other[row])
        total -= 0.5 * one[row]
        out[row] = if_less(one[row], other[row], total, row)
    out[3] = 7.0
    out[3] += one[1]
    one[0] = 0.0  # A row that was loaded is a value, and no view.
    out[4] = first


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_lanes_compute_as_numpy_does(dtype):
    source, (found, expected) = zero_rows(6, dtype=dtype), zero_rows(2, 6, dtype=dtype)
    source[:] = np.random.default_rng(0).normal(size=source.shape)
    assert source.ctypes.data % ROW_BYTES == found.ctypes.data % ROW_BYTES == 0
    arithmetic(source.copy(), expected)
    np.testing.assert_array_equal(expected[4], source[0])
    njit(arithmetic)(source, found)
    np.testing.assert_allclose(found, expected, atol=20 * np.finfo(dtype).eps)


@pytest.mark.parametrize(
    "source", [zero_rows(12)[::2], zero_rows(6, dtype=np.float32)], ids=["strided", "mixed"]
)
def test_what_would_be_misread_does_not_compile(source):
    with pytest.raises(TypingError):
        njit(arithmetic)(source, zero_rows(6))
