from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.steps.rhythms import store_rhythms
    from tempoclust.results.files import read_json

    files, reference = snakemake.input, snakemake.params.settings["reference"]
    prepared = load_preparation(files.prepared)
    store_rhythms(prepared, read_json(files.record), reference, snakemake.output)
