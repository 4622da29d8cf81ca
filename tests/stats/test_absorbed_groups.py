import numpy as np
import pytest

from tempoclust.stats.least_squares import Groups, Term, regressions


@pytest.mark.parametrize("penalties", [(0.7,), (0.0,), (0.5, 2.0), (0.5, 0.0)])
@pytest.mark.parametrize("n_weights", [1, 6])
def test_absorbed_groups_give_the_fit_of_their_dense_columns(penalties, n_weights):
    rng = np.random.default_rng(0)
    series = rng.permutation(np.repeat(np.arange(10), 4))
    groups = [Groups(*pair) for pair in zip((series, series // 2), penalties, strict=False)]
    values, terms = rng.normal(size=(6, 40)), [Term(rng.normal(size=(40, n))) for n in (2, 3)]
    weights = rng.uniform(0.5, 2, (n_weights, 40)) * (rng.random((n_weights, 40)) > 0.1)
    dense = [Term(np.eye(one.codes.max() + 1)[one.codes], one.penalty) for one in groups]
    ((_, fast),) = regressions(values, weights, terms, 3, groups)
    ((_, slow),) = regressions(values, weights, dense + terms, 3)
    np.testing.assert_allclose(fast.squares, slow.squares[:, -2:], rtol=1e-6)
    np.testing.assert_allclose(fast.residual_squares, slow.residual_squares, rtol=1e-6)
    np.testing.assert_array_equal(fast.residual_df, slow.residual_df)
    for ours, theirs in zip(fast.estimates(), slow.estimates(), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-6)
