"""Covariance functions of time, and the hierarchy's sum of them.

Hyperparameters are held as logs: a variance and a length for each level, then the noise variance.
Values have unit variance and times span 1, which is what the bounds and starts assume.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from tempoclust.arrays import Floats, Integers, Texts

Kernel = Literal["squared_exponential", "matern32", "matern52"]
Lags = tuple[Floats, Integers]
FAR = 32.0  # Products of smaller correlations than exp(-FAR) would be subnormal, which is slow.


def correlation(kernel: Kernel, distance: Floats) -> tuple[Floats, Floats]:
    """Return the correlation at distances in lengths, and its slope in the log of the length.

    The paper's exp(-γ t²) has γ = 1 / (2 length²).
    """
    if kernel == "squared_exponential":
        squares = distance**2
        value = np.exp(np.maximum(-0.5 * squares, -FAR))
        return value, value * squares
    scaled = np.minimum(np.sqrt(3 if kernel == "matern32" else 5) * distance, FAR)
    decay = np.exp(-scaled)
    if kernel == "matern32":
        return (1 + scaled) * decay, scaled**2 * decay
    return (1 + scaled + scaled**2 / 3) * decay, scaled**2 * (1 + scaled) / 3 * decay


def same_node(labels: Sequence[Texts], others: Sequence[Texts]) -> Floats:
    """Return levels by samples by other samples: 1 where they share that level and all above."""
    equal = [np.equal.outer(one, other) for one, other in zip(labels, others, strict=False)]
    return np.cumprod(equal, axis=0) * 1.0


def lags(times: Floats, others: Floats) -> Lags:
    """Return the distinct lags, and for each time and other time which lies between them."""
    return np.unique(np.abs(times[:, None] - others), return_inverse=True)


def level_covariances(
    kernel: Kernel, log_params: Floats, lags: Lags, same: Floats
) -> tuple[Floats, Floats]:
    """Return the covariances (..., levels, times, other times), and their slopes in ln length."""
    variances, lengths = (
        np.exp(log_params[..., start : 2 * len(same) : 2, None]) for start in (0, 1)
    )
    distinct, back = lags
    value, slope = correlation(kernel, distinct / lengths)
    return (variances * value).take(back, -1) * same, (variances * slope).take(back, -1) * same


def bounds(times: Floats, n_levels: int) -> tuple[Floats, Floats]:
    """Return the lowest and highest log hyperparameters.

    From no correlation between the nearest times to no change over the whole span.
    """
    step = np.diff(np.unique(times)).min(initial=1.0)
    return np.log([*[1e-7, step / 10] * n_levels, 1e-6]), np.log([*[1e4, 1e4] * n_levels, 1e2])


def spread_starts(times: Floats, n_levels: int, count: int, rng: np.random.Generator) -> Floats:
    """Draw starts: random shares of the variance, and lengths from one step to past the span."""
    step = np.median(np.diff(np.unique(times))) if np.ptp(times) else 1.0
    variances = np.log(rng.dirichlet(np.ones(n_levels + 1), count) * 0.99 + 0.01)
    strata = rng.permuted(np.tile(np.arange(count), (n_levels, 1)), axis=1).T + rng.random(
        (count, n_levels)
    )
    longest = np.log([1.0, *[4.0] * (n_levels - 1)])
    lengths = np.log(step / 2) + strata / count * (longest - np.log(step / 2))
    return np.column_stack(
        [np.stack([variances[:, :-1], lengths], 2).reshape(count, -1), variances[:, -1]]
    )
