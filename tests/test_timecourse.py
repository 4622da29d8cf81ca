import numpy as np
import pytest

from tempoclust import InputError, TimeCourse


def test_the_order_given_is_kept_and_defaults_are_filled():
    data = TimeCourse([[1, 2, 3, np.nan]], [5, 0, 5, 5], genes=[7], conditions="aaab")
    assert (data.times.tolist(), data.genes.tolist()) == ([5, 0, 5, 5], ["7"])
    assert data.replicates.tolist() == ["1", "1", "2", "1"]
    np.testing.assert_array_equal(data.point_means(), [[2, 2, np.nan]])
    np.testing.assert_array_equal(data.take(samples=np.array([2])).point_means(), [[3]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": [1, 2]}, "genes by samples"),
        ({"values": [["a", "b"]]}, "genes by samples"),
        ({"values": [[1, np.inf]]}, r"values\[0, 1\] is infinite"),
        ({"times": [0]}, "2 columns but there are 1 times"),
        ({"times": [0, np.nan]}, "Give every sample a time"),
        ({"genes": ["a", "b"]}, "genes has 2 entries"),
        ({"kind": "count"}, "Did you mean 'counts'"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        TimeCourse(**{"values": [[1, 2]], "times": [0, 1]} | arguments)
