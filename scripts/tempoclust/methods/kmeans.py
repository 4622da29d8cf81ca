"""The k-means baseline, on scikit-learn."""

from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.distance_based import Cutter, DistanceClusterer
from tempoclust.settings import Count


@dataclass(eq=False, kw_only=True)
class KMeans(DistanceClusterer):
    """The best of `n_starts` runs from k-means++ seeds."""

    n_starts: Count = 10

    def cutter(self, features: Floats, seed: int, notes: list[str]) -> Cutter:
        from sklearn import cluster

        def cut(count: int) -> Integers:
            with threadpool_limits(1):  # Its threads would add up the centres in varying order.
                model = cluster.KMeans(count, n_init=self.n_starts, random_state=seed % 2**32)
                return model.fit_predict(features)

        return cut
