from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.io.results import read_json
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.steps.differences import store_differences

    files, settings = snakemake.input, snakemake.params.settings
    prepared = load_preparation(files.prepared)
    store_differences(prepared, read_json(files.record), settings, snakemake.output)
