from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from pathlib import Path

    from tempoclust.io.writers import write_json, write_text
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.provenance import provenance
    from tempoclust.report.context import Analysis, ReportContext
    from tempoclust.report.dataset import dataset_report
    from tempoclust.results.files import read_any_table, read_json, read_results, read_table
    from tempoclust.results.methods import main_method

    files, params = snakemake.input, snakemake.params

    def analysis(record: str, *tables: str) -> Analysis | None:
        if not files.get(record):
            return None
        return Analysis(
            read_json(files[record]), {name: read_any_table(files[name]) for name in tables}
        )

    results = read_results(params.methods)
    differences = analysis(
        "difference_record", "differences", "difference_clusters", "difference_curves"
    )
    context = ReportContext(
        provenance=provenance(params.settings, params.checksums),
        preparation=read_json(files.record),
        prepared=load_preparation(files.prepared),
        genes=read_table(files.genes),
        clusters=read_table(files.clusters, numbers=["size", "stability", "replication"]),
        results=results,
        main_name=main_method(results),
        comparison=read_table(files.comparison),
        figures={Path(path).stem: Path(path) for path in files.figures},
        enrichment=analysis("enrichment", "terms", "subcluster_terms", "difference_terms"),
        differences=differences if differences and differences.record["conditions"] else None,
        rhythms=analysis("rhythm_record", "rhythms"),
    )
    fetched = context.enrichment and context.enrichment.record.get("organism")
    write_json(
        {**context.provenance, **({"organism": fetched} if fetched else {})},
        snakemake.output.provenance,
    )
    write_text(dataset_report(context), snakemake.output.page)
