from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.io.writers import write_table
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.steps.compare import comparison_table, gene_table, with_gene_facts
    from tempoclust.preprocessing.core import standardised
    from tempoclust.results.cluster_table import cluster_table
    from tempoclust.results.files import read_results, read_table
    from tempoclust.results.methods import main_method
    from tempoclust.results.views import as_fitted

    files, params, output = snakemake.input, snakemake.params, snakemake.output
    prepared, methods = load_preparation(files.prepared), read_results(params.methods)
    runs = methods if params.runs == params.methods else read_results(params.runs)
    data, main = prepared.clustered, methods[main_method(methods)]

    genes = gene_table(read_table(files.statuses), methods)
    genes = with_gene_facts(genes, main, prepared, files.get("organism"), params.reference)
    write_table(genes, output.genes)
    compared = standardised(data) if params.standardise else data
    write_table(comparison_table(compared, runs, methods), output.comparison)
    reference = data.sheet.ordered(params.reference)[0]
    write_table(cluster_table(main, as_fitted(data, main), reference), output.clusters, digits=4)
