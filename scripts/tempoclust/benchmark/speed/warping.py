"""The warping kernel beside dtaidistance, and time-synchronised clustering."""

from collections.abc import Iterator
from importlib.metadata import version
from importlib.util import find_spec

from tempoclust.benchmark.rows import Check, Race, mean_check, timed
from tempoclust.datasets.files import IYER
from tempoclust.datasets.iyer1999 import load_fibroblasts
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.timesync.estimator import TimeSync
from tempoclust.methods.timesync.warps import CLOCK, PairwiseWarps
from tempoclust.papers.study import Files
from tempoclust.papers.tang2009.simulator import simulate

N_CLUSTERS = 8


def kernel(files: Files, threads: int, seed: int, curves: int) -> Iterator[Race]:
    """Race one pairwise warp against dtaidistance.

    dtaidistance may stop the clock and has no penalty, so only the times compare.
    """
    values = simulate(seed, 4, curves // 4, CLOCK).data.values
    lanes = values[:, None]
    PairwiseWarps(lanes[:2], lanes, 0.3)
    _, seconds = timed(lambda: PairwiseWarps(lanes, lanes, 0.3), repeats=3)
    race = Race(
        "One pairwise warp with its path, 31 points, one core",
        seconds / len(values) ** 2,
        "dtaidistance",
        least_ratio=10,
    )
    if find_spec("dtaidistance"):
        from dtaidistance.dtw import warping_path_fast

        _, total = timed(
            lambda: [len(warping_path_fast(one, other)) for one in values for other in values]
        )
        race.peer = f"dtaidistance {version('dtaidistance')}"
        race.peer_seconds = total / len(values) ** 2
    yield race


def fibroblasts(files: Files, threads: int) -> Iterator[Race]:
    """Time TimeSync on Iyer's genes, with known and unknown k."""
    data = load_fibroblasts(files[IYER])
    for count, words in (
        (N_CLUSTERS, "the search over ζ"),
        (None, "the searches over ζ and the number of clusters"),
    ):
        model = TimeSync(count, n_jobs=threads).fit(data)
        _, seconds = timed(lambda: model.fit(data))  # noqa: B023
        yield Race(f"TimeSync, Iyer's 517 genes, with {words}", seconds, most_seconds=3)


def references(files: Files, threads: int, seed: int, sets: int, genes: int) -> Iterator[Check]:
    """Score warping against a sample and against all, at five times the paper's noise."""
    scores: dict[str, list[float]] = {"all pairs": [], f"{TimeSync.n_references} references": []}
    for index in range(seed, seed + sets):
        sample = simulate(index, N_CLUSTERS, genes // N_CLUSTERS)
        data = sample.data.with_values(
            sample.clean + 5 * (sample.data.values - sample.clean), "log"
        )
        for values, limit in zip(scores.values(), (genes, 1), strict=True):
            labels = TimeSync(N_CLUSTERS, exact_up_to=limit, n_jobs=threads).fit(data).labels_
            values.append(adjusted_rand_index(sample.labels, labels))
    for name, values in scores.items():
        yield mean_check(f"TimeSync, {genes:,} genes, {name}", "ARI with the truth", values)
