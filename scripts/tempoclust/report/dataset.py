"""The report of one data set."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.evaluate.agreement import adjusted_rand_index, nesting
from tempoclust.io.results import MethodResult
from tempoclust.methods.registry import METHODS
from tempoclust.plots.clusters import GENES_DRAWN
from tempoclust.plots.style import colour
from tempoclust.prepare.steps import STATUSES
from tempoclust.report.pages import render

CONFIDENT = 0.8


def dataset_report(
    title: str,
    preparation: Mapping[str, Any],
    samples: pd.DataFrame,
    genes: pd.DataFrame,
    comparison: pd.DataFrame,
    results: Mapping[str, MethodResult],
    figures: Mapping[str, Path],
    provenance: Mapping[str, Any],
    enrichment: tuple[pd.DataFrame, Mapping[str, Any]] | None,
) -> str:
    """The first of `results` that ran is the main one."""
    main_name = next(name for name, result in results.items() if result.ran)
    main = results[main_name]
    tally = genes["status"].value_counts()
    return render(
        "dataset.html",
        title=title,
        preparation=preparation,
        samples=samples,
        n_genes=len(genes),
        n_clustered=int((main.clusters > 0).sum()),
        statuses=[(name, why, int(tally[name])) for name, why in STATUSES.items() if name in tally],
        main={"name": main_name, "title": METHODS[main_name].title, **main.model},
        clusters=_clusters(main, samples),
        methods=[_method(name, result, main) for name, result in results.items()],
        grid_runs=comparison[comparison["parameters"] != ""].to_dict("records"),
        several_conditions=samples["condition"].nunique() > 1,
        unit=samples["time_unit"].iloc[0],
        enrichment=enrichment and _enrichment(*enrichment),
        figures=figures,
        provenance=provenance,
        genes_drawn=GENES_DRAWN,
        confident=CONFIDENT,
    )


def _clusters(result: MethodResult, samples: pd.DataFrame) -> list[dict[str, Any]]:
    r_squared = result.model["estimates"].get("r_squared")
    ranked = result.assignments.sort_values("probability", ascending=False, kind="stable")
    sampled = np.isclose(result.curves["time"].to_numpy()[:, None], samples["time"], 1e-9, 0)
    curves, rows = result.curves[sampled.any(axis=1)], []
    for number in range(1, result.model["n_clusters"] + 1):
        members = ranked[ranked["cluster"] == number]
        curve = curves[curves["cluster"] == number]
        probabilities = members["probability"].dropna()
        rows.append(
            {
                "number": number,
                "colour": colour(number - 1),
                "genes": members["gene"].tolist(),
                "peak": curve["time"].iloc[curve["mean"].argmax()],
                "trough": curve["time"].iloc[curve["mean"].argmin()],
                "r_squared": r_squared[number - 1] if r_squared else None,
                "confident": (probabilities >= CONFIDENT).mean() if len(probabilities) else None,
            }
        )
    return rows


def _enrichment(table: pd.DataFrame, record: Mapping[str, Any]) -> dict[str, Any]:
    top: dict[int, list[Any]] = {}
    for term in table[table["top"] != ""].to_dict("records"):
        top.setdefault(int(term["cluster"]), []).append(term)
    return {**record, "top": top}


def _method(name: str, result: MethodResult, main: MethodResult) -> dict[str, Any]:
    row = {
        "name": name,
        "title": METHODS[name].title,
        "idea": METHODS[name].idea,
        "caption": METHODS[name].caption,
        **result.model,
    }
    if result.ran:
        row["ari"] = adjusted_rand_index(main.clusters, result.clusters)
        row["nesting"] = nesting(main.clusters, result.clusters)
    return row
