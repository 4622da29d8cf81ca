"""Make a `Clustering` of a method's result, or of the clusters of a difference."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.annotation.sources import SECONDARY
from tempoclust.preprocessing.core import standardised
from tempoclust.results.clustering import Clustering
from tempoclust.results.files import MethodResult
from tempoclust.timecourse import TimeCourse

PROFILE_KEYS = ["gene", "condition", "cluster"]


def as_fitted(logs: TimeCourse, result: MethodResult) -> TimeCourse:
    """Return log values on the scale of a result's curves, with every condition complete."""
    return (standardised(logs) if result.model["standardised"] else logs).unshared()


def clustering_of(result: MethodResult, data: TimeCourse, reference: str | None) -> Clustering:
    """Return a method's clusters of `data`, which is on the scale of its curves."""
    label = f"Expression ({'z-score' if result.model['standardised'] else 'log2'})"
    label = label.replace("Expression", "Rhythm") if data.is_levelled else label
    conditions = data.sheet.ordered(reference)
    return Clustering(data, result.clusters, result.curves, conditions, label, result.subclusters)


def labelled(
    clustering: Clustering,
    clusters: pd.DataFrame,
    enrichment: pd.DataFrame | None,
    symbols: Mapping[str, str],
) -> Clustering:
    """Return it with the descriptions of a table of clusters, the best terms and gene symbols."""
    pairs = zip(clusters["cluster"].astype(str), clusters["description"], strict=True)
    descriptions = {int(name): words for name, words in pairs if name.isdigit()}
    terms = {int(name): list(map(term_label, top)) for name, top in best_terms(enrichment).items()}
    return replace(clustering, descriptions=descriptions, terms=terms, symbols=symbols)


def difference_clustering(
    profiles: pd.DataFrame, curves: pd.DataFrame, reference: str, unit: str | None
) -> Clustering:
    """Return the clusters of difference_profiles.tsv, with the curves of both conditions."""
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
    return Clustering(data, clusters, curves, [reference, *names], label, of_difference=True)


def best_terms(enrichment: pd.DataFrame | None) -> dict[str, list[dict[Any, Any]]]:
    """Return each cluster's top terms, with the sources taking turns and minor ones last."""
    if enrichment is None:
        return {}
    top = enrichment[pd.to_numeric(enrichment["top"], errors="coerce").notna()]
    top = top.sort_values("top", kind="stable")
    by_cluster: dict[str, dict[str, list[dict[Any, Any]]]] = {}
    for term in top.to_dict("records"):
        by_cluster.setdefault(str(term["cluster"]), {}).setdefault(
            term.get("source", ""), []
        ).append(term)
    best = {}
    order = {source: n for n, source in enumerate(dict.fromkeys(enrichment.get("source", [""])))}
    for cluster, by_source in by_cluster.items():
        by_source = dict(sorted(by_source.items(), key=lambda pair: order[pair[0]]))
        major = [terms for source, terms in by_source.items() if source not in SECONDARY]
        turns = zip_longest(*(major or by_source.values()))
        best[cluster] = [term for turn in turns for term in turn if term]
    return best


def term_label(term: Mapping[str, Any]) -> str:
    """Return a term's name as a figure shows it, without an id at its end or MSigDB's capitals."""
    name = term["name"] if isinstance(term["name"], str) and term["name"] else str(term["term"])
    # As in "GO_BP|GO:0006955 immune response". Without a name after it, the prefix says much.
    name = re.sub(r"^(\w+\|)?GO:\d+ +(?=\S)|^(\w+)\|(?=\2[_ ])", "", name)
    if name.isupper() and name.count("_") > 1 and not set(name) & set(" |"):
        return re.sub(r"^(GO[A-Z]*|KEGG|REACTOME|HALLMARK|WP)_", "", name).replace("_", " ").lower()
    return re.sub(r"(?<=\S) *\((GO:|R-[A-Z]{3}-|WP)\d+\)$", "", name)
