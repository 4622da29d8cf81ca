"""Our methods and their peers, each given the same tables, told the number of clusters or not."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.errors import UnsuitableDataError
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.baselines.gmm import varying_directions
from tempoclust.methods.baselines.kmeans import KMeans
from tempoclust.methods.profiles import complete_profiles
from tempoclust.methods.registry import METHODS
from tempoclust.papers.r_peers import cluster_in_r
from tempoclust.preprocessing.core import standardised
from tempoclust.timecourse import TimeCourse

MOST_CLUSTERS = 20
KMEANS_STARTS = 25
SPLIT_HALVES, STABLE = 4, 0.7
PATIENCE = 3
MODES = {True: "told K", False: "not told K"}
# Mclust's forms of covariance. On few genes its BIC does better with only the shared ones, so
# both are entered. EVE and VVE are left out: they take minutes at 50 times.
MCLUST_FORMS = {
    "Mclust": "EII,VII,EEI,VEI,EVI,VVI,EEE,VEE,EEV,VEV,EVV,VVV",
    "Mclust shared": "EII,EEI,EEE",
}
PEERS = ("k-means", *MCLUST_FORMS, "c-means")
# CAGED groups by dynamics, and the consensus is what these are measured against.
VOTERS = tuple(name for name in METHODS if name not in ("consensus", "caged"))

Labels = list[Integers | None]  # For each table; None if the contender does not suit it.


class Table(NamedTuple):
    """One data set as every contender gets it."""

    logs: TimeCourse  # Not standardised.
    n_clusters: int  # What a contender is told.
    seed: int = 0


def all_contenders(tables: Sequence[Table], told: bool) -> dict[str, Labels]:
    """Return the labels of every method and peer, by name.

    Told the number, two ways to combine the methods join: a vote, and the most central one.
    """
    labels_of = {name: method_labels(name, tables, told) for name in METHODS}
    if told:
        ballots = [
            [labels for name in VOTERS if (labels := labels_of[name][index]) is not None]
            for index in range(len(tables))
        ]
        labels_of["vote"] = [_vote(*pair) for pair in zip(ballots, tables, strict=True)]
        labels_of["most central"] = [_most_central(ballot) for ballot in ballots]
    return labels_of | {name: [*labels] for name, labels in peer_labels(tables, told)}


def method_labels(name: str, tables: Sequence[Table], told: bool) -> Labels:
    """Return one method's labels for each table, or None where it does not suit the table."""
    method, labellings = METHODS[name], Labels()
    for logs, count, seed in tables:
        model = method.estimator(count if told else None, random_state=seed)
        try:
            labellings.append(
                model.fit_quietly(standardised(logs) if method.standardised else logs).labels_
            )
        except UnsuitableDataError:
            labellings.append(None)
    return labellings


def peer_labels(
    tables: Sequence[Table], told: bool, names: Sequence[str] = PEERS
) -> Iterator[tuple[str, list[Integers]]]:
    """Yield each installed peer's name and labels, from complete z-scored means of replicates."""
    profiles = [complete_profiles(standardised(table.logs).unshared()) for table in tables]
    if "k-means" in names:
        by_kmeans = []
        for values, (_, count, seed) in zip(profiles, tables, strict=True):
            count = count if told else _split_half_count(values, seed)
            by_kmeans.append(_kmeans(values, count, seed))
        yield "k-means", by_kmeans
    runs = {name: ("mclust", 1, forms, PATIENCE) for name, forms in MCLUST_FORMS.items()}
    for name, (package, fewest, *arguments) in (runs | {"c-means": ("e1071", 2)}).items():
        if name not in names:
            continue
        counts = [(table.n_clusters,) * 2 if told else (fewest, MOST_CLUSTERS) for table in tables]
        given = profiles
        if package == "mclust" and not told:
            # Standardised genes have a singular covariance, on which its BIC picks one cluster.
            # Told the number, it does better with them as they are.
            given = [values @ varying_directions(values, centred=True) for values in profiles]
        if clusterings := cluster_in_r(package, given, counts, *arguments):
            yield name, [labels for labels, _ in clusterings]


def count_of(labels: Integers) -> int:
    """Return the number of clusters that have genes."""
    return len(set(labels.tolist()) - {-1})


def _kmeans(values: Floats, count: int, seed: int) -> Integers:
    return KMeans(n_starts=KMEANS_STARTS).cutter(values, seed, [])(count)


def _split_half_count(values: Floats, seed: int) -> int:
    """The most clusters on which the fits to two halves of the genes agree."""
    from sklearn import cluster

    rng = np.random.default_rng(seed)
    for count in range(min(MOST_CLUSTERS, len(values) // 4), 1, -1):
        model, agreements = cluster.KMeans(count, n_init=3, random_state=seed), []
        for _ in range(SPLIT_HALVES):
            halves = np.array_split(rng.permutation(values), 2)
            agreements.append(
                adjusted_rand_index(*(model.fit(half).predict(values) for half in halves))
            )
        if np.mean(agreements) >= STABLE:
            return count
    return 1


def _vote(ballot: Sequence[Integers], table: Table) -> Integers:
    """Genes are as close as the number of methods that put them together."""
    memberships = np.hstack([np.equal.outer(labels, np.unique(labels)) for labels in ballot])
    return _kmeans(memberships * 1.0, table.n_clusters, table.seed)


def _most_central(ballot: Sequence[Integers]) -> Integers:
    return max(ballot, key=lambda one: sum(adjusted_rand_index(one, other) for other in ballot))
