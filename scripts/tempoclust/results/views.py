"""A result's main clusters and those of the difference, with their descriptions and terms."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.annotation.sources import SECONDARY
from tempoclust.results.clustering import Clustering
from tempoclust.results.files import PROFILE_KEYS, read_any_table, read_json
from tempoclust.results.folder import Result
from tempoclust.timecourse import TimeCourse


def main_clusters(result: Result, enrichment: pd.DataFrame | None = None) -> Clustering:
    """Return the main clusters, with their descriptions and symbols, and these terms or its own."""
    terms = result.enrichment if enrichment is None else enrichment
    symbols = {**result.symbols, **({} if terms is None else terms.attrs.get("symbols", {}))}
    return replace(_labelled(result.clustering, result.clusters, terms), symbols=symbols)


def difference_clusters(result: Result) -> Clustering | None:
    """Return the clusters of the difference with both conditions' curves, if any gene differs."""
    if result.difference_clusters is None:
        return None
    record = read_json(result.folder / "differences.json")
    reference, unit = record["reference"], record["time_unit"]
    profiles = read_any_table(result.folder / "difference_profiles.tsv")
    curves = read_any_table(result.folder / "difference_curves.tsv")
    names = list(dict.fromkeys(profiles["condition"]))
    values = profiles.drop(columns=PROFILE_KEYS)
    title = f"{names[0] if len(names) == 1 else 'Condition'} − {reference}"
    times = values.columns.astype(float)
    data = TimeCourse(values, times, profiles["gene"], None, [title] * len(times), time_unit=unit)
    curves = curves[curves["curve"] != "difference"]
    curves = curves.assign(
        condition=curves["condition"].mask(curves["curve"] == "reference", reference)
    )
    clusters = profiles["cluster"].to_numpy(dtype=np.intp)
    label = "Expression (log2)"
    bare = Clustering(data, clusters, curves, [reference, *names], label, of_difference=True)
    return _labelled(bare, result.difference_clusters, result.table("difference_enrichment"))


def best_terms(enrichment: pd.DataFrame | None) -> dict[str, list[dict[Any, Any]]]:
    """Return each cluster's top terms, with the sources taking turns and minor ones last."""
    if enrichment is None:
        return {}
    top = enrichment[pd.to_numeric(enrichment["top"], errors="coerce").notna()]
    top = top.sort_values("top", kind="stable")
    sources, best = dict.fromkeys(enrichment.get("source", [""])), {}
    for cluster, rows in top.groupby("cluster", sort=False):
        by_source: dict[str, list[dict[Any, Any]]] = {source: [] for source in sources}
        for term in rows.to_dict("records"):
            by_source[term.get("source", "")].append(term)
        major = [terms for source, terms in by_source.items() if terms and source not in SECONDARY]
        turns = zip_longest(*(major or by_source.values()))
        best[str(cluster)] = [term for turn in turns for term in turn if term]
    return best


def term_label(term: Mapping[str, Any]) -> str:
    """Return a term's name as a figure shows it, without an id at its end or MSigDB's capitals."""
    name = term["name"] if isinstance(term["name"], str) and term["name"] else str(term["term"])
    # As in "GO_BP|GO:0006955 immune response". Without a name after it, the prefix says much.
    name = re.sub(r"^(\w+\|)?GO:\d+ +(?=\S)|^(\w+)\|(?=\2[_ ])", "", name)
    if name.isupper() and name.count("_") > 1 and not set(name) & set(" |"):
        return re.sub(r"^(GO[A-Z]*|KEGG|REACTOME|HALLMARK|WP)_", "", name).replace("_", " ").lower()
    return re.sub(r"(?<=\S) *\((GO:|R-[A-Z]{3}-|WP)\d+\)$", "", name)


def _labelled(bare: Clustering, clusters: pd.DataFrame, table: pd.DataFrame | None) -> Clustering:
    pairs = zip(clusters["cluster"].astype(str), clusters["description"], strict=True)
    descriptions = {int(name): words for name, words in pairs if name.isdigit()}
    terms = {int(name): list(map(term_label, top)) for name, top in best_terms(table).items()}
    return replace(bare, descriptions=descriptions, terms=terms)
