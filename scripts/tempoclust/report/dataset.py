"""The report of one data set."""

from math import ceil
from typing import Any

from tempoclust.evaluate.agreement import nesting
from tempoclust.inference.differences.patterns import PATTERNS
from tempoclust.methods.base import NOT_CONVERGED
from tempoclust.methods.consensus.stability import LEAST_REPLICATION
from tempoclust.methods.registry import METHODS
from tempoclust.preprocessing.core import STATUSES
from tempoclust.report.cards import CONFIDENT, STABLE, WEAK, cluster_cards, difference_cards
from tempoclust.report.context import Analysis, ReportContext
from tempoclust.report.methods_text import methods_paragraph, spelled_settings
from tempoclust.report.overview import replication, selection, verdict
from tempoclust.report.pages import inlined, render
from tempoclust.report.payload import payload

# They run as one module, in this order.
SCRIPTS = (
    *("unpacking", "charts", "saving", "curves", "heatmap", "samples", "methods"),
    *("panel", "gene_facts", "gene", "table", "start"),
)


def dataset_report(findings: ReportContext) -> str:
    """Return the page, as HTML."""
    clusters, tally = cluster_cards(findings), findings.genes["status"].value_counts()
    methods = {name: _method(name, findings) for name in findings.results}
    comparison, differing = findings.comparison, difference_cards(findings)
    tests = [one.record for one in (findings.differences, findings.rhythms) if one]
    warnings = [text for record in (findings.preparation, *tests) for text in record["warnings"]]
    controls = findings.normalised.sheet.controls(findings.provenance["settings"].get("reference"))
    return render(
        "dataset.html",
        title=findings.provenance["settings"]["title"],
        seed=findings.provenance["seed"],
        preparation=findings.preparation,
        controls=controls if len(controls) < len(findings.conditions) else [],
        is_levelled=findings.data.is_levelled,
        selection=selection(findings),
        patterns=PATTERNS,
        conditions=findings.conditions,
        unit=findings.data.time_unit,
        n_genes=len(findings.genes),
        n_clustered=sum(cluster["size"] for cluster in clusters),
        statuses=[(name, why, int(tally[name])) for name, why in STATUSES.items() if name in tally],
        structure=findings.structure,
        verdict=verdict(findings),
        replication=replication(findings),
        warnings=list(dict.fromkeys(warnings)),
        differences=findings.differences and findings.differences.record,
        difference_clusters=differing,
        rhythms=findings.rhythms and findings.rhythms.record,
        clusters=clusters,
        columns=_columns(len(clusters)),
        not_converged=NOT_CONVERGED,
        limits={
            "confident": CONFIDENT,
            "stable": STABLE,
            "weak": WEAK,
            "replication": LEAST_REPLICATION,
        },
        main=methods[findings.main_name],
        methods=[methods.pop(findings.main_name), *methods.values()],
        not_asked=[name for name in METHODS if name not in findings.results],
        grid_runs=comparison[comparison["parameters"] != ""].to_dict("records"),
        enrichment=findings.enrichment and _enrichment(findings.enrichment),
        figures=findings.figures,
        paragraph=methods_paragraph(findings),
        payload=payload(findings, clusters, differing),
        script=script(),
    )


def script() -> str:
    """Return the page's JavaScript."""
    return inlined(*(f"{name}.js" for name in SCRIPTS))


def _columns(n_clusters: int) -> int:
    """Of cards, in rows that are evenly filled and fit a laptop's screen while they can."""
    rows = 1 if n_clusters <= 4 else 2 if n_clusters <= 12 else max(3, ceil(n_clusters / 8))
    return max(2, ceil(n_clusters / rows))


def _enrichment(enrichment: Analysis) -> dict[str, Any]:
    """For each source, the top terms by the name of their cluster's card."""
    top: dict[str, dict[str, list[Any]]] = {}
    for name, table in enrichment.tables.items():
        prefix = "D" if name == "difference_terms" else ""
        for term in (
            table[table["top"].notna()].sort_values("top", kind="stable").to_dict("records")
        ):
            top.setdefault(term["source"], {}).setdefault(f"{prefix}{term['cluster']}", []).append(
                term
            )
    sources = [one | {"top": top.get(one["source"], {})} for one in enrichment.record["sources"]]
    return {**enrichment.record, "sources": sources}


def _method(name: str, findings: ReportContext) -> dict[str, Any]:
    result = findings.results[name]
    row = {
        "name": name,
        "title": METHODS[name].title,
        "idea": METHODS[name].summary,
        "caption": METHODS[name].caption,
        "spelled": spelled_settings(result.model["settings"]),
        **result.model,
    }
    if name in findings.others:
        row["ari"] = findings.agreement[name]
        row["nesting"] = nesting(findings.main.clusters, result.clusters)
    return row
