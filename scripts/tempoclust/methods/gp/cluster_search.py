"""The search for clusters: the paper's Algorithm 1, and our descent under a prior on partitions.

Algorithm 1 maximises the likelihood alone, which nearly always gains by one more cluster. A
Dirichlet process with concentration 1 adds ln Γ(size) for each cluster, the cost of saying which
gene goes where. The descent starts from too many clusters and merges them one by one. At each
number it moves genes and refits the hyperparameters, since those that suit many clusters do not
suit few.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import lgamma
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.gp.cluster_likelihood import (
    ClusterProcesses,
    merge_greedily,
    move_scores,
    sizes_and_sums,
)
from tempoclust.methods.profiles import without_empty
from tempoclust.numerics.threads import in_threads

SETTLED = 1e-3  # A round that raises ln p by less than this for each gene is the last.
MOST_SWEEPS = 20
SPARE_CLUSTERS = 10  # Moves can mend a cluster that was cut in two, but not two that were joined.
REVIVED = -5.0  # A log variance far under this has no gradient, and could never come back.
ALONE = 1e-9  # The weight of a cluster for its only gene, which so joins another if any will do.

_log_gamma = np.vectorize(lgamma, otypes=[float])


class Partition(NamedTuple):
    """Clusters, with the hyperparameters that are likeliest for them."""

    log_likelihood: float
    log_params: Floats
    labels: Integers
    converged: bool = True

    @property
    def n_clusters(self) -> int:
        """The number of clusters, none of them empty."""
        return int(self.labels.max()) + 1

    @property
    def log_prior(self) -> float:
        """Under the Dirichlet process, taking that of one cluster as 0."""
        return float(_log_gamma(np.bincount(self.labels)).sum() - lgamma(len(self.labels)))


@dataclass(frozen=True)
class ClusterSearch:
    """The steps of the search on complete, scaled `values`."""

    processes: ClusterProcesses
    values: Floats
    by_size: bool  # Whether clusters attract genes in proportion to their size, as under the prior.

    def algorithm_1(self, log_params: Floats, fewest: int, most: int, rounds: int) -> Partition:
        """Merge from single genes, optimise, and repeat while that raises the likelihood."""
        best = Partition(-np.inf, log_params, np.zeros(len(self.values), dtype=np.intp))
        for _ in range(rounds):
            coordinates = self.processes.coordinates(log_params)
            labels = merge_greedily(coordinates, self.values @ coordinates.axes, fewest, most)
            partition = self._optimised(log_params, labels)
            settled = partition.log_likelihood <= best.log_likelihood + SETTLED * len(labels)
            best = max(best, partition, key=lambda run: run.log_likelihood)
            log_params = partition.log_params
            if settled:
                return best
        return best._replace(converged=False)

    def paper_search(
        self, starts: Floats, fewest: int, most: int, rounds: int, n_jobs: int | None
    ) -> Partition:
        """Return the likeliest run of Algorithm 1 from each start."""
        runs = in_threads(lambda at: self.algorithm_1(at, fewest, most, rounds), starts, n_jobs)
        return max(runs, key=lambda run: run.log_likelihood)

    def prior_search(
        self, starts: Floats, fewest: int, most: int, n_jobs: int | None
    ) -> list[Partition]:
        """Return the descent from the likeliest start, one partition for each number it meets."""
        top = most + SPARE_CLUSTERS
        # One round of Algorithm 1 ranks the starts, and one more suits the merges to the best.
        best = self.paper_search(starts, top, top, 1, n_jobs)
        return list(self._descent(self.algorithm_1(best.log_params, top, top, 1), fewest, most))

    def _descent(self, start: Partition, fewest: int, most: int) -> Iterator[Partition]:
        """Yield ever coarser partitions, from `most` clusters down to `fewest`."""
        log_params, labels = start.log_params, start.labels
        while True:
            labels = self._moved(log_params, labels, most if labels.max() + 1 >= most else fewest)
            if (count := labels.max() + 1) <= most:
                revived = log_params.copy()
                revived[::2] = np.maximum(revived[::2], REVIVED)
                partition = self._optimised(revived, labels)
                yield partition
                log_params = partition.log_params
            if count <= fewest:
                return
            labels = self._merged_once(log_params, labels)

    def reassigned(self, log_params: Floats, scores: Floats, fewest: int, rounds: int) -> Partition:
        """From genes' scores for each cluster, move genes and optimise while that gains."""
        best, record = Partition(-np.inf, log_params, scores.argmax(axis=1)), -np.inf
        for _ in range(rounds):
            used, labels = without_empty(scores.argmax(axis=1))
            if len(used) < fewest and record > -np.inf:
                return best
            partition = self._optimised(best.log_params, labels)
            value = partition.log_likelihood + self.by_size * partition.log_prior
            if value <= record + SETTLED * len(labels):
                return best
            best, record, scores = partition, value, self.scores(partition.log_params, labels)
        return best._replace(converged=False)

    def scores(self, log_params: Floats, labels: Integers) -> Floats:
        """Return the log odds of each gene in each cluster, with all other genes where they are."""
        coordinates = self.processes.coordinates(log_params)
        scores = move_scores(coordinates, self.values @ coordinates.axes, labels)
        return scores + self._log_sizes(labels)

    def _log_sizes(self, labels: Integers) -> Floats | float:
        if not self.by_size:
            return 0.0
        sizes = np.bincount(labels)
        return np.log(np.maximum(sizes - np.eye(len(sizes)), ALONE))[labels]

    def _moved(self, log_params: Floats, labels: Integers, fewest: int) -> Integers:
        """All genes move at once, until none does or too few clusters would be left."""
        coordinates = self.processes.coordinates(log_params)
        genes = self.values @ coordinates.axes
        for _ in range(MOST_SWEEPS):
            best = (move_scores(coordinates, genes, labels) + self._log_sizes(labels)).argmax(
                axis=1
            )
            used, moved = without_empty(best)
            if len(used) < fewest or (best == labels).all():
                break
            labels = moved
        return labels

    def _merged_once(self, log_params: Floats, labels: Integers) -> Integers:
        coordinates = self.processes.coordinates(log_params)
        sizes, sums = sizes_and_sums(self.values @ coordinates.axes, labels)
        alone = coordinates.scores(sizes, sums) + _log_gamma(sizes)
        pairs = sizes[:, None] + sizes
        gains = coordinates.scores(pairs, sums[:, None] + sums) + _log_gamma(pairs)
        gains -= alone + alone[:, None]
        np.fill_diagonal(gains, -np.inf)
        kept, gone = np.unravel_index(gains.argmax(), gains.shape)
        return without_empty(np.where(labels == gone, kept, labels))[1]

    def _optimised(self, log_params: Floats, labels: Integers) -> Partition:
        log_params, log_likelihood = self.processes.optimise(log_params, self.values, labels)
        return Partition(log_likelihood, log_params, labels)
