"""Enriching clusters against all of GO, from the files on."""

from collections.abc import Iterator

import numpy as np

from tempoclust.annotation.enrichment import SIGNIFICANT, Enrichment, enrich
from tempoclust.annotation.files.loader import load_gene_sets
from tempoclust.benchmark.rows import Race, timed
from tempoclust.datasets.files import FLY, ONTOLOGY
from tempoclust.papers.study import Files


def all_of_go(files: Files, threads: int, seed: int, clusters: int) -> Iterator[Race]:
    """Yield the time that it takes to test clusters of fly genes against all of GO."""

    def work() -> Enrichment:
        sets = load_gene_sets(files[FLY[1]], files[ONTOLOGY], ())
        labels = np.random.default_rng(seed).integers(clusters, size=len(sets.terms_of)).tolist()
        return enrich(dict(zip(sets.terms_of, labels, strict=True)), sets.terms_of, sets)

    enrichment, seconds = timed(work)
    genes, terms = enrichment.record["n_background"], enrichment.record["n_terms"]
    yield Race(
        f"Enriching {clusters} random clusters of {genes:,} fly genes for {terms:,} terms, with "
        "reading",
        seconds,
        quality="share of clusters with a term at an FDR of 5%",
        our_quality=(enrichment.table.groupby("cluster")["fdr"].min() <= SIGNIFICANT).mean(),
        most_seconds=15,
    )
