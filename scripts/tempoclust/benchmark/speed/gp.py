"""Each gene's hierarchy beside GPy, and clustering by it."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tempoclust.benchmark.rows import Check, Race, mean_check, timed
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.gp.gene_gp import GeneGP
from tempoclust.methods.gp.hgp import HGP
from tempoclust.papers.hensman2013.embryos import load_embryos
from tempoclust.papers.study import Files
from tempoclust.pipeline.paths import HOME
from tempoclust.simulate.curves import smooth_clusters

TIMES = np.tile(np.linspace(0, 1, 8), 3)
EQUAL = 0.01  # Log-likelihoods this close count as equal.
N_CLUSTERS = 10


def against_gpy(files: Files, threads: int, seed: int, genes: int, python: str) -> Iterator[Race]:
    """Race GeneGP against GPy, in time and in likelihood."""
    data = load_embryos(files)
    data = data.take(np.random.default_rng(seed).permutation(data.n_genes)[:genes])
    data = data.with_values(data.values / data.values.std(axis=1, keepdims=True), "log")
    model = GeneGP().fit(data)
    _, seconds = timed(lambda: model.fit(data))
    race = Race(
        f"GeneGP, one of {genes} of Kalinka's genes, {model.n_starts} starts, one core",
        seconds / genes,
        "GPy",
        quality=f"share of genes with the higher likelihood, or within {EQUAL} of it",
        least_ratio=50,
        least_quality=0.99,
    )
    if Path(python).exists():
        with tempfile.TemporaryDirectory() as folder:
            given, result = Path(folder, "input.npz"), Path(folder, "output.npz")
            np.savez(
                given, values=data.values, times=data.times, replicates=data.replicates.astype(int)
            )
            script = HOME / "scripts/peers/gpy_genes.py"
            one_core = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
            subprocess.run(
                [python, script, given, result, str(model.n_starts)], check=True, env=one_core
            )
            with np.load(result) as peer:
                lead = model.log_likelihood_ - peer["log_likelihoods"]
                race.peer = f"GPy {peer['version']}"
                race.peer_seconds = float(peer["seconds"]) / genes
        race.our_quality, race.peer_quality = np.mean(lead >= -EQUAL), np.mean(lead <= EQUAL)
    yield race


def embryos(files: Files, threads: int, genes: int) -> Iterator[Race]:
    """Time HGP on Kalinka's genes."""
    data = load_embryos(files).take(slice(genes))
    model = HGP(max_clusters=genes, n_jobs=threads).fit(data)
    yield Race(
        f"HGP, {genes} of Kalinka's genes by 56 samples",
        timed(lambda: model.fit(data))[1],
        most_seconds=2,
    )


def reassignment(files: Files, threads: int, seed: int, sets: int, genes: int) -> Iterator[Check]:
    """Score merging a third of the genes and moving the rest, against merging them all."""
    rows = []
    for index in range(seed, seed + sets):
        data, truth = smooth_clusters(index, genes, TIMES, N_CLUSTERS, noise=1.2)
        fits = [
            HGP(N_CLUSTERS, exact_up_to=size, n_jobs=threads).fit(data)
            for size in (genes, genes // 3)
        ]
        exact, moved = (fit.statistics_["log_likelihood"] for fit in fits)
        rows.append(
            [*(adjusted_rand_index(truth, fit.labels_) for fit in fits), (moved - exact) / genes]
        )
    exact_scores, moved_scores, gains = np.transpose(rows)
    yield mean_check(f"HGP, {genes:,} genes, exact search", "ARI with the truth", exact_scores)
    yield mean_check(f"HGP, {genes:,} genes, reassignment", "ARI with the truth", moved_scores)
    yield mean_check(
        f"HGP, {genes:,} genes, reassignment",
        "log-likelihood a gene, above the exact search's",
        gains,
    )
