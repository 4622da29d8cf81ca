"""SSC beside mclust and gss, on one core each."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from tempoclust.benchmark.rows import Race, timed
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.ssc.estimator import SSC
from tempoclust.papers.ma2006 import simulator
from tempoclust.papers.r_peers import cluster_in_r, peer_name, run_peer
from tempoclust.papers.study import Files
from tempoclust.timecourse import TimeCourse

MCLUST_MOST_CLUSTERS = 9  # Its default.
PARABOLA = 2


def search_against_mclust(files: Files, threads: int, seed: int, sets: int) -> Iterator[Race]:
    """Yield the race over 1 to 9 clusters. mclust gets the sets without missing values."""
    planted = [simulator.simulate(seed + index) for index in range(sets)]
    truth = planted[0].labels
    complete = [simulator.simulate(seed + index, n_missing=0).data.values for index in range(sets)]
    peer = cluster_in_r("mclust", complete, [(1, MCLUST_MOST_CLUSTERS)] * sets)

    model = SSC(max_clusters=MCLUST_MOST_CLUSTERS, patience=None)
    model.fit(planted[0].data)
    labels, seconds = zip(
        *(timed(partial(model.fit_predict, one.data)) for one in planted), strict=True
    )
    race = Race(
        f"SSC, search over 1 to 9 clusters, {sets} of the paper's sets",
        float(np.mean(seconds)),
        peer_name("mclust", "Mclust"),
        quality="mean ARI with the truth",
        our_quality=float(np.mean([adjusted_rand_index(truth, clusters) for clusters in labels])),
        least_ratio=10,
    )
    if peer is not None:
        race.peer_seconds = float(np.mean([spent for _, spent in peer]))
        race.peer_quality = float(
            np.mean([adjusted_rand_index(truth, clusters) for clusters, _ in peer])
        )
    yield race


def one_cluster_against_gss(
    files: Files, threads: int, seed: int, sets: int, sizes: Sequence[int]
) -> Iterator[Race]:
    """Yield a race on the paper's third cluster at each size. gss's time is cubic in genes."""
    truth = simulator.mean_curves()[PARABOLA]
    for size in sizes:
        clusters = [simulator.one_cluster(seed + index, PARABOLA, size) for index in range(sets)]
        peer = run_peer("gss", long_table(clusters), len(truth))
        model, seconds, errors = SSC(n_clusters=1), [], []
        model.fit(clusters[0])
        for data in clusters:
            seconds.append(timed(partial(model.fit, data), repeats=20)[1])
            errors.append(model.curves(simulator.TIMES)["mean"].to_numpy() - truth)
        race = Race(
            f"SSC, one cluster of {size} genes by 10 times",
            float(np.mean(seconds)),
            peer_name("gss", "ssanova"),
            quality="RMSE of the curve",
            our_quality=float(np.sqrt(np.mean(np.square(errors)))),
            least_ratio=100,
        )
        if peer is not None:
            race.peer_seconds = peer["seconds"].mean()
            race.peer_quality = float(np.sqrt(np.mean((peer["mean"] - np.tile(truth, sets)) ** 2)))
        yield race


def long_table(sets: Sequence[TimeCourse]) -> pd.DataFrame:
    """Return a row for each observed value, as gss takes them."""
    tables = []
    for index, data in enumerate(sets):
        genes, samples = np.nonzero(~np.isnan(data.values))
        columns = {"gene": genes, "time": data.times[samples], "value": data.values[genes, samples]}
        tables.append(pd.DataFrame({"set": index, **columns}))
    return pd.concat(tables)
