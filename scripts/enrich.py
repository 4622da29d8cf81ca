from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.io.writers import write_json, write_table
    from tempoclust.pipeline.steps.enrich import enrich_genes
    from tempoclust.results.files import read_table
    from tempoclust.settings import Settings

    files = snakemake.input
    genes, differing = (
        read_table(path, numbers=["cluster"]) for path in (files.genes, files.differing)
    )
    tables, record = enrich_genes(
        genes, differing, Settings(**snakemake.params.settings), files.get("organism")
    )
    for name, table in tables.items():
        write_table(table, snakemake.output[name], digits=6)
    write_json(record, snakemake.output.enrichment)
