"""A result folder of any release, read back."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tempoclust.anndata_columns import add_to_var
from tempoclust.errors import InputError
from tempoclust.io.format_version import FORMAT_VERSION
from tempoclust.notebook import summary_html
from tempoclust.phrases import counted
from tempoclust.preprocessing.nuisance import without_levels
from tempoclust.results.cluster_table import cluster_table
from tempoclust.results.clustering import Clustering
from tempoclust.results.files import (
    ADDED,
    LEVEL,
    MethodResult,
    read_any_table,
    read_json,
    read_prepared,
    read_results,
)
from tempoclust.results.methods import main_method
from tempoclust.results.symbols import symbols_in
from tempoclust.results.views import as_fitted, clustering_of, difference_clustering, labelled
from tempoclust.timecourse import TimeCourse


class Result:
    """The tables of a result folder, each read when first used. One that it lacks is None.

    A job, for which provenance.json does not exist yet, gives the settings and the clustered
    values.
    """

    def __init__(
        self, folder: str | Path, settings: Mapping[str, Any], data: TimeCourse | None = None
    ) -> None:
        self.folder, self.settings, self._data = Path(folder), settings, data

    def __repr__(self) -> str:
        count = counted(self._main.model["n_clusters"], "cluster")
        genes = counted(int((self._main.clusters > 0).sum()), "gene")
        return f"Result({str(self.folder)!r}: {genes} in {count}, by {self.method})"

    def _repr_html_(self) -> str:
        records = filter(None, map(self._record, ("differences", "rhythms")))
        notes = [*self._main.model["notes"][:1], *(record.get("summary", "") for record in records)]
        return summary_html(repr(self), notes, self.clusters)

    @cached_property
    def data(self) -> TimeCourse:
        """The clustered genes' normalised log2 values."""
        return self._values("normalised")

    @cached_property
    def method(self) -> str:
        """The method that gave the main clusters."""
        return main_method(self._results)

    @cached_property
    def genes(self) -> pd.DataFrame:
        """genes.tsv."""
        table = read_any_table(self.folder / "genes.tsv")
        return table.astype(dict.fromkeys(["cluster", *self._results], "Int64"))

    @cached_property
    def clusters(self) -> pd.DataFrame:
        """clusters.tsv. For a folder without it, it is made from the curves."""
        if (table := self._table("clusters")) is not None:
            return table.astype({"cluster": str})
        return cluster_table(self._main, self._bare.data, self._bare.conditions[0])

    @property
    def curves(self) -> pd.DataFrame:
        """The main method's curves.tsv."""
        return self._main.curves

    @cached_property
    def samples(self) -> pd.DataFrame:
        """samples.tsv."""
        return read_any_table(self.folder / "samples.tsv")

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """comparison.tsv."""
        return read_any_table(self.folder / "comparison.tsv")

    @cached_property
    def enrichment(self) -> pd.DataFrame | None:
        """enrichment.tsv."""
        return self._table("enrichment") if self._has_gene_sets else None

    @cached_property
    def differences(self) -> pd.DataFrame | None:
        """differences.tsv."""
        table = self._table("differences")
        return None if table is None or table.empty else table.astype({"cluster": "Int64"})

    @cached_property
    def difference_clusters(self) -> pd.DataFrame | None:
        """difference_clusters.tsv."""
        table = self._table("difference_clusters")
        return None if table is None or table.empty else table

    @cached_property
    def rhythms(self) -> pd.DataFrame | None:
        """rhythms.tsv."""
        return self._table("rhythms") if self.settings.get("period") else None

    def annotate(self, adata: Any, prefix: str = "tempoclust_") -> None:
        """Add the columns of genes.tsv to an AnnData's `var`, by gene id."""
        add_to_var(adata, self.genes.set_index("gene"), prefix)

    @cached_property
    def _results(self) -> dict[str, MethodResult]:
        names = dict.fromkeys(name.partition("/")[0] for name in self.settings["methods"])
        return read_results({name: str(self.folder / "methods" / name) for name in names})

    @property
    def _main(self) -> MethodResult:
        return self._results[self.method]

    @cached_property
    def _bare(self) -> Clustering:
        data = self._fitted() if self._data is None else as_fitted(self._data, self._main)
        return clustering_of(self._main, data, self.settings.get("reference"))

    def _fitted(self) -> TimeCourse:
        rhythms = self._record("rhythms") if self.settings.get("period") else None
        data = without_levels(self.data, rhythms["period"] if rhythms else None)
        if self._main.model["standardised"]:
            data = data.with_values(self._values("expression").values, "log")
        data.normalised = self.data if self._has_levels else None
        return data.unshared()

    @property
    def _has_levels(self) -> bool:
        """0.1.0 stored counts on another scale than log2, and kept no levels of expression."""
        return bool({LEVEL, ADDED + LEVEL} & set(self.genes))

    def _values(self, name: str) -> TimeCourse:
        return read_prepared(self.folder / f"{name}.tsv", self.folder / "samples.tsv")

    @property
    def _has_gene_sets(self) -> bool:
        """The workflow leaves the files of an earlier config in place."""
        return bool(self.settings.get("annotations") or self.settings.get("organism"))

    def _table(self, name: str) -> pd.DataFrame | None:
        path = self.folder / f"{name}.tsv"
        return read_any_table(path) if path.exists() else None

    def _record(self, name: str) -> dict[str, Any] | None:
        path = self.folder / f"{name}.json"
        return read_json(path) if path.exists() else None


