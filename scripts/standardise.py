from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.io.results import values_table
    from tempoclust.io.writers import write_table
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.preprocessing.core import standardised

    prepared = load_preparation(snakemake.input.prepared)
    logs = prepared.normalised.take(prepared.kept)
    write_table(values_table(logs), snakemake.output.normalised, digits=None)
    data = standardised(prepared.clustered) if snakemake.params.standardise else prepared.clustered
    write_table(values_table(data), snakemake.output.expression, digits=None)
