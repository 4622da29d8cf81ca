"""All that the report of a data set is made from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.preprocessing.core import Preparation
from tempoclust.results.clustering import Clustering
from tempoclust.results.files import MethodResult
from tempoclust.results.views import as_fitted, best_terms, clustering_of
from tempoclust.timecourse import TimeCourse


class Analysis(NamedTuple):
    """The JSON record of a step, and its tables by the name of their output."""

    record: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class ReportContext:
    """`genes` and `prepared` have every input gene, and the methods' results the kept ones."""

    provenance: Mapping[str, Any]
    preparation: Mapping[str, Any]
    prepared: Preparation
    genes: pd.DataFrame
    clusters: pd.DataFrame
    results: Mapping[str, MethodResult]
    main_name: str
    comparison: pd.DataFrame
    figures: Mapping[str, Path]  # Those that the page shows as they are.
    enrichment: Analysis | None = None
    differences: Analysis | None = None
    rhythms: Analysis | None = None

    @property
    def main(self) -> MethodResult:
        """The result that gives the main clusters."""
        return self.results[self.main_name]

    @property
    def structure(self) -> str | None:
        """The main method's verdict, if it tested its clusters by resampling."""
        return self.main.model["statistics"].get("structure")

    @cached_property
    def others(self) -> dict[str, MethodResult]:
        """The other methods that ran."""
        return {name: one for name, one in self.results.items() if one.ran and one is not self.main}

    @cached_property
    def agreement(self) -> dict[str, float]:
        """The adjusted Rand index of each of them with the main method."""
        clusters = self.main.clusters
        return {name: adjusted_rand_index(clusters, o.clusters) for name, o in self.others.items()}

    @cached_property
    def normalised(self) -> TimeCourse:
        """The kept genes on the log scale."""
        return self.prepared.clustered

    @cached_property
    def clustering(self) -> Clustering:
        """The main clusters, as the figures have them too."""
        reference = self.provenance["settings"].get("reference")
        return clustering_of(self.main, as_fitted(self.normalised, self.main), reference)

    @property
    def data(self) -> TimeCourse:
        """The kept genes on the scale of the main method's curves."""
        return self.clustering.data

    @property
    def conditions(self) -> list[str]:
        """The conditions, with the reference first."""
        return list(self.clustering.conditions)

    def best_terms(self, table: str) -> dict[str, list[dict[Any, Any]]]:
        """Return the top terms of one of the enrichment's tables, by cluster."""
        return best_terms(self.enrichment.tables[table]) if self.enrichment else {}
