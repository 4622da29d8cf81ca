import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

from tempoclust.evaluate import agreement


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1, max_size=30))
def test_the_index_is_scikit_learns(pairs):
    one, other = zip(*pairs, strict=True)
    assert agreement.adjusted_rand_index(one, other) == pytest.approx(
        adjusted_rand_score(one, other)
    )


def test_nesting_and_misclassification():
    coarse, fine = [0, 0, 0, 0, 1, 1], [5, 5, 6, 6, 7, 7]
    assert agreement.nesting(coarse, fine) == agreement.nesting(fine, coarse) == 1
    assert agreement.misclassification(coarse, fine) == pytest.approx(2 / 6)
    assert agreement.nesting(coarse, [0, 0, 0, 1, 1, 1]) == pytest.approx(5 / 6)


def test_the_explained_share():
    profiles = np.array([[0, 1], [2, np.nan], [4, 1], [6, 1.0]])
    assert agreement.explained_share(profiles, [0, 0, 1, 1]) == pytest.approx(1 - 4 / 20)


def test_agreement_of_pairs():
    indices = agreement.pair_agreement([0, 0, 0, 1, 1], [0, 0, 1, 1, 1])
    assert (indices["rand"], indices["index"], indices["jaccard"]) == pytest.approx(
        (0.6, 1.5, 2 / 6)
    )
