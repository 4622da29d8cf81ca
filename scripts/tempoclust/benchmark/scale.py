"""Time and memory of every method as tables grow, beside the peers.

The time is the fit's, without a method's own tables.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.cluster import KMeans

from tempoclust.arrays import Floats, Integers
from tempoclust.benchmark.fresh_fit import Measured, fit_afresh
from tempoclust.benchmark.rows import Race
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.registry import METHODS, find_method
from tempoclust.papers.r_peers import cluster_in_r, peer_name
from tempoclust.papers.study import Files
from tempoclust.preprocessing.core import standardised
from tempoclust.simulate.curves import smooth_clusters

N_CLUSTERS = 10
MOST_GROWTH, MOST_MB = 13, 4000
WARM_UP_GENES, WARM_UP_SAMPLES = 200, 24
# Each peer's function and arguments. Mclust gets the four forms that gmm tries.
R_PEERS = {"mclust": ("Mclust", "VII,VVI,EEE,VVV", "1"), "e1071": ("cmeans",)}


def every_method(
    files: Files,
    threads: int,
    seed: int,
    methods: str,
    sizes: Sequence[Sequence[int]],
    r_sizes: Sequence[Sequence[int]],
) -> Iterator[Race]:
    """Yield the time and memory of each method and peer at each size, told the number."""
    seconds: dict[tuple[str, int, int, int], float] = {}
    for genes, samples in sorted(map(tuple, sizes)):
        logs, truth = smooth_clusters(seed, genes, np.linspace(0, 1, samples), N_CLUSTERS)
        scaled = standardised(logs)
        size = f"{genes:,} genes by {samples} samples, told {N_CLUSTERS} clusters"
        for name in METHODS if methods == "all" else methods.split(","):
            method = find_method(name)
            data = scaled if method.standardised else logs
            warm_up = data.take(slice(WARM_UP_GENES), slice(WARM_UP_SAMPLES))
            for cores in (1, 2) if method.threaded and threads > 1 else (1,):
                model = method.estimator(N_CLUSTERS)
                if method.threaded:
                    model.set_params(n_jobs=cores)
                fit = fit_afresh(model, warm_up, data, cores)
                machine = "one core" if cores == 1 else "two cores"
                race = _race(f"{name}, {size}, {machine}", fit, truth)
                race.most_mb = MOST_MB
                seconds[name, cores, samples, genes] = fit.seconds
                if tenth := seconds.get((name, cores, samples, genes // 10)):
                    race.growth, race.most_growth = fit.seconds / tenth, MOST_GROWTH
                yield race
        packages = list(R_PEERS) if [genes, samples] in map(list, r_sizes) else []
        yield from _peers(f"{size}, one core", scaled.values, truth, packages)


def choosing_the_number(
    files: Files,
    threads: int,
    seed: int,
    methods: str,
    genes: int,
    samples: int,
    missing: Sequence[float],
) -> Iterator[Race]:
    """Yield the time that each method takes on a long series when it chooses the number."""
    for share in missing:
        logs, truth = smooth_clusters(
            seed, genes, np.linspace(0, 1, samples), N_CLUSTERS, gaps=share
        )
        size = f"{genes:,} genes by {samples} samples, {share:.0%} missing"
        for name in METHODS if methods == "all" else methods.split(","):
            method = find_method(name)
            data = standardised(logs) if method.standardised else logs
            warm_up = data.take(slice(WARM_UP_GENES), slice(WARM_UP_SAMPLES))
            fit = fit_afresh(method.estimator(), warm_up, data, 1)
            yield _race(f"{name}, {size}, choosing the number, one core", fit, truth)


def _peers(size: str, values: Floats, truth: Integers, packages: Sequence[str]) -> Iterator[Race]:
    model = KMeans(N_CLUSTERS, n_init=10, random_state=0)
    fit = fit_afresh(model, values[:WARM_UP_GENES], values, 1)
    yield _race(f"scikit-learn's KMeans, {size}", fit, truth)
    for package in packages:
        function, *arguments = R_PEERS[package]
        name = peer_name(package, function)
        clusterings = cluster_in_r(package, [values], [(N_CLUSTERS, N_CLUSTERS)], *arguments)
        if clusterings is None:
            yield Race(f"{name}, {size}", None, name)
        else:
            yield _race(f"{name}, {size}", Measured(*clusterings[0], None), truth)


def _race(task: str, fit: Measured, truth: Integers) -> Race:
    return Race(
        task,
        fit.seconds,
        quality="ARI with the truth",
        our_quality=adjusted_rand_index(truth, fit.labels),
        peak_mb=fit.peak_mb,
    )