def main_clusters(result: Result, enrichment: pd.DataFrame | None = None) -> Clustering:
    """Return the main clusters, with their descriptions and symbols, and these terms or its own."""
    terms = result.enrichment if enrichment is None else enrichment
    symbols = {
        **symbols_in(result.genes),
        **({} if terms is None else terms.attrs.get("symbols", {})),
    }
    return labelled(result._bare, result.clusters, terms, symbols)


def difference_clusters(result: Result, symbols: Mapping[str, str]) -> Clustering | None:
    """Return the clusters of the difference, or None if no gene differs."""
    if result.difference_clusters is None:
        return None
    record = read_json(result.folder / "differences.json")
    profiles, curves = (
        read_any_table(result.folder / f"difference_{name}.tsv") for name in ("profiles", "curves")
    )
    bare = difference_clustering(profiles, curves, record["reference"], record["time_unit"])
    terms = result._table("difference_enrichment") if result._has_gene_sets else None
    return labelled(bare, result.difference_clusters, terms, symbols)


def load(folder: str | Path) -> Result:
    """Open the result folder of a run, by this or any earlier release.

    Parameters
    ----------
    folder : str or Path
        The folder given to `tempoclust run -o`, or the workflow's results/<name>.

    Returns
    -------
    Result
        Its `genes`, `clusters`, `curves`, `samples`, `comparison`, `enrichment`, `differences`,
        `difference_clusters` and `rhythms` are DataFrames, or None where the run made none. `data`
        has the normalised values. The functions of `tempoclust.plot` take it.

    Examples
    --------
    >>> import tempoclust as tc
    >>> result = tc.load("out")  # doctest: +SKIP
    >>> result.genes.query("cluster == 1")  # doctest: +SKIP
    """
    folder = Path(folder).expanduser()
    if not all((folder / name).is_file() for name in ("provenance.json", "genes.tsv")):
        raise InputError(
            f"{folder}: this is not a finished result folder, which has provenance.json and "
            "genes.tsv. Give the folder that holds report.html."
        )
    provenance = read_json(folder / "provenance.json")
    if provenance["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{folder}: tempoclust {provenance['versions']['tempoclust']} wrote it in a newer "
            "format. Upgrade tempoclust to open it."
        )
    return Result(folder, provenance["settings"])
