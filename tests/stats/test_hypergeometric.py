import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.stats import hypergeom, nchypergeom_fisher

from tempoclust.stats.hypergeometric import biased_tail, hypergeometric_tail


@given(st.integers(0, 2**32 - 1), st.sampled_from([3, 40, 900, 25_000]))
def test_it_equals_scipys(seed, total):
    rng = np.random.default_rng(seed)
    drawn, marked = int(rng.integers(1, total + 1)), rng.integers(1, total + 1, 8)
    fewest, most = np.maximum(1, drawn + marked - total), np.minimum(marked, drawn)
    likely = rng.hypergeometric(marked, total - marked, drawn) + rng.integers(-20, 60, 8)
    hits = likely.clip(fewest, most)
    expected = hypergeom.sf(hits - 1, total, marked, drawn)
    np.testing.assert_allclose(
        hypergeometric_tail(hits, marked, drawn, total), expected, 1e-8, 1e-300
    )


@given(st.integers(2, 3000), st.floats(0.02, 0.98), st.floats(0.02, 0.98), st.floats(-3, 3))
def test_the_biased_tail_is_fishers_noncentral(total, marked_share, drawn_share, log_odds):
    marked, drawn = (
        int(np.clip(total * share, 1, total - 1)) for share in (marked_share, drawn_share)
    )
    fewest, most = max(marked + drawn - total, 0), min(marked, drawn)

    def excess(mean):
        return mean * (total - marked - drawn + mean) - np.exp(log_odds) * (marked - mean) * (
            drawn - mean
        )

    hits = np.unique(np.linspace(fewest, most, 9).astype(int))
    mean = np.full(len(hits), brentq(excess, fewest, most))
    law = nchypergeom_fisher(total, marked, drawn, np.exp(log_odds))
    chances = law.pmf(np.arange(most + 1))
    tails = biased_tail(hits, np.full(len(hits), marked), drawn, total, mean)
    assert tails == pytest.approx([chances[at:].sum() for at in hits], rel=1e-4, abs=1e-9)
