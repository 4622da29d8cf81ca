"""Enrichment of a data set's clusters, subclusters and clusters of the difference."""

from functools import partial
from typing import Any

import pandas as pd

from tempoclust.annotation.organisms.cache import OrganismFiles
from tempoclust.annotation.sources import Sources, load_sources
from tempoclust.results.files import ADDED
from tempoclust.results.symbols import symbols_in, tested_levels
from tempoclust.settings import Settings, as_names


def enrich_genes(
    genes: pd.DataFrame, differing: pd.DataFrame, settings: Settings, organism: str | None
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Return the three tables by the name of their output, and the record.

    `genes` is genes.tsv, `differing` has the columns of difference_profiles.tsv, and `organism`
    is a folder of its files.
    """
    files = OrganismFiles.load(organism) if organism else None
    ids, choice = genes["gene"].tolist(), settings.background
    paths = as_names(settings.annotations) or []
    sets = load_sources(paths, settings.ontology, files, ids, symbols_in(genes))
    clustered = genes.dropna(subset="cluster")
    against = partial(Sources, sets, choice, ids, tested_levels(genes))
    sources = against(clustered["gene"].tolist())
    finer = clustered.get(f"{ADDED}subcluster", clustered["subcluster"])
    pairs = zip(clustered["gene"], finer, strict=True)

    # A gene may differ in several conditions, and has a cluster in each.
    by_condition = [
        (against(rows["gene"].tolist()) if choice == "clustered" else sources).test(_clusters(rows))
        for _, rows in differing.groupby("condition", sort=False)
    ]
    tables = {
        "terms": sources.test(_clusters(clustered)),
        "subcluster_terms": sources.test({gene: name for gene, name in pairs if name}),
        "difference_terms": pd.concat(
            [one for one in by_condition if len(one)] or [sources.test({})]
        ),
    }
    return tables, sources.record | ({"organism": files.record} if files else {})


def _clusters(table: pd.DataFrame) -> dict[str, int]:
    return dict(zip(table["gene"], table["cluster"].astype(int).tolist(), strict=True))
