"""Small time courses for tests."""

import numpy as np
from hypothesis import strategies as st

from tempoclust import TimeCourse

seeds = st.integers(0, 2**32 - 1)


def waves(seed=0, sizes=(20, 20, 20), times=None, noise=0.3, gaps=0.0, **design):
    """Well separated sine waves, and the truth."""
    rng = np.random.default_rng(seed)
    times = np.linspace(0, 1, 10) if times is None else np.asarray(times, dtype=float)
    labels = np.repeat(np.arange(len(sizes)), sizes)
    phases = 2 * np.pi * labels[:, None] / len(sizes)
    values = 2 * np.sin(5 * (times - times.min()) / np.ptp(times) + phases)
    values += noise * rng.normal(size=values.shape)
    values[rng.random(values.shape) < gaps] = np.nan
    return TimeCourse(values, times, **design), labels


def awkward(seed):
    """Noise on a random design: few genes, uneven times, replicates, conditions and gaps."""
    rng = np.random.default_rng(seed)
    distinct = np.cumsum(np.exp(rng.normal(0, 1.5, rng.integers(3, 8))))
    times = np.concatenate([distinct, rng.choice(distinct, rng.integers(0, 9))])
    conditions = ["a"] * len(distinct) + list(rng.choice(["a", "b"], len(times) - len(distinct)))
    values = rng.normal(
        rng.normal(0, 100), np.exp(rng.normal(0, 3)), (rng.integers(1, 14), len(times))
    )
    gaps = rng.random(values.shape) < rng.choice([0, 0.1, 0.5])
    gaps[0] = False
    return TimeCourse(np.where(gaps, np.nan, values), times, conditions=conditions)
